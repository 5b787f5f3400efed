//! Finds the Rust compiler: the one that `RUSTC` names, or else the one on `PATH`.
//!
//! Asking rustup costs more than the rest of a cached build, so its answer is remembered for as long as
//! nothing that it depends on changes. No `rust-toolchain.toml` beside a submission has a say.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};
use serde::{Deserialize, Serialize};

use super::diagnostics::Diagnostic;
use super::install;
use crate::submission::cache::{Cache, digest, stamp};

const OLDEST: &str = env!("CARGO_PKG_RUST_VERSION");

#[derive(Serialize, Deserialize)]
pub struct Toolchain {
    /// The compiler itself, or the wrapper that `RUSTC` names. Never rustup's proxy.
    pub rustc: PathBuf,
    pub sysroot: PathBuf,
    /// The output of `rustc -vV`.
    pub version: String,
    stamp: String,
}

impl Toolchain {
    pub fn find(cache: &Cache) -> Result<Self> {
        let named = env::var_os("RUSTC").filter(|it| !it.is_empty());
        let command = match &named {
            Some(name) => program(name).with_context(|| {
                format!(
                    "RUSTC is set to {}, and there is no such program. Unset it, or set it to a `rustc`.",
                    name.display()
                )
            })?,
            None => program("rustc".as_ref()).with_context(|| {
                format!(
                    "grading needs the Rust compiler, and there is no `rustc` on PATH. {}",
                    install::missing_rust()
                )
            })?,
        };
        let key = choice(&command);
        let remembered = cache
            .read(&key)
            .and_then(|it| serde_json::from_slice::<Self>(&it).ok());
        if let Some(toolchain) = remembered.filter(|it| it.stamp == stamp(&it.rustc)) {
            return Ok(toolchain);
        }
        // What `RUSTC` names may add flags, so it is run as it is.
        let toolchain = Self::ask(&command, named.is_some() && !is_rustup(&command))?;
        // Any other wrapper may choose its compiler in a way that `choice` does not see.
        if (is_rustup(&command) || same_file(&command, &compiler_in(&toolchain.sysroot)))
            && let Ok(bytes) = serde_json::to_vec(&toolchain)
        {
            cache.write(&key, &bytes);
        }
        Ok(toolchain)
    }

    fn ask(command: &Path, as_it_is: bool) -> Result<Self> {
        let sysroot = PathBuf::from(output(command, "--print=sysroot")?.trim_end());
        let own = Some(compiler_in(&sysroot)).filter(|own| own.is_file() && !as_it_is);
        let rustc = own.unwrap_or_else(|| command.into());
        let version = output(&rustc, "-vV")?;
        let release = version.lines().find_map(|it| it.strip_prefix("release: "));
        let release = release.with_context(|| {
            format!(
                "{} is not a Rust compiler. {}",
                rustc.display(),
                install::rust()
            )
        })?;
        if numbers(release) < numbers(OLDEST) {
            bail!(
                "grading needs Rust {OLDEST} or newer, and `rustc` is {release}. Run `rustup update`, \
                 or install Rust from https://rustup.rs."
            );
        }
        Ok(Self {
            stamp: stamp(&rustc),
            rustc,
            sysroot,
            version,
        })
    }

    /// The target that it builds for.
    pub fn host(&self) -> &str {
        let host = self
            .version
            .lines()
            .find_map(|it| it.strip_prefix("host: "));
        host.unwrap_or_default()
    }
}

fn executable(name: &str) -> String {
    format!("{name}{}", env::consts::EXE_SUFFIX)
}

fn compiler_in(sysroot: &Path) -> PathBuf {
    sysroot.join("bin").join(executable("rustc"))
}

/// Finds a program as a shell would: a bare name on `PATH`, and any other from the current folder.
fn program(name: &OsStr) -> Option<PathBuf> {
    let folders = match Path::new(name).components().count() {
        1 => env::split_paths(&env::var_os("PATH")?).collect(),
        _ => vec![PathBuf::new()],
    };
    let mut with_suffix = name.to_owned();
    with_suffix.push(env::consts::EXE_SUFFIX);
    let mut files = (folders.iter()).flat_map(|it| [it.join(&with_suffix), it.join(name)]);
    std::path::absolute(files.find(|file| file.is_file())?).ok()
}

fn is_rustup(command: &Path) -> bool {
    let size = |path: &Path| path.metadata().ok().map(|it| it.len());
    size(command) == size(&command.with_file_name(executable("rustup")))
}

fn same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().ok() == b.canonicalize().ok()
}

/// A digest of all that decides which compiler `command` stands for.
fn choice(command: &Path) -> String {
    let home = env::var_os("RUSTUP_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(dirs::home_dir()?.join(".rustup")));
    let settings = home.map(|home| stamp(&home.join("settings.toml")));
    let chosen = env::var_os("RUSTUP_TOOLCHAIN");
    digest(&[format!("{command:?} {} {settings:?} {chosen:?}", stamp(command)).as_bytes()])
}

fn output(program: &Path, argument: &str) -> Result<String> {
    let mut command = Command::new(program);
    command.arg(argument).stdin(Stdio::null());
    command.current_dir(program.ancestors().last().unwrap_or(program));
    let output = (command.output())
        .with_context(|| format!("cannot run {}. {}", program.display(), install::rust()))?;
    if !output.status.success() {
        bail!(
            "{} does not work. Run `rustup default stable`, or install Rust from https://rustup.rs. \
             It said: {}",
            program.display(),
            String::from_utf8_lossy(&output.stderr).trim()
        );
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn numbers(release: &str) -> Vec<u32> {
    let parts = release.split(['.', '-']).take(2);
    parts.map(|part| part.parse().unwrap_or(0)).collect()
}

pub fn is_about_linker(error: &Diagnostic) -> bool {
    let starts = ["linker `", "linking with `", "could not exec the linker"];
    error.range().is_none() && starts.iter().any(|it| error.message.starts_with(it))
}

pub fn broken_linker(toolchain: &Toolchain, errors: &[Diagnostic]) -> anyhow::Error {
    let install = install::linker(toolchain.host());
    let said = errors.first().map_or("", |error| error.rendered());
    let said: Vec<_> = said
        .lines()
        .filter(|it| !it.trim().is_empty() && it.len() < 300)
        .collect();
    anyhow!(
        "grading needs a linker, and `rustc` has none that works. {install}\n{}",
        said.join("\n")
    )
}
