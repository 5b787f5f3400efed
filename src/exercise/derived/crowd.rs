//! A crowd: the smallest usual set-up and two more groups of threads, each of which makes its calls once.
//!
//! Three molecules of water are nine threads, since a permit that the first leaves lying may harm only the
//! third. A bar with two seats gets five guests, so that more of them wait than one party makes room for.

use super::lines::{Cast, Line};
use super::{Deriver, MOST_THREADS};

/// A crowd of more threads is only searched with symmetry.
const MOST_WITH_NAMES: usize = 6;

impl Deriver<'_> {
    pub(super) fn crowd(&mut self, size: usize) {
        let counts = Vec::from_iter(self.counts(size));
        let [fewest, next, ..] = counts[..] else {
            return self
                .gap("`usual` takes only one number of threads, so no larger set-up is derived.");
        };
        let Some(smallest) = self.usual(fewest, size) else {
            return;
        };
        let is_sized = smallest.size <= size && self.heeds_size(&smallest);
        let seats = if is_sized { smallest.size } else { 1 };
        let wanted = fewest + 2 * (next - fewest).max(seats);
        let enough = counts.iter().find(|&&it| it >= wanted);
        if enough.is_none() {
            self.gap(format!(
                "Three full groups need {wanted} threads, and no set-up is derived with more than {MOST_THREADS}."
            ));
        }
        let threads = *enough.unwrap_or(&counts[counts.len() - 1]);
        let Some(cast) = self
            .usual(threads, size)
            .map(|it| self.spread(self.once(it)))
        else {
            return;
        };
        // Where one kind of thread can do without the others, a crowd of it is far cheaper to search.
        let is_uniform = |it: &&Cast| {
            it.threads
                .iter()
                .all(|line| *line == it.threads[0] && !line.is_patient)
        };
        let mut uniform = self
            .known
            .iter()
            .filter(is_uniform)
            .map(|it| it.threads[0].once());
        let kind = uniform
            .find(|line| cast.threads.contains(line) && cast.threads.iter().any(|it| it != line));
        let of_size = if is_sized {
            format!("-size-{}", cast.size)
        } else {
            String::new()
        };
        let name = format!("crowd-of-{}{of_size}", cast.threads.len());
        if let Some(line) = kind.filter(|_| cast.threads.len() > MOST_WITH_NAMES) {
            let name = format!("{name}-{}", line.label());
            let threads = vec![line; cast.threads.len()];
            self.add_unless_covered(name, Cast { threads, ..cast }, is_sized);
        }
        self.add_unless_covered(name, cast, is_sized);
    }

    fn add_unless_covered(&mut self, name: String, cast: Cast, is_sized: bool) {
        let covers = |known: &Cast| {
            let mut methods = cast.threads.iter().flat_map(Line::methods);
            (known.size == cast.size || !is_sized)
                && methods.all(|it| known.callers(it) >= cast.callers(it))
        };
        if self.known.iter().any(covers) || !self.accepts(&cast) {
            return;
        }
        if cast.threads.len() > MOST_WITH_NAMES && !self.is_symmetric(&cast) {
            self.gap("The specification has no `renamed`, so large set-ups may only be sampled.");
        }
        self.add(name, cast);
    }

    /// The same threads, each making its calls once. A server goes on for as long as it is needed.
    fn once(&self, cast: Cast) -> Cast {
        let once = |(thread, line): (usize, &Line)| match line.repeats
            && (line.is_patient || !self.may_copy(&cast, thread))
        {
            true => Line {
                is_patient: true,
                ..line.clone()
            },
            false => line.once(),
        };
        let threads = cast.threads.iter().enumerate().map(once).collect();
        Cast { threads, ..cast }
    }

    /// Where one thread makes all the calls of a method, and others may, each call gets a thread.
    fn spread(&self, cast: Cast) -> Cast {
        let apart = |(thread, line): (usize, &Line)| {
            let mut methods = line.methods();
            let first = methods.next().unwrap_or_default();
            let is_lone = methods.all(|it| it == first) && cast.callers(first) == 1;
            if line.repeats || !is_lone || !self.may_copy(&cast, thread) {
                return vec![line.clone()];
            }
            let one = |call| Line {
                calls: vec![call],
                ..*line
            };
            line.calls.iter().cloned().map(one).collect()
        };
        let threads = cast.threads.iter().enumerate().flat_map(apart).collect();
        Some(Cast { threads, ..cast })
            .filter(|it| self.accepts(it))
            .unwrap_or(cast)
    }

    fn is_symmetric(&self, cast: &Cast) -> bool {
        let same = Vec::from_iter(0..cast.threads.len());
        (self.rulebook.scripted(&cast.script())).is_ok_and(|it| it.rename(&same, &mut it.ledger()))
    }
}
