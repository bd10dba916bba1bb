//! TSPLIB's points in the plane. A cost is the distance rounded down, as in the p-median literature and unlike in
//! TSPLIB's own tours.

use uflp_core::{Metric, Model};

use crate::number::whole_number;
use crate::tokens::Tokens;
use crate::{Benchmark, Layout, ReadError, matrix};

const KEYWORDS: [&str; 6] = ["NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION"];

pub(crate) fn is_announced(start: &[u8]) -> bool {
    let rest = KEYWORDS.iter().find_map(|keyword| start.strip_prefix(keyword.as_bytes()));
    rest.is_some_and(|rest| rest.trim_ascii_start().starts_with(b":"))
}

pub(crate) fn read(tokens: &mut Tokens) -> Result<Benchmark, ReadError> {
    let points = read_header(tokens)?;
    let mut positions = Vec::new();
    for point in 1..=points {
        let [_, x, y] = tokens.record(["id", "x", "y"], format_args!("point {point} of {points}"))?;
        positions.push([x, y]);
    }
    if tokens.peek()? == b"EOF" {
        tokens.take("EOF", |_| Some(()))?;
    }
    tokens.end(format_args!("{points} points"))?;
    let positions = [positions.clone(), positions];
    let model = matrix::from_points(tokens, vec![0.0; points], &positions, Metric::PlaneRoundedDown)?;
    Ok(Benchmark { positions: Some(positions), ..Benchmark::new(Layout::Tsplib, model) })
}

/// Reads the lines of `KEYWORD : value` up to the points, and returns their number.
fn read_header(tokens: &mut Tokens) -> Result<usize, ReadError> {
    let mut points = None;
    loop {
        let awaited = if points.is_some() { "NODE_COORD_SECTION" } else { "DIMENSION" };
        let line = tokens.take_line(awaited)?;
        let (keyword, value) = line.split_once(':').unwrap_or((&line, ""));
        match (keyword.trim(), value.trim(), points) {
            ("NODE_COORD_SECTION", _, Some(points)) => return Ok(points),
            ("DIMENSION", value, _) => {
                let count = whole_number(value.as_bytes()).ok_or_else(|| tokens.refuse("a number of points", value))?;
                Model::check_size(count, count).map_err(|cause| tokens.invalid(cause))?;
                points = Some(count);
            }
            ("EDGE_WEIGHT_TYPE", "EUC_2D" | "CEIL_2D", _) => {}
            ("EDGE_WEIGHT_TYPE", other, _) => {
                return Err(tokens.refuse("points in the plane (EUC_2D or CEIL_2D)", other));
            }
            _ if line.contains(':') => {}
            _ => return Err(tokens.refuse(awaited, &line)),
        }
    }
}
