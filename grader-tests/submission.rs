//! From a student's file to a report: what is accepted, what is refused, and what the message says.

mod accepted;
mod atomics;
mod compile_errors;
mod contents;
mod encodings;
mod layers;
mod names;
mod primitives;
mod refused;
mod run_time;
mod toolchain;

use dijkstra_grade::guest::problems;
use dijkstra_grade::model::{Failure, FailureKind};
use dijkstra_grade::report::{Report, Status};
use dijkstra_grade::submission::{BuildOptions, Library, Source, build_with_cache};

use crate::support;

/// A spinlock with one line for each part that a test fills in.
#[derive(Clone, Copy, Default)]
struct Spinlock<'a> {
    items: &'a str,
    fields: &'a str,
    values: &'a str,
    /// Runs before the lock is taken.
    entry: &'a str,
    /// Runs once the lock is held.
    inside: &'a str,
}

const ITEMS: u32 = 3;
const ENTRY: u32 = 8;

impl<'a> Spinlock<'a> {
    fn new(items: &'a str, entry: &'a str) -> Self {
        Self {
            items,
            entry,
            ..Self::default()
        }
    }

    fn with(self, fields: &'a str, values: &'a str) -> Self {
        Self {
            fields,
            values,
            ..self
        }
    }

    fn inside(self, inside: &'a str) -> Self {
        Self { inside, ..self }
    }

    fn text(self) -> String {
        let Self {
            items,
            fields,
            values,
            entry,
            inside,
        } = self;
        format!(
            "use grade::Lock;
use std::sync::atomic::{{AtomicBool, Ordering::SeqCst}};
{items}
pub struct Solution {{ held: AtomicBool, {fields} }}
impl Lock for Solution {{
    fn new(threads: usize) -> Self {{ Self {{ held: AtomicBool::new(false), {values} }} }}
    fn enter(&self, me: usize) {{
        {entry}
        while self.held.swap(true, SeqCst) {{}}
        {inside}
    }}
    fn exit(&self, _me: usize) {{ self.held.store(false, SeqCst); }}
}}
"
        )
    }
}

fn build(text: &str) -> Result<Library, Failure> {
    let source = Source::decode("mine.rs", text.as_bytes())?;
    let problem = problems::find("lock").unwrap();
    build_with_cache(
        &support::cache(),
        &source,
        problem,
        &BuildOptions::default(),
    )
    .unwrap()
}

/// Asserts that the text does not build, why, and where. Each of `says` is in the message or the help.
#[track_caller]
fn rejects(text: &str, kind: FailureKind, line: impl Into<Option<u32>>, says: &[&str]) -> Failure {
    let Err(failure) = build(text) else {
        panic!("this was accepted:\n{text}");
    };
    explains(&failure, kind, line.into(), says);
    failure
}

#[track_caller]
fn explains(failure: &Failure, kind: FailureKind, line: Option<u32>, says: &[&str]) {
    assert_eq!((failure.kind, failure.line), (kind, line), "{failure:#?}");
    let whole = format!(
        "{} {}",
        failure.message,
        failure.help.as_deref().unwrap_or("")
    );
    for phrase in says {
        assert!(whole.contains(phrase), "no {phrase:?} in: {whole}");
    }
    for generated in [
        "__",
        "grade_std",
        "facade",
        "submission::",
        "/rustc/",
        "build-v",
    ] {
        assert!(
            !whole.contains(generated),
            "{generated:?} shows in: {whole}"
        );
    }
}

/// An exercise without generality, which would take most of these tests' time and tell them nothing.
const MANIFEST: &str = r#"
format = 1
title = "A lock for two"
problem = "lock"
threads = [2]
rubric = { mutual-exclusion = 1, progress = 1 }
"#;

/// Grades a file as a lock for two threads, with real threads.
fn graded(text: &str) -> Report {
    let folder = support::scratch();
    support::write(folder.path(), "mine.rs", text);
    let exercise = folder.path().join("exercises/mine");
    support::write(&exercise, "exercise.toml", MANIFEST);
    support::write(&exercise, "README.md", "Write a lock.");
    support::write(&exercise, "starter.rs", Spinlock::default().text());
    let arguments = ["check", "--pack", ".", "--format", "json", "mine.rs"];
    support::reports(&support::run(folder.path(), &arguments)).remove(0)
}

/// Asserts that no assertion in the text fails, in the model or on real threads, and that it is safe.
#[track_caller]
fn holds(text: &str) -> Report {
    use dijkstra_grade::model::CheckId::{MutualExclusion, Progress};
    use dijkstra_grade::report::{Evidence, Verdict};

    let report = graded(text);
    assert_eq!(report.error.as_ref().map(|error| &error.failure), None);
    assert_ne!(report.status, Status::Error);
    for id in [MutualExclusion, Progress] {
        let check = report.check(id).unwrap();
        let found = (check.verdict, check.evidence);
        assert_eq!(
            found,
            (Verdict::Pass, Some(Evidence::Exhaustive)),
            "{check:#?}"
        );
    }
    let real = report.real_threads.as_ref().unwrap();
    assert!(
        real.entries > 0 && real.overlaps == 0 && !real.stalled,
        "{real:?}"
    );
    assert_eq!(real.stopped, None);
    report
}
