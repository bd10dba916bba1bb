//! A plan in JSON, as it is read back to be checked or to start from.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use uflp_core::{Instance, Metric, Plan, Share, SiteRule, Solution};

use crate::error::{Error, Result, ensure};
use crate::plan_file::{SHARES_VERSION, WHOLE_VERSION};
use crate::problem::{Label, Problem};

/// The fields that `check` verifies. All but `open` or `new_sites` may be missing, so that a plan can be written by hand.
#[derive(Deserialize)]
pub(crate) struct StatedPlan {
    open: Option<Vec<SiteId>>,
    pub(crate) new_sites: Option<Vec<StatedSite>>,
    assignment: Option<Vec<Option<SiteId>>>,
    shares: Option<Vec<Vec<StatedShare>>>,
    /// The settings that it was made with, which only serve to explain a failure.
    pub(crate) capacities: Option<serde_json::Value>,
    pub(crate) unserved_cost: Option<serde_json::Value>,
    pub(crate) minimize: Option<serde_json::Value>,
    pub(crate) cover: Option<serde_json::Value>,
    pub(crate) max_distance: Option<serde_json::Value>,
    pub(crate) cost: Option<f64>,
    pub(crate) lower_bound: Option<f64>,
}

#[derive(Deserialize)]
pub(crate) struct StatedSite {
    id: Option<SiteId>,
    x: Option<f64>,
    y: Option<f64>,
    #[serde(alias = "latitude")]
    lat: Option<f64>,
    #[serde(alias = "longitude")]
    lon: Option<f64>,
}

#[derive(Deserialize)]
struct StatedShare {
    site: Option<SiteId>,
    share: f64,
}

/// Ids are text, but people write the sites of a benchmark file without quotes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a site's id in quotes")]
enum SiteId {
    Text(String),
    Number(u64),
}

impl SiteId {
    fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

impl StatedPlan {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format_version: Option<u32>,
        }
        let unreadable = |error: serde_json::Error| Error::new(error.to_string());
        let version =
            serde_json::from_str::<Version>(text).map_err(unreadable)?.format_version.unwrap_or(WHOLE_VERSION);
        ensure(version <= SHARES_VERSION, || {
            format!("format_version {version} needs a newer tsa; this one reads up to {SHARES_VERSION}")
        })?;
        let plan: Self = serde_json::from_str(text).map_err(unreadable)?;
        ensure(plan.open.is_some() || plan.new_sites.is_some(), || "missing field `open`").map(|()| plan)
    }

    /// Its new sites, for a problem in which they may stand anywhere.
    pub(crate) fn new_site_labels(&self, problem: &Problem) -> Result<Vec<Label>> {
        let existing = problem.listed_sites();
        let (mut ids, mut labels): (HashSet<_>, _) =
            (existing.iter().map(|site| site.id.clone()).collect(), Vec::new());
        for (site, unused) in self.new_sites.iter().flatten().zip(problem.unused_ids("New ")) {
            let id = site.id.as_ref().map_or(unused, |id| id.text().into_owned());
            let (position, limits, expected) = match problem.metric() {
                Metric::Sphere => {
                    (site.lon.zip(site.lat), [180.0, 90.0], "`lat` from -90 to 90 and `lon` from -180 to 180")
                }
                _ => (site.x.zip(site.y), [Instance::MAX_COST / 4.0; 2], "`x` and `y`, as the customers have them"),
            };
            let position =
                position.map(<[f64; 2]>::from).filter(|it| it[0].abs() <= limits[0] && it[1].abs() <= limits[1]);
            ensure(position.is_some(), || format!("site {id:?} in `new_sites` needs {expected}"))?;
            ensure(ids.insert(id.clone()), || format!("`new_sites` has the id {id:?}, which another site has too"))?;
            labels.push(Label { id, name: None, position });
        }
        Ok(labels)
    }

    /// New sites open in any case, and without a list the existing ones do too.
    fn open_sites(&self, problem: &Problem, find: impl Fn(&SiteId) -> Result<usize>) -> Result<Vec<usize>> {
        let listed = problem.listed_sites().len();
        let mut open: Vec<usize> = match &self.open {
            Some(ids) => ids.iter().map(find).collect::<Result<_>>()?,
            None if problem.has_sites_anywhere() => {
                (0..listed).filter(|&site| problem.model.site_rules()[site] != SiteRule::Excluded).collect()
            }
            None => return Err(Error::new("missing field `open`")),
        };
        open.extend(listed..self.known_sites(problem).len());
        Ok(open)
    }

    /// The sites that it may name, which a stand-in for new ones is not.
    fn known_sites<'a>(&self, problem: &'a Problem) -> &'a [Label] {
        if self.new_sites.as_ref().is_some_and(|new| !new.is_empty()) { &problem.sites } else { problem.listed_sites() }
    }

    /// Whether it says who is served where, and not only which sites open.
    pub(crate) fn has_assignment(&self) -> bool {
        self.assignment.is_some() || self.shares.is_some()
    }

    /// The plan by the problem's numbers, whether or not it keeps the rules. Without an assignment it is the cheapest.
    pub(crate) fn resolve(&self, problem: &Problem) -> Result<Plan> {
        let index: HashMap<&str, usize> =
            self.known_sites(problem).iter().map(|site| site.id.as_str()).zip(0..).collect();
        let find = |id: &SiteId, field: &str| {
            let id = id.text();
            let lack = if problem.has_sites_anywhere() {
                "is neither an existing one nor in `new_sites`"
            } else {
                "the problem does not have"
            };
            let unknown = || Error::new(format!("`{field}` names site {id:?}, which {lack}"));
            index.get(&*id).copied().ok_or_else(unknown)
        };
        let share = |site: &Option<SiteId>, fraction: f64, field: &str| -> Result<Share> {
            Ok(Share { site: site.as_ref().map(|id| find(id, field)).transpose()?, fraction })
        };
        if let Some(first) = problem.first_new_site() {
            let stated = self.new_site_labels(problem)?;
            let is_placed = stated.iter().map(|it| it.position).eq(problem.sites[first..].iter().map(|it| it.position));
            ensure(is_placed || stated.is_empty(), || "the problem's new sites are not placed as the plan's are")?;
        }
        let open = self.open_sites(problem, |id| find(id, "open"))?;
        let solution = Solution::from_open(problem.sites.len(), open);
        let mains = |ids: &Vec<_>| ids.iter().map(|site| share(site, 1.0, "assignment")).collect::<Result<Vec<_>>>();
        match (&self.shares, self.assignment.as_ref().map(mains).transpose()?) {
            (Some(customers), mains) => {
                let shares = |shares: &Vec<StatedShare>| {
                    shares.iter().map(|it| share(&it.site, it.share, "shares")).collect::<Result<Vec<_>>>()
                };
                let plan = Plan::from_shares(solution, customers.iter().map(shares).collect::<Result<Vec<_>>>()?);
                let has_a_share =
                    |(main, shares): (&Share, &[Share])| shares.iter().any(|share| share.site == main.site);
                let agrees = |mains: Vec<Share>| {
                    mains.len() == plan.shares().len() && mains.iter().zip(plan.shares()).all(has_a_share)
                };
                ensure(mains.is_none_or(agrees), || "`assignment` and `shares` disagree").map(|()| plan)
            }
            (None, Some(mains)) => Ok(Plan::from_shares(solution, mains.into_iter().map(|share| [share]))),
            (None, None) => Ok(problem.model.cheapest_plan(solution)),
        }
    }
}
