//! Each path of `exact` is forced in turn, and must reach the optimum on its own.

use std::time::Duration;

use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use routebound_generator::{Family, Parameters};
use routebound_model::{Cost, Decimal, Distances, Fleet, FleetSize, Instance, RouteLimit, VehicleType};

use super::ExactParams;
use crate::{
    cuts::{RankOneCuts, route_families},
    lp::{dense, highs},
    methods::{Kind, Method, exact},
    run::{Outcome, Run, Settings, Status},
    testing::{
        self, brute_force, config, instances, read, rich_instances,
        sabotage::{SABOTAGE, Sabotaged},
        set_partitioning_optimum, stored,
    },
};

/// A way through the search, the phases that show it was taken, and those that must not occur.
struct Path {
    params: ExactParams,
    takes: &'static [&'static str],
    avoids: &'static [&'static str],
}

impl Path {
    /// Branch-and-cut is slow on short routes, and more so where they are limited by more than one capacity.
    fn suits(&self, instance: &Instance) -> bool {
        let most = match instance.side_constraints().next() {
            None => 19,
            _ if instance.timetable().is_none() && instance.tariffs().len() == 1 => 10,
            _ => 7,
        };
        self.params.choice.long_route > 0.0 || instance.customers() <= most
    }
}

/// Branch-cut-and-price alone, with some changes. Without the heuristic, it has to find the routes as well as the bound.
fn only_pricing(change: impl FnOnce(&mut ExactParams)) -> ExactParams {
    let mut params = ExactParams::default();
    params.choice.long_route = f64::INFINITY;
    params.choice.trial = f64::INFINITY;
    params.full_routes.after_work = f64::INFINITY;
    params.primal.is_on = false;
    change(&mut params);
    params
}

/// The same without enumeration, except where nothing else can close a node.
fn without_pools(change: impl FnOnce(&mut ExactParams)) -> ExactParams {
    only_pricing(|params| {
        params.priced.enumerates = false;
        change(params);
    })
}

fn only_branch_and_cut(params: &mut ExactParams) {
    params.choice.long_route = 0.0;
    params.choice.very_long_route = 0.0;
}

fn full_routes_at_once(params: &mut ExactParams) {
    params.full_routes.after_work = 0.0;
    params.full_routes.after_share = 0.0;
}

fn paths() -> Vec<Path> {
    let starve_cover = |params: &mut ExactParams| {
        params.pooled.cover_share = 1e-9;
        params.pooled.cover_credit = 0.0;
        params.pooled.cover_credit_share = 0.0;
    };
    let branch_on_pools = |params: &mut ExactParams| {
        params.pooled.cover_routes = 0;
        params.pooled.families = route_families(RankOneCuts { most_cuts: 0, ..RankOneCuts::default() });
    };
    let roll_cuts_back = |params: &mut ExactParams| {
        params.priced.rollback_growth = 1;
        params.priced.rollback_labels = 0;
    };
    let only_branch = |params: &mut ExactParams| {
        params.priced.families = route_families(RankOneCuts { most_cuts: 0, ..RankOneCuts::default() });
        params.priced.fixing_labels = 0..=0;
    };
    let priced = |params, takes| Path { params, takes, avoids: &["arc LP"] };
    vec![
        priced(only_pricing(|_| {}), &["enumeration", "exact cover"]),
        priced(only_pricing(starve_cover), &["exact cover", "separation"]),
        priced(only_pricing(branch_on_pools), &["pool pricing", "strong branching"]),
        priced(without_pools(|_| {}), &["arc fixing", "exact pricing"]),
        priced(without_pools(|params| params.priced.arc_memory_labels = 0), &["rank-1 separation"]),
        priced(without_pools(roll_cuts_back), &["rank-1 separation"]),
        priced(only_pricing(full_routes_at_once), &[]),
        // Both searches take turns.
        Path {
            params: without_pools(|params| params.choice.trial = 0.0),
            takes: &["arc LP", "exact pricing"],
            avoids: &[],
        },
        priced(
            without_pools(|params| {
                params.priced.families = route_families(RankOneCuts { most_cuts: 0, ..RankOneCuts::default() })
            }),
            &["strong branching"],
        ),
        priced(without_pools(only_branch), &["strong branching"]),
        Path {
            params: only_pricing(only_branch_and_cut),
            takes: &["arc LP", "strong branching"],
            avoids: &["master LP"],
        },
    ]
}

fn forced(params: &ExactParams) -> Method {
    let params = params.clone();
    exact::with_body(move |run| exact::solve(run, &params))
}

