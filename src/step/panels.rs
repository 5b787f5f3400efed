//! The parts of the view, each as the lines that it would fill given unlimited height.

use std::ops::Range;

use super::keys::HELP;
use super::session::Session;
use crate::grading::break_it;
use crate::model::{MemoryModel, Move};
use crate::report::text::page::{BAD, DIM, GOOD, Line, PLAIN, Page, STRONG, WARN, thread_style};
use crate::report::text::trace::{self, Values};
use crate::report::{Phase, phrase};

#[derive(Default)]
pub struct Panel {
    pub lines: Vec<Line>,
    /// The lines that should stay in view.
    pub focus: Range<usize>,
}

impl Panel {
    fn of(page: Page) -> Self {
        Self {
            lines: page.into_lines(),
            focus: 0..0,
        }
    }
}

pub fn header(session: &Session, width: usize) -> Panel {
    let timeline = &session.timeline;
    let mut position = format!("  step {}", phrase::thousands(timeline.at() as u64));
    if timeline.at() < timeline.len() {
        position += &format!(" of {}", phrase::thousands(timeline.len() as u64));
    }
    let looping = if timeline.within_loop() {
        ", in the loop"
    } else {
        ""
    };
    let memory = match session.playback.witness.memory {
        MemoryModel::Sc => String::new(),
        model => format!("  memory={}", model.id()),
    };
    let mut page = Page::new(width);
    let title = Line::of(STRONG, &session.exercise.id)
        .and(PLAIN, &position)
        .and(WARN, looping);
    page.push(title.and(DIM, &format!("{memory}  {}", session.source.name)));
    if let Some(goal) = session.exercise.goal {
        let text = format!("{}: {}", phrase::fault(goal), break_it::meaning(goal));
        page.hang(Line::of(WARN, "Goal  "), &Line::of(PLAIN, &text));
    }
    Panel::of(page)
}

/// Each thread, where it is, and the moves that it could make.
pub fn threads(session: &Session, selected: Option<Move>, width: usize) -> Panel {
    let (witness, frame) = (&session.playback.witness, session.frame());
    let head = |thread: usize| {
        let inside = frame.threads[thread].phase == Phase::Critical;
        Line::of(
            thread_style(thread).bold(),
            &phrase::thread_name(witness, thread),
        )
        .and(
            if inside { STRONG } else { PLAIN },
            &format!("  {}", phrase::whereabouts(frame, thread)),
        )
    };
    let mut panel = Panel::default();
    for thread in 0..frame.threads.len() {
        let first = panel.lines.len();
        panel.lines.push(head(thread));
        let offers = session.playback.offers.iter();
        for offer in offers.filter(|offer| offer.next.thread.index() == thread) {
            let chosen = selected == Some(offer.next);
            let line = Line::of(STRONG, if chosen { " ▸ " } else { "   " })
                .and(DIM, &format!("[{}] ", offer.next))
                .and(if chosen { STRONG } else { PLAIN }, &offer.label);
            let row = panel.lines.len();
            panel.lines.extend(line.wrap_indented(width, 7));
            if chosen {
                // The thread's name stays in view with its first move.
                panel.focus = if row == first + 1 { first } else { row }..panel.lines.len();
            }
        }
    }
    panel
}

/// The variables, with those that the last step changed marked, then the buffers and the queues.
pub fn memory(session: &Session, width: usize) -> Panel {
    let (witness, frame) = (&session.playback.witness, session.frame());
    let mut earlier = witness.steps.iter().chain(&witness.cycle).rev().skip(1);
    let before = earlier.next().map_or(&witness.start, |step| &step.after);
    let mut lines: Vec<Line> = Vec::new();
    for (index, (name, value)) in witness.variables.iter().zip(&frame.values).enumerate() {
        let changed = before.values.get(index) != Some(value);
        let (style, star) = if changed {
            (WARN.bold(), "*")
        } else {
            (PLAIN, " ")
        };
        let item = Line::of(style, &format!("{name} = {value}{star}"));
        match lines.last_mut() {
            Some(line) if line.width() + 2 + item.width() <= width => {
                *line = std::mem::take(line).and(PLAIN, "  ").join(&item);
            }
            _ => lines.extend(item.wrap_indented(width, 4)),
        }
    }
    for (name, contents) in phrase::backlog(witness, frame) {
        let line = Line::of(DIM, &format!("{name}: ")).and(PLAIN, &contents);
        lines.extend(line.wrap_indented(width, 4));
    }
    Panel { lines, focus: 0..0 }
}

/// The source, with each thread's number beside the line of its next step.
pub fn source(session: &Session, selected: Option<Move>, width: usize) -> Panel {
    const MARKERS: usize = 6;
    const NARROW: usize = 70;
    let threads = &session.frame().threads;
    let digits = session.source.text.lines().count().to_string().len();
    let mut panel = Panel::default();
    for (text, number) in session.source.text.lines().zip(1..) {
        let here = Vec::from_iter((0..threads.len()).filter(|&t| threads[t].line == Some(number)));
        let mut markers = Line::default();
        for (index, &thread) in here.iter().enumerate() {
            let comma = if index > 0 { "," } else { "" };
            markers = markers
                .and(DIM, comma)
                .and(thread_style(thread).bold(), &thread.to_string());
        }
        let (arrow, style) = if here.is_empty() {
            ("", PLAIN)
        } else {
            ("▶", STRONG)
        };
        let markers = markers.clip(MARKERS - 1).and(STRONG, arrow);
        let label = Line::spaces(MARKERS - markers.width())
            .join(&markers)
            .and(DIM, &format!(" {number:>digits$} "));

        let first = panel.lines.len();
        // In a narrow window the code needs the room more than its indent does.
        let code = text.trim_start();
        let depth = Line::of(PLAIN, &text[..text.len() - code.len()]).width();
        let label = label.join(&Line::spaces(
            if width < NARROW { depth / 4 } else { depth }.min(width / 3),
        ));
        let indent = label.width() + 4;
        panel
            .lines
            .extend(label.and(style, code).wrap_indented(width, indent));
        let chosen = selected.is_some_and(|next| here.contains(&next.thread.index()));
        if chosen || (panel.focus.is_empty() && !here.is_empty()) {
            panel.focus = first..panel.lines.len();
        }
    }
    panel
}

