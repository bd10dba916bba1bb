//! Pseudo-cost branching: what branching on each site has added to the lower bound so far, to choose the next one by.
//!
//! It is used wherever nodes get the precise bound. A rough bound varies too much to learn from.

use super::parameters::pseudo_costs::OPTIMISM;
use crate::bound::Branching;
use crate::scaled::{Site, Value};

/// How far a branching lifted the bound, for each unit of usage that it moved.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lesson {
    site: Site,
    is_opened: bool,
    gain: f32,
}

impl Lesson {
    pub(super) fn of(Branching { site, is_opened, distance, bound_before }: Branching, bound: Value) -> Self {
        Self { site, is_opened, gain: (bound - bound_before).max(0) as f32 / distance.max(0.05) }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

#[derive(Clone, Default)]
pub(super) struct PseudoCosts {
    /// For closing each site and for opening it. It is only as long as it needs to be.
    sites: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl PseudoCosts {
    pub(super) fn learn(&mut self, Lesson { site, is_opened, gain }: Lesson) {
        self.sites.resize(self.sites.len().max(site as usize + 1), Default::default());
        for means in [&mut self.sites[site as usize], &mut self.overall] {
            let mean = &mut means[usize::from(is_opened)];
            (mean.sum, mean.count) = (mean.sum + gain, mean.count + 1.0);
        }
    }

    /// The product of what closing and opening a site of this usage are expected to gain, in averages.
    pub(super) fn promise(&self, site: Site, usage: f32) -> f32 {
        let gain = |side: usize| match (self.sites.get(site as usize).map(|means| means[side]), self.overall[side]) {
            (Some(own), all) if own.count > 0.0 && all.sum > 0.0 => {
                (own.sum / own.count / (all.sum / all.count)).max(1e-3)
            }
            _ => OPTIMISM,
        };
        // Among sites of integral usage, an open one is the better choice.
        usage * (1.0 - usage) * gain(0) * gain(1) + usage * 1e-12
    }
}
