//! What a map shows behind the plan: a region's boundary, and street tiles.

use std::path::Path;

use uflp_tables::{Coordinates, Hint, Message, Note};

use crate::error::{Error, Result};
use crate::problem::Problem;

const STREET_TILES: &str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
pub(super) const STREET_CREDIT: (&str, &str) =
    ("© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright");
/// An outline loses its finest bends until it has no more points than this, which a browser draws at once.
const MAX_POINTS: usize = 100_000;

/// What lies behind a plan on its map. By default it is OpenStreetMap's tiles, which a page asks for only once its reader
/// switches them on.
#[derive(Debug, Clone, Default)]
pub struct Background {
    pub(super) outline: Vec<Vec<[f64; 2]>>,
    own_tiles: Option<Tiles>,
}

#[derive(Debug, Clone, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Tiles {
    address: String,
    pub(super) credit: String,
    pub(super) credit_link: Option<&'static str>,
    /// OpenStreetMap serves only pages that say where they are, which a file or a notebook's frame cannot.
    needs_referrer: bool,
    /// Where the page may load images from.
    #[serde(skip)]
    pub(super) source: String,
}

impl Background {
    /// Draws the polygons and lines of a GeoJSON file, a GeoPackage or a shapefile, in the system of the problem's places.
    /// `on_note` hears if that cannot be done.
    pub fn with_outline(mut self, path: &Path, problem: &Problem, mut on_note: impl FnMut(&Note)) -> Result<Self> {
        let lines = match &problem.places {
            Some(places) => places.read_boundary(path)?,
            None => uflp_tables::read_boundary(path)?,
        };
        let places = Extent::of(problem.sites.iter().chain(&*problem.customers).filter_map(|place| place.position));
        let extent = Extent::of(lines.iter().flatten().copied());
        let is_off_the_globe = extent.least[1] < -90.0 || extent.most[1] > 90.0;
        let cause = match problem.coordinates {
            None => "the places have no coordinates, so there is no map",
            Some(Coordinates::Geographic) if is_off_the_globe => "it is not in degrees, as the places are",
            Some(_) if !extent.meets(&places) => {
                "it lies apart from all the places; are they in the same coordinate system?"
            }
            Some(_) => {
                self.outline = simplified(lines, extent.span());
                return Ok(self);
            }
        };
        on_note(&Note::warning(format!("{} is not drawn: {cause}", path.display())));
        Ok(self)
    }

    /// Takes the tiles from another server or a folder. `address` has `{z}`, `{x}` and `{y}`, and `attribution` is the
    /// credit that their provider asks for.
    pub fn with_tiles(mut self, address: &str, attribution: Option<&str>) -> Result<Self> {
        let refuse = |cause: &str| Error::usage(Message::new(Hint::new("tiles")).and(cause));
        if !["{z}", "{x}", "{y}"].iter().all(|part| address.contains(part)) {
            return Err(refuse(" must have {z}, {x} and {y} in it, as in https://tiles.example.org/{z}/{x}/{y}.png"));
        }
        // Where a provider has several servers, any one of them will do.
        let address = address.replace("{s}", "a").replace("{r}", "");
        let source = image_source(&address)
            .ok_or_else(|| refuse(" must be an http or https address, or a path from the page"))?;
        let credit = attribution.unwrap_or_default().to_owned();
        self.own_tiles = Some(match Self::default().tiles() {
            usual if is_street_map(&source) => Tiles { address, source, ..usual },
            _ => Tiles { address, credit, credit_link: None, needs_referrer: false, source },
        });
        Ok(self)
    }

    pub(super) fn tiles(&self) -> Tiles {
        self.own_tiles.clone().unwrap_or_else(|| Tiles {
            address: STREET_TILES.to_owned(),
            credit: STREET_CREDIT.0.to_owned(),
            credit_link: Some(STREET_CREDIT.1),
            needs_referrer: true,
            source: image_source(STREET_TILES).unwrap_or_default(),
        })
    }
}

