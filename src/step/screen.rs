//! The terminal in full-screen mode. However the program ends, the terminal is put back: on return,
//! on a panic, and on any signal that can be caught.

use std::io::{self, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use anyhow::{Context, Result};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute, queue};

use crate::report::text::page::Line;

static OPEN: AtomicBool = AtomicBool::new(false);

/// Full-screen mode lasts as long as this value.
pub struct Screen(());

impl Screen {
    pub fn open() -> Result<Self> {
        static GUARDS: Once = Once::new();
        GUARDS.call_once(|| {
            let report = std::panic::take_hook();
            // First, or the message would vanish with the screen that it was printed on.
            std::panic::set_hook(Box::new(move |panic| {
                restore();
                report(panic);
            }));
            #[cfg(unix)]
            restore_on_signals();
        });
        let screen = Self(());
        let mut out = io::stdout().lock();
        OPEN.store(true, SeqCst);
        terminal::enable_raw_mode().context("cannot take over the terminal")?;
        execute!(
            out,
            terminal::EnterAlternateScreen,
            terminal::DisableLineWrap,
            cursor::Hide
        )?;
        Ok(screen)
    }

    /// Columns and rows. A terminal that does not know its size is taken to have the usual one.
    pub fn size() -> (usize, usize) {
        match terminal::size() {
            Ok((columns @ 1.., rows @ 1..)) => (columns.into(), rows.into()),
            _ => (80, 24),
        }
    }

    /// Replaces the screen's rows, in one write so that it does not flicker.
    pub(super) fn draw(&mut self, lines: &[Line], colour: bool) -> Result<()> {
        let mut frame = Vec::new();
        for (line, row) in lines.iter().zip(0..) {
            queue!(frame, cursor::MoveTo(0, row), Clear(ClearType::CurrentLine))?;
            frame.extend(line.render(colour).bytes());
        }
        let mut out = io::stdout().lock();
        out.write_all(&frame)?;
        Ok(out.flush()?)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    let mut out = io::stdout().lock();
    if OPEN.swap(false, SeqCst) {
        // A terminal that has gone cannot be restored, and nobody is there to be told.
        let _ = execute!(
            out,
            cursor::Show,
            terminal::EnableLineWrap,
            terminal::LeaveAlternateScreen
        );
        let _ = terminal::disable_raw_mode();
    }
}

#[cfg(unix)]
fn restore_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])
    else {
        return;
    };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            // Held to the end, so that no frame is drawn on the restored screen.
            let _out = io::stdout().lock();
            restore();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}
