//! Event flags: threads set bits of a word, and others wait for all, or for any, of a mask.

use grade::spec::*;

/// A word of bits that threads can set and wait for. Bits are never cleared.
pub trait EventFlags: Sync {
    /// Creates the flags, all clear, for `threads` threads.
    fn new(threads: usize) -> Self;
    /// Sets the bits of `mask`, and leaves the others as they are.
    fn set(&self, mask: u32);
    /// Returns once every bit of `mask` is set.
    fn wait_all(&self, me: usize, mask: u32);
    /// Returns once at least one bit of `mask` is set.
    fn wait_any(&self, me: usize, mask: u32);
}

problem! {
    impl EventFlags as Bits for |setup, me| {
        new(setup.threads);
        Set(mask: u32) => set(mask) { timing: Timing::AtStart, by: "setter", done: "has set its bits" }
        WaitAll(mask: u32) => wait_all(me, mask) { timing: Timing::AtReturn, by: "all-waiter", done: "stops waiting" }
        WaitAny(mask: u32) => wait_any(me, mask) { timing: Timing::AtReturn, by: "any-waiter", done: "stops waiting" }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Bits(u32);

impl Specification for Bits {
    type Call = Call;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self(0))
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::Set(mask) => self.0 |= mask,
            Call::WaitAll(mask) if self.0 & mask == mask => {}
            Call::WaitAny(mask) if self.0 & mask != 0 => {}
            Call::WaitAll(_) | Call::WaitAny(_) => return None,
        }
        Some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        match self.0 {
            0 => "no bit is set".into(),
            bits => format!("the flags are {bits:#06b}"),
        }
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    /// One bit of the `any` mask is never set, the first setter's bit is outside that mask, and the
    /// second setter also sets a bit that nobody waits for.
    fn usual(setup: Setup) -> Result<Script, String> {
        if setup.threads < 4 {
            return Err("event flags need at least 4 threads: two setters and two waiters".into());
        }
        let waiters = ["wait_all(0b0011)", "wait_any(0b0110)"].into_iter().cycle();
        let lines = ["set(0b0001)", "set(0b1010)"].into_iter().chain(waiters);
        Ok(Script::new(0, lines.take(setup.threads)))
    }

    fn random(dice: &mut Dice) -> Script {
        let mask = |dice: &mut Dice| (0..3).fold(0u32, |mask, _| mask | 1 << dice.roll(0..=31));
        let masks: Vec<_> = (0..4).map(|_| mask(dice)).collect();
        let never = !masks.iter().fold(0, |all, mask| all | mask);
        let mut lines: Vec<_> = masks.iter().map(|mask| format!("set({mask:#x})")).collect();
        lines.push(lines[0].clone());
        for _ in 0..dice.crowd() {
            lines.push(dice.calls(2, |dice| match dice.pick(&[true, false]) {
                true => format!("wait_all({:#x})", dice.pick(&masks) | dice.pick(&masks)),
                false => format!("wait_any({:#x})", dice.pick(&masks) | (mask(dice) & never)),
            }));
        }
        Script::new(0, dice.shuffled(lines))
    }
}
