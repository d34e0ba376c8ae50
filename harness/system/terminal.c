#include "harness/system/terminal.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "common/integers.h"
#include "common/message.h"

enum { BAR_WIDTH = 20, SECONDS_BETWEEN_LINES = 5 };

static struct {
    size_t steps, done;
    double started, last_line; /* times from seconds_now */
    const char *doing;
    bool drawn; /* the bar is on the screen */
} progress = {.doing = ""};

static bool is_terminal(FILE *out) {
    const char *kind = getenv("TERM");
    return isatty(fileno(out)) && !(kind && strcmp(kind, "dumb") == 0);
}

const char *ink_for(FILE *out, ink kind) {
    static const char *const escapes[] = {
        [PLAIN] = "\33[0m", [BOLD] = "\33[1m", [FAINT] = "\33[2m", [RED] = "\33[31m"};
    const char *no_color = getenv("NO_COLOR");
    return is_terminal(out) && !(no_color && *no_color) ? escapes[kind] : "";
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void progress_start(size_t steps) {
    progress.steps = steps;
    progress.done = 0;
    progress.started = progress.last_line = seconds_now();
}

static void draw_bar(const char *state) {
    char bar[BAR_WIDTH + 1] = "";
    for (size_t i = 0; i < BAR_WIDTH; i++)
        bar[i] = i * progress.steps < progress.done * BAR_WIDTH ? '#' : '-';
    const char *line = printable(say("[%s] %s", bar, state));
    struct winsize size;
    size_t columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    fprintf(stderr, "\r%.*s\33[K", (int)whole_characters(line, strlen(line), columns - 1), line);
    progress.drawn = true;
}

static void show(const char *state, double now) {
    if (is_terminal(stderr)) {
        draw_bar(state);
    } else if (now - progress.last_line >= SECONDS_BETWEEN_LINES) {
        note("%s", state);
        progress.last_line = now;
    }
}

void progress_tick(void) {
    if (progress.steps == 0) return;
    double now = seconds_now();
    show(say("%zu/%zu, %.0f s: %s", progress.done, progress.steps, now - progress.started, progress.doing),
         now);
}

void progress_share(const char *verb, const char *name, uint64_t done, uint64_t total) {
    static double next_update;
    double now = seconds_now();
    if (next_update == 0) {
        progress_start(0);
        next_update = now + 0.5;
    }
    if (now < next_update) return;
    next_update = now + 0.1;
    progress.done = done;
    progress.steps = total ? total : SIZE_MAX / BAR_WIDTH;
    const char *share =
        total ? say("%.0f%%", 100.0 * (double)done / (double)total) : say("%.0f MB", (double)done / 1e6);
    show(say("%s, %.0f s: %s %s", share, now - progress.started, verb, name), now);
}

void progress_doing(const char *verb, const char *codec, const char *dataset) {
    progress.doing = say("%s %s on %s", verb, codec, dataset);
    progress_tick();
}

void progress_step(void) {
    progress.done++;
}

void progress_clear(void) {
    if (progress.drawn) fputs("\r\33[K", stderr);
    progress.drawn = false;
}
