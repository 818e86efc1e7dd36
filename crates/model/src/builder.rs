//! The parts of an instance, and the checks that make them one.

use crate::{
    DEPOT, Decimal, Distances, Fleet, Instance, MAX_TOTAL, ModelError, RouteLimit, Tariff, TimeUnit, TimeWindow,
    Timetable, depots, timetable::Timing,
};

/// The parts of an [`Instance`], before they are checked against each other.
#[derive(Clone, Debug, PartialEq)]
pub struct InstanceBuilder {
    pub(crate) name: String,
    pub(crate) comment: Option<String>,
    pub(crate) distances: Distances,
    pub(crate) depots: usize,
    pub(crate) fleet: Fleet,
    pub(crate) demands: Option<Vec<Vec<i64>>>,
    pub(crate) load_decimals: u32,
    pub(crate) route_limit: Option<RouteLimit>,
    pub(crate) timing: Timing,
    pub(crate) coordinates: Option<Vec<[f64; 2]>>,
    pub(crate) node_names: Option<Vec<String>>,
    pub(crate) compartment_names: Option<Vec<String>>,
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

    /// Says that there are so many depots. The first is node 0, and the others are the last rows of the matrix.
    ///
    /// Depots and customers together are the *places*. Lists with an entry for each place follow the matrix.
    pub fn depots(self, depots: usize) -> Self {
        Self { depots, ..self }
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

    /// Sets the travel times between all places. Without these or a speed, a unit of distance takes a unit of time.
    pub fn durations(mut self, durations: Distances) -> Self {
        self.timing.durations = Some(durations);
        self
    }

    /// Drives this distance in an hour, unless the route limit has a speed of its own. Times are then minutes.
    pub fn speed(mut self, distance_per_hour: Decimal) -> Self {
        self.timing.speed = Some(distance_per_hour);
        self
    }

    /// Sets the time spent at each place, instead of the route limit's stop time. A depot's is spent before leaving it.
    pub fn service_times(mut self, times: Vec<Decimal>) -> Self {
        self.timing.service_times = Some(times);
        self
    }

    /// Sets for each place when its service may start. A depot's window is its opening hours.
    pub fn time_windows(mut self, windows: Vec<TimeWindow>) -> Self {
        self.timing.windows = Some(windows);
        self
    }

    /// Says that times count from midnight in this unit, so that messages and pages show them as a clock does.
    pub fn time_unit(mut self, unit: TimeUnit) -> Self {
        self.timing.unit = Some(unit);
        self
    }

    /// Sets a position `[x, y]` for each place, the depot first. They serve drawings only.
    pub fn coordinates(self, coordinates: Vec<[f64; 2]>) -> Self {
        Self { coordinates: Some(coordinates), ..self }
    }

    /// Names each place, the depot first.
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
        let nodes = depots::validate(&self.distances, self.depots, &self.fleet)?;
        let demands = self.demands.get_or_insert_with(|| vec![vec![0; compartments]; nodes]);
        demands[DEPOT] = vec![0; compartments];
        validate_loads(demands, nodes, &self.fleet)?;
        self.validate_labels(compartments)?;

        let longest = self.distances.longest_total(nodes);
        let fits = |tariff: &Tariff| {
            let driving = longest.saturating_mul(tariff.per_distance.max(1).into());
            driving.saturating_add(i128::from(tariff.fixed) * nodes as i128) <= MAX_TOTAL.into()
        };
        let (cost_decimals, tariffs) = (self.fleet.tariffs(self.distances.decimals()))
            .filter(|(decimals, tariffs)| *decimals <= 18 && tariffs.iter().all(fits))
            .ok_or(ModelError::TooLarge { what: "costs" })?;
        let timetable = Timetable::new(&self, nodes)?;
        let plain = self.route_limit.as_ref().zip(timetable.as_ref()).filter(|_| self.has_plain_times());
        let clock = plain.map(|(limit, timetable)| timetable.clock(limit));
        let nearest = depots::nearest_legs(&self.distances, nodes, &self.fleet)?;
        Ok(Instance { data: self, nearest, compartments, cost_decimals, tariffs, clock, timetable })
    }

    /// Whether the route limit says all there is to say about times.
    pub(crate) fn has_plain_times(&self) -> bool {
        let is_plain =
            |vehicle: &crate::VehicleType| vehicle.max_duration().is_none() && vehicle.shift() == TimeWindow::ALWAYS;
        self.timing.is_plain() && self.fleet.types().iter().all(is_plain)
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
