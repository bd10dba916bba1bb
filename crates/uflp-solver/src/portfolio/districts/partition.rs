//! Dividing a plan into districts, with no coordinates: sites are neighbours if the same customers are near to them.

use tsa_engine::Random;

use super::{District, Districts};
use crate::portfolio::parameters::districts::{CANDIDATES_PER_SITE, FEWEST_CANDIDATES, SITES, VOTERS_PER_SITE};
use crate::scaled::indices;

impl Districts<'_> {
    /// Each district grows from a random open site, along the strongest ties.
    pub(super) fn partition(&self, random: &mut Random) -> Vec<District> {
        let (ties, mut district_of) = (self.ties(), vec![None; self.scaled.site_count()]);
        let (mut districts, mut seeds) = (Vec::new(), self.plan.open.clone());
        let is_open = self.scaled.open_flags(&self.plan.open);
        while let Some(seed) = random.take(&mut seeds) {
            let (size, mut open) =
                (((SITES.start + random.below(SITES.len())) as f64 * self.growth()) as usize, Vec::new());
            let (mut next, mut pulls) =
                (Some(seed as usize).filter(|&site| district_of[site].is_none()), vec![0.0; ties.len()]);
            while let Some(site) = next.filter(|_| open.len() < size) {
                open.push(site);
                district_of[site] = Some(districts.len());
                ties[site].iter().for_each(|&(other, tie)| pulls[other] += tie * (0.5 + random.unit()));
                let outside =
                    indices(&self.plan.open).filter(|&other| district_of[other].is_none() && pulls[other] > 0.0);
                next = outside.max_by(|&one, &other| pulls[one].total_cmp(&pulls[other]));
            }
            open.sort_unstable();
            if !open.is_empty() {
                districts.push(District { open, seed: random.word(), ..District::default() });
            }
        }

        // A closed site belongs with the open one that has the strongest tie to it.
        let mut owners = vec![(0.0, None); ties.len()];
        for site in indices(&self.plan.open) {
            for &(other, tie) in ties[site].iter().filter(|&&(other, _)| !is_open[other]) {
                owners[other] = if tie > owners[other].0 { (tie, district_of[site]) } else { owners[other] };
            }
        }
        let mut closed = vec![Vec::new(); districts.len()];
        for site in indices(&self.scaled.free) {
            let promise = self.usage.get(site).map_or(0.0, |&usage| f64::from(usage).sqrt()) + 0.3 * random.unit();
            owners[site].1.into_iter().for_each(|district| closed[district].push((promise, site)));
        }
        for (district, mut closed) in districts.iter_mut().zip(closed) {
            closed.sort_by(|one, other| other.0.total_cmp(&one.0));
            closed.truncate((CANDIDATES_PER_SITE * district.open.len()).max(FEWEST_CANDIDATES));
            district.sites = closed.into_iter().map(|(_, site)| site).chain(district.open.iter().copied()).collect();
            district.sites.sort_unstable();
        }
        for (customer, site, amount) in self.plan.shares(self.amounts) {
            districts[district_of[site].expect("every open site is in a district")]
                .shares
                .push((customer, site, amount));
        }
        districts
    }

    /// For each open site, the sites that some of its customers are near to, and how near.
    fn ties(&self) -> Vec<Vec<(usize, f64)>> {
        let (sites, open) = (self.scaled.site_count(), self.plan.open.len());
        let (depth, mut voters) = (3 * sites.div_ceil(open), vec![Vec::new(); sites]);
        for (customer, &home) in
            self.plan.homes.iter().enumerate().step_by(self.plan.homes.len().div_ceil(VOTERS_PER_SITE * open))
        {
            voters[home as usize].push(customer);
        }
        let mut votes = vec![0.0; sites + 1];
        let count = |voters: &Vec<usize>| {
            let ballots = || voters.iter().flat_map(|&voter| indices(self.scaled.list(voter).0).take(depth).zip(1..));
            ballots().for_each(|(site, rank)| votes[site] += 1.0 / f64::from(rank));
            let totals = ballots().map(|(site, _)| (site, std::mem::take(&mut votes[site])));
            totals.filter(|&(site, total)| total > 0.0 && site < sites).collect()
        };
        voters.iter().map(count).collect()
    }
}
