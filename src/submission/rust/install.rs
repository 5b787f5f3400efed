//! How to install what grading needs, in sentences for the system at hand.

use std::env::consts::EXE_SUFFIX;
use std::fs;

/// Each family of Linux as `/etc/os-release` names it, and its command for a C toolchain.
const LINUX: [(&str, &str); 6] = [
    ("debian", "sudo apt install build-essential"),
    ("fedora", "sudo dnf install gcc"),
    ("rhel", "sudo dnf install gcc"),
    ("arch", "sudo pacman -S base-devel"),
    ("suse", "sudo zypper install gcc"),
    ("alpine", "sudo apk add build-base"),
];

pub fn rust() -> String {
    let how = match cfg!(windows) {
        true => "by running `rustup-init.exe`",
        false => "with `curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh`",
    };
    format!("Install Rust from https://rustup.rs {how}, then open a new terminal.")
}

/// For a compiler that is not on `PATH`, though rustup may have installed one.
pub fn missing_rust() -> String {
    let folder = dirs::home_dir().map(|home| home.join(".cargo").join("bin"));
    match folder.filter(|it| it.join(format!("rustc{EXE_SUFFIX}")).is_file()) {
        Some(folder) => format!(
            "There is one from https://rustup.rs in {}. Open a new terminal, or add that folder to PATH.",
            folder.display()
        ),
        None => rust(),
    }
}

/// For a compiler that builds for `host`.
pub fn linker(host: &str) -> String {
    let release = fs::read_to_string("/etc/os-release").unwrap_or_default();
    linker_on(host, &release)
}

fn linker_on(host: &str, os_release: &str) -> String {
    if host.ends_with("apple-darwin") {
        return "Install one with `xcode-select --install`.".into();
    }
    if host.ends_with("windows-msvc") {
        let tools = "Install the Visual Studio Build Tools, with \"Desktop development with C++\"";
        return match host.starts_with("aarch64") {
            true => format!("{tools} and the ARM64 build tools."),
            false => format!(
                "{tools}. Or run `rustup default stable-gnu`, which brings a linker of its own."
            ),
        };
    }
    if host.contains("windows") {
        return "Install one with `rustup component add rust-mingw`.".into();
    }
    let mut names = (os_release.lines())
        .filter_map(|line| line.strip_prefix("ID=").or(line.strip_prefix("ID_LIKE=")))
        .flat_map(|value| value.trim_matches(['"', '\'']).split(' '));
    match names.find_map(|name| LINUX.iter().find(|(family, _)| *family == name)) {
        Some((_, command)) => format!("Install one with `{command}`."),
        None => "Install your system's C compiler, so that `cc` is on PATH.".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::linker_on;

    #[test]
    fn each_system_is_told_its_own_way_to_a_linker() {
        let linux = "x86_64-unknown-linux-gnu";
        for (host, release, says) in [
            (linux, "ID=linuxmint\nID_LIKE=\"ubuntu debian\"\n", "apt"),
            (linux, "ID=\"rocky\"\nID_LIKE=\"rhel centos\"\n", "dnf"),
            (linux, "VERSION_ID=debian\nID=arch\n", "pacman"),
            (linux, "ID=nixos\n", "`cc` is on PATH"),
            ("aarch64-apple-darwin", "", "xcode-select"),
            ("x86_64-pc-windows-msvc", "", "stable-gnu"),
            ("aarch64-pc-windows-msvc", "", "ARM64 build tools"),
            ("x86_64-pc-windows-gnu", "", "rust-mingw"),
        ] {
            let advice = linker_on(host, release);
            assert!(advice.contains(says), "{host} {release:?}: {advice}");
        }
    }
}
