//! What is asked of a plan, beside what the input says.

use uflp_core::{Objective, Sourcing};
use uflp_tables::{Hint, Message};

use crate::error::{Error, Result};

/// The question and its rules. Each field means what the flag of `tsa solve` with its name does.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// What is minimised.
    pub minimize: Objective,
    /// With [`Objective::Sites`], the percentage of the demand to cover, in place of the objective's own.
    pub cover: Option<f64>,
    /// No customer is served from further away.
    pub max_distance: Option<f64>,
    /// Exactly so many sites open.
    pub open: Option<usize>,
    /// At least so many sites open.
    pub min_open: Option<usize>,
    /// At most so many sites open.
    pub max_open: Option<usize>,
    /// Respects the capacities, with or without splitting customers.
    pub capacities: Option<Sourcing>,
    /// One capacity for every site.
    pub capacity: Option<f64>,
    /// A unit of demand may go unserved at this price.
    pub unserved_cost: Option<f64>,
}

impl Rules {
    pub(crate) fn objective(&self) -> Objective {
        self.cover.map_or(self.minimize, |cover_percent| Objective::Sites { cover_percent })
    }

    /// The fewest and the most sites that may open.
    pub(crate) fn open_limits(&self) -> (Option<usize>, Option<usize>) {
        (self.open.or(self.min_open), self.open.or(self.max_open))
    }

    pub(crate) fn question(&self) -> Hint {
        Hint::set("minimize", self.minimize.name())
    }

    /// Refuses what makes no sense for any input.
    pub(crate) fn validate(&self) -> Result<()> {
        let refuse = |setting, rest: Message| Err(Error::usage(Message::new(Hint::new(setting)).and(rest)));
        for (setting, value) in
            [("max_distance", self.max_distance), ("capacity", self.capacity), ("unserved_cost", self.unserved_cost)]
        {
            if let Some(value) = value.filter(|value| !(0.0..f64::INFINITY).contains(value)) {
                return refuse(setting, format!(" is {value}; expected a number of 0 or more").into());
            }
        }
        if let Some((setting, _)) =
            [("open", self.open), ("max_open", self.max_open)].into_iter().find(|&(_, count)| count == Some(0))
        {
            return refuse(setting, " is 0; expected 1 or more".into());
        }
        if self.open.is_some() && self.min_open.or(self.max_open).is_some() {
            let others = Message::new(Hint::new("min_open")).and(" or ").and(Hint::new("max_open"));
            return refuse("open", Message::new(" cannot be used with ").and(others));
        }
        if self.capacity.is_some() && self.capacities.is_none() {
            return refuse(
                "capacity",
                Message::new(" needs ").and(either_sourcing()).and(", to say whether a customer may be shared"),
            );
        }
        if let Some(cover) = self.cover {
            if !matches!(self.minimize, Objective::Sites { .. }) {
                return refuse("cover", Message::new(" goes only with ").and(Hint::set("minimize", "sites")));
            }
            if !(cover > 0.0 && cover <= 100.0) {
                return refuse("cover", format!(" is {cover}; expected a percentage above 0 and up to 100").into());
            }
        }
        self.refuse_mixed_questions()
    }

    fn refuse_mixed_questions(&self) -> Result<()> {
        let setting = match (self.capacities, self.unserved_cost) {
            _ if self.minimize == Objective::Cost => return Ok(()),
            (Some(_), _) => "capacities",
            (None, Some(_)) => "unserved_cost",
            (None, None) => return Ok(()),
        };
        let refusal = Message::new(self.question()).and(" cannot be combined with ").and(Hint::new(setting));
        // Both of these are problems of least cost, in which distance costs nothing.
        let free = || Message::new(", minimize the cost with ").and(Hint::set("rate", 0)).and(" ");
        Err(Error::usage(match self.minimize {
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
