//! Checks a proof that no solution of an instance costs less than it claims. `docs/proof-format.md` has the format, and
//! the argument for each rule.
//!
//! | read in this order | job |
//! | --- | --- |
//! | `checked` | arithmetic that cannot wrap |
//! | `problem`, `resources` | the instance's numbers, and when a route is feasible |
//! | `lines`, `claim` | the file, and what it claims |
//! | `quantity`, `ranges`, `duals` | what rows count, the values that they can have, and their duals |
//! | `tree` | the nodes, and which step does what |
//! | `bounds` | the steps on arcs and walks |
//! | `price`, `pool`, `cover` | the steps on routes |
//!
//! The readers and the model supply the instance's numbers, through `problem` alone. Everything else is derived here.
//! The solver's code is not used, and the solver does not use this.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic, clippy::cast_precision_loss, clippy::unwrap_used, clippy::expect_used)]
#![deny(clippy::arithmetic_side_effects, clippy::disallowed_methods)]

mod bounds;
mod checked;
mod claim;
mod cover;
mod duals;
mod integer_form;
mod limits;
mod lines;
mod pool;
mod price;
mod problem;
mod quantity;
mod ranges;
mod refusal;
mod resources;
mod tree;
mod verified;

use std::io::Read;

use routebound_model::Instance;

use self::{checked::catching_overflow, claim::Claim, limits::Budget, lines::Lines, problem::Problem, refusal::Result};
pub use self::{
    integer_form::write_integer_form,
    limits::Limits,
    refusal::{Fault, Refusal},
    verified::Verified,
};

/// The checker's version, for citing what checked a proof.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Checks a proof, compressed or not, as it is read.
pub fn verify(instance: &Instance, proof: impl Read, limits: &Limits) -> Result<Verified> {
    let (problem, budget, mut lines) = (Problem::new(instance), Budget::new(limits), Lines::new(proof)?);
    let checked = catching_overflow(|| {
        let claim = Claim::read(&mut lines, &problem, &budget)?;
        tree::check(&mut lines, &problem, &claim, &budget)?;
        Ok(Verified::new(instance, &claim))
    });
    checked.map_err(|refusal| {
        // A step of a damaged file can fail before the checksum at its end tells why.
        let damage = if refusal.fault() == Fault::Unreadable { None } else { lines.damage_in_rest(&budget) };
        damage.unwrap_or(refusal).at(lines.number)
    })
}
