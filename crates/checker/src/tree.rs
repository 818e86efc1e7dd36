//! The proof's tree, in preorder.
//!
//! Suppose that some solution refutes the claim, and take the first of them in the order of [`crate::price::Rank`]. Each
//! step keeps this true: if that solution meets a node's decisions, then it uses only the node's arcs, and only the routes
//! of its pool. A node is closed once that is impossible. The two sides of a branching leave out no solution. So when all
//! leaves are closed, there is no such solution.

use crate::{
    Fault, bounds,
    checked::{Checked, Total},
    claim::Claim,
    cover,
    duals::Duals,
    limits::Budget,
    lines::{Lines, Words, unexpected},
    pool::Pool,
    price,
    problem::Problem,
    quantity::{Decision, Quantity},
    ranges::{Range, Ranges},
    refusal::{Result, require},
};

/// What all steps share.
pub(crate) struct Check<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) claim: &'a Claim,
    pub(crate) ranges: Ranges<'a>,
    pub(crate) budget: &'a Budget<'a>,
    /// The most that a solution can cost which refutes the claim.
    pub(crate) dearest: i64,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) decisions: Vec<Decision>,
    /// For each vehicle type, row by row: whether it may drive an arc.
    pub(crate) arcs: Vec<Vec<bool>>,
    pool: Option<Pool>,
    pub(crate) is_closed: bool,
}

impl Node {
    fn root(Check { problem, ranges, budget, dearest, .. }: &Check) -> Result<Self> {
        let (nodes, mut arcs) = (problem.nodes, Vec::new());
        for vehicle in 0..problem.vehicles.len() {
            budget.hold(nodes.times(nodes))?;
            arcs.push(
                (0..nodes).flat_map(|from| (0..nodes).map(move |to| problem.may_drive(vehicle, from, to))).collect(),
            );
        }
        Ok(Self {
            decisions: Vec::new(),
            arcs,
            pool: None,
            is_closed: *dearest < 0 || ranges.routes[0] > ranges.routes[1],
        })
    }

    fn bytes(&self) -> usize {
        let set = |decision: &Decision| if let Quantity::Into(set) = &decision.quantity { set.len() } else { 0 };
        let decisions: usize = self.decisions.iter().map(|decision| set(decision).times(8).plus(64)).total();
        decisions
            .plus(256)
            .plus(self.arcs.iter().map(Vec::len).total())
            .plus(self.pool.as_ref().map_or(0, |pool| pool.routes.len().times(16)))
    }

    pub(crate) fn range(&self, check: &Check, quantity: &Quantity) -> Range {
        let [mut least, mut most] = check.ranges.of(quantity);
        for decision in self.decisions.iter().filter(|decision| decision.quantity == *quantity) {
            match decision.is_at_most {
                true => most = most.map(|most| most.min(decision.value)),
                false => least = least.max(Some(decision.value)),
            }
        }
        [least, most]
    }

    fn decide(&mut self, decision: Decision, nodes: usize) {
        match &mut self.pool {
            Some(pool) => pool.retain(|vehicle, stops| !decision.forbids_route(vehicle, stops)),
            None => {
                for (vehicle, arcs) in self.arcs.iter_mut().enumerate() {
                    for (from, row) in arcs.chunks_mut(nodes).enumerate() {
                        row.iter_mut()
                            .enumerate()
                            .for_each(|(to, arc)| *arc &= !decision.forbids_arc(vehicle, from, to));
                    }
                }
            }
        }
        self.decisions.push(decision);
    }

    /// Takes a step that neither ends the node nor adds to the duals.
    fn step(&mut self, check: &Check, keyword: &str, words: &mut Words, duals: Option<Duals>) -> Result<()> {
        if self.is_closed {
            // The check is exact where the proof's writer had to be cautious, so it may close a node early.
            words.rest(|words| Ok(words.word())).map(drop)?;
            return Ok(());
        }
        match (keyword, duals, self.pool.take()) {
            ("radial", None, None) => self.is_closed = bounds::radial(check)?,
            ("arcs", Some(duals), None) if duals.pairs.is_empty() => bounds::arcs(check, self, &duals)?,
            ("walks", Some(duals), None) if duals.pairs.is_empty() => {
                self.is_closed = bounds::walks(check, self, &duals, words)?
            }
            ("price", Some(duals), pool) if pool.is_some() || duals.pairs.is_empty() => {
                let pool = pool.map_or_else(|| price::enumerate(check, self, &duals), Ok)?;
                self.pool = pool.price(check, duals)?;
                self.is_closed = self.pool.is_none();
            }
            ("cover", None, Some(pool)) => self.is_closed = cover::exhaust(check, self, &pool).map(|()| true)?,
            _ => return Err(Fault::Wrong.because(format!("the step `{keyword}` cannot stand here"))),
        }
        Ok(())
    }
}

pub(crate) fn check(lines: &mut Lines, problem: &Problem, claim: &Claim, budget: &Budget) -> Result<()> {
    let dearest = claim.dearest_refutation(problem, budget)?;
    let check = &Check { problem, claim, ranges: Ranges::new(problem, claim), budget, dearest };
    // The node in hand is the last. Each comes with the bytes that those before it hold.
    let (mut open, mut duals) = (vec![(Node::root(check)?, 0)], None::<Duals>);
    while let Some(mut words) = lines.next()? {
        let keyword = words.word();
        budget.hold(words.1.times(8).plus(64))?;
        let Some((node, _)) = open.last_mut() else {
            require(keyword.is_empty(), "the proof goes on after its last leaf")?;
            continue;
        };
        match (keyword, &mut duals) {
            ("", _) => {}
            ("duals", None) => duals = Some(Duals::read(&mut words, problem)?),
            ("radial" | "arcs" | "walks" | "price" | "cover", _) => {
                node.step(check, keyword, &mut words, duals.take())?
            }
            ("leaf", None) => {
                require(node.is_closed, "this leaf's steps do not reach the claim")?;
                open.pop();
            }
            ("branch", None) => branch(check, &mut open, &mut words)?,
            (_, Some(duals)) => duals.add(keyword, &mut words, problem, |quantity| node.range(check, quantity))?,
            _ => return Err(unexpected(keyword, "duals, a step, branch or leaf")),
        }
        words.end()?;
        if let Some((node, before)) = open.last().filter(|_| duals.is_none() && !keyword.is_empty()) {
            // All open nodes that have a pool share one listing.
            budget.held.set(before.plus(node.bytes()).plus(node.pool.as_ref().map_or(0, |pool| pool.listing.bytes())));
        }
    }
    require(open.is_empty(), "the proof ends before all its nodes have")
}

fn branch(check: &Check, open: &mut Vec<(Node, usize)>, words: &mut Words) -> Result<()> {
    let (value, quantity) = (words.index(0..=check.problem.nodes)? as i64, Quantity::read(words, check.problem)?);
    require(quantity.is_branchable(), "no proof may branch on this quantity")?;
    let Some((mut more, before)) = open.pop() else { return Ok(()) };
    check.budget.hold(more.bytes())?;
    let mut fewer = more.clone();
    more.decide(Decision { quantity: quantity.clone(), is_at_most: false, value: value.plus(1) }, check.problem.nodes);
    fewer.decide(Decision { quantity, is_at_most: true, value }, check.problem.nodes);
    let held = before.plus(more.bytes());
    open.extend([(more, before), (fewer, held)]);
    Ok(())
}
