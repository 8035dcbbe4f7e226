//! The theory of real arithmetic, for conjunctions of atoms that change a little at a time.

mod tree;

pub use tree::{Tree, Verdict};
