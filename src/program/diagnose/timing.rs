//! Finds the step after which a fault can no longer be avoided, and the nearest run that avoids it.
//!
//! The graph is that of the schedule's own calls in every order. It is built backwards: from the state
//! before the last step, then from the one before that, until some run succeeds. Whatever an earlier
//! round has reached is known to fail, so each state is expanded once.

use hashbrown::HashMap;

use super::History;
use crate::guest::problem::Pause;
use crate::model::{Action, Choice, Effect, Local, Move, Op, Rival, ThreadId, Timing, World};
use crate::program::requests::Success;
use crate::program::run::Run;

/// The most steps that are tried, times the number of threads, which is what a step costs. It keeps the
/// diagnosis to a few milliseconds.
const BUDGET: usize = 12_000;

/// For each thread, how many more calls the schedule has it begin.
type Calls = Vec<u16>;

struct Vertex {
    world: World,
    calls: Calls,
    edges: Vec<Edge>,
    /// It has a step into a bad state, or into one that is known to lead there.
    can_fail: bool,
}

struct Edge {
    thread: ThreadId,
    local: Local,
    effect: Effect,
    to: usize,
}

struct Search<'a, 'b> {
    run: &'a mut Run<'b>,
    success: Success,
    /// The position of each state among the vertices of all rounds.
    seen: HashMap<(u64, Calls), usize>,
    budget: usize,
}

/// None if the budget does not reach.
pub fn find(run: &mut Run, history: &History, success: Success) -> Option<Timing> {
    let threads = run.system.roles.len();
    let mut search = Search {
        run,
        success,
        seen: HashMap::new(),
        budget: BUDGET / threads,
    };
    let mut calls = vec![0; threads];
    // Where threads are stuck, the last state has to be shown to be hopeless too.
    if success != Success::NoFault && search.way_out(&history.end, &calls)?.is_some() {
        return None;
    }
    for (index, past) in history.steps.iter().enumerate().rev() {
        let thread = past.taken.thread;
        calls[thread.index()] += u16::from(begins(&past.before, thread, &past.effect));
        if let Some(way) = search.way_out(&past.before, &calls)? {
            return Some(Timing::DecidedBy {
                step: index + 1,
                rival: past.local.op().and_then(|op| rival(&way, thread, op)),
            });
        }
    }
    Some(Timing::Irrelevant)
}

fn begins(before: &World, thread: ThreadId, effect: &Effect) -> bool {
    !before.places[thread.index()].begun && effect.action != Action::Work
}

/// The first step of a successful run that gets to the cell of `op` ahead of its thread.
fn rival(way: &[Edge], thread: ThreadId, op: Op) -> Option<Rival> {
    let is_load = |op| matches!(op, Op::Load { .. } | Op::Get(_) | Op::ReadLock { .. });
    let conflicts = |other: Op| other.cell() == op.cell() && !(is_load(op) && is_load(other));
    let mut ahead = way.iter().take_while(|edge| edge.thread != thread);
    let edge = ahead.find(|edge| op.cell().is_some() && edge.local.op().is_some_and(conflicts))?;
    Some(Rival {
        thread: edge.thread,
        site: edge.local.site(),
        wrote: edge
            .effect
            .wrote
            .filter(|_| op.order().is_some())
            .map(|(_, value)| value),
    })
}

impl Search<'_, '_> {
    /// The shortest run from a state to success, if there is one. The outer None is the budget's end.
    fn way_out(&mut self, world: &World, calls: &Calls) -> Option<Option<Vec<Edge>>> {
        let mut vertices = self.expand(world, calls)?;
        let succeeds: Vec<bool> = match self.success {
            Success::NoFault => can_fail(&vertices).iter().map(|fails| !fails).collect(),
            _ => vertices.iter().map(|vertex| self.is_over(vertex)).collect(),
        };
        // The vertices are in breadth-first order, so the first edge into each lies on a shortest path.
        let Some(mut at) = succeeds.iter().position(|&it| it) else {
            return Some(None);
        };
        let mut way = Vec::new();
        while at > 0 {
            let into = |vertex: &Vertex| vertex.edges.iter().position(|edge| edge.to == at);
            let mut earlier = vertices.iter().enumerate();
            let (from, edge) = earlier.find_map(|(from, vertex)| Some((from, into(vertex)?)))?;
            way.push(vertices[from].edges.swap_remove(edge));
            at = from;
        }
        way.reverse();
        Some(Some(way))
    }

