//! Mixed-integer rounding (Nemhauser and Wolsey 1990), in whole numbers.
//!
//! Take `sum of a v <= b` over variables that are not negative, a divisor `d`, and the remainder `r` of `b`. Then the row
//! still holds with `b` and each integer variable's `a` replaced by `(d - r) floor(a / d) + max(0, a mod d - r)`, and each
//! other `a` by `min(0, a)`.

use super::Separator;
use crate::linear::parameters::cuts::{DIVISORS, LEAST_FRACTION};
use crate::linear::row::Side;
use crate::linear::{Row, is_fractional};

/// The sizes of all numbers in a sum of rows add up to at most this. Rounding enlarges no coefficient, so they stay
/// within an `i128`.
const MAX_TOTAL: f64 = (1_u128 << 122) as f64;

/// What a variable of a base stands for.
#[derive(Clone, Copy)]
pub(super) enum Variable<'a> {
    Column(u32),
    /// 1 less the column.
    Complement(u32),
    Slack(&'a Row, Side),
}

#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub(super) variable: Variable<'a>,
    pub(super) coefficient: i128,
    /// At the point.
    pub(super) value: f64,
    pub(super) is_integer: bool,
}

/// `sum of the terms <= limit`, over variables that are not negative.
#[derive(Clone)]
pub(super) struct Base<'a> {
    pub(super) terms: Vec<Term<'a>>,
    pub(super) limit: i128,
}

impl Base<'_> {
    /// Replaces a term's column by its complement, or the other way round.
    pub(super) fn complement(&mut self, index: usize) {
        let term = &mut self.terms[index];
        term.variable = match term.variable {
            Variable::Column(column) => Variable::Complement(column),
            Variable::Complement(column) => Variable::Column(column),
            Variable::Slack(..) => return,
        };
        self.limit -= term.coefficient;
        (term.coefficient, term.value) = (-term.coefficient, 1.0 - term.value);
    }

    /// About the distance of the point from the rounded row, in floats. It is not positive if that is no cut.
    fn efficacy(&self, divisor: i128) -> f64 {
        let per_divisor = 1.0 / divisor as f64;
        let fraction = self.limit.rem_euclid(divisor) as f64 * per_divisor;
        if fraction.min(1.0 - fraction) < LEAST_FRACTION {
            return 0.0;
        }
        let (mut excess, mut squares) = (-(1.0 - fraction) * self.limit.div_euclid(divisor) as f64, 1e-12);
        for term in &self.terms {
            let ratio = term.coefficient as f64 * per_divisor;
            let whole = ratio.floor();
            let rounded = match term.is_integer {
                true => (1.0 - fraction) * whole + (ratio - whole - fraction).max(0.0),
                false => ratio.min(0.0),
            };
            (excess, squares) = (excess + rounded * term.value, squares + rounded * rounded);
        }
        excess / squares.sqrt()
    }

    fn rounded(mut self, divisor: i128) -> Self {
        let remainder = self.limit.rem_euclid(divisor);
        let round = |number: i128| {
            let quotient = number.div_euclid(divisor);
            (divisor - remainder) * quotient + (number - quotient * divisor - remainder).max(0)
        };
        for term in &mut self.terms {
            term.coefficient = if term.is_integer { round(term.coefficient) } else { term.coefficient.min(0) };
        }
        Self { limit: round(self.limit), terms: self.terms }
    }
}

