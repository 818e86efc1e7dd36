//! Routes from a bin packing, for fleets so tight that insertions find none.

use routebound_model::{Packing, Solution, pack};

use crate::{Run, network::Network};

/// In thousands of steps: under a second.
const EFFORT: u32 = 10_000;

/// Offers one route for each vehicle of a packing, or the proof that the fleet is too small.
pub(super) fn offer(run: &Run, network: &Network) {
    let demands: Vec<Vec<i64>> = network.customers().map(|customer| network.demand(customer).to_vec()).collect();
    let mut effort = 0..EFFORT;
    let needed = match pack(&demands, network.instance.fleet().types(), 0, &mut || {
        effort.next().is_some() && run.check().is_ok()
    }) {
        Packing::Fewest(bins) => {
            let needed = bins.len();
            let mut routes: Vec<Vec<usize>> =
                bins.into_iter().map(|bin| bin.into_iter().map(|item| item + 1).collect()).collect();
            while routes.len() < network.min_routes {
                let spare = routes.iter_mut().max_by_key(|route| route.len()).and_then(Vec::pop);
                routes.push(spare.into_iter().collect());
            }
            run.offer_routes(&Solution::from_customers(routes));
            needed
        }
        Packing::AtLeast(needed) => needed,
        Packing::Impossible => usize::MAX,
        _ => 0,
    };
    if needed > network.max_routes {
        run.raise_bound(f64::INFINITY);
    }
}
