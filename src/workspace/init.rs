//! Makes a workspace, or adds to one what it lacks.
//!
//! The only files ever written over are `grade.toml`, when asked to change the pack or the
//! exercises, and what an editor's project needs to match this binary and the pack: see [`Upkeep`].

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::Workspace;
use super::paths::{any_case, create, replace};
use super::settings::{self, Settings};
use crate::exercise::{Catalog, Exercise, README};
use crate::submission::{LANGUAGES, Member, ProjectFile, Upkeep};

/// What `grade init` was asked for.
pub struct Request<'a> {
    pub folder: &'a Path,
    pub pack: Option<&'a Path>,
    /// Empty keeps the exercises of an existing workspace, and gives a new one the core path.
    pub exercises: &'a [String],
    /// Every exercise, built in or of the pack.
    pub all: bool,
}

#[derive(Default)]
pub struct Changes {
    /// The exercises that had no file of code before.
    pub added: Vec<String>,
    /// How many files were written.
    pub files: usize,
}

impl Workspace {
    /// The workspace that a request leads to. Nothing is written, so a bad request leaves no trace.
    pub fn plan(request: &Request) -> Result<(Self, Catalog)> {
        let folder = request.folder;
        let shown = folder.display();
        ensure!(!folder.is_file(), "{shown} is a file, not a folder");
        let root = absolute(folder)?;
        let exists = root.join(settings::FILE).exists();
        if !exists && let Some(project) = LANGUAGES.iter().find_map(|it| it.other_project(&root)) {
            bail!(
                "there is {project} in {shown} already; give the workspace a folder of its own, \
                 as in `grade init synchronization`"
            );
        }
        let mut settings = match exists {
            true => Settings::read(&root)?,
            false => Settings::default(),
        };
        if let Some(pack) = request.pack {
            ensure!(pack.is_dir(), "the pack {} is not a folder", pack.display());
            let pack = absolute(pack)?;
            ensure!(
                pack != root,
                "a workspace needs a folder apart from its pack"
            );
            // A pack inside the workspace moves with it.
            settings.pack = Some(pack.strip_prefix(&root).unwrap_or(&pack).into());
        }
        let mut workspace = Self {
            root,
            settings,
            adding: Vec::new(),
        };
        let catalog = workspace.catalog()?;

        let mut chosen = Vec::new();
        for name in request.exercises {
            chosen.push(catalog.get(name)?);
        }
        chosen.extend(catalog.all().iter().filter(|_| request.all));
        workspace.adding = chosen.iter().map(|exercise| exercise.id.clone()).collect();
        // A workspace of the core path stays one, and goes on gaining the pack's new exercises.
        if !chosen.is_empty() && (!exists || workspace.settings.exercises.is_some()) {
            workspace.settings.exercises.get_or_insert_default();
            let ids = workspace
                .exercises(&catalog)?
                .into_iter()
                .map(|e| e.id.clone());
            workspace.settings.exercises = Some(ids.collect());
        }
        Ok((workspace, catalog))
    }

    /// Adds exercises to the plan, beside those that it has.
    pub fn add(&mut self, catalog: &Catalog, exercises: &[Exercise]) -> Result<()> {
        self.adding.extend(exercises.iter().map(|it| it.id.clone()));
        if self.settings.exercises.is_some() {
            let ids = self.exercises(catalog)?.into_iter().map(|it| it.id.clone());
            self.settings.exercises = Some(ids.collect());
        }
        Ok(())
    }

    /// Writes whatever is missing.
    pub fn build(&self, catalog: &Catalog) -> Result<Changes> {
        let exercises = self.exercises(catalog)?;
        let mut changes = Changes::default();
        // First, so that a run that is cut short can be taken up again.
        if Settings::read(&self.root).ok().as_ref() != Some(&self.settings) {
            self.settings.write(&self.root)?;
            changes.files += 1;
        }
        let products = String::from_iter(LANGUAGES.map(|it| it.products()));
        let own = [
            ProjectFile::new(README, include_str!("template/README.md"), Upkeep::Leave),
            ProjectFile::new(".gitignore", products + "*.bak\n", Upkeep::Leave),
        ];
        let projects = LANGUAGES.iter().flat_map(|it| it.project());
        for file in own.into_iter().chain(projects) {
            changes.files += usize::from(self.keep_up(&file)?);
        }
        for exercise in exercises {
            let source = any_case(&self.folder(exercise).join(exercise.source_name()));
            if !source.exists() {
                changes.added.push(exercise.id.clone());
            }
            changes.files += self.lay_out(exercise)?;
        }
        Ok(changes)
    }

    /// Writes the files that an exercise's folder lacks, and counts them.
    pub(super) fn lay_out(&self, exercise: &Exercise) -> Result<usize> {
        let file = |name: &str| any_case(&self.folder(exercise).join(name));
        let source = file(&exercise.source_name());
        let mut files = exercise.language().member(&Member {
            id: &exercise.id,
            source: source.strip_prefix(&self.root)?,
            problem: &exercise.problem,
            problem_file: exercise.problem_file.as_ref().map(|it| &it.source),
        });
        files.push(ProjectFile::new(
            file(README),
            &exercise.readme,
            Upkeep::Leave,
        ));
        files.push(ProjectFile::new(source, &exercise.starter, Upkeep::Leave));
        let written = files.iter().map(|it| self.keep_up(it).map(usize::from));
        written.sum()
    }

    /// Returns whether it wrote the file.
    fn keep_up(&self, file: &ProjectFile) -> Result<bool> {
        let path = self.root.join(&file.path);
        match file.upkeep {
            Upkeep::Leave => create(&any_case(&path), file.text.as_bytes()),
            Upkeep::Replace => refresh(&path, &file.text),
            Upkeep::ReplaceLine(start) => {
                let path = any_case(&path);
                let old = fs::read_to_string(&path).unwrap_or_default();
                match old.lines().find(|it| it.starts_with(start)) {
                    Some(stale) => {
                        let fresh = fresh_lines(&file.text, start, &old);
                        refresh(&path, &old.replacen(stale, &fresh, 1))
                    }
                    None => create(&path, file.text.as_bytes()),
                }
            }
        }
    }
}

/// What takes the place of a line of an old file: see [`Upkeep::ReplaceLine`].
fn fresh_lines(text: &str, start: &str, old: &str) -> String {
    let lines = text.lines().skip_while(|it| !it.starts_with(start));
    let is_wanted = |line: &&str| {
        let key = line.split(' ').next().unwrap_or_default();
        line.starts_with(start) || !old.contains(key)
    };
    Vec::from_iter(lines.take_while(|it| !it.is_empty()).filter(is_wanted)).join("\n")
}

/// Makes a file hold `text`, and returns whether it did not.
fn refresh(path: &Path, text: &str) -> Result<bool> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(false);
    }
    replace(path, text.as_bytes()).map(|()| true)
}

/// A path that need not exist, with links and `..` resolved if it does.
fn absolute(path: &Path) -> Result<PathBuf> {
    // On Windows the canonical form starts with `\\?\`, which Cargo and people do not expect.
    let canonical = path.canonicalize().ok().filter(|_| !cfg!(windows));
    let absolute = canonical.map_or_else(|| std::path::absolute(path), Ok);
    absolute.with_context(|| format!("cannot find {}", path.display()))
}
