//! A node of the tree: the plans that agree with some decisions on sites, and what the rules leave of them.

use std::ops::RangeInclusive;

use crate::{Problem, Row, State};

pub(crate) struct Node<'a> {
    /// The count, and then the problem's rows.
    rows: Vec<&'a Row>,
    pub(crate) states: Vec<State>,
    /// The sites that were decided, in turn, so that they can be freed again.
    decided: Vec<usize>,
}

impl<'a> Node<'a> {
    pub(crate) fn new(problem: &'a Problem<'_>, count: &'a Row, states: Vec<State>) -> Self {
        Self { rows: [count].into_iter().chain(&problem.rows).collect(), states, decided: Vec::new() }
    }

    /// Keeps the plans in which a site has this state. False if it has the other, so that there are none.
    #[must_use]
    pub(crate) fn decide(&mut self, site: usize, state: State) -> bool {
        if self.states[site] == State::Free {
            self.states[site] = state;
            self.decided.push(site);
        }
        self.states[site] == state
    }

    pub(crate) fn depth(&self) -> usize {
        self.decided.len()
    }

    /// Takes back the decisions after an earlier [`depth`](Self::depth).
    pub(crate) fn go_back(&mut self, depth: usize) {
        self.decided.drain(depth..).for_each(|site| self.states[site] = State::Free);
    }

    /// The least and the most that a row's sum can be, whatever the free sites do.
    pub(crate) fn reach(&self, row: &Row) -> RangeInclusive<i64> {
        let (mut least, mut most) = (0, 0);
        for &(site, coefficient) in &row.terms {
            match self.states[site] {
                State::Open => (least, most) = (least + coefficient, most + coefficient),
                State::Free => (least, most) = (least + coefficient.min(0), most + coefficient.max(0)),
                State::Closed => {}
            }
        }
        least..=most
    }

    /// Decides each site of which one state would put a row's sum out of reach of its limits, until there is no such site.
    /// That loses no plan. False if a row is out of reach already, so that there is no plan.
    #[must_use]
    pub(crate) fn propagate(&mut self) -> bool {
        loop {
            let depth = self.depth();
            for index in 0..self.rows.len() {
                let row = self.rows[index];
                let (least, most) = self.reach(row).into_inner();
                let (room_above, room_below) =
                    (row.limits.end().saturating_sub(least), most.saturating_sub(*row.limits.start()));
                if room_above < 0 || room_below < 0 {
                    return false;
                }
                for &(site, coefficient) in &row.terms {
                    if coefficient.abs() > room_above.min(room_below) && self.states[site] == State::Free {
                        // The site takes the state that adds less if the sum must not rise, and else the other.
                        let opens = (coefficient < 0) == (coefficient.abs() > room_above);
                        _ = self.decide(site, if opens { State::Open } else { State::Closed });
                    }
                }
            }
            if self.depth() == depth {
                return true;
            }
        }
    }

    pub(crate) fn sites_with(&self, state: State) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(move |&site| self.states[site] == state)
    }
}
