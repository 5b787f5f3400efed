//! A pool of identical units, which threads take in different amounts, so a semaphore will not do.

use grade::spec::*;

/// Lends units of a resource from a pool.
pub trait ResourceAllocator: Sync {
    /// Creates a pool of `units` free units.
    fn new(units: usize) -> Self;
    /// Takes `amount` units, waiting until that many are free. `amount` is from 1 to `units`.
    fn acquire(&self, amount: usize);
    /// Gives back the `amount` units that this thread took.
    fn release(&self, amount: usize);
}

problem! {
    impl ResourceAllocator as Pool for |setup, _me| {
        new(setup.size);
        Acquire(amount: usize) => acquire(amount) { timing: Timing::AtReturn, done: "takes {argument}" }
        Release(amount: usize) => release(amount) {
            timing: Timing::AtStart,
            ends: Some("acquire"),
            done: "has given back {argument}",
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pool {
    units: usize,
    /// The units that each thread holds.
    held: Vec<usize>,
}

impl Pool {
    fn free(&self) -> usize {
        self.units - self.held.iter().sum::<usize>()
    }
}

impl Specification for Pool {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(Setup { threads, size }: Setup) -> Result<Self, String> {
        match size {
            0 => Err("size is the number of units, at least 1".into()),
            units => Ok(Self {
                units,
                held: vec![0; threads],
            }),
        }
    }

    fn apply(&mut self, me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::Acquire(amount) if (1..=self.free()).contains(&amount) => self.held[me] += amount,
            Call::Acquire(_) => return None,
            Call::Release(amount) => self.held[me] -= amount,
        }
        Some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        format!(
            "the pool has {} free of its {}",
            self.free(),
            count(self.units, "unit")
        )
    }

    fn achievements(&self) -> Vec<String> {
        let (own, units) = (self.held[0], self.units);
        let partners = (1..self.held.len()).filter(|&other| own > 0 && self.held[other] > 0);
        let words = |other: usize| {
            let theirs = self.held[other];
            format!(
                "threads 0 and {other} hold {own} and {theirs} of the {units} units at the same time"
            )
        };
        partners.map(words).collect()
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.after(|it| (0..it.held.len()).for_each(|old| it.held[new(old)] = self.held[old])))
    }

    /// Thread i takes i + 1 units. The amounts start again at 1 after `size`.
    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        Ok(Script::new(
            size,
            (0..threads).map(|me| borrower(me % size.max(1) + 1)),
        ))
    }

    fn random(dice: &mut Dice) -> Script {
        let threads = dice.crowd();
        if dice.round() == 0 {
            // One release of the whole pool can let all the others in.
            let mut amounts = vec![1; threads];
            amounts[0] = threads;
            return Script::new(threads, dice.shuffled(amounts).into_iter().map(borrower));
        }
        // The largest crowd has more units than a byte holds.
        let units = dice.roll(threads * threads * 2 / 3..=threads * threads);
        let amounts = (0..threads).map(|me| match me {
            0 => units,
            _ => {
                let most = dice.pick(&[1, units / 4 + 1, units]);
                dice.roll(1..=most)
            }
        });
        Script::new(units, amounts.map(borrower))
    }
}

fn borrower(amount: usize) -> String {
    format!("rest, acquire({amount}), inside, release({amount}), repeat")
}
