//! Rebuilds `grade` when an embedded folder gains or loses a file, which `rustc` cannot notice.

fn main() {
    println!("cargo::rerun-if-changed=exercises");
    println!("cargo::rerun-if-changed=src/guest");
}
