//! From the options to a problem's rulebook: the question, the count and the rules on service.

use std::sync::Arc;

use uflp_core::{Model, Objective, Reach, SiteRule, Sourcing};
use uflp_tables::{Doubt, Hint, Message, Note, Places};

use crate::error::{Error, Result};
use crate::options::{Given, Percent};
use crate::problem::{Label, Problem};
use crate::rulebook::{Effect, Rule, Rulebook};
use crate::words::Decimals;

impl Problem {
    /// Applies the rules to a model that has only its statuses and its greatest distance, and tells the notes from `told`
    /// on.
    pub(crate) fn under(mut self, rules: &Given, told: usize, on_note: impl FnMut(&Note)) -> Result<Self> {
        rules.refuse_series()?;
        let (fewest, most) = rules.open_limits();
        let count = fewest.or(most).map(|_| Rule::count(fewest, most));
        self.has_exact_count = if count.is_some() { fewest == most } else { self.has_exact_count };
        self.require_what_the_question_needs(rules)?;

        let statuses = self.status_rules(rules)?;
        let mut base = self.model.clone().with_site_rules(vec![SiteRule::Free; self.sites.len()])?;
        base = rules.unserved_cost.into_iter().try_fold(base, Model::with_unserved_cost)?;
        base = base.with_objective(rules.objective())?;
        // Where the question is one of cover, the distance defines it and is no rule.
        let is_reach_a_rule =
            matches!(base.objective(), Objective::Cost | Objective::Farthest) && base.max_distance() < f64::MAX;
        let reach = rules.max_distance.filter(|_| is_reach_a_rule);
        let reach =
            reach.map(|limit| Rule::flagged(Hint::set("max_distance", limit), Effect::Reach(base.max_distance())));
        let mut rulebook = Rulebook::new(if reach.is_some() { base.without_max_distance() } else { base });
        let reach = reach.or_else(|| self.listed_reach(rules));
        rulebook.rules.extend(count.into_iter().chain(statuses).chain(reach));
        if let Some(sourcing) = rules.capacities {
            let min_loads = self.min_loads(sourcing, rules.min_load);
            rulebook.rules.extend(self.capacities(sourcing, rules.capacity, min_loads.is_some())?);
            rulebook.rules.extend(min_loads);
        }
        let times = rules.cover_times.filter(|&times| times > 1);
        rulebook.rules.extend(times.map(|it| Rule::flagged(Hint::set("cover_times", it), Effect::CoverTimes(it))));
        self.model = rulebook.model()?;
        let kept = self.places.as_deref().and_then(Places::current_sites).filter(|_| rules.max_close == Some(0));
        let must_open =
            |site: usize| self.model.site_rules()[site] == SiteRule::Required || kept.is_some_and(|kept| kept[site]);
        let linear = self.linear_rules(rules, must_open)?;
        if !linear.is_empty() {
            rulebook.rules.extend(linear);
            self.model = rulebook.model()?;
        }
        (self.rulebook, self.alternatives) = (Arc::new(rulebook), rules.alternatives);
        if rules.certificate.is_some() {
            self.require_certifiable(Hint::new("certificate"))?;
            self.certificate.clone_from(&rules.certificate);
        }

        let lacks_today = self.places.as_deref().is_some_and(|places| places.current_sites().is_none());
        if rules.max_new.is_some() && lacks_today && !rules.anywhere {
            let cause = Message::new("no site is marked as open today, so ").and(Hint::new("max_new"));
            let advice = Message::new(" counts every site, the required ones too; mark today's with ");
            let [column, existing] = [Hint::keyed("column", "sites.current", "HEADER"), Hint::new("existing")];
            self.notes.push(Note::warning(cause.and(advice).and(column).and(" or ").and(existing)));
        }
        self.notes.extend(self.groups_alike(rules));
        if rules.budget.is_some() && self.model.fixed_costs().iter().all(|&cost| cost == 0.0) {
            self.notes.push(Note::warning(
                Message::new(Hint::new("budget")).and(" limits nothing, since every fixed cost is 0"),
            ));
        }
        if !self.has_costs() && rules.budget.is_none() && self.model.fixed_costs().iter().any(|&cost| cost != 0.0) {
            self.notes.push(Note::remark(Message::new("fixed costs play no part with ").and(rules.question())));
        }
        if rules.cover.is_some_and(|Percent(cover)| cover <= 1.0) {
            self.notes.push(Note::warning(
                Message::new(Hint::new("cover")).and(" is a percentage, so this asks for 1% of the demand at most"),
            ));
        }
        self.notes.extend(self.idle_radius(rules));
        self.notes[told..].iter().for_each(on_note);
        Ok(self)
    }

