//! What is done about a counter: a number that does not stay small, wherever it lives.
//!
//! | The counter | Treatment |
//! | --- | --- |
//! | never affects a step | [`erasure`] leaves it out of the state, or [`fold`] if it is a local |
//! | matters only relative to others | [`shift`] moves its group down at the cap |
//! | grows only with spurious wake-ups | [`spurious`] bounds those |
//! | none of these | [`cap`] cuts it off, as late as is cheap |
//!
//! Each file says when its treatment applies and what it does to a state. Its `check` functions test it,
//! and give a [`Reason`](super::abstraction::Reason) to search again. Its `limits` name it in a report.
//!
//! A treatment is a guess from what the code was seen to do. It can leave a claim undecided, but only a
//! replay can refute one. Each guess is also tried at [`thresholds`], where a counter may start to matter.

mod axis;
pub mod cap;
mod domain;
pub mod erasure;
mod fields;
pub mod fold;
mod rename;
pub mod shift;
pub mod spurious;
mod thresholds;
pub mod weak;

pub use self::domain::{Domain, MAX_CAP};
pub use self::erasure::Erasure;
pub use self::shift::{Shift, Shifting};
pub use self::thresholds::{Distance, Threshold, longest_period};
pub use super::survey::Survey;
