//! The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb 1992) and bound flipping.
//!
//! Each row is an equation, `terms - slack = 0`. Every variable has both bounds, so any basis is dual feasible once the
//! other variables lie at the bound that their reduced cost favours. There is no first phase and no primal method.

mod elimination;
mod factor;
mod ratio_test;
mod sparse;

use std::sync::Arc;

use elimination::{Elimination, NO_STEP};
use factor::{Factor, Purpose};
use ratio_test::Breakpoint;
pub(super) use sparse::Lines;
use sparse::SparseVector;
use tsa_engine::Interrupt;

use super::parameters::simplex::{
    CLOCK_WORK, DUAL_TOLERANCE, FINE_DUAL_TOLERANCE, LEAST_PIVOT, LEAST_WEIGHT, MOST_UPDATES, PIVOT_MISMATCH,
    PRIMAL_TOLERANCE,
};

/// The variable of a step that the factor has retired.
const RETIRED: u32 = u32::MAX;

/// How a solve ended, as far as floating point can tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    /// The objective has reached its limit.
    Cutoff,
    Infeasible,
    /// The work or the time ran out, or the numbers are too ill-conditioned to go on.
    Unfinished,
}

/// A variable, and where it starts.
pub(super) struct Variable {
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) is_at_upper: bool,
    /// Its steepest-edge weight, if it is in the basis.
    pub(super) weight: Option<f32>,
}

/// A variable in the basis.
#[derive(Clone, Copy)]
struct Basic {
    variable: u32,
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared length of its row of the inverse.
    weight: f64,
}

impl Basic {
    /// How far it lies outside its bounds, if that is more than the tolerance.
    #[inline(always)]
    fn infeasibility(&self) -> f64 {
        let excess = (self.lower - self.value).max(self.value - self.upper);
        if excess > PRIMAL_TOLERANCE { excess } else { 0.0 }
    }
}

struct Matrix {
    /// Both with the slacks' entries.
    rows: Lines,
    columns: Lines,
}

#[derive(Clone)]
pub(super) struct Simplex {
    matrix: Arc<Matrix>,
    /// With the shifts that have kept reduced costs on the right side of 0.
    costs: Vec<f64>,
    bounds: Vec<[f64; 2]>,
    reduced_costs: Vec<f64>,
    /// The way that each variable can move: 1 at its lower bound, -1 at its upper, and 0 if it is fixed or basic.
    directions: Vec<i8>,
    /// One for each of the factor's steps, retired ones included, and each variable's step or `NO_STEP`.
    basis: Vec<Basic>,
    steps: Vec<u32>,
    /// For each step, its squared infeasibility over its weight.
    merits: Vec<f32>,
    factor: Factor,
    dual_tolerance: f64,
    /// The cost of the basic solution, which rises to the optimum.
    pub(super) objective: f64,
    pub(super) work: u64,

    /// The leaving variable's row of the inverse, and of the tableau.
    inverse_row: SparseVector,
    tableau_row: SparseVector,
    /// 1 if that variable lies above its bounds, and -1 if below.
    sign: f64,
    column: SparseVector,
    breakpoints: Vec<Breakpoint>,
}

impl Simplex {
    /// `variables` ends with a slack for each of the `rows`, and has as many in the basis as there are rows.
    pub(super) fn new(rows: Lines, variables: &[Variable]) -> Self {
        let (size, first_slack) = (rows.count(), variables.len() - rows.count());
        let mut with_slacks = Lines::default();
        for row in 0..size {
            rows.line(row).iter().for_each(|&(variable, value)| with_slacks.push(variable, value));
            with_slacks.push((first_slack + row) as u32, -1.0);
            with_slacks.end_line();
        }
        let basic = |(variable, it): (u32, &Variable)| {
            Some(Basic { variable, value: 0.0, lower: it.lower, upper: it.upper, weight: it.weight?.into() })
        };
        let direction = |it: &Variable| i8::from(it.lower < it.upper) * if it.is_at_upper { -1 } else { 1 };
        let mut simplex = Self {
            work: (12 * with_slacks.entry_count() + 20 * variables.len()) as u64,
            matrix: Arc::new(Matrix { columns: with_slacks.transposed(variables.len()), rows: with_slacks }),
            costs: variables.iter().map(|it| it.cost).collect(),
            bounds: variables.iter().map(|it| [it.lower, it.upper]).collect(),
            reduced_costs: Vec::new(),
            directions: variables.iter().map(direction).collect(),
            basis: (0..).zip(variables).filter_map(basic).collect(),
            steps: vec![NO_STEP; variables.len()],
            merits: Vec::new(),
            factor: Factor::default(),
            dual_tolerance: DUAL_TOLERANCE,
            objective: 0.0,
            inverse_row: SparseVector::zeros(size + MOST_UPDATES),
            tableau_row: SparseVector::zeros(variables.len()),
            sign: 0.0,
            column: SparseVector::zeros(size + MOST_UPDATES),
            breakpoints: Vec::new(),
        };
        simplex.refresh();
        simplex
    }

