//! `grade watch`: grades a file each time it is saved.

mod changes;
mod keys;

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueHint};
use crossterm::{cursor, execute, terminal};

use self::changes::Changes;
use self::keys::{Input, Keys};
use super::grading_args::GradingArgs;
use super::output::{self, page};
use super::target::Selection;
use super::{hint, list, progress};
use crate::report::text::page::{BAD, DIM, GOOD, PLAIN, Page, STRONG};
use crate::report::{self, Format};
use crate::workspace::{Given, Grader, Standing, focus};

/// How long it waits between two looks at the files.
const POLL: Duration = Duration::from_millis(150);

#[derive(Args)]
pub struct Watch {
    /// What to watch [default: every exercise of the workspace]
    #[arg(value_name = "FILE|EXERCISE", value_hint = ValueHint::FilePath)]
    targets: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    grading: GradingArgs,
}

struct Session {
    grader: Grader,
    standings: Vec<Standing>,
    /// The hints seen of each answer, for where no workspace keeps them.
    given: Vec<Given>,
    /// The answer on the screen.
    current: usize,
    has_keys: bool,
}

impl Watch {
    pub fn run(self) -> Result<ExitCode> {
        let mut keys = Keys::new()?;
        let mut session = self.start(keys.exist())?;
        session.show_report()?;
        let mut changes = Changes::default();
        loop {
            let shown = match keys.wait(POLL)? {
                Input::Signal(number) => return Ok(ExitCode::from(128 + number)),
                Input::Key('q') => return Ok(ExitCode::SUCCESS),
                Input::Key(key) => keys.leave_alone(|| session.press(key)),
                Input::None => match changes.settled(&mut session.standings).as_slice() {
                    [] => Ok(()),
                    saved => keys.leave_alone(|| session.saved(saved)),
                },
            };
            // The student can mend a full disk or a broken toolchain, and save again.
            if let Err(error) = shown {
                let mut page = page();
                page.paragraph(BAD, &format!("error: {error:#}"));
                keys.leave_alone(|| session.append(page))?;
            }
        }
    }

    fn start(&self, has_keys: bool) -> Result<Session> {
        let around = self.selection.pack.load()?;
        let answers = match (self.targets.as_slice(), self.selection.exercise.as_deref()) {
            ([], None) => around.answers()?,
            (targets, exercise) => around.select(targets, exercise)?,
        };
        let grader = self.grading.grader(&around, &answers)?;
        let standings = progress::survey(&grader, &answers, false)?;
        let here = around.answer_at(".".as_ref());
        let here = here.and_then(|here| answers.iter().position(|a| a.path == here.path));
        Ok(Session {
            current: here.or_else(|| focus(&standings)).unwrap_or(0),
            given: answers.iter().map(|_| Given::default()).collect(),
            grader,
            standings,
            has_keys,
        })
    }
}

impl Session {
    /// Several files change at once after a `git pull`. The first that fails is shown.
    fn saved(&mut self, saved: &[usize]) -> Result<()> {
        for &index in saved {
            self.current = index;
            progress::report(&self.grader, &mut self.standings[index])?;
        }
        let failing = saved.iter().find(|&&i| !self.standings[i].has_passed());
        self.current = failing.map_or(self.current, |&index| index);
        self.show_report()
    }

    fn press(&mut self, key: char) -> Result<()> {
        match key {
            'h' => self.show_hint(),
            'l' => self.show(progress::table(&self.standings, Some(self.current))),
            't' => self.show(list::task(&self.standings[self.current].answer.exercise)),
            'n' => {
                self.current = self.next().unwrap_or(self.current);
                self.show_report()
            }
            'r' => self.show_report(),
            _ => Ok(()),
        }
    }

    /// The next answer that does not pass, going round.
    fn next(&self) -> Option<usize> {
        let mut others = (self.current + 1..self.standings.len()).chain(0..self.current);
        others.find(|&index| !self.standings[index].has_passed())
    }

    fn show_report(&mut self) -> Result<()> {
        let report = progress::report(&self.grader, &mut self.standings[self.current])?;
        clear()?;
        output::print(&report::render(Format::Text, &[report], output::colour()))?;
        let mut page = page();
        if self.standings[self.current].has_passed()
            && let Some(next) = self.next()
        {
            let file = self.standings[next].answer.name();
            page.paragraph(GOOD, &format!("Next: {file}"));
        }
        self.append(page)
    }

    fn show_hint(&mut self) -> Result<()> {
        let standing = &mut self.standings[self.current];
        let report = progress::report(&self.grader, standing)?;
        let (exercise, given) = (&standing.answer.exercise, &mut self.given[self.current]);
        if let Some(workspace) = &self.grader.workspace {
            *given = workspace.given(exercise)?;
        }
        let page = hint::next(standing, &report, given, "Press h again for the next one.");
        if let Some(workspace) = &self.grader.workspace {
            workspace.keep_given(exercise, given)?;
        }
        self.append(page)
    }

    fn show(&self, page: Page) -> Result<()> {
        clear()?;
        self.append(page)
    }

    /// Prints below what is on the screen, and ends with the line that says what can be done.
    fn append(&self, mut page: Page) -> Result<()> {
        page.gap();
        let mut line = progress::tally(&self.standings).and(PLAIN, ". Waiting for a save.");
        let keys = [
            ("h", "hint"),
            ("t", "task"),
            ("l", "list"),
            ("n", "next"),
            ("r", "report"),
            ("q", "quit"),
        ];
        if self.has_keys {
            page.push(std::mem::take(&mut line));
            for (key, meaning) in keys {
                line = line.and(STRONG, key).and(DIM, &format!(" {meaning}   "));
            }
        }
        page.push(line);
        output::print("\n")?;
        output::show(page)
    }
}

/// Empties the screen. What scrolled off it stays, and a log gets an empty line instead.
fn clear() -> Result<()> {
    if !stdout().is_terminal() || std::env::var_os("TERM").is_some_and(|term| term == "dumb") {
        return output::print("\n");
    }
    let everything = terminal::Clear(terminal::ClearType::All);
    Ok(execute!(stdout(), everything, cursor::MoveTo(0, 0))?)
}
