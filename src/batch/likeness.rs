//! Tells copies of one file, whatever their comments, their layout and the names that they chose.

use super::files::digest;
use crate::submission::Language;

/// A digest of the shape. None for text that is not made of the language's tokens, or that has none.
pub fn shape(language: &dyn Language, source: &str, was_accepted: bool) -> Option<String> {
    Some(digest(&language.likeness(source, was_accepted)?)[..16].into())
}
