//! A set-up taken apart, so that it can be changed and written as a script again.

use crate::guest::problem::{Pause, Problem, Role, Script};

#[derive(Clone, PartialEq)]
pub struct Cast {
    pub size: usize,
    pub threads: Vec<Line>,
}

/// What one thread does.
#[derive(Clone, PartialEq)]
pub struct Line {
    pub kind: &'static str,
    /// Each as a script spells it, after the pause before it.
    pub calls: Vec<(Pause, String)>,
    pub repeats: bool,
    pub is_patient: bool,
}

impl Cast {
    pub fn of(problem: &dyn Problem) -> Self {
        Self {
            size: problem.arguments().map_or(0, |it| it.size),
            threads: problem.roles().iter().map(Line::of).collect(),
        }
    }

    pub fn script(&self) -> Script {
        Script::new(self.size, self.threads.iter().map(Line::words))
    }

    /// How many threads call a method.
    pub fn callers(&self, method: &str) -> usize {
        let calls = |line: &&Line| line.methods().any(|it| it == method);
        self.threads.iter().filter(calls).count()
    }
}

impl Line {
    fn of(role: &Role) -> Self {
        Self {
            kind: role.kind,
            calls: Vec::from_iter(role.stages.iter().map(|it| (it.pause, it.name.clone()))),
            repeats: role.repeats,
            is_patient: role.background,
        }
    }

    pub fn once(&self) -> Self {
        let mut calls = self.calls.clone();
        // A role that repeats one call has it twice.
        if self.repeats && calls.len() == 2 {
            calls.dedup();
        }
        Self {
            calls,
            repeats: false,
            ..*self
        }
    }

    pub fn has(&self, pause: Pause) -> bool {
        self.calls.iter().any(|it| it.0 == pause)
    }

    /// Its calls without their arguments.
    pub fn methods(&self) -> impl Iterator<Item = &str> {
        (self.calls.iter()).map(|(_, call)| call.split('(').next().unwrap_or(call).trim())
    }

    /// Its first call, as part of a set-up's name.
    pub fn label(&self) -> String {
        let words = self.calls[0]
            .1
            .split(|it: char| !it.is_ascii_alphanumeric());
        Vec::from_iter(words.filter(|it| !it.is_empty()))
            .join("-")
            .to_lowercase()
    }

    fn words(&self) -> String {
        let mut words = Vec::from_iter(self.is_patient.then_some("patient"));
        for (pause, call) in &self.calls {
            match pause {
                Pause::Remainder => words.push("rest"),
                Pause::Inside => words.push("inside"),
                _ => {}
            }
            words.push(call);
        }
        words.extend(self.repeats.then_some("repeat"));
        words.join(", ")
    }
}
