#include <stdlib.h>

#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/figures/kinds.h"
#include "harness/results/read.h"
#include "harness/system/children.h"

enum { MOST_COMMITS = 200 };

typedef struct {
    char *folder, *file; /* the second as git wants it: "./name" */
    versions past;
} history_state;

/* What git printed, or NULL where it failed or is not installed. */
static char *git(const history_state *state, const char *const *line) {
    char *output;
    if (run_tool(line, state->folder, &output) == 0) return output;
    free(output);
    return NULL;
}

static void add_commit(history_state *state, const char *commit) {
    char *object = format_text("%s:%s", commit, state->file),
         *text = git(state, (const char *[]){"git", "show", object, NULL});
    version one = {.label = say("%.7s", commit)};
    if (text && read_memory(object, text, strlen(text), read_results, &one.sizes)) {
        APPEND(state->past, one);
    } else {
        if (text) note("passed over %s", failure());
        free_results(&one.sizes);
    }
    free(object);
    free(text);
}

static bool is_unchanged(const history_state *state) {
    char *output = git(state, (const char *[]){"git", "diff", "--quiet", "HEAD", "--", state->file, NULL});
    bool unchanged = output != NULL;
    free(output);
    return unchanged;
}

static bool gather(history_state *state, const char *path) {
    char *log = git(state, (const char *[]){"git", "log", "--first-parent", "--reverse", "--format=%H",
                                            "--no-show-signature", say("-%d", MOST_COMMITS), "--",
                                            state->file, NULL});
    for (char *rest = log, *commit; (commit = strsep(&rest, "\n")) && *commit;) add_commit(state, commit);
    free(log);

    char *shallow = git(state, (const char *[]){"git", "rev-parse", "--is-shallow-repository", NULL});
    if (state->past.count == 0)
        note("%s has no git history here, so only its present state is drawn", path);
    else if (shallow && strncmp(shallow, "true", 4) == 0)
        note("this clone is shallow; git fetch --unshallow brings the rest of the history");
    free(shallow);

    if (state->past.count > 0 && is_unchanged(state)) return true;
    APPEND(state->past, (version){.label = "now"});
    return read_file(path, read_results, &state->past.items[state->past.count - 1].sizes);
}

static outcome history(const arguments *given) {
    const char *path = given->operands.items[0], *slash = strrchr(path, '/');
    history_state state = {.folder =
                               slash ? format_text("%.*s/", (int)(slash - path), path) : format_text("."),
                           .file = format_text("./%s", slash ? slash + 1 : path)};
    gallery drawn = {0};
    bool ok = (has_option(given, "--out") || fail("history needs --out DIR")) && gather(&state, path) &&
              open_gallery(given, &drawn) && draw_history(&drawn, state.past);
    if (ok && !drawn.lacks_gnuplot)
        note("wrote %s/history.svg and .png, over %s", drawn.folder, counted(state.past.count, "version"));
    for (size_t i = 0; i < state.past.count; i++) free_results(&state.past.items[i].sizes);
    free(state.past.items);
    free(state.folder);
    free(state.file);
    free_gallery(&drawn);
    return ok ? ALL_WELL : REFUSED;
}

const command history_command = {
    .name = "history",
    .usage = "BASELINE --out DIR [OPTION]...",
    .summary = "draw ratio by commit, from a baseline's git history",
    .examples = "  bitfloor history results/baseline.csv --out results/latest\n",
    .options = (const command_option[]){{"--out DIR", "the folder to write in"},
                                        {"--theme NAME", "light (default) or dark"},
                                        {0}},
    .least_operands = 1,
    .most_operands = 1,
    .run = history,
};
