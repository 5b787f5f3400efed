//! Prints a program as a submission, in one of several styles that all mean the same.

use super::{Condition, LOCALS, Operation, Place, Program, Statement, Term, Value};

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Other names for everything, with the fields declared in another order.
    pub renamed: bool,
    pub loops: Loops,
}

/// The spelling of `while test { body }`.
#[derive(Clone, Copy, Debug, Default)]
pub enum Loops {
    #[default]
    While,
    /// `loop`, with a `break`.
    Break,
    /// The first test is a copy outside the loop.
    Rotated,
    /// An iterator that calls a closure.
    Iterator,
    /// The test's result is kept in a variable, and the body yields the processor.
    Variable,
}

struct Printer {
    threads: usize,
    loops: Loops,
    flag: &'static str,
    turn: &'static str,
    lock: &'static str,
    me: &'static str,
    local: &'static str,
}

pub fn print(program: &Program, style: Style) -> String {
    let [flag, turn, lock, me, local] = if style.renamed {
        ["zebra", "number", "choosing", "other", "ticket"]
    } else {
        ["flag", "turn", "lock", "me", "r"]
    };
    let threads = program.threads;
    let printer = Printer {
        threads,
        loops: style.loops,
        flag,
        turn,
        lock,
        me,
        local,
    };
    let mut fields = [
        format!("    {flag}: [AtomicUsize; {threads}],\n"),
        format!("    {turn}: AtomicUsize,\n"),
        format!("    {lock}: AtomicUsize,\n"),
    ];
    fields.sort();
    format!(
        "use std::sync::atomic::{{AtomicUsize, Ordering::SeqCst}};\n\n\
         #[derive(Default)]\npub struct Solution {{\n{}}}\n\n\
         impl grade::Lock for Solution {{\n    fn new(_: usize) -> Self {{ Self::default() }}\n{}{}}}\n",
        fields.concat(),
        printer.section("enter", &program.entry),
        printer.section("exit", &program.exit),
    )
}

impl Printer {
    fn section(&self, name: &str, body: &[Statement]) -> String {
        let Self { me, local, .. } = self;
        let locals = (0..LOCALS).map(|index| format!("let mut {local}{index} = 0_usize; "));
        format!(
            "    fn {name}(&self, {me}: usize) {{\n        {}{}\n    }}\n",
            locals.collect::<String>(),
            self.block(body, 2)
        )
    }

    /// Each statement starts a line.
    fn block(&self, block: &[Statement], depth: usize) -> String {
        let line = |it| {
            format!(
                "\n{}{}",
                "    ".repeat(depth),
                self.statement(it, depth + 1)
            )
        };
        block.iter().map(line).collect()
    }

    fn statement(&self, statement: &Statement, depth: usize) -> String {
        match statement {
            Statement::Store(place, value) => {
                format!(
                    "{}.store({}, SeqCst);",
                    self.place(*place),
                    self.value(*value)
                )
            }
            Statement::Set(index, term) => format!("{}{index} = {};", self.local, self.term(*term)),
            Statement::If(test, then, otherwise) => format!(
                "if {} {{{} }} else {{{} }}",
                self.condition(test),
                self.block(then, depth),
                self.block(otherwise, depth)
            ),
            Statement::While(test, body) => {
                self.repeat(&self.condition(test), &self.block(body, depth))
            }
        }
    }

    fn repeat(&self, test: &str, body: &str) -> String {
        match self.loops {
            Loops::While => format!("while {test} {{{body} }}"),
            Loops::Break => format!("loop {{ if !({test}) {{ break; }}{body} }}"),
            Loops::Rotated => format!("if {test} {{ loop {{{body} if !({test}) {{ break; }} }} }}"),
            Loops::Iterator => {
                format!("std::iter::repeat(()).all(|()| {test} && {{{body} true }});")
            }
            Loops::Variable => format!(
                "let mut again = {test}; while again {{{body} std::thread::yield_now(); again = {test}; }}"
            ),
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        let join = |left, operator, right| {
            format!(
                "({} {operator} {})",
                self.condition(left),
                self.condition(right)
            )
        };
        match condition {
            Condition::Compare(term, relation, value) => {
                format!(
                    "{} {} {}",
                    self.term(*term),
                    relation.symbol(),
                    self.value(*value)
                )
            }
            Condition::And(left, right) => join(left, "&&", right),
            Condition::Or(left, right) => join(left, "||", right),
        }
    }

    fn term(&self, term: Term) -> String {
        let (place, operation) = match term {
            Term::Pure(value) => return self.value(value),
            Term::Access(place, operation) => (place, operation),
        };
        let call = match operation.map(|value| self.value(value)) {
            Operation::Load => "load(SeqCst)".into(),
            Operation::Swap(new) => format!("swap({new}, SeqCst)"),
            Operation::CompareExchange(old, new) => {
                format!("compare_exchange({old}, {new}, SeqCst, SeqCst).unwrap_or_else(|old| old)")
            }
            Operation::Add(operand) => format!("fetch_add({operand}, SeqCst)"),
            Operation::Sub(operand) => format!("fetch_sub({operand}, SeqCst)"),
            Operation::Or(operand) => format!("fetch_or({operand}, SeqCst)"),
            Operation::Xor(operand) => format!("fetch_xor({operand}, SeqCst)"),
            Operation::Max(operand) => format!("fetch_max({operand}, SeqCst)"),
        };
        format!("{}.{call}", self.place(place))
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Flag(index) => {
                format!(
                    "self.{}[{} % {}]",
                    self.flag,
                    self.value(index),
                    self.threads
                )
            }
            Place::Turn => format!("self.{}", self.turn),
            Place::Lock => format!("self.{}", self.lock),
        }
    }

    fn value(&self, value: Value) -> String {
        value.text(self.threads, self.me, self.local)
    }
}
