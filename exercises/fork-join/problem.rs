//! Fork and join: a parent waits until all its children have ended.

use grade::spec::*;

/// What a parent and its children share.
pub trait ForkJoin: Sync {
    /// Creates the shared state for `children` children, at least 1.
    fn new(children: usize) -> Self;
    /// The last thing that each child does. It does not wait for anyone to come.
    fn child_ends(&self);
    /// Called once by the parent. Returns when every child has ended.
    fn join(&self);
}

problem! {
    impl ForkJoin as Family for |setup, _me| {
        new(setup.threads - 1);
        End => child_ends() { timing: Timing::AtStart, by: "child", done: "has ended" }
        Join => join() { timing: Timing::AtReturn, callers: Callers::One, by: "parent", done: "goes on" }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Family {
    running: usize,
}

impl Specification for Family {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.threads - 1 {
            0 => Err("this problem needs a parent and at least one child".into()),
            running => Ok(Self { running }),
        }
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::End => self.running = self.running.checked_sub(1)?,
            Call::Join if self.running > 0 => return None,
            Call::Join => {}
        }
        Some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        match self.running {
            0 => "every child has ended".into(),
            1 => "1 child is still running".into(),
            many => format!("{many} children are still running"),
        }
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        Ok(family(setup.threads - 1))
    }

    fn random(dice: &mut Dice) -> Script {
        family(dice.crowd())
    }
}

fn family(children: usize) -> Script {
    Script::new(0, [vec!["join"], vec!["child_ends"; children]].concat())
}
