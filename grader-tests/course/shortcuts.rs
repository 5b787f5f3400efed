//! Doing nothing, blocking for ever and wrapping what was to be built all score 0.

use dijkstra_grade::exercise::{Catalog, Exercise, Operation};
use dijkstra_grade::model::FailureKind;
use dijkstra_grade::report::Status;
use quote::ToTokens;
use syn::{ImplItem, Item};

use super::{Graded, wrong};
use crate::support::check_source;

/// Grades the starter of every exercise, with one body for each method but `new`.
fn assert_nothing_is_earned(body: impl Fn(&Exercise) -> &'static str) {
    let catalog = Catalog::load(None).unwrap();
    for exercise in catalog
        .all()
        .iter()
        .filter(|exercise| exercise.goal.is_none())
    {
        let mut file = syn::parse_file(&exercise.starter).unwrap();
        for item in &mut file.items {
            let Item::Impl(methods) = item else { continue };
            for method in &mut methods.items {
                if let ImplItem::Fn(method) = method
                    && method.sig.ident != "new"
                {
                    method.block = syn::parse_str(&format!("{{ {} }}", body(exercise))).unwrap();
                }
            }
        }
        let source = file.into_token_stream().to_string();
        let graded = Graded(check_source(&source, &["--exercise", &exercise.id]));
        // A zero for some other mistake in this source would prove nothing.
        let judged = match &graded.0.error {
            None => graded.0.status == Status::Failed,
            Some(error) => {
                error.failure.kind == FailureKind::Rule && !exercise.rules.requires.is_empty()
            }
        };
        assert!(judged && graded.0.score == 0, "{}", graded.text());
    }
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn doing_nothing_scores_zero_in_every_exercise() {
    assert_nothing_is_earned(|_| "Default::default()");
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn blocking_for_ever_scores_zero_in_every_exercise() {
    let ways = [
        (
            Operation::Semaphore,
            "static S: grade::sync::Semaphore = grade::sync::Semaphore::weak(0); loop { S.wait() }",
        ),
        (Operation::Block, "loop { grade::sync::block() }"),
        (
            Operation::Load,
            "use std::sync::atomic::*; static A: AtomicBool = AtomicBool::new(false); loop { \
             A.load(Ordering::Relaxed); }",
        ),
        (
            Operation::Mutex,
            "static M: std::sync::Mutex<()> = std::sync::Mutex::new(()); loop { \
             std::mem::forget(M.lock()) }",
        ),
        (
            Operation::Interrupts,
            "loop { grade::cpu::enable_interrupts() }",
        ),
    ];
    assert_nothing_is_earned(|exercise| {
        let allowed = exercise.rules.operations.as_ref();
        let way = ways
            .iter()
            .find(|(operation, _)| allowed.is_none_or(|all| all.contains(operation)));
        way.expect("some way to wait").1
    });
}

#[test]
fn shutting_out_one_kind_of_thread_scores_zero() {
    let graded = wrong("readers-writers", "never_admits_a_writer");
    assert_eq!((graded.0.status, graded.0.score), (Status::Failed, 0));
}

#[test]
fn wrapping_what_was_to_be_built_scores_zero() {
    let wrappers = [
        ("atomic-increment", "fetch_add", FailureKind::Rule),
        ("semaphore-mutex", "wraps_a_mutex", FailureKind::Rule),
        ("semaphore-spin", "wraps_a_semaphore", FailureKind::Rule),
        ("semaphore-queue", "wraps_a_semaphore", FailureKind::Rule),
        (
            "counting-from-binary",
            "wraps_a_semaphore",
            FailureKind::Rule,
        ),
        ("sleeping-mutex", "wraps_a_mutex", FailureKind::Rule),
        ("mailbox", "wraps_a_channel", FailureKind::Rule),
    ];
    for (exercise, name, kind) in wrappers {
        let report = wrong(exercise, name).0;
        let found = report.error.map(|error| error.failure.kind);
        assert_eq!((found, report.score), (Some(kind), 0), "{exercise}");
    }
}
