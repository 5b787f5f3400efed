//! A line on standard error that says what is going on, once something has taken a second.
//!
//! It appears only on a terminal, and leaves nothing behind.

use std::io::{IsTerminal, stderr};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// What is being worked on, and how far that is. Global, since `Options::progress` is a plain `fn`.
static STATUS: Mutex<(String, String)> = Mutex::new((String::new(), String::new()));

/// Shows until it is dropped.
pub struct Spinner(Option<(Sender<()>, JoinHandle<()>)>);

impl Spinner {
    pub fn start(subject: &str) -> Self {
        self::subject(subject);
        Self(stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let wait = move |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            (stop, thread::spawn(|| spin(wait)))
        }))
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

pub fn subject(subject: &str) {
    if let Ok(mut status) = STATUS.lock() {
        *status = (subject.into(), String::new());
    }
}

/// The value for `Options::progress`.
pub fn stage(phrase: &str) {
    if let Ok(mut status) = STATUS.lock() {
        status.1 = format!(": {phrase}");
    }
}

/// `wait` sleeps, and says whether the work still goes on.
fn spin(wait: impl Fn(Duration) -> bool) {
    if !wait(PATIENCE) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
    let bar = ProgressBar::new_spinner()
        .with_style(style.expect("the template is valid"))
        .with_elapsed(PATIENCE);
    while wait(TICK) {
        if let Ok(status) = STATUS.lock() {
            bar.set_message(format!("{}{}", status.0, status.1));
        }
        bar.tick();
    }
    bar.finish_and_clear();
}
