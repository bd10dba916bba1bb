//! Two algorithms of your own in a study: a plain function, and a new seed rule on the engine's stand loop.
//!
//! `cargo run --release -p tsa-study --example own_algorithm [FOLDER]`

use std::path::PathBuf;

use orlib_io::generate::{Family, generate};
use tsa_study::engine::{Control, Parents, Random, Search, Variant};
use tsa_study::{AlgorithmError, Config, Results, Solution, Study, Trial};

const CONFIG: &str = r#"
name = "Two algorithms of our own"
instances = ["m50.txt"]
runs = 15

[settings]
max_evaluations = 10000

[[algorithms]]
algorithm = ["modulo", "simlogic", "crossover"]

[[algorithms]]
algorithm = "climber"
parameters = { flips = [1, 3] }
"#;

fn random_plan(sites: usize, random: &mut Random) -> Solution {
    Solution::from_open(sites, (0..sites).filter(|_| random.chance(0.5)))
}

fn flip_one(plan: &mut Solution, random: &mut Random) {
    let site = random.below(plan.sites());
    plan.set(site, !plan.is_open(site));
}

/// Flips up to `flips` sites at a time, and keeps any plan that is no worse.
fn climber(trial: &mut Trial<'_>) -> Result<Solution, AlgorithmError> {
    let flips: usize = trial.parameter("flips")?.unwrap_or(1);
    let mut random = Random::new(trial.settings().seed);
    let mut best = random_plan(trial.instance().sites(), &mut random);
    let mut best_cost = trial.cost(best.words());
    while !trial.should_stop() {
        let mut plan = best.clone();
        (0..=random.below(flips)).for_each(|_| flip_one(&mut plan, &mut random));
        let cost = trial.cost(plan.words());
        if cost <= best_cost {
            (best, best_cost) = (plan, cost);
        }
    }
    Ok(best)
}

/// A seed takes each site from its tree or from a partner, which is the best tree with chance ST, and then mutates.
struct Crossover<'a, 'b>(&'a mut Trial<'b>);

impl Variant for Crossover<'_, '_> {
    type Tree = Solution;

    fn plant(&mut self, random: &mut Random) -> Solution {
        random_plan(self.0.instance().sites(), random)
    }

    fn sow(&mut self, parents: &Parents<'_, Solution>, seed: &mut Solution, random: &mut Random) {
        let partner = if random.chance(parents.search_tendency) { parents.best } else { parents.neighbour };
        for site in 0..seed.sites() {
            seed.set(site, if random.chance(0.5) { parents.tree } else { partner }.is_open(site));
        }
        flip_one(seed, random);
    }

    fn price(&mut self, tree: &Solution, _cutoff: f64) -> f64 {
        self.0.cost(tree.words())
    }
}

fn crossover(trial: &mut Trial<'_>) -> Result<Solution, AlgorithmError> {
    let settings = trial.engine_settings();
    Ok(Search::new(Crossover(trial), &settings, Control::new())?.run().best)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).map_or("results/own-algorithm".into(), PathBuf::from);
    std::fs::create_dir_all(&folder)?;
    let instance = generate(Family::MStar, 50, 50, 1)?;
    orlib_io::write_instance(std::fs::File::create(folder.join("m50.txt"))?, &instance, orlib_io::Format::OrLibrary)?;

    let config = Config::parse(CONFIG, folder.join("study.toml"))?;
    Study::new(config).algorithm("climber", climber).algorithm("crossover", crossover).run(&folder)?;

    let results = Results::read([&folder])?;
    results.write_report(&folder)?;
    for cell in results.summaries() {
        println!("{:<16} mean {:.2}, {} of {} runs at the best found", cell.label, cell.mean, cell.hits, cell.runs);
    }
    println!("The report is {}", folder.join("report.html").display());
    Ok(())
}
