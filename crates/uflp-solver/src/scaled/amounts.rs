//! Demands, capacities and least loads as whole numbers, so that loads add up exactly.

use uflp_core::{Instance, Model, ModelError, Reach, SiteRule, Sourcing, common_divisor};

use super::{Site, indices};

/// A demand, a capacity or a load. It is exact as an `f64` too.
pub(crate) type Amount = i64;

/// The total demand stays within this, so that the capacities of any number of sites add up within an [`Amount`].
const MAX_TOTAL: f64 = 2.0 / Model::DEMAND_GRAIN;
const MAX_DECIMALS: i32 = 9;
/// A decimal fraction, times its power of ten, misses a whole number by no more than this share.
const DECIMAL_NOISE: f64 = 4.0 * f64::EPSILON;
/// A capacity that is no decimal grows by this share, so that three thirds still fit into one.
const HEADROOM: f64 = 1e-13;

/// A model's demands and capacities in a common unit. Demands are rounded down, capacities up and least loads
/// down, so no plan is lost.
pub(crate) struct Amounts<'a> {
    pub(crate) model: &'a Model,
    /// The model's service costs, where they are few enough to keep them all.
    pub(crate) matrix: Option<Instance>,
    /// The model's, or `Split` where that makes no difference.
    pub(crate) sourcing: Sourcing,
    pub(crate) demands: Vec<Amount>,
    /// None is above the total demand.
    pub(crate) capacities: Vec<Amount>,
    /// One that no plan can meet is just above the total demand.
    pub(crate) min_loads: Vec<Amount>,
    pub(crate) has_min_loads: bool,
    /// Whether a unit of any customer's demand costs a whole number at every site.
    pub(crate) has_whole_units: bool,
    pub(crate) total_demand: Amount,
}

impl<'a> Amounts<'a> {
    /// `None` unless the model [has binding loads](Model::has_binding_loads).
    pub(crate) fn new(model: &'a Model) -> Result<Option<Self>, ModelError> {
        let Some(sourcing) = model.sourcing().filter(|_| model.has_binding_loads()) else { return Ok(None) };
        let is_small = model.sites() * model.customers() <= Model::MOST_PAIRS_AS_A_MATRIX;
        let (matrix, total) = (is_small.then(|| model.to_instance()).transpose()?, model.total_demand());
        let demands: Vec<f64> = (0..model.customers()).map(|customer| model.demand(customer)).collect();
        let is_limit = |site: usize| model.capacity(site) < total && model.site_rules()[site] != SiteRule::Excluded;
        let limits = (0..model.sites()).filter(|&site| is_limit(site)).map(|site| model.capacity(site));
        let is_in_range = |load: f64| load <= total * (1.0 + HEADROOM);
        let limits = limits.chain((0..model.sites()).map(|site| model.min_load(site)).filter(|&it| is_in_range(it)));

        // Under single sourcing, loads are whole numbers of the unit, so a capacity need not be one.
        let is_whole = |value: f64| (value - value.round()).abs() <= DECIMAL_NOISE * value;
        let fits = |&factor: &f64| {
            demands.iter().all(|demand| is_whole(demand * factor))
                && (sourcing == Sourcing::Single || limits.clone().all(|capacity| is_whole(capacity * factor)))
        };
        let decimal = (0..=MAX_DECIMALS)
            .map(|decimals| 10_f64.powi(decimals))
            .take_while(|it| total * it <= MAX_TOTAL)
            .find(fits);
        let demand =
            |&demand: &f64| decimal.map_or((demand / total * MAX_TOTAL).floor(), |factor| (demand * factor).round());
        let capacity = |capacity: f64| match decimal {
            Some(factor) if sourcing == Sourcing::Split => (capacity * factor).round(),
            Some(factor) => Self::whole_capacity(capacity * factor),
            None => (capacity / total * MAX_TOTAL * (1.0 + HEADROOM)).ceil(),
        };
        let demands: Vec<Amount> = demands.iter().map(|it| demand(it) as Amount).collect();
        let unit =
            if sourcing == Sourcing::Single { demands.iter().copied().fold(0, common_divisor).max(1) } else { 1 };
        let demands: Vec<Amount> = demands.into_iter().map(|demand| demand / unit).collect();
        let total_demand = demands.iter().sum();
        let capacity = |site| {
            if is_limit(site) {
                (capacity(model.capacity(site)) as Amount / unit).min(total_demand)
            } else {
                total_demand
            }
        };
        let capacities = (0..model.sites()).map(capacity).collect();
        let whole_load = |load: f64| match decimal {
            Some(factor) if sourcing == Sourcing::Split => (load * factor).round() as Amount,
            Some(factor) => Self::whole_load(load * factor) as Amount,
            // Each customer's demand may have lost a unit.
            None => ((load / total * MAX_TOTAL * (1.0 - HEADROOM)) as Amount - demands.len() as Amount).max(0),
        };
        let in_units = |load: Amount| ((load + unit - 1) / unit).min(total_demand + 1);
        let min_load = |load: f64| if is_in_range(load) { in_units(whole_load(load)) } else { total_demand + 1 };
        let min_loads: Vec<Amount> = (0..model.sites()).map(|site| min_load(model.min_load(site))).collect();
        let has_min_loads = min_loads.iter().any(|&load| load > 0);
        // A transportation problem has an optimum in whole units, which here are whole customers.
        let sourcing = if demands.iter().all(|&demand| demand <= 1) { Sourcing::Split } else { sourcing };
        let (allowed, mut row) = (model.pairs().among(&model.allowed_sites()), Reach::default());
        // Distances on a large map are too many to look at, and hardly ever whole.
        let has_whole_units = (is_small || !model.pairs().is_map())
            && demands.iter().enumerate().filter(|&(at, _)| model.weight(at) > 0.0).all(|(at, &demand)| {
                allowed.within(at, model.max_distance(), &mut row);
                row.lengths
                    .iter()
                    .all(|&length| length == 0.0 || model.cost_of_length(at, length) % demand.max(1) as f64 == 0.0)
            });
        Ok(Some(Self {
            model,
            matrix,
            sourcing,
            capacities,
            min_loads,
            has_min_loads,
            has_whole_units,
            demands,
            total_demand,
        }))
    }