/// The outcome of each path that suits the instance. Each one's proof must hold.
pub(crate) fn verified_on_each_path(instance: &Instance) -> Vec<Outcome> {
    paths().iter().filter(|path| path.suits(instance)).map(|path| force_verified(&path.params, instance, 1)).collect()
}

fn settings(threads: usize) -> Settings {
    Settings::default().threads(threads).time_limit(Duration::from_secs(120))
}

pub(super) fn force(params: &ExactParams, instance: &Instance, threads: usize) -> Outcome {
    forced(params).solve(instance, &settings(threads))
}

/// The same with a proof, which must hold.
pub(super) fn force_verified(params: &ExactParams, instance: &Instance, threads: usize) -> Outcome {
    testing::solve_verified(&forced(params), instance, settings(threads))
}

/// One from each of a few paths that differ in their steps, unless its bounds contradict each other.
pub(crate) fn proof_on_each_path(instance: &Instance) -> Vec<crate::Proof> {
    let paths =
        paths().into_iter().enumerate().filter(|(at, path)| [0, 2, 3, 8, 10].contains(at) && path.suits(instance));
    let prove = |(_, path): (usize, Path)| {
        let proof = crate::Proof::default();
        let outcome = forced(&path.params).solve(instance, &settings(1).proof(&proof));
        (outcome.status != Status::Error).then_some(proof)
    };
    paths.filter_map(prove).collect()
}

/// Where costs differ only in their twelfth digit, safe bounds prune nothing and the search tries every solution.
pub(crate) fn telling_instances(max_customers: usize) -> impl Strategy<Value = Instance> {
    prop_oneof![instances(max_customers), rich_instances(if max_customers > 10 { max_customers } else { 7 })]
        .prop_filter("too large to try every solution", |instance| {
            let arcs = (0..instance.nodes()).flat_map(|from| (0..instance.nodes()).map(move |to| (from, to)));
            instance.customers() <= 5
                || arcs
                    .filter_map(|(from, to)| instance.distances().get(from, to))
                    .all(|distance| distance < 1_000_000_000_000)
        })
}

pub(super) fn assert_proves(outcome: &Outcome, optimum: Option<f64>) {
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((outcome.status, outcome.lower_bound, outcome.upper_bound), (status, optimum, optimum), "{outcome:?}");
}

proptest! {
    #![proptest_config(config(700))]

    #[test]
    fn every_path_agrees_with_brute_force(instance in telling_instances(10), is_verified: bool) {
        let force = if is_verified { force_verified } else { force };
        let optimum = testing::optimum(&instance);
        for path in paths().iter().filter(|path| path.suits(&instance)) {
            assert_proves(&force(&path.params, &instance, 1), optimum);
        }
    }
}

proptest! {
    #![proptest_config(config(25))]

    /// Too large for brute force, and large enough to need cuts, cycles and branching.
    #[test]
    fn all_paths_agree_with_each_other(instance in telling_instances(18), threads in 1..=2_usize, is_verified: bool) {
        let force = if is_verified { force_verified } else { force };
        let mut outcomes = paths().into_iter().filter(|path| path.suits(&instance)).map(|path| force(&path.params, &instance, threads));
        let first = outcomes.next().unwrap();
        outcomes.for_each(|outcome| assert_proves(&outcome, first.upper_bound));
    }
}

#[test]
fn every_path_is_reached() {
    let instances: Vec<Instance> = (1..=6)
        .map(|seed| {
            Parameters::new(Family::Uniform).customers(22).step("0.001".parse().unwrap()).generate(seed).unwrap()
        })
        .collect();
    let optima: Vec<_> = instances.iter().map(|instance| testing::solve("exact", instance).upper_bound).collect();
    for Path { params, takes, avoids } in paths() {
        let outcomes: Vec<Outcome> = instances.iter().map(|instance| force(&params, instance, 1)).collect();
        outcomes.iter().zip(&optima).for_each(|(outcome, &optimum)| assert_proves(outcome, optimum));
        let occurs = |phase: &&str| outcomes.iter().any(|outcome| outcome.phases.contains_key(*phase));
        assert!(takes.iter().all(occurs) && !avoids.iter().any(occurs), "{params:?}");
    }
}

