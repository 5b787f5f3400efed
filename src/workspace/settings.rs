//! `grade.toml`, which marks the root of a workspace.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::from_here;
use crate::exercise::from_toml;

pub const FILE: &str = "grade.toml";
const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    format: u32,
    /// Absolute, or relative to the root.
    pub pack: Option<PathBuf>,
    /// None is the whole course, so that exercises added to it later turn up.
    pub exercises: Option<Vec<String>>,
}

impl Settings {
    pub fn read(root: &Path) -> Result<Self> {
        let path = root.join(FILE);
        let name = from_here(&path).display().to_string();
        let text = fs::read_to_string(&path).with_context(|| format!("cannot read {name}"))?;
        Ok(from_toml(&name, &text, FORMAT)?)
    }
}
