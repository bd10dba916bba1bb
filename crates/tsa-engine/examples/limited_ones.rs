//! Compares three ways to choose a given number of sites, by evaluations: `adaptive` with `Settings::ones`, `adaptive`
//! with a penalty for other numbers, and a (1+1) EA that swaps. It prints the table of docs/benchmarks.md.

use std::ops::RangeInclusive;

use tsa_engine::{Binary, Bits, Control, Random, Settings, minimize_binary};

const RUNS: u64 = 15;
const BUDGET: u64 = 10_000;
const CUSTOMERS: usize = 150;

/// The cost of a set of sites.
type Cost = Box<dyn Fn(&[usize]) -> f64>;
/// Draws a problem with the given number of sites.
type Problem = fn(usize, &mut Random) -> Cost;

fn points(count: usize, random: &mut Random) -> Vec<[f64; 2]> {
    (0..count).map(|_| [random.unit(), random.unit()]).collect()
}

fn distances(from: &[[f64; 2]], to: &[[f64; 2]]) -> Vec<Vec<f64>> {
    from.iter().map(|from| to.iter().map(|to| (from[0] - to[0]).hypot(from[1] - to[1])).collect()).collect()
}

/// A row for each customer, with its distance from each site.
fn map(sites: usize, random: &mut Random) -> Vec<Vec<f64>> {
    distances(&points(CUSTOMERS, random), &points(sites, random))
}

/// The demand that ten rival stores keep, where a store's pull falls with the square of the distance.
fn huff(sites: usize, random: &mut Random) -> Cost {
    let mut pulls = map(sites + 10, random);
    pulls.iter_mut().flatten().for_each(|entry| *entry = (*entry + 0.05).powi(-2));
    let rivals: Vec<f64> = pulls.iter().map(|row| row[sites..].iter().sum()).collect();
    Box::new(move |open| {
        let ours = pulls.iter().map(|row| open.iter().map(|&site| row[site]).sum::<f64>());
        ours.zip(&rivals).map(|(ours, theirs)| theirs / (ours + theirs)).sum()
    })
}

fn median(sites: usize, random: &mut Random) -> Cost {
    let rows = map(sites, random);
    Box::new(move |open| rows.iter().map(|row| open.iter().map(|&site| row[site]).fold(2.0, f64::min)).sum())
}

/// The sum of the distances between the chosen sites, negated. Each distance is drawn on its own.
fn dispersion(sites: usize, random: &mut Random) -> Cost {
    let rows: Vec<Vec<f64>> = (0..sites).map(|site| (0..site).map(|_| random.unit()).collect()).collect();
    Box::new(move |open| {
        -open
            .iter()
            .enumerate()
            .flat_map(|(nth, &site)| open[..nth].iter().map(move |&other| (site, other)))
            .map(|(site, other)| rows[site][other])
            .sum::<f64>()
    })
}

/// The expected demand that finds every site within reach busy, when each is busy 30% of the time.
fn expected_cover(sites: usize, random: &mut Random) -> Cost {
    let mut misses = map(sites, random);
    misses.iter_mut().flatten().for_each(|entry| *entry = if *entry < 0.18 { 0.3 } else { 1.0 });
    Box::new(move |open| misses.iter().map(|row| open.iter().map(|&site| row[site]).product::<f64>()).sum())
}

/// The cost of each improvement, with the evaluation that found it.
type Trace = Vec<(u64, f64)>;

struct Case {
    cost: Cost,
    sites: usize,
    ones: RangeInclusive<usize>,
    seed: u64,
}

impl Case {
    fn price(&self, bits: &Bits) -> f64 {
        (self.cost)(&bits.iter_ones().collect::<Vec<_>>())
    }

