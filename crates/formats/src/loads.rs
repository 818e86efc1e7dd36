//! Demands and capacities: from the user's units to one whole scale, checked against each other.

use routebound_model::{Decimal, MAX_TOTAL, ModelError, VehicleType};

use crate::{ReadError, Source};

/// One node's demands, and the line that gives them.
#[derive(Clone)]
pub(crate) struct Demand {
    pub(crate) line: usize,
    pub(crate) amounts: Vec<Decimal>,
}

/// Vehicles in the user's units.
#[derive(Clone, PartialEq)]
pub(crate) struct Vehicle {
    pub(crate) capacity: Vec<Decimal>,
    pub(crate) count: Option<usize>,
    pub(crate) fixed_cost: Decimal,
    pub(crate) cost_per_distance: Decimal,
}

impl Vehicle {
    pub(crate) fn plain(capacity: Vec<Decimal>) -> Self {
        Self { capacity, count: None, fixed_cost: Decimal::ZERO, cost_per_distance: Decimal::ONE }
    }

    pub(crate) fn of_type(vehicle: &VehicleType, decimals: u32) -> Self {
        Self {
            capacity: vehicle.capacity().iter().map(|&capacity| Decimal::new(capacity, decimals)).collect(),
            count: vehicle.count(),
            fixed_cost: vehicle.fixed_cost(),
            cost_per_distance: vehicle.cost_per_distance(),
        }
    }

    pub(crate) fn to_type(&self, decimals: u32) -> Option<VehicleType> {
        let unlimited = VehicleType::new(whole(&self.capacity, decimals)?)
            .with_fixed_cost(self.fixed_cost)
            .with_cost_per_distance(self.cost_per_distance);
        Some(self.count.into_iter().fold(unlimited, VehicleType::with_count))
    }
}

pub(crate) struct Loads {
    pub(crate) decimals: u32,
    pub(crate) types: Vec<VehicleType>,
    /// A row for each customer.
    pub(crate) demands: Vec<Vec<i64>>,
}

impl Loads {
    /// `demands` has a row for each node of the file, and `order` lists the nodes that are kept, the depot first.
    pub(crate) fn new(
        source: &Source,
        vehicles: &[Vehicle],
        demands: Option<&[Demand]>,
        order: &[usize],
    ) -> Result<Self, ReadError> {
        let vehicles = match (vehicles, demands) {
            ([], None) => &[Vehicle::plain(vec![Decimal::ONE])],
            ([], Some(_)) => {
                return Err(source.error("there are demands but no CAPACITY: state it, or give --capacity"));
            }
            (vehicles, _) => vehicles,
        };
        let none = Demand { line: 1, amounts: vec![Decimal::ZERO; vehicles[0].capacity.len()] };
        let rows: Vec<&Demand> = order.iter().map(|&node| demands.map_or(&none, |rows| &rows[node])).collect();
        if rows[0].amounts.iter().any(|&amount| amount != Decimal::ZERO) {
            let cause = format!(
                "the depot cannot have a demand, but has {}; --depot names another stop",
                list(&rows[0].amounts)
            );
            return Err(source.error_at(rows[0].line, cause));
        }
        let capacities = vehicles.iter().flat_map(|vehicle| &vehicle.capacity);
        let amounts = rows.iter().flat_map(|row| &row.amounts).chain(capacities);
        let decimals = amounts.map(|amount| amount.decimals()).max().unwrap_or(0);
        let types = vehicles.iter().map(|vehicle| vehicle.to_type(decimals)).collect::<Option<_>>();
        let types = types.ok_or_else(|| source.error(ModelError::TooLarge { what: "capacities" }.to_string()))?;
        let mut loads = Self { decimals, types, demands: Vec::new() };
        for row in &rows[1..] {
            let demand = loads.fitted(&row.amounts, vehicles).map_err(|cause| source.error_at(row.line, cause))?;
            loads.demands.push(demand);
        }
        Ok(loads)
    }

    /// A demand in whole units, if some vehicle holds it.
    fn fitted(&self, amounts: &[Decimal], vehicles: &[Vehicle]) -> Result<Vec<i64>, String> {
        let (found, compartments) = (amounts.len(), vehicles[0].capacity.len());
        if found != compartments {
            return Err(format!(
                "there are {found} demands here, but capacities for {compartments} compartments; --demand-columns names those of a sheet"
            ));
        }
        let demand = whole(amounts, self.decimals);
        demand.filter(|demand| self.types.iter().any(|vehicle| vehicle.holds(demand))).ok_or_else(|| {
            let capacity = if let [only] = vehicles { list(&only.capacity) } else { "of every vehicle".to_owned() };
            format!("the demand {} is above the capacity {capacity}", list(amounts))
        })
    }
}

fn whole(amounts: &[Decimal], decimals: u32) -> Option<Vec<i64>> {
    amounts.iter().map(|amount| amount.in_units(decimals).filter(|&units| units <= MAX_TOTAL)).collect()
}

fn list(amounts: &[Decimal]) -> String {
    amounts.iter().map(Decimal::to_string).collect::<Vec<_>>().join(" ")
}
