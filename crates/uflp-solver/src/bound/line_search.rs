//! The exact line searches of the [proximal method](super::proximal): one multiplier or one row's dual moves, with all
//! else held.
//!
//! A site's pull is its next usage before that is clipped to between 0 and 1. A customer pays the sites whose value is
//! below its multiplier. The sum of their clipped pulls is piecewise linear in the multiplier, and a search walks from
//! one breakpoint to the next.
//!
//! Distances along the line are in units of the stiffness, so that a pull moves as fast as the multiplier does.

use std::ops::RangeInclusive;

use super::parameters::line_search::{LONGEST_STEP, NEWTON_STEPS};

/// Sums of pulls that differ by no more than this are equal. Otherwise a rounding would carry a step across a whole
/// flat stretch, and bring the reduced cost of the site at its far end to 0 for no gain.
pub(super) const EXACT: f64 = 1e-11;

#[inline(always)]
pub(super) fn clip(pull: f64) -> f64 {
    let raised = if pull > 0.0 { pull } else { 0.0 };
    if raised < 1.0 { raised } else { 1.0 }
}

#[inline(always)]
fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

/// A customer's sites and their values, from the cheapest up.
type List<'a> = (&'a [u32], &'a [f64]);

#[derive(Default)]
pub(super) struct LineSearch {
    /// The value and the pull of each site that the step may move.
    movable: Vec<(f64, f64)>,
    /// A rough count of nanoseconds.
    pub(super) work: u64,
}

impl LineSearch {
    /// Moves a multiplier, up to its limit, until the clipped pulls of the sites that it pays add up to 1 within
    /// `tolerance`, and updates those pulls. A site whose value is just the multiplier may count for any part of its
    /// pull. `softness` is the inverse of `stiffness`.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        list @ (indices, values): List<'_>,
        (multiplier, limit): (f64, f64),
        pulls: &mut [f64],
        units @ (_, softness): (f64, f64),
        tolerance: f64,
    ) -> f64 {
        let (mut paid, mut served) = (0, 0.0);
        for (&index, _) in indices.iter().zip(values).take_while(|&(_, &value)| value < multiplier) {
            (paid, served) = (paid + 1, served + clip(pulls[index as usize]));
        }
        self.work += 8 + paid as u64;
        let moved = if served > 1.0 + tolerance {
            self.lower((&indices[..paid], values), multiplier, served - 1.0, pulls, units)
        } else {
            while paid < values.len() && values[paid] <= multiplier {
                (served, paid) = (served + clip(pulls[indices[paid] as usize]), paid + 1);
            }
            if served >= 1.0 - tolerance || multiplier >= limit {
                return multiplier;
            }
            self.raise(list, paid, (multiplier, limit), 1.0 - served, pulls, units)
        };
        let (low, high, sign) =
            if moved > multiplier { (multiplier, moved, softness) } else { (moved, multiplier, -softness) };
        for (&index, &value) in indices.iter().zip(values).take_while(|&(_, &value)| value < high) {
            pulls[index as usize] += (high - if value > low { value } else { low }) * sign;
        }
        self.work += 40 + 3 * paid as u64;
        moved
    }

    /// Keeps the sites whose pull is above `least`, without a branch for each.
    #[inline(always)]
    fn collect(&mut self, (indices, values): List<'_>, pulls: &[f64], least: f64) {
        self.movable.resize(indices.len() + 1, (0.0, 0.0));
        let mut count = 0;
        for (&index, &value) in indices.iter().zip(values) {
            self.movable[count] = (value, pulls[index as usize]);
            count += usize::from(pulls[index as usize] > least);
        }
        self.movable.truncate(count);
    }

    /// Walks down from one breakpoint of the sum to the next: where a pull leaves 1 or reaches 0, or a site stops being
    /// paid.
    #[inline(always)]
    fn lower(
        &mut self,
        paid: List<'_>,
        from: f64,
        mut excess: f64,
        pulls: &[f64],
        (stiffness, softness): (f64, f64),
    ) -> f64 {
        self.collect(paid, pulls, 0.0);
        let (mut fallen, mut reached) = (0.0, from);
        while let Some(&(dearest, its_pull)) = self.movable.last() {
            let to_dearest = (from - dearest) * softness;
            let (mut bend, mut slope) = (lesser(to_dearest, LONGEST_STEP), 0.0);
            for &(_, pull) in &self.movable {
                let (is_full, is_used) = (pull - 1.0 > fallen, pull > fallen);
                bend = lesser(
                    bend,
                    if is_full {
                        pull - 1.0
                    } else if is_used {
                        pull
                    } else {
                        bend
                    },
                );
                slope += f64::from(is_used & !is_full);
            }
            self.work += 4 + 2 * self.movable.len() as u64;
            if slope > 0.0 && slope * (bend - fallen) >= excess - EXACT {
                return (from - (fallen + excess / slope) * stiffness).max(dearest);
            }
            (excess, fallen, reached) = (excess - slope * (bend - fallen), bend, from - bend * stiffness);
            if bend == to_dearest {
                (excess, reached) = (excess - clip(its_pull - fallen), dearest);
                self.movable.pop();
            }
            if excess <= EXACT || fallen >= LONGEST_STEP {
                break;
            }
        }
        reached
    }

    /// The same upwards, where a pull leaves 0 or reaches 1, or the site at `next` starts being paid.
    #[inline(always)]
    fn raise(
        &mut self,
        (indices, values): List<'_>,
        mut next: usize,
        (from, limit): (f64, f64),
        mut lack: f64,
        pulls: &[f64],
        (stiffness, softness): (f64, f64),
    ) -> f64 {
        self.collect((&indices[..next], values), pulls, -LONGEST_STEP);
        let mut risen = 0.0;
        loop {
            let distance = |value: f64| (value - from) * softness;
            while next < values.len()
                && pulls[indices[next] as usize] <= -LONGEST_STEP
                && distance(values[next]) < LONGEST_STEP
            {
                next += 1;
            }
            let next_value = values.get(next).copied().unwrap_or(limit);
            let (mut bend, mut slope) = (lesser(distance(next_value), LONGEST_STEP), 0.0);
            for &(_, pull) in &self.movable {
                let (is_unused, has_room) = (-pull > risen, 1.0 - pull > risen);
                bend = lesser(
                    bend,
                    if is_unused {
                        -pull
                    } else if has_room {
                        1.0 - pull
                    } else {
                        bend
                    },
                );
                slope += f64::from(has_room & !is_unused);
            }
            self.work += 4 + 2 * self.movable.len() as u64;
            if slope > 0.0 && slope * (bend - risen) >= lack - EXACT {
                return (from + (risen + lack / slope) * stiffness).min(next_value);
            }
            (lack, risen) = (lack - slope * (bend - risen), bend);
            if bend == distance(next_value) {
                let Some(&index) = indices.get(next) else { return limit };
                let pull = pulls[index as usize];
                (lack, next) = (lack - clip(pull), next + 1);
                if lack <= EXACT {
                    return next_value;
                }
                self.movable.push((next_value, pull - risen));
            } else if risen >= LONGEST_STEP {
                return (from + risen * stiffness).min(next_value);
            }
        }
    }
}

