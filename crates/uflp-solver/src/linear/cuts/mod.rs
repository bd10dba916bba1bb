//! Cutting planes: rows that every integral solution keeps, and the relaxation's present point does not.
//!
//! All but [lifted covers](knapsack) are the [mixed-integer rounding](rounding) of a sum of rows, and differ only in how
//! they find its multipliers. A cut may rest on the relaxation's fixed columns, and so holds only while they stay fixed.

mod gomory;
mod knapsack;
mod rounding;
mod tidying;
mod zero_half;

use super::parameters::cuts::{ENTRIES_SHARE, FEWEST_ENTRIES, LEAST_EFFICACY, MOST_CUTS, MOST_PARALLEL};
use super::{Relaxation, Row, Tableau};

/// One round of cuts for one point.
pub(crate) struct Separator<'a> {
    relaxation: &'a Relaxation,
    point: &'a [f64],
    /// The cuts so far, each with its merit.
    found: Vec<(f64, Row)>,
    /// A coefficient for each column while rows are added up, and the columns that have been touched.
    sums: Vec<i128>,
    touched: Vec<u32>,
    pub(crate) work: u64,
}

impl<'a> Separator<'a> {
    pub(crate) fn new(relaxation: &'a Relaxation, point: &'a [f64]) -> Self {
        Self { relaxation, point, found: Vec::new(), sums: vec![0; point.len()], touched: Vec::new(), work: 0 }
    }

    /// Looks for cuts from sums of the relaxation's rows, among them so many rows of its optimal tableau.
    pub(crate) fn combine_rows(&mut self, tableau: &mut Tableau, tableau_rows: usize) {
        self.zero_half();
        self.gomory(tableau, tableau_rows);
    }

    /// Looks for cuts from a single row that every solution keeps, and that need not be in the relaxation.
    pub(crate) fn round_row(&mut self, row: &Row) {
        if row.largest() == 1.0 {
            return;
        }
        let side = row.nearest_side(self.point);
        self.work += 2 * row.terms().len() as u64;
        if side.slack >= row.largest() {
            return;
        }
        let terms = row.terms().iter().map(|&(column, coefficient)| (column, i128::from(side.sign * coefficient)));
        let base = self.base(terms, i128::from(side.sign * side.limit));
        self.lifted_cover(&base);
        self.round_by_best_divisor(base);
    }

    /// Keeps a row that every solution keeps, if it cuts the point off well.
    pub(crate) fn offer(&mut self, cut: Row) {
        let efficacy = -cut.nearest_side(self.point).slack / norm(&cut);
        self.work += 4 * cut.terms().len() as u64;
        if efficacy >= LEAST_EFFICACY && cut.is_violated_by(self.point) {
            // A long cut slows every later iteration.
            self.found.push((efficacy / (10.0 + cut.terms().len() as f64).sqrt().sqrt(), cut));
        }
    }

    /// The best of the cuts that were found, without those that are nearly parallel to a better one.
    pub(crate) fn select(&mut self) -> Vec<Row> {
        let mut room = ((ENTRIES_SHARE * self.relaxation.entries() as f64) as usize).max(FEWEST_ENTRIES);
        self.found.sort_by(|one, other| other.0.total_cmp(&one.0));
        // For each column, the chosen cuts that have it, with its share of their length.
        let mut holders: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.point.len()];
        let mut chosen = Vec::new();
        for (_, cut) in self.found.drain(..) {
            if chosen.len() == MOST_CUTS || cut.terms().len() > room {
                continue;
            }
            let (length, mut cosines) = (norm(&cut), vec![0.0; chosen.len()]);
            let shares =
                cut.terms().iter().map(|&(column, coefficient)| (column as usize, coefficient as f64 / length));
            for (column, share) in shares.clone() {
                holders[column].iter().for_each(|&(other, its_share)| cosines[other] += share * its_share);
                self.work += 10 + holders[column].len() as u64;
            }
            if cosines.iter().all(|&cosine| cosine <= MOST_PARALLEL) {
                shares.for_each(|(column, share)| holders[column].push((chosen.len(), share)));
                room -= cut.terms().len();
                chosen.push(cut);
            }
        }
        chosen
    }
}

fn norm(row: &Row) -> f64 {
    row.terms().iter().map(|&(_, coefficient)| (coefficient as f64).powi(2)).sum::<f64>().sqrt().max(1.0)
}
