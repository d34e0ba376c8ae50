/* `bitfloor history`: draws the compression ratios of every committed version of a baseline file. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/commands/command.h"
#include "harness/figures/figures.h"
#include "harness/results/read.h"
#include "harness/system/children.h"

enum { MOST_COMMITS = 200 };

typedef struct {
    const char *folder; /* in which git runs */
    const char *file;   /* as "./NAME", which git takes as relative to that folder */
    baseline_history versions;
} history_state;

/* Runs a git command line, and returns its output for the caller to free. Returns NULL if git failed or is
 * not installed. */
static char *git(const history_state *state, const char *const *command_line) {
    char *output;
    if (run_tool(command_line, state->folder, &output) == 0) return output;
    free(output);
    return NULL;
}

static void add_commit(history_state *state, const char *commit) {
    const char *object = say("%s:%s", commit, state->file);
    char *text = git(state, (const char *[]){"git", "show", object, NULL});
    baseline_version version = {.label = say("%.7s", commit)};
    if (text && read_memory(object, text, strlen(text), read_results, &version.sizes)) {
        APPEND(state->versions, version);
    } else {
        if (text) note("skipped %s", failure());
        free_results(&version.sizes);
    }
    free(text);
}

static bool is_unchanged(const history_state *state) {
    char *output = git(state, (const char *[]){"git", "diff", "--quiet", "HEAD", "--", state->file, NULL});
    bool unchanged = output != NULL;
    free(output);
    return unchanged;
}

/* Reads the committed versions of the file, and then the file itself if it has changed since. */
static bool read_versions(history_state *state, const char *path) {
    char *log = git(state, (const char *[]){"git", "log", "--first-parent", "--reverse", "--format=%H",
                                            "--no-show-signature", say("-%d", MOST_COMMITS), "--",
                                            state->file, NULL});
    for (char *rest = log, *commit; (commit = strsep(&rest, "\n")) && *commit;) add_commit(state, commit);
    free(log);

    char *shallow = git(state, (const char *[]){"git", "rev-parse", "--is-shallow-repository", NULL});
    if (state->versions.count == 0)
        note("%s has no git history here, so only its present state is drawn", path);
    else if (shallow && strncmp(shallow, "true", 4) == 0)
        note("this clone is shallow; run git fetch --unshallow to get the rest of the history");
    free(shallow);

    if (state->versions.count > 0 && is_unchanged(state)) return true;
    APPEND(state->versions, (baseline_version){.label = "now"});
    return read_file(path, read_results, &state->versions.items[state->versions.count - 1].sizes);
}

static outcome history(const arguments *args) {
    const char *path = args->operands.items[0], *slash = strrchr(path, '/');
    history_state state = {.folder = slash ? say("%.*s/", (int)(slash - path), path) : ".",
                           .file = say("./%s", slash ? slash + 1 : path)};
    figure_gallery gallery = {0};
    size_t theme = 0;
    bool ok = (has_option(args, "--out") || fail("history needs --out DIR")) && read_versions(&state, path) &&
              option_choice(args, "--theme", theme_names, &theme) &&
              open_gallery(option_text(args, "--out"), &themes[theme], &gallery) &&
              draw_history(&gallery, state.versions);
    if (ok && !gallery.lacks_gnuplot)
        note("wrote %s/history.svg and .png, from %s", gallery.folder,
             counted(state.versions.count, "version"));
    for (size_t i = 0; i < state.versions.count; i++) free_results(&state.versions.items[i].sizes);
    free(state.versions.items);
    free_gallery(&gallery);
    return ok ? ALL_WELL : REFUSED;
}

const command history_command = {
    .name = "history",
    .usage = "BASELINE --out DIR [OPTION]...",
    .summary = "draw the compression ratio by commit, from a baseline's git history",
    .examples = "  bitfloor history results/baseline.csv --out results/latest\n",
    .options =
        (const command_option[]){{"--out DIR", "write the figure in the folder figures/ below this folder"},
                                 {"--theme NAME", "light (default) or dark"},
                                 {0}},
    .least_operands = 1,
    .most_operands = 1,
    .run = history,
};
