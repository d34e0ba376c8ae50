//! Serves the requests of bridge.h with the functions of a plug-in in Rust. The bitfloor program embeds this
//! file, and builds it into a shared object with the user's library as the crate `codec`.

use std::any::Any;
use std::borrow::Borrow;
use std::fmt::Display;
use std::hint::black_box;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::time::Instant;
use std::{mem, slice};

// ---- The definitions of bridge.h ----

const DECLARE: u64 = 0;
const OPEN: u64 = 1;
const CLOSE: u64 = 2;
const MAX_SIZE: u64 = 3;
const ENCODE: u64 = 4;
const DECODE: u64 = 5;
const DESCRIBE: u64 = 6;

const DONE: u64 = 0;
const DECLINED: u64 = 1;
const FAILED: u64 = 2;

#[repr(C)]
pub struct Request {
    operation: u64,
    count: u64,
    width: u64,
    size: u64,
    data: *const u8,
}

#[repr(C)]
pub struct Reply {
    outcome: u64,
    nanoseconds: i64,
    size: u64,
    data: *const u8,
}

// ---- The plug-in's optional items ----

/// What stands in for each item that the plug-in does not define.
#[allow(dead_code)]
mod defaults {
    pub struct Absent;

    pub const SUMMARY: &str = "";
    pub const PARAMETERS: &[(&str, u64, std::ops::RangeInclusive<u64>, &str)] = &[];
    pub const ANY_ORDER: bool = false;
    pub const PADDING: usize = 0;
    #[allow(non_upper_case_globals)]
    pub const max_size: Absent = Absent;
    #[allow(non_upper_case_globals)]
    pub const describe: Absent = Absent;

    pub fn open(settings: &[u64]) -> Vec<u64> {
        settings.to_vec()
    }
}

/// Names an item of the plug-in, or else its default. An import in an inner block hides one in an outer block.
macro_rules! optional {
    ($item:ident) => {{
        #[allow(unused_imports)]
        use defaults::*;
        {
            #[allow(unused_imports)]
            use codec::*;
            $item
        }
    }};
}

// ---- The signatures that a plug-in's functions may have ----

/// A function of the plug-in that takes `Arguments`, and then perhaps the state. `Form` only keeps the
/// implementations apart, and the compiler infers it from the function's signature.
trait Function<Arguments, State, Output, Form> {
    const IS_DEFINED: bool = true;
    fn apply(&self, arguments: Arguments, state: &mut State) -> Output;
}

struct Stateless;
struct Mutable;
struct Shared<View: ?Sized>(std::marker::PhantomData<View>);

macro_rules! implement_forms {
    ($($argument:ident: $Type:ident),*) => {
        impl<F: Fn($($Type),*) -> R, $($Type,)* S, R> Function<($($Type),*), S, R, Stateless> for F {
            fn apply(&self, ($($argument),*): ($($Type),*), _: &mut S) -> R {
                self($($argument),*)
            }
        }
        impl<F: Fn($($Type,)* &mut S) -> R, $($Type,)* S, R> Function<($($Type),*), S, R, Mutable> for F {
            fn apply(&self, ($($argument),*): ($($Type),*), state: &mut S) -> R {
                self($($argument,)* state)
            }
        }
        // The default state is a `Vec<u64>` of the settings, which this form passes as `&[u64]`.
        impl<F: Fn($($Type,)* &V) -> R, $($Type,)* S: Borrow<V>, V: ?Sized, R>
            Function<($($Type),*), S, R, Shared<V>> for F
        {
            fn apply(&self, ($($argument),*): ($($Type),*), state: &mut S) -> R {
                self($($argument,)* (*state).borrow())
            }
        }
    };
}
implement_forms!(a: A, b: B);
implement_forms!(a: A, b: B, c: C);

impl<Arguments, S, R: Default> Function<Arguments, S, R, Stateless> for defaults::Absent {
    const IS_DEFINED: bool = false;
    fn apply(&self, _: Arguments, _: &mut S) -> R {
        R::default()
    }
}

/// What `encode` and `decode` may return.
trait Returned<Item> {
    fn into_result(self) -> Result<Vec<Item>, String>;
}

