/* The vector kernels, written once and compiled for each instruction set.
 *
 * A vector is LANES numbers of 32 bits, and LANES is a multiple of 8. So at any width a vector's packed
 * numbers fill whole bytes, and one plan of shuffles and shifts, made at the start of a call, serves every
 * vector of it. Numbers of up to 16 bits go two to a lane, as *twins*, which halves the work on them.
 *
 * What keeps it within exact buffers: an array's last, partial vector goes through load_lanes and
 * store_lanes, and a whole vector of bytes is touched only where `room` shows that it is there. Lanes past
 * the end hold zeros.
 *
 * An instruction set supplies these operations:
 *
 *   load_part, store_part     the first bytes of a vector, touching no others; loads fill up with zeros
 *   load_few, store_few       the same for fewer than LANES whole lanes
 *   above                     a mask of the lanes where a > b
 *   lanes_among               a mask of the lanes that equal any of LANES numbers
 *   overlaps                  whether a & b has any bit
 *   top_bits, nonzero_bytes   masks of a vector's bytes
 *   permute                   lanes by index, modulo LANES
 *   funnel                    the low lane of (high:low) >> shift
 *   big_endian                each lane with its bytes reversed
 *   prefix_sum                each lane plus all before it
 *   running, run_on           the same, going on from the vector before; run_on_pairs, in 64 bits
 *   total_of                  all that has been summed so
 *   compress, expand          the masked lanes to the front; and back, with zeros between
 *   set_lanes                 the numbers of the masked lanes, to the front
 *   ranks_from_the_end        for each lane, LANES - 1 less the mask's ones above it
 *   previous_pairs            each pair moved up one place
 *   widen_shorts              LANES numbers of 16 bits to lanes
 *   bytes_as_twins            2 * LANES bytes to twins
 *   as_twins                  two vectors of numbers under 2^16, in order, as one
 *   interleave                either half of even[0], odd[0], even[1] ...; also _twins and _pairs
 *   upper_products            the top 16 bits of the twins' products
 *   shift_by                  a count for a shift, in every lane
 *   add_twins                 the sum of a lane's two numbers, which have signs
 *   join_twins, join_septets  a lane's two numbers of up to 14 bits, or its four of 7, end to end
 *   plan_gather, gather       for each packed number, the four bytes from the one that it starts in
 *   load_for_gather           a plan from a table, begun anew for each load that gather makes
 *   words_from                the four bytes from each of LANES places that a mask marks, to the front
 *   joiner, store_joined      the leading bytes of each pair, end to end
 *   store_set_bits            the positions of the ones in 8 bytes, and up to 64 of anything after
 *   squeeze, spread           a vector to Stream VByte's codes and bytes, and back
 *   squeeze_twins, spread_twins   the same for twins, with a whole vector of room */
#include "codecs/kernels/vector/bins.h"
#include "codecs/kernels/vector/byte_codes.h"
#include "codecs/kernels/vector/exceptions.h"
#include "codecs/kernels/vector/intersection.h"
#include "codecs/kernels/vector/packing.h"
#include "codecs/kernels/vector/unary.h"
