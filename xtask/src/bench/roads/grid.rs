//! Road-like networks of any size, made up: a bent grid with gaps and one-way streets.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use uflp_solver::engine::Random;

use super::pbf;

const BLOCK_KM: f64 = 0.15;
const KM_PER_DEGREE: f64 = 111.195;
const KEPT_STREETS: f64 = 0.72;
const ONE_WAY_STREETS: f64 = 0.08;
/// Every so many lines of the grid is a main road, and a fast one.
const MAIN_EVERY: usize = 8;
const FAST_EVERY: usize = 64;
const STREET_SPEED: u32 = 30;

pub(super) struct Street {
    pub ends: [usize; 2],
    pub speed: u32,
    pub is_one_way: bool,
}

pub(super) struct Grid {
    side: usize,
    /// In km from a corner at the equator.
    positions: Vec<[f64; 2]>,
    streets: Vec<Street>,
    random: Random,
}

impl Grid {
    /// Without main roads, all streets have one speed. No road then gathers the long routes, which is the hard case for a
    /// contraction hierarchy.
    pub(super) fn new(junctions: usize, has_main_roads: bool, seed: u64) -> Self {
        let (side, mut random) = ((junctions as f64).sqrt().ceil() as usize, Random::new(seed));
        let position =
            |node: usize| [node % side, node / side].map(|line| BLOCK_KM * (line as f64 + 0.7 * random.unit()));
        let positions = (0..side * side).map(position).collect();
        let mut streets = Vec::new();
        for node in 0..side * side {
            let (row, column) = (node / side, node % side);
            for (line, along, next) in [(row, column, node + 1), (column, row, node + side)] {
                let speed = match line {
                    _ if has_main_roads && line.is_multiple_of(FAST_EVERY) => 110,
                    _ if has_main_roads && line.is_multiple_of(MAIN_EVERY) => 60,
                    _ => STREET_SPEED,
                };
                if along + 1 < side && (speed > STREET_SPEED || random.chance(KEPT_STREETS)) {
                    let ends = if random.chance(0.5) { [node, next] } else { [next, node] };
                    streets.push(Street {
                        ends,
                        speed,
                        is_one_way: speed == STREET_SPEED && random.chance(ONE_WAY_STREETS),
                    });
                }
            }
        }
        Self { side, positions, streets, random }
    }

    /// Writes a link for each direction, and tables of so many sites and customers at junctions with a street.
    pub(super) fn write_links(mut self, folder: &Path, counts: [usize; 2]) -> Result<()> {
        let mut file = BufWriter::new(File::create(folder.join("roads"))?);
        writeln!(file, "from,to,minutes")?;
        for &Street { ends: [from, to], speed, is_one_way } in &self.streets {
            let [east, north] = [0, 1].map(|axis| self.positions[to][axis] - self.positions[from][axis]);
            let minutes = 60.0 * east.hypot(north) / f64::from(speed);
            writeln!(file, "{from},{to},{minutes:.4}")?;
            if !is_one_way {
                writeln!(file, "{to},{from},{minutes:.4}")?;
            }
        }
        file.flush()?;
        for (name, count) in ["sites", "customers"].into_iter().zip(counts) {
            let mut nodes = std::collections::BTreeSet::new();
            while nodes.len() < count {
                nodes.insert(self.streets[self.random.below(self.streets.len())].ends[0]);
            }
            std::fs::write(
                folder.join(name),
                nodes.iter().fold("id\n".to_owned(), |text, node| text + &format!("{node}\n")),
            )?;
        }
        Ok(())
    }

    /// Writes an OpenStreetMap extract, and tables of so many sites and customers. Half of them are spread evenly, and the
    /// others lie in towns, of which there is one for every 50,000 junctions.
    pub(super) fn write_extract(mut self, folder: &Path, counts: [usize; 2]) -> Result<()> {
        let degrees = |position: [f64; 2]| position.map(|km| km / KM_PER_DEGREE);
        pbf::write(&folder.join("roads"), &Vec::from_iter(self.positions.iter().copied().map(degrees)), &self.streets)?;
        let (width, random) = (BLOCK_KM * (self.side - 1) as f64, &mut self.random);
        let towns: Vec<_> =
            (0..self.positions.len().div_ceil(50_000)).map(|_| [(); 2].map(|()| width * random.unit())).collect();
        for (name, count) in ["sites", "customers"].into_iter().zip(counts) {
            let mut file = BufWriter::new(File::create(folder.join(name))?);
            writeln!(file, "id,lon,lat{}", if name == "customers" { ",demand" } else { "" })?;
            for id in 0..count {
                let town = random.chance(0.5).then(|| towns[random.below(towns.len())]);
                let [longitude, latitude] = degrees([0, 1].map(|axis| match town {
                    Some(town) => (town[axis] + 8.0 * (random.unit() - random.unit())).rem_euclid(width),
                    None => width * random.unit(),
                }));
                let demand = if name == "customers" { format!(",{}", 1 + random.below(20)) } else { String::new() };
                writeln!(file, "{name}-{id},{longitude:.6},{latitude:.6}{demand}")?;
            }
            file.flush()?;
        }
        Ok(())
    }
}
