//! The nine additions: what each says, where it goes, and which rules speak of it.
//!
//! An addition only inserts text, and no line break, so a line keeps its number. Its atomic is
//! `Relaxed`, as a stronger one could supply an ordering that a wrong file lacks.

use std::fmt;

use dijkstra_grade::exercise::{Operation, Rules};
use dijkstra_grade::model::Order;

use super::protected;
use super::sites::{Insertion, Sites};

const ATOMIC: &str = "std::sync::atomic::AtomicU64";
const RELAXED: &str = "std::sync::atomic::Ordering::Relaxed";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A count that nothing reads.
    Tally,
    /// A record of the places that were passed. In an atomic it is the last eight, a byte each.
    Log,
    /// A count that is printed.
    Print,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// A new field of `Solution`, updated by each call and each round of a loop.
    Atomic,
    /// Beside the contents of each mutex that the file has, updated by each `lock`.
    Mutex,
    /// A variable of each method that has a loop, updated by each round.
    Local,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Addition {
    pub kind: Kind,
    pub home: Home,
}

impl fmt::Display for Addition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let kind = match self.kind {
            Kind::Tally => "tally",
            Kind::Log => "log",
            Kind::Print => "print",
        };
        let home = match self.home {
            Home::Atomic => "in-atomic",
            Home::Mutex => "under-mutex",
            Home::Local => "in-local",
        };
        write!(out, "{kind}-{home}")
    }
}

impl Addition {
    pub fn all() -> impl Iterator<Item = Self> {
        let in_home = |home| [Kind::Tally, Kind::Log, Kind::Print].map(|kind| Self { kind, home });
        [Home::Atomic, Home::Mutex, Home::Local]
            .into_iter()
            .flat_map(in_home)
    }

    /// None if the file has no place for it.
    pub fn apply(self, source: &str) -> syn::Result<Option<String>> {
        let file = syn::parse_file(source)?;
        let mut insertions = match self.home {
            Home::Atomic => self.in_atomic(&Sites::of(&file)),
            Home::Local => self.in_local(&Sites::of(&file)),
            Home::Mutex => protected::wrap(&file),
        };
        if insertions.is_empty() {
            return Ok(None);
        }
        let mut text = source.to_owned();
        insertions.sort_by_key(|it| it.at);
        for insertion in insertions.iter().rev() {
            text.insert_str(insertion.at, &insertion.text);
        }
        if self.home == Home::Mutex {
            text += &protected::wrapper(self.plain_type(), &self.update("guard.notes", 1));
        }
        Ok(Some(text))
    }

    fn in_atomic(self, sites: &Sites) -> Vec<Insertion> {
        let Some(fields) = sites.fields else {
            return Vec::new();
        };
        let mut insertions = vec![Insertion::new(fields, format!(" notes: {ATOMIC},"))];
        for &at in &sites.constructors {
            insertions.push(Insertion::new(at, format!(" notes: {ATOMIC}::new(0),")));
        }
        for method in &sites.methods {
            let start = method.of_trait.then_some(method.start);
            for at in start.into_iter().chain(method.rounds.iter().copied()) {
                insertions.push(Insertion::new(
                    at,
                    self.update("self.notes", insertions.len()),
                ));
            }
        }
        insertions
    }

    fn in_local(self, sites: &Sites) -> Vec<Insertion> {
        let mut insertions = Vec::new();
        for method in sites.methods.iter().filter(|it| !it.rounds.is_empty()) {
            let declare = format!(
                " let mut notes: {} = Default::default();",
                self.plain_type()
            );
            insertions.push(Insertion::new(method.start, declare));
            for &at in &method.rounds {
                insertions.push(Insertion::new(at, self.update("notes", insertions.len())));
            }
        }
        insertions
    }

    /// Its type where it is not atomic.
    fn plain_type(self) -> &'static str {
        match self.kind {
            Kind::Log => "Vec<u8>",
            Kind::Tally | Kind::Print => "u64",
        }
    }

    /// Statements that note a pass of the place with this number. They may follow an expression.
    fn update(self, notes: &str, place: usize) -> String {
        let count = format!("{notes}.fetch_add(1, {RELAXED})");
        let statements = match (self.home, self.kind) {
            (Home::Atomic, Kind::Tally) => count,
            (Home::Atomic, Kind::Log) => {
                format!("{notes}.store({notes}.load({RELAXED}) << 8 | {place}, {RELAXED})")
            }
            (Home::Atomic, Kind::Print) => format!("println!(\"step {{}}\", {count})"),
            (_, Kind::Tally) => format!("{notes} += 1"),
            (_, Kind::Log) => format!("{notes}.push({place})"),
            (_, Kind::Print) => format!("{notes} += 1; println!(\"step {{}}\", {notes})"),
        };
        format!("; {statements}; ")
    }

    fn operations(self) -> &'static [Operation] {
        match (self.home, self.kind) {
            (Home::Atomic, Kind::Log) => &[Operation::Load, Operation::Store],
            (Home::Atomic, _) => &[Operation::FetchAdd],
            _ => &[],
        }
    }

    pub fn is_forbidden(self, rules: &Rules) -> bool {
        let lacks_operation =
            |allowed: &Vec<_>| self.operations().iter().any(|it| !allowed.contains(it));
        self.home == Home::Atomic
            && (rules.operations.as_ref().is_some_and(lacks_operation)
                || rules
                    .orderings
                    .as_ref()
                    .is_some_and(|it| !it.contains(&Order::Relaxed))
                || rules.single_writer.is_some()
                || rules.spins_on.is_some()
                || rules.max_cells.is_some())
    }

    pub fn is_required(self, rules: &Rules) -> bool {
        self.operations()
            .iter()
            .any(|it| rules.requires.contains(it))
    }
}
