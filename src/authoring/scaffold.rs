//! Adds an exercise to a pack, which need not exist yet. No file is written over.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use crate::exercise::{Catalog, MANIFEST, README, STARTER, check_id};
use crate::workspace::create;

/// The example's id where none is given. It is an exercise that the course does not have, so that
/// the binary holds no answer to one that it has.
const EXAMPLE: &str = "fetch-or";

/// Paths and contents, with `@ID@` for the exercise's id.
const FILES: [(&str, &str); 6] = [
    (
        "exercises/@ID@/exercise.toml",
        include_str!("template/exercise.toml"),
    ),
    ("exercises/@ID@/README.md", include_str!("template/task.md")),
    (
        "exercises/@ID@/starter.rs",
        include_str!("template/starter.rs"),
    ),
    ("reference/@ID@/spin.rs", include_str!("template/spin.rs")),
    (
        "wrong/@ID@/tests_then_sets.rs",
        include_str!("template/tests_then_sets.rs"),
    ),
    (
        "wrong/@ID@/uses_swap.rs",
        include_str!("template/uses_swap.rs"),
    ),
];

/// Writes the example, or a copy of the built-in exercise `from`. Returns the files written.
pub fn scaffold(pack: &Path, id: Option<&str>, from: Option<&str>) -> Result<Vec<PathBuf>> {
    let built_in = Catalog::load(None)?;
    let from = from.map(|name| built_in.get(name)).transpose()?;
    let id = id.or(from.map(|exercise| &*exercise.id)).unwrap_or(EXAMPLE);
    check_id(id).map_err(|why| anyhow!(why))?;
    ensure!(
        !pack.join("grade.toml").exists(),
        "{} is a student's workspace; give the pack a folder of its own",
        pack.display()
    );
    let folder = pack.join("exercises").join(id);
    ensure!(
        !folder.exists(),
        "{} exists already; give the new exercise another id with --exercise ID",
        folder.display()
    );

    let mut files = vec![(pack.join(README), include_str!("template/pack.md").into())];
    match from {
        Some(original) => {
            for name in [MANIFEST, README, STARTER] {
                files.push((
                    folder.join(name),
                    Catalog::built_in_file(&original.id, name)?.to_vec(),
                ));
            }
        }
        None => files.extend(FILES.map(|(path, text)| {
            (
                pack.join(path.replace("@ID@", id)),
                text.replace("@ID@", id).into_bytes(),
            )
        })),
    }
    let mut written = Vec::new();
    for (path, contents) in files {
        if create(&path, &contents)? {
            written.push(path);
        }
    }
    Ok(written)
}
