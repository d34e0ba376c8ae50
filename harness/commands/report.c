#include "harness/report/report.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "common/suggest.h"
#include "harness/commands/command.h"
#include "harness/figures/figures.h"
#include "harness/results/merge.h"

static const char *codec_at(const void *all, size_t index) {
    const cells *known = all;
    return index < known->count ? known->items[index].codec : NULL;
}

static const char *dataset_at(const void *all, size_t index) {
    const cells *known = all;
    return index < known->count ? known->items[index].dataset : NULL;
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

static bool all_are_there(const char *what, words wanted, name_lister *name_at, const cells *all) {
    for (size_t i = 0; i < wanted.count; i++) {
        size_t at = 0;
        while (at < all->count && !matches(wanted.items[i], name_at(all, at))) at++;
        if (at == all->count)
            return find_name(what, wanted.items[i], strlen(wanted.items[i]), name_at, all, &at);
    }
    return true;
}

/* The chosen cells borrow their texts. */
static bool choose(const arguments *given, const cells *all, cells *chosen) {
    words codecs = given->options[OPTION_CODEC], datasets = given->options[OPTION_DATASET];
    if (!all_are_there("codec", codecs, codec_at, all) ||
        !all_are_there("dataset", datasets, dataset_at, all))
        return false;
    for (size_t i = 0; i < all->count; i++) {
        const cell *one = &all->items[i];
        if (!one->count || !one->lists || !one->width || one->width > 256)
            return fail(
                "%s on %s lacks its lists, count or width: a report needs a run's results, not a baseline",
                one->codec, one->dataset);
        if (is_wanted(codecs, one->codec) && is_wanted(datasets, one->dataset)) APPEND(*chosen, *one);
    }
    return chosen->count > 0 || fail("there is no cell to report on");
}

static outcome report(const arguments *given) {
    const char *folder = option_text(given, OPTION_OUT);
    cells all = {0}, chosen = {0};
    gallery drawn = {0};
    bool ok = folder || fail("report needs --out DIR");
    for (size_t i = 0; ok && i < given->operands.count; i++)
        ok = merge_results(given->operands.items[i], &all);
    for (size_t i = 0; ok && i < all.count; i++)
        ok = option_rate(given, OPTION_BANDWIDTH, &all.items[i].bandwidth);
    char *missing = missing_shards(all);
    if (ok && missing) note("incomplete results: %s", missing);
    ok = ok && choose(given, &all, &chosen) && open_gallery(given, &drawn) && draw_figures(&drawn, chosen) &&
         write_report(folder, all, chosen, &drawn, missing);
    if (ok)
        note("wrote %s/report.html and report.md%s", folder,
             drawn.lacks_gnuplot ? "" : say(", with %s", counted(drawn.count, "figure").text).text);
    free(missing);
    free_gallery(&drawn);
    free(chosen.items);
    free_cells(&all);
    return ok ? ALL_WELL : REFUSED;
}

const command report_command = {
    .name = "report",
    .usage = "RESULTS... --out DIR [OPTION]...",
    .summary = "draw figures and write report.md and report.html from results",
    .examples = "  bitfloor report results/latest --out post\n"
                "  bitfloor report results/latest --out post --theme dark --dataset sparse --codec gamma "
                "--codec delta\n",
    .offers =
        (const offer[]){{OPTION_OUT, "the folder to write in"},
                        {OPTION_THEME, "light (default) or dark"},
                        {OPTION_BANDWIDTH, "the disk or link that the advice is for (default: the run's)"},
                        {OPTION_CODEC, "show this codec; a bare name takes in its variants; repeats"},
                        {OPTION_DATASET, "show this dataset; a bare name likewise; repeats"},
                        {0}},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = report,
};
