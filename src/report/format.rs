//! The output formats, and where their output goes.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};

use super::{Report, github, gradescope, html, json, junit, markdown, printable_line, text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For a terminal, within 100 columns
    #[default]
    Text,
    /// Everything that was found, for other programs
    Json,
    /// One page that works offline and steps through each failure
    Html,
    /// JUnit XML, as GitLab and most CI servers read it
    Junit,
    /// GitHub-flavoured Markdown
    Markdown,
    /// Annotations and a step summary for GitHub Actions
    Github,
    /// Gradescope's results.json
    Gradescope,
}

/// The reports as one document that ends in a line break. Only text has colour.
pub fn render(format: Format, reports: &[Report], colour: bool) -> String {
    match format {
        Format::Text => text::render(reports, colour),
        Format::Json => json::render(reports),
        Format::Html => html::render(reports),
        Format::Junit => junit::render(reports),
        Format::Markdown => markdown::render(reports),
        Format::Github => github::render(reports),
        Format::Gradescope => gradescope::render(reports),
    }
}

/// Whether standard output is a terminal that takes colour, and `NO_COLOR` is not set.
pub fn colour_wanted() -> bool {
    let stdout = std::io::stdout();
    stdout.is_terminal() && anstream::AutoStream::choice(&stdout) != anstream::ColorChoice::Never
}

/// Writes the reports to a file or to standard output. `github` also adds to the step summary.
pub fn deliver(format: Format, reports: &[Report], output: Option<&Path>) -> Result<()> {
    match output {
        Some(path) => std::fs::write(path, render(format, reports, false))
            .with_context(|| format!("cannot write {}", printable_line(&path.to_string_lossy())))?,
        None => print(&render(format, reports, colour_wanted()))?,
    }
    if format == Format::Github {
        github::append_step_summary(reports)?;
    }
    Ok(())
}

/// Writes rendered text to standard output. A reader that stops early, like `head`, is no error.
pub fn print(rendered: &str) -> Result<()> {
    // `always` passes everything through, and translates colours for an old Windows console.
    let mut stdout = anstream::AutoStream::always(std::io::stdout().lock());
    let written = stdout.write_all(rendered.as_bytes());
    match written.and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}
