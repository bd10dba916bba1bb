//! Long proofs, in parts that run alone.
//!
//! A part is a list of open nodes. Working on one streams the certificate of a node into the checker, and puts the leaves that the
//! checker finds still open in its place. So nothing but the checker ever takes a node off a list, and every state that a part's
//! file has had is true, whenever its job is killed. Splitting a part deals its nodes out to new parts, and merging walks down
//! from the whole problem to see that each is accounted for.

mod files;
mod merging;
mod part;
mod running;
mod worker;

use std::path::{Path, PathBuf};

use tsa_common::wording::counted;
use uflp_core::Solution;
use uflp_solver::{Control, Settings};
use uflp_tables::Note;

pub use self::merging::Merged;
use self::part::{Name, Part};
pub use self::running::{Run, Tally};
use crate::config::{self, Config};
use crate::error::{Error, Result, ensure};
use crate::folder::Folder;
use crate::problem::Problem;
use crate::report::Report;

/// The most parts that one is split into, which is the longest job array that Slurm takes by default.
const MAX_PARTS: usize = 1000;

/// The folder of a long proof. It is no part of the released interface.
#[derive(Debug)]
pub struct LongProof {
    folder: PathBuf,
    problem: Problem,
    /// Of the costs and the rules.
    fingerprint: String,
    /// In percent.
    gap: f64,
}

impl LongProof {
    /// Searches for a good plan, and splits the problem into so many parts in a folder that holds no proof yet.
    pub fn start(
        problem: Problem,
        settings: &Settings,
        control: Control<'_>,
        folder: &Path,
        parts: usize,
    ) -> Result<Self> {
        problem.require_certifiable("a long proof")?;
        Self::validate(parts)?;
        let proof = Self::of(problem, folder, settings);
        ensure(!proof.file_of(&Name::WHOLE).exists(), || {
            format!("{} holds a proof already; run it, or choose another folder", folder.display())
        })?;
        let folder = Folder::prepare(folder, proof.problem.inputs.clone())?;
        if let Some(note) = config::save(&folder, &proof.problem, settings)? {
            return Err(Error::new(format!("{}; choose another folder", note.text)));
        }
        ensure(
            Config::beside(&proof.file_of_plan()).is_some(),
            || "a long proof needs its input in files, which each part reads again",
        )?;
        let mut search = settings.clone();
        search.gap = None;
        proof.offer_plan(&Name::WHOLE, Report::solve(&proof.problem, &search, control)?.plan.solution())?;
        let mut whole = Part::whole(&proof);
        proof.divide(&mut whole, parts)?;
        proof.save(&whole).map(|()| proof)
    }

    /// Opens a folder, and reads its problem again.
    pub fn open(folder: &Path, on_note: impl FnMut(&Note)) -> Result<Self> {
        let lacking = || Error::new(format!("{} holds no proof; `tsa proof start` makes one", folder.display()));
        let path =
            Config::beside(&folder.join(files::PLAN)).filter(|_| files::holds_a_proof(folder)).ok_or_else(lacking)?;
        let Config { options, settings, .. } = Config::read(&path)?;
        let proof = Self::of(options.load(Vec::new(), on_note)?, folder, &settings);
        proof.problem.require_certifiable("a long proof")?;
        Ok(proof)
    }

    fn of(mut problem: Problem, folder: &Path, settings: &Settings) -> Self {
        problem.certificate = None;
        let (fingerprint, gap) = (files::fingerprint(&problem.model), settings.gap.unwrap_or(0.0));
        Self { folder: folder.to_owned(), problem, fingerprint, gap }
    }

    fn validate(parts: usize) -> Result<()> {
        let is_valid = (1..=MAX_PARTS).contains(&parts);
        if is_valid {
            Ok(())
        } else {
            Err(Error::usage(format!("{} is not from 1 to {MAX_PARTS}", counted(parts, "part"))))
        }
    }

    /// Splits an unfinished part again, and returns the names of the new ones. They are fewer if it has few nodes left.
    pub fn split(&self, name: &str, parts: usize) -> Result<Vec<String>> {
        Self::validate(parts)?;
        let find = || {
            let mut found = self.parts()?.into_iter().filter(|it| it.part.name.to_string() == name);
            let lacking = || {
                Error::new(format!("there is no part {name:?} to split; `tsa proof merge` lists the unfinished ones"))
            };
            found.next().ok_or_else(lacking)?.usable()
        };
        let _lock = self
            .lock(&find()?.name)?
            .ok_or_else(|| Error::new(format!("part {name} is running; stop its job first")))?;
        let mut part = find()?;
        ensure(!part.open.is_empty(), || format!("part {name} is finished"))?;
        self.divide(&mut part, parts)?;
        self.save(&part)?;
        Ok(part.children().map(|child| child.name.to_string()).collect())
    }

    fn cost_of(&self, plan: &Solution) -> f64 {
        self.problem.model.cheapest_cost(plan)
    }
}
