//! A problem's rules one by one, each with its name, so that a model can be made with any of them.
//!
//! That one mechanism applies the rules, finds those that clash, tells which bind, and varies one in a sweep.

pub(crate) mod binding;
pub(crate) mod clash;

use std::ops::RangeInclusive;

use uflp_core::{Model, ModelError, SiteRow, SiteRule, Solution, Sourcing};
use uflp_tables::{Hint, Message};

use crate::words::tidy;

#[derive(Debug, Clone)]
pub(crate) struct Rulebook {
    /// The costs and the question, under none of the rules.
    pub base: Model,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
pub(crate) struct Rule {
    /// The option that states it; `None` if the input does.
    pub key: Option<&'static str>,
    /// Its flag, or else words such as `the required sites`.
    pub name: Message,
    pub effect: Effect,
}

#[derive(Debug, Clone)]
pub(crate) enum Effect {
    Count {
        fewest: Option<usize>,
        most: Option<usize>,
    },
    Status {
        sites: Vec<usize>,
        status: SiteRule,
    },
    /// Linear rules on the open sites.
    Sums(Vec<Sum>),
    /// No longer pair is served.
    Reach(f64),
    /// A limit on the reach that the base's pairs already obey, as with unit costs, radii or a question of cover.
    ListedReach,
    Capacities {
        capacities: Vec<f64>,
        sourcing: Sourcing,
    },
    MinLoads {
        loads: Vec<f64>,
        sourcing: Sourcing,
    },
    CoverTimes(usize),
}

/// A figure of a set of sites that must stay within limits: `constant` plus the terms of the open sites.
#[derive(Debug, Clone)]
pub(crate) struct Sum {
    /// What it is, as in `the number of new sites`.
    pub subject: String,
    pub constant: f64,
    pub terms: Vec<(usize, f64)>,
    pub limits: RangeInclusive<f64>,
}

impl Sum {
    /// The number of these sites that are open.
    pub(crate) fn count(subject: String, sites: impl IntoIterator<Item = usize>, limits: RangeInclusive<f64>) -> Self {
        Self { subject, constant: 0.0, terms: sites.into_iter().map(|site| (site, 1.0)).collect(), limits }
    }

    pub(crate) fn value(&self, solution: &Solution) -> f64 {
        let open = self.terms.iter().filter(|&&(site, _)| solution.is_open(site));
        let terms: Vec<f64> = open.map(|&(_, coefficient)| coefficient).chain([self.constant]).collect();
        let (sum, size) = terms.iter().fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        // Only the sum's own rounding is tidied away, so that the figure would do as a limit.
        if (tidy(sum) - sum).abs() <= f64::EPSILON * size * terms.len() as f64 { tidy(sum) } else { sum }
    }

    fn row(&self) -> Result<SiteRow, ModelError> {
        SiteRow::new(
            self.terms.iter().copied(),
            self.limits.start() - self.constant..=self.limits.end() - self.constant,
        )
    }

    /// As in `the number of new sites is 3`.
    pub(crate) fn state(&self, solution: &Solution) -> String {
        format!("{} is {}", self.subject, self.value(solution))
    }
}

impl Rule {
    /// A rule that an option states.
    pub(crate) fn flagged(flag: Hint, effect: Effect) -> Self {
        Self { key: Some(flag.setting), name: flag.into(), effect }
    }

    /// Limits on the number of open sites.
    pub(crate) fn count(fewest: Option<usize>, most: Option<usize>) -> Self {
        let flag = match (fewest, most) {
            (Some(fewest), Some(most)) if fewest == most => Hint::set("open", most),
            (Some(fewest), Some(most)) => Hint::set("open", format!("{fewest}..{most}")),
            (Some(fewest), None) => Hint::set("min_open", fewest),
            (None, most) => Hint::set("max_open", most.unwrap_or(usize::MAX)),
        };
        Self { key: Some("open"), ..Self::flagged(flag, Effect::Count { fewest, most }) }
    }

