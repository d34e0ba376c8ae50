#include "harness/report/answers.h"

#include "common/integers.h"
#include "harness/figures/names.h"
#include "harness/results/advice.h"
#include "harness/results/wording.h"
#include "harness/system/terminal.h"

enum { MOST_FAULTS = 5 };

static void print_answer(FILE *out, int name_width, const char *name, cells block) {
    advice it = advice_for(block);
    const cell *any = &block.items[0];
    fprintf(out, "%-*s %7s  %s%-13s%s %7s %8s  %-13s %7s\n", name_width, name,
            figure_text(per_value(any, leading_floor(any))).text, ink_for(out, BOLD),
            it.pick ? it.pick->codec : "none", ink_for(out, PLAIN),
            it.pick ? figure_text(bits_per_value(it.pick)).text : "",
            it.pick && is_timed(it.pick) ? timing_text(it.pick, DECODING).text : "",
            it.smallest ? it.smallest->codec : "none",
            it.smallest ? figure_text(bits_per_value(it.smallest)).text : "");
    free_advice(&it);
}

static void print_legend(FILE *out, cells block) {
    advice it = advice_for(block);
    fprintf(out,
            "The floor and the sizes are bits a value, and M/s is millions of values decoded a second.\n");
    if (any_has_speed(block, DECODING))
        fprintf(out, "The codec to ship gets the values back soonest from a disk or link of %s.\n",
                rate_text(it.bandwidth).text);
    free_advice(&it);
}

static void print_faults(FILE *out, cells all) {
    size_t faults = 0;
    for (const cell *one = all.items; one < END_OF(all); one++)
        if (is_faulty(one) && faults++ < MOST_FAULTS)
            fprintf(out, "%s%s on %s: %s: %s%s\n", ink_for(out, RED), one->codec, one->dataset,
                    status_names[one->status], one->reason, ink_for(out, PLAIN));
    if (faults > MOST_FAULTS)
        fprintf(out, "And %s failed.\n", counted(faults - MOST_FAULTS, "more cell").text);
}

void print_answers(FILE *out, cells all, words names) {
    blocks datasets = group_by_dataset(all, "");
    size_t width = strlen("dataset");
    for (const cells *block = datasets.items; block < END_OF(datasets); block++)
        width = MAX(width, strlen(dataset_name(names, block->items[0].dataset)));
    if (datasets.count > 0)
        fprintf(out, "\n%s%-*s %7s  %-13s %7s %8s  %-13s %7s%s\n", ink_for(out, FAINT), (int)width, "dataset",
                "floor", "ship", "size", "M/s", "smallest", "size", ink_for(out, PLAIN));
    for (const cells *block = datasets.items; block < END_OF(datasets); block++)
        print_answer(out, (int)width, dataset_name(names, block->items[0].dataset), *block);
    fputc('\n', out);
    if (datasets.count > 0) print_legend(out, datasets.items[0]);
    print_faults(out, all);
    fflush(out);
    free_blocks(&datasets);
}
