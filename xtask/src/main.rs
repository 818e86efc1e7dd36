//! Sets up the machine and runs experiments, tests and benchmarks.

fn main() {}
