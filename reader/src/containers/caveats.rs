//! What a container leaves unread, which the user must hear of.

use crate::{
    account::Account,
    error::{Error, ErrorKind},
    message::{Message, Remedy},
};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub(crate) struct Caveats(Mutex<Noted>);

#[derive(Default)]
struct Noted {
    warnings: Vec<Message>,
    hints: Vec<Remedy>,
}

impl Caveats {
    /// Adds a warning. If the reading fails, its remedies are offered with the error.
    pub(super) fn warn(&self, warning: Message) {
        warning.remedies.iter().for_each(|remedy| self.hint(remedy));
        self.noted().warnings.push(warning);
    }

    /// Adds a remedy to offer if the reading fails.
    pub(super) fn hint(&self, remedy: &Remedy) {
        self.noted().hints.push(remedy.clone());
    }

    /// `outcome` with the warnings, or with the remedies if what was left unread may be its cause.
    pub(crate) fn attach<T>(
        &self,
        outcome: Result<(T, Account), Error>,
    ) -> Result<(T, Account), Error> {
        use ErrorKind::{Damaged, Io, Limit};
        let Noted { warnings, hints } = std::mem::take(&mut *self.noted());
        match outcome {
            Ok((blocks, mut account)) => {
                (warnings.into_iter()).for_each(|warning| account.warn(warning));
                Ok((blocks, account))
            }
            Err(error) if matches!(error.kind(), Io | Damaged | Limit) => Err(error),
            Err(error) => Err(hints.into_iter().fold(error, |error, hint| {
                let is_new = !error.remedies().contains(&hint);
                error.advise_any(is_new.then_some(hint))
            })),
        }
    }

    fn noted(&self) -> MutexGuard<'_, Noted> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
