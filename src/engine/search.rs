//! The state graph: built whole from automata, or in part from the runs of the schedulers.

mod builder;
mod follow;
mod general;
mod graph;
mod index;
mod observe;
mod paths;
mod tables;

use self::builder::Builder;
pub use self::builder::{Explored, Guess, Room, Search};
pub use self::follow::{Follower, follow};
pub use self::graph::{Edge, Graph, Label, Mark, Reached, StateId, Status};
use super::treatments::Domain;

/// Searches breadth first, and admits to the domain each value that it finds written.
pub fn run(search: &Search, domain: &mut Domain) -> Explored {
    let mut builder = Builder::new(search, domain);
    if !(search.tables && tables::search(&mut builder)) {
        general::search(&mut builder);
    }
    builder.finish()
}
