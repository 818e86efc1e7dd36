//! The replies of routing services, and VROOM's input.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| routebound_fuzz::read_and_convert("file.json", bytes, &Default::default()));
