//! What a solve returns.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use uflp_core::{Model, Plan, Solution};

use crate::allocation::Allocation;
use crate::bound::start::Duals;
use crate::{Algorithm, SolveError};

/// A plan, what is known of its quality, and enough to replay the run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plan found. It respects every rule.
    pub solution: Solution,
    /// Its cost, recomputed from the instance. For a model with another objective, the plan's value by that.
    pub cost: f64,
    /// No plan costs less than this. Only `auto` gives one.
    pub lower_bound: Option<f64>,
    /// Whether the plan is proven optimal.
    pub status: Status,
    /// Why the solve ended.
    pub stopped_by: StopReason,
    /// The algorithm that ran.
    pub algorithm: Algorithm,
    /// The seed that it ran with.
    pub seed: u64,
    /// How many plans the search priced.
    pub evaluations: u64,
    /// How many nodes the branch and bound solved.
    pub nodes: u64,
    /// The time since the clock started.
    pub seconds: f64,
}

impl Outcome {
    /// How far the bound lies below the cost, as a percentage of the cost.
    ///
    /// For negative costs it is a percentage of the larger in size, so it is always finite.
    pub fn gap_percent(&self) -> Option<f64> {
        self.lower_bound.map(|bound| gap_percent(self.cost, bound))
    }
}

/// What an algorithm hands back. Its plan is its best try, which may leave customers unserved.
#[derive(Clone)]
pub(crate) struct Finding {
    pub(crate) solution: Solution,
    /// Infinite if the try is no plan.
    pub(crate) cost: f64,
    /// With capacities, who is served where; `None` if no plan was found.
    pub(crate) allocation: Option<Arc<Allocation>>,
    /// The same in the terms of the model that was asked about. Without it, everyone goes to the nearest open site.
    pub(crate) plan: Option<Plan>,
    /// As the algorithm computed it. It bounds the plans other than this one, and so may lie above its cost.
    pub(crate) lower_bound: Option<f64>,
    pub(crate) stopped_by: StopReason,
    pub(crate) evaluations: u64,
    pub(crate) nodes: u64,
    /// A rough count of the nanoseconds spent, the same on any machine and any number of threads.
    pub(crate) work: u64,
    /// Without capacities, the root's dual solution.
    pub(crate) duals: Option<Duals>,
}

impl Finding {
    /// A plan that took no effort, and of which nothing is proven.
    pub(crate) fn of(solution: Solution, cost: f64) -> Self {
        let stopped_by = StopReason::Stalled;
        Self {
            solution,
            cost,
            allocation: None,
            plan: None,
            lower_bound: None,
            stopped_by,
            evaluations: 0,
            nodes: 0,
            work: 0,
            duals: None,
        }
    }

    /// `None` if the try is no plan.
    pub(crate) fn plan_in(&self, model: &Model) -> Option<Plan> {
        self.cost.is_finite().then(|| self.plan.clone().unwrap_or_else(|| model.cheapest_plan(self.solution.clone())))
    }

    pub(crate) fn set_plan(&mut self, cost: f64, plan: Plan) {
        (self.solution, self.cost, self.plan) = (plan.solution().clone(), cost, Some(plan));
    }

    /// What to hand back when a step has failed: this plan if the step lacked memory, and otherwise the error.
    pub(crate) fn survive(self, error: SolveError) -> Result<Self, SolveError> {
        if self.cost.is_infinite() || !error.is_lack_of_memory() {
            return Err(error);
        }
        tracing::warn!("stopping with the best plan so far, since {error}");
        Ok(Self { stopped_by: StopReason::Memory, ..self })
    }

    /// Counts the effort of another run as its own too.
    pub(crate) fn add_effort(&mut self, other: &Self) {
        self.evaluations += other.evaluations;
        self.nodes += other.nodes;
        self.work += other.work;
    }
}

pub(crate) fn gap_percent(cost: f64, bound: f64) -> f64 {
    if bound >= cost { 0.0 } else { 100.0 * (cost - bound) / cost.abs().max(bound.abs()) }
}

/// What is proven of a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// No plan is cheaper by more than a relative 1e-9, or by more than 1e-9 where costs cancel to nearly 0. Where all
    /// costs are whole numbers and the plan's add up to under 1e12, none is cheaper at all.
    Optimal,
    /// It respects every rule.
    Feasible,
}

impl Status {
    /// The name in JSON and CSV files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

/// Why a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StopReason {
    /// The plan is proven optimal.
    Proof,
    /// The plan is proven within the gap that was asked for.
    Gap,
    /// The evaluation budget was spent.
    Evaluations,
    /// The time limit passed.
    Time,
    /// The target cost was reached.
    Target,
    /// The caller cancelled it.
    Cancelled,
    /// The search saw no more progress.
    Stalled,
    /// Every plan there is has been priced, or ruled out as far as rounding allows.
    Exhausted,
    /// Going on would take more memory than there is.
    Memory,
}

impl StopReason {
    /// The name in JSON and CSV files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proof => "proof",
            Self::Gap => "gap",
            Self::Evaluations => "evaluations",
            Self::Time => "time",
            Self::Target => "target",
            Self::Cancelled => "cancelled",
            Self::Stalled => "stalled",
            Self::Exhausted => "exhausted",
            Self::Memory => "memory",
        }
    }
}

impl From<tsa_engine::StopReason> for StopReason {
    fn from(reason: tsa_engine::StopReason) -> Self {
        use tsa_engine::StopReason as Engine;
        match reason {
            Engine::Evaluations => Self::Evaluations,
            Engine::Time => Self::Time,
            Engine::Target => Self::Target,
            Engine::Cancelled => Self::Cancelled,
            Engine::Exhausted => Self::Exhausted,
            _ => Self::Stalled,
        }
    }
}

impl std::fmt::Display for StopReason {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}
