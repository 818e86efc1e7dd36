//! The checker on stored proofs. The solver's tests have it on random instances.

mod conformance;
mod outside;
mod rules;
mod trouble;