/// The server of an address as a content security policy names it. Its few letters keep a user's text from adding to the
/// policy.
fn image_source(address: &str) -> Option<String> {
    match address.split_once("://") {
        Some((scheme @ ("http" | "https"), rest)) => {
            let server = rest.split('/').next().filter(|server| !server.is_empty())?;
            let is_plain = server.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-:".contains(letter));
            is_plain.then(|| format!("{scheme}://{server}"))
        }
        Some(("file", _)) => Some("file:".to_owned()),
        None if !address.contains(':') && !address.starts_with("//") => Some("'self' file:".to_owned()),
        _ => None,
    }
}

/// Whether a server, as [`image_source`] names it, is one of OpenStreetMap's.
fn is_street_map(source: &str) -> bool {
    let host = source.split(':').nth(1).unwrap_or_default().trim_end_matches('.').to_ascii_lowercase();
    [".openstreetmap.org", ".osm.org"].iter().any(|domain| host.ends_with(domain))
}

struct Extent {
    least: [f64; 2],
    most: [f64; 2],
}

impl Extent {
    fn of(positions: impl Iterator<Item = [f64; 2]>) -> Self {
        positions.fold(
            Self { least: [f64::INFINITY; 2], most: [f64::NEG_INFINITY; 2] },
            |Self { least, most }, position| Self {
                least: [0, 1].map(|axis| least[axis].min(position[axis])),
                most: [0, 1].map(|axis| most[axis].max(position[axis])),
            },
        )
    }

    fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.least[axis] <= other.most[axis] && other.least[axis] <= self.most[axis])
    }

    fn span(&self) -> f64 {
        (self.most[0] - self.least[0]).max(self.most[1] - self.least[1])
    }
}

/// Drops the points that are near the last one kept, and the lines that then have no length, ever more boldly.
fn simplified(mut lines: Vec<Vec<[f64; 2]>>, span: f64) -> Vec<Vec<[f64; 2]>> {
    let mut near = (span * 1e-5).max(f64::MIN_POSITIVE);
    while lines.iter().map(Vec::len).sum::<usize>() > MAX_POINTS {
        for line in &mut lines {
            let end = line.pop();
            line.dedup_by(|next, kept| (next[0] - kept[0]).abs().max((next[1] - kept[1]).abs()) < near);
            line.extend(end);
        }
        lines.retain(|line| {
            line.iter().any(|point| (point[0] - line[0][0]).abs().max((point[1] - line[0][1]).abs()) >= near)
        });
        near *= 2.0;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_adds_only_its_server_to_the_policy() {
        assert_eq!(image_source("http://127.0.0.1:80/{z}?a=b; script-src *").as_deref(), Some("http://127.0.0.1:80"));
        assert_eq!(image_source("tiles/{z}").as_deref(), Some("'self' file:"));
        for address in [
            "https://a.example; script-src */{z}",
            "https://*/{z}",
            "javascript:{z}",
            "//a.example/{z}",
            "https:///{z}",
        ] {
            assert_eq!(image_source(address), None, "{address}");
        }
    }

    #[test]
    fn every_spelling_of_the_street_map_needs_a_referrer() {
        let needs_referrer = |server: &str| {
            let background = Background::default().with_tiles(&format!("{server}/{{z}}/{{x}}/{{y}}.png"), None);
            background.unwrap().tiles().needs_referrer
        };
        for server in
            ["https://{s}.tile.openstreetmap.org", "https://Tile.OpenStreetMap.org:443", "http://tile.osm.org"]
        {
            assert!(needs_referrer(server), "{server}");
        }
        assert!(!needs_referrer("https://tiles.example.org") && !needs_referrer("tiles"));
    }

    #[test]
    fn a_fine_ring_stays_a_ring() {
        let turn = |step: u32| f64::from(step % 300_000) / 300_000.0 * std::f64::consts::TAU;
        let ring: Vec<_> = (0..=300_000).map(|step| [turn(step).cos(), turn(step).sin()]).collect();
        let [ring] = &simplified(vec![ring], 2.0)[..] else { panic!("one line") };
        assert!((MAX_POINTS / 4..=MAX_POINTS).contains(&ring.len()) && ring[0] == ring[ring.len() - 1]);
    }
}
