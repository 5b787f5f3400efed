//! Hangs that only weak orderings cause.

use crate::expectations::assert_table_holds;
use crate::support::{case, check};

#[test]
#[ignore = "slow: .ci/run runs it"]
fn orderings_that_can_hang_a_lock_fail() {
    assert_table_holds("real");
}

#[test]
fn advice_keeps_the_orderings_that_a_wake_up_needs() {
    let file = case("real").join("mutex_store_load_seqcst.rs");
    let flags = ["--exercise", "sleeping-mutex", "--threads", "2", "--advice"];
    let report = check(&file, &flags);
    let lines: Vec<_> = report.advice.iter().map(|advice| advice.line).collect();
    // The stores that only lower `waiters` may be weaker, and the handshake may not.
    assert!(lines.contains(&45), "{lines:?}");
    for handshake in [28, 29, 41, 42] {
        assert!(!lines.contains(&handshake), "{lines:?}");
    }
}
