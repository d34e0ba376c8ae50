#include "harness/report/answers.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/figures/names.h"
#include "harness/results/advice.h"
#include "harness/results/wording.h"
#include "harness/system/terminal.h"

enum { MOST_FAULTS = 5 };

enum { DATASET, FLOOR, PICK, PICK_SIZE, PICK_SPEED, SMALLEST, SMALLEST_SIZE, COLUMNS };

typedef struct {
    const char *texts[COLUMNS];
} row;

static row row_for(ranking ranked, const report_request *request) {
    advice it = advice_for(ranked, request->bandwidth);
    const result *smallest = is_ok(&ranked.smallest) ? &ranked.smallest : NULL;
    row answer = {{[DATASET] = say("%s", dataset_name(request->drawn->names, ranked.dataset)),
                   [FLOOR] = figure_text(per_value(ranked.dataset, main_floor(ranked.dataset))),
                   [PICK_SIZE] = "",
                   [PICK_SPEED] = "",
                   [SMALLEST_SIZE] = "",
                   [PICK] = say("%s", it.pick ? it.pick->codec : "none"),
                   [SMALLEST] = say("%s", smallest ? smallest->codec : "none")}};
    if (it.pick) answer.texts[PICK_SIZE] = figure_text(bits_per_value(it.pick));
    if (it.pick && is_timed(it.pick)) answer.texts[PICK_SPEED] = timing_text(it.pick, DECODING);
    if (smallest) answer.texts[SMALLEST_SIZE] = figure_text(bits_per_value(smallest));
    free_advice(&it);
    return answer;
}

/* The first row has the headings. */
static void print_rows(FILE *out, const row *rows, size_t count) {
    int widths[COLUMNS] = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t column = 0; column < COLUMNS; column++)
            widths[column] = MAX(widths[column], (int)strlen(rows[i].texts[column]));
    for (size_t i = 0; i < count; i++)
        for (size_t column = 0; column < COLUMNS; column++) {
            bool is_name = column == DATASET || column == PICK || column == SMALLEST;
            fprintf(out, "%s%*s%s%s",
                    ink_for(out, i == 0           ? FAINT
                                 : column == PICK ? BOLD
                                                  : PLAIN),
                    is_name ? -widths[column] : widths[column], rows[i].texts[column], ink_for(out, PLAIN),
                    column + 1 < COLUMNS ? "  " : "\n");
        }
}

static void print_legend(FILE *out, ranking ranked, double bandwidth) {
    advice it = advice_for(ranked, bandwidth);
    fprintf(out,
            "The floor and the sizes are bits per value, and M/s is millions of values decoded a second.\n");
    if (any_has_speed(ranked, DECODING))
        fprintf(out, "The codec to ship gets the values back soonest from a disk or link of %s.\n",
                rate_text(it.bandwidth));
    free_advice(&it);
}

static void print_faults(FILE *out, ranking_list shown) {
    size_t faults = 0;
    for (const ranking *ranked = shown.items; ranked < END_OF(shown); ranked++)
        for (const result *one = ranked->items; one < END_OF(*ranked); one++)
            if (is_faulty(one) && faults++ < MOST_FAULTS)
                fprintf(out, "%s%s on %s: %s: %s%s\n", ink_for(out, RED), one->codec, one->dataset->name,
                        status_names[one->status], one->reason, ink_for(out, PLAIN));
    if (faults > MOST_FAULTS) fprintf(out, "And %s failed.\n", counted(faults - MOST_FAULTS, "more result"));
}

void print_answers(FILE *out, const report_request *request) {
    ranking_list datasets = rankings_of_sweep(request->shown, "");
    if (datasets.count > 0) {
        row *rows = allocate(datasets.count + 1, sizeof *rows);
        rows[0] = (row){{"dataset", "floor", "ship", "size", "M/s", "smallest", "size"}};
        for (size_t i = 0; i < datasets.count; i++) rows[i + 1] = row_for(datasets.items[i], request);
        fputc('\n', out);
        print_rows(out, rows, datasets.count + 1);
        fputc('\n', out);
        print_legend(out, datasets.items[0], request->bandwidth);
        free(rows);
    }
    print_faults(out, request->shown);
    fflush(out);
    free(datasets.items);
}
