//! Reads the token stream of a value under a mutex, to show it and to find the numbers in it.

use std::collections::BTreeSet;

use crate::guest::abi::Tag;
use crate::model::Contents;

/// Text beyond this many bytes is left out.
const MAX_TEXT: usize = 200;
const MAX_DEPTH: usize = 64;

pub fn describe(bytes: &[u8]) -> Contents {
    let mut reader = Reader {
        bytes,
        numbers: BTreeSet::new(),
    };
    let mut text = reader.items("", 0).join(", ");
    // The outermost struct's name says nothing that the variable's does not.
    if let Some((name, _)) = text.split_once(" {")
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    {
        text.drain(..=name.len());
    }
    if let Some((end, _)) = text.char_indices().find(|&(index, _)| index >= MAX_TEXT) {
        text.replace_range(end.., "…");
    }
    // Every value that was ever seen is kept.
    text.shrink_to_fit();
    Contents {
        text,
        numbers: reader.numbers.into_iter().collect(),
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    numbers: BTreeSet<(String, u64)>,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (head, rest) = self.bytes.split_first_chunk()?;
        self.bytes = rest;
        Some(*head)
    }

    fn text(&mut self) -> Option<String> {
        let len = u16::from_le_bytes(self.take()?);
        Some(String::from_utf8_lossy(self.bytes.split_off(..usize::from(len))?).into_owned())
    }

    fn number(&mut self, path: &str) -> Option<u64> {
        let number = u64::from_le_bytes(self.take()?);
        self.numbers.insert((path.into(), number));
        Some(number)
    }

    /// The values up to the next `End`.
    fn items(&mut self, path: &str, depth: usize) -> Vec<String> {
        std::iter::from_fn(|| self.item(path, depth)).collect()
    }

    fn item(&mut self, path: &str, depth: usize) -> Option<String> {
        loop {
            let [tag] = self.take().filter(|_| depth < MAX_DEPTH)?;
            return Some(match Tag::from_code(tag.into())? {
                Tag::End => return None,
                Tag::Hidden => {
                    self.text()?;
                    continue;
                }
                Tag::Unsigned => self.number(path)?.to_string(),
                Tag::Signed => (self.number(path)? as i64).to_string(),
                Tag::Bool => (self.take()? != [0]).to_string(),
                Tag::Text => self.text()?,
                Tag::Field => {
                    let name = self.text()?;
                    let value = self.item(&format!("{path}.{name}"), depth + 1)?;
                    format!("{name}: {value}")
                }
                Tag::List => {
                    self.number(&format!("{path}.len()"))?;
                    format!("[{}]", self.items(path, depth + 1).join(", "))
                }
                Tag::Group => {
                    let name = self.text()?;
                    let named_fields = self.bytes.first() == Some(&(Tag::Field as u8));
                    let items = self.items(path, depth + 1).join(", ");
                    match (named_fields, items.is_empty()) {
                        (true, _) => format!("{name} {{{items}}}"),
                        (false, true) => name,
                        (false, false) => format!("{name}({items})"),
                    }
                }
            });
        }
    }
}
