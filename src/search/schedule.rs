//! Which procedures run on a problem, and with what share of the work: the schedule, as data.

use super::domains::Domains;
use super::dpllt::{Dpllt, OneShot, Shares};
use super::local::{LocalSearch, Moves};
use super::mcsat::{ModelSearch, VariableOrder};
use super::subtropical::Subtropical;
use super::{Engine, Procedure};
use crate::preprocess::{Cnf, Elimination};

/// DPLL(T) that leans on virtual substitution, and on coverings where that stops.
pub const SUBSTITUTION: Shares = Shares { intervals: 10, repair: 10, tree: 70, fallback: true };
pub const SUBSTITUTION_ALONE: Shares = Shares { fallback: false, ..SUBSTITUTION };

#[derive(Clone, Copy, Debug)]
pub enum Strategy {
    Dpllt(Shares),
    Domains,
    Local(Moves),
    Subtropical,
    Mcsat(VariableOrder),
}

#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// In the log and the statistics.
    pub name: &'static str,
    pub strategy: Strategy,
    pub elimination: Elimination,
}

const fn method(name: &'static str, strategy: Strategy, elimination: Elimination) -> Method {
    Method { name, strategy, elimination }
}

use Elimination::{Aliases, Eager};

const VS: Method = method("vs", Strategy::Dpllt(SUBSTITUTION_ALONE), Aliases);
const VS_EAGER: Method = method("vs-eager", Strategy::Dpllt(SUBSTITUTION_ALONE), Eager);
const DPLLT: Method = method("dpllt", Strategy::Dpllt(SUBSTITUTION), Aliases);
const DPLLT_EAGER: Method = method("dpllt-eager", Strategy::Dpllt(SUBSTITUTION), Eager);
const MCSAT: Method = method("mcsat", Strategy::Mcsat(VariableOrder::Activity), Aliases);
const MCSAT_EAGER: Method = method("mcsat-eager", Strategy::Mcsat(VariableOrder::Activity), Eager);
const MCSAT_BROWN: Method = method("mcsat-brown", Strategy::Mcsat(VariableOrder::Brown), Aliases);
const DOMAINS: Method = method("domains", Strategy::Domains, Aliases);
const SUBTROPICAL: Method = method("subtropical", Strategy::Subtropical, Aliases);
const DESCENT: Method = method("descent", Strategy::Local(Moves::Descent), Aliases);
const JUMPS: Method = method("jumps", Strategy::Local(Moves::Jumps), Aliases);

/// Methods in the order of their turns, each with the relative length of its turn. An eager one
/// must have a plain twin in the list, since it drops out where there is nothing to eliminate.
pub type Schedule = &'static [(Method, u64)];

const LINEAR: Schedule = &[(DPLLT, 8), (MCSAT, 2)];
/// Template problems, such as the search for a ranking function: large, and nearly linear.
const BRANCHING: Schedule = &[(DOMAINS, 8), (MCSAT, 10), (MCSAT_EAGER, 1), (MCSAT_BROWN, 1)];
/// A polynomial too long to project, whose extreme terms may still give it every sign.
const LONG: Schedule = &[(SUBTROPICAL, 16), (MCSAT, 2), (DPLLT, 2), (DESCENT, 1), (MCSAT_BROWN, 1)];
/// Too many variables to project, unless the search is lucky.
const WIDE: Schedule = &[
    (MCSAT, 6),
    (DPLLT, 1),
    (SUBTROPICAL, 2),
    (DESCENT, 4),
    (MCSAT_BROWN, 2),
    (JUMPS, 4),
    (DOMAINS, 1),
    (MCSAT_EAGER, 1),
];
const NARROW: Schedule = &[
    (MCSAT, 4),
    (DPLLT, 2),
    (SUBTROPICAL, 2),
    (DESCENT, 1),
    (MCSAT_BROWN, 3),
    (DPLLT_EAGER, 3),
    (MCSAT_EAGER, 3),
];

/// What the choice of a schedule looks at.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub vars: usize,
    pub degree: u32,
    /// The most terms in one polynomial.
    pub longest: usize,
    /// Boolean connectives and constants below the top-level conjunction.
    pub gates: usize,
}

pub fn schedule(engine: Engine, shape: Shape) -> Schedule {
    match engine {
        Engine::Vs => &[(VS, 6), (VS_EAGER, 2)],
        Engine::Dpllt => &[(DPLLT, 6), (DPLLT_EAGER, 2)],
        Engine::Mcsat => &[(MCSAT, 6), (MCSAT_BROWN, 2), (MCSAT_EAGER, 1)],
        Engine::Auto if shape.degree <= 1 => LINEAR,
        Engine::Auto if shape.vars >= 30 && shape.gates >= 20 => BRANCHING,
        Engine::Auto if shape.vars >= 20 => WIDE,
        Engine::Auto if shape.longest >= 1_000 => LONG,
        Engine::Auto => NARROW,
    }
}

impl Strategy {
    pub fn start(self, cnf: Cnf, seed: u64) -> Box<dyn Procedure> {
        match self {
            Strategy::Dpllt(shares) => Box::new(OneShot { cnf, engine: Dpllt::new(shares, seed) }),
            Strategy::Local(moves) => Box::new(LocalSearch::new(cnf, moves, seed)),
            Strategy::Subtropical => Box::new(Subtropical(cnf)),
            Strategy::Mcsat(order) => Box::new(ModelSearch::new(cnf, order, seed)),
            Strategy::Domains => Box::new(Domains::new(cnf, seed)),
        }
    }
}
