//! Planners' tables of any size, made up.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use uflp_solver::engine::Random;

/// Towns of unequal size in a region about 1,100 km across. With no towns, places are spread evenly.
pub(super) struct Map {
    random: Random,
    /// Latitude, longitude and spread, in degrees.
    towns: Vec<[f64; 3]>,
}

impl Map {
    pub(super) fn new(seed: u64, towns: usize) -> Self {
        let mut random = Random::new(seed);
        let towns = (0..towns)
            .map(|_| [44.0 + 10.0 * random.unit(), 15.0 * random.unit(), 0.05 + 0.5 * random.unit()])
            .collect();
        Self { random, towns }
    }

    /// Writes so many sites and customers.
    pub(super) fn write(mut self, [sites, customers]: [&Path; 2], [site_count, count]: [u32; 2]) -> Result<()> {
        // Fixed costs grow with the demand, so that any number of customers opens about as many sites. Past 2,000
        // candidates they are cheaper, so that more open.
        let scale = f64::from(count) * (2000.0 / f64::from(site_count)).min(1.0);
        std::fs::write(sites, self.table("fixed_cost", site_count, |share| (7.0 + 6.0 * share) * scale)?)?;
        self.write_customers(customers, count)
    }

    pub(super) fn write_customers(mut self, path: &Path, count: u32) -> Result<()> {
        Ok(std::fs::write(path, self.table("demand", count, |share| 1.0 + 99.0 * share.powi(3))?)?)
    }

    /// A CSV file of places, whose `column` is `amount` of a uniform number.
    fn table(&mut self, column: &str, count: u32, amount: impl Fn(f64) -> f64) -> Result<String> {
        let mut text = format!("id,{column},lat,lon\n");
        for place in 0..count {
            let [town, radius, angle, share] = [(); 4].map(|()| self.random.unit());
            let town = self.towns.get((town * town * self.towns.len() as f64) as usize);
            let [latitude, longitude, spread] = town.copied().unwrap_or([44.0 + 10.0 * radius, 15.0 * angle, 0.0]);
            let [north, east] = normal(radius, angle).map(|offset| spread * offset);
            let (latitude, longitude) = (latitude + north, longitude + 1.5 * east);
            writeln!(text, "{column}-{place},{:.0},{latitude:.5},{longitude:.5}", amount(share))?;
        }
        Ok(text)
    }
}

/// Two normal numbers from two uniform ones.
pub(super) fn normal(radius: f64, angle: f64) -> [f64; 2] {
    <[f64; 2]>::from((TAU * angle).sin_cos()).map(|part| part * (-2.0 * (1.0 - radius).ln()).sqrt())
}

/// Writes points in a square of side 1,000, of which 70% lie around 60 towns. Every customer has a site within `radius`.
pub(super) fn write_coverable(paths: [&Path; 2], counts: [u32; 2], radius: f64, seed: u64) -> Result<()> {
    let mut random = Random::new(seed);
    let towns: Vec<[f64; 2]> = (0..60).map(|_| [(); 2].map(|()| 1000.0 * random.unit())).collect();
    let mut points = std::iter::repeat_with(|| {
        let (town, [one, other]) =
            (random.chance(0.7).then(|| towns[random.below(towns.len())]), [(); 2].map(|()| random.unit()));
        let point = town.map_or([1000.0 * one, 1000.0 * other], |town| {
            [0, 1].map(|axis| town[axis] + 35.0 * normal(one, other)[axis])
        });
        point.map(|value| value.clamp(0.0, 1000.0))
    });
    let sites: Vec<[f64; 2]> = points.by_ref().take(counts[0] as usize).collect();
    let is_covered = |[x, y]: &[f64; 2]| sites.iter().any(|site| (site[0] - x).hypot(site[1] - y) < radius);
    let customers: Vec<[f64; 2]> = points.filter(is_covered).take(counts[1] as usize).collect();
    for (path, places) in paths.into_iter().zip([&sites, &customers]) {
        let rows = places.iter().zip(1..).map(|([x, y], id)| format!("{id},{x},{y}\n"));
        std::fs::write(path, format!("id,x,y\n{}", rows.collect::<String>()))?;
    }
    Ok(())
}
