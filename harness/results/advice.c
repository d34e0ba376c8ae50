#include "harness/results/advice.h"

#include "harness/results/wording.h"
#include "harness/terminal.h"

static void print_choice(FILE *out, const char *title, const cell *one) {
    if (!one) return;
    fprintf(out, "  %-30s %s: %s bits a value (%s)%s\n", title, one->codec,
            bits_text(bits_per_value(one)).text, distance_text(one).text,
            is_timed(one) ? say(", decodes %s M/s", figure_text(one->timed.decode.mints).text).text : "");
}

void print_advice(FILE *out, cells block) {
    answer any = answer_for(block, false), ours = answer_for(block, true);
    if (!ours.smallest) return;
    const cell *pick = ours.balanced ? ours.balanced : ours.smallest;
    fprintf(out, "%sRecommendation for %s%s\n", ink_for(out, BOLD), pick->dataset, ink_for(out, PLAIN));
    print_choice(out, "smallest", any.smallest);
    if (any.smallest != ours.smallest) print_choice(out, "smallest in libbitfloor", ours.smallest);
    print_choice(out, "fastest", any.fastest);
    print_choice(out, "fastest within 10% of smallest", any.balanced);
    fprintf(out, "  Ship %s%s%s, %s: bf_open(\"%s\", &codec)\n", ink_for(out, BOLD), pick->codec,
            ink_for(out, PLAIN),
            ours.balanced ? "libbitfloor's fastest within 10% of its smallest" : "libbitfloor's smallest",
            pick->codec);
}
