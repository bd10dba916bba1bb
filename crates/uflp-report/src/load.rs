//! From tables, a benchmark file or a bare model, and the rules, to a problem.

use std::path::PathBuf;
use std::sync::Arc;

use orlib_io::{Benchmark, Layout};
use uflp_core::{Model, Objective, Reach, Sourcing};
use uflp_tables::{Coordinates, Hint, Message, Note, PairFile, Place, Request};

use crate::error::{Error, Result};
use crate::problem::{Label, Problem};
use crate::rules::Rules;

impl Problem {
    /// Reads tables. The rules replace those of the request. `on_note` hears how the input was read and what looks wrong
    /// in it, also before an error, which that may explain.
    pub fn from_tables(mut request: Request, rules: &Rules, mut on_note: impl FnMut(&Note)) -> Result<Self> {
        rules.validate()?;
        request.max_distance = rules.max_distance;
        request.needs_distances = rules.minimize != Objective::Cost;
        request.fixed_cost_is_optional = rules.open_limits().1.is_some() || request.needs_distances;
        request.needs_capacities = rules.capacities.is_some() && rules.capacity.is_none();
        request.allows_unserved = rules.unserved_cost.is_some() || rules.objective().allows_uncovered();
        let mut notes = Vec::new();
        let (model, places) = request.load_model(|note| {
            on_note(&note);
            notes.push(note);
        })?;
        let label = |place: &Place| Label { id: place.id.clone(), name: place.name.clone(), position: place.position };
        let pairs = match request.pairs {
            Some(PairFile::Distances(path) | PairFile::Costs(path)) => path,
            _ => PathBuf::new(),
        };
        let is_file =
            |path: &PathBuf| !path.as_os_str().is_empty() && request.frames.iter().all(|frame| *path != *frame.name);
        let problem = Self {
            model,
            sites: places.sites().iter().map(label).collect(),
            customers: places.customers().iter().map(label).collect(),
            coordinates: places.coordinates(),
            stated_capacities: places.capacities().map(<[f64]>::to_vec),
            places: Some(Arc::new(places)),
            max_distance: rules.max_distance,
            has_exact_count: false,
            inputs: [request.sites, request.customers, pairs].into_iter().filter(is_file).collect(),
            notes,
        };
        let told = problem.notes.len();
        problem.under(rules, told, on_note)
    }

    /// From a benchmark file, whose sites and customers get the ids 1, 2 and so on. A limit on the number of sites
    /// replaces the number that the file states.
    pub fn from_benchmark(
        benchmark: Benchmark,
        input: Option<PathBuf>,
        rules: &Rules,
        on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        rules.validate()?;
        let has_demands = benchmark.has_usable_demands();
        let Benchmark { model, layout, stated_count, capacities, demands, positions, .. } = benchmark;
        let model = demands.filter(|_| has_demands).into_iter().try_fold(model, Model::with_demands)?;
        let is_replaced = rules.open_limits() != (None, None) || matches!(rules.minimize, Objective::Sites { .. });
        let model = if is_replaced { model.with_open_limits(None, None) } else { model };

        let is_usual = matches!(layout, Layout::OrLibrary | Layout::Simple);
        let of_count = match (stated_count, is_replaced) {
            (Some(count), true) => Some(Note::remark(format!("the file's rule that {count} sites open is replaced"))),
            (Some(count), false) => Some(Note::remark(format!("the file says that exactly {count} sites open"))),
            (None, false) if layout == Layout::Tsplib && rules.minimize == Objective::Cost => {
                let cause = Message::new("the file has no fixed costs, so every point serves itself; set ");
                Some(Note::warning(cause.and(Hint::set("open", "N"))))
            }
            (None, _) => None,
        };
        let needs_demands =
            rules.capacities.is_some() || rules.unserved_cost.is_some() || rules.objective().allows_uncovered();
        let notes = [
            (!is_usual).then(|| Note::remark(format!("read in the {layout} layout"))),
            of_count,
            (needs_demands && !has_demands)
                .then(|| Note::warning("the file has no usable demands, so every customer has a demand of 1")),
        ];
        let problem = Self {
            stated_capacities: capacities.filter(|_| has_demands),
            has_exact_count: stated_count.is_some() && !is_replaced,
            inputs: input.into_iter().collect(),
            notes: notes.into_iter().flatten().collect(),
            ..Self::numbered(model, 1, positions, rules)
        };
        problem.under(rules, 0, on_note)
    }

