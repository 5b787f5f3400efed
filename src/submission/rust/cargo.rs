//! The Cargo project that editors see. `grade` itself never reads it.
//!
//! Each exercise is a crate of its own, so that one that does not compile hides no other's errors.

use std::fs;
use std::path::Path;

use super::crates;
use super::guest::guest_files;
use super::problem::PROBLEM_ROOT;
use crate::guest::abi::PROBLEM_NAME;
use crate::submission::project::{Member, ProjectFile, Upkeep};

const MANIFEST: &str = "Cargo.toml";
/// Where the `grade` crate is copied, relative to the root.
const CRATE: &str = ".grade/crate";

/// Where each problem that is no part of that crate has a crate of its own, in a folder of its name.
const PROBLEMS: &str = ".grade/problems";

/// Where each of the further [crates] that a solution may use has a folder.
const CRATES: &str = ".grade/crates";

/// As a workspace root, it does not become part of a Cargo workspace above it.
const ROOT: &str = r#"# For your editor and `cargo check`. Grading does not use this file.
[workspace]
members = ["exercises/*"]
resolver = "3"

[workspace.lints.rust]
# A starter is full of things that are not used yet.
dead_code = "allow"
unused_imports = "allow"
unused_variables = "allow"
"#;

const GRADE: &str = r#"# A copy from the grade binary. `grade init` writes it again.
[package]
name = "grade"
version = "0.0.0"
edition = "2024"
publish = false

[lib]
path = "lib.rs"
test = false
doctest = false
"#;

/// How the line of [`dependency`] starts, unless the student has pointed it elsewhere.
const OWN_DEPENDENCY: &str = "grade = { path = \"../../.grade/";

pub fn has_other_project(folder: &Path) -> bool {
    fs::read(folder.join(MANIFEST)).is_ok_and(|text| text != ROOT.as_bytes())
}

pub fn project() -> Vec<ProjectFile> {
    let copy = |(name, text)| ProjectFile::new(Path::new(CRATE).join(name), text, Upkeep::Replace);
    let mut files = vec![
        ProjectFile::new(MANIFEST, ROOT, Upkeep::Leave),
        copy((Path::new(MANIFEST), GRADE)),
    ];
    files.extend(guest_files().into_iter().map(copy));
    for name in crates::ALL {
        let (package, folder) = (name.replace('_', "-"), Path::new(CRATES).join(name));
        let manifest = beside_grade(&package);
        for (file, text) in [
            (MANIFEST, manifest.as_str()),
            ("lib.rs", crates::source(name)),
        ] {
            files.push(ProjectFile::new(folder.join(file), text, Upkeep::Replace));
        }
    }
    files
}

pub fn member(member: &Member) -> Vec<ProjectFile> {
    let path = member.source.with_file_name(MANIFEST);
    let upkeep = Upkeep::ReplaceLine(OWN_DEPENDENCY);
    let mut files = vec![ProjectFile::new(path, manifest(member), upkeep)];
    if let Some(file) = member.problem_file {
        let folder = Path::new(PROBLEMS).join(member.problem);
        for (name, text) in [
            (
                MANIFEST,
                beside_grade(&format!("problem-{}", member.problem)).as_str(),
            ),
            ("lib.rs", PROBLEM_ROOT),
            (PROBLEM_NAME, &file.text),
        ] {
            files.push(ProjectFile::new(folder.join(name), text, Upkeep::Replace));
        }
    }
    files
}

/// The manifest of a crate that depends on `grade`.
fn beside_grade(package: &str) -> String {
    let own = GRADE.replace("name = \"grade\"", &format!("name = \"{package}\""));
    format!("{own}\n[dependencies]\ngrade = {{ path = \"../../../{CRATE}\" }}\n")
}

/// The line by which an exercise's crate gets the trait that it implements.
fn dependency(member: &Member) -> String {
    let name = member.problem;
    match member.problem_file {
        None => format!("grade = {{ path = \"../../{CRATE}\" }}"),
        Some(_) => format!(
            "grade = {{ path = \"../../{PROBLEMS}/{name}\", package = \"problem-{name}\" }}"
        ),
    }
}

/// The prefix keeps ids such as `test`, `grade` and `2-flags` from being taken as crate names.
fn manifest(member: &Member) -> String {
    let (id, dependency) = (member.id, dependency(member));
    let file = member
        .source
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let others = String::from_iter(crates::ALL.map(|name| {
        let package = name.replace('_', "-");
        format!("{package} = {{ path = \"../../{CRATES}/{name}\" }}\n")
    }));
    format!(
        r#"[package]
name = "exercise-{id}"
version = "0.0.0"
edition = "2024"
publish = false

[lib]
path = "{file}"

[dependencies]
{dependency}
{others}
[lints]
workspace = true
"#
    )
}
