//! What goes through the pipe to a worker, and its framing.

use std::io::{self, Read, Write};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::real::RealPlan;
use crate::model::Setting;
use crate::program::Request;

const MAX_FRAME: u64 = 512 << 20;

/// The first message. Its answer is a `Result<(), String>`, whose error is the grader's.
#[derive(Serialize, Deserialize)]
pub struct Load {
    pub library: PathBuf,
    /// The worker's own copy of a problem's compiled rules. No mark rests on what it makes of them.
    pub rules: Option<PathBuf>,
    pub confine: bool,
    pub accelerates: bool,
}

/// Each has one answer, a `Result<_, Failure>`.
#[derive(Serialize, Deserialize)]
pub enum Order {
    Ask(Request),
    /// The only order that a worker gets, if it gets this one.
    RunOnRealThreads(Setting, RealPlan),
}

pub fn send(pipe: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_io(message, vec![0; 8]).map_err(io::Error::other)?;
    let len = frame.len() as u64 - 8;
    frame[..8].copy_from_slice(&len.to_le_bytes());
    pipe.write_all(&frame)?;
    pipe.flush()
}

pub fn receive<T: DeserializeOwned>(pipe: &mut impl Read) -> io::Result<T> {
    let mut len = [0; 8];
    pipe.read_exact(&mut len)?;
    let len = u64::from_le_bytes(len);
    if len > MAX_FRAME {
        return Err(io::Error::other("the message is too long"));
    }
    let mut frame = vec![0; len as usize];
    pipe.read_exact(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
