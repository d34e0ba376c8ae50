//! The steps that block codecs leave to their caller: gaps, prefix sums, and the end of a list.

use std::cell::Cell;
use std::ops::Sub;

use bytemuck::Pod;

/// `u32` or `u64`.
pub trait Value: Pod + Sub<Output = Self> + Into<u64> {
    /// Returns the low bits of `value`.
    fn truncate(value: u64) -> Self;

    /// Does the work of `prefix_sum`. The slices hold cells, so that they may be the same.
    fn sum_cells(previous: Self, gaps: &[Cell<Self>], values: &[Cell<Self>]) {
        sum_one_by_one(previous, gaps, values);
    }
}

impl Value for u64 {
    fn truncate(value: u64) -> Self {
        value
    }
}

impl Value for u32 {
    fn truncate(value: u64) -> Self {
        value as u32
    }

    /// Sums 8 gaps at a time. Only one addition of each step waits for the step before.
    #[cfg(target_feature = "avx2")]
    fn sum_cells(previous: u32, gaps: &[Cell<u32>], values: &[Cell<u32>]) {
        use std::arch::x86_64::*;

        let (gap_vectors, last_gaps) = gaps.as_chunks::<8>();
        let (value_vectors, last_values) = values.as_chunks::<8>();
        // SAFETY: the build targets AVX2, and each load and store covers one array of 8 cells.
        let sum = unsafe {
            let mut carry = _mm256_set1_epi32(previous as i32);
            for (values, gaps) in value_vectors.iter().zip(gap_vectors) {
                let mut sums = _mm256_loadu_si256(gaps.as_ptr().cast());
                sums = _mm256_add_epi32(sums, _mm256_slli_si256::<4>(sums));
                sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
                let half_totals = _mm256_shuffle_epi32::<0xFF>(sums);
                sums = _mm256_add_epi32(sums, _mm256_permute2x128_si256::<0x08>(half_totals, half_totals));
                _mm256_storeu_si256(values.as_ptr().cast_mut().cast(), _mm256_add_epi32(sums, carry));
                carry = _mm256_add_epi32(carry, _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
            }
            _mm256_cvtsi256_si32(carry) as u32
        };
        sum_one_by_one(sum, last_gaps, last_values);
    }
}

fn sum_one_by_one<T: Value>(previous: T, gaps: &[Cell<T>], values: &[Cell<T>]) {
    let mut sum: u64 = previous.into();
    for (value, gap) in values.iter().zip(gaps) {
        sum = sum.wrapping_add(gap.get().into());
        value.set(T::truncate(sum));
    }
}

fn as_cells<T>(values: &mut [T]) -> &[Cell<T>] {
    Cell::from_mut(values).as_slice_of_cells()
}

/// Writes the running sums of `gaps`, starting from `previous`. The slices have the same length.
pub fn prefix_sum<T: Value>(previous: T, gaps: &mut [T], values: &mut [T]) {
    T::sum_cells(previous, as_cells(gaps), as_cells(values));
}

/// Replaces the gaps of a whole list by its values.
#[cfg(target_arch = "x86_64")]
pub fn prefix_sum_in_place<T: Value>(gaps: &mut [T]) {
    let cells = as_cells(gaps);
    T::sum_cells(T::zeroed(), cells, cells);
}

/// Writes each value less the one before. The slices have the same length, which is not zero.
pub fn subtract_neighbours<T: Value>(previous: T, values: &[T], gaps: &mut [T]) {
    gaps[0] = values[0] - previous;
    for ((gap, &value), &before) in gaps[1..].iter_mut().zip(&values[1..]).zip(values) {
        *gap = value - before;
    }
}

/// The most bytes that `write_tail` needs for one value.
pub const MAX_VARINT_SIZE: usize = 10;

/// Writes the values after a list's last full block as LEB128 gaps, and returns their size. tantivy and
/// FastPFor also end a list with variable-length bytes.
pub fn write_tail<T: Value>(mut previous: T, values: &[T], out: &mut [u8]) -> usize {
    let mut size = 0;
    for &value in values {
        let mut gap: u64 = (value - previous).into();
        while gap >= 0x80 {
            out[size] = gap as u8 | 0x80;
            size += 1;
            gap >>= 7;
        }
        out[size] = gap as u8;
        size += 1;
        previous = value;
    }
    size
}

/// Reads what `write_tail` wrote.
pub fn read_tail<T: Value>(previous: T, stream: &[u8], values: &mut [T]) {
    let mut sum: u64 = previous.into();
    let mut position = 0;
    for value in values {
        for shift in (0..64).step_by(7) {
            let byte = stream[position];
            position += 1;
            sum = sum.wrapping_add(u64::from(byte & 0x7F) << shift);
            if byte < 0x80 {
                break;
            }
        }
        *value = T::truncate(sum);
    }
}
