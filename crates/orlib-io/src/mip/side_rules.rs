//! The rows that only some models have. They are listed in memory, so that both formats write them from one definition.
//!
//! | Row | Says |
//! |---|---|
//! | `rule2_min`, `rule2_max` | The second linear rule on sites keeps its limits |
//! | `least3` | Site 3 serves its least load if it is open |
//! | `reach7` | Customer 7 has enough open sites within reach, unless `v7` is 1 |
//! | `skip7` | Where `v7` is 1, all of customer 7 goes unserved |
//! | `far3_7` | Site 3 is within `radius` of customer 7 if `t3_7` is 1 |
//! | `uses3_7`, `open3_7` | `t3_7` is 1 if the site serves any of the customer, and only if it is open |

use std::collections::BTreeMap;

use uflp_core::{Objective, SiteRow};

use super::{Pair, Sense, Source, Variable, pairs_of};

/// A linear rule with larger coefficients is divided by a power of two, since solvers have absolute tolerances.
const LARGEST_COEFFICIENT: f64 = (1 << 20) as f64;

pub(super) struct Row {
    pub(super) name: String,
    pub(super) terms: Vec<(Variable, f64)>,
    pub(super) sense: Sense,
    pub(super) limit: f64,
}

#[derive(Default)]
pub(super) struct SideRules {
    pub(super) rows: Vec<Row>,
    /// The variables that only these rows have. Each is 0 or 1, and costs nothing.
    pub(super) switches: Vec<Variable>,
}

impl SideRules {
    pub(super) fn of(source: Source<'_>) -> Self {
        let (model, mut rules) = (source.model, Self::default());
        for (number, row) in (1..).zip(model.opening_rules().rows()) {
            rules.add_site_row(number, row);
        }
        for site in (0..model.sites()).filter(|&site| model.min_load(site) > 0.0) {
            rules.add_least_load(source, site);
        }
        if model.objective() == Objective::Farthest && !source.has_one_distance() {
            (0..model.customers()).for_each(|customer| rules.add_distances(source, customer));
        } else if model.cover_times() > 1 {
            (0..model.customers()).for_each(|customer| rules.add_cover(source, customer));
        }
        rules
    }

    /// For each variable, the names of its rows with its coefficient in each.
    pub(super) fn columns(&self) -> BTreeMap<Variable, Vec<(&str, f64)>> {
        let mut columns: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for row in &self.rows {
            for &(variable, coefficient) in &row.terms {
                columns.entry(variable).or_default().push((row.name.as_str(), coefficient));
            }
        }
        columns
    }

    fn add(&mut self, name: String, terms: impl IntoIterator<Item = (Variable, f64)>, sense: Sense, limit: f64) {
        let terms = terms.into_iter().filter(|&(_, coefficient)| coefficient != 0.0).collect();
        self.rows.push(Row { name, terms, sense, limit });
    }

    /// A limit that no set of sites can break is left out.
    fn add_site_row(&mut self, number: usize, row: &SiteRow) {
        let coefficients = || row.terms().iter().map(|&(_, coefficient)| coefficient);
        let largest = coefficients().map(i64::abs).max().unwrap_or(0) as f64;
        let divisor = ((largest / LARGEST_COEFFICIENT).ceil() as u64).next_power_of_two() as f64;
        let terms = || row.terms().iter().map(|&(site, it)| (Variable::Open(site + 1), it as f64 / divisor));
        let (lower, upper) = row.limits().into_inner();
        if lower > coefficients().filter(|&it| it < 0).sum() {
            self.add(format!("rule{number}_min"), terms(), Sense::AtLeast, lower as f64 / divisor);
        }
        if upper < coefficients().filter(|&it| it > 0).sum() {
            self.add(format!("rule{number}_max"), terms(), Sense::AtMost, upper as f64 / divisor);
        }
    }

    fn add_least_load(&mut self, source: Source<'_>, site: usize) {
        let pairs = (0..source.model.customers()).map(|customer| Pair { site, customer });
        let loads = pairs
            .filter(|pair| pair.cost(source.instance).is_some())
            .map(|pair| (Variable::Share(pair), source.scaled_demand(pair.customer)));
        let least = (Variable::Open(site + 1), -source.model.min_load(site) * source.load_scale);
        self.add(format!("least{}", site + 1), loads.chain([least]), Sense::AtLeast, 0.0);
    }

    fn add_cover(&mut self, source: Source<'_>, customer: usize) {
        let (number, times) = (customer + 1, source.model.cover_times() as f64);
        let skipped = source.model.allows_unserved().then_some(Variable::Skipped(number));
        let in_reach = pairs_of(source.instance, customer).map(|(pair, _)| (Variable::Open(pair.site + 1), 1.0));
        self.add(format!("reach{number}"), in_reach.chain(skipped.map(|it| (it, times))), Sense::AtLeast, times);
        if let Some(skipped) = skipped {
            let terms = [(Variable::Unserved(number), 1.0), (skipped, -1.0)];
            self.add(format!("skip{number}"), terms, Sense::AtLeast, 0.0);
            self.switches.push(skipped);
        }
    }

    /// Keeps every site that a customer uses or needs within the radius.
    fn add_distances(&mut self, source: Source<'_>, customer: usize) {
        let pairs = || pairs_of(source.instance, customer).map(|(pair, _)| pair);
        let nearest = pairs().map(|pair| source.distance(pair)).fold(f64::INFINITY, f64::min);
        for pair in pairs() {
            let counted = Variable::Counted(pair);
            let distance = [(Variable::Radius, 1.0), (counted, nearest - source.distance(pair))];
            self.add(format!("far{pair}"), distance, Sense::AtLeast, nearest);
            self.add(format!("uses{pair}"), [(Variable::Share(pair), 1.0), (counted, -1.0)], Sense::AtMost, 0.0);
            let open = Variable::Open(pair.site + 1);
            self.add(format!("open{pair}"), [(counted, 1.0), (open, -1.0)], Sense::AtMost, 0.0);
            self.switches.push(counted);
        }
        let counted = pairs().map(|pair| (Variable::Counted(pair), 1.0));
        self.add(format!("reach{}", customer + 1), counted, Sense::AtLeast, source.model.cover_times() as f64);
    }
}
