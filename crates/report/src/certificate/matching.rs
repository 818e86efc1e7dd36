//! Tells which route of a new plan takes the place of which route of an old one.

use std::collections::{BTreeMap, HashMap};

use routebound_model::Solution;

/// For each route of `new`, the index of the route of `old` that it takes the place of; `None` for an additional route.
///
/// The two routes that share the most customers are matched first. Those that share none are then matched in order.
pub fn match_routes(old: &Solution, new: &Solution) -> Vec<Option<usize>> {
    let mut old_route_of = HashMap::new();
    for (index, route) in old.routes().iter().enumerate() {
        old_route_of.extend(route.customers().iter().map(|&customer| (customer, index)));
    }
    let mut shared = BTreeMap::<(usize, usize), usize>::new();
    for (new_index, route) in new.routes().iter().enumerate() {
        for &old_index in route.customers().iter().filter_map(|customer| old_route_of.get(customer)) {
            *shared.entry((new_index, old_index)).or_default() += 1;
        }
    }
    let mut candidates = Vec::from_iter(shared);
    candidates.sort_by_key(|&(_, customers)| std::cmp::Reverse(customers));

    let mut matches = vec![None; new.routes().len()];
    let mut is_taken = vec![false; old.routes().len()];
    for ((new_index, old_index), _) in candidates {
        if matches[new_index].is_none() && !is_taken[old_index] {
            matches[new_index] = Some(old_index);
            is_taken[old_index] = true;
        }
    }
    let mut free = (0..is_taken.len()).filter(|&index| !is_taken[index]);
    matches.into_iter().map(|matched| matched.or_else(|| free.next())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_follows_most_of_its_stops() {
        let old = Solution::from_customers([vec![1, 2, 3], vec![4, 5], vec![6]]);
        let merged = Solution::from_customers([vec![5, 4, 6, 1], vec![3, 2]]);
        assert_eq!(match_routes(&old, &merged), [Some(1), Some(0)]);
        assert_eq!(match_routes(&merged, &old), [Some(1), Some(0), None]);
    }
}
