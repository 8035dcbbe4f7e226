//! The clauses in floating point: how far a point is from satisfying them, and by which literals.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::number::{Rat, Sign, Signs};
use crate::poly::Var;
use crate::store::{BoolVar, Cnf, Lit, Meaning, Store};
use crate::theory::Ranges;

/// A coefficient, and coordinates with their exponents.
pub type Term = (f64, SmallVec<[(u32, u32); 3]>);

/// A literal that must hold, as signs of the function of its variable.
#[derive(Clone, Copy)]
pub struct Goal {
    pub lit: Lit,
    pub signs: Signs,
}

impl Goal {
    /// The signed distance of `value` from satisfying the goal with `margin` to spare.
    pub fn residual(self, value: f64, margin: f64) -> f64 {
        match self.signs {
            Signs::EQ => value,
            Signs::NE => (value.abs() - margin).min(0.0) * value.signum(),
            signs if signs.contains(Sign::Positive) => (value - margin).min(0.0),
            _ => (value + margin).max(0.0),
        }
    }
}

pub struct Landscape {
    /// By Boolean variable: an atom's polynomial, scaled. A Boolean input is a coordinate that is
    /// true where it is positive.
    pub functions: Vec<Vec<Term>>,
    /// By Boolean variable, the signs of its true literal; none for a gate.
    signs: Vec<Signs>,
    /// The first coordinates are these variables.
    pub vars: Vec<Var>,
    /// Those among them that must take whole values.
    pub integers: FxHashSet<Var>,
    /// By coordinate, its top-level bounds.
    pub bounds: Vec<(f64, f64)>,
    /// The guards, each after those in its clauses.
    pub guards: Vec<Lit>,
    /// The work of evaluating everything.
    pub size: u64,
}

impl Landscape {
    pub fn new(cnf: &Cnf, store: &Store) -> Self {
        let pool = &store.pool;
        let mut vars: Vec<Var> =
            cnf.atoms().flat_map(|atom| pool.vars(atom.poly).iter().copied()).collect();
        vars.sort_unstable();
        vars.dedup();
        let coordinates: FxHashMap<Var, u32> = vars.iter().copied().zip(0..).collect();
        let ranges = Ranges::of_bounds(pool, cnf.unit_atoms());
        let bounds_of = |var| {
            let range = ranges.0.get(var).cloned().unwrap_or_default();
            let [low, high] =
                [range.low, range.high].map(|edge| edge.map(|edge| edge.value.to_f64()));
            (low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY))
        };
        let mut bounds: Vec<(f64, f64)> = vars.iter().map(bounds_of).collect();
        let compile = |meaning: &Meaning| match *meaning {
            Meaning::Gate => (Vec::new(), Signs::NONE),
            Meaning::Input(_) => {
                bounds.push((-1.0, 1.0));
                (vec![(1.0, smallvec![(bounds.len() as u32 - 1, 1)])], Signs::GT)
            }
            Meaning::Atom(atom) => {
                let terms = pool[atom.poly].terms();
                let varying = terms.iter().filter(|term| !term.0.is_one());
                let scale = varying.map(|term| Rat::from(&term.1).abs()).max().unwrap_or(Rat::ONE);
                let terms = terms.iter().map(|(monomial, factor)| {
                    let powers = monomial
                        .powers()
                        .iter()
                        .map(|(var, exponent)| (coordinates[var], *exponent));
                    ((Rat::from(factor) / &scale).to_f64(), powers.collect())
                });
                (terms.collect(), atom.signs)
            }
        };
        let (functions, signs): (Vec<Vec<Term>>, Vec<Signs>) =
            cnf.meanings().iter().map(compile).unzip();
        let powers: usize = functions.iter().flatten().map(|term| 1 + term.1.len()).sum();
        let size =
            (powers / 4 + cnf.clauses().map(|clause| clause.lits.len()).sum::<usize>() + 10) as u64;
        let integers = vars.iter().copied().filter(|&var| !store.is_real(var)).collect();
        Self { functions, signs, vars, integers, bounds, guards: guards_in_order(cnf), size }
    }

    pub fn is_whole(&self, coordinate: u32) -> bool {
        self.vars.get(coordinate as usize).is_some_and(|var| self.integers.contains(var))
    }

    pub fn function(&self, goal: Goal) -> &[Term] {
        &self.functions[goal.lit.var().index()]
    }

    pub fn value(&self, goal: Goal, point: &[f64]) -> f64 {
        self.function(goal).iter().map(|term| term_value(term, point)).sum()
    }

    /// Literals that satisfy the clauses if they hold, each clause taking its cheapest way.
    pub fn goals(&self, cnf: &Cnf, cost: impl Fn(Goal) -> f64) -> Vec<Goal> {
        let mut costs = vec![f64::NAN; 2 * self.signs.len()];
        let cheapest = |clause: &[Lit], costs: &mut [f64]| {
            let priced = clause.iter().map(|&lit| {
                if costs[lit.index()].is_nan() {
                    costs[lit.index()] = self.goal(lit).map_or(0.0, &cost);
                }
                (costs[lit.index()], lit)
            });
            priced.min_by(|left, right| left.0.total_cmp(&right.0))
        };
        for guard in &self.guards {
            let clauses = cnf.under(Some(*guard));
            costs[guard.index()] = clauses
                .map(|clause| cheapest(clause, &mut costs).map_or(f64::INFINITY, |best| best.0))
                .sum();
        }
        let (mut open, mut goals) = (cnf.under(None).collect::<Vec<_>>(), Vec::new());
        let mut picked = vec![false; costs.len()];
        while let Some(clause) = open.pop() {
            let choice = if let [only] = clause[..] {
                Some(only)
            } else {
                cheapest(clause, &mut costs).map(|best| best.1)
            };
            if let Some(lit) =
                choice.filter(|lit| !std::mem::replace(&mut picked[lit.index()], true))
            {
                goals.extend(self.goal(lit));
                open.extend(cnf.under(Some(lit)));
            }
        }
        goals
    }

    /// Those of the variable's two literals, unless it is a gate.
    pub fn both_goals(&self, var: BoolVar) -> impl Iterator<Item = Goal> {
        [true, false].into_iter().filter_map(move |truth| self.goal(var.lit(truth)))
    }

    fn goal(&self, lit: Lit) -> Option<Goal> {
        let signs = self.signs[lit.var().index()];
        (signs != Signs::NONE)
            .then(|| Goal { lit, signs: if lit.is_positive() { signs } else { !signs } })
    }
}

#[inline]
pub fn term_value((factor, powers): &Term, point: &[f64]) -> f64 {
    powers.iter().fold(*factor, |product, &(coordinate, exponent)| {
        product * power(point[coordinate as usize], exponent)
    })
}

#[inline]
pub fn power(base: f64, exponent: u32) -> f64 {
    match exponent {
        0 => 1.0,
        1 => base,
        2 => base * base,
        _ => base.powi(exponent as i32),
    }
}

fn guards_in_order(cnf: &Cnf) -> Vec<Lit> {
    let mut stack: Vec<(Lit, bool)> = cnf.under(None).flatten().map(|&lit| (lit, false)).collect();
    let (mut seen, mut order) = (vec![false; 2 * cnf.meanings().len()], Vec::new());
    while let Some((lit, is_leaving)) = stack.pop() {
        if is_leaving {
            order.push(lit);
        } else if cnf.is_guard(lit) && !std::mem::replace(&mut seen[lit.index()], true) {
            stack.push((lit, true));
            stack.extend(cnf.under(Some(lit)).flatten().map(|&inner| (inner, false)));
        }
    }
    order
}
