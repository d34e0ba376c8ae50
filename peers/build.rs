//! Compiles SIMD-FastPFor from the C++ sources that the `fastpfor` crate contains.
//!
//! The crate's own feature `cpp` is not used. Its CMake project downloads files from outside the registry,
//! and its wrapper fills every output with zeros before each call.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=src/simdfastpfor.cc");
    println!("cargo::rerun-if-changed=Cargo.lock");
    // The library is written for SSE. Clippy links nothing, so it need not wait for the C++ compiler.
    if variable("CARGO_CFG_TARGET_ARCH") != "x86_64" || cfg!(clippy) {
        return;
    }
    let library = folder_of_fastpfor().join("cpp");
    let kernels = ["bitpacking.cpp", "simdbitpacking.cpp", "simdunalignedbitpacking.cpp"];
    cc::Build::new()
        .cpp(true)
        .warnings(false)
        .flag("-msse4.2")
        .define("NDEBUG", None)
        .include(library.join("headers"))
        .files(kernels.map(|name| library.join("src").join(name)))
        .file("src/simdfastpfor.cc")
        .compile("simdfastpfor");
}

fn variable(name: &str) -> String {
    env::var(name).expect("Cargo sets the variable")
}

/// Returns the folder that Cargo unpacked the crate into.
fn folder_of_fastpfor() -> PathBuf {
    let output = Command::new(variable("CARGO"))
        .args(["metadata", "--format-version=1", "--locked", "--filter-platform", &variable("TARGET")])
        .output()
        .expect("Cargo can be run");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).expect("the metadata is JSON");
    let packages = metadata["packages"].as_array().expect("the metadata lists packages");
    let package = packages.iter().find(|package| package["name"] == "fastpfor").expect("it is a dependency");
    Path::new(package["manifest_path"].as_str().expect("a package has a manifest")).with_file_name("")
}
