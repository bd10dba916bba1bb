//! Minimises Rastrigin's function, whose least value is 0 at the origin.

use std::f64::consts::TAU;

use tsa_engine::{Control, Settings, SettingsError, minimize_continuous};

fn main() -> Result<(), SettingsError> {
    let rastrigin = |point: &[f64]| point.iter().map(|x| x * x - 10.0 * (TAU * x).cos() + 10.0).sum();
    let mut settings = Settings::default();
    settings.target = Some(1e-9);

    let outcome = minimize_continuous(&[[-5.12, 5.12]; 5], rastrigin, &settings, Control::new())?;
    println!("{:.3e} after {} evaluations, stopped by {:?}", outcome.cost, outcome.evaluations, outcome.stopped_by);
    println!("at {:.6?}", outcome.best);
    Ok(())
}
