//! Interprets a program. Inside a section, a thread always stands just before a shared access.

use super::super::programs::flat::{Code, END, Instruction, SCRATCH};
use super::super::programs::{Operation, Place, Program, Relation, Term, Value};

/// A counter that passes this may have no end, so its program is set aside.
const MAX_VALUE: usize = 4;
/// This many instructions in a row without a shared access are taken for an endless loop.
const MAX_LOCAL_STEPS: usize = 500;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Phase {
    #[default]
    Remainder,
    Entry,
    Critical,
    Exit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Thread {
    pub phase: Phase,
    position: usize,
    locals: [usize; SCRATCH + 1],
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// The array, then the two single cells.
    pub cells: Vec<usize>,
    pub threads: Vec<Thread>,
}

/// What a thread does next, and to which cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Access {
    Store(usize, usize),
    Read(usize, Operation<usize>),
}

pub struct Machine {
    pub threads: usize,
    entry: Code,
    exit: Code,
}

impl Machine {
    pub fn new(program: &Program) -> Self {
        Self {
            threads: program.threads,
            entry: Code::new(&program.entry),
            exit: Code::new(&program.exit),
        }
    }

    pub fn start(&self) -> State {
        State {
            cells: vec![0; self.threads + 2],
            threads: vec![Thread::default(); self.threads],
        }
    }

    /// The state after a step of thread `me`. None if the program is to be set aside.
    pub fn step(&self, state: &State, me: usize) -> Option<State> {
        let mut next = state.clone();
        let mut result = 0;
        match self.access(&state.threads[me], me) {
            Some(Access::Store(cell, value)) => next.cells[cell] = value,
            Some(Access::Read(cell, operation)) => {
                result = state.cells[cell];
                next.cells[cell] = written(operation, result).filter(|&it| it <= MAX_VALUE)?;
            }
            None => {}
        }
        next.threads[me] = self.resume(state.threads[me], me, result)?;
        Some(next)
    }

    /// None between sections.
    pub fn access(&self, thread: &Thread, me: usize) -> Option<Access> {
        let value = |value| self.value(thread, me, value);
        let cell = |place| match place {
            Place::Flag(index) => value(index) % self.threads,
            Place::Turn => self.threads,
            Place::Lock => self.threads + 1,
        };
        match self.instruction(thread)? {
            Instruction::Store(place, new, _) => Some(Access::Store(cell(place), value(new))),
            Instruction::Set(_, Term::Access(place, operation), _) => {
                Some(Access::Read(cell(place), operation.map(value)))
            }
            _ => None,
        }
    }

    /// Gives a thread the result of its access, and runs it up to the next one.
    pub fn resume(&self, mut thread: Thread, me: usize, result: usize) -> Option<Thread> {
        match (thread.phase, self.instruction(&thread)) {
            (Phase::Remainder, _) => {
                (thread.phase, thread.position) = (Phase::Entry, self.entry.start)
            }
            (Phase::Critical, _) => {
                (thread.phase, thread.position) = (Phase::Exit, self.exit.start)
            }
            (_, Some(Instruction::Store(.., next))) => thread.position = next,
            (_, Some(Instruction::Set(local, _, next))) => {
                (thread.locals[local], thread.position) = (result, next);
            }
            _ => unreachable!("a thread stops only before an access"),
        }
        for _ in 0..MAX_LOCAL_STEPS {
            if thread.position == END {
                let phase = match thread.phase {
                    Phase::Entry => Phase::Critical,
                    _ => Phase::Remainder,
                };
                return Some(Thread {
                    phase,
                    ..Thread::default()
                });
            }
            thread.position = match self.instruction(&thread)? {
                Instruction::Jump(next) => next,
                Instruction::Set(local, Term::Pure(value), next) => {
                    thread.locals[local] = self.value(&thread, me, value);
                    next
                }
                Instruction::Branch(relation, value, yes, no) => {
                    let left = std::mem::take(&mut thread.locals[SCRATCH]);
                    let right = self.value(&thread, me, value);
                    if holds(left, relation, right) {
                        yes
                    } else {
                        no
                    }
                }
                _ => return Some(thread),
            };
        }
        None
    }

    fn instruction(&self, thread: &Thread) -> Option<Instruction> {
        match thread.phase {
            Phase::Entry => Some(self.entry.instructions[thread.position]),
            Phase::Exit => Some(self.exit.instructions[thread.position]),
            Phase::Remainder | Phase::Critical => None,
        }
    }

    fn value(&self, thread: &Thread, me: usize, value: Value) -> usize {
        match value {
            Value::Constant(number) => number,
            Value::Peer(distance) => (me + distance) % self.threads,
            Value::Local(index) => thread.locals[index],
            Value::After(index) => (thread.locals[index] + 1) % self.threads,
        }
    }
}

fn holds(left: usize, relation: Relation, right: usize) -> bool {
    match relation {
        Relation::Equal => left == right,
        Relation::Unequal => left != right,
        Relation::Less => left < right,
        Relation::AtLeast => left >= right,
    }
}

fn written(operation: Operation<usize>, old: usize) -> Option<usize> {
    Some(match operation {
        Operation::Load => old,
        Operation::Swap(new) => new,
        Operation::CompareExchange(expected, new) if old == expected => new,
        Operation::CompareExchange(..) => old,
        Operation::Add(operand) => old + operand,
        Operation::Sub(operand) => old.checked_sub(operand)?,
        Operation::Or(operand) => old | operand,
        Operation::Xor(operand) => old ^ operand,
        Operation::Max(operand) => old.max(operand),
    })
}
