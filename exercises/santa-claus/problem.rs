//! The Santa Claus problem: he serves all the reindeer, or else three elves, and the reindeer come first.

use std::collections::BTreeSet;

use grade::spec::*;

/// Santa's house, and those who wait outside it.
pub trait NorthPole: Sync {
    /// Creates the shared state for a herd of `reindeer` reindeer, at least 1.
    fn new(reindeer: usize) -> Self;
    /// Santa sleeps until he is needed, and calls one of `prepare_sleigh` and `help_elves`.
    fn santa(&self, santa: &Santa);
    /// A reindeer is back, and calls `get_hitched` when the sleigh is ready.
    fn reindeer(&self, reindeer: &Reindeer);
    /// An elf has a question, and calls `get_help` when Santa has let its group in.
    fn elf(&self, elf: &Elf);
}

problem! {
    /// What Santa can do.
    pub struct Santa {
        /// Gets ready for the whole herd.
        PrepareSleigh => prepare_sleigh();
        /// Lets three elves in.
        HelpElves => help_elves();
    }
    /// A reindeer that is back from its holiday.
    pub struct Reindeer {
        /// Takes a place at the sleigh.
        GetHitched => get_hitched();
    }
    /// An elf with a question.
    pub struct Elf {
        /// Asks it.
        GetHelp => get_help();
    }
    impl NorthPole as House for |setup, _me| {
        new(setup.size);
        Santa => santa() with Santa { callers: Callers::One, by: "santa" }
        Reindeer => reindeer() with Reindeer { by: "reindeer" }
        Elf => elf() with Elf { by: "elf" }
    }
}

const GROUP: usize = 3;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct House {
    herd: usize,
    /// Those who have come, and whom Santa has not called yet.
    reindeer: usize,
    elves: usize,
    /// Those whom he has called, and who have not acted on it.
    to_hitch: usize,
    to_help: usize,
    /// Whether the solution has noticed that the whole herd is back.
    is_herd_known: bool,
    /// The threads that have done what their call is for.
    done: BTreeSet<usize>,
}

impl Specification for House {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.size {
            0 => Err("size is the number of reindeer, at least 1".into()),
            herd => Ok(Self {
                herd,
                ..Self::default()
            }),
        }
    }

    fn begin(&mut self, _me: usize, call: Call) {
        match call {
            Call::Santa => {}
            Call::Reindeer => self.reindeer += 1,
            Call::Elf => self.elves += 1,
        }
    }

    fn unseen(&self, _me: usize, _call: Call) -> Vec<Self> {
        vec![self.after(|it| it.is_herd_known = it.reindeer >= it.herd)]
    }

    fn callback(&mut self, me: usize, _call: Call, callback: Callback) -> Result<(), String> {
        if !self.done.insert(me) {
            return Err("it has had its one turn in this call".into());
        }
        match callback {
            Callback::PrepareSleigh => {
                self.reindeer = self
                    .reindeer
                    .checked_sub(self.herd)
                    .ok_or_else(|| self.queues())?;
                self.to_hitch += self.herd;
                self.is_herd_known = false;
            }
            Callback::HelpElves if self.is_herd_known => {
                return Err("all the reindeer are back and asleep, and they come first".into());
            }
            Callback::HelpElves if self.to_help > 0 => {
                return Err("the last group of elves has not all had help".into());
            }
            Callback::HelpElves => {
                self.elves = self.elves.checked_sub(GROUP).ok_or_else(|| self.queues())?;
                self.to_help = GROUP;
            }
            Callback::GetHitched => {
                self.to_hitch = self
                    .to_hitch
                    .checked_sub(1)
                    .ok_or("Santa has not prepared the sleigh for it")?;
            }
            Callback::GetHelp => {
                self.to_help = self
                    .to_help
                    .checked_sub(1)
                    .ok_or("it is not one of three whom Santa has let in")?;
            }
        }
        Ok(())
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        self.done.remove(&me).then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        match self.done.contains(&me) {
            true => "it has had its turn".into(),
            false if self.to_hitch + self.to_help > 0 => {
                "it has not had its turn, and Santa has called a group in".into()
            }
            false => format!("it has not had its turn, and {}", self.queues()),
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self {
done: self.done.iter().copied().map(new).collect(),
..*self })
    }

    /// The whole herd and Santa, and the rest are elves.
    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        match threads.checked_sub(1 + size) {
            Some(elves @ GROUP..) if elves % GROUP == 0 => {
                let santa = vec!["santa"; 1 + elves / GROUP].join(", ");
                Ok(Script::new(
                    size,
                    [vec![&*santa], vec!["reindeer"; size], vec!["elf"; elves]].concat(),
                ))
            }
            _ => Err("the threads are Santa, `size` reindeer, and elves in threes".into()),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        // These elves do not come back, so no later knock wakes a Santa whom a group has left asleep.
        if dice.round() == 1 {
            let groups = dice.roll(2..=3);
            let santa = vec!["santa"; groups].join(", ");
            return Script::new(
                9,
                dice.shuffled([vec![&*santa], vec!["elf"; groups * GROUP]].concat()),
            );
        }
        let (herd, elves) = match dice.round() {
            0 => (9, 10),
            _ => (dice.roll(2..=5), dice.roll(4..=7)),
        };
        let lines = [
            vec!["santa, repeat"],
            vec!["reindeer, repeat"; herd],
            vec!["elf, repeat"; elves],
        ];
        Script::new(herd, dice.shuffled(lines.concat()))
    }
}

impl House {
    fn queues(&self) -> String {
        format!(
            "the reindeer that wait are {} of {}, and the elves {}",
            self.reindeer, self.herd, self.elves
        )
    }
}
