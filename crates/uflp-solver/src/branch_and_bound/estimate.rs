//! How much work a proof has left, by stratified sampling of its tree (Chen 1992).
//!
//! Nodes with about the same gap have subtrees of about the same size. So nodes are solved from the lowest bound up, and of
//! those that wait with about the same gap only a few are kept, drawn at random, which then stand for the rest. The estimate is
//! unbiased, but its errors are skewed: most samples are somewhat low, and a few are high.

use std::collections::BTreeMap;

use tsa_engine::{Interrupt, Random};
use uflp_core::{SiteRule, Solution};

use super::parameters::estimate::{NODES_PER_STRATUM, STRATA};
use super::prover::Prover;
use crate::bound::Node;

/// A node of a sample.
enum Sampled<'a> {
    Unsolved(&'a [SiteRule]),
    Reached(Node),
}

/// The nodes that wait, each with the number that it stands for.
struct Sample<'a> {
    strata: BTreeMap<i64, Vec<(Sampled<'a>, f64)>>,
    /// The lowest bound, and the width of a stratum.
    lowest: f64,
    width: f64,
}

impl<'a> Sample<'a> {
    fn add(&mut self, node: Sampled<'a>, bound: f64, weight: f64, random: &mut Random) {
        let stratum = self.strata.entry(((bound - self.lowest) / self.width) as i64).or_default();
        stratum.push((node, weight));
        if stratum.len() > NODES_PER_STRATUM {
            // Of the two lightest, one takes over the other's weight. Each has the chance that keeps its mean.
            stratum.sort_by(|one, other| other.1.total_cmp(&one.1));
            let (lightest, weight) = stratum.pop().expect("it is full");
            let next = stratum.last_mut().expect("it holds several");
            next.1 += weight;
            if random.chance(weight / next.1) {
                next.0 = lightest;
            }
        }
    }

    fn take(&mut self) -> Option<(Sampled<'a>, f64)> {
        let mut lowest = self.strata.first_entry()?;
        let node = lowest.get_mut().pop();
        if lowest.get().is_empty() {
            lowest.remove();
        }
        node
    }
}

impl Prover<'_> {
    /// One estimate of the work, in the units of [`Exploration::work`](super::Exploration::work), of closing the nodes with
    /// these statuses and lower bounds. `None` if it is interrupted.
    pub fn estimate_work(
        &self,
        nodes: &[(Vec<SiteRule>, f64)],
        plan: &Solution,
        seed: u64,
        interrupt: &Interrupt,
    ) -> Option<f64> {
        let (scale, mut random) = (&self.scaled.scale, Random::new(seed));
        let Some(lowest) = nodes.iter().map(|&(_, bound)| bound).reduce(f64::min) else { return Some(0.0) };
        let (mut explorer, mut task) = self.start(&nodes[0].0, plan, false, interrupt);
        let width = (scale.least_cost(task.incumbent.cutoff) - lowest).max(f64::MIN_POSITIVE) / STRATA;
        let (mut sample, mut work) = (Sample { strata: BTreeMap::new(), lowest, width }, 0.0);
        nodes.iter().for_each(|(statuses, bound)| sample.add(Sampled::Unsolved(statuses), *bound, 1.0, &mut random));
        while let Some((node, weight)) = sample.take() {
            match node {
                Sampled::Unsolved(statuses) => {
                    let (_, started) = self.start(statuses, plan, false, interrupt);
                    (task.stack, task.work) = (started.stack, started.work);
                }
                Sampled::Reached(node) => {
                    (task.stack, task.work) = (vec![node], 0);
                    explorer.explore(&mut task, 1, interrupt);
                    task.learn_lessons();
                }
            }
            if interrupt.check().is_some() {
                return None;
            }
            work += weight * task.work as f64;
            for child in task.stack.drain(..) {
                let bound = scale.least_cost(child.bound);
                sample.add(Sampled::Reached(child), bound, weight, &mut random);
            }
        }
        Some(work)
    }
}
