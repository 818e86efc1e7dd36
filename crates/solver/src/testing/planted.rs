//! Unsound faults that a test can plant in the solver, to see the checker catch its wrong answers. An instance's name
//! carries one, so that it reaches every thread of that run and no other run.

use routebound_model::Instance;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Planted {
    /// A cheaper label dominates, whatever it has used up.
    WrongDominance,
    /// A capacity cut asks for one vehicle more.
    CutTooStrong,
    /// The exact cover ends before it has searched the gap.
    CoverTooNarrow,
}

impl Planted {
    pub(crate) fn plant_in(self, instance: &Instance) -> Instance {
        instance.to_builder().name(format!("!{}", self as u8)).build().unwrap()
    }

    pub(crate) fn is_in(self, instance: &Instance) -> bool {
        instance.name().as_bytes() == [b'!', b'0' + self as u8]
    }
}
