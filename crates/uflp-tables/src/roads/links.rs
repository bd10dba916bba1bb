//! A list of links, whose nodes are the places' ids.

use foldhash::{HashMap, HashSet};
use road_graph::{Graph, Link};

use super::cells::{Amounts, Directions};
use super::columns::RoadTable;
use super::failure;
use super::routes::Joined;
use crate::account::Reason;
use crate::error::{ErrorKind, Location, Result};
use crate::file::{Fate, Row, Table, composed};
use crate::headers::Field;
use crate::message::message;
use crate::note::Notes;
use crate::request::invalid;
use crate::wording::{counted, listed, quoted};
use crate::{Account, Doubt, Hint, Place, Places, Request};

/// So many links are looked at to see whether they are listed in both directions.
const SAMPLE: usize = 1000;

pub(super) struct Links {
    graph: Graph,
    nodes: HashMap<Box<str>, u32>,
    unit: Option<&'static str>,
}

pub(super) fn read(table: &RoadTable<'_>, notes: &mut Notes<'_>) -> Result<(Links, Account)> {
    let (request, file) = (table.request, table.table.location());
    let of_shapes = [request.travel.map(|_| "travel"), request.off_road.map(|_| "off_road")];
    if let Some(setting) = of_shapes.into_iter().flatten().chain(request.speeds.iter().map(|_| "speeds")).next() {
        return Err(invalid(message![
            Hint::new(setting),
            " cannot be used with a list of links, which has its own values"
        ]));
    }
    let (mut nodes, mut links) = (HashMap::<Box<str>, u32>::default(), Vec::new());
    let (mut values, directions) = (Amounts::new(table, Field::Value), Directions::new(table)?);
    let has_directions = table.column(Field::OneWay).is_some();
    let mut is_stated = has_directions;
    let account = table.read(notes, |row, notes| {
        let mut node = |end: Field| {
            let id = composed(table.cell(row, end).text);
            if id.is_empty() {
                return Err(table.wrong(row, table.column(end), "the cell is blank; expected the id of a node"));
            }
            let next = nodes.len() as u32;
            Ok(node_of(&nodes, &id).unwrap_or_else(|| *nodes.entry(id.into()).or_insert(next)))
        };
        let (from, to, value) = (node(Field::From)?, node(Field::To)?, values.read(row, notes)?);
        let stated = directions.read(row)?;
        is_stated |= stated.is_some();
        let [forward, backward] =
            stated.unwrap_or([true, has_directions]).map(|is_open| if is_open { value } else { f64::INFINITY });
        if forward.min(backward).is_infinite() {
            return Ok(Fate::LeftOut(Reason::Closed));
        }
        links.push(Link { from, to, forward, backward });
        Ok(Fate::Used)
    })?;
    if links.is_empty() {
        return Err(file.error(ErrorKind::Value, "there is no link that can be used"));
    }
    let columns: Vec<String> = account.fields.iter().map(|(field, column)| format!("{field} = {column}")).collect();
    let size = format!("{} between {}", counted(links.len(), "link"), counted(nodes.len(), "node"));
    notes.tell(file.says(format!("{size}, with {}", columns.join(", "))));
    if !is_stated && !has_return_links(&links) {
        let (both, one) = (Hint::new("symmetric"), Hint::blank("roads", "oneway", "yes"));
        let reading = "few links or none are listed in both directions, and each is taken as one-way; ";
        notes.warn_at(&file, message![reading, both, " lets them go both ways, and ", one, " confirms the reading"]);
    }
    if let Some([one, other]) = alike_but_for_case(&nodes).map(|ids| ids.map(quoted)) {
        notes.doubt_at(Doubt::SameIds, &file, format!("{one} and {other} are taken as two nodes, which do not meet"));
    }
    let graph = Graph::new(nodes.len(), links).map_err(failure(&file))?;
    Ok((Links { graph, nodes, unit: values.unit().map(|unit| unit.symbol) }, account))
}

/// `2` and `2.0` are one node, since programs write a column of whole numbers either way.
fn node_of(nodes: &HashMap<Box<str>, u32>, id: &str) -> Option<u32> {
    let is_whole = |text: &str| text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit());
    let by_other_spelling = || match id.strip_suffix(".0") {
        Some(whole) if is_whole(whole) => nodes.get(whole),
        None if is_whole(id) => nodes.get(&*format!("{id}.0")),
        _ => None,
    };
    nodes.get(id).or_else(by_other_spelling).copied()
}

/// Two ids that differ only in their case, if there are any. They are the same two on every run.
fn alike_but_for_case(nodes: &HashMap<Box<str>, u32>) -> Option<[&str; 2]> {
    let named = nodes.keys().filter(|id| id.contains(char::is_alphabetic));
    let mut folded: Vec<(String, &str)> = named.map(|id| (id.to_lowercase(), &**id)).collect();
    folded.sort_unstable();
    folded.array_windows().find(|[one, next]| one.0 == next.0).map(|[one, next]| [one.1, next.1])
}

/// Whether a fair share of the links are listed the other way too, as in any real network that lists directions.
fn has_return_links(links: &[Link]) -> bool {
    let sample = links.iter().step_by(links.len().div_ceil(SAMPLE)).filter(|link| link.from != link.to);
    let returns: HashSet<[u32; 2]> = sample.map(|link| [link.to, link.from]).collect();
    4 * links.iter().filter(|link| returns.contains(&[link.from, link.to])).count() >= returns.len()
}

impl Links {
    pub(super) fn table_of_nodes(&self, location: Location) -> Table {
        let mut rows = vec![Row::default(); self.nodes.len() + 1];
        rows[0] = Row::of_texts(1, ["id"]);
        self.nodes.iter().for_each(|(id, &node)| rows[node as usize + 1] = Row::of_texts(u64::from(node) + 2, [&**id]));
        Table::of_rows(rows, location)
    }

    pub(super) fn join(self, file: Location, request: &Request, places: &mut Places) -> Result<Joined> {
        let groups = request.sizes_by.as_deref().and_then(|header| places.site_labels(header));
        let nodes_of = |name: &str, places: &[Place], groups: Option<&[Option<String>]>| {
            let id = |index: usize| groups.and_then(|groups| groups[index].as_deref()).unwrap_or(&places[index].id);
            let nodes: Option<Vec<u32>> = (0..places.len()).map(|index| node_of(&self.nodes, id(index))).collect();
            nodes.ok_or_else(|| {
                let unknown = listed((0..places.len()).map(id).filter(|id| node_of(&self.nodes, id).is_none()));
                let flag = Hint::column(name, "id", "HEADER");
                let cause = message![
                    "these {name} are no nodes of the links: {unknown}; if another column has their nodes, pass ",
                    flag
                ];
                file.clone().error(ErrorKind::Value, cause)
            })
        };
        let (sites, customers) =
            (nodes_of("sites", &places.sites, groups)?, nodes_of("customers", &places.customers, None)?);
        places.unit = self.unit;
        Ok(Joined { graph: self.graph, sites, customers, file })
    }
}
