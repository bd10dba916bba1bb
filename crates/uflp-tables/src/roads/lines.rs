//! A layer of lines, which are joined where they share a vertex.

use std::borrow::Cow;

use foldhash::HashMap;
use geo_types::LineString;
use road_graph::{Lines, Measure, Network, Passage, Profile, Surface, Travel, speed_limit};

use super::cells::{Amounts, Directions};
use super::columns::RoadTable;
use crate::account::Reason;
use crate::columns::column_flag;
use crate::crs::Crs;
use crate::distance::Unit;
use crate::error::{ErrorKind, Result};
use crate::file::{Fate, Row};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::{Notes, Tally};
use crate::numbers::{is_blank, is_number};
use crate::shape::{into_lines, is_empty_geometry, parse_geometry, well_known_text};
use crate::wording::{counted, quoted};
use crate::{Account, Hint, Role};

/// The values of `highway` for what is no road, or none today.
const NO_ROADS: &str = "construction proposed planned abandoned disused razed demolished no raceway bus_guideway escape \
    rest_area services via_ferrata";
/// The spellings of each unit of speed, without spaces and signs, and its km/h.
const SPEED_UNITS: [(&str, f64); 5] = [
    ("kmh kph kmph kmhr kmperh kmperhour", 1.0),
    ("mph mih mihr milesh milesperhour", 1.609_344),
    ("ms mps ms1 msec mpers meterspersecond metrespersecond", 3.6),
    ("fts fps ftsec feetpersecond", 1.097_28),
    ("knots kn kt kts", 1.852),
];

/// The lines of a layer, in its own coordinate system.
pub(super) struct Drawing {
    /// Those of the vertices.
    pub positions: Vec<[f64; 2]>,
    pub crs: Option<Crs>,
    /// Whether its columns show that it was made from OpenStreetMap.
    pub is_from_openstreetmap: bool,
    vertices: Vec<u32>,
    /// Where each line's vertices end.
    line_ends: Vec<usize>,
    features: Vec<Feature>,
    /// What the stated values are multiplied by, to be km or minutes.
    per_value: f64,
}

struct Feature {
    /// Where its lines end.
    end: usize,
    passage: Passage,
    /// What all its lines count together, if a column says so.
    value: Option<f64>,
}

struct Reader<'a> {
    table: &'a RoadTable<'a>,
    profile: &'a Profile,
    directions: Directions<'a>,
    speeds: Amounts<'a>,
    /// The km/h of one unit of the column of speeds.
    per_speed: f64,
    /// Lines that were kept though their class is closed to cars.
    closed_classes: Tally,
    /// Lines that were kept though their class is blank or unknown.
    unknown_classes: Tally,
    /// Tells which ways a line without a class is open, whatever a file of speeds closes.
    plain: Profile,
}

pub(super) fn read(table: &RoadTable<'_>, profile: &Profile, notes: &mut Notes<'_>) -> Result<(Drawing, Account)> {
    let heading = table.column(Field::Speed).map_or("", |column| table.header.text(column));
    let per_speed = speed_unit(heading).or((!heading.contains('/')).then_some(1.0));
    let per_speed = per_speed.ok_or_else(|| table.error(ErrorKind::Column, unknown_speed_unit(heading)))?;
    let mut reader = Reader {
        table,
        profile,
        directions: Directions::new(table)?,
        speeds: Amounts::new(table, Field::Speed),
        per_speed,
        closed_classes: Tally::default(),
        unknown_classes: Tally::default(),
        plain: Profile::new(profile.travel(), Measure::Length),
    };
    let mut drawing = Drawing {
        positions: Vec::new(),
        crs: table.table.shapes.as_ref().and_then(|shapes| shapes.crs.clone()).or(table.table.crs_beside()?),
        is_from_openstreetmap: table.header.filled().any(|(_, text)| Header::new(text).is("osmid highway fclass")),
        vertices: Vec::new(),
        line_ends: Vec::new(),
        features: Vec::new(),
        per_value: 1.0,
    };
    let (mut values, mut numbers) = (Amounts::new(table, Field::Value), HashMap::default());
    let account = table.read(notes, |row, notes| {
        let lines = lines_of(table, row, &mut drawing.crs)?;
        if lines.iter().all(|line| line.0.len() < 2) {
            return Ok(Fate::LeftOut(Reason::NoLine));
        }
        let value = table.column(Field::Value).map(|_| values.read(row, notes)).transpose()?;
        let Some(passage) = reader.passage(row, notes)?.filter(|_| value != Some(f64::INFINITY)) else {
            return Ok(Fate::LeftOut(Reason::Closed));
        };
        for line in lines.iter() {
            for point in line {
                // Adding 0 makes -0 the same as 0.
                let vertex =
                    numbers.entry([point.x, point.y].map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
                        drawing.positions.push([point.x, point.y]);
                        drawing.positions.len() as u32 - 1
                    });
                drawing.vertices.push(*vertex);
            }
            drawing.line_ends.push(drawing.vertices.len());
        }
        drawing.features.push(Feature { end: drawing.line_ends.len(), passage, value });
        Ok(Fate::Used)
    })?;

    let file = table.table.location();
    let columns: Vec<String> = account.fields.iter().map(|(field, column)| format!("{field} = {column}")).collect();
    notes.tell(file.says(format!("{}, with {}", counted(drawing.line_ends.len(), "line"), columns.join(", "))));
    if let Some(examples) = reader.closed_classes.summary() {
        let (cars, all) = (Hint::set("travel", "car"), Hint::column("roads", "class", ""));
        let reading =
            message!["lines that are closed to cars are used: ", examples, "; ", cars, " leaves them out, and "];
        notes.warn_at(&file, message![reading, all, " keeps them"]);
    }
    if let Some((examples, column)) = reader.unknown_classes.summary().zip(table.column(Field::Class)) {
        let some = Hint::only("roads", &column_flag(&table.header, column), "CLASS");
        let reading =
            message!["lines of no known class are used as roads: ", examples, "; ", some, " picks the roads, and "];
        notes.warn_at(&file, message![reading, Hint::column("roads", "class", ""), " keeps all"]);
    }
    if let Some(column) = table.column(Field::Value) {
        let wanted = if table.request.measure == Some(Measure::Time) { Unit::minute() } else { Unit::kilometre() };
        let place = file.clone().column(table.header.text(column));
        match values.unit() {
            Some(unit) if unit.is_time == wanted.is_time => drawing.per_value = unit.convert(1.0, wanted),
            Some(unit) => {
                let measure = Hint::set("measure", if unit.is_time { "time" } else { "length" });
                return Err(place.error(
                    ErrorKind::Column,
                    message![format!("the values are in {}, so set ", unit.symbol), measure],
                ));
            }
            None => {
                return Err(place.error(
                    ErrorKind::Ambiguous,
                    "the unit is unknown; end the header with it, as in length_m or time_s",
                ));
            }
        }
    }
    Ok((drawing, account))
}

