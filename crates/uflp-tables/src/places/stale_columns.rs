//! Columns of latitude and longitude in a layer, which a GIS leaves as they were when a feature is moved.

use std::ops::ControlFlow;

use uflp_core::Metric;

use super::columns::Columns;
use super::{PlaceTable, points, positions};
use crate::Coordinates::{Geographic, Planar};
use crate::Message;
use crate::crs::Crs;
use crate::error::Result;
use crate::file::Row;
use crate::message::message;
use crate::note::Notes;
use crate::wording::{counted, quoted};

/// Two statements of one position may differ by this much beside their rounding, as on two datums.
const SAME_POSITION_KM: f64 = 0.2;
/// The most that rounding both angles to whole degrees can move a place.
const ROUNDING_KM: f64 = 79.0;

/// What a row's columns say of its position.
struct Stated {
    id: String,
    degrees: [f64; 2],
    tolerance_km: f64,
}

impl PlaceTable<'_> {
    /// Warns where a layer's geometry and its columns of degrees put a place at two positions, unless the request chooses
    /// between them.
    pub(super) fn compare_columns_with_geometry(&self, notes: &mut Notes<'_>) -> Result<()> {
        let (Some(points), Some(shapes)) = (&self.points, &self.table.shapes) else { return Ok(()) };
        let Some((crs, kind)) = points.crs.as_ref().and_then(|crs| Some((crs, crs.kind?))) else { return Ok(()) };
        let axes = Columns::find(&self.header, self.role, self.request).axes(Geographic);
        let Some(axes) = axes.filter(|axes| !axes.contains(&points.column)) else { return Ok(()) };
        let reads_geometry = self.used_points().is_some();
        // The columns of a polygon often give its chief town, and not its centroid.
        let are_areas = reads_geometry && shapes.with_extent > 0;
        let is_chosen = self.has_chosen_axes(Geographic) || self.has_chosen_axes(Planar);
        if are_areas || is_chosen || !self.are_positions_measured() {
            return Ok(());
        }

        let (mut stated, mut drawn) = (Vec::new(), Vec::new());
        self.table.scan(&self.header, |row| {
            if let Some((columns, point)) = self.stated_in(row, axes).zip(points::numbers(row.text(points.column))) {
                stated.push(columns);
                drawn.push(point);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        let drawn =
            match crs.reproject(&drawn, &Crs::wgs84()).or_else(|_| crs.reproject(&drawn, &crs.in_plain_degrees())) {
                Ok((degrees, _)) => degrees,
                Err(_) => return Ok(()),
            };
        let gaps = stated.iter().zip(drawn).map(|(row, point)| (row, Metric::Sphere.distance(row.degrees, point)));
        let apart: Vec<(&Stated, f64)> = gaps.filter(|(row, km)| *km > row.tolerance_km).collect();
        let Some((worst, km)) = apart.iter().max_by(|one, other| one.1.total_cmp(&other.1)) else { return Ok(()) };

        let (rows, id) = (counted(apart.len(), "row"), quoted(&worst.id));
        let taken = if reads_geometry { "the geometry is" } else { "the columns are" };
        let message = message![
            "the columns of latitude and longitude disagree with the geometry in {rows}, by up to {km:.1} km at {id}, \
             and {taken} read; choose with ",
            self.choices(kind, [points.column; 2]),
            " or ",
            self.choices(Geographic, axes)
        ];
        notes.warn_at(&self.table.location(), message);
        Ok(())
    }

    fn stated_in(&self, row: &Row, axes: [usize; 2]) -> Option<Stated> {
        let cells = axes.map(|column| row.cell(column));
        let degrees = positions::degrees(cells, Message::default).ok()?;
        let decimals = cells.map(|cell| cell.text.rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len()));
        let rounding = ROUNDING_KM / 10_f64.powi(decimals[0].max(decimals[1]).clamp(1, 9) as i32);
        Some(Stated { id: row.text(self.id).to_owned(), degrees, tolerance_km: SAME_POSITION_KM + rounding })
    }
}
