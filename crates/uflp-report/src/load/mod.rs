//! From tables, a benchmark file or a bare model, and the rules, to a problem.

mod rules;
mod separation;
mod site_rules;

use std::path::PathBuf;
use std::sync::Arc;

use orlib_io::{Benchmark, Layout};
use uflp_core::{Model, Objective};
use uflp_tables::{Coordinates, Doubt, Hint, Message, Note, Place, Request, with_slack};

use crate::anywhere::Unplaced;
use crate::error::{Error, Result};
use crate::input::Leniency;
use crate::options::Given;
use crate::problem::{Label, Problem};
use crate::rulebook::Rulebook;
use crate::rules::Rules;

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
        let is_lenient = leniency != Leniency::Solvable;
        (request.max_distance, request.max_distance_with_unit) = (None, rules.max_distance);
        request.needs_distances = rules.minimized() != Objective::Cost || leniency == Leniency::Distances;
        let has_count = rules.open_limits().1.is_some() || rules.max_new.is_some();
        request.fixed_cost_is_optional = (has_count || request.needs_distances) && rules.budget.is_none() || is_lenient;
        request.capacity_is_optional = rules.min_load.is_some() || rules.reads("min_load");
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
            rulebook: Arc::new(Rulebook::new(model.clone())),
            alternatives: None,
            certificate: None,
            anywhere: rules.anywhere.then(|| Arc::new(Unplaced { model: model.clone(), rules: rules.clone() })),
            model,
            sites: places.sites().iter().map(label).collect(),
            customers: places.customers().iter().map(label).collect(),
            coordinates: places.coordinates(),
            stated_capacities: places.capacities().map(<[f64]>::to_vec),
            max_distance: places.max_distance(),
            places: Some(Arc::new(places)),
            has_exact_count: false,
            inputs: [request.sites, request.existing, request.customers, pairs, request.roads, request.speeds]
                .into_iter()
                .filter(is_file)
                .collect(),
            notes,
            options: None,
        };
        if is_lenient {
            return Ok(Self { model: problem.model.with_objective(rules.objective())?, ..problem });
        }
        let told = problem.notes.len();
        rules.refuse_too_many_new_sites(problem.model.total_demand())?;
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
            (needs_demands && !has_demands).then(|| {
                let reading = "the file has no usable demands, so every customer has a demand of 1";
                Note::doubt(Doubt::Amounts, reading).settled_by(&rules.accept)
            }),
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
        if rules.anywhere {
            let cause = Message::new(Hint::new("anywhere")).and(" needs coordinates in a table; give that as ");
            return Err(Error::usage(cause.and(Hint::new("customers"))));
        }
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
            rulebook: Arc::new(Rulebook::new(model.clone())),
            alternatives: None,
            certificate: None,
            anywhere: None,
            sites: labels(0, model.sites()),
            customers: labels(1, model.customers()),
            model: model.with_max_distance(max_distance.map_or(f64::MAX, with_slack)),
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
}