/// Routes of three or four customers, so that all can be listed, on costs without structure, so that the LP leaves a
/// gap.
fn short_routes(customers: usize, seed: u64) -> Instance {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let distances = Distances::from_fn(customers + 1, 0, |_, _| Some(random.random_range(1..1000))).unwrap();
    let sizes = if seed % 4 == 1 { [30..33, 0..30] } else { [22..45, 0..50] };
    let demands = (0..customers).map(|_| sizes.clone().map(|size| random.random_range(size)).to_vec()).collect();
    let van = VehicleType::new(vec![100, 100]);
    let routes = 2 * customers / 5 + 1;
    let small = VehicleType::new(vec![70, 80]).with_cost_per_distance(Decimal::new(8, 1)).with_count(2);
    let fleet = match seed % 4 {
        0 => Fleet::mixed(vec![van], FleetSize::Exactly(routes)),
        1 => Fleet::mixed(vec![van], FleetSize::AtMost(routes)),
        2 => Fleet::mixed(vec![van.with_fixed_cost(Decimal::new(50, 0)), small], FleetSize::Free),
        _ => Fleet::mixed(vec![van], FleetSize::Free),
    };
    let builder = Instance::builder(distances, fleet).demands(demands);
    if seed % 8 == 3 { builder.route_limit(RouteLimit::new(Decimal::new(1700, 0))) } else { builder }.build().unwrap()
}

/// Without the heuristic, since an optimal start would hide a node that is pruned wrongly.
#[test]
fn every_path_agrees_with_a_mip_over_all_routes_where_it_branches() {
    let paths = paths();
    let mut branched = vec![0; paths.len()];
    for (customers, seed) in (14..=30).zip(0..) {
        let instance = short_routes(customers, seed);
        let optimum =
            set_partitioning_optimum(&instance).map(|units| instance.decimal(Cost::from_units(units)).to_f64());
        for (path, branched) in paths.iter().zip(&mut branched).filter(|(path, _)| path.suits(&instance)) {
            let outcome = force(&path.params, &instance, 1 + seed as usize % 2);
            assert_proves(&outcome, optimum);
            *branched += usize::from(outcome.nodes.contains_key("branched"));
        }
    }
    let must_branch = paths.iter().zip(&branched).filter(|(path, _)| path.takes.contains(&"strong branching"));
    assert!(must_branch.map(|(_, count)| count).all(|&count| count >= 4), "{branched:?}");
}

/// Three routes that a hidden packing fills to the brim in three compartments.
fn brimful(seed: u64) -> Instance {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let distances = Distances::from_fn(13, 0, |_, _| Some(random.random_range(1..1000)).filter(|&cost| cost < 900));
    let demands: Vec<Vec<i64>> = (0..12).map(|_| (0..3).map(|_| random.random_range(0..9)).collect()).collect();
    let load = |at: usize| demands.chunks(4).map(|route| route.iter().map(|demand| demand[at]).sum()).max();
    let fleet = Fleet::new((0..3).filter_map(load).collect(), FleetSize::AtMost(3));
    Instance::builder(distances.unwrap(), fleet).demands(demands).build().unwrap()
}

#[test]
fn full_routes_settle_a_tight_fleet_without_pricing() {
    let params = only_pricing(full_routes_at_once);
    for instance in (0..10).map(brimful) {
        let outcome = force(&params, &instance, 1);
        assert_proves(&outcome, brute_force(&instance).map(|units| units as f64));
        assert!(outcome.phases.contains_key("full routes") && !outcome.phases.contains_key("exact pricing"));
    }
}

#[test]
fn every_node_of_a_finished_tree_has_ended() {
    let params = only_pricing(only_branch_and_cut);
    let nodes = force(&params, &short_routes(18, 4), 1).nodes;
    assert_eq!(nodes.values().sum::<u64>(), 2 * nodes["branched"] + 1, "{nodes:?}");
}

#[test]
fn agrees_with_mip() {
    for (&family, seed) in Family::ALL.iter().zip(1..) {
        let instance = Parameters::new(family).customers(12).generate(seed).unwrap();
        assert_proves(&testing::solve("exact", &instance), testing::solve("mip", &instance).upper_bound);
    }
}

#[test]
fn handles_many_customers_wide_loads_and_many_compartments() {
    // Loads a million times as large are the same problem, but no longer fit one word.
    let small = Parameters::new(Family::Clustered).customers(30).compartments(5).generate(1).unwrap();
    let wide = |load: &[i64]| load.iter().map(|amount| amount * 1_000_003).collect::<Vec<_>>();
    let fleet = routebound_model::Fleet::new(wide(small.fleet().types()[0].capacity()), small.fleet().size());
    let large = small
        .to_builder()
        .fleet(fleet)
        .demands((1..=30).map(|customer| wide(small.demand(customer))).collect())
        .build()
        .unwrap();
    assert_proves(&testing::solve("exact", &large), testing::solve("exact", &small).upper_bound);

    let many = Parameters::new(Family::Clustered)
        .customers(140)
        .capacity(vec![6])
        .step("0.001".parse().unwrap())
        .generate(1)
        .unwrap();
    let outcome = testing::solve("exact", &many);
    assert_eq!(outcome.status, Status::Optimal);
    assert!(testing::bound("set-partitioning-cuts", &many) <= outcome.upper_bound.unwrap());
}

