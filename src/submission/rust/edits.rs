//! Small edits of a Rust file.

mod shortcuts;
mod slips;

pub use syn::Error as SyntaxError;

use crate::submission::edit::Edit;

pub fn edits(text: &str) -> Result<Vec<Edit>, SyntaxError> {
    let file = syn::parse_file(text)?;
    let mut edits = slips::all(text, &file);
    edits.extend(shortcuts::all(text, &file));
    Ok(edits)
}
