//! Adds violated cuts to the master.

use std::sync::Arc;

use super::{column::Row, restricted_master::RestrictedMaster};
use crate::{
    Halt,
    cuts::{
        rank_one::{self, MemoryKind},
        rounded_capacity,
    },
    flow::Constraint,
    network::Network,
    run::Control,
    tuning::{CapacityCuts, rank_one::MOST_AT_A_NODE, work},
};

/// The violated rounded capacity cuts of the master's solution.
pub(super) fn rounded_capacity_cuts(
    network: &Network,
    control: &Control,
    master: &RestrictedMaster,
    CapacityCuts { violation, most }: CapacityCuts,
) -> Vec<Row> {
    let sets = control.timed("separation", || {
        let support = master.support();
        control.meter.charge(work::CAPACITY_SEPARATION * (network.nodes * support.arcs.len()) as f64);
        rounded_capacity::separate(network, &support, violation, most.of(network.nodes / 4))
    });
    sets.into_iter().map(|set| Row::Flow(Constraint::rounded_capacity_cut(network, set))).collect()
}

/// Up to `most` violated rank-1 cuts of the master's solution.
pub(super) fn rank_one_cuts(
    network: &Network,
    control: &Control,
    master: &RestrictedMaster,
    kind: MemoryKind,
    most: usize,
) -> Vec<Row> {
    let known = || master.rows().iter().filter_map(|row| if let Row::RankOne(cut) = row { Some(cut) } else { None });
    let mut routes: Vec<(&[u16], f64)> = master.used().map(|(column, value)| (&column.stops[..], value)).collect();
    routes.sort_by(|a, b| b.1.total_cmp(&a.1));
    control.timed("rank-1 separation", || {
        control
            .meter
            .charge(work::RANK_ONE_SEPARATION * routes.iter().map(|route| route.0.len().pow(2)).sum::<usize>() as f64);
        let mut crowding = vec![0; network.nodes];
        for memory in known().filter_map(|cut| cut.memory.as_ref()) {
            memory.reach().ones().for_each(|node| crowding[node] += 1);
        }
        let mut cuts = rank_one::separate(network.nodes, &routes, most);
        cuts.retain_mut(|cut| {
            // With the memory of the same cut from before, the new row makes the old one slack.
            let earlier = known().rfind(|earlier| earlier.is_like(cut));
            cut.limit_memory(network.nodes, &routes, kind, earlier.and_then(|earlier| earlier.memory.as_ref()));
            let reach = cut.memory.as_ref().map(|memory| memory.reach()).unwrap_or_default();
            let has_room = reach.ones().all(|node| crowding[node] < MOST_AT_A_NODE);
            reach.ones().for_each(|node| crowding[node] += usize::from(has_room));
            has_room
        });
        cuts.into_iter().map(|cut| Row::RankOne(Arc::new(cut))).collect()
    })
}

/// Swaps the slack cuts for these new ones. Tells whether there were any.
pub(crate) fn add_cuts(master: &mut RestrictedMaster, cuts: Vec<Row>) -> Result<bool, Halt> {
    if cuts.is_empty() {
        return Ok(false);
    }
    master.shed_cuts()?;
    master.add_rows(cuts)?;
    Ok(true)
}
