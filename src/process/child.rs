//! A child process, from the side of the user's command. Dropping it kills the process.

use std::io::{self, BufReader, ErrorKind, Read};
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, JoinHandle};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::frame::{self, Kind};
use super::watch::Watched;
use super::{Ending, GAVE_UP, Launch, lock};

/// How much of the end of a child's standard error is kept.
const LAST_WORDS: usize = 8 << 10;
/// What Rust's runtime writes before it aborts for lack of memory. It gives no other sign.
const NO_MEMORY: &str = "memory allocation of ";

pub struct Child {
    pub(super) input: ChildStdin,
    pub(super) output: BufReader<ChildStdout>,
    pub(super) watched: Arc<Mutex<Watched>>,
    /// The thread that started it, and that reads its standard error.
    keeper: Option<JoinHandle<String>>,
}

impl Child {
    /// Does not wait for it to get ready. If it never does, the first request says so.
    pub fn start(launch: &Launch) -> Result<Self, Ending> {
        let program = launch.program.display();
        Self::spawn(launch)
            .map_err(|error| Ending::GaveUp(format!("cannot start {program}: {error}")))
    }

    fn spawn(launch: &Launch) -> io::Result<Self> {
        let mut command = Command::new(&launch.program);
        command.arg("worker").env_clear().stdin(Stdio::piped());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        // Windows cannot load a library without it.
        command.envs(std::env::var_os("SystemRoot").map(|root| ("SystemRoot", root)));

        // Linux kills a child when the thread that started it ends, so that thread lasts as long as it.
        let (started, outcome) = mpsc::channel();
        let keeper = thread::Builder::new().spawn(move || {
            let mut process = command.spawn();
            let errors = process.as_mut().ok().and_then(|it| it.stderr.take());
            let _ = started.send(process);
            errors.map(last_words).unwrap_or_default()
        })?;
        let mut process = outcome.recv().map_err(io::Error::other)??;
        let pipes = process.stdin.take().zip(process.stdout.take());
        let (mut input, output) = pipes.expect("both were asked for");
        let _ = frame::write(&mut input, Kind::Message, &frame::encode(launch));
        Ok(Self {
            input,
            output: BufReader::new(output),
            watched: Watched::start(process, launch.limits)?,
            keeper: Some(keeper),
        })
    }

    pub fn ask<T: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<T, Ending> {
        let answer = self.exchange(&frame::encode(request))?;
        frame::decode(&answer).map_err(|error| self.end(&error))
    }

    pub(super) fn exchange(&mut self, request: &[u8]) -> Result<Vec<u8>, Ending> {
        self.converse(request, |child| match frame::read(&mut child.output)? {
            answer if answer.kind == Kind::Message => Ok(answer.body),
            _ => Err(ErrorKind::InvalidData.into()),
        })
    }

    /// Sends a request, and holds the child to its limits while `listen` waits for the answer.
    pub(super) fn converse<T>(
        &mut self,
        request: &[u8],
        listen: impl FnOnce(&mut Self) -> io::Result<T>,
    ) -> Result<T, Ending> {
        lock(&self.watched).begin_request();
        let sent = frame::write(&mut self.input, Kind::Message, request);
        let answer = sent.and_then(|()| listen(self));
        let answer = answer.map_err(|error| self.end(&error));
        lock(&self.watched).end_request();
        answer
    }

    /// Ends the process, whose pipe has failed with `error`.
    fn end(&mut self, error: &io::Error) -> Ending {
        // One that has closed the pipe is left to end in its own way, within its limits.
        if error.kind() != ErrorKind::UnexpectedEof {
            let _ = lock(&self.watched).kill();
        }
        let words = self.keeper.take().and_then(|keeper| keeper.join().ok());
        let words = words.unwrap_or_default();
        let (status, excess) = lock(&self.watched).kill();
        match (status, excess) {
            (_, Some(excess)) => excess,
            _ if error.kind() == ErrorKind::InvalidData => Ending::Garbled,
            (Ok(status), _) if status.code() == Some(GAVE_UP) => {
                Ending::GaveUp(words.rsplit('\0').next().unwrap_or_default().into())
            }
            _ if words.contains(NO_MEMORY) => Ending::OutOfMemory,
            (Ok(status), _) => Ending::Died(status.to_string()),
            (Err(error), _) => Ending::Died(error.to_string()),
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let _ = lock(&self.watched).kill();
    }
}

fn last_words(mut errors: ChildStderr) -> String {
    let (mut kept, mut piece) = (Vec::new(), [0; LAST_WORDS]);
    loop {
        match errors.read(&mut piece) {
            Ok(length @ 1..) => kept.extend(&piece[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            _ => return String::from_utf8_lossy(&kept).into(),
        }
        kept.drain(..kept.len().saturating_sub(LAST_WORDS));
    }
}
