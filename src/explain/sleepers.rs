//! Why a thread stays asleep: what it waits for, and the order in which causes are tried.

mod holders;
mod wakeups;

use super::story::Story;
use super::words::{list, verb};
use crate::model::{Cause, CellId, CellType, Op, Site, ThreadId, ThreadSet, Traced};

impl Story<'_> {
    /// What a thread does next at the end of the lead-in, and where.
    fn wait_of(&self, thread: ThreadId) -> (Option<CellId>, Site) {
        let next = self.trace.end().next[thread.index()];
        (next.op().and_then(Op::cell), next.site())
    }

    /// Says what a sleeper holds, and what it waits for.
    pub fn describe_sleeper(&mut self, thread: ThreadId) {
        let held = self.held_by(thread).into_iter();
        let mut held = Vec::from_iter(held.map(|cell| format!("`{}`", self.cell(cell).name)));
        held.sort();
        let holds = match held.is_empty() {
            true => String::new(),
            false => format!("holds {} and ", list(&held, "and")),
        };
        let (cell, site) = self.wait_of(thread);
        let line = match site.line {
            0 => String::new(),
            line => format!(" (line {line})"),
        };
        let kind = cell.map(|it| self.cell(it).ty);
        let waits = cell.map_or(format!("is blocked{line}"), |cell| {
            let (holders, wanted) = (
                self.holders(cell),
                format!("`{}`{line}", self.cell(cell).name),
            );
            match holders.len() {
                0 if kind == Some(CellType::Token) => format!("is parked{line}"),
                0 => format!("sleeps on {wanted}"),
                _ if holders == ThreadSet::of(thread) => format!("waits for {wanted} again"),
                n => format!(
                    "waits for {wanted}, which {} {}",
                    self.names(holders),
                    verb(n, "holds", "hold")
                ),
            }
        });
        let call = self.last_step(thread).map(|step| self.call_name(step));
        let call = call
            .filter(|it| it.contains('('))
            .map_or(String::new(), |it| format!(", in {it},"));
        self.say(format!("{}{call} {holds}{waits}", self.name(thread)));
    }

    /// Tells the first cause that holds for these sleepers, the first of whom matters most.
    pub fn blame_sleep(&mut self, sleepers: &[ThreadId], stuck: ThreadSet) {
        let overdue = sleepers.iter().find_map(|&it| self.diagnosis.overdue(it));
        let is_told = sleepers.iter().any(|&it| self.kept_since_last_trip(it))
            || self.hold_and_wait(sleepers, stuck)
            || sleepers.iter().any(|&it| self.lost_wakeup(it))
            || sleepers.iter().any(|&it| self.lost_token(it))
            || sleepers.iter().any(|&it| self.kept_by_another(it))
            || overdue.is_some_and(|it| self.not_woken(it));
        if !is_told {
            self.cause = Some(Cause::NeverTrue);
            self.never_true(sleepers);
        }
    }

    /// No wake-up is to blame, so look at what each sleeper tests and at who last changed that.
    fn never_true(&mut self, sleepers: &[ThreadId]) {
        let tested = |&it: &ThreadId| Some((it, self.sleep_test(self.wait_of(it).1)?));
        let tests = Vec::from_iter(sleepers.iter().filter_map(tested));
        for &sleeper in sleepers.iter().take(2) {
            let (name, wait) = (self.name(sleeper), self.wait_of(sleeper).1);
            match tests.iter().find(|it| it.0 == sleeper) {
                Some((_, test)) => self.mark(test.site, format!("this test keeps {name} waiting")),
                None => self.mark(wait, format!("{name} waits here")),
            }
        }
        for &(sleeper, test) in &tests {
            self.mark_constants(test);
            if let Some(last) = self.last_step(sleeper) {
                self.mark_passed_test(last, test);
            }
        }
        let steps = &self.trace.steps;
        self.mark_empty_calls(&Vec::from_iter(steps));
        for &sleeper in sleepers {
            let cell = self.wait_of(sleeper).0;
            match cell.filter(|&it| matches!(self.cell(it).ty, CellType::Semaphore { .. })) {
                Some(cell) if steps.iter().all(|it| it.op() != Some(Op::Signal(cell))) => {
                    let name = &self.cell(cell).name;
                    self.say(format!("nobody ever signals `{name}` in this run"));
                    return self.mark_start(cell);
                }
                Some(cell) => {
                    let mut ends = steps.iter().filter(|it| it.effect.returned.is_some());
                    let skips = |it: &&Traced| self.skipped_wakeup(it, Some(cell)).is_some();
                    match ends.rfind(skips) {
                        Some(end) => self.mark_skipped_wakeup(end, Some(cell)),
                        None => self.mark_start(cell),
                    }
                }
                None => {
                    if let Some(barrier) = cell.filter(|&it| self.cell(it).ty == CellType::Barrier)
                    {
                        self.mark_start(barrier);
                    } else if let Some(last) = self.last_step(sleeper) {
                        self.mark_found_under_mutex(last);
                        self.mark_change(last);
                    }
                }
            }
        }
    }
}
