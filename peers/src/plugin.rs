//! Turns the traits `Peer` and `Searchable` into the C functions of the plug-in ABI.
//!
//! The `unsafe` blocks here all rest on the ABI's contract: a pointer is valid for the size that comes with
//! it, and `state` is what `open` stored. A panic becomes the reason of a failed call, and never reaches C.

use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use bytemuck::cast_slice_mut;

use crate::abi::{self, Instance, Shape, Status, View};

/// The status and the reason of a failed call.
pub struct Failure(pub Status, pub String);

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub const NO_SPACE: Self = Self(Status::NoSpace, String::new());

    pub fn unsupported(reason: &str) -> Self {
        Self(Status::Unsupported, reason.into())
    }
}

impl<E: Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(Status::Corrupt, error.to_string())
    }
}

/// The values that an encoder reads.
pub enum Input<'a> {
    Narrow(&'a [u32]),
    Wide(&'a [u64]),
}

/// The place where a decoder or a query writes values.
pub enum Output<'a> {
    Narrow(&'a mut [u32]),
    Wide(&'a mut [u64]),
}

pub struct Parameter {
    pub name: &'static CStr,
    pub meaning: &'static CStr,
    pub range: RangeInclusive<u64>,
    pub default: u64,
}

/// A codec of another library. The implementing type holds the buffers that one call leaves to the next.
pub trait Peer: Sized {
    const NAME: &'static CStr;
    const SUMMARY: &'static CStr;
    const PARAMETERS: &'static [Parameter] = &[];
    const ACCEPTS_ANY_ORDER: bool = false;
    /// `Some(&queries::<T>())` for a peer with queries of its own.
    const QUERIES: Option<&'static abi::Queries> = None;

    /// `settings` has a value for each of `PARAMETERS`. This call is not timed.
    fn open(settings: &[u64]) -> Self;
    fn max_size(&self, shape: Shape) -> usize;
    /// Returns the alignment that `encode` and `decode` need of a stream, at most 8. The size of every stream
    /// must be a multiple of it. Timed streams lie end to end, so they are then aligned and never copied.
    fn alignment(_: Shape) -> usize {
        1
    }
    /// Returns the size of the stream. `out` has at least `max_size` bytes.
    fn encode(&mut self, shape: Shape, values: Input, out: &mut [u8]) -> Result<usize>;
    fn decode(&mut self, shape: Shape, stream: &[u8], values: Output) -> Result<()>;
}

/// A list that a peer has opened for queries. The methods are those of `bf_plugin_queries`.
pub trait Searchable: Sized {
    /// This call is not timed.
    fn open(shape: Shape, stream: &[u8]) -> Result<Self>;
    fn get(&self, index: usize) -> u64;
    /// Returns the index and the value, or `None` if all values are smaller.
    fn seek(&self, least: u64) -> Option<(usize, u64)>;
    /// Returns the number of values written.
    fn combine(&self, operation: Operation, other: &Self, values: Output) -> Result<usize>;
}

#[derive(Clone, Copy)]
pub enum Operation {
    Intersect,
    Unite,
}

pub const fn descriptor<P: Peer>() -> abi::Plugin {
    let unused =
        abi::Parameter { name: ptr::null(), meaning: ptr::null(), least: 0, most: 0, default_value: 0 };
    let mut parameters = [unused; abi::MAX_PARAMETERS];
    let mut i = 0;
    while i < P::PARAMETERS.len() {
        let parameter = &P::PARAMETERS[i];
        parameters[i] = abi::Parameter {
            name: parameter.name.as_ptr(),
            meaning: parameter.meaning.as_ptr(),
            least: *parameter.range.start(),
            most: *parameter.range.end(),
            default_value: parameter.default,
        };
        i += 1;
    }
    abi::Plugin {
        abi: abi::VERSION,
        flags: if P::ACCEPTS_ANY_ORDER { abi::ANY_ORDER } else { 0 },
        name: P::NAME.as_ptr(),
        summary: P::SUMMARY.as_ptr(),
        parameters,
        padding: 0,
        data: ptr::null(),
        open: open::<P>,
        close: close::<P>,
        max_size: max_size::<P>,
        encode: encode::<P>,
        decode: decode::<P>,
        describe: ptr::null(),
        queries: P::QUERIES,
        reserved: [0; 8],
    }
}

pub const fn queries<S: Searchable>() -> abi::Queries {
    abi::Queries {
        open: open_view::<S>,
        close: close_view::<S>,
        get: get::<S>,
        seek: seek::<S>,
        intersect: intersect::<S>,
        unite: unite::<S>,
    }
}

// ---- What all calls share ----

/// Runs `call`. If `call` fails or panics, stores the reason in the instance.
unsafe fn guarded(instance: *mut Instance, call: impl FnOnce() -> Result<()>) -> Status {
    let Failure(status, reason) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => return Status::Ok,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Failure(Status::Corrupt, format!("panicked: {}", text.unwrap_or("no message")))
        }
    };
    let message = unsafe { &mut (*instance).message };
    let line = reason.lines().next().unwrap_or_default();
    let length = line.floor_char_boundary(message.len() - 1);
    message[..length].copy_from_slice(&line.as_bytes()[..length]);
    message[length] = 0;
    status
}

