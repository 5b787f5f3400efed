//! Strongly connected components of a graph given by a closure, without recursion.
//!
//! This is the path-based algorithm (Gabow, 2000). As in Couvreur's emptiness check (1999), what is
//! wanted of a component is gathered while it forms. So a node's edges are read once, which matters
//! because in a large graph each reading is a cache miss.

/// The length of a path on which counted links can go on for ever. Finite lengths stop just below it.
pub const UNBOUNDED: u16 = u16::MAX;

/// A mark from here up is that of a finished node, plus its component's length.
const FINISHED: u32 = u32::MAX - UNBOUNDED as u32;

#[derive(Clone, Copy)]
pub struct Link {
    pub to: u32,
    /// Less than 64.
    pub colour: u8,
    /// Whether it adds to the length of a path.
    pub counted: bool,
    /// Has the effect of leaving it out. In a large graph this is faster than a filter, whose branch
    /// makes one cache miss wait for another.
    pub ignored: bool,
}

impl Link {
    pub fn plain(to: u32) -> Self {
        Self {
            to,
            colour: 0,
            counted: false,
            ignored: false,
        }
    }
}

pub struct Component<'a> {
    /// In no particular order.
    pub members: &'a [u32],
    /// A bit for the colour of each link between members.
    pub colours: u64,
}

impl Component<'_> {
    pub fn has_loop(&self) -> bool {
        self.colours != 0
    }
}

/// What was learned of the paths from the nodes that were visited.
pub struct Lengths {
    /// For each node: 0 if unvisited, else its height in `open`, or [`FINISHED`] and more.
    marks: Vec<u32>,
    /// The nodes with a counted link that lies on a loop, in any order and with repeats.
    pub pumps: Vec<u32>,
}

impl Lengths {
    /// The most counted links on any path from a node.
    pub fn longest_from(&self, node: u32) -> u16 {
        self.marks[node as usize].saturating_sub(FINISHED) as u16
    }
}

/// A part of a component: the open nodes from `height` up to the next part, known to reach each other.
struct Part {
    height: u32,
    /// How many links were pending when its first node was found.
    pending: u32,
    colours: u64,
    longest: u16,
}

struct Walk {
    lengths: Lengths,
    /// The visited nodes whose component is unfinished.
    open: Vec<u32>,
    /// Never empty while a node is open.
    parts: Vec<Part>,
}

impl Walk {
    /// As `Vec::pop_if`, which the default build does not inline.
    #[inline(always)]
    fn pop_part_if(&mut self, test: impl Fn(&Part) -> bool) -> Option<Part> {
        match test(self.parts.last()?) {
            true => self.parts.pop(),
            false => None,
        }
    }

    /// Accounts for a link of the last part, unless its target has yet to be visited.
    #[inline(always)]
    fn settle(&mut self, from: u32, link: Link) -> bool {
        let mark = self.lengths.marks[link.to as usize];
        if mark == 0 {
            return false;
        }
        let (mut colours, mut longest) = (0, 0);
        if let Some(further) = mark.checked_sub(FINISHED) {
            let further = further as u16;
            longest = further + u16::from(link.counted && further < UNBOUNDED - 1);
        } else {
            while let Some(part) = self.pop_part_if(|part| part.height > mark) {
                colours |= part.colours;
                longest = longest.max(part.longest);
            }
            colours |= 1 << link.colour;
            if link.counted {
                longest = UNBOUNDED;
                self.lengths.pumps.push(from);
            }
        }
        let last = self.parts.last_mut().expect("`from` is open");
        last.colours |= colours;
        last.longest = last.longest.max(longest);
        true
    }
}

/// Visits every component that the roots reach, each after all the components that it reaches.
pub fn for_each_component<Links: Iterator<Item = Link>>(
    nodes: usize,
    roots: impl IntoIterator<Item = u32>,
    links: impl Fn(u32) -> Links,
    mut visit: impl FnMut(Component),
) -> Lengths {
    let mut walk = Walk {
        lengths: Lengths {
            marks: vec![0; nodes],
            pumps: Vec::new(),
        },
        open: Vec::new(),
        parts: Vec::new(),
    };
    // A link stays here while its target is explored, and is settled afterwards like any other.
    let mut pending: Vec<(u32, Link)> = Vec::new();
    for root in roots {
        let mut found = (walk.lengths.marks[root as usize] == 0).then_some(root);
        loop {
            if let Some(node) = found.take() {
                walk.open.push(node);
                let height = walk.open.len() as u32;
                walk.lengths.marks[node as usize] = height;
                walk.parts.push(Part {
                    height,
                    pending: pending.len() as u32,
                    colours: 0,
                    longest: 0,
                });
                // Each of these may be a cache miss. Fetched together, they overlap.
                std::hint::black_box(links(node).fold(0, |sum, link| {
                    sum ^ walk.lengths.marks[link.to as usize] ^ u32::from(link.colour)
                }));
                for link in links(node) {
                    if !link.ignored && !walk.settle(node, link) {
                        pending.push((node, link));
                    }
                }
            }
            let explored = |part: &Part| part.pending as usize == pending.len();
            if let Some(part) = walk.pop_part_if(explored) {
                let start = part.height as usize - 1;
                let members = &walk.open[start..];
                for &member in members {
                    walk.lengths.marks[member as usize] = FINISHED + u32::from(part.longest);
                }
                let colours = part.colours;
                visit(Component { members, colours });
                walk.open.truncate(start);
            }
            match pending.last() {
                Some(&(from, link)) if walk.settle(from, link) => drop(pending.pop()),
                Some(&(_, link)) => found = Some(link.to),
                None => break,
            }
        }
    }
    walk.lengths
}

#[cfg(test)]
mod tests;
