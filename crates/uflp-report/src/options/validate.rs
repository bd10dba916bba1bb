//! Values and combinations of options that make no sense for any input.

use uflp_core::{Objective, Sourcing};
use uflp_tables::{Distance, Hint, Message};

use super::{Counts, Given, Group, Options, Percent, RIVALS};
use crate::error::{Error, Result};

fn refuse(setting: &'static str, rest: impl Into<Message>) -> Result<()> {
    Err(Error::usage(Message::new(Hint::new(setting)).and(rest)))
}

impl Options {
    pub(super) fn refuse_rivals(&self) -> Result<()> {
        if self.get("benchmark").is_some() {
            let of_tables = self.entries().find(|(it, _)| matches!(it.group, Group::Tables | Group::Reading));
            if let Some((declaration, _)) = of_tables {
                return refuse(declaration.key, " is for tables, and cannot be used with a benchmark file");
            }
        } else if self.get("input_format").is_some() {
            return refuse("input_format", " goes only with the path of a benchmark file");
        }
        let first_set = |keys: &[&'static str]| keys.iter().copied().find(|key| self.get(key).is_some());
        match RIVALS.iter().find_map(|[one, other]| first_set(one).zip(first_set(other))) {
            Some((one, other)) => refuse(one, Message::new(" cannot be used with ").and(Hint::new(other))),
            None => Ok(()),
        }
    }
}

impl Given {
    /// What is minimised, without the share to cover.
    pub(crate) fn minimized(&self) -> Objective {
        self.minimize.unwrap_or_default()
    }

    pub(crate) fn objective(&self) -> Objective {
        self.cover.map_or(self.minimized(), |Percent(cover_percent)| Objective::Sites { cover_percent })
    }

    /// The fewest and the most sites that may open.
    pub(crate) fn open_limits(&self) -> (Option<usize>, Option<usize>) {
        match &self.open {
            Some(Counts(counts)) => (Some(*counts.start()), Some(*counts.end())),
            None => (self.min_open, self.max_open),
        }
    }

    pub(crate) fn question(&self) -> Hint {
        Hint::set("minimize", self.minimized().name())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.validate_each()?;
        if self.open.is_some() && self.min_open.or(self.max_open).is_some() {
            let others = Message::new(Hint::new("min_open")).and(" or ").and(Hint::new("max_open"));
            return refuse("open", Message::new(" cannot be used with ").and(others));
        }
        if self.capacity.is_some() && self.capacities.is_none() {
            let needed = Message::new(" needs ").and(either_sourcing());
            return refuse("capacity", needed.and(", to say whether a customer may be shared"));
        }
        if self.cover.is_some() && !matches!(self.minimized(), Objective::Sites { .. }) {
            return refuse("cover", Message::new(" goes only with ").and(Hint::set("minimize", "sites")));
        }
        if self.attribution.is_some() && self.tiles.is_none() {
            return refuse("attribution", Message::new(" goes only with ").and(Hint::new("tiles")));
        }
        self.refuse_mixed_questions()
    }

    /// Refuses a value that is wrong by itself.
    pub(super) fn validate_each(&self) -> Result<()> {
        let amounts = [
            ("max_distance", self.max_distance.map(Distance::value)),
            ("capacity", self.capacity),
            ("unserved_cost", self.unserved_cost),
            ("rate", self.rate),
            ("fixed_cost", self.fixed_cost),
        ];
        for (setting, value) in amounts {
            if let Some(value) = value.filter(|value| !(0.0..f64::INFINITY).contains(value)) {
                return refuse(setting, format!(" is {value}; expected a number of 0 or more"));
            }
        }
        match self.open.as_ref().map(|Counts(counts)| (*counts.start(), *counts.end())) {
            Some((0, 0)) => return refuse("open", " is 0; expected 1 or more"),
            Some((first, last)) if first == 0 || first > last => {
                return refuse("open", format!(" is {first} to {last}; expected rising numbers from 1"));
            }
            _ if self.max_open == Some(0) => return refuse("max_open", " is 0; expected 1 or more"),
            _ => {}
        }
        match self.cover {
            Some(Percent(cover)) if !(cover > 0.0 && cover <= 100.0) => {
                refuse("cover", format!(" is {cover}; expected a percentage above 0 and up to 100"))
            }
            _ => Ok(()),
        }
    }

    fn refuse_mixed_questions(&self) -> Result<()> {
        let setting = match (self.capacities, self.unserved_cost) {
            _ if self.minimized() == Objective::Cost => return Ok(()),
            (Some(_), _) => "capacities",
            (None, Some(_)) => "unserved_cost",
            (None, None) => return Ok(()),
        };
        let refusal = Message::new(self.question()).and(" cannot be combined with ").and(Hint::new(setting));
        // Both of these are problems of least cost, in which distance costs nothing.
        let free = || Message::new(", minimize the cost with ").and(Hint::set("rate", 0)).and(" ");
        Err(Error::usage(match self.minimized() {
            Objective::Uncovered if self.capacities.is_some() => {
                let costs = free().and(Hint::set("fixed_cost", 0)).and(" ").and(Hint::set("unserved_cost", 1));
                refusal.and("; to serve the most demand within the capacities").and(costs)
            }
            Objective::Sites { .. } if self.capacities.is_some() && self.cover.is_none() => {
                refusal.and("; for the fewest sites within the capacities").and(free()).and(Hint::set("fixed_cost", 1))
            }
            _ => refusal.and(", which goes only with minimizing the cost"),
        }))
    }
}

pub(crate) fn either_sourcing() -> Message {
    let [split, single] = [Sourcing::Split, Sourcing::Single].map(|rule| Hint::set("capacities", rule.name()));
    Message::new(split).and(" or ").and(single)
}
