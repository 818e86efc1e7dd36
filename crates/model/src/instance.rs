//! One routing problem, validated once and immutable after.

use crate::{
    Cost, DEPOT, Decimal, Distances, Fleet, FleetSize, MAX_TOTAL, ModelError, RouteClock, RouteLimit, SideConstraint,
    Tariff,
};

/// A depot, customers with demands, distances and a fleet. Cheap to clone: the matrix is shared.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    data: InstanceBuilder,
    compartments: usize,
    cost_decimals: u32,
    tariffs: Vec<Tariff>,
    clock: Option<RouteClock>,
}

/// The parts of an [`Instance`], before they are checked against each other.
#[derive(Clone, Debug, PartialEq)]
pub struct InstanceBuilder {
    name: String,
    comment: Option<String>,
    distances: Distances,
    fleet: Fleet,
    demands: Option<Vec<Vec<i64>>>,
    load_decimals: u32,
    route_limit: Option<RouteLimit>,
    coordinates: Option<Vec<[f64; 2]>>,
    node_names: Option<Vec<String>>,
    compartment_names: Option<Vec<String>>,
}

impl InstanceBuilder {
    /// Sets the name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets a remark for people.
    pub fn comment(self, comment: impl Into<String>) -> Self {
        Self { comment: Some(comment.into()), ..self }
    }

    /// Replaces the distances.
    pub fn distances(self, distances: Distances) -> Self {
        Self { distances, ..self }
    }

    /// Replaces the fleet.
    pub fn fleet(self, fleet: Fleet) -> Self {
        Self { fleet, ..self }
    }

    /// Sets one row for each customer (none for the depot), with an entry for each compartment. The default is all 0.
    pub fn demands(self, demands: Vec<Vec<i64>>) -> Self {
        Self { demands: Some([vec![]].into_iter().chain(demands).collect()), ..self }
    }

    /// Says that demands and capacities are in units of `10^-decimals`.
    pub fn load_decimals(self, load_decimals: u32) -> Self {
        Self { load_decimals, ..self }
    }

    /// Limits the duration of each route.
    pub fn route_limit(self, route_limit: RouteLimit) -> Self {
        Self { route_limit: Some(route_limit), ..self }
    }

    /// Sets a position `[x, y]` for each node, the depot first. They serve drawings only.
    pub fn coordinates(self, coordinates: Vec<[f64; 2]>) -> Self {
        Self { coordinates: Some(coordinates), ..self }
    }

    /// Names each node, the depot first.
    pub fn node_names(self, names: Vec<String>) -> Self {
        Self { node_names: Some(names), ..self }
    }

    /// Names each compartment.
    pub fn compartment_names(self, names: Vec<String>) -> Self {
        Self { compartment_names: Some(names), ..self }
    }

    /// Checks that the parts agree and that no total can overflow.
    pub fn build(mut self) -> Result<Instance, ModelError> {
        let compartments = self.fleet.validate()?;
        let nodes = self.distances.nodes();
        let demands = self.demands.get_or_insert_with(|| vec![vec![0; compartments]; nodes]);
        demands[DEPOT] = vec![0; compartments];
        validate_loads(demands, nodes, &self.fleet)?;
        self.validate_labels(compartments)?;

        let longest = self.distances.longest_total();
        let fits = |tariff: &Tariff| {
            let driving = longest.saturating_mul(tariff.per_distance.max(1).into());
            driving.saturating_add(i128::from(tariff.fixed) * nodes as i128) <= MAX_TOTAL.into()
        };
        let (cost_decimals, tariffs) = (self.fleet.tariffs(self.distances.decimals()))
            .filter(|(decimals, tariffs)| *decimals <= 18 && tariffs.iter().all(fits))
            .ok_or(ModelError::TooLarge { what: "costs" })?;
        let clock = self.route_limit.as_ref().map(|limit| limit.clock(&self.distances)).transpose()?;
        Ok(Instance { data: self, compartments, cost_decimals, tariffs, clock })
    }

