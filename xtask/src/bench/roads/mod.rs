//! Routes beside other routers', and plans on roads as they grow.

mod grid;
mod pbf;

use std::collections::HashMap;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use tsa_common::table::Table;

use self::grid::Grid;
use super::arguments::Arguments;
use super::figures::{figure, median, row};
use super::process::{self, Finished, Tsa};

/// The made-up networks, and whether each has main roads.
const NETWORKS: [(&str, bool); 2] = [("with main roads", true), ("streets alone", false)];
const TABLE_SIDE: usize = 2000;
/// A peer searches from so many sites, and its time for that is scaled up to all.
const PEER_ORIGINS: usize = 20;

pub(super) fn measure(arguments: &Arguments) -> Result<Vec<Table>> {
    let (tsa, folder) = (Tsa::new()?, tempfile::tempdir()?);
    let extracts = arguments.extracts.as_deref().filter(|_| arguments.wants("extracts"));
    let networks = NETWORKS.into_iter().filter(|(name, _)| arguments.wants(&format!("tables, {name}")));
    let networks: Vec<_> = networks.collect();
    let tables = [
        extracts.map(|extracts| against_routino(&tsa, extracts)),
        extracts.map(|extracts| hexagons(&tsa, extracts)),
        (!networks.is_empty()).then(|| tables(&tsa, folder.path(), &networks, arguments)),
        arguments.wants("plans").then(|| plans(&tsa, folder.path(), arguments.seed.into())),
    ];
    tables.into_iter().flatten().collect()
}

/// Runs `tsa distances` in a folder.
fn distances(tsa: &Tsa, folder: &Path, flags: &str) -> Result<Finished> {
    process::run(tsa.command("distances").args(flags.split(' ')).current_dir(folder).stderr(Stdio::null()))
}

/// The subfolders that have a file of this name, with their own names.
fn folders_with(extracts: &Path, file: &str) -> Result<Vec<(String, std::path::PathBuf)>> {
    let entries = std::fs::read_dir(extracts).with_context(|| format!("cannot read {}", extracts.display()))?;
    let named = entries.flatten().map(|entry| (entry.file_name().display().to_string(), entry.path()));
    let mut folders: Vec<_> = named.filter(|(_, folder)| folder.join(file).is_file()).collect();
    folders.sort();
    Ok(folders)
}

fn against_routino(tsa: &Tsa, extracts: &Path) -> Result<Table> {
    /// The value of each pair of site and customer that has one, from a CSV file without quotes.
    fn column<'a>(text: &'a str, heading: &str) -> Result<HashMap<[&'a str; 2], f64>> {
        let mut rows = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
        let index = rows.next().and_then(|header| header.iter().position(|it| *it == heading));
        let index = index.with_context(|| format!("there is no column {heading}"))?;
        Ok(rows.filter_map(|row| Some(([row[0], *row.get(1)?], row.get(index)?.parse().ok()?))).collect())
    }
    let numbers = ["Pairs", "Within 5%", "Median ratio"];
    let (mut table, mut rows) =
        (Table::new("Lengths beside Routino's", "", &["Extract", "Travel"], &numbers), Vec::new());
    for (name, folder) in folders_with(extracts, "routino.csv")? {
        let theirs = std::fs::read_to_string(folder.join("routino.csv"))?;
        for travel in ["car", "walk"] {
            let flags = format!("--roads roads.osm.pbf --sites sites.csv --customers customers.csv --travel {travel}");
            let ours = distances(tsa, &folder, &flags)?.output;
            let (ours, theirs) = (column(&ours, "km")?, column(&theirs, &format!("{travel}_km"))?);
            let ratios: Vec<f64> =
                theirs.iter().map(|(pair, km)| ours.get(pair).unwrap_or(&f64::INFINITY) / km).collect();
            let near = ratios.iter().filter(|ratio| (*ratio - 1.0).abs() <= 0.05).count();
            let percent = format!("{:.0}%", 100.0 * near as f64 / ratios.len() as f64);
            rows.push(row([&name, &travel, &ratios.len(), &percent, &format!("{:.3}", median(ratios.clone()))]));
        }
    }
    table.groups.push(rows);
    Ok(table)
}

