//! One self-contained page.

use super::{Report, text};

pub fn render(reports: &[Report]) -> String {
    let text = text::render(reports, false)
        .replace('&', "&amp;")
        .replace('<', "&lt;");
    format!("<!doctype html>\n<meta charset=\"utf-8\">\n<pre>{text}</pre>\n")
}
