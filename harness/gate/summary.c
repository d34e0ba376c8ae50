#include "harness/gate/summary.h"

#include <jansson.h>

#include "common/markup.h"
#include "harness/system/terminal.h"

static const char *headline(const gate_verdict *verdict) {
    return say("Ratio gate %s: %zu failing, %zu other changes, %zu unchanged",
               gate_fails(verdict) ? "FAILED" : "passed", verdict->changes.failing,
               verdict->changes.count - verdict->changes.failing, verdict->changes.unchanged);
}

/* Returns whether to say how to accept the changes. Replacing the old side cannot make up for a
 * codec that failed, a missing shard or a run that measured nothing. */
static bool can_be_accepted(const gate_verdict *verdict) {
    bool has_ok_result = false;
    for (size_t i = 0; i < verdict->after->count; i++) {
        if (is_faulty(&verdict->after->items[i])) return false;
        has_ok_result |= is_ok(&verdict->after->items[i]);
    }
    return has_ok_result && verdict->changes.count > 0 && !verdict->missing_shards;
}

static const char advice_without_command[] =
    "To accept these changes, use the new results as the old side from now on.";

static void print_text(FILE *out, const gate_verdict *verdict) {
    for (size_t i = 0; i < verdict->changes.count; i++) {
        const gate_change *change = &verdict->changes.items[i];
        fprintf(out, "%s%-4s  %-12s%s  %s%s%s%s%s\n", ink_for(out, change->fails ? RED : PLAIN),
                change->fails ? "FAIL" : "ok", change->kind, ink_for(out, PLAIN), change->codec,
                *change->codec ? " on " : "", change->dataset, *change->dataset ? ": " : "", change->detail);
    }
    if (verdict->missing_shards) fprintf(out, "FAIL  %s\n", verdict->missing_shards);
    fprintf(out, "%s.\n", headline(verdict));
    if (!can_be_accepted(verdict)) return;
    if (verdict->accept_command)
        fprintf(out, "To accept these changes: %s\n", verdict->accept_command);
    else
        fprintf(out, "%s\n", advice_without_command);
}

static void print_markdown(FILE *out, const gate_verdict *verdict) {
    fprintf(out, "### %s\n", headline(verdict));
    if (verdict->missing_shards) fprintf(out, "\n**Incomplete:** %s.\n", verdict->missing_shards);
    for (size_t i = 0; i < verdict->changes.warnings.count; i++) {
        fputs("\n**Warning:** ", out);
        write_markdown_text(out, verdict->changes.warnings.items[i]);
        fputs(".\n", out);
    }
    if (verdict->changes.count > 0)
        fputs("\n| gate | change | codec | dataset | detail |\n| --- | --- | --- | --- | --- |\n", out);
    for (size_t i = 0; i < verdict->changes.count; i++) {
        const gate_change *change = &verdict->changes.items[i];
        const char *cells[] = {change->kind, change->codec, change->dataset, change->detail};
        fputs(change->fails ? "| **fails** |" : "| passes |", out);
        for (size_t c = 0; c < COUNT_OF(cells); c++) {
            fputc(' ', out);
            write_markdown_text(out, cells[c]);
            fputs(" |", out);
        }
        fputc('\n', out);
    }
    if (!can_be_accepted(verdict)) return;
    if (verdict->accept_command)
        fprintf(out, "\nTo accept these changes:\n\n    %s\n", verdict->accept_command);
    else
        fprintf(out, "\n%s\n", advice_without_command);
}

static void add_for_github(json_t *root, const char *name, const result *row) {
    json_array_append_new(
        root, json_pack("{ss ss sI}", "name", name, "unit", "bytes", "value", (json_int_t)row->bytes));
}

static void add_for_bencher(json_t *root, const char *name, const result *row) {
    json_object_set_new(root, name, json_pack("{s{sf}}", "file-size", "value", (double)row->bytes));
}

/* Adds the size of each result that is ok to `root`, and then prints and frees `root`. */
static void print_sizes(FILE *out, const result_set *after, json_t *root,
                        void (*add)(json_t *, const char *, const result *)) {
    for (size_t i = 0; i < after->count; i++) {
        const char *name = say("%s / %s", after->items[i].dataset->name, after->items[i].codec);
        if (is_ok(&after->items[i])) add(root, name, &after->items[i]);
    }
    json_dumpf(root, out, JSON_INDENT(1));
    fputc('\n', out);
    json_decref(root);
}

static void print_github(FILE *out, const gate_verdict *verdict) {
    print_sizes(out, verdict->after, json_array(), add_for_github);
}
static void print_bencher(FILE *out, const gate_verdict *verdict) {
    print_sizes(out, verdict->after, json_object(), add_for_bencher);
}

const char *const verdict_formats[] = {"text", "markdown", "github", "bencher", NULL};

void print_verdict(FILE *out, size_t format, const gate_verdict *verdict) {
    static void (*const printers[])(FILE *, const gate_verdict *) = {print_text, print_markdown, print_github,
                                                                     print_bencher};
    assert(format < COUNT_OF(printers));
    printers[format](out, verdict);
}
