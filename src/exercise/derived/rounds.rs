//! Set-ups in which threads keep coming back, while one makes its calls once.

use super::Deriver;
use super::lines::{Cast, Line};
use crate::guest::problem::Pause;
use crate::model::CheckId;

impl Deriver<'_> {
    /// For each two kinds of visitor: a stream of the first that is one longer than there is room for, and
    /// one of the second. Three cars that take turns on a bridge for two can keep the other side waiting.
    pub(super) fn streams(&mut self, size: usize) {
        if !self.exercise.includes(CheckId::StarvationFreedom) {
            return;
        }
        let Some(usual) = self.counts(size).last().and_then(|it| self.usual(it, size)) else {
            return;
        };
        let is_sized = self.heeds_size(&usual);
        let length = 1 + if is_sized { usual.size } else { 1 };
        let mut visitors: Vec<Line> = Vec::new();
        for (thread, line) in usual.threads.iter().enumerate() {
            let visits = line.has(Pause::Remainder) && line.has(Pause::Inside);
            if visits && !visitors.contains(&line.once()) && self.may_copy(&usual, thread) {
                visitors.push(line.once());
            }
        }
        let protected = &self.exercise.must_not_starve;
        let victims = (visitors.iter())
            .filter(|it| protected.is_empty() || protected.iter().any(|kind| kind == it.kind));
        for victim in victims {
            for rival in visitors.iter().filter(|it| *it != victim) {
                let covers = |known: &Cast| {
                    let rivals = known
                        .threads
                        .iter()
                        .filter(|it| it.repeats && it.calls == rival.calls);
                    (known.size == usual.size || !is_sized)
                        && rivals.count() >= length
                        && known.threads.iter().any(|it| it.calls == victim.calls)
                };
                // Its own kind may starve each other.
                let returning = Line {
                    repeats: true,
                    is_patient: true,
                    ..rival.clone()
                };
                let threads = [vec![returning; length], vec![victim.clone()]].concat();
                let cast = Cast { threads, ..usual };
                if !self.known.iter().any(covers) && self.may_repeat(rival) && self.accepts(&cast) {
                    let name = format!("{length}-{}-against-{}", rival.label(), victim.label());
                    self.add(name, cast);
                }
            }
        }
    }

    /// Whether some set-up has a thread make each of these calls twice. A specification does not say that an
    /// object is for one use, as a `join` is.
    fn may_repeat(&self, line: &Line) -> bool {
        line.methods().all(|method| {
            let mut lines = self.known.iter().flat_map(|it| &it.threads);
            lines.any(|it| {
                it.methods().filter(|own| *own == method).count() > usize::from(!it.repeats)
            })
        })
    }

    /// If no set-up goes on for ever: the smallest, with a thread that makes its calls again and again.
    /// That can take a counter full circle while another thread is paused.
    pub(super) fn circle(&mut self) {
        if self
            .known
            .iter()
            .flat_map(|it| &it.threads)
            .any(|it| it.repeats)
        {
            return;
        }
        let size = self.exercise.size;
        let smallest = self.counts(size).find(|&it| it > 1);
        // What `new` is given a size of may be used up.
        let usual = smallest.and_then(|it| self.usual(it, size));
        let Some(mut cast) = usual.filter(|it| !self.heeds_size(it)) else {
            return;
        };
        let sole = (0..cast.threads.len()).find(|&it| !self.may_copy(&cast, it));
        let mut calls = match sole {
            Some(thread) => cast.threads.remove(thread).calls,
            None => cast
                .threads
                .iter()
                .flat_map(|it| it.calls.clone())
                .collect(),
        };
        calls[0].0 = Pause::Remainder;
        cast.threads.push(Line {
            kind: "",
            calls,
            repeats: true,
            is_patient: false,
        });
        if !self.may_repeat(&cast.threads[cast.threads.len() - 1]) {
            return;
        }
        // Unless its rounds leave the object as they found it, the problem is not meant for this.
        let is_sound = self
            .rulebook
            .scripted(&cast.script())
            .and_then(|it| it.vet())
            .is_ok();
        if is_sound {
            self.add("round-after-round".into(), cast);
        }
    }
}
