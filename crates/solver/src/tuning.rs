//! Every number that was chosen by measuring, with its reason.
//!
//! None of them decides whether a bound is valid or a proof complete: they trade time against strength. The margins
//! that soundness rests on stand beside their arguments, as in [`safe_sum`](crate::safe_sum). A change here can change
//! a method's results, so raise its version.

/// When rounds of cuts have tailed off: after so many that each closed less than this share of the gap.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub(crate) rounds: usize,
    pub(crate) least_share: f64,
}

const fn patience(rounds: usize, least_share: f64) -> Patience {
    Patience { rounds, least_share }
}

/// The factor on the steps of the [volume algorithm](crate::volume), and how it adapts.
#[derive(Clone, Copy)]
pub(crate) struct Boldness {
    pub(crate) value: f64,
    pub(crate) growth: f64,
    pub(crate) decay: f64,
    pub(crate) most: f64,
}

/// A count for each node of the instance, kept between a least and a most.
#[derive(Clone, Copy)]
pub(crate) struct PerNode(usize, usize);

impl PerNode {
    pub(crate) fn of(self, nodes: usize) -> usize {
        nodes.clamp(self.0, self.1)
    }
}

/// How heuristic pricing narrows the labelling.
#[derive(Clone, Copy)]
pub(crate) struct Narrowing {
    /// The cheapest arcs kept at each node.
    pub(crate) arcs: usize,
    /// The cheapest labels kept of each bucket.
    pub(crate) labels: usize,
}

/// How column generation moves between its efforts, and when it ends. A shortfall is the least reduced cost times the
/// fewest routes.
pub(crate) struct Temper {
    /// Thorough pricing, which mostly leaves exact pricing little more than the proof.
    pub(crate) thorough: Narrowing,
    /// It widens up to so many times its labels, with so many more arcs for each time.
    pub(crate) widening: (usize, usize),
    /// Exact pricing is put off from so many times the work of a thorough one and an LP.
    pub(crate) dear_exact: f64,
    /// Heuristic pricing counts the gap as at least this share of the LP.
    pub(crate) least_gap: f64,
    /// The shortfall, in gaps, at which an estimate ends.
    pub(crate) estimate_shortfall: f64,
    /// A bound this share of the gap below the LP is not worth another pricing.
    pub(crate) proof_sliver: f64,
    /// The weight of the best duals so far.
    pub(crate) smoothing: f64,
}

/// The rounded capacity cuts that a round adds to a master.
#[derive(Clone, Copy)]
pub(crate) struct CapacityCuts {
    pub(crate) violation: f64,
    /// For every fourth node.
    pub(crate) most: PerNode,
}

/// How much a step of the heuristic removes.
#[derive(Clone, Copy)]
pub(crate) struct Ruin {
    pub(crate) mean_removed: f64,
    pub(crate) longest_string: f64,
}

