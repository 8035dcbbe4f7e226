//! Which procedures run on a problem, and with what share of the work.
//!
//! Each of a few kinds of problem has a table of weights. A problem is of each kind to some
//! degree, which changes gradually with its size, and its weights are that mixture of the tables.
//! No method of a nonlinear problem falls below [`LEAST_WEIGHT`]. So one more variable or clause
//! shifts the shares a little, and takes no method away.

use super::domains::Domains;
use super::dpllt::{Dpllt, Shares};
use super::local::{LocalSearch, Moves};
use super::mcsat::{Attempts, VariableOrder};
use super::procedure::Procedure;
use super::query::Engine;
use super::squares::Squares;
use super::subtropical::Subtropical;
use crate::poly::{Pool, Var};
use crate::store::{Store, Wire};
use Form::{Eager, Ordered, Plain};

/// DPLL(T) that leans on virtual substitution, and on coverings where that stops.
const SUBSTITUTION: Shares =
    Shares { intervals: 8, repair: 8, scouts: 24, tree: 50, fallback: true };
const SUBSTITUTION_ALONE: Shares = Shares { fallback: false, ..SUBSTITUTION };
/// In the default schedule the searches for a model have turns of their own.
pub const WITHOUT_SCOUTS: Shares =
    Shares { intervals: 10, repair: 10, scouts: 0, tree: 70, fallback: true };

/// Those of DPLL(T) under this engine.
pub const fn shares(engine: Engine) -> Shares {
    match engine {
        Engine::Vs => SUBSTITUTION_ALONE,
        Engine::Dpllt => SUBSTITUTION,
        Engine::Auto | Engine::Mcsat => WITHOUT_SCOUTS,
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Strategy {
    Dpllt(Shares),
    Domains,
    Local(Moves),
    Subtropical,
    Squares,
    Mcsat(VariableOrder),
}

impl Strategy {
    /// A procedure that derives polynomials gets a fork of the store's pool.
    pub fn start(self, pool: &mut Pool, seed: u64) -> Box<dyn Procedure> {
        match self {
            Strategy::Dpllt(shares) => Box::new(Dpllt::new(pool.fork(), shares, seed)),
            Strategy::Local(moves) => Box::new(LocalSearch::new(moves, seed)),
            Strategy::Subtropical => Box::new(Subtropical),
            Strategy::Squares => Box::new(Squares::default()),
            Strategy::Mcsat(order) => Box::new(Attempts::new(pool.fork(), order, seed)),
            Strategy::Domains => Box::new(Domains::new(pool.fork(), seed)),
        }
    }

    /// Whether it comes to an end on every problem.
    pub fn is_complete(self) -> bool {
        matches!(self, Strategy::Dpllt(_) | Strategy::Mcsat(_))
    }
}

/// What is done to a problem for a method. One whose form is the same as the plain one drops out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Plain,
    /// Every equation is solved that does not swell the problem.
    Eager,
    /// Variables that a symmetry exchanges are put in order.
    Ordered,
}

#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// In the log and the statistics.
    pub name: &'static str,
    pub strategy: Strategy,
    pub form: Form,
}

impl Method {
    /// The shortest turn that is worth the memory of starting, if preprocessing took `setup`.
    pub fn shortest_turn(self, setup: u64, shape: Shape) -> u64 {
        let mut setups = if self.form == Plain { 0.5 } else { 1.0 };
        // A simplex takes several times the memory of the rest, so a huge problem gets one late.
        if matches!(self.strategy, Strategy::Dpllt(_) | Strategy::Domains) {
            setups += 3.0 * ramp(setup as usize, 5_000_000, 30_000_000);
            setups += 3.0 * ramp(shape.nonlinear_terms, 20_000, 50_000);
        }
        // Identities and symmetries are sought only once the rest have had the time to decide most problems.
        let is_late = matches!(self.strategy, Strategy::Squares) || self.form == Ordered;
        let delay = if is_late { LATE_FIRST_TURN } else { 0 };
        (setups * setup as f64) as u64 + delay
    }

    /// By what factor its first turns are shortened. On linear problems MCSAT wins few of the easy
    /// ones, but many that DPLL(T) finds hard, since it learns new atoms.
    pub fn lag(self, shape: Shape) -> f64 {
        match self.strategy {
            Strategy::Mcsat(_) => 1.0 + 19.0 * shape.linearity(),
            _ => 1.0,
        }
    }
}

