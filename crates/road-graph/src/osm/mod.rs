//! OpenStreetMap extracts, as PBF or XML.
//!
//! A file is read twice: first for the ways that can be used, then for the positions of their nodes alone. So memory
//! grows with the roads, and not with the buildings and everything else.

mod classes;
mod pbf;
mod profile;
mod protobuf;
mod values;
mod xml;

use std::io::{BufReader, Read, Seek, SeekFrom};

pub use self::profile::{Measure, Profile, Travel};
pub use self::values::speed_limit;
use crate::error::{Error, Result};
use crate::graph::check_size;
use crate::{Lines, Network, Passage, Surface, Watch};

/// A key and its value.
type Tag<'a> = (&'a str, &'a str);

/// The roads of an extract that one way of travelling can use.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Extract {
    /// The roads.
    pub network: Network,
    /// The number of ways that they are made of.
    pub ways: usize,
    /// How many of those lack some of their nodes, as at the edge of an extract, and are broken there.
    pub incomplete_ways: usize,
    /// The number of barriers that block the way.
    pub barriers: usize,
}

/// What one pass over a file wants to hear of.
enum Visitor<'a> {
    Ways(&'a mut OnWay<'a>),
    Nodes(&'a mut OnNode<'a>),
}

/// Gets the ids of a way's nodes, and its tags.
type OnWay<'a> = dyn FnMut(&[i64], &[Tag<'_>]) -> Result<()> + 'a;
/// Gets a node's id, its longitude and latitude, and its tags.
type OnNode<'a> = dyn FnMut(i64, [f64; 2], &[Tag<'_>]) + 'a;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Pbf,
    Xml,
    GzippedXml,
}

impl Format {
    fn of(start: &[u8]) -> Option<Self> {
        let is_xml = |text: &[u8]| {
            text.trim_ascii_start().first().is_some_and(|byte| b"<\xef".contains(byte))
                && text
                    .windows(5)
                    .any(|tag| matches!(tag, [b'<', b'o', b's', b'm', b' ' | b'>' | b'\n' | b'\r' | b'\t']))
        };
        match start {
            [0, 0, _, _, rest @ ..] if rest.starts_with(b"\n\tOSMHeader") => Some(Self::Pbf),
            [0x1f, 0x8b, ..] => {
                let mut text = Vec::new();
                // The start of a stream ends in an error, after what it holds.
                let _ = flate2::read::GzDecoder::new(start).take(START_BYTES).read_to_end(&mut text);
                is_xml(&text).then_some(Self::GzippedXml)
            }
            _ => is_xml(start).then_some(Self::Xml),
        }
    }
}

const START_BYTES: u64 = 4096;

fn format_of(input: impl Read) -> std::io::Result<Option<Format>> {
    let mut start = Vec::new();
    input.take(START_BYTES).read_to_end(&mut start)?;
    Ok(Format::of(&start))
}

/// Whether the input starts as an OpenStreetMap extract does.
pub fn is_extract(input: impl Read) -> std::io::Result<bool> {
    Ok(format_of(input)?.is_some())
}

/// A way that can be used.
struct Way {
    /// Where its nodes end among those of all ways.
    end: usize,
    passage: Passage,
    /// What a ferry's timetable says that all of it takes.
    minutes: Option<f64>,
}

/// The nodes of the ways.
struct Nodes {
    /// In rising order.
    ids: Vec<i64>,
    /// NaN for a node that the file lacks.
    positions: Vec<[f64; 2]>,
    is_blocked: Vec<bool>,
}

impl Extract {
    /// Reads PBF or XML, which may be gzipped.
    pub fn read(mut input: impl Read + Seek, profile: &Profile, watch: &Watch) -> Result<Self> {
        let unknown = || Error::Unusable("this is no OpenStreetMap extract; expected .osm.pbf, .osm or .osm.gz".into());
        let format = format_of(&mut input)?.ok_or_else(unknown)?;
        let size = input.seek(SeekFrom::End(0))? as usize;
        let mut blocks_without_nodes = Vec::new();
        let mut pass = |step, visitor: Visitor<'_>| {
            input.rewind()?;
            let input = Watched { input: &mut input, read: 0, size, step, watch };
            let result = match format {
                Format::Pbf => pbf::read(BufReader::new(input), visitor, &mut blocks_without_nodes),
                Format::Xml => xml::read(BufReader::new(input), visitor),
                Format::GzippedXml => xml::read(BufReader::new(flate2::read::MultiGzDecoder::new(input)), visitor),
            };
            // An interruption reaches the readers as a failed read, which they take for damage.
            watch.report(step, 1, 1).and(result)
        };