    fn validate_labels(&self, compartments: usize) -> Result<(), ModelError> {
        let nodes = self.distances.nodes();
        if let Some(coordinates) = &self.coordinates {
            ModelError::expect_length("coordinates", coordinates.len(), nodes)?;
            ModelError::require(coordinates.iter().flatten().all(|value| value.is_finite()), "a coordinate", "finite")?;
        }
        ModelError::expect_length("node names", self.node_names.as_ref().map_or(nodes, Vec::len), nodes)?;
        let named = self.compartment_names.as_ref().map_or(compartments, Vec::len);
        ModelError::expect_length("compartment names", named, compartments)
    }
}

fn validate_loads(demands: &[Vec<i64>], nodes: usize, fleet: &Fleet) -> Result<(), ModelError> {
    ModelError::expect_length("rows of demands", demands.len() - 1, nodes - 1)?;
    let mut totals = vec![0_i64; demands[DEPOT].len()];
    for (customer, demand) in demands.iter().enumerate().skip(1) {
        ModelError::expect_length("demands for each customer", demand.len(), totals.len())?;
        if demand.iter().any(|&amount| amount < 0) {
            return Err(ModelError::NegativeDemand { customer });
        }
        if !fleet.types().iter().any(|vehicle| vehicle.holds(demand)) {
            return Err(ModelError::DemandAboveCapacity { customer });
        }
        totals.iter_mut().zip(demand).for_each(|(total, &amount)| *total = total.saturating_add(amount));
    }
    let capacities = fleet.types().iter().flat_map(|vehicle| vehicle.capacity());
    if totals.iter().chain(capacities).any(|&amount| amount > MAX_TOTAL) {
        return Err(ModelError::TooLarge { what: "loads" });
    }
    Ok(())
}

impl Instance {
    /// Starts an instance from the two parts that every one has.
    pub fn builder(distances: Distances, fleet: Fleet) -> InstanceBuilder {
        InstanceBuilder {
            name: String::new(),
            comment: None,
            distances,
            fleet,
            demands: None,
            load_decimals: 0,
            route_limit: None,
            coordinates: None,
            node_names: None,
            compartment_names: None,
        }
    }

    /// The parts of this instance, to build a changed one.
    pub fn to_builder(&self) -> InstanceBuilder {
        self.data.clone()
    }

    /// The parts of the instance that has only these customers, numbered from 1 in this order.
    ///
    /// # Panics
    ///
    /// If one of them is not a node.
    pub fn restricted_to(&self, customers: &[usize]) -> Result<InstanceBuilder, ModelError> {
        let (data, nodes) = (&self.data, &[&[DEPOT], customers].concat());
        fn pick<T: Clone>(nodes: &[usize], all: Option<&Vec<T>>) -> Option<Vec<T>> {
            all.map(|all| nodes.iter().map(|&node| all[node].clone()).collect())
        }
        let distance = |from: usize, to: usize| data.distances.get(nodes[from], nodes[to]);
        Ok(InstanceBuilder {
            distances: Distances::from_fn(nodes.len(), data.distances.decimals(), distance)?,
            demands: pick(nodes, data.demands.as_ref()),
            coordinates: pick(nodes, data.coordinates.as_ref()),
            node_names: pick(nodes, data.node_names.as_ref()),
            ..self.to_builder()
        })
    }

    /// The same instance with another rule for the number of routes.
    pub fn with_fleet_size(&self, size: FleetSize) -> Result<Self, ModelError> {
        self.to_builder().fleet(Fleet::mixed(self.fleet().types().to_vec(), size)).build()
    }

    /// The name, which may be empty.
    pub fn name(&self) -> &str {
        &self.data.name
    }

    /// The remark for people.
    pub fn comment(&self) -> Option<&str> {
        self.data.comment.as_deref()
    }

    /// The number of nodes, the depot included.
    pub fn nodes(&self) -> usize {
        self.data.distances.nodes()
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.nodes() - 1
    }

