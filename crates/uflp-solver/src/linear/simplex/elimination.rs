//! Sparse Gaussian elimination of a square matrix.
//!
//! Columns and rows with a single entry go first, since they cause no fill. They are most of a basis. In the nucleus that
//! is left, each pivot is the one that causes the least fill among those that are large enough (Markowitz 1957).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sparse::Lines;
use crate::linear::parameters::simplex::{LEAST_PIVOT, NEGLIGIBLE, PIVOT_THRESHOLD, SEARCHED_COLUMNS};

/// The step of a row or a column that has had no pivot.
pub(super) const NO_STEP: u32 = u32::MAX;

pub(super) struct Elimination {
    /// The step in which each row and each column had its pivot.
    pub(super) row_steps: Vec<u32>,
    pub(super) column_steps: Vec<u32>,
    /// One for each step. They are fewer than the rows if the matrix is singular.
    pub(super) pivots: Vec<f64>,
    /// A step, a row, and the multiple of the pivot's row that was taken off it.
    pub(super) lower: Vec<(u32, u32, f64)>,
    /// A step, a column, and its entry in the pivot's row.
    pub(super) upper: Vec<(u32, u32, f64)>,
    pub(super) work: usize,
}

impl Elimination {
    pub(super) fn of(columns: &Lines) -> Self {
        let size = columns.count();
        let mut elimination = Self {
            row_steps: vec![NO_STEP; size],
            column_steps: vec![NO_STEP; size],
            pivots: Vec::with_capacity(size),
            lower: Vec::new(),
            upper: Vec::with_capacity(columns.entry_count()),
            work: 40 * size + 20 * columns.entry_count(),
        };
        let rows = columns.transposed(size);
        elimination.take_singletons::<true>(columns, &rows);
        elimination.take_singletons::<false>(&rows, columns);
        if elimination.pivots.len() < size {
            Nucleus::new(columns, &elimination).eliminate(&mut elimination);
        }
        elimination
    }

    /// Pivots on the `lines` with one entry left, until there is none. They are the columns or the rows, and `across`
    /// the others.
    fn take_singletons<const ARE_COLUMNS: bool>(&mut self, lines: &Lines, across: &Lines) {
        let (own_steps, other_steps, factor) = match ARE_COLUMNS {
            true => (&mut self.column_steps, &mut self.row_steps, &mut self.upper),
            false => (&mut self.row_steps, &mut self.column_steps, &mut self.lower),
        };
        let count_left = |line: usize| match own_steps[line] {
            NO_STEP => lines.line(line).iter().filter(|entry| other_steps[entry.0 as usize] == NO_STEP).count(),
            _ => 0,
        };
        let mut counts: Vec<usize> = (0..lines.count()).map(count_left).collect();
        let mut singletons: Vec<usize> = (0..lines.count()).filter(|&line| counts[line] == 1).collect();
        while let Some(line) = singletons.pop() {
            let left = lines.line(line).iter().find(|entry| other_steps[entry.0 as usize] == NO_STEP);
            let Some(&(other, pivot)) = left.filter(|(_, pivot)| pivot.abs() > LEAST_PIVOT) else { continue };
            let step = self.pivots.len() as u32;
            (own_steps[line], other_steps[other as usize]) = (step, step);
            self.pivots.push(pivot);
            for &(next, value) in across.line(other as usize).iter().filter(|it| own_steps[it.0 as usize] == NO_STEP) {
                factor.push((step, next, if ARE_COLUMNS { value } else { value / pivot }));
                counts[next as usize] -= 1;
                if counts[next as usize] == 1 {
                    singletons.push(next as usize);
                }
            }
        }
    }
}

/// The rows and columns that have had no pivot yet.
struct Nucleus {
    columns: Vec<Vec<(u32, f64)>>,
    /// Each row's columns, among which those that are done linger, and how many are not.
    rows: Vec<Vec<u32>>,
    row_counts: Vec<usize>,
    /// Columns by their length, and rows with one entry. Both may be out of date.
    shortest: BinaryHeap<Reverse<(usize, u32)>>,
    singleton_rows: Vec<u32>,
}

