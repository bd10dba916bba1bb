//! Scales and sorts the costs, on all threads where the instance is large.

use fearless_simd::{Level, dispatch};
use tsa_engine::{Interrupt, StopReason};
use uflp_core::{Model, OutOfMemory, Reach, SiteRule};

use super::parameters::build::{BATCH, SMALL};
use super::range::{CostRange, Rows};
use super::{Amounts, Footprint, Kind, Rank, Scale, ScaledCosts, Site, Source, Value};
use crate::workers::Workers;

/// Why the costs were not scaled.
#[derive(Debug)]
pub(crate) enum Unbuilt {
    Stopped(StopReason),
    OutOfMemory(OutOfMemory),
}

/// How far the customers' lists go.
#[derive(Debug, Clone)]
pub(crate) struct Extent {
    /// No customer is listed with a site that costs more than this above its cheapest. It is infinite at first; see
    /// [`Scale::tighter_max_excess`].
    pub(crate) max_excess: f64,
    /// For each customer, the length beyond which it lists no site. Empty if no list is cut short.
    pub(crate) horizons: Vec<f64>,
    /// Whether a bound may be rounded up to a whole number, if the listed costs are whole.
    pub(crate) may_round_up: bool,
}

impl Extent {
    pub(crate) fn up_to(max_excess: f64) -> Self {
        Self { max_excess, horizons: Vec::new(), may_round_up: true }
    }
}

impl<'a> ScaledCosts<'a> {
    pub(crate) fn build(
        model: &'a Model,
        kind: Kind<'a>,
        extent: &Extent,
        workers: &Workers,
        interrupt: &Interrupt,
    ) -> Result<Self, Unbuilt> {
        let is_small = model.sites() * model.customers() <= SMALL;
        let mut builder = Builder {
            rows: Rows::new(model, kind.is_plain(), extent.max_excess, &extent.horizons),
            level: Level::new(),
            workers,
            interrupt: (!is_small).then_some(interrupt),
            buffers: if is_small { vec![Buffers::default()] } else { workers.scratch() },
        };
        workers.memory.check(model.customers() * size_of::<CostRange>()).map_err(Unbuilt::OutOfMemory)?;
        let ranges = builder.cost_ranges(model.customers())?;
        let has_whole_optima = extent.may_round_up && kind.amounts().is_none_or(Amounts::has_whole_optima);
        let scale = Scale::new(model, &ranges, extent.max_excess, has_whole_optima);
        let entries = ranges.iter().map(|range| range.listed as usize + 1).sum();
        let footprint = Footprint::of(model, kind, entries, workers.threads());
        workers.memory.check(footprint.lasting).map_err(Unbuilt::OutOfMemory)?;
        let mut scaled = Self::allocate(model, kind, scale, &ranges);
        builder.sort_lists(&mut scaled, &ranges)?;
        Ok(scaled)
    }

    /// Everything but the contents of the lists.
    fn allocate(model: &'a Model, kind: Kind<'a>, scale: Scale, ranges: &[CostRange]) -> Self {
        let ends = ranges.iter().scan(0, |end, range| {
            *end += range.listed as usize + 1;
            Some(*end)
        });
        let starts: Vec<usize> = std::iter::once(0).chain(ends).collect();
        let entries = starts[ranges.len()];

        let rules = model.opening_rules();
        let sites_with = |status| rules.sites_with(status).map(|site| site as Site).collect();
        let fixed_value = |(&cost, &rule)| if rule == SiteRule::Excluded { 0 } else { scale.fixed_value(cost) };
        Self {
            source: Source::Model(model),
            kind,
            without: None,
            fixed: model.fixed_costs().iter().zip(rules.statuses()).map(fixed_value).collect(),
            widest: ranges.iter().map(|range| scale.ceiling_value(range)).max().unwrap_or(0),
            scale,
            rules: rules.clone(),
            required: sites_with(SiteRule::Required),
            free: sites_with(SiteRule::Free),
            starts,
            sites: vec![0; entries],
            values: vec![0; entries],
            floors: ranges.iter().map(|range| range.floor).collect(),
            fallbacks: ranges.iter().map(|range| range.fallback).collect(),
            is_complete: ranges.iter().map(|range| range.is_complete).collect(),
            cut_customers: (0..).zip(ranges).filter(|(_, range)| range.is_cut).map(|(customer, _)| customer).collect(),
        }
    }
}

