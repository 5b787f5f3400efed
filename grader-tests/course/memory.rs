//! The Memory ordering table. The verdicts of `cases/memory` are covered with the other cases.

use dijkstra_grade::model::CheckId::*;
use dijkstra_grade::model::Fault::*;
use dijkstra_grade::model::MemoryModel;
use dijkstra_grade::report::Verdict;

use super::wrong;

#[test]
fn the_reader_sees_zero_when_either_fence_is_missing() {
    for name in ["no_writer_fence", "no_reader_fence"] {
        let graded = wrong("message-passing", name);
        graded
            .passes(&[Results, Progress])
            .says("reader 1 sees 0 in x");
        assert_eq!(
            graded.shows(MemoryOrdering, WrongResult).memory,
            MemoryModel::Rust
        );
        assert_eq!(graded.0.score, 0);
    }
}

#[test]
fn a_spinlock_without_acquire_or_without_release_leaves_its_sections_unordered() {
    for name in ["no_acquire", "no_release"] {
        let graded = wrong("spinlock-orderings", name);
        graded
            .passes(&[MutualExclusion])
            .shows(MemoryOrdering, Race);
        assert_eq!(graded.0.score, 0);
    }
}

#[test]
fn relaxed_peterson_fails_even_on_x86_and_one_fence_cures_only_that() {
    let relaxed = wrong("peterson-fences", "relaxed");
    assert_eq!(
        relaxed.shows(MemoryOrdering, Overlap).memory,
        MemoryModel::Tso
    );

    let one_fence = wrong("peterson-fences", "one_fence");
    let check = one_fence.check(MemoryOrdering, Verdict::Fail);
    assert_eq!(check.witness.as_ref().unwrap().memory, MemoryModel::Rust);
}
