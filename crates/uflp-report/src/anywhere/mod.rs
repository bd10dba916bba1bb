//! Problems whose new sites may stand anywhere.
//!
//! Such a problem is loaded with its existing sites and one stand-in. Once positions are known, from the solver or from a
//! stored plan, it is *placed*: it becomes an ordinary problem with a site at each, which is priced, checked and reported
//! on like any other.

mod bearing;
mod refusals;

use std::sync::Arc;

use serde::Serialize;
use uflp_core::{CountRange, Infeasibility, Model, Plan, Solution, Spot};
use uflp_solver::{Anywhere, Outcome, Placed, SolveError};
use uflp_tables::{Coordinates, Place, Places};

use crate::error::Result;
use crate::options::Given;
use crate::problem::{Label, Problem};
use crate::rulebook::{Effect, Rule, Rulebook};
use crate::words::Decimals;

/// What it takes to place a problem.
#[derive(Debug)]
pub(crate) struct Unplaced {
    /// The existing sites with their statuses, and the stand-in, under no rule yet.
    pub model: Model,
    pub rules: Given,
}

/// A new site in JSON, with one of the two pairs of coordinates.
#[derive(Serialize)]
pub(crate) struct NewSite<'a> {
    id: &'a str,
    name: Option<&'a str>,
    #[serde(flatten)]
    position: Position,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Position {
    Plane { x: f64, y: f64 },
    Globe { lat: f64, lon: f64 },
}

/// A problem that is placed, and what came of solving it.
pub(crate) type Solved = (Problem, Result<(Outcome, Plan), SolveError>);

impl Problem {
    /// Whether its new sites may stand anywhere, so that its [model](Self::model) holds only some that stand for them.
    #[doc(hidden)]
    pub fn has_sites_anywhere(&self) -> bool {
        self.anywhere.is_some()
    }

    /// The index of the first new site; `None` unless they may stand anywhere.
    pub(crate) fn first_new_site(&self) -> Option<usize> {
        self.anywhere.as_ref().map(|unplaced| unplaced.model.sites() - 1)
    }

    /// The same problem with these new sites, each of which has a position, and under the rules that it was loaded with.
    pub(crate) fn placed(&self, new: Vec<Label>) -> Result<Self> {
        let (Some(unplaced), Some(existing)) = (&self.anywhere, self.first_new_site()) else { return Ok(self.clone()) };
        let spots: Vec<Spot> = new.iter().filter_map(|site| Some(self.metric().spot(site.position?))).collect();
        Model::check_size(existing + spots.len(), self.customers.len())?;
        let model = unplaced.model.with_last_sites_at(existing, &spots).expect("other pairs are refused");
        let model = model.with_open_limits(None, None);
        let as_places = new.iter().cloned().map(|Label { id, name, position }| (id, name, position));
        let places = self.places.as_deref().map(|places| Arc::new(places.with_new_sites(as_places)));
        let bare = Self {
            rulebook: Arc::new(Rulebook::new(model.clone())),
            model,
            sites: self.sites[..existing].iter().cloned().chain(new).collect(),
            stated_capacities: places.as_deref().and_then(Places::capacities).map(<[f64]>::to_vec),
            places,
            notes: Vec::new(),
            ..self.clone()
        };
        Ok(Self { notes: self.notes.clone(), ..bare.under(&unplaced.rules, 0, |_| {})? })
    }

    /// The same problem with so many stand-ins.
    pub(crate) fn with_stand_ins(&self, count: usize) -> Result<Self> {
        self.placed(vec![Label { id: Place::STAND_IN.to_owned(), name: None, ..self.customers[0].clone() }; count])
    }

    /// The limits of the count as they were asked for, which the model cuts down to the sites that it has.
    pub(crate) fn asked_counts(&self) -> CountRange {
        let limits = self.rulebook.rules.iter().find_map(|rule| match rule.effect {
            Effect::Count { fewest, most } => Some((fewest, most)),
            _ => None,
        });
        let (fewest, most) = limits.unwrap_or_default();
        CountRange { fewest: fewest.unwrap_or(0).max(1), most: most.unwrap_or(usize::MAX) }
    }

    /// It is only needed for solving, so that a plan can be checked without one.
    pub(crate) fn require_a_limit_on_new_sites(&self) -> Result<()> {
        let has_a_limit = self.asked_counts().most < usize::MAX;
        self.anywhere.iter().filter(|_| !has_a_limit).try_for_each(|it| it.rules.require_a_limit_on_new_sites())
    }

    /// The sites that the input lists, without new ones that may stand anywhere.
    pub(crate) fn listed_sites(&self) -> &[Label] {
        &self.sites[..self.first_new_site().unwrap_or(self.sites.len())]
    }

    /// The problem in the solver's terms. It must have a new site or a stand-in.
    pub(crate) fn for_the_solver(&self) -> Result<Anywhere> {
        self.require_a_limit_on_new_sites()?;
        let is_max_new = |rule: &Rule| rule.key == Some("max_new");
        let max_new = self.rulebook.rules.iter().filter(|rule| is_max_new(rule)).flat_map(Rule::sums).next();
        Ok(Anywhere {
            model: self.rulebook.model_with(|rule| !is_max_new(rule))?,
            existing: self.first_new_site().unwrap_or(0),
            open: self.asked_counts(),
            most_new: max_new.map_or(usize::MAX, |sum| *sum.limits.end() as usize),
        })
    }

