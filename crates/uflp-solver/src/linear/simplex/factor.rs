//! The inverse of a basis: its LU factors, with the update of Forrest and Tomlin (1972) for each exchange since.
//!
//! Rows and basic variables are both numbered by the step in which they had their pivot, so the factors are triangular.
//! An exchange retires one step and adds a last one. Entries in a retired step are left in place, and ignored.

use std::sync::Arc;

use super::elimination::Elimination;
use super::sparse::{Lines, SparseVector};
use crate::linear::parameters::simplex::{MOST_UPDATES, NEGLIGIBLE};

/// What a vector is solved for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// It is the leaving variable's row or the entering one's column.
    Exchange,
    Other,
}

#[derive(Default)]
struct Triangles {
    lower_columns: Lines,
    lower_rows: Lines,
    upper_columns: Lines,
    upper_rows: Lines,
    /// The step of each row, and the row of each step.
    steps: Vec<u32>,
    rows: Vec<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Factor {
    triangles: Arc<Triangles>,
    /// For each step; 0 once it is retired.
    inverse_pivots: Vec<f64>,
    /// For each exchange: the step that it retired, the sum of rows that became the new step's row, and that step's column
    /// of the upper factor, which is called its spike.
    retired: Vec<usize>,
    row_etas: Lines,
    spikes: Lines,
    /// The makings of the next two, from the last solves that were asked to keep them.
    next_row_eta: Vec<(u32, f64)>,
    next_spike: Vec<(u32, f64)>,
    /// The work that the exchanges may yet cause before factorising afresh would have been quicker.
    allowance: isize,
}

impl Factor {
    /// From the elimination of a matrix that is not singular.
    pub(super) fn new(elimination: Elimination) -> Self {
        let Elimination { row_steps, column_steps, pivots, lower, upper, work } = elimination;
        let size = pivots.len();
        let lower = lower.iter().map(|&(step, row, value)| (step, row_steps[row as usize], value));
        let upper = upper.iter().map(|&(step, column, value)| (step, column_steps[column as usize], value));
        let (lower_columns, upper_rows) = (Lines::gather(size, lower), Lines::gather(size, upper));
        let mut rows = vec![0; size];
        (0..).zip(&row_steps).for_each(|(row, &step)| rows[step as usize] = row);
        let triangles = Triangles {
            lower_rows: lower_columns.transposed(size),
            upper_columns: upper_rows.transposed(size),
            lower_columns,
            upper_rows,
            steps: row_steps,
            rows,
        };
        let inverse_pivots = pivots.iter().map(|pivot| 1.0 / pivot).collect();
        Self { triangles: triangles.into(), inverse_pivots, allowance: 2 * work as isize, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn step_of(&self, row: u32) -> usize {
        self.triangles.steps[row as usize] as usize
    }

    #[inline(always)]
    pub(super) fn row_of(&self, step: usize) -> usize {
        self.triangles.rows[step] as usize
    }

    /// Multiplies a column by the inverse. Returns the work.
    pub(super) fn solve(&mut self, vector: &mut SparseVector, purpose: Purpose) -> u64 {
        let (triangles, size) = (&*self.triangles, self.triangles.rows.len());
        let mut touched = vector.substitute::<true>(&triangles.lower_columns, size, |_| 1.0);
        for (exchange, &retired) in self.retired.iter().enumerate() {
            let value = vector.dot(self.row_etas.line(exchange)) + vector.take(retired);
            if value.abs() > NEGLIGIBLE {
                vector.set(size + exchange, value);
            }
        }
        if purpose == Purpose::Exchange {
            vector.list_into(&mut self.next_spike);
        }
        let mut in_spikes = 0;
        for exchange in (0..self.retired.len()).rev() {
            let value = vector.take(size + exchange) * self.inverse_pivots[size + exchange];
            if value.abs() > NEGLIGIBLE {
                vector.set(size + exchange, value);
                vector.add_multiple(self.spikes.line(exchange), -value);
                in_spikes += self.spikes.line(exchange).len();
            }
        }
        touched += vector.substitute::<false>(&triangles.upper_columns, size, |step| self.inverse_pivots[step]);
        self.charge(touched, 2 * in_spikes + self.row_etas.entry_count())
    }

    /// Multiplies a row by the inverse. Returns the work.
    pub(super) fn solve_transposed(&mut self, vector: &mut SparseVector, purpose: Purpose) -> u64 {
        let (triangles, size) = (&*self.triangles, self.triangles.rows.len());
        let mut touched = vector.substitute::<true>(&triangles.upper_rows, size, |step| self.inverse_pivots[step]);
        for (exchange, &inverse) in self.inverse_pivots[size..].iter().enumerate() {
            let value = (vector.take(size + exchange) - vector.dot(self.spikes.line(exchange))) * inverse;
            if value.abs() > NEGLIGIBLE {
                vector.set(size + exchange, value);
            }
        }
        if purpose == Purpose::Exchange {
            vector.list_into(&mut self.next_row_eta);
        }
        let mut in_etas = 0;
        for (exchange, &retired) in self.retired.iter().enumerate().rev() {
            let value = vector.take(size + exchange);
            if value.abs() > NEGLIGIBLE {
                vector.set(retired, value);
                vector.add_multiple(self.row_etas.line(exchange), value);
                in_etas += self.row_etas.line(exchange).len();
            }
        }
        touched += vector.substitute::<false>(&triangles.lower_rows, size, |_| 1.0);
        self.charge(touched, 2 * in_etas + self.spikes.entry_count())
    }

    /// The work of a solve that has touched so many numbers of the first factors and of the exchanges.
    fn charge(&mut self, in_factors: usize, in_exchanges: usize) -> u64 {
        let of_exchanges = in_exchanges + 10 * self.retired.len();
        self.allowance -= of_exchanges as isize;
        (2 * in_factors + of_exchanges) as u64
    }

    /// Replaces the basic variable of a step, whose row of the inverse and the new one's column were the last to be
    /// solved for an exchange. `pivot` is their product. The new variable has the next step.
    pub(super) fn exchange(&mut self, step: usize, pivot: f64) {
        let inverse = std::mem::take(&mut self.inverse_pivots[step]);
        let others = |entry: &&(u32, f64)| entry.0 as usize != step;
        self.next_row_eta.iter().filter(others).for_each(|&(other, value)| self.row_etas.push(other, value / inverse));
        self.next_spike.iter().filter(others).for_each(|&(other, value)| self.spikes.push(other, value));
        self.row_etas.end_line();
        self.spikes.end_line();
        self.retired.push(step);
        self.inverse_pivots.push(inverse / pivot);
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.retired.is_empty()
    }

    pub(super) fn is_worn(&self) -> bool {
        self.allowance < 0 || self.retired.len() >= MOST_UPDATES
    }
}
