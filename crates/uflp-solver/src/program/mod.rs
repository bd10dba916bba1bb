//! A problem as an integer program, whose [linear relaxation](crate::linear) the branch and cut solves.
//!
//! Column `i` is site `i`. How service is stated depends on the kind of problem. Most of its rows and columns are never
//! needed, so they are written only once a point calls for them. Leaving them out only lowers the bound.

mod demand_cuts;
mod levels;
mod multicover;
mod pairs;
mod parameters;

use std::sync::Arc;

use levels::Steps;
use multicover::Covers;
pub(crate) use pairs::Pair;
use pairs::Pairs;
use parameters::SLACK_PATIENCE;
use tsa_engine::Interrupt;
use uflp_core::CountRange;

use crate::linear::cuts::Separator;
use crate::linear::{Column, DualBound, Ending, Lifetime, Relaxation, Row, Tableau};
use crate::scaled::{Kind, ScaledCosts, Site, Value};

#[derive(Debug, Clone)]
enum Service {
    Steps(Arc<Steps>),
    Covers(Arc<Covers>),
    Pairs(Arc<Pairs>),
}

/// The plans that a program is for, and where its relaxation starts.
pub(crate) struct Scope<'a> {
    pub(crate) open: &'a [Site],
    pub(crate) free: &'a [Site],
    pub(crate) counts: CountRange,
    /// About what each customer pays in the relaxation.
    pub(crate) multipliers: &'a [f64],
    /// Plans of this value or more may be left out.
    pub(crate) cutoff: Value,
}

#[derive(Debug, Clone)]
pub(crate) struct Program {
    pub(crate) relaxation: Relaxation,
    service: Service,
    /// The rules on sites, and what follows from the total demand.
    rules: Arc<[Arc<Row>]>,
    /// The root's cuts, which any node takes up again where it breaks them.
    pool: Arc<[Arc<Row>]>,
    /// No plan below the cutoff pays this much for one customer.
    value_limit: Value,
}

/// The optimum of a relaxation, or as near to it as the work allowed.
pub(crate) struct Optimum {
    pub(crate) tableau: Tableau,
    pub(crate) point: Vec<f64>,
    pub(crate) bound: DualBound,
    pub(crate) is_finished: bool,
}

pub(crate) enum Solved {
    Open(Box<Optimum>),
    /// No plan is below this bound, which has reached the cutoff.
    Closed(Value),
    Infeasible,
}

impl Program {
    /// About how many coefficients the first relaxation would have.
    pub(crate) fn entries(scaled: &ScaledCosts<'_>, scope: &Scope<'_>) -> usize {
        let is_usable = scaled.open_flags(&[scope.open, scope.free].concat());
        let of_customer = |customer: usize| {
            let (sites, values) = scaled.list(customer);
            let usable =
                sites.iter().zip(values).filter(|(site, _)| is_usable[**site as usize]).map(|(_, &value)| value);
            let paid = usable.clone().take_while(|&value| value as f64 <= scope.multipliers[customer]);
            match scaled.kind {
                Kind::General | Kind::Map => levels::entries(paid),
                Kind::Multicover(_) => 2 * usable.count(),
                Kind::Split(amounts) | Kind::Single(amounts) => pairs::entries(amounts, paid.count(), usable),
            }
        };
        let of_rules: usize = scaled.rules.rows().iter().map(|row| row.terms().len()).sum();
        (0..scaled.customer_count()).map(of_customer).sum::<usize>() + of_rules + scaled.site_count()
    }

