//! pcodec, by Martin Loncaric. Each list is one file of its standalone format.

use std::ffi::CStr;

use pco::ChunkConfig;
use pco::standalone::{guarantee, simple_compress_into};

use crate::abi::{Shape, Status};
use crate::plugin::{Failure, Input, Output, Parameter, Peer, Result};

pub struct Pcodec(ChunkConfig);

impl Peer for Pcodec {
    const NAME: &CStr = c"pcodec";
    const SUMMARY: &CStr = c"pcodec's standalone format";
    const PARAMETERS: &[Parameter] = &[Parameter {
        name: c"level",
        meaning: c"the compression level",
        range: 0..=12,
        default: pco::DEFAULT_COMPRESSION_LEVEL as u64,
    }];
    const ACCEPTS_ANY_ORDER: bool = true;

    fn open(settings: &[u64]) -> Self {
        Self(ChunkConfig::default().with_compression_level(settings[0] as usize))
    }

    fn max_size(&self, shape: Shape) -> usize {
        guarantee::file_size::<u64>(shape.count, &self.0.paging_spec)
            .expect("the default paging suits any count")
    }

    fn encode(&mut self, _: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        let capacity = out.len();
        let unused = match values {
            Input::Narrow(values) => simple_compress_into(values, &self.0, out)?,
            Input::Wide(values) => simple_compress_into(values, &self.0, out)?,
        };
        Ok(capacity - unused.len())
    }

    fn decode(&mut self, shape: Shape, stream: &[u8], values: Output) -> Result<()> {
        let progress = match values {
            Output::Narrow(values) => pco_decoder::decode_narrow(stream, values)?,
            Output::Wide(values) => pco_decoder::decode_wide(stream, values)?,
        };
        if progress.n_processed != shape.count {
            return Err(Failure(Status::Corrupt, "the stream has too few values".into()));
        }
        Ok(())
    }
}