/// The steps so far, a line each.
pub fn history(session: &Session) -> Panel {
    let witness = &session.playback.witness;
    let lead = witness.steps.iter().map(|step| (step, " "));
    let mut lines = Vec::new();
    for (step, sign) in lead.chain(witness.cycle.iter().map(|step| (step, "↻"))) {
        let (action, remark) = trace::describe(step);
        let name = phrase::thread_name(witness, step.thread);
        let line = Line::of(WARN, sign).and(DIM, &format!("{:>3} ", step.number));
        let line = line
            .and(thread_style(step.thread), &format!("{name}  "))
            .join(&action);
        lines.push(line.and(PLAIN, " ").join(&remark.unwrap_or_default()));
        lines.extend(phrase::repeat(step).map(|repeat| Line::spaces(5).and(WARN, &repeat)));
        let output = step.output.iter().flat_map(|text| text.lines().take(1));
        lines.extend(output.map(|text| Line::spaces(5).and(DIM, &format!("prints \"{text}\""))));
    }
    Panel {
        focus: lines.len().saturating_sub(1)..lines.len(),
        lines,
    }
}

/// The answer to the last key, and what the schedule shows so far. The gist comes first.
pub fn status(session: &Session, width: usize) -> Panel {
    let mut page = Page::new(width);
    if let Some(message) = &session.message {
        page.paragraph(STRONG, message);
    }
    verdict(&mut page, session);
    Panel::of(page)
}

fn verdict(page: &mut Page, session: &Session) {
    let playback = &session.playback;
    let faults = phrase::faults(&playback.witness.faults);
    let marked = session.timeline.loop_from().is_some();
    let again = match session.longer_loop() {
        Some(_) => "Press l for a longer loop, or step on.",
        None => "Step on, or undo.",
    };
    if session.goal_reached() {
        let next = if session.is_saved() {
            "Your answer is saved."
        } else {
            "Press s to save your answer."
        };
        page.paragraph(
            GOOD.bold(),
            &format!("✓ Goal reached: this shows {faults}. {next}"),
        );
    } else if let Some(failure) = &playback.failure {
        page.paragraph(
            BAD.bold(),
            &format!("✗ {}: {}", phrase::failure(failure.kind), failure.message),
        );
    } else if let Some(invalid) = &playback.invalid {
        page.paragraph(WARN, invalid);
    } else if let Some(unfair) = &playback.unfair {
        page.paragraph(WARN, &format!("{unfair} {again}"));
    } else if marked || !playback.witness.faults.is_empty() {
        let subject = if marked {
            "The loop is fair, and"
        } else {
            "This"
        };
        let aside = if session.exercise.goal.is_some() {
            ", which is not the goal"
        } else {
            ""
        };
        let (style, again) = (
            BAD.bold(),
            if marked && !aside.is_empty() {
                again
            } else {
                ""
            },
        );
        match playback.witness.faults.is_empty() {
            true => page.paragraph(WARN, &format!("{subject} shows no fault. {again}")),
            false => page.paragraph(
                style,
                &format!("✗ {subject} shows {faults}{aside}. {again}"),
            ),
        }
    }
    if let Some(&from) = session
        .loop_starts
        .first()
        .filter(|_| !marked && !session.goal_reached())
    {
        let state = match from {
            _ if from == session.timeline.at() => "No thread has to move".into(),
            0 => "Everything is as it was at the start".into(),
            _ => format!("Everything is as it was after step {from}"),
        };
        page.paragraph(WARN, &format!("↻ {state}. Press l to mark a loop."));
    }
    let sentences = playback.witness.explanation.iter();
    let fresh = sentences.filter(|&sentence| playback.unfair.as_ref() != Some(sentence));
    page.paragraph(PLAIN, &Vec::from_iter(fresh.cloned()).join(" "));
}

/// All steps as `grade replay` prints them, and the whole verdict.
pub fn trace(session: &Session, width: usize) -> Panel {
    let mut page = Page::new(width);
    trace::draw(&mut page, &session.playback.witness, Values::Always);
    page.gap();
    verdict(&mut page, session);
    let lines = page.into_lines();
    Panel {
        focus: lines.len().saturating_sub(1)..lines.len(),
        lines,
    }
}

pub fn help(width: usize) -> Panel {
    let mut page = Page::new(width);
    for (keys, effect) in HELP {
        page.hang(Line::of(STRONG, keys).pad(15), &Line::of(PLAIN, effect));
    }
    page.gap();
    page.paragraph(
        PLAIN,
        "A loop is fair when every thread that is outside its remainder and not asleep takes a step \
         in it. In the source, ▶ is a thread's next step. A * marks a value that has just changed.",
    );
    Panel::of(page)
}
