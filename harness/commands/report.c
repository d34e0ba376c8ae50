/* `bitfloor report`: turns result files into figures, tables, report.md and report.html. */
#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "common/suggest.h"
#include "harness/commands/command.h"
#include "harness/figures/figures.h"
#include "harness/report/dataset_tables.h"
#include "harness/report/tables.h"
#include "harness/results/merge.h"
#include "harness/system/files.h"

/* ---- The name_listers for suggestions ---- */

/* Each result gives two names: its spec, and the spec's name without parameters. */
static const char *spec_or_name(const char *spec, size_t index) {
    return index % 2 ? spec : keep_text(spec, bf_spec_name_length(spec));
}

static const char *codec_at(const void *results, size_t index) {
    const result_set *set = results;
    return index / 2 < set->count ? spec_or_name(set->items[index / 2].codec, index) : NULL;
}

static const char *dataset_at(const void *results, size_t index) {
    const result_set *set = results;
    return index / 2 < set->count ? spec_or_name(set->items[index / 2].dataset->name, index) : NULL;
}

/* A dataset can be renamed only by its whole spec. */
static const char *dataset_or_codec_at(const void *results, size_t index) {
    return index % 2 ? codec_at(results, index / 2) : dataset_at(results, index / 2 | 1);
}

static const char *figure_at(const void *figures, size_t index) {
    const figure_gallery *gallery = figures;
    return index < gallery->count ? gallery->items[index].name : NULL;
}

/* ---- --codec, --dataset and --highlight ---- */

/* An empty list wants everything. */
static bool is_wanted(words wanted, const char *spec) {
    return wanted.count == 0 || matches_any_name(wanted, spec);
}

/* Fails, with a suggestion, if one of the wanted names matches no result. */
static bool check_wanted(const char *what, words wanted, name_lister *name_at, const result_set *results) {
    for (size_t i = 0; i < wanted.count; i++) {
        size_t index = 0;
        const char *name;
        while ((name = name_at(results, index)) && !matches_any_name((words){&wanted.items[i], 1}, name))
            index++;
        if (!name) return find_name(what, wanted.items[i], strlen(wanted.items[i]), name_at, results, &index);
    }
    return true;
}

static bool is_shown(const void *args, const result *row) {
    return (is_wanted(option_values(args, "--codec"), row->codec) ||
            matches_any_name(option_values(args, "--highlight"), row->codec) ||
            (has_option(args, "--against") && has_role(row, ROLE_AGAINST))) &&
           is_wanted(option_values(args, "--dataset"), row->dataset->name);
}

/* Ranks the results, and keeps those that --codec and --dataset ask for. A codec that --highlight or
 * --against names counts as asked for. */
static bool choose_shown(const arguments *args, const result_set *results, ranking_list *shown) {
    if (!check_wanted("codec", option_values(args, "--codec"), codec_at, results) ||
        !check_wanted("codec", option_values(args, "--highlight"), codec_at, results) ||
        !check_wanted("dataset", option_values(args, "--dataset"), dataset_at, results))
        return false;
    for (const result *row = results->items; row < END_OF(*results); row++) {
        const dataset_record *data = row->dataset;
        if (!data->count || !data->lists || !data->width || data->width > 256)
            return fail(
                "%s on %s lacks its lists, count or width: a report needs a run's results, not a baseline",
                row->codec, data->name);
    }
    *shown = rank_by_dataset(results->items, results->count, NULL);
    keep_in_rankings(shown, is_shown, args);
    return shown->count > 0 || fail("there is no result to report on");
}

/* ---- --against ---- */

/* A run of columns adds raw=1 to a spec, so the spec that was given to `run` matches here too. */
static bool is_named_by(const char *spec, const result *row) {
    return strcmp(row->codec, spec) == 0 ||
           (is_column(row->dataset) &&
            strcmp(row->codec, say("%s%craw=1", spec, strchr(spec, ':') ? ',' : ':')) == 0);
}

static const char *spec_at(const void *results, size_t index) {
    const result_set *set = results;
    return index < set->count ? set->items[index].codec : NULL;
}

static const char *roles_without(const char *roles, const char *unwanted) {
    words others = {0};
    for (size_t length; *roles; roles += length + strspn(roles + length, " ")) {
        length = strcspn(roles, " ");
        const char *word = keep_text(roles, length);
        if (strcmp(word, unwanted) != 0) APPEND(others, word);
    }
    return joined(others, " ");
}

/* Moves the role of the format of today to the codec with this spec. Fails if no result has that codec. */
static bool compare_against(const char *spec, result_set *results) {
    bool is_found = false;
    for (result *row = results->items; row < END_OF(*results); row++) {
        row->role = roles_without(row->role, ROLE_AGAINST);
        if (!is_named_by(spec, row)) continue;
        row->role = append_item(row->role, " ", ROLE_AGAINST);
        is_found = true;
    }
    size_t index;
    return is_found || find_name("codec", spec, strlen(spec), spec_at, results, &index) ||
           fail("--against needs a codec that was measured, so give it to `run` too: %s", failure());
}

/* ---- --name and --title ---- */

/* Fails unless each renaming has the form KEY=WORDS. `synopsis` shows that form in the message. */
static bool check_renaming_form(words renamings, const char *synopsis) {
    for (size_t i = 0; i < renamings.count; i++) {
        const char *text = renamings.items[i];
        if (key_length(text) == 0 || strcmp(printable(text), text) != 0)
            return fail("write %s in one line of UTF-8, not '%s'", synopsis, excerpt(text, strlen(text)));
    }
    return true;
}

