//! Joins the shards of a class into the results that one run would have given.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::output::{Output, STUDENTS, Summary};
use super::{Shard, feedback};

pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Summary> {
    let shards = read_all(folders, out)?;
    let first = &shards[0].1;
    let (settings, roster) = (first.settings.clone(), first.roster.clone());
    let mut merged = Summary::begun(settings, Shard::WHOLE, roster, first.notes.clone());
    let output = Output::begin(out, &merged)?;
    for (folder, shard) in shards {
        for row in shard.rows {
            let parts: Vec<_> = Path::new(&row.folder).components().collect();
            ensure!(
                matches!(parts[..], [Component::Normal(_)]),
                "{} is damaged: {:?} is not the name of a folder",
                folder.display(),
                row.folder
            );
            let [json, text, html] = feedback::FILES.map(|name| {
                let path = folder.join(STUDENTS).join(&row.folder).join(name);
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
            });
            output.write_feedback(&row, [json?, text?, html?])?;
            merged.rows.push(row);
        }
    }
    output.finish(&mut merged)?;
    Ok(merged)
}

/// Every shard of one class, or an error that lists all that is wrong.
fn read_all<'a>(folders: &'a [PathBuf], out: &Path) -> Result<Vec<(&'a Path, Summary)>> {
    let mut problems = Vec::new();
    let mut shards: Vec<(&Path, Summary)> = Vec::new();
    for folder in folders {
        if folder
            .canonicalize()
            .ok()
            .is_some_and(|it| out.canonicalize().ok() == Some(it))
        {
            bail!("--out must not be one of the shards");
        }
        match Summary::read(folder)? {
            Some(summary) => shards.push((folder, summary)),
            None => problems.push(format!("{} holds no results", folder.display())),
        }
    }

    if let Some((reference, first)) = shards.first() {
        let mut holders: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (folder, summary) in &shards {
            let (shard, folder) = (summary.shard, folder.display().to_string());
            let mut differences = first.settings.differences(&summary.settings);
            differences.extend((first.roster != summary.roster).then(|| "students".into()));
            differences
                .extend((first.shard.count != shard.count).then(|| "number of shards".into()));
            if !differences.is_empty() {
                let (reference, differences) = (reference.display(), differences.join(", "));
                problems.push(format!(
                    "{folder} differs from {reference} in: {differences}"
                ));
            }
            if !summary.finished {
                problems.push(format!(
                    "shard {shard} in {folder} is unfinished: run it again"
                ));
            }
            holders.entry(shard.number).or_default().push(folder);
        }
        let count = first.shard.count;
        let missing = (1..=count).filter(|number| !holders.contains_key(number));
        problems.extend(
            missing
                .take(50)
                .map(|number| format!("shard {number}/{count} is missing")),
        );
        for (number, folders) in holders.iter().filter(|(_, folders)| folders.len() > 1) {
            let folders = folders.join(" and ");
            problems.push(format!(
                "shard {number}/{count} is a duplicate: it is in {folders}"
            ));
        }
    }
    ensure!(
        problems.is_empty(),
        "nothing was merged:\n  {}",
        problems.join("\n  ")
    );
    ensure!(!shards.is_empty(), "there is no shard to merge");
    Ok(shards)
}
