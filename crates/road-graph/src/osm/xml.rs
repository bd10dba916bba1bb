//! The XML format, as openstreetmap.org, Overpass and JOSM write it.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

use super::{Tag, Visitor};
use crate::error::{Error, Result};

/// The node or way that is being read.
#[derive(Default)]
struct Element {
    /// A node's id, longitude and latitude.
    node: Option<(i64, [f64; 2])>,
    references: Vec<i64>,
    tags: Vec<(String, String)>,
    is_deleted: bool,
}

pub(super) fn read(input: impl BufRead, mut visitor: Visitor<'_>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(input);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut element, mut is_closed) = (Vec::new(), Element::default(), false);
    loop {
        buffer.clear();
        let byte = reader.buffer_position();
        let damaged = |what: &str| Error::Damaged(format!("{what} at byte {byte}"));
        match reader.read_event_into(&mut buffer).map_err(|_| damaged("the XML breaks off or is malformed"))? {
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
                if name == "node" && !self.is_deleted {
                    let angle = |key| attribute(key)?.parse().ok().filter(|angle: &f64| angle.is_finite());
                    self.node = Some((attribute("id")?.parse().ok()?, [angle("lon")?, angle("lat")?]));
                }
            }
            "nd" => self.references.extend(attribute("ref").map(|id| id.parse::<i64>()).transpose().ok()?),
            "tag" => self.tags.push((attribute("k")?.into_owned(), attribute("v")?.into_owned())),
            _ => {}
        }
        Some(())
    }

    fn tags(&self) -> Vec<Tag<'_>> {
        self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect()
    }
}
