//! Paths as people type and read them, and writes that never leave half a file.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::exercise::normal_id;

/// `path` if it exists, or else the one file beside it whose name differs only in letter case and
/// in `_` for `-`. With no such file, or several, it is `path` again.
pub fn any_case(path: &Path) -> PathBuf {
    let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), path.exists()) else {
        return path.into();
    };
    let wanted = normal_id(&name.to_string_lossy());
    let alike: Vec<_> = fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name())
        .filter(|name| normal_id(&name.to_string_lossy()) == wanted)
        .collect();
    match alike.as_slice() {
        [only] => folder.join(only),
        _ => path.into(),
    }
}

/// An absolute path as seen from the current folder, so that it can be pasted into a command.
pub fn from_here(path: &Path) -> PathBuf {
    let Ok(here) = std::env::current_dir() else {
        return path.into();
    };
    for (up, ancestor) in here.ancestors().enumerate() {
        if let (Ok(rest), Some(_)) = (path.strip_prefix(ancestor), ancestor.parent()) {
            let relative: PathBuf = std::iter::repeat_n("..".as_ref(), up).chain(rest).collect();
            let empty = relative.as_os_str().is_empty();
            return if empty { ".".into() } else { relative };
        }
    }
    path.into()
}

/// Writes a file and the folders above it, unless something has that name. Says whether it did.
pub fn create(path: &Path, contents: &[u8]) -> Result<bool> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut file = match fs::File::create_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(false),
            file => file?,
        };
        // Half a file would be taken for the student's work, and never be put right.
        let written = file.write_all(contents).map(|()| true);
        written.inspect_err(|_| drop(fs::remove_file(path)))
    };
    write().with_context(|| format!("cannot write {}", from_here(path).display()))
}

/// Writes a file in one step, so that a reader sees the old contents or the new.
pub(super) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        // `make_in` gives the usual permissions, where `new_in` would make the file private.
        let mut file =
            tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
        file.write_all(contents)?;
        Ok(file.into_temp_path().persist(path)?)
    };
    write().with_context(|| format!("cannot write {}", from_here(path).display()))
}
