//! Distances along roads: reading an extract, a layer of lines or a list of links, and putting the places on it.

mod cells;
mod columns;
mod lines;
mod links;
mod placing;
mod routes;
mod tags;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use road_graph::{Extract, Measure, Network, Profile, Surface};

use self::columns::RoadTable;
use self::lines::Drawing;
use self::links::Links;
pub use self::placing::RoadMap;
use self::routes::Joined;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::file::Table;
use crate::message::message;
use crate::note::Notes;
use crate::request::invalid;
use crate::wording::{counted, printable};
use crate::{Account, Hint, Origin, Places, Request, Role};

const MAX_SPEEDS_BYTES: u64 = 1 << 20;

/// The roads of a request, as they were read.
pub(crate) struct Roads {
    source: Source,
    profile: Profile,
    file: Location,
    pub account: Account,
}

enum Source {
    Extract(Network),
    Lines(Box<Drawing>),
    Links(Links),
}

impl Roads {
    pub(crate) fn read(path: &Path, request: &Request, notes: &mut Notes<'_>) -> Result<Self> {
        let (profile, mut file) = (profile(request)?, Location { file: path.to_owned(), ..Location::default() });
        // What comes through a pipe can be read only once, so it is not sampled.
        let is_extract = path.is_file() && File::open(path).and_then(road_graph::is_extract).unwrap_or(false);
        let (source, account) = if is_extract {
            require_customers(request)?;
            read_extract(&file, &profile, request, notes)?
        } else {
            let table = RoadTable::open(path, request, notes)?;
            file = table.table.location();
            let (source, account) = if table.is_links {
                links::read(&table, notes).map(|(links, account)| (Source::Links(links), account))?
            } else {
                require_customers(request)?;
                lines::read(&table, &profile, notes).map(|(lines, account)| (Source::Lines(lines.into()), account))?
            };
            notes.tell_omissions(&account);
            (source, account)
        };
        Ok(Self { source, profile, file, account })
    }

    /// Whether places are found by their ids, and not by their positions.
    pub(crate) fn has_named_nodes(&self) -> bool {
        matches!(self.source, Source::Links(_))
    }

    /// The nodes of a list of links, as a table of places.
    pub(crate) fn table_of_nodes(&self) -> Option<Table> {
        if let Source::Links(links) = &self.source { Some(links.table_of_nodes(self.file.clone())) } else { None }
    }

    /// Puts the places on the roads, and gives them the unit of the routes and the roads to draw.
    pub(crate) fn join(self, request: &Request, places: &mut Places, notes: &mut Notes<'_>) -> Result<Joined> {
        let Self { source, profile, file, .. } = self;
        let placing = placing::Placing { request, profile: &profile, file: &file };
        match source {
            Source::Links(links) => links.join(file, request, places),
            Source::Extract(network) => placing.join(&network, true, places, notes),
            Source::Lines(drawing) => placing.on_lines(*drawing, places, notes),
        }
    }
}

impl Request {
    /// Such as `the quickest route from the site to the customer by car`.
    pub(crate) fn route_in_words(&self) -> String {
        let best = if self.measure == Some(Measure::Time) { "quickest" } else { "shortest" };
        let how = if self.has_links { "along the links" } else { self.travel.unwrap_or_default().phrase() };
        let [from, to] =
            if self.origin == Some(Origin::Customers) { ["customer", "site"] } else { ["site", "customer"] };
        format!("the {best} route from the {from} to the {to} {how}")
    }
}

fn require_customers(request: &Request) -> Result<()> {
    let missing = || invalid(message!["there are no customers; give ", Hint::new("customers"), " with coordinates"]);
    request.path(Role::Customers).map(drop).ok_or_else(missing)
}

fn profile(request: &Request) -> Result<Profile> {
    let profile = Profile::new(request.travel.unwrap_or_default(), request.measure.unwrap_or_default());
    if request.speeds.as_os_str().is_empty() {
        return Ok(profile);
    }
    let read = || {
        let mut text = String::new();
        if File::open(&request.speeds)?.take(MAX_SPEEDS_BYTES).read_to_string(&mut text)? as u64 == MAX_SPEEDS_BYTES {
            return Err(road_graph::Error::TooLarge("a file of speeds has less than 1 MiB".to_owned()));
        }
        profile.with_speeds(text.trim_start_matches('\u{feff}'))
    };
    read().map_err(failure(&Location { file: request.speeds.clone(), ..Location::default() }))
}

fn read_extract(
    file: &Location,
    profile: &Profile,
    request: &Request,
    notes: &mut Notes<'_>,
) -> Result<(Source, Account)> {
    if let Some(setting) = request.setting_about(Role::Roads).or(request.symmetric.then_some("symmetric")) {
        return Err(invalid(message![
            Hint::new(setting),
            " is for lines and links, and the roads are an OpenStreetMap extract"
        ]));
    }
    let read = || Extract::read(File::open(&file.file)?, profile, &request.watch);
    let Extract { network, ways, incomplete_ways, barriers, .. } = read().map_err(failure(file))?;
    let (travel, barriers) = (profile.travel().phrase(), counted(barriers, "barrier"));
    notes.tell(file.says(format!(
        "{} can be used {travel}, with {} and {barriers} in the way; the roads are © OpenStreetMap contributors",
        counted(ways, "way"),
        size_in_words(&network)
    )));
    let broken = file.says(format!("{incomplete_ways} of {ways} ways lack some of their nodes, and are broken there"));
    match incomplete_ways {
        0 => {}
        // An extract that is clipped at its edge has a few.
        _ if 5 * incomplete_ways < ways => notes.tell(broken),
        _ => notes.caution(message![broken, "; the extract may be cut short"]),
    }
    let source = file.to_string();
    let account =
        Account { table: "roads", source, fields: Vec::new(), filled_cells: 0, used_cells: 0, left_out: Vec::new() };
    Ok((Source::Extract(network), account))
}

/// Such as `12.5 km between 40 junctions`.
fn size_in_words(network: &Network) -> String {
    format!(
        "{} between {}",
        length_in_words(network.length(), network.surface()),
        counted(network.junctions(), "junction")
    )
}

fn length_in_words(length: f64, surface: Surface) -> String {
    match length {
        ..1.0 if surface.has_unit() => format!("{:.0} m", 1000.0 * length),
        _ if surface.has_unit() => format!("{length:.1} km"),
        _ => format!("{length:.2} units"),
    }
}

/// Makes the router's error one about a file.
fn failure(file: &Location) -> impl Fn(road_graph::Error) -> Error {
    move |error| {
        let kind = match error {
            road_graph::Error::Interrupted => {
                return Error::new(ErrorKind::Interrupted, "interrupted before the routes were found");
            }
            road_graph::Error::TooLarge(_) => ErrorKind::TooLarge,
            _ => ErrorKind::File,
        };
        file.clone().error(kind, printable(&error.to_string()))
    }
}
