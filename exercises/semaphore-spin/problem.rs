//! A counting semaphore: a number of free permits, which is never below 0.

use grade::spec::*;

/// A semaphore of your own making.
pub trait CountingSemaphore: Sync {
    /// Creates a semaphore with `permits` permits, which may be 0, for `threads` threads.
    fn new(permits: usize, threads: usize) -> Self;
    /// Takes a permit, waiting until there is one. Also known as down and P.
    fn wait(&self, me: usize);
    /// Adds a permit. Any thread may call it, whether or not it has waited. Also known as up and V.
    fn signal(&self, me: usize);
}

problem! {
    impl CountingSemaphore as Permits for |setup, me| {
        new(setup.size, setup.threads);
        Wait => wait(me) { timing: Timing::AtReturn }
        Signal => signal(me) { timing: Timing::AtStart }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Permits {
    initial: usize,
    free: usize,
}

impl Specification for Permits {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(setup: Setup) -> Result<Self, String> {
        Ok(Self {
            initial: setup.size,
            free: setup.size,
        })
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        self.free = match call {
            Call::Wait => self.free.checked_sub(1)?,
            Call::Signal => self.free + 1,
        };
        Some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        let initial = count(self.initial, "permit");
        format!(
            "the semaphore started with {initial} and has {} free",
            self.free
        )
    }

    fn achievements(&self) -> Vec<String> {
        match (self.free, self.initial) {
            (0, 1) => vec!["a thread gets the only permit".into()],
            (0, all) => vec![format!(
                "{all} threads hold the {all} permits at the same time"
            )],
            _ => Vec::new(),
        }
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    /// There are `size` permits, but fewer than threads: otherwise nobody would have to wait.
    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        if size == 0 {
            return Err("size is the number of permits, at least 1".into());
        }
        let permits = size.min(threads.saturating_sub(1)).max(1);
        Ok(Script::new(permits, vec![HOLDER; threads]))
    }

    fn random(dice: &mut Dice) -> Script {
        let threads = dice.crowd();
        match dice.round() {
            // Dozens of permits, all of which are needed.
            0 => {
                let mut lines = vec![["wait"; 5].join(", "); threads];
                lines.push("signal, signal".into());
                Script::new(5 * threads - 2, dice.shuffled(lines))
            }
            1 => Script::new(dice.roll(2..=threads / 2), vec![HOLDER; threads]),
            // Nearly all can be asleep at once, and there are just enough permits for them.
            _ => {
                let (permits, signals) = (dice.roll(0..=1), threads / 2);
                let mut lines = vec![vec!["signal"; signals].join(", "); 2];
                lines.extend(vec!["wait".to_string(); 2 * signals + permits]);
                Script::new(permits, dice.shuffled(lines))
            }
        }
    }
}

const HOLDER: &str = "rest, wait, inside, signal, repeat";
