//! The print spooler: every thread adds one job to a row of slots that a printer reads from slot 0.
//!
//! The slots are judged whenever no thread is adding a job, so a slot chosen from the job's own
//! number leaves a gap in some run.

use std::cell::Cell;
use std::sync::atomic::Ordering::SeqCst;

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};
use super::super::rt::{Given, Names};

/// Chooses the slots of print jobs.
pub trait Spooler: Sync {
    /// Creates the shared state for a spool of `slots` empty slots. There is one for every job.
    fn new(slots: usize) -> Self;
    /// Puts `job` in the next free slot of `spool`.
    fn submit(&self, job: Job, spool: &Spool);
}

/// A file to print. Putting it in a slot uses it up.
#[derive(Debug)]
pub struct Job(u64);

/// The slots that the printer reads, numbered from 0.
pub struct Spool<'a> {
    slots: &'a [Given],
    /// One more than the slot that this call has written, or 0.
    written: Cell<u64>,
}

impl Spool<'_> {
    /// Writes `job` to a slot, replacing whatever was there. One shared access.
    #[track_caller]
    pub fn put(&self, slot: usize, job: Job) {
        self.slot(slot).store(job.0, SeqCst);
        self.written.set(slot as u64 + 1);
    }

    /// Whether a slot has no job in it. One shared access.
    #[track_caller]
    pub fn is_free(&self, slot: usize) -> bool {
        self.slot(slot).load(SeqCst) == 0
    }

    #[track_caller]
    fn slot(&self, slot: usize) -> &Given {
        let slots = self.slots.len();
        assert!(
            slot < slots,
            "there is no slot {slot}: the spool has {slots}, numbered from 0"
        );
        &self.slots[slot]
    }
}

pub const DEFINITION: Definition = Definition {
    id: "spooler",
    trait_name: "Spooler",
    rules: |setup| Ok(Box::new(Rules(setup))),
};

pub struct Drive<S> {
    pub solution: S,
    slots: Vec<Given>,
}

impl<S: Spooler> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.threads),
            slots: (0..setup.threads).map(|_| Given::new(0)).collect(),
        }
    }
}

impl<S: Spooler> Driver for Drive<S> {
    fn call(&self, _section: u32, me: usize, _argument: u64) -> u64 {
        let spool = Spool {
            slots: &self.slots,
            written: Cell::new(0),
        };
        self.solution.submit(Job(job(me)), &spool);
        spool.written.get()
    }

    fn name_given(&self, names: &mut Names) {
        names.add("spool", &self.slots);
    }
}

/// The number of a thread's job. It is never 0, and unlike a slot's number.
fn job(thread: usize) -> u64 {
    100 + thread as u64
}

struct Rules(Setup);

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let role = |me| {
            let name = format!("submit(job {})", job(me));
            Role::once(
                "thread",
                me,
                vec![Stage::new(Pause::Remainder, 0, name, "has submitted")],
            )
        };
        (0..self.0.threads).map(role).collect()
    }

    /// For each thread, [`Spool::written`] as its call left it.
    fn ledger(&self) -> Vec<u64> {
        vec![0; self.0.threads]
    }

    fn record(&self, thread: usize, _stage: usize, value: u64, ledger: &mut [u64]) {
        ledger[thread] = value;
    }

    fn wrong_result(&self, scene: Scene) -> Option<String> {
        if scene.places.iter().any(|place| place.begun) {
            return None;
        }
        let done = || (0..self.0.threads).filter(|&thread| scene.finished(thread));
        if let Some(thread) = done().find(|&thread| scene.ledger[thread] == 0) {
            return Some(format!("job {} was never put in a slot", job(thread)));
        }
        let slot = |thread: usize| scene.ledger[thread] - 1;
        let empty = (0..done().count() as u64).find(|&s| done().all(|thread| slot(thread) != s))?;
        let clash = done().find_map(|a| Some((a, done().find(|&b| a < b && slot(a) == slot(b))?)));
        Some(match clash {
            Some((a, b)) => format!(
                "jobs {} and {} both went into slot {}, so one is overwritten and slot {empty} \
                 is left empty",
                job(a),
                job(b),
                slot(a)
            ),
            None => format!(
                "slot {empty} is left empty, so the printer never reaches the jobs after it"
            ),
        })
    }
}
