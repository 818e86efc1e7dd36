//! Groups of flags that several commands share.

mod limits;
mod reading;
mod sheets;
mod vehicles;

pub(crate) use limits::{Resources, seconds};
pub(crate) use reading::{Files, Input};
pub(crate) use vehicles::Vehicles;
