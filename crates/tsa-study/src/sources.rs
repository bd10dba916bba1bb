//! Finds the instances that a config names, and holds them in memory no longer than is useful.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use glob::Pattern;
use rayon::prelude::*;
use uflp_core::Model;

use crate::catalogue::{self, CACHE_VARIABLE, CAPACITATED_SUITE, Entry, MIRROR_VARIABLE, Status};
use crate::checksums::amounts_checksum;
use crate::design::Problem;
use crate::rules::Rules;
use crate::{Config, Error, report};

/// So many service costs stay in memory throughout. Further instances are read again when their turn comes.
const RESIDENT_PAIRS: usize = 16_000_000;

pub(crate) struct Source {
    pub(crate) problem: Problem,
    path: PathBuf,
    rules: Rules,
    loaded: Mutex<Weak<Model>>,
    _resident: Option<Arc<Model>>,
}

impl Source {
    pub(crate) fn model(&self) -> Result<Arc<Model>, Error> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(model) = loaded.upgrade() {
            return Ok(model);
        }
        let model = read_model(&self.path, &self.rules)?.ok();
        let model = model.filter(|model| self.rules.checksum(model) == self.problem.checksum);
        let model = Arc::new(model.ok_or_else(|| Error::InstanceChanged { path: self.path.clone() })?);
        *loaded = Arc::downgrade(&model);
        Ok(model)
    }
}

/// The inner error says why the rules do not fit the file.
fn read_model(path: &Path, rules: &Rules) -> Result<Result<Model, String>, Error> {
    Ok(if rules.are_none() {
        Ok(orlib_io::read_instance(path)?.into())
    } else {
        rules.model(orlib_io::read_benchmark(path, None)?)
    })
}

struct Located {
    path: PathBuf,
    entry: Option<&'static Entry>,
}

/// Reads and checks every instance. Catalogue names are sought in `folders`.
pub(crate) fn open(config: &Config, folders: &[PathBuf]) -> Result<Vec<Source>, Error> {
    let mut files = Vec::new();
    for item in &config.instances {
        files.extend(locate(item, config, folders).map_err(|problem| config.error(problem))?);
    }
    let pairs = AtomicUsize::new(0);
    let read: Vec<_> = files.into_par_iter().map(|file| read(file, config, &pairs)).collect();
    let mut sources: Vec<Source> = Vec::new();
    for source in read {
        let source = source?;
        if sources.iter().all(|earlier| earlier.problem.key != source.problem.key) {
            sources.push(source);
        }
    }
    disambiguate_names(&mut sources, config.folder());
    for (name, &value) in &config.best_known {
        let Some(Source { problem, .. }) = sources.iter_mut().find(|source| &source.problem.name == name) else {
            let names = sources.iter().map(|source| source.problem.name.as_str()).collect::<Vec<_>>().join(", ");
            return Err(config.error(format!("best_known names {name:?}, and the instances are {names}")));
        };
        (problem.best_known, problem.optimal) = (Some(value), false);
    }
    Ok(sources)
}

