//! Groups of customers who are near one another.

use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::index::widest_axis;
use super::metric::Spot;
use super::{Metric, Pairs, Points, Store};

/// Customers merged into groups, each of which stands at its centre of gravity, or on roads at the member nearest to that.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Clusters {
    /// The same sites, with a customer for each group.
    pub pairs: Pairs,
    /// The group of each original customer.
    pub groups: Vec<u32>,
    /// The weight of each group.
    pub weights: Vec<f64>,
}

impl Clusters {
    /// For each group, the sum of its members' amounts, which are given for each original customer in turn.
    #[doc(hidden)]
    pub fn sums(&self, amounts: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.weights.len()];
        self.groups.iter().zip(amounts).for_each(|(&group, amount)| sums[group as usize] += amount);
        sums
    }
}

#[derive(Clone, Copy)]
struct Member {
    spot: Spot,
    weight: f64,
    customer: u32,
}

struct Group {
    members: Range<usize>,
    weight: f64,
    centre: Spot,
    /// The weighted variance along each axis.
    variances: [f64; 3],
}

impl Pairs {
    /// Merges the customers, whose `weights` are 0 or more, into at most `count` groups; `None` unless the pairs are
    /// those of a map.
    ///
    /// The group of the greatest spread, its weight times its members' typical distance from its centre, is cut in two
    /// until there are enough or no spread is above `least_spread`.
    pub fn merge_customers(&self, weights: &[f64], count: usize, least_spread: f64) -> Option<Clusters> {
        let points = match &self.store {
            Store::Points(points) => points,
            Store::Hubs(hubs) => return hubs.merge_customers(weights, count, least_spread),
            Store::Matrix(_) | Store::Lists(_) => return None,
        };
        let members = points.customers.iter().zip(weights).zip(0..);
        let mut members: Vec<Member> =
            members.map(|((&spot, &weight), customer)| Member { spot, weight, customer }).collect();
        // The bits of numbers from 0 up sort as the numbers do.
        let spread = |group: &Group| {
            let metric = if points.metric == Metric::Sphere { Metric::Sphere } else { Metric::Plane };
            (group.weight * metric.of_squared_line(group.variances.iter().sum())).abs().to_bits()
        };
        let mut groups = vec![Group::of(&members, 0..members.len())];
        let mut widest = BinaryHeap::from([(spread(&groups[0]), 0)]);
        while groups.len() < count
            && let Some((_, index)) = widest.pop().filter(|&(spread, _)| f64::from_bits(spread) > least_spread)
        {
            let Some([low, high]) = groups[index].cut(&mut members) else { continue };
            widest.extend([(spread(&low), index), (spread(&high), groups.len())]);
            groups[index] = low;
            groups.push(high);
        }
        // In this order, groups that follow one another are near one another.
        groups.sort_unstable_by_key(|group| group.members.start);

        let mut group_of = vec![0; members.len()];
        for (group, index) in groups.iter().zip(0..) {
            members[group.members.clone()].iter().for_each(|member| group_of[member.customer as usize] = index);
        }
        let customers = groups.iter().map(|group| group.centre).collect();
        let store = Store::Points(Arc::new(Points { metric: points.metric, sites: points.sites.clone(), customers }));
        let weights = groups.iter().map(|group| group.weight).collect();
        Some(Clusters { pairs: Self { sites: self.sites, customers: groups.len(), store }, groups: group_of, weights })
    }
}

impl Group {
    fn of(all: &[Member], members: Range<usize>) -> Self {
        // Sums are relative to one member, which keeps the digits of a small group far from 0.
        let (origin, mut weight, mut sums, mut squares) = (all[members.start].spot, 0.0, [0.0; 3], [0.0; 3]);
        for member in &all[members.clone()] {
            weight += member.weight;
            for axis in 0..3 {
                let offset = member.spot[axis] - origin[axis];
                sums[axis] += member.weight * offset;
                squares[axis] += member.weight * offset * offset;
            }
        }
        let mean = |sum: f64| if weight > 0.0 { sum / weight } else { 0.0 };
        let variance = |axis: usize| (mean(squares[axis]) - mean(sums[axis]) * mean(sums[axis])).max(0.0);
        let centre = std::array::from_fn(|axis| origin[axis] + mean(sums[axis]));
        Self { members, weight, centre, variances: std::array::from_fn(variance) }
    }

    /// Cuts it through its centre, across its widest axis. `None` if all its members are on one side.
    fn cut(&self, all: &mut [Member]) -> Option<[Self; 2]> {
        let (axis, Range { start, end }) = (widest_axis(self.variances), self.members.clone());
        let mut middle = start;
        for index in start..end {
            let is_low = all[index].spot[axis] < self.centre[axis];
            all.swap(middle, index);
            middle += usize::from(is_low);
        }
        (start < middle && middle < end).then(|| [Self::of(all, start..middle), Self::of(all, middle..end)])
    }
}
