//! The lists, built on several threads, against one thread and against their definition.

use tsa_engine::Random;

use super::{Extent, Kind, ScaledCosts};
use crate::testing::{self, Costs};
use crate::workers::Workers;

#[test]
fn the_lists_are_sorted_and_the_same_on_any_number_of_threads() {
    for (seed, costs) in (0..).zip([Costs::Whole, Costs::Negative, Costs::Wide, Costs::TiesAndZeros]) {
        // Large enough to be shared among threads, with a last block that is not full.
        let mut random = Random::new(seed);
        let plain = testing::instance(costs, 151, 1003, &mut random);
        let instance = Some(testing::with_rules(plain.clone(), &mut random)).filter(|it| it.check_feasible().is_ok());
        let instance = uflp_core::Model::from(instance.unwrap_or(plain));
        let build = |threads| {
            ScaledCosts::build(
                &instance,
                Kind::General,
                &Extent::up_to(f64::INFINITY),
                &Workers::new(Some(threads)),
                &testing::never(),
            )
        };
        let [serial, parallel] = [1, 4].map(|threads| build(threads).unwrap());
        assert!(serial.starts == parallel.starts && serial.sites == parallel.sites && serial.values == parallel.values);
        assert!(serial.fallbacks == parallel.fallbacks);

        for customer in 0..instance.customers() {
            let (sites, values) = parallel.list(customer);
            assert!(values.is_sorted() && sites[sites.len() - 1] as usize == instance.sites());
        }
    }
}

#[test]
fn a_list_that_is_cut_at_a_horizon_never_overstates_a_plan() {
    let random = &mut Random::new(1);
    let model = testing::map(60, 200, 5000.0, random);
    let extent =
        Extent { horizons: (0..200).map(|_| random.below(400) as f64).collect(), ..Extent::up_to(f64::INFINITY) };
    let scaled = ScaledCosts::build(&model, Kind::Map, &extent, &Workers::new(Some(1)), &testing::never()).unwrap();
    assert!(scaled.cut_customers.len() > 100);
    for _ in 0..500 {
        let share = random.unit();
        let open: Vec<u32> = (0..60).filter(|&site| site == 0 || random.chance(share)).collect();
        assert!(scaled.scale.least_cost(scaled.value_of(&open)) <= model.cheapest_cost(&scaled.solution(&open)));
    }
}
