//! What happened when a schedule was replayed on the compiled code.

use serde::{Deserialize, Serialize};

use super::{
    Action, Catalog, Choice, Effect, Failure, Local, Move, Op, System, ThreadId, ThreadSet, World,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    pub world: World,
    /// What each thread does next.
    pub next: Vec<Local>,
    /// Some thread is in a timed wait, and each call in progress could be served.
    pub naps_needlessly: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Traced {
    /// Its position in the schedule, from 1.
    pub number: usize,
    pub taken: Move,
    pub effect: Effect,
    pub output: String,
    /// The length of the block that ends here, and how often it runs.
    pub repeat: Option<(usize, usize)>,
    /// How many steps before it are neither here nor part of a repeat.
    pub omitted: usize,
    pub before: Snapshot,
    pub after: Snapshot,
}

impl Traced {
    pub fn thread(&self) -> ThreadId {
        self.taken.thread
    }

    /// What the thread was about to do.
    pub fn local(&self) -> Local {
        self.before.next[self.thread().index()]
    }
}

/// What holds over all rounds of a schedule's loop.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Loop {
    /// None if it came back to exactly the same state. Otherwise the rounds for which it was run.
    pub rounds: Option<usize>,
    /// The threads that stay in one call.
    pub stuck: ThreadSet,
    /// The threads that stay in their remainder, or have finished.
    pub resting: ThreadSet,
    pub stepped: ThreadSet,
    pub entered: ThreadSet,
    /// The threads that, at some point, have to take a step.
    pub obliged: ThreadSet,
    /// The threads that, at some point, are asleep.
    pub slept: ThreadSet,
    /// Some shared value changes.
    pub changes: bool,
    /// It needs spurious events or old values, which cannot go on for ever.
    pub unusual: bool,
}

impl Loop {
    /// The threads that could run and never do.
    pub fn neglected(&self) -> ThreadSet {
        self.obliged.without(self.stepped)
    }

    pub fn is_fair(&self) -> bool {
        self.neglected().is_empty() && !self.unusual
    }

    /// Whether only threads that stay in their call take steps, and it is fair to those.
    pub fn is_fair_to_waiters(&self) -> bool {
        self.stepped.without(self.stuck).is_empty()
            && self.neglected().and(self.stuck).is_empty()
            && !self.unusual
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    pub catalog: Catalog,
    pub start: Snapshot,
    pub steps: Vec<Traced>,
    /// The first round of the loop.
    pub cycle: Vec<Traced>,
    /// Set if the schedule has a loop that can repeat.
    pub repeats: Option<Loop>,
    pub failure: Option<Failure>,
    pub invalid: Option<String>,
    /// The number of the first step with an overlap, who overlaps, and the problem's words for it.
    pub overlap: Option<(usize, ThreadSet, Option<String>)>,
    pub wrong_result: Option<(usize, String)>,
    /// The wrong result is that a call returns at all, and not what it returns.
    pub too_early: bool,
    /// The number of the step, the thread that enters, and the one that it races with.
    pub race: Option<(usize, ThreadId, ThreadId)>,
    /// If the calls that stay in the loop wait needlessly: the problem's words for what the first meets.
    pub servable: Option<String>,
    /// The threads that this is about.
    pub could_go_on: ThreadSet,
    /// For each thread that ends in a call, the entries by others since that call began, counted from
    /// the step that the plan names.
    pub overtaken: Vec<u32>,
    /// The moves that could follow the lead-in.
    pub offers: Vec<Traced>,
    pub revisits: Vec<usize>,
}

impl Trace {
    pub fn all_steps(&self) -> impl DoubleEndedIterator<Item = &Traced> + Clone {
        self.steps.iter().chain(&self.cycle)
    }

    /// The state after the lead-in.
    pub fn end(&self) -> &Snapshot {
        self.steps.last().map_or(&self.start, |step| &step.after)
    }

    /// A timeout that alone lets a call return: until then all who were in a call slept, with nobody
    /// left to wake them or with no reason to wait.
    pub fn needed_timeout(&self, system: &System) -> Option<&Traced> {
        let goes_on = |step: &&Traced| {
            step.before.world.places[step.thread().index()].begun
                && step.taken.choice != Choice::Spurious
        };
        let is_needed = |&index: &usize| {
            let world = &self.steps[index].before.world;
            let in_call = |thread: &ThreadId| world.places[thread.index()].begun;
            let mut others = system.threads().filter(|it| !in_call(it));
            !world.timed.is_empty()
                && system.threads().filter(in_call).all(|it| world.asleep(it))
                && (others.all(|it| !system.obliged(world, it))
                    || self.steps[index].before.naps_needlessly)
                && (self.steps[index..].iter().take_while(goes_on))
                    .any(|it| it.effect.returned.is_some())
        };
        (0..self.steps.len())
            .rfind(is_needed)
            .map(|index| &self.steps[index])
    }

    /// For a thread that sleeps to the end: the last wake-up meant for it, if that came too early.
    pub fn lost_wakeup(&self, sleeper: ThreadId) -> Option<&Traced> {
        let end = self.end();
        let stirs = self.cycle.iter().any(|step| step.thread() == sleeper);
        let asleep_at = end.next[sleeper.index()]
            .op()
            .filter(|_| end.world.asleep(sleeper) && !stirs)?;
        let meant_for_it = |step: &&Traced| match step.effect.action {
            Action::Op(Op::Wakeup(thread)) => {
                thread == sleeper && matches!(asleep_at, Op::Block(_))
            }
            Action::Op(op @ (Op::Notify { .. } | Op::Signal(_) | Op::FutexWake { .. })) => {
                op.cell() == asleep_at.cell()
            }
            _ => false,
        };
        self.steps
            .iter()
            .rfind(meant_for_it)
            .filter(|step| step.effect.lost && step.thread() != sleeper)
    }
}