const fn method(name: &'static str, strategy: Strategy, form: Form) -> Method {
    Method { name, strategy, form }
}

const DPLLT: Method = method("dpllt", Strategy::Dpllt(WITHOUT_SCOUTS), Plain);
const DPLLT_EAGER: Method = method("dpllt-eager", Strategy::Dpllt(WITHOUT_SCOUTS), Eager);
const DPLLT_ORDERED: Method = method("dpllt-ordered", Strategy::Dpllt(WITHOUT_SCOUTS), Ordered);
const MCSAT: Method = method("mcsat", Strategy::Mcsat(VariableOrder::Activity), Plain);
const MCSAT_EAGER: Method = method("mcsat-eager", Strategy::Mcsat(VariableOrder::Activity), Eager);
const MCSAT_BROWN: Method = method("mcsat-brown", Strategy::Mcsat(VariableOrder::Brown), Plain);
const MCSAT_ORDERED: Method =
    method("mcsat-ordered", Strategy::Mcsat(VariableOrder::Activity), Ordered);
const DOMAINS: Method = method("domains", Strategy::Domains, Plain);
const SUBTROPICAL: Method = method("subtropical", Strategy::Subtropical, Plain);
const SQUARES: Method = method("squares", Strategy::Squares, Plain);
const DESCENT: Method = method("descent", Strategy::Local(Moves::Descent), Plain);
const JUMPS: Method = method("jumps", Strategy::Local(Moves::Jumps), Plain);

/// Methods in the order of their turns, each with the relative length of its turn. One that is not
/// plain must have a plain twin in the list, since it may drop out.
type Table = &'static [(Method, f64)];

/// About half a per cent of the work.
const LEAST_WEIGHT: f64 = 0.1;

const LATE_FIRST_TURN: u64 = 500_000;

const LINEAR: Table = &[(DPLLT, 8.0), (MCSAT, 8.0), (MCSAT_ORDERED, 4.0), (DPLLT_ORDERED, 3.0)];
/// Template problems, such as the search for a ranking function: large, and nearly linear.
const BRANCHING: Table = &[(DOMAINS, 8.0), (MCSAT, 10.0), (MCSAT_EAGER, 1.0), (MCSAT_BROWN, 1.0)];
/// A polynomial too long to project, whose extreme terms may still give it every sign.
const LONG: Table =
    &[(SUBTROPICAL, 16.0), (MCSAT, 2.0), (DPLLT, 2.0), (DESCENT, 1.0), (MCSAT_BROWN, 1.0)];
/// Too many variables to project, unless the search is lucky.
const WIDE: Table = &[
    (MCSAT, 6.0),
    (DPLLT, 1.0),
    (SUBTROPICAL, 2.0),
    (DESCENT, 4.0),
    (MCSAT_BROWN, 2.0),
    (JUMPS, 4.0),
    (DOMAINS, 1.0),
    (MCSAT_EAGER, 1.0),
    (MCSAT_ORDERED, 2.0),
];
const NARROW: Table = &[
    (MCSAT, 4.0),
    (DPLLT, 2.0),
    (SUBTROPICAL, 2.0),
    (DESCENT, 1.0),
    (MCSAT_BROWN, 3.0),
    (DPLLT_EAGER, 3.0),
    (MCSAT_EAGER, 3.0),
    (SQUARES, 3.0),
    (MCSAT_ORDERED, 4.0),
];

/// What the choice of a schedule looks at.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub vars: usize,
    pub atoms: usize,
    pub nonlinear_atoms: usize,
    /// The terms of those atoms.
    pub nonlinear_terms: usize,
    /// The most terms in one polynomial.
    pub longest: usize,
    /// Boolean connectives and constants below the top-level conjunction.
    pub gates: usize,
}

