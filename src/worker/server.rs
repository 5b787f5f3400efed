//! The main loop of a worker process. It ends when the grader closes the pipe.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result};
use serde::Serialize;

use super::diagnose::diagnose;
use super::host::{HASH_SEED, Library};
use super::learn::learn;
use super::lifetime::bind_to_parent;
use super::live::{Live, Recall, Saved};
use super::protocol::{Load, Pump, Request, receive, send};
use super::pump::pump;
use super::real::run_real_threads;
use super::replay::replay;
use super::runner::{Patience, Runner};
use super::sample::sample;
use crate::confine;
use crate::guest::abi::PROBLEM_NAME;
use crate::model::{Failure, Rulebook, RulesLibrary, System};

/// The `Solution` that requests are about.
struct Open {
    system: System,
    live: Live,
    /// The last pump that was run, and the state that it led to.
    origin: Option<(Pump, Saved)>,
}

/// The main function of a worker process.
pub fn serve() -> Result<()> {
    bind_to_parent();
    let (mut input, mut output) = (io::stdin().lock(), BufWriter::new(io::stdout().lock()));
    let load: Load = receive(&mut input).context("a worker is started by grade itself")?;
    let library = load_all(&load);
    send(
        &mut output,
        &library
            .as_ref()
            .map(|_| ())
            .map_err(|error| format!("{error:#}")),
    )?;
    let library = library?;

    let mut open: Option<Open> = None;
    while let Ok(request) = receive(&mut input) {
        match request {
            Request::Real(setting, plan) => {
                let system = System::of(setting).map_err(anyhow::Error::msg)?;
                let rulebook = system.rulebook;
                let run = run_real_threads(library, system, plan)?;
                return Ok(send(&mut output, &fault(rulebook).map_or(Ok(run), Err))?);
            }
            Request::Open(setting, hash_seed) => {
                HASH_SEED.store(hash_seed, Relaxed);
                let system = System::of(setting).map_err(anyhow::Error::msg)?;
                let mut live = match open.take() {
                    Some(earlier) => earlier.live,
                    None => Live::new(Runner::new(library)?, load.strides),
                };
                send(&mut output, &live.open(&system))?;
                open = Some(Open {
                    system,
                    live,
                    origin: None,
                });
            }
            request => {
                answer(
                    open.as_mut().context("no instance is open")?,
                    request,
                    &mut output,
                )?;
            }
        }
    }
    Ok(())
}

fn load_all(load: &Load) -> Result<Library> {
    if let Some(rules) = &load.rules {
        RulesLibrary::load(rules, PROBLEM_NAME)?;
    }
    if load.confine {
        confine::worker(&load.library)?;
    }
    Library::load(&load.library)
}

fn answer(open: &mut Open, request: Request, output: &mut impl Write) -> io::Result<()> {
    let Open {
        system,
        live,
        origin,
    } = open;
    live.begin_request();
    match request {
        Request::Learn(plan) => {
            live.recall = Recall::Always;
            if !plan.patient {
                live.runner.patience = Patience::Brief;
            }
            let origin = origin
                .as_ref()
                .filter(|it| plan.origin.as_ref() == Some(&it.0));
            reply(
                learn(system, live, &plan, origin.map(|it| &it.1)),
                (system, live),
                output,
            )
        }
        Request::Sample(plan) => reply(sample(system, live, plan), (system, live), output),
        Request::Pump(plan) => {
            *origin = pump(system, live, plan);
            reply(
                origin.as_ref().map(|(done, _)| done.rounds),
                (system, live),
                output,
            )
        }
        Request::Replay(plan) => {
            live.recall = Recall::Never;
            reply(replay(system, live, &plan), (system, live), output)
        }
        Request::Diagnose(plan) => {
            live.recall = Recall::Always;
            reply(diagnose(system, live, &plan), (system, live), output)
        }
        Request::Open(..) | Request::Real(..) => unreachable!("the main loop answers these"),
    }
}

fn reply(
    answer: impl Serialize,
    (system, live): (&System, &Live),
    output: &mut impl Write,
) -> io::Result<()> {
    let failure = fault(system.rulebook).or_else(|| live.hidden_state());
    send(output, &failure.map_or(Ok(answer), Err))
}

fn fault(rulebook: Rulebook) -> Option<Failure> {
    match rulebook {
        Rulebook::Compiled(library) => library.fault().cloned(),
        Rulebook::BuiltIn(_) => None,
    }
}