/* Fails, with a suggestion, unless the key of each renaming is in a table. */
static bool check_renaming_keys(words renamings, const char *what, name_lister *name_at, const void *table) {
    for (size_t i = 0, index; i < renamings.count; i++)
        if (!find_name(what, renamings.items[i], key_length(renamings.items[i]), name_at, table, &index))
            return false;
    return true;
}

/* Draws the figures. The keys of --title can only be checked afterwards, when the figures have their
 * names. */
static bool draw(const arguments *args, const report_request *request, figure_gallery *gallery) {
    words names = option_values(args, "--name"), titles = option_values(args, "--title");
    size_t theme = 0, scale = SCALE_AUTOMATIC;
    if (has_option(args, "--highlight") && has_option(args, "--no-highlight"))
        return fail("give either --highlight or --no-highlight, not both");
    if (!check_renaming_form(names, "--name SPEC=WORDS") ||
        !check_renaming_form(titles, "--title FIGURE=WORDS") ||
        !check_renaming_keys(names, "dataset or codec", dataset_or_codec_at, request->all_results) ||
        !option_choice(args, "--theme", theme_names, &theme) ||
        !option_choice(args, "--axis", scale_names, &scale) ||
        !open_gallery(request->folder, &themes[theme], gallery))
        return false;
    gallery->names = names;
    gallery->titles = titles;
    gallery->highlights = option_values(args, "--highlight");
    gallery->highlights_plugins = !has_option(args, "--highlight") && !has_option(args, "--no-highlight");
    gallery->shows_all_codecs = has_option(args, "--all-codecs") || has_option(args, "--codec");
    gallery->scale = (size_scale)scale;
    return draw_figures(gallery, request->shown) && check_renaming_keys(titles, "figure", figure_at, gallery);
}

/* ---- The command ---- */

/* Reads the results, and fails if the report or a table would replace one of their files. */
static bool read_inputs(const arguments *args, const char *folder, result_set *results) {
    words inputs = {0}, tables = summary_table_paths(folder);
    bool ok = merge_results(args->operands, results, &inputs) &&
              is_apart_from_inputs(say("%s/report.md", folder), inputs) &&
              is_apart_from_inputs(say("%s/report.html", folder), inputs);
    add_dataset_table_paths(&tables, folder, results);
    for (size_t i = 0; ok && i < tables.count; i++) ok = is_apart_from_inputs(tables.items[i], inputs);
    free(inputs.items);
    free(tables.items);
    return ok;
}

static outcome report(const arguments *args) {
    result_set results = {0};
    figure_gallery gallery = {0};
    report_request request = {
        .folder = option_text(args, "--out"), .all_results = &results, .gallery = &gallery};
    bool ok = (request.folder || fail("report needs --out DIR")) &&
              (!has_option(args, "--columns") ||
               parse_table_columns(option_text(args, "--columns"), &request.columns)) &&
              read_inputs(args, request.folder, &results) &&
              (!has_option(args, "--against") || compare_against(option_text(args, "--against"), &results)) &&
              option_rate(args, "--bandwidth", &request.bandwidth);
    request.missing_shards = missing_shards(&results);
    if (ok && request.missing_shards) note("the results are incomplete: %s", request.missing_shards);
    ok = ok && choose_shown(args, &results, &request.shown) && draw(args, &request, &gallery) &&
         write_report(&request) && write_summary_tables(&request) && write_dataset_tables(&request);
    if (ok && has_option(args, "--answers")) print_answers(stdout, &request);
    if (ok)
        note("wrote %s/report.html and report.md%s", request.folder,
             gallery.lacks_gnuplot ? "" : say(", with %s", counted(gallery.count, "figure")));
    free(request.columns.items);
    free_gallery(&gallery);
    free_rankings(&request.shown);
    free_results(&results);
    return ok ? ALL_WELL : REFUSED;
}

const command report_command = {
    .name = "report",
    .usage = "RESULTS... --out DIR [OPTION]...",
    .summary = "turn results into figures, tables, report.md and report.html",
    .examples = "  bitfloor report results/latest --out post\n"
                "  bitfloor report results/latest --out post --highlight gapfit --axis linear\n"
                "  bitfloor report results/latest --out post --theme dark --dataset sparse --codec gamma "
                "--codec delta\n"
                "  bitfloor report results --out post --name 'ids.txt=our user ids' --title "
                "'size-ids-txt=Half the bytes'\n",
    .options =
        (const command_option[]){
            {"--out DIR", "write the report, figures/ and tables/ in this folder"},
            {"--theme NAME", "light (default) or dark"},
            {"--bandwidth RATE",
             "the speed of the disk or link that the advice assumes (default: the run's)"},
            {"--against SPEC", "state the gain over this codec of the results (default: the run's)"},
            {"--codec SPEC...",
             "show only this codec, or a range such as idea:k=2..4; a name alone includes all its specs"},
            {"--dataset NAME...", "show only this dataset; a name alone includes all its specs"},
            {"--all-codecs", "show every codec, even in a figure of 35 codecs or more"},
            {"--highlight SPEC...",
             "make this codec stand out; a name alone includes all its specs (default: the plug-ins)"},
            {"--no-highlight", "make no codec stand out"},
            {"--axis SCALE", "the size axis: linear, log or stretched (default: chosen for each figure)"},
            {"--name SPEC=WORDS...", "call a dataset or codec by these words"},
            {"--title FIGURE=WORDS...", "set the title of the figure whose file is FIGURE.svg"},
            {"--columns A,B,C",
             "the columns of each dataset's table, such as codec,bits,decode; COLUMN=WORDS sets a heading"},
            {"--answers", "also print the codec to ship for each dataset, and the summary of each table"},
            {0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = report,
};
