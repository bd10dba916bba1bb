//! The map's frame, and the plans as JSON for the page's scripts. Rows are arrays, which halves the size of a large page.

use std::io::{self, Write};

use askama::Template;
use askama::filters::HtmlSafe;
use serde::Serialize;
use tsa_common::page::Page;
use uflp_core::Objective;
use uflp_tables::{Coordinates, RoadMap};

use super::background::{Background, STREET_CREDIT, Tiles};
use super::roads::PackedRoads;
use super::sites::signed;
use crate::breakdown::Breakdown;
use crate::parts::Part;
use crate::problem::Problem;
use crate::question::Measure;
use crate::what_if::Change;
use crate::words::Decimals;

const STYLE: &str = include_str!("../../templates/report.css");
const SCRIPTS: [&str; 5] = [
    include_str!("../../templates/plan.js"),
    include_str!("../../templates/background.js"),
    include_str!("../../templates/marks.js"),
    include_str!("../../templates/scene.js"),
    include_str!("../../templates/map.js"),
];
/// A page shows an even sample of the customers if its plans together would have more than this, though never fewer
/// than so many.
const MAX_PARTS: usize = 200_000;
const FEWEST_CUSTOMERS: usize = 2_000;
/// More closed sites than this would hide the customers, and are drawn only if the reader asks.
const FEW_SITES: usize = 2_000;
/// More closed sites, or more assignments, than this would hide the roads likewise.
const FEW_ON_ROADS: usize = 200;

#[derive(Template)]
#[template(path = "map.html")]
pub(crate) struct Map<'a> {
    problem: &'a Problem,
    background: &'a Background,
    /// `None` unless the places are on the globe.
    tiles: Option<Tiles>,
    /// Whether the distance that each open site serves is drawn around it.
    has_reach: bool,
    /// One customer in so many is on the page, with the farthest of each plan.
    pub(crate) stride: usize,
    has_left_out: bool,
    has_today: bool,
    farthest: Vec<usize>,
    decimals: (Decimals, Decimals),
    plans: Vec<PlanData>,
}

impl HtmlSafe for Map<'_> {}

/// `plan.js` names the rows' items.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a, S, C> {
    is_geographic: bool,
    has_demands: bool,
    has_costs: bool,
    left_out_name: &'static str,
    unit: String,
    cost_decimals: usize,
    distance_decimals: usize,
    tiles: &'a Option<Tiles>,
    outline: &'a [Vec<[f64; 2]>],
    roads: Option<PackedRoads>,
    sites: Vec<S>,
    customers: Vec<C>,
    plans: &'a [PlanData],
}

type SiteRow = (usize, bool, usize, f64, String, String);
type PartRow = (usize, Option<usize>, f64, f64, Option<f64>, f64);

#[derive(Serialize)]
struct PlanData {
    /// Only the sites that are open, or whose opening is priced.
    sites: Vec<SiteRow>,
    /// A split customer has a row for each share.
    parts: Vec<PartRow>,
    farthest: Option<usize>,
}

impl<'a> Map<'a> {
    /// A map for so many plans, which are yet to be added.
    pub(crate) fn new(problem: &'a Problem, background: &'a Background, plans: usize) -> Self {
        let shown = (MAX_PARTS / plans.max(1)).max(FEWEST_CUSTOMERS);
        Self {
            problem,
            background,
            tiles: (problem.coordinates == Some(Coordinates::Geographic)).then(|| background.tiles()),
            has_reach: (problem.max_distance.is_some() || problem.radii().is_some()) && problem.is_measured_straight(),
            stride: problem.customers.len().div_ceil(shown),
            has_left_out: false,
            has_today: problem.places.as_ref().is_some_and(|places| places.current_sites().is_some()),
            farthest: Vec::new(),
            decimals: (Decimals(0), Decimals(0)),
            plans: Vec::new(),
        }
    }