/// Unlike a slice, an empty buffer of C may be NULL.
unsafe fn slice_of<'a, T>(start: *const T, length: usize) -> &'a [T] {
    if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start, length) } }
}

unsafe fn mutable_slice_of<'a, T>(start: *mut T, length: usize) -> &'a mut [T] {
    if length == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(start, length) } }
}

unsafe fn input<'a>(shape: Shape, values: *const c_void) -> Input<'a> {
    if shape.is_wide() {
        Input::Wide(unsafe { slice_of(values.cast(), shape.count) })
    } else {
        Input::Narrow(unsafe { slice_of(values.cast(), shape.count) })
    }
}

unsafe fn output<'a>(shape: Shape, values: *mut c_void, capacity: usize) -> Output<'a> {
    if shape.is_wide() {
        Output::Wide(unsafe { mutable_slice_of(values.cast(), capacity) })
    } else {
        Output::Narrow(unsafe { mutable_slice_of(values.cast(), capacity) })
    }
}

// ---- Streams ----

unsafe fn peer_of<'a, P: Peer>(instance: *mut Instance) -> &'a mut P {
    unsafe { &mut *(*instance).state.cast() }
}

unsafe extern "C" fn open<P: Peer>(instance: *mut Instance) -> Status {
    unsafe {
        guarded(instance, || {
            let peer = P::open(slice_of((*instance).settings, P::PARAMETERS.len()));
            (*instance).state = Box::into_raw(Box::new(peer)).cast();
            Ok(())
        })
    }
}

unsafe extern "C" fn close<P: Peer>(instance: *mut Instance) {
    drop(unsafe { Box::<P>::from_raw((*instance).state.cast()) });
}

unsafe extern "C" fn max_size<P: Peer>(instance: *mut Instance, shape: Shape) -> usize {
    // After a panic, `encode` panics in the same way and reports the reason.
    catch_unwind(AssertUnwindSafe(|| unsafe { peer_of::<P>(instance) }.max_size(shape))).unwrap_or(1)
}

unsafe extern "C" fn encode<P: Peer>(
    instance: *mut Instance,
    shape: Shape,
    values: *const c_void,
    out: *mut u8,
    capacity: usize,
    size: *mut usize,
) -> Status {
    unsafe {
        guarded(instance, || {
            let out = mutable_slice_of(out, capacity);
            *size = encode_anywhere(peer_of::<P>(instance), shape, input(shape, values), out)?;
            Ok(())
        })
    }
}

