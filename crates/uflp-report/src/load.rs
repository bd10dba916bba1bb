//! From tables, a benchmark file or a bare model, and the rules, to a problem.

use std::path::PathBuf;
use std::sync::Arc;

use orlib_io::{Benchmark, Layout};
use uflp_core::{Model, Objective, Reach, Sourcing};
use uflp_tables::{Coordinates, Hint, Message, Note, Place, Request};

use crate::error::{Error, Result};
use crate::input::Leniency;
use crate::options::{Given, Percent};
use crate::problem::{Label, Problem};
use crate::rules::Rules;
use crate::words::Decimals;

impl Problem {
    /// Reads tables. The rules replace those of the request. `on_note` hears how the input was read and what looks wrong
    /// in it, also before an error, which that may explain.
    pub fn from_tables(request: Request, rules: &Rules, on_note: impl FnMut(&Note)) -> Result<Self> {
        Self::of_tables(request, &rules.given()?, Leniency::Solvable, on_note)
    }

    /// From a benchmark file, whose sites and customers get the ids 1, 2 and so on. A limit on the number of sites
    /// replaces the number that the file states.
    pub fn from_benchmark(
        benchmark: Benchmark,
        input: Option<PathBuf>,
        rules: &Rules,
        on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        Self::of_benchmark(benchmark, input, &rules.given()?, on_note)
    }

    /// From a model with costs, demands and rules on sites, whose sites and customers get the ids 0, 1 and so on. The
    /// `capacities` count only if the rules say so.
    pub fn from_model(
        model: Model,
        capacities: Option<Vec<f64>>,
        rules: &Rules,
        on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        Self::of_model(model, capacities, &rules.given()?, on_note)
    }

    pub(crate) fn of_tables(
        mut request: Request,
        rules: &Given,
        leniency: Leniency,
        mut on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        let is_lenient = leniency == Leniency::ReadOnly;
        (request.max_distance, request.max_distance_with_unit) = (None, rules.max_distance);
        request.needs_distances = rules.minimized() != Objective::Cost;
        request.fixed_cost_is_optional = rules.open_limits().1.is_some() || request.needs_distances || is_lenient;
        request.needs_capacities = rules.capacities.is_some() && rules.capacity.is_none() && !is_lenient;
        request.allows_unserved = rules.unserved_cost.is_some() || rules.objective().allows_uncovered() || is_lenient;
        let mut notes = Vec::new();
        let (model, places) = request.load_model(|note| {
            on_note(&note);
            notes.push(note);
        })?;
        let label = |place: &Place| Label { id: place.id.clone(), name: place.name.clone(), position: place.position };
        let pairs = request.pairs.as_ref().map(|pairs| pairs.path().to_owned()).unwrap_or_default();
        let is_file =
            |path: &PathBuf| !path.as_os_str().is_empty() && request.frames.iter().all(|frame| *path != *frame.name);
        let problem = Self {
            model,
            sites: places.sites().iter().map(label).collect(),
            customers: places.customers().iter().map(label).collect(),
            coordinates: places.coordinates(),
            stated_capacities: places.capacities().map(<[f64]>::to_vec),
            max_distance: places.max_distance(),
            places: Some(Arc::new(places)),
            has_exact_count: false,
            inputs: [request.sites, request.customers, pairs].into_iter().filter(is_file).collect(),
            notes,
            options: None,
        };
        if is_lenient {
            return Ok(Self { model: problem.model.with_objective(rules.objective())?, ..problem });
        }
        let told = problem.notes.len();
        problem.under(rules, told, on_note)
    }