impl Shape {
    /// The shape of the conjunction, and its variables.
    pub fn of(store: &Store, roots: &[Wire]) -> (Shape, Vec<Var>) {
        let mut shape = Shape::default();
        let mut vars = Vec::new();
        for wire in store.circuit.support(roots) {
            match store.circuit.atom_of(wire) {
                Some(atom) => {
                    vars.extend_from_slice(store.pool.vars(atom.poly));
                    shape.atoms += 1;
                    let terms = store.pool[atom.poly].terms().len();
                    if store.pool.total_degree(atom.poly) > 1 {
                        shape.nonlinear_atoms += 1;
                        shape.nonlinear_terms += terms;
                    }
                    shape.longest = shape.longest.max(terms);
                }
                None => shape.gates += 1,
            }
        }
        vars.sort_unstable();
        vars.dedup();
        shape.vars = vars.len();
        (shape, vars)
    }

    /// One if next to no atom has a product.
    fn linearity(self) -> f64 {
        self.atoms.checked_div(self.nonlinear_atoms).map_or(1.0, |each| ramp(each, 100, 400))
    }

    /// Each table with the degree to which it fits. The degrees add up to one.
    fn kinds(self) -> Vec<(Table, f64)> {
        let tests = [
            (LINEAR, self.linearity()),
            (BRANCHING, ramp(self.vars, 20, 40) * ramp(self.gates, 10, 30)),
            (WIDE, ramp(self.vars, 16, 24)),
            (LONG, ramp(self.longest, 500, 1_500)),
            (NARROW, 1.0),
        ];
        let mut rest = 1.0;
        let mut kinds = Vec::new();
        for (table, fit) in tests {
            kinds.push((table, rest * fit));
            rest *= 1.0 - fit;
        }
        kinds
    }
}

/// Zero up to `low`, one from `high` on, and linear between them.
fn ramp(value: usize, low: usize, high: usize) -> f64 {
    (value.clamp(low, high) - low) as f64 / (high - low) as f64
}

pub fn schedule(engine: Engine, shape: Shape) -> Vec<(Method, f64)> {
    let alone = |[plain, eager, ordered]: [&'static str; 3]| {
        let strategy = Strategy::Dpllt(shares(engine));
        vec![
            (method(plain, strategy, Plain), 6.0),
            (method(eager, strategy, Eager), 2.0),
            (method(ordered, strategy, Ordered), 3.0),
        ]
    };
    match engine {
        Engine::Vs => alone(["vs", "vs-eager", "vs-ordered"]),
        Engine::Dpllt => alone(["dpllt", "dpllt-eager", "dpllt-ordered"]),
        Engine::Mcsat => {
            vec![(MCSAT, 6.0), (MCSAT_BROWN, 2.0), (MCSAT_EAGER, 1.0), (MCSAT_ORDERED, 3.0)]
        }
        // The other methods are all ways around products.
        Engine::Auto if shape.nonlinear_atoms == 0 => LINEAR.to_vec(),
        Engine::Auto => mixture(shape.kinds()),
    }
}

/// The table that fits best sets the order of the turns.
fn mixture(mut kinds: Vec<(Table, f64)>) -> Vec<(Method, f64)> {
    kinds.sort_by(|left, right| right.1.total_cmp(&left.1));
    let mut mixture: Vec<(Method, f64)> = Vec::new();
    for (table, fit) in kinds {
        for &(method, weight) in table {
            match mixture.iter_mut().find(|entry| entry.0.name == method.name) {
                Some(entry) => entry.1 += fit * weight,
                None => mixture.push((method, fit * weight)),
            }
        }
    }
    mixture.into_iter().map(|(method, weight)| (method, weight.max(LEAST_WEIGHT))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn one_more_of_anything_shifts_each_weight_only_a_little() {
        let mut random = Random::new(1);
        for _ in 0..20_000 {
            let shape = Shape {
                vars: random.below(50),
                atoms: 1 + random.below(500),
                nonlinear_atoms: 1,
                nonlinear_terms: 1,
                longest: random.below(2_000),
                gates: random.below(40),
            };
            let larger = [
                Shape { vars: shape.vars + 1, ..shape },
                Shape { atoms: shape.atoms + 1, ..shape },
                Shape { longest: shape.longest + 1, ..shape },
                Shape { gates: shape.gates + 1, ..shape },
            ];
            let after = schedule(Engine::Auto, larger[random.below(4)]);
            for (method, weight) in schedule(Engine::Auto, shape) {
                let (_, new) = after.iter().find(|entry| entry.0.name == method.name).unwrap();
                assert!(*new >= LEAST_WEIGHT && (new - weight).abs() < 3.0, "{shape:?}");
            }
        }
    }
}
