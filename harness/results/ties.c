#include "harness/results/ties.h"

#include "common/integers.h"

/* The speeds that reach `level` all tie with one another. */
static bool reaches(const cell *one, activity way, double level) {
    return has_speed(one, way) && slowest_of(speed_of(one, way)) <= level &&
           level <= fastest_of(speed_of(one, way));
}

/* 0 if there is none. */
static double highest_end_under(cells block, activity way, double (*end_of)(speed), double limit) {
    double highest = 0;
    for (const cell *one = block.items; one < END_OF(block); one++)
        if (has_speed(one, way) && end_of(speed_of(one, way)) < limit)
            highest = fmax(highest, end_of(speed_of(one, way)));
    return highest;
}

/* Sweeps down from the fastest. A group is complete at the first lower end after its last member came in, and
 * gets a letter if it has two members or more. */
const char *tie_letters(cells block, const cell *one, activity way) {
    static const char alphabet[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const char *letters = "";
    size_t groups = 0;
    for (double level = INFINITY;;) {
        double newcomer = highest_end_under(block, way, fastest_of, level);
        if (newcomer == 0) return letters;
        level = highest_end_under(block, way, slowest_of, nextafter(newcomer, INFINITY));
        size_t members = 0;
        for (size_t i = 0; i < block.count; i++) members += reaches(&block.items[i], way, level);
        if (members < 2) continue;
        if (reaches(one, way, level)) letters = say("%s%c", letters, alphabet[groups % strlen(alphabet)]);
        groups++;
    }
}

bool is_on_frontier(cells block, const cell *one, activity way) {
    for (const cell *other = block.items; other < END_OF(block); other++) {
        if (!has_speed(other, way) || other->bytes > one->bytes) continue;
        if (other->bytes < one->bytes ? !is_clearly_faster(speed_of(one, way), speed_of(other, way))
                                      : is_clearly_faster(speed_of(other, way), speed_of(one, way)))
            return false;
    }
    return true;
}
