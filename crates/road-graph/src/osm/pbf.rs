//! The PBF format: compressed blocks of nodes and ways. The numbers of the fields are those of `fileformat.proto` and
//! `osmformat.proto`.
//!
//! The osmpbf crate is not used because it compiles a Protocol Buffers compiler at every build, for these six messages.

use std::io::{BufRead, ErrorKind, Read};

use super::protobuf::{Field, each_field, running_sums, signed};
use super::{Tag, Visitor};
use crate::error::{Error, Result};

/// The format's own limits.
const MAX_HEADER_BYTES: u64 = 64 << 10;
const MAX_BLOCK_BYTES: u64 = 32 << 20;

/// The pass for ways notes the numbers of the `blocks_without_nodes`, which the pass for nodes then does not unpack.
pub(super) fn read(
    mut input: impl BufRead,
    mut visitor: Visitor<'_>,
    blocks_without_nodes: &mut Vec<usize>,
) -> Result<()> {
    let (mut header, mut blob, mut unpacked, mut number) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while !input.fill_buf()?.is_empty() {
        number += 1;
        let damaged = |fault: &str| Error::Damaged(format!("block {number} {fault}"));
        let malformed = || damaged("breaks the format");
        let mut take = |bytes: &mut Vec<u8>, count: u64, most: u64| {
            bytes.resize(Some(count).filter(|&count| count <= most).ok_or_else(malformed)? as usize, 0);
            input.read_exact(bytes).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => damaged("ends early"),
                _ => error.into(),
            })
        };
        take(&mut header, 4, 4)?;
        let length = header.iter().fold(0, |length, &byte| length << 8 | u64::from(byte));
        take(&mut header, length, MAX_HEADER_BYTES)?;
        let (kind, size) = kind_and_size(&header).ok_or_else(malformed)?;
        take(&mut blob, size, MAX_BLOCK_BYTES)?;
        if matches!(visitor, Visitor::Nodes(_)) && blocks_without_nodes.binary_search(&number).is_ok() {
            continue;
        }
        let content = unpack(&blob, &mut unpacked)?.ok_or_else(|| damaged("cannot be unpacked"))?;
        match kind {
            b"OSMHeader" => check_features(content).ok_or_else(malformed)??,
            b"OSMData" => {
                let has_nodes =
                    Block::new(content).and_then(|block| block.visit(&mut visitor)).ok_or_else(malformed)??;
                if !has_nodes && matches!(visitor, Visitor::Ways(_)) {
                    blocks_without_nodes.push(number);
                }
            }
            // The format allows other kinds, but no program writes any, and a kind has no checksum.
            _ => return Err(damaged("is of an unknown kind")),
        }
    }
    Ok(())
}

fn kind_and_size(header: &[u8]) -> Option<(&[u8], u64)> {
    let (mut kind, mut size) = (None, None);
    each_field(header, |number, field| {
        match (number, field) {
            (1, Field::Bytes(bytes)) => kind = Some(bytes),
            (3, Field::Number(number)) => size = Some(number),
            _ => {}
        }
        Some(())
    })?;
    kind.zip(size)
}

/// `None` if the blob is damaged.
fn unpack<'a>(blob: &'a [u8], unpacked: &'a mut Vec<u8>) -> Result<Option<&'a [u8]>> {
    let mut data = None;
    let parsed = each_field(blob, |number, field| {
        if let Field::Bytes(bytes) = field {
            data = Some((number, bytes));
        }
        Some(())
    });
    match parsed.and(data) {
        Some((1, raw)) => Ok(Some(raw)),
        Some((3, packed)) => {
            unpacked.clear();
            let read = flate2::bufread::ZlibDecoder::new(packed).take(MAX_BLOCK_BYTES + 1).read_to_end(unpacked);
            Ok(read.is_ok_and(|count| count as u64 <= MAX_BLOCK_BYTES).then_some(unpacked))
        }
        Some((4..=7, _)) => Err(Error::Unusable(
            "the extract is packed by another method than zlib; rewrite it with osmium cat FILE -o roads.osm.pbf"
                .into(),
        )),
        _ => Ok(None),
    }
}

/// Refuses a file that asks more of its reader than plain data does.
fn check_features(header: &[u8]) -> Option<Result<()>> {
    let mut result = Ok(());
    each_field(header, |number, field| {
        let cause = match (number, field) {
            (4, Field::Bytes(b"OsmSchema-V0.6" | b"DenseNodes")) => return Some(()),
            (4, Field::Bytes(b"HistoricalInformation")) => {
                "the extract holds the map's history; take one state of it with osmium time-filter".to_owned()
            }
            (4 | 5, Field::Bytes(b"LocationsOnWays")) => {
                "the extract has its positions on the ways and not in nodes; use the file that it was made from"
                    .to_owned()
            }
            (4, Field::Bytes(feature)) => {
                format!("the extract needs the unknown feature \"{}\"", feature[..feature.len().min(80)].escape_ascii())
            }
            _ => return Some(()),
        };
        result = Err(Error::Unusable(cause));
        Some(())
    })?;
    Some(result)
}

