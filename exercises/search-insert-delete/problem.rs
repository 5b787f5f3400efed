//! Search, insert and delete: three kinds of access to a linked list.

use grade::spec::*;

/// The entry and exit code around each kind of access.
pub trait ListAccess: Sync {
    /// Creates the shared state.
    fn new() -> Self;
    /// Returns when no deleter is inside.
    fn start_search(&self);
    /// A searcher is done.
    fn end_search(&self);
    /// Returns when no deleter and no other inserter is inside.
    fn start_insert(&self);
    /// An inserter is done.
    fn end_insert(&self);
    /// Returns when nobody else is inside.
    fn start_delete(&self);
    /// A deleter is done.
    fn end_delete(&self);
}

problem! {
    impl ListAccess as List for |setup, _me| {
        new();
        StartSearch => start_search() { timing: Timing::AtReturn, by: "searcher" }
        EndSearch => end_search() { timing: Timing::AtStart, by: "searcher", ends: Some("start_search") }
        StartInsert => start_insert() { timing: Timing::AtReturn, by: "inserter" }
        EndInsert => end_insert() { timing: Timing::AtStart, by: "inserter", ends: Some("start_insert") }
        StartDelete => start_delete() { timing: Timing::AtReturn, by: "deleter" }
        EndDelete => end_delete() { timing: Timing::AtStart, by: "deleter", ends: Some("start_delete") }
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct List {
    searchers: usize,
    inserters: usize,
    deleters: usize,
}

impl Specification for List {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self::default())
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::StartSearch => self.searchers += 1,
            Call::EndSearch => self.searchers -= 1,
            Call::StartInsert => self.inserters += 1,
            Call::EndInsert => self.inserters -= 1,
            Call::StartDelete => self.deleters += 1,
            Call::EndDelete => self.deleters -= 1,
        }
        let inside = self.searchers + self.inserters + self.deleters;
        (self.inserters <= 1 && (self.deleters == 0 || inside == 1)).then_some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        let kinds = [
            (self.searchers, "searcher"),
            (self.inserters, "inserter"),
            (self.deleters, "deleter"),
        ];
        let inside = kinds.iter().filter(|it| it.0 > 0);
        match list(inside.map(|&(number, kind)| count(number, kind))) {
            nobody if nobody.is_empty() => "nobody uses the list".into(),
            users => format!("the list is used by {users}"),
        }
    }

    fn achievements(&self) -> Vec<String> {
        let together = self.searchers > 0 && self.inserters > 0;
        Vec::from_iter(together.then(|| "a searcher and an inserter are inside together".into()))
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        let kinds = KINDS.into_iter().cycle().take(setup.threads);
        Ok(Script::new(0, kinds.map(|it| visit(it) + ", repeat")))
    }

    fn random(dice: &mut Dice) -> Script {
        let kinds = ["search", "search", "search", "insert", "insert", "delete"];
        let lines =
            (0..dice.crowd()).map(|_| dice.calls(3, |dice| visit(dice.pick(&kinds))) + ", repeat");
        Script::new(0, lines)
    }
}

const KINDS: [&str; 3] = ["search", "insert", "delete"];

fn visit(kind: &str) -> String {
    format!("rest, start_{kind}, inside, end_{kind}")
}
