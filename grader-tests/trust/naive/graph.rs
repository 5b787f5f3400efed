//! Every reachable state of a program, and the textbook searches on them.

use std::collections::{HashMap, HashSet};

use super::machine::{Machine, Phase, State};

const MAX_STATES: usize = 20_000;

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub thread: usize,
}

pub struct Graph {
    pub states: Vec<State>,
    edges: Vec<Edge>,
}

impl Graph {
    pub fn explore(machine: &Machine) -> Option<Self> {
        let mut states = vec![machine.start()];
        let mut numbers = HashMap::from([(machine.start(), 0)]);
        let mut edges = Vec::new();
        for from in 0..MAX_STATES {
            if from == states.len() {
                return Some(Self { states, edges });
            }
            for thread in 0..machine.threads {
                let next = machine.step(&states[from], thread)?;
                let to = *numbers.entry(next.clone()).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                });
                edges.push(Edge { from, to, thread });
            }
        }
        None
    }

    fn phase(&self, state: usize, thread: usize) -> Phase {
        self.states[state].threads[thread].phase
    }

    pub fn enters(&self, edge: &Edge) -> bool {
        self.phase(edge.to, edge.thread) == Phase::Critical
    }

    pub fn changes_phase(&self, edge: &Edge) -> bool {
        self.phase(edge.from, edge.thread) != self.phase(edge.to, edge.thread)
    }

    /// The states at the end of a path of `allowed` edges that begins with a `first` one.
    pub fn following(
        &self,
        first: impl Fn(&Edge) -> bool,
        allowed: impl Fn(&Edge) -> bool,
    ) -> Vec<bool> {
        let starts = self.edges.iter().filter(|it| first(it) && allowed(it));
        let forwards = self.neighbours(&allowed, |edge| (edge.from, edge.to));
        reach(&forwards, starts.map(|edge| edge.to))
    }

    /// The states at the start of a path of `allowed` edges that ends with a `last` one.
    pub fn leading_to(
        &self,
        last: impl Fn(&Edge) -> bool,
        allowed: impl Fn(&Edge) -> bool,
    ) -> Vec<bool> {
        let ends = self.edges.iter().filter(|it| last(it) && allowed(it));
        let backwards = self.neighbours(&allowed, |edge| (edge.to, edge.from));
        reach(&backwards, ends.map(|edge| edge.from))
    }

    /// Whether there is a cycle of `allowed` edges in which each thread takes a step or rests.
    pub fn has_fair_cycle(&self, allowed: impl Fn(&Edge) -> bool) -> bool {
        let component = self.components(&allowed);
        let on_cycle = |edge: &&Edge| allowed(edge) && component[edge.from] == component[edge.to];
        let mut on_cycles = self.edges.iter().filter(on_cycle);
        let moving: HashSet<_> = (on_cycles.clone())
            .map(|edge| (component[edge.from], edge.thread))
            .collect();
        on_cycles.any(|edge| {
            (0..self.states[0].threads.len()).all(|thread| {
                moving.contains(&(component[edge.from], thread))
                    || self.phase(edge.from, thread) == Phase::Remainder
            })
        })
    }

    /// Names each state's strongly connected component, by Kosaraju's two passes.
    fn components(&self, allowed: &impl Fn(&Edge) -> bool) -> Vec<usize> {
        let forwards = self.neighbours(allowed, |edge| (edge.from, edge.to));
        let backwards = self.neighbours(allowed, |edge| (edge.to, edge.from));
        let mut seen = vec![false; self.states.len()];
        let finished: Vec<_> = (0..seen.len())
            .flat_map(|state| visit(&forwards, state, &mut seen))
            .collect();
        seen.fill(false);
        let mut component = vec![0; seen.len()];
        for &root in finished.iter().rev() {
            for state in visit(&backwards, root, &mut seen) {
                component[state] = root;
            }
        }
        component
    }

    fn neighbours(
        &self,
        allowed: &impl Fn(&Edge) -> bool,
        ends: fn(&Edge) -> (usize, usize),
    ) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.states.len()];
        for (from, to) in self.edges.iter().filter(|it| allowed(it)).map(ends) {
            neighbours[from].push(to);
        }
        neighbours
    }
}

/// Which nodes can be reached from `starts`, those included.
pub fn reach(neighbours: &[Vec<usize>], starts: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; neighbours.len()];
    for start in starts {
        visit(neighbours, start, &mut seen);
    }
    seen
}

/// A depth-first search. It returns the nodes that were new, in the order in which it finished them.
fn visit(neighbours: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut path, mut finished) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut seen[start], true) {
        path.push(start);
    }
    while let Some(&node) = path.last() {
        match neighbours[node].iter().find(|&&next| !seen[next]) {
            Some(&next) => {
                seen[next] = true;
                path.push(next);
            }
            None => finished.extend(path.pop()),
        }
    }
    finished
}
