//! A whole class: finding submissions, grading them, gradebooks, and course platforms.

pub mod ci;
