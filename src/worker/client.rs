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

use super::protocol::{
    DiagnosisPlan, LearnPlan, Learned, Load, Pump, ReplayPlan, Request, Sample, SamplePlan,
    receive, send,
};
use super::real::{RealPlan, RealRun};
use crate::model::{
    Automata, Diagnosis, Failure, FailureKind, LocalId, Rulebook, Setting, System, ThreadId, Trace,
};

/// The last resort, far above any honest request on a loaded machine. The worker's own timer ends
/// ordinary hangs long before.
const DEADLINE: Duration = Duration::from_secs(120);

/// Why grading ends early.
#[derive(Debug)]
pub enum Fail {
    Student(Failure),
    Grader(anyhow::Error),
}

impl From<anyhow::Error> for Fail {
    fn from(error: anyhow::Error) -> Self {
        Self::Grader(error)
    }
}

pub struct Worker {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// Tells the keeper whether an answer is due. Dropping it ends the process.
    busy: Option<Sender<bool>>,
    keeper: Option<JoinHandle<Option<String>>>,
    /// How many stages each thread of the open system has.
    stages: Vec<usize>,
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

impl Worker {
    pub fn start(
        program: &Path,
        library: &Path,
        rulebook: Rulebook,
        confine: bool,
        strides: bool,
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
            stages: Vec::new(),
            rulebook,
        };
        let library =
            std::path::absolute(library).context("cannot find the compiled submission")?;
        let rules = rulebook.library().map(Into::into);
        let loaded: Result<(), String> = worker.exchange(&Load {
            library,
            rules,
            confine,
            strides,
        })?;
        loaded.map_err(|error| anyhow!(error))?;
        Ok(worker)
    }

    pub fn open(&mut self, system: &System, hash_seed: u64) -> Result<(), Fail> {
        self.stages = system.roles.iter().map(|role| role.stages.len()).collect();
        self.ask(&Request::Open(system.setting(), hash_seed))
    }

    pub fn learn(&mut self, plan: &LearnPlan) -> Result<Learned, Fail> {
        let learned: Learned = self.ask(&Request::Learn(Box::new(plan.clone())))?;
        let threads = plan.origin.as_ref().map_or(0, |_| self.stages.len());
        let exists = |at: &LocalId| at.index() < learned.automata.states.len();
        let has_locals = learned.locals.len() == threads && learned.locals.iter().all(exists);
        self.check(&learned.automata, has_locals)?;
        Ok(learned)
    }

    pub fn sample(&mut self, plan: SamplePlan) -> Result<Sample, Fail> {
        let sample: Sample = self.ask(&Request::Sample(plan))?;
        let steps: usize = sample.runs.iter().map(Vec::len).sum();
        let most = plan.steps + plan.marathon * super::schedulers::MARATHON.len();
        self.check(&sample.script, steps <= most)?;
        Ok(sample)
    }

    pub fn pump(&mut self, pump: &Pump) -> Result<Option<usize>, Fail> {
        let rounds: Option<usize> = self.ask(&Request::Pump(pump.clone()))?;
        Ok(rounds.filter(|&rounds| rounds <= pump.rounds))
    }

    fn check(&self, automata: &Automata, rest_is_sound: bool) -> Result<(), Fail> {
        if rest_is_sound && automata.is_well_formed(&self.stages) {
            return Ok(());
        }
        let message = "the process that runs the code answered nonsense";
        Err(Fail::Student(Failure::new(FailureKind::Crash, message)))
    }

    pub fn replay(&mut self, plan: ReplayPlan) -> Result<Trace, Fail> {
        let trace: Trace = self.ask(&Request::Replay(plan))?;
        match &trace.failure {
            Some(failure) if failure.kind == FailureKind::Problem => {
                Err(self.blame(failure.clone()))
            }
            _ => Ok(trace),
        }
    }

    pub fn diagnose(&mut self, plan: DiagnosisPlan) -> Result<Diagnosis, Fail> {
        let diagnosis: Diagnosis = self.ask(&Request::Diagnose(plan))?;
        let exists = |thread: ThreadId| thread.index() < self.stages.len();
        let is_sound = diagnosis.threads().all(exists);
        Ok(if is_sound {
            diagnosis
        } else {
            Diagnosis::default()
        })
    }

    pub fn run_real_threads(mut self, setting: &Setting, plan: RealPlan) -> Result<RealRun, Fail> {
        self.ask(&Request::Real(setting.clone(), plan))
    }

    fn ask<T: DeserializeOwned>(&mut self, request: &Request) -> Result<T, Fail> {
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

impl Drop for Worker {
    fn drop(&mut self) {
        self.end();
    }
}
