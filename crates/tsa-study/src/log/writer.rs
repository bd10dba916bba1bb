//! The one writer of a shard's log.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::{FOLDER, checksum, files_in, shard_of};
use crate::{Error, Shard};

/// A written line outlives the process. Only a failing machine can lose one, and then at most this much work.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

/// Holds the shard's lock, which the system releases however the process ends.
pub(crate) struct Writer {
    path: PathBuf,
    file: Locked,
    state: Mutex<State>,
    /// False on a file system that has no locks.
    pub(crate) is_locked: bool,
}

struct State {
    synced: Instant,
    /// After a failed write the log may end in half a line, and a further line would be glued to it.
    failure: Option<io::ErrorKind>,
}

/// Unlocks on drop. Closing alone would leave the lock with any child that another thread has just forked.
struct Locked(File);

impl Drop for Locked {
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

impl Writer {
    pub(crate) fn claim(folder: &Path, shard: Shard) -> Result<Self, Error> {
        let logs = folder.join(FOLDER);
        fs::create_dir_all(&logs).map_err(Error::io("create", &logs))?;
        let open =
            |path: &Path| File::options().read(true).write(true).create(true).truncate(false).open(path).map(Locked);

        // Shards start one at a time, so that one's look at another's lock is never mistaken for a writer.
        let gate_path = logs.join(".lock");
        let gate = open(&gate_path).map_err(Error::io("open", &gate_path))?;
        let is_locked = gate.0.lock().is_ok();
        for log in files_in(folder)? {
            // Shares of different sizes overlap.
            if let Some(other) = shard_of(&log).filter(|other| other.count != shard.count)
                && let Ok(file) = File::open(&log).map(Locked)
                && matches!(file.0.try_lock_shared(), Err(TryLockError::WouldBlock))
            {
                return Err(Error::Locked { shard: other, log });
            }
        }
        let path = logs.join(shard.log_name());
        let file = open(&path).map_err(Error::io("open", &path))?;
        match file.0.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::Locked { shard, log: path }),
            locked => {
                let state = Mutex::new(State { synced: Instant::now(), failure: None });
                Ok(Self { path, file, state, is_locked: is_locked && locked.is_ok() })
            }
        }
    }

    /// Moves to the end of the last whole line and drops what follows. Returns whether there was anything to drop.
    pub(crate) fn drop_torn_line(&self) -> Result<bool, Error> {
        let mend = |mut file: &File| {
            let length = file.metadata()?.len();
            let mut whole = length;
            let mut block = [0; 4096];
            while whole > 0 {
                let block = &mut block[..whole.min(4096) as usize];
                whole = file.seek(SeekFrom::Start(whole - block.len() as u64))?;
                file.read_exact(block)?;
                if let Some(end) = block.iter().rposition(|&byte| byte == b'\n') {
                    whole += end as u64 + 1;
                    break;
                }
            }
            if whole < length {
                file.set_len(whole)?;
            }
            file.seek(SeekFrom::Start(whole))?;
            Ok(whole < length)
        };
        mend(&self.file.0).map_err(Error::io("mend", &self.path))
    }

    pub(crate) fn append(&self, line: &impl Serialize) -> Result<(), Error> {
        let mut bytes = serde_json::to_vec(line).map_err(|error| self.failed(error.into()))?;
        checksum::append(&mut bytes);
        bytes.push(b'\n');
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(kind) = state.failure {
            return Err(self.failed(kind.into()));
        }
        if let Err(error) = (&self.file.0).write_all(&bytes) {
            state.failure = Some(error.kind());
            return Err(self.failed(error));
        }
        if state.synced.elapsed() < SYNC_INTERVAL {
            return Ok(());
        }
        state.synced = Instant::now();
        drop(state);
        self.sync()
    }

    pub(crate) fn sync(&self) -> Result<(), Error> {
        self.file.0.sync_data().map_err(|error| self.failed(error))
    }

    fn failed(&self, cause: io::Error) -> Error {
        Error::Append { log: self.path.clone(), cause }
    }
}
