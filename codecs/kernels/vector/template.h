/* The vector kernels, written once and compiled for each instruction set. Start here, and see kernels.h for
 * each kernel's contract.
 *
 * An instruction set's file (x86/avx2.c, x86/avx512.c, arm/neon.c) defines LANES and TARGET, includes
 * types.h, defines the operations listed below, and then includes this file. AVX2 and NEON get many of the
 * operations from eight_lanes.h.
 *
 * A vector has LANES lanes of 32 bits. LANES is 8 or 16, so at any width a vector's packed numbers fill whole
 * bytes, and one plan of shuffles and shifts, made at the start of a call, serves all of the call's vectors.
 * Where numbers fit 16 bits, a kernel handles two per lane, which halves the work.
 *
 * Two rules keep the kernels within their buffers. An array's last, partial vector goes through load_lanes
 * and store_lanes. A whole vector of bytes is touched only where `room` shows that it exists. Partial loads
 * fill the rest of the vector with zeros.
 *
 * In the list, a *mask* is an integer with one bit per lane, or per byte where the name says so. Examples
 * list lane 0 first, and show four lanes for brevity.
 *
 * Loads and stores
 *
 *   load_partial(from, size)            Loads fewer than VECTOR_BYTES bytes, and touches no others.
 *   store_partial(to, size, v)          Stores fewer than VECTOR_BYTES bytes, and touches no others.
 *   load_partial_lanes(from, n)         Like load_partial, for fewer than LANES whole lanes.
 *   store_partial_lanes(to, n, v)       Like store_partial, for fewer than LANES whole lanes.
 *   load_u16_as_u32(from)               Loads LANES 16-bit numbers into 32-bit lanes.
 *   load_u8_as_u16(from)                Loads 2 * LANES bytes into 16-bit lanes.
 *
 * Comparisons
 *
 *   greater_mask(a, b)                  The mask of the lanes where a > b, unsigned.
 *   match_mask(v, numbers)              The mask of the lanes that equal any of LANES numbers in memory.
 *   byte_sign_mask(v)                   The mask of the bytes whose top bit is set.
 *   nonzero_byte_mask(v)                The mask of the bytes that are not 0.
 *   shares_bits(a, b)                   Whether a & b has any bit set.
 *
 * Moving lanes. The examples have v = a b c d, w = e f g h, and a mask of lanes 1 and 3.
 *
 *   permute(v, index)                   Lane i gets v[index[i] % LANES].
 *   compress(v, mask)                   Moves the masked lanes to the front: b d ? ?.
 *   expand(v, mask)                     Moves the first lanes to the masked ones: 0 a 0 b.
 *   set_bit_indexes(mask)               The indexes of the masked lanes: 1 3 ? ?.
 *   backward_ranks(mask)                For each lane, LANES - 1 less the mask's bits above it: 1 2 2 3.
 *   interleave(v, w, which)             a e b f if `which` is 0, and c g d h if it is 1. interleave_u16 and
 *                                       interleave_u64 do this for 16-bit and 64-bit lanes.
 *   previous_lanes_u64(v)               Moves each 64-bit lane up by one: ? a b c.
 *   narrow_to_u16(v, w)                 a b c d e f g h in 16-bit lanes. The numbers must be under 2^16.
 *   reverse_bytes(v)                    Reverses the bytes of each lane.
 *
 * Arithmetic
 *
 *   shift_counts(n)                     A vector of n in every lane, for use as the count of a shift.
 *   funnel_shift(low, high, n)          The low 32 bits of (high << 32 | low) >> n, for n under 32.
 *   multiply_high_u16(a, b)             a * b >> 16 in each 16-bit lane.
 *   add_adjacent_i16(v)                 The sum of each lane's two signed 16-bit halves.
 *   join_adjacent_u16(v, width)         low | high << width, for halves of `width` bits, at most 14.
 *   join_septets(v)                     Joins each lane's four bytes, each under 128, into 28 bits.
 *
 * Prefix sums
 *
 *   prefix_sum(v)                       Adds all earlier lanes to each lane: 1 2 3 4 gives 1 3 6 10.
 *   start_sum(n)                        A running_sum, which carries a prefix sum between vectors, from n.
 *   continue_sum(&sum, v)               The next vector of that prefix sum.
 *   sum_total(sum)                      n plus every lane so far.
 *   start_sum_u64, continue_sum_u64     The versions for 64-bit lanes, with a running_sum_u64.
 *
 * Bit packing (see packing.h). A vector's packed numbers take LANES / 8 * width bytes.
 *
 *   plan_gather(starts, width)          Indexes for gather_bytes that give lane i the four bytes from byte
 *                                       starts[i], where packed number i starts.
 *   load_gather_table(row)              Loads a row of small_indexes or small_factors (lane_tables.h), laid
 *                                       out to suit gather_bytes.
 *   gather_bytes(from, index, width)    Loads and shuffles packed bytes. Needs VECTOR_BYTES of room.
 *   plan_join(sizes, width)             A join_plan that keeps the first sizes[i] bytes of 64-bit lane i.
 *   store_joined(out, room, plan, v)    Stores the kept bytes end to end, and may overwrite the rest of a
 *                                       vector's bytes within `room`.
 *
 * Bitmaps and byte codes (see unary.h and byte_codes.h). A *code* is two bits: a size in bytes, less one.
 *
 *   store_set_bits(out, word, first)    Stores `first` plus the position of each set bit of 8 bytes, as
 *                                       16-bit numbers, and returns their end. Needs room for 64 numbers.
 *   load_words_at(in, mask)             For each bit i of the mask in turn, a lane gets the four bytes from
 *                                       in + i. Reads up to VECTOR_BYTES / 2 bytes.
 *   squeeze(v, &codes, out, room)       Stores each lane without its high zero bytes, but with at least one
 *                                       byte. Returns the size, even if it exceeds `room`.
 *   spread(codes, in, room, &v)         The reverse of squeeze. Bytes beyond `room` read as zeros.
 *   squeeze_u16(v, &codes, out)         Like squeeze, for 16-bit lanes. Needs VECTOR_BYTES of room.
 *   spread_u16(codes, in, &v)           Like spread, for 16-bit lanes. Needs VECTOR_BYTES of room. */
#include "codecs/kernels/vector/bins.h"
#include "codecs/kernels/vector/byte_codes.h"
#include "codecs/kernels/vector/columns.h"
#include "codecs/kernels/vector/intersection.h"
#include "codecs/kernels/vector/packing.h"
#include "codecs/kernels/vector/unary.h"
