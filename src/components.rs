//! Strongly connected components of a graph given by closures, without recursion.
//!
//! This is Pearce's variant of Tarjan's algorithm ("A space-efficient algorithm for finding strongly
//! connected components", 2016), which needs one word per node.

use std::ops::Range;

pub struct Component<'a> {
    /// In ascending order.
    pub members: &'a [u32],
    ranks: &'a [u32],
    id: u32,
}

impl Component<'_> {
    pub fn contains(&self, node: u32) -> bool {
        self.ranks[node as usize] == self.id
    }
}

struct Frame {
    node: u32,
    edges: Range<u32>,
    rank: u32,
}

/// Visits every component that the roots reach, each after all the components that it reaches.
/// `follow` gives the target of a node's edge, or None to leave the edge out.
pub fn for_each_component(
    nodes: usize,
    roots: impl IntoIterator<Item = u32>,
    edges: impl Fn(u32) -> Range<u32>,
    follow: impl Fn(u32, u32) -> Option<u32>,
    mut visit: impl FnMut(Component),
) {
    // 0 is unvisited. Ranks count up from 1 and component ids down from the top, so a finished node
    // never lowers a rank.
    let mut ranks = vec![0u32; nodes];
    let (mut next_rank, mut id) = (1, u32::MAX);
    let mut path: Vec<Frame> = Vec::new();
    let mut unfinished: Vec<u32> = Vec::new();
    for root in roots {
        let mut discovered = (ranks[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = discovered.take() {
                ranks[node as usize] = next_rank;
                path.push(Frame {
                    node,
                    edges: edges(node),
                    rank: next_rank,
                });
                // In a large graph each of these is a cache miss. Fetched together, they overlap.
                let targets = edges(node).filter_map(|edge| follow(node, edge));
                std::hint::black_box(targets.fold(0, |sum, target| {
                    sum ^ ranks[target as usize] ^ edges(target).start
                }));
                next_rank += 1;
            }
            let Some(frame) = path.last_mut() else { break };
            let node = frame.node;
            let mut lowest = ranks[node as usize];
            for target in frame.edges.by_ref().filter_map(|edge| follow(node, edge)) {
                match ranks[target as usize] {
                    0 => {
                        discovered = Some(target);
                        break;
                    }
                    rank => lowest = lowest.min(rank),
                }
            }
            ranks[node as usize] = lowest;
            if discovered.is_some() {
                continue;
            }
            let own = frame.rank;
            path.pop();
            unfinished.push(node);
            if lowest == own {
                let start = unfinished
                    .iter()
                    .rposition(|&other| ranks[other as usize] < own)
                    .map_or(0, |i| i + 1);
                // In this order, whoever visits the members reads memory in sequence.
                unfinished[start..].sort_unstable();
                let members = &unfinished[start..];
                members
                    .iter()
                    .for_each(|&member| ranks[member as usize] = id);
                visit(Component {
                    members,
                    ranks: &ranks,
                    id,
                });
                unfinished.truncate(start);
                id -= 1;
            } else if let Some(parent) = path.last() {
                let rank = &mut ranks[parent.node as usize];
                *rank = lowest.min(*rank);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::for_each_component;

    #[test]
    fn components_are_the_classes_of_mutual_reachability_in_reverse_order() {
        const N: usize = 9;
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..500 {
            let edge: Vec<bool> = (0..N * N).map(|_| random.random_ratio(1, 6)).collect();
            let mut reaches: Vec<bool> = (0..N * N).map(|i| edge[i] || i / N == i % N).collect();
            for (via, i) in (0..N).flat_map(|via| (0..N * N).map(move |i| (via, i))) {
                reaches[i] |= reaches[i / N * N + via] && reaches[via * N + i % N];
            }
            let (mut order, mut visited) = ([usize::MAX; N], 0);
            let follow = |from: u32, to: u32| edge[from as usize * N + to as usize].then_some(to);
            for_each_component(
                N,
                0..N as u32,
                |_| 0..N as u32,
                follow,
                |component| {
                    component
                        .members
                        .iter()
                        .for_each(|&member| order[member as usize] = visited);
                    visited += 1;
                },
            );
            for (a, b) in (0..N * N).map(|i| (i / N, i % N)) {
                assert_eq!(
                    order[a] == order[b],
                    reaches[a * N + b] && reaches[b * N + a]
                );
                assert!(!reaches[a * N + b] || order[b] <= order[a]);
            }
        }
    }
}
