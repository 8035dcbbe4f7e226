//! Which procedures run on a problem, and with what share of the work: the schedule, as data.

use super::domains::{Domains, Restrict};
use super::dpllt::{Dpllt, OneShot, Shares};
use super::local::{LocalSearch, Moves};
use super::mcsat::{ModelSearch, VariableOrder};
use super::subtropical::Subtropical;
use super::{Engine, Procedure};
use crate::formula::Atom;
use crate::poly::Pool;
use crate::preprocess::{Cnf, Elimination};

/// DPLL(T) that leans on virtual substitution, and on coverings where that stops.
pub const SUBSTITUTION: Shares = Shares { intervals: 10, repair: 10, tree: 70, fallback: true };
pub const SUBSTITUTION_ALONE: Shares = Shares { fallback: false, ..SUBSTITUTION };
/// DPLL(T) that leans on lemmas about products.
const LINEARISATION: Shares = Shares { intervals: 5, repair: 20, tree: 10, fallback: true };

#[derive(Clone, Copy, Debug)]
pub enum Strategy {
    Dpllt(Shares),
    Domains(Restrict),
    Local(Moves),
    Subtropical,
    Mcsat(VariableOrder),
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub strategy: Strategy,
    pub elimination: Elimination,
    /// Its slices, relative to those of the other entries.
    pub weight: u64,
}

const fn entry(
    name: &'static str,
    strategy: Strategy,
    elimination: Elimination,
    weight: u64,
) -> Entry {
    Entry { name, strategy, elimination, weight }
}

use Elimination::{Aliases, Eager};

const VS: &[Entry] = &[entry("substitution", Strategy::Dpllt(SUBSTITUTION_ALONE), Aliases, 4)];
const DPLLT: &[Entry] = &[entry("substitution", Strategy::Dpllt(SUBSTITUTION), Aliases, 4)];
const MCSAT: &[Entry] = &[
    entry("mcsat-activity", Strategy::Mcsat(VariableOrder::Activity), Aliases, 4),
    entry("mcsat-brown", Strategy::Mcsat(VariableOrder::Brown), Aliases, 4),
    entry("mcsat-occurrence", Strategy::Mcsat(VariableOrder::Occurrence), Aliases, 4),
];
const LINEAR: &[Entry] = &[entry("simplex", Strategy::Dpllt(LINEARISATION), Aliases, 4)];
const AUTO: &[Entry] = &[
    entry("substitution", Strategy::Dpllt(SUBSTITUTION), Eager, 4),
    entry("linearisation", Strategy::Dpllt(LINEARISATION), Aliases, 4),
    entry("subtropical", Strategy::Subtropical, Aliases, 4),
    entry("descent", Strategy::Local(Moves::Descent), Aliases, 4),
    entry("mcsat-activity", Strategy::Mcsat(VariableOrder::Activity), Aliases, 4),
    entry("mcsat-brown", Strategy::Mcsat(VariableOrder::Brown), Aliases, 4),
    entry("jumps", Strategy::Local(Moves::Jumps), Aliases, 4),
    entry("bounded-domains", Strategy::Domains(Restrict::Bounded), Aliases, 4),
    entry("frequent-domains", Strategy::Domains(Restrict::Frequent), Aliases, 4),
];

/// The entries for a problem over these atoms, in the order of their first turns.
pub fn schedule(engine: Engine, atoms: &[Atom], pool: &Pool) -> Vec<Entry> {
    let entries = match engine {
        Engine::Vs => VS,
        Engine::Dpllt => DPLLT,
        Engine::Mcsat => MCSAT,
        Engine::Auto if atoms.iter().all(|atom| pool.total_degree(atom.poly) == 1) => LINEAR,
        Engine::Auto => AUTO,
    };
    entries.to_vec()
}

impl Strategy {
    pub fn start(self, cnf: Cnf, seed: u64) -> Box<dyn Procedure> {
        match self {
            Strategy::Dpllt(shares) => Box::new(OneShot { cnf, engine: Dpllt::new(shares, seed) }),
            Strategy::Local(moves) => Box::new(LocalSearch::new(cnf, moves, seed)),
            Strategy::Subtropical => Box::new(Subtropical(cnf)),
            Strategy::Mcsat(order) => Box::new(ModelSearch::new(cnf, order, seed)),
            Strategy::Domains(restrict) => Box::new(Domains::new(cnf, restrict, seed)),
        }
    }
}
