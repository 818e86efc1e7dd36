//! What every reader produces, and the one path from there to a checked instance.

use routebound_model::{
    Decimal, Distances, Fleet, FleetMode, FleetSize, Instance, MAX_TOTAL, ModelError, RouteLimit, VehicleType,
};

use crate::{
    Document, FleetRule, Forbidden, ReadError, ReadOptions, Source, error::quote, matrix::Matrix, shortest_paths,
};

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

    fn of_type(vehicle: &VehicleType) -> Self {
        Self {
            capacity: vehicle.capacity().iter().map(|&capacity| capacity.into()).collect(),
            count: vehicle.count(),
            fixed_cost: vehicle.fixed_cost(),
            cost_per_distance: vehicle.cost_per_distance(),
        }
    }
}

/// An instance in the file's own order and units. Every per-node list is indexed like the matrix.
pub(crate) struct Draft<'a> {
    pub(crate) source: &'a Source,
    pub(crate) name: String,
    pub(crate) comment: Option<String>,
    pub(crate) matrix: Matrix,
    pub(crate) forbidden: Option<Forbidden>,
    /// The nodes to visit and the depot; the others are junctions of a road network.
    pub(crate) stops: Vec<usize>,
    pub(crate) is_network: bool,
    pub(crate) depot: Option<usize>,
    pub(crate) first_id: usize,
    pub(crate) names: Option<Vec<String>>,
    /// Whether the names identify the nodes, so that a demand table is matched by name rather than by order.
    pub(crate) names_are_keys: bool,
    pub(crate) coordinates: Option<Vec<[f64; 2]>>,
    pub(crate) demands: Option<(&'a Source, Vec<Demand>)>,
    pub(crate) compartment_names: Option<Vec<String>>,
    pub(crate) vehicles: Vec<Vehicle>,
    pub(crate) vehicle_order: Vec<usize>,
    pub(crate) fleet: Option<(FleetSize, FleetRule)>,
    pub(crate) route_limit: Option<RouteLimit>,
    pub(crate) notes: Vec<String>,
}

