//! Helpers for whatever looks at a syntax tree.

use std::ops::Range;

use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{BinOp, Expr};

use crate::model::Failure;

/// For a thread that parses, which recurses.
pub const STACK_BYTES: usize = 256 << 20;

/// None if the text does not parse. Its nesting must have passed `syntax::read`.
pub fn inspect<T: Send>(text: &str, look: impl FnOnce(&syn::File) -> T + Send) -> Option<T> {
    let parse = || {
        let tokens: TokenStream = text.parse().ok()?;
        Some(look(&syn::parse2(tokens).ok()?))
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, parse).ok()?.join().ok()?
    })
}

pub fn at(failure: Failure, span: Span) -> Failure {
    failure.at(span.start().line as u32, span.start().column as u32 + 1)
}

pub fn range(node: &impl Spanned) -> Range<usize> {
    node.span().byte_range()
}

/// A node as the student wrote it, without its line breaks.
pub fn one_line(text: &str, node: &impl Spanned) -> String {
    joined(text.get(range(node)).unwrap_or_default())
}

pub fn joined(code: &str) -> String {
    let words = Vec::from_iter(code.split_whitespace());
    words.join(" ").replace(" .", ".")
}

/// An expression without its `.unwrap()` or `.expect(…)`.
pub fn unwrapped(expr: &Expr) -> &Expr {
    match expr {
        Expr::MethodCall(call) if call.method == "unwrap" || call.method == "expect" => {
            &call.receiver
        }
        _ => expr,
    }
}

pub fn is_compound_assignment(operator: BinOp) -> bool {
    use BinOp::*;
    matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    )
}
