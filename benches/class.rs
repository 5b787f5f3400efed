//! Grades a small and a large generated class, and compares them.
//!
//! `cargo bench --bench class [-- SMALL LARGE]`. The sizes are 100 and 1,000 unless given. Every
//! submission is distinct, and one in twenty is broken, hangs or hogs memory. It fails only if a result
//! is lost or wrong.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use dijkstra_grade::confine;

const CORRECT: &str = include_str!("../grader-tests/cases/criteria/peterson.rs");
const UNSAFE: &str = include_str!("../grader-tests/cases/criteria/turn_before_flag.rs");
const STUCK: &str = include_str!("../grader-tests/cases/criteria/flag_then_check.rs");

const FAULTS: [&str; 3] = [
    "let broken: u8 = \"text\";",
    "while std::hint::black_box(true) {}",
    "while std::hint::black_box(true) { std::mem::forget(std::hint::black_box(vec![1_u8; 1 << 20])); }",
];

/// A student's file, and the status that it must get.
fn submission(number: usize) -> (String, &'static str) {
    let (lock, status, fault) = match number % 20 {
        0 => (CORRECT, "error", FAULTS[number / 20 % FAULTS.len()]),
        1..=3 => (UNSAFE, "failed", ""),
        4..=5 => (STUCK, "failed", ""),
        _ => (CORRECT, "passed", ""),
    };
    let exit = "fn exit(&self, me: usize) {";
    let own = format!("{exit} std::hint::black_box({number}); {fault}");
    (lock.replace(exit, &own), status)
}

struct Measured {
    seconds_each: f64,
    peak_kib: Option<u64>,
    lost: usize,
}

fn measure(size: usize) -> Result<Measured> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    for number in 0..size {
        let student = folder.path().join(format!("class/{number}"));
        fs::create_dir_all(&student)?;
        fs::write(student.join("peterson.rs"), submission(number).0)?;
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_grade"));
    command
        .args([
            "batch",
            "class",
            "--out",
            "out",
            "--exercise",
            "peterson",
            "--no-real-threads",
        ])
        .args(confine::available().is_err().then_some("--no-sandbox"))
        .env(
            "GRADE_CACHE_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"),
        )
        .current_dir(&folder)
        .stdout(Stdio::null());

    let started = Instant::now();
    let mut grader = command.spawn()?;
    let mut peak_kib = None;
    while grader.try_wait()?.is_none() {
        peak_kib = peak_kib.max(peak_memory(grader.id()));
        std::thread::sleep(Duration::from_millis(10));
    }
    let seconds_each = started.elapsed().as_secs_f64() / size as f64;
    ensure!(grader.wait()?.success(), "grade batch failed");
    let lost = size - right_results(&folder.path().join("out"))?;
    Ok(Measured {
        seconds_each,
        peak_kib,
        lost,
    })
}

/// The most memory that a process itself has had resident, on Linux.
fn peak_memory(id: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

fn right_results(out: &Path) -> Result<usize> {
    let mut right = std::collections::BTreeSet::new();
    for row in csv::Reader::from_path(out.join("grades.csv"))?.deserialize() {
        let row: BTreeMap<String, String> = row?;
        let number: usize = row["student"].parse()?;
        let reports = fs::read_dir(out.join(&row["report"])).map_or(0, Iterator::count);
        if row["status"] == submission(number).1 && reports == 3 {
            right.insert(number);
        }
    }
    Ok(right.len())
}

fn main() -> Result<()> {
    let given: Vec<usize> = std::env::args().filter_map(|it| it.parse().ok()).collect();
    let sizes = <[usize; 2]>::try_from(given).unwrap_or([100, 1000]);
    // Builds the stand-in for `std`, which neither class should pay for.
    measure(1)?;
    let (small, large) = (measure(sizes[0])?, measure(sizes[1])?);

    let cores = std::thread::available_parallelism()?;
    println!(
        "{cores} cores, confined: {}\n",
        confine::available().is_ok()
    );
    println!("submissions  a minute  ms each  coordinator's peak MiB  lost or wrong");
    for (
        size,
        Measured {
            seconds_each,
            peak_kib,
            lost,
        },
    ) in sizes.iter().zip([&small, &large])
    {
        let peak = peak_kib.map_or("unknown".into(), |kib| {
            format!("{:.1}", kib as f64 / 1024.0)
        });
        let (rate, each) = (60.0 / seconds_each, 1000.0 * seconds_each);
        println!("{size:>11}  {rate:>8.0}  {each:>7.0}  {peak:>22}  {lost:>13}");
    }
    let ratio = large.seconds_each / small.seconds_each;
    println!(
        "\ntime per submission, {} against {}: {ratio:.2}",
        sizes[1], sizes[0]
    );
    ensure!(small.lost + large.lost == 0, "results were lost or wrong");
    Ok(())
}
