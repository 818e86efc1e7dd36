//! Proofs for the thesis's worked example. Whatever is accepted must be true.

#![no_main]

use std::sync::LazyLock;

use routebound_model::{Decimal, Instance};

static INSTANCE: LazyLock<Instance> = LazyLock::new(|| {
    let text = include_bytes!("../../examples/thesis-example.vrp");
    routebound_fuzz::read("example.vrp", text, &Default::default()).expect("the example").instance().clone()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = routebound_checker::Limits::default().memory_limit_mb(256);
    if let Ok(verified) = routebound_checker::verify(&INSTANCE, bytes, &limits) {
        assert!(verified.lower_bound().is_some_and(|bound| bound <= Decimal::new(2175, 2)));
    }
});
