//! The Lagrangian bound of one node, raised by deflected subgradient steps.
//!
//! With "each customer is served once" priced by multipliers, a site's reduced cost is its fixed cost less its
//! earnings. The bound is the sum of the multipliers, the open sites' fixed costs, and the reduced costs of the best
//! choice of free sites.

use fearless_simd::Simd;
use tsa_engine::Interrupt;

use super::kernel::Kernel;
use super::node::Node;
use crate::grid::{Grid, Site, Value};

/// The clock is read once in this much work.
const CLOCK_WORK: u64 = 200_000;

/// How far and how boldly to climb.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    pub(super) iterations: u32,
    /// A step as a share of the one that would reach the target if the bound were linear.
    boldness: f64,
    /// What `boldness` is multiplied by after a step that raises the best bound, and after one that does not.
    on_success: f64,
    on_failure: f64,
    /// The weight of a new subgradient in the direction.
    blend: f32,
}

impl Pace {
    /// For wide gaps, where a rough bound at many nodes closes the tree soonest.
    pub(super) const COARSE: Self =
        Self { iterations: 20, boldness: 0.5, on_success: 1.0, on_failure: 0.93, blend: 0.3 };
    /// For the root and for narrow gaps, where an accurate bound leaves almost no tree.
    pub(super) const PRECISE: Self =
        Self { iterations: 100, boldness: 0.1, on_success: 1.03, on_failure: 0.99, blend: 0.05 };
}

/// What an ascent found. Lists run parallel to the node's free sites.
#[derive(Default)]
pub(super) struct Ascent {
    /// The best bound.
    pub(super) bound: Value,
    /// The reduced costs at the best bound, shifted so that the chosen sites are those not above zero. Going against
    /// a site's sign raises the bound by at least its size.
    pub(super) margins: Vec<Value>,
    /// How often each site was chosen: an estimate of its value in the linear relaxation.
    pub(super) usage: Vec<f32>,
    pub(super) work: u64,
    fixed: Vec<Value>,
    reduced: Vec<Value>,
    chosen: Vec<Site>,
    chosen_sites: Vec<Site>,
}

impl Ascent {
    /// Climbs from the node's multipliers towards `cutoff`, and stops early on reaching it.
    #[inline(always)]
    pub(super) fn climb<S: Simd>(
        &mut self,
        simd: S,
        kernel: &mut impl Kernel,
        (grid, node): (&Grid<'_>, &Node),
        cutoff: Value,
        pace: &mut Pace,
        interrupt: &Interrupt,
    ) {
        kernel.enter(simd, node);
        let open_cost: Value = node.open.iter().map(|&site| grid.fixed[usize::from(site)]).sum();
        let counts =
            (grid.instance.min_open().saturating_sub(node.open.len()), grid.instance.max_open() - node.open.len());
        self.bound = Value::MIN;
        self.reduced.resize(node.free.len(), 0);
        self.fixed.clear();
        self.fixed.extend(node.free.iter().map(|&site| grid.fixed[usize::from(site)]));
        self.usage.clear();
        self.usage.resize(node.free.len(), 0.0);
        // Aiming a little past the cutoff keeps the last steps from shrinking to nothing.
        let target = cutoff + (cutoff - node.bound) / 10;
        let mut done = 0.0;
        let mut next_reading = self.work + CLOCK_WORK;
        for iteration in 0..pace.iterations {
            done += 1.0;
            kernel.earnings(simd, &node.free, &mut self.reduced);
            self.reduced.iter_mut().zip(&self.fixed).for_each(|(earnings, fixed)| *earnings = fixed - *earnings);
            let threshold = self.choose(counts);
            let mut sum = i128::from(kernel.total() + open_cost);
            self.chosen_sites.clear();
            for &index in &self.chosen {
                sum += i128::from(self.reduced[usize::from(index)]);
                self.usage[usize::from(index)] += 1.0;
                self.chosen_sites.push(node.free[usize::from(index)]);
            }
            // Only a bound that is far below every plan's value does not fit, and the floor is below them too.
            let bound = sum.max((Value::MIN / 4).into()) as Value;
            if bound > self.bound {
                self.bound = bound;
                self.margins.clear();
                self.margins.extend(self.reduced.iter().map(|reduced| reduced - threshold));
                kernel.keep();
                pace.boldness = (pace.boldness * pace.on_success).min(2.0);
            } else {
                pace.boldness *= pace.on_failure;
            }
            self.work += kernel.take_work() + 50;
            if self.bound >= cutoff || iteration + 1 == pace.iterations {
                break;
            }
            if self.work >= next_reading {
                next_reading = self.work + CLOCK_WORK;
                if interrupt.check().is_some() {
                    break;
                }
            }
            // The first few subgradients are plainly averaged.
            let norm = kernel.deflect(simd, &self.chosen_sites, pace.blend.max(1.0 / done));
            if norm < 1e-12 {
                break;
            }
            kernel.step(simd, pace.boldness * (target - self.bound) as f64 / norm);
        }
        // Work left in the kernel would count towards whichever task this thread takes next.
        self.work += kernel.take_work();
        self.usage.iter_mut().for_each(|usage| *usage /= done);
    }

    /// Chooses the free sites of negative reduced cost, or the cheapest `fewest` to `most` where that is too few or too
    /// many. Returns the reduced cost that divides the chosen from the rest, which is the price of the count's limit.
    #[inline(always)]
    fn choose(&mut self, (fewest, most): (usize, usize)) -> Value {
        self.chosen.resize(self.reduced.len() + 1, 0);
        let mut negative = 0;
        for (index, &reduced) in self.reduced.iter().enumerate() {
            self.chosen[negative] = index as Site;
            negative += usize::from(reduced < 0);
        }
        self.chosen.truncate(negative);
        let count = negative.clamp(fewest, most);
        if count == negative {
            return 0;
        }
        self.chosen.clear();
        self.chosen.extend(0..self.reduced.len() as Site);
        let (_, &mut last, _) =
            self.chosen.select_nth_unstable_by_key(count - 1, |&index| (self.reduced[usize::from(index)], index));
        self.chosen.truncate(count);
        self.reduced[usize::from(last)]
    }
}