/// Names match whatever their letter case and spacing.
pub(crate) fn name_key(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

impl<'a> Draft<'a> {
    pub(crate) fn new(source: &'a Source, matrix: Matrix) -> Self {
        Self {
            source,
            name: source.stem(),
            comment: None,
            stops: (0..matrix.nodes).collect(),
            matrix,
            forbidden: None,
            is_network: false,
            depot: None,
            first_id: 1,
            names: None,
            names_are_keys: false,
            coordinates: None,
            demands: None,
            compartment_names: None,
            vehicles: Vec::new(),
            vehicle_order: Vec::new(),
            fleet: None,
            route_limit: None,
            notes: source.encoding_note().into_iter().collect(),
        }
    }

    /// The depot that the user or the file names, else the stop that is called "depot".
    pub(crate) fn named_depot(&self, options: &ReadOptions) -> Result<Option<usize>, ReadError> {
        let find = |name: &str| self.names.iter().flatten().position(|known| name_key(known) == name_key(name));
        let Some(name) = &options.depot else { return Ok(self.depot.or_else(|| find("depot"))) };
        let by_id = || name.parse::<usize>().ok()?.checked_sub(self.first_id).filter(|&node| node < self.matrix.nodes);
        let node = find(name).or_else(by_id);
        node.map(Some).ok_or_else(|| self.source.error(format!("the depot {} is none of the stops", quote(name))))
    }

    pub(crate) fn finish(mut self, options: &ReadOptions) -> Result<Document, ReadError> {
        let order = self.order(options)?;
        self.apply_fleet_options(options)?;
        let (size, fleet_rule) = self.fleet_size(options)?;
        let loads = self.loads(&order)?;

        self.matrix.settle(options.forbidden.or(self.forbidden), &mut self.notes);
        let (decimals, largest_line) = (self.matrix.decimals, self.matrix.largest.1);
        let entries =
            if options.complete { shortest_paths::complete(&self.matrix, &order) } else { self.matrix.select(&order) };
        let refusal = |error: ModelError| match error {
            ModelError::TooLarge { what: "costs" } => {
                self.source.error_at(largest_line, format!("costs could overflow: {error}"))
            }
            _ => self.source.error(error.to_string()),
        };
        let distances = Distances::new(order.len(), decimals, entries).map_err(refusal)?;
        let missing =
            (0..order.len()).flat_map(|node| distances.row(node)).filter(|&&entry| entry == Distances::MISSING).count();
        if missing > order.len() {
            let remedy = if options.complete {
                "no path joins their ends"
            } else {
                "--complete fills them in by shortest paths"
            };
            self.notes.push(format!("arcs that are missing and cannot be driven: {}; {remedy}", missing - order.len()));
        }

        let mut builder = Instance::builder(distances, Fleet::mixed(loads.types, size))
            .name(self.name)
            .demands(loads.demands)
            .load_decimals(loads.decimals);
        if let Some(comment) = self.comment {
            builder = builder.comment(comment);
        }
        if let Some(names) = self.names {
            builder = builder.node_names(order.iter().map(|&node| names[node].clone()).collect());
        }
        if let Some(coordinates) = self.coordinates {
            builder = builder.coordinates(order.iter().map(|&node| coordinates[node]).collect());
        }
        if let Some(names) = self.compartment_names {
            builder = builder.compartment_names(names);
        }
        if let Some(limit) = options.route_limit.clone().or(self.route_limit) {
            builder = builder.route_limit(limit);
        }
        Ok(Document {
            instance: builder.build().map_err(refusal)?,
            fleet_rule,
            notes: self.notes,
            node_ids: order.iter().map(|node| node + self.first_id).collect(),
            vehicle_order: self.vehicle_order,
        })
    }

    /// The depot, then the customers in the file's order.
    fn order(&mut self, options: &ReadOptions) -> Result<Vec<usize>, ReadError> {
        let named = self.named_depot(options)?;
        let depot = named.unwrap_or(self.stops[0]);
        if let (None, Some(names)) = (named, &self.names) {
            self.notes.push(format!("the first stop, {}, is the depot; --depot names another", quote(&names[depot])));
        }
        Ok([depot].into_iter().chain(self.stops.iter().copied().filter(|&stop| stop != depot)).collect())
    }

    fn apply_fleet_options(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        if !options.vehicle_types.is_empty() {
            self.vehicles = options.vehicle_types.iter().map(Vehicle::of_type).collect();
            self.fleet = Some((FleetSize::Free, FleetRule::MixedFleet));
            self.vehicle_order.clear();
        }
        if let Some(capacity) = &options.capacity {
            let compartments = self.demands.as_ref().map_or(1, |(_, demands)| demands[self.stops[0]].amounts.len());
            let capacity = if let [one] = capacity[..] { vec![one; compartments] } else { capacity.clone() };
            match &mut self.vehicles[..] {
                _ if self.demands.is_none() => {
                    return Err(self.source.error("--capacity needs demands: give them with --demands"));
                }
                [] => self.vehicles.push(Vehicle::plain(capacity)),
                [vehicle] => vehicle.capacity = capacity,
                _ => return Err(self.source.error("--capacity cannot replace the capacities of a mixed fleet")),
            }
        }
        Ok(())
    }

    fn fleet_size(&self, options: &ReadOptions) -> Result<(FleetSize, FleetRule), ReadError> {
        let unstated = match self.demands {
            None => (FleetSize::Exactly(1), FleetRule::SingleTour),
            Some(_) => (FleetSize::Free, FleetRule::Unstated),
        };
        let stated = self.fleet.unwrap_or(unstated);
        if options.vehicles.is_none() && options.fleet.is_none() {
            return Ok(stated);
        }
        let mode = options.fleet.unwrap_or(FleetMode::Exactly);
        match mode.size(options.vehicles.or(stated.0.vehicles())) {
            Some(size) if size.vehicles().is_none() && options.vehicles.is_some() => {
                Err(self.source.error(format!("--fleet {mode} takes no --vehicles")))
            }
            Some(size) => Ok((size, FleetRule::Options)),
            None => Err(self.source.error(format!("--fleet {mode} needs --vehicles, as the file states no number"))),
        }
    }

    /// Puts demands and capacities on one whole scale, and checks them against each other.
    fn loads(&self, order: &[usize]) -> Result<Loads, ReadError> {
        let compartments = self.vehicles.first().map_or(1, |vehicle| vehicle.capacity.len());
        let none = Demand { line: 1, amounts: vec![Decimal::ZERO; compartments] };
        let source = self.demands.as_ref().map_or(self.source, |(source, _)| source);
        let rows: Vec<&Demand> =
            order.iter().map(|&node| self.demands.as_ref().map_or(&none, |(_, rows)| &rows[node])).collect();
        let unlimited = [Vehicle::plain(vec![Decimal::ONE])];
        let vehicles = match (&self.vehicles[..], &self.demands) {
            ([], None) => &unlimited[..],
            ([], Some(_)) => {
                return Err(source.error("there are demands but no CAPACITY: state it, or give --capacity"));
            }
            (vehicles, _) => vehicles,
        };
        let amounts =
            rows.iter().flat_map(|row| &row.amounts).chain(vehicles.iter().flat_map(|vehicle| &vehicle.capacity));
        let decimals = amounts.map(|amount| amount.decimals()).max().unwrap_or(0);
        let whole = |amounts: &[Decimal]| -> Option<Vec<i64>> {
            amounts.iter().map(|amount| amount.in_units(decimals).filter(|&units| units <= MAX_TOTAL)).collect()
        };
        let mut types = Vec::new();
        for vehicle in vehicles {
            let capacity = whole(&vehicle.capacity)
                .ok_or_else(|| source.error(ModelError::TooLarge { what: "capacities" }.to_string()))?;
            let unlimited = VehicleType::new(capacity)
                .with_fixed_cost(vehicle.fixed_cost)
                .with_cost_per_distance(vehicle.cost_per_distance);
            types.push(vehicle.count.into_iter().fold(unlimited, VehicleType::with_count));
        }
        let list = |amounts: &[Decimal]| amounts.iter().map(Decimal::to_string).collect::<Vec<_>>().join(" ");
        if rows[0].amounts.iter().any(|&amount| amount != Decimal::ZERO) {
            return Err(source.error_at(
                rows[0].line,
                format!("the depot cannot have a demand, but has {}", list(&rows[0].amounts)),
            ));
        }
        let mut demands = Vec::new();
        for Demand { line, amounts } in &rows[1..] {
            if amounts.len() != compartments {
                let cause =
                    format!("there are {} demands here, but capacities for {compartments} compartments", amounts.len());
                return Err(source.error_at(*line, cause));
            }
            let demand = whole(amounts).filter(|demand| types.iter().any(|vehicle| vehicle.holds(demand)));
            demands.push(demand.ok_or_else(|| {
                let capacity =
                    if let [vehicle] = vehicles { list(&vehicle.capacity) } else { "of every vehicle".to_owned() };
                source.error_at(*line, format!("the demand {} is above the capacity {capacity}", list(amounts)))
            })?);
        }
        Ok(Loads { decimals, types, demands })
    }
}

struct Loads {
    decimals: u32,
    types: Vec<VehicleType>,
    demands: Vec<Vec<i64>>,
}
