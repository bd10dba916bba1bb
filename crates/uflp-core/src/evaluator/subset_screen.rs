//! A quick lower bound for a small instance, from one row for each group of eight sites.

use fearless_simd::{prelude::*, u16x32};

use super::rounding::Rounding;
use crate::Instance;

/// The screen is for instances whose plans are one word, and whose customers fill four vector registers.
const SIDE: usize = 64;
const GROUP: usize = 8;
const SUBSETS: usize = 1 << GROUP;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Row([[u16; 32]; 2]);

/// For every subset of a group of sites, each customer's least value and the sum of the fixed costs.
#[derive(Debug, Clone)]
struct Group {
    rows: [Row; SUBSETS],
    fixed: [f64; SUBSETS],
}

#[derive(Debug, Clone)]
pub(super) struct SubsetScreen {
    groups: Vec<Group>,
    base: f64,
    unit: f64,
}

impl SubsetScreen {
    /// `None` for a larger instance.
    pub(super) fn new(instance: &Instance, rounding: &Rounding) -> Option<Self> {
        if instance.sites() > SIDE || instance.customers() > SIDE {
            return None;
        }
        let mut groups = vec![
            Group { rows: [Row([[u16::MAX; 32]; 2]); SUBSETS], fixed: [0.0; SUBSETS] };
            instance.sites().div_ceil(GROUP)
        ];
        for (site, fixed) in instance.fixed_costs().iter().enumerate() {
            let value = |customer| {
                if customer < instance.customers() {
                    rounding.value(customer, instance.service_costs(customer)[site])
                } else {
                    0
                }
            };
            let values: [u16; SIDE] = std::array::from_fn(value);
            // The subsets with a site are those without it, lowered by its values.
            let (group, with) = (&mut groups[site / GROUP], 1 << (site % GROUP));
            for without in 0..with {
                let mut row = group.rows[without];
                row.0.as_flattened_mut().iter_mut().zip(values).for_each(|(least, value)| *least = value.min(*least));
                (group.rows[with + without], group.fixed[with + without]) = (row, group.fixed[without] + fixed);
            }
        }
        Some(Self { groups, base: rounding.base, unit: rounding.unit })
    }

    /// At most the cost of the plan, which must open a site.
    #[inline(always)]
    pub(super) fn bound<S: Simd>(&self, simd: S, mut word: u64) -> f64 {
        let (mut least, mut fixed) = ([u16x32::splat(simd, u16::MAX); 2], self.base);
        for group in &self.groups {
            let subset = word as usize % SUBSETS;
            for (least, values) in least.iter_mut().zip(&group.rows[subset].0) {
                *least = least.min(u16x32::load_array_ref(simd, values));
            }
            fixed += group.fixed[subset];
            word >>= GROUP;
        }
        let (low, high) = (least[0] + least[1]).split();
        fixed + self.unit * f64::from((low + high).cast_signed().pairwise_widening_add().reduce_sum())
    }
}
