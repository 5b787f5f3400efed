//! A worker, from a judge's side. It starts at the first request, and dropping the line ends it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::{io, mem};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::frame::{self, Frame, Kind};
use super::{Ending, lock, parent};

/// Answers for all threads come down one pipe. One of the threads that wait reads for the others.
struct Inbox {
    is_being_read: bool,
    answers: BTreeMap<u32, Frame>,
}

static INBOX: Mutex<Inbox> = Mutex::new(Inbox {
    is_being_read: false,
    answers: BTreeMap::new(),
});
static DELIVERED: Condvar = Condvar::new();

pub struct Line {
    number: u32,
    ending: Option<Ending>,
}

impl Line {
    pub fn open() -> Self {
        static OPENED: AtomicU32 = AtomicU32::new(0);
        Self {
            number: OPENED.fetch_add(1, Relaxed),
            ending: None,
        }
    }

    /// After one request has failed, all do.
    pub fn ask<T: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<T, Ending> {
        if let Some(ending) = &self.ending {
            return Err(ending.clone());
        }
        let answer = self.exchange(&frame::encode(request));
        let answer = answer
            .unwrap_or_else(|error| Err(Ending::GaveUp(format!("cannot reach a worker: {error}"))));
        answer.inspect_err(|ending| self.ending = Some(ending.clone()))
    }

    /// The outer error is that of the pipe to the user's command.
    fn exchange<T: DeserializeOwned>(&self, request: &[u8]) -> io::Result<Result<T, Ending>> {
        parent::send(Kind::Relayed(self.number), request)?;
        let Frame { kind, body } = self.wait_for_answer()?;
        Ok(match kind {
            Kind::Ended(_) => Err(frame::decode(&body)?),
            _ => frame::decode(&body).map_err(|_| Ending::Garbled),
        })
    }

    fn wait_for_answer(&self) -> io::Result<Frame> {
        let mut inbox = lock(&INBOX);
        loop {
            if let Some(answer) = inbox.answers.remove(&self.number) {
                return Ok(answer);
            }
            if mem::replace(&mut inbox.is_being_read, true) {
                inbox = DELIVERED
                    .wait(inbox)
                    .unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            drop(inbox);
            let frame = frame::read(&mut io::stdin());
            inbox = lock(&INBOX);
            inbox.is_being_read = false;
            DELIVERED.notify_all();
            let frame = frame?;
            if let Kind::Relayed(number) | Kind::Ended(number) = frame.kind {
                inbox.answers.insert(number, frame);
            }
        }
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        let _ = parent::send(Kind::Ended(self.number), &[]);
    }
}
