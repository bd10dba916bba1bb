//! The places that public files come from.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use tsa_study::catalogue::Entry;

use super::download::download;

pub(super) enum Mirror {
    Official,
    Server(String),
    Folder(PathBuf),
}

/// Where a file was found and its content, or `None` if the mirror does not have it.
type Found = Option<(String, Vec<u8>)>;

impl Mirror {
    pub(super) fn new(from: Option<&str>) -> Self {
        match from {
            None | Some("") => Self::Official,
            Some(url) if url.starts_with("http://") || url.starts_with("https://") => {
                Self::Server(url.trim_end_matches('/').into())
            }
            Some(folder) => Self::Folder(folder.strip_prefix("file://").unwrap_or(folder).into()),
        }
    }

    /// The entry's own file.
    pub(super) fn file(&self, entry: &Entry) -> Result<Found> {
        self.get(entry, &entry.file)
    }

    /// The archive in which the entry is published, if it is published in one.
    pub(super) fn archive(&self, entry: &Entry) -> Result<Found> {
        let published = entry.source.as_deref().and_then(|url| url.rsplit('/').next());
        published.filter(|&name| name != entry.file).map_or(Ok(None), |name| self.get(entry, name))
    }

    fn get(&self, entry: &Entry, name: &str) -> Result<Found> {
        let layouts = [format!("{}/{name}", entry.suite), name.to_owned()];
        let urls: Vec<String> = match self {
            Self::Official => entry.source.iter().filter(|url| url.ends_with(name)).cloned().collect(),
            Self::Server(base) => layouts.iter().map(|path| format!("{base}/{path}")).collect(),
            Self::Folder(folder) => {
                ensure!(folder.is_dir(), "the mirror {} is neither a folder nor an http(s) URL", folder.display());
                let Some(path) = layouts.iter().map(|path| folder.join(path)).find(|path| path.is_file()) else {
                    return Ok(None);
                };
                let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
                return Ok(Some((path.display().to_string(), bytes)));
            }
        };
        // Some servers answer an unknown path with 403, so a refusal counts only once no layout has the file.
        let mut outcome = Ok(None);
        for url in urls {
            match download(&url) {
                Ok(Some(bytes)) => return Ok(Some((url, bytes))),
                Ok(None) => {}
                Err(failure) if failure.is_refusal() => outcome = Err(failure.into()),
                Err(failure) => return Err(failure.into()),
            }
        }
        outcome
    }
}
