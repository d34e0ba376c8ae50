#include "harness/results/gain.h"

#include "common/memory.h"
#include "harness/results/wording.h"

/* ---- The format of today ---- */

static const result *first_with_role(ranking ranked, const char *role) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (has_role(row, role)) return row;
    return NULL;
}

const result *against_result(ranking ranked) {
    return first_with_role(ranked, ROLE_AGAINST);
}

const result *best_format_in_use(ranking ranked) {
    return first_with_role(ok_results(ranked), ROLE_IN_USE);
}

const result *format_of_today(ranking ranked) {
    const result *against = against_result(ranked);
    return against && is_ok(against) ? against : best_format_in_use(ranked);
}

double decode_speedup(const result *row, const result *today) {
    if (!is_timed(row) || !is_timed(today) || has_role(row, ROLE_SIZE_ONLY) ||
        has_role(today, ROLE_SIZE_ONLY))
        return 0;
    speed ours = speed_of(row, DECODING), theirs = speed_of(today, DECODING);
    return is_clearly_faster(ours, theirs) || is_clearly_faster(theirs, ours) ? ours.mints / theirs.mints : 0;
}

/* ---- Phrases ---- */

const char *factor_text(double factor) {
    return factor >= 9.95 ? grouped(factor) : say(factor > 1 && factor < 1.05 ? "%.3g" : "%.2g", factor);
}

/* Formats the difference of two sizes in percent of `today`. Rounding never makes a difference vanish, and
 * never makes a saving complete. */
static const char *difference_text(uint64_t bytes, uint64_t today) {
    assert(today > 0 && bytes != today);
    double percent = 100 * fabs((double)bytes / (double)today - 1);
    if (bytes < today && bytes > 0 && percent > 99) return say("%.1f%%", MIN(percent, 99.9));
    return say("%s%%", percent >= 9.95 ? grouped(percent) : say("%.1f", MAX(percent, 0.1)));
}

const char *saving_text(uint64_t bytes, uint64_t today) {
    if (bytes == today) return "0%";
    return today == 0 ? "n/a" : say("%s%s", bytes > today ? "-" : "", difference_text(bytes, today));
}

const char *size_comparison_text(uint64_t bytes, uint64_t today) {
    if (bytes == today) return "as large as";
    return say("%s %s than", today > 0 ? difference_text(bytes, today) : counted(bytes, "byte"),
               bytes < today ? "smaller" : "larger");
}

const char *small_gain_text(uint64_t smallest, uint64_t today) {
    if (is_notably_smaller(smallest, today)) return NULL;
    return say("There is %s to gain in size.", smallest < today ? "little" : "nothing");
}

/* Returns a text such as "23% smaller than parquet, and 4 times as fast to decode". */
static const char *comparison_text(const result *row, const result *today, words renamings) {
    const char *size =
        say("%s %s", size_comparison_text(row->bytes, today->bytes), name_or_spec(renamings, today->codec));
    double speedup = decode_speedup(row, today);
    if (speedup == 0) return size;
    const char *conjunction = (row->bytes <= today->bytes) == (speedup > 1) ? "and" : "but";
    return speedup > 1
               ? say("%s, %s %s times as fast to decode", size, conjunction, factor_text(speedup))
               : say("%s, %s takes %s times as long to decode", size, conjunction, factor_text(1 / speedup));
}

/* ---- Sentences ---- */

static void compare_with_file(words *sentences, const codec_advice *advice, words renamings) {
    const result *ship = advice->to_ship;
    uint64_t today = ship->dataset->file_bytes;
    const char *verdict = small_gain_text(advice->smallest->bytes, today);
    APPEND(*sentences, say("Against your file: %s is %s the column's %s there.%s",
                           name_or_spec(renamings, ship->codec), size_comparison_text(ship->bytes, today),
                           counted(today, "byte"), verdict ? say(" %s", verdict) : ""));
}

static void compare_with_format(words *sentences, const codec_advice *advice, const result *today,
                                words renamings) {
    const result *ship = advice->to_ship, *smallest = advice->smallest;
    const char *format = has_role(today, ROLE_AGAINST) ? "your format" : "the best format in use";
    const char *name = name_or_spec(renamings, ship->codec);
    APPEND(*sentences, ship == today ? say("%s is %s already.", name, format)
                                     : say("Against %s: %s is %s.", format, name,
                                           comparison_text(ship, today, renamings)));
    const char *verdict = small_gain_text(smallest->bytes, today->bytes);
    bool adds_saving =
        is_notably_smaller(smallest->bytes, ship->bytes) || !is_notably_smaller(ship->bytes, today->bytes);
    if (verdict)
        APPEND(*sentences, verdict);
    else if (adds_saving)
        APPEND(*sentences, say("The smallest codec, %s, is %s.", name_or_spec(renamings, smallest->codec),
                               comparison_text(smallest, today, renamings)));
}

words gain_sentences(ranking ranked, const codec_advice *advice, words renamings) {
    words sentences = {0};
    const result *against = against_result(ranked), *today = format_of_today(ranked);
    if (against && !is_ok(against))
        APPEND(sentences,
               say("Your format, %s, has no size to compare with (%s: %s).",
                   name_or_spec(renamings, against->codec), status_names[against->status], against->reason));
    if (!advice->to_ship) return sentences;
    if (has_comparable_file_size(ranked.dataset)) compare_with_file(&sentences, advice, renamings);
    if (today) compare_with_format(&sentences, advice, today, renamings);
    return sentences;
}
