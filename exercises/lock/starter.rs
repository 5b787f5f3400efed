use grade::Lock;

pub struct Solution {
    // The shared variables go here.
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {}
    }

    fn enter(&self, _me: usize) {}

    fn exit(&self, _me: usize) {}
}
