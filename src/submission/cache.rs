//! The folder in which compiled code is kept between runs.
//!
//! Any number of processes may use it, and any may be killed: an entry appears by a rename, and is
//! checked when it is read. Losing an entry only costs time, so failing to write one is no error.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

/// Everything is below this folder, so a change of layout is a change of its number.
const LAYOUT: &str = "build-v1";
const ENTRIES: &str = "entries";
const GUESTS: &str = "guests";
const PROBLEMS: &str = "problems";
const SCRATCH: &str = "scratch";

const MAX_ENTRIES: usize = 128;
const MAX_ENTRY_BYTES: usize = 2 << 20;
const MAX_GUESTS: usize = 8;
/// Each problem has two: its rules and its driver.
const MAX_PROBLEMS: usize = 128;
const HOUR: Duration = Duration::from_secs(3600);
const DIGEST_LENGTH: usize = 32;

pub fn digest(parts: &[&[u8]]) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    let bytes = hasher.finalize();
    let hex = bytes.iter().map(|byte| format!("{byte:02x}"));
    hex.take(DIGEST_LENGTH / 2).collect()
}

/// Changes when the file does.
pub fn stamp(file: &Path) -> String {
    let facts = file
        .metadata()
        .ok()
        .map(|it| (it.len(), it.modified().ok()));
    format!("{:?} {facts:?}", file.canonicalize().ok())
}

pub struct Cache(PathBuf);

impl Cache {
    /// Opens `GRADE_CACHE_DIR` or the user's cache or, if that cannot be written, a temporary folder.
    pub fn open() -> Result<Self> {
        let chosen = std::env::var_os("GRADE_CACHE_DIR").filter(|it| !it.is_empty());
        let usual = (chosen.map(PathBuf::from)).or_else(|| Some(dirs::cache_dir()?.join("grade")));
        match usual.and_then(|folder| Self::at(&folder).ok()) {
            Some(cache) => Ok(cache),
            None => private_temporary().and_then(|folder| Self::at(&folder)).context(
                "there is no folder to compile in; set GRADE_CACHE_DIR to one that you can write",
            ),
        }
    }

    pub fn at(folder: &Path) -> Result<Self> {
        let cache = Self(std::path::absolute(folder)?.join(LAYOUT));
        for part in [ENTRIES, GUESTS, PROBLEMS, SCRATCH] {
            fs::create_dir_all(cache.0.join(part))
                .with_context(|| format!("cannot write to {}", folder.display()))?;
        }
        cache.scratch()?;
        Ok(cache)
    }

    pub fn folder(&self) -> &Path {
        self.0.parent().unwrap_or(&self.0)
    }

    /// A new folder, removed when it is dropped. It is here and not in the system's temporary folder,
    /// from which a library often may not be loaded.
    pub fn scratch(&self) -> Result<TempDir> {
        let parent = self.0.join(SCRATCH);
        TempDir::with_prefix_in("build-", &parent)
            .with_context(|| format!("cannot write to {}", parent.display()))
    }

    pub fn guest(&self, key: &str) -> PathBuf {
        self.0.join(GUESTS).join(key)
    }

    pub fn problem(&self, key: &str) -> PathBuf {
        self.0.join(PROBLEMS).join(key)
    }

    pub fn read(&self, key: &str) -> Option<Vec<u8>> {
        let path = self.0.join(ENTRIES).join(key);
        let mut entry = fs::read(&path).ok()?;
        let contents = entry.split_off(DIGEST_LENGTH.min(entry.len()));
        touch(&path);
        (entry == digest(&[&contents]).as_bytes()).then_some(contents)
    }

    pub fn write(&self, key: &str, contents: &[u8]) {
        let write = || -> Result<()> {
            let mut file = tempfile::NamedTempFile::new_in(self.0.join(SCRATCH))?;
            file.write_all(digest(&[contents]).as_bytes())?;
            file.write_all(contents)?;
            file.persist(self.0.join(ENTRIES).join(key))?;
            Ok(())
        };
        if contents.len() <= MAX_ENTRY_BYTES && write().is_ok() {
            self.evict(ENTRIES, MAX_ENTRIES, Duration::ZERO);
            // These may be in use by another process, so only old ones go.
            self.evict(GUESTS, MAX_GUESTS, HOUR);
            self.evict(PROBLEMS, MAX_PROBLEMS, 24 * HOUR);
            self.evict(SCRATCH, 0, 24 * HOUR);
        }
    }

