//! A least separation of open sites, as sets of sites of which at most one opens.
//!
//! A row for each pair that is too near would say the same, but its relaxation lets every site be half open. Maximal
//! cliques of such pairs give a much higher bound from fewer rows. Where a separation spans much of a large map, listing all
//! that it takes would last minutes, so the pairs that are left after some work get one weaker row for each site.

use uflp_core::{Metric, ModelError, Pairs, Reach, Solution};

/// The most pairs of sites that may be too near each other.
pub(super) const MAX_CONFLICTS: usize = 5_000_000;

/// No further clique is begun after about this many pairs have been looked at.
const CLIQUE_WORK: usize = 50_000_000;

/// Each pair that is too near is in a clique, or else in a star: a site, and others that it rules out.
pub(super) struct Conflicts {
    pub(super) cliques: Vec<Vec<usize>>,
    pub(super) stars: Vec<(usize, Vec<usize>)>,
}

/// The pairs of sites nearer than `least`, except those in which both are `exempt`. `None` if there are too many.
pub(super) fn conflicts(
    metric: Metric,
    positions: &[[f64; 2]],
    least: f64,
    is_exempt: impl Fn(usize) -> bool,
) -> Result<Option<Conflicts>, ModelError> {
    conflicts_within(CLIQUE_WORK, metric, positions, least, is_exempt)
}

fn conflicts_within(
    max_work: usize,
    metric: Metric,
    positions: &[[f64; 2]],
    least: f64,
    is_exempt: impl Fn(usize) -> bool,
) -> Result<Option<Conflicts>, ModelError> {
    let pairs = Pairs::from_points(metric, positions, positions)?;
    // The slack keeps a pair at exactly the limit from being ruled out by rounding.
    let limit = least * (1.0 - 1e-12);
    let conflicts = |one: usize, other: usize| {
        one != other && pairs.length(one, other) < limit && !(is_exempt(one) && is_exempt(other))
    };
    let (all, mut near) = (pairs.among(&Solution::from_open(positions.len(), 0..positions.len())), Reach::default());
    // For each site, those that it conflicts with in rising order, and whether a clique has that pair yet.
    let (mut neighbours, mut edges) = (Vec::<Vec<(usize, bool)>>::new(), Vec::new());
    for site in 0..positions.len() {
        all.within(site, least, &mut near);
        let mut own: Vec<_> =
            near.iter().filter(|&(other, _)| conflicts(site, other)).map(|it| (it.0, false)).collect();
        own.sort_unstable();
        edges.extend(own.iter().filter(|&&(other, _)| other > site).map(|&(other, _)| (site, other)));
        neighbours.push(own);
        if edges.len() > MAX_CONFLICTS {
            return Ok(None);
        }
    }
    // A long pair lies in few maximal cliques, and those cover the short pairs on their way.
    edges.sort_by_cached_key(|&(one, other)| std::cmp::Reverse(pairs.length(one, other).to_bits()));

    let (mut cliques, mut work) = (Vec::new(), 0);
    for (one, other) in edges {
        if work >= max_work {
            break;
        }
        if neighbours[one].binary_search(&(other, true)).is_ok() {
            continue;
        }
        let mut candidates: Vec<usize> =
            neighbours[one].iter().map(|it| it.0).filter(|&it| conflicts(it, other)).collect();
        // Those nearest to the middle of the pair first, since a disc holds the most sites that all conflict.
        candidates.sort_by_cached_key(|&site| {
            (pairs.length(site, one).powi(2) + pairs.length(site, other).powi(2)).to_bits()
        });
        let mut clique = vec![one, other];
        for site in candidates {
            if clique.iter().all(|&member| conflicts(site, member)) {
                clique.push(site);
            }
        }
        clique.sort_unstable();
        for &member in &clique {
            work += neighbours[member].len();
            neighbours[member]
                .iter_mut()
                .for_each(|(site, is_covered)| *is_covered |= clique.binary_search(site).is_ok());
        }
        cliques.push(clique);
    }
    let star = |(centre, own): (usize, Vec<(usize, bool)>)| {
        let left = own.into_iter().filter(|&(other, is_covered)| other > centre && !is_covered);
        Some((centre, left.map(|(other, _)| other).collect::<Vec<_>>())).filter(|(_, others)| !others.is_empty())
    };
    Ok(Some(Conflicts { cliques, stars: neighbours.into_iter().enumerate().filter_map(star).collect() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sites_share_a_row_exactly_if_they_conflict() {
        let positions: Vec<[f64; 2]> =
            (0..90).map(|site| [f64::from(site * 37 % 23), f64::from(site * 11 % 17)]).collect();
        let is_exempt = |site| site % 9 == 0;
        for (work, has_stars) in [(CLIQUE_WORK, false), (1000, true)] {
            let Conflicts { cliques, stars } =
                conflicts_within(work, Metric::Plane, &positions, 5.0, is_exempt).unwrap().unwrap();
            let mut conflicts = 0;
            for (one, other) in (0..90).flat_map(|one| (0..one).map(move |other| (one, other))) {
                let is_near = Metric::Plane.distance(positions[one], positions[other]) < 5.0;
                let share_one = cliques.iter().any(|clique| clique.contains(&one) && clique.contains(&other))
                    || stars.iter().any(|(centre, others)| *centre == other && others.contains(&one));
                assert_eq!(share_one, is_near && !(is_exempt(one) && is_exempt(other)), "{one} and {other}");
                conflicts += usize::from(share_one);
            }
            assert!(3 * cliques.len() < conflicts, "{} cliques for {conflicts} pairs", cliques.len());
            assert_eq!(!stars.is_empty(), has_stars);
        }
    }
}
