//! The JSON format: the report's data as it is.

use serde::Serialize;

use super::escape::is_hazard;
use super::{Document, Report, SCHEMA};

pub fn render(reports: &[Report]) -> String {
    to_string(&Document {
        schema: SCHEMA,
        reports: reports.to_vec(),
    })
}

/// Indented JSON that is also safe to print: it decodes to the same strings, but holds no character
/// that acts on a terminal.
pub fn to_string(value: &impl Serialize) -> String {
    let json = serde_json::to_string_pretty(value).expect("reports have only string keys");
    escape(&json, |c| c != '\n' && is_hazard(c)) + "\n"
}

/// Writes some characters as `\u0000`. They must be below U+10000 and occur only inside strings.
pub fn escape(json: &str, unwanted: impl Fn(char) -> bool) -> String {
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        if unwanted(c) {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}