fn hexagons(tsa: &Tsa, extracts: &Path) -> Result<Table> {
    let note = "Every hexagon is a customer and a site, with --open 10. The whole process on all cores.";
    let mut table =
        Table::new("From an extract to a plan", note, &["Extract", "Flags"], &["Seconds", "Peak MiB", "Result"]);
    for (name, folder) in folders_with(extracts, "hexagons.csv")? {
        let input = [
            Path::new("--roads"),
            &folder.join("roads.osm.pbf"),
            Path::new("--customers"),
            &folder.join("hexagons.csv"),
        ];
        let mut rows = Vec::new();
        for flags in ["--travel car", "--travel car --measure time", "--travel walk --measure time"] {
            let (plan, run) = tsa.solve(&input, &format!("{flags} --open 10"))?;
            rows.push(row([&name, &flags, &figure(run.seconds), &figure(run.peak_mebibytes), &plan.verdict()]));
        }
        table.groups.push(rows);
    }
    Ok(table)
}

fn tables(tsa: &Tsa, folder: &Path, networks: &[(&str, bool)], arguments: &Arguments) -> Result<Table> {
    let note = format!(
        "{TABLE_SIDE} by {TABLE_SIDE} on one thread. tsa's time is the whole process. The peers' leaves out reading and \
         writing, and their searches are timed from {PEER_ORIGINS} sites and scaled up."
    );
    let numbers = ["Junctions", "tsa s", "tsa MiB", "scipy s", "pandana s"];
    let (mut table, mut rows) = (Table::new("Tables", note, &["Network"], &numbers), Vec::new());
    for &(name, has_main_roads) in networks {
        for junctions in [50_000, 500_000] {
            Grid::new(junctions, has_main_roads, arguments.seed.into()).write_links(folder, [TABLE_SIDE; 2])?;
            let ours = distances(
                tsa,
                folder,
                "--roads roads --sites sites --customers customers --threads 1 --out table.csv",
            )?;
            let seconds =
                |peer| arguments.routers.as_ref().map(|python| run_peer(python, peer, folder).map(figure)).transpose();
            let [scipy, pandana] = [seconds("scipy")?, seconds("pandana")?].map(Option::unwrap_or_default);
            rows.push(row([&name, &junctions, &figure(ours.seconds), &figure(ours.peak_mebibytes), &scipy, &pandana]));
        }
    }
    table.groups.push(rows);
    Ok(table)
}

/// The seconds that a peer would take for the whole table. It fails if scipy's routes are not those of the table.
fn run_peer(python: &Path, peer: &str, folder: &Path) -> Result<f64> {
    let mut command = Command::new(python);
    command.args(["-c", include_str!("peers.py"), peer]).arg(folder).arg(PEER_ORIGINS.to_string());
    let output = process::run(command.env("OMP_NUM_THREADS", "1").stderr(Stdio::null()))?.output;
    let numbers: Vec<f64> = output.lines().last().unwrap_or_default().split(' ').flat_map(str::parse).collect();
    let [set_up, searches, difference] = numbers[..] else { bail!("{peer} printed no result") };
    // pandana rounds each link down to a thousandth.
    ensure!(peer == "pandana" || difference < 1e-9, "a route differs from scipy's by {difference}");
    Ok(set_up + searches * (TABLE_SIDE / PEER_ORIGINS) as f64)
}

fn plans(tsa: &Tsa, folder: &Path, seed: u64) -> Result<Table> {
    let note =
        "From an extract with main roads, by --measure time --gap 1 --time-limit 300. The whole process on all cores.";
    let numbers = ["Junctions", "Sites", "Customers", "Open", "Seconds", "Peak MiB", "Result"];
    let (mut table, mut rows) = (Table::new("Plans without a full table", note, &[], &numbers), Vec::new());
    let [roads, sites, customers] = ["roads", "sites", "customers"].map(|name| folder.join(name));
    let input = [Path::new("--roads"), &roads, Path::new("--sites"), &sites, Path::new("--customers"), &customers];
    for (junctions, counts) in [(500_000, [500, 100_000]), (5_000_000, [5000, 1_000_000])] {
        Grid::new(junctions, true, seed).write_extract(folder, counts)?;
        for open in [counts[0] / 100, counts[0] / 10] {
            let (plan, run) = tsa.solve(&input, &format!("--measure time --gap 1 --time-limit 300 --open {open}"))?;
            let [seconds, memory] = [run.seconds, run.peak_mebibytes].map(figure);
            rows.push(row([&junctions, &counts[0], &counts[1], &open, &seconds, &memory, &plan.verdict()]));
        }
    }
    table.groups.push(rows);
    Ok(table)
}
