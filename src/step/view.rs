//! Fits the panels to the terminal. The result is always exactly as high as it, and never wider.

use crossterm::event::KeyCode;

use super::panels::{self, Panel};
use super::session::Session;
use crate::model::Move;
use crate::report::text::page::{DIM, Line, PLAIN, STRONG};

const SMALLEST: (usize, usize) = (40, 12);
/// From this width, the source stands beside the other panels.
const SIDE_BY_SIDE: usize = 130;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Main,
    Trace,
    Help,
}

#[derive(Default)]
pub struct View {
    pub tab: Tab,
    /// The key that has to be pressed again to take effect.
    pub asked: Option<KeyCode>,
    /// The move to select when it is on offer.
    preferred: Option<Move>,
    /// The first line shown of the source, or of the tab that covers it.
    top: Option<usize>,
    /// The student has scrolled, so the focus may be out of view.
    scrolled: bool,
}

impl View {
    pub fn toggle(&mut self, tab: Tab) {
        self.tab = if self.tab == tab { Tab::Main } else { tab };
        (self.top, self.scrolled) = (None, false);
    }

    pub fn scroll(&mut self, by: isize) {
        self.top = self.top.map(|top| top.saturating_add_signed(by));
        self.scrolled = true;
    }

    /// The move that Enter makes.
    pub fn selected(&self, session: &Session) -> Option<Move> {
        let offers = offers(session);
        let wanted = self.preferred.or(session.timeline.ahead());
        let same = offers.iter().find(|&&next| Some(next) == wanted);
        let same_thread = || {
            offers
                .iter()
                .find(|next| wanted.is_some_and(|w| w.thread == next.thread))
        };
        same.or_else(same_thread).or(offers.first()).copied()
    }

    pub fn select(&mut self, session: &Session, by: isize) {
        let (offers, selected) = (offers(session), self.selected(session));
        if let Some(at) = offers.iter().position(|&next| Some(next) == selected) {
            self.prefer(offers[(at + offers.len()).saturating_add_signed(by) % offers.len()]);
        }
    }

    pub fn prefer(&mut self, next: Move) {
        (self.preferred, self.scrolled) = (Some(next), false);
    }

    /// After a step: shows where the threads are again, and selects the move that is ahead.
    pub fn follow(&mut self, session: &Session) {
        self.preferred = session.timeline.ahead().or(self.preferred);
        self.scrolled = false;
    }

    pub fn draw(&mut self, session: &Session, width: usize, height: usize) -> Vec<Line> {
        let mut lines;
        if width < SMALLEST.0 || height < SMALLEST.1 {
            let (columns, rows) = SMALLEST;
            let text = format!("The window is too small: {columns}×{rows} is needed. q leaves.");
            lines = Line::of(PLAIN, &text).wrap(width);
        } else {
            lines = panels::header(session, width).lines;
            lines.truncate(height / 6);
            let room = height - lines.len() - 1;
            lines.extend(match self.tab {
                Tab::Main => self.main(session, width, room),
                Tab::Trace => self.scrolling("Steps", &panels::trace(session, width), width, room),
                Tab::Help => self.scrolling("Keys", &panels::help(width), width, room),
            });
            lines.resize(height - 1, Line::default());
            lines.push(self.keys(session, width));
        }
        lines.resize(height, Line::default());
        lines.into_iter().map(|line| line.clip(width)).collect()
    }

    fn main(&mut self, session: &Session, width: usize, height: usize) -> Vec<Line> {
        let selected = self.selected(session);
        let status = panels::status(session, width);
        // The status keeps some room when it is empty, so that the other panels stay where they are.
        let foot = (status.lines.len() + 1).clamp(height / 6 + 1, height / 4 + 1);
        let room = height - foot;
        let beside = width >= SIDE_BY_SIDE;
        let side = if beside {
            (width * 2 / 5).min(70)
        } else {
            width
        };
        let listing = if beside { width - side - 3 } else { width };

        let source = panels::source(session, selected, listing);
        let threads = panels::threads(session, selected, side);
        let memory = panels::memory(session, side);
        let history = panels::history(session);
        let [a, b, c, d] =
            [&threads, &memory, &history, &source].map(|panel| panel.lines.len() + 1);
        // Each grant tops a panel up to a height, while room lasts.
        let (d, rest) = if beside {
            (0, room)
        } else {
            (d, 6.min(room.saturating_sub(16)))
        };
        let grants = [
            (0, a.min(3)),
            (1, b.min(2)),
            (3, d.min(4)),
            (0, a.min(room / 2)),
            (1, b.min(5)),
        ];
        let more = [
            (3, d.min(6)),
            (0, a),
            (1, b),
            (2, rest.max(c.min(2))),
            (3, d),
            (2, room),
        ];
        let heights = share(room, grants.into_iter().chain(more));

        let mut lines = fixed("Threads", &threads, side, heights[0]);
        lines.extend(fixed("Memory", &memory, side, heights[1]));
        lines.extend(fixed("Steps", &history, side, heights[2]));
        if beside {
            let left = self.scrolling("Source", &source, listing, room).into_iter();
            let join = |(left, right): (Line, Line)| {
                left.clip(listing).pad(listing).and(DIM, " │ ").join(&right)
            };
            lines = left.zip(lines).map(join).collect();
        } else {
            lines.splice(0..0, self.scrolling("Source", &source, listing, heights[3]));
        }
        let cut = status.lines.len() >= foot;
        lines.push(rule(
            if cut {
                "Press t to read all of this"
            } else {
                ""
            },
            width,
        ));
        lines.extend(status.lines.into_iter().take(foot - 1));
        lines
    }

