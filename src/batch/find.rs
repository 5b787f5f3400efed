//! From a download to each student's answers.
//!
//! Nothing is unpacked under a name that a student chose, no link is followed, and whatever is wrong
//! with one student's files affects that student only.

mod choose;
mod gather;
mod gradescope;
mod layout;
pub mod limits;
mod naming;
mod node;
mod platform;
mod roster;

pub use choose::{Choice, Wanted, list};
pub use gather::{Candidate, Work};
pub use naming::{Naming, words};
pub use platform::{Platform, Upload};
pub use roster::{Class, Identity, Student};