/// An item is tried as a file, as a pattern for files, and as a name, suite or pattern of the catalogue.
fn locate(item: &str, config: &Config, folders: &[PathBuf]) -> Result<Vec<Located>, String> {
    let base = config.folder();
    let path = base.join(item);
    let paths = if path.is_file() { vec![path.clone()] } else { matching_files(item, base)? };
    if !paths.is_empty() {
        return Ok(paths.into_iter().map(|path| Located { path, entry: None }).collect());
    }
    let capacitated = matching_entries(item, catalogue::capacitated_entries());
    let entries = match matching_entries(item, catalogue::entries()) {
        _ if config.rules.has("capacities") && !capacitated.is_empty() => capacitated,
        entries if entries.is_empty() && !capacitated.is_empty() => {
            return Err(format!(r#"the instance {item:?} has capacities; set capacities = "split" or "single""#));
        }
        entries => entries,
    };
    if entries.is_empty() {
        let hint = if path.is_dir() { "; for the files of a folder, end it with /*" } else { "" };
        return Err(format!(
            "the instance {item:?} is not in the catalogue, and no file matches {}. \
             Paths start from the config's folder{hint}",
            path.display()
        ));
    }
    let find = |entry: &'static Entry| match folders.iter().find_map(|folder| entry.find_in(folder)) {
        Some(path) => Ok(Located { path, entry: Some(entry) }),
        None => Err(not_fetched(entry, folders)),
    };
    entries.into_iter().map(find).collect()
}

fn matching_files(pattern: &str, base: &Path) -> Result<Vec<PathBuf>, String> {
    let full = Path::new(&Pattern::escape(&base.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let matches = glob::glob_with(&full.to_string_lossy(), options)
        .map_err(|error| format!("the instance pattern {pattern:?} is wrong: {}", error.msg))?;
    let mut paths = matches.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    // The public suites keep solutions and notes beside their instances.
    let is_companion = |ending: &std::ffi::OsStr| ["opt", "bub", "sol", "md", "toml"].iter().any(|&it| ending == it);
    paths.retain(|path| path.is_file() && !path.extension().is_some_and(is_companion) && !report::is_output(path));
    Ok(paths)
}

fn matching_entries(item: &str, entries: &'static [Entry]) -> Vec<&'static Entry> {
    let Ok(pattern) = Pattern::new(&item.to_lowercase()) else { return Vec::new() };
    let is_named = |entry: &&Entry| entry.suite == pattern.as_str() || pattern.matches(&entry.name.to_lowercase());
    entries.iter().filter(is_named).collect()
}

fn not_fetched(Entry { name, suite, file, source, .. }: &Entry, folders: &[PathBuf]) -> String {
    let searched: String = folders.iter().map(|folder| format!("\n  It is not in {}.", folder.display())).collect();
    let source = source.as_ref().map_or_else(String::new, |url| format!("\n  It is published at {url}"));
    format!(
        "{name} is a public instance, and its file {file} was not found.{searched}\n  \
         In a checkout, run `cargo xtask fetch {suite}`. \
         Elsewhere, set {MIRROR_VARIABLE} or {CACHE_VARIABLE} to a folder that holds it.{source}"
    )
}

fn read(Located { path, entry }: Located, config: &Config, pairs: &AtomicUsize) -> Result<Source, Error> {
    let capacitated = entry.filter(|entry| entry.suite == CAPACITATED_SUITE);
    if let Some(Entry { name, .. }) = capacitated.filter(|_| config.rules.has("capacity")) {
        return Err(
            config.error(format!("the catalogue's {name} has capacities of its own; to replace them, name its file"))
        );
    }
    let rules = config.rules.clone().with_capacity(capacitated.and_then(|entry| entry.capacity));
    let model = read_model(&path, &rules)?.map_err(|cause| config.error(format!("{}: {cause}", path.display())))?;
    let model = Arc::new(model);
    let (sites, customers, checksum) = (model.sites(), model.customers(), rules.checksum(&model));
    let found = match entry {
        // Without rules it is the same checksum, which spares reading the file again.
        Some(entry) if !rules.are_none() => entry.checksum_of(orlib_io::read_benchmark(&path, None)?),
        _ => checksum.clone(),
    };
    if let Some(Entry { name, .. }) = entry.filter(|entry| entry.checksum != found) {
        let problem = format!("{} has changed: its numbers are not those of the catalogue's {name}", path.display());
        return Err(config.error(problem));
    }
    // A public instance keeps its best known cost under any file name. An edited copy, or other rules, lose it.
    let known = if rules.are_split_alone() {
        let checksum = amounts_checksum(&model);
        catalogue::capacitated_entries().iter().find(|entry| entry.checksum == checksum)
    } else {
        catalogue::entries().iter().find(|entry| entry.checksum == checksum)
    };
    let name =
        capacitated.map_or_else(|| name_of(Path::new(path.file_name().unwrap_or_default())), |it| it.name.clone());
    let problem = Problem {
        key: format!("{name} {checksum}"),
        name,
        file: std::path::absolute(&path).map_err(Error::io("find", &path))?.display().to_string(),
        sites,
        customers,
        checksum,
        best_known: known.map(|entry| entry.best_known),
        optimal: known.is_some_and(|entry| entry.status == Status::Optimal),
        flags: rules.0.flags(),
    };
    let fits = pairs.fetch_add(sites * customers, Ordering::Relaxed) + sites * customers <= RESIDENT_PAIRS;
    Ok(Source { problem, path, rules, loaded: Mutex::new(Arc::downgrade(&model)), _resident: fits.then_some(model) })
}

/// Only `.txt` counts as an ending, since public names such as `B1.10` have dots of their own.
fn name_of(path: &Path) -> String {
    let name = path.to_string_lossy().replace(char::is_control, "\u{fffd}");
    name.strip_suffix(".txt").filter(|stem| !stem.is_empty()).unwrap_or(&name).into()
}

/// Different instances with one file name go by their paths instead, and failing that by their keys.
fn disambiguate_names(sources: &mut [Source], base: &Path) {
    rename_duplicates(sources, |source| name_of(source.path.strip_prefix(base).unwrap_or(&source.path)));
    rename_duplicates(sources, |source| source.problem.key.clone());
}

fn rename_duplicates(sources: &mut [Source], new_name: impl Fn(&Source) -> String) {
    let names: Vec<String> = sources.iter().map(|source| source.problem.name.clone()).collect();
    for source in sources {
        if names.iter().filter(|&name| name == &source.problem.name).count() > 1 {
            source.problem.name = new_name(source);
        }
    }
}
