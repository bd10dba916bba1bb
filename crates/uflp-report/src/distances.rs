//! A problem's distances as a long table, for reuse or for other programs.

use std::io::{self, Write};

use uflp_core::{Pairs, Reach, Solution};
use uflp_tables::{Frame, Hint, Message, Note, Unit, Watch, with_slack};

use crate::error::{Error, Result};
use crate::input::Leniency;
use crate::options::Options;
use crate::problem::{Label, Problem};
use crate::sheets::csv_field;

/// The distance of every pair that has one and is within reach.
#[derive(Debug, Clone)]
pub struct Distances {
    problem: Problem,
    pairs: Pairs,
}

impl Options {
    /// Reads the input as [`load_watched`](Self::load_watched) does, for its distances alone: along roads, from a table, or
    /// in straight lines. Of the rules, only those on reach count.
    pub fn distances(&self, frames: Vec<Frame>, watch: &Watch, on_note: impl FnMut(&Note)) -> Result<Distances> {
        if let Some(table) = ["costs", "covers"].into_iter().find(|table| self.get(table).is_some()) {
            let advice = " holds no distances; leave it out to measure from coordinates";
            return Err(Error::usage(Message::new(Hint::new(table)).and(advice)));
        }
        if self.given()?.anywhere {
            let advice =
                " has no sites to measure from until it is solved; the assignments of a plan have their distances";
            return Err(Error::usage(Message::new(Hint::new("anywhere")).and(advice)));
        }
        let problem = self.load_with(frames, Leniency::Distances, watch, on_note)?;
        let positions = |labels: &[Label]| labels.iter().filter_map(|label| label.position).collect::<Vec<_>>();
        let pairs = match problem.places.as_deref().map(|places| places.stated_distances()) {
            Some(Some(stated)) => stated.clone(),
            Some(None) => {
                Pairs::from_points(problem.metric(), &positions(&problem.sites), &positions(&problem.customers))?
            }
            None => problem.model.pairs().clone(),
        };
        Ok(Distances { problem, pairs })
    }
}

impl Distances {
    /// Writes the columns `site`, `customer`, and `km`, `minutes` or, where no unit is known, `distance`, customer after
    /// customer. Returns the number of pairs that it wrote. It fails if `watch` is told to stop.
    pub fn write_csv(&self, writer: &mut dyn Write, watch: &Watch) -> io::Result<usize> {
        let Self { problem, pairs } = self;
        let (heading, unit) = if problem.is_timed() { ("minutes", Unit::minute()) } else { ("km", Unit::kilometre()) };
        let own_unit = problem.distance_unit();
        let converted = |length: f64| own_unit.map_or(length, |own| own.convert(length, unit));
        writeln!(writer, "site,customer,{}", if own_unit.is_some() { heading } else { "distance" })?;
        let reach_of = |site: usize| {
            problem.radii().map(|radii| radii[site]).or(problem.max_distance).map_or(f64::MAX, with_slack)
        };
        let reaches: Vec<f64> = (0..pairs.sites()).map(reach_of).collect();
        let widest = reaches.iter().copied().fold(0.0, f64::max);
        let ids: Vec<_> = problem.sites.iter().map(|site| csv_field(&site.id)).collect();
        let sites = pairs.among(&Solution::from_open(pairs.sites(), 0..pairs.sites()));
        let (mut found, mut row, mut text, mut count) = (Reach::default(), Vec::new(), Vec::new(), 0);
        for (customer, label) in problem.customers.iter().enumerate() {
            watch.report("writing the distances", customer, pairs.customers()).map_err(io::Error::other)?;
            sites.within(customer, widest, &mut found);
            row.clear();
            row.extend(found.iter().filter(|&(site, length)| length <= reaches[site]));
            row.sort_unstable_by_key(|&(site, _)| site);
            let id = csv_field(&label.id);
            text.clear();
            row.iter().try_for_each(|&(site, length)| writeln!(text, "{},{id},{}", ids[site], converted(length)))?;
            writer.write_all(&text)?;
            count += row.len();
        }
        Ok(count)
    }
}