    /// The states that can be reached from one, and that no earlier round has reached.
    fn expand(&mut self, world: &World, calls: &Calls) -> Option<Vec<Vertex>> {
        let (first, mut vertices, mut moves) = (self.seen.len(), Vec::new(), Vec::new());
        self.run.go_to(world);
        self.intern(calls.clone(), &mut vertices);
        let mut next = 0;
        while let Some(vertex) = vertices.get(next) {
            let (world, calls) = (vertex.world.clone(), vertex.calls.clone());
            self.moves(vertex, &mut moves);
            for &taken in &moves {
                self.budget = self.budget.checked_sub(1)?;
                let thread = taken.thread;
                self.run.go_to(&world);
                let local = self.run.local(thread);
                let effect = self.run.attempt(taken)?;
                let mut calls = calls.clone();
                let left = &mut calls[thread.index()];
                *left = left.saturating_sub(begins(&world, thread, &effect).into());
                let to = match self.run.went_wrong(&effect) {
                    true => None,
                    false => self.intern(calls, &mut vertices).checked_sub(first),
                };
                match to {
                    Some(to) => vertices[next].edges.push(Edge {
                        thread,
                        local,
                        effect,
                        to,
                    }),
                    None => vertices[next].can_fail = true,
                }
            }
            next += 1;
        }
        Some(vertices)
    }

    /// The position of the run's state, which joins the vertices if it is new.
    fn intern(&mut self, calls: Calls, vertices: &mut Vec<Vertex>) -> usize {
        let (key, position) = ((self.run.identity(), calls.clone()), self.seen.len());
        *self.seen.entry(key).or_insert_with(|| {
            vertices.push(Vertex {
                world: self.run.world.clone(),
                calls,
                edges: Vec::new(),
                can_fail: false,
            });
            position
        })
    }

    /// The moves that stay within the schedule's calls. Spurious events cannot be counted on.
    fn moves(&mut self, vertex: &Vertex, moves: &mut Vec<Move>) {
        moves.clear();
        self.run.go_to(&vertex.world);
        let Run {
            system,
            live,
            world,
            ..
        } = &*self.run;
        for thread in system.threads().filter(|&it| self.has_work(vertex, it)) {
            system.moves(world, &**live, thread, moves);
        }
        moves.retain(|next| next.choice != Choice::Spurious);
    }

    fn has_work(&self, vertex: &Vertex, thread: ThreadId) -> bool {
        let (system, place) = (self.run.system, vertex.world.places[thread.index()]);
        let is_bound_to = match system.pause(thread, place) {
            None | Some(Pause::Remainder | Pause::Work) => false,
            Some(Pause::Inside) => true,
            Some(_) => !system.roles[thread.index()].repeats,
        };
        place.begun
            || vertex.calls[thread.index()] > 0
            || (is_bound_to && self.success == Success::AllFinish)
    }

    fn is_over(&self, vertex: &Vertex) -> bool {
        let mut threads = self.run.system.foreground.iter();
        !threads.any(|thread| self.has_work(vertex, thread))
    }
}

/// For each vertex, whether some run from it fails.
fn can_fail(vertices: &[Vertex]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); vertices.len()];
    for (from, vertex) in vertices.iter().enumerate() {
        for edge in &vertex.edges {
            sources[edge.to].push(from);
        }
    }
    let mut fails = vec![false; vertices.len()];
    let mut open = Vec::from_iter((0..vertices.len()).filter(|&at| vertices[at].can_fail));
    while let Some(at) = open.pop() {
        if !std::mem::replace(&mut fails[at], true) {
            open.extend(&sources[at]);
        }
    }
    fails
}