    /// `changes` may be empty.
    pub(crate) fn add(&mut self, plan: &Breakdown<'_>, changes: &[Change], money: Decimals, measure: &Measure) {
        let (distance, cost) = (plan.distance_decimals(), Decimals::fitting(plan.parts.iter().map(|part| part.cost)));
        self.decimals = (Decimals(self.decimals.0.0.max(distance.0)), Decimals(self.decimals.1.0.max(cost.0)));
        self.has_left_out |= plan.unserved().next().is_some();
        let farthest = plan.farthest_part().map(|part| part.customer);
        let off_stride = farthest.filter(|customer| customer % self.stride != 0);
        self.farthest.extend(off_stride);
        let row_of = |customer: usize| match customer % self.stride {
            0 => Some(customer / self.stride),
            _ => (Some(customer) == off_stride)
                .then(|| self.problem.customers.len().div_ceil(self.stride) + self.farthest.len() - 1),
        };
        let part = |part: &Part<'_>| {
            Some((
                row_of(part.customer)?,
                part.site,
                part.share,
                part.demand,
                part.way().map(|way| distance.round(way)),
                cost.round(part.cost),
            ))
        };
        let site = |index: usize| {
            let site = &plan.sites[index];
            let change = changes.get(index).map(|change| {
                [signed(change, measure), change.obstacle.iter().map(|obstacle| format!("({obstacle})")).collect()]
                    .join(" ")
            });
            let (total, change) = (money.grouped(site.total_cost()), change.unwrap_or_default().trim().to_owned());
            (site.is_open || !change.is_empty()).then_some((
                index,
                site.is_open,
                site.customers,
                site.demand,
                total,
                change,
            ))
        };
        let is_named = self.problem.model.objective() == Objective::Farthest;
        let data = PlanData {
            sites: (0..plan.sites.len()).filter_map(site).collect(),
            parts: plan.parts.iter().filter_map(part).collect(),
            farthest: farthest.filter(|_| is_named).and_then(row_of),
        };
        self.plans.push(data);
    }

    fn roads(&self) -> Option<&RoadMap> {
        self.problem.places.as_deref()?.road_map()
    }

    fn shows_closed_sites(&self) -> bool {
        self.problem.sites.len() <= if self.roads().is_some() { FEW_ON_ROADS } else { FEW_SITES }
    }

    fn shows_assignments(&self) -> bool {
        self.roads().is_none() || self.problem.customers.len() <= FEW_ON_ROADS
    }

    /// The text and the address of the credit that the roads need.
    fn road_credit(&self) -> Option<(&'static str, &'static str)> {
        self.roads().is_some_and(|roads| roads.is_from_openstreetmap).then_some(STREET_CREDIT)
    }

    /// Whether there is anything to draw.
    pub(crate) fn is_drawn(&self) -> bool {
        self.problem.coordinates.is_some() && self.problem.customers.iter().any(|customer| customer.position.is_some())
    }

    /// Writes a page whose body has this map, with the data and the scripts after it. `script` is the page's own.
    pub(crate) fn write_page(
        &self,
        file: &mut dyn Write,
        [title, subtitle]: [&str; 2],
        body: impl HtmlSafe,
        script: &str,
    ) -> io::Result<()> {
        #[derive(Template)]
        #[template(
            ext = "html",
            source = r#"{{ body|safe }}
<script type="application/json" id="plan">{{ data|safe }}</script>
<script>
"use strict";
{% for script in self::SCRIPTS %}{{ script|safe }}{% endfor %}{{ script|safe }}</script>"#
        )]
        struct Scripted<'a, Body: HtmlSafe> {
            body: Body,
            data: String,
            script: &'a str,
        }
        let body = Scripted { body, data: self.json()?, script };
        Page { title, subtitle, style: STYLE, body }
            .write_allowing(file, self.tiles.as_ref().map_or("", |tiles| &tiles.source))
    }

    fn json(&self) -> serde_json::Result<String> {
        let (problem, (distance, cost)) = (self.problem, self.decimals);
        let current = problem.places.as_ref().and_then(|places| places.current_sites());
        let site = |index: usize| {
            let (label, capacity) =
                (&problem.sites[index], Some(problem.model.capacity(index)).filter(|it| it.is_finite()));
            let reach = problem.radii().map(|radii| radii[index]).or(problem.max_distance);
            let reach = reach.filter(|reach| self.has_reach && reach.is_finite());
            (label.text(), label.position, label.short(), capacity, current.map(|current| current[index]), reach)
        };
        let shown = (0..problem.customers.len()).step_by(self.stride).chain(self.farthest.iter().copied());
        let data = Data {
            is_geographic: self.tiles.is_some(),
            has_demands: problem.has_demands(),
            has_costs: problem.has_costs(),
            left_out_name: problem.left_out_name(),
            unit: problem.unit(),
            cost_decimals: cost.0,
            distance_decimals: distance.0,
            tiles: &self.tiles,
            outline: &self.background.outline,
            roads: self.roads().and_then(|roads| PackedRoads::new(roads, self.tiles.is_some())),
            sites: (0..problem.sites.len()).map(site).collect(),
            customers: shown
                .map(|index| (problem.customers[index].text(), problem.customers[index].position))
                .collect(),
            plans: &self.plans,
        };
        // With no `<` left, no name can end the element or open a comment.
        Ok(serde_json::to_string(&data)?.replace('<', "\\u003c"))
    }
}