    pub fn remove(&self, key: &str) {
        let _ = fs::remove_file(self.0.join(ENTRIES).join(key));
    }

    /// Copies an entry to a file, and returns whether there was one.
    pub fn fetch(&self, key: &str, file: &Path) -> bool {
        (self.read(key)).is_some_and(|contents| fs::write(file, contents).is_ok())
    }

    pub fn keep(&self, key: &str, file: &Path) {
        if let Ok(contents) = fs::read(file) {
            self.write(key, &contents);
        }
    }

    /// Removes what was not used for `idle`, except for the `spared` most recently used.
    fn evict(&self, part: &str, spared: usize, idle: Duration) {
        let entries = fs::read_dir(self.0.join(part))
            .into_iter()
            .flatten()
            .flatten();
        let mut aged: Vec<(Duration, PathBuf)> = entries
            .filter_map(|entry| {
                let used = entry.metadata().ok()?.modified().ok()?;
                Some((used.elapsed().unwrap_or_default(), entry.path()))
            })
            .collect();
        aged.sort();
        for (_, path) in aged.iter().skip(spared).filter(|(age, _)| *age >= idle) {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
        }
    }
}

/// Marks a file or a folder as just used.
pub fn touch(path: &Path) {
    let mut options = File::options();
    // Without this flag Windows does not open a folder.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::custom_flags(
        &mut options,
        windows_sys::Win32::Storage::FileSystem::FILE_FLAG_BACKUP_SEMANTICS,
    );
    let file = options.write(true).open(path).or_else(|_| File::open(path));
    let _ = file.and_then(|file| file.set_modified(SystemTime::now()));
}

/// A folder under the system's temporary one that no other user can have put code in.
#[cfg(unix)]
fn private_temporary() -> Result<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};

    let user = rustix::process::geteuid().as_raw();
    let folder = std::env::temp_dir().join(format!("grade-{user}"));
    let created = fs::DirBuilder::new().mode(0o700).create(&folder);
    let facts = (folder
        .symlink_metadata()
        .or_else(|error| created.and(Err(error))))
    .with_context(|| format!("cannot create {}", folder.display()))?;
    let is_private = facts.is_dir() && facts.uid() == user && facts.mode() & 0o022 == 0;
    anyhow::ensure!(is_private, "others can write to {}", folder.display());
    Ok(folder)
}

#[cfg(not(unix))]
fn private_temporary() -> Result<PathBuf> {
    Ok(std::env::temp_dir().join("grade"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_entry_is_not_read() {
        let folder = TempDir::new().unwrap();
        let cache = Cache::at(folder.path()).unwrap();
        cache.write("key", b"contents");
        assert_eq!(cache.read("key").unwrap(), b"contents");
        let path = cache.0.join(ENTRIES).join("key");
        for length in [DIGEST_LENGTH as u64 + 3, 5, 0] {
            let file = File::options().write(true).open(&path).unwrap();
            file.set_len(length).unwrap();
            assert_eq!(cache.read("key"), None);
        }
    }

    #[test]
    fn the_entry_that_was_used_longest_ago_makes_room() {
        let folder = TempDir::new().unwrap();
        let cache = Cache::at(folder.path()).unwrap();
        for number in 0..MAX_ENTRIES as u32 {
            cache.write(&number.to_string(), b"contents");
            let path = cache.0.join(ENTRIES).join(number.to_string());
            let file = File::options().write(true).open(path).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + number * HOUR)
                .unwrap();
        }
        assert!(cache.read("0").is_some());
        cache.write("new", b"contents");
        let kept = ["0", "1", "2", "new"].map(|key| cache.read(key).is_some());
        assert_eq!(kept, [true, false, true, true]);
    }
}
