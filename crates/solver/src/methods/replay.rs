//! The restricted masters of a run of `exact`, for the benchmark that compares the LP engines.

#![cfg_attr(not(feature = "bench"), allow(unreachable_pub, reason = "only the benchmark sees it from outside"))]

use routebound_model::Instance;

use crate::{
    lp::{Engine, Recording, dense, highs},
    problem::Network,
    run::{Bounds, Control, Halt, Settings},
    search::{Driver, ExactParams},
};

/// All that a run asked of its masters. This is for the project's own benchmark, and no part of the interface.
#[doc(hidden)]
pub struct RecordedMasters(Recording);

impl RecordedMasters {
    /// Runs `exact` until it has ended or done so much work, which is about as many nanoseconds. The fleet may not be a `minimum` one.
    pub fn of_run(instance: &Instance, work: f64) -> Result<Self, Halt> {
        let network = Network::with_times(instance);
        let bounds = Bounds::detached(instance);
        let control = Control::new(&Settings::default());
        let params = ExactParams { master_engine: Some(Recording::engine), ..ExactParams::default() };
        let mut driver = Driver::new(&network, &bounds, &control, &params, 0)?;
        while !bounds.is_settled() && control.meter.total() < work {
            driver.step()?;
        }
        drop(driver);
        Ok(Self(Recording::take()))
    }

    /// The optimum of each LP, by the engine of this name: `highs` or `dense`.
    pub fn replay(&self, engine: &str) -> Result<Vec<f64>, Halt> {
        let engine: Engine = match engine {
            "highs" => highs::warm,
            "dense" => dense::engine,
            _ => return Err(Halt::Failed(format!("there is no engine `{engine}`"))),
        };
        self.0.replay(engine)
    }
}

#[cfg(test)]
mod tests {
    use routebound_generator::{Family, Parameters};

    use super::*;
    use crate::testing::is_close;

    #[test]
    fn both_engines_find_the_same_optima_in_real_runs() {
        for family in [Family::Clustered, Family::Mixed, Family::Uniform] {
            let instance = Parameters::new(family).customers(70).generate(1).unwrap();
            let masters = RecordedMasters::of_run(&instance, 2e8).unwrap();
            let [ours, theirs] = ["dense", "highs"].map(|engine| masters.replay(engine).unwrap());
            assert!(ours.len() > 20 && ours.len() == theirs.len());
            ours.iter().zip(&theirs).for_each(|(&ours, &theirs)| assert!(is_close(ours, theirs), "{ours} {theirs}"));
        }
    }
}
