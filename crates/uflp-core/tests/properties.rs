//! Every fast path against a plain statement of the cost.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use uflp_core::{Evaluator, Infeasibility, Instance, InstanceError, Move, SiteRule, Solution, State};

fn plain_cost(instance: &Instance, plan: &Solution) -> f64 {
    let open: Vec<usize> = (0..instance.sites()).filter(|&site| plan.is_open(site)).collect();
    let breaks_rule = instance.site_rules().iter().enumerate().any(|(site, rule)| match rule {
        SiteRule::Free => false,
        SiteRule::Required => !open.contains(&site),
        SiteRule::Excluded => open.contains(&site),
    });
    if breaks_rule || open.len() < instance.min_open() || open.len() > instance.max_open() {
        return f64::INFINITY;
    }
    let fixed: f64 = open.iter().map(|&site| instance.fixed_costs()[site]).sum();
    fixed + instance.rows().map(|row| open.iter().map(|&site| row[site]).fold(f64::INFINITY, f64::min)).sum::<f64>()
}

/// Multiples of 1/8, so that every sum is exact and results compare with `==`.
fn cost() -> impl Strategy<Value = f64> {
    prop_oneof![(-2..3).prop_map(f64::from), (-8000..8000).prop_map(|eighths| f64::from(eighths) / 8.0)]
}

fn instances() -> impl Strategy<Value = Instance> {
    (1..8usize, 1..20usize).prop_flat_map(|(sites, customers)| {
        let service = prop_oneof![12 => cost(), 1 => Just(f64::INFINITY)];
        let rule = prop_oneof![6 => Just(SiteRule::Free), 1 => Just(SiteRule::Required), 1 => Just(SiteRule::Excluded)];
        let rules = prop::option::of((prop::collection::vec(rule, sites), 0..3usize, 1..9usize));
        (prop::collection::vec(cost(), sites), prop::collection::vec(service, sites * customers), rules).prop_map(
            |(fixed, service, rules)| {
                let instance = Instance::new(fixed, service).unwrap();
                match rules {
                    Some((rules, min, max)) => {
                        instance.with_site_rules(rules).unwrap().with_min_open(min).with_max_open(max)
                    }
                    None => instance,
                }
            },
        )
    })
}

fn moves(plan: &Solution) -> Vec<Move> {
    let (open, closed): (Vec<usize>, Vec<usize>) = (0..plan.sites()).partition(|&site| plan.is_open(site));
    let swaps = open.iter().flat_map(|&close| closed.iter().map(move |&open| Move::Swap { open, close }));
    swaps.chain(open.iter().copied().map(Move::Close)).chain(closed.iter().copied().map(Move::Open)).collect()
}

fn plan_of(instance: &Instance, mask: usize) -> Solution {
    Solution::from_open(instance.sites(), (0..instance.sites()).filter(|site| mask >> site & 1 == 1))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_delta_along_a_walk_equals_full_evaluation(instance in instances(), start in 0..256usize, picks: [usize; 12]) {
        let mut state = State::new(&instance, plan_of(&instance, start));
        for pick in picks {
            let before = plain_cost(&instance, state.solution());
            prop_assert_eq!(state.cost(), before);
            let moves = moves(state.solution());
            for &change in &moves {
                let mut plan = state.solution().clone();
                let (open, close) = change.sites();
                open.inspect(|&site| plan.set(site, true));
                close.inspect(|&site| plan.set(site, false));
                let after = plain_cost(&instance, &plan);
                prop_assert_eq!(state.delta(change), if after.is_infinite() { after } else { after - before });
            }
            let toggle = |site| if state.solution().is_open(site) { Move::Close(site) } else { Move::Open(site) };
            prop_assert_eq!(state.toggle_deltas(), (0..instance.sites()).map(|site| state.delta(toggle(site))).collect::<Vec<_>>());
            state.apply(moves[pick % moves.len()]);
        }
    }

    #[test]
    fn cost_check_and_assignment_agree_on_every_plan(instance in instances()) {
        let mut evaluator = Evaluator::new(&instance);
        for mask in 0..1 << instance.sites() {
            let plan = plan_of(&instance, mask);
            let cost = plain_cost(&instance, &plan);
            prop_assert_eq!(instance.cost(&plan), cost);
            prop_assert_eq!(evaluator.cost(plan.words()), cost);
            prop_assert_eq!(evaluator.cost_below(plan.words(), cost.next_up()), cost);
            prop_assert!((cost - 500.0..=cost).contains(&evaluator.cost_below(plan.words(), cost - 500.0)));
            prop_assert_eq!(instance.check(&plan).is_ok(), cost.is_finite());
            prop_assert!(instance.check_feasible().is_ok() || cost.is_infinite());
            let assigned = instance.assignment(&plan).map_or(f64::INFINITY, |sites| {
                let fixed: f64 = plan.open_sites().map(|site| instance.fixed_costs()[site]).sum();
                fixed + sites.iter().zip(instance.rows()).map(|(&site, row)| row[site]).sum::<f64>()
            });
            prop_assert_eq!(assigned, cost);
        }
    }
}

#[test]
fn bad_numbers_are_refused_with_their_place() {
    assert_eq!(Instance::new(vec![], vec![]), Err(InstanceError::NoSites));
    assert_eq!(Instance::new(vec![1.0], vec![]), Err(InstanceError::NoCustomers));
    assert_eq!(
        Instance::new(vec![1.0; 2], vec![1.0; 3]),
        Err(InstanceError::RowLength { customer: 1, found: 1, sites: 2 })
    );
    assert!(matches!(
        Instance::new(vec![1.0, f64::INFINITY], vec![1.0; 2]),
        Err(InstanceError::FixedCost { site: 1, .. })
    ));
    for bad in [f64::NAN, f64::NEG_INFINITY, 1e300] {
        let error = Instance::from_rows(vec![1.0; 2], [[1.0, 1.0], [bad, 1.0]]);
        assert!(matches!(error, Err(InstanceError::ServiceCost { site: 0, customer: 1, .. })));
    }
    assert!(matches!(Instance::check_size(usize::MAX, usize::MAX), Err(InstanceError::TooLarge { .. })));
}

#[test]
fn customers_that_only_excluded_sites_reach_are_named() {
    let instance = Instance::from_rows(vec![1.0; 2], [[1.0, 1.0], [f64::INFINITY, 1.0]]).unwrap();
    let instance = instance.with_site_rules(vec![SiteRule::Free, SiteRule::Excluded]).unwrap();
    assert_eq!(instance.check_feasible(), Err(Infeasibility::Unreachable { customers: vec![1] }));
}
