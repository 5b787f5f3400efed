//! Keeps a worker from outliving the grader or taking all memory, whether it is confined or not.

/// Call this before the submission is loaded.
pub fn bind_to_parent() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{
            Resource, Rlimit, Signal, set_parent_process_death_signal, setrlimit,
        };
        // Each of these only tightens a limit, and the grader kills its workers in any case.
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        for (resource, most) in [(Resource::As, 4 << 30), (Resource::Core, 0)] {
            let _ = setrlimit(
                resource,
                Rlimit {
                    current: Some(most),
                    maximum: Some(most),
                },
            );
        }
    }
}