    pub(crate) fn new(scaled: &ScaledCosts<'_>, scope: &Scope<'_>) -> Self {
        let mut relaxation = Relaxation::default();
        scaled.fixed.iter().for_each(|&cost| _ = relaxation.add_column(Column { cost, is_integer: true }));
        let is_possible = fix_sites(&mut relaxation, scaled, scope.open, scope.free);
        debug_assert!(is_possible, "no column was fixed before");
        let value_limit = scope.cutoff - scaled.fixed.iter().map(|&cost| cost.min(0)).sum::<Value>();

        let count = (0..scaled.site_count() as u32).map(|site| (site, 1));
        let mut rules = vec![Row::new(count, Some(scope.counts.fewest as i64), Some(scope.counts.most as i64))];
        for row in scaled.rules.rows() {
            let terms = row.terms().iter().map(|&(site, coefficient)| (site as u32, coefficient));
            rules.push(Row::new(terms, Some(*row.limits().start()), Some(*row.limits().end())).without_idle_limit());
        }
        let service = match scaled.kind {
            Kind::General | Kind::Map => {
                Service::Steps(Steps::new(scaled, scope.multipliers, value_limit, &mut relaxation).into())
            }
            Kind::Multicover(times) => Service::Covers(Covers::new(scaled, times, &mut relaxation).into()),
            Kind::Split(amounts) | Kind::Single(amounts) => {
                let pairs = Pairs::new(scaled, amounts, scope.multipliers, value_limit, &mut relaxation);
                rules.extend(pairs.total_demand_rows(amounts));
                Service::Pairs(pairs.into())
            }
        };
        let rules: Arc<[Arc<Row>]> = rules.into_iter().map(Arc::new).collect();
        rules.iter().for_each(|row| _ = relaxation.add_row(row.clone(), Lifetime::WhileTight));
        Self { relaxation, service, rules, pool: Arc::default(), value_limit }
    }

    /// Opens the `open` sites, and closes all but those and the `free` ones. False if one is fixed the other way.
    #[must_use]
    pub(crate) fn decide_sites(&mut self, scaled: &ScaledCosts<'_>, open: &[Site], free: &[Site]) -> bool {
        fix_sites(&mut self.relaxation, scaled, open, free)
            && (0..scaled.site_count() as u32)
                .all(|site| self.relaxation.fixed(site) != Some(false) || self.fix(site, false))
    }

    /// Fixes a column, and those that follow from it. False if one is fixed the other way.
    #[must_use]
    pub(crate) fn fix(&mut self, column: u32, value: bool) -> bool {
        fixings(&self.service, column, value).all(|(column, value)| self.relaxation.fix(column, value))
    }

    /// A column's value, with those of the columns that follow from it.
    pub(crate) fn fixings(&self, column: u32, value: bool) -> impl Iterator<Item = (u32, bool)> {
        fixings(&self.service, column, value)
    }

    /// With capacities, each customer's pairs so far.
    pub(crate) fn pairs(&self) -> &[Vec<Pair>] {
        match &self.service {
            Service::Pairs(pairs) => &pairs.of_customer,
            Service::Steps(_) | Service::Covers(_) => &[],
        }
    }

    /// Solves the relaxation, with all rows and columns that it turns out to need. It adds its work to `work`, and gives
    /// up once that is past `work_limit`.
    pub(crate) fn solve(
        &mut self,
        scaled: &ScaledCosts<'_>,
        cutoff: Value,
        work: &mut u64,
        work_limit: u64,
        interrupt: &Interrupt,
    ) -> Solved {
        loop {
            let mut tableau = Tableau::new(&mut self.relaxation);
            let mut ending = tableau.solve(cutoff, work_limit.saturating_sub(*work), interrupt);
            if ending == Ending::Cutoff {
                let bound = tableau.bound(&self.relaxation).value;
                if bound >= cutoff {
                    *work += tableau.take_work();
                    return Solved::Closed(bound);
                }
                ending = tableau.solve(Value::MAX, work_limit.saturating_sub(*work), interrupt);
            }
            *work += tableau.take_work();
            if ending == Ending::Infeasible && tableau.is_surely_infeasible(&self.relaxation) {
                return Solved::Infeasible;
            }
            tableau.store(&mut self.relaxation);
            let point = tableau.point(&self.relaxation);
            if *work >= work_limit || interrupt.check().is_some() {
                ending = Ending::Unfinished;
            }
            if ending == Ending::Optimal && self.add_broken_rows(scaled, &point, work) {
                continue;
            }

            let mut bound = tableau.bound(&self.relaxation);
            let cost = self.relaxation.cost_of(&point);
            let is_lost_to_perturbation = cost - 1e-12 * cost.abs() >= cutoff as f64 && bound.value < cutoff;
            if ending == Ending::Optimal && is_lost_to_perturbation {
                tableau.remove_perturbation(&self.relaxation);
                tableau.solve(Value::MAX, work_limit.saturating_sub(*work), interrupt);
                bound = std::cmp::max_by_key(bound, tableau.bound(&self.relaxation), |bound| bound.value);
            }
            *work += tableau.take_work();
            if bound.value >= cutoff {
                return Solved::Closed(bound.value);
            }
            return Solved::Open(Box::new(Optimum { tableau, point, bound, is_finished: ending == Ending::Optimal }));
        }
    }

