//! The `grade` binary.

fn main() -> std::process::ExitCode {
    dijkstra_grade::cli::main()
}
