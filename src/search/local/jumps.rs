//! Draws one variable after another anew, from a few small numbers and the root of a broken goal.
//! A value is the likelier the less it breaks and the simpler it is (the heat bath of simulated
//! annealing). Goals that stay broken gain weight (Li, Xia and Zhao, "Local Search for Solving
//! Satisfiability of Polynomial Formulas").

use super::landscape::{Goal, Landscape};
use super::penalty::Penalty;
use super::position::{Coefficient, Position, Sum};
use crate::budget::{Budget, Limited};
use crate::number::Sign;
use crate::random::Random;
use crate::store::{BoolVar, Cnf};

const SMALL_VALUES: [f64; 9] = [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -0.5, 3.0, 4.0];
/// Values stay below this, where sums of products are still nearly exact.
const LARGEST: f64 = 1e5;
const TOLERANCE: f64 = 1e-9;
const TEMPERATURE: f64 = 0.3;
/// After each sweep, a broken goal gains this much, and each loses this part of what it has gained.
const WEIGHT_GAIN: f64 = 2.0;
const WEIGHT_DECAY: f64 = 0.01;

pub struct Walk {
    position: Position,
    /// By literal.
    weights: Vec<f64>,
    penalty: Penalty,
    /// The coordinate that is drawn next. Past the last, the sweep is over.
    next: usize,
    pub sweeps: u64,
}

/// The goals that change with one coordinate, each with its coefficients.
struct Line<'a> {
    coordinate: usize,
    goals: Vec<(Goal, &'a [Coefficient])>,
}

impl Walk {
    pub fn new(cnf: &Cnf, landscape: &Landscape) -> Walk {
        let nearest_zero = |&(low, high): &(f64, f64)| low.max(0.0).min(high);
        Walk {
            position: Position::new(landscape, landscape.bounds.iter().map(nearest_zero).collect()),
            weights: vec![1.0; 2 * cnf.meanings().len()],
            penalty: Penalty::new(cnf, landscape),
            next: landscape.bounds.len(),
            sweeps: 0,
        }
    }

    /// A point that seems to satisfy the clauses, and the literals by which it does. After an
    /// `Err`, the next call goes on from where this one stopped.
    pub fn run(
        &mut self,
        cnf: &Cnf,
        landscape: &Landscape,
        random: &mut Random,
        budget: &Budget,
    ) -> Limited<(Vec<f64>, Vec<Goal>)> {
        loop {
            while self.next < landscape.bounds.len() {
                self.next += 1;
                budget.spend(self.draw(self.next - 1, cnf, landscape, random))?;
            }
            let work = self.position.recompute(landscape);
            let goals = landscape.goals(cnf, |goal| self.current_cost(goal));
            let broken = Vec::from_iter(goals.iter().filter(|&&it| self.current_cost(it) > 0.0));
            self.begin_sweep(&broken, cnf, landscape);
            if broken.is_empty() {
                return Ok((self.position.point.clone(), goals));
            }
            budget.spend(work + 5 * (cnf.clause_count() + cnf.meanings().len()) as u64)?;
        }
    }

    fn begin_sweep(&mut self, broken: &[&Goal], cnf: &Cnf, landscape: &Landscape) {
        broken.iter().for_each(|goal| self.weights[goal.lit.index()] += WEIGHT_GAIN);
        self.weights.iter_mut().for_each(|weight| *weight -= WEIGHT_DECAY * (*weight - 1.0));
        let vars = (0..cnf.meanings().len() as u32).map(BoolVar);
        for goal in vars.flat_map(|var| landscape.both_goals(var)) {
            self.penalty.set(goal.lit, self.current_cost(goal));
        }
        self.penalty.recompute(cnf);
        self.next = 0;
        self.sweeps += 1;
    }