macro_rules! table {
    ($(mod $part:ident $about:literal { $($name:ident: $kind:ty = $value:expr, $why:literal;)* })*) => {$(
        #[doc = $about]
        pub(crate) mod $part {
            #[allow(unused_imports)]
            use super::*;
            $(#[doc = $why] pub(crate) const $name: $kind = $value;)*
        }
    )*};
}

table! {
    mod choice "Between branch-and-cut and branch-cut-and-price. L is the number of customers on a full vehicle." {
        LONG_ROUTE: f64 = 14.0, "From this L, labelling is slow enough for branch-and-cut to go first.";
        VERY_LONG_ROUTE: f64 = 30.0, "From this L, labelling is hopeless, so branch-and-cut never hands over.";
        SIDE_CONSTRAINED: f64 = 3.0, "Times that, with a duration limit or vehicle types, which its LP sees only dimly.";
        NODE_BUDGET_LENGTH: f64 = 4.0, "Branch-and-cut gets (L / this)⁴ nodes: pricing slows about that steeply.";
        GAP_PER_CUBED_LENGTH: f64 = 4e-6, "Its root may leave a gap of this times L³: 1.1% at 14, 3.2% at 20.";
        CUBIC_UP_TO: f64 = 20.0, "Beyond this L that gap grows only as L², since no tree closes a wider one.";
        RISE_TO_COME: f64 = 2.0, "A root that is still being cut gains about so many times its last rise.";
        TRIAL: f64 = 1.5e5, "Work for each pair of nodes. Pricing that has no better bound by then may never have.";
        LEADING_SHARE: f64 = 0.6, "Of the work, for branch-and-cut while it leads after that.";
        FRESH_STARTS: u32 = 4, "After an LP that no setting solves. Each start meets other LPs, so one nearly always does.";
    }

    mod probe "The searches under an artificial upper bound." {
        SHARES: (f64, f64) = (0.33, 0.5), "Of the work: while cuts still raise the bound, and once they have tailed off.";
        FIRST_CREDIT: f64 = 2e8, "Work besides that share. A few probes settle most small instances, without any cuts.";
        FIRST_REACH: f64 = 0.014, "Above the bound, in average route costs: enumeration nearly always fits.";
        WIDENING: (f64, f64) = (1.6, 2.0), "From one probe to the next: of the reach, and at least of the work.";
        AFTER_OVERFLOW: f64 = 0.9, "Of the reach. The bound will have risen by the next try.";
        NEAR_CUTOFF: f64 = 1.3, "A target within this many reaches of the cutoff would likely be repeated.";
        LABELLED_REACH: f64 = 1.6, "Times the first probe's, so that one labelling serves two.";
        ENUMERATION_SHARE: f64 = 0.5, "Of a probe's work. The rest goes to searching the routes.";
        COVER_AT_ONCE: (usize, f64) = (4, 0.12), "Without an LP, the exact cover gets this part of its routes and share of its work.";
        LEAD: f64 = 0.1, "An earlier probe's master is used again if it is ahead by this share of the gap.";
    }

    mod priced_node "A node whose routes come from the labelling." {
        NEIGHBOURHOOD: usize = 8, "The first size of an ng-neighbourhood. It grows where the LP uses a cycle.";
        ROOT_PATIENCE: Patience = patience(3, 0.015), "The root's cuts serve the whole tree, so it cuts longer.";
        PATIENCE: Patience = patience(2, 0.03), "Elsewhere, branching soon gains more than cutting.";
        WIDEST_GAP: f64 = 0.01, "Rounds are judged by at most this share of the bound, as poor routes inflate the gap.";
        CUTS: usize = 60, "Rank-1 cuts in a round. About half of them stay, and each slows the LP.";
        ROUNDS_IN_A_ROW: (u32, f64) = (2, 0.4), "Between two proofs: so many, or until this share of the gap is closed.";
        THRIFTY_LABELS: usize = 20_000, "From here cuts remember arcs. Nodes take fewer rounds, but slow the labelling.";
        MOST_LABELS: usize = 150_000, "No more cuts once a pricing takes this many labels.";
        ROLLBACK_LABELS: (usize, usize) = (2, 400_000), "Cuts are taken back at so many times the labels, and at least so many.";
        WAIT_AT: (f64, f64) = (0.3, 1.005), "A node waits once it is this share of the way from the others to the cutoff, or to so many times their bound.";
        FIXING_STEPS: f64 = 2.5, "A gap of more steps between near customers rules out hardly any arc.";
        FIX_AGAIN_AT: f64 = 0.65, "Arc fixing costs several pricings, so it waits for this share of its last gap.";
        EFFORT_PER_LABEL: usize = 8, "Arc fixing may take this many times a pricing's labels.";
        FIXING_LABELS: (usize, usize) = (50_000, 2_000_000), "What it gets besides, and the most in all.";
        FULL_OVER_HALF: usize = 3, "The labels past the middle are seldom more than twice those before it.";
        WORK_PER_ROUTE: f64 = 400.0, "A pool is worth a route for so much of a round's work, as it spares several rounds.";
        FIRST_ROUND_WORK: f64 = 2e7, "What a round is taken to cost before the first.";
        POOL_ROUTES: (usize, usize) = (40_000, 2_000_000), "The least and the most routes that a pool may hold.";
        CANDIDATES: usize = 20, "For strong branching. A priced child is dear, so the choice is worth care.";
        FINALISTS: usize = 3, "Of those, for the phase with pricing, where a trial costs half a round of cuts.";
    }

    mod pooled_node "A node whose routes are enumerated." {
        PATIENCE: Patience = patience(2, 0.05), "Cuts make the LP dense, and the exact cover is waiting.";
        CUTS: usize = 60, "Rank-1 cuts in a round. They cost the pricing of a pool next to nothing.";
        COVER_ROUTES: usize = 50_000, "On a larger pool the exact cover does not finish.";
        COVER_SHARE: f64 = 4.0, "Times the work of the cuts before it. A hopeless one gives up after a tenth of that.";
        COVER_AGAIN_AT: (usize, usize) = (2, 3), "After a failure it waits for this fraction of the pool.";
        CANDIDATES: usize = 6, "A pooled child costs little more than a few trials.";
        COLUMNS: PerNode = PerNode(50, 200), "Half the columns that a round adds. Rounds cost a refactorisation each.";
        LAST_SLIVER: f64 = 0.1, "An LP within this share of the gap from its bound is not worth another solve.";
    }

    mod cover "The exact cover." {
        CUT_WORDS: usize = 2, "The dearest cuts that take part, in words of 64. Each word slows every scan.";
        CREDIT: (f64, f64) = (6e8, 0.1), "The work, and share of all work, that may go into failures. Where cuts are weak, it beats them.";
        GRACE_SHARE: f64 = 0.1, "Before this share of the work, a projection of the rest means nothing.";
        OVERRUN: f64 = 10.0, "Early options take longest, so it gives up only if projected this far over.";
        WORK_PER_STEP: usize = 20, "What a step costs besides its scans, in routes looked at.";
        VOLUME_ROUTES: usize = 15, "The volume algorithm pays from this many routes for each waiting customer.";
        CORE_ROUTES: usize = 4, "It steps on this many cheapest routes for each customer; few others turn negative.";
        VOLUME_ROUNDS: usize = 2, "A second core catches the routes that the first one missed.";
        VOLUME_STEPS: usize = 60, "In a round. Later steps gain less than the search that they would spare.";
        BLEND: f64 = 0.07, "The weight of the last subgradient: the average spans a quarter of a round.";
        BOLDNESS: Boldness = Boldness { value: 0.02, growth: 1.2, decay: 0.9, most: f64::INFINITY },
            "Timid at first, since the duals start near their best.";
        REACH_PAST_BUDGET: f64 = 0.3, "Steps head this share past the budget, or they would only creep up to it.";
        SAFELY_PAST_BUDGET: f64 = 0.2, "This far past it on the core, the other routes seldom undo the proof.";
    }

    mod errands "The search for better routes beside the proof." {
        HEURISTIC_SHARES: (f64, f64) = (0.12, 0.07), "Of the work in a long run: for the series, and for rounds from the LP.";
        HALF_SHARES_AT: f64 = 7e8, "Work. Short proofs need little more than the first routes.";
        ROUND_SHARE: f64 = 0.03, "Of the work so far, for a round from the LP.";
        FOLLOWING_WORK: f64 = 1e4, "For each pair of nodes: the most that the first of those takes.";
        LONGEST_ROUND: f64 = 2e10, "A round has settled by then at any size that can be proven.";
        TIME_SHARE: f64 = 0.27, "Of a time limit. A user could have run `heuristic` for a quarter of it, in a quieter moment.";
        TIME_TO_SPARE: (f64, f64) = (0.06, 1.5), "Of the limit, for the last round to end, and of the longest step so far.";
        EARLY_SPARE: f64 = 0.25, "Of the limit, in a wide gap. No proof is near then, and one step may take this long.";
        SMALL_GAP: (f64, f64) = (0.001, 0.005), "Below this the proof goes on instead; without a geometry, below the second.";
        DIVE_SHARES: [f64; 3] = [0.5, 0.2, 0.05], "Of the work. Without a geometry they beat the heuristic, so the first has more, and so have those in a wide gap.";
        GAINING_PART: f64 = 0.3, "Of the work of a dive or such a round that finds better routes. The next may well too.";
        BEATEN_HEURISTIC: f64 = 0.5, "Of its share, while the best routes are from a dive or the search.";
        DIVE_WORK: f64 = 2e4, "For each pair of nodes: about what the first dive takes.";
    }

    mod dive "Dives with pricing." {
        FAVOURITES: usize = 8, "Dives differ in which of the LP's top routes they keep first.";
        VALUES: (f64, f64) = (0.9, 0.3), "A step also keeps all routes with the first value, and some with the second.";
        PART_IN_A_STEP: usize = 10, "Of the open customers, for the latter. A large instance would take too many steps.";
        LAST_CUSTOMERS: usize = 45, "So many are mostly solved exactly in a fraction of a second.";
        LAST_WORK: f64 = 4e8, "For them. The best routes come long before their proof.";
    }

    mod full_routes "The routes of a nearly full fleet, listed without duals." {
        AFTER: (f64, f64) = (3e7, 0.3), "Work before the listing, and share of the ordering's before that. The search may end first.";
        MOST_CUSTOMERS: usize = 45, "Beyond this size, listing never ends in time.";
        MOST_STEPS: usize = 10_000_000, "Of the listing: about a tenth of a second.";
        MOST_SETS: usize = 20_000, "With more, the fleet is loose enough for pricing.";
        MOST_STOPS: usize = 16, "Ordering more takes over 8 MB and 20 ms for one route.";
    }

    mod pool_dive "Dives through a pool." {
        STALLED_RISE: f64 = 1e-3, "A bound that rose less in a node suggests ties, where only the routes are missing.";
        SHARE: f64 = 0.5, "Of the work. Branching gains nothing there either.";
        MOST_WORK: f64 = 5e8, "For one dive. The next starts from another node.";
        FAVOURITES: usize = 3, "Of the LP's routes, at each step.";
        COVER_ROUTES: usize = 10_000, "From here the exact cover is quicker than more LPs.";
        COVER_SHARE: f64 = 3.0, "Times the work of the step's LP.";
    }

    mod branching "Strong branching, and the tree." {
        MOST_CANDIDATES: usize = 60, "Of each kind. The rest are seldom the best.";
        TRIAL_PIVOTS: i32 = 40, "Enough dual pivots to rank the candidates.";
        RELIABLE_AFTER: u32 = 3, "Trials on each side, after which a flow's pseudo-costs stand in for more.";
        LEAST_GAIN: f64 = 1e-3, "As a share of the gap. A side that gains nothing must not hide the other's gain.";
        LENGTH_EXPONENT: f64 = 0.25, "A long edge matters more to the cost, but less than its fractionality does.";
        SET_SURPLUS: (f64, f64) = (0.25, 0.75), "A set entered this much more than it must be splits evenly.";
        SET_SIZE_APPEAL: f64 = 0.2, "Of sets that split equally well, the larger constrains more.";
        NODES_PER_THREAD: usize = 3, "Several nodes for each thread even out their unequal times.";
    }

    mod branch_and_cut "The nodes of branch-and-cut." {
        ROOT_PATIENCE: Patience = patience(8, 0.002), "The root's cuts serve the whole tree, and a round is cheap.";
        ROOT_ROUNDS_IN_A_ROW: usize = 5, "Then the choice of search is made again.";
        PATIENCE: Patience = patience(2, 0.01), "Elsewhere, branching soon gains more than cutting.";
        WIDEST_GAP: f64 = 0.05, "Rounds are judged by at most this share of the bound, as poor routes inflate the gap.";
        LEAST_VIOLATION: f64 = 0.02, "Weaker cuts grow the LP of every node for nothing.";
        CANDIDATES: usize = 10, "A node costs only a few trials.";
        SETS: usize = 6, "Among which those are chosen, beside the edges.";
    }

    mod large "The first bounds on a large instance." {
        MANY_CUSTOMERS: usize = 150, "Up to here, the search has a good bound of its own soon enough.";
        SLOW_ASSIGNMENT_FROM: usize = 500, "Beyond this size the assignment takes longer than routes and the radial bound.";
        HOMEWARD_PASSES: usize = 8, "Of Bellman and Ford. More would take longer than Dijkstra down the columns.";
        FEW_VEHICLES: f64 = 4.0, "With less demand than fills so many, branch-and-cut is at home at any size.";
        HOPELESS_FROM: usize = 250, "Below this many customers, column generation is always worth a try.";
        ROOTS_IN_A_SECOND: f64 = 130.0, "Below that, short routes have their first bound after (customers / this)³ seconds.";
        CUSTOMERS_IN_A_SECOND: f64 = 100.0, "Its root takes about (customers / this)⁴ seconds: 3 hours at 1,000.";
        EFFORT: (usize, f64) = (1, 0.1), "Times the steps below, and the share of the time left, before a search.";
        HOPELESS_EFFORT: (usize, f64) = (10, 0.3), "The same if no search will follow, so that these bounds are all.";
        ASCENT_STEPS: usize = 300, "The q-route bound has most of its rise by then.";
        CUT_ROUNDS: usize = 20, "So has the LP.";
        RECENT_ROUNDS: usize = 4, "The LP's rise is uneven, so it is judged over several rounds.";
        CLEAR_LEAD: f64 = 1.5, "The LP starts at the assignment, and does not catch q-routes this many times as high.";
        SMALL_GAP: f64 = 0.002, "A gap below this share is worth a search at any size.";
        SHORTEST_TURN: f64 = 1.5, "In seconds. A shorter turn would be mostly set-up, so it is not halved again.";
        LAST_TURN: (f64, f64) = (0.9, 0.05), "Its share of the time left, and its least seconds: it must end in time.";
        RESUME_ASCENT_AT: f64 = 0.5, "A later ascent starts this far through its schedule, to keep what it has.";
        CLOCK_DELAY: (f64, f64) = (1.1, 0.1), "Slope and offset: a slice with time to spare never depends on the clock.";
    }

    mod pricing "Column generation." {
        TEMPER: Temper = Temper {
            thorough: Narrowing { arcs: 14, labels: 8 }, widening: (32, 2), dear_exact: 2.0, least_gap: 0.0,
            estimate_shortfall: 2.0, proof_sliver: 0.05, smoothing: 0.0,
        }, "An estimate then has about a tenth of the gap left to lose. The trust region does the smoothing.";
        COLUMNS: PerNode = PerNode(30, 300), "From one pricing. More would slow the LP by more than they spare.";
        DEAR_COLUMNS: usize = 4, "Times that, from a pricing that costs much more than the LP.";
        MEAGRE_SHARE: f64 = 0.1, "A pricing that finds less than this share of them is near its end.";
        JOINS_PER_COLUMN: usize = 4, "A few routes from each node make better columns than many from the best one.";
        QUICK: Narrowing = Narrowing { arcs: 6, labels: 2 }, "Finds plenty while the duals are far off.";
        EXACT_OVER_THOROUGH: (f64, f64) = (2.0, 5.0), "In work: below the first the latter narrows, and above the second it widens.";
        WIDEST_GAP: f64 = 0.01, "Progress is judged by at most this share of the LP, as poor routes inflate the gap.";
        ESTIMATE_MISSES: f64 = 0.3, "Customers that a solution may miss and still show the right cuts.";
        BEFORE_DEAR_EXACT: f64 = 0.1, "The shortfall, in gaps, to which heuristics go before a dear exact pricing.";
        PROOF_SCALE: f64 = 0.03, "That gap counts as at most this share of a route's cost, which is what probes span.";
        PROOF_LABELS: (usize, usize) = (100_000, 3), "For a first proof's first attempt, and how that grows.";
        MOVE_AT: f64 = 2.0, "A box moves once no route is negative by more than this many times its leeway.";
        FRUITLESS_MOVES: usize = 4, "Of a box without a new column, for each exact pricing.";
        EARLY_BOUND_AFTER: (f64, f64) = (8e8, 4.0), "So much work without a bound, and so many times that of the last.";
        BUCKETS_PER_STOP: (f64, f64) = (5.0, 10.0), "Of a full route: at most in heuristic pricing, and in exact.";
        MOST_BUCKETS: f64 = 500.0, "More would only make the tables of completion bounds slow.";
        WHOLE_BUCKETS: f64 = 128.0, "Up to so many, a bucket for each value of the loads beats weighting them.";
        BINDING_EXPONENT: i32 = 4, "A resource that is filled 20% less than another weighs 40% as much.";
        STEP_CLASSES: usize = 6, "Of the travel times to one node, in the cheapest walks. Each is as much work as all arcs.";
        LIGHT_PART: u64 = 4, "A cycle of demands below capacity / (this × nodes) would not end soon, so they are counted.";
        LARGEST_NEIGHBOURHOOD: usize = 16, "Dominance weakens steeply beyond this.";
        ROBUST_PATIENCE: Patience = patience(1, 0.03), "For capacity cuts alone. Later rounds add what is left of them.";
        ROBUST_GAP: f64 = 1.02, "Their rounds are judged by at most this times the LP, as poor routes inflate the gap.";
        PARALLEL_WORK: usize = 2000, "Fewer candidate labels are not worth waking other threads for.";
    }

    mod windows "Where there are time windows." {
        LATE_ARCS: f64 = 0.01, "If they rule out more than this share of the arcs, branch-and-cut does not go first.";
        NARROW: f64 = 0.85, "If they span less of the day on average, time alone is the main resource, and the rest applies.";
        TEMPER: Temper = Temper {
            thorough: Narrowing { arcs: 20, labels: 8 }, widening: (2, 10), dear_exact: 6.0, least_gap: 0.01,
            estimate_shortfall: 5.0, proof_sliver: 0.2, smoothing: 0.5,
        }, "Good routes need dear arcs, so heuristic pricing misses much, and the master has a long tail.";
        BUCKETS_PER_STOP: (f64, f64) = (2.5, 5.0), "Finer ones spread each node's labels over tables that miss the cache.";
        CROWNED_BUCKETS: usize = 8, "That a champion rules. A later label is mostly cheaper anyway.";
        SLACK_LOAD: f64 = 0.7, "A compartment that good routes fill less than this is at first left out of the labels.";
        HEAT: (f64, f64) = (2.0, 1.5), "Times the heuristic's first and last temperature: near customers may be hours apart.";
        LATENESS: f64 = 0.3, "Being late by this share of the day is charged like an overload by a whole vehicle.";
    }

    mod proof "A search that is recorded." {
        LEAST_MAGNITUDE: f64 = 3e7, "Duals then have at most 24 binary places, which costs no bound and keeps the file short.";
    }

    mod early_bound "The bound of column generation that has not converged." {
        LEAST_LEAD: f64 = 0.01, "The share by which the LP must be above the run's bound for an exact pricing to pay.";
        CAUTION: (f64, f64) = (1.3, 1e-3), "Factor and offset on the scaling, as heuristics miss the cheapest routes.";
        ATTEMPTS: usize = 2, "The second knows the cheapest routes.";
        ROUTES: usize = 30, "Of those, to find the one that needs most scaling.";
        MOST_LABELS: usize = 400_000, "About a second.";
    }

    mod enumeration "Route enumeration." {
        ROUTES_PER_LABEL: usize = 20, "With room for so many, it needs no forecast.";
        TRIALS: [(f64, usize); 2] = [(0.5, 30), (0.7, 5)], "The root of each one's share of the gap, and its part of the routes.";
        TRIAL_ROUTES: usize = 1000, "Besides those: the LP's own routes are within any gap.";
        GROUPS: usize = 12, "Of halves by their main resource. Few make long stretches that are sorted by cost.";
        PATHS_IN_A_TASK: usize = 128, "Enough to be worth a thread's while.";
        TASKS_IN_A_SLICE: usize = 64, "A hopeless enumeration is given up after a slice, not a whole layer.";
        SLICES: usize = 16, "The joins come in so many even samples, after each of which it may give up.";
        LATER_SLICES: usize = 3, "So many of them add at least as many routes as the last one did.";
        ROUTES_IN_A_TASK: usize = 4096, "Enough of a pool to be worth a thread's while.";
    }

    mod lp "Any LP that is solved again and again." {
        STALLED_AFTER: (usize, usize) = (10, 500), "Pivots for each row, and besides. It is then going in circles.";
    }

    mod work "What each step is charged on the [meter](crate::run::Meter), fitted to its time." {
        LP_SOLVE: (f64, f64) = (40.0, 3000.0), "For each entry of the LP, and for each row.";
        PIVOT: (f64, f64) = (0.6, 170.0), "The same.";
        ARC: f64 = 15.0, "Of a pricing problem, to set it up.";
        BUCKET: f64 = 25.0, "Of one node, in the tables of a labelling.";
        LINK: f64 = 5.0, "That a label tries.";
        CANDIDATE: f64 = 70.0, "That faces dominance.";
        LABEL: f64 = 200.0, "That survives it.";
        RIVAL: f64 = 1.0, "That such a label is compared with.";
        JOIN: f64 = 100.0, "A scan for completions.";
        STEP: f64 = 350.0, "The same in an enumeration.";
        JOINT: f64 = 150.0, "A route that an enumeration meets.";
        ROUTE: f64 = 300.0, "One that it keeps.";
        POOL_ENTRY: f64 = 3.0, "A stop or a coefficient, in the pricing of a pool.";
        COVER: f64 = 7.0, "A route that the exact cover looks at.";
        CAPACITY_SEPARATION: f64 = 90.0, "For each node and arc in use.";
        RANK_ONE_SEPARATION: f64 = 650.0, "For each pair of stops on a route in use.";
        PACKING_STEP: f64 = 10.0, "A customer that is tried for a full route.";
        ORDERING_STEP: f64 = 0.5, "For each subset of such a route and each pair of its stops.";
        ANNEALING_STEP: f64 = 1500.0, "Of the heuristic.";
        PLACE: f64 = 5.0, "That it tries for a customer.";
        CHAIN: f64 = 350.0, "That it looks for.";
    }

    mod trust_region "The box around the duals. Its radius is in steps between near customers." {
        NEAREST: usize = 3, "A step is the mean of so many cheapest arcs out of a customer, and of those into it.";
        STEP_SHARE: f64 = 0.6, "Of a step, in the first guess at a dual: the round trips cover some of the way.";
        DUAL_SHARE: f64 = 0.05, "Of the mean dual, added to the steps: with a far depot, duals move more.";
        OUTLIER: f64 = 10.0, "Times the lower quartile. A dearer arc says nothing of the duals.";
        MOST_SCALE: f64 = 2.0, "Nor do routes that cost more than so many times the guess.";
        FIRST_RADIUS: f64 = 0.3, "The guess is about so far off.";
        RADIUS: f64 = 0.2, "A round of cuts moves most duals less.";
        GROWTH: (f64, f64) = (2.0, 1.3), "At each move, where it binds and elsewhere.";
    }

    mod master "The restricted master." {
        ARTIFICIAL_MARKUP: f64 = 1.02, "Over the cutoff. A dearer artificial variable gives wild duals, which price slowly.";
        COLUMNS_PER_ROW: usize = 3, "What the LP is cut back to once it has half as many again: the simplex scans them all.";
        SPARE_COLUMNS: usize = 100, "Besides those, so that a small LP is left alone.";
        OVERLAP_EXPONENT: i32 = 8, "In rounding, a route that has lost a tenth of its customers counts for 43%.";
    }

    mod set_partitioning "The two set-partitioning bounds." {
        NEIGHBOURHOOD: usize = 12, "Larger than in `exact`, since the plain bound never enlarges it.";
        PATIENCE: Patience = patience(3, 5e-5), "Of the bound itself, as no routes are known.";
        CUTS: usize = 40, "Rank-1 cuts in a round. Each one weakens dominance.";
        MOST_LABELS: usize = 100_000, "No more cuts once a pricing takes this many labels.";
    }

    mod arc_lp "The two-index LP with cuts." {
        FIRST_ARCS: usize = 5, "For each node. Most of the optimum is among the assignment's cheapest.";
        ARTIFICIAL_MARKUP: f64 = 2.0, "Over the cutoff. Wild duals cost nothing here, and an empty node closes sooner.";
        NEW_ARCS: usize = 2, "Priced in for each node beyond those that it is left by, to spare rounds.";
        MOST_DEPOT_ARCS: usize = 20, "The depot's count stops here, however many routes there may be.";
        KEPT_ARCS: usize = 6, "For each node, once the LP has twice as many: the simplex scans them all.";
        CUTS: PerNode = PerNode(20, 200), "Twice the capacity cuts of a round. More would mostly overlap.";
        NODES_PER_CUT: usize = 10, "With fewer capacity cuts than one in so many nodes, max flows are worth their time.";
        LEAST_VIOLATION: f64 = 1e-3, "For `lp-cuts`, which has no branching to do the rest.";
        IDLE_ROUNDS: (usize, f64) = (2, 1e-4), "It ends after so many for each node that gain no whole unit and this share.";
        LEAST_RISE: f64 = 1e-6, "Cuts are shed only after a rise by this share, which rules out going in circles.";
        TYPICAL_COST: u64 = 1000, "Any LP's cheap arcs are scaled below this, to suit HiGHS's absolute tolerances.";
    }

    mod capacity_cuts "The separation of rounded capacity cuts." {
        DEMAND_WEIGHTS: [f64; 2] = [1e-3, 0.7], "One pass grows sets by flow alone, and one prefers heavy customers.";
        NEAR_MISS: f64 = -0.3, "A set with a violation above this is often a few changes from a cut.";
        WALK_STEPS: usize = 12, "So many changes are tried.";
        MOST_SEEDS: usize = 250, "Nearby customers grow the same sets, so a sample will do.";
        SIZE_PENALTY: f64 = 1e-3, "Of equally violated sets, the smaller has the sparser row.";
        DISTINCT_PART: usize = 8, "Sets that differ in under this part of their size are nearly the same cut.";
        ALONE: CapacityCuts = CapacityCuts { violation: 0.02, most: PerNode(10, 50) }, "More would mostly overlap.";
        BESIDE_RANK_ONE: CapacityCuts = CapacityCuts { violation: 0.1, most: PerNode(5, 12) },
            "Their rows are far denser than those of rank-1 cuts.";
    }

    mod rank_one "The separation of rank-1 cuts." {
        LEAST_VIOLATION: f64 = 0.02, "A weaker cut slows the labelling for nothing.";
        STARTS: usize = 2, "Of the local search, from each customer with each set of multipliers.";
        DRAWS: usize = 20, "For the customers that a local search starts from.";
        PASSES: usize = 4, "Over its members. It has nearly always settled by then.";
        CUTS_PER_CUSTOMER: (usize, usize) = (2, 2), "The first, plus the second times cuts / nodes: spread cuts say more.";
        MOST_AT_A_NODE: usize = 110, "Cuts whose memory reaches it. With more, some might find no slot in the labels.";
    }

    mod other_cuts "The separation of multistar cuts." {
        MULTISTAR_VIOLATION: f64 = 1e-4, "In vehicle loads: just above the LP's noise, as they are the last resort.";
    }

    mod heuristic "Ruin and recreate." {
        MANY_CUSTOMERS: usize = 150, "Above this, steps are few for the size: start from savings, and look only nearby.";
        ROUNDS: usize = 10, "Times the steps below, in all. Fresh starts differ more than a longer round improves.";
        STEPS_PER_PAIR: usize = 60, "In a round, for each pair of customers: it has settled by then.";
        LEAST_STEPS: usize = 1000, "A tiny instance needs that many for its penalty to adapt.";
        TIME_SHARE: f64 = 0.98, "Of the time left, so that the round has cooled before the limit.";
        FRUITLESS_SHARE: f64 = 0.5, "Of its time. A round with no routes by then leaves the rest to other means.";
        QUICK_STEPS_PER_PAIR: usize = 2, "In the service of another method, which only needs a fair start.";
        QUICK_NODES: usize = 300, "A master's first routes get no more steps beyond this size.";
        QUICK_TIME_PART: u32 = 10, "Nor more than this part of the time left.";
        MOST_SEEN: usize = 200_000, "Routes to recombine. More would make that slower than a round.";
        PACKING_EFFORT: u32 = 10_000, "In thousands of steps: under a second.";
        PERIOD: usize = 64, "Steps between updates of the temperature and the penalty, which need a sample.";
        TEMPERATURES: (f64, f64) = (0.5, 0.03), "The first and the last, in typical costs of a short arc.";
        REVERSIBLE_HEAT: f64 = 2.0, "Times the first, where costs have a geometry and so fewer, deeper valleys.";
        CHALLENGER_SHARE: f64 = 0.9, "New routes replace given ones if they cost less than this share of them.";
        GUIDED_HEAT: f64 = 0.4, "Times the first, from routes that are worth keeping roughly.";
        FULL_HEAT: (f64, f64) = (200.0, 0.5), "Beyond these nodes the start cools, down to this share: no time to recover.";
        CLOCK_DELAY: (f64, f64) = (1.25, 0.25), "Slope and offset: a round with time to spare never depends on the clock.";
        FIRST_PENALTY: f64 = 200.0, "In typical costs for a whole capacity: half a percent over costs a short arc.";
        HIGHEST_PENALTY: f64 = 1e12, "In typical costs. Beyond it, rounding hides the distances.";
        FEASIBLE_SHARE: f64 = 0.3, "Of the steps. The best routes lie at the edge of what is feasible.";
        PENALTY_FACTORS: (f64, f64) = (1.15, 0.9), "With too few feasible steps, and with enough: it errs to feasibility.";
        NEIGHBOURS: usize = 60, "A ruin seldom reaches further.";
        NEARBY_CUSTOMERS: usize = 16, "On a large instance, a customer's best place is in the tour of one of so many.";
        TYPICAL_NEIGHBOURS: usize = 5, "Good routes use arcs to about so many of the nearest.";
        DEAREST_PART: usize = 10, "This part of those may be all but forbidden, and is not typical.";
        LARGE_RUIN: Ruin = Ruin { mean_removed: 9.0, longest_string: 10.0 }, "Near Christiaens and Vanden Berghe's.";
        SMALL_RUIN: Ruin = Ruin { mean_removed: 3.0, longest_string: 2.0 }, "Just enough to mend a reconnection's seam.";
        SPLIT_SHARE: f64 = 0.15, "Of the steps, with windows or several depots, that open a route.";
        LARGE_RUIN_SHARE: f64 = 0.15, "Reconnections are cheaper, and keep the strings that asymmetric costs reward.";
        FOLLOWER_RANKS: (usize, usize) = (6, 12), "The lesser of two draws below these, which favours the nearest.";
        ORDER_WEIGHTS: [i32; 4] = [4, 2, 1, 4], "Largest, farthest or nearest first, or at random: as in their paper.";
        CHAINS_PER_STEP: usize = 5, "Where arcs differ from their reverses. Elsewhere they gain nothing.";
        CHAIN_BREADTH: [usize; 4] = [4, 3, 2, 2], "The followers that a chain tries at each of its joints.";
        CHAIN_FOLLOWERS: usize = 6, "Of so many nearest.";
        BLINK: u8 = 3, "A place is overlooked at a byte up to this, so that one ruin can end in several ways.";
        DETOUR: i64 = 10, "A missing arc counts as so many of the longest: passable on the way, but never kept.";
    }

    mod series "The heuristic's growing rounds, and the recombination of their routes." {
        MOST_CUSTOMERS: usize = 250, "Beyond this size, one round that cools by the clock beats many short ones.";
        WEAK_START_PART: usize = 4, "Of a quick round, for the first where costs have no geometry. A search soon beats it.";
        FIRST_TIME_PART: u32 = 4, "Of the time left, for the first routes. A search needs the rest for its bound.";
        GROWTH: f64 = 0.25, "Of the steps so far, for one round: several middling rounds give more to recombine.";
        RECOMBINATION_SHARE: f64 = 0.4, "Of the rounds' work. It gains most where routes are short or vehicles differ.";
        RECOMBINATION_DEBT: f64 = 1500.0, "For each pair of nodes: about the work of its LP, which the first must earn.";
        RECOMBINATION_REACH: (f64, f64) = (0.33, 1.3), "Its first share of the gap, and how that widens.";
    }

    mod lagrangian "The `lagrangian` bound." {
        MOST_STEPS: usize = 2000, "The bound has all but stopped rising by then.";
        BLEND: f64 = 0.05, "The share of a new tree in the average, which must be smooth enough to show cuts.";
        BOLDNESS: Boldness = Boldness { value: 2e-3, growth: 1.15, decay: 0.97, most: 0.1 },
            "The share of the bound that a step reaches for. Most steps gain nothing, so it decays slowly.";
        LEAST_BOLDNESS: f64 = 1e-7, "Smaller steps no longer show in the bound.";
        SEPARATION_PERIOD: (usize, usize) = (20, 10), "Every so many steps, and one more for so many nodes: it costs more.";
        CUTS: usize = 20, "In a round. Each needs some steps to find its multiplier.";
        LEAST_VIOLATION: f64 = 0.05, "The average is only roughly a solution, so less is noise.";
        FORGOTTEN: f64 = 1e-3, "An arc with less weight leaves the average, which keeps it sparse.";
    }

    mod q_routes "The q-route bound." {
        DENSE_PERIOD: usize = 10, "One step in so many looks at all arcs, which is slow but gives a bound.";
        STEP_LENGTHS: (f64, f64) = (0.2, 0.005), "The first and the last, in typical costs.";
        LEAST_TYPICAL_COST: f64 = 0.1, "As a share of the mean multiplier, where a far depot dwarfs the short arcs.";
        ROUTE_STEP: f64 = 3.0, "A route's multiplier has several times as far to go as a customer's.";
        DECAYS: (f64, f64) = (0.7, 0.95), "Of the mean subgradient and its square: short, as the steps are few.";
        SPARSE_ARCS: usize = 12, "Into each node. The cheapest walks seldom use others.";
        WALK_USES: f32 = 10.0, "An arc of a cheapest route is worth that of so many labels.";
        MOST_PARTS: i64 = 220, "A vehicle in more parts rounds the demands hardly better.";
        MOST_LEVELS: usize = 400, "Heavier routes are too long for the bound to be quick or strong.";
        LEVEL_PRICE: f64 = 2e-4, "The share of tightness that one more level must add to be worth its time.";
    }

    mod combinatorial "The bounds on the assignment." {
        LARGEST_DENSE: usize = if cfg!(test) { 20 } else { 128 }, "Up to here, whole rows scan faster. Tests reach both ways.";
        SHORTLIST: usize = 12, "An augmenting path seldom needs a dearer arc of a row.";
        SLOW_PACKING: u32 = 100, "In thousands of steps. A bin packing that takes longer gets a bound to stand in.";
        EXPLAINING_PACKING: usize = 300, "Thousands of steps, to tell how many vehicles would do. The run is over by then.";
        PROJECTION_ROUNDS: usize = 8, "Later rounds find the residual costs spent.";
        ADDITIVE_ROUNDS: usize = 2, "So does a third pass of both steps.";
    }

    mod formulations "The compact models." {
        FIRST_ARCS: usize = 5, "For each node in a flow model. Most of the optimum is among the assignment's cheapest.";
        NEW_ARCS: usize = 3, "For each node in a round. Each brings rows of its own.";
        ELASTIC_PENALTY: f64 = 1e3, "In dearest arcs for a unit of a broken row: above any dual, yet within HiGHS's range.";
    }
}
