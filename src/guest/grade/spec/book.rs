//! The pages of a ledger, and which follows which, so that each event is worked out once.
//!
//! A state of the search holds only the number of a page. Pages are numbered as they are met, so a number
//! means nothing to another book, or in another process.

use std::cell::Cell;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::Arc;

use super::ledger::Guess;

/// What the history so far allows.
#[derive(PartialEq, Eq, Hash)]
pub enum Page {
    Possible(Vec<Guess>),
    /// The last step let one thread too many in.
    Overcrowded(String),
    /// The last step ended a call that should have waited.
    TooEarly(String),
    /// The last step was wrong in another way.
    Wrong(String),
    /// An earlier event was wrong, or could not be judged.
    Closed,
}

/// What is asked of a page.
#[derive(Clone, Copy)]
pub enum Question {
    Begins(usize),
    CallsBack(usize, u32),
    Returns(usize, u64),
    Settles,
    WhoCouldGoOn,
    /// The threads whose numbers it holds, as a set.
    Mentions,
    /// It comes with each thread's new number in place of its stage.
    Renamed,
}

pub struct Book {
    pages: Vec<Arc<Page>>,
    numbers: HashMap<Arc<Page>, u64>,
    answers: HashMap<Box<[u64]>, u64, BuildHasherDefault<Mixer>>,
    /// The last question, as a key of `answers`.
    key: Vec<u64>,
}

impl Book {
    /// Page 0 has this one guess.
    pub fn new(first: Guess) -> Self {
        let mut book = Self {
            pages: Vec::new(),
            numbers: HashMap::new(),
            answers: HashMap::default(),
            key: Vec::new(),
        };
        book.number(Page::Possible(vec![first]));
        book
    }

    pub fn page(&self, number: u64) -> Option<&Arc<Page>> {
        self.pages.get(number as usize)
    }

    pub fn number(&mut self, page: Page) -> u64 {
        *self
            .numbers
            .entry(Arc::new(page))
            .or_insert_with_key(|page| {
                self.pages.push(page.clone());
                self.pages.len() as u64 - 1
            })
    }

    /// The page as it would be if each thread `t` had been `new[t]`. One that tells a fault stays as it is.
    pub fn renamed(&mut self, page: u64, new: &[usize]) -> u64 {
        let guesses = |book: &Self, new: &dyn Fn(usize) -> usize| match &**book.page(page)? {
            Page::Possible(guesses) => guesses.iter().map(|it| it.renamed(new)).collect(),
            _ => None::<Vec<Guess>>,
        };
        // Most pages mention few threads, so few of the renamings differ for them.
        let mentioned = self.answer(page, Question::Mentions, std::iter::empty(), &mut |book| {
            let set = Cell::new(0);
            guesses(book, &|thread| {
                set.set(set.get() | 1 << thread);
                thread
            });
            set.get()
        });
        if mentioned == 0 {
            return page;
        }
        let names =
            (new.iter().zip(0..)).map(|(&new, old)| new as u8 * (mentioned >> old & 1) as u8);
        self.answer(page, Question::Renamed, names, &mut |book| {
            guesses(book, &|thread| new[thread]).map_or(page, |mut renamed| {
                renamed.sort();
                book.number(Page::Possible(renamed))
            })
        })
    }

    /// The answer to a question, which `work_out` gives the first time. `stages` has one more than the
    /// stage of each call that matters, and 0 for every other thread.
    pub fn answer(
        &mut self,
        page: u64,
        question: Question,
        stages: impl Iterator<Item = u8>,
        work_out: &mut dyn FnMut(&mut Self) -> u64,
    ) -> u64 {
        let (kind, thread, value) = match question {
            Question::Begins(thread) => (0, thread, 0),
            Question::CallsBack(thread, callback) => (1, thread, callback.into()),
            Question::Returns(thread, value) => (2, thread, value),
            Question::Settles => (3, 0, 0),
            Question::WhoCouldGoOn => (4, 0, 0),
            Question::Mentions => (5, 0, 0),
            Question::Renamed => (6, 0, 0),
        };
        self.key.clear();
        self.key
            .extend([page << 16 | (thread as u64) << 8 | kind, value]);
        for (thread, stage) in stages.enumerate() {
            match self.key.last_mut() {
                Some(word) if thread % 8 > 0 => *word = *word << 8 | u64::from(stage),
                _ => self.key.push(stage.into()),
            }
        }
        if let Some(&answer) = self.answers.get(&*self.key) {
            return answer;
        }
        let (key, answer) = (self.key.as_slice().into(), work_out(self));
        self.answers.insert(key, answer);
        answer
    }
}

/// A quick hash for whole words: every step of a search looks up an answer.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        for &word in bytes.as_chunks().0 {
            let product = u128::from(self.0 ^ u64::from_ne_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