    /// Gives the coordinate a new value, and returns the work.
    fn draw(
        &mut self,
        coordinate: usize,
        cnf: &Cnf,
        landscape: &Landscape,
        random: &mut Random,
    ) -> u64 {
        let mut work = 0;
        let coefficients = self.position.coefficients(coordinate, landscape, &mut work);
        let mut line = Line { coordinate, goals: Vec::new() };
        for of_var in coefficients.chunk_by(|left, right| left.var == right.var) {
            let goals = landscape.both_goals(of_var[0].var).filter(|it| self.penalty.reads(it.lit));
            line.goals.extend(goals.map(|goal| (goal, of_var)));
        }
        let update = self.penalty.focus(cnf, line.goals.iter().map(|it| it.0.lit));
        let values = self.candidates(&line, landscape, random);

        let (mut penalty, mut best) = (0.0, (f64::INFINITY, self.position.point[coordinate]));
        for &value in &values {
            penalty += self.suppose(&line, value, cnf);
            // With noise of Gumbel's distribution, each value wins by the odds exp(-energy).
            let energy = penalty / TEMPERATURE + complexity(value) + (-random.unit().ln()).ln();
            if energy < best.0 {
                best = (energy, value);
            }
        }
        self.suppose(&line, best.1, cnf);
        self.position.set(coordinate, best.1, &coefficients);
        work + (values.len() as u64 + 2) * (4 + (update + coefficients.len() as u64) / 2)
    }

