//! The `bitpacking` crate of the search engine tantivy, which is Paul Masurel's port of Daniel Lemire's
//! simdcomp. The crate computes gaps and prefix sums in the same pass as the packing.
//!
//! A stream has a byte with the width and then the packed gaps for each full block, followed by the tail.

use std::ffi::CStr;

use bitpacking::{BitPacker, BitPacker4x, BitPacker8x};

use crate::abi::Shape;
use crate::gaps::{MAX_VARINT_SIZE, read_tail, write_tail};
use crate::plugin::{Failure, Input, Output, Peer, Result};

pub type Bitpacking4x = Bitpacking<BitPacker4x>;
pub type Bitpacking8x = Bitpacking<BitPacker8x>;

pub struct Bitpacking<Packer>(Packer);

const ONLY_NARROW: &str = "bitpacking has no values of over 32 bits";

impl<Packer: BitPacker> Peer for Bitpacking<Packer> {
    const NAME: &'static CStr = if Packer::BLOCK_LEN == 128 { c"bitpacking4x" } else { c"bitpacking8x" };
    const SUMMARY: &'static CStr = if Packer::BLOCK_LEN == 128 {
        c"tantivy's bit packing, in blocks of 128 gaps"
    } else {
        c"tantivy's bit packing, in blocks of 256 gaps"
    };

    fn open(_: &[u64]) -> Self {
        Self(Packer::new())
    }

    fn max_size(&self, shape: Shape) -> usize {
        let (blocks, tail) = (shape.count / Packer::BLOCK_LEN, shape.count % Packer::BLOCK_LEN);
        blocks * (1 + Packer::compressed_block_size(32)) + tail * MAX_VARINT_SIZE
    }

    fn encode(&mut self, shape: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        let Input::Narrow(values) = values else { return Err(Failure::unsupported(ONLY_NARROW)) };
        let mut blocks = values.chunks_exact(Packer::BLOCK_LEN);
        let mut previous = None;
        let mut size = 0;
        for block in &mut blocks {
            let (width, packed) = out[size..].split_first_mut().expect("max_size counts the width");
            size += 1 + if shape.strict {
                *width = self.0.num_bits_strictly_sorted(previous, block);
                self.0.compress_strictly_sorted(previous, block, packed, *width)
            } else {
                *width = self.0.num_bits_sorted(previous.unwrap_or(0), block);
                self.0.compress_sorted(previous.unwrap_or(0), block, packed, *width)
            };
            previous = block.last().copied();
        }
        Ok(size + write_tail(previous.unwrap_or(0), blocks.remainder(), &mut out[size..]))
    }

    fn decode(&mut self, shape: Shape, mut stream: &[u8], values: Output) -> Result<()> {
        let Output::Narrow(values) = values else { return Err(Failure::unsupported(ONLY_NARROW)) };
        let mut blocks = values.chunks_exact_mut(Packer::BLOCK_LEN);
        let mut previous = None;
        for block in &mut blocks {
            let (width, packed) = (stream[0], &stream[1..]);
            let size = if shape.strict {
                self.0.decompress_strictly_sorted(previous, packed, block, width)
            } else {
                self.0.decompress_sorted(previous.unwrap_or(0), packed, block, width)
            };
            stream = &packed[size..];
            previous = block.last().copied();
        }
        read_tail(previous.unwrap_or(0), stream, blocks.into_remainder());
        Ok(())
    }
}
