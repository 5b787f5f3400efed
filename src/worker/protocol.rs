//! What the engine may ask of a worker, what it gets back, and their framing.
//!
//! Every request has one answer, a `Result<_, Failure>`. An answer describes the student's code, and
//! none says that it passes: see the module above.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Write};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::real::RealPlan;
use crate::model::{
    Automata, Counter, LocalId, MemoryModel, Merge, Move, Pool, Schedule, Setting, Value,
};

const MAX_FRAME: u64 = 512 << 20;

/// The most steps that are run to bring a counter to a value: a million rounds of a few accesses.
pub const REACH: usize = 4_400_000;

/// The first message. Its answer is a `Result<(), String>`, whose error is the grader's.
#[derive(Serialize, Deserialize)]
pub struct Load {
    pub library: PathBuf,
    /// The worker's own copy of a problem's compiled rules. No mark rests on what it makes of them.
    pub rules: Option<PathBuf>,
    pub confine: bool,
    /// Whether a long loop may be run without the model: see [`rounds`](super::rounds).
    pub strides: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Creates the `Solution` that later requests are about, with this seed for its hash tables.
    Open(Setting, u64),
    Learn(Box<LearnPlan>),
    Sample(SamplePlan),
    Pump(Pump),
    Replay(ReplayPlan),
    Diagnose(DiagnosisPlan),
    /// The only request that a worker gets, if it gets this one.
    Real(Setting, RealPlan),
}

/// Asks for automata over some values, with some counters left out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LearnPlan {
    /// The values that reads can return, beside the one that a cell starts with.
    pub values: BTreeMap<Pool, BTreeSet<Value>>,
    pub priorities: BTreeSet<Value>,
    /// More values for mutexes: each is a known one with other numbers in it.
    pub forged: Vec<(Pool, Value, Vec<Value>)>,
    /// If set, whatever the code leaves in a mutex is read again, as long as it has only these numbers.
    pub close_over: Option<BTreeMap<Counter, BTreeSet<Value>>>,
    /// Also learn what follows when a mutex is left with a value that is not read. A shift has to tell
    /// apart the threads that do that.
    pub looks_past: bool,
    /// The counters that keep their first value, whatever is written to them.
    pub erased: Vec<Counter>,
    /// An erased counter that reads as this number.
    pub disguised: Option<(Counter, Value)>,
    /// Follow loops that count in a local for this many rounds, if it is more than usual.
    pub unfolded: u32,
    /// Fold such loops from their second round, by what they do. It is for when their states are too many.
    pub folds_early: bool,
    /// The values at which such a loop may end.
    pub landmarks: Vec<Value>,
    /// Start from the state that this leads to. It must be the last pump that was run.
    pub origin: Option<Pump>,
    pub merge: Merge,
    /// Whether a step that seems to hang gets the full time.
    pub patient: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Learned {
    /// With an origin, the cells start with the values that they have there.
    pub automata: Automata,
    /// With an origin, where each thread is.
    pub locals: Vec<LocalId>,
    /// The erased counters, by position in the plan, whose value changed what the code did.
    pub mattered: BTreeSet<usize>,
    /// False if the worker ran out of room, and so left results untried.
    pub complete: bool,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct SamplePlan {
    pub seed: u64,
    /// The steps that the schedulers share out.
    pub steps: usize,
    /// The length of the very long runs that follow, or 0 for none.
    pub marathon: usize,
    pub memory: MemoryModel,
    /// Whether the catalog is to say what the values under mutexes are.
    pub describe: bool,
    /// Whether sleepers wake for no reason nearly whenever they may.
    pub restless: bool,
}

/// What the schedulers did. The engine takes the same steps again to see what they show.
#[derive(Serialize, Deserialize)]
pub struct Sample {
    /// The answers that the code gave.
    pub script: Automata,
    pub runs: Vec<Vec<Move>>,
}

/// A loop that raises a counter, and how often to go round it. The answer is the number of rounds that
/// come just before the loop starts to go differently, or all of them. It is None if they raise nothing
/// or cannot be run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pump {
    pub lead_in: Vec<Move>,
    pub cycle: Vec<Move>,
    pub rounds: usize,
}

impl Pump {
    pub fn moves(&self) -> impl Iterator<Item = Move> {
        let rounds = std::iter::repeat_n(&self.cycle, self.rounds).flatten();
        self.lead_in.iter().chain(rounds).copied()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplayPlan {
    pub schedule: Schedule,
    /// For how many steps a loop that never comes back to the same state is run.
    pub endurance: usize,
    /// The number of steps before overtakes are counted.
    pub doorway: usize,
    /// Also find what could come next, and which earlier states the last one resembles.
    pub interactive: bool,
}

/// A schedule that has been replayed and fails.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DiagnosisPlan {
    pub schedule: Schedule,
    pub success: Success,
}

/// What it would mean for the schedule's calls to go well.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Success {
    /// No bad state can be reached any more.
    NoFault,
    /// Every call returns, and so do those that must follow it.
    AllFinish,
    /// Every call returns, while those who are inside stay there.
    AllReturn,
    /// The fault lies in calls without end, so no order of finitely many avoids it.
    Undefined,
}

pub fn send(pipe: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_io(message, vec![0; 8]).map_err(io::Error::other)?;
    let len = frame.len() as u64 - 8;
    frame[..8].copy_from_slice(&len.to_le_bytes());
    pipe.write_all(&frame)?;
    pipe.flush()
}

pub fn receive<T: DeserializeOwned>(pipe: &mut impl Read) -> io::Result<T> {
    let mut len = [0; 8];
    pipe.read_exact(&mut len)?;
    let len = u64::from_le_bytes(len);
    if len > MAX_FRAME {
        return Err(io::Error::other("the message is too long"));
    }
    let mut frame = vec![0; len as usize];
    pipe.read_exact(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
