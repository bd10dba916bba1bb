//! A relaxation as the simplex method sees it: in floats, scaled, and without its fixed columns.

use tsa_engine::Interrupt;

use super::parameters::tableau::PERTURBATION;
use super::relaxation::Position;
use super::simplex::{Ending, Lines, Simplex, Variable};
use super::{DualBound, Relaxation};
use crate::scaled::Value;

const LEFT_OUT: u32 = u32::MAX;

/// Every method that takes a relaxation needs the one that it was made from, with the same rows.
pub(crate) struct Tableau {
    simplex: Simplex,
    /// The column of each variable that is no slack, and the variable of each column.
    columns: Vec<u32>,
    variables: Vec<u32>,
    /// The index of each of its rows in the relaxation.
    rows: Vec<usize>,
    /// What the columns that are left out cost, with the constant.
    offset: f64,
    unit: f64,
}

impl Tableau {
    pub(crate) fn new(relaxation: &mut Relaxation) -> Self {
        let unit = relaxation.unit.unwrap_or_else(|| mean_cost(relaxation));
        relaxation.unit = Some(unit);
        let mut weights = vec![None; relaxation.column_count()];
        relaxation.basic.iter().for_each(|&(column, weight)| weights[column as usize] = Some(weight));

        let (mut columns, mut variable_of, mut variables) = (Vec::new(), Vec::new(), Vec::new());
        let mut offset = relaxation.constant as f64;
        for ((column, &position), weight) in (0..).zip(&relaxation.positions).zip(weights) {
            let cost = relaxation.columns[column as usize].cost as f64;
            let (lower, upper) = match position {
                Position::Fixed(value) if weight.is_none() => {
                    variable_of.push(LEFT_OUT);
                    offset += cost * f64::from(value);
                    continue;
                }
                Position::Fixed(value) => (f64::from(value), f64::from(value)),
                Position::Lower | Position::Upper => (0.0, 1.0),
            };
            variable_of.push(columns.len() as u32);
            columns.push(column);
            let cost = perturbed(column, cost / unit);
            variables.push(Variable { cost, lower, upper, is_at_upper: position == Position::Upper, weight });
        }

        let (mut matrix, mut rows) = (Lines::default(), Vec::new());
        for (index, present) in relaxation.rows.iter().enumerate() {
            let (row, scale) = (&present.row, 1.0 / present.row.largest());
            let (mut held, mut least, mut most) = (0.0, 0.0, 0.0);
            for &(column, coefficient) in row.terms() {
                let (variable, coefficient) = (variable_of[column as usize], coefficient as f64);
                if variable != LEFT_OUT {
                    matrix.push(variable, coefficient * scale);
                    (least, most) = (least + coefficient.min(0.0), most + coefficient.max(0.0));
                } else if relaxation.fixed(column) == Some(true) {
                    held += coefficient;
                }
            }
            // A missing limit becomes one beyond the reach of the sum, since every variable needs both bounds.
            let margin = row.largest();
            let upper = row.upper.map(|limit| limit as f64 - held);
            let lower = row.lower.map_or(upper.unwrap_or(least).min(least) - margin, |limit| limit as f64 - held);
            let upper = upper.unwrap_or(lower.max(most) + margin);
            if present.weight.is_some() && lower <= least && most <= upper {
                matrix.discard_line();
                continue;
            }
            matrix.end_line();
            rows.push(index);
            let (lower, upper, is_at_upper) = (lower * scale, upper * scale, row.upper.is_some());
            variables.push(Variable { cost: 0.0, lower, upper, is_at_upper, weight: present.weight });
        }
        let mut simplex = Simplex::new(matrix, &variables);
        simplex.work += (6 * relaxation.column_count() + 4 * relaxation.entries()) as u64;
        Self { simplex, columns, variables: variable_of, rows, offset, unit }
    }

    /// Goes on until the relaxation is solved, its cost is sure to reach `cutoff`, or it has taken `work_limit` more.
    pub(crate) fn solve(&mut self, cutoff: Value, work_limit: u64, interrupt: &Interrupt) -> Ending {
        let limit = self.objective_limit(cutoff);
        self.simplex.solve(limit, work_limit, interrupt)
    }

    /// The perturbed cost from which on the true one is at least `cutoff`.
    fn objective_limit(&self, cutoff: Value) -> f64 {
        let limit = (cutoff as f64 - self.offset) / self.unit;
        limit + 4.0 * PERTURBATION * (limit.abs() + self.rows.len() as f64)
    }

    /// Takes the perturbation off the costs, so that the next solve ends at duals that lose nothing to it.
    pub(crate) fn remove_perturbation(&mut self, relaxation: &Relaxation) {
        let costs = self.columns.iter().map(|&column| relaxation.columns[column as usize].cost as f64 / self.unit);
        self.simplex.set_exact_costs(costs);
    }

