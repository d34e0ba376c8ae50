//! SIMD-FastPFor, from Daniel Lemire's C++ library. It interleaves the packed values for SSE, and so has
//! another format than the Rust port. build.rs compiles it, and simdfastpfor.cc is its C interface.

use std::ffi::{CStr, c_void};

use crate::abi::{Shape, Status};
use crate::fastpfor::{gaps_of, max_size};
use crate::gaps::prefix_sum_in_place;
use crate::plugin::{Failure, Input, Output, Peer, Result};

unsafe extern "C" {
    safe fn simdfastpfor_new() -> *mut c_void;
    fn simdfastpfor_delete(codec: *mut c_void);
    fn simdfastpfor_encode(
        codec: *mut c_void,
        gaps: *const u32,
        count: usize,
        words: *mut u32,
        capacity: usize,
    ) -> usize;
    fn simdfastpfor_decode(
        codec: *mut c_void,
        words: *const u32,
        length: usize,
        gaps: *mut u32,
        capacity: usize,
    ) -> usize;
}

pub struct SimdFastPfor {
    codec: *mut c_void,
    gaps: Vec<u32>,
}

const ONLY_NARROW: &str = "SIMD-FastPFor has no values of over 32 bits";
const WORD_SIZE: usize = size_of::<u32>();

impl Peer for SimdFastPfor {
    const NAME: &CStr = c"simdfastpfor";
    const SUMMARY: &CStr = c"SIMD-FastPFor in C++, in blocks of 256 gaps";

    fn open(_: &[u64]) -> Self {
        let codec = simdfastpfor_new();
        assert!(!codec.is_null(), "out of memory");
        Self { codec, gaps: Vec::new() }
    }

    fn max_size(&self, shape: Shape) -> usize {
        max_size(shape)
    }

    fn alignment(_: Shape) -> usize {
        WORD_SIZE
    }

    fn encode(&mut self, _: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        let Input::Narrow(values) = values else { return Err(Failure::unsupported(ONLY_NARROW)) };
        let gaps = gaps_of(values, &mut self.gaps)?;
        let (words, capacity) = (out.as_mut_ptr().cast(), out.len() / WORD_SIZE);
        // SAFETY: `out` is aligned, and has room for the largest stream.
        match unsafe { simdfastpfor_encode(self.codec, gaps.as_ptr(), gaps.len(), words, capacity) } {
            0 => Err(Failure(Status::NoMemory, "SIMD-FastPFor threw an exception".into())),
            length => Ok(length * WORD_SIZE),
        }
    }

    fn decode(&mut self, _: Shape, stream: &[u8], values: Output) -> Result<()> {
        let Output::Narrow(values) = values else { return Err(Failure::unsupported(ONLY_NARROW)) };
        let (words, length) = (stream.as_ptr().cast(), stream.len() / WORD_SIZE);
        // SAFETY: the stream is aligned. The library trusts its contents, as it does for all its users.
        let count =
            unsafe { simdfastpfor_decode(self.codec, words, length, values.as_mut_ptr(), values.len()) };
        if count != values.len() {
            return Err(Failure(Status::Corrupt, "SIMD-FastPFor did not decode the list's values".into()));
        }
        prefix_sum_in_place(values);
        Ok(())
    }
}

impl Drop for SimdFastPfor {
    fn drop(&mut self) {
        // SAFETY: `open` created the codec.
        unsafe { simdfastpfor_delete(self.codec) };
    }
}
