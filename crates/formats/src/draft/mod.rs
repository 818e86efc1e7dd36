//! What every reader produces, and the one path from there to a checked instance.

mod fleet;
mod roads;

use routebound_model::{Decimal, Distances, Fleet, FleetSize, Instance, ModelError, RouteLimit};

use crate::{
    Document, FleetRule, Forbidden, ReadError, ReadOptions, Source,
    error::quote,
    guess::names::{self, Directory, suggestion},
    loads::{Demand, Loads, Vehicle},
    matrix::{Matrix, Point},
    shortest_paths,
};

/// Where the distances came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A format that says what it means.
    Stated,
    /// A matrix in a sheet.
    Square,
    /// A list of pairs, whose places need not all be stops.
    Network,
    /// A routing service.
    Service,
    /// A sheet of positions.
    Positions,
}

/// An instance in the file's own order and units. Every per-node list is indexed like the matrix.
pub(crate) struct Draft<'a> {
    pub(crate) source: &'a Source,
    pub(crate) name: String,
    pub(crate) comment: Option<String>,
    pub(crate) matrix: Matrix,
    pub(crate) origin: Origin,
    pub(crate) unit: Option<String>,
    pub(crate) forbidden: Option<Forbidden>,
    /// Arcs that a routing service did not find, and only estimated.
    pub(crate) estimated: Vec<[usize; 2]>,
    /// The nodes to visit and the depot; the others are junctions of a road network.
    pub(crate) stops: Vec<usize>,
    pub(crate) depot: Option<usize>,
    pub(crate) ids: Vec<usize>,
    pub(crate) names: Option<Vec<String>>,
    /// Further lists of labels, such as ids beside names. An empty label names nothing.
    pub(crate) aliases: Vec<Vec<String>>,
    /// Whether the names identify the nodes, so that a demand table is matched by name rather than by order.
    pub(crate) names_are_keys: bool,
    pub(crate) coordinates: Option<Vec<Point>>,
    /// Longitudes and latitudes in degrees.
    pub(crate) globe: Option<Vec<Point>>,
    pub(crate) demands: Option<(&'a Source, Vec<Demand>)>,
    pub(crate) compartment_names: Option<Vec<String>>,
    pub(crate) vehicles: Vec<Vehicle>,
    pub(crate) vehicle_order: Vec<usize>,
    /// The ids that VROOM's input gives its vehicles and its jobs.
    pub(crate) vroom_ids: Option<[Vec<String>; 2]>,
    pub(crate) fleet: Option<(FleetSize, FleetRule)>,
    pub(crate) route_limit: Option<RouteLimit>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(source: &'a Source, matrix: Matrix, origin: Origin) -> Self {
        Self {
            source,
            name: source.stem(),
            comment: None,
            stops: (0..matrix.nodes).collect(),
            ids: (1..=matrix.nodes).collect(),
            matrix,
            origin,
            unit: None,
            forbidden: matches!(origin, Origin::Service | Origin::Positions).then_some(Forbidden::None),
            estimated: Vec::new(),
            depot: None,
            names: None,
            aliases: Vec::new(),
            names_are_keys: false,
            coordinates: None,
            globe: None,
            demands: None,
            compartment_names: None,
            vehicles: Vec::new(),
            vehicle_order: Vec::new(),
            vroom_ids: None,
            fleet: None,
            route_limit: None,
            notes: source.encoding_note().into_iter().collect(),
            warnings: Vec::new(),
        }
    }

    /// The names, then the aliases.
    pub(crate) fn labels(&self) -> impl Iterator<Item = Vec<&str>> {
        self.names.iter().chain(&self.aliases).map(|labels| labels.iter().map(String::as_str).collect())
    }

    pub(crate) fn place_on_globe(&mut self, positions: Option<Vec<Point>>) {
        self.globe = positions.clone().filter(|points| points.iter().copied().all(crate::matrix::is_on_globe));
        self.coordinates = positions;
    }

    /// The depot that the user or the file names, else the stop that is called "depot".
    pub(crate) fn named_depot(&self, options: &ReadOptions) -> Result<Option<usize>, ReadError> {
        let Some(name) = &options.depot else {
            return Ok(self
                .depot
                .or_else(|| self.labels().find_map(|labels| labels.into_iter().position(names::is_depot))));
        };
        let by_label = self.labels().find_map(|labels| Directory::new(labels).find(name).first().copied());
        let node = by_label.or_else(|| self.ids.iter().position(|id| name.parse() == Ok(*id)));
        let hint = || suggestion(name, &self.labels().next().unwrap_or_default());
        node.map(Some)
            .ok_or_else(|| self.source.error(format!("the depot {} is none of the stops{}", quote(name), hint())))
    }

    pub(crate) fn finish(mut self, options: &ReadOptions) -> Result<Document, ReadError> {
        self.settle_roads(options)?;
        let order = self.order(options)?;
        self.apply_fleet_options(options)?;
        let (size, fleet_rule) = self.fleet_size(options)?;
        let (source, demands) = self.demands.as_ref().map(|(source, rows)| (*source, &rows[..])).unzip();
        let loads = Loads::new(source.unwrap_or(self.source), &self.vehicles, demands, &order)?;

        let (decimals, largest_line) = (self.matrix.decimals, self.matrix.largest.1);
        let refusal = |error: ModelError| match error {
            ModelError::TooLarge { what: "costs" } => {
                self.source.error_at(largest_line, format!("costs could overflow: {error}"))
            }
            _ => self.source.error(error.to_string()),
        };
        let entries = match options.complete {
            true => shortest_paths::complete(&self.matrix, &order),
            false => self.matrix.select(&order).into_entries(),
        };
        let distances = Distances::new(order.len(), decimals, entries).map_err(refusal)?;
        self.notes.extend(roads::note_on_missing_arcs(&distances, options));

        let is_length =
            |vehicle: &Vehicle| vehicle.fixed_cost == Decimal::ZERO && vehicle.cost_per_distance == Decimal::ONE;
        let mut builder = Instance::builder(distances, Fleet::mixed(loads.types, size))
            .name(self.name)
            .demands(loads.demands)
            .load_decimals(loads.decimals);
        if let Some(comment) = self.comment {
            builder = builder.comment(comment);
        }
        if let Some(names) = &self.names {
            builder = builder.node_names(in_order(names, &order));
        }
        if let Some(coordinates) = &self.coordinates {
            builder = builder.coordinates(in_order(coordinates, &order));
        }
        if let Some(names) = self.compartment_names {
            builder = builder.compartment_names(names);
        }
        if let Some(limit) = self.route_limit {
            builder = builder.route_limit(limit);
        }
        Ok(Document {
            instance: builder.build().map_err(refusal)?,
            fleet_rule,
            notes: self.notes,
            warnings: self.warnings,
            unit: self.unit.filter(|_| self.vehicles.iter().all(is_length)),
            globe: self.globe.map(|points| in_order(&points, &order)),
            estimated: self.estimated.into_iter().collect(),
            node_ids: in_order(&self.ids, &order),
            aliases: self.aliases.iter().map(|labels| in_order(labels, &order)).collect(),
            vehicle_order: self.vehicle_order,
            vroom_ids: self.vroom_ids.map(|[vehicles, jobs]| [vehicles, in_order(&jobs, &order)]),
            indices: order,
        })
    }

    /// The depot, then the customers in the file's order.
    fn order(&mut self, options: &ReadOptions) -> Result<Vec<usize>, ReadError> {
        let (named, first) = (self.named_depot(options)?, self.stops[0]);
        let is_idle = |&&stop: &&usize| {
            self.demands
                .as_ref()
                .is_none_or(|(_, rows)| rows[stop].amounts.iter().all(|&amount| amount == Decimal::ZERO))
        };
        let idle: Vec<&usize> = self.stops.iter().filter(is_idle).collect();
        let guessed = if let [&only] = idle[..]
            && self.origin != Origin::Stated
        {
            only
        } else {
            first
        };
        if named.is_none() && (self.names.is_some() || guessed != first) {
            let which = if guessed == first { "the first stop" } else { "the only stop without a demand" };
            self.notes.push(format!("{which}, {}, is the depot; --depot names another", self.describe(guessed)));
        }
        let depot = named.unwrap_or(guessed);
        Ok([depot].into_iter().chain(self.stops.iter().copied().filter(|&stop| stop != depot)).collect())
    }

    /// A node as a message names it.
    pub(crate) fn describe(&self, node: usize) -> String {
        self.names.as_ref().map_or_else(|| format!("stop {}", self.ids[node]), |names| quote(&names[node]))
    }
}

fn in_order<T: Clone>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&node| items[node].clone()).collect()
}