        let (mut ways, mut references) = (Vec::new(), Vec::new());
        let mut add_way = |nodes: &[i64], tags: &[Tag<'_>]| {
            if let Some(passage) = profile.passage(tags) {
                references.extend_from_slice(nodes);
                ways.push(Way { end: references.len(), passage, minutes: profile.ferry_minutes(tags) });
            }
            check_size(references.len(), "points")
        };
        pass("reading the roads", Visitor::Ways(&mut add_way))?;
        if ways.is_empty() {
            let travel = profile.travel().phrase();
            return Err(Error::Unusable(format!("the extract has no road that can be used {travel}, or is cut short")));
        }

        let (mut nodes, vertices) = Nodes::of(references);
        let mut next = 0;
        let mut add_node = |id, position, tags: &[Tag<'_>]| {
            next = nodes.seek(id, next);
            if nodes.ids.get(next) == Some(&id) {
                (nodes.positions[next], nodes.is_blocked[next]) = (position, profile.is_blocked_by(tags));
            }
        };
        pass("reading the roads' positions", Visitor::Nodes(&mut add_node))?;
        Self::assemble(&ways, &vertices, nodes)
    }

    fn assemble(ways: &[Way], vertices: &[u32], Nodes { mut positions, is_blocked, .. }: Nodes) -> Result<Self> {
        if positions.iter().all(|position| position[0].is_nan()) {
            return Err(Error::Unusable("the extract has ways but none of their nodes; export it with both".into()));
        }
        let (mut lines, mut line, mut start, mut incomplete_ways) = (Lines::default(), Vec::new(), 0, 0);
        for way in ways {
            let own = &vertices[std::mem::replace(&mut start, way.end)..way.end];
            let is_complete = own.iter().all(|&vertex| !positions[vertex as usize][0].is_nan());
            incomplete_ways += usize::from(!is_complete);
            let mut passage = way.passage;
            if let Some(minutes) = way.minutes.filter(|_| is_complete) {
                let length = Surface::Globe.length(&Vec::from_iter(own.iter().map(|&it| positions[it as usize])));
                passage
                    .paces
                    .iter_mut()
                    .filter(|pace| pace.is_finite() && length > 0.0)
                    .for_each(|pace| *pace = minutes / length);
            }
            for &vertex in own {
                let position = positions[vertex as usize];
                if position[0].is_nan() {
                    lines.add(&std::mem::take(&mut line), passage);
                } else if is_blocked[vertex as usize] {
                    // The road ends at the barrier and begins again behind it, at vertices of its own.
                    let [before, behind] = [0, 1].map(|side| positions.len() as u32 + side);
                    positions.extend([position; 2]);
                    line.push(before);
                    lines.add(&std::mem::replace(&mut line, vec![behind]), passage);
                } else {
                    line.push(vertex);
                }
            }
            lines.add(&line, passage);
            line.clear();
        }
        let barriers = is_blocked.iter().filter(|&&is_blocked| is_blocked).count();
        Ok(Self {
            network: Network::new(Surface::Globe, &positions, &lines)?,
            ways: ways.len(),
            incomplete_ways,
            barriers,
        })
    }
}

impl Nodes {
    /// Also gives each reference the index of its node.
    fn of(references: Vec<i64>) -> (Self, Vec<u32>) {
        let mut sorted: Vec<(i64, u32)> = references.into_iter().zip(0..).collect();
        sorted.sort_unstable_by_key(|&(id, _)| id);
        let (mut ids, mut vertices) = (Vec::new(), vec![0; sorted.len()]);
        for (id, reference) in sorted {
            if ids.last() != Some(&id) {
                ids.push(id);
            }
            vertices[reference as usize] = ids.len() as u32 - 1;
        }
        (Self { positions: vec![[f64::NAN; 2]; ids.len()], is_blocked: vec![false; ids.len()], ids }, vertices)
    }

    /// The index of the first id that is not below `id`. Most files are sorted, so it is likely at `last` or just after.
    fn seek(&self, id: i64, last: usize) -> usize {
        let fits = |&index: &usize| {
            index <= self.ids.len()
                && (index == 0 || self.ids[index - 1] < id)
                && self.ids.get(index).is_none_or(|&other| other >= id)
        };
        [last, last + 1].into_iter().find(fits).unwrap_or_else(|| self.ids.partition_point(|&other| other < id))
    }
}

/// Input that reports how much of it has been read, and fails once the work is to stop.
struct Watched<'a, R> {
    input: R,
    read: usize,
    size: usize,
    step: &'static str,
    watch: &'a Watch,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.watch.report(self.step, self.read, self.size).map_err(std::io::Error::other)?;
        self.input.read(buffer).inspect(|count| self.read += count)
    }
}