impl<'a> Separator<'a> {
    /// From `sum of the terms <= limit`. Fixed columns go into the limit, and the others count from their nearer end.
    pub(super) fn base(&self, terms: impl Iterator<Item = (u32, i128)>, limit: i128) -> Base<'a> {
        let mut base = Base { terms: Vec::new(), limit };
        for (column, coefficient) in terms.filter(|&(_, coefficient)| coefficient != 0) {
            if let Some(value) = self.relaxation.fixed(column) {
                base.limit -= i128::from(value) * coefficient;
                continue;
            }
            let (value, is_integer) = (self.point[column as usize], self.relaxation.is_integer(column));
            base.terms.push(Term { variable: Variable::Column(column), coefficient, value, is_integer });
            if value > 0.5 {
                base.complement(base.terms.len() - 1);
            }
        }
        base
    }

    /// Offers the rounding of a sum of the relaxation's rows, each by its index and with its multiplier.
    pub(super) fn round_sum(&mut self, multipliers: &[(usize, i128)], divisor: i128) {
        let relaxation = self.relaxation;
        let rows = multipliers.iter().map(|&(index, multiplier)| (&*relaxation.rows[index].row, multiplier));
        if rows.clone().map(|(row, multiplier)| (multiplier as f64).abs() * row.size()).sum::<f64>() > MAX_TOTAL {
            return;
        }
        let (mut slacks, mut limit) = (Vec::new(), 0);
        for (row, multiplier) in rows {
            let side = row.nearest_side(self.point);
            self.add_row(row, multiplier);
            limit += multiplier * i128::from(side.limit);
            if !row.is_equation() {
                let is_integer = self.has_integer_sum(row);
                let (coefficient, value) = (multiplier * i128::from(side.sign), side.slack.max(0.0));
                slacks.push(Term { variable: Variable::Slack(row, side), coefficient, value, is_integer });
            }
        }
        let sum = self.take_sum();
        let mut base = self.base(sum.into_iter(), limit);
        base.terms.extend(slacks);
        self.work += 40 * base.terms.len() as u64;
        if base.efficacy(divisor) > 0.0 {
            self.offer_base(&base.rounded(divisor));
        }
    }

    pub(super) fn has_integer_sum(&self, row: &Row) -> bool {
        row.terms().iter().all(|&(column, _)| self.relaxation.is_integer(column))
    }

    /// Offers the best rounding that the search of Marchand and Wolsey (2001) finds: it tries the coefficients of the
    /// fractional columns as divisors, and then complements each of those columns if that is better.
    pub(super) fn round_by_best_divisor(&mut self, mut base: Base<'a>) {
        let is_undecided = |term: &Term<'_>| term.is_integer && is_fractional(term.value);
        let mut fractional: Vec<usize> = (0..base.terms.len()).filter(|&at| is_undecided(&base.terms[at])).collect();
        fractional.sort_by(|&one, &other| base.terms[other].value.total_cmp(&base.terms[one].value));
        let mut divisors: Vec<i128> = Vec::new();
        for size in fractional.iter().map(|&index| base.terms[index].coefficient.abs()) {
            if divisors.len() < DIVISORS && !divisors.contains(&size) {
                divisors.push(size);
            }
        }
        let best_of = |divisors: &[i128]| {
            let tries = divisors.iter().map(|&divisor| (base.efficacy(divisor), divisor));
            tries.max_by(|one, other| one.0.total_cmp(&other.0))
        };
        let Some((_, divisor)) = best_of(&divisors) else { return };
        let Some((mut best, divisor)) = best_of(&[8, 4, 2, 1].map(|parts| (divisor + parts - 1) / parts)) else {
            return;
        };
        fractional.truncate(2 * DIVISORS);
        self.work += (12 * base.terms.len() * (divisors.len() + 4 + fractional.len())) as u64;
        for index in fractional {
            base.complement(index);
            match base.efficacy(divisor) {
                efficacy if efficacy > best => best = efficacy,
                _ => base.complement(index),
            }
        }
        if best > 0.0 {
            self.offer_base(&base.rounded(divisor));
        }
    }

    /// Offers a base as a cut, in terms of the columns alone.
    pub(super) fn offer_base(&mut self, base: &Base<'_>) {
        let mut limit = base.limit;
        for &Term { variable, coefficient, .. } in base.terms.iter().filter(|term| term.coefficient != 0) {
            match variable {
                Variable::Column(column) => self.add_term(column, coefficient),
                Variable::Complement(column) => {
                    self.add_term(column, -coefficient);
                    limit -= coefficient;
                }
                Variable::Slack(row, side) => {
                    self.add_row(row, -coefficient * i128::from(side.sign));
                    limit -= coefficient * i128::from(side.sign * side.limit);
                }
            }
        }
        let mut terms = self.take_sum();
        terms.retain(|&(column, coefficient)| {
            let fixed = self.relaxation.fixed(column);
            limit -= if fixed == Some(true) { coefficient } else { 0 };
            fixed.is_none()
        });
        self.work += 60 * terms.len() as u64;
        if let Some(cut) = self.tidied(terms, limit) {
            self.offer(cut);
        }
    }

    fn add_term(&mut self, column: u32, coefficient: i128) {
        let sum = &mut self.sums[column as usize];
        if *sum == 0 {
            self.touched.push(column);
        }
        *sum += coefficient;
    }

    fn add_row(&mut self, row: &Row, multiplier: i128) {
        row.terms()
            .iter()
            .for_each(|&(column, coefficient)| self.add_term(column, multiplier * i128::from(coefficient)));
        self.work += 20 + 7 * row.terms().len() as u64;
    }

    fn take_sum(&mut self) -> Vec<(u32, i128)> {
        let terms = self.touched.drain(..).map(|column| (column, std::mem::take(&mut self.sums[column as usize])));
        terms.filter(|&(_, coefficient)| coefficient != 0).collect()
    }
}
