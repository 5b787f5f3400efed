//! Answers as students and books write them, with all that such code uses of Rust and its libraries.

use crate::expectations::assert_table_holds;

#[test]
#[ignore = "slow: .ci/run runs it"]
fn each_natural_answer_gets_its_verdict() {
    assert_table_holds("natural");
}
