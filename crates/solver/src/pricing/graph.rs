//! The pricing problem of one vehicle type: the allowed arcs with their reduced costs, and the rules for labels.

use routebound_model::{DEPOT, Instance};

use super::{
    arcs::{ArcSet, BucketArc},
    duals::Duals,
    label::Label,
    neighbourhoods::Neighbourhoods,
    resources::{Buckets, Direction, Leg, Resources, Usage},
    states::{CutTable, Slots},
    store::Filter,
};
use crate::{cuts::NodeSet, network::length, tuning::Narrowing};

/// An arc as one of its ends sees it.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) other: u16,
    pub(super) cost: f64,
    pub(super) leg: Leg,
    /// The part of an ng-memory that survives it, and of the cuts' states.
    pub(super) shared: u64,
    pub(super) remembered: Slots,
}

/// What the graphs of all vehicle types share.
#[derive(Clone, Copy)]
pub(super) struct Prices<'a> {
    pub(super) instance: &'a Instance,
    pub(super) duals: &'a Duals,
    pub(super) cuts: &'a CutTable,
    pub(super) neighbourhoods: &'a Neighbourhoods,
    /// `None` in exact pricing.
    pub(super) narrowing: Option<Narrowing>,
    /// The pairs of nodes whose arcs heuristic pricing keeps, however dear they are.
    pub(super) favoured: &'a NodeSet,
}

pub(super) struct Graph<'a> {
    pub(super) vehicle: u16,
    pub(super) resources: &'a Resources,
    pub(super) buckets: Buckets,
    pub(super) neighbourhoods: &'a Neighbourhoods,
    pub(super) cuts: &'a CutTable,
    /// `None` in exact pricing.
    pub(super) narrowing: Option<Narrowing>,
    /// By direction, the links of one node after another, and where each node's start.
    links: [(Vec<Link>, Vec<usize>); 2],
    /// The reduced cost of a route before its first arc. Labels leave it out, so that both directions are alike.
    pub(super) start: f64,
    /// Whether backward labels equal forward ones.
    pub(super) is_mirrored: bool,
    #[cfg(test)]
    pub(super) has_wrong_dominance: bool,
}

impl<'a> Graph<'a> {
    pub(super) fn new(
        prices: Prices<'a>,
        vehicle: u16,
        set: &ArcSet,
        resources: &'a Resources,
        is_mirrored: bool,
    ) -> Self {
        let Prices { instance, duals, cuts, neighbourhoods, narrowing, favoured } = prices;
        let tariff = instance.tariffs()[usize::from(vehicle)];
        let cost = |&BucketArc { arc: (from, to), .. }: &BucketArc| {
            (tariff.per_distance * length(instance, (from, to), vehicle)) as f64 - duals.of_arc(from, to, vehicle)
        };
        let costs: Vec<f64> = set.arcs.iter().map(cost).collect();
        let degree = narrowing.map_or(usize::MAX, |narrowing| narrowing.arcs);
        let out = dearest_kept(&set.at_nodes[0], &costs, degree);
        let into = if is_mirrored { out.clone() } else { dearest_kept(&set.at_nodes[1], &costs, degree) };
        let is_favoured = |(from, to): (usize, usize)| favoured.contains(from * out.len() + to);
        let links = |side: usize| {
            let (mut links, mut starts) =
                (Vec::with_capacity(costs.len().min(degree.saturating_mul(2 * out.len()))), vec![0]);
            for indices in &set.at_nodes[side] {
                for &index in indices {
                    let (BucketArc { arc, earliest }, cost) = (set.arcs[index as usize], costs[index as usize]);
                    let ends = (usize::from(arc.0), usize::from(arc.1));
                    if (cost <= out[ends.0].max(into[ends.1])
                        || is_favoured(ends)
                        || (is_mirrored && is_favoured((ends.1, ends.0))))
                        && let Some(legs) = resources.legs(ends, earliest)
                    {
                        let (shared, remembered) = (neighbourhoods.shared(arc.0, arc.1), cuts.remembered(arc));
                        links.push(Link { other: [arc.1, arc.0][side], cost, leg: legs[side], shared, remembered });
                    }
                }
                if resources.is_time() {
                    let own: &mut [Link] = &mut links[starts[starts.len() - 1]..];
                    own.sort_by_key(|link| (usize::from(link.other) != DEPOT, std::cmp::Reverse(link.leg.deadline())));
                }
                starts.push(links.len());
            }
            (links, starts)
        };
        Self {
            vehicle,
            resources,
            buckets: resources.buckets(narrowing.is_none()),
            neighbourhoods,
            cuts,
            narrowing,
            links: [links(0), if is_mirrored { Default::default() } else { links(1) }],
            start: tariff.fixed as f64 - duals.of_route(vehicle),
            is_mirrored,
            #[cfg(test)]
            has_wrong_dominance: crate::testing::Planted::WrongDominance.is_in(instance),
        }
    }