    pub(super) fn solve(&mut self, objective_limit: f64, work_limit: u64, interrupt: &Interrupt) -> Ending {
        let (end, mut next_reading) = (self.work.saturating_add(work_limit), self.work + CLOCK_WORK);
        loop {
            if self.objective >= objective_limit {
                return Ending::Cutoff;
            }
            let Some(step) = self.choose_leaving() else { return Ending::Optimal };
            if self.work >= end || !self.objective.is_finite() {
                return Ending::Unfinished;
            }
            if self.work >= next_reading {
                next_reading = self.work + CLOCK_WORK;
                if interrupt.check().is_some() {
                    return Ending::Unfinished;
                }
            }
            match self.iterate(step) {
                Err(ending) if self.factor.is_fresh() => return ending,
                Ok(()) if !self.factor.is_worn() => {}
                _ => self.refresh(),
            }
        }
    }

    fn choose_leaving(&mut self) -> Option<usize> {
        self.work += self.merits.len() as u64 / 4;
        // A positive float orders as its bits do, and a maximum of whole numbers vectorises.
        let best = self.merits.iter().map(|merit| merit.to_bits() as i32).max().filter(|&best| best > 0)?;
        self.merits.iter().position(|merit| merit.to_bits() as i32 == best)
    }

    /// Takes one basic variable to the bound that it breaks. An error may be due to a worn factor.
    fn iterate(&mut self, step: usize) -> Result<(), Ending> {
        let leaving = self.basis[step];
        self.sign = if leaving.value > leaving.upper { 1.0 } else { -1.0 };
        let weight = self.price_row(step);
        let chosen = ratio_test::choose(&mut self.breakpoints, leaving.infeasibility(), self.dual_tolerance);
        let chosen = chosen.ok_or(Ending::Infeasible)?;
        let entering = self.breakpoints[chosen].variable as usize;

        self.column.clear();
        self.add_column(entering, 1.0);
        self.work += self.factor.solve(&mut self.column, Purpose::Exchange);
        let pivot = self.column.get(step);
        let is_consistent = (pivot - self.tableau_row.get(entering)).abs() <= PIVOT_MISMATCH * pivot.abs();
        if !is_consistent {
            return Err(Ending::Unfinished);
        }

        let length = self.move_duals(entering, pivot);
        self.update_weights(weight, pivot);
        self.flip(chosen, length);
        self.factor.exchange(step, pivot);
        let bound = if self.sign > 0.0 { leaving.upper } else { leaving.lower };
        let shift = (self.basis[step].value - bound) / pivot;
        self.objective += shift * pivot * length;
        let [lower, upper] = self.bounds[entering];
        let (value, weight) = (self.value(entering), (weight / (pivot * pivot)).max(LEAST_WEIGHT));
        shift_values(&mut self.basis, &mut self.merits, &self.column, -shift);
        let entered = Basic { variable: entering as u32, value: value + shift, lower, upper, weight };
        (self.steps[entering], self.directions[entering]) = (self.basis.len() as u32, 0);
        self.basis.push(entered);
        self.merits.push(merit(&entered));

        (self.basis[step].variable, self.merits[step]) = (RETIRED, 0.0);
        self.steps[leaving.variable as usize] = NO_STEP;
        self.directions[leaving.variable as usize] = i8::from(leaving.lower < leaving.upper) * -self.sign as i8;
        Ok(())
    }

    /// Works out a step's row of the inverse and of the tableau, and the breakpoints. Returns its exact weight.
    fn price_row(&mut self, step: usize) -> f64 {
        self.inverse_row.clear();
        self.inverse_row.set(step, 1.0);
        self.work += self.factor.solve_transposed(&mut self.inverse_row, Purpose::Exchange);
        self.tableau_row.clear();
        let (mut weight, mut touched) = (0.0, 0);
        self.inverse_row.for_each(|step, multiplier| {
            let row = self.matrix.rows.line(self.factor.row_of(step));
            self.tableau_row.add_multiple(row, multiplier);
            (weight, touched) = (weight + multiplier * multiplier, touched + 4 + row.len());
        });
        self.breakpoints.clear();
        self.tableau_row.for_each(|variable, entry| {
            let direction = f64::from(self.directions[variable]);
            let pivot = self.sign * direction * entry;
            if pivot > LEAST_PIVOT {
                let ([lower, upper], ratio) = (self.bounds[variable], direction * self.reduced_costs[variable] / pivot);
                self.breakpoints.push(Breakpoint {
                    variable: variable as u32,
                    ratio,
                    pivot,
                    fall: pivot * (upper - lower),
                });
            }
            touched += 3;
        });
        self.work += (2 * touched + 15 * self.breakpoints.len() + self.costs.len() / 16 + 200) as u64;
        weight
    }

