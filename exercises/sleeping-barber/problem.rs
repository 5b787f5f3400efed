//! The sleeping barber: customers wait in a few chairs, or leave if those are taken.
//!
//! Customers are only counted, since a solution may serve any who has a chair.

use grade::spec::*;

/// A shop with one barber and a waiting room.
pub trait BarberShop: Sync {
    /// Creates a shop with `chairs` chairs to wait in, at least 1.
    fn new(chairs: usize) -> Self;
    /// A customer comes. Returns false if every chair is taken, and otherwise true, once the barber has
    /// called a customer in.
    fn visit(&self) -> bool;
    /// The barber calls one waiting customer in, and sleeps until there is one.
    fn next_customer(&self);
}

problem! {
    impl BarberShop as Shop for |setup, _me| {
        new(setup.size);
        Visit => visit() { timing: Timing::InSteps, by: "customer", done: "returns {bool}" }
        Next => next_customer() { timing: Timing::InSteps, callers: Callers::One, by: "barber", done: "has a customer" }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Barber {
    #[default]
    Away,
    Ready,
    HasCalled,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Shop {
    chairs: usize,
    /// The customers in a call, by how far they have come.
    at_the_door: usize,
    turned_away: usize,
    seated: usize,
    called: usize,
    barber: Barber,
    barber_thread: Option<usize>,
}

impl Shop {
    /// A chair may count as taken until both its customer and the barber have returned.
    fn may_be_full(&self) -> bool {
        let lingering = self
            .called
            .max(usize::from(self.barber == Barber::HasCalled));
        self.seated + lingering >= self.chairs
    }
}

impl Specification for Shop {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.size {
            0 => Err("size is the number of chairs, at least 1".into()),
            chairs => Ok(Self {
                chairs,
                ..Self::default()
            }),
        }
    }

    fn begin(&mut self, me: usize, call: Call) {
        match call {
            Call::Visit => self.at_the_door += 1,
            Call::Next => (self.barber, self.barber_thread) = (Barber::Ready, Some(me)),
        }
    }

    fn unseen(&self, _me: usize, _call: Call) -> Vec<Self> {
        let mut steps = Vec::new();
        if self.at_the_door > 0 && self.seated < self.chairs {
            steps.push(self.after(|it| {
                it.at_the_door -= 1;
                it.seated += 1;
            }));
        }
        if self.at_the_door > 0 && self.may_be_full() {
            steps.push(self.after(|it| {
                it.at_the_door -= 1;
                it.turned_away += 1;
            }));
        }
        if self.barber == Barber::Ready && self.seated > 0 {
            steps.push(self.after(|it| {
                it.seated -= 1;
                it.called += 1;
                it.barber = Barber::HasCalled;
            }));
        }
        steps
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::Visit => (self.called + self.turned_away > 0).then_some(Reply::Any),
            Call::Next => {
                (std::mem::take(&mut self.barber) == Barber::HasCalled).then_some(Reply::Nothing)
            }
        }
    }

    fn accept(&mut self, me: usize, _call: Call, is_served: u64) -> Result<(), String> {
        let (count, wrong) = match is_served {
            0 => (
                &mut self.turned_away,
                "is turned away, although a chair was free",
            ),
            _ => (
                &mut self.called,
                "has a haircut, but the barber has not called in a customer with a chair for it",
            ),
        };
        *count = count
            .checked_sub(1)
            .ok_or_else(|| format!("customer {me} {wrong}"))?;
        Ok(())
    }

    fn describe(&self, me: usize) -> String {
        let state = match self.barber {
            Barber::HasCalled if Some(me) == self.barber_thread => "he has a customer to call in",
            _ if Some(me) == self.barber_thread => {
                "no customer with a chair is left for him to call in"
            }
            _ if self.turned_away > 0 => "a customer has come when every chair was taken",
            _ if self.called > 0 => "the barber has a customer to call in",
            _ => "there was a chair for it, and the barber has not called it in",
        };
        state.into()
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self { barber_thread: self.barber_thread.map(new), ..*self })
    }

    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        match threads {
            1 => Err("this problem needs a barber and a customer".into()),
            _ => Ok(shop(size, threads - 1, "visit")),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let (chairs, visits) = match dice.round() {
            0 => (3, "rest, visit, repeat"),
            1 => (dice.roll(4..=5), "visit, visit"),
            _ => (dice.roll(9..=10), "visit"),
        };
        shop(chairs, chairs + 1, visits)
    }
}

fn shop(chairs: usize, customers: usize, visits: &str) -> Script {
    Script::new(
        chairs,
        [
            vec!["patient, next_customer, repeat"],
            vec![visits; customers],
        ]
        .concat(),
    )
}
