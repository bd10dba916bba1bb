//! Raises the lower bound of one node by deflected subgradient steps, whose length follows Polyak's rule.
//!
//! It drives the [coarse](super::coarse) and the [capacitated](super::capacitated) bound.

use fearless_simd::Simd;
use tsa_engine::Interrupt;

use super::node::Node;
use super::parameters::subgradient::{CLOCK_WORK, ITERATION_WORK, MAX_STEP_FACTOR, OVERSHOOT_DIVISOR};
use crate::scaled::{Site, Value};

/// A direction whose squared length is below this is none: the multipliers are the best there are.
const NO_DIRECTION: f64 = 1e-12;

/// How many steps to take, and how long.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StepRule {
    pub(crate) iterations: u32,
    /// A step as a share of the one that would reach the target if the bound were linear.
    pub(super) step_factor: f64,
    /// What `step_factor` is multiplied by after a step that raises the best bound, and after one that does not.
    pub(super) on_success: f64,
    pub(super) on_failure: f64,
    /// The weight of a new subgradient in the direction.
    pub(super) blend: f32,
    /// Steps aim no farther above the best bound than this share of it, however poor the best plan is.
    pub(super) reach: f64,
}

impl StepRule {
    #[inline(always)]
    fn adapt(&mut self, is_success: bool) {
        self.step_factor =
            (self.step_factor * if is_success { self.on_success } else { self.on_failure }).min(MAX_STEP_FACTOR);
    }
}

/// The relaxed problem of one node, with its multipliers.
pub(crate) trait Relaxation {
    /// Solves it at the present multipliers, and returns the bound.
    fn solve<S: Simd>(&mut self, simd: S) -> Value;

    /// Remembers the last solve as the best so far.
    fn keep(&mut self);

    /// Blends the last solve's subgradient into the direction, and returns the direction's squared length.
    fn deflect<S: Simd>(&mut self, simd: S, blend: f32) -> f64;

    /// Moves the multipliers by `length` times the direction.
    fn step<S: Simd>(&mut self, simd: S, length: f64);

    /// The work done since the last call, as a rough count of nanoseconds.
    fn take_work(&mut self) -> u64;
}

/// What the steps at one node found. Lists run parallel to the node's free sites.
#[derive(Default)]
pub(crate) struct Estimate {
    /// The best bound.
    pub(crate) bound: Value,
    /// The reduced costs at the best bound, shifted so that the chosen sites are those not above zero. Going against
    /// a site's sign raises the bound by at least its size.
    pub(crate) reduced_costs: Vec<Value>,
    /// An estimate of each site's usage.
    pub(crate) usage: Vec<f32>,
    pub(crate) work: u64,
}

impl Estimate {
    /// The usage of each of the node's free and open sites.
    pub(crate) fn usage_of(&self, node: &Node) -> impl Iterator<Item = (Site, f32)> {
        let free = node.free.iter().copied().zip(self.usage.iter().copied());
        free.chain(node.open.iter().map(|&site| (site, 1.0)))
    }

    /// Keeps the entries of the sites that are still free, of those that were free `before`, in the same order.
    pub(crate) fn narrow(&mut self, before: &[Site], still_free: &[Site]) {
        let mut kept = 0;
        for (index, site) in before.iter().enumerate() {
            if still_free.get(kept) == Some(site) {
                (self.reduced_costs[kept], self.usage[kept]) = (self.reduced_costs[index], self.usage[index]);
                kept += 1;
            }
        }
    }
}

/// How far the steps got.
pub(crate) struct Raised {
    pub(crate) bound: Value,
    pub(crate) iterations: u32,
    pub(crate) work: u64,
}

/// Steps from the relaxation's multipliers towards a bound of `cutoff`, and stops early on reaching it. `known` is the
/// bound that the node has already.
#[inline(always)]
pub(crate) fn raise_bound<S: Simd>(
    simd: S,
    relaxation: &mut impl Relaxation,
    known: Value,
    cutoff: Value,
    rule: &mut StepRule,
    interrupt: &Interrupt,
) -> Raised {
    let target = cutoff + (cutoff - known) / OVERSHOOT_DIVISOR;
    let (mut best, mut iterations, mut work, mut next_reading) = (Value::MIN, 0, 0, CLOCK_WORK);
    loop {
        iterations += 1;
        let bound = relaxation.solve(simd);
        rule.adapt(bound > best);
        if bound > best {
            best = bound;
            relaxation.keep();
        }
        work += relaxation.take_work() + ITERATION_WORK;
        if best >= cutoff || iterations == rule.iterations {
            break;
        }
        if work >= next_reading {
            next_reading = work + CLOCK_WORK;
            if interrupt.check().is_some() {
                break;
            }
        }
        // The first few subgradients are plainly averaged.
        let squared_length = relaxation.deflect(simd, rule.blend.max(1.0 / iterations as f32));
        if squared_length < NO_DIRECTION {
            break;
        }
        let distance = ((target - best) as f64).min(if best > 0 { rule.reach * best as f64 } else { f64::INFINITY });
        relaxation.step(simd, rule.step_factor * distance / squared_length);
    }
    // Work left in the relaxation would count towards whichever task this thread takes next.
    Raised { bound: best, iterations, work: work + relaxation.take_work() }
}
