//! A bitfloor plug-in that holds the *peers*: codecs of other libraries, each taken from a pinned crate.
//!
//! To add a peer, write a module with a type that implements `plugin::Peer`, and add a row to `CODECS`.

mod abi;
mod bitpacking;
mod croaring;
mod fastlanes;
mod fastpfor;
mod gaps;
mod parquet;
mod pcodec;
mod plugin;
#[cfg(target_arch = "x86_64")]
mod simdfastpfor;

use plugin::descriptor;

static CODECS: &[abi::Plugin] = &[
    descriptor::<pcodec::Pcodec>(),
    descriptor::<croaring::Croaring>(),
    descriptor::<fastpfor::FastPfor>(),
    #[cfg(target_arch = "x86_64")]
    descriptor::<simdfastpfor::SimdFastPfor>(),
    descriptor::<bitpacking::Bitpacking4x>(),
    descriptor::<bitpacking::Bitpacking8x>(),
    descriptor::<fastlanes::FastLanes>(),
    descriptor::<parquet::Parquet>(),
];

/// Returns the codec with this index, or NULL after the last.
#[unsafe(no_mangle)]
extern "C" fn bf_plugin2_at(index: usize) -> Option<&'static abi::Plugin> {
    CODECS.get(index)
}