/// The lines of a row. The first that declares a system in its text gives the layer that system.
fn lines_of<'a>(table: &'a RoadTable<'_>, row: &Row, crs: &mut Option<Crs>) -> Result<Cow<'a, [LineString]>> {
    let text = table.geometry.map_or("", |column| row.text(column));
    if is_blank(text) || is_empty_geometry(text) {
        return Ok(Cow::Borrowed(&[]));
    }
    let damaged = || table.wrong(row, table.geometry, format!("expected a line, found {}", quoted(text)));
    let (code, _) = well_known_text(text).ok_or_else(damaged)?;
    if let Some(shapes) = table.table.shapes.as_ref().filter(|shapes| !shapes.lines.is_empty()) {
        // The header is row 1.
        return Ok(Cow::Borrowed(shapes.lines.get(row.number as usize - 2).map_or(&[], |lines| lines)));
    }
    if let Some(name) = code.filter(|&code| code != "0").map(|code| format!("EPSG:{code}"))
        && crs.get_or_insert_with(|| Crs::new(&name)).definition != name
        && !crs.as_ref().is_some_and(|crs| crs.is_same_as(&Crs::new(&name)))
    {
        return Err(table.wrong(row, table.geometry, "the line is in another system than those above it"));
    }
    Ok(Cow::Owned(into_lines(parse_geometry(text).ok_or_else(damaged)?)))
}

/// The km/h of the unit that a text ends with, or that is one of its words.
fn speed_unit(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split(|letter: char| !letter.is_alphanumeric()).collect();
    let joined = words.concat();
    let is_there = |spelling: &str| joined.ends_with(spelling) || spelling.len() > 2 && words.contains(&spelling);
    SPEED_UNITS.iter().find(|(spellings, _)| spellings.split(' ').any(is_there)).map(|&(_, size)| size)
}

fn unknown_speed_unit(text: &str) -> String {
    format!("the unit of {} is unknown; expected km/h, mph, m/s, ft/s or knots", quoted(text))
}

