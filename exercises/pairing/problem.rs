//! Pairing: each leader goes on with a follower of its own, and each follower with a leader.

use grade::spec::*;

/// Two queues, from which dancers go on in pairs.
pub trait DanceFloor: Sync {
    /// Creates the shared state.
    fn new() -> Self;
    /// Returns once there is a follower for this leader.
    fn lead(&self);
    /// Returns once there is a leader for this follower.
    fn follow(&self);
}

problem! {
    impl DanceFloor as Queues for |setup, _me| {
        new();
        Lead => lead() { timing: Timing::InSteps, by: "leader", done: "dances" }
        Follow => follow() { timing: Timing::InSteps, by: "follower", done: "dances" }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Queues {
    /// For each side, its arrivals less those of the other side who have gone on.
    partners: [usize; 2],
}

impl Specification for Queues {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self { partners: [0; 2] })
    }

    fn begin(&mut self, _me: usize, call: Call) {
        self.partners[call as usize] += 1;
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        let partners = &mut self.partners[1 - call as usize];
        *partners = partners.checked_sub(1)?;
        Some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        let [leaders, followers] = self.partners;
        format!(
            "of those who have come, {} and {} can still be somebody's partner",
            count(leaders, "leader"),
            count(followers, "follower")
        )
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        match setup.threads % 2 {
            0 => Ok(Script::new(0, ["lead", "follow"].repeat(setup.threads / 2))),
            _ => Err("the threads must make pairs".into()),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let pair = match dice.round() {
            0 => ["lead, repeat", "follow, repeat"],
            _ => ["lead", "follow"],
        };
        let dancers = pair.repeat(dice.crowd() / 2);
        Script::new(0, dice.shuffled(dancers))
    }
}
