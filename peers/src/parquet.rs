//! The `parquet` crate of Apache Arrow. Each list is the payload of one page in DELTA_BINARY_PACKED.
//!
//! The crate exports its encoders only together with all of Arrow, so this peer calls its column writer and
//! column reader, which take some time to set up for each list.

use std::ffi::CStr;
use std::slice;
use std::sync::Arc;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use bytes::Bytes;
use parquet::basic::{Encoding, Repetition};
use parquet::column::page::{CompressedPage, Page, PageMetadata, PageReader, PageWriteSpec, PageWriter};
use parquet::column::reader::ColumnReaderImpl;
use parquet::column::writer::ColumnWriterImpl;
use parquet::data_type::{DataType, Int32Type, Int64Type};
use parquet::errors::Result as ParquetResult;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesPtr};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type};

use crate::abi::{Shape, Status};
use crate::plugin::{Failure, Input, Output, Peer, Result};

/// The reader appends to a vector of its own, so values are copied out in batches that stay in the L1 cache.
const BATCH: usize = 2048;

pub struct Parquet {
    narrow: Column<Int32Type>,
    wide: Column<Int64Type>,
}

impl Peer for Parquet {
    const NAME: &CStr = c"parquet-rs";
    const SUMMARY: &CStr = c"Parquet's delta encoding, from the parquet crate";
    const ACCEPTS_ANY_ORDER: bool = true;

    fn open(_: &[u64]) -> Self {
        Self { narrow: Column::new(), wide: Column::new() }
    }

    /// Besides its values, a stream has short headers and at most one padded miniblock.
    fn max_size(&self, shape: Shape) -> usize {
        9 * shape.count + 1024
    }

    fn encode(&mut self, shape: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        if i32::try_from(shape.count).is_err() {
            return Err(Failure::unsupported("a page holds fewer than 2^31 values"));
        }
        match values {
            Input::Narrow(values) => self.narrow.write(cast_slice(values), out),
            Input::Wide(values) => self.wide.write(cast_slice(values), out),
        }
    }

    fn decode(&mut self, _: Shape, stream: &[u8], values: Output) -> Result<()> {
        match values {
            Output::Narrow(values) => self.narrow.read(stream, cast_slice_mut(values)),
            Output::Wide(values) => self.wide.read(stream, cast_slice_mut(values)),
        }
    }
}

/// A column without nulls, whose page therefore has nothing but the values.
struct Column<T: DataType> {
    descriptor: ColumnDescPtr,
    properties: WriterPropertiesPtr,
    batch: Vec<T::T>,
}

impl<T: DataType<T: Pod>> Column<T> {
    fn new() -> Self {
        let field = Type::primitive_type_builder("values", T::get_physical_type())
            .with_repetition(Repetition::REQUIRED)
            .build()
            .expect("a plain integer type is valid");
        let properties = WriterProperties::builder()
            .set_encoding(Encoding::DELTA_BINARY_PACKED)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true)
            .set_data_page_size_limit(usize::MAX)
            .set_data_page_row_count_limit(usize::MAX)
            .set_write_batch_size(1 << 16)
            .build();
        Self {
            descriptor: Arc::new(ColumnDescriptor::new(Arc::new(field), 0, 0, "values".into())),
            properties: Arc::new(properties),
            batch: Vec::with_capacity(BATCH),
        }
    }

    fn write(&self, values: &[T::T], out: &mut [u8]) -> Result<usize> {
        let mut size = 0;
        let sink = Box::new(PageSink { out, size: &mut size });
        let mut writer = ColumnWriterImpl::<T>::new(self.descriptor.clone(), self.properties.clone(), sink);
        writer.write_batch(values, None, None)?;
        writer.close()?;
        Ok(size)
    }

    fn read(&mut self, stream: &[u8], values: &mut [T::T]) -> Result<()> {
        // SAFETY: Only the reader holds these bytes, and it is dropped before this function returns.
        let bytes = unsafe { slice::from_raw_parts(stream.as_ptr(), stream.len()) };
        let page = Page::DataPage {
            buf: Bytes::from_static(bytes),
            num_values: u32::try_from(values.len())?,
            encoding: Encoding::DELTA_BINARY_PACKED,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        let mut reader =
            ColumnReaderImpl::<T>::new(self.descriptor.clone(), Box::new(PageSource(Some(page))));
        for part in values.chunks_mut(BATCH) {
            self.batch.clear();
            reader.read_records(part.len(), None, None, &mut self.batch)?;
            if self.batch.len() != part.len() {
                return Err(Failure(Status::Corrupt, "the stream has too few values".into()));
            }
            part.copy_from_slice(&self.batch);
        }
        Ok(())
    }
}

/// Takes the only page of a column writer.
struct PageSink<'a> {
    out: &'a mut [u8],
    size: &'a mut usize,
}

impl PageWriter for PageSink<'_> {
    fn write_page(&mut self, page: CompressedPage) -> ParquetResult<PageWriteSpec> {
        assert_eq!(*self.size, 0, "the writer made a second page");
        *self.size = page.data().len();
        self.out[..*self.size].copy_from_slice(page.data());
        Ok(PageWriteSpec::new())
    }

    fn close(&mut self) -> ParquetResult<()> {
        Ok(())
    }
}

/// Gives one page to a column reader.
struct PageSource(Option<Page>);

impl Iterator for PageSource {
    type Item = ParquetResult<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take().map(Ok)
    }
}

impl PageReader for PageSource {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        Ok(self.0.take())
    }

    fn peek_next_page(&mut self) -> ParquetResult<Option<PageMetadata>> {
        let levels = self.0.as_ref().map(|page| page.num_values() as usize);
        Ok(levels.map(|_| PageMetadata { num_rows: None, num_levels: levels, is_dict: false }))
    }

    fn skip_next_page(&mut self) -> ParquetResult<()> {
        self.0 = None;
        Ok(())
    }
}
