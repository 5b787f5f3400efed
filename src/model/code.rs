//! The student's code as the model sees it: given these results, what does a thread do next?

use serde::{Deserialize, Serialize};

use super::{Cell, CellId, FailureKind, NodeId, Nodes, Op, Reply, ThreadId};

/// A point in one call of the student's code, together with its local variables.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct LocalId(pub u32);

impl LocalId {
    /// Where a thread is when it has no call to make. Every [`Code`] answers `Return(0)` for it.
    pub const IDLE: Self = Self(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A position in the student's file. Line 0 is the grader's own code.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Site {
    pub line: u32,
    pub column: u32,
}

/// What a thread does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Local {
    Op(Op, Site),
    Return(u64),
    Stop(FailureKind),
}

impl Local {
    pub fn op(self) -> Option<Op> {
        match self {
            Self::Op(op, _) => Some(op),
            _ => None,
        }
    }

    pub fn site(self) -> Site {
        match self {
            Self::Op(_, site) => site,
            _ => Site::default(),
        }
    }

    /// Where its operation is and which cell it acts on: what stays the same from one round of a loop to
    /// the next, whatever the values.
    pub fn access(self) -> Option<(Site, Option<CellId>)> {
        self.op().map(|op| (self.site(), op.cell()))
    }
}

pub trait Code {
    /// The start of the call of one stage of a thread's role.
    fn start(&mut self, thread: ThreadId, stage: usize) -> LocalId;
    fn local(&self, at: LocalId) -> Local;
    /// Where the thread is after its operation. None if that has not been learned.
    fn resume(&mut self, at: LocalId, reply: Reply) -> Option<LocalId>;
    fn cells(&self) -> &[Cell];

    fn nodes(&self) -> &Nodes {
        static NONE: Nodes = Nodes::NONE;
        &NONE
    }

    /// The nodes that a thread may still use through its local variables.
    fn holds(&self, _at: LocalId) -> &[NodeId] {
        &[]
    }

    /// The atomics that the code is only known to store to, in ascending order.
    fn unread(&self) -> Vec<CellId> {
        Vec::new()
    }

    /// Every operation that the code performs, if that is known. States then leave out what none can tell.
    fn all_ops(&self) -> Option<Vec<Op>> {
        None
    }
}
