//! Rebuilds `grade` when an embedded folder gains or loses a file, which `rustc` cannot notice, lists
//! the problems whose rules are linked in, and gives the main thread the same stack on every system.

use std::path::Path;
use std::{env, fs, io};

/// What Linux and macOS give. Windows gives 1 MiB, unless the program asks for more.
const MAIN_STACK: usize = 8 << 20;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=exercises");
    println!("cargo::rerun-if-changed=src/guest");

    let out = env::var_os("OUT_DIR").expect("Cargo sets it");
    fs::write(Path::new(&out).join("problems.rs"), other_problems()?)?;

    let target = env::var("TARGET").unwrap_or_default();
    if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{MAIN_STACK}");
    } else if target.contains("windows") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,{MAIN_STACK}");
    }
    Ok(())
}

/// A module for each `problem.rs` that the crate `grade` does not have, and their list. Such a problem
/// has the name of its folder.
fn other_problems() -> io::Result<String> {
    let in_crate = fs::read_to_string("src/guest/grade/problems.rs")?;
    let folders = fs::read_dir(env::current_dir()?.join("exercises"))?;
    let mut folders = folders.collect::<io::Result<Vec<_>>>()?;
    folders.sort_by_key(|folder| folder.file_name());
    let (mut modules, mut list) = (String::new(), String::new());
    for folder in folders {
        let (name, file) = (folder.file_name(), folder.path().join("problem.rs"));
        let name = name.to_string_lossy();
        if file.is_file() && !in_crate.contains(&format!("/{name}/problem.rs")) {
            let module = format!("problem_{}", name.replace('-', "_"));
            modules += &format!("#[path = {file:?}]\nmod {module};\n");
            list += &format!("&{module}::DEFINITION.named({name:?}), ");
        }
    }
    Ok(format!(
        "{modules}pub const ALL: &[&grade::problem::Definition] = &[{list}];\n"
    ))
}
