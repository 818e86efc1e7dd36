//! Rounds of annealing on several threads, whose routes go to the board.

use std::sync::OnceLock;

use routebound_model::Solution;

use super::{
    anneal::{Round, anneal},
    neighbours::Neighbours,
    packed,
    seen::SeenRoutes,
};
use crate::{network::Network, site::Site};

pub(super) struct Rounds {
    seed: u64,
    neighbours: OnceLock<Neighbours>,
}

impl Rounds {
    pub(super) fn new(seed: u64) -> Self {
        Self { seed, neighbours: OnceLock::new() }
    }

    pub(super) fn neighbours(&self, network: &Network) -> &Neighbours {
        self.neighbours.get_or_init(|| Neighbours::new(network))
    }

    /// Runs the round once on each of its threads, with seeds of their own. Returns the best routes of each that found
    /// any, and adds the routes that they met to `seen`.
    pub(super) fn run(
        &self,
        Site { network, board, control }: Site,
        round: Round,
        seen: Option<&mut SeenRoutes>,
    ) -> Vec<Solution> {
        let (threads, neighbours) = (round.threads as u64, self.neighbours(network));
        let seeded =
            |thread| Round { seed: (self.seed << 20) ^ (round.seed * threads + thread) ^ (self.seed >> 44), ..round };
        let offer = |solution: &Solution| _ = board.offer_routes(solution);
        let search = |thread| {
            let mut own = seen.as_ref().map(|_| SeenRoutes::default());
            (anneal(network, neighbours, control.workers(), seeded(thread), offer, own.as_mut()), own)
        };
        let (solutions, routes): (Vec<_>, Vec<_>) =
            control.workers().map(0..round.threads as u64, search).into_iter().unzip();
        seen.into_iter().for_each(|seen| routes.iter().flatten().for_each(|own| seen.absorb(own)));
        solutions.into_iter().flatten().collect()
    }

    /// Offers routes from a packing, which may also prove that there are none. Failing that, runs the `repair` round.
    pub(super) fn find_any_routes(&self, site: Site, repair: Option<Round>) {
        packed::offer(site.network, site.board, &site.control.stop);
        if let Some(round) = repair.filter(|_| site.board.incumbent().is_none() && !site.board.is_settled()) {
            self.run(site, round, None);
        }
    }
}
