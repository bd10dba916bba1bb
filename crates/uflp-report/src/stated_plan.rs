//! A plan in JSON, as it is read back to be checked or to start from.

use std::borrow::Cow;
use std::collections::HashMap;

use serde::Deserialize;
use uflp_core::{Plan, Share, Solution};

use crate::error::{Error, Result, ensure};
use crate::plan_file::{SHARES_VERSION, WHOLE_VERSION};
use crate::problem::Problem;

/// The fields that `check` verifies. All but `open` may be missing, so that a plan can be written by hand.
#[derive(Deserialize)]
pub(crate) struct StatedPlan {
    open: Vec<SiteId>,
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
        serde_json::from_str(text).map_err(unreadable)
    }

    /// Whether it says who is served where, and not only which sites open.
    pub(crate) fn has_assignment(&self) -> bool {
        self.assignment.is_some() || self.shares.is_some()
    }

    /// The plan by the problem's numbers, whether or not it keeps the rules. Without an assignment it is the cheapest.
    pub(crate) fn resolve(&self, problem: &Problem) -> Result<Plan> {
        let index: HashMap<&str, usize> = problem.sites.iter().map(|site| site.id.as_str()).zip(0..).collect();
        let find = |id: &SiteId, field: &str| {
            let id = id.text();
            let unknown = || Error::new(format!("`{field}` names site {id:?}, which the problem does not have"));
            index.get(&*id).copied().ok_or_else(unknown)
        };
        let share = |site: &Option<SiteId>, fraction: f64, field: &str| -> Result<Share> {
            Ok(Share { site: site.as_ref().map(|id| find(id, field)).transpose()?, fraction })
        };
        let open: Vec<usize> = self.open.iter().map(|id| find(id, "open")).collect::<Result<_>>()?;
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
