//! The rules on sites that the options state: each one's rows and its wording.
//!
//! A new rule is an entry in `options/declared.rs` and a method here. The solver takes its rows as they come.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use uflp_core::SiteRule;
use uflp_tables::{Distance, Hint, Message, Note, Places};

use super::separation::{self, Conflicts, MAX_CONFLICTS};
use crate::error::{Error, Result};
use crate::options::{Given, GroupLimit, Ids, Total};
use crate::problem::Problem;
use crate::rulebook::{Effect, Rule, Sum};
use crate::words::listed;

/// The most sites that a sum's subject names.
const NAMED: usize = 6;

fn at_most(limit: f64) -> std::ops::RangeInclusive<f64> {
    f64::NEG_INFINITY..=limit
}

/// A rule of sums that a flag states.
fn sums(flag: Hint, sums: Vec<Sum>) -> Rule {
    Rule::flagged(flag, Effect::Sums(sums))
}

/// The error for a flag that this input cannot serve.
fn refusal(flag: Hint, cause: impl Into<Message>) -> Error {
    Error::new(Message::new(flag).and(cause))
}

impl Problem {
    /// The statuses of the input, then those of the options, which take their place.
    pub(super) fn status_rules(&mut self, given: &Given) -> Result<Vec<Rule>> {
        let (required, excluded) =
            (self.sites_named("require", &given.require)?, self.sites_named("exclude", &given.exclude)?);
        if let Some(&site) = required.iter().find(|site| excluded.binary_search(site).is_ok()) {
            let both = Message::new(format!("site {:?} is in both ", self.sites[site].id)).and(Hint::new("require"));
            return Err(Error::new(both.and(" and ").and(Hint::new("exclude"))));
        }
        let stated = self.model.site_rules().to_vec();
        let is_flagged = |site: &usize| required.binary_search(site).is_ok() || excluded.binary_search(site).is_ok();
        let stated_as =
            |status| (0..stated.len()).filter(|site| stated[*site] == status && !is_flagged(site)).collect();
        let is_reversed = |site: &&usize| {
            stated[**site] == if required.contains(site) { SiteRule::Excluded } else { SiteRule::Required }
        };
        for &site in required.iter().chain(&excluded).filter(is_reversed) {
            self.notes.push(Note::remark(format!(
                "the status that the input gives site {:?} is replaced",
                self.sites[site].id
            )));
        }
        let existing = self.places.as_deref().map_or(&[][..], Places::existing_sites).iter().copied();
        let kept =
            existing.filter(|site| given.max_close.is_none() && stated[*site] == SiteRule::Free && !is_flagged(site));
        let ids =
            |sites: &[usize]| listed(sites.iter().map(|&site| self.sites[site].id.clone()), NAMED).replace(", ", ",");
        let rule = |key, name: Message, sites: Vec<usize>, status| {
            (!sites.is_empty()).then_some(Rule { key, name, effect: Effect::Status { sites, status } })
        };
        let rules = [
            rule(None, "the required sites".into(), stated_as(SiteRule::Required), SiteRule::Required),
            rule(None, "the excluded sites".into(), stated_as(SiteRule::Excluded), SiteRule::Excluded),
            rule(Some("existing"), "keeping the existing sites".into(), kept.collect(), SiteRule::Required),
            rule(Some("require"), Hint::set("require", ids(&required)).into(), required.clone(), SiteRule::Required),
            rule(Some("exclude"), Hint::set("exclude", ids(&excluded)).into(), excluded.clone(), SiteRule::Excluded),
        ];
        Ok(rules.into_iter().flatten().collect())
    }

    /// In rising order. An entry is one id, or else ids with commas between them.
    fn sites_named(&self, key: &'static str, entries: &[Ids]) -> Result<Vec<usize>> {
        let index_of: HashMap<&str, usize> = self
            .listed_sites()
            .iter()
            .take_while(|_| !entries.is_empty())
            .zip(0..)
            .map(|(site, index)| (&*site.id, index))
            .collect();
        let mut sites = Vec::new();
        for Ids(entry) in entries {
            let ids =
                if index_of.contains_key(entry.trim()) { vec![entry.as_str()] } else { entry.split(',').collect() };
            if ids.iter().all(|id| id.trim().is_empty()) {
                return Err(refusal(Hint::new(key), " is blank; expected ids with commas between them"));
            }
            for id in ids.into_iter().map(str::trim).filter(|id| !id.is_empty()) {
                sites.push(*index_of.get(id).ok_or_else(|| refusal(Hint::new(key), self.no_such_site(id)))?);
            }
        }
        sites.sort_unstable();
        sites.dedup();
        Ok(sites)
    }

