//! OR-Library's capacitated p-median layout. A cost is the distance rounded down, whatever the demand.

use uflp_core::{Metric, Model};

use crate::number::whole_number;
use crate::tokens::{Tokens, line_lengths};
use crate::{Benchmark, Layout, ReadError, matrix};

pub(crate) fn read(tokens: &mut Tokens) -> Result<Benchmark, ReadError> {
    if line_lengths(tokens.window()?).starts_with(&[1, 2]) {
        tokens.exactly("one problem (save each of this file's problems as a file of its own)", 1)?;
    }
    // The second number is the best known cost, which nothing may learn.
    tokens.record(["number", "value"], "the problem")?;
    let points = tokens.whole_number("the number of points")?;
    Model::check_size(points, points).map_err(|cause| tokens.invalid(cause))?;
    let count = tokens.take(format_args!("the number of sites to open, from 1 to {points}"), |token| {
        whole_number(token).filter(|count| (1..=points).contains(count))
    })?;
    let capacity = tokens.number(|| "the capacity".into())?;
    let (mut positions, mut demands) = (Vec::new(), Vec::new());
    for point in 1..=points {
        let [_, x, y, demand] = tokens.record(["id", "x", "y", "demand"], format_args!("point {point} of {points}"))?;
        positions.push([x, y]);
        demands.push(demand);
    }
    tokens.end(format_args!("{points} points"))?;
    let positions = [positions.clone(), positions];
    let model = matrix::from_points(tokens, vec![0.0; points], &positions, Metric::PlaneRoundedDown)?;
    let benchmark = Benchmark::new(Layout::Pmedcap, model).with_amounts(vec![capacity; points], demands);
    Ok(Benchmark { positions: Some(positions), ..benchmark.opening(count) })
}
