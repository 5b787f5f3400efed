//! The folder of results.
//!
//! `grades.csv` exists only when the last run into the folder has finished. Only files that `grade`
//! wrote are ever replaced or removed, and marks that were edited are first set aside.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::files::{self, STATE_FOLDER};
use super::store::Store;
use super::{Row, Settings, Shard, class_page, feedback, grades};

pub const GRADES: &str = "grades.csv";
pub const STUDENTS: &str = "students";
const PAGE: &str = "index.html";
const SUMMARY: &str = "batch.json";

/// The version of `batch.json`.
const VERSION: u32 = 1;

/// The contents of `batch.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    version: u32,
    pub finished: bool,
    pub shard: Shard,
    /// A digest of who is in the whole class.
    pub roster: String,
    pub settings: Settings,
    /// Sentences about the class as a whole.
    pub notes: Vec<String>,
    pub rows: Vec<Row>,
}

impl Summary {
    pub(super) fn begun(
        settings: Settings,
        shard: Shard,
        roster: String,
        notes: Vec<String>,
    ) -> Self {
        Self {
            version: VERSION,
            finished: false,
            shard,
            roster,
            settings,
            notes,
            rows: Vec::new(),
        }
    }

    /// None if the folder has no summary.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let path = folder.join(SUMMARY);
        if !path.exists() {
            return Ok(None);
        }
        let attempt = || -> Result<Self> {
            let json = fs::read(&path)?;
            let Versioned { version } = serde_json::from_slice(&json)?;
            ensure!(
                version <= VERSION,
                "it has version {version}, which needs a newer grade"
            );
            Ok(serde_json::from_slice(&json)?)
        };
        attempt()
            .map(Some)
            .with_context(|| format!("cannot read {}", path.display()))
    }
}

pub struct Output {
    folder: PathBuf,
    scratch: PathBuf,
    _lock: File,
}

impl Output {
    pub fn begin(folder: &Path, summary: &Summary) -> Result<Self> {
        let (state, shown) = (folder.join(STATE_FOLDER), folder.display());
        if !state.is_dir() {
            for name in [GRADES, STUDENTS, PAGE, SUMMARY] {
                ensure!(
                    !folder.join(name).exists(),
                    "{shown} already holds {name}, which no run of grade left there: choose another --out"
                );
            }
        }
        fs::create_dir_all(&state).with_context(|| format!("cannot create {shown}"))?;
        let output = Self {
            folder: folder.into(),
            scratch: state.join("unfinished"),
            _lock: lock(&state).with_context(|| format!("cannot use {shown}"))?,
        };
        let earlier = Summary::read(folder)?;
        if let Some(Summary { shard, .. }) = earlier {
            ensure!(
                shard == summary.shard,
                "{shown} holds shard {shard}, not {}: give each shard an --out of its own",
                summary.shard
            );
        }
        let _ = fs::remove_dir_all(&output.scratch);
        fs::create_dir_all(&output.scratch).with_context(|| format!("cannot write in {shown}"))?;
        output.withdraw_grades(earlier.as_ref())?;
        files::remove(&folder.join(PAGE))?;
        output.write(SUMMARY, &serde_json::to_vec_pretty(summary)?)?;
        Ok(output)
    }

    fn withdraw_grades(&self, earlier: Option<&Summary>) -> Result<()> {
        let path = self.folder.join(GRADES);
        let Ok(found) = fs::read(&path) else {
            return Ok(());
        };
        if earlier.map(grades::render).transpose()?.as_ref() != Some(&found) {
            let names = (1..).map(|number| format!("grades.edited-{number}.csv"));
            let free = names
                .into_iter()
                .find(|name| !self.folder.join(name).exists());
            let name = free.unwrap_or_default();
            self.write(&name, &found)?;
            eprintln!("note: {GRADES} had been edited, and is kept as {name}");
        }
        files::remove(&path)
    }

    pub fn store(&self) -> Store {
        Store::new(
            self.folder.join(STATE_FOLDER).join("reports"),
            self.scratch.clone(),
        )
    }

    pub fn write_feedback(&self, row: &Row, contents: [Vec<u8>; 3]) -> Result<()> {
        let folder = Path::new(STUDENTS).join(&row.folder);
        let mut files = feedback::FILES.iter().zip(contents);
        files.try_for_each(|(name, bytes)| self.write(folder.join(name), &bytes))
    }

    pub fn finish(self, summary: &mut Summary) -> Result<()> {
        summary.rows.sort_by_key(|row| row.position);
        summary.finished = true;
        self.remove_former_students(&summary.rows)?;
        self.write(PAGE, class_page::render(summary)?.as_bytes())?;
        self.write(SUMMARY, &serde_json::to_vec_pretty(summary)?)?;
        self.write(GRADES, &grades::render(summary)?)
    }

    fn remove_former_students(&self, rows: &[Row]) -> Result<()> {
        // Some file systems ignore letter case.
        let current: HashSet<_> = rows.iter().map(|row| row.folder.to_lowercase()).collect();
        for entry in fs::read_dir(self.folder.join(STUDENTS))
            .into_iter()
            .flatten()
        {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().to_lowercase();
            if entry.file_type()?.is_dir() && !current.contains(&name) {
                for name in feedback::FILES {
                    files::remove(&entry.path().join(name))?;
                }
                // It stays if the instructor has put something of their own in it.
                let _ = fs::remove_dir(entry.path());
            }
        }
        Ok(())
    }

    fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
        files::write_through(&self.scratch, &self.folder.join(name), bytes)
    }
}

/// Keeps a second run out of the folder until the file is closed.
fn lock(state: &Path) -> Result<File> {
    let file = File::create(state.join("lock"))?;
    #[cfg(unix)]
    {
        use rustix::fs::{FlockOperation::NonBlockingLockExclusive, flock};
        // A run that was just killed takes a moment to let go. Some cluster file systems have no locks
        // at all, and answer with another error.
        let is_free = |_| {
            let busy = flock(&file, NonBlockingLockExclusive) == Err(rustix::io::Errno::WOULDBLOCK);
            if busy {
                std::thread::sleep(std::time::Duration::from_millis(100));
            }
            !busy
        };
        ensure!(
            (0..20).any(is_free),
            "another run of grade is writing there"
        );
    }
    Ok(file)
}