    pub(super) fn nodes(&self) -> usize {
        self.cuts.at.len()
    }

    /// The label of the depot alone.
    pub(super) fn origin(&self, direction: Direction) -> Label {
        Label { usage: self.resources.origin(direction), ..Label::default() }
    }

    /// The arcs by which a path in this direction leaves a node. The one to the depot, if any, is the first.
    #[inline]
    pub(super) fn onward(&self, direction: Direction, node: usize) -> &[Link] {
        let (links, starts) = &self.links[direction as usize];
        &links[starts[node]..starts[node + 1]]
    }

    /// The first of a label's onward arcs, without some that it is too late for.
    #[inline]
    pub(super) fn onward_in_time(&self, direction: Direction, label: &Label) -> &[Link] {
        let links = self.onward(direction, label.node.into());
        let is_open = |link: &Link| usize::from(link.other) == DEPOT || label.usage.main <= link.leg.deadline();
        if self.resources.is_time() { &links[..links.partition_point(is_open)] } else { links }
    }

    /// The resources of a label after it has crossed the link to a customer, if the ng-rule and they allow that.
    #[inline]
    pub(super) fn usage_after(&self, label: &Label, link: &Link, direction: Direction) -> Option<Usage> {
        let node = usize::from(link.other);
        let is_forbidden = label.memory & link.shared & self.neighbourhoods.bit[node] != 0;
        self.resources.extend(&label.usage, &link.leg, (label.node.into(), node), direction).filter(|_| !is_forbidden)
    }

    /// Its cost after that, with what the rank-1 cuts charge there.
    #[inline]
    pub(super) fn cost_after(&self, label: &Label, link: &Link) -> f64 {
        label.cost + link.cost + self.cuts.at[usize::from(link.other)].visit_penalty(&label.states, link.remembered)
    }

    /// Whether the label then is all in its cost and usage.
    #[inline]
    pub(super) fn forgets_all(&self, label: &Label, link: &Link) -> bool {
        (label.memory & link.shared == 0)
            & (label.states.any() & link.remembered == 0)
            & !self.resources.has_wide_loads()
    }

    /// The whole label after that, given its cost.
    #[inline]
    pub(super) fn extend(
        &self,
        labels: &[Label],
        parent: u32,
        (link, direction): (&Link, Direction),
        cost: f64,
    ) -> Option<Label> {
        let (before, node) = (&labels[parent as usize], usize::from(link.other));
        let label = Label {
            cost,
            usage: self.resources.extend(&before.usage, &link.leg, (before.node.into(), node), direction)?,
            memory: (before.memory & link.shared) | self.neighbourhoods.bit[node],
            states: self.cuts.at[node].visit(&before.states, link.remembered),
            node: link.other,
            parent,
        };
        self.resources.holds(label.path(labels)).then_some(label)
    }

    /// What the labels that dominate this one pass.
    #[inline]
    pub(super) fn rivals_of(&self, label: &Label) -> Filter<'_> {
        Filter {
            max_cost: label.cost,
            max_key: self.resources.key(&label.usage),
            key_guard: self.resources.key_guard(),
            forbidden: !label.memory as u32,
            charged: !label.states.any() as u32,
            penalties: &self.cuts.at[usize::from(label.node)].rough_penalties,
        }
    }

    /// The [dominance rule](super#dominance), for two labels at one node.
    #[inline]
    pub(super) fn dominates(&self, rival: &Label, label: &Label, labels: &[Label]) -> bool {
        let slack = label.cost - rival.cost;
        self.resources.dominates(&rival.usage, &label.usage)
            && rival.memory & !label.memory == 0
            && self.cuts.at[usize::from(label.node)].penalty(rival.states.above(&label.states), slack) <= slack
            && self.resources.are_lighter(rival.path(labels), label.path(labels))
    }
}

/// For each node, the cost of the dearest among its `degree` cheapest arcs. The depot keeps all.
fn dearest_kept(at_nodes: &[Vec<u32>], costs: &[f64], degree: usize) -> Vec<f64> {
    let mut own = Vec::new();
    let dearest = |(node, indices): (usize, &Vec<u32>)| {
        if node == DEPOT || indices.len() <= degree {
            return f64::INFINITY;
        }
        own.clear();
        own.extend(indices.iter().map(|&index| costs[index as usize]));
        *own.select_nth_unstable_by(degree - 1, f64::total_cmp).1
    };
    at_nodes.iter().enumerate().map(dearest).collect()
}
