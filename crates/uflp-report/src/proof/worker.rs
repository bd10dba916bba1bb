//! Working on a part: the solver explores a node, and the checker says what is left of it.

use std::time::Instant;

use uflp_certificate::{Checker, State};
use uflp_core::Solution;
use uflp_solver::Prover;
use uflp_solver::engine::Interrupt;

use super::LongProof;
use super::part::{OpenNode, Part};
use crate::certificate::with_checker;
use crate::error::{Error, Result};

/// A part is split once it has so many nodes for each new part, which evens out their sizes.
const NODES_PER_PART: usize = 8;
/// The node of least bound goes first, which raises the part's bound soonest, until so many are open. Then it is that of
/// the greatest bound, which closes nodes as fast as it opens them.
const MANY_OPEN: usize = 2000;

pub(super) struct Worker<'a, 'b> {
    pub proof: &'a LongProof,
    pub prover: &'a Prover<'a>,
    pub checker: &'a mut Checker<'b>,
    /// The best that it knows.
    pub plan: Solution,
}

impl Worker<'_, '_> {
    /// Explores one of a part's open nodes for up to so many nodes, and returns the work that took.
    pub(super) fn advance(&mut self, part: &mut Part, most_nodes: u64, interrupt: &Interrupt) -> Result<u64> {
        let (started, by_bound) =
            (Instant::now(), |one: &usize, other: &usize| part.open[*one].bound.total_cmp(&part.open[*other].bound));
        let is_crowded = part.open.len() > MANY_OPEN && most_nodes > 1;
        let next =
            if is_crowded { (0..part.open.len()).max_by(by_bound) } else { (0..part.open.len()).min_by(by_bound) };
        let Some(index) = next else { return Ok(0) };
        let (node, cost) = (&part.open[index], self.proof.cost_of(&self.plan));
        let mut exploration = self.prover.explore(&node.statuses(), &self.plan, most_nodes, interrupt);
        let (mut closed_bound, mut open) = (part.closed_bound.unwrap_or(f64::INFINITY), Vec::new());
        let mut enough = self.enough()?;
        // A node of one plan cannot be divided, and exploring it makes that plan known if it is the better one.
        let is_one_plan = !node.states().contains(&State::Free);
        let mut on_leaf = |states: &[State], bound: f64| match bound.max(node.bound) {
            bound if bound >= enough || is_one_plan => closed_bound = closed_bound.min(bound),
            bound => open.push(OpenNode::new(states, bound)),
        };
        let verified = self.checker.check_part(&node.states(), &mut exploration, &mut on_leaf);
        let verified =
            verified.map_err(|cause| Error::new(format!("the certificate of part {} fails: {cause}", part.name)))?;

        let found = Solution::from_open(self.plan.sites(), verified.plan);
        if self.proof.cost_of(&found) < cost {
            self.proof.offer_plan(&part.name, &found)?;
            self.plan = found;
            enough = self.enough()?;
        }
        part.open.swap_remove(index);
        part.open.append(&mut open);
        part.open
            .extract_if(.., |node| node.bound >= enough)
            .for_each(|node| closed_bound = closed_bound.min(node.bound));
        part.closed_bound = Some(closed_bound).filter(|bound| bound.is_finite());
        (part.nodes, part.seconds) = (part.nodes + verified.nodes, part.seconds + started.elapsed().as_secs_f64());
        Ok(exploration.work())
    }

    /// The bound from which on a node is closed.
    fn enough(&self) -> Result<f64> {
        let cost = self.proof.cost_of(&self.plan);
        let proving = self.checker.proving_bound(&self.plan.open_sites().collect::<Vec<_>>());
        let proving = proving.ok_or_else(|| Error::new("the checker does not take the best plan for one"))?;
        Ok(proving.min(cost - cost.abs() * self.proof.gap / 100.0))
    }
}

impl LongProof {
    pub(super) fn prover(&self, plan: &Solution) -> Result<Prover<'_>> {
        Prover::new(&self.problem.model, plan, self.gap).map_err(|cause| Error::new(cause.to_string()))
    }

    pub(super) fn with_worker<T>(
        &self,
        prover: &Prover<'_>,
        work: impl FnOnce(Worker<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        let plan = self.best_plan()?;
        with_checker(&self.problem.model, |checker| work(Worker { proof: self, prover, checker, plan }))
    }

    /// Branches until a part has enough open nodes, and deals them out to up to so many parts of its own.
    pub(super) fn divide(&self, part: &mut Part, parts: usize) -> Result<()> {
        let never = Interrupt::new(Instant::now(), None, None);
        self.with_worker(&self.prover(&self.best_plan()?)?, |mut worker| {
            // A tree may be long and thin, and then never has that many open.
            for _ in 0..4 * NODES_PER_PART * parts {
                if (1..NODES_PER_PART * parts).contains(&part.open.len()) {
                    worker.advance(part, 1, &never)?;
                }
            }
            Ok(())
        })?;
        part.open.sort_by(|one, other| one.bound.total_cmp(&other.bound));
        let count = parts.min(part.open.len());
        part.parts = vec![Vec::new(); count];
        // There and back again, so that no part gets the largest node of every round.
        let turns = (0..count).chain((0..count).rev()).cycle();
        part.open.drain(..).zip(turns).for_each(|(node, turn)| part.parts[turn].push(node));
        Ok(())
    }
}
