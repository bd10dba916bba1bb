//! Zero-half cuts, such as those of odd cycles: half of a sum of rows whose limit is odd, rounded down.
//!
//! The point breaks it if the rows' slacks, and the values of the columns whose sum is odd, add up to less than 1. Such
//! sums are sought by Gaussian elimination modulo 2, as in Koster, Zymolka and Kutschka (2009).

use std::collections::HashSet;

use super::Separator;
use crate::linear::is_fractional;
use crate::linear::parameters::cuts::{MOST_CUTS, MOST_HALVED_ROWS};

/// A sum is worth rounding up to this loss.
const MOST_LOSS: f64 = 0.9;
/// Parity says little about a row with larger coefficients.
const LARGEST_COEFFICIENT: f64 = 100.0;

/// A sum of rows modulo 2. Both lists are in rising order.
#[derive(Default)]
struct Parity {
    /// The fractional columns and the slacks whose coefficient is odd, by their index among the losses.
    odd: Vec<u32>,
    rows: Vec<u32>,
    has_odd_limit: bool,
}

impl Separator<'_> {
    pub(super) fn zero_half(&mut self) {
        let (mut sums, losses) = self.parities();
        let mut holders = vec![Vec::new(); losses.len()];
        for (index, sum) in sums.iter().enumerate() {
            sum.odd.iter().for_each(|&variable| holders[variable as usize].push(index));
        }
        let (mut promising, mut seen) = (Vec::new(), HashSet::new());
        let mut note = |sum: &Parity| {
            let loss: f64 = sum.odd.iter().map(|&variable| losses[variable as usize]).sum();
            if sum.has_odd_limit && loss < MOST_LOSS && seen.insert(sum.rows.clone()) {
                promising.push((loss + 0.01 * sum.rows.len() as f64, sum.rows.clone()));
            }
        };
        sums.iter().for_each(&mut note);

        // The variables that lose most are eliminated first, and among equals those in the fewest rows.
        let mut order: Vec<usize> = (0..losses.len()).filter(|&variable| !holders[variable].is_empty()).collect();
        order.sort_by_key(|&variable| (-(losses[variable] * 20.0).round() as i32, holders[variable].len()));
        for variable in order {
            let mut holding = std::mem::take(&mut holders[variable]);
            holding.sort_unstable();
            holding.dedup();
            holding.retain(|&index| sums[index].odd.binary_search(&(variable as u32)).is_ok());
            let length = |&index: &usize| sums[index].odd.len() + sums[index].rows.len();
            let Some(shortest) = holding.iter().copied().min_by_key(length) else { continue };
            let pivot = std::mem::take(&mut sums[shortest]);
            for index in holding.into_iter().filter(|&index| index != shortest) {
                let sum = &mut sums[index];
                (sum.odd, sum.rows) = (in_just_one(&sum.odd, &pivot.odd), in_just_one(&sum.rows, &pivot.rows));
                sum.has_odd_limit ^= pivot.has_odd_limit;
                self.work += 150 + 8 * (sum.odd.len() + sum.rows.len() + pivot.odd.len()) as u64;
                if sum.rows.len() > MOST_HALVED_ROWS {
                    *sum = Parity::default();
                }
                pivot.odd.iter().for_each(|&other| holders[other as usize].push(index));
                note(sum);
            }
        }

        promising.sort_by(|one, other| one.0.total_cmp(&other.0));
        for (_, rows) in promising.into_iter().take(2 * MOST_CUTS) {
            self.round_sum(&rows.iter().map(|&row| (row as usize, 1)).collect::<Vec<_>>(), 2);
        }
    }

    /// The rows that are nearly tight, and what each variable loses if its coefficient is odd: the columns, then the
    /// rows' slacks.
    fn parities(&mut self) -> (Vec<Parity>, Vec<f64>) {
        let mut losses: Vec<f64> = self.point.iter().map(|value| value.min(1.0 - value)).collect();
        let mut parities = Vec::new();
        for (index, row) in (0..).zip(self.relaxation.rows()).filter(|(_, row)| row.largest() <= LARGEST_COEFFICIENT) {
            let side = row.nearest_side(self.point);
            self.work += 4 * row.terms().len() as u64;
            if side.slack >= MOST_LOSS || !self.has_integer_sum(row) {
                continue;
            }
            let mut parity = Parity { odd: Vec::new(), rows: vec![index], has_odd_limit: side.limit % 2 != 0 };
            for &(column, _) in row.terms().iter().filter(|(_, coefficient)| coefficient % 2 != 0) {
                let value = self.point[column as usize];
                parity.has_odd_limit ^= value > 0.5;
                parity.odd.extend(is_fractional(value).then_some(column));
            }
            if parity.odd.is_empty() {
                continue;
            }
            parity.odd.sort_unstable();
            if side.slack > 1e-6 {
                parity.odd.push(losses.len() as u32);
                losses.push(side.slack);
            }
            parities.push(parity);
        }
        (parities, losses)
    }
}

/// The symmetric difference of two lists in rising order.
fn in_just_one(mut one: &[u32], mut other: &[u32]) -> Vec<u32> {
    let mut merged = Vec::with_capacity(one.len() + other.len());
    while let (Some(&first), Some(&second)) = (one.first(), other.first()) {
        merged.extend((first != second).then_some(first.min(second)));
        (one, other) = (&one[usize::from(first <= second)..], &other[usize::from(second <= first)..]);
    }
    merged.extend_from_slice(one);
    merged.extend_from_slice(other);
    merged
}
