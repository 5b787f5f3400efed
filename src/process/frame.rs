//! How messages lie in a pipe. The other end is not trusted, so a frame takes memory only as it arrives.

use std::io::{self, ErrorKind, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

const MAX_BODY: usize = 512 << 20;
/// A body up to this size gets its memory at once.
const SMALL_BODY: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A request to the child, or its answer.
    Message,
    /// From a judge: the text of what it is doing now.
    Stage,
    /// A message between a judge and the worker with this number.
    Relayed(u32),
    /// From a judge: end this worker. To a judge: how it ended.
    Ended(u32),
}

#[derive(Debug, PartialEq)]
pub struct Frame {
    pub kind: Kind,
    pub body: Vec<u8>,
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(message).expect("messages are plain data")
}

pub fn decode<T: DeserializeOwned>(body: &[u8]) -> io::Result<T> {
    postcard::from_bytes(body).map_err(|error| io::Error::new(ErrorKind::InvalidData, error))
}

pub fn write(pipe: &mut impl Write, kind: Kind, body: &[u8]) -> io::Result<()> {
    if body.len() > MAX_BODY {
        return Err(ErrorKind::InvalidData.into());
    }
    let (tag, worker) = match kind {
        Kind::Message => (0, 0),
        Kind::Stage => (1, 0),
        Kind::Relayed(worker) => (2, worker),
        Kind::Ended(worker) => (3, worker),
    };
    let header = [tag, worker, body.len() as u32].map(u32::to_le_bytes);
    // In one piece, so that the reader is woken once.
    let (start, rest) = body.split_at(body.len().min(SMALL_BODY));
    pipe.write_all(&[header.as_flattened(), start].concat())?;
    pipe.write_all(rest)
}

pub fn read(pipe: &mut impl Read) -> io::Result<Frame> {
    let mut header = [[0; 4]; 3];
    pipe.read_exact(header.as_flattened_mut())?;
    let [tag, worker, length] = header.map(u32::from_le_bytes);
    let length = length as usize;
    let kind = match tag {
        _ if length > MAX_BODY => return Err(ErrorKind::InvalidData.into()),
        0 => Kind::Message,
        1 => Kind::Stage,
        2 => Kind::Relayed(worker),
        3 => Kind::Ended(worker),
        _ => return Err(ErrorKind::InvalidData.into()),
    };
    let mut body = Vec::with_capacity(length.min(SMALL_BODY));
    if pipe.take(length as u64).read_to_end(&mut body)? < length {
        return Err(ErrorKind::UnexpectedEof.into());
    }
    Ok(Frame { kind, body })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_read_back_in_order_and_one_that_is_cut_short_is_an_end_of_file() {
        let frames = [
            (Kind::Message, vec![]),
            (Kind::Stage, vec![1, 2]),
            (Kind::Relayed(7), vec![3; SMALL_BODY + 5]),
            (Kind::Ended(u32::MAX), vec![4]),
        ];
        let mut bytes = Vec::new();
        for (kind, body) in &frames {
            write(&mut bytes, *kind, body).unwrap();
        }
        write(&mut bytes, Kind::Message, &[5, 6]).unwrap();
        let pipe = &mut &bytes[..bytes.len() - 1];
        for (kind, body) in frames {
            assert_eq!(read(pipe).unwrap(), Frame { kind, body });
        }
        assert_eq!(read(pipe).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }

    #[test]
    fn stray_text_and_a_huge_length_are_invalid() {
        let huge = [0, 0, u32::MAX].map(u32::to_le_bytes);
        for mut bytes in [b"hello, world\n", huge.as_flattened()] {
            assert_eq!(read(&mut bytes).unwrap_err().kind(), ErrorKind::InvalidData);
        }
    }
}
