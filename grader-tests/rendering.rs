//! The renderers, on made-up reports that are wider, longer and more hostile than real ones.

mod platforms;
mod samples;
mod text;
