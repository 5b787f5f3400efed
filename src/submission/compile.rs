//! Compiles one submission against the stand-in, and finds out whose fault it is if that fails.
//!
//! A correct file takes one run of the compiler. After a failure the untouched text is checked against
//! the real `std`: errors there are the student's. Otherwise the file is valid Rust, and is compiled
//! again without what it may not need, until it builds or what it lacks is known.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::cache::{Cache, digest};
use super::diagnostics::{self, Diagnostic};
use super::glue::{Glued, Omissions, Origin};
use super::guest::{self, StandIn, Variant};
use super::outline::Outline;
use super::problem::{Crates, Target};
use super::rejection::Rejection;
use super::rustc::{Outcome, Rustc};
use super::toolchain::{self, Toolchain};
use super::{BuildOptions, Source, refused, screen};
use crate::guest::abi::SOURCE_NAME;
use crate::model::{Failure, FailureKind};

const MAX_ATTEMPTS: usize = 8;

/// The file in which the compiler lists the files that it read.
const INPUTS: &str = "inputs.d";

const FLAGS: [&str; 7] = [
    // It tells where a constant loops, should time run out.
    "--force-warn=long_running_const_eval",
    // No lint that the student denies can fail the file.
    "--cap-lints=allow",
    "-Coverflow-checks=on",
    "-Cpanic=unwind",
    "-Ccodegen-units=1",
    // On macOS a second tool would strip the library, and rewrite what the linker has signed.
    if cfg!(target_os = "macos") {
        "-Cstrip=none"
    } else {
        "-Cstrip=symbols"
    },
    "--diagnostic-width=96",
];

const ASSERTIONS: &[&str] = &["-Cdebug-assertions=on"];
/// For `unsafe` code. `debug_assert!` stays, but not the compiler's own test for a null pointer, which
/// aborts where the runtime would give a line and a schedule.
const OWN_ASSERTIONS: &[&str] = &["-Cdebug-assertions=off", "--cfg=debug_assertions"];

pub struct Job<'a> {
    pub source: &'a Source,
    pub problem: &'a Target<'a>,
    pub options: &'a BuildOptions,
    pub toolchain: &'a Toolchain,
    pub cache: &'a Cache,
    /// Where the compiler runs, and where the library ends up.
    pub folder: &'a Path,
}

