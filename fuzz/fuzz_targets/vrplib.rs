//! VRPLIB and TSPLIB files, and Solomon's and Cordeau's.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| routebound_fuzz::read_and_convert("file.vrp", bytes, &Default::default()));
