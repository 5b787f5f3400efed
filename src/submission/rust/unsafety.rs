//! `unsafe` in an exercise that does not allow it.
//!
//! ```text
//! unsafe impl Sync for Solution {}
//! unsafe fn unlock(&self) { self.held.store(false, Release) }
//! ```
//!
//! The word is erased, and so is each claim of `Send` or `Sync`. If the file still compiles, it is safe code
//! that does the same. If not, it needed the word, and is refused.

use std::ops::Range;

use super::names::Names;
use crate::model::{Failure, FailureKind};

/// The codes of the errors that erasing can cause.
const UNSAFE_OPERATION: &str = "E0133";
const UNMET_BOUND: &str = "E0277";
const UNSAFE_TRAIT: &str = "E0200";

#[derive(Default)]
pub struct Erasure {
    pub keywords: Vec<Range<usize>>,
    /// Where each `unsafe impl` of `Send` or `Sync` starts.
    pub claims: Vec<usize>,
    refusal: Option<Failure>,
}

impl Erasure {
    pub fn of(names: &Names) -> Self {
        let (tokens, mut erasure) = (&names.tokens, Self::default());
        for (at, _) in tokens.words().filter(|it| it.1 == "unsafe") {
            let is_function = (1..=3).any(|ahead| tokens.near(at, ahead) == "fn");
            let keyword = tokens.all[at].span.byte_range();
            match tokens.near(at, 1) {
                "impl" if is_claim(names, at) => erasure.claims.push(keyword.start),
                "{" | "fn" | "impl" | "trait" => {}
                "extern" if is_function => {}
                _ => continue,
            }
            erasure.keywords.push(keyword);
        }
        if !erasure.keywords.is_empty() {
            let words = Vec::from_iter(tokens.all.iter().map(|it| it.text.as_str()));
            erasure.refusal = Some(unsafe_in(&words.join(" ")));
        }
        erasure
    }

    /// If erasing may have caused an error at an offset: the refusal, and the offset of the word.
    pub fn blame(&self, code: &str, offset: usize) -> Option<(Failure, usize)> {
        let mut starts = self.keywords.iter().map(|it| it.start);
        let keyword = match code {
            UNSAFE_OPERATION | UNSAFE_TRAIT => starts.rfind(|&it| it <= offset).unwrap_or(offset),
            UNMET_BOUND => *self.claims.first()?,
            _ => return None,
        };
        Some((self.refusal.clone()?, keyword))
    }
}

/// Whether the `unsafe impl` at a token is of `Send` or `Sync`.
fn is_claim(names: &Names, keyword: usize) -> bool {
    let tokens = &names.tokens;
    let mut head = (tokens.ahead(keyword)).take_while(|&at| tokens.near(at, 0) != "{");
    head.any(|at| {
        tokens.near(at, 1) == "for"
            && matches!(
                names.library_type(tokens.near(at, 0)),
                Some("Send" | "Sync")
            )
    })
}

/// The refusal of `unsafe` that is not known to be for anything in particular.
pub fn unsafe_code() -> Failure {
    refuse_unsafe(
        "`unsafe` code",
        "Remove it. Atomics, `grade::Shared` and the primitives of `std::sync` need none.",
    )
}

fn refuse_unsafe(what: &str, instead: &str) -> Failure {
    let message = format!("This exercise does not allow {what}: it could share memory unseen.");
    Failure::new(FailureKind::Unsupported, message).help(instead)
}

/// Names what a file needs `unsafe` for, as far as its words tell.
fn unsafe_in(text: &str) -> Failure {
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    if has(&["UnsafeCell"]) {
        let instead = "Use `grade::Shared<T>`, whose `get` and `set` need no `unsafe`, for a variable \
                       that your own lock protects.";
        refuse_unsafe("`unsafe` access to an `UnsafeCell`", instead)
    } else if has(&["AtomicPtr", "into_raw", "* mut", "* const", "NonNull"]) {
        let instead = "Create the nodes in `new`, in a `Vec`, and keep an index in an `AtomicUsize`. \
                       The exercise `pointer-lock` takes a lock with pointers as it is.";
        refuse_unsafe("`unsafe` use of raw pointers", instead)
    } else if has(&["get_unchecked"]) {
        refuse_unsafe("`unsafe` indexing", "Write `items[index]`.")
    } else if has(&["unsafe impl"]) {
        let instead = "Remove it. `Solution` is `Send` and `Sync` by itself if its fields are. In the \
                       place of a `Cell`, use an atomic or a `grade::Shared`.";
        refuse_unsafe("`unsafe impl`", instead)
    } else {
        unsafe_code()
    }
}
