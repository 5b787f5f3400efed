//! Closes loops that count their rounds, and so never come back to an earlier state.
//!
//! After many rounds, the words of the image that kept changing are taken to be counters, and states
//! that differ only in those are taken to be one. That is a guess: a pass that rests on it is
//! `bounded`, and a failure is replayed on the code for far longer.

use hashbrown::{HashMap, HashSet};

use super::closure::Node;
use crate::model::{Local, Site};
use crate::worker::Live;

const WORD: usize = 4;
/// The rounds in which counters are looked for.
const WINDOW: usize = 64;
const MAX_PROBES: usize = 2;

pub struct Folder {
    pub rounds: u32,
    pub used: bool,
    pub leaves_after: Option<usize>,
    /// The offsets of the counters, by place and length of image.
    counters: HashMap<(Local, usize), Vec<usize>>,
    /// The first late state with each image, counters left out.
    representatives: HashMap<(Local, Vec<u8>), usize>,
    probed: HashSet<Site>,
}

impl Folder {
    pub fn new(rounds: u32) -> Self {
        Self {
            rounds,
            used: false,
            leaves_after: None,
            counters: HashMap::new(),
            representatives: HashMap::new(),
            probed: HashSet::new(),
        }
    }

    /// The node that stands for a new one. If there is none, the caller appends it to `nodes`.
    pub fn fold(&mut self, live: &mut Live, nodes: &[Node], node: &Node) -> Option<usize> {
        if node.round < self.rounds {
            return None;
        }
        let mut image = live.image(node.raw).to_vec();
        let counters = self
            .counters
            .entry((node.local, image.len()))
            .or_insert_with(|| find_counters(live, nodes, node));
        counters
            .iter()
            .for_each(|&offset| image[offset..offset + WORD].fill(0));
        let mut stand_in = *self
            .representatives
            .entry((node.local, image))
            .or_insert(nodes.len());
        if stand_in == nodes.len() {
            // A stack or a collection that grows has no fixed counters: go back one round.
            let same = |&previous: &usize| {
                node.round >= self.rounds + WINDOW as u32 && nodes[previous].local == node.local
            };
            stand_in = node.previous.filter(same)?;
            self.representatives.retain(|_, index| *index < nodes.len());
        }
        self.used = true;
        self.probe(live, nodes, node, stand_in);
        Some(stand_in)
    }

    /// If the fold has closed a loop, runs that loop on to see whether the code ever leaves it.
    fn probe(&mut self, live: &mut Live, nodes: &[Node], node: &Node, stand_in: usize) {
        if self.probed.len() >= MAX_PROBES || self.probed.contains(&node.local.site()) {
            return;
        }
        let mut round = Vec::new();
        for (index, reply) in
            std::iter::successors(node.parent, |&(index, _)| nodes[index].parent).take(4 * WINDOW)
        {
            round.push((nodes[index].local, reply));
            if index == stand_in {
                round.reverse();
                self.probed.insert(node.local.site());
                let before = round.len() * node.round as usize;
                let leaves = live.spin(node.raw, &round).map(|steps| before + steps);
                self.leaves_after = self.leaves_after.max(leaves);
                return;
            }
        }
    }
}

/// The words that took many values in the last rounds.
fn find_counters(live: &Live, nodes: &[Node], node: &Node) -> Vec<usize> {
    let len = live.image(node.raw).len();
    let earlier = std::iter::successors(node.previous, |&index| nodes[index].previous).take(WINDOW);
    let images: Vec<_> = earlier
        .map(|index| live.image(nodes[index].raw))
        .filter(|image| image.len() == len)
        .collect();
    let counts = |&offset: &usize| {
        let mut words: Vec<_> = images
            .iter()
            .map(|image| &image[offset..offset + WORD])
            .collect();
        words.sort_unstable();
        words.dedup();
        words.len() > (images.len() / 4).max(2)
    };
    (0..len / WORD)
        .map(|word| word * WORD)
        .filter(counts)
        .collect()
}
