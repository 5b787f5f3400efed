// Wrong: the whole herd and three elves are asleep when Santa comes, and he helps the elves.

use grade::{Elf, NorthPole, Reindeer, Santa};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct Line {
    came: usize,
    called: usize,
    done: usize,
}

impl Line {
    fn waiting(&self) -> usize {
        self.came - self.called
    }
}

#[derive(Default)]
struct State {
    deer: Line,
    elves: Line,
}

pub struct Solution {
    reindeer: usize,
    state: Mutex<State>,
    wake_santa: Condvar,
    called: Condvar,
}

impl NorthPole for Solution {
    fn new(reindeer: usize) -> Self {
        Self {
            reindeer,
            state: Mutex::new(State::default()),
            wake_santa: Condvar::new(),
            called: Condvar::new(),
        }
    }

    fn santa(&self, santa: &Santa) {
        let mut s = self.state.lock().unwrap();
        while s.deer.waiting() < self.reindeer && s.elves.waiting() < 3 {
            s = self.wake_santa.wait(s).unwrap();
        }
        if s.elves.waiting() >= 3 {
            santa.help_elves();
            s.elves.called += 3;
        } else {
            santa.prepare_sleigh();
            s.deer.called += self.reindeer;
        }
        self.called.notify_all();
        while s.deer.done < s.deer.called || s.elves.done < s.elves.called {
            s = self.wake_santa.wait(s).unwrap();
        }
    }

    fn reindeer(&self, reindeer: &Reindeer) {
        let mut s = self.state.lock().unwrap();
        let number = s.deer.came;
        s.deer.came += 1;
        self.wake_santa.notify_one();
        while number >= s.deer.called {
            s = self.called.wait(s).unwrap();
        }
        reindeer.get_hitched();
        s.deer.done += 1;
        self.wake_santa.notify_one();
    }

    fn elf(&self, elf: &Elf) {
        let mut s = self.state.lock().unwrap();
        let number = s.elves.came;
        s.elves.came += 1;
        self.wake_santa.notify_one();
        while number >= s.elves.called {
            s = self.called.wait(s).unwrap();
        }
        elf.get_help();
        s.elves.done += 1;
        self.wake_santa.notify_one();
    }
}