    /// The limit on the reach that the pairs already obey, unless it only says who counts as covered.
    fn listed_reach(&self, rules: &Given) -> Option<Rule> {
        let name = match self.radii() {
            Some(_) => "the sites' radii".into(),
            None => Message::new(Hint::set("max_distance", rules.max_distance?)),
        };
        let is_a_rule =
            rules.minimized() != Objective::Uncovered || rules.min_load.is_some() || rules.reads("min_load");
        is_a_rule.then_some(Rule { key: Some("max_distance"), name, effect: Effect::ListedReach })
    }

    fn require_what_the_question_needs(&self, rules: &Given) -> Result<()> {
        let needs = |what: &str, hint| {
            Err(Error::usage(Message::new(rules.question()).and(format!(" needs {what}; set ")).and(hint)))
        };
        let has_covers = self.places.as_deref().is_some_and(|it| it.accounts().iter().any(|it| it.table == "covers"));
        let has_prices = self.model.fixed_costs().iter().any(|&cost| cost != 0.0) || rules.unserved_cost.is_some();
        if has_covers
            && (rules.minimized() == Objective::Farthest || rules.minimized() == Objective::Cost && !has_prices)
        {
            let [uncovered, sites] = ["uncovered", "sites"].map(|name| Hint::set("minimize", name));
            let cause = Message::new(Hint::new("covers")).and(" has no distances to judge a plan by; set ");
            return Err(Error::usage(cause.and(uncovered).and(" or ").and(sites)));
        }
        let has_count = rules.open_limits().1.is_some() || self.has_exact_count || rules.limits_sites();
        match rules.minimized() {
            Objective::Uncovered | Objective::Farthest if !has_count => {
                needs("a number of sites", Hint::set("open", "N"))
            }
            Objective::Uncovered | Objective::Sites { .. }
                if rules.max_distance.is_none()
                    && self.radii().is_none()
                    && !has_covers
                    && (rules.roads.is_some() || longest_pair(&self.model).is_some()) =>
            {
                needs("the distance within which a site covers a customer", Hint::set("max_distance", "X"))
            }
            _ => Ok(()),
        }
    }

    /// The warning that a covering radius lets every site cover every customer, as one in the wrong unit does.
    fn idle_radius(&self, rules: &Given) -> Option<Note> {
        let radius = self.max_distance.filter(|_| self.is_about_cover())?;
        let longest = longest_pair(&self.model).filter(|&longest| longest <= radius)?;
        let (longest, unit) = (Decimals::fitting([longest].into_iter()).ceil(longest), self.unit());
        let cause = match rules.roads {
            Some(_) => format!(" rules out nothing, since no route is longer than {longest}{unit}; "),
            None => format!(" rules out nothing, since no site is more than {longest}{unit} from any customer; "),
        };
        let given = rules.max_distance?;
        let has_unit = given.in_unit(None).is_err();
        let smaller_unit = match unit.trim() {
            _ if has_unit => None,
            "km" | "mi" => Some(("metres", "m")),
            "h" => Some(("minutes", "min")),
            "min" => Some(("seconds", "s")),
            _ => None,
        };
        let advice = match smaller_unit {
            Some((name, symbol)) => Message::new(format!("if it is in {name}, pass "))
                .and(Hint::set("max_distance", format!("{radius}{symbol}"))),
            None if has_unit => "check its unit, and that of the distances".into(),
            None => "check that it is in the unit of the distances".into(),
        };
        let message = Message::new(Hint::set("max_distance", given)).and(cause).and(advice);
        Some(Note::doubt(Doubt::Radius, message).settled_by(&rules.accept))
    }

