//! A whole class: finding submissions, grading them, gradebooks, and course platforms.
//!
//! Every student in a download gets a result, and one student's files never affect another's.

pub mod autograder;
pub mod ci;
pub mod find;
pub mod gradebook;

mod class_page;
mod feedback;
mod files;
mod grader;
mod grades;
mod merge;
mod outcome;
mod output;
mod run;
mod select;
mod settings;
mod sheet;
mod store;

pub use merge::merge;
pub use outcome::{Answer, Outcome, Row};
pub use output::Summary;
pub use run::{Batch, Tally};
pub use select::Selection;
pub use settings::{Settings, Shard};
