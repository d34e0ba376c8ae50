//! FastPFor, by Daniel Lemire and Leonid Boytsov, in the Rust port with vector kernels and blocks of 256.
//!
//! The crate reads and writes vectors of 32-bit words, and leaves the gaps to its caller.

use std::ffi::CStr;

use bytemuck::cast_slice;
use fastpfor::{AnyLenCodec, FastPForSimd256, FastPForSimdWide256};

use crate::abi::Shape;
use crate::gaps::{MAX_VARINT_SIZE, Value, prefix_sum, subtract_neighbours};
use crate::plugin::{Failure, Input, Output, Peer, Result};

#[derive(Default)]
pub struct FastPfor {
    narrow: Coder<FastPForSimd256>,
    wide: Coder<FastPForSimdWide256>,
}

impl Peer for FastPfor {
    const NAME: &CStr = c"fastpfor";
    const SUMMARY: &CStr = c"the Rust port of FastPFor, in blocks of 256 gaps";

    fn open(_: &[u64]) -> Self {
        Self::default()
    }

    fn max_size(&self, shape: Shape) -> usize {
        max_size(shape)
    }

    fn alignment(_: Shape) -> usize {
        size_of::<u32>()
    }

    fn encode(&mut self, _: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        match values {
            Input::Narrow(values) => self.narrow.encode(values, out),
            Input::Wide(values) => self.wide.encode(values, out),
        }
    }

    fn decode(&mut self, _: Shape, stream: &[u8], values: Output) -> Result<()> {
        match values {
            Output::Narrow(values) => self.narrow.decode(stream, values),
            Output::Wide(values) => self.wide.decode(stream, values),
        }
    }
}

pub fn max_size(shape: Shape) -> usize {
    // The exceptions of each of 64 widths are padded to 32 values.
    const MAX_PADDING: usize = 64 * 32 * size_of::<u64>();
    const MAX_HEADER_SIZE: usize = 16;
    MAX_HEADER_SIZE + shape.count * MAX_VARINT_SIZE + if shape.count < 256 { 0 } else { MAX_PADDING }
}

/// Returns a list's gaps, which are stored in `buffer`. The buffer only grows, so it is rarely cleared.
pub fn gaps_of<'a, T: Value>(values: &[T], buffer: &'a mut Vec<T>) -> Result<&'a [T]> {
    if u32::try_from(values.len()).is_err() {
        return Err(Failure::unsupported("FastPFor counts a list's values in 32 bits"));
    }
    buffer.resize(buffer.len().max(values.len()), T::zeroed());
    let gaps = &mut buffer[..values.len()];
    subtract_neighbours(T::zeroed(), values, gaps);
    Ok(gaps)
}

/// The crate's codec for one type of value, with its buffers.
#[derive(Default)]
struct Coder<Codec: AnyLenCodec> {
    codec: Codec,
    gaps: Vec<Codec::Elem>,
    words: Vec<u32>,
}

impl<T: Value, Codec: AnyLenCodec<Elem = T>> Coder<Codec> {
    fn encode(&mut self, values: &[T], out: &mut [u8]) -> Result<usize> {
        let gaps = gaps_of(values, &mut self.gaps)?;
        self.words.clear();
        self.codec.encode(gaps, &mut self.words)?;
        let stream: &[u8] = cast_slice(&self.words);
        out[..stream.len()].copy_from_slice(stream);
        Ok(stream.len())
    }

    fn decode(&mut self, stream: &[u8], values: &mut [T]) -> Result<()> {
        self.gaps.clear();
        self.codec.decode(cast_slice(stream), &mut self.gaps, Some(values.len().try_into()?))?;
        prefix_sum(T::zeroed(), &mut self.gaps, values);
        Ok(())
    }
}
