/* Fuzzes every codec against the library's whole contract, on valid lists that are built from the input.
 *
 * An input starts with a codec and a form byte, as for fuzz_decode.c. After that, every three bytes give the
 * scale of a gap, its leading digits, and how many times the gap is repeated. If the codec accepts any
 * order, bit 7 of the form makes the list a column: sums wrap around, and bit 7 of a scale negates the
 * gap. */
#include "harness/contract/contract.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static uint64_t values[1200];
    static contract_checker checker;
    fuzz_input in = {bytes, size};
    bf_codec codec = next_codec(&in);
    unsigned form = next_byte(&in);
    bool is_column = form >= 128 && bf_accepts_any_order(&codec);
    bf_shape shape = {0, form % 64 + 1, form >> 6 & 1 && !is_column};

    uint64_t top = top_of(shape.width), next = 0;
    for (bool full = false; in.size > 0 && !full;) {
        unsigned scale = next_byte(&in), digits = next_byte(&in), times = next_byte(&in);
        uint64_t gap = ((uint64_t)digits << scale % 64) - (scale >> 6 & (digits > 0));
        for (times = times < 128 ? 1 : times - 127; times > 0 && !full; times--) {
            next = is_column ? (next + (scale >= 128 ? -gap : gap)) & top : next + MIN(gap, top - next);
            set_value(values, shape.count++, next, is_wide(shape.width));
            full = shape.count == COUNT_OF(values) || (shape.strict && next++ == top);
        }
    }
    checker.codec = &codec;
    if (shape.count > 0) require(check_contract(&checker, shape, values), failure());
    checker.codec = NULL;
    return 0;
}
