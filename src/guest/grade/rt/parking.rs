//! Each thread's token for `park`.
//!
//! The channels of `std` sleep by parking. So a thread that has slept in one has used up any `unpark` that
//! came before it went on.

use super::super::abi::{Kind, Type};
use super::entry::unparks;
use super::machine::MAX_THREADS;
use super::{Step, object, thread};

/// The model uses only the addresses of these.
static TOKENS: [u8; MAX_THREADS] = [0; MAX_THREADS];

#[track_caller]
pub fn use_token(kind: Kind, thread: usize) {
    Step::new(kind, object(&TOKENS[thread], Type::Token, thread as u64)).take();
}

/// It is a step only in code that can give a token.
#[track_caller]
pub(super) fn lose_token() {
    if unparks() {
        use_token(Kind::LoseToken, thread());
    }
}
