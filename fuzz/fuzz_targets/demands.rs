//! CSV tables of demands, beside each kind of distances that takes one.

#![no_main]

use routebound_formats::{ReadOptions, Source};

const DISTANCES: [&str; 4] = [
    ",0,1,1\n0,0,1,2\n1,3,0,4\n1,5,6,0",
    ",Depot,A,B\nDepot,0,1,2\nA,3,0,4\nB,5,6,0",
    "0,1,2\n3,0,4\n5,6,0",
    "from,to,km\nDepot,A,1\nA,J,2\nJ,B,3\nB,Depot,4",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(demands) = Source::decode("demands.csv", bytes) else { return };
    let mut options = ReadOptions::default();
    options.demands = Some(demands);
    options.capacity = (bytes.len() % 2 == 1).then(|| vec![100.into()]);
    options.speed = (bytes.len() % 3 == 1).then(|| 30.into());
    for distances in DISTANCES {
        routebound_fuzz::read_and_convert("file.csv", distances.as_bytes(), &options);
    }
});
