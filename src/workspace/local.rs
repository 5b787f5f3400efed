//! What a workspace remembers on one machine, as small JSON files under `.grade/local`.
//!
//! All of it can be made again, so a damaged file counts as absent.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Workspace;
use super::paths::{create, from_here, replace};

const FOLDER: &str = ".grade/local";
const FORMAT: u64 = 1;

impl Workspace {
    fn local(&self, name: &str) -> PathBuf {
        self.root.join(FOLDER).join(format!("{name}.json"))
    }

    pub(super) fn recall<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let path = self.local(name);
        let bytes = fs::read(&path).unwrap_or_default();
        let stored: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let format = stored["format"].as_u64().unwrap_or(0);
        ensure!(
            format <= FORMAT,
            "{} has format {format}, which needs a newer grade; update grade, or delete that file",
            from_here(&path).display()
        );
        Ok(T::deserialize(&stored["value"]).ok())
    }

    pub(super) fn remember(&self, name: &str, value: &impl Serialize) -> Result<()> {
        create(&self.root.join(FOLDER).join(".gitignore"), b"*\n")?;
        let stored = json!({ "format": FORMAT, "value": value });
        replace(&self.local(name), &serde_json::to_vec(&stored)?)
    }
}