/// Encodes into a buffer of any size and alignment. The buffer of a timed call always suits the peer.
fn encode_anywhere<P: Peer>(peer: &mut P, shape: Shape, values: Input, out: &mut [u8]) -> Result<usize> {
    let max_size = peer.max_size(shape);
    if out.len() >= max_size && is_aligned::<P>(shape, out) {
        return peer.encode(shape, values, out);
    }
    let mut words = vec![0u64; max_size.div_ceil(8)];
    let stream = cast_slice_mut(&mut words);
    let size = peer.encode(shape, values, stream)?;
    out.get_mut(..size).ok_or(Failure::NO_SPACE)?.copy_from_slice(&stream[..size]);
    Ok(size)
}

/// Decodes a stream of any alignment.
fn decode_anywhere<P: Peer>(peer: &mut P, shape: Shape, stream: &[u8], values: Output) -> Result<()> {
    if is_aligned::<P>(shape, stream) {
        return peer.decode(shape, stream, values);
    }
    let mut words = vec![0u64; stream.len().div_ceil(8)];
    let copy = &mut cast_slice_mut(&mut words)[..stream.len()];
    copy.copy_from_slice(stream);
    peer.decode(shape, copy, values)
}

fn is_aligned<P: Peer>(shape: Shape, buffer: &[u8]) -> bool {
    buffer.as_ptr().addr().is_multiple_of(P::alignment(shape))
}

unsafe extern "C" fn decode<P: Peer>(
    instance: *mut Instance,
    shape: Shape,
    stream: *const u8,
    size: usize,
    values: *mut c_void,
) -> Status {
    unsafe {
        guarded(instance, || {
            let values = output(shape, values, shape.count);
            decode_anywhere(peer_of::<P>(instance), shape, slice_of(stream, size), values)
        })
    }
}

// ---- Queries ----

unsafe fn list_of<S: Searchable>(view: &View) -> &S {
    unsafe { &*view.state.cast() }
}

unsafe extern "C" fn open_view<S: Searchable>(view: &mut View) -> Status {
    unsafe {
        guarded(view.instance, || {
            let list = S::open(view.shape, slice_of(view.stream, view.size))?;
            view.state = Box::into_raw(Box::new(list)).cast();
            Ok(())
        })
    }
}

unsafe extern "C" fn close_view<S: Searchable>(view: &mut View) {
    drop(unsafe { Box::<S>::from_raw(view.state.cast()) });
}

unsafe extern "C" fn get<S: Searchable>(view: &View, index: usize, value: *mut u64) -> Status {
    unsafe {
        guarded(view.instance, || {
            *value = list_of::<S>(view).get(index);
            Ok(())
        })
    }
}

unsafe extern "C" fn seek<S: Searchable>(
    view: &View,
    least: u64,
    index: *mut usize,
    value: *mut u64,
) -> Status {
    unsafe {
        guarded(view.instance, || {
            (*index, *value) = list_of::<S>(view).seek(least).unwrap_or((view.shape.count, 0));
            Ok(())
        })
    }
}

unsafe fn combine<S: Searchable>(
    operation: Operation,
    a: &View,
    b: &View,
    values: Output,
    count: *mut usize,
) -> Status {
    unsafe {
        guarded(a.instance, || {
            *count = list_of::<S>(a).combine(operation, list_of(b), values)?;
            Ok(())
        })
    }
}

unsafe extern "C" fn intersect<S: Searchable>(
    a: &View,
    b: &View,
    values: *mut c_void,
    capacity: usize,
    count: *mut usize,
) -> Status {
    unsafe { combine::<S>(Operation::Intersect, a, b, output(a.shape, values, capacity), count) }
}

unsafe extern "C" fn unite<S: Searchable>(
    a: &View,
    b: &View,
    values: *mut c_void,
    capacity: usize,
    count: *mut usize,
) -> Status {
    unsafe { combine::<S>(Operation::Unite, a, b, output(a.shape, values, capacity), count) }
}
