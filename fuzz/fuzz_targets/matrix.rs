//! CSV matrices and lists of roads.

#![no_main]

use routebound_formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.complete = bytes.len() % 2 == 1;
    routebound_fuzz::read_and_convert("file.csv", bytes, &options);
});
