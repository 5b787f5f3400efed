//! Counts threads that do the same, instead of naming them (Emerson and Sistla, 1997).
//!
//! ```text
//! hydrogen 0 waits, hydrogen 1 bonds      hydrogen 0 bonds, hydrogen 1 waits
//! ```
//!
//! These two states have the same futures, so only the one that is met first is searched. A step that
//! leads to the other gets no edge, and so every path of the graph is still a real run. That keeps each
//! bad state and each state in which nobody can move. It does not keep loops, so a search that meets
//! one starts again without it.

use super::builder::Search;
use crate::guest::problem::{Role, Stage};
use crate::model::{CellId, LocalId, MutexValue, Op, System, ThreadId, ThreadSet, World};

pub struct Symmetry<'a> {
    system: &'a System,
    /// Threads that can stand in for each other, in ascending order. Each has at least two.
    classes: Vec<Vec<usize>>,
    locks: Vec<CellId>,
    /// Room to work in: a class's threads in order, the new number of each thread, and the result.
    sorted: Vec<(Situation, usize)>,
    new: Vec<usize>,
    renamed: World,
}

/// All that a world holds of one thread, apart from its locks and the ledger.
type Situation = (u8, bool, LocalId, u8);

fn situation(world: &World, thread: usize) -> Situation {
    let place = world.places[thread];
    let (local, sleep) = (world.locals[thread], world.sleep[thread]);
    (place.stage, place.begun, local, sleep)
}

impl<'a> Symmetry<'a> {
    /// None unless the specification treats threads alike, and the code does so for some.
    pub fn of(search: &Search<'a>) -> Option<Self> {
        let (system, code) = (search.system, search.automata);
        let names_a_thread =
            |op| matches!(op, Op::Wakeup(_) | Op::Priority(_) | Op::SetPriority(..));
        let new = Vec::from_iter(0..system.roles.len());
        let mut renamed = search.initial.clone();
        if !search.crowds.symmetry
            || code.ops().any(names_a_thread)
            || !system.problem.rename(&new, &mut renamed.ledger)
        {
            return None;
        }
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for (thread, role) in system.roles.iter().enumerate() {
            let fits = |class: &&mut Vec<usize>| {
                code.starts[class[0]] == code.starts[thread]
                    && is_same(&system.roles[class[0]], role)
            };
            match classes.iter_mut().find(fits) {
                Some(class) => class.push(thread),
                None => classes.push(vec![thread]),
            }
        }
        classes.retain(|class| class.len() > 1);
        let locks = code.catalog.numbered().filter(|it| it.1.ty.is_lock());
        (!classes.is_empty()).then(|| Self {
            system,
            classes,
            locks: locks.map(|it| it.0).collect(),
            sorted: Vec::new(),
            new,
            renamed,
        })
    }

    pub fn classes(&self) -> impl Iterator<Item = ThreadSet> {
        let set = |class: &Vec<usize>| class.iter().map(|&it| ThreadId(it as u8)).collect();
        self.classes.iter().map(set)
    }

    /// The world with each class in order. Two worlds that give the same have the same futures.
    pub fn sorted(&mut self, world: &World) -> &World {
        self.renamed.copy_from(world);
        for class in &self.classes {
            self.sorted.clear();
            (self.sorted).extend(class.iter().map(|&it| (situation(world, it), it)));
            self.sorted.sort_unstable();
            for (&(_, old), &new) in self.sorted.iter().zip(class) {
                self.new[old] = new;
                self.renamed.places[new] = world.places[old];
                self.renamed.locals[new] = world.locals[old];
                self.renamed.sleep[new] = world.sleep[old];
            }
        }
        for &lock in &self.locks {
            let mut value = MutexValue::unpack(world.memory.latest(lock));
            value.owner = value.owner.map(|it| ThreadId(self.new[it.index()] as u8));
            self.renamed.memory.set(lock, value.pack());
        }
        (self.system.problem).rename(&self.new, &mut self.renamed.ledger);
        &self.renamed
    }

    /// The threads whose moves show nothing new, since an earlier one is in just the same position.
    pub fn spare(&mut self, world: &World) -> ThreadSet {
        let owner = |&lock: &CellId| world.memory.owner(lock);
        let owners: ThreadSet = self.locks.iter().filter_map(owner).collect();
        let mut spare = ThreadSet::default();
        self.new
            .iter_mut()
            .zip(0..)
            .for_each(|(new, old)| *new = old);
        for class in &self.classes {
            for (position, &thread) in class.iter().enumerate() {
                let is_twin = |it: &&usize| situation(world, **it) == situation(world, thread);
                let Some(&twin) = class[..position].iter().find(is_twin) else {
                    continue;
                };
                self.new.swap(twin, thread);
                self.renamed.ledger.clone_from(&world.ledger);
                (self.system.problem).rename(&self.new, &mut self.renamed.ledger);
                self.new.swap(twin, thread);
                let owns = |it: usize| owners.contains(ThreadId(it as u8));
                if self.renamed.ledger == world.ledger && !owns(twin) && !owns(thread) {
                    spare.insert(ThreadId(thread as u8));
                }
            }
        }
        spare
    }
}

fn is_same(one: &Role, other: &Role) -> bool {
    let plan = |stage: &Stage| (stage.pause, stage.call);
    (one.repeats, one.background) == (other.repeats, other.background)
        && one
            .stages
            .iter()
            .map(plan)
            .eq(other.stages.iter().map(plan))
}