    /// From a model with costs, demands and rules on sites, whose sites and customers get the ids 0, 1 and so on. The
    /// `capacities` count only if the rules say so.
    pub fn from_model(
        model: Model,
        capacities: Option<Vec<f64>>,
        rules: &Rules,
        on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        rules.validate()?;
        if let Some(found) = capacities.as_ref().map(Vec::len).filter(|&found| found != model.sites()) {
            return Err(uflp_core::ModelError::Count { what: "capacities", found, expected: model.sites() }.into());
        }
        Self { stated_capacities: capacities, ..Self::numbered(model, 0, None, rules) }.under(rules, 0, on_note)
    }

    fn numbered(model: Model, first_id: usize, positions: Option<[Vec<[f64; 2]>; 2]>, rules: &Rules) -> Self {
        let labels = |side: usize, count: usize| {
            let position = |index: usize| positions.as_ref().map(|positions| positions[side][index]);
            (0..count)
                .map(|index| Label { id: (first_id + index).to_string(), name: None, position: position(index) })
                .collect()
        };
        Self {
            sites: labels(0, model.sites()),
            customers: labels(1, model.customers()),
            // The slack keeps a pair at exactly the limit from being lost to rounding.
            model: model.with_max_distance(rules.max_distance.map_or(f64::MAX, |limit| limit * (1.0 + 1e-12))),
            coordinates: positions.is_some().then_some(Coordinates::Planar),
            places: None,
            stated_capacities: None,
            max_distance: rules.max_distance,
            has_exact_count: false,
            inputs: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Applies every rule but the greatest distance, and tells the notes from `told` on.
    fn under(mut self, rules: &Rules, told: usize, on_note: impl FnMut(&Note)) -> Result<Self> {
        let (fewest, most) = rules.open_limits();
        if fewest.or(most).is_some() {
            (self.model, self.has_exact_count) = (self.model.with_open_limits(fewest, most), fewest == most);
        }
        self.require_what_the_question_needs(rules)?;
        if let Some(sourcing) = rules.capacities {
            self = self.with_capacities(sourcing, rules.capacity)?;
        }
        self.model = rules
            .unserved_cost
            .into_iter()
            .try_fold(self.model, Model::with_unserved_cost)?
            .with_objective(rules.objective())?;
        if !self.has_costs() && self.model.fixed_costs().iter().any(|&cost| cost != 0.0) {
            self.notes.push(Note::remark(Message::new("fixed costs play no part with ").and(rules.question())));
        }
        if rules.cover.is_some_and(|cover| cover <= 1.0) {
            self.notes.push(Note::warning(
                Message::new(Hint::new("cover")).and(" is a percentage, so this asks for 1% of the demand at most"),
            ));
        }
        self.notes[told..].iter().for_each(on_note);
        Ok(self)
    }

    fn require_what_the_question_needs(&self, rules: &Rules) -> Result<()> {
        let needs = |what: &str, hint| {
            Err(Error::usage(Message::new(rules.question()).and(format!(" needs {what}; set ")).and(hint)))
        };
        let has_count = rules.open_limits().1.is_some() || self.has_exact_count;
        match rules.minimize {
            Objective::Uncovered | Objective::Farthest if !has_count => {
                needs("a number of sites", Hint::set("open", "N"))
            }
            Objective::Uncovered | Objective::Sites { .. }
                if rules.max_distance.is_none() && reaches_everywhere(&self.model) =>
            {
                needs("the distance within which a site covers a customer", Hint::set("max_distance", "X"))
            }
            _ => Ok(()),
        }
    }

    /// Applies the capacities of the input, or `for_every_site` in their place.
    fn with_capacities(mut self, sourcing: Sourcing, for_every_site: Option<f64>) -> Result<Self> {
        let capacities = match (for_every_site, &self.stated_capacities) {
            (Some(capacity), stated) => {
                let replaced =
                    Message::new("the capacities in the input are replaced by ").and(Hint::set("capacity", capacity));
                self.notes.extend(stated.is_some().then(|| Note::remark(replaced)));
                vec![capacity; self.sites.len()]
            }
            (None, Some(stated)) => stated.clone(),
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
        self.model = self.model.with_capacities(capacities, sourcing)?;
        Ok(self)
    }
}

/// A table that lists only some pairs says by itself who is covered.
fn reaches_everywhere(model: &Model) -> bool {
    let (allowed, mut row) = (model.allowed_sites(), Reach::default());
    let sites = model.pairs().among(&allowed);
    model.pairs().metric().is_some()
        || (0..model.customers()).all(|customer| {
            sites.within(customer, f64::MAX, &mut row);
            row.sites.len() == allowed.open_count()
        })
}
