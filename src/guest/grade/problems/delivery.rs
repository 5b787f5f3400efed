//! The rules shared by problems in which items pass through storage of a fixed capacity.
//!
//! The storage is the student's, so it is judged from outside: every item comes out once, each
//! producer's items keep their order, and the storage holds `capacity` items and no more. A call
//! that has begun may have had its effect or not, and gets the benefit of the doubt.

use super::super::problem::{MAX_STAGES, Pause, Problem, Role, Scene, Stage};
use super::words::count;

/// The section that adds the item in its argument, and returns it.
pub const PUT: u32 = 0;
/// The section that returns an item.
pub const TAKE: u32 = 1;

/// The most items of one producer. Its items are 11, 12, … or 21, 22, …, which a reader can tell
/// apart.
const MAX_ITEMS: usize = 9;

/// What a problem calls things.
pub struct Words {
    pub producer: &'static str,
    pub consumer: &'static str,
    pub put: &'static str,
    pub take: &'static str,
    /// In this and the next, `{}` stands for the item.
    pub has_put: &'static str,
    pub takes: &'static str,
    pub put_in: &'static str,
    pub taken: &'static str,
    pub item: &'static str,
    pub storage: &'static str,
}

/// The first threads produce and the others consume. Both sides share the items out in turn.
pub struct Delivery {
    words: &'static Words,
    producers: usize,
    consumers: usize,
    capacity: usize,
    items: usize,
}

/// The places in the ledger. This one has a bit for each item that has come out.
const TAKEN: usize = 0;
/// One more than a value that came out and was no item, or came out again. 0 if there is none.
const STRAY: usize = 1;

impl Delivery {
    pub fn rules(
        words: &'static Words,
        producers: usize,
        consumers: usize,
        capacity: usize,
    ) -> Result<Box<dyn Problem>, String> {
        if producers == 0 || consumers == 0 {
            return Err(format!(
                "this problem needs a {} and a {}",
                words.producer, words.consumer
            ));
        }
        if !(1..MAX_ITEMS).contains(&capacity) {
            return Err(format!("size is the capacity, from 1 to {}", MAX_ITEMS - 1));
        }
        // Enough to overfill the storage, and for one producer to come back for a second turn.
        let items = capacity.max(producers) + 1;
        if items.div_ceil(consumers) > MAX_STAGES {
            return Err(format!(
                "one {} cannot serve so many threads",
                words.consumer
            ));
        }
        Ok(Box::new(Self {
            words,
            producers,
            consumers,
            capacity,
            items,
        }))
    }

    /// The value of an item. Its producer is `index % producers`.
    fn value(&self, index: usize) -> u64 {
        (10 * (index % self.producers + 1) + index / self.producers + 1) as u64
    }

    fn index(&self, value: u64) -> Option<usize> {
        (0..self.items).find(|&index| self.value(index) == value)
    }

    fn consumers(&self) -> std::ops::Range<usize> {
        self.producers..self.producers + self.consumers
    }

    /// The least number of items that the storage can be holding.
    fn held(&self, scene: Scene) -> usize {
        let put: usize = (0..self.producers)
            .map(|me| usize::from(scene.places[me].stage))
            .sum();
        put.saturating_sub(self.consumers().map(|me| calls_begun(scene, me)).sum())
    }

    fn wrong_item(&self, scene: Scene) -> Option<String> {
        let Words {
            item,
            put_in,
            taken,
            ..
        } = self.words;
        if let Some(value) = scene.ledger[STRAY].checked_sub(1) {
            return Some(match self.index(value) {
                Some(_) => format!("{item} {value} is {taken} twice"),
                None => format!("{value} is {taken}, but no such {item} was {put_in}"),
            });
        }
        let early = (0..self.items).find(|&index| {
            is_taken(scene, index)
                && calls_begun(scene, index % self.producers) <= index / self.producers
        })?;
        Some(format!(
            "{item} {} is {taken} before it is {put_in}",
            self.value(early)
        ))
    }

    fn wrong_order(&self, scene: Scene) -> Option<String> {
        let Words {
            item,
            put_in,
            taken,
            ..
        } = self.words;
        let overtaken = (0..self.items)
            .filter(|&index| !is_taken(scene, index))
            .filter_map(|index| {
                let mut later = (index..self.items).step_by(self.producers);
                Some((index, later.find(|&later| is_taken(scene, later))?))
            });
        // Each take that is under way may have one of them in hand.
        let excused = self
            .consumers()
            .filter(|&me| scene.places[me].begun)
            .count();
        let (first, second) = { overtaken }.nth(excused)?;
        let (first, second) = (self.value(first), self.value(second));
        Some(format!(
            "{item} {second} is {taken} ahead of {first}, which was {put_in} first, so {first} \
             is lost or out of order"
        ))
    }

    fn overflow(&self, scene: Scene) -> Option<String> {
        let Words {
            item,
            put_in,
            taken,
            storage,
            ..
        } = self.words;
        let held = self.held(scene);
        (held > self.capacity).then(|| {
            let capacity = self.capacity;
            format!("{held} {item}s have been {put_in} and not {taken}, but the {storage} has room for {capacity}")
        })
    }
}

fn calls_begun(scene: Scene, thread: usize) -> usize {
    let place = scene.places[thread];
    usize::from(place.stage) + usize::from(place.begun)
}

fn is_taken(scene: Scene, index: usize) -> bool {
    scene.ledger[TAKEN] & (1 << index) != 0
}

impl Problem for Delivery {
    fn roles(&self) -> Vec<Role> {
        let words = self.words;
        let producers = (0..self.producers).map(|me| {
            let values = (me..self.items)
                .step_by(self.producers)
                .map(|index| self.value(index));
            let put = |value| {
                Stage::new(
                    Pause::Ready,
                    PUT,
                    format!("{}({value})", words.put),
                    words.has_put,
                )
                .with_argument(value)
            };
            Role::once(words.producer, me, values.map(put).collect())
        });
        let consumers = self.consumers().map(|me| {
            let takes = (me - self.producers..self.items)
                .step_by(self.consumers)
                .count();
            Role::once(
                words.consumer,
                me,
                vec![Stage::new(Pause::Ready, TAKE, words.take, words.takes); takes],
            )
        });
        producers.chain(consumers).collect()
    }

    fn ledger(&self) -> Vec<u64> {
        vec![0; 2]
    }

    fn record(&self, thread: usize, _stage: usize, value: u64, ledger: &mut [u64]) {
        if thread < self.producers {
            return;
        }
        match self.index(value) {
            Some(index) if ledger[TAKEN] & (1 << index) == 0 => ledger[TAKEN] |= 1 << index,
            _ => ledger[STRAY] = value.saturating_add(1),
        }
    }

    fn wrong_result(&self, scene: Scene) -> Option<String> {
        self.wrong_item(scene)
            .or_else(|| self.wrong_order(scene))
            .or_else(|| self.overflow(scene))
    }

    fn goals(&self) -> Vec<String> {
        let Words {
            item,
            storage,
            consumer,
            ..
        } = self.words;
        vec![format!(
            "the {storage} holds {} that no {consumer} has asked for yet",
            count(self.capacity, item)
        )]
    }

    fn reaches(&self, _goal: usize, scene: Scene) -> bool {
        self.held(scene) >= self.capacity
    }
}
