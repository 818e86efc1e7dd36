//! Writes a compact model as a file for other solvers.

use std::sync::Arc;

use routebound_model::Instance;

use super::{Formulation, Units, assignment, lifted, load_flow, two_commodity, two_index};
use crate::{Halt, Run, Settings, fix_fleet, network::Network, run::Board};

const FORMULATIONS: [Formulation; 7] =
    [two_index::MIP, two_index::LP, assignment::AP, lifted::LP, two_commodity::LP, two_commodity::MIP, load_flow::LP];

/// A file format that CPLEX, Gurobi and HiGHS all read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// Free MPS.
    Mps,
    /// CPLEX's LP format.
    Lp,
}

/// The model that a method solves, in the user's units. `x_i_j` is the arc from node i to node j, and 0 the depot.
///
/// A `minimum` fleet becomes exactly K_min routes. Fails with the reason if the method has no compact model or refuses
/// the instance, if the fleet cannot hold the demand, or if the model would not fit the default memory limit.
pub fn export(instance: &Instance, method: &str, format: ModelFormat) -> Result<String, Halt> {
    let formulation = find(method)?;
    if let Some(reason) = formulation.method().refusal(instance) {
        return Err(Halt::Failed(reason));
    }
    let instance = fix_fleet(instance, &mut || true)?.filter(|fixed| !Network::new(fixed).routes().is_empty());
    let instance = instance.ok_or_else(|| failed("no number of routes both holds the demand and suits the fleet"))?;
    let run = Run::new(instance.clone(), Settings::default(), Arc::new(Board::new(&instance)));
    let network = Network::new(&instance);
    // An export never starts the search, which is what makes a MIP larger than its LP.
    let megabytes = Formulation { is_integer: false, ..formulation }.bytes(&network) as u64 >> 20;
    if megabytes > Settings::DEFAULT_MEMORY_MB {
        let limit = Settings::DEFAULT_MEMORY_MB;
        return Err(failed(format!(
            "the `{method}` model needs about {megabytes} MB, but an export may take {limit} MB"
        )));
    }

    let mut model = formulation.build(&run, &network, Units::User)?;
    model.divide_costs(10_f64.powi(instance.cost_decimals() as i32));
    let mut highs = model.to_highs()?;
    if formulation.is_integer {
        highs.make_integer(0..model.arcs.len())?;
    }
    let folder = tempfile::tempdir().map_err(|error| failed(format!("cannot make a temporary folder: {error}")))?;
    let path = folder.path().join(if format == ModelFormat::Mps { "model.mps" } else { "model.lp" });
    let [columns, rows] = [&model.column_names, &model.row_names].map(|names| names.iter().map(ToString::to_string));
    highs.write(&path, columns, rows)?;
    std::fs::read_to_string(&path).map_err(|error| failed(format!("cannot read the written model: {error}")))
}

fn find(method: &str) -> Result<Formulation, Halt> {
    FORMULATIONS.into_iter().find(|formulation| formulation.name == method).ok_or_else(|| {
        let names = FORMULATIONS.map(|formulation| formulation.name).join(", ");
        failed(format!("`{method}` has no compact model to export; these methods do: {names}"))
    })
}

fn failed(reason: impl Into<String>) -> Halt {
    Halt::Failed(reason.into())
}
