//! A workbench for the asymmetric vehicle routing problem with several compartments.

fn main() {}
