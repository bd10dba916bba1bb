//! A plan that says who is served where.

use crate::Solution;

/// The open sites, and how each customer's demand is shared among them.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    solution: Solution,
    /// Where each customer's shares start, and where the last one's end.
    starts: Vec<usize>,
    shares: Vec<Share>,
}

/// A part of one customer's demand.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Share {
    /// The site that serves it; `None` if it goes unserved.
    pub site: Option<usize>,
    /// How much of the demand it is, up to 1.
    pub fraction: f64,
}

impl Plan {
    /// A plan with one site for each customer.
    pub fn new(solution: Solution, assignment: impl IntoIterator<Item = usize>) -> Self {
        Self::from_shares(solution, assignment.into_iter().map(|site| [Share { site: Some(site), fraction: 1.0 }]))
    }

    /// A plan with a list of shares for each customer. [`Model::check`](crate::Model::check) says whether it is valid.
    pub fn from_shares(
        solution: Solution,
        customers: impl IntoIterator<Item = impl IntoIterator<Item = Share>>,
    ) -> Self {
        let (mut starts, mut shares) = (vec![0], Vec::new());
        for customer in customers {
            shares.extend(customer);
            starts.push(shares.len());
        }
        Self { solution, starts, shares }
    }

    /// Which sites are open.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The shares of each customer in turn.
    pub fn shares(&self) -> impl ExactSizeIterator<Item = &[Share]> + Clone {
        self.starts.array_windows().map(|&[start, end]| &self.shares[start..end])
    }

    /// Each customer's site; `None` if any customer is split or unserved.
    pub fn assignment(&self) -> Option<Vec<usize>> {
        self.shares().map(|shares| if let [only] = shares { only.site } else { None }).collect()
    }

    /// The same plan among so many sites, in which its open ones have other numbers.
    #[doc(hidden)]
    pub fn renumbered(&self, sites: usize, number: impl Fn(usize) -> usize) -> Self {
        let shares = self.shares.iter().map(|share| Share { site: share.site.map(&number), ..*share }).collect();
        let solution = Solution::from_open(sites, self.solution.open_sites().map(&number));
        Self { solution, starts: self.starts.clone(), shares }
    }

    /// Every share with its customer.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (usize, &Share)> {
        self.shares().enumerate().flat_map(|(customer, shares)| shares.iter().map(move |share| (customer, share)))
    }

    pub(crate) fn close(&mut self, site: usize) {
        self.solution.set(site, false);
    }
}
