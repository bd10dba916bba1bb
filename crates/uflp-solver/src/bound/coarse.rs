//! The coarse bound: a few subgradient steps on costs of 14 bits, which the [dense kernel](super::dense) sums with
//! vector instructions.
//!
//! It bounds the nodes below the root where there are no capacities or linear rows and the root's gap is wide, as on
//! random costs. There a rough bound at many nodes ends the proof sooner than a precise one at few.

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use tsa_engine::Interrupt;
use uflp_core::CountRange;

use super::choice::choose;
use super::dense::{Dense, Matrix};
use super::node::Node;
use super::subgradient::{Estimate, Relaxation, StepRule, raise_bound};
use crate::certificate::Steps;
use crate::scaled::{ScaledCosts, Site, Value};

/// Lists run parallel to a node's free sites.
pub(crate) struct Coarse {
    kernel: Dense,
    fixed: Vec<Value>,
    reduced: Vec<Value>,
    chosen: Vec<u32>,
    chosen_sites: Vec<Site>,
    /// The reduced cost that divides the chosen sites from the rest.
    threshold: Value,
}

struct AtNode<'a> {
    coarse: &'a mut Coarse,
    estimate: &'a mut Estimate,
    free: &'a [Site],
    /// The fixed costs of the node's open sites.
    open_cost: Value,
    /// The fewest and the most free sites that may be chosen.
    counts: CountRange,
}

impl Coarse {
    pub(crate) fn new(matrix: Arc<Matrix>) -> Self {
        let kernel = Dense::new(matrix);
        Self {
            kernel,
            fixed: Vec::new(),
            reduced: Vec::new(),
            chosen: Vec::new(),
            chosen_sites: Vec::new(),
            threshold: 0,
        }
    }

    /// About the most that a bound loses to the kernel's rounding.
    pub(crate) fn loss(&self) -> Value {
        self.kernel.loss()
    }

    /// Writes down what the last bound of this node rests on.
    pub(crate) fn record(&self, steps: &mut Steps, node: &Node) {
        self.kernel.record(steps, &node.row_duals);
    }

    /// Raises the bound of a node towards `cutoff`, leaves it the best multipliers, and writes what it found into
    /// `estimate`.
    pub(crate) fn raise_bound(
        &mut self,
        level: Level,
        scaled: &ScaledCosts<'_>,
        node: &mut Node,
        estimate: &mut Estimate,
        cutoff: Value,
        interrupt: &Interrupt,
    ) {
        self.reduced.resize(node.free.len(), 0);
        self.fixed.clear();
        self.fixed.extend(node.free.iter().map(|&site| scaled.fixed[site as usize]));
        estimate.usage.clear();
        estimate.usage.resize(node.free.len(), 0.0);
        let open_cost = node.open.iter().map(|&site| scaled.fixed[site as usize]).sum();
        dispatch!(level, simd => {
            self.kernel.enter(simd, node);
            let mut relaxation = AtNode { coarse: self, estimate, free: &node.free, open_cost, counts: node.free_counts() };
            let raised = raise_bound(simd, &mut relaxation, node.bound, cutoff, &mut { StepRule::COARSE }, interrupt);
            (estimate.bound, estimate.work) = (raised.bound, raised.work);
            estimate.usage.iter_mut().for_each(|usage| *usage /= raised.iterations as f32);
            if raised.bound < cutoff {
                node.multipliers = self.kernel.kept();
            }
        });
    }
}

impl Relaxation for AtNode<'_> {
    /// The sum of the multipliers, the open sites' fixed costs, and the reduced costs of the best choice of free sites.
    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S) -> Value {
        let coarse = &mut *self.coarse;
        coarse.kernel.earnings(simd, self.free, &mut coarse.reduced);
        coarse.reduced.iter_mut().zip(&coarse.fixed).for_each(|(earnings, fixed)| *earnings = fixed - *earnings);
        coarse.threshold = choose(&coarse.reduced, self.counts, &mut coarse.chosen);
        let mut sum = i128::from(coarse.kernel.total() + self.open_cost);
        coarse.chosen_sites.clear();
        for &index in &coarse.chosen {
            sum += i128::from(coarse.reduced[index as usize]);
            self.estimate.usage[index as usize] += 1.0;
            coarse.chosen_sites.push(self.free[index as usize]);
        }
        // Only a bound that is far below every plan's value does not fit, and the floor is below them too.
        sum.max((Value::MIN / 4).into()) as Value
    }

    #[inline(always)]
    fn keep(&mut self) {
        self.estimate.reduced_costs.clear();
        self.estimate.reduced_costs.extend(self.coarse.reduced.iter().map(|reduced| reduced - self.coarse.threshold));
        self.coarse.kernel.keep();
    }

    #[inline(always)]
    fn deflect<S: Simd>(&mut self, simd: S, blend: f32) -> f64 {
        self.coarse.kernel.deflect(simd, &self.coarse.chosen_sites, blend)
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, length: f64) {
        self.coarse.kernel.step(simd, length);
    }

    #[inline(always)]
    fn take_work(&mut self) -> u64 {
        self.coarse.kernel.take_work()
    }
}
