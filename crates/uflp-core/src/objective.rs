//! What a plan is judged by.

/// What is minimised. Every objective but the cost takes the lengths of a model's pairs for distances, and counts
/// neither fixed costs nor weights.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// Fixed plus service costs.
    #[default]
    Cost,
    /// The demand that has no open site within the greatest distance.
    Uncovered,
    /// The number of open sites.
    Sites {
        /// The share of the demand that must have an open site within the greatest distance. At 100, even a customer
        /// without demand must.
        cover_percent: f64,
    },
    /// The longest distance of any customer to its site.
    Farthest,
}

impl Objective {
    /// Every objective, where the sites are those that cover everyone.
    pub const ALL: &[Self] = &[Self::Cost, Self::Uncovered, Self::Sites { cover_percent: 100.0 }, Self::Farthest];

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Uncovered => "uncovered",
            Self::Sites { .. } => "sites",
            Self::Farthest => "farthest",
        }
    }

    /// Whether a plan may leave some customers without a site in reach, at no price.
    pub fn allows_uncovered(self) -> bool {
        match self {
            Self::Uncovered => true,
            Self::Sites { cover_percent } => cover_percent < 100.0,
            Self::Cost | Self::Farthest => false,
        }
    }
}
