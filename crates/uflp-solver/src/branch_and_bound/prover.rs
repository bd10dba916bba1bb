//! The branch and bound for the parts of a long proof: depth first from any node, on one thread, and with its certificate
//! made as it is read.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Instant;

use fearless_simd::Level;
use tsa_engine::Interrupt;
use uflp_core::{Model, SiteRule, Solution};

use super::BranchAndBound;
use super::explorer::Explorer;
use super::node_solver::{Stage, Strategy};
use super::parameters::prover::{READING_WORK, WARMING_PASSES};
use super::task::Task;
use crate::bound::Node;
use crate::certificate::{self, Encoding, Ending, Steps};
use crate::incumbent::Incumbent;
use crate::scaled::{Extent, Kind, ScaledCosts, Site, Unbuilt};
use crate::workers::Workers;
use crate::{Settings, SolveError, first_plan};

/// What all parts of one proof share. It is no part of the released interface.
pub struct Prover<'a> {
    pub(super) scaled: ScaledCosts<'a>,
    encoding: Arc<Encoding>,
    /// With its best multipliers, which every part starts from.
    root: Node,
    strategy: Strategy,
    /// In percent.
    gap: f64,
}

/// The certificate of one node. Reading it solves the node. It is no part of the released interface.
pub struct Exploration<'a> {
    explorer: Explorer<'a>,
    task: Task,
    most_nodes: u64,
    interrupt: &'a Interrupt,
    /// `None` once the last bytes are made.
    ending: Option<Ending>,
    unread: io::Cursor<Vec<u8>>,
}

impl<'a> Prover<'a> {
    /// Solves the root. `plan` keeps every rule. A node is closed once it is within `gap` percent of the best plan.
    pub fn new(model: &'a Model, plan: &Solution, gap: f64) -> Result<Self, SolveError> {
        certificate::refuse_others(model, &Settings::default())?;
        let (workers, never) = (Workers::new(Some(1)), Interrupt::new(Instant::now(), None, None));
        let max_excess = first_plan::max_excess(model.cheapest_cost(plan), first_plan::bound(model));
        let extent = Extent { may_round_up: certificate::has_only_whole_costs(model), ..Extent::up_to(max_excess) };
        let scaled = match ScaledCosts::build(model, Kind::of(model, None), &extent, &workers, &never) {
            Ok(scaled) => scaled,
            Err(Unbuilt::OutOfMemory(lack)) => return Err(lack.into()),
            Err(Unbuilt::Stopped(_)) => unreachable!("nothing interrupts it"),
        };
        let (open, mut incumbent) = (ScaledCosts::open_sites(plan), Incumbent::none(&scaled, gap));
        incumbent.consider(&scaled, &open);
        let mut tree = BranchAndBound::new(&scaled, &open, None, &workers, Level::new());
        while tree.root.is_some() {
            tree.advance(&mut incumbent, &never);
        }
        let (root, strategy) = (Node::clone(&tree.relaxed), std::mem::take(&mut tree.strategy));
        drop(tree);
        Ok(Self { encoding: Encoding::new(model, Some(&scaled.scale)).into(), scaled, root, strategy, gap })
    }

    /// An explorer, and its task with the node of these statuses, whose multipliers have been made to suit it.
    pub(super) fn start(
        &self,
        statuses: &[SiteRule],
        plan: &Solution,
        is_recorded: bool,
        interrupt: &Interrupt,
    ) -> (Explorer<'_>, Task) {
        let (scaled, root) = (&self.scaled, &self.root);
        let with =
            |status| (0..).zip(statuses).filter(|&(_, &it)| it == status).map(|(site, _)| site).collect::<Vec<Site>>();
        let mut node = Node {
            open: with(SiteRule::Required),
            free: with(SiteRule::Free),
            row_duals: root.row_duals.clone(),
            ..Node::root(scaled, root.multipliers.clone(), root.usage.clone())
        };
        let (mut explorer, mut incumbent) =
            (Explorer::new(scaled, &Arc::default(), Level::new()), Incumbent::none(scaled, self.gap));
        incumbent.consider(scaled, &ScaledCosts::open_sites(plan));
        let mut task = Task::new(Vec::new(), &incumbent, Arc::default());
        task.steps = is_recorded.then(|| Steps::new(self.encoding.clone()));
        // The first pass is precise, since the root's multipliers may be far off.
        let mut is_open = explorer.tighten(&mut node, Stage::Branch, &mut task, interrupt);
        explorer.solver.adopt(&self.strategy);
        for _ in 0..WARMING_PASSES {
            is_open = is_open && explorer.tighten(&mut node, Stage::Branch, &mut task, interrupt);
        }
        task.stack.extend(is_open.then_some(node));
        (explorer, task)
    }

    /// Explores the plans that keep these statuses, until it has solved so many nodes or is interrupted. The nodes that are
    /// open by then are leaves of the certificate. `plan` is the best that is known.
    pub fn explore<'b>(
        &'b self,
        statuses: &[SiteRule],
        plan: &Solution,
        most_nodes: u64,
        interrupt: &'b Interrupt,
    ) -> Exploration<'b> {
        let ((explorer, task), mut ending) = (self.start(statuses, plan, true, interrupt), Ending::default());
        ending.add(&self.encoding.header);
        Exploration {
            explorer,
            task,
            most_nodes,
            interrupt,
            ending: Some(ending),
            unread: io::Cursor::new(self.encoding.header.clone()),
        }
    }
}

impl Exploration<'_> {
    /// A rough count of the nanoseconds spent so far.
    pub fn work(&self) -> u64 {
        self.task.work
    }

    /// The next bytes; none at the end.
    fn go_on(&mut self) -> Vec<u8> {
        let Some(mut ending) = self.ending.take() else { return Vec::new() };
        let (end, task) = (self.task.work + READING_WORK, &mut self.task);
        let mut is_done = false;
        while !is_done && task.work < end {
            self.explorer.explore(task, task.work + 1, self.interrupt);
            task.learn_lessons();
            is_done = task.stack.is_empty() || task.nodes >= self.most_nodes || self.interrupt.check().is_some();
        }
        let mut bytes = task.steps.as_mut().map(|steps| std::mem::take(&mut steps.bytes)).unwrap_or_default();
        if is_done {
            task.stack.drain(..).for_each(|_| bytes.extend(Steps::LEAF));
        }
        ending.add(&bytes);
        if is_done {
            bytes.extend(ending.bytes(&task.incumbent.solution));
        } else {
            self.ending = Some(ending);
        }
        bytes
    }
}

impl Read for Exploration<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.position() == self.unread.get_ref().len() as u64 && self.ending.is_some() {
            self.unread = io::Cursor::new(self.go_on());
        }
        self.unread.read(buffer)
    }
}
