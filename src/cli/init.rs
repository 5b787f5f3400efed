//! `grade init`: makes a student's workspace.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, ValueHint};

use super::output::{self, command, page, quoted};
use super::target::PackArg;
use crate::batch::ci::{self, Plan, Platform, Workflow};
use crate::exercise::{Catalog, README};
use crate::report::phrase::count;
use crate::report::text::page::{Line, PLAIN, WARN};
use crate::workspace::{Request, Workspace, create, from_here};

#[derive(Args)]
pub struct Init {
    /// The folder to make or add to [default: the workspace you are in, or else this folder]
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    folder: Option<PathBuf>,
    /// Take only these exercises, or add them to a workspace [default: all, or all of the pack]
    #[arg(long, short, value_name = "ID", value_delimiter = ',')]
    exercise: Vec<String>,
    /// Take every exercise, built in or of the pack
    #[arg(long, conflicts_with = "exercise")]
    all: bool,
    #[command(flatten)]
    pack: PackArg,
    /// Also write a workflow that grades every push
    #[arg(long, value_name = "PLATFORM", help_heading = CI)]
    ci: Option<Platform>,
    /// The Git repository from which the workflow builds grade
    #[arg(long, value_name = "URL[#TAG]", help_heading = CI, requires = "ci")]
    grade_repository: Option<String>,
    /// The Git repository from which the workflow takes the pack
    #[arg(long, value_name = "URL[#TAG]", help_heading = CI, requires = "ci")]
    pack_repository: Option<String>,
}

const CI: &str = "Continuous integration";

impl Init {
    pub fn run(self) -> Result<ExitCode> {
        let folder = match &self.folder {
            Some(folder) => folder.clone(),
            None => Workspace::here()?.map_or(".".into(), |around| from_here(around.root())),
        };
        let (workspace, catalog) = Workspace::plan(&Request {
            folder: &folder,
            pack: self.pack.pack.as_deref(),
            exercises: &self.exercise,
            all: self.all,
        })?;
        let workflow = self.workflow(&workspace, &catalog)?;
        let changes = workspace.build(&catalog)?;

        let mut page = page();
        let place = match from_here(workspace.root()) == *"." {
            true => "this folder".into(),
            false => folder.display().to_string(),
        };
        let news = match (changes.added.as_slice(), changes.files) {
            ([], 0) => format!("The workspace in {place} has all its files."),
            ([], files) => format!("Wrote {} in {place}.", count(files as u64, "file")),
            ([id], _) => format!("Added the exercise {id} to {place}."),
            (all, _) => format!("Added {} exercises to {place}.", all.len()),
        };
        page.paragraph(PLAIN, &news);
        if let Some(Workflow {
            path,
            contents,
            todo,
        }) = workflow
        {
            let file = workspace.root().join(path);
            if create(&file, contents.as_bytes())? {
                page.paragraph(PLAIN, &format!("Wrote the workflow {path}."));
            } else if std::fs::read(&file).is_ok_and(|old| old != contents.as_bytes()) {
                let kept = format!("{path} was kept as it is. Delete it to get a new one.");
                page.paragraph(WARN, &kept);
            }
            for sentence in todo {
                page.hang(Line::of(WARN, "To do: "), &Line::of(PLAIN, &sentence));
            }
        }
        if let Some(first) = changes.added.first() {
            page.gap();
            let outside = !std::env::current_dir()?.starts_with(workspace.root());
            let mut task = workspace.folder(catalog.get(first)?).join(README);
            if outside {
                page.push(command(&format!("cd {}", quoted(&folder)), ""));
                task = task.strip_prefix(workspace.root())?.into();
            } else {
                task = from_here(&task);
            }
            let read = format!("read the first task, which is also in {}", task.display());
            page.push(command(&format!("grade list {first}"), &read));
            page.push(command("grade watch", "grade a file each time you save it"));
            page.push(command("grade", "see your progress"));
        }
        output::show(page)?;
        Ok(ExitCode::SUCCESS)
    }

    fn workflow(&self, workspace: &Workspace, catalog: &Catalog) -> Result<Option<Workflow>> {
        let Some(platform) = self.ci else {
            return Ok(None);
        };
        let exercises = workspace.exercises(catalog)?;
        let files = exercises.iter().map(|exercise| {
            let path = workspace.answer(exercise).path;
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            format!("exercises/{}/{name}", exercise.id)
        });
        let plan = Plan {
            files: files.collect(),
            grade_repository: self.grade_repository.clone(),
            pack_repository: self.pack_repository.clone(),
            needs_pack: exercises.iter().any(|e| catalog.in_pack(&e.id)),
        };
        ci::workflow(platform, &plan).map(Some)
    }
}
