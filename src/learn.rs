//! Automata from a worker's answers: what each thread does next, for every result it can be given.
//!
//! The automata cover all combinations of the values in the [`Domains`], also those that never occur
//! together. A dead end in them counts only if the search reaches it.

mod automata;
mod closure;
mod domains;
mod fold;
mod merge;

pub use automata::{Automata, Folded};
pub use closure::learn;
pub use domains::{Domains, Pool};
pub use merge::Merge;
