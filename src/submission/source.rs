//! A student's file as text.

use crate::model::Failure;

/// A student's file, decoded, with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file as the user named it.
    pub name: String,
    pub text: String,
}

impl Source {
    /// The largest file that is read. Whoever reads one from disk can stop one byte after this.
    pub const MAX_BYTES: usize = 1 << 20;

    /// Puts a failure at a byte offset of the text.
    pub(super) fn locate(&self, failure: Failure, offset: usize) -> Failure {
        // The end of the file is on its last line, not after it.
        let text = self.text.strip_suffix('\n').unwrap_or(&self.text);
        let before = text.get(..offset).unwrap_or(text);
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        failure.at(line as u32, column as u32)
    }
}
