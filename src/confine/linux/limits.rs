//! Resource limits. A limit that is already lower stays as it is.

use std::{fs, io};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

pub struct Limits(Vec<(Resource, u64)>);

impl Limits {
    pub fn child(memory: u64) -> Self {
        let mut limits = vec![
            (Resource::As, memory),
            (Resource::Fsize, 0),
            (Resource::Core, 0),
            (Resource::Nofile, 64),
        ];
        // The kernel counts all of a user's threads together, so the limit is set above those that
        // exist now.
        limits.extend(threads_on_the_system().map(|threads| (Resource::Nproc, threads + 4096)));
        Self(limits)
    }

    pub fn compiler() -> Self {
        // The linker reserves a stack and a heap for a thread on each processor, and uses little of it.
        let processors = std::thread::available_parallelism().map_or(1, usize::from) as u64;
        Self(vec![
            (Resource::As, 4 * GIB + processors.min(32) * 128 * MIB),
            (Resource::Data, 2 * GIB),
            (Resource::Fsize, 256 * MIB),
            (Resource::Core, 0),
            (Resource::Cpu, 120),
        ])
    }

    /// Safe to call between `fork` and `exec`.
    pub fn apply(&self) -> io::Result<()> {
        for &(resource, wanted) in &self.0 {
            let limit = Some(
                getrlimit(resource)
                    .current
                    .map_or(wanted, |now| now.min(wanted)),
            );
            let both = Rlimit {
                current: limit,
                maximum: limit,
            };
            setrlimit(resource, both)?;
        }
        Ok(())
    }
}

fn threads_on_the_system() -> Option<u64> {
    let load = fs::read_to_string("/proc/loadavg").ok()?;
    let (_running, rest) = load.split_once('/')?;
    rest.split(' ').next()?.parse().ok()
}
