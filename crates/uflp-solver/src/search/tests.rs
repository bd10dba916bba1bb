//! The move table against the deltas of `uflp-core`.

use fearless_simd::{Level, dispatch};
use proptest::prelude::*;
use tsa_engine::Random;
use uflp_core::{Instance, Move, Solution, State};

use super::costs::{Amount, Costs, Narrow};
use super::index::{Columns, Index, RankTable};
use super::table::MoveTable;
use crate::scaled::{ScaledCosts, Site, Value};
use crate::testing;

/// The scaled costs as an instance, with one more site that is always open and serves everyone at the ceiling.
fn as_instance<A: Amount>(scaled: &ScaledCosts<'_>, costs: Costs<'_, A>) -> Instance {
    let real = |amount: A| Into::<Value>::into(amount) as f64;
    let rows = (0..scaled.customer_count()).map(|customer| {
        let mut row = vec![f64::INFINITY; scaled.site_count() + 1];
        let values = &costs.values[scaled.starts[customer]..];
        scaled.list(customer).0.iter().zip(values).for_each(|(&site, &value)| row[site as usize] = real(value));
        row
    });
    Instance::from_rows(costs.fixed.iter().map(|&cost| real(cost)).chain([0.0]).collect(), rows).unwrap()
}

fn check_walk<A: Amount>(
    scaled: &ScaledCosts<'_>,
    (costs, index): (Costs<'_, A>, &Index),
    level: Level,
    random: &mut Random,
) {
    let (instance, sites) = (as_instance(scaled, costs), scaled.site_count());
    let start: Vec<Site> = (0..sites as Site).filter(|_| random.chance(0.3)).collect();
    let plan = Solution::from_open(sites + 1, start.iter().map(|&site| site as usize).chain([sites]));
    let (mut state, mut table) = (State::new(&instance, plan), MoveTable::new(scaled, costs, index));
    dispatch!(level, simd => table.load(simd, &start));
    for _ in 0..15 {
        // Wide values have more bits than a float.
        let assert_near = |amount: Value, real: f64| {
            assert!((amount as f64 - real).abs() <= if costs.shift > 0 { 0.0 } else { 4096.0 })
        };
        assert_near(table.value() >> costs.shift, state.cost());
        let (open, closed): (Vec<usize>, Vec<usize>) = (0..sites).partition(|&site| state.solution().is_open(site));
        let mut moves: Vec<(Move, A)> = closed.iter().map(|&site| (Move::Open(site), -table.gains()[site])).collect();
        for close in open {
            let (loss, mut offers) = (table.loss(close as Site), table.gains().to_vec());
            match index {
                Index::Dense(_) => {
                    offers.iter_mut().zip(table.extras(close as Site)).for_each(|(offer, &extra)| *offer += extra)
                }
                Index::Sparse(_) => {
                    table.near_offers(close as Site).for_each(|(site, offer)| offers[site as usize] = offer)
                }
            }
            moves.push((Move::Close(close), loss));
            moves.extend(closed.iter().map(|&open| (Move::Swap { open, close }, loss - offers[open])));
        }
        moves.iter().for_each(|&(change, delta)| assert_near(delta.into(), state.delta(change)));
        let (change, _) = moves[random.below(moves.len())];
        let (open, close) = change.sites();
        state.apply(change);
        dispatch!(level, simd => table.apply(simd, open.map(|site| site as Site), close.map(|site| site as Site)));
    }
}

fn check(instance: &Instance, random: &mut Random) {
    let model = instance.clone().into();
    let scaled = testing::scaled(&model);
    let (dense, sparse) = (Index::Dense(RankTable::new(&scaled)), Index::Sparse(Columns::new(&scaled)));
    for (level, index) in [(Level::new(), &dense), (Level::baseline(), &dense), (Level::new(), &sparse)] {
        check_walk(&scaled, (Costs::wide(&scaled), index), level, random);
        Narrow::new(&scaled).inspect(|narrow| check_walk(&scaled, (narrow.costs(), index), level, random));
    }
}

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn every_entry_along_a_walk_is_the_core_delta(instance in testing::instances(), seed: u64) {
        check(&instance, &mut Random::new(seed));
    }
}

#[test]
fn customers_in_several_blocks_are_all_kept_current() {
    let mut random = Random::new(1);
    check(&testing::instance(testing::Costs::Whole, 30, 200, &mut random), &mut random);
}
