//! Readers and writers: half of the threads read, rounded up, and the others write.
//!
//! A lone writer comes again and again. Several writers come once each, so that a writer can be
//! starved only by readers: the usual monitors let one writer overtake another, and are correct.

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};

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

pub const DEFINITION: Definition = Definition {
    id: "readers-writers",
    trait_name: "ReadersWriters",
    rules: |Setup { threads, .. }| match threads {
        3.. => Ok(Box::new(Rules {
            readers: threads.div_ceil(2),
            writers: threads / 2,
        })),
        _ => Err("this problem needs at least 3 threads: two readers and a writer".into()),
    },
};

const START_READ: u32 = 0;
const END_READ: u32 = 1;
const START_WRITE: u32 = 2;
const END_WRITE: u32 = 3;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: ReadersWriters> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.threads),
        }
    }
}

impl<S: ReadersWriters> Driver for Drive<S> {
    fn call(&self, section: u32, me: usize, _argument: u64) -> u64 {
        match section {
            START_READ => self.solution.start_read(me),
            END_READ => self.solution.end_read(me),
            START_WRITE => self.solution.start_write(me),
            _ => self.solution.end_write(me),
        }
        0
    }
}

struct Rules {
    readers: usize,
    writers: usize,
}

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let read = vec![
            Stage::new(Pause::Remainder, START_READ, "start_read", "reads"),
            Stage::new(Pause::Inside, END_READ, "end_read", "leaves"),
        ];
        let write = vec![
            Stage::new(Pause::Remainder, START_WRITE, "start_write", "writes"),
            Stage::new(Pause::Inside, END_WRITE, "end_write", "leaves"),
        ];
        let readers = (0..self.readers).map(|me| Role::cycle("reader", me, read.clone()));
        let writers = (self.readers..self.readers + self.writers).map(|me| Role {
            repeats: self.writers == 1,
            ..Role::once("writer", me, write.clone())
        });
        readers.chain(writers).collect()
    }

    fn conflict(&self, a: usize, b: usize) -> bool {
        a.max(b) >= self.readers
    }

    fn goals(&self) -> Vec<String> {
        vec![format!("{} readers read at the same time", self.readers)]
    }

    fn reaches(&self, _goal: usize, scene: Scene) -> bool {
        (0..self.readers).all(|reader| scene.inside(reader))
    }
}
