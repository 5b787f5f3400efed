//! Which files a confined process may open, as Landlock rulesets.
//!
//! Only folders of programs and libraries are granted, never a whole prefix: courses are kept under
//! `/usr/src`, `/usr/local/share` and `/opt` too.

use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use landlock::{
    ABI, Access, AccessFs, BitFlags, CompatLevel, Compatible, PathBeneath, PathFd, Ruleset,
    RulesetAttr, RulesetCreatedAttr, Scope,
};

use crate::confine::request::CompilerFiles;

/// The newest version that was tested. An older kernel enforces the part that it knows.
const VERSION: ABI = ABI::V6;

/// The parts of an installation prefix that hold programs and libraries.
const PARTS: [&str; 4] = ["bin", "lib", "lib64", "libexec"];

const LOADER_CACHE: &str = "/etc/ld.so.cache";

type Grant = (PathBuf, BitFlags<AccessFs>);

pub fn nothing() -> Result<OwnedFd> {
    ruleset(Vec::new())
}

pub fn child(libraries: &[&Path]) -> Result<OwnedFd> {
    // A library may need a part of the C library that `grade` itself has not loaded.
    let paths = (libraries.iter().map(PathBuf::from))
        .chain([LOADER_CACHE.into()])
        .chain(c_library_folder());
    ruleset(
        paths
            .map(|path| (path, AccessFs::ReadFile.into()))
            .collect(),
    )
}

pub fn compiler(files: &CompilerFiles, writes_rlib: bool) -> Result<OwnedFd> {
    use AccessFs::*;
    let read = ReadFile | ReadDir;
    let mut write = WriteFile | Truncate | MakeReg | MakeDir | RemoveFile | RemoveDir;
    // Any other run must work without moves, since the first version has none.
    write.set(Refer, writes_rlib && allows_moves());
    let tools = shared_folders().into_iter().chain(parts(files.sysroot));
    let mut grants: Vec<Grant> = tools.map(|path| (path, read | Execute)).collect();
    grants.extend(files.readable.iter().map(|&path| (path.into(), read)));
    grants.extend([
        (files.scratch.into(), read | write),
        (LOADER_CACHE.into(), read),
        ("/dev/null".into(), ReadFile | WriteFile),
    ]);
    ruleset(grants)
}

/// Whether a file can be moved between folders. The first version refuses that everywhere.
pub fn allows_moves() -> bool {
    let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    strict.handle_access(AccessFs::Refer).is_ok()
}

/// The folders of the system and of its linker, which the compiler may read and run.
pub fn shared_folders() -> Vec<PathBuf> {
    let linkers = linkers().filter_map(|program| {
        let real = program.canonicalize().ok()?;
        Some(real.parent()?.parent()?.to_owned())
    });
    let mut folders: Vec<PathBuf> = ["/".into(), "/usr".into()]
        .into_iter()
        .chain(linkers)
        .flat_map(|prefix: PathBuf| parts(&prefix))
        .chain(["/nix/store".into(), "/gnu/store".into()])
        .collect();
    folders.sort();
    folders.dedup();
    folders
}

/// A search path that finds the linker, and tells nothing else about the user's own.
pub fn linker_folders() -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = linkers()
        .filter_map(|program| Some(program.parent()?.to_owned()))
        .chain(["/usr/bin".into(), "/bin".into()])
        .collect();
    folders.dedup();
    folders
}

fn linkers() -> impl Iterator<Item = PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    ["cc", "ld"].into_iter().filter_map(move |name| {
        env::split_paths(&path)
            .map(|folder| folder.join(name))
            // A compiler cache poses as `cc`, and needs a folder of its own to write in.
            .filter(|program| {
                !program
                    .canonicalize()
                    .is_ok_and(|real| real.ends_with("ccache"))
            })
            .find(|program| program.is_absolute() && program.is_file())
    })
}

fn parts(prefix: &Path) -> [PathBuf; 4] {
    PARTS.map(|part| prefix.join(part))
}

fn c_library_folder() -> Option<PathBuf> {
    let maps = fs::read_to_string("/proc/self/maps").ok()?;
    maps.lines().find_map(|line| {
        let file = Path::new(&line[line.find('/')?..]);
        let name = file.file_name()?.to_str()?;
        (name.starts_with("libc.so") || name.starts_with("libc-")).then_some(file.parent()?.into())
    })
}

fn ruleset(grants: Vec<Grant>) -> Result<OwnedFd> {
    let mut ruleset = Ruleset::default()
        .handle_access(AccessFs::from_all(VERSION))?
        .scope(Scope::from_all(VERSION))?
        .create()?;
    for (path, access) in grants {
        // A path that this system lacks needs no rule, and leaving one out only forbids more.
        let Ok(opened) = PathFd::new(&path) else {
            continue;
        };
        let access = match path.is_dir() {
            true => access,
            false => access & AccessFs::from_file(VERSION),
        };
        ruleset = ruleset.add_rule(PathBeneath::new(opened, access))?;
    }
    Option::from(ruleset)
        .context("Landlock is not available: it needs Linux 5.13 or later, with Landlock enabled")
}
