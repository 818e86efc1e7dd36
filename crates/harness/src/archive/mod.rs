//! An experiment as one `.tar.gz` file, from which [`Plan::repeating`](crate::Plan::repeating) can run it again elsewhere.
//!
//! Unpacked, it is an experiment's folder with only the current records, and with no absolute path.

mod pack;
mod unpack;

pub use self::{
    pack::pack,
    unpack::{python_functions, unpack},
};