impl Job<'_> {
    pub fn build(&self, outline: &Outline) -> Result<Result<PathBuf, Failure>> {
        let library = self.library();
        let key = self.key(outline);
        if self.options.cache && self.cache.fetch(&key, &library) {
            return Ok(Ok(library));
        }
        if let Some(failure) = self.compile(outline)? {
            return Ok(Err(failure));
        }
        if self.options.cache {
            self.cache.keep(&key, &library);
        }
        Ok(Ok(library))
    }

    /// The report on a file that the grader's own parser rejects.
    pub fn explain_syntax(&self, otherwise: Failure) -> Result<Failure> {
        Ok(self.check(&Outline::default())?.unwrap_or(otherwise))
    }

    fn library(&self) -> PathBuf {
        self.folder
            .join(format!("{DLL_PREFIX}submission{DLL_SUFFIX}"))
    }

    fn key(&self, outline: &Outline) -> String {
        let glued = Glued::new(
            &self.source.text,
            outline,
            self.problem,
            &Omissions::default(),
        );
        let settings = [self.options.opt_level, self.options.source_checks.into()];
        let guest = guest::key(self.toolchain);
        digest(&[
            guest.as_bytes(),
            &settings,
            FLAGS.concat().as_bytes(),
            glued.text.as_bytes(),
            self.problem.file.map_or("", |it| &it.text).as_bytes(),
        ])
    }

    /// The options that a file is tried with first.
    fn usual(&self) -> StandIn {
        StandIn {
            unchecked: !self.options.source_checks,
            ..StandIn::default()
        }
    }

    /// The options that are closer to `std` in what the file names.
    fn fallback(&self, outline: &Outline) -> StandIn {
        let names = |words: [&str; 2]| words.iter().any(|&it| outline.words.contains(it));
        StandIn {
            real_arc: names(["Arc", "Weak"]),
            const_atomics: names(["into_inner", "as_ptr"]) && !outline.is_unsafe,
            ..self.usual()
        }
    }

    fn guest(&self, stand_in: StandIn) -> Result<Crates> {
        let variant = Variant::Submission(stand_in);
        self.problem.prepare(self.toolchain, self.cache, variant)
    }

    fn compile(&self, outline: &Outline) -> Result<Option<Failure>> {
        let (mut omit, mut stand_in) = (Omissions::default(), self.usual());
        let mut failure = refused::unknown("");
        for attempt in 0..MAX_ATTEMPTS {
            let glued = Glued::new(&self.source.text, outline, self.problem, &omit);
            let outcome = self.link(&glued, &self.guest(stand_in)?, outline.is_unsafe)?;
            if self.read_other_files() {
                return Ok(Some(screen::other_file()));
            }
            let errors = match outcome {
                Outcome::Built(_) if outline.is_unsafe => return Ok(None),
                Outcome::Built(warnings) => return Ok(self.find_unsafe(&glued, &warnings)),
                Outcome::Exhausted(failure, warnings) => {
                    return Ok(Some(self.find_slow_constant(failure, &glued, &warnings)));
                }
                Outcome::Rejected(errors) => errors,
            };
            let rejection = Rejection::new(self.source, &glued, &errors);
            if let Some(failure) = rejection.refused_macro() {
                return Ok(Some(failure));
            }
            if errors.iter().any(toolchain::is_about_linker) {
                return self.blame_link();
            }
            if attempt == 0
                && let Some(failure) = self.check(outline)?
            {
                return Ok(Some(failure));
            }
            if rejection.omit_more(outline, &mut omit) {
                continue;
            }
            if let Some(failure) = rejection
                .missing_solution(self.problem)
                .or_else(|| rejection.refusal(&omit))
            {
                return Ok(Some(failure));
            }
            failure = rejection.unknown();
            if stand_in == self.fallback(outline) {
                break;
            }
            (omit, stand_in) = (Omissions::default(), self.fallback(outline));
        }
        Ok(Some(failure))
    }

    fn rustc(&self, text: &str, guest: &Crates) -> Result<Rustc<'_>> {
        let path = self.folder.join(SOURCE_NAME);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        let mut rustc = Rustc::new(self.toolchain, self.folder);
        rustc.untrusted(&guest.folders, self.options.confine);
        rustc
            .args([SOURCE_NAME, "--crate-name=submission"])
            .args(FLAGS);
        Ok(rustc)
    }

    fn link(&self, glued: &Glued, guest: &Crates, is_unsafe: bool) -> Result<Outcome> {
        let mut rustc = self.rustc(&glued.text, guest)?;
        rustc.args(if is_unsafe {
            OWN_ASSERTIONS
        } else {
            ASSERTIONS
        });
        rustc.args(["--crate-type=cdylib", "--force-warn=unsafe_code"]);
        rustc.args([format!("--emit=link,dep-info={INPUTS}")]);
        rustc.args([format!("-Copt-level={}", self.options.opt_level)]);
        for name in ["std", "core", "alloc"] {
            rustc.dependency(name, &guest.stand_in);
        }
        rustc.dependency("grade", &guest.facade);
        rustc.dependency(&glued.runtime, &guest.grade);
        rustc.run()
    }

    /// Checks the untouched text against the real `std`.
    fn check(&self, outline: &Outline) -> Result<Option<Failure>> {
        let guest = self.guest(self.usual())?;
        let mut rustc = self.rustc(&self.source.text, &guest)?;
        rustc.args([
            "--crate-type=lib",
            &format!("--emit=metadata=-,dep-info={INPUTS}"),
        ]);
        rustc.dependency("grade", &guest.grade);
        Ok(match rustc.run()? {
            _ if self.read_other_files() => Some(screen::other_file()),
            Outcome::Built(_) => None,
            Outcome::Exhausted(failure, _) => Some(failure),
            Outcome::Rejected(errors) => Some(diagnostics::failure(self.source, outline, &errors)),
        })
    }

    /// A link that fails is the machine's fault, unless an empty library links.
    fn blame_link(&self) -> Result<Option<Failure>> {
        let mut rustc = self.rustc("", &self.guest(self.usual())?)?;
        rustc.args(["--crate-type=cdylib"]);
        match rustc.run()? {
            Outcome::Rejected(errors) => Err(toolchain::broken_linker(self.toolchain, &errors)),
            _ => Ok(Some(
                Failure::new(
                    FailureKind::Compile,
                    "The code compiles, but cannot be linked.",
                )
                .help("Look for a very large static, or an attribute that is about linking."),
            )),
        }
    }

    /// Finds the `unsafe` that a macro or a `cfg` hid from the screen.
    fn find_unsafe(&self, glued: &Glued, warnings: &[Diagnostic]) -> Option<Failure> {
        let offset = first_use(glued, warnings, "unsafe_code")?;
        (self.options.source_checks).then(|| self.source.locate(screen::unsafe_code(), offset))
    }

    /// Adds the line to the message too, since a compile error is shown with no excerpt but its own.
    fn find_slow_constant(
        &self,
        failure: Failure,
        glued: &Glued,
        warnings: &[Diagnostic],
    ) -> Failure {
        let Some(offset) = first_use(glued, warnings, "long_running_const_eval") else {
            return failure;
        };
        let mut failure = self.source.locate(failure, offset);
        let line = failure.line.unwrap_or_default();
        failure.message += &format!(" It is still computing a constant on line {line}.");
        failure
    }

    /// Whether the last run pulled in another file, whose text its errors might then show.
    fn read_other_files(&self) -> bool {
        let rules = fs::read(self.folder.join(INPUTS)).unwrap_or_default();
        let rules = String::from_utf8_lossy(&rules);
        let mut files = rules.lines().filter_map(|line| line.strip_suffix(':'));
        self.options.source_checks && files.any(|file| file != SOURCE_NAME)
    }
}

/// Where in the student's text a lint first fired.
fn first_use(glued: &Glued, warnings: &[Diagnostic], lint: &str) -> Option<usize> {
    let mut uses = warnings.iter().filter(|it| it.code() == lint);
    uses.find_map(|it| match glued.origin(it.range()?.start) {
        Origin::Student(offset) => Some(offset),
        _ => None,
    })
}
