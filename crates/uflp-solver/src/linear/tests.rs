//! The simplex method, the bounds and the cuts on small programs, against enumeration.

use proptest::prelude::*;
use tsa_engine::Random;

use super::cuts::Separator;
use super::*;
use crate::scaled::Value;
use crate::testing::{self, never};

/// A continuous column is enumerated in so many steps.
const STEPS: i64 = 4;
const CONTINUOUS: usize = 2;

/// Rows of small, even or huge coefficients, whose limits lie around one random point, more or less.
fn program(columns: usize, random: &mut Random) -> Relaxation {
    let mut relaxation = Relaxation::default();
    let continuous = random.below(2) * CONTINUOUS;
    for index in 0..columns {
        let cost = (random.below(200) as Value - 80) << 30;
        let column = relaxation.add_column(Column { cost, is_integer: index >= continuous });
        assert!(random.chance(0.9) || relaxation.fix(column, random.chance(0.5)));
    }
    let centre: Vec<bool> = (0..columns as u32).map(|it| relaxation.fixed(it).unwrap_or(random.chance(0.5))).collect();
    for _ in 0..2 + random.below(columns) {
        let (largest, sign_chance) = ([1, 1, 3, 40, 1 << 45][random.below(5)], [0.0, 0.4][random.below(2)]);
        let mut term = |column: u32| {
            let size = 1 + (random.unit() * largest as f64) as i64;
            random.chance(0.45).then(|| (column, if random.chance(sign_chance) { -size } else { size }))
        };
        let terms: Vec<(u32, i64)> = (0..columns as u32).filter_map(&mut term).collect();
        let sum: i64 = terms.iter().filter(|it| centre[it.0 as usize] != random.chance(0.05)).map(|it| it.1).sum();
        let limits = [(Some(sum), None), (None, Some(sum)), (Some(sum - largest), Some(sum + largest / 2))];
        let (lower, upper) = if random.chance(0.07) { (Some(sum), Some(sum)) } else { limits[random.below(3)] };
        relaxation.add_row(Row::new(terms, lower, upper), Lifetime::WhileTight);
    }
    relaxation
}

/// In steps.
fn keeps(row: &Row, solution: &[i64]) -> bool {
    let sum: i64 = row.terms().iter().map(|&(column, coefficient)| coefficient * solution[column as usize]).sum();
    row.lower.is_none_or(|limit| sum >= STEPS * limit) && row.upper.is_none_or(|limit| sum <= STEPS * limit)
}

fn solutions(relaxation: &Relaxation) -> Vec<Vec<i64>> {
    let mut all = vec![Vec::new()];
    for column in 0..relaxation.column_count() as u32 {
        let values: Vec<i64> = match relaxation.fixed(column) {
            Some(value) => vec![STEPS * i64::from(value)],
            None if relaxation.is_integer(column) => vec![0, STEPS],
            None => (0..=STEPS).collect(),
        };
        all = all.iter().flat_map(|start| values.iter().map(|&value| [&start[..], &[value]].concat())).collect();
    }
    all.retain(|solution| relaxation.rows().all(|row| keeps(row, solution)));
    all
}

fn cost(relaxation: &Relaxation, solution: &[i64]) -> Value {
    relaxation.columns.iter().zip(solution).map(|(column, value)| column.cost / STEPS * value).sum()
}

/// Solves and cuts for some rounds, and holds each against all solutions. Returns how many cuts it has seen.
fn solve_and_cut(mut relaxation: Relaxation) -> Result<usize, TestCaseError> {
    let (solutions, mut count) = (solutions(&relaxation), 0);
    for _ in 0..6 {
        let mut tableau = Tableau::new(&mut relaxation);
        let ending = tableau.solve(Value::MAX, 1 << 30, &never());
        if ending == Ending::Infeasible {
            prop_assert!(solutions.is_empty() || !tableau.is_surely_infeasible(&relaxation));
            prop_assert!(count > 0 || tableau.is_surely_infeasible(&relaxation));
            break;
        }
        prop_assert_eq!(ending, Ending::Optimal);
        tableau.store(&mut relaxation);
        let (point, bound) = (tableau.point(&relaxation), tableau.bound(&relaxation));
        // A feasible point that costs no more than the bound is optimal.
        prop_assert!(relaxation.rows().all(|row| !row.is_violated_by(&point)));
        prop_assert!(relaxation.cost_of(&point) - bound.value as f64 <= 0.01 * (1 << 30) as f64);
        for solution in &solutions {
            let against = |(column, (&value, &reduced)): (u32, (&i64, &Value))| {
                let is_against = value == if reduced < 0 { 0 } else { STEPS } && relaxation.fixed(column).is_none();
                if is_against { reduced.abs() } else { 0 }
            };
            let added: Value = (0..).zip(solution.iter().zip(&bound.reduced_costs)).map(against).sum();
            prop_assert!(bound.value + added <= cost(&relaxation, solution));
        }

        let mut separator = Separator::new(&relaxation, &point);
        relaxation.rows().for_each(|row| separator.round_row(row));
        separator.combine_rows(&mut tableau, 20);
        let cuts = separator.select();
        relaxation.drop_slack_rows(u8::MAX);
        for cut in cuts {
            prop_assert!(solutions.iter().all(|solution| keeps(&cut, solution)), "{cut:?} cuts off a solution");
            prop_assert!(cut.is_violated_by(&point));
            relaxation.add_row(cut, Lifetime::WhileTight);
            count += 1;
        }
    }
    Ok(count)
}

proptest! {
    #![proptest_config(testing::config(1500))]

    #[test]
    fn bounds_are_optimal_and_cuts_keep_every_solution(columns in 3..11_usize, seed: u64) {
        solve_and_cut(program(columns, &mut Random::new(seed)))?;
    }
}

#[test]
fn those_programs_call_for_cuts() {
    let cuts: usize = (0..100).map(|seed| solve_and_cut(program(10, &mut Random::new(seed))).unwrap()).sum();
    assert!(cuts > 80, "{cuts}");
}

/// A hundred odd cycles take many exchanges and fresh factors, and one round of cuts closes each.
#[test]
fn cuts_close_the_gap_of_covering_odd_cycles() {
    let mut relaxation = Relaxation::default();
    for first in (0..700).step_by(7) {
        (0..7).for_each(|_| _ = relaxation.add_column(Column { cost: 1 << 20, is_integer: true }));
        for step in 0..7 {
            relaxation.add_row(Row::at_least([(first + step, 1), (first + (step + 1) % 7, 1)], 1), Lifetime::Permanent);
        }
    }
    for expected in [350.0, 400.0] {
        let mut tableau = Tableau::new(&mut relaxation);
        assert_eq!(tableau.solve(Value::MAX, u64::MAX, &never()), Ending::Optimal);
        tableau.store(&mut relaxation);
        assert!((tableau.bound(&relaxation).value as f64 / f64::from(1 << 20) - expected).abs() < 0.01);
        let point = tableau.point(&relaxation);
        let mut separator = Separator::new(&relaxation, &point);
        separator.combine_rows(&mut tableau, 0);
        separator.select().into_iter().for_each(|cut| _ = relaxation.add_row(cut, Lifetime::Permanent));
    }
}