    /// Moves the duals until the reduced cost of the entering variable is 0. Returns the length of that step.
    fn move_duals(&mut self, entering: usize, pivot: f64) -> f64 {
        let reduced = self.reduced_costs[entering];
        // One that is just on the wrong side would move the duals backwards, so its cost is shifted.
        let is_wrong = reduced * f64::from(self.directions[entering]) < 0.0;
        self.costs[entering] -= if is_wrong { reduced } else { 0.0 };
        let length = if is_wrong { 0.0 } else { reduced / pivot };
        self.tableau_row.for_each(|variable, entry| self.reduced_costs[variable] -= length * entry);
        self.reduced_costs[entering] = 0.0;
        length
    }

    /// `weight` is that of the leaving variable.
    fn update_weights(&mut self, weight: f64, pivot: f64) {
        self.work += self.factor.solve(&mut self.inverse_row, Purpose::Other);
        self.column.for_each(|step, entry| {
            let (ratio, product, basic) = (entry / pivot, self.inverse_row.get(step), &mut self.basis[step]);
            basic.weight = (basic.weight + ratio * (ratio * weight - 2.0 * product)).max(LEAST_WEIGHT);
            self.work += 14;
        });
    }

    /// Moves the variables of the first `count` breakpoints to their other bounds, after a dual step of `length`.
    fn flip(&mut self, count: usize, length: f64) {
        if count == 0 {
            return;
        }
        let moved = &mut self.inverse_row;
        moved.clear();
        for variable in self.breakpoints[..count].iter().map(|breakpoint| breakpoint.variable as usize) {
            let [lower, upper] = self.bounds[variable];
            let change = f64::from(self.directions[variable]) * (upper - lower);
            for &(row, value) in self.matrix.columns.line(variable) {
                moved.add(self.factor.step_of(row), change * value);
            }
            self.objective += change * (self.reduced_costs[variable] + length * self.tableau_row.get(variable));
            self.directions[variable] *= -1;
        }
        self.work += self.factor.solve(moved, Purpose::Other);
        shift_values(&mut self.basis, &mut self.merits, moved, -1.0);
    }

    fn add_column(&mut self, variable: usize, factor: f64) {
        for &(row, value) in self.matrix.columns.line(variable) {
            self.column.add(self.factor.step_of(row), factor * value);
        }
    }

    /// Factorises the basis afresh, and works out all values from it.
    fn refresh(&mut self) {
        self.basis.retain(|basic| basic.variable != RETIRED);
        self.merits.resize(self.basis.len(), 0.0);
        let elimination = loop {
            let mut columns = Lines::default();
            for basic in &self.basis {
                self.matrix.columns.line(basic.variable as usize).iter().for_each(|it| columns.push(it.0, it.1));
                columns.end_line();
            }
            let elimination = Elimination::of(&columns);
            self.work += elimination.work as u64;
            if elimination.pivots.len() == self.basis.len() {
                break elimination;
            }
            self.replace_dependent_columns(&elimination);
        };
        for (basic, &step) in self.basis.clone().into_iter().zip(&elimination.column_steps) {
            self.basis[step as usize] = basic;
            (self.steps[basic.variable as usize], self.directions[basic.variable as usize]) = (step, 0);
        }
        self.factor = Factor::new(elimination);
        self.work_out_reduced_costs();
        self.work_out_values();
    }

    /// Mends a singular basis with the slacks of the rows that had no pivot.
    fn replace_dependent_columns(&mut self, elimination: &Elimination) {
        let first_slack = self.costs.len() - self.basis.len();
        let slacks = (first_slack..).zip(&elimination.row_steps).filter(|(_, step)| **step == NO_STEP);
        let dependent = self.basis.iter_mut().zip(&elimination.column_steps).filter(|(_, step)| **step == NO_STEP);
        for ((basic, _), (slack, _)) in dependent.zip(slacks) {
            self.steps[basic.variable as usize] = NO_STEP;
            self.directions[basic.variable as usize] = i8::from(basic.lower < basic.upper);
            let [lower, upper] = self.bounds[slack];
            *basic = Basic { variable: slack as u32, value: 0.0, lower, upper, weight: 1.0 };
        }
    }

