//! One slip, and the errors that it explains.

use std::ops::Range;

use syn::spanned::Spanned;

pub struct Slip {
    /// The bytes in which the compiler's error must lie.
    pub place: Range<usize>,
    /// The codes that it may have.
    pub codes: &'static [&'static str],
    pub advice: String,
}

impl Slip {
    pub fn new(node: &impl Spanned, codes: &'static [&'static str], advice: String) -> Self {
        Self {
            place: node.span().byte_range(),
            codes,
            advice,
        }
    }
}
