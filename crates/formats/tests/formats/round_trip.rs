//! What is written reads back as the same problem.

use proptest::{collection::vec, option, prelude::*};
use routebound_formats::{parse_solution, write_csv, write_solution, write_vrplib};
use routebound_model::{Decimal, Distances, Fleet, FleetSize, Instance, Route, RouteLimit, Solution, VehicleType};

use crate::{read, source};

/// Names with everything that means something to some reader.
const NAME: &str = "([a-zA-Z0-9 ,;:#\"\\\\\n\té€\u{a0}\u{feff}\u{2028}]|EOF|_SECTION){0,6}";

fn decimal(units: std::ops::Range<i64>) -> impl Strategy<Value = Decimal> {
    (units, 0..3_u32).prop_map(|(units, decimals)| Decimal::new(units, decimals))
}

fn distances(nodes: usize) -> impl Strategy<Value = Distances> {
    let entry =
        prop_oneof![12 => 0..5000_i64, 1 => Just(99_999), 1 => Just(1_000_000_000), 1 => Just(Distances::MISSING)];
    (vec(entry, nodes * nodes), 0..7_u32)
        .prop_map(move |(entries, decimals)| Distances::new(nodes, decimals, entries).unwrap())
}

/// VRPLIB lists each vehicle of a mixed fleet, so its types are distinct and have counts up to the customers'.
fn fleet(customers: usize, compartments: usize) -> impl Strategy<Value = Fleet> {
    let size = prop_oneof![
        (1..9_usize).prop_map(FleetSize::Exactly),
        (1..9_usize).prop_map(FleetSize::AtMost),
        Just(FleetSize::Minimum),
        Just(FleetSize::Free),
    ];
    let vehicle = (vec(20..30_i64, compartments), option::of(1..=customers), decimal(0..3), decimal(1..3));
    (vec(vehicle, 1..4), size).prop_map(move |(parts, size)| {
        let least_count = (parts.len() > 1).then_some(1);
        let types = parts.into_iter().zip(0..).map(|((mut capacity, count, fixed_cost, rate), index)| {
            capacity[0] = 21 + 10 * index;
            let unlimited = VehicleType::new(capacity).with_fixed_cost(fixed_cost).with_cost_per_distance(rate);
            count.or(least_count).into_iter().fold(unlimited, VehicleType::with_count)
        });
        Fleet::mixed(types.collect(), size)
    })
}

fn route_limit() -> impl Strategy<Value = RouteLimit> {
    (decimal(1..500), decimal(0..9), option::of(decimal(1..90)), any::<bool>()).prop_map(|(most, stop, speed, legs)| {
        speed.into_iter().fold(RouteLimit::new(most).with_stop_time(stop).with_depot_legs(legs), RouteLimit::with_speed)
    })
}

fn instance() -> impl Strategy<Value = Instance> {
    let parts = |(nodes, compartments): (usize, usize)| {
        let loads = (vec(vec(0..20_i64, compartments), nodes - 1), 0..3_u32);
        let labels = (option::of(vec(NAME, nodes)), option::of(vec(NAME, compartments)));
        let points = option::of(vec([-1e3..1e3, -1e3..1e3], nodes));
        (distances(nodes), fleet(nodes - 1, compartments), loads, labels, points, option::of(route_limit()))
    };
    (2..7_usize, 1..4_usize).prop_flat_map(parts).prop_map(|(distances, fleet, loads, labels, points, limit)| {
        use routebound_model::InstanceBuilder as Builder;
        let mut builder = Instance::builder(distances, fleet).name("a b").demands(loads.0).load_decimals(loads.1);
        builder = labels.0.into_iter().fold(builder, Builder::node_names);
        builder = labels.1.into_iter().fold(builder, Builder::compartment_names);
        builder = points.into_iter().fold(builder, Builder::coordinates);
        limit.into_iter().fold(builder, Builder::route_limit).build().unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn instances_and_routes_survive(instance in instance()) {
        let document = read(write_vrplib(&instance)).unwrap();
        prop_assert_eq!(document.instance(), &instance);

        let last_type = instance.fleet().types().len() - 1;
        let solution = Solution::new(vec![Route::new((1..instance.nodes()).rev().collect()).with_vehicle_type(last_type)]);
        let file = parse_solution(&source(write_solution(&document, &solution)), &document).unwrap();
        prop_assert_eq!(file.solution(), &solution);
        prop_assert_eq!(file.stated_cost(), instance.check(&solution).cost().map(|cost| instance.decimal(cost)));
        let table = parse_solution(&source(write_csv(&document, &solution)), &document).unwrap();
        prop_assert_eq!(table.solution(), &solution);
    }
}

#[test]
fn types_that_are_alike_keep_their_total_count() {
    let van = |count| VehicleType::new(vec![5]).with_count(count);
    let distances = Distances::from_fn(6, 0, |_, _| Some(1)).unwrap();
    let instance = Instance::builder(distances, Fleet::mixed(vec![van(1), van(2)], FleetSize::AtMost(3))).build();
    let document = read(write_vrplib(&instance.unwrap())).unwrap();
    assert_eq!(document.instance().fleet(), &Fleet::mixed(vec![van(3)], FleetSize::AtMost(3)));
}
