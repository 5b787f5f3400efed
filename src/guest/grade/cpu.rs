//! What only a kernel may do: switch interrupts off, and change priorities.
//!
//! Both matter only in an exercise whose threads share one processor.

use super::abi::Kind;
use super::rt::{NO_OBJECT, Step, machine, modelled};

/// Keeps this thread on its processor until it calls [`enable_interrupts`].
///
/// Threads on other processors go on running. Calls do not nest: a second one changes nothing.
#[track_caller]
pub fn disable_interrupts() {
    if modelled() {
        Step::new(Kind::DisableInterrupts, NO_OBJECT).take();
    } else {
        machine::disable_interrupts();
    }
}

/// Lets the scheduler take the processor from this thread again.
#[track_caller]
pub fn enable_interrupts() {
    if modelled() {
        Step::new(Kind::EnableInterrupts, NO_OBJECT).take();
    } else {
        machine::enable_interrupts();
    }
}

/// The current priority of a thread. Of the threads that can run, only the highest do.
#[track_caller]
pub fn priority(thread: usize) -> u8 {
    if !modelled() {
        return machine::priority(thread);
    }
    let step = Step::new(Kind::Priority, NO_OBJECT);
    step.operands(thread as u64, 0).take().value as u8
}

/// Changes the priority of a thread, which may be this one. A greater number is more urgent.
#[track_caller]
pub fn set_priority(thread: usize, priority: u8) {
    if !modelled() {
        return machine::set_priority(thread, priority);
    }
    let step = Step::new(Kind::SetPriority, NO_OBJECT);
    step.operands(thread as u64, priority.into()).take();
}
