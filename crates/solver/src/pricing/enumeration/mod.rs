//! Route enumeration: lists every elementary route within a gap, the shortest for each set of customers.
//!
//! [`halves`] grow from both ends up to the middle of the main resource, and only where a label of the other direction
//! completes them within the gap. Then each forward half takes one more customer, and is joined with every backward
//! half that fits. A sample of the joins shows early whether the routes will be too many.
//!
//! Of two paths over the same customers, the longer is dropped by its true [`Length`]. That order is the same in every
//! node of the search, so the first of all optimal solutions in it is never dropped anywhere. For a proof the
//! longer is dropped only if its reduced cost is no lower either, so that the pool holds the checker's for any smaller gap.

mod halves;
mod routes;

use self::{halves::Halves, routes::join};
use super::{
    arcs::ArcSet,
    graph::Link,
    opposite::Opposite,
    pool::{Listing, Pool},
    resources::Direction,
};
use crate::{
    Halt,
    network::{Arc, Network, length},
    run::Control,
    scatter::scatter,
    tuning::enumeration as tuning,
};

#[derive(Clone, Copy, Default)]
struct Length {
    /// A path's distance, and a sum of arbitrary numbers on its edges that decides between equal distances.
    rank: (i64, u64),
    /// Its reduced cost without the rank-1 cuts if a proof is wanted, and else 0.
    on_arcs: f64,
}

impl std::ops::Add for Length {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { rank: (self.rank.0 + other.rank.0, self.rank.1 + other.rank.1), on_arcs: self.on_arcs + other.on_arcs }
    }
}

impl Length {
    fn of_arc(network: &Network, (from, to): Arc, vehicle: u16, cost: f64) -> Self {
        let edge = u64::from(from.min(to)) << 16 | u64::from(from.max(to));
        let rank = (length(network.instance, (from, to), vehicle), scatter(edge) >> 20);
        Self { rank, on_arcs: if network.is_proving() { cost } else { 0.0 } }
    }

    #[inline]
    fn beats(self, other: Self) -> bool {
        self.rank < other.rank && self.on_arcs <= other.on_arcs
    }
}

/// For each node, the links that are left, with their lengths.
type Links = Vec<Vec<(Link, Length)>>;

/// The labels of an [arc fixing](super::arc_fixing), ready to list the routes within any part of its gap.
pub(crate) struct Enumerator<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) control: &'a Control,
    /// For each vehicle type: its arcs, its backward labels, and its forward ones unless they are the same.
    pub(super) sets: &'a [ArcSet],
    pub(super) opposites: &'a [(Opposite<'a>, Option<Opposite<'a>>)],
    pub(crate) gap: f64,
}

impl Enumerator<'_> {
    /// The routes within the gap; `None` if they are more than `most`, or look it.
    pub(crate) fn routes(&self, gap: f64, most: usize) -> Result<Option<Pool>, Halt> {
        assert!(gap <= self.gap, "the labels do not reach that far");
        self.control.timed("enumeration", || {
            if self.forecast(gap, most)? > most as f64 {
                return Ok(None);
            }
            Ok(self.list_all(gap, most)?.map(|listing| Pool::new(self.network.instance.nodes(), listing)))
        })
    }

    /// About how many routes lie within the gap, from trials on smaller ones. The logarithm of their number grows with
    /// the square root of the gap.
    fn forecast(&self, gap: f64, most: usize) -> Result<f64, Halt> {
        let labels: usize = self.opposites.iter().map(|(backward, _)| backward.labels.len()).sum();
        if labels < most / tuning::ROUTES_PER_LABEL {
            return Ok(0.0);
        }
        let mut counts = [0.0; 2];
        for (count, (root, part)) in counts.iter_mut().zip(tuning::TRIALS) {
            let Some(listing) = self.list_all(gap * root * root, most / part + tuning::TRIAL_ROUTES)? else {
                return Ok(f64::INFINITY);
            };
            *count = listing.len().max(1) as f64;
        }
        let [(first, _), (second, _)] = tuning::TRIALS;
        Ok(counts[1] * (counts[1] / counts[0]).powf((1.0 - second) / (second - first)))
    }

    fn list_all(&self, gap: f64, most: usize) -> Result<Option<Listing>, Halt> {
        let mut listing = Listing::default();
        for (set, (backward, forward)) in self.sets.iter().zip(self.opposites) {
            if !self.list(set, (backward, forward.as_ref()), gap, most, &mut listing)? {
                return Ok(None);
            }
        }
        Ok(Some(listing))
    }

    /// Adds the routes of one vehicle type. Tells whether they were few enough.
    fn list(
        &self,
        set: &ArcSet,
        (backward, forward): (&Opposite, Option<&Opposite>),
        gap: f64,
        most: usize,
        listing: &mut Listing,
    ) -> Result<bool, Halt> {
        let (graph, workers) = (backward.graph, self.control.workers());
        let (max_cost, middle) = (gap - graph.start, graph.buckets.count().div_ceil(2));
        let grow = |direction, opposite, end| {
            let links = self.links(set, opposite, direction);
            Halves::grow(workers, opposite, (direction, links), (end, max_cost), most)
        };
        let Some(first) = grow(Direction::Forward, backward, middle)? else { return Ok(false) };
        let second = forward
            .map(|forward| grow(Direction::Backward, forward, graph.buckets.count() - middle + 1))
            .transpose()?;
        if let Some(None) = second {
            return Ok(false);
        }
        let second = second.flatten();
        join(self.network.instance, workers, (&first, second.as_ref().unwrap_or(&first)), most, listing)
    }

    fn links(&self, set: &ArcSet, opposite: &Opposite, direction: Direction) -> Links {
        let at_node = |node: u16| {
            let measured = |link: &Link| {
                let arc = if direction == Direction::Forward { (node, link.other) } else { (link.other, node) };
                set.find(arc).map(|_| (*link, Length::of_arc(self.network, arc, opposite.graph.vehicle, link.cost)))
            };
            opposite.graph.onward(direction, node.into()).iter().filter_map(measured).collect()
        };
        (0..self.network.instance.nodes() as u16).map(at_node).collect()
    }
}