struct Block<'a> {
    strings: Vec<&'a str>,
    groups: Vec<&'a [u8]>,
    /// In billionths of a degree: the step of a coordinate, and where longitudes and latitudes start.
    granularity: f64,
    offsets: [f64; 2],
}

/// The fields of a node, of a way, or of many dense nodes. They have the same numbers in all three.
#[derive(Default)]
struct Element {
    ids: Vec<u64>,
    keys: Vec<u64>,
    values: Vec<u64>,
    /// A way has the references to its nodes here.
    latitudes: Vec<u64>,
    longitudes: Vec<u64>,
    /// For each dense node, its keys and values in turn, and a 0.
    dense_tags: Vec<u64>,
}

impl Element {
    fn read(&mut self, message: &[u8]) -> Option<()> {
        let Self { ids, keys, values, latitudes, longitudes, dense_tags } = self;
        let mut lists = [(1, ids), (2, keys), (3, values), (8, latitudes), (9, longitudes), (10, dense_tags)];
        lists.iter_mut().for_each(|(_, list)| list.clear());
        each_field(message, |number, field| match lists.iter_mut().find(|(own, _)| *own == number) {
            Some((_, list)) => field.append_to(list),
            None => Some(()),
        })
    }
}

impl<'a> Block<'a> {
    fn new(content: &'a [u8]) -> Option<Self> {
        let mut block = Self { strings: Vec::new(), groups: Vec::new(), granularity: 100.0, offsets: [0.0; 2] };
        each_field(content, |number, field| {
            match (number, field) {
                (1, Field::Bytes(table)) => each_field(table, |_, string| {
                    let Field::Bytes(bytes) = string else { return None };
                    // No tag that matters has other text than ASCII.
                    block.strings.push(std::str::from_utf8(bytes).unwrap_or_default());
                    Some(())
                })?,
                (2, Field::Bytes(group)) => block.groups.push(group),
                (17, Field::Number(step)) => block.granularity = step as f64,
                (19, Field::Number(offset)) => block.offsets[1] = offset as i64 as f64,
                (20, Field::Number(offset)) => block.offsets[0] = offset as i64 as f64,
                _ => {}
            }
            Some(())
        })?;
        Some(block)
    }

    /// Gives whether the block has nodes, or the visitor's error.
    fn visit(&self, visitor: &mut Visitor<'_>) -> Option<Result<bool>> {
        const NODE: u64 = 1;
        const DENSE_NODES: u64 = 2;
        const WAY: u64 = 3;
        let (mut element, mut tags, mut nodes) = (Element::default(), Vec::new(), Vec::new());
        let (mut has_nodes, mut result) = (false, Ok(()));
        for group in &self.groups {
            each_field(group, |kind, field| {
                let Field::Bytes(message) = field else { return None };
                has_nodes |= kind == NODE || kind == DENSE_NODES;
                match (kind, &mut *visitor) {
                    (NODE, Visitor::Nodes(visit)) => {
                        element.read(message)?;
                        self.fill_tags(&element, &mut tags)?;
                        let only = |numbers: &[u64]| numbers.first().copied().map(signed);
                        let position = self.position([only(&element.longitudes)?, only(&element.latitudes)?]);
                        visit(only(&element.ids)?, position, &tags);
                    }
                    (DENSE_NODES, Visitor::Nodes(visit)) => {
                        element.read(message)?;
                        self.visit_dense(&element, visit)?;
                    }
                    (WAY, Visitor::Ways(visit)) if result.is_ok() => {
                        element.read(message)?;
                        self.fill_tags(&element, &mut tags)?;
                        nodes.clear();
                        nodes.extend(running_sums(&element.latitudes));
                        result = visit(&nodes, &tags);
                    }
                    _ => {}
                }
                Some(())
            })?;
        }
        Some(result.map(|()| has_nodes))
    }

    fn visit_dense(&self, nodes: &Element, mut visit: impl FnMut(i64, [f64; 2], &[Tag<'_>])) -> Option<()> {
        if nodes.latitudes.len() != nodes.ids.len() || nodes.longitudes.len() != nodes.ids.len() {
            return None;
        }
        let (mut strings, mut tags) = (nodes.dense_tags.iter().copied(), Vec::new());
        let positions = running_sums(&nodes.longitudes).zip(running_sums(&nodes.latitudes));
        for (id, (longitude, latitude)) in running_sums(&nodes.ids).zip(positions) {
            tags.clear();
            while let Some(key) = strings.next().filter(|&key| key != 0) {
                tags.push((self.string(key)?, self.string(strings.next()?)?));
            }
            visit(id, self.position([longitude, latitude]), &tags);
        }
        Some(())
    }

    fn fill_tags(&self, element: &Element, tags: &mut Vec<Tag<'a>>) -> Option<()> {
        tags.clear();
        for (&key, &value) in element.keys.iter().zip(&element.values) {
            tags.push((self.string(key)?, self.string(value)?));
        }
        (element.keys.len() == element.values.len()).then_some(())
    }

    fn string(&self, index: u64) -> Option<&'a str> {
        self.strings.get(usize::try_from(index).ok()?).copied()
    }

    fn position(&self, steps: [i64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (self.offsets[axis] + self.granularity * steps[axis] as f64) / 1e9)
    }
}
