//! Draws programs from a seed: a quarter at random, the rest by editing a classic.
//!
//! Random programs alone are nearly all unsafe. The edited classics lie near the border between
//! passing and failing, where a checker's mistakes are.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    Condition, LOCALS, Operation, Place, Program, Relation, Statement, Term, Value, classics,
};

pub struct Generator {
    random: ChaCha8Rng,
    threads: usize,
}

impl Iterator for Generator {
    type Item = Program;

    fn next(&mut self) -> Option<Program> {
        self.threads = if self.one_in(3) { 3 } else { 2 };
        if self.one_in(4) {
            let mut entry = self.block(1);
            entry.push(Statement::While(self.condition(), self.block(0)));
            entry.extend(self.block(1));
            let mut exit = self.block(1);
            exit.push(self.statement(0));
            return Some(Program {
                threads: self.threads,
                entry,
                exit,
            });
        }
        let mut program = classics::ALL[self.below(classics::ALL.len())](self.threads);
        for _ in 0..=self.below(2) {
            let in_exit = self.one_in(3);
            self.edit(if in_exit {
                &mut program.exit
            } else {
                &mut program.entry
            });
        }
        Some(program)
    }
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: ChaCha8Rng::seed_from_u64(seed),
            threads: 2,
        }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit as u32) as usize
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn value(&mut self) -> Value {
        match self.below(10) {
            0..=4 => Value::Constant(self.below(2)),
            5..=7 => Value::Peer(self.below(self.threads)),
            8 => Value::Local(self.below(LOCALS)),
            _ => Value::After(self.below(LOCALS)),
        }
    }

    fn place(&mut self) -> Place {
        match self.below(6) {
            0 | 1 => Place::Flag(Value::Peer(self.below(self.threads))),
            2 => Place::Flag(self.value()),
            3 | 4 => Place::Turn,
            _ => Place::Lock,
        }
    }

    fn term(&mut self) -> Term {
        let operation = match self.below(16) {
            0 | 1 => return Term::Pure(self.value()),
            2 | 3 => Operation::Swap(self.value()),
            4 | 5 => Operation::CompareExchange(self.value(), self.value()),
            6 => Operation::Or(self.value()),
            7 => Operation::Xor(self.value()),
            8 => Operation::Max(self.value()),
            _ => Operation::Load,
        };
        Term::Access(self.place(), operation)
    }

    fn relation(&mut self) -> Relation {
        use Relation::{AtLeast, Equal, Less, Unequal};
        [Equal, Equal, Unequal, Unequal, Less, AtLeast][self.below(6)]
    }

    fn condition(&mut self) -> Condition {
        let first = Condition::Compare(self.term(), self.relation(), self.value());
        match self.below(6) {
            0 => Condition::And(first.into(), self.condition().into()),
            1 => Condition::Or(first.into(), self.condition().into()),
            _ => first,
        }
    }

    /// A statement with at most `depth` levels of statements inside it.
    fn statement(&mut self, depth: usize) -> Statement {
        match self.below(if depth == 0 { 3 } else { 5 }) {
            0 | 1 => Statement::Store(self.place(), self.value()),
            2 => Statement::Set(self.below(LOCALS), self.term()),
            3 => Statement::If(self.condition(), self.block(depth - 1), self.block(0)),
            _ => Statement::While(self.condition(), self.block(depth - 1)),
        }
    }

    fn block(&mut self, depth: usize) -> Vec<Statement> {
        (0..self.below(3)).map(|_| self.statement(depth)).collect()
    }

    fn edit(&mut self, block: &mut Vec<Statement>) {
        if block.is_empty() || self.one_in(3) {
            return block.insert(self.below(block.len() + 1), self.statement(1));
        }
        let at = self.below(block.len());
        match self.below(6) {
            0 => drop(block.remove(at)),
            1 if at > 0 => block.swap(at - 1, at),
            _ => self.edit_statement(&mut block[at]),
        }
    }

    fn edit_statement(&mut self, statement: &mut Statement) {
        let first = self.one_in(2);
        match statement {
            Statement::Store(place, _) if first => *place = self.place(),
            Statement::Store(_, value) => *value = self.value(),
            Statement::Set(_, term) => *term = self.term(),
            Statement::If(_, body, _) | Statement::While(_, body) if first => self.edit(body),
            Statement::If(test, ..) | Statement::While(test, _) => self.edit_condition(test),
        }
    }

    fn edit_condition(&mut self, condition: &mut Condition) {
        let choice = self.below(5);
        match condition {
            _ if choice == 0 => {
                *condition = Condition::And(condition.clone().into(), self.condition().into());
            }
            Condition::Compare(term, ..) if choice == 1 => *term = self.term(),
            Condition::Compare(_, relation, _) if choice == 2 => *relation = self.relation(),
            Condition::Compare(.., value) => *value = self.value(),
            Condition::And(left, right) | Condition::Or(left, right) => match choice {
                1 => std::mem::swap(left, right),
                2 => self.edit_condition(left),
                _ => self.edit_condition(right),
            },
        }
    }
}
