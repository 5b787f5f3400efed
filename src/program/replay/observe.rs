//! What a replay notes of its run: states, violations, and what could come next.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::model::{Code, Move, Snapshot, Trace, Traced};
use crate::program::run::Run;

impl Run<'_> {
    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            world: self.world.clone(),
            naps_needlessly: !self.world.timed.is_empty()
                && self.system.servable(self.system.scene(&self.world)),
            next: self
                .world
                .locals
                .iter()
                .map(|&at| self.live.local(at))
                .collect(),
        }
    }

    pub(super) fn blank_trace(&self) -> Trace {
        Trace {
            catalog: Default::default(),
            start: self.snapshot(),
            steps: Vec::new(),
            cycle: Vec::new(),
            repeats: None,
            failure: None,
            invalid: None,
            overlap: None,
            wrong_result: None,
            too_early: false,
            race: None,
            servable: None,
            could_go_on: Default::default(),
            overtaken: vec![0; self.world.places.len()],
            offers: Vec::new(),
            revisits: Vec::new(),
        }
    }

    pub(super) fn note_violations(&self, trace: &mut Trace, number: usize, next: Move) {
        let (problem, scene) = (&self.system.problem, self.system.scene(&self.world));
        let overlap = self.system.overlap(scene);
        if trace.overlap.is_none() && !overlap.is_empty() {
            trace.overlap = Some((number, overlap, problem.overcrowded(scene)));
        }
        if trace.wrong_result.is_none() {
            trace.wrong_result = problem.wrong_result(scene).map(|words| (number, words));
            trace.too_early = problem.too_early(scene);
        }
        trace.race = trace
            .race
            .or(self.world.race.map(|rival| (number, next.thread, rival)));
    }

    /// A hash of what a person can see of the state, which leaves out dead stack slots.
    pub(super) fn likeness(&self) -> u64 {
        let mut shared = Vec::new();
        self.world.encode_shared(&mut shared);
        let next: Vec<_> = self
            .world
            .locals
            .iter()
            .map(|&at| self.live.local(at))
            .collect();
        FixedState::default().hash_one((shared, next))
    }

    pub(super) fn look_ahead(&mut self, trace: &mut Trace, likenesses: &[u64]) {
        if let Some((now, earlier)) = likenesses.split_last() {
            trace.revisits = (0..earlier.len())
                .filter(|&steps| earlier[steps] == *now)
                .collect();
        }
        let before = self.snapshot();
        let mut moves = Vec::new();
        self.system.threads().for_each(|thread| {
            self.system
                .moves(&self.world, self.live, thread, &mut moves)
        });
        for taken in moves {
            let effect = self.system.step(&mut self.world, self.live, taken);
            let (before, after) = (before.clone(), self.snapshot());
            self.world.copy_from(&before.world);
            self.world.memory.extend(self.live.cells());
            let (number, output) = (likenesses.len(), String::new());
            trace.offers.push(Traced {
                number,
                taken,
                effect,
                output,
                repeat: None,
                omitted: 0,
                before,
                after,
            });
        }
    }
}
