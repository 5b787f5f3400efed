//! A student's file as text.

use crate::model::{Failure, FailureKind};
use crate::text;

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

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Failure> {
        let unreadable = |message: String| Failure::new(FailureKind::Unreadable, message);
        let head = &bytes[..bytes.len().min(Self::MAX_BYTES)];
        let decoded = text::decode(head).map_err(|kind| {
            unreadable(format!("{name} is {kind}, not Rust source."))
                .help("Hand in the `.rs` file itself, saved as plain text.")
        })?;
        if head.len() < bytes.len() {
            let limit = Self::MAX_BYTES >> 20;
            return Err(unreadable(format!("{name} is larger than {limit} MiB."))
                .help("A solution is a few pages of Rust. Check that this is the right file."));
        }
        Ok(Self {
            name: name.into(),
            text: decoded.text,
        })
    }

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
