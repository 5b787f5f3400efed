//! Finds where the pointer that an `UnsafeCell` gives is used at once.
//!
//! The runtime takes `get` for an access, which `*cell.get()` is. `let pointer = cell.get();` is none, and may
//! rightly come before the lock is taken, so the runtime refuses it instead of finding a race there.

use std::collections::BTreeSet;

use super::names::Names;
use super::tokens::Tokens;

/// The methods of a raw pointer, and the functions of `std::ptr`, that follow it.
const ACCESSES: [&str; 8] = [
    "as_mut",
    "as_ref",
    "read",
    "read_volatile",
    "replace",
    "swap",
    "write",
    "write_volatile",
];

/// The lines with a `.get()` whose result is followed at once, whatever its type.
pub fn access_lines(tokens: &Tokens) -> BTreeSet<usize> {
    let is_access = |&(at, word): &(usize, &str)| {
        let near = |distance| tokens.near(at, distance);
        if (near(-1), word, near(1), near(2)) != (".", "get", "(", ")") {
            return false;
        }
        if near(3) == "." {
            return ACCESSES.contains(&near(4));
        }
        before_receiver(tokens, at).is_some_and(|before| match tokens.near(before, 0) {
            "(" => tokens.near(before, -1) == "*" || ACCESSES.contains(&tokens.near(before, -1)),
            other => other == "*",
        })
    };
    let calls = tokens.words().filter(is_access);
    calls.map(|it| tokens.all[it.0].span.start().line).collect()
}

/// Whether it may use one field or item of what a cell holds, as `(*cell.get())[me]` does. Two threads can do
/// that at once without a race.
pub fn has_partial_access(names: &Names) -> bool {
    let tokens = &names.tokens;
    let is_partial = |(at, word): (usize, &str)| {
        let near = |distance| tokens.near(at, distance);
        (word, near(1), near(2), near(3)) == ("get", "(", ")", ")")
            && (near(4) == "[" || (near(4) == "." && near(6) != "("))
            && before_receiver(tokens, at).is_some_and(|it| tokens.near(it, -1) == "(")
    };
    names.mentions("UnsafeCell").next().is_some() && tokens.words().any(is_partial)
}

/// The token before the chain of fields, calls and indices that ends in this method.
fn before_receiver(tokens: &Tokens, method: usize) -> Option<usize> {
    let mut depth = 0;
    tokens.behind(method).find(|&at| match tokens.near(at, 0) {
        ")" | "]" => {
            depth += 1;
            false
        }
        "(" | "[" => {
            depth -= 1;
            depth < 0
        }
        "." | "::" => false,
        text => depth == 0 && !tokens.all[at].is_word && !text.starts_with(char::is_numeric),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_pointer_that_is_followed_at_once_is_an_access() {
        let is_access = |text: &str| !access_lines(&Tokens::of(&text.parse().unwrap())).is_empty();
        for text in [
            "&mut *self.0.value.get()",
            "x = *(*node).slots[me + 1].get()",
            "*(cell.get()) = 1",
            "(*cell.get()).push(1)",
            "cell.get().write(1)",
            "ptr::read(self.cell().get())",
        ] {
            assert!(is_access(text), "{text}");
        }
        for text in [
            "let p = cell.get();",
            "(*node).cell.get()",
            "*a + f(b.get())",
            "*c.get().add(1)",
        ] {
            assert!(!is_access(text), "{text}");
        }
    }
}
