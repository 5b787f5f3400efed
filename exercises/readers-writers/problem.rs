//! Readers and writers: a room for any number of readers, or for one writer.

use grade::spec::*;

/// A lock that readers share and that a writer has alone.
pub trait ReadersWriters: Sync {
    /// Creates the shared state for `threads` threads, readers and writers together.
    fn new(threads: usize) -> Self;
    /// A reader's entry code. `me` is in `0..threads`.
    fn start_read(&self, me: usize);
    /// A reader's exit code.
    fn end_read(&self, me: usize);
    /// A writer's entry code. `me` is in `0..threads`.
    fn start_write(&self, me: usize);
    /// A writer's exit code.
    fn end_write(&self, me: usize);
}

problem! {
    impl ReadersWriters as Room for |setup, me| {
        new(setup.threads);
        StartRead => start_read(me) { timing: Timing::AtReturn, by: "reader", done: "reads" }
        EndRead => end_read(me) { timing: Timing::AtStart, by: "reader", ends: Some("start_read") }
        StartWrite => start_write(me) { timing: Timing::AtReturn, by: "writer", done: "writes" }
        EndWrite => end_write(me) { timing: Timing::AtStart, by: "writer", ends: Some("start_write") }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Room {
    readers: usize,
    writing: bool,
}

impl Specification for Room {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self {
            readers: 0,
            writing: false,
        })
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::StartRead if !self.writing => self.readers += 1,
            Call::StartWrite if !self.writing && self.readers == 0 => self.writing = true,
            Call::StartRead | Call::StartWrite => return None,
            Call::EndRead => self.readers -= 1,
            Call::EndWrite => self.writing = false,
        }
        Some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        match (self.writing, self.readers) {
            (true, _) => "a writer must be alone".into(),
            (false, 0) => "nobody reads or writes".into(),
            (false, _) => "the room is open to readers, and only to them".into(),
        }
    }

    fn achievements(&self) -> Vec<String> {
        match self.readers {
            ..2 => Vec::new(),
            readers => vec![format!("{readers} readers read at the same time")],
        }
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    /// Half of the threads read, rounded up.
    fn usual(Setup { threads, .. }: Setup) -> Result<Script, String> {
        match threads {
            ..3 => Err("this problem needs at least 3 threads: two readers and a writer".into()),
            _ => Ok(Script::new(0, visitors(threads.div_ceil(2), threads / 2))),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let (threads, writers) = (dice.crowd(), dice.roll(1..=4));
        Script::new(0, dice.shuffled(visitors(threads - writers, writers)))
    }
}

/// A lone writer comes again and again. Several writers come once each, so that a writer can be
/// starved only by readers: the usual monitors let one writer overtake another, and are correct.
fn visitors(readers: usize, writers: usize) -> Vec<String> {
    let again = if writers == 1 { ", repeat" } else { "" };
    let mut lines = vec!["rest, start_read, inside, end_read, repeat".to_string(); readers];
    lines.extend(vec![
        format!("rest, start_write, inside, end_write{again}");
        writers
    ]);
    lines
}