#[test]
fn every_path_survives_lps_that_fail() {
    let instance = short_routes(16, 0);
    let optimum = set_partitioning_optimum(&instance).map(|units| units as f64);
    let sabotaged = |params: ExactParams, solves: [usize; 2]| {
        let params = ExactParams {
            master_engine: Some(|control| Ok(Box::new(Sabotaged(dense::engine(control)?)))),
            arc_engine: |control| Ok(Box::new(Sabotaged(highs::warm(control)?))),
            ..params
        };
        let body = move |run: &Run| {
            SABOTAGE.set(solves);
            let ending = exact::solve(run, &params);
            assert!(ending.is_err() || SABOTAGE.get() == [0, 0], "the failures never came");
            ending
        };
        Method::new("exact", Kind::Exact, body).solve(&instance, &Settings::default())
    };
    // Up to four failures in a row reach each fallback of one LP, and each five cost a start.
    for path in paths() {
        for solves in [[0, 1], [3, 2], [2, 3], [1, 4], [4, 5], [2, 17]] {
            assert_proves(&sabotaged(path.params.clone(), solves), optimum);
        }
    }
    let hopeless = sabotaged(ExactParams::default(), [0, usize::MAX]);
    assert!(hopeless.status == Status::Error && hopeless.lower_bound <= optimum && optimum <= hopeless.upper_bound);
}

#[test]
fn proves_the_cases_that_once_stalled() {
    for name in ["big-m-mixed-28", "kmin-mixed-24", "margin-cover-27", "one-route-mixed-22"] {
        let path = stored(&format!("cases/stall-{name}/a.vrp"));
        let outcome = force(&ExactParams::default(), &read(&path), 1);
        assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible), "{name}: {outcome:?}");
    }
}

/// A MIP over all loads and routes, solved without this project, needs 13 vehicles, and finds no routes on these arcs.
#[test]
fn settles_a_hard_packing_of_several_vehicle_types() {
    let instance = read(&stored("cases/stall-kmin-mixed-28/a.vrp"));
    let mut rounds = 0..5000;
    let fixed = crate::fix_fleet(&instance, &mut || rounds.next().is_some()).unwrap().unwrap();
    assert_eq!(fixed.fleet().size(), FleetSize::Exactly(13));
    assert_proves(&force(&ExactParams::default(), &instance, 1), None);
}

#[test]
fn one_vehicle_has_its_route_put_in_order() {
    let params = only_pricing(full_routes_at_once);
    for seed in 0..10 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let distances = Distances::from_fn(9, 0, |_, _| Some(random.random_range(0..20)).filter(|&cost| cost < 12));
        let instance = Instance::builder(distances.unwrap(), Fleet::new(vec![1], FleetSize::AtMost(1)));
        let instance = instance.demands(vec![vec![0]; 8]).build().unwrap();
        let outcome = force(&params, &instance, 1);
        assert_proves(&outcome, brute_force(&instance).map(|units| units as f64));
        assert!(!outcome.phases.contains_key("exact pricing") && !outcome.phases.contains_key("arc LP"));
    }
}

#[test]
fn one_thread_repeats_itself() {
    let instance = Parameters::new(Family::Mixed).generate(3).unwrap();
    let [first, second] = [(); 2].map(|()| testing::solve("exact", &instance));
    let bounds = |outcome: &Outcome| {
        outcome.trace.iter().map(|point| (point.lower_bound, point.upper_bound)).collect::<Vec<_>>()
    };
    assert_eq!((&first.routes, bounds(&first)), (&second.routes, bounds(&second)));
}

#[test]
fn returns_its_best_when_stopped() {
    let instance = Parameters::new(Family::Clustered).customers(300).generate(1).unwrap();
    let settings = testing::interrupt_when(|point| point.upper_bound.is_some());
    let outcome = exact::method().solve(&instance, &settings);
    assert_eq!(outcome.status, Status::Interrupted);
    assert!(
        instance.check(&outcome.solution().unwrap()).is_feasible()
            && outcome.lower_bound.unwrap() < outcome.upper_bound.unwrap()
    );
}