impl<Item> Returned<Item> for Vec<Item> {
    fn into_result(self) -> Result<Vec<Item>, String> {
        Ok(self)
    }
}

impl<Item, Error: Display> Returned<Item> for Result<Vec<Item>, Error> {
    fn into_result(self) -> Result<Vec<Item>, String> {
        self.map_err(|error| error.to_string())
    }
}

/// A label, a length in bits and a value.
type Field = (&'static str, usize, u64);

// ---- Time and panics ----

/// Calls a function, and returns its result and the nanoseconds between two readings of the clock.
#[inline(never)]
fn timed<R>(function: impl FnOnce() -> R) -> (R, i64) {
    let start = Instant::now();
    let result = black_box(black_box(function)());
    (result, start.elapsed().as_nanos() as i64)
}

/// Returns what `timed` gives for a function that does nothing.
fn measure_clock() -> i64 {
    const ROUNDS: usize = 32;
    const CALLS: i64 = 32;
    let round = |_| (0..CALLS).map(|_| timed(|| ()).1).sum::<i64>() / CALLS;
    (0..ROUNDS).map(round).min().unwrap_or(0)
}

/// The file and line of the latest panic, which may be on any of the codec's threads.
static PANIC_PLACE: Mutex<Option<String>> = Mutex::new(None);

/// Shortens a path to "crate/src/lib.rs", or to the file's name if it has no folder `src`.
fn short_path(path: &str) -> &str {
    let before = path.rfind("/src/").map_or(path, |at| &path[..at]);
    &path[before.rfind('/').map_or(0, |slash| slash + 1)..]
}

/// Replaces the message that a panic prints, since `verify` causes thousands of panics on damaged streams.
fn record_panics() {
    panic::set_hook(Box::new(|panic| {
        if let (Some(place), Ok(mut latest)) = (panic.location(), PANIC_PLACE.lock()) {
            *latest = Some(format!(" at {}:{}", short_path(place.file()), place.line()));
        }
    }));
}

fn explain_panic(payload: &(dyn Any + Send)) -> String {
    let place = PANIC_PLACE.lock().ok().and_then(|mut latest| latest.take());
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let message = owned.or(payload.downcast_ref::<&str>().copied());
    let words: Vec<_> = message.unwrap_or("no message").split_whitespace().collect();
    format!("panic{}: {}", place.unwrap_or_default(), words.join(" "))
}

// ---- Requests ----

enum Data {
    Bytes(Vec<u8>),
    Numbers(Vec<u64>),
}

/// The outcome of a request that was not done, and the reason.
type Refusal = (u64, String);

/// Serves the requests that need the codec's state, which it owns.
type Instance = Box<dyn FnMut(&Request, &mut i64) -> Result<Data, Refusal>>;

pub struct Context {
    instance: Option<Instance>,
    data: Data, // of the latest reply
    clock_nanoseconds: i64,
}

impl Request {
    /// Returns the request's data and `extra` items after it, which the caller of `bitfloor_serve` vouches for.
    fn items<Item>(&self, extra: usize) -> &[Item] {
        unsafe {
            slice::from_raw_parts(self.data.cast(), self.size as usize / mem::size_of::<Item>() + extra)
        }
    }

    /// Returns the arguments of `decode` and `describe`.
    fn stream_arguments(&self) -> (&[u8], usize, u32) {
        (self.items(optional!(PADDING)), self.count as usize, self.width as u32)
    }
}

fn add_texts(bytes: &mut Vec<u8>, items: &[&dyn Display]) {
    for item in items {
        bytes.extend(item.to_string().replace('\0', "?").bytes().chain([0]));
    }
}

/// Returns 1 if the plug-in defines a function, and 0 otherwise. `open` only supplies the type of the state.
fn is_defined<F: Function<A, S, R, Form>, A, S, R, Form>(
    _: F,
    _open: impl Fn(&[u64]) -> S,
    _: Option<(A, R)>,
) -> u8 {
    F::IS_DEFINED.into()
}

fn declare() -> Data {
    let has_max_size = is_defined(optional!(max_size), optional!(open), None::<((usize, u32), usize)>);
    let has_describe =
        is_defined(optional!(describe), optional!(open), None::<((&[u8], usize, u32), Vec<Field>)>);
    let any_order = u8::from(optional!(ANY_ORDER));
    let mut bytes = Vec::new();
    add_texts(
        &mut bytes,
        &[&optional!(SUMMARY), &any_order, &has_max_size, &has_describe, &optional!(PADDING)],
    );
    for (name, default, range, meaning) in optional!(PARAMETERS).iter() {
        add_texts(&mut bytes, &[name, meaning, range.start(), range.end(), default]);
    }
    Data::Bytes(bytes)
}

fn open_instance(settings: &[u64]) -> Instance {
    let mut state = optional!(open)(settings);
    Box::new(move |request, nanoseconds| match request.operation {
        MAX_SIZE => {
            let size: usize =
                optional!(max_size).apply((request.count as usize, request.width as u32), &mut state);
            Ok(Data::Numbers(vec![size as u64]))
        }
        ENCODE => {
            let arguments = (request.items::<u64>(0), request.width as u32);
            let stream;
            (stream, *nanoseconds) = timed(|| codec::encode.apply(arguments, &mut state));
            let stream = Returned::<u8>::into_result(stream);
            stream.map(Data::Bytes).map_err(|reason| (DECLINED, reason))
        }
        DECODE => {
            let arguments = request.stream_arguments();
            let values;
            (values, *nanoseconds) = timed(|| codec::decode.apply(arguments, &mut state));
            let values = Returned::<u64>::into_result(values);
            values.map(Data::Numbers).map_err(|reason| (FAILED, reason))
        }
        DESCRIBE => {
            let fields: Vec<Field> = optional!(describe).apply(request.stream_arguments(), &mut state);
            let mut bytes = Vec::new();
            for (label, bits, value) in &fields {
                add_texts(&mut bytes, &[label, bits, value]);
            }
            Ok(Data::Bytes(bytes))
        }
        other => unreachable!("bridge.h has no operation {other}"),
    })
}

impl Context {
    fn serve(&mut self, request: &Request, nanoseconds: &mut i64) -> Result<Data, Refusal> {
        match request.operation {
            DECLARE => return Ok(declare()),
            OPEN => self.instance = Some(open_instance(request.items(0))),
            CLOSE => self.instance = None,
            _ => {
                return self.instance.as_mut().expect("the bridge opens a context first")(
                    request,
                    nanoseconds,
                )
            }
        }
        Ok(Data::Bytes(Vec::new()))
    }
}

// ---- The members of a bridge_runtime ----

#[no_mangle]
pub extern "C" fn bitfloor_start(_plugin: *const u8) -> Box<Context> {
    record_panics();
    Box::new(Context { instance: None, data: Data::Bytes(Vec::new()), clock_nanoseconds: measure_clock() })
}

/// # Safety
///
/// The request's data must be aligned and not null. A stream must be followed by the declared padding.
#[no_mangle]
pub unsafe extern "C" fn bitfloor_serve(context: &mut Context, request: &Request, reply: *mut Reply) {
    // The previous result is freed first, so that two results never count towards the codec's memory.
    context.data = Data::Bytes(Vec::new());
    let mut nanoseconds = context.clock_nanoseconds;
    let result = panic::catch_unwind(AssertUnwindSafe(|| context.serve(request, &mut nanoseconds)));
    let outcome;
    (outcome, context.data) = match result.unwrap_or_else(|payload| Err((FAILED, explain_panic(&*payload)))) {
        Ok(data) => (DONE, data),
        Err((outcome, reason)) => (outcome, Data::Bytes(reason.into_bytes())),
    };
    let (data, size) = match &context.data {
        Data::Bytes(bytes) => (bytes.as_ptr(), bytes.len()),
        Data::Numbers(numbers) => (numbers.as_ptr().cast(), mem::size_of_val(&numbers[..])),
    };
    reply.write(Reply {
        outcome,
        nanoseconds: nanoseconds - context.clock_nanoseconds,
        size: size as u64,
        data,
    });
}

#[no_mangle]
pub extern "C" fn bitfloor_end(context: Box<Context>) {
    drop(context);
}