    /// Then it flips each variable whose reduced cost has the wrong sign, or shifts its cost if that is slight.
    fn work_out_reduced_costs(&mut self) {
        self.reduced_costs.clone_from(&self.costs);
        for (row, dual) in self.duals() {
            let entries = self.matrix.rows.line(row);
            entries.iter().for_each(|&(variable, value)| self.reduced_costs[variable as usize] -= dual * value);
        }
        for ((reduced, direction), cost) in self.reduced_costs.iter_mut().zip(&mut self.directions).zip(&mut self.costs)
        {
            let wrongness = -*reduced * f64::from(*direction);
            if wrongness > 20.0 * self.dual_tolerance {
                *direction *= -1;
            } else if wrongness > 0.0 {
                *cost -= std::mem::take(reduced);
            }
        }
        self.basis.iter().for_each(|basic| self.reduced_costs[basic.variable as usize] = 0.0);
        self.work += (self.matrix.rows.entry_count() + 4 * self.costs.len()) as u64;
    }

    fn work_out_values(&mut self) {
        self.column.clear();
        self.objective = 0.0;
        for variable in 0..self.costs.len() {
            if self.steps[variable] == NO_STEP && self.value(variable) != 0.0 {
                self.add_column(variable, -self.value(variable));
                self.objective += self.costs[variable] * self.value(variable);
            }
        }
        self.work +=
            self.factor.solve(&mut self.column, Purpose::Other) + (3 * self.costs.len() + 10 * self.basis.len()) as u64;
        for (step, basic) in self.basis.iter_mut().enumerate().filter(|(_, basic)| basic.variable != RETIRED) {
            basic.value = self.column.get(step);
            self.merits[step] = merit(basic);
            self.objective += self.costs[basic.variable as usize] * basic.value;
        }
    }

    /// Gives variables one value for both bounds.
    pub(super) fn fix(&mut self, fixings: impl Iterator<Item = (u32, f64)>) {
        let mut has_moved = false;
        for (variable, value) in fixings.map(|(variable, value)| (variable as usize, value)) {
            if let Some(basic) = self.basis.get_mut(self.steps[variable] as usize) {
                (basic.lower, basic.upper) = (value, value);
                self.merits[self.steps[variable] as usize] = merit(basic);
            } else {
                has_moved |= self.value(variable) != value;
            }
            (self.bounds[variable], self.directions[variable]) = ([value; 2], 0);
        }
        if has_moved {
            self.work_out_values();
        }
    }

    /// Replaces the costs of all but the slacks, and from now on keeps the reduced costs to a finer tolerance.
    pub(super) fn set_exact_costs(&mut self, costs: impl Iterator<Item = f64>) {
        self.costs.iter_mut().zip(costs.chain(std::iter::repeat(0.0))).for_each(|(old, new)| *old = new);
        self.dual_tolerance = FINE_DUAL_TOLERANCE;
        self.refresh();
    }

    pub(super) fn value(&self, variable: usize) -> f64 {
        match self.basis.get(self.steps[variable] as usize) {
            Some(basic) => basic.value,
            None => self.bounds[variable][usize::from(self.directions[variable] < 0)],
        }
    }

    /// `None` unless it is in the basis.
    pub(super) fn weight(&self, variable: usize) -> Option<f32> {
        self.basis.get(self.steps[variable] as usize).map(|basic| basic.weight as f32)
    }

    /// The rows whose dual is not 0, with it.
    pub(super) fn duals(&mut self) -> Vec<(usize, f64)> {
        self.column.clear();
        for (step, basic) in self.basis.iter().enumerate().filter(|(_, basic)| basic.variable != RETIRED) {
            self.column.set(step, self.costs[basic.variable as usize]);
        }
        self.work += self.factor.solve_transposed(&mut self.column, Purpose::Other);
        self.by_rows(&self.column, 1.0)
    }

    /// After a solve has ended as infeasible, the direction in which the duals can move without end.
    pub(super) fn ray(&self) -> Vec<(usize, f64)> {
        self.by_rows(&self.inverse_row, self.sign)
    }

    /// A basic variable's row of the inverse.
    pub(super) fn inverse_row(&mut self, variable: u32) -> Vec<(usize, f64)> {
        self.column.clear();
        self.column.set(self.steps[variable as usize] as usize, 1.0);
        self.work += self.factor.solve_transposed(&mut self.column, Purpose::Other);
        self.by_rows(&self.column, 1.0)
    }

    fn by_rows(&self, vector: &SparseVector, factor: f64) -> Vec<(usize, f64)> {
        let mut entries = Vec::new();
        vector.for_each(|step, value| entries.push((self.factor.row_of(step), factor * value)));
        entries
    }
}

#[inline(always)]
fn merit(basic: &Basic) -> f32 {
    let infeasibility = basic.infeasibility();
    (infeasibility * infeasibility / basic.weight) as f32
}

/// Adds a multiple of a solved column to the basic variables.
fn shift_values(basis: &mut [Basic], merits: &mut [f32], column: &SparseVector, factor: f64) {
    column.for_each(|step, entry| {
        basis[step].value += factor * entry;
        merits[step] = merit(&basis[step]);
    });
}
