//! Packs a knapsack: the most value within a weight limit.

use tsa_engine::{Binary, Bits, Control, Random, Settings, SettingsError, minimize_binary};

const CAPACITY: f64 = 1000.0;

fn main() -> Result<(), SettingsError> {
    let mut random = Random::new(7);
    let mut draw = || (1 + random.below(100)) as f64;
    let (weights, values): (Vec<f64>, Vec<f64>) = (0..60).map(|_| (draw(), draw())).unzip();
    let total = |packed: &Bits, amounts: &[f64]| packed.iter_ones().map(|item| amounts[item]).sum::<f64>();

    // An overweight load costs its excess, which points the search back to loads that fit.
    let cost = |packed: &Bits| match total(packed, &weights) - CAPACITY {
        excess if excess > 0.0 => excess,
        _ => -total(packed, &values),
    };
    let control = Control::new().observe(|found| println!("{:>6} evaluations: {}", found.evaluations, -found.cost));

    let outcome = minimize_binary(Binary::Adaptive, weights.len(), cost, &Settings::default(), control)?;
    println!("value {}, weight {}", -outcome.cost, total(&outcome.best, &weights));
    println!("items {:?}", outcome.best.iter_ones().collect::<Vec<_>>());
    Ok(())
}
