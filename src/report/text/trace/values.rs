//! Variables written out as `name = value`, for a table that has no room for their columns.

use crate::report::{Frame, Witness};

pub fn value(frame: &Frame, variable: usize) -> &str {
    frame.values.get(variable).map_or("", String::as_str)
}

pub fn assignments(
    witness: &Witness,
    frame: &Frame,
    variables: impl Iterator<Item = usize>,
) -> String {
    let one = |v: usize| format!("{} = {}", witness.variables[v], value(frame, v));
    Vec::from_iter(variables.map(one)).join(", ")
}

/// Those of `variables` that differ between two frames. Of a struct, only the fields that do.
pub fn changes(witness: &Witness, before: &Frame, after: &Frame, variables: &[usize]) -> String {
    let changed = variables.iter().filter_map(|&v| {
        let (old, new) = (value(before, v), value(after, v));
        let shown = || changed_fields(old, new).unwrap_or_else(|| new.into());
        (old != new).then(|| format!("{} = {}", witness.variables[v], shown()))
    });
    Vec::from_iter(changed).join(", ")
}

/// `{writing: true, …} held by 2`, if both values are structs.
fn changed_fields(old: &str, new: &str) -> Option<String> {
    let ((old, _), (mut new, tail)) = (fields(old)?, fields(new)?);
    let all = new.len();
    // A set or a map is in braces too, and losing an element is no change to those that stay.
    if old.len() != all || !new.iter().all(|field| field.contains(": ")) {
        return None;
    }
    new.retain(|field| !old.contains(field));
    new.extend((new.len() < all).then_some("…"));
    Some(format!("{{{}}}{tail}", new.join(", ")))
}

/// The fields of `{a: 1, b: [2, 3]} held by 0`, and what follows them.
fn fields(text: &str) -> Option<(Vec<&str>, &str)> {
    let body = text.strip_prefix('{')?;
    let (mut fields, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in body.char_indices() {
        match c {
            '{' | '[' | '(' => depth += 1,
            '}' | ']' | ')' if depth > 0 => depth -= 1,
            ',' | '}' if depth == 0 => {
                fields.push(body[start..at].trim());
                start = at + 1;
                if c == '}' {
                    return Some((fields, &body[start..]));
                }
            }
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::changed_fields;

    #[test]
    fn only_the_fields_that_changed_are_kept() {
        let old = "{n: 0, queue: [1, 2], open: true}";
        let changed = |new| changed_fields(old, new);
        assert_eq!(
            changed("{n: 0, queue: [2], open: true}").unwrap(),
            "{queue: [2], …}"
        );
        assert_eq!(
            changed("{n: 0, queue: [1, 2], open: true} held by 1").unwrap(),
            "{…} held by 1"
        );
        assert_eq!(changed("{n: 0, open: true}"), None);
        assert_eq!(changed_fields("{1, 2}", "{1, 3}"), None);
    }
}
