//! Grades generated classes, and prints their pace beside that of the last release.
//!
//! `cargo bench --bench class [-- SIZE --release-binary PATH]`. Every submission is distinct, and one in
//! twenty is broken, hangs or hogs memory. It fails only if a result is lost or wrong.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Parser;
use dijkstra_grade::confine;

#[derive(Parser)]
struct Arguments {
    /// The students of the large class. The small ones have a tenth
    #[arg(default_value_t = 1000)]
    size: usize,
    /// The binary to run [default: the one that Cargo built]
    #[arg(long, value_name = "PATH")]
    grade: Option<PathBuf>,
    /// The `grade` binary of the last release, which grades each class in turns with this one
    #[arg(long, value_name = "PATH")]
    release_binary: Option<PathBuf>,
    #[arg(long, hide = true)]
    bench: bool,
}

/// What a class hands in.
struct Answers {
    exercise: &'static str,
    correct: &'static str,
    wrong: [&'static str; 2],
    /// The head of a method in each, after which a student's own code goes.
    method: &'static str,
}

const PETERSON: Answers = Answers {
    exercise: "peterson",
    correct: include_str!("../grader-tests/cases/criteria/peterson.rs"),
    wrong: [
        include_str!("../grader-tests/cases/criteria/turn_before_flag.rs"),
        include_str!("../grader-tests/cases/criteria/flag_then_check.rs"),
    ],
    method: "fn exit(&self, me: usize) {",
};

const BUFFER: Answers = Answers {
    exercise: "bounded-buffer",
    correct: include_str!("../reference/bounded-buffer/semaphores_and_queue.rs"),
    wrong: [
        include_str!("../grader-tests/cases/setups/buffer_sorts_items.rs"),
        include_str!("../grader-tests/cases/setups/buffer_notify_only_when_full.rs"),
    ],
    method: "fn take(&self) -> u32 {",
};

const FAULTS: [&str; 3] = [
    "let broken: u8 = \"text\";",
    "while std::hint::black_box(true) {}",
    "while std::hint::black_box(true) { std::mem::forget(std::hint::black_box(vec![1_u8; 1 << 20])); }",
];

/// A student's file, and the status that it must get.
fn submission(answers: &Answers, number: usize) -> (String, &'static str) {
    let (lock, status, fault) = match number % 20 {
        0 => (answers.correct, "error", FAULTS[number / 20 % FAULTS.len()]),
        1..=3 => (answers.wrong[0], "failed", ""),
        4..=5 => (answers.wrong[1], "failed", ""),
        _ => (answers.correct, "passed", ""),
    };
    let head = answers.method;
    assert!(lock.contains(head), "an answer has no `{head}`");
    let own = format!("{head} std::hint::black_box({number}); {fault}");
    (lock.replace(head, &own), status)
}

struct Measured {
    seconds_each: f64,
    peak_kib: Option<u64>,
    lost: usize,
}

fn measure(binary: &Path, answers: &Answers, size: usize) -> Result<Measured> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    for number in 0..size {
        let student = folder.path().join(format!("class/{number}"));
        fs::create_dir_all(&student)?;
        fs::write(
            student.join(answers.exercise).with_extension("rs"),
            submission(answers, number).0,
        )?;
    }
    let mut command = Command::new(binary);
    command
        .args([
            "batch",
            "class",
            "--out",
            "out",
            "--exercise",
            answers.exercise,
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
    let lost = size - right_results(answers, &folder.path().join("out"))?;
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

fn right_results(answers: &Answers, out: &Path) -> Result<usize> {
    let mut right = std::collections::BTreeSet::new();
    for row in csv::Reader::from_path(out.join("grades.csv"))?.deserialize() {
        let row: BTreeMap<String, String> = row?;
        let number: usize = row["student"].parse()?;
        let reports = fs::read_dir(out.join(&row["report"])).map_or(0, Iterator::count);
        if row["status"] == submission(answers, number).1 && reports == 3 {
            right.insert(number);
        }
    }
    Ok(right.len())
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let own = PathBuf::from(env!("CARGO_BIN_EXE_grade"));
    let own = std::path::absolute(arguments.grade.unwrap_or(own))?;
    let mut turns = vec![("This build", own.clone())];
    if let Some(release) = arguments.release_binary {
        // In this order, a steady drift of the machine's speed falls on both alike.
        let release = ("Last release", std::path::absolute(release)?);
        turns.extend([release.clone(), release, ("This build", own)]);
    }
    let (large, small) = (arguments.size, arguments.size.div_ceil(10));
    let classes = [(&PETERSON, large), (&PETERSON, small), (&BUFFER, small)];
    let runs = classes
        .into_iter()
        .flat_map(|class| turns.iter().map(move |turn| (turn, class)));
    let cores = std::thread::available_parallelism()?;
    println!(
        "{cores} cores, confined: {}\n",
        confine::available().is_ok()
    );
    println!(
        "| Binary | Exercise | Submissions | A minute | Coordinator's peak memory | Lost or wrong |"
    );
    println!("| --- | --- | ---: | ---: | ---: | ---: |");
    let mut all_lost = 0;
    for ((name, binary), (answers, size)) in runs {
        // Builds the stand-in for `std`, which no class should pay for.
        measure(binary, answers, 1)?;
        let Measured {
            seconds_each,
            peak_kib,
            lost,
        } = measure(binary, answers, size)?;
        let peak = peak_kib.map_or("unknown".into(), |kib| {
            format!("{:.1} MiB", kib as f64 / 1024.0)
        });
        let (exercise, rate) = (answers.exercise, 60.0 / seconds_each);
        println!("| {name} | `{exercise}` | {size} | {rate:.0} | {peak} | {lost} |");
        all_lost += lost;
    }
    ensure!(all_lost == 0, "results were lost or wrong");
    Ok(())
}
