//! The files of a long proof: its parts, their locks, and the plans that they share.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tsa_common::text_file;
use uflp_core::{Model, Solution};

use super::LongProof;
use super::part::{FORMAT_VERSION, Name, Part};
use crate::error::{Error, Result};
use crate::folder::write_file;
use crate::plan_file::write_json;
use crate::stated_plan::StatedPlan;

pub(super) const PLAN: &str = crate::folder::PLAN;
const PARTS: &str = "parts";
const PLANS: &str = "plans";
const MAX_MEBIBYTES: u64 = 1024;

#[derive(Serialize, Deserialize)]
struct PartFile {
    #[serde(flatten)]
    part: Part,
    /// Of the rest.
    checksum: String,
}

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

/// A part as far as its file can be trusted.
pub(super) struct Found {
    /// As it was before any work, unless it has a usable file.
    pub part: Part,
    pub is_begun: bool,
    /// Why its file is not usable, if it has one that is not.
    pub flaw: Option<String>,
}

impl Found {
    pub(super) fn usable(self) -> Result<Part> {
        self.flaw.map_or(Ok(self.part), |flaw| Err(Error::new(flaw)))
    }
}

fn in_hex(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(super) fn digest(value: &impl Serialize) -> String {
    in_hex(Sha256::new_with_prefix(serde_json::to_vec(value).unwrap_or_default()))
}

/// A digest of everything that the checker is told of a model.
pub(super) fn fingerprint(model: &Model) -> String {
    let rows: Vec<_> = model.opening_rules().rows().iter().map(|row| (row.terms(), row.limits())).collect();
    let statuses: Vec<u8> = model.site_rules().iter().map(|&status| status as u8).collect();
    let mut hasher = Sha256::new_with_prefix(digest(&(statuses, model.min_open(), model.max_open(), rows)));
    let mut add =
        |costs: &mut dyn Iterator<Item = f64>| hasher.update(costs.flat_map(f64::to_le_bytes).collect::<Vec<u8>>());
    add(&mut model.fixed_costs().iter().copied());
    for customer in 0..model.customers() {
        add(&mut (0..model.sites()).map(Some).chain([None]).map(|site| model.service_cost(customer, site)));
    }
    in_hex(hasher)
}

pub(super) fn holds_a_proof(folder: &Path) -> bool {
    folder.join(PARTS).join(format!("{}.json", Name::WHOLE)).is_file()
}

fn write(path: &Path, value: &impl Serialize) -> Result<()> {
    // If this fails, so does writing, with the better message.
    _ = path.parent().map(fs::create_dir_all);
    write_file(path, &[], |file: &mut dyn Write| write_json(file, value))
}

impl LongProof {
    pub(super) fn file_of(&self, name: &Name) -> PathBuf {
        self.folder.join(PARTS).join(format!("{name}.json"))
    }

    pub(super) fn file_of_plan(&self) -> PathBuf {
        self.folder.join(PLAN)
    }

    pub(super) fn save(&self, part: &Part) -> Result<()> {
        write(&self.file_of(&part.name), &PartFile { checksum: digest(part), part: part.clone() })
    }

    /// What has become of a part since it was as given.
    pub(super) fn find(&self, known: Part) -> Found {
        let path = self.file_of(&known.name);
        let text = match text_file::read(&path, MAX_MEBIBYTES) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                return Found { part: known, is_begun: false, flaw: None };
            }
            text => text.map_err(|cause| cause.to_string()),
        };
        let version = text.as_ref().ok().and_then(|text| serde_json::from_str::<Version>(text).ok());
        let is_newer = version.is_some_and(|it| it.format_version > FORMAT_VERSION);
        let flaw =
            match text.and_then(|text| serde_json::from_str::<PartFile>(&text).map_err(|cause| cause.to_string())) {
                _ if is_newer => "needs a newer tsa".to_owned(),
                Err(cause) => format!("cannot be read: {cause}"),
                Ok(PartFile { part, checksum }) if digest(&part) != checksum => {
                    "is damaged: its checksum is wrong".to_owned()
                }
                Ok(PartFile { part, .. }) if part.problem != known.problem => "belongs to another problem".to_owned(),
                Ok(PartFile { part, .. }) if (&part.name, &part.origin) != (&known.name, &known.origin) => {
                    "belongs to another split of this problem".to_owned()
                }
                Ok(PartFile { part, .. }) => return Found { part, is_begun: true, flaw: None },
            };
        Found { part: known, is_begun: false, flaw: Some(format!("{} {flaw}", path.display())) }
    }

    /// Every part, each before its own parts. Together they account for every plan.
    pub(super) fn parts(&self) -> Result<Vec<Found>> {
        let whole = self.find(Part::whole(self));
        if let Some(flaw) = whole.flaw {
            return Err(Error::new(format!("{flaw}; has the input changed since the proof was started?")));
        }
        let (mut parts, mut pending) = (Vec::new(), vec![whole]);
        while let Some(found) = pending.pop() {
            let children: Vec<Found> = found.part.children().map(|child| self.find(child)).collect();
            pending.extend(children.into_iter().rev());
            parts.push(found);
        }
        Ok(parts)
    }

    /// The right to work on a part, which ends with the file or the process. `None` if another has it. A file system without
    /// locks grants it to all, which can waste work and do no other harm.
    pub(super) fn lock(&self, name: &Name) -> Result<Option<File>> {
        let path = self.folder.join(PARTS).join(format!(".{name}.lock"));
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(|cause| Error::new(format!("cannot open {}: {cause}", path.display())))?;
        Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
    }

    /// Leaves a plan for all parts to use.
    pub(super) fn offer_plan(&self, finder: &Name, plan: &Solution) -> Result<()> {
        let open: Vec<&str> = plan.open_sites().map(|site| &*self.problem.sites[site].id).collect();
        write(&self.folder.join(PLANS).join(format!("{finder}.json")), &serde_json::json!({ "open": open }))
    }

    /// The cheapest of the plans that have been left. A file that holds no plan of this problem is passed over.
    pub(super) fn best_plan(&self) -> Result<Solution> {
        let folder = self.folder.join(PLANS);
        let mut paths: Vec<PathBuf> =
            fs::read_dir(&folder).into_iter().flatten().flatten().map(|it| it.path()).collect();
        paths.sort();
        paths.push(self.file_of_plan());
        let read = |path: PathBuf| {
            let plan =
                StatedPlan::parse(&text_file::read(&path, MAX_MEBIBYTES).ok()?).ok()?.resolve(&self.problem).ok()?;
            Some((self.cost_of(plan.solution()), plan.solution().clone())).filter(|(cost, _)| cost.is_finite())
        };
        let best = paths.into_iter().filter_map(read).min_by(|one, other| one.0.total_cmp(&other.0));
        best.map(|(_, plan)| plan)
            .ok_or_else(|| Error::new(format!("{} holds no plan of this problem", folder.display())))
    }
}