    /// The most whole units that keep a capacity.
    pub(crate) fn whole_capacity(capacity: f64) -> f64 {
        (capacity * (1.0 + HEADROOM)).floor()
    }

    /// The fewest that meet a least load.
    pub(crate) fn whole_load(load: f64) -> f64 {
        (load * (1.0 - HEADROOM)).ceil()
    }

    /// What serving all of a customer from a site costs.
    #[inline]
    pub(crate) fn cost(&self, customer: usize, site: usize) -> f64 {
        match &self.matrix {
            Some(matrix) => matrix.service_costs(customer)[site],
            None => self.model.service_cost(customer, Some(site)),
        }
    }

    /// What serving so much of a customer's demand from a site costs.
    pub(crate) fn cost_of_amount(&self, customer: usize, site: usize, amount: Amount) -> f64 {
        let (whole, demand) = (self.cost(customer, site), self.demands[customer]);
        if amount == demand { whole } else { whole * (amount as f64 / demand as f64) }
    }

    /// Whether so many pairs are there that no step may look at them all.
    pub(crate) fn is_large(&self) -> bool {
        self.matrix.is_none()
    }

    /// Whether the cheapest plan for any given sites costs a whole number, if all costs are whole. A transportation problem
    /// has an optimum in whole amounts, so with split demand it is enough that each unit of it costs a whole number.
    pub(crate) fn has_whole_optima(&self) -> bool {
        self.is_single() || self.has_whole_units
    }

    /// Whether a single-sourced plan keeps every open site's load within its limits.
    pub(crate) fn keeps_loads(&self, open: &[Site], homes: &[Site]) -> bool {
        let mut loads = vec![0; self.capacities.len()];
        homes.iter().zip(&self.demands).for_each(|(&site, demand)| loads[site as usize] += demand);
        indices(open).all(|site| (self.min_loads[site]..=self.capacities[site]).contains(&loads[site]))
    }

    /// Whether the total demand lies between these sites' least loads and their capacities.
    pub(crate) fn may_hold_demand(&self, sites: &[Site]) -> bool {
        let least: Amount = indices(sites).map(|site| self.min_loads[site]).sum();
        (least..=self.capacity_of(sites)).contains(&self.total_demand)
    }

    pub(crate) fn is_single(&self) -> bool {
        self.sourcing == Sourcing::Single
    }

    /// About how many sites it takes to hold the demand.
    pub(crate) fn fewest_sites(&self) -> usize {
        let mean = self.capacities.iter().sum::<Amount>() / self.capacities.len() as Amount;
        ((self.total_demand / mean.max(1)) as usize).clamp(1, self.capacities.len())
    }

    /// A price times the limit on a site's load that it is the dual of: the capacity, or the least load if it is negative.
    pub(crate) fn worth(&self, site: usize, price: f64) -> f64 {
        price * if price < 0.0 { self.min_loads[site] } else { self.capacities[site] } as f64
    }

    /// The capacity of these sites together.
    pub(crate) fn capacity_of(&self, sites: &[Site]) -> Amount {
        sites.iter().map(|&site| self.capacities[site as usize]).sum()
    }
}
