//! From the order in which nodes are solved to the depth-first order of a certificate.
//!
//! A task goes depth first from one node, and leaves some nodes open. In depth-first order their subtrees follow its own
//! steps directly. So each task's steps are put aside as they come, with a *slot* for each node that it leaves, and are
//! strung together at the end.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use uflp_core::{Model, Solution};

use super::steps::{Encoding, Ending, Steps};
use crate::first_plan;

/// The number of an open node in its [`Tree`]. The root's is 0.
pub(crate) type Slot = u32;

trait Spool: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> Spool for T {}

/// Keeps the evidence for a solve's lower bound. Clones share it. It is no part of the released interface.
#[derive(Clone)]
pub struct Recorder(Arc<Mutex<Recorded>>);

struct Recorded {
    spool: Box<dyn Spool>,
    length: u64,
    /// The first failure to put steps aside, after which no more are.
    failure: Option<io::Error>,
    /// A solve may start afresh, and this is the tree with the highest lower bound so far.
    best: Option<(f64, Arc<Encoding>, Vec<Option<Stretch>>)>,
}

/// What one task has done.
struct Stretch {
    bytes: Range<u64>,
    /// In depth-first order.
    left_open: Range<Slot>,
}

/// One branch and bound's record.
pub(crate) struct Tree {
    recorder: Recorder,
    pub(crate) encoding: Arc<Encoding>,
    /// For each slot, what became of its node; `None` while that is open.
    stretches: Vec<Option<Stretch>>,
}

impl Recorder {
    /// `spool` is empty, and will hold about as much as the certificate.
    pub fn new(spool: impl Read + Write + Seek + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(Recorded { spool: Box::new(spool), length: 0, failure: None, best: None })))
    }

    fn lock(&self) -> MutexGuard<'_, Recorded> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes the certificate of a solve of this model that has ended with this plan.
    pub fn write(&self, model: &Model, plan: &Solution, output: &mut dyn Write) -> io::Result<()> {
        let Recorded { spool, failure, best, .. } = &mut *self.lock();
        if let Some(failure) = failure {
            return Err(io::Error::new(failure.kind(), failure.to_string()));
        }
        // A tree on too coarse a scale would show less than the customers' cheapest costs do by themselves.
        let plain = first_plan::bound(model);
        best.take_if(|(bound, ..)| bound.min(model.cheapest_cost(plan)) <= plain + 1e-12 * plain.abs());
        let (_, encoding, stretches) =
            best.get_or_insert_with(|| (f64::MIN, Encoding::new(model, None).into(), vec![None]));
        let (mut ending, mut buffer, mut pending) = (Ending::default(), Vec::new(), vec![0]);
        let mut emit = |bytes: &[u8]| {
            ending.add(bytes);
            output.write_all(bytes)
        };
        emit(&encoding.header)?;
        while let Some(slot) = pending.pop() {
            let Some(Stretch { bytes, left_open }) = &stretches[slot as usize] else {
                emit(Steps::LEAF)?;
                continue;
            };
            buffer.resize((bytes.end - bytes.start) as usize, 0);
            spool.seek(SeekFrom::Start(bytes.start))?;
            spool.read_exact(&mut buffer)?;
            emit(&buffer)?;
            pending.extend(left_open.clone().rev());
        }
        output.write_all(&ending.bytes(plan))
    }
}

impl std::fmt::Debug for Recorder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Recorder").finish_non_exhaustive()
    }
}

impl Tree {
    pub(crate) fn new(recorder: Recorder, encoding: Encoding) -> Self {
        Self { recorder, encoding: encoding.into(), stretches: vec![None] }
    }

    /// Takes in the steps from the node in `slot`, which leave so many nodes open. Returns their slots in depth-first order.
    pub(crate) fn add(&mut self, slot: Slot, steps: &Steps, left_open: usize) -> Range<Slot> {
        let recorded = &mut *self.recorder.lock();
        if recorded.failure.is_none() {
            recorded.failure = recorded.spool.write_all(&steps.bytes).err();
        }
        let (first, start) = (self.stretches.len() as Slot, recorded.length);
        let slots = first..first + left_open as Slot;
        recorded.length += steps.bytes.len() as u64;
        self.stretches[slot as usize] = Some(Stretch { bytes: start..recorded.length, left_open: slots.clone() });
        self.stretches.resize_with(slots.end as usize, || None);
        slots
    }

    /// Hands it to the recorder, with the lower bound that it shows.
    pub(crate) fn finish(self, bound: f64) {
        let best = &mut self.recorder.lock().best;
        if best.as_ref().is_none_or(|(earlier, ..)| bound >= *earlier) {
            *best = Some((bound, self.encoding, self.stretches));
        }
    }
}