    /// Places the solver's sites, from west to east, with ids that are `prefix` and a number.
    pub(crate) fn placed_as(&self, Placed { spots, solved }: Placed, prefix: &str) -> Result<Solved> {
        let existing = self.first_new_site().unwrap_or(0);
        let mut new: Vec<(usize, Label)> = bearing::described(self, &spots)?.into_iter().enumerate().collect();
        new.sort_by(|(_, one), (_, other)| {
            one.position.partial_cmp(&other.position).unwrap_or(std::cmp::Ordering::Equal)
        });
        let mut numbers: Vec<usize> = (0..existing + new.len()).collect();
        for (rank, ((index, label), id)) in new.iter_mut().zip(self.unused_ids(prefix)).enumerate() {
            (numbers[existing + *index], label.id) = (existing + rank, id);
        }
        let problem = self.placed(new.into_iter().map(|(_, label)| label).collect())?;
        let solved = match solved {
            Ok((mut outcome, plan)) => {
                // A position is not quite its spot, and the cost is that of the positions.
                let plan = plan.renumbered(numbers.len(), |site| numbers[site]);
                (outcome.solution, outcome.cost) = (plan.solution().clone(), problem.model.cost(&plan));
                outcome.lower_bound = outcome.lower_bound.map(|bound| bound.min(outcome.cost));
                Ok((outcome, plan))
            }
            // The solver has made a count of the limit on new sites, so its numbers are not the user's.
            Err(SolveError::Infeasible(_)) if problem.rulebook.has_side_rules() => {
                Err(SolveError::Infeasible(Infeasibility::Rows))
            }
            Err(error) => Err(error),
        };
        Ok((problem, solved))
    }

    /// Ids for new sites that no existing one has.
    pub(crate) fn unused_ids(&self, prefix: &str) -> impl Iterator<Item = String> {
        let existing = self.listed_sites();
        (1..).map(move |number| format!("{prefix}{number}")).filter(|id| existing.iter().all(|site| site.id != *id))
    }

    /// A plan's new sites; `None` unless they may stand anywhere.
    pub(crate) fn new_sites(&self, solution: &Solution) -> Option<Vec<NewSite<'_>>> {
        let first = self.first_new_site()?;
        let new_site = |site: usize| {
            let Label { id, name, position } = &self.sites[site];
            let position = match ((*position)?, self.coordinates) {
                ([lon, lat], Some(Coordinates::Geographic)) => Position::Globe { lat, lon },
                ([x, y], _) => Position::Plane { x, y },
            };
            Some(NewSite { id, name: name.as_deref(), position })
        };
        Some(solution.open_sites().filter(|&site| site >= first).filter_map(new_site).collect())
    }

    /// The columns that give the sites' coordinates in a table. There are none unless sites may stand anywhere.
    pub(crate) fn axes(&self) -> Vec<Axis> {
        let axis = |[key, of_site, heading]: [&'static str; 3], index, decimals| Axis {
            key,
            of_site,
            heading,
            index,
            decimals,
        };
        if self.anywhere.is_none() {
            return Vec::new();
        }
        if self.coordinates == Some(Coordinates::Geographic) {
            // Five decimals are about a metre.
            let names = [["lat", "site_lat", "Latitude"], ["lon", "site_lon", "Longitude"]];
            return vec![axis(names[0], 1, Decimals(5)), axis(names[1], 0, Decimals(5))];
        }
        let positions = || self.customers.iter().filter_map(|customer| customer.position);
        let span = |index: usize| {
            let values = || positions().map(move |position| position[index]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        // Five or six digits tell the places of the map apart.
        let decimals = Decimals((5.0 - span(0).max(span(1)).log10()).ceil().clamp(0.0, 9.0) as usize);
        vec![axis(["x", "site_x", "x"], 0, decimals), axis(["y", "site_y", "y"], 1, decimals)]
    }
}

/// One coordinate, as a column.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    /// Its header in a file of sites, in a file of assignments, and for people.
    pub key: &'static str,
    pub of_site: &'static str,
    pub heading: &'static str,
    index: usize,
    decimals: Decimals,
}

impl Axis {
    pub(crate) fn value(self, site: &Label) -> Option<f64> {
        site.position.map(|position| position[self.index])
    }

    pub(crate) fn text(self, site: &Label) -> String {
        self.value(site).map(|value| self.decimals.plain(value)).unwrap_or_default()
    }
}

/// The heading of a column of sites, with the coordinates that stand under each name.
pub(crate) fn site_heading(axes: &[Axis]) -> String {
    let [first, second] = axes else { return "Site".to_owned() };
    format!("Site, {} and {}", first.heading.to_lowercase(), second.heading.to_lowercase())
}

/// Such as `53.80623, -1.87154`; `None` without axes.
pub(crate) fn position_text(axes: &[Axis], site: &Label) -> Option<String> {
    let [first, second] = axes else { return None };
    Some(format!("{}, {}", first.text(site), second.text(site)))
}