/// The two passes over the pairs, each a batch of customers at a time.
struct Builder<'a> {
    rows: Rows<'a>,
    level: Level,
    workers: &'a Workers,
    interrupt: Option<&'a Interrupt>,
    /// One for each thread.
    buffers: Vec<Buffers>,
}

#[derive(Default)]
struct Buffers {
    row: Reach,
    sort_keys: Vec<u64>,
}

fn go_on(interrupt: Option<&Interrupt>) -> Result<(), Unbuilt> {
    interrupt.and_then(Interrupt::check).map_or(Ok(()), |reason| Err(Unbuilt::Stopped(reason)))
}

impl Builder<'_> {
    fn cost_ranges(&mut self, customers: usize) -> Result<Vec<CostRange>, Unbuilt> {
        let Self { level, interrupt, .. } = *self;
        let mut ranges = vec![CostRange::default(); customers];
        let batches = ranges.chunks_mut(BATCH).enumerate().take_while(|_| go_on(interrupt).is_ok());
        self.workers.share(&mut self.buffers, batches, |buffers, (batch, ranges)| {
            for (customer, range) in (batch * BATCH..).zip(ranges) {
                *range = dispatch!(level, _ => self.rows.range(customer, &mut buffers.row));
            }
        });
        go_on(interrupt).map(|()| ranges)
    }

    fn sort_lists(&mut self, scaled: &mut ScaledCosts<'_>, ranges: &[CostRange]) -> Result<(), Unbuilt> {
        let Self { level, interrupt, .. } = *self;
        let ScaledCosts { scale, starts, sites, values, fixed, .. } = scaled;
        let (mut sites_left, mut values_left) = (&mut sites[..], &mut values[..]);
        let batches = ranges.chunks(BATCH).enumerate().take_while(|_| go_on(interrupt).is_ok());
        let batches = batches.map_while(|(batch, ranges)| {
            let first = batch * BATCH;
            let entries = ..starts[first + ranges.len()] - starts[first];
            let (sites, values) = (sites_left.split_off_mut(entries)?, values_left.split_off_mut(entries)?);
            Some(Lists { first, ranges, sites, values })
        });
        self.workers.share(&mut self.buffers, batches, |buffers, lists| {
            dispatch!(level, _ => lists.fill(&self.rows, scale, fixed.len() as Site, buffers));
        });
        go_on(interrupt)
    }
}

/// The lists of one batch of customers.
struct Lists<'a> {
    first: usize,
    ranges: &'a [CostRange],
    sites: &'a mut [Site],
    values: &'a mut [Value],
}

impl Lists<'_> {
    #[inline(always)]
    fn fill(self, rows: &Rows<'_>, scale: &Scale, closing_site: Site, Buffers { row, sort_keys: keys }: &mut Buffers) {
        let mut entries = self.sites.iter_mut().zip(self.values);
        for (customer, range) in (self.first..).zip(self.ranges) {
            rows.fill(customer, row);
            keys.resize(row.sites.len() + 1, 0);
            let mut listed = 0;
            for (index, &cost) in row.lengths.iter().enumerate() {
                keys[listed] = index as u64;
                listed += usize::from(cost < range.ceiling);
            }
            for key in &mut keys[..listed] {
                *key |= (scale.value(row.lengths[*key as usize] - range.floor) as u64) << Rank::BITS;
            }
            keys[..listed].sort_unstable();
            let sorted =
                keys[..listed].iter().map(|&key| (row.sites[usize::from(key as Rank)], (key >> Rank::BITS) as Value));
            for (entry, (site, value)) in sorted.chain([(closing_site, scale.ceiling_value(range))]).zip(&mut entries) {
                (*site, *value) = entry;
            }
        }
    }
}
