#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "common/suggest.h"
#include "harness/commands/command.h"
#include "harness/figures/figures.h"
#include "harness/figures/names.h"
#include "harness/report/answers.h"
#include "harness/results/merge.h"
#include "harness/system/files.h"

static const char *codec_at(const void *all, size_t index) {
    const result_set *known = all;
    return index < known->count ? known->items[index].codec : NULL;
}

static const char *dataset_at(const void *all, size_t index) {
    const result_set *known = all;
    return index < known->count ? known->items[index].dataset->name : NULL;
}

/* A bare name, such as "vtenc" or "sparse", stands for all its specs. */
static bool matches(const char *wanted, const char *spec) {
    return strcmp(wanted, spec) == 0 || bf_spec_has_name(spec, wanted);
}

static bool is_wanted(words wanted, const char *spec) {
    for (size_t i = 0; i < wanted.count; i++)
        if (matches(wanted.items[i], spec)) return true;
    return wanted.count == 0;
}

static bool all_are_there(const char *what, words wanted, name_lister *name_at, const result_set *all) {
    for (size_t i = 0; i < wanted.count; i++) {
        size_t at = 0;
        while (at < all->count && !matches(wanted.items[i], name_at(all, at))) at++;
        if (at == all->count)
            return find_name(what, wanted.items[i], strlen(wanted.items[i]), name_at, all, &at);
    }
    return true;
}

static bool is_shown(const void *context, const result *row) {
    const arguments *given = context;
    return is_wanted(option_values(given, "--codec"), row->codec) &&
           is_wanted(option_values(given, "--dataset"), row->dataset->name);
}

/* Ranks the results, and keeps those that --codec and --dataset ask for. */
static bool choose(const arguments *given, const result_set *all, ranking_list *shown) {
    if (!all_are_there("codec", option_values(given, "--codec"), codec_at, all) ||
        !all_are_there("dataset", option_values(given, "--dataset"), dataset_at, all))
        return false;
    for (const result *row = all->items; row < END_OF(*all); row++) {
        const dataset_record *data = row->dataset;
        if (!data->count || !data->lists || !data->width || data->width > 256)
            return fail(
                "%s on %s lacks its lists, count or width: a report needs a run's results, not a baseline",
                row->codec, data->name);
    }
    *shown = rank_by_dataset(all->items, all->count, NULL);
    keep_in_rankings(shown, is_shown, given);
    return shown->count > 0 || fail("there is no result to report on");
}

static const char *dataset_or_codec_at(const void *all, size_t index) {
    return (index % 2 ? codec_at : dataset_at)(all, index / 2);
}

static const char *figure_at(const void *drawn, size_t index) {
    const gallery *known = drawn;
    return index < known->count ? known->items[index].name : NULL;
}

/* Each must be KEY=WORDS. Unless `key_at` is NULL, it must know the key. */
static bool settings_are_sound(const arguments *given, const char *id, const char *what, name_lister *key_at,
                               const void *known) {
    for (size_t i = 0, index; i < option_values(given, id).count; i++) {
        const char *setting = option_values(given, id).items[i];
        char *printable = format_text("%s", setting);
        make_printable(printable);
        bool is_sound = key_length(setting) > 0 && strcmp(printable, setting) == 0;
        free(printable);
        if (!is_sound)
            return fail("write %s KEY=WORDS, in one line of UTF-8; not '%s'", id,
                        excerpt(setting, strlen(setting)));
        if (key_at && !find_name(what, setting, key_length(setting), key_at, known, &index)) return false;
    }
    return true;
}

static outcome report(const arguments *given) {
    result_set all = {0};
    words inputs = {0};
    gallery drawn = {0};
    report_request request = {.folder = option_text(given, "--out"), .all = &all, .drawn = &drawn};
    bool ok = (request.folder || fail("report needs --out DIR")) &&
              merge_results(given->operands, &all, &inputs) &&
              is_apart_from_inputs(say("%s/report.md", request.folder), inputs) &&
              is_apart_from_inputs(say("%s/report.html", request.folder), inputs) &&
              option_rate(given, "--bandwidth", &request.bandwidth);
    request.missing = missing_shards(&all);
    if (ok && request.missing) note("incomplete results: %s", request.missing);
    ok = ok && choose(given, &all, &request.shown) &&
         settings_are_sound(given, "--name", "dataset or codec", dataset_or_codec_at, &all) &&
         settings_are_sound(given, "--title", "figure", NULL, NULL) && open_gallery(given, &drawn) &&
         draw_figures(&drawn, request.shown) &&
         settings_are_sound(given, "--title", "figure", figure_at, &drawn) && write_report(&request);
    if (ok && has_option(given, "--answers")) print_answers(stdout, &request);
    if (ok)
        note("wrote %s/report.html and report.md%s", request.folder,
             drawn.lacks_gnuplot ? "" : say(", with %s", counted(drawn.count, "figure")));
    free_gallery(&drawn);
    free_rankings(&request.shown);
    free(inputs.items);
    free_results(&all);
    return ok ? ALL_WELL : REFUSED;
}

const command report_command = {
    .name = "report",
    .usage = "RESULTS... --out DIR [OPTION]...",
    .summary = "draw figures and write report.md and report.html from results",
    .examples = "  bitfloor report results/latest --out post\n"
                "  bitfloor report results/latest --out post --theme dark --dataset sparse --codec gamma "
                "--codec delta\n"
                "  bitfloor report results --out post --name 'ids.txt=our user ids' --title "
                "'size-ids-txt=Half the bytes'\n",
    .options =
        (const command_option[]){
            {"--out DIR", "the folder to write in"},
            {"--theme NAME", "light (default) or dark"},
            {"--bandwidth RATE", "the disk or link that the advice is for (default: the run's)"},
            {"--codec SPEC...", "show this codec; a bare name takes in its variants"},
            {"--dataset NAME...", "show this dataset; a bare name likewise"},
            {"--name SPEC=WORDS...", "what to call a dataset or codec"},
            {"--title FIGURE=WORDS...", "a title for the figure with this file name, less its ending"},
            {"--answers", "also print the codec to ship for each dataset"},
            {0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = report,
};