    /// Whether it is more than a count, a distance, capacities or the input's statuses, for which the errors and the report
    /// have wording of their own.
    pub(crate) fn is_side_rule(&self) -> bool {
        match self.effect {
            Effect::Count { .. } | Effect::Reach(_) | Effect::ListedReach | Effect::Capacities { .. } => false,
            Effect::Status { .. } => self.key.is_some(),
            Effect::Sums(_) | Effect::MinLoads { .. } | Effect::CoverTimes(_) => true,
        }
    }

    pub(crate) fn is_separation(&self) -> bool {
        self.key == Some("min_apart")
    }

    /// Whether it can leave a customer without enough sites that may serve it.
    pub(crate) fn limits_reach(&self) -> bool {
        use Effect::{CoverTimes, ListedReach, Reach, Status};
        matches!(self.effect, Reach(_) | ListedReach | CoverTimes(_) | Status { status: SiteRule::Excluded, .. })
    }

    pub(crate) fn sums(&self) -> &[Sum] {
        if let Effect::Sums(sums) = &self.effect { sums } else { &[] }
    }
}

impl Rulebook {
    /// With no rule yet.
    pub(crate) fn new(base: Model) -> Self {
        Self { base, rules: Vec::new() }
    }

    /// The model under every rule.
    pub(crate) fn model(&self) -> Result<Model, ModelError> {
        model_under(self.base.clone(), &self.rules)
    }

    /// The model under the rules that are wanted.
    pub(crate) fn model_with(&self, is_wanted: impl Fn(&Rule) -> bool) -> Result<Model, ModelError> {
        model_under(self.base.clone(), self.rules.iter().filter(|rule| is_wanted(rule)))
    }

    pub(crate) fn has_side_rules(&self) -> bool {
        self.rules.iter().any(Rule::is_side_rule)
    }

    /// The rule behind one of the model's linear rows. `None` for a row that the base has.
    pub(crate) fn row(&self, row: usize) -> Option<(&Rule, &Sum)> {
        let mut sums = self.rules.iter().flat_map(|rule| rule.sums().iter().map(move |sum| (rule, sum)));
        sums.nth(row.checked_sub(self.base.opening_rules().rows().len())?)
    }

    /// The first sum of each rule that these sites take beyond its limits.
    pub(crate) fn broken_sums(&self, solution: &Solution) -> impl Iterator<Item = (&Rule, &Sum)> {
        let is_broken = |sum: &&Sum| !sum.limits.contains(&sum.value(solution));
        self.rules.iter().filter_map(move |rule| Some((rule, rule.sums().iter().find(is_broken)?)))
    }
}

fn model_under<'a>(mut model: Model, rules: impl IntoIterator<Item = &'a Rule>) -> Result<Model, ModelError> {
    let (mut statuses, mut rows) = (model.site_rules().to_vec(), Vec::new());
    for rule in rules {
        match &rule.effect {
            &Effect::Count { fewest, most } => model = model.with_open_limits(fewest, most),
            Effect::Status { sites, status } => sites.iter().for_each(|&site| statuses[site] = *status),
            Effect::Sums(sums) => rows.extend(sums.iter().map(Sum::row).collect::<Result<Vec<_>, _>>()?),
            &Effect::Reach(limit) => model = model.with_max_distance(limit),
            Effect::ListedReach => {}
            Effect::Capacities { capacities, sourcing } => {
                model = model.with_capacities(capacities.clone(), *sourcing)?
            }
            Effect::MinLoads { loads, sourcing } => {
                if model.sourcing().is_none() {
                    model = model.with_capacities(vec![f64::INFINITY; loads.len()], *sourcing)?;
                }
                model = model.with_min_loads(loads.clone())?;
            }
            &Effect::CoverTimes(times) => model = model.with_cover_times(times)?,
        }
    }
    model.with_site_rules(statuses)?.with_added_rows(rows)
}
