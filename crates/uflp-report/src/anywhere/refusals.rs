//! The options that do not go with sites anywhere, and what to do instead.

use uflp_core::Objective;
use uflp_tables::{Hint, Message};

use crate::error::{Error, Result};
use crate::options::Given;

/// The most new sites that a count may call for, and the most with capacities, whose work grows with the square of that.
const MAX_NEW_SITES: f64 = 100_000.0;
const MAX_CAPACITATED_SITES: f64 = 2000.0;

fn refusal(other: impl Into<Message>, advice: impl Into<Message>) -> Result<()> {
    let start = Message::new(Hint::new("anywhere")).and(" cannot be used with ").and(other);
    Err(Error::usage(start.and(advice)))
}

fn first_set<const N: usize>(options: [(&'static str, bool); N]) -> Option<Hint> {
    options.into_iter().find(|&(_, is_set)| is_set).map(|(key, _)| Hint::new(key))
}

impl Given {
    pub(crate) fn validate_anywhere(&self) -> Result<()> {
        let anywhere = || Hint::new("anywhere");
        let candidates = || {
            let advice =
                Message::new("; leave out ").and(anywhere()).and(" to choose among the customers' places, or among ");
            advice.and(Hint::new("sites")).and(", such as a grid of points")
        };
        let pairs = [
            ("roads", self.roads.is_some()),
            ("distances", self.distances.is_some()),
            ("costs", self.costs.is_some()),
            ("covers", self.covers.is_some()),
        ];
        if let Some(pairs) = first_set(pairs) {
            let advice = Message::new(", since it measures in straight lines; leave out ").and(pairs.clone());
            return refusal(
                pairs,
                advice.and(" to place sites freely, or ").and(anywhere()).and(" to choose among listed places"),
            );
        }
        if self.sites.is_some() {
            let advice = Message::new(", since it needs no candidates; give the sites that are open today as ");
            return refusal(Hint::new("sites"), advice.and(Hint::new("existing")));
        }
        if self.minimized() != Objective::Cost {
            return refusal(self.question(), Message::new(", since it minimizes only the cost").and(candidates()));
        }
        if self.budget.is_some() {
            let advice = Message::new("; all new sites cost the same, so limit their number with ");
            return refusal(Hint::new("budget"), advice.and(Hint::set("max_new", "N")));
        }
        let rules = [
            ("max_distance", self.max_distance.is_some()),
            ("unserved_cost", self.unserved_cost.is_some()),
            ("min_load", self.min_load.is_some()),
            ("cover_times", self.cover_times.is_some_and(|times| times > 1)),
            ("min_apart", self.min_apart.is_some()),
            ("total", !self.total.is_empty()),
            ("open_per", !self.open_per.is_empty()),
            ("sizes_by", self.sizes_by.is_some()),
            ("alternatives", self.alternatives.is_some()),
        ];
        if let Some(rule) = first_set(rules) {
            return refusal(rule, candidates());
        }
        if let Some(field) = ["unit_cost", "radius", "min_load"].into_iter().find(|field| self.reads(field)) {
            return refusal(format!("a column for {field}"), candidates());
        }
        if self.capacities.is_some() && self.capacity.is_none() {
            let cause = Message::new(anywhere()).and(" has one capacity for all sites; set ");
            return Err(Error::usage(cause.and(Hint::set("capacity", "X"))));
        }
        Ok(())
    }

    pub(crate) fn refuse_too_many_new_sites(&self, total_demand: f64) -> Result<()> {
        let most = if self.capacities.is_some() { MAX_CAPACITATED_SITES } else { MAX_NEW_SITES };
        let calls = [
            (if self.open.is_some() { "open" } else { "min_open" }, self.open_limits().0.unwrap_or(0) as f64 > most),
            ("capacity", self.capacity.is_some_and(|capacity| total_demand > capacity * most)),
        ];
        let Some(flag) = first_set(calls).filter(|_| self.anywhere) else { return Ok(()) };
        let cause = Message::new(flag).and(format!(" calls for more than {most} sites, the most that "));
        Err(Error::new(cause.and(Hint::new("anywhere")).and(if self.capacities.is_some() {
            " places with capacities"
        } else {
            " places"
        })))
    }

    /// Without a limit or a price, every customer would get a site of its own.
    pub(crate) fn require_a_limit_on_new_sites(&self) -> Result<()> {
        if self.open_limits().1.is_some() || self.max_new.is_some() || self.fixed_cost.is_some() {
            return Ok(());
        }
        let [open, max_new, cost] =
            [("open", "N"), ("max_new", "N"), ("fixed_cost", "X")].map(|(key, value)| Hint::set(key, value));
        let cause = Message::new(Hint::new("anywhere")).and(" needs the number of sites, or what one costs; set ");
        Err(Error::usage(cause.and(open).and(", ").and(max_new).and(" or ").and(cost)))
    }
}
