//! A model with the names and positions that its user knows.

use std::path::PathBuf;
use std::sync::Arc;

use tsa_common::wording::counted;
use uflp_core::{Metric, Model, Objective};
use uflp_tables::{Coordinates, Note, Places, Unit};

use crate::anywhere::Unplaced;
use crate::error::Result;
use crate::options::Options;
use crate::rulebook::{Rule, Rulebook};

/// What is solved, checked and reported on. Clones share their tables.
#[derive(Debug, Clone)]
pub struct Problem {
    /// The model under all of the rulebook.
    pub(crate) model: Model,
    pub(crate) rulebook: Arc<Rulebook>,
    pub(crate) sites: Arc<[Label]>,
    pub(crate) customers: Arc<[Label]>,
    pub(crate) coordinates: Option<Coordinates>,
    /// The distances and the coordinate system of a problem from tables.
    pub(crate) places: Option<Arc<Places>>,
    /// The capacities in the input, whether or not the model has them.
    pub(crate) stated_capacities: Option<Vec<f64>>,
    /// The greatest distance as it was asked for. The model's has room for rounding.
    pub(crate) max_distance: Option<f64>,
    /// Whether one number of sites was asked for, and not a range.
    pub(crate) has_exact_count: bool,
    /// How many different sets of sites are asked for.
    pub(crate) alternatives: Option<usize>,
    /// `None` unless new sites may stand anywhere.
    pub(crate) anywhere: Option<Arc<Unplaced>>,
    /// Where the evidence for the lower bound is to be written.
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) notes: Vec<Note>,
    /// What it was loaded with, if that names all of its input.
    pub(crate) options: Option<Options>,
}

/// What a site and a customer have in common.
#[derive(Debug, Clone)]
pub(crate) struct Label {
    pub id: String,
    pub name: Option<String>,
    pub position: Option<[f64; 2]>,
}

impl Label {
    /// The id, and the name where there is one.
    pub(crate) fn text(&self) -> String {
        match &self.name {
            Some(name) if *name != self.id => format!("{} ({name})", self.id),
            _ => self.id.clone(),
        }
    }

    /// The name, or else the id.
    pub(crate) fn short(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }
}

impl Problem {
    /// The costs, amounts and rules.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The files that were read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// What looked wrong when the input was read.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(|note| note.is_warning)
    }

    /// Such as `the reading had 2 warnings`, to stand beside a claim of optimality.
    pub(crate) fn caveat(&self) -> Option<String> {
        let count = self.warnings().count();
        (count > 0).then(|| format!("the reading had {}", counted(count, "warning")))
    }

    /// The same problem with another rule, or none, in place of the one that an option states.
    pub(crate) fn replacing(&self, key: &str, rule: Option<Rule>) -> Result<Self> {
        let mut rulebook = Rulebook::clone(&self.rulebook);
        let index = rulebook.rules.iter().position(|rule| rule.key == Some(key));
        rulebook.rules.splice(index.map_or(0..0, |index| index..index + 1), rule);
        Ok(Self { model: rulebook.model()?, rulebook: Arc::new(rulebook), ..self.clone() })
    }

    /// How a straight line between two positions is measured.
    pub(crate) fn metric(&self) -> Metric {
        if self.coordinates == Some(Coordinates::Geographic) { Metric::Sphere } else { Metric::Plane }
    }

    /// Whether distances are straight lines between the positions.
    pub(crate) fn is_measured_straight(&self) -> bool {
        match &self.places {
            Some(places) => places.accounts().iter().all(|it| matches!(it.table, "sites" | "existing" | "customers")),
            None => self.model.pairs().metric().is_some(),
        }
    }

    /// How far each site serves, where that is its own.
    pub(crate) fn radii(&self) -> Option<&[f64]> {
        self.places.as_deref()?.radii()
    }

    /// Without tables, a model's numbers are distances only where the question takes them for that.
    pub(crate) fn distance(&self, site: usize, customer: usize) -> Option<f64> {
        match &self.places {
            Some(places) => places.distance_apart(site, customer),
            None if self.has_costs() && self.max_distance.is_none() => None,
            None => Some(self.model.pairs().length(customer, site)).filter(|length| length.is_finite()),
        }
    }

    /// A space and the unit of distance, where it is known.
    pub(crate) fn unit(&self) -> String {
        self.places.as_deref().and_then(Places::distance_unit).map(|unit| format!(" {unit}")).unwrap_or_default()
    }

    /// The unit of the distances, if it is known.
    pub(crate) fn distance_unit(&self) -> Option<&'static Unit> {
        self.places.as_deref().and_then(Places::distance_unit).and_then(Unit::named)
    }

    /// Whether the distances are known to be times.
    pub(crate) fn is_timed(&self) -> bool {
        self.distance_unit().is_some_and(|unit| unit.is_time)
    }

    /// Whether costs are what is minimised.
    pub(crate) fn has_costs(&self) -> bool {
        self.model.objective() == Objective::Cost
    }

    /// Whether the plan is judged by the demand that it covers.
    pub(crate) fn is_about_cover(&self) -> bool {
        matches!(self.model.objective(), Objective::Uncovered | Objective::Sites { .. })
    }

    /// A benchmark file's demands mean nothing until a rule or the question gives them a meaning.
    pub(crate) fn has_demands(&self) -> bool {
        self.places.is_some() || self.model.sourcing().is_some() || self.model.allows_unserved()
    }
}
