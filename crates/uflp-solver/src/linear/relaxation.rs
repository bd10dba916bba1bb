//! A relaxation as a node of the branch and bound keeps it: its columns, its present rows and its last basis.

use std::sync::Arc;

use super::Row;
use crate::scaled::Value;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    pub(crate) cost: Value,
    /// Whether it is 0 or 1 in every solution that counts.
    pub(crate) is_integer: bool,
}

/// Where a column lies while it is not in the basis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Position {
    Lower,
    Upper,
    Fixed(bool),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Lifetime {
    Permanent,
    /// It is dropped once it has been slack for a while. The caller adds it again if need be.
    WhileTight,
}

#[derive(Debug, Clone)]
pub(super) struct PresentRow {
    pub(super) row: Arc<Row>,
    lifetime: Lifetime,
    /// The steepest-edge weight of its slack, if that is in the basis.
    pub(super) weight: Option<f32>,
    /// How often in a row [`Relaxation::drop_slack_rows`] has found it there.
    idle: u8,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Relaxation {
    /// What every solution costs beside its columns.
    pub(crate) constant: Value,
    pub(super) columns: Arc<Vec<Column>>,
    pub(super) positions: Vec<Position>,
    /// The columns in the basis, with their steepest-edge weights. There is one for each row whose slack is not in it.
    pub(super) basic: Vec<(u32, f32)>,
    pub(super) rows: Vec<PresentRow>,
    /// The cost that the simplex method sees as 1. It is set at the first solve.
    pub(super) unit: Option<f64>,
}

impl Relaxation {
    pub(crate) fn add_column(&mut self, column: Column) -> u32 {
        Arc::make_mut(&mut self.columns).push(column);
        self.positions.push(Position::Lower);
        self.positions.len() as u32 - 1
    }

    /// Returns its index, which holds for as long as all rows up to it are permanent.
    pub(crate) fn add_row(&mut self, row: impl Into<Arc<Row>>, lifetime: Lifetime) -> usize {
        self.rows.push(PresentRow { row: row.into(), lifetime, weight: Some(1.0), idle: 0 });
        self.rows.len() - 1
    }

    /// Starts with a column in the basis, in place of a row's slack. Only the speed depends on it.
    pub(crate) fn start_basic(&mut self, column: u32, row: usize) {
        if self.rows[row].weight.take().is_some() {
            self.basic.push((column, 1.0));
        }
    }

    /// Gives a row a term for a new column.
    pub(crate) fn add_term(&mut self, row: usize, column: u32, coefficient: i64) {
        Arc::make_mut(&mut self.rows[row].row).push(column, coefficient);
    }

    /// False if it is fixed the other way already.
    #[must_use]
    pub(crate) fn fix(&mut self, column: u32, value: bool) -> bool {
        let is_possible = self.fixed(column) != Some(!value);
        if is_possible {
            self.positions[column as usize] = Position::Fixed(value);
        }
        is_possible
    }

    #[inline]
    pub(crate) fn fixed(&self, column: u32) -> Option<bool> {
        match self.positions[column as usize] {
            Position::Fixed(value) => Some(value),
            Position::Lower | Position::Upper => None,
        }
    }

    #[inline]
    pub(super) fn is_integer(&self, column: u32) -> bool {
        self.columns[column as usize].is_integer
    }

    #[inline]
    pub(crate) fn is_free_integer(&self, column: u32) -> bool {
        self.fixed(column).is_none() && self.is_integer(column)
    }

    pub(crate) fn column_count(&self) -> usize {
        self.positions.len()
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = &Arc<Row>> {
        self.rows.iter().map(|present| &present.row)
    }

    /// How many coefficients its present rows have.
    pub(crate) fn entries(&self) -> usize {
        self.rows().map(|row| row.terms().len()).sum()
    }

    /// What a point costs, in floats.
    pub(crate) fn cost_of(&self, point: &[f64]) -> f64 {
        self.constant as f64 + self.columns.iter().zip(point).map(|(it, value)| it.cost as f64 * value).sum::<f64>()
    }

    /// Drops the rows that are not permanent, and whose slack has been in the basis at more than `patience` calls in a
    /// row.
    pub(crate) fn drop_slack_rows(&mut self, patience: u8) {
        self.rows.retain_mut(|present| {
            present.idle = if present.weight.is_some() { present.idle.saturating_add(1) } else { 0 };
            present.lifetime == Lifetime::Permanent || present.idle <= patience
        });
    }

    /// About what a copy takes, given that it comes to own some of the columns and rows that it shares at first. It is not
    /// `size_of`, so that the search is the same on every platform.
    pub(crate) fn bytes(&self) -> usize {
        10 * self.positions.len() + 8 * self.basic.len() + 32 * self.rows.len() + 2 * self.entries()
    }
}
