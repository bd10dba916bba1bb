//! The share of the demand that is within each distance of its site.

use super::chart::{Axis, Chart};
use crate::breakdown::Breakdown;
use crate::words;

/// The curve has at most this many steps.
const STEPS: usize = 400;

/// Those without a site count at the distance of the nearest. `None` unless there are distances and demands.
pub(super) fn chart(plan: &Breakdown<'_>) -> Option<Chart> {
    let mut ways: Vec<(f64, f64)> = plan.parts.iter().filter_map(|part| Some((part.way()?, part.demand))).collect();
    ways.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    let total = Some(plan.parts.iter().map(|part| part.demand).sum::<f64>()).filter(|&total| total > 0.0)?;
    let (least, most) = (ways.first()?.0.min(0.0), ways.last()?.0);
    // A limit far beyond everyone would squeeze the curve into a corner.
    let limit = plan.problem.max_distance.filter(|&limit| limit <= 2.0 * most);

    let (mut points, mut within) = (vec![[least, 0.0]], 0.0);
    for step in ways.chunks(ways.len().div_ceil(STEPS)) {
        let distance = step[step.len() - 1].0;
        // A step that stands for many customers rises on the way, and not at its end.
        points.push([if step.len() == 1 { distance } else { step[0].0 }, 100.0 * within / total]);
        within += step.iter().map(|&(_, demand)| demand).sum::<f64>();
        points.push([distance, 100.0 * within / total]);
    }
    let unit =
        Some(plan.problem.unit()).filter(|unit| !unit.is_empty()).map(|unit| format!(",{unit}")).unwrap_or_default();
    let measure = if plan.problem.is_timed() { "Time" } else { "Distance" };
    let y = Axis::new(format!("Demand within that {}, %", measure.to_lowercase()), [0.0, 100.0], 0.0);
    let x =
        Axis::new(format!("{measure} to the site{unit}"), [least, limit.map_or(most, |limit| limit.max(most))], 0.0);
    let mut chart = Chart::new(x, y, points.into_iter());
    if let Some(limit) = limit {
        let share =
            if plan.problem.has_costs() { "The limit".to_owned() } else { words::covered(plan.covered_percent()) };
        chart.add_mark(limit, None, share);
    }
    Some(chart)
}