    /// A panel that moves only when its focus would leave the view, or when it is scrolled.
    fn scrolling(&mut self, title: &str, panel: &Panel, width: usize, height: usize) -> Vec<Line> {
        let rows = height.saturating_sub(1);
        let shows_focus = |&top: &usize| top <= panel.focus.start && panel.focus.end <= top + rows;
        let kept = self
            .top
            .filter(|top| self.scrolled || panel.focus.is_empty() || shows_focus(top));
        let top = kept
            .unwrap_or_else(|| centred(panel, rows))
            .min(panel.lines.len().saturating_sub(rows));
        self.top = Some(top);
        framed(title, panel, top, width, height)
    }

    fn keys(&self, session: &Session, width: usize) -> Line {
        let last = session.frame().threads.len().clamp(1, 10) - 1;
        let threads = format!("0-{last}");
        let mut keys = match self.tab {
            Tab::Main => vec![
                ("?", "help"),
                ("q", "quit"),
                (&*threads, "step"),
                ("←→", "undo"),
            ],
            _ => {
                return Line::of(STRONG, "Esc")
                    .and(DIM, " back  ")
                    .and(STRONG, "↑↓")
                    .and(DIM, " scroll");
            }
        };
        keys.extend([("l", "loop"), ("s", "save")]);
        keys.extend(session.exercise.goal.is_none().then_some(("w", "failure")));
        keys.extend([("↑↓⏎", "pick"), ("t", "trace")]);
        let mut line = Line::default();
        for (key, effect) in keys {
            let longer = line
                .clone()
                .and(STRONG, key)
                .and(DIM, &format!(" {effect}"));
            if longer.width() <= width {
                line = longer.clone().pad((longer.width() + 2).min(width));
            }
        }
        line
    }
}

/// The moves on offer, in the order in which they are shown.
fn offers(session: &Session) -> Vec<Move> {
    let mut offers = Vec::from_iter(session.playback.offers.iter().map(|offer| offer.next));
    offers.sort_by_key(|next| next.thread);
    offers
}

fn share(mut room: usize, grants: impl Iterator<Item = (usize, usize)>) -> [usize; 4] {
    let mut heights = [0; 4];
    for (panel, wanted) in grants {
        let more = wanted.saturating_sub(heights[panel]).min(room);
        heights[panel] += more;
        room -= more;
    }
    heights
}

fn centred(panel: &Panel, rows: usize) -> usize {
    let margin = rows.saturating_sub(panel.focus.len()) / 2;
    let top = panel.focus.start.saturating_sub(margin);
    top.min(panel.lines.len().saturating_sub(rows))
}

fn fixed(title: &str, panel: &Panel, width: usize, height: usize) -> Vec<Line> {
    framed(
        title,
        panel,
        centred(panel, height.saturating_sub(1)),
        width,
        height,
    )
}

/// A title and the lines from `top`, exactly `height` in all. Arrows say where more lines are.
fn framed(title: &str, panel: &Panel, top: usize, width: usize, height: usize) -> Vec<Line> {
    let above = if top > 0 { " ↑" } else { "" };
    let below = if top + height <= panel.lines.len() {
        " ↓"
    } else {
        ""
    };
    let mut lines = Vec::new();
    if height > 1 {
        lines.push(rule(&format!("{title}{above}{below}"), width));
        lines.extend(panel.lines.iter().skip(top).cloned());
    }
    lines.resize(height, Line::default());
    lines
}

fn rule(title: &str, width: usize) -> Line {
    let line = if title.is_empty() {
        Line::default()
    } else {
        Line::of(DIM, &format!("── {title} "))
    };
    let rest = width.saturating_sub(line.width());
    line.and(DIM, &"─".repeat(rest))
}