    pub(crate) fn of_benchmark(
        benchmark: Benchmark,
        input: Option<PathBuf>,
        rules: &Given,
        on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        let has_demands = benchmark.has_usable_demands();
        let Benchmark { model, layout, stated_count, capacities, demands, positions, .. } = benchmark;
        let model = demands.filter(|_| has_demands).into_iter().try_fold(model, Model::with_demands)?;
        let is_replaced = rules.open_limits() != (None, None) || matches!(rules.minimized(), Objective::Sites { .. });
        let model = if is_replaced { model.with_open_limits(None, None) } else { model };

        let is_usual = matches!(layout, Layout::OrLibrary | Layout::Simple);
        let of_count = match (stated_count, is_replaced) {
            (Some(count), true) => Some(Note::remark(format!("the file's rule that {count} sites open is replaced"))),
            (Some(count), false) => Some(Note::remark(format!("the file says that exactly {count} sites open"))),
            (None, false) if layout == Layout::Tsplib && rules.minimized() == Objective::Cost => {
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
                .then(|| Note::doubt("the file has no usable demands, so every customer has a demand of 1")),
        ];
        let problem = Self {
            stated_capacities: capacities.filter(|_| has_demands),
            has_exact_count: stated_count.is_some() && !is_replaced,
            inputs: input.into_iter().collect(),
            notes: notes.into_iter().flatten().collect(),
            ..Self::numbered(model, 1, positions, rules)?
        };
        problem.under(rules, 0, on_note)
    }

    pub(crate) fn of_model(
        model: Model,
        capacities: Option<Vec<f64>>,
        rules: &Given,
        on_note: impl FnMut(&Note),
    ) -> Result<Self> {
        if let Some(found) = capacities.as_ref().map(Vec::len).filter(|&found| found != model.sites()) {
            return Err(uflp_core::ModelError::Count { what: "capacities", found, expected: model.sites() }.into());
        }
        Self { stated_capacities: capacities, ..Self::numbered(model, 0, None, rules)? }.under(rules, 0, on_note)
    }

    fn numbered(model: Model, first_id: usize, positions: Option<[Vec<[f64; 2]>; 2]>, rules: &Given) -> Result<Self> {
        let unknown_unit = |error: uflp_tables::Error| {
            Error::new(Message::new(Hint::new("max_distance")).and(" ").and(error.message()))
        };
        let max_distance = rules.max_distance.map(|limit| limit.in_unit(None)).transpose().map_err(unknown_unit)?;
        let labels = |side: usize, count: usize| {
            let position = |index: usize| positions.as_ref().map(|positions| positions[side][index]);
            (0..count)
                .map(|index| Label { id: (first_id + index).to_string(), name: None, position: position(index) })
                .collect()
        };
        Ok(Self {
            sites: labels(0, model.sites()),
            customers: labels(1, model.customers()),
            // The slack keeps a pair at exactly the limit from being lost to rounding.
            model: model.with_max_distance(max_distance.map_or(f64::MAX, |limit| limit * (1.0 + 1e-12))),
            coordinates: positions.is_some().then_some(Coordinates::Planar),
            places: None,
            stated_capacities: None,
            max_distance,
            has_exact_count: false,
            inputs: Vec::new(),
            notes: Vec::new(),
            options: None,
        })
    }

    /// Applies every rule but the greatest distance, and tells the notes from `told` on.
    fn under(mut self, rules: &Given, told: usize, on_note: impl FnMut(&Note)) -> Result<Self> {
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
        if rules.cover.is_some_and(|Percent(cover)| cover <= 1.0) {
            self.notes.push(Note::warning(
                Message::new(Hint::new("cover")).and(" is a percentage, so this asks for 1% of the demand at most"),
            ));
        }
        self.notes.extend(self.idle_radius());
        self.notes[told..].iter().for_each(on_note);
        Ok(self)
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
        let has_count = rules.open_limits().1.is_some() || self.has_exact_count;
        match rules.minimized() {
            Objective::Uncovered | Objective::Farthest if !has_count => {
                needs("a number of sites", Hint::set("open", "N"))
            }
            Objective::Uncovered | Objective::Sites { .. }
                if rules.max_distance.is_none() && !has_covers && longest_pair(&self.model).is_some() =>
            {
                needs("the distance within which a site covers a customer", Hint::set("max_distance", "X"))
            }
            _ => Ok(()),
        }
    }

    /// The warning that a covering radius lets every site cover every customer, as one in the wrong unit does.
    fn idle_radius(&self) -> Option<Note> {
        let radius = self.max_distance.filter(|_| self.is_about_cover())?;
        let longest = longest_pair(&self.model).filter(|&longest| longest <= radius)?;
        let (longest, unit) = (Decimals::fitting([longest].into_iter()).ceil(longest), self.unit());
        let cause = format!(" rules out nothing, since no site is more than {longest}{unit} from any customer; ");
        let smaller_unit = match unit.trim() {
            "km" | "mi" => Some(("metres", "m")),
            "h" => Some(("minutes", "min")),
            "min" => Some(("seconds", "s")),
            _ => None,
        };
        let advice = match smaller_unit {
            Some((name, symbol)) => Message::new(format!("if it is in {name}, pass "))
                .and(Hint::set("max_distance", format!("{radius}{symbol}"))),
            None => "check that it is in the unit of the distances".into(),
        };
        Some(Note::doubt(Message::new(Hint::set("max_distance", radius)).and(cause).and(advice)))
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

/// A length that no pair of a customer and a site that may open exceeds. `None` if a pair is missing, as in a table that
/// says by itself who is covered.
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
    (0..model.customers()).try_fold(0.0, |longest: f64, customer| Some(longest.max(longest_of(customer)?)))
}
