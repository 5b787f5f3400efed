//! Keeps a `Box` or an `Arc` at its address while it is under a mutex, whose value travels as a copy.
//!
//! An address is part of the value only in code that takes addresses. Elsewhere it would only tell
//! equal states apart.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::super::abi::Identity;
use super::{Reader, Writer, connected};

static MATTERS: AtomicBool = AtomicBool::new(false);
static UNSAFE: AtomicBool = AtomicBool::new(false);

/// Declares, once the library is connected, that the code takes addresses.
pub fn matters() {
    MATTERS.store(true, Relaxed);
    tell(Identity::Matters, 0);
}

/// Declares, once the library is connected, that the code has `unsafe` in it.
pub fn declare_unsafe() {
    UNSAFE.store(true, Relaxed);
    // SAFETY: the host only takes note of it.
    unsafe { (connected().identify)(Identity::Unsafe as u32, 0) };
}

#[inline]
pub fn has_unsafe() -> bool {
    UNSAFE.load(Relaxed)
}

fn tell(message: Identity, address: usize) -> bool {
    // SAFETY: the host only compares the address.
    MATTERS.load(Relaxed) && unsafe { (connected().identify)(message as u32, address) } != 0
}

pub fn save<T>(target: &T, writer: &mut Writer) {
    if MATTERS.load(Relaxed) {
        let address = std::ptr::from_ref(target) as usize;
        let keeps = tell(Identity::Publish, address);
        writer.hidden(if keeps { address } else { 0 });
    }
}

/// The address that [`save`] wrote, or 0.
pub fn load(reader: &mut Reader) -> usize {
    if MATTERS.load(Relaxed) {
        reader.hidden()
    } else {
        0
    }
}

/// Whether this thread has kept a pointer to what was saved at this address.
pub fn is_held(address: usize) -> bool {
    tell(Identity::IsHeld, address)
}

/// Runs a constructor that makes at most one allocation, which is put at the address.
pub fn allocate_at<T, P>(address: usize, value: T, new: fn(T) -> P) -> P {
    tell(Identity::Place, address);
    // The compiler must make the allocation here, and no other in its place.
    let pointer = std::hint::black_box(new)(value);
    tell(Identity::Placed, 0);
    pointer
}

pub(super) fn loading<T>(load: impl FnOnce() -> T) -> T {
    tell(Identity::BeginLoad, 0);
    let value = load();
    tell(Identity::EndLoad, 0);
    value
}
