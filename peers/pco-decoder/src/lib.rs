//! pcodec's decoder is generic, so it is compiled with the settings of the crate that calls it. This crate is
//! that caller, so that the settings in ../Cargo.toml affect neither pcodec's encoder nor the other peers.

use pco::Progress;
use pco::errors::PcoResult;
use pco::standalone::simple_decompress_into;

#[inline(never)]
pub fn decode_narrow(stream: &[u8], values: &mut [u32]) -> PcoResult<Progress> {
    simple_decompress_into(stream, values)
}

#[inline(never)]
pub fn decode_wide(stream: &[u8], values: &mut [u64]) -> PcoResult<Progress> {
    simple_decompress_into(stream, values)
}
