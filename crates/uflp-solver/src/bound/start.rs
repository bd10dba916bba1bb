//! First multipliers and step weights, from a good plan or a similar problem.

use std::sync::Arc;

use uflp_core::Model;

use super::parameters::start::LEAST_WEIGHT;
use super::{Node, RowDuals};
use crate::scaled::{Amounts, Kind, ScaledCosts, Site};

/// The dual solution of a root and its usage, in true costs, so that a similar problem can start from them on any
/// scale.
#[derive(Debug, Clone)]
pub(crate) struct Duals {
    pub(crate) multipliers: Vec<f64>,
    pub(crate) usage: Arc<[f32]>,
    pub(crate) rows: RowDuals,
}

impl Duals {
    /// Whether they are of a model of this shape.
    pub(crate) fn suit(&self, model: &Model) -> bool {
        self.multipliers.len() == model.customers()
            && self.usage.len() == model.sites()
            && self.rows.are_for(model.opening_rules())
    }

    pub(crate) fn of(scaled: &ScaledCosts<'_>, node: &Node) -> Self {
        let unit = scaled.scale.unit();
        let multipliers =
            node.multipliers.iter().zip(&scaled.floors).map(|(multiplier, floor)| floor + multiplier * unit);
        Self {
            multipliers: multipliers.collect(),
            usage: node.usage.clone(),
            rows: node.row_duals.converted(|dual| dual * unit),
        }
    }
}

/// The node of all plans, with multipliers from `duals`, or else from a plan.
pub(crate) fn root(scaled: &ScaledCosts<'_>, open: &[Site], duals: Option<&Duals>) -> Node {
    if let Kind::Multicover(_) = scaled.kind {
        let even = open.len() as f32 / scaled.site_count() as f32;
        return Node::root(scaled, vec![0.0; scaled.sites.len()].into(), vec![even; scaled.site_count()].into());
    }
    match (scaled.kind.amounts(), duals) {
        (Some(amounts), None) => {
            Node::root(scaled, by_full_loads(scaled, amounts), vec![0.0; scaled.site_count()].into())
        }
        (_, Some(Duals { multipliers, usage, rows })) => {
            let multipliers = multipliers
                .iter()
                .zip(&scaled.floors)
                .map(|(multiplier, floor)| scaled.scale.scaled(multiplier - floor));
            let row_duals = rows.converted(|dual| scaled.scale.scaled(dual));
            Node { row_duals, ..Node::root(scaled, multipliers.collect(), usage.clone()) }
        }
        (None, None) => by_losses(scaled, open),
    }
}

/// Each customer's multiplier is its least service cost plus its share of that site's fixed cost, were the site full.
fn by_full_loads(scaled: &ScaledCosts<'_>, amounts: &Amounts<'_>) -> Arc<[f64]> {
    let per_unit = |(&fixed, &capacity): (&i64, &i64)| fixed.max(0) as f64 / capacity.max(1) as f64;
    let mut unit_costs: Vec<f64> = scaled.fixed.iter().zip(&amounts.capacities).map(per_unit).chain([0.0]).collect();
    scaled.required.iter().for_each(|&site| unit_costs[site as usize] = 0.0);
    let least = |(customer, &demand): (usize, &i64)| {
        let (sites, values) = scaled.list(customer);
        let mut least = f64::INFINITY;
        for (&site, &value) in sites.iter().zip(values) {
            if value as f64 >= least {
                break;
            }
            least = least.min(value as f64 + unit_costs[site as usize] * demand as f64);
        }
        least
    };
    amounts.demands.iter().enumerate().map(least).collect()
}

/// Splits each open site's fixed cost, plus a guess at the count's dual, among its customers by what they would lose
/// without it.
fn by_losses(scaled: &ScaledCosts<'_>, open: &[Site]) -> Node {
    let is_open = scaled.open_flags(open);
    let served: Vec<(usize, f64, f64)> = (0..scaled.customer_count())
        .map(|customer| {
            let (sites, values) = scaled.list(customer);
            let end = sites.len() - 1;
            let mut ranks = (0..end).filter(|&rank| is_open[sites[rank] as usize]);
            let (first, second) = (ranks.next().unwrap_or(end), ranks.next().unwrap_or(end));
            (sites[first] as usize, values[first] as f64, (values[second] - values[first]) as f64)
        })
        .collect();
    let mut losses = vec![0.0; is_open.len()];
    served.iter().for_each(|&(site, _, loss)| losses[site] += loss);
    let is_full = open.len() >= scaled.rules.counts().most;
    let count_dual = if is_full {
        let gains = gains(scaled, served.iter().map(|&(_, value, _)| value));
        let gain = scaled.free.iter().map(|&site| gains[site as usize]).fold(0.0, f64::max);
        let loss = open
            .iter()
            .map(|&site| losses[site as usize] - scaled.fixed[site as usize] as f64)
            .fold(f64::INFINITY, f64::min);
        // The dual is more than one further site would gain, and less than closing the least useful one would lose.
        gain.midpoint(loss.clamp(gain, 2.0 * gain))
    } else {
        0.0
    };
    let share = |site: usize| ((scaled.fixed[site] as f64 + count_dual) / losses[site]).clamp(0.0, 1.0);
    let multipliers =
        served.iter().map(|&(site, value, loss)| if loss > 0.0 { value + loss * share(site) } else { value });
    let even = open.len() as f32 / (scaled.free.len() + scaled.required.len()) as f32;
    // Halfway between the plan and all sites alike, so that a poor plan does not hold the relaxation back.
    let usage = is_open[..scaled.site_count()].iter().map(|&is_open| even.midpoint(f32::from(is_open)));
    let row_duals = RowDuals::of_count(count_dual, &scaled.rules);
    Node { row_duals, ..Node::root(scaled, multipliers.collect(), usage.collect()) }
}

/// What opening each site would save, given what each customer pays now.
pub(crate) fn gains(scaled: &ScaledCosts<'_>, paid: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut gains: Vec<f64> = scaled.fixed.iter().map(|&cost| -cost as f64).chain([0.0]).collect();
    for (customer, paid) in paid.enumerate() {
        let (sites, values) = scaled.list(customer);
        for (&site, &value) in sites.iter().zip(values).take_while(|&(_, &value)| (value as f64) < paid) {
            gains[site as usize] += paid - value as f64;
        }
    }
    gains
}

/// How far each customer's multiplier moves in a step, with a mean of 1: in proportion to the spread of its nearer
/// values, since a customer with a hundred times the demand needs steps a hundred times as long.
pub(crate) fn weights(scaled: &ScaledCosts<'_>, open: usize) -> Arc<[f64]> {
    let near = (2 * scaled.site_count()).div_ceil(open.max(1));
    let dearest_site = scaled.free.iter().map(|&site| scaled.fixed[site as usize]).max().unwrap_or(0).max(0);
    let spreads: Vec<f64> = (0..scaled.customer_count())
        .map(|customer| match scaled.list(customer).1 {
            // The ceiling may be the penalty for going unserved, which says nothing of the customer's scale.
            [.., last, ceiling] if scaled.list(customer).1.len() <= near + 1 => {
                *ceiling.min(&(last + dearest_site)) as f64
            }
            values => values.get(near).map_or(0.0, |&value| value as f64),
        })
        .collect();
    let mean = spreads.iter().sum::<f64>() / spreads.len() as f64;
    spreads.iter().map(|spread| if mean > 0.0 { (spread / mean).max(LEAST_WEIGHT) } else { 1.0 }).collect()
}
