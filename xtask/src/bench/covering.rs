//! New members of the families with a large duality gap: 100 sites that each reach only a few of 100 customers.

use tsa_study::Instance;
use uflp_solver::engine::Random;

const SIZE: usize = 100;
const LINKS: usize = 10;
const FIXED_COST: f64 = 3000.0;
const FAR: f64 = 30_035.0;

/// Who has exactly ten cheap links.
#[derive(Debug, Clone, Copy)]
pub(super) enum Pattern {
    PerCustomer,
    PerSite,
    Both,
}

pub(super) fn generate(pattern: Pattern, seed: u64) -> anyhow::Result<Instance> {
    let mut random = Random::new(seed);
    let mut links: Vec<Vec<usize>> =
        (0..SIZE).map(|first| (first..first + LINKS).map(|other| other % SIZE).collect()).collect();
    for _ in 0..100 * SIZE * LINKS {
        let [(row, slot), (other_row, other_slot)] = [(); 2].map(|()| (random.below(SIZE), random.below(LINKS)));
        let (old, new) = (links[row][slot], links[other_row][other_slot]);
        match pattern {
            // Trading two links keeps both sides' counts.
            Pattern::Both if !links[row].contains(&new) && !links[other_row].contains(&old) => {
                (links[row][slot], links[other_row][other_slot]) = (new, old);
            }
            Pattern::PerCustomer | Pattern::PerSite if !links[row].contains(&other_row) => links[row][slot] = other_row,
            _ => {}
        }
    }
    let mut service = vec![FAR; SIZE * SIZE];
    for (row, linked) in links.iter().enumerate() {
        for &column in linked {
            let (customer, site) = if matches!(pattern, Pattern::PerSite) { (column, row) } else { (row, column) };
            service[customer * SIZE + site] = random.below(5) as f64;
        }
    }
    Ok(Instance::new(vec![FIXED_COST; SIZE], service)?)
}