    /// The number of compartments, at least 1.
    pub fn compartments(&self) -> usize {
        self.compartments
    }

    /// The distance matrix.
    #[inline]
    pub fn distances(&self) -> &Distances {
        &self.data.distances
    }

    /// The vehicles.
    #[inline]
    pub fn fleet(&self) -> &Fleet {
        &self.data.fleet
    }

    /// A node's demand in each compartment, in whole load units. The depot has none.
    #[inline]
    pub fn demand(&self, node: usize) -> &[i64] {
        self.data.demands.as_ref().map_or(&[], |demands| &demands[node])
    }

    /// The demand of these customers together, in each compartment.
    pub fn load(&self, customers: impl IntoIterator<Item = usize>) -> Vec<i64> {
        let mut load = vec![0_i64; self.compartments];
        for customer in customers {
            load.iter_mut()
                .zip(self.demand(customer))
                .for_each(|(total, &amount)| *total = total.saturating_add(amount));
        }
        load
    }

    /// The digits after the point in demands and capacities.
    pub fn load_decimals(&self) -> u32 {
        self.data.load_decimals
    }

    /// Whole load units in the user's units.
    pub fn load_decimal(&self, units: i64) -> Decimal {
        Decimal::new(units, self.data.load_decimals)
    }

    /// The digits after the point in costs.
    pub fn cost_decimals(&self) -> u32 {
        self.cost_decimals
    }

    /// A cost in the user's units.
    pub fn decimal(&self, cost: Cost) -> Decimal {
        Decimal::new(cost.units(), self.cost_decimals)
    }

    /// What each vehicle type charges, in whole cost units.
    #[inline]
    pub fn tariffs(&self) -> &[Tariff] {
        &self.tariffs
    }

    /// The limit on each route's duration, as the user stated it.
    pub fn route_limit(&self) -> Option<&RouteLimit> {
        self.data.route_limit.as_ref()
    }

    /// The limit on each route's duration, in whole ticks.
    pub fn clock(&self) -> Option<&RouteClock> {
        self.clock.as_ref()
    }

    /// The side constraints that this instance has.
    pub fn side_constraints(&self) -> impl Iterator<Item = SideConstraint> + use<> {
        // Without `..`, so that a new field does not compile until it is named as a constraint or as none.
        let InstanceBuilder {
            fleet,
            route_limit,
            name: _,
            comment: _,
            distances: _,
            demands: _,
            load_decimals: _,
            coordinates: _,
            node_names: _,
            compartment_names: _,
        } = &self.data;
        let duration = route_limit.is_some().then_some(SideConstraint::RouteDuration);
        duration.into_iter().chain(fleet.is_mixed().then_some(SideConstraint::HeterogeneousFleet))
    }

    /// A position `[x, y]` for each node.
    pub fn coordinates(&self) -> Option<&[[f64; 2]]> {
        self.data.coordinates.as_deref()
    }

    /// A name for each node.
    pub fn node_names(&self) -> Option<&[String]> {
        self.data.node_names.as_deref()
    }

    /// A name for each compartment.
    pub fn compartment_names(&self) -> Option<&[String]> {
        self.data.compartment_names.as_deref()
    }

    /// A node as messages name it: `the depot`, `customer 3` or `customer 3 (Bakery)`.
    pub fn describe_node(&self, node: usize) -> String {
        let role = if node == DEPOT { "the depot".to_owned() } else { format!("customer {node}") };
        with_name(role, self.node_names(), node)
    }

    /// A compartment as messages name it, counted from 1: `compartment 1` or `compartment 1 (cooled)`.
    pub fn describe_compartment(&self, compartment: usize) -> String {
        with_name(format!("compartment {}", compartment + 1), self.compartment_names(), compartment)
    }
}

fn with_name(role: String, names: Option<&[String]>, index: usize) -> String {
    match names.and_then(|names| names.get(index)) {
        Some(name) => format!("{role} ({name})"),
        None => role,
    }
}