    fn candidates(&self, line: &Line, landscape: &Landscape, random: &mut Random) -> Vec<f64> {
        if line.coordinate >= landscape.vars.len() {
            return vec![0.0, 1.0];
        }
        let now = self.position.point[line.coordinate];
        let (low, high) = landscape.bounds[line.coordinate];
        let mut values = [&SMALL_VALUES[..], &[now, low, high]].concat();
        let broken =
            Vec::from_iter(line.goals.iter().filter(|it| self.penalty.cost(it.0.lit) > 0.0));
        if let Some((goal, [slope])) = broken.get(random.below(broken.len()))
            && slope.exponent == 1
        {
            let root = now - self.position.sum(slope.var).value / slope.sum.value;
            if goal.signs.is_strict() {
                values.extend([root.ceil() - 1.0, root.floor() + 1.0]);
                values.extend([root.midpoint(low), root.midpoint(high)]);
            } else {
                values.extend([root, root.floor(), root.ceil()]);
            }
        }
        let is_whole = landscape.is_whole(line.coordinate as u32);
        values.retain(|&value| (low..=high).contains(&value) && value.abs() < LARGEST);
        values.retain(|&value| !is_whole || value.fract() == 0.0);
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    /// Prices the goals as if the coordinate had `value`. Returns the rise since the last time.
    fn suppose(&mut self, line: &Line, value: f64, cnf: &Cnf) -> f64 {
        for &(goal, coefficients) in &line.goals {
            let sum = self.position.sum_at(line.coordinate, value, coefficients);
            self.penalty.set(goal.lit, self.cost(goal, sum));
        }
        self.penalty.update(cnf)
    }

    fn current_cost(&self, goal: Goal) -> f64 {
        self.cost(goal, self.position.sum(goal.lit.var()))
    }

    /// A broken goal costs its weight, and up to twice that the more of its terms is missing.
    fn cost(&self, goal: Goal, Sum { value, magnitude }: Sum) -> f64 {
        let sign = if value.abs() < TOLERANCE { Sign::Zero } else { value.total_cmp(&0.0).into() };
        if goal.signs.contains(sign) {
            return 0.0;
        }
        self.weights[goal.lit.index()] * (1.0 + (value.abs() / (magnitude + 1.0)).min(1.0))
    }
}

/// Zeros and ones make products vanish and cancel, which an equation or a tight bound needs.
fn complexity(value: f64) -> f64 {
    match value.abs() {
        0.0 => 0.0,
        1.0 => 2.5,
        size if size <= 4.0 && (2.0 * size).fract() == 0.0 => 3.5,
        _ => 5.5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Reduced;
    use crate::number::{Rat, Signs};
    use crate::poly::{Monomial, Poly, Pool, Var};
    use crate::preprocess::Translator;
    use crate::store::{Lit, Store};
    use crate::term::samples::Sampler;

    #[test]
    fn sums_and_costs_follow_the_point_through_each_draw() {
        let (budget, mut guards, mut moves) = (Budget::unlimited(), 0, 0);
        for seed in 0..300 {
            let (mut sampler, mut store) = (Sampler::new(seed), Store::default());
            let formulas = sampler.formulas(6);
            let translation =
                Translator::default().translate(&sampler.terms, &formulas, &mut store, &budget);
            let cnf = store.new_cnf(&translation.unwrap().wires);
            let (cnf, random) = (&store[cnf], &mut sampler.random);
            if !super::super::is_suitable(cnf, &store.pool) {
                continue;
            }
            let landscape = &Landscape::new(cnf, &store);
            let mut walk = Walk::new(cnf, landscape);
            walk.begin_sweep(&[], cnf, landscape);
            for coordinate in (0..landscape.bounds.len()).cycle().take(20) {
                let before = walk.position.point[coordinate];
                walk.draw(coordinate, cnf, landscape, random);
                moves += usize::from(walk.position.point[coordinate] != before);
            }
            let is_close =
                |left: f64, right: f64| (left - right).abs() < 1e-6 * (1.0 + right.abs());
            for var in (0..cnf.meanings().len() as u32).map(BoolVar) {
                for goal in landscape.both_goals(var) {
                    let value = landscape.value(goal, &walk.position.point);
                    assert!(is_close(walk.position.sum(var).value, value), "seed {seed}");
                }
            }
            for &guard in &landscape.guards {
                let costs = |lits: &[Lit]| {
                    lits.iter().map(|&lit| walk.penalty.cost(lit)).fold(f64::INFINITY, f64::min)
                };
                let cost = cnf.under(Some(guard)).map(costs).sum();
                assert!(is_close(walk.penalty.cost(guard), cost), "seed {seed}");
                guards += 1;
            }
        }
        assert!(guards > 300 && moves > 500, "{guards} {moves}");
    }

    /// Each constraint is tight at a planted point, most of whose coordinates are zero.
    #[test]
    fn a_sparse_point_is_found_among_many_cubic_constraints() {
        const VARS: usize = 40;
        for seed in 0..5 {
            let (mut random, mut pool) = (Random::new(seed), Pool::default());
            let planted = [(); VARS].map(|()| [0, 0, 0, 1, 1, 2][random.below(6)]);
            let mut polys = Vec::from_iter((0..VARS as u32).map(|var| Poly::var(Var(var))));
            for _ in 0..VARS {
                let mut term = |_| {
                    let factors =
                        (0..3).map(|_| Monomial::power(Var(random.below(VARS) as u32), 1));
                    let monomial = factors.fold(Monomial::one(), |all, it| all.times(&it));
                    (monomial, [-1, 1][random.below(2)].into())
                };
                let poly = Poly::from_terms((0..20).map(&mut term).collect());
                let value = poly.evaluate(|var| Rat::from(planted[var.index()]));
                polys.push(&poly - &Poly::constant(value.numerator()));
            }
            let clause = |poly: &Poly| match Reduced::new(&mut pool, poly.clone(), Signs::GE) {
                Reduced::Atom(atom) => vec![atom],
                Reduced::Constant(_) => unreachable!("it has variables"),
            };
            let clauses = Vec::from_iter(polys.iter().map(clause));
            let (store, cnf) = Store::of_clauses(&pool, &clauses);
            let (budget, landscape) = (Budget::unlimited(), Landscape::new(&store[cnf], &store));
            let mut walk = Walk::new(&store[cnf], &landscape);
            let run = || walk.run(&store[cnf], &landscape, &mut random, &budget);
            let (point, _) = budget.slice(5_000_000, run).unwrap().expect("the walk ends");
            let value = |var: Var| Rat::from_f64(point[var.index()]).unwrap();
            assert!(polys.iter().all(|poly| poly.evaluate(value).to_f64() > -1e-6), "seed {seed}");
        }
    }
}
