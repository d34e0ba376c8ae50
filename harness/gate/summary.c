#include "harness/gate/summary.h"

#include <jansson.h>
#include <stdlib.h>

#include "common/markup.h"
#include "common/memory.h"
#include "harness/system/terminal.h"

static const char *headline(const summary *it) {
    return say("Ratio gate %s: %zu failing, %zu other changes, %zu unchanged",
               gate_trips(it) ? "FAILED" : "passed", it->found.failing, it->found.count - it->found.failing,
               it->found.unchanged);
}

/* A new baseline cannot make up for a codec that failed, a missing shard or a run that measured nothing. */
static bool can_be_accepted(const summary *it) {
    bool has_ok_result = false;
    for (size_t i = 0; i < it->after->count; i++) {
        if (is_faulty(&it->after->items[i])) return false;
        has_ok_result |= is_ok(&it->after->items[i]);
    }
    return has_ok_result && it->found.count > 0 && !it->missing;
}

static void print_text(FILE *out, const summary *it) {
    for (size_t i = 0; i < it->found.count; i++) {
        const gate_change *one = &it->found.items[i];
        fprintf(out, "%s%-4s  %-12s%s  %s%s%s%s%s\n", ink_for(out, one->fails ? RED : PLAIN),
                one->fails ? "FAIL" : "ok", one->kind, ink_for(out, PLAIN), one->codec,
                *one->codec ? " on " : "", one->dataset, *one->dataset ? ": " : "", one->detail);
    }
    if (it->missing) fprintf(out, "FAIL  %s\n", it->missing);
    fprintf(out, "%s.\n", headline(it));
    if (can_be_accepted(it)) fprintf(out, "To accept these changes: %s\n", it->accept);
}

static void print_markdown(FILE *out, const summary *it) {
    fprintf(out, "### %s\n", headline(it));
    if (it->missing) fprintf(out, "\n**Incomplete:** %s.\n", it->missing);
    for (size_t i = 0; i < it->warnings.count; i++) {
        fputs("\n**Warning:** ", out);
        write_markdown_text(out, it->warnings.items[i]);
        fputs(".\n", out);
    }
    if (it->found.count > 0)
        fputs("\n| gate | change | codec | dataset | detail |\n| --- | --- | --- | --- | --- |\n", out);
    for (size_t i = 0; i < it->found.count; i++) {
        const gate_change *one = &it->found.items[i];
        const char *texts[] = {one->kind, one->codec, one->dataset, one->detail};
        fputs(one->fails ? "| **fails** |" : "| passes |", out);
        for (size_t t = 0; t < sizeof texts / sizeof *texts; t++) {
            fputc(' ', out);
            write_markdown_text(out, texts[t]);
            fputs(" |", out);
        }
        fputc('\n', out);
    }
    if (can_be_accepted(it)) fprintf(out, "\nTo accept these changes:\n\n    %s\n", it->accept);
}

static void add_for_github(json_t *root, const char *name, const result *one) {
    json_array_append_new(
        root, json_pack("{ss ss sI}", "name", name, "unit", "bytes", "value", (json_int_t)one->bytes));
}

static void add_for_bencher(json_t *root, const char *name, const result *one) {
    json_object_set_new(root, name, json_pack("{s{sf}}", "file-size", "value", (double)one->bytes));
}

static void print_sizes(FILE *out, const result_set *after, json_t *root,
                        void (*add)(json_t *, const char *, const result *)) {
    for (size_t i = 0; i < after->count; i++) {
        char *name = format_text("%s / %s", after->items[i].dataset->name, after->items[i].codec);
        if (is_ok(&after->items[i])) add(root, name, &after->items[i]);
        free(name);
    }
    json_dumpf(root, out, JSON_INDENT(1));
    fputc('\n', out);
    json_decref(root);
}

static void print_github(FILE *out, const summary *it) {
    print_sizes(out, it->after, json_array(), add_for_github);
}
static void print_bencher(FILE *out, const summary *it) {
    print_sizes(out, it->after, json_object(), add_for_bencher);
}

const char *const summary_formats[] = {"text", "markdown", "github", "bencher", NULL};

void print_summary(FILE *out, size_t format, const summary *it) {
    static void (*const printers[])(FILE *, const summary *) = {print_text, print_markdown, print_github,
                                                                print_bencher};
    printers[format](out, it);
}
