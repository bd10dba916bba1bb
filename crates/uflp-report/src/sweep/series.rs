//! What a sweep varies: the number of sites, the budget or the number of new sites.

use std::ffi::OsString;
use std::ops::RangeInclusive;

use tsa_common::wording::counted;
use uflp_core::Objective;
use uflp_tables::{Hint, Message};

use crate::error::{Error, Result};
use crate::options::{Given, MAX_STEPS, Options};
use crate::problem::Problem;
use crate::rulebook::Rule;

/// The option that a sweep varies, and its values.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) varied: Varied,
    /// In rising order.
    pub(crate) values: Vec<f64>,
    /// The values as they were given.
    text: Option<OsString>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Varied {
    Open,
    MaxNew,
    Budget,
}

impl Options {
    /// What a sweep varies: whichever of `open`, `max_new` and `budget` has several values, or else the first that is set.
    pub fn series(&self) -> Result<Series> {
        let given = self.given()?;
        let set = given.sweepable();
        let several: Vec<_> = set.iter().filter(|(_, values)| values.len() > 1).collect();
        if let [(one, _), (other, _), ..] = several[..] {
            let both = Message::new(Hint::new(one.key())).and(" and ").and(Hint::new(other.key()));
            return Err(Error::usage(both.and(" both have several values, and a sweep varies one")));
        }
        let Some((varied, values)) = several.first().copied().or(set.first()).cloned() else {
            let [open, max_new, budget] = [("open", "3..12"), ("max_new", "0..5"), ("budget", "100..500")]
                .map(|(key, values)| Hint::set(key, values));
            let advice = Message::new("give the numbers of sites, as in ").and(open).and(", or vary ").and(max_new);
            return Err(Error::usage(advice.and(" or ").and(budget)));
        };
        Series { varied, values, text: self.get(varied.key()).map(Into::into) }.validated(given.objective())
    }

    /// The options of the one problem that allows every plan of a sweep with these.
    pub fn loosest(&self) -> Result<Self> {
        let mut options = self.clone();
        for (varied, values) in self.given()?.sweepable().into_iter().filter(|(_, values)| values.len() > 1) {
            let (first, last) = (values[0], values[values.len() - 1]);
            options.set(
                varied.key(),
                if varied == Varied::Open { format!("{first}..{last}") } else { last.to_string() },
            )?;
        }
        Ok(options)
    }
}

impl Given {
    fn sweepable(&self) -> Vec<(Varied, Vec<f64>)> {
        let open = self.open.as_ref().map(|counts| (Varied::Open, counts.values()));
        let max_new = self.max_new.as_ref().map(|counts| (Varied::MaxNew, counts.values()));
        let budget = self.budget.as_ref().map(|amounts| (Varied::Budget, amounts.0.clone()));
        [open, max_new, budget].into_iter().flatten().collect()
    }
}

impl Series {
    pub(crate) fn of_counts(counts: &RangeInclusive<usize>, objective: Objective) -> Result<Self> {
        let (first, last) = (*counts.start(), *counts.end());
        if first == 0 || first > last {
            let cause = format!(" is {first} to {last}; expected rising numbers from 1");
            return Err(Error::usage(Message::new(Hint::new("open")).and(cause)));
        }
        let values = counts.clone().take(MAX_STEPS + 1).map(|count| count as f64).collect();
        Self { varied: Varied::Open, values, text: None }.validated(objective)
    }

    fn validated(self, objective: Objective) -> Result<Self> {
        let refusal = match (objective, self.varied) {
            (Objective::Sites { .. }, Varied::Open) => {
                let [asked, other] = ["sites", "uncovered"].map(|name| Hint::set("minimize", name));
                let cause = Message::new("a sweep sets the number of sites, which ").and(asked).and(" would choose; ");
                cause.and(other).and(" shows what each number covers")
            }
            _ if self.values.len() > MAX_STEPS => {
                let values = if self.varied == Varied::Budget { "values" } else { "numbers of sites" };
                Message::new(Hint::new(self.varied.key())).and(format!(" has more than {MAX_STEPS} {values}"))
            }
            _ => return Ok(self),
        };
        Err(Error::usage(refusal))
    }

    /// The values, in rising order.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The problem of one value.
    pub(crate) fn step(&self, problem: &Problem, value: f64) -> Result<Problem> {
        let rule = match self.varied {
            Varied::Open => Rule::count(Some(value as usize), Some(value as usize)),
            Varied::MaxNew => problem.max_new(value as usize),
            Varied::Budget => problem.budget(value),
        };
        let has_exact_count = problem.has_exact_count || self.varied == Varied::Open;
        Ok(Problem { has_exact_count, ..problem.replacing(self.varied.key(), Some(rule))? })
    }

    /// The problem with the options that repeat the sweep.
    pub(crate) fn recorded_in(&self, mut problem: Problem) -> Result<Problem> {
        if let Some((options, text)) = problem.options.as_mut().zip(self.text.as_ref()) {
            options.set(self.varied.key(), text)?;
        }
        Ok(problem)
    }
}

impl Varied {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::MaxNew => "max_new",
            Self::Budget => "budget",
        }
    }

    /// Of the table's column.
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Open => "Sites",
            Self::MaxNew => "New sites",
            Self::Budget => "Budget",
        }
    }

    /// To follow "for each".
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Open => "number of sites",
            Self::MaxNew => "limit on new sites",
            Self::Budget => "budget",
        }
    }

    /// To follow "with".
    pub(crate) fn words(self, value: f64) -> String {
        match self {
            Self::Open => counted(value as usize, "site"),
            Self::MaxNew => format!("at most {}", counted(value as usize, "new site")),
            Self::Budget => format!("a budget of {value}"),
        }
    }
}
