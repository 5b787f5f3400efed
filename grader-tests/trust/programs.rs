//! Small lock programs as syntax trees, which print as Rust and as Promela.
//!
//! All threads run the same code over one array, with a cell per thread, and two single cells. Every
//! access is `SeqCst`. Cells start at 0, and so do the locals of each section.

pub mod classics;
pub mod flat;
pub mod generate;
pub mod promela;
pub mod rust;

pub const LOCALS: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Program {
    pub threads: usize,
    pub entry: Vec<Statement>,
    pub exit: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    Store(Place, Value),
    /// Sets a local.
    Set(usize, Term),
    If(Condition, Vec<Statement>, Vec<Statement>),
    While(Condition, Vec<Statement>),
}

/// `And` and `Or` stop early, as in Rust.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Compare(Term, Relation, Value),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

/// Something with a value. An access yields what the cell held before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Pure(Value),
    Access(Place, Operation<Value>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation<T> {
    Load,
    Swap(T),
    /// The expected value, then the new one.
    CompareExchange(T, T),
    Add(T),
    Sub(T),
    Or(T),
    Xor(T),
    Max(T),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// The array's cell at this index, modulo the number of threads.
    Flag(Value),
    Turn,
    Lock,
}

/// A number that takes no shared access to compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Constant(usize),
    /// The thread this many places after the running one, round the circle.
    Peer(usize),
    Local(usize),
    /// A local plus one, modulo the number of threads.
    After(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtLeast,
}

impl Relation {
    /// The operator, in Rust and in Promela.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtLeast => ">=",
        }
    }
}

impl<T> Operation<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Operation<U> {
        match self {
            Self::Load => Operation::Load,
            Self::Swap(new) => Operation::Swap(convert(new)),
            Self::CompareExchange(old, new) => {
                Operation::CompareExchange(convert(old), convert(new))
            }
            Self::Add(operand) => Operation::Add(convert(operand)),
            Self::Sub(operand) => Operation::Sub(convert(operand)),
            Self::Or(operand) => Operation::Or(convert(operand)),
            Self::Xor(operand) => Operation::Xor(convert(operand)),
            Self::Max(operand) => Operation::Max(convert(operand)),
        }
    }
}

impl Value {
    /// The expression, in Rust and in Promela.
    fn text(self, threads: usize, me: &str, local: &str) -> String {
        match self {
            Self::Constant(number) => number.to_string(),
            Self::Peer(0) => me.into(),
            Self::Peer(distance) => format!("(({me} + {distance}) % {threads})"),
            Self::Local(index) => format!("{local}{index}"),
            Self::After(index) => format!("(({local}{index} + 1) % {threads})"),
        }
    }
}
