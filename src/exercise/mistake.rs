//! Mistakes in a TOML file, each tied to a file, a line and a key.

mod misfit;

use std::fmt;
use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use self::misfit::Misfit;
use super::encoding::decode;
use super::nearest::suggestion;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub struct ManifestError {
    pub file: String,
    /// From 1. A key that is missing is blamed on the table that lacks it.
    pub line: usize,
    /// With its tables: `rules.operations`. None for a syntax error on a line without a key.
    pub key: Option<String>,
    pub message: String,
}

impl fmt::Display for ManifestError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: ", self.file, self.line)?;
        if let Some(key) = &self.key {
            write!(f, "key `{key}`: ")?;
        }
        f.write_str(&self.message)
    }
}

/// Reads a TOML file whose key `format` must be `version`.
pub fn from_toml<T: DeserializeOwned>(
    file: &str,
    bytes: &[u8],
    version: u32,
) -> Result<T, ManifestError> {
    Document::parse(file, &decode(file, bytes)?)?.read(version, &[])
}

/// A parsed file that knows where each of its keys is.
pub(super) struct Document<'a> {
    file: &'a str,
    text: &'a str,
    table: Spanned<DeTable<'a>>,
    /// Each comes before those inside it.
    places: Vec<Place>,
}

struct Place {
    /// `hints[2].check`.
    path: String,
    /// From the key to the end of the value.
    span: Range<usize>,
    /// The value alone, if it is a string.
    string: Option<Range<usize>>,
}

impl<'a> Document<'a> {
    pub fn parse(file: &'a str, text: &'a str) -> Result<Self, ManifestError> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_of(text, error.span().map_or(0, |span| span.start));
            let content = text.lines().nth(line - 1).unwrap_or("");
            ManifestError {
                file: file.into(),
                line,
                key: key_on(content),
                message: format!("{}{}", error.message(), look_alike(content)),
            }
        })?;
        let mut places = Vec::new();
        index_table("", table.get_ref(), &mut places);
        Ok(Self {
            file,
            text,
            table,
            places,
        })
    }

    /// `plain_keys` are those that belong above the first table, where people forget to put them.
    pub fn read<T: DeserializeOwned>(
        &self,
        version: u32,
        plain_keys: &[&str],
    ) -> Result<T, ManifestError> {
        // The version comes first: a newer file's unknown keys are not its author's mistake.
        let found = self.table.get_ref().get("format").and_then(|value| {
            let integer = value.get_ref().as_integer()?;
            u64::from_str_radix(integer.as_str(), integer.radix()).ok()
        });
        match found {
            Some(found) if found == u64::from(version) => {}
            Some(found) if found > u64::from(version) => {
                let message =
                    format!("format {found} needs a newer grade; this one reads {version}");
                return Err(self.blame("format", message));
            }
            _ => {
                let message = format!("the file must say `format = {version}`, without quotes");
                return Err(self.blame("format", message));
            }
        }
        T::deserialize(toml::de::Deserializer::from(self.table.clone()))
            .map_err(|error| self.explain::<T>(&error, plain_keys))
    }

    /// Each path with its value as written, for the values that are strings.
    pub fn strings(&self) -> impl Iterator<Item = (&str, &str)> {
        let strings = self.places.iter();
        strings.filter_map(|place| Some((&*place.path, &self.text[place.string.clone()?])))
    }

    /// A mistake at a path, or at the nearest thing above it that the file has.
    pub fn blame(&self, path: &str, message: impl Into<String>) -> ManifestError {
        let encloses = |place: &str| {
            let rest = path.strip_prefix(place);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let place = self.places.iter().rfind(|place| encloses(&place.path));
        self.at(
            place.map_or(0, |place| place.span.start),
            path,
            message.into(),
        )
    }

    fn explain<T: DeserializeOwned>(
        &self,
        error: &toml::de::Error,
        plain_keys: &[&str],
    ) -> ManifestError {
        let span = error.span().unwrap_or(0..0);
        let path = self
            .places
            .iter()
            .rfind(|Place { span: place, .. }| {
                !span.is_empty() && place.start <= span.start && span.end <= place.end
            })
            .map_or("", |place| &place.path);
        let is_misplaced =
            |name: &str| plain_keys.contains(&name) && path.ends_with(&format!(".{name}"));
        let message = match misfit::at::<T>(&self.table, &span) {
            Some(Misfit::MissingKey(key)) => {
                return self.at(span.start, &join(path, key), "it is required".into());
            }
            Some(Misfit::UnknownKey(name, _) | Misfit::UnknownName(name, _))
                if is_misplaced(&name) =>
            {
                format!("`{name}` must go above the first [table]")
            }
            Some(Misfit::UnknownKey(name, known)) => {
                format!("there is no such key; {}", suggestion(&name, known))
            }
            Some(Misfit::UnknownName(name, known)) => {
                format!("`{name}` is not known; {}", suggestion(&name, known))
            }
            Some(Misfit::WrongValue { expected, found }) => {
                format!("expected {expected}, found {found}")
            }
            None => error.message().into(),
        };
        self.at(span.start, path, message)
    }

    fn at(&self, offset: usize, path: &str, message: String) -> ManifestError {
        let keys = path.split('.').filter_map(|key| key.split('[').next());
        ManifestError {
            file: self.file.into(),
            line: line_of(self.text, offset),
            key: (!path.is_empty()).then(|| keys.collect::<Vec<_>>().join(".")),
            message,
        }
    }
}

fn index_table(path: &str, table: &DeTable, places: &mut Vec<Place>) {
    for (key, value) in table {
        let start = key.span().start.min(value.span().start);
        let end = key.span().end.max(value.span().end);
        index_value(join(path, key.get_ref()), start..end, value, places);
    }
}

fn index_value(
    path: String,
    span: Range<usize>,
    value: &Spanned<DeValue>,
    places: &mut Vec<Place>,
) {
    places.push(Place {
        path: path.clone(),
        span,
        string: value.get_ref().is_str().then(|| value.span()),
    });
    match value.get_ref() {
        DeValue::Table(table) => index_table(&path, table, places),
        DeValue::Array(items) => {
            for (i, item) in items.iter().enumerate() {
                index_value(format!("{path}[{i}]"), item.span(), item, places);
            }
        }
        _ => {}
    }
}

fn join(table: &str, key: &str) -> String {
    match table {
        "" => key.into(),
        _ => format!("{table}.{key}"),
    }
}

/// The line of a byte offset. The end of the file counts as its last line.
fn line_of(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset.min(text.len().saturating_sub(1))];
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

/// Points out what a word processor or a web page puts in place of TOML's own characters.
fn look_alike(line: &str) -> &'static str {
    if line.contains('\u{a0}') {
        "; the line has a no-break space, so type its spaces again"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; the line has curly quotes, and TOML needs straight ones"
    } else {
        ""
    }
}

/// The key that a line starts with, for a file that does not parse.
fn key_on(line: &str) -> Option<String> {
    let key = line.split_once('=')?.0.trim();
    let bare = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    (!key.is_empty() && key.chars().all(bare)).then(|| key.into())
}
