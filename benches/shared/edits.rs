//! What the runs over edited files have in common: they keep the odd files, and count the outcomes.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;
use rayon::prelude::*;

/// Writes a file below `target/tmp/`, and says where it is and why.
pub fn keep(folder: &str, name: &str, source: &str, remark: &str) -> Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    fs::create_dir_all(&folder)?;
    let file = folder.join(format!("{name}.rs"));
    fs::write(&file, source)?;
    println!("{} {remark}", file.display());
    Ok(())
}

fn show_progress(done: usize, total: usize) {
    if done.is_multiple_of(50) {
        eprintln!("{done} of {total} graded");
    }
}

/// For each edit that was tried, its kind and what came of it.
pub struct Tally<Outcome> {
    results: Vec<(String, Outcome)>,
    total: usize,
}

impl<Outcome: PartialEq> Tally<Outcome> {
    /// Tries the first `limit` edits, or all.
    pub fn of<Edit>(
        edits: &[Edit],
        limit: Option<usize>,
        mut judge: impl FnMut(usize, &Edit) -> Result<(String, Outcome)>,
    ) -> Result<Self> {
        let (mut results, total) = (Vec::new(), edits.len());
        for (index, edit) in edits.iter().take(limit.unwrap_or(total)).enumerate() {
            results.push(judge(index, edit)?);
            show_progress(results.len(), total);
        }
        Ok(Self { results, total })
    }

    /// The same on all cores.
    pub fn in_parallel<Edit: Sync>(
        edits: &[Edit],
        limit: Option<usize>,
        judge: impl Fn(usize, &Edit) -> Result<(String, Outcome)> + Sync,
    ) -> Result<Self>
    where
        Outcome: Send,
    {
        let (done, total) = (AtomicUsize::new(0), edits.len());
        let tried = edits.iter().take(limit.unwrap_or(total)).enumerate();
        let results = tried.par_bridge().map(|(index, edit)| {
            let result = judge(index, edit);
            show_progress(done.fetch_add(1, Relaxed) + 1, total);
            result
        });
        let results = results.collect::<Result<_>>()?;
        Ok(Self { results, total })
    }

    pub fn has(&self, outcome: Outcome) -> bool {
        self.results.iter().any(|it| it.1 == outcome)
    }

    /// Prints a table with a row for each kind, and a column for each outcome.
    pub fn print(&self, kinds: impl Iterator<Item = String>, columns: &[(&str, Outcome)]) {
        let titles: Vec<_> = columns.iter().map(|column| column.0).collect();
        println!("\n| Edit | {} |", titles.join(" | "));
        println!("| --- |{}", " ---: |".repeat(columns.len()));
        for kind in kinds {
            let own = || self.results.iter().filter(|it| it.0 == kind);
            let count = |outcome: &Outcome| own().filter(|it| it.1 == *outcome).count().to_string();
            let counts: Vec<_> = columns.iter().map(|column| count(&column.1)).collect();
            println!("| `{kind}` | {} |", counts.join(" | "));
        }
        println!("\n{} of {} were tried.", self.results.len(), self.total);
    }
}
