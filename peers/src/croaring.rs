//! CRoaring, by Daniel Lemire and others. A stream is a run-optimised bitmap in the portable format.
//!
//! This module calls the C functions of `croaring-sys`, because the safe wrapper `croaring` cannot convert a
//! bitmap into the caller's array. Every `unsafe` block passes a live bitmap, and buffers whose sizes the
//! bitmap has confirmed.

use std::ffi::CStr;
use std::{mem, ptr};

use croaring_sys::*;

use crate::abi::{Queries, Shape, Status};
use crate::plugin::{Failure, Input, Operation, Output, Peer, Result, Searchable, queries};

pub struct Croaring;

impl Peer for Croaring {
    const NAME: &CStr = c"croaring";
    const SUMMARY: &CStr = c"CRoaring with vector code, run-optimised, in the portable format";
    const QUERIES: Option<&Queries> = Some(&queries::<List>());

    fn open(_: &[u64]) -> Self {
        Self
    }

    /// At worst each value has a container of its own, and a wide value also has a 32-bit bitmap of its own.
    fn max_size(&self, shape: Shape) -> usize {
        16 + shape.count * if shape.is_wide() { 24 } else { 12 }
    }

    fn encode(&mut self, shape: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
        if !shape.strict {
            return Err(Failure::unsupported("a bitmap cannot hold repeated values"));
        }
        Ok(Bitmap::of(values)?.serialize(out))
    }

    fn decode(&mut self, shape: Shape, stream: &[u8], values: Output) -> Result<()> {
        // A frozen bitmap reads its containers from the stream, so nothing is copied. The bitmap is dropped
        // before the stream is.
        let start = stream.as_ptr().cast();
        let bitmap = unsafe {
            if shape.is_wide() {
                Bitmap::Wide(roaring64_bitmap_portable_deserialize_frozen(start, stream.len()))
            } else {
                Bitmap::Narrow(roaring_bitmap_portable_deserialize_frozen(start))
            }
        };
        bitmap.or_fail(Status::Corrupt)?.write_values(values).map(drop)
    }
}

/// Owns a bitmap. A pointer is NULL only between a C function's return and `or_fail`.
enum Bitmap {
    Narrow(*mut roaring_bitmap_t),
    Wide(*mut roaring64_bitmap_t),
}

impl Bitmap {
    fn or_fail(self, status: Status) -> Result<Self> {
        let is_null = match self {
            Self::Narrow(bitmap) => bitmap.is_null(),
            Self::Wide(bitmap) => bitmap.is_null(),
        };
        if is_null { Err(Failure(status, "CRoaring returned no bitmap".into())) } else { Ok(self) }
    }

    fn of(values: Input) -> Result<Self> {
        let bitmap = match values {
            Input::Narrow(values) => {
                Self::Narrow(unsafe { roaring_bitmap_of_ptr(values.len(), values.as_ptr()) })
            }
            Input::Wide(values) => {
                Self::Wide(unsafe { roaring64_bitmap_of_ptr(values.len(), values.as_ptr()) })
            }
        }
        .or_fail(Status::NoMemory)?;
        match bitmap {
            Self::Narrow(bitmap) => unsafe { roaring_bitmap_run_optimize(bitmap) },
            Self::Wide(bitmap) => unsafe { roaring64_bitmap_run_optimize(bitmap) },
        };
        Ok(bitmap)
    }

    /// Returns the size of the stream.
    fn serialize(&self, out: &mut [u8]) -> usize {
        match *self {
            Self::Narrow(bitmap) => unsafe {
                let stream = &mut out[..roaring_bitmap_portable_size_in_bytes(bitmap)];
                roaring_bitmap_portable_serialize(bitmap, stream.as_mut_ptr().cast())
            },
            Self::Wide(bitmap) => unsafe {
                let stream = &mut out[..roaring64_bitmap_portable_size_in_bytes(bitmap)];
                roaring64_bitmap_portable_serialize(bitmap, stream.as_mut_ptr().cast())
            },
        }
    }

