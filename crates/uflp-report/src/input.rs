//! From options to the files that they name, and so to a problem.

use std::io;
use std::path::Path;

use orlib_io::{Benchmark, Layout, ReadError};
use uflp_core::Model;
use uflp_tables::{Frame, Hint, Message, Note, PairFile, Request, Watch};

use crate::error::{Error, Result};
use crate::options::{Given, Group, Options};
use crate::page::Background;
use crate::problem::Problem;

/// How much a problem must have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leniency {
    /// All that solving it takes.
    Solvable,
    /// Only that its input can be read.
    ReadOnly,
    /// The same, without the fixed costs and the demands.
    Distances,
}

impl Options {
    /// Reads the tables or the benchmark file, and applies the rules. A path that is the name of one of the `frames`
    /// stands for that. `on_note` hears how the input was read and what looks wrong in it, also before an error.
    pub fn load(&self, frames: Vec<Frame>, on_note: impl FnMut(&Note)) -> Result<Problem> {
        self.load_watched(frames, &Watch::default(), on_note)
    }

    /// As [`load`](Self::load), with the threads, the progress and the interruption of the work on roads.
    pub fn load_watched(&self, frames: Vec<Frame>, watch: &Watch, on_note: impl FnMut(&Note)) -> Result<Problem> {
        self.load_with(frames, Leniency::Solvable, watch, on_note)
    }

    /// Applies the rules to a benchmark that has been read. Its sites and customers get the ids 1, 2 and so on.
    pub fn apply_to_benchmark(&self, benchmark: Benchmark, on_note: impl FnMut(&Note)) -> Result<Problem> {
        let given = self.given()?;
        let input = given.benchmark.clone().filter(|path| path != "-");
        let load = |on_note: &mut dyn FnMut(&Note)| Problem::of_benchmark(benchmark, input, &given, on_note);
        Ok(self.recorded_in(strictly(given.strict, on_note, load)?))
    }

    /// Applies the rules to a model, as [`Problem::from_model`] does.
    pub fn apply_to_model(
        &self,
        model: Model,
        capacities: Option<Vec<f64>>,
        on_note: impl FnMut(&Note),
    ) -> Result<Problem> {
        let given = self.given()?;
        strictly(given.strict, on_note, |on_note| Problem::of_model(model, capacities, &given, on_note))
    }

    /// What is to be drawn behind the problem's plans.
    pub fn background(&self, problem: &Problem, on_note: impl FnMut(&Note)) -> Result<Background> {
        let Given { outline, tiles, attribution, .. } = self.given()?;
        let mut background = Background::default();
        if let Some(address) = tiles {
            background = background.with_tiles(&address, attribution.as_deref())?;
        }
        match outline {
            Some(outline) => background.with_outline(&outline, problem, on_note),
            None => Ok(background),
        }
    }

    pub(crate) fn load_with(
        &self,
        frames: Vec<Frame>,
        leniency: Leniency,
        watch: &Watch,
        on_note: impl FnMut(&Note),
    ) -> Result<Problem> {
        let given = self.given()?;
        if let Some(path) = &given.benchmark {
            return self.apply_to_benchmark(read_benchmark(path, given.input_format)?, on_note);
        }
        if !self.has_any(Group::Tables) {
            let tables = Message::new(Hint::new("sites")).and(" and ").and(Hint::new("customers"));
            return Err(Error::usage(Message::new("name a benchmark file, or give ").and(tables)));
        }
        let mut request = given.request();
        request.frames = frames;
        request.watch = watch.clone();
        if leniency == Leniency::Distances {
            let unread =
                ["sites.fixed_cost=", "customers.demand="].into_iter().filter_map(|choice| choice.parse().ok());
            request.columns.splice(..0, unread);
        }
        let load = |on_note: &mut dyn FnMut(&Note)| Problem::of_tables(request, &given, leniency, on_note);
        Ok(self.recorded_in(strictly(given.strict, on_note, load)?))
    }

    /// Keeps the options with the problem, with paths that outlast a change of the working folder.
    fn recorded_in(&self, mut problem: Problem) -> Problem {
        problem.options = self.clone().with_paths(|path| std::path::absolute(path).ok());
        // Repeating a run from its folder is not to replace a certificate elsewhere.
        problem.options.iter_mut().for_each(|options| _ = options.remove("certificate"));
        problem.options.take_if(|_| problem.inputs.is_empty());
        problem
    }
}

impl Given {
    /// Whether any input comes through a pipe, and so can be read only once.
    pub(crate) fn has_pipe(&self) -> bool {
        let is_pipe =
            |path: &Path| path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        let inputs =
            [&self.benchmark, &self.sites, &self.existing, &self.customers, &self.distances, &self.costs, &self.covers];
        inputs.into_iter().chain([&self.roads, &self.speeds]).flatten().any(|path| is_pipe(path))
    }