impl Reader<'_> {
    /// `None` for a line that is closed.
    fn passage(&mut self, row: &Row, notes: &mut Notes<'_>) -> Result<Option<Passage>> {
        let (table, request, travel) = (self.table, self.table.request, self.profile.travel());
        let (mut tags, stated_class) = (table.tags(row), table.cell(row, Field::Class).text);
        // Geofabrik adds a track's grade to its class, and OSMnx lists the classes of the ways that it has merged.
        let words = stated_class.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let mut words = words.map(|word| word.split("_grade").next().unwrap_or(word));
        tags.splice(..0, words.find(|word| Profile::is_class(word)).map(|class| ("highway", class)));
        if let Some([forward, backward]) = self.directions.read(row)? {
            let value = [["reversible", "-1"], ["yes", "no"]][usize::from(forward)][usize::from(backward)];
            tags.insert(0, ("oneway", value));
        }
        let as_a_road = || self.plain.passage(&[&[("highway", "road")], &tags[..]].concat());
        // The first tells which ways the line is open, and the second its paces where it states no speed.
        let (open, usual) = match (Profile::class_of(&tags), self.profile.passage(&tags)) {
            (Some(_), Some(passage)) => (Some(passage), Some(passage.paces)),
            (Some(class), None) => {
                let is_chosen = request.travel.is_some() || request.speeds.iter().next().is_some();
                if is_chosen || self.profile.passage(&[("highway", class)]).is_some() || as_a_road().is_none() {
                    return Ok(None);
                }
                self.closed_classes.add(|| format!("{class} in row {}", row.number));
                (as_a_road(), Some([self.profile.off_road_pace(); 2]))
            }
            (None, _) => {
                let has_classes = table.column(Field::Class).is_some();
                if has_classes && table.has_all_tags() || NO_ROADS.split(' ').any(|it| it == stated_class) {
                    return Ok(None);
                }
                self.unknown_classes.add(|| format!("{} in row {}", quoted(stated_class), row.number));
                let usual = self.profile.passage(&[("highway", "road")]).filter(|_| travel != Travel::Car);
                (as_a_road(), usual.map(|usual| usual.paces))
            }
        };
        let Some(mut passage) = open else { return Ok(None) };
        let is_timed = request.measure == Some(Measure::Time) && table.column(Field::Value).is_none();
        let stated = if is_timed { self.speed(row, notes)?.map(|speed| self.profile.pace(speed)) } else { Some(1.0) };
        for side in (0..2).filter(|&side| open.is_some_and(|open| open.paces[side].is_finite())) {
            passage.paces[side] = match (stated, usual.map(|usual| usual[side])) {
                // A road's speed is a car's, which a bike or a walker does not reach.
                (Some(stated), Some(own)) if travel != Travel::Car && is_timed => stated.max(own),
                (Some(pace), _) | (None, Some(pace)) => pace,
                (None, None) => {
                    let (column, blank) =
                        (Hint::column("roads", "speed", "HEADER"), Hint::blank("roads", "speed", "KMH"));
                    let lack =
                        message!["the line has no speed; name a column with ", column, ", or give one with ", blank];
                    return Err(table.wrong(row, table.column(Field::Speed), lack));
                }
            };
        }
        if request.symmetric {
            passage.paces = [passage.paces[0].min(passage.paces[1]); 2];
        }
        Ok(Some(passage))
    }

    /// In km/h. Many layers write 0 for a speed that is not known.
    fn speed(&mut self, row: &Row, notes: &mut Notes<'_>) -> Result<Option<f64>> {
        let (table, text) = (self.table, self.table.cell(row, Field::Speed).text);
        let for_blanks = || table.request.blank(Role::Roads, Field::Speed).and_then(speed_limit);
        let is_limit =
            table.column(Field::Speed).is_some_and(|column| Header::new(table.header.text(column)).is("maxspeed"));
        let speed = match speed_limit(text) {
            _ if is_blank(text) => None,
            Some(limit) if text.contains(char::is_alphabetic) => Some(limit),
            limit if is_limit && !is_number(text) => limit,
            _ => {
                let wrong = |cause: String| table.wrong(row, table.column(Field::Speed), cause);
                let number = self.speeds.read(row, notes)?;
                if number.is_infinite() {
                    return Err(wrong(format!("expected a finite speed, found {}", quoted(text))));
                }
                let per_speed = match self.speeds.written_unit() {
                    "" => self.per_speed,
                    unit => speed_unit(unit).ok_or_else(|| wrong(unknown_speed_unit(text)))?,
                };
                Some(number * per_speed)
            }
        };
        Ok(speed.filter(|&speed| speed > 0.0).or_else(for_blanks))
    }
}

impl Drawing {
    /// Its positions must by now lie on `surface`.
    pub(super) fn network(&self, surface: Surface) -> Result<Network, road_graph::Error> {
        let start_of = |line: usize| line.checked_sub(1).map_or(0, |before| self.line_ends[before]);
        let vertices_of = |line: usize| &self.vertices[start_of(line)..self.line_ends[line]];
        let length_of =
            |line| surface.length(&Vec::from_iter(vertices_of(line).iter().map(|&it| self.positions[it as usize])));
        let (mut lines, mut first) = (Lines::default(), 0);
        for &Feature { end, mut passage, value } in &self.features {
            if let Some(value) = value {
                let pace = value * self.per_value / (first..end).map(length_of).sum::<f64>();
                passage.paces.iter_mut().filter(|own| own.is_finite() && pace.is_finite()).for_each(|own| *own = pace);
            }
            (first..end).for_each(|line| lines.add(vertices_of(line), passage));
            first = end;
        }
        Network::new(surface, &self.positions, &lines)
    }
}
