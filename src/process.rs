//! Child `grade` processes: each has a framed pipe, limits, and an [`Ending`] that says what became of it.
//!
//! ```text
//! the user's command ─┬─ judge     the engine and the problem's rules
//!                     └─ workers   the student's code
//! ```
//!
//! Only the user's command starts processes, as a [`Child`]. It decides how each is confined, and they die
//! with it. A judge reaches a worker over a [`Line`], whose messages the command relays unread. So a
//! judge needs no right to start or signal a process, and is confined as tightly as a worker.
//!
//! A child calls [`attach`], and then [`receive`] and [`answer`] in turn. No limit is measured by the
//! clock, so a machine that is paused or busy ends no child.

mod child;
mod frame;
#[allow(unsafe_code)]
mod lifetime;
mod line;
#[allow(unsafe_code)]
mod parent;
mod relay;
mod watch;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use self::child::Child;
pub use self::lifetime::{spare_address_space, spawn_aside};
pub use self::line::Line;
pub use self::parent::{announce, answer, attach, give_up, receive};
pub use self::relay::Workers;

/// The exit status of a child that has called [`give_up`].
const GAVE_UP: i32 = 71;

/// What a child is started as. It is the first message that the child gets.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Launch {
    /// It is run with the one argument `worker`, whatever the role.
    pub program: PathBuf,
    pub role: Role,
    pub rules: Option<PackRules>,
    pub confinement: Confinement,
    pub limits: Limits,
}

/// Whether a child may only read its libraries and use its pipe.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Confinement {
    Off,
    WherePossible,
    /// It gives up if it cannot be confined.
    Required,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Role {
    /// Runs the compiled submission at this absolute path.
    Worker(PathBuf),
    /// Grades one submission, or plays schedules on it.
    Judge,
    /// Answers a question about an exercise's set-ups.
    Inquiry,
}

/// The compiled rules of a pack's problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PackRules {
    pub library: PathBuf,
    /// Their `problem.rs`, as messages name it.
    pub file: String,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Limits {
    /// In bytes. A lower limit of the user's own stays.
    pub memory: u64,
    /// Processor time, for each request.
    pub time: Duration,
}

impl Limits {
    /// A last resort, far above any honest request. A worker's own timer ends ordinary hangs long before.
    pub const USUAL: Self = Self {
        memory: 4 << 30,
        time: Duration::from_secs(120),
    };
}

/// Why a child gave no answer. It is gone by then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    /// It could not do its job, for a reason that is no student's fault. This is the whole message.
    GaveUp(String),
    /// It used up this much processor time.
    OutOfTime(Duration),
    OutOfMemory,
    /// It slept, with nothing to wait for.
    Asleep,
    /// What it sent was no answer.
    Garbled,
    /// With the system's words for how.
    Died(String),
}

impl Ending {
    /// The error for a judge or an inquiry that ended so. Neither runs any student's code.
    pub fn explain(&self, rules: Option<&PackRules>) -> String {
        match (self, rules) {
            (Self::GaveUp(why), _) => why.clone(),
            (_, None) => format!("the process that judges {self}"),
            (_, Some(PackRules { file, .. })) => {
                format!(
                    "the process that judges {self}. It runs {file}, so look for a mistake there"
                )
            }
        }
    }
}

/// Completes a sentence that begins with the process.
impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::GaveUp(why) => write!(f, "gave up: {why}"),
            Self::OutOfTime(time) => {
                let seconds = time.as_secs();
                write!(f, "gave no answer in {seconds} s of processor time")
            }
            Self::OutOfMemory => write!(f, "ran out of memory"),
            Self::Asleep => write!(f, "fell asleep and gave no answer"),
            Self::Garbled => write!(f, "answered nonsense"),
            Self::Died(status) => write!(f, "died ({status})"),
        }
    }
}

/// Nothing here is left half changed by a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
