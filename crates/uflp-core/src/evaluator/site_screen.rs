//! A quick lower bound for an instance of any size, from one row for each open site.

use fearless_simd::{prelude::*, u16x32};

use super::rounding::Rounding;
use crate::Instance;
use crate::solution::ones;

/// The customers of a strip fill eight vector registers.
const STRIP: usize = 128;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Row([[u16; 32]; STRIP / 32]);

#[derive(Debug, Clone)]
pub(super) struct SiteScreen {
    /// Strip by strip, a row for each site.
    rows: Vec<Row>,
    /// Room for the open sites of any plan.
    open: Vec<usize>,
    pub(super) base: f64,
    unit: f64,
}

impl SiteScreen {
    pub(super) fn new(instance: &Instance, rounding: &Rounding) -> Self {
        let sites = instance.sites();
        let mut rows = vec![Row([[0; 32]; _]); sites * instance.customers().div_ceil(STRIP)];
        for (customer, costs) in instance.rows().enumerate() {
            for (row, &cost) in rows[customer / STRIP * sites..].iter_mut().zip(costs) {
                row.0.as_flattened_mut()[customer % STRIP] = rounding.value(customer, cost);
            }
        }
        Self { rows, open: vec![0; sites], base: rounding.base, unit: rounding.unit }
    }

    /// At most the cost of the plan, which must open a site. It stops rising once it is at `cutoff`.
    #[inline(always)]
    pub(super) fn bound<S: Simd>(&mut self, simd: S, words: &[u64], fixed_cost: f64, cutoff: f64) -> f64 {
        let mut count = 0;
        ones(words).for_each(|site| {
            self.open[count] = site;
            count += 1;
        });
        let (mut bound, mut units) = (fixed_cost + self.base, 0);
        for strip in self.rows.chunks_exact(self.open.len()) {
            let mut least = [u16x32::splat(simd, u16::MAX); STRIP / 32];
            for &site in &self.open[..count] {
                for (least, values) in least.iter_mut().zip(&strip[site].0) {
                    *least = least.min(u16x32::load_array_ref(simd, values));
                }
            }
            let sums = (least[0] + least[1]) + (least[2] + least[3]);
            units += i64::from(sums.cast_signed().pairwise_widening_add().reduce_sum());
            bound = fixed_cost + self.base + self.unit * units as f64;
            if bound >= cutoff {
                break;
            }
        }
        bound
    }
}
