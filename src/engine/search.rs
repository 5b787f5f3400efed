//! The state graph: built whole from automata, or in part from the runs of the schedulers.

mod builder;
mod follow;
mod general;
mod graph;
mod index;
mod observe;
mod paths;
mod persistent;
mod symmetry;
mod tables;

use self::builder::Builder;
pub use self::builder::{Explored, Guess, Room, Search};
pub use self::follow::{Follower, follow};
pub use self::graph::{Edge, Graph, Label, Mark, Reached, StateId, Status};
use self::symmetry::Symmetry;
use super::treatments::Domain;

/// Searches breadth first, and admits to the domain each value that it finds written.
pub fn run(search: &Search, domain: &mut Domain) -> Explored {
    let mut builder = Builder::new(search, domain);
    let symmetry = Symmetry::of(search);
    if !(search.tables && symmetry.is_none() && tables::search(&mut builder)) {
        general::search(&mut builder, symmetry);
    }
    builder.finish()
}