    fn adaptive(&self, with_penalty: bool) -> Trace {
        let mut settings = Settings::default();
        (settings.seed, settings.max_evaluations) = (self.seed, Some(BUDGET));
        settings.ones = (!with_penalty).then(|| self.ones.clone());
        // The penalty exceeds any cost, and points back to the range.
        let objective = |bits: &Bits| {
            let ones = bits.count_ones();
            match ones.abs_diff(ones.clamp(*self.ones.start(), *self.ones.end())) {
                0 => self.price(bits),
                miss => 1e6 * miss as f64,
            }
        };
        let mut trace = Trace::new();
        let control = Control::new().observe(|found| trace.push((found.evaluations, found.cost)));
        minimize_binary(Binary::Adaptive, self.sites, objective, &settings, control).expect("the settings are valid");
        trace
    }

    /// Swaps an open site for a closed one, and keeps that unless it is worse. More sites never do harm in these
    /// problems, so it is given the most that are allowed.
    fn swaps(&self) -> Trace {
        let (mut random, mut closed) = (Random::new(self.seed), (0..self.sites).collect());
        let mut open: Vec<usize> = (0..*self.ones.end()).filter_map(|_| random.take(&mut closed)).collect();
        let (mut trace, mut least) = (Trace::new(), f64::INFINITY);
        for evaluation in 1..=BUDGET {
            let (leaving, entering) = (random.below(open.len()), random.below(closed.len()));
            std::mem::swap(&mut open[leaving], &mut closed[entering]);
            let mut sorted = open.clone();
            sorted.sort_unstable();
            let cost = (self.cost)(&sorted);
            if cost <= least {
                least = cost;
                trace.push((evaluation, cost));
            } else {
                std::mem::swap(&mut open[leaving], &mut closed[entering]);
            }
        }
        trace
    }
}

/// How a method fared against the best cost that any of the three found.
struct Score {
    evaluations: Option<u64>,
    gap: f64,
}

fn scores(case: &Case) -> [Score; 3] {
    let traces = [case.adaptive(false), case.adaptive(true), case.swaps()];
    let last = |trace: &Trace| trace.last().map_or(f64::INFINITY, |found| found.1);
    let best = traces.iter().map(last).fold(f64::INFINITY, f64::min);
    let gap = |cost: f64| (cost - best) / best.abs();
    traces.map(|trace| Score {
        evaluations: trace.iter().find(|found| gap(found.1) < 1e-9).map(|found| found.0),
        gap: gap(last(&trace)),
    })
}

/// The runs that reached the best cost, the median evaluations to it, and the mean final gap.
fn cell<'a>(scores: impl Iterator<Item = &'a Score> + Clone) -> String {
    let mut hits: Vec<u64> = scores.clone().filter_map(|score| score.evaluations).collect();
    hits.sort_unstable();
    let median = hits.get(RUNS as usize / 2).map_or("-".to_owned(), u64::to_string);
    format!("{}, {median}, {:.2}%", hits.len(), 100.0 * scores.map(|score| score.gap).sum::<f64>() / RUNS as f64)
}

fn main() {
    let problems: [(&str, Problem); 4] = [
        ("Huff share", huff),
        ("p-median", median),
        ("Max-sum dispersion", dispersion),
        ("Expected cover", expected_cover),
    ];
    println!("| Problem | Bits | Ones | `ones` | Penalty | Swap EA |\n|---|---:|---:|---:|---:|---:|");
    for (name, problem) in problems {
        for (sites, ones) in [(100, 10..=10), (100, 0..=10), (300, 25..=25)] {
            let case =
                |seed| Case { cost: problem(sites, &mut Random::new(1000 + seed)), sites, ones: ones.clone(), seed };
            let runs: Vec<_> = (0..RUNS).map(|seed| scores(&case(seed))).collect();
            let cells = [0, 1, 2].map(|method| cell(runs.iter().map(|run| &run[method])));
            let (fewest, most) = ones.into_inner();
            let ones = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
            println!("| {name} | {sites} | {ones} | {} |", cells.join(" | "));
        }
    }
}