    /// The tables, and how to read them.
    fn request(&self) -> Request {
        // Every option is named, so that a new one does not compile until it is handled here or passed over.
        let Self {
            sites,
            existing,
            customers,
            distances,
            costs,
            covers,
            roads,
            travel,
            measure,
            speeds,
            off_road,
            rate,
            fixed_cost,
            column,
            ignore,
            only,
            blank,
            sum_repeats,
            layout,
            origins,
            symmetric,
            skip_unknown_ids,
            sheet,
            decimal,
            encoding,
            total,
            open_per,
            sizes_by,
            anywhere,
            benchmark: _,
            input_format: _,
            strict: _,
            accept,
            start: _,
            outline: _,
            tiles: _,
            attribution: _,
            minimize: _,
            cover: _,
            max_distance: _,
            open: _,
            min_open: _,
            max_open: _,
            capacities: _,
            capacity: _,
            unserved_cost: _,
            min_load: _,
            cover_times: _,
            require: _,
            exclude: _,
            max_new: _,
            max_close: _,
            budget: _,
            min_apart: _,
            alternatives: _,
            certificate: _,
        } = self.clone();
        let mut request = Request::new(sites.unwrap_or_default(), customers.unwrap_or_default());
        request.pairs =
            distances.map(PairFile::Distances).or(costs.map(PairFile::Costs)).or(covers.map(PairFile::Covers));
        request.roads = roads.unwrap_or_default();
        request.travel = travel;
        request.measure = measure;
        request.speeds = speeds.unwrap_or_default();
        request.off_road = off_road;
        request.existing = existing.unwrap_or_default();
        request.amount_columns = total.into_iter().map(|total| total.header).collect();
        request.label_columns = open_per.into_iter().map(|limit| limit.header).collect();
        request.sizes_by = sizes_by;
        request.anywhere = anywhere;
        request.rate = rate;
        request.fixed_cost = fixed_cost;
        request.columns = column;
        request.ignored = ignore;
        request.only = only;
        request.blanks = blank;
        request.sum_repeats = sum_repeats;
        request.accepted = accept;
        request.layout = layout;
        request.origin = origins;
        request.symmetric = symmetric;
        request.skip_unknown_ids = skip_unknown_ids;
        request.sheets = sheet;
        request.decimals = decimal;
        request.encodings = encoding;
        request
    }
}

/// Loads a problem. If `is_strict`, the warnings of guesses become its error.
fn strictly(
    is_strict: bool,
    mut on_note: impl FnMut(&Note),
    load: impl FnOnce(&mut dyn FnMut(&Note)) -> Result<Problem>,
) -> Result<Problem> {
    let mut doubts = Vec::new();
    let loaded = load(&mut |note| if is_strict && note.is_doubt() { doubts.push(note.clone()) } else { on_note(note) });
    match strict_refusal(&doubts) {
        Some(refusal) if loaded.is_ok() => Err(refusal),
        _ => {
            doubts.iter().for_each(on_note);
            loaded
        }
    }
}

/// The error of a strict reading, if any of the notes warns of a guess.
pub(crate) fn strict_refusal(notes: &[Note]) -> Option<Error> {
    let mut doubts = notes.iter().filter(|note| note.is_doubt()).peekable();
    doubts.peek()?;
    let start = Message::new(Hint::new("strict")).and(" allows no guess, and the reading needs these settled:");
    Some(Error::new(doubts.fold(start, |message, doubt| message.and("\n  ").and(doubt.message().clone()))))
}

fn read_benchmark(path: &Path, layout: Option<Layout>) -> Result<Benchmark> {
    const TABLES: [&str; 10] = ["csv", "tsv", "xlsx", "xls", "ods", "geojson", "json", "shp", "gpkg", "zip"];
    let read = match path.to_str() {
        Some("-") => orlib_io::read_benchmark_from(io::stdin().lock(), "standard input", layout),
        _ => orlib_io::read_benchmark(path, layout),
    };
    read.map_err(|error| {
        let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
        let message = Message::new(causes.map(ToString::to_string).collect::<Vec<_>>().join(": "));
        let ending = path.extension().unwrap_or_default();
        Error::new(match error {
            ReadError::Ambiguous { layouts, .. } => {
                let [one, other] = layouts.map(|layout| Hint::set("input_format", layout));
                message.and("; say which with ").and(one).and(" or ").and(other)
            }
            _ if ["pbf", "osm"].iter().any(|extract| ending.eq_ignore_ascii_case(extract)) => {
                message.and("\nthe file was taken for a benchmark instance; give roads with ").and(Hint::new("roads"))
            }
            _ if TABLES.iter().any(|table| ending.eq_ignore_ascii_case(table)) => {
                let tables = Message::new(Hint::new("sites")).and(" and ").and(Hint::new("customers"));
                message.and("\nthe file was taken for a benchmark instance; give tables with ").and(tables)
            }
            _ => message,
        })
    })
}
