//! The types of plug-in ABI 2. The section "Plug-ins" of codecs/include/bitfloor.h documents them.

use std::ffi::{c_char, c_uint, c_void};

pub const VERSION: c_uint = 2;
pub const MAX_PARAMETERS: usize = 6;
pub const ANY_ORDER: c_uint = 1;

/// `bf_status`
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Status {
    Ok = 0,
    Unsupported = 1,
    NoSpace = 2,
    Corrupt = 3,
    NoMemory = 5,
}

/// `bf_shape`
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Shape {
    pub count: usize,
    pub width: c_uint,
    pub strict: bool,
}

impl Shape {
    /// Returns whether the values are `u64`. Otherwise they are `u32`.
    pub fn is_wide(self) -> bool {
        self.width > 32
    }
}

/// `bf_plugin_parameter`
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: *const c_char,
    pub meaning: *const c_char,
    pub least: u64,
    pub most: u64,
    pub default_value: u64,
}

/// `bf_plugin_instance`
#[repr(C)]
pub struct Instance {
    pub settings: *const u64,
    pub data: *const c_void,
    pub state: *mut c_void,
    pub untimed_nanoseconds: u64,
    pub message: [u8; 256],
}

/// `bf_plugin_view`
#[repr(C)]
pub struct View {
    pub shape: Shape,
    pub stream: *const u8,
    pub size: usize,
    pub state: *mut c_void,
    pub instance: *mut Instance,
}

type Combine = unsafe extern "C" fn(&View, &View, *mut c_void, usize, *mut usize) -> Status;

/// `bf_plugin_queries`
#[repr(C)]
pub struct Queries {
    pub open: unsafe extern "C" fn(&mut View) -> Status,
    pub close: unsafe extern "C" fn(&mut View),
    pub get: unsafe extern "C" fn(&View, usize, *mut u64) -> Status,
    pub seek: unsafe extern "C" fn(&View, u64, *mut usize, *mut u64) -> Status,
    pub intersect: Combine,
    pub unite: Combine,
}

/// `bf_plugin2`
#[repr(C)]
pub struct Plugin {
    pub abi: c_uint,
    pub flags: c_uint,
    pub name: *const c_char,
    pub summary: *const c_char,
    pub parameters: [Parameter; MAX_PARAMETERS],
    pub padding: usize,
    pub data: *const c_void,
    pub open: unsafe extern "C" fn(*mut Instance) -> Status,
    pub close: unsafe extern "C" fn(*mut Instance),
    pub max_size: unsafe extern "C" fn(*mut Instance, Shape) -> usize,
    pub encode:
        unsafe extern "C" fn(*mut Instance, Shape, *const c_void, *mut u8, usize, *mut usize) -> Status,
    pub decode: unsafe extern "C" fn(*mut Instance, Shape, *const u8, usize, *mut c_void) -> Status,
    pub describe: *const c_void,
    pub queries: Option<&'static Queries>,
    pub reserved: [u64; 8],
}

// SAFETY: a descriptor points only to constants.
unsafe impl Sync for Plugin {}
