//! The XML format, as openstreetmap.org, Overpass and JOSM write it.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

use super::{Tag, Visitor};
use crate::error::{Error, Result};

/// No node, way or other piece of XML is longer or lies deeper, which bounds the memory that a packed file can claim.
const MAX_ELEMENT_MIB: u64 = 16;
const MAX_DEPTH: usize = 32;

/// The node or way that is being read.
#[derive(Default)]
struct Element {
    /// A node's id, longitude and latitude.
    node: Option<(i64, [f64; 2])>,
    references: Vec<i64>,
    tags: Vec<(String, String)>,
    is_deleted: bool,
    /// Whether it has begun and not yet ended.
    is_open: bool,
}

pub(super) fn read(input: impl BufRead, mut visitor: Visitor<'_>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(input.take(0));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut element, mut is_closed) = (Vec::new(), Element::default(), false);
    let mut depth = 0;
    loop {
        buffer.clear();
        if !element.is_open {
            reader.get_mut().set_limit(MAX_ELEMENT_MIB << 20);
        }
        let byte = reader.buffer_position();
        let damaged = |what: &str| Error::Damaged(format!("{what} at byte {byte}"));
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(Error::TooLarge(format!("the element at byte {byte} has {MAX_ELEMENT_MIB} MiB or more")));
        }
        let event = event.map_err(|_| damaged("the XML breaks off or is malformed"))?;
        match &event {
            Event::Start(_) if depth == MAX_DEPTH => return Err(damaged("the XML is nested too deeply")),
            Event::Start(_) => depth += 1,
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                element.is_open &= !matches!(end.name().as_ref(), "node" | "way");
            }
            _ => {}
        }
        match event {
            Event::Start(start) => {
                element.add(&start).ok_or_else(|| damaged("an id or a position is missing or wrong"))?
            }
            Event::End(end) => match (end.name().as_ref(), &mut visitor) {
                ("osm", _) => is_closed = true,
                _ if element.is_deleted => {}
                ("node", Visitor::Nodes(visit)) => {
                    element.node.iter().for_each(|&(id, at)| visit(id, at, &element.tags()))
                }
                ("way", Visitor::Ways(visit)) => visit(&element.references, &element.tags())?,
                _ => {}
            },
            // Overpass ends the answer to a query that ran out of time or memory as if it were whole, but for this remark.
            Event::Text(text) if text.contains("runtime error") => return Err(damaged("the server reports an error")),
            Event::Eof if is_closed => return Ok(()),
            Event::Eof => return Err(damaged("the XML breaks off")),
            _ => {}
        }
    }
}

impl Element {
    fn add(&mut self, start: &BytesStart<'_>) -> Option<()> {
        let attribute = |key: &str| Some(start.try_get_attribute(key).ok()??.value);
        match start.name().as_ref() {
            name @ ("node" | "way" | "relation") => {
                let is = |key, value: &str| attribute(key).is_some_and(|own| own == value);
                *self = Self { is_deleted: is("action", "delete") || is("visible", "false"), ..Self::default() };
                self.is_open = name != "relation";
                if name == "node" && !self.is_deleted {
                    let angle = |key| attribute(key)?.parse().ok().filter(|angle: &f64| angle.is_finite());
                    self.node = Some((attribute("id")?.parse().ok()?, [angle("lon")?, angle("lat")?]));
                }
            }
            // Overpass gives the members of a relation points without ids.
            _ if !self.is_open => {}
            "nd" => self.references.push(attribute("ref")?.parse().ok()?),
            "tag" => self.tags.push((attribute("k")?.into_owned(), attribute("v")?.into_owned())),
            _ => {}
        }
        Some(())
    }

    fn tags(&self) -> Vec<Tag<'_>> {
        self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect()
    }
}
