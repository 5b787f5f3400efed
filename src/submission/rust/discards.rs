//! Finds the files in which the guard of a lock may be bound to `_`.
//!
//! `let _ = mutex.lock();` unlocks at once, and is an error in Rust. The compiler knows only the guards of
//! the real `std`, so such a file is also checked against that.

use super::names::Names;

/// The compiler's name for the error.
pub const LINT: &str = "let_underscore_lock";

/// Whether the file has a lock of `std`, and a `_` on the left of an `=`.
pub fn may_discard_guard(names: &Names) -> bool {
    let tokens = &names.tokens;
    let is_assigned = |at| {
        let end = (tokens.ahead(at)).find(|&it| matches!(tokens.near(it, 0), "=" | ";" | "{"));
        end.is_some_and(|it| tokens.near(it, 0) == "=" && !matches!(tokens.near(it, 1), ">" | "="))
    };
    let has = |lock| names.mentions(lock).next().is_some();
    (has("Mutex") || has("RwLock")) && tokens.words().any(|(at, it)| it == "_" && is_assigned(at))
}
