//! The main loop of a worker process. It ends when the grader closes the pipe.

use std::io::{self, BufWriter};

use anyhow::{Context, Result};

use super::host::Library;
use super::lifetime::bind_to_parent;
use super::protocol::{Load, Order, receive, send};
use super::real::run_real_threads;
use super::runner::Runner;
use crate::confine;
use crate::guest::abi::PROBLEM_NAME;
use crate::model::{Failure, Rulebook, RulesLibrary, System};
use crate::program::{Fail, Session};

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

    let mut session = None;
    while let Ok(order) = receive(&mut input) {
        let request = match order {
            Order::Ask(request) => request,
            Order::RunOnRealThreads(setting, plan) => {
                let system = System::of(setting).map_err(anyhow::Error::msg)?;
                let rulebook = system.rulebook;
                let run = run_real_threads(library, system, plan)?;
                return Ok(send(&mut output, &fault(rulebook).map_or(Ok(run), Err))?);
            }
        };
        let session = match &mut session {
            Some(session) => session,
            None => session.insert(Session::new(
                Box::new(Runner::new(library)?),
                load.accelerates,
            )),
        };
        let answer = match session.answer(request) {
            Ok(answer) => Ok(answer),
            Err(Fail::Student(failure)) => Err(failure),
            Err(Fail::Grader(error)) => return Err(error),
        };
        let fault = session.system().and_then(|it| fault(it.rulebook));
        send(&mut output, &fault.map_or(answer, Err))?;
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

fn fault(rulebook: Rulebook) -> Option<Failure> {
    match rulebook {
        Rulebook::Compiled(library) => library.fault().cloned(),
        Rulebook::BuiltIn(_) => None,
    }
}