    /// About how much the cost rises if these columns are fixed, as far as `work_limit` shows. Infinite if it seems to
    /// reach `cutoff`.
    pub(crate) fn probe(
        &mut self,
        fixings: impl Iterator<Item = (u32, bool)>,
        cutoff: Value,
        work_limit: u64,
        interrupt: &Interrupt,
    ) -> f64 {
        let mut trial = self.simplex.clone();
        let variables = fixings.map(|(column, value)| (self.variables[column as usize], f64::from(value)));
        trial.fix(variables.filter(|&(variable, _)| variable != LEFT_OUT));
        let ending = trial.solve(self.objective_limit(cutoff), work_limit, interrupt);
        self.simplex.work = trial.work + 8 * (self.columns.len() + 4 * self.rows.len()) as u64;
        match ending {
            Ending::Cutoff | Ending::Infeasible => f64::INFINITY,
            Ending::Optimal | Ending::Unfinished => (trial.objective - self.simplex.objective).max(0.0) * self.unit,
        }
    }

    /// Gives the relaxation the present basis.
    pub(crate) fn store(&self, relaxation: &mut Relaxation) {
        relaxation.basic.clear();
        for (variable, &column) in self.columns.iter().enumerate() {
            if let Some(weight) = self.simplex.weight(variable) {
                relaxation.basic.push((column, weight));
            } else if relaxation.fixed(column).is_none() {
                let is_at_upper = self.simplex.value(variable) > 0.5;
                relaxation.positions[column as usize] = if is_at_upper { Position::Upper } else { Position::Lower };
            }
        }
        for (slack, &index) in (self.columns.len()..).zip(&self.rows) {
            relaxation.rows[index].weight = self.simplex.weight(slack);
        }
    }

    /// Each column's value.
    pub(crate) fn point(&self, relaxation: &Relaxation) -> Vec<f64> {
        let value = |(column, &variable): (u32, &u32)| match relaxation.fixed(column) {
            Some(value) => f64::from(value),
            None => self.simplex.value(variable as usize).clamp(0.0, 1.0),
        };
        (0..).zip(&self.variables).map(value).collect()
    }

    /// The exact bound of the present duals.
    pub(crate) fn bound(&mut self, relaxation: &Relaxation) -> DualBound {
        let duals = self.simplex.duals();
        self.simplex.work += (10 * relaxation.column_count() + 3 * relaxation.entries()) as u64;
        relaxation.bound(&self.for_whole_rows(duals, self.unit, relaxation))
    }

    /// After a solve has ended as infeasible, whether that holds in exact arithmetic.
    pub(crate) fn is_surely_infeasible(&self, relaxation: &Relaxation) -> bool {
        relaxation.is_refuted_by(&self.for_whole_rows(self.simplex.ray(), 1.0, relaxation))
    }

    /// The basic columns, each with its steepest-edge weight.
    pub(super) fn basic_columns(&self) -> impl Iterator<Item = (u32, f32)> {
        self.columns.iter().enumerate().filter_map(|(variable, &column)| Some((column, self.simplex.weight(variable)?)))
    }

    /// The multipliers of the rows whose sum has a 1 for this basic column, and a 0 for the others.
    pub(super) fn multipliers(&mut self, column: u32, relaxation: &Relaxation) -> Vec<(usize, f64)> {
        let multipliers = self.simplex.inverse_row(self.variables[column as usize]);
        self.for_whole_rows(multipliers, 1.0, relaxation)
    }

    /// Multipliers of the scaled rows, times `factor`, as those of the relaxation's.
    fn for_whole_rows(&self, scaled: Vec<(usize, f64)>, factor: f64, relaxation: &Relaxation) -> Vec<(usize, f64)> {
        let unscaled =
            |index: usize, multiplier: f64| (index, multiplier * factor / relaxation.rows[index].row.largest());
        scaled.into_iter().map(|(row, multiplier)| unscaled(self.rows[row], multiplier)).collect()
    }

    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.simplex.work)
    }
}

fn mean_cost(relaxation: &Relaxation) -> f64 {
    let free =
        (0..).zip(relaxation.columns.iter()).filter(|&(column, it)| it.cost != 0 && relaxation.fixed(column).is_none());
    let (sum, count) = free.fold((0.0, 0.0), |(sum, count), (_, it)| (sum + it.cost.abs() as f64, count + 1.0));
    if count > 0.0 { sum / count } else { 1.0 }
}

/// The same for a column in every solve, so that a basis stays optimal from one to the next.
fn perturbed(column: u32, cost: f64) -> f64 {
    let mixed = u64::from(column + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let chance = ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as f64 / f64::from(1 << 24);
    cost + PERTURBATION * (1.0 + chance) * (1.0 + cost.abs())
}