impl Nucleus {
    fn new(matrix: &Lines, done: &Elimination) -> Self {
        let size = matrix.count();
        let (mut columns, mut rows) = (vec![Vec::new(); size], vec![Vec::new(); size]);
        let mut shortest = BinaryHeap::new();
        for column in (0..size).filter(|&column| done.column_steps[column] == NO_STEP) {
            columns[column].extend(matrix.line(column).iter().filter(|it| done.row_steps[it.0 as usize] == NO_STEP));
            columns[column].iter().for_each(|&(row, _): &(u32, f64)| rows[row as usize].push(column as u32));
            shortest.push(Reverse((columns[column].len(), column as u32)));
        }
        Self { row_counts: rows.iter().map(Vec::len).collect(), columns, rows, shortest, singleton_rows: Vec::new() }
    }

    fn eliminate(mut self, done: &mut Elimination) {
        // For each row, its multiple in this step, and the last column that was seen to have it.
        let mut multiples = vec![0.0; self.rows.len()];
        let mut seen_in = vec![NO_STEP; self.rows.len()];
        while let Some((row, column, pivot)) = self.choose_pivot(done) {
            let step = done.pivots.len() as u32;
            (done.row_steps[row as usize], done.column_steps[column as usize]) = (step, step);
            done.pivots.push(pivot);
            let mut others = std::mem::take(&mut self.columns[column as usize]);
            others.retain(|entry| entry.0 != row);
            others.iter().for_each(|&(other, _)| self.row_counts[other as usize] -= 1);
            others.retain(|entry| entry.1.abs() > NEGLIGIBLE);
            for &(other, value) in &others {
                multiples[other as usize] = value / pivot;
                done.lower.push((step, other, value / pivot));
            }
            for next in std::mem::take(&mut self.rows[row as usize]) {
                let entries = &mut self.columns[next as usize];
                let Some(index) = entries.iter().position(|entry| entry.0 == row) else { continue };
                let (_, value) = entries.swap_remove(index);
                if value.abs() > NEGLIGIBLE {
                    done.upper.push((step, next, value));
                    for (other, entry) in entries.iter_mut() {
                        *entry -= multiples[*other as usize] * value;
                        seen_in[*other as usize] = next;
                    }
                    for &(other, _) in others.iter().filter(|entry| seen_in[entry.0 as usize] != next) {
                        entries.push((other, -multiples[other as usize] * value));
                        self.rows[other as usize].push(next);
                        self.row_counts[other as usize] += 1;
                    }
                }
                self.shortest.push(Reverse((entries.len(), next)));
                done.work += 60 + 3 * (entries.len() + others.len());
            }
            for &(other, _) in &others {
                multiples[other as usize] = 0.0;
                self.singleton_rows.extend((self.row_counts[other as usize] == 1).then_some(other));
            }
            done.work += 400;
        }
    }

    /// A row, a column and their entry. `None` if all that is left is about 0.
    fn choose_pivot(&mut self, done: &Elimination) -> Option<(u32, u32, f64)> {
        while let Some(row) = self.singleton_rows.pop() {
            let column = self.rows[row as usize].iter().find(|&&column| done.column_steps[column as usize] == NO_STEP);
            if let Some((0, pivot)) = column.and_then(|&column| self.best_pivot_in(column)) {
                return Some(pivot);
            }
        }
        let (mut searched, mut best) = (Vec::new(), None);
        while searched.len() < SEARCHED_COLUMNS
            && best.is_none_or(|(fill, _)| fill > 1)
            && let Some(candidate @ Reverse((length, column))) = self.shortest.pop()
        {
            if length == self.columns[column as usize].len()
                && !searched.contains(&candidate)
                && let Some(found) = self.best_pivot_in(column)
            {
                best = best.filter(|&(fill, _)| fill <= found.0).or(Some(found));
                searched.push(candidate);
            }
        }
        self.shortest.extend(searched);
        best.map(|(_, pivot)| pivot)
    }

    /// With the most fill that it can cause.
    fn best_pivot_in(&self, column: u32) -> Option<(usize, (u32, u32, f64))> {
        let entries = &self.columns[column as usize];
        let largest = entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        let stable = entries.iter().filter(|entry| entry.1.abs() >= (PIVOT_THRESHOLD * largest).max(LEAST_PIVOT));
        let &(row, pivot) = stable.min_by_key(|entry| self.row_counts[entry.0 as usize])?;
        Some(((self.row_counts[row as usize] - 1) * (entries.len() - 1), (row, column, pivot)))
    }
}
