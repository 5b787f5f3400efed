//! Suggests what a mistyped name was meant to be.

/// The candidate that `name` most resembles, if any does.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = super::normal_id(name);
    let likeness = |candidate: &str| {
        let candidate = super::normal_id(candidate);
        let spelling = strsim::normalized_damerau_levenshtein(&name, &candidate);
        // `philosophers` is far from `dining-philosophers` by spelling, yet clearly means it.
        let (shorter, longer) = if name.len() < candidate.len() {
            (&name, &candidate)
        } else {
            (&candidate, &name)
        };
        if shorter.len() >= 3 && longer.contains(shorter.as_str()) {
            0.5 + spelling / 2.0
        } else {
            spelling
        }
    };
    candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate))
        .filter(|&(likeness, _)| likeness >= 0.5)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, candidate)| candidate)
}

/// The end of a sentence about an unknown name: the nearest candidate, or else all of them.
pub fn suggestion(name: &str, candidates: &[&str]) -> String {
    match nearest(name, candidates.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("use one of {}", candidates.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn typos_and_parts_of_names_are_recognised_and_noise_is_not() {
        let ids = ["lock", "peterson", "peterson-fences", "dining-philosophers"];
        assert_eq!(nearest("petersen", ids), Some("peterson"));
        assert_eq!(nearest("Peterson_Fence", ids), Some("peterson-fences"));
        assert_eq!(nearest("philo", ids), Some("dining-philosophers"));
        assert_eq!(nearest("zzzzzz", ids), None);
        assert_eq!(nearest("", ids), None);
    }
}
