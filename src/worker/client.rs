//! A worker process, from the grader's side. Dropping it kills the process.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, anyhow};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::protocol::{Load, Order, receive, send};
use super::real::{RealPlan, RealRun};
use crate::model::{Failure, FailureKind, Rulebook, Setting, Value};
use crate::program::{Answer, Budget, Fail, Program, Request};
use crate::submission::Library;

/// The last resort, far above any honest request on a loaded machine. The worker's own timer ends
/// ordinary hangs long before.
const DEADLINE: Duration = Duration::from_secs(120);

/// A compiled submission, and how to run it.
#[derive(Clone)]
pub struct Executable {
    pub library: std::sync::Arc<Library>,
    /// The `grade` binary that is run as a worker.
    pub worker: std::path::PathBuf,
    pub rulebook: Rulebook,
    pub confine: bool,
    /// See [`Session::new`](crate::program::Session::new).
    pub accelerates: bool,
}

/// Starts a process when it is first asked something, and another after each failure.
pub struct Worker {
    executable: Executable,
    process: Option<Process>,
}

impl Worker {
    pub fn new(executable: Executable) -> Self {
        Self {
            executable,
            process: None,
        }
    }

    /// Runs the code on the hardware, in a fresh process. What that shows decides no claim.
    pub fn run_real_threads(self, setting: &Setting, plan: RealPlan) -> Result<RealRun, Fail> {
        self.start()?
            .ask(&Order::RunOnRealThreads(setting.clone(), plan))
    }

    fn start(&self) -> Result<Process, Fail> {
        let it = &self.executable;
        Process::start(
            &it.worker,
            it.library.path(),
            it.rulebook,
            it.confine,
            it.accelerates,
        )
    }
}

impl Program for Worker {
    fn ask(&mut self, request: Request) -> Result<(Answer, Budget), Fail> {
        // A second `new` in one process would find the statics already used.
        let is_used_up =
            matches!(request, Request::Open(..)) && self.executable.library.has_statics;
        let spare = self.process.take().filter(|_| !is_used_up);
        let mut process = spare.map_or_else(|| self.start(), Ok)?;
        let (answer, cost) = process.ask(&Order::Ask(request))?;
        if let Answer::Trace(trace) = &answer
            && let Some(failure) =
                (trace.failure.clone()).filter(|it| it.kind == FailureKind::Problem)
        {
            return Err(process.blame(failure));
        }
        self.process = Some(process);
        Ok((answer, cost))
    }

    fn landmarks(&self) -> &[Value] {
        &self.executable.library.landmarks
    }
}

struct Process {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// Tells the keeper whether an answer is due. Dropping it ends the process.
    busy: Option<Sender<bool>>,
    keeper: Option<JoinHandle<Option<String>>>,
    rulebook: Rulebook,
}

/// Owns the process until it is overdue or no longer wanted. Returns how it ended, unless overdue.
fn keep(mut child: Child, busy: &mpsc::Receiver<bool>) -> Option<String> {
    let mut due = false;
    let overdue = loop {
        match busy.recv_timeout(DEADLINE) {
            Ok(now) => due = now,
            Err(RecvTimeoutError::Timeout) if !due => {}
            Err(error) => break error == RecvTimeoutError::Timeout,
        }
    };
    // It may have ended already.
    let _ = child.kill();
    let status = child
        .wait()
        .map_or_else(|error| error.to_string(), |status| status.to_string());
    (!overdue).then_some(status)
}

impl Process {
    fn start(
        program: &Path,
        library: &Path,
        rulebook: Rulebook,
        confine: bool,
        accelerates: bool,
    ) -> Result<Self, Fail> {
        let mut command = Command::new(program);
        command
            .arg("worker")
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        // Windows cannot load a library without it.
        command.envs(std::env::var_os("SystemRoot").map(|root| ("SystemRoot", root)));
        let mut child = command
            .spawn()
            .with_context(|| format!("cannot start {}", program.display()))?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (input, output) = pipes.context("the worker has no pipes")?;
        let (busy, orders) = mpsc::channel();
        let keeper = std::thread::spawn(move || keep(child, &orders));
        let mut worker = Self {
            input,
            output: BufReader::new(output),
            busy: Some(busy),
            keeper: Some(keeper),
            rulebook,
        };
        let library =
            std::path::absolute(library).context("cannot find the compiled submission")?;
        let rules = rulebook.library().map(Into::into);
        let loaded: Result<(), String> = worker.exchange(&Load {
            library,
            rules,
            confine,
            accelerates,
        })?;
        loaded.map_err(|error| anyhow!(error))?;
        Ok(worker)
    }

    fn ask<T: DeserializeOwned>(&mut self, request: &Order) -> Result<T, Fail> {
        self.exchange::<Result<T, Failure>>(request)?
            .map_err(|failure| self.blame(failure))
    }

    fn blame(&self, failure: Failure) -> Fail {
        match (failure.kind, self.rulebook) {
            (FailureKind::Problem, Rulebook::Compiled(rules)) => {
                Fail::Grader(rules.blame(&failure))
            }
            _ => Fail::Student(failure),
        }
    }

    fn exchange<T: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<T, Fail> {
        self.expect_answer(true);
        let answer = send(&mut self.input, request).and_then(|()| receive(&mut self.output));
        self.expect_answer(false);
        answer.map_err(|_| {
            let status = self.end();
            // The worker's timer ends no hang of the rules, so this may not be the student's fault.
            if status.is_none() && self.rulebook.library().is_some() {
                return Fail::Grader(anyhow!(
                    "there was no result in {} s. Either this answer has long delays between its shared \
                     accesses, or something in the exercise's problem.rs never ends",
                    DEADLINE.as_secs()
                ));
            }
            Fail::Student(match status {
                Some(status) => Failure::new(
                    FailureKind::Crash,
                    format!("the process that runs the code died ({status})"),
                ),
                None => Failure::new(
                    FailureKind::Hang,
                    format!("the code gave no answer in {} s", DEADLINE.as_secs()),
                )
                .help("Look for a loop without a shared access, or for long delays."),
            })
        })
    }

    fn expect_answer(&self, due: bool) {
        // If the keeper is gone, so is the process, and the pipe will say so.
        let _ = self.busy.as_ref().map(|busy| busy.send(due));
    }

    fn end(&mut self) -> Option<String> {
        self.busy = None;
        self.keeper.take()?.join().ok()?
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}
