//! Starts and ends a judge's workers for it, and carries the messages between them.
//!
//! The judge says only which worker it means, by a number. What a worker runs, and how it is confined,
//! was decided before the judge was asked.

use std::collections::BTreeMap;
use std::io::{self, BufReader, ErrorKind};
use std::process::{ChildStdin, ChildStdout};
use std::sync::Mutex;
use std::thread;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::frame::{self, Frame, Kind};
use super::watch::Watched;
use super::{Child, Ending, Launch, lock};

/// More than a judge ever keeps at a time.
const MAX_WORKERS: usize = 8;

/// The workers of one judge. They last from one of its requests to the next.
pub struct Workers {
    launch: Launch,
    idle: Mutex<BTreeMap<u32, Child>>,
}

impl Workers {
    pub fn new(launch: Launch) -> Self {
        let idle = Mutex::default();
        Self { launch, idle }
    }

    /// Asks a worker, which is started if it is new.
    fn exchange(&self, number: u32, request: &[u8]) -> Result<Vec<u8>, Ending> {
        let mut idle = lock(&self.idle);
        let (known, is_full) = (idle.remove(&number), idle.len() >= MAX_WORKERS);
        drop(idle);
        let mut worker = match known {
            Some(worker) => worker,
            None if is_full => return Err(Ending::GaveUp("there are too many workers".into())),
            None => Child::start(&self.launch)?,
        };
        let answer = worker.exchange(request)?;
        lock(&self.idle).insert(number, worker);
        Ok(answer)
    }
}

/// One request to a judge, from when it is sent until it is answered.
struct Relay<'a> {
    workers: &'a Workers,
    on_stage: Option<fn(&str)>,
    watched: &'a Mutex<Watched>,
    to_judge: Mutex<&'a mut ChildStdin>,
    from_judge: Mutex<Inbox<'a>>,
}

struct Inbox<'a> {
    pipe: &'a mut BufReader<ChildStdout>,
    /// Once this is there, nothing more is read.
    answer: Option<io::Result<Vec<u8>>>,
}

impl Child {
    /// As [`Self::ask`], for a judge that needs workers and announces its stages.
    pub fn ask_with<T: DeserializeOwned>(
        &mut self,
        request: &impl Serialize,
        workers: &Workers,
        on_stage: Option<fn(&str)>,
    ) -> Result<T, Ending> {
        self.converse(&frame::encode(request), |judge| {
            let relay = Relay {
                workers,
                on_stage,
                watched: &judge.watched,
                to_judge: Mutex::new(&mut judge.input),
                from_judge: Mutex::new(Inbox {
                    pipe: &mut judge.output,
                    answer: None,
                }),
            };
            // The engine asks from two threads. Without a second one here, they take turns.
            thread::scope(|scope| {
                let _ = thread::Builder::new().spawn_scoped(scope, || relay.serve());
                relay.serve();
            });
            let answer = lock(&relay.from_judge).answer.take();
            frame::decode(&answer.expect("the relay ends at the answer")?)
        })
    }
}

impl Relay<'_> {
    fn serve(&self) {
        while let Some(Frame { kind, body }) = self.next_for_a_worker() {
            match kind {
                Kind::Relayed(number) => self.pass_on(number, &body),
                Kind::Ended(number) => {
                    let ended = lock(&self.workers.idle).remove(&number);
                    drop(ended);
                }
                Kind::Message | Kind::Stage => unreachable!("these are for no worker"),
            }
        }
    }

    /// None once the judge has answered or failed.
    fn next_for_a_worker(&self) -> Option<Frame> {
        let mut inbox = lock(&self.from_judge);
        while inbox.answer.is_none() {
            match frame::read(inbox.pipe) {
                Ok(frame) if frame.kind == Kind::Message => inbox.answer = Some(Ok(frame.body)),
                Ok(frame) if frame.kind == Kind::Stage => {
                    match (self.on_stage, str::from_utf8(&frame.body)) {
                        (Some(on_stage), Ok(stage)) => on_stage(stage),
                        _ => inbox.answer = Some(Err(ErrorKind::InvalidData.into())),
                    }
                }
                Ok(frame) => return Some(frame),
                Err(error) => inbox.answer = Some(Err(error)),
            }
        }
        None
    }

    fn pass_on(&self, number: u32, request: &[u8]) {
        lock(self.watched).begin_wait();
        let (kind, body) = match self.workers.exchange(number, request) {
            Ok(answer) => (Kind::Relayed(number), answer),
            Err(ending) => (Kind::Ended(number), frame::encode(&ending)),
        };
        lock(self.watched).end_wait();
        // If the judge is gone, the next read says so.
        let _ = frame::write(&mut *lock(&self.to_judge), kind, &body);
    }
}
