//! What a submission may cost. It is counted and never timed, so it is the same on every machine.

use serde::{Deserialize, Serialize};

/// An amount of work: what is left to a submission, or what one stage took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Budget {
    /// Steps of the student's code.
    pub steps: u64,
    /// States that searches store.
    pub states: u64,
    /// Bytes of state that are copied or stored.
    pub bytes: u64,
}

impl Budget {
    /// For a whole submission. The states are those of sixteen full searches, and no answer of the course runs out.
    const USUAL: Self = Self {
        steps: 400_000_000,
        states: 32_000_000,
        bytes: 64 << 30,
    };
    /// The states of one search that go with that.
    pub const STATES_PER_SEARCH: usize = 2_000_000;

    /// Whoever allows larger searches gets more of everything, in proportion.
    pub fn for_searches_of(max_states: usize) -> Self {
        let times = max_states.div_ceil(Self::STATES_PER_SEARCH).max(1) as u64;
        Self::USUAL.map(|amount| amount.saturating_mul(times))
    }

    pub fn spend(&mut self, cost: Self) {
        self.steps = self.steps.saturating_sub(cost.steps);
        self.states = self.states.saturating_sub(cost.states);
        self.bytes = self.bytes.saturating_sub(cost.bytes);
    }

    pub fn is_spent(self) -> bool {
        self.steps == 0 || self.states == 0 || self.bytes == 0
    }

    /// Sets one of so many parts aside for other work, which then cannot depend on how this work goes.
    pub fn split_off(&mut self, parts: u64) -> Self {
        let share = self.map(|amount| amount / parts);
        self.spend(share);
        share
    }

    fn map(self, change: impl Fn(u64) -> u64) -> Self {
        Self {
            steps: change(self.steps),
            states: change(self.states),
            bytes: change(self.bytes),
        }
    }
}