    /// Writes the values in ascending order, and returns their number.
    fn write_values(&self, values: Output) -> Result<usize> {
        let count = match *self {
            Self::Narrow(bitmap) => unsafe { roaring_bitmap_get_cardinality(bitmap) },
            Self::Wide(bitmap) => unsafe { roaring64_bitmap_get_cardinality(bitmap) },
        } as usize;
        match (self, values) {
            (&Self::Narrow(bitmap), Output::Narrow(values)) if count <= values.len() => unsafe {
                roaring_bitmap_to_uint32_array(bitmap, values.as_mut_ptr());
            },
            (&Self::Wide(bitmap), Output::Wide(values)) if count <= values.len() => unsafe {
                roaring64_bitmap_to_uint64_array(bitmap, values.as_mut_ptr());
            },
            _ => return Err(Failure::NO_SPACE),
        }
        Ok(count)
    }
}

impl Drop for Bitmap {
    fn drop(&mut self) {
        match *self {
            Self::Narrow(bitmap) => unsafe { roaring_bitmap_free(bitmap) },
            Self::Wide(bitmap) => unsafe { roaring64_bitmap_free(bitmap) },
        }
    }
}

/// A list that is open for queries. It is an ordinary bitmap on the heap, as a search engine would keep it.
struct List {
    bitmap: Bitmap,
    /// The iterator of a wide bitmap is allocated, so all seeks share one. It is NULL for a narrow bitmap.
    wide_iterator: *mut roaring64_iterator_t,
}

impl Searchable for List {
    fn open(shape: Shape, stream: &[u8]) -> Result<Self> {
        let (start, size) = (stream.as_ptr().cast(), stream.len());
        let bitmap = if shape.is_wide() {
            Bitmap::Wide(unsafe { roaring64_bitmap_portable_deserialize_safe(start, size) })
        } else {
            Bitmap::Narrow(unsafe { roaring_bitmap_portable_deserialize_safe(start, size) })
        }
        .or_fail(Status::Corrupt)?;
        let wide_iterator = match bitmap {
            Bitmap::Narrow(_) => ptr::null_mut(),
            Bitmap::Wide(bitmap) => unsafe { roaring64_iterator_create(bitmap) },
        };
        Ok(Self { bitmap, wide_iterator })
    }

    fn get(&self, index: usize) -> u64 {
        let (mut narrow, mut wide) = (0, 0);
        match self.bitmap {
            Bitmap::Narrow(bitmap) => {
                unsafe { roaring_bitmap_select(bitmap, index as u32, &mut narrow) };
                narrow.into()
            }
            Bitmap::Wide(bitmap) => {
                unsafe { roaring64_bitmap_select(bitmap, index as u64, &mut wide) };
                wide
            }
        }
    }

    /// A bitmap stores no indexes, so the value's index takes a rank, which counts all smaller values.
    fn seek(&self, least: u64) -> Option<(usize, u64)> {
        let (rank, value) = match self.bitmap {
            Bitmap::Narrow(bitmap) => unsafe {
                let mut iterator = mem::zeroed();
                roaring_iterator_init(bitmap, &mut iterator);
                roaring_uint32_iterator_move_equalorlarger(&mut iterator, least.try_into().ok()?).then(
                    || (roaring_bitmap_rank(bitmap, iterator.current_value), iterator.current_value.into()),
                )?
            },
            Bitmap::Wide(bitmap) => unsafe {
                let value = roaring64_iterator_move_equalorlarger(self.wide_iterator, least)
                    .then(|| roaring64_iterator_value(self.wide_iterator))?;
                (roaring64_bitmap_rank(bitmap, value), value)
            },
        };
        Some((rank as usize - 1, value))
    }

    fn combine(&self, operation: Operation, other: &Self, values: Output) -> Result<usize> {
        use Bitmap::{Narrow, Wide};
        let result = match (operation, &self.bitmap, &other.bitmap) {
            (Operation::Intersect, &Narrow(a), &Narrow(b)) => Narrow(unsafe { roaring_bitmap_and(a, b) }),
            (Operation::Intersect, &Wide(a), &Wide(b)) => Wide(unsafe { roaring64_bitmap_and(a, b) }),
            (Operation::Unite, &Narrow(a), &Narrow(b)) => Narrow(unsafe { roaring_bitmap_or(a, b) }),
            (Operation::Unite, &Wide(a), &Wide(b)) => Wide(unsafe { roaring64_bitmap_or(a, b) }),
            _ => unreachable!("the program combines only lists of one type"),
        };
        result.or_fail(Status::NoMemory)?.write_values(values)
    }
}

impl Drop for List {
    fn drop(&mut self) {
        if !self.wide_iterator.is_null() {
            unsafe { roaring64_iterator_free(self.wide_iterator) };
        }
    }
}
