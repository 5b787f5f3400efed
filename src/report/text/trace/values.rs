//! Variables written out as `name = value`, for a table that has no room for their columns.

use crate::report::{Frame, ShownValue, Witness};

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
    let ShownValue::Struct { fields, tail } = ShownValue::parse(new) else {
        return None;
    };
    let old = ShownValue::parse(old);
    // A map looks like a struct, and losing an entry is no change to those that stay.
    if old.fields().len() != fields.len() {
        return None;
    }
    let changed = fields.iter().filter(|it| !old.fields().contains(it));
    let mut shown = Vec::from_iter(changed.map(|(name, value)| format!("{name}: {value}")));
    if shown.len() < fields.len() {
        shown.push("…".into());
    }
    Some(format!("{{{}}}{tail}", shown.join(", ")))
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
