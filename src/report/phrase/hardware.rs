//! What the run on real threads showed. Not seeing a fault there is never said to prove anything.

use super::count;
use crate::model::CheckId;
use crate::report::RealThreads;

/// The whole run on the hardware in one sentence.
pub fn real_threads(real: &RealThreads) -> String {
    let threads = count(real.threads as u64, "thread");
    let cpus = count(real.cpus as u64, "CPU");
    let mut found = Vec::new();
    if !real.shares.is_empty() || real.overlaps + real.lost_updates > 0 {
        found.push(count(real.overlaps, "overlap"));
        found.push(count(real.lost_updates, "lost update"));
    }
    if real.shares.is_empty() || real.wrong_results > 0 {
        found.push(count(real.wrong_results, "wrong result"));
    }
    let mut parts = vec![format!("{}, {}", trials(real), found.join(", "))];
    parts.extend(shares(&real.shares));
    parts.extend(
        real.stalled
            .then(|| "then no thread got any further".into()),
    );
    parts.extend(
        real.stopped
            .iter()
            .map(|why| format!("stopped early: {why}")),
    );
    format!("Real threads ({threads}, {cpus}): {}.", parts.join("; "))
}

fn trials(real: &RealThreads) -> String {
    let noun = if real.shares.is_empty() {
        "run"
    } else {
        "entry"
    };
    count(real.entries, noun)
}

fn shares(shares: &[u64]) -> Option<String> {
    let total: u64 = shares.iter().sum();
    let percent = |&share: &u64| match share as f64 * 100.0 / total as f64 {
        // A thread that got in at all must not read as one that starved.
        tiny if share > 0 && tiny < 1.0 => "<1%".into(),
        percent => format!("{percent:.0}%"),
    };
    let (least, most) = (shares.iter().min()?, shares.iter().max()?);
    match shares.len() {
        _ if total == 0 => None,
        1 => None,
        ..=8 => Some(format!(
            "shares {}",
            Vec::from_iter(shares.iter().map(percent)).join(" ")
        )),
        _ => Some(format!(
            "shares from {} to {}",
            percent(least),
            percent(most)
        )),
    }
}

/// Whether the hardware showed the fault that the model found, for the checks that it can show.
pub fn on_hardware(check: CheckId, real: &RealThreads) -> Option<String> {
    let overlaps = (real.overlaps, "overlap");
    let lost = (real.lost_updates, "lost update");
    let wrong = (real.wrong_results, "wrong result");
    let signs = match check {
        CheckId::MutualExclusion => vec![overlaps, lost],
        CheckId::MemoryOrdering => vec![overlaps, lost, wrong],
        CheckId::Results => vec![wrong],
        _ => return None,
    };
    let trials = trials(real);
    Some(match signs.iter().find(|(times, _)| *times > 0) {
        Some(&(times, noun)) => {
            format!(
                "This was also seen on this machine: {} in {trials}.",
                count(times, noun)
            )
        }
        None if real.entries == 0 => return None,
        None => format!("This was not seen on this machine in {trials}, which proves nothing."),
    })
}