    /// Returns whether there were any.
    fn add_broken_rows(&mut self, scaled: &ScaledCosts<'_>, point: &[f64], work: &mut u64) -> bool {
        let before = self.relaxation.rows().len();
        let relaxation = &mut self.relaxation;
        for row in self.rules.iter().chain(&*self.pool) {
            *work += 10 + row.terms().len() as u64;
            if row.is_violated_by(point) {
                relaxation.add_row(row.clone(), Lifetime::WhileTight);
            }
        }
        match &mut self.service {
            Service::Steps(steps) => Steps::add_broken_rows(steps, scaled, point, self.value_limit, relaxation),
            Service::Covers(covers) => covers.add_broken_rows(scaled, point, relaxation),
            Service::Pairs(pairs) => Pairs::add_broken_rows(pairs, scaled, point, self.value_limit, relaxation),
        }
        *work += (10 * point.len() + 30 * scaled.customer_count() + 150 * (relaxation.rows().len() - before)) as u64;
        relaxation.rows().len() > before
    }

    /// One round of cuts at the last optimum, with Gomory cuts from so many rows of its tableau.
    pub(crate) fn cuts(
        &self,
        scaled: &ScaledCosts<'_>,
        optimum: &mut Optimum,
        tableau_rows: usize,
        work: &mut u64,
    ) -> Vec<Arc<Row>> {
        let mut separator = Separator::new(&self.relaxation, &optimum.point);
        self.rules.iter().for_each(|row| separator.round_row(row));
        if let (Service::Pairs(pairs), Some(amounts)) = (&self.service, scaled.kind.amounts()) {
            demand_cuts::separate(pairs, amounts, &optimum.point, &mut separator);
            for row in self.relaxation.rows().take(pairs.load_rows).filter(|_| amounts.is_single()) {
                separator.round_row(row);
            }
        }
        separator.combine_rows(&mut optimum.tableau, tableau_rows);
        let cuts = separator.select();
        *work += separator.work + optimum.tableau.take_work();
        cuts.into_iter().map(Arc::new).collect()
    }

    /// Drops the rows that have long been slack. That outdates the last optimum's tableau.
    pub(crate) fn drop_slack_rows(&mut self) {
        self.relaxation.drop_slack_rows(SLACK_PATIENCE);
    }

    /// That outdates the last optimum's tableau too.
    pub(crate) fn add_cuts(&mut self, cuts: &[Arc<Row>]) {
        cuts.iter().for_each(|cut| _ = self.relaxation.add_row(cut.clone(), Lifetime::WhileTight));
    }

    /// Remembers those of these cuts that are still in the relaxation, for all that descends from it.
    pub(crate) fn keep_cuts(&mut self, cuts: &[Arc<Row>]) {
        let present: std::collections::HashSet<_> = self.relaxation.rows().map(Arc::as_ptr).collect();
        self.pool = cuts.iter().filter(|cut| present.contains(&Arc::as_ptr(cut))).cloned().collect();
    }
}

fn fix_sites(relaxation: &mut Relaxation, scaled: &ScaledCosts<'_>, open: &[Site], free: &[Site]) -> bool {
    let is_usable = scaled.open_flags(&[open, free].concat());
    let mut closed = (0..scaled.site_count() as u32).filter(|&site| !is_usable[site as usize]);
    open.iter().all(|&site| relaxation.fix(site, true)) && closed.all(|site| relaxation.fix(site, false))
}

fn fixings(service: &Service, column: u32, value: bool) -> impl Iterator<Item = (u32, bool)> {
    let unusable: &[u32] = match service {
        Service::Pairs(pairs) if !value => pairs.of_site.get(column as usize).map_or(&[], Vec::as_slice),
        _ => &[],
    };
    std::iter::once((column, value)).chain(unusable.iter().map(|&pair| (pair, false)))
}
