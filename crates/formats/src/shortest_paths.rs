//! Completes a road network: a missing arc between two stops costs the shortest path (thesis, section 2.3).

use std::{cmp::Reverse, collections::BinaryHeap};

use routebound_model::Distances;

use crate::matrix::Matrix;

/// The distances between `stops`, row by row. Listed arcs keep their cost; paths may pass through any node.
pub(crate) fn complete(network: &Matrix, stops: &[usize]) -> Vec<i64> {
    let arcs_from = |from| (0..network.nodes).filter_map(|to| Some((to, network.get(from, to)?))).collect();
    let arcs: Vec<Vec<(usize, i64)>> = (0..network.nodes).map(arcs_from).collect();
    let mut entries = Vec::with_capacity(stops.len() * stops.len());
    for &from in stops {
        let is_whole = stops.iter().all(|&to| to == from || network.get(from, to).is_some());
        let shortest = if is_whole { vec![0; network.nodes] } else { dijkstra(&arcs, from) };
        entries.extend(stops.iter().map(|&to| network.get(from, to).unwrap_or(shortest[to])));
    }
    entries
}

fn dijkstra(arcs: &[Vec<(usize, i64)>], start: usize) -> Vec<i64> {
    let mut shortest = vec![Distances::MISSING; arcs.len()];
    shortest[start] = 0;
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance > shortest[node] {
            continue;
        }
        for &(next, length) in &arcs[node] {
            // Capped so that an overlong path stays a distance, which the model then refuses.
            let via = distance.saturating_add(length).min(Distances::MISSING - 1);
            if via < shortest[next] {
                shortest[next] = via;
                queue.push(Reverse((via, next)));
            }
        }
    }
    shortest
}
