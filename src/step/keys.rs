//! What each key does. A key that would lose work has to be pressed twice.

use anyhow::Result;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::session::Session;
use super::view::{Tab, View};
use crate::model::{Move, ThreadId};

pub const HELP: [(&str, &str); 12] = [
    ("0 to 9", "let that thread take its next step"),
    (
        "↑ ↓ Enter",
        "pick any move: also a flush, an old value, a spurious failure or wake-up",
    ),
    ("← u Backspace", "undo a step"),
    (
        "→ Space",
        "redo it, or take the next step of a loaded schedule",
    ),
    ("Home End", "go to the start, or to the last step"),
    (
        "l",
        "mark the steps since the same state last occurred as a loop; again for a longer one",
    ),
    (
        "w",
        "grade the file and load its first failure (not in Break it)",
    ),
    ("s", "save the schedule"),
    ("t", "show all steps so far, and what they show"),
    ("PgUp PgDn", "scroll"),
    ("?", "show these keys"),
    ("q Ctrl-C", "leave"),
];

pub enum Outcome {
    Stay,
    Leave,
    FindFailure,
}

pub fn press(key: KeyEvent, session: &mut Session, view: &mut View) -> Result<Outcome> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        let leave = matches!(key.code, KeyCode::Char('c' | 'd'));
        return Ok(if leave { Outcome::Leave } else { Outcome::Stay });
    }
    let code = match key.code {
        KeyCode::Char(letter) => KeyCode::Char(letter.to_ascii_lowercase()),
        code => code,
    };
    session.message = None;
    let confirmed = view.asked.take() == Some(code);
    let mut ask = |session: &mut Session, question: String| {
        session.message = Some(question);
        view.asked = Some(code);
        view.tab = Tab::Main;
    };
    match code {
        KeyCode::Char('q') if !confirmed && session.goal_reached() && !session.is_saved() => {
            ask(
                session,
                "Your answer is not saved. Press s to save it, or q again to leave.".into(),
            );
        }
        KeyCode::Char('q') => return Ok(Outcome::Leave),
        KeyCode::Char('s') if !confirmed && session.would_overwrite() => {
            let path = session.save_to.path.display();
            ask(
                session,
                format!("{path} holds another schedule. Press s again to replace it."),
            );
        }
        KeyCode::Char('s') => {
            session.save();
            view.tab = Tab::Main;
        }
        KeyCode::Char('w') if session.exercise.goal.is_some() => {
            session.message =
                Some("Finding the schedule is the exercise. `grade hint` can help.".into());
        }
        KeyCode::Char('w') => return Ok(Outcome::FindFailure),
        _ => navigate(code, session, view)?,
    }
    Ok(Outcome::Stay)
}

fn navigate(code: KeyCode, session: &mut Session, view: &mut View) -> Result<()> {
    let at = session.timeline.at();
    match code {
        KeyCode::Char('?' | 'h') => view.toggle(Tab::Help),
        KeyCode::Char('t') | KeyCode::Tab => view.toggle(Tab::Trace),
        KeyCode::Esc => view.toggle(Tab::Main),
        KeyCode::PageUp => view.scroll(-10),
        KeyCode::PageDown => view.scroll(10),
        KeyCode::Up if view.tab != Tab::Main => view.scroll(-1),
        KeyCode::Down if view.tab != Tab::Main => view.scroll(1),
        KeyCode::Up => view.select(session, -1),
        KeyCode::Down => view.select(session, 1),
        KeyCode::Enter => {
            if let Some(next) = view.selected(session) {
                session.choose(next)?;
            }
        }
        KeyCode::Char(digit @ '0'..='9') => {
            let next = Move::step(ThreadId(digit as u8 - b'0'));
            session.choose(next)?;
            view.prefer(next);
        }
        KeyCode::Left | KeyCode::Backspace | KeyCode::Char('u') => {
            session.go_to(at.saturating_sub(1))?
        }
        KeyCode::Right | KeyCode::Char(' ') => session.go_to(at + 1)?,
        KeyCode::Home => session.go_to(0)?,
        KeyCode::End => session.go_to(usize::MAX)?,
        KeyCode::Char('l') => session.next_loop()?,
        _ => {}
    }
    if session.timeline.at() != at {
        view.follow(session);
    }
    Ok(())
}
