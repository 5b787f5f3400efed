//! Ends a child process in the name of a `problem.rs`, when its rules abort or never return.
//!
//! The file's own loops [run out of fuel](crate::guest::rt::fuel). This is for the rest: an endless
//! iterator of `std`, or an allocation that fails.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;
use std::{io, thread};

use super::RulesLibrary;
use crate::guest::bridge::Ask;
use crate::model::{Failure, FailureKind};
use crate::{process, usage};

/// Processor time for one question. An honest one takes microseconds.
const SECONDS: u64 = 10;
/// For the search of a whole set-up, which takes about a second.
const SECONDS_TO_VET: u64 = 60;
const LOOKS_IN_A_SECOND: u64 = 10;

/// What one thread asks of the rules. Only that thread writes it.
#[derive(Default)]
#[repr(align(128))]
struct Asker {
    questions: AtomicU64,
    /// What the question in progress is allowed, or 0 if there is none.
    seconds: AtomicU64,
}

static ASKERS: Mutex<Vec<&Asker>> = Mutex::new(Vec::new());
/// Made beforehand, since there may be no memory left when it is needed.
static ABORTED: OnceLock<String> = OnceLock::new();

thread_local! {
    static ASKER: Cell<Option<&'static Asker>> = const { Cell::new(None) };
}

/// Runs one call of the rules.
#[inline]
pub fn watched<T>(ask: Ask, call: impl FnOnce() -> T) -> T {
    let asker = ASKER.get().unwrap_or_else(enrol);
    let seconds = match ask {
        Ask::Vet => SECONDS_TO_VET,
        _ => SECONDS,
    };
    (asker.questions).store(asker.questions.load(Relaxed) + 1, Relaxed);
    asker.seconds.store(seconds, Relaxed);
    let answer = call();
    asker.seconds.store(0, Relaxed);
    answer
}

#[cold]
fn enrol() -> &'static Asker {
    let asker: &Asker = Box::leak(Box::default());
    (ASKERS.lock().unwrap_or_else(PoisonError::into_inner)).push(asker);
    ASKER.set(Some(asker));
    asker
}

impl RulesLibrary {
    /// From now on, this process gives up if these rules abort or never return.
    pub(crate) fn watch(&'static self) -> io::Result<()> {
        let aborted = "it ran out of memory or of stack, or aborted";
        ABORTED.get_or_init(|| self.words(aborted.into(), 0));
        // SAFETY: the handler reads what is initialised already, writes to standard error, and exits.
        unsafe {
            signal_hook::low_level::register(signal_hook::consts::SIGABRT, Self::give_up_if_running)
        }?;
        process::spawn_aside(|| {
            let seconds = wait_for_an_endless_question();
            let message = format!("what follows this line is still running after {seconds} s");
            process::give_up(&self.words(message, self.last_line()))
        })
    }

    /// For the handler of a fatal signal: if the calling thread was in a pack's rules, they get the blame.
    pub(crate) fn give_up_if_running() {
        let is_running = ASKER.get().is_some_and(|it| it.seconds.load(Relaxed) > 0);
        if let Some(words) = ABORTED.get().filter(|_| is_running) {
            process::give_up(words);
        }
    }

    fn words(&self, message: String, line: u32) -> String {
        let failure = Failure::new(FailureKind::Problem, message).at(line, 1);
        self.blame(&failure).to_string()
    }
}

/// A question, since it was first seen.
#[derive(Clone, Copy, Default)]
struct Sighting {
    question: u64,
    looks: u64,
    /// The processor time of the process.
    began: Duration,
}

/// Returns the seconds that it was allowed. They must pass both in processor time, which a busy or paused
/// machine does not add to, and in looks, which the process's other threads do not add to.
fn wait_for_an_endless_question() -> u64 {
    let mut sightings = Vec::new();
    loop {
        thread::sleep(Duration::from_secs(1) / LOOKS_IN_A_SECOND as u32);
        let now = usage::of_this_process().time;
        let askers = ASKERS.lock().unwrap_or_else(PoisonError::into_inner);
        sightings.resize(askers.len(), Sighting::default());
        for (asker, seen) in askers.iter().zip(&mut sightings) {
            let (question, seconds) = (asker.questions.load(Relaxed), asker.seconds.load(Relaxed));
            if seconds == 0 || question != seen.question {
                *seen = Sighting {
                    question,
                    looks: 0,
                    began: now,
                };
                continue;
            }
            seen.looks += 1;
            let has_run = now >= seen.began + Duration::from_secs(seconds);
            if has_run && seen.looks >= seconds * LOOKS_IN_A_SECOND {
                return seconds;
            }
        }
    }
}
