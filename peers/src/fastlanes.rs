//! FastLanes, by Azim Afroozeh and Peter Boncz, in the Rust implementation that Vortex uses.
//!
//! The crate packs the gaps of 1,024 values at one width, and a prefix sum restores the values. The crate's
//! own delta coding would leave the values transposed. With the step that restores their order it is slower
//! than the prefix sum, and its bases take another bit per value.
//!
//! A stream has a byte with the width of each full block, then the packed blocks, and then the tail. Each of
//! the three parts is padded to whole values, because the crate reads and writes values and not bytes.

use std::ffi::CStr;

use bytemuck::{cast_slice, cast_slice_mut};
use fastlanes::BitPacking;

use crate::abi::Shape;
use crate::gaps::{MAX_VARINT_SIZE, Value, prefix_sum, read_tail, subtract_neighbours, write_tail};
use crate::plugin::{Input, Output, Peer, Result};

const BLOCK_LENGTH: usize = 1024;

pub struct FastLanes {
    narrow: Coder<u32>,
    wide: Coder<u64>,
}

impl Peer for FastLanes {
    const NAME: &CStr = c"fastlanes";
    const SUMMARY: &CStr = c"FastLanes' bit packing, in blocks of 1,024 gaps";

    fn open(_: &[u64]) -> Self {
        Self { narrow: Coder { gaps: [0; _] }, wide: Coder { gaps: [0; _] } }
    }

    fn max_size(&self, shape: Shape) -> usize {
        shape.count * MAX_VARINT_SIZE + Self::alignment(shape)
    }

    fn alignment(shape: Shape) -> usize {
        if shape.is_wide() { size_of::<u64>() } else { size_of::<u32>() }
    }

    fn encode(&mut self, _: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        Ok(match values {
            Input::Narrow(values) => self.narrow.encode(values, out),
            Input::Wide(values) => self.wide.encode(values, out),
        })
    }

    fn decode(&mut self, _: Shape, stream: &[u8], values: Output) -> Result<()> {
        match values {
            Output::Narrow(values) => self.narrow.decode(stream, values),
            Output::Wide(values) => self.wide.decode(stream, values),
        }
        Ok(())
    }
}

/// The buffer for one block, aligned to a cache line.
#[repr(align(64))]
struct Coder<T> {
    gaps: [T; BLOCK_LENGTH],
}

impl<T: Value + BitPacking> Coder<T> {
    fn encode(&mut self, values: &[T], out: &mut [u8]) -> usize {
        let (blocks, tail) = values.as_chunks::<BLOCK_LENGTH>();
        let mut size = Self::pad(out, blocks.len());
        let mut previous = T::zeroed();
        for (index, block) in blocks.iter().enumerate() {
            subtract_neighbours(previous, block, &mut self.gaps);
            let all_bits = self.gaps.iter().fold(T::zeroed(), |bits, &gap| bits | gap);
            let width = T::T - all_bits.leading_zeros() as usize;
            out[index] = width as u8;
            let packed = &mut out[size..][..BLOCK_LENGTH / 8 * width];
            // SAFETY: the slices have the lengths of an unpacked and a packed block.
            unsafe { T::unchecked_pack(width, &self.gaps, cast_slice_mut(packed)) };
            size += packed.len();
            previous = block[BLOCK_LENGTH - 1];
        }
        size += write_tail(previous, tail, &mut out[size..]);
        Self::pad(out, size)
    }

    fn decode(&mut self, stream: &[u8], values: &mut [T]) {
        let (blocks, tail) = values.as_chunks_mut::<BLOCK_LENGTH>();
        let (widths, mut stream) = stream.split_at(blocks.len().next_multiple_of(size_of::<T>()));
        let mut previous = T::zeroed();
        for (block, &width) in blocks.iter_mut().zip(widths) {
            let packed;
            (packed, stream) = stream.split_at(BLOCK_LENGTH / 8 * usize::from(width));
            // SAFETY: the slices have the lengths of a packed and an unpacked block.
            unsafe { T::unchecked_unpack(width.into(), cast_slice(packed), &mut self.gaps) };
            prefix_sum(previous, &mut self.gaps, block);
            previous = block[BLOCK_LENGTH - 1];
        }
        read_tail(previous, stream, tail);
    }

    /// Fills `out` with zeros from `size` up to a whole value, and returns the new size.
    fn pad(out: &mut [u8], size: usize) -> usize {
        let padded = size.next_multiple_of(size_of::<T>());
        out[size..padded].fill(0);
        padded
    }
}
