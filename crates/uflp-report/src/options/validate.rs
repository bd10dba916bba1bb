//! Values and combinations of options that make no sense for any input.

use uflp_core::{Instance, Model, Objective, Sourcing};
use uflp_tables::{Distance, Hint, Message};

use super::{Given, Group, Options, Percent, RIVALS};
use crate::error::{Error, Result};

/// Each takes a solve, and is drawn on the page.
const MAX_ALTERNATIVES: usize = 100;

fn refuse(setting: &'static str, rest: impl Into<Message>) -> Result<()> {
    Err(Error::usage(Message::new(Hint::new(setting)).and(rest)))
}

impl Options {
    pub(super) fn refuse_rivals(&self) -> Result<()> {
        if self.get("benchmark").is_some() {
            let of_tables = self
                .entries()
                .find(|(it, _)| matches!(it.group, Group::Tables | Group::Roads | Group::TableRules | Group::Reading));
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
            Some(counts) => (Some(counts.first()), Some(counts.last())),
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
        if self.capacities.is_none() && (self.min_load.is_some() || self.reads("min_load")) {
            let needed = Message::new(" needs ").and(either_sourcing());
            return refuse("min_load", needed.and(", to say whether a customer may be shared"));
        }
        if self.cover.is_some() && !matches!(self.minimized(), Objective::Sites { .. }) {
            return refuse("cover", Message::new(" goes only with ").and(Hint::set("minimize", "sites")));
        }
        if self.attribution.is_some() && self.tiles.is_none() {
            return refuse("attribution", Message::new(" goes only with ").and(Hint::new("tiles")));
        }
        if self.anywhere {
            self.validate_anywhere()?;
        }
        self.refuse_mixed_questions()
    }

    /// Refuses a value that is wrong by itself.
    pub(super) fn validate_each(&self) -> Result<()> {
        let amounts = [
            ("max_distance", self.max_distance.map(Distance::value)),
            ("capacity", self.capacity),
            ("unserved_cost", self.unserved_cost),
            ("min_load", self.min_load),
            ("min_apart", self.min_apart.map(Distance::value)),
            ("off_road", self.off_road.map(Distance::value)),
            ("rate", self.rate),
            ("fixed_cost", self.fixed_cost),
        ];
        for (setting, value) in amounts {
            if let Some(value) = value.filter(|value| !(0.0..f64::INFINITY).contains(value)) {
                return refuse(setting, format!(" is {value}; expected a number of 0 or more"));
            }
        }
        if let Some(load) = self.min_load.filter(|&load| load > Instance::MAX_COST) {
            return refuse("min_load", format!(" is {load:e}; expected at most {:e}", Instance::MAX_COST));
        }
        for (setting, counts, least) in [("open", &self.open, 1), ("max_new", &self.max_new, 0)] {
            for range in counts.iter().flat_map(|counts| &counts.0) {
                match (*range.start(), *range.end()) {
                    (0, 0) if least > 0 => return refuse(setting, " is 0; expected 1 or more"),
                    (first, last) if first < least || first > last => {
                        return refuse(setting, format!(" is {first} to {last}; expected rising numbers from {least}"));
                    }
                    _ => {}
                }
            }
        }
        if self.max_open == Some(0) {
            return refuse("max_open", " is 0; expected 1 or more");
        }
        for (setting, count, most) in
            [("cover_times", self.cover_times, Model::MAX_SITES), ("alternatives", self.alternatives, MAX_ALTERNATIVES)]
        {
            if let Some(count) = count.filter(|count| !(1..=most).contains(count)) {
                return refuse(setting, format!(" is {count}; expected 1 to {most}"));
            }
        }
        match self.cover {
            Some(Percent(cover)) if !(cover > 0.0 && cover <= 100.0) => {
                refuse("cover", format!(" is {cover}; expected a percentage above 0 and up to 100"))
            }
            _ => Ok(()),
        }
    }

    fn refuse_mixed_questions(&self) -> Result<()> {
        if self.minimized() == Objective::Cost || self.unserved_cost.is_none() {
            return Ok(());
        }
        let refusal = Message::new(self.question()).and(" cannot be combined with ").and(Hint::new("unserved_cost"));
        Err(Error::usage(refusal.and(", which goes only with minimizing the cost")))
    }

    /// Refuses the lists and ranges that only a sweep takes.
    pub(crate) fn refuse_series(&self) -> Result<()> {
        let several = [
            ("open", self.open.as_ref().is_some_and(|counts| counts.0.len() > 1)),
            ("max_new", self.max_new.as_ref().is_some_and(|counts| counts.first() != counts.last())),
            ("budget", self.budget.as_ref().is_some_and(|amounts| amounts.0.len() > 1)),
        ];
        match several.into_iter().find(|&(_, has_several)| has_several) {
            Some((setting, _)) => refuse(setting, " has several values, which only a sweep takes; give one"),
            None => Ok(()),
        }
    }

    /// Whether a column is chosen for one of the sites' fields that are read only on request.
    pub(crate) fn reads(&self, field: &str) -> bool {
        self.column.iter().any(|choice| choice.reads(field))
    }

    /// Whether a rule other than the count may keep sites from opening.
    pub(crate) fn limits_sites(&self) -> bool {
        let has_one = self.max_new.is_some() || self.budget.is_some() || self.min_apart.is_some();
        let has_loads = self.min_load.is_some() || self.reads("min_load");
        has_one || has_loads || !self.total.is_empty() || !self.open_per.is_empty() || self.sizes_by.is_some()
    }
}

pub(crate) fn either_sourcing() -> Message {
    let [split, single] = [Sourcing::Split, Sourcing::Single].map(|rule| Hint::set("capacities", rule.name()));
    Message::new(split).and(" or ").and(single)
}