    fn no_such_site(&self, id: &str) -> String {
        if self.has_sites_anywhere() {
            return format!(" names {id:?}, which is no existing site; to keep a place open, list it among those");
        }
        let lower = id.to_lowercase();
        let is_alike = |text: &str| text.to_lowercase() == lower;
        let advice =
            match self.sites.iter().find(|site| is_alike(&site.id) || site.name.as_deref().is_some_and(is_alike)) {
                Some(site) => format!("the id that may be meant is {:?}", site.id),
                None => format!("the ids are {}", listed(self.sites.iter().map(|site| format!("{:?}", site.id)), 10)),
            };
        format!(" names {id:?}, which is no site; {advice}")
    }

    /// Every linear rule of the options. `is_required` tells the sites that must open.
    pub(super) fn linear_rules(&self, given: &Given, is_required: impl Fn(usize) -> bool) -> Result<Vec<Rule>> {
        let of_columns = [
            ("total", !given.total.is_empty()),
            ("open_per", !given.open_per.is_empty()),
            ("sizes_by", given.sizes_by.is_some()),
        ];
        if let Some((key, _)) = of_columns.into_iter().find(|&(_, is_set)| is_set && self.places.is_none()) {
            return Err(refusal(Hint::new(key), " names a column, and so needs a table of sites"));
        }
        let mut rules = Vec::new();
        rules.extend(given.max_new.as_ref().map(|most| self.max_new(most.last())));
        rules.extend(given.max_close.map(|most| self.max_close(most)).transpose()?);
        rules.extend(given.budget.as_ref().map(|budget| self.budget(budget.last())));
        rules.extend(given.total.iter().map(|total| self.total(total)));
        for limit in &given.open_per {
            rules.push(self.open_per(limit, &given.open_per)?);
        }
        rules.extend(given.sizes_by.as_deref().map(|header| self.sizes(header)));
        if let Some(least) = given.min_apart.filter(|_| given.roads.is_some()) {
            self.require_clear_unit(least)?;
        }
        rules.extend(given.min_apart.map(|least| self.min_apart(least, is_required)).transpose()?);
        Ok(rules)
    }

    pub(crate) fn max_new(&self, most: usize) -> Rule {
        let current = self.places.as_deref().and_then(Places::current_sites);
        let new = (0..self.sites.len()).filter(|&site| current.is_none_or(|current| !current[site]));
        sums(
            Hint::set("max_new", most),
            vec![Sum::count("the number of new sites".to_owned(), new, at_most(most as f64))],
        )
    }

    fn max_close(&self, most: usize) -> Result<Rule> {
        let flag = Hint::set("max_close", most);
        let Some(current) = self.places.as_deref().and_then(Places::current_sites) else {
            let advice = Message::new(" needs today's sites: a column current, or a table of them as ");
            return Err(refusal(flag, advice.and(Hint::new("existing"))));
        };
        let terms: Vec<_> = (0..current.len()).filter(|&site| current[site]).map(|site| (site, -1.0)).collect();
        let subject = "the number of today's sites that close".to_owned();
        Ok(sums(flag, vec![Sum { subject, constant: terms.len() as f64, terms, limits: at_most(most as f64) }]))
    }

    pub(crate) fn budget(&self, budget: f64) -> Rule {
        let (subject, terms) =
            ("the sum of the fixed costs".to_owned(), self.model.fixed_costs().iter().copied().enumerate());
        sums(
            Hint::set("budget", budget),
            vec![Sum { subject, constant: 0.0, terms: terms.collect(), limits: at_most(budget) }],
        )
    }

    fn total(&self, Total { header, limits }: &Total) -> Rule {
        let amounts = self.places.as_deref().and_then(|places| places.site_amounts(header)).unwrap_or_default();
        let (subject, terms) = (format!("the total of {header:?}"), amounts.iter().copied().enumerate().collect());
        let flag = Hint::keyed("total", header, limits);
        sums(flag, vec![Sum { subject, constant: 0.0, terms, limits: limits.ends() }])
    }

    /// The sites with each value of a column. A blank is in no group.
    fn groups(&self, header: &str) -> BTreeMap<&str, Vec<usize>> {
        let labels = self.places.as_deref().and_then(|places| places.site_labels(header)).unwrap_or_default();
        let mut groups = BTreeMap::<&str, Vec<usize>>::new();
        for (site, label) in labels.iter().enumerate().filter_map(|(site, label)| Some((site, label.as_deref()?))) {
            groups.entry(label).or_default().push(site);
        }
        groups
    }

