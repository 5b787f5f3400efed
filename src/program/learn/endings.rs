//! How the loops that count end, by their place in the source. Finding out takes millions of steps.

use crate::model::{Counter, Ending, Site};

#[derive(Default)]
pub struct Endings(Vec<Known>);

struct Known {
    site: Site,
    /// The counters that were erased, if the ending depends on that.
    erased: Option<Vec<Counter>>,
    ending: Ending,
}

impl Endings {
    pub fn get(&self, site: Site, erased: &[Counter]) -> Option<Ending> {
        let holds = |it: &&Known| it.site == site && it.erased.iter().all(|it| it == erased);
        self.0.iter().find(holds).map(|it| it.ending)
    }

    /// `was_excused` says that the loop did something else on the way, but only to an erased counter.
    pub fn insert(&mut self, site: Site, erased: &[Counter], was_excused: bool, ending: Ending) {
        let is_general = ending == Ending::NotSeen && !was_excused;
        let erased = (!is_general).then(|| erased.into());
        self.0.push(Known {
            site,
            erased,
            ending,
        });
    }

    /// For another set-up, as where a loop ends may depend on the number of threads.
    pub fn forget_ends(&mut self) {
        self.0.retain(|it| it.ending == Ending::NotSeen);
    }
}
