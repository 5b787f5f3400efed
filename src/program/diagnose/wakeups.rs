//! Asks of a sleeper what no trace shows: whether its condition holds.
//!
//! The condition is the student's code, so the thread is woken, or made to call again, and run alone.

use super::History;
use crate::model::{Action, Choice, Local, Move, Op, Overdue, ThreadId, World};
use crate::program::run::Run;

/// A thread that is alone and has not returned after this many steps is taken to be waiting.
const MAX_SOLO_STEPS: usize = 200;
/// In a crowd of sleepers, a few tell the story.
const MAX_SLEEPERS: usize = 8;

/// How a thread fares that runs alone.
#[derive(PartialEq)]
enum Solo {
    Returns,
    Sleeps(Local),
    /// It spins, or goes wrong.
    Fails,
    /// Another thread holds the mutex or the processor that it needs, so it cannot look.
    Hindered,
}

pub fn overdue(run: &mut Run, history: &History) -> Vec<Overdue> {
    let sleepers = run.system.threads().filter(|&it| history.end.asleep(it));
    let sleepers = Vec::from_iter(sleepers.take(MAX_SLEEPERS));
    let probe = |sleeper| {
        if wake(run, &history.end, sleeper) != Solo::Returns {
            return None;
        }
        let mut since = history.steps.len();
        for steps in (0..since).rev() {
            let world = history.after(steps);
            if !world.asleep(sleeper) {
                break;
            }
            match wake(run, world, sleeper) {
                Solo::Returns => since = steps,
                Solo::Hindered => {}
                _ => {
                    let since = Some(since);
                    return Some(Overdue { sleeper, since });
                }
            }
        }
        let since = None;
        Some(Overdue { sleeper, since })
    };
    sleepers.into_iter().filter_map(probe).collect()
}

/// See [`Diagnosis::stale_wait`](crate::model::Diagnosis::stale_wait).
pub fn stale_wait(run: &mut Run, history: &History) -> Option<usize> {
    let (last, earlier) = history.steps.split_last()?;
    let thread = last.taken.thread;
    let own = earlier.iter().enumerate().rev();
    let (slept, wait) = own
        .filter(|(_, past)| past.taken.thread == thread)
        .take_while(|(_, past)| past.effect.returned.is_none())
        .find(|(_, past)| past.effect.slept && !is_lock(past.local))?;
    let goes_on = history.steps[slept + 1..]
        .iter()
        .find(|past| past.taken.thread == thread && matches!(past.effect.action, Action::Op(_)))?;
    run.go_to(&goes_on.before);
    let stage = run.world.places[thread.index()].stage;
    run.world.locals[thread.index()] = run.system.start(run.live, thread, stage.into());
    let sleeps_there =
        matches!(solo(run, thread), Solo::Sleeps(at) if at.site() == wait.local.site());
    sleeps_there.then_some(slept + 1)
}

fn is_lock(local: Local) -> bool {
    local.op().and_then(Op::awaited_lock).is_some()
}

fn wake(run: &mut Run, world: &World, thread: ThreadId) -> Solo {
    run.go_to(world);
    // These waits end in ways of their own, which no wake-up stands in for.
    let local = run.local(thread);
    if is_lock(local) || matches!(local.op(), Some(Op::Meet(_))) {
        return Solo::Hindered;
    }
    // The step function wakes any sleeper for this move, also where no schedule could offer it.
    let choice = Choice::Spurious;
    let next = Move { thread, choice };
    match run.system.step(&mut run.world, run.live, next).halt {
        Some(_) => Solo::Fails,
        None => solo(run, thread),
    }
}

fn solo(run: &mut Run, thread: ThreadId) -> Solo {
    for _ in 0..MAX_SOLO_STEPS {
        let local = run.local(thread);
        match run.attempt(Move::step(thread)) {
            None => return Solo::Hindered,
            Some(effect) if run.went_wrong(&effect) => break,
            Some(effect) if effect.returned.is_some() => return Solo::Returns,
            Some(effect) if effect.slept && is_lock(local) => return Solo::Hindered,
            Some(effect) if effect.slept => return Solo::Sleeps(local),
            Some(_) => {}
        }
    }
    Solo::Fails
}
