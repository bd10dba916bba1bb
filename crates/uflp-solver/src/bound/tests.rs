//! Each bound against the definition of a site's earnings.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use proptest::prelude::*;
use tsa_engine::Random;

use super::*;
use crate::scaled::{ScaledCosts, Site, Value};
use crate::testing;

fn random_root(scaled: &ScaledCosts<'_>, random: &mut Random) -> Node {
    let multipliers =
        (0..scaled.customer_count()).map(|customer| (scaled.ceiling(customer) as f64 * random.unit()).floor());
    Node::root(scaled, multipliers.collect(), vec![0.5; scaled.site_count()].into())
}

/// The node's open sites, and the free ones whose bit is set.
fn plan_of(node: &Node, mask: usize) -> Vec<Site> {
    let chosen = (0..node.free.len()).filter(|index| mask >> index & 1 == 1).map(|index| node.free[index]);
    node.open.iter().copied().chain(chosen).collect()
}

fn earnings(scaled: &ScaledCosts<'_>, site: Site, prices: &[f64]) -> Value {
    let of_customer = |(customer, &price): (usize, &f64)| {
        let (sites, values) = scaled.list(customer);
        sites.iter().position(|&listed| listed == site).map_or(0, |rank| (price as Value - values[rank]).max(0))
    };
    prices.iter().enumerate().map(of_customer).sum()
}

proptest! {
    #![proptest_config(testing::config(1500))]

    #[test]
    fn the_coarse_kernel_prices_any_multipliers_at_or_below_the_definition(instance in testing::instances(), seed: u64) {
        let model = instance.into();
        let scaled = testing::scaled(&model);
        let node = Node { open: Vec::new(), ..random_root(&scaled, &mut Random::new(seed)) };
        let matrix = Arc::new(Matrix::new(&scaled, &start::weights(&scaled, 1), Value::MAX).unwrap());
        let [widest, narrowest] = [Level::new(), Level::baseline()].map(|level| {
            let (mut kernel, mut earned) = (dense::Dense::new(matrix.clone()), vec![0; node.free.len()]);
            dispatch!(level, simd => {
                kernel.enter(simd, &node);
                kernel.earnings(simd, &node.free, &mut earned);
            });
            kernel.keep();
            (kernel.total(), earned, kernel.kept().to_vec())
        });
        prop_assert_eq!(&widest, &narrowest);
        let (total, earned, prices) = widest;
        let unit = matrix.unit() as f64;
        let prices: Vec<f64> = prices.iter().map(|price| ((price / unit) as f32 + 0.5).floor() as f64 * unit).collect();
        prop_assert_eq!(total, prices.iter().map(|&price| price as Value).sum::<Value>());
        for (&site, earned) in node.free.iter().zip(earned) {
            let excess = earned - earnings(&scaled, site, &prices);
            prop_assert!((0..=matrix.unit() * prices.len() as Value).contains(&excess));
        }
    }

    #[test]
    fn the_precise_bound_and_its_reduced_costs_hold_for_every_plan(instance in testing::instances(), seed: u64, sweeps in 0..60_u32) {
        let random = &mut Random::new(seed);
        let model = if seed % 2 == 0 { instance.into() } else { testing::with_rows(instance.into(), random) };
        let (scaled, mut estimate) = (testing::scaled(&model), Estimate::default());
        let mut node = random_root(&scaled, random);
        let allowed = |node: &Node| (0..1 << node.free.len()).filter(|&mask| scaled.allows(&plan_of(node, mask))).count();
        let (before, is_open) = (allowed(&node), node.propagate(&scaled.rules));
        prop_assert_eq!(before, if is_open { allowed(&node) } else { 0 }, "propagation must lose no allowed set");
        if !is_open {
            return Ok(());
        }
        Proximal::new(&scaled).raise_bound(&mut node, &mut estimate, Value::MAX, &mut Pace { sweeps, ..Pace::COLD }, &testing::never());
        for mask in 0..1_usize << node.free.len() {
            let is_open = |index: usize| mask >> index & 1 == 1;
            let open = plan_of(&node, mask);
            if scaled.allows(&open) {
                let against = |(index, &reduced): (usize, &Value)| if is_open(index) { reduced } else { -reduced };
                let lift = estimate.reduced_costs.iter().enumerate().map(against).fold(0, Value::max);
                prop_assert!(estimate.bound + lift <= scaled.value_of(&open));
            }
        }
    }
}
