//! The rules of a `problem.rs`, loaded into this process: the grader's side of the bridge.
//!
//! After their first panic they are asked nothing more, and every answer is empty. Whoever has used them
//! asks for [`RulesLibrary::fault`] before trusting the result.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result};

use super::remote::Remote;
use super::{Rules, watchdog};
use crate::guest::bridge::{ANSWER_SYMBOL, Answer, Ask, Question, Slice, Words};
use crate::guest::problem::{Place, Problem, Script, Setup};
use crate::model::failure::{Failure, FailureKind};

pub struct RulesLibrary {
    pub path: PathBuf,
    pub trait_name: &'static str,
    pub has_scripts: bool,
    /// The `problem.rs`, as messages name it.
    pub(super) file: String,
    answer: Answer,
    fault: OnceLock<Failure>,
}

/// The arguments of a question. See [`Question`].
#[derive(Default)]
pub struct Arguments<'a> {
    pub rules: usize,
    pub numbers: [u64; 2],
    pub input: &'a [u64],
    pub places: &'a [Place],
    pub ledger: &'a [u64],
    /// Takes the place of `ledger` for the questions that write to it.
    pub writable_ledger: Option<&'a mut [u64]>,
    pub priorities: &'a [u8],
}

impl RulesLibrary {
    /// Loads a library that the grader has compiled from `file`. It stays until the process ends.
    pub fn load(path: &Path, file: &str) -> Result<&'static Self> {
        static LOADED: Mutex<Vec<&RulesLibrary>> = Mutex::new(Vec::new());
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(library) = loaded.iter().find(|it| it.path == path) {
            return Ok(library);
        }
        // SAFETY: whoever loads a pack has chosen to run its code in this process. The symbol has the
        // type that the grader's own root gives it, and the library is never unloaded.
        let answer = unsafe {
            let code = libloading::Library::new(path)
                .with_context(|| format!("cannot load the compiled {file}"))?;
            *Box::leak(Box::new(code)).get::<Answer>(ANSWER_SYMBOL.as_bytes())?
        };
        let library = Box::leak(Box::new(Self {
            path: path.into(),
            trait_name: "",
            has_scripts: false,
            file: file.into(),
            answer,
            fault: OnceLock::new(),
        }));
        (library.trait_name, library.has_scripts) = library.ask(Ask::Outline, Arguments::default());
        loaded.push(library);
        Ok(library)
    }

    #[inline]
    pub(super) fn ask<T: Words>(&self, ask: Ask, arguments: Arguments) -> T {
        T::from_words(&self.answer(ask, arguments))
    }

    fn answer(&self, ask: Ask, arguments: Arguments) -> Vec<u64> {
        unsafe extern "C" fn reply(output: *mut u8, words: Slice<u64>) {
            // SAFETY: `output` is the vector below, and the words live until this returns.
            unsafe { (*output.cast::<Vec<u64>>()).extend(words.get()) }
        }

        let mut words = Vec::new();
        if self.fault.get().is_some() {
            return words;
        }
        let question = Question {
            ask,
            rules: arguments.rules,
            numbers: arguments.numbers,
            input: Slice::of(arguments.input),
            places: Slice::of(arguments.places),
            ledger: (arguments.writable_ledger).map_or(Slice::of(arguments.ledger), Slice::of_mut),
            priorities: Slice::of(arguments.priorities),
            reply,
            output: (&raw mut words).cast(),
        };
        // SAFETY: the slices are borrowed for the call, and `Remote` keeps its rules open.
        if watchdog::watched(question.ask, || unsafe { (self.answer)(&question) }) {
            return words;
        }
        let (line, message): (u32, String) = Words::from_words(&words);
        (self.fault).get_or_init(|| Failure::new(FailureKind::Problem, message).at(line, 1));
        Vec::new()
    }

    /// The line of the file that some thread passed last.
    pub fn last_line(&self) -> u32 {
        self.ask(Ask::LastLine, Arguments::default())
    }

    /// The first panic of the rules.
    pub fn fault(&self) -> Option<&Failure> {
        self.fault.get()
    }

    /// The error for a failure at a line of the `problem.rs`.
    pub fn blame(&self, failure: &Failure) -> anyhow::Error {
        super::blame(&self.file, failure)
    }
}

impl Rules for &'static RulesLibrary {
    fn trait_name(&self) -> &'static str {
        self.trait_name
    }

    fn has_scripts(&self) -> bool {
        self.has_scripts
    }

    fn usual(&self, setup: Setup) -> Result<Box<dyn Problem>, String> {
        Remote::open(self, Ask::Usual, &setup.to_words())
    }

    fn scripted(&self, script: &Script) -> Option<Result<Box<dyn Problem>, String>> {
        (self.has_scripts).then(|| Remote::open(self, Ask::Scripted, &script.to_words()))
    }

    fn random(&self, number: u64) -> Option<Script> {
        let arguments = Arguments {
            numbers: [number, 0],
            ..Arguments::default()
        };
        self.has_scripts.then(|| self.ask(Ask::Random, arguments))
    }

    fn library(&self) -> Option<&'static RulesLibrary> {
        Some(self)
    }
}
