//! How a TOML value fails to fit the type that is read from it, as data.
//!
//! `toml` gives such an error only as a sentence about Rust's types. Serde hands its parts to the error
//! type of whichever deserializer is reading, so a file that does not fit is read again by this one.

use std::fmt;
use std::ops::Range;

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{
    DeserializeOwned, Deserializer, Error, Expected, IntoDeserializer, Unexpected, Visitor,
};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Debug)]
pub enum Misfit {
    MissingKey(&'static str),
    /// With the keys that the table may have.
    UnknownKey(String, &'static [&'static str]),
    /// With the names that may stand there.
    UnknownName(String, &'static [&'static str]),
    WrongValue {
        expected: String,
        found: String,
    },
}

/// What is wrong at `span`, where `toml` has found that `table` is no `T`. None if only words say it.
pub fn at<T: DeserializeOwned>(table: &Spanned<DeTable>, span: &Range<usize>) -> Option<Misfit> {
    let root = Spanned::new(table.span(), DeValue::Table(table.get_ref().clone()));
    let refusal = T::deserialize(Reader(root)).err()?;
    refusal
        .misfit
        .filter(|_| refusal.span.as_ref() == Some(span))
}

#[derive(Debug, thiserror::Error)]
#[error("{misfit:?}")]
struct Refusal {
    misfit: Option<Misfit>,
    /// The innermost key or value that was being read.
    span: Option<Range<usize>>,
}

impl Refusal {
    fn new(misfit: impl Into<Option<Misfit>>) -> Self {
        Self {
            misfit: misfit.into(),
            span: None,
        }
    }
}

impl Error for Refusal {
    fn custom<T: fmt::Display>(_words: T) -> Self {
        Self::new(None)
    }

    fn missing_field(key: &'static str) -> Self {
        Self::new(Misfit::MissingKey(key))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::new(Misfit::UnknownKey(key.into(), known))
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::new(Misfit::UnknownName(name.into(), known))
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::new(Misfit::WrongValue {
            expected: expected.to_string(),
            found: found.to_string(),
        })
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn invalid_length(_length: usize, expected: &dyn Expected) -> Self {
        Self::invalid_type(Unexpected::Seq, expected)
    }
}

/// A value, or a key as a string.
struct Reader<'a>(Spanned<DeValue<'a>>);

impl<'de> Reader<'_> {
    /// `wanted` is TOML's name for what the visitor takes. The author of a file never sees Rust's.
    fn visit<V: Visitor<'de>>(self, visitor: V, wanted: Option<&str>) -> Result<V::Value, Refusal> {
        let span = self.0.span();
        let result = match self.0.into_inner() {
            DeValue::String(text) => visitor.visit_str(&text),
            DeValue::Boolean(value) => visitor.visit_bool(value),
            DeValue::Integer(digits) => {
                let (digits, radix) = (digits.as_str(), digits.radix());
                let signed = i64::from_str_radix(digits, radix);
                match (signed, u64::from_str_radix(digits, radix)) {
                    (Ok(number), _) => visitor.visit_i64(number),
                    (_, Ok(number)) => visitor.visit_u64(number),
                    _ => Err(Refusal::invalid_value(Unexpected::Other(digits), &visitor)),
                }
            }
            DeValue::Float(digits) => match digits.as_str().parse() {
                Ok(number) => visitor.visit_f64(number),
                Err(error) => Err(Refusal::custom(error)),
            },
            DeValue::Datetime(_) => {
                Err(Refusal::invalid_type(Unexpected::Other("a date"), &visitor))
            }
            DeValue::Array(items) => {
                SeqDeserializer::new(items.into_iter().map(Reader)).deserialize_any(visitor)
            }
            DeValue::Table(table) => {
                let entries = table.into_iter().map(|(key, value)| {
                    let key = Spanned::new(key.span(), DeValue::String(key.into_inner()));
                    (Reader(key), Reader(value))
                });
                MapDeserializer::new(entries).deserialize_any(visitor)
            }
        };
        result.map_err(|mut refusal| {
            if refusal.span.is_none() {
                refusal.span = Some(span);
                if let (Some(Misfit::WrongValue { expected, .. }), Some(wanted)) =
                    (&mut refusal.misfit, wanted)
                {
                    *expected = wanted.into();
                }
            }
            refusal
        })
    }
}

macro_rules! wants {
    ($($wanted:expr => $($method:ident),+;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
            self.visit(visitor, $wanted)
        }
    )+)*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Refusal;

    wants! {
        None => deserialize_any;
        Some("a whole number from 0") => deserialize_u32, deserialize_u64;
        Some("a list in square brackets") => deserialize_seq;
        Some("true or false") => deserialize_bool;
        Some("text in quotes") => deserialize_str, deserialize_string;
        Some("a table") => deserialize_map;
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &str,
        _keys: &[&str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &str,
        _names: &[&str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        let result = match self.0.get_ref().as_str() {
            Some(name) => visitor.visit_enum(name.into_deserializer()),
            None => Err(Refusal::new(None)),
        };
        result.map_err(|refusal| Refusal {
            span: Some(self.0.span()),
            ..refusal
        })
    }

    /// TOML has no null, so a value that is there is `Some`.
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &str,
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        u8 u16 i8 i16 i32 i64 f32 f64 char bytes byte_buf unit unit_struct tuple tuple_struct
        identifier ignored_any
    }
}

impl IntoDeserializer<'_, Refusal> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