/// How far a row's dual must rise for the row to hold for the clipped pulls. `terms` has each site's pull and
/// coefficient. The present `dual` goes back to 0 where the row would hold without it.
#[inline(always)]
pub(super) fn dual_change(
    terms: impl Iterator<Item = (f64, f64)> + Clone,
    dual: f64,
    limits: RangeInclusive<f64>,
) -> f64 {
    let (lower, upper) = limits.into_inner();
    let unpriced: f64 = terms.clone().map(|(pull, coefficient)| coefficient * clip(pull + coefficient * dual)).sum();
    let wanted = unpriced.clamp(lower, upper);
    if wanted == unpriced && lower < upper {
        return -dual;
    }
    let (mut low, mut high, mut change) = (-LONGEST_STEP, LONGEST_STEP, 0.0);
    for _ in 0..NEWTON_STEPS {
        let (mut excess, mut slope) = (-wanted, 0.0);
        for (pull, coefficient) in terms.clone() {
            let moved = pull - coefficient * change;
            excess += coefficient * clip(moved);
            slope += coefficient * coefficient * f64::from((moved > 0.0) & (moved < 1.0));
        }
        if excess.abs() <= EXACT * (1.0 + wanted.abs()) || high - low < 1e-6 {
            break;
        }
        (low, high) = if excess > 0.0 { (change, high) } else { (low, change) };
        let newton = change + excess / slope;
        change = if low < newton && newton < high { newton } else { low.midpoint(high) };
    }
    change
}