    /// A warning for each column of groups in which two values differ only in case, as `North` and `north` do.
    pub(super) fn groups_alike(&self, given: &Given) -> Vec<Note> {
        let headers: BTreeSet<&str> =
            given.open_per.iter().map(|limit| &*limit.header).chain(given.sizes_by.as_deref()).collect();
        let warning = |header: &str| {
            let mut first_of = HashMap::new();
            let mut values = self.groups(header).into_keys();
            let (one, other) = values.find_map(|value| Some((first_of.insert(value.to_lowercase(), value)?, value)))?;
            Some(Note::warning(format!(
                "{one:?} and {other:?} under {header:?} count as two groups; spell them alike if they are one"
            )))
        };
        headers.into_iter().filter_map(warning).collect()
    }

    /// A limit for one value takes the place of that for every value of the same column.
    fn open_per(&self, GroupLimit { header, value, limits }: &GroupLimit, all: &[GroupLimit]) -> Result<Rule> {
        let key = value.as_ref().map_or_else(|| header.clone(), |value| format!("{header}:{value}"));
        let (flag, mut groups) = (Hint::keyed("open_per", key, limits), self.groups(header));
        let values = listed(groups.keys().map(|value| format!("{value:?}")), 10);
        match value {
            Some(value) if !groups.contains_key(value.as_str()) => {
                return Err(refusal(flag, format!(" names a value that no site has; {header:?} holds {values}")));
            }
            None if groups.is_empty() => {
                return Err(refusal(flag, format!(" has no groups, since {header:?} is blank")));
            }
            Some(value) => groups.retain(|other, _| other == value),
            None => groups
                .retain(|value, _| !all.iter().any(|it| it.header == *header && it.value.as_deref() == Some(value))),
        }
        let sum =
            |(value, sites)| Sum::count(format!("the number open whose {header} is {value:?}"), sites, limits.ends());
        Ok(sums(flag, groups.into_iter().map(sum).collect()))
    }

    fn sizes(&self, header: &str) -> Rule {
        let several = self.groups(header).into_iter().filter(|(_, sizes)| sizes.len() > 1);
        let sum = |(site, sizes)| Sum::count(format!("the number of sizes open at {site:?}"), sizes, at_most(1.0));
        sums(Hint::set("sizes_by", header), several.map(sum).collect())
    }

    /// A bare number is in the unit of the coordinates, which must then be that of lengths along the roads.
    fn require_clear_unit(&self, least: Distance) -> Result<()> {
        let Some(places) = self.places.as_deref() else { return Ok(()) };
        let of_roads = places.distance_unit().filter(|_| !self.is_timed()).unwrap_or("km");
        let is_bare = least.in_unit(None).is_ok();
        match places.position_unit() {
            Some(own) if is_bare && own != of_roads => {
                let advice = format!(" needs a unit on these roads, as in {least}{of_roads} or {least}{own}");
                Err(refusal(Hint::set("min_apart", least), advice))
            }
            _ => Ok(()),
        }
    }

    fn min_apart(&self, least: Distance, is_required: impl Fn(usize) -> bool) -> Result<Rule> {
        let flag = || Hint::set("min_apart", least);
        let position = |site: &crate::problem::Label| {
            site.position.ok_or_else(|| {
                refusal(flag(), format!(" needs the coordinates of every site, and {:?} has none", site.id))
            })
        };
        let positions = self.sites.iter().map(position).collect::<Result<Vec<_>>>()?;
        let length = least.in_unit(self.places.as_deref().and_then(Places::position_unit));
        let length = length.map_err(|error| refusal(Hint::new("min_apart"), Message::new(" ").and(error.message())))?;
        let conflicts = separation::conflicts(self.metric(), &positions, length, is_required)?;
        let too_many =
            || refusal(flag(), format!(" keeps more than the limit of {MAX_CONFLICTS} pairs of sites apart"));
        let Conflicts { cliques, stars } = conflicts.ok_or_else(too_many)?;
        let ids = |sites: &[usize]| listed(sites.iter().map(|&site| format!("{:?}", self.sites[site].id)), NAMED);
        let clique =
            |sites: Vec<usize>| Sum::count(format!("at most one of {} may open", ids(&sites)), sites, at_most(1.0));
        let star = |(centre, others): (usize, Vec<usize>)| {
            let (subject, most) = (format!("{} rules out {}", ids(&[centre]), ids(&others)), others.len() as f64);
            let terms = others.into_iter().map(|site| (site, 1.0)).chain([(centre, most)]).collect();
            Sum { subject, constant: 0.0, terms, limits: at_most(most) }
        };
        Ok(sums(flag(), cliques.into_iter().map(clique).chain(stars.into_iter().map(star)).collect()))
    }
}
