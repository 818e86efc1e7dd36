//! CSV matrices, lists of pairs and sheets of positions.

#![no_main]

use routebound_formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.complete = bytes.len() % 2 == 1;
    options.capacity = (bytes.len() % 3 == 1).then(|| vec![100.into()]);
    routebound_fuzz::read_and_convert("file.csv", bytes, &options);
});
