//! The grids that a folder's logs have had, and which grid may come next.

use std::path::{Path, PathBuf};

use super::Session;
use crate::Error;
use crate::grid::Grid;

/// The headers of one folder, each with its log.
#[derive(Default)]
pub(crate) struct History(Vec<(Session, PathBuf)>);

impl History {
    pub(crate) fn add(&mut self, sessions: Vec<Session>, log: &Path) {
        self.0.extend(sessions.into_iter().map(|session| (session, log.into())));
    }

    pub(crate) fn sessions(&self) -> impl Iterator<Item = &Session> {
        self.0.iter().map(|(session, _)| session)
    }

    /// The header in force, with its log. It fails if a log of another study has been put among the rest.
    pub(crate) fn current(&self) -> Result<Option<(&Session, &Path)>, Error> {
        let rank = |session: &Session| (session.revision, session.grid.size());
        let order = |a: &Session, b: &Session| rank(a).cmp(&rank(b)).then(a.started.total_cmp(&b.started));
        let Some((current, second)) = self.0.iter().max_by(|a, b| order(&a.0, &b.0)) else { return Ok(None) };
        for (session, first) in &self.0 {
            let differences = current.grid.changes_since(&session.grid);
            let is_common_origin = |origin: &Grid| current.grid.contains(origin) && session.grid.contains(origin);
            if !differences.is_empty() && !self.grids().any(is_common_origin) {
                return Err(Error::Unrelated { first: first.clone(), second: second.clone(), differences });
            }
        }
        Ok(Some((current, second)))
    }

    /// Whether `grid` is one that the logs have had, or lies between two of them.
    pub(crate) fn can_return_to(&self, grid: &Grid) -> bool {
        self.grids().any(|smaller| grid.contains(smaller)) && self.grids().any(|larger| larger.contains(grid))
    }

    fn grids(&self) -> impl Iterator<Item = &Grid> {
        self.sessions().map(|session| &session.grid)
    }
}
