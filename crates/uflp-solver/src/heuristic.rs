//! Switches for measuring what each heuristic buys, which `cargo xtask bench ablation` does.

/// A part of the solver that only makes it faster, or its plans better sooner. Results are valid without any one of them.
///
/// It is no part of the released interface, and may change in any release.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heuristic {
    /// Walking on from a local optimum.
    TabuWalk,
    /// Taking the cheaper side of each region in which two plans differ.
    RegionCrossover,
    /// Planting trees by dives from the root.
    Dives,
    /// Planting the first stand by rounding the root's usage at random.
    Roundings,
    /// Improving the sites that a node's relaxation favours.
    Hints,
    /// The neighbourhoods of a few open sites.
    Windows,
    /// Move tables of 32 bits.
    NarrowTables,
    /// Move tables that list only near sites.
    SparseIndex,
    /// The local search for pure covering.
    RowWeighting,
    /// The annealing for maximal covering.
    CoverAnnealing,
    /// Add, drop and swap moves under capacities.
    Descent,
    /// Annealing a split plan into a single-sourced one.
    Annealing,
    /// Crossing two single-sourced plans.
    AssignmentCrossover,
    /// Solving regions of a single-sourced plan again.
    RegionResolving,
    /// Solving the districts of a large plan with capacities again.
    Districts,
    /// Solving a large problem without its capacities first.
    RoughStart,
    /// Subgradient steps on costs of 14 bits.
    CoarseBound,
    /// The branch and bound on the Lagrangian bound, without which the branch and cut runs alone.
    LagrangianTree,
    /// The branch and cut.
    Cuts,
    /// The regional bound.
    Regions,
    /// Branching by what it has gained so far.
    PseudoCosts,
    /// Trying each node's relaxation as a plan.
    NodePlans,
    /// Restarting the proximal method from the mean of its iterates.
    MeanRestarts,
    /// Amplifying the moves of the count's dual.
    CountBoost,
    /// Passing over the customers whose multipliers have stopped moving.
    RestingCustomers,
    /// Listing only a customer's near sites.
    Horizons,
    /// Solving a large map with its customers merged first.
    Merging,
    /// Taking dominated customers and sites out of a covering problem.
    Dominance,
    /// Solving the independent parts of a covering problem alone.
    CoveringParts,
    /// Starting each count of a sweep from the one above it.
    SweepStarts,
}

impl Heuristic {
    /// Every heuristic.
    pub const ALL: &[Self] = &[
        Self::TabuWalk,
        Self::RegionCrossover,
        Self::Dives,
        Self::Roundings,
        Self::Hints,
        Self::Windows,
        Self::NarrowTables,
        Self::SparseIndex,
        Self::RowWeighting,
        Self::CoverAnnealing,
        Self::Descent,
        Self::Annealing,
        Self::AssignmentCrossover,
        Self::RegionResolving,
        Self::Districts,
        Self::RoughStart,
        Self::CoarseBound,
        Self::LagrangianTree,
        Self::Cuts,
        Self::Regions,
        Self::PseudoCosts,
        Self::NodePlans,
        Self::MeanRestarts,
        Self::CountBoost,
        Self::RestingCustomers,
        Self::Horizons,
        Self::Merging,
        Self::Dominance,
        Self::CoveringParts,
        Self::SweepStarts,
    ];
}
