//! A program that is a table in memory, so that the engine can be tested without a compiler.
//!
//! It answers the problem `lock`. Its entry code and its exit code are each a list of [`Row`]s: an
//! operation, and where to go with the result.

use super::{
    Answer, Budget, Deviation, Excuse, Fail, Inventory, Next, Parts, Program, Request, Session,
    Spin, Stepper,
};
use crate::guest::abi::{TAG_BITS, Tag};
use crate::guest::problem::{Call, Setup};
use crate::model::{
    CellType, Failure, FailureKind, Local, MutexValue, Op, Reply, Site, ThreadId, Value,
};

#[derive(Clone)]
pub struct Table {
    /// Each with its name and first value. A mutex guards one number.
    pub cells: Vec<(String, CellType, Value)>,
    pub entry: Vec<Row>,
    pub exit: Vec<Row>,
    pub landmarks: Vec<Value>,
}

#[derive(Clone, Copy)]
pub struct Row(pub fn(Locals) -> Op, pub fn(&mut Locals, Value) -> Go);

/// A call's variables. `n` starts at 0.
#[derive(Clone, Copy, Default)]
pub struct Locals {
    pub me: Value,
    pub n: Value,
}

#[derive(Clone, Copy)]
pub enum Go {
    Again,
    /// From the last row, this returns.
    On,
    To(usize),
    By(usize),
    Return,
    Panic,
}

impl Table {
    pub fn program(self) -> Box<dyn Program> {
        let landmarks = self.landmarks.clone();
        let interpreter = Interpreter {
            table: self,
            inventory: Inventory::new(),
            image: [0; 32],
        };
        Box::new(InMemory {
            session: Session::new(Box::new(interpreter), true),
            landmarks,
        })
    }
}

struct InMemory {
    session: Session,
    landmarks: Vec<Value>,
}

impl Program for InMemory {
    fn ask(&mut self, request: Request) -> Result<(Answer, Budget), Fail> {
        self.session.answer(request)
    }

    fn landmarks(&self) -> &[Value] {
        &self.landmarks
    }
}

struct Interpreter {
    table: Table,
    inventory: Inventory,
    /// A [`Position`], as four words.
    image: [u8; 32],
}

#[derive(Clone, Copy)]
struct Position {
    section: usize,
    row: usize,
    locals: Locals,
}

impl Position {
    fn of(image: &[u8]) -> Self {
        let word = |at: usize| Value::from_le_bytes(image.as_chunks().0[at]);
        Self {
            section: word(0) as usize,
            row: word(1) as usize,
            locals: Locals {
                me: word(2),
                n: word(3),
            },
        }
    }
}

impl Interpreter {
    fn rows(&self, section: usize) -> &[Row] {
        if section == 0 {
            &self.table.entry
        } else {
            &self.table.exit
        }
    }

    fn go_to(
        &mut self,
        Position {
            section,
            row,
            locals,
        }: Position,
    ) -> Next {
        let words = [section as Value, row as Value, locals.me, locals.n].map(Value::to_le_bytes);
        self.image.copy_from_slice(words.as_flattened());
        self.capture()
    }

    /// The contents of a mutex that holds this number.
    fn contents(&mut self, number: Value) -> Value {
        let head = Tag::Unsigned as u8 | 3 << TAG_BITS;
        self.inventory
            .intern(&[&[head][..], &number.to_le_bytes()].concat())
    }
}

impl Stepper for Interpreter {
    fn create(&mut self, _: Setup, _: u64) -> Result<(), Failure> {
        self.inventory = Inventory::new();
        for (name, ty, first) in self.table.cells.clone() {
            let contents = ty.is_mutex().then(|| self.contents(first));
            let initial = contents.map_or(first, |it| MutexValue::unowned(it).pack());
            let cell = self.inventory.add_cell(name, ty, initial);
            contents.inspect(|&it| self.inventory.note_left(cell, it));
        }
        Ok(())
    }

    fn start(&mut self, thread: ThreadId, call: Call) -> Next {
        let locals = Locals {
            me: thread.0.into(),
            n: 0,
        };
        self.go_to(Position {
            section: call.section as usize,
            row: 0,
            locals,
        })
    }

    fn resume(&mut self, image: &[u8], op: Op, reply: Reply) -> Next {
        let mut at = Position::of(image);
        let value = match op.reads_contents() {
            Some(_) => {
                Value::from_le_bytes(self.inventory.encoded(reply.value)[1..].as_chunks().0[0])
            }
            None => reply.value,
        };
        at.row = match self.rows(at.section)[at.row].1(&mut at.locals, value) {
            Go::Again => at.row,
            Go::On => at.row + 1,
            Go::To(row) => row,
            Go::By(rows) => at.row + rows,
            Go::Return => usize::MAX,
            Go::Panic => return Err(Failure::new(FailureKind::Panic, "the code panicked")),
        };
        self.go_to(at)
    }

    fn spin(
        &mut self,
        image: &[u8],
        round: &[(Local, Reply)],
        limit: usize,
        excuse: Excuse,
    ) -> Spin {
        self.image.copy_from_slice(image);
        for steps in 1..=limit {
            let ((local, reply), (expected, _)) =
                (round[(steps - 1) % round.len()], round[steps % round.len()]);
            let (image, op) = (
                self.image,
                local.op().expect("a loop consists of operations"),
            );
            match (self.resume(&image, op, reply), expected) {
                (Err(_), _) => return Spin::Stops(steps),
                (Ok(actual), _) if actual == expected => {}
                (Ok(Local::Op(actual, site)), Local::Op(expected, there)) if site == there => {
                    let left = actual.unlocks().map_or(0, |it| it.1);
                    let left = &self.inventory.encoded(left).to_vec();
                    let actual = actual.leaving(expected.unlocks().map_or(0, |it| it.1));
                    if !excuse(
                        &mut self.inventory,
                        Deviation {
                            expected,
                            actual,
                            left,
                        },
                    ) {
                        return Spin::Leaves(steps);
                    }
                }
                _ => return Spin::Leaves(steps),
            }
        }
        Spin::Stays
    }

    fn capture(&mut self) -> Next {
        let at = Position::of(&self.image);
        let Some(row) = self.rows(at.section).get(at.row) else {
            return Ok(Local::Return(0));
        };
        let mut op = row.0(at.locals);
        if let Some((mutex, number)) = op.unlocks() {
            let contents = self.contents(number);
            self.inventory.note_left(mutex, contents);
            op = op.leaving(contents);
        }
        // The exit code's lines follow those of the entry code.
        let line = (at.section * self.table.entry.len() + at.row + 1) as u32;
        Ok(Local::Op(op, Site { line, column: 1 }))
    }

    fn image(&self) -> &[u8] {
        &self.image
    }

    fn parts<'a>(&self, image: &'a [u8]) -> Parts<'a> {
        Parts {
            thread: ThreadId(Position::of(image).locals.me as u8),
            variables: image,
            slots: &[],
        }
    }

    fn inventory(&self) -> &Inventory {
        &self.inventory
    }

    fn inventory_mut(&mut self) -> &mut Inventory {
        &mut self.inventory
    }
}
