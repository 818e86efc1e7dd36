//! Demands and capacities: from the user's units to one whole scale, checked against each other.

use routebound_model::{Decimal, MAX_TOTAL, ModelError, TimeWindow, VehicleType};

use crate::{ReadError, Source, draft::Order};

/// One node's demands, and the line that gives them.
#[derive(Clone)]
pub(crate) struct Demand {
    pub(crate) line: usize,
    pub(crate) amounts: Vec<Decimal>,
}

/// Where a vehicle's routes end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Start,
    At(usize),
    Open,
}

/// Vehicles in the user's units. Their depots are rows of the file's matrix.
#[derive(Clone, PartialEq)]
pub(crate) struct Vehicle {
    pub(crate) capacity: Vec<Decimal>,
    pub(crate) count: Option<usize>,
    pub(crate) fixed_cost: Decimal,
    pub(crate) cost_per_distance: Decimal,
    /// `None` leaves it to the draft.
    pub(crate) start: Option<usize>,
    pub(crate) end: End,
    pub(crate) shift: TimeWindow,
    pub(crate) max_duration: Option<Decimal>,
}

impl Vehicle {
    pub(crate) fn plain(capacity: Vec<Decimal>) -> Self {
        Self { capacity, ..Self::of_type(&VehicleType::new(Vec::new()), 0) }
    }

    pub(crate) fn of_type(vehicle: &VehicleType, decimals: u32) -> Self {
        Self {
            capacity: vehicle.capacity().iter().map(|&capacity| Decimal::new(capacity, decimals)).collect(),
            count: vehicle.count(),
            fixed_cost: vehicle.fixed_cost(),
            cost_per_distance: vehicle.cost_per_distance(),
            start: None,
            end: if vehicle.end().is_some() { End::Start } else { End::Open },
            shift: vehicle.shift(),
            max_duration: vehicle.max_duration(),
        }
    }

    /// Those that it names.
    pub(crate) fn depots(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        self.start.into_iter().chain(if let End::At(end) = self.end { Some(end) } else { None })
    }

    /// `depots` are the rows of the instance's.
    pub(crate) fn to_type(&self, decimals: u32, depots: &[usize]) -> Option<VehicleType> {
        let depot = |row: Option<usize>| depots.iter().position(|&depot| Some(depot) == row).unwrap_or(0);
        let end = match self.end {
            End::Start => Some(depot(self.start)),
            End::At(end) => Some(depot(Some(end))),
            End::Open => None,
        };
        let vehicle = VehicleType::new(whole(&self.capacity, decimals)?)
            .with_fixed_cost(self.fixed_cost)
            .with_cost_per_distance(self.cost_per_distance)
            .with_depot(depot(self.start))
            .with_end(end)
            .with_shift(self.shift);
        let vehicle = self.max_duration.into_iter().fold(vehicle, VehicleType::with_max_duration);
        Some(self.count.into_iter().fold(vehicle, VehicleType::with_count))
    }
}

pub(crate) struct Loads {
    pub(crate) decimals: u32,
    pub(crate) types: Vec<VehicleType>,
    /// A row for each customer.
    pub(crate) demands: Vec<Vec<i64>>,
}

impl Loads {
    /// `demands` has a row for each node of the file.
    pub(crate) fn new(
        source: &Source,
        vehicles: &[Vehicle],
        demands: Option<&[Demand]>,
        order: &Order,
    ) -> Result<Self, ReadError> {
        if vehicles.is_empty() {
            return Err(source.error("there are demands but no CAPACITY: state it, or give --capacity"));
        }
        let none = Demand { line: 1, amounts: vec![Decimal::ZERO; vehicles[0].capacity.len()] };
        let row = |&node: &usize| demands.map_or(&none, |rows| &rows[node]);
        if let Some(row) =
            order.depots.iter().map(row).find(|row| row.amounts.iter().any(|&amount| amount != Decimal::ZERO))
        {
            let cause =
                format!("the depot cannot have a demand, but has {}; --depot names another stop", list(&row.amounts));
            return Err(source.error_at(row.line, cause));
        }
        let rows: Vec<&Demand> = order.places[..=order.places.len() - order.depots.len()].iter().map(row).collect();
        let capacities = vehicles.iter().flat_map(|vehicle| &vehicle.capacity);
        let amounts = rows.iter().flat_map(|row| &row.amounts).chain(capacities);
        let decimals = amounts.map(|amount| amount.decimals()).max().unwrap_or(0);
        let types = vehicles.iter().map(|vehicle| vehicle.to_type(decimals, &order.depots)).collect::<Option<_>>();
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
