//! Remarks for the user.

use std::fmt;

use crate::message::message;
use crate::{Account, Doubt, Hint, Location, Message};

/// Something that the user should know about how the tables were read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Whether it points to a likely mistake, and is not just a record of what was done.
    pub is_warning: bool,
    /// One sentence or two, safe to print on a terminal.
    pub text: String,
    message: Message,
    is_doubt: bool,
    /// The doubt under which a user may accept the reading, and the remark that this note then becomes.
    acceptable: Option<(Doubt, Message)>,
}

impl Note {
    /// A record of what was done.
    pub fn remark(message: impl Into<Message>) -> Self {
        let message = message.into();
        Self { is_warning: false, text: message.to_string(), message, is_doubt: false, acceptable: None }
    }

    /// A pointer to a likely mistake.
    pub fn warning(message: impl Into<Message>) -> Self {
        Self { is_warning: true, ..Self::remark(message) }
    }

    /// A warning that the input may have been misread. It ends by saying how to accept the reading.
    pub fn doubt(doubt: Doubt, message: impl Into<Message>) -> Self {
        let (message, flag) = (message.into(), Hint::set("accept", doubt));
        let warning = Self::guess(message![message.clone(), ". If the reading is right, pass ", flag]);
        Self { acceptable: Some((doubt, message!["accepted as read: ", message])), ..warning }
    }

    /// As [`doubt`](Self::doubt), where the message itself names the setting that confirms the reading.
    pub(crate) fn guess(message: Message) -> Self {
        debug_assert!(message.hints().next().is_some(), "no setting settles this: {message}");
        Self { is_doubt: true, ..Self::warning(message) }
    }

    /// This note, or a mere remark if its doubt is among the `accepted`.
    #[doc(hidden)]
    #[must_use]
    pub fn settled_by(self, accepted: &[Doubt]) -> Self {
        match self.acceptable {
            Some((doubt, remark)) if accepted.contains(&doubt) => Self::remark(remark),
            _ => self,
        }
    }

    /// Whether it warns of a guess, which a strict reading refuses. Any other warning states a fact of the problem, or
    /// the effect of a setting.
    pub fn is_doubt(&self) -> bool {
        self.is_doubt
    }

    /// The text, with the settings that it names as data.
    pub fn message(&self) -> &Message {
        &self.message
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", if self.is_warning { "warning" } else { "note" }, self.text)
    }
}

/// Where notes go. They leave at once, because they often explain an error that follows.
pub(crate) struct Notes<'a>(pub &'a mut dyn FnMut(Note));

impl Notes<'_> {
    /// Does some work whose notes hold only if its result is kept, and returns them with it.
    pub(crate) fn holding<T>(work: impl FnOnce(&mut Notes<'_>) -> T) -> (T, Vec<Note>) {
        let mut held = Vec::new();
        (work(&mut Notes(&mut |note| held.push(note))), held)
    }

    pub(crate) fn pass_on(&mut self, held: Vec<Note>) {
        held.into_iter().for_each(&mut *self.0);
    }

    /// Counts what an account leaves out.
    pub(crate) fn tell_omissions(&mut self, account: &Account) {
        if !account.left_out.is_empty() {
            let omissions: Vec<String> = account.left_out.iter().map(ToString::to_string).collect();
            self.tell(format!("{}: left out of the {}: {}", account.source, account.table, omissions.join("; ")));
        }
    }

    pub(crate) fn tell(&mut self, message: impl Into<Message>) {
        self.0(Note::remark(message));
    }

    /// Warns of a guess. The message must name the setting that confirms it.
    pub(crate) fn warn(&mut self, message: Message) {
        self.0(Note::guess(message));
    }

    /// Warns of a guess that no setting of its own confirms.
    pub(crate) fn doubt(&mut self, doubt: Doubt, message: impl Into<Message>) {
        self.0(Note::doubt(doubt, message));
    }

    pub(crate) fn doubt_at(&mut self, doubt: Doubt, location: &Location, message: impl Into<Message>) {
        self.doubt(doubt, location.says(message));
    }

    /// Warns of something that was not guessed.
    pub(crate) fn caution(&mut self, message: impl Into<Message>) {
        self.0(Note::warning(message));
    }

    pub(crate) fn warn_at(&mut self, location: &Location, message: Message) {
        self.warn(location.says(message));
    }
}

/// Counts a recurring oddity and keeps its first example, so that a million of them make one note.
#[derive(Default)]
pub(crate) struct Tally {
    count: usize,
    first: Message,
}

impl Tally {
    pub(crate) fn add<T: Into<Message>>(&mut self, example: impl FnOnce() -> T) {
        if self.count == 0 {
            self.first = example().into();
        }
        self.count += 1;
    }

    /// The first example and the number of others, if there was any.
    pub(crate) fn summary(&self) -> Option<Message> {
        match self.count.checked_sub(1)? {
            0 => Some(self.first.clone()),
            others => Some(message![self.first.clone(), " (and {others} more)"]),
        }
    }
}