    /// Each site's own least load, and `for_every_site` where it has none.
    fn min_loads(&self, sourcing: Sourcing, for_every_site: Option<f64>) -> Option<Rule> {
        let (flag, loads) = match self.places.as_deref().and_then(Places::min_loads) {
            Some(own) => (None, own.iter().map(|load| load.or(for_every_site).unwrap_or(0.0)).collect()),
            None => (Some(Hint::set("min_load", for_every_site?)), vec![for_every_site?; self.sites.len()]),
        };
        let name = flag.map_or("the sites' least loads".into(), Message::new);
        Some(Rule { key: Some("min_load"), name, effect: Effect::MinLoads { loads, sourcing } })
    }

    /// The capacities of the input, or `for_every_site` in their place.
    fn capacities(
        &mut self,
        sourcing: Sourcing,
        for_every_site: Option<f64>,
        is_optional: bool,
    ) -> Result<Option<Rule>> {
        let capacities = match (for_every_site, &self.stated_capacities) {
            (Some(capacity), stated) => {
                let replaced =
                    Message::new("the capacities in the input are replaced by ").and(Hint::set("capacity", capacity));
                self.notes.extend(stated.is_some().then(|| Note::remark(replaced)));
                vec![capacity; self.sites.len()]
            }
            (None, Some(stated)) => stated.clone(),
            (None, None) if is_optional => return Ok(None),
            (None, None) => {
                let cause = Message::new("the input has no capacities and demands to apply; give every site one with ");
                return Err(Error::new(cause.and(Hint::set("capacity", "X"))));
            }
        };
        if let Some(site) = capacities.iter().position(|capacity| !(0.0..=f64::INFINITY).contains(capacity)) {
            let (id, capacity) = (&self.sites[site].id, capacities[site]);
            return Err(Error::new(format!(
                "the capacity of site {id:?} is {capacity}; expected a number of 0 or more"
            )));
        }
        let grain = self.model.total_demand() * Model::DEMAND_GRAIN;
        let is_lost = |&customer: &usize| (f64::MIN_POSITIVE..grain).contains(&self.model.demand(customer));
        if let Some(Label { id, .. }) =
            (0..self.customers.len()).find(is_lost).map(|customer| &self.customers[customer])
        {
            self.notes.push(Note::warning(format!(
                "the demand of {id:?} is so small beside the total that it may count as 0 in a load"
            )));
        }
        Ok(Some(Rule::flagged(Hint::set("capacities", sourcing.name()), Effect::Capacities { capacities, sourcing })))
    }
}

/// A length that no pair of a customer and a site that may open exceeds. `None` if a pair is missing, as in a table that
/// says by itself who is covered. On a large network of roads, pairs without a route may go unnoticed.
fn longest_pair(model: &Model) -> Option<f64> {
    /// On a larger map, the triangle inequality gives a limit.
    const MAX_MEASURED: usize = 20_000_000;
    let (pairs, allowed, mut row) = (model.pairs(), model.allowed_sites(), Reach::default());
    let sites = pairs.among(&allowed);
    let mut longest_of = |customer| {
        sites.within(customer, f64::MAX, &mut row);
        (row.sites.len() == allowed.open_count()).then(|| row.lengths.iter().copied().fold(0.0, f64::max))
    };
    if pairs.metric().is_some() && model.sites() * model.customers() > MAX_MEASURED {
        let to_customers = (0..model.customers()).map(|customer| pairs.length(customer, 0)).fold(0.0, f64::max);
        return Some(to_customers + pairs.length(0, 0) + longest_of(0)?);
    }
    if pairs.is_map() && model.sites() * model.customers() > MAX_MEASURED {
        return longest_of(0).map(|_| pairs.largest_lengths().fold(0.0, f64::max));
    }
    (0..model.customers()).try_fold(0.0, |longest: f64, customer| Some(longest.max(longest_of(customer)?)))
}
