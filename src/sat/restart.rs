//! When to restart: after runs of conflicts whose lengths follow Luby's sequence.

const UNIT: u64 = 64;

pub struct Restarts {
    /// Knuth's reluctant doubling: the second number walks the sequence.
    state: (u64, u64),
    due_at: u64,
}

impl Default for Restarts {
    fn default() -> Self {
        Self { state: (1, 1), due_at: UNIT }
    }
}

impl Restarts {
    pub fn take_due(&mut self, conflicts: u64) -> bool {
        if conflicts < self.due_at {
            return false;
        }
        let (count, length) = self.state;
        let peaked = count & count.wrapping_neg() == length;
        self.state = if peaked { (count + 1, 1) } else { (count, 2 * length) };
        self.due_at = conflicts + UNIT * self.state.1;
        true
    }
}
