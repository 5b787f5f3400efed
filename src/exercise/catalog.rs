//! The exercises on offer: the built-in ones, and a pack that adds to them or replaces them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use include_dir::{Dir, include_dir};

use super::nearest::nearest;
use super::{Exercise, check_id, parse};
use crate::text;

pub const MANIFEST: &str = "exercise.toml";
pub const README: &str = "README.md";
pub const STARTER: &str = "starter.rs";

/// The exercise for a file whose name matches none.
const DEFAULT: &str = "lock";

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/exercises");

#[derive(Clone, Debug)]
pub struct Catalog {
    /// In teaching order, with each topic's exercises together.
    exercises: Vec<Exercise>,
    from_pack: BTreeSet<String>,
}

/// A name as an id would spell it: `Test_And_Set` is `test-and-set`.
pub fn normal_id(name: &str) -> String {
    name.to_lowercase().replace('_', "-")
}

impl Catalog {
    pub fn load(pack: Option<&Path>) -> Result<Self> {
        let mut exercises = pack.map(read_pack).transpose()?.unwrap_or_default();
        let from_pack: BTreeSet<_> = exercises.iter().map(|e| e.id.clone()).collect();
        for folder in BUILT_IN.dirs() {
            let id = folder.path().to_string_lossy();
            let read = |name: &str| Ok(Self::built_in_file(&id, name)?.to_vec());
            if !from_pack.contains(&*id) {
                exercises.push(read_exercise(
                    &Path::new("exercises").join(folder.path()),
                    read,
                )?);
            }
        }
        sort(&mut exercises);
        Ok(Self {
            exercises,
            from_pack,
        })
    }

    /// A file of a built-in exercise, comments and all.
    pub fn built_in_file(id: &str, name: &str) -> Result<&'static [u8]> {
        let file = BUILT_IN.get_file(format!("{id}/{name}"));
        Ok(file.context("it was not built in")?.contents())
    }

    pub fn all(&self) -> &[Exercise] {
        &self.exercises
    }

    pub fn in_pack(&self, id: &str) -> bool {
        self.from_pack.contains(id)
    }

    /// The pack's exercises if there is a pack, and otherwise all.
    pub fn course(&self) -> impl Iterator<Item = &Exercise> {
        let all = self.exercises.iter();
        all.filter(|exercise| self.from_pack.is_empty() || self.in_pack(&exercise.id))
    }

    /// The exercise of this name, in any letter case and with `_` for `-`.
    pub fn find(&self, name: &str) -> Option<&Exercise> {
        let id = normal_id(name);
        self.exercises.iter().find(|exercise| exercise.id == id)
    }

    /// As [`Self::find`], with an error that suggests the nearest name.
    pub fn get(&self, name: &str) -> Result<&Exercise> {
        self.find(name)
            .ok_or_else(|| anyhow!("there is no exercise `{name}`; {}", self.suggest(name)))
    }

    /// What to try instead of an unknown name, as the end of a sentence.
    pub fn suggest(&self, name: &str) -> String {
        match nearest(name, self.exercises.iter().map(|e| e.id.as_str())) {
            Some(id) => format!("did you mean `{id}`?"),
            None => "`grade list` shows the exercises".into(),
        }
    }

    /// The exercise that a file is named for.
    pub fn for_file(&self, path: &Path) -> Option<&Exercise> {
        self.find(path.file_stem()?.to_str()?)
    }

    /// The exercise for a file whose name matches none.
    pub fn fallback(&self) -> &Exercise {
        self.find(DEFAULT)
            .expect("the default exercise is built in")
    }
}

/// Topics go by their earliest exercise.
fn sort(exercises: &mut [Exercise]) {
    let mut starts = BTreeMap::new();
    for exercise in &*exercises {
        let start = starts.entry(exercise.topic.clone()).or_insert(u32::MAX);
        *start = exercise.order.min(*start);
    }
    exercises.sort_by_cached_key(|e| (starts[&e.topic], e.topic.clone(), e.order, e.id.clone()));
}

fn read_pack(pack: &Path) -> Result<Vec<Exercise>> {
    let shown = pack.display();
    ensure!(pack.is_dir(), "the pack {shown} is not a folder");
    let root = pack.join("exercises");
    if !root.is_dir() {
        bail!(
            "{shown} is not a pack: it has no folder `exercises`. `grade dev new DIR` starts one"
        );
    }
    let entries = fs::read_dir(&root).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut folders: Vec<_> = entries
        .with_context(|| format!("cannot read {}", root.display()))?
        .into_iter()
        // Editors and archivers leave folders such as `.git` and `__MACOSX`.
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '_']))
        .map(|entry| entry.path())
        .filter(|path| path.is_dir())
        .collect();
    folders.sort();
    ensure!(!folders.is_empty(), "{} holds no exercise", root.display());
    folders
        .iter()
        .map(|folder| read_exercise(folder, |name| Ok(fs::read(folder.join(name))?)))
        .collect()
}

fn read_exercise(folder: &Path, read: impl Fn(&str) -> Result<Vec<u8>>) -> Result<Exercise> {
    let id = folder.file_name().unwrap_or_default().to_string_lossy();
    check_id(&id).map_err(|why| anyhow!("{}: {why}", folder.display()))?;
    let file = |name: &str| folder.join(name).display().to_string();
    let bytes = |name: &str| read(name).with_context(|| format!("cannot read {}", file(name)));
    let text = |name: &str| match text::decode(&bytes(name)?) {
        Ok(decoded) => Ok(decoded.text),
        Err(kind) => Err(anyhow!("{} is {kind}, not text", file(name))),
    };
    let exercise = parse(&id, &file(MANIFEST), bytes(MANIFEST)?)?;
    Ok(Exercise {
        readme: text(README)?,
        starter: text(STARTER)?,
        ..exercise
    })
}
