//! Reliability branching (Achterberg, Koch and Martin 2005): by pseudo-costs, with short trials of the candidates of which
//! little is known.

use tsa_engine::Interrupt;

use super::LinearNodes;
use crate::bound::{Branching, Decision, Node};
use crate::branch_and_bound::parameters::linear::{LOOKAHEAD, MOST_TRIALS, TRIAL_WORK_PER_ENTRY};
use crate::branch_and_bound::pseudo_costs::Lesson;
use crate::branch_and_bound::task::Task;
use crate::linear::is_fractional;
use crate::program::{Optimum, Program};
use crate::scaled::{Amounts, Site};

/// A column to branch on: a site, or else a customer's pair with it.
#[derive(Clone, Copy)]
struct Candidate {
    column: u32,
    site: Site,
    customer: Option<u32>,
    value: f64,
}

impl LinearNodes<'_> {
    /// Stacks the two sides of the node that was just bounded. Gives it back if nothing is fractional but a site is free.
    pub(super) fn split(&mut self, mut node: Node, task: &mut Task, interrupt: &Interrupt) -> Option<Node> {
        let mut optimum = self.optimum.take().expect("the node was just bounded");
        let program = node.program.clone().expect("a node of the branch and cut has a program");
        let candidates = self.candidates(&node, &program, &optimum.point);
        let Some(chosen) = self.choose(candidates, &program, &mut optimum, task, interrupt) else {
            // The point is integral, and yet its bound is below the cutoff, or its solve is unfinished.
            if !node.free.is_empty() {
                return Some(node);
            }
            // Sites that were fixed since call for another solve. Otherwise it is set aside, with its bound.
            let is_outdated = (0..self.scaled.site_count() as u32).any(|site| program.relaxation.fixed(site).is_none());
            if is_outdated {
                task.stack.push(node);
            } else {
                task.discarded = task.discarded.min(node.bound);
            }
            return None;
        };
        if chosen.customer.is_none() {
            node.free.retain(|&site| site != chosen.site);
        }
        for (is_opened, distance) in [(false, chosen.value as f32), (true, 1.0 - chosen.value as f32)] {
            let origin = Branching { key: self.key(&chosen), is_opened, distance, bound_before: optimum.bound.value };
            let mut child = Node { origin: Some(origin), ..node.clone() };
            match chosen.customer {
                Some(customer) => {
                    child.decisions = vec![Decision { customer, site: chosen.site, is_served: is_opened }]
                }
                None => child.open.extend(is_opened.then_some(chosen.site)),
            }
            task.stack.push(child);
        }
        None
    }

    /// The free sites of fractional usage, or if there is none, the fractional pairs under single sourcing.
    fn candidates(&self, node: &Node, program: &Program, point: &[f64]) -> Vec<Candidate> {
        let site = |&site: &Site| Candidate { column: site, site, customer: None, value: point[site as usize] };
        let mut candidates: Vec<Candidate> = node.free.iter().map(site).filter(|it| is_fractional(it.value)).collect();
        if candidates.is_empty() && self.scaled.kind.amounts().is_some_and(Amounts::is_single) {
            for (customer, pairs) in (0..).zip(program.pairs()) {
                let pairs =
                    pairs.iter().map(|pair| (pair, point[pair.column as usize])).filter(|it| is_fractional(it.1));
                candidates.extend(pairs.map(|(pair, value)| Candidate {
                    column: pair.column,
                    site: pair.site,
                    customer: Some(customer),
                    value,
                }));
            }
        }
        candidates
    }

    /// What pseudo-costs know a candidate by. All pairs of a customer share theirs.
    fn key(&self, candidate: &Candidate) -> u32 {
        candidate.customer.map_or(candidate.site, |customer| self.scaled.site_count() as u32 + customer)
    }

    /// The candidate whose two sides gain most, as a product. Those of which little is known are tried first, in the order
    /// of their promise.
    fn choose(
        &self,
        mut candidates: Vec<Candidate>,
        program: &Program,
        optimum: &mut Optimum,
        task: &mut Task,
        interrupt: &Interrupt,
    ) -> Option<Candidate> {
        let distances = |candidate: &Candidate| [candidate.value, 1.0 - candidate.value];
        let least = 1e-6 * (task.incumbent.cutoff - optimum.bound.value).min(optimum.bound.value.abs() + 1) as f64;
        let score = |candidate: &Candidate, gains: [f64; 2]| {
            let [down, up] = distances(candidate);
            (gains[0] + least * down) * (gains[1] + least * up)
        };
        let known = task.pseudo_costs.clone();
        let promise = |candidate: &Candidate| {
            let rates = known.rates(self.key(candidate));
            score(candidate, [0, 1].map(|side| rates[side] * distances(candidate)[side]))
        };
        candidates.sort_by(|one, other| promise(other).total_cmp(&promise(one)));
        let work_limit = TRIAL_WORK_PER_ENTRY * program.relaxation.entries() as u64;
        let (mut best, mut trials, mut in_vain) = ((f64::NEG_INFINITY, None), 0, 0);
        for candidate in candidates {
            let mut found = promise(&candidate);
            if !known.is_reliable(self.key(&candidate)) && trials < MOST_TRIALS && in_vain < LOOKAHEAD {
                let gains = [false, true].map(|value| {
                    let fixings = program.fixings(candidate.column, value);
                    optimum.tableau.probe(fixings, task.incumbent.cutoff, work_limit, interrupt)
                });
                for side in (0..2).filter(|&side| gains[side].is_finite()) {
                    task.learn(Lesson::of_trial(
                        self.key(&candidate),
                        side == 1,
                        gains[side],
                        distances(&candidate)[side],
                    ));
                }
                found = score(&candidate, gains);
                (trials, in_vain) = (trials + 1, if found > best.0 { 0 } else { in_vain + 1 });
            }
            if found > best.0 {
                best = (found, Some(candidate));
            }
            if found == f64::INFINITY {
                break;
            }
        }
        task.work += optimum.tableau.take_work();
        best.1
    }
}
