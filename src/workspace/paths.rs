//! Paths as people type and read them.

use std::fs;
use std::path::{Path, PathBuf};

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
