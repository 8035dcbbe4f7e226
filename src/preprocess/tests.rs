use varisat::ExtendFormula;

use super::*;
use crate::algebraic;
use crate::cad::{self, Conclusion};
use crate::formula::Reduced;
use crate::number::Signs;
use crate::poly::{Poly, Pool, Var};
use crate::random::Random;
use crate::store::{Cnf, Meaning};
use crate::term::samples::Sampler;
use crate::term::{Builder, Op, Sort, TermId};

/// The plainest of solvers: varisat proposes truth values, and coverings judge them.
fn solve(cnf: &Cnf, pool: &mut Pool, budget: &Budget) -> Limited<Option<Assignment>> {
    let convert = |lit: Wire| varisat::Lit::from_index(lit.var().index(), lit.is_positive());
    let mut solver = varisat::Solver::new();
    for clause in cnf.clauses() {
        solver.add_clause(&Vec::from_iter(clause.disjuncts().map(convert)));
    }
    while solver.solve().unwrap() {
        let (mut lits, mut atoms, mut inputs) = (Vec::new(), Vec::new(), FxHashMap::default());
        for lit in solver.model().unwrap() {
            if let Meaning::Input(term) = cnf.meanings()[lit.index()] {
                inputs.insert(term, lit.is_positive());
            } else if let Some(atom) =
                cnf.atom_of(BoolVar(lit.index() as u32).lit(lit.is_positive()))
            {
                lits.push(lit);
                atoms.push(atom);
            }
        }
        match cad::solve(pool, &atoms, budget)? {
            Conclusion::Sat(point) => return Ok(Some(Assignment { point, inputs })),
            Conclusion::Conflict(core) => {
                solver.add_clause(&Vec::from_iter(core.iter().map(|&at| !lits[at])))
            }
        }
    }
    Ok(None)
}

/// Whether the formulas' abstraction has a model after `simplify`, unless that is costly to tell.
/// The model must satisfy them as they were.
fn is_satisfiable(
    sampler: &Sampler,
    formulas: &[TermId],
    simplify: impl FnOnce(&mut Problem, &mut Store),
) -> Option<bool> {
    let (mut store, budget) = (Store::default(), Budget::unlimited());
    let translation =
        Translator::default().translate(&sampler.terms, formulas, &mut store, &budget).unwrap();
    let mut problem = Problem::new(&store.circuit, &translation.wires);
    simplify(&mut problem, &mut store);
    let (cnf, mut pool) = (store.new_cnf(problem.roots()), store.pool.fork());
    let solved = budget.slice(500_000, || solve(&store[cnf], &mut pool, &budget));
    let Some(mut assignment) = solved.unwrap()? else { return Some(false) };
    problem.extend(&mut assignment, &store, &budget).unwrap();
    assert!(sampler.holds(&assignment.into_model(&translation.unknowns), formulas));
    Some(true)
}

fn simplifying(elimination: Elimination, work: u64) -> impl FnOnce(&mut Problem, &mut Store) {
    move |problem, store| {
        let budget = Budget::unlimited();
        budget.slice(work, || problem.simplify(store, elimination, &budget)).unwrap();
    }
}

#[test]
fn a_planted_model_survives_translation_and_simplification() {
    let mut found = 0;
    for seed in 0..400 {
        let mut sampler = Sampler::new(seed);
        let formulas = sampler.satisfiable(10);
        let answer = is_satisfiable(&sampler, &formulas, simplifying(Elimination::Eager, u64::MAX));
        assert_ne!(answer, Some(false), "seed {seed}");
        found += usize::from(answer.is_some());
    }
    assert!(found > 350, "{found}");
}

#[test]
fn simplification_keeps_the_answer_wherever_it_is_stopped() {
    let mut answers = [0, 0];
    for seed in 0..500 {
        let mut sampler = Sampler::new(seed);
        let formulas = sampler.formulas(1 + seed as usize % 8);
        let Some(expected) = is_satisfiable(&sampler, &formulas, |_, _| {}) else { continue };
        for elimination in [Elimination::Aliases, Elimination::Eager] {
            for work in [u64::MAX, sampler.random.below(5_000) as u64] {
                let answer = is_satisfiable(&sampler, &formulas, simplifying(elimination, work));
                assert_ne!(answer, Some(!expected), "seed {seed}, {elimination:?}, {work}");
                answers[usize::from(expected)] += usize::from(answer.is_some());
            }
        }
    }
    assert!(answers[0] > 300 && answers[1] > 300, "{answers:?}");
}

/// Asserts that a pass keeps the answer. Returns it if the pass changed the problem.
fn answer_after(
    sampler: &Sampler,
    formulas: &[TermId],
    pass: impl FnOnce(&mut Problem, &mut Store, &Budget) -> Limited<()>,
) -> Option<bool> {
    let expected = is_satisfiable(sampler, formulas, |_, _| {})?;
    let mut has_changed = false;
    let answer = is_satisfiable(sampler, formulas, |problem, store| {
        pass(problem, store, &Budget::unlimited()).unwrap();
        has_changed = !problem.steps.is_empty();
    })?;
    assert_eq!(answer, expected);
    has_changed.then_some(answer)
}

#[test]
fn eliminating_private_variables_keeps_the_answer() {
    let mut answers = [0, 0];
    for seed in 0..400 {
        let mut sampler = Sampler::new(seed);
        let (shared, mut formulas) = (sampler.reals[0], Vec::new());
        for _ in 0..3 {
            let vars =
                [shared, sampler.terms.variable(Sort::Real), sampler.terms.variable(Sort::Real)];
            formulas.push(linear_atom(&mut sampler, &vars[1..2]));
            let cases = [(); 2].map(|()| {
                let mut parts = [(); 5].map(|()| linear_atom(&mut sampler, &vars)).to_vec();
                let inner = sampler.terms.make(Op::Or, &parts.split_off(3));
                let outer = linear_atom(&mut sampler, &[shared]);
                sampler.terms.make(Op::And, &[parts, vec![inner, outer]].concat())
            });
            formulas.push(sampler.terms.make(Op::Or, &cases));
        }
        let pass = |problem: &mut Problem, store: &mut Store, budget: &Budget| {
            Rewriter::new(problem, store, budget).eliminate_private()
        };
        if let Some(answer) = answer_after(&sampler, &formulas, pass) {
            answers[usize::from(answer)] += 1;
        }
    }
    assert!(answers[0] > 50 && answers[1] > 50, "{answers:?}");
}

fn linear_atom(Sampler { terms, random, .. }: &mut Sampler, vars: &[TermId]) -> TermId {
    let mut build = Builder(terms);
    let mut product = |var: &TermId| {
        let factor = build.number([-2, -1, 1, 2][random.below(4)].into());
        build.make(Op::Mul, &[factor, *var])
    };
    let products = Vec::from_iter(vars.iter().map(&mut product));
    let (sum, limit) = (build.make(Op::Add, &products), build.number(random.between(-1, 1).into()));
    build.relate(Signs::RELATIONS[random.below(6)], sum, limit)
}

#[test]
fn ordering_symmetric_variables_keeps_the_answer() {
    const CYCLIC: &[[usize; 3]] = &[[0, 1, 2], [1, 2, 0], [2, 0, 1]];
    const EXCHANGE: &[[usize; 3]] = &[[0, 1, 2], [2, 1, 0]];
    const ALL: &[[usize; 3]] = &[[0, 1, 2], [1, 2, 0], [2, 0, 1], [1, 0, 2], [0, 2, 1], [2, 1, 0]];
    let mut answers = [0, 0];
    for seed in 0..600 {
        let mut sampler = Sampler::new(seed);
        let vars = [(); 3].map(|()| sampler.terms.variable(Sort::Real));
        let (mut formulas, mut alternatives) = (Vec::new(), Vec::new());
        for permutation in [CYCLIC, EXCHANGE, ALL][seed as usize % 3] {
            sampler.reals = permutation.map(|place| vars[place]).into();
            sampler.random = Random::new(seed);
            formulas.extend(sampler.formulas(1));
            let vars = sampler.reals.clone();
            let atoms = [(); 2].map(|()| linear_atom(&mut sampler, &vars));
            alternatives.push(sampler.terms.make(Op::And, &atoms));
        }
        formulas.push(sampler.terms.make(Op::Or, &alternatives));
        // One formula more leaves a problem that only nearly is symmetric.
        formulas.extend((seed % 4 == 0).then(|| linear_atom(&mut sampler, &vars[..2])));
        let pass = |problem: &mut Problem, store: &mut Store, budget: &Budget| {
            problem.break_symmetries(store, u64::MAX, budget)
        };
        if let Some(answer) = answer_after(&sampler, &formulas, pass) {
            answers[usize::from(answer)] += 1;
        }
    }
    assert!(answers[0] > 25 && answers[1] > 100, "{answers:?}");
}

#[test]
fn integers_are_not_ordered() {
    for sort in [Sort::Real, Sort::Int] {
        let mut store = Store::default();
        let [x, y] = [(); 2].map(|()| Poly::var(store.new_var(sort)));
        let wire = store.circuit.atom(Reduced::new(&mut store.pool, &x + &y, Signs::GT));
        let mut problem = Problem::new(&store.circuit, &[wire]);
        problem.break_symmetries(&mut store, u64::MAX, &Budget::unlimited()).unwrap();
        assert_eq!(problem.roots().len(), if sort == Sort::Real { 2 } else { 1 });
    }
}

#[test]
fn components_hold_every_conjunct_and_share_no_variable() {
    let mut split = 0;
    for seed in 0..500 {
        let mut sampler = Sampler::new(seed);
        let formulas = sampler.formulas(3);
        let mut store = Store::default();
        let translation = Translator::default()
            .translate(&sampler.terms, &formulas, &mut store, &Budget::unlimited())
            .unwrap();
        let Store { circuit, pool, .. } = store;
        let roots = circuit.conjuncts(&translation.wires);
        let parts = components(&circuit, &pool, &roots);
        assert_eq!(parts.concat().len(), roots.len());
        assert!(roots.iter().all(|root| parts.iter().any(|part| part.contains(root))));
        let (mut gate_owners, mut var_owners) = (FxHashMap::default(), FxHashMap::default());
        for (index, part) in parts.iter().enumerate() {
            for wire in circuit.support(part) {
                assert_eq!(*gate_owners.entry(wire.var()).or_insert(index), index);
                for var in circuit.atom_of(wire).iter().flat_map(|it| pool.vars(it.poly).iter()) {
                    assert_eq!(*var_owners.entry(*var).or_insert(index), index);
                }
            }
        }
        split += usize::from(parts.len() > 1);
    }
    assert!(split > 20, "{split}");
}

/// Sparse linear atoms over six variables, some of them under case splits.
fn sparse_problem(random: &mut Random, splits: usize) -> (Store, Vec<Wire>) {
    let mut store = Store::default();
    let vars: Vec<Var> = (0..6).map(|_| store.new_var(Sort::Real)).collect();
    let atom = |store: &mut Store, random: &mut Random, first: Var| {
        let mut poly = &Poly::var(first) - &Poly::constant(random.between(-2, 2));
        for _ in 0..random.below(2) + usize::from(splits == 0) {
            let factor = [-2, -1, -1, 1][random.below(4)];
            poly = &poly + &Poly::var(vars[random.below(6)]).scaled(&factor.into());
        }
        let signs = [Signs::EQ, Signs::EQ, Signs::LT, Signs::LE, Signs::GT, Signs::GE];
        store.circuit.atom(Reduced::new(&mut store.pool, poly, signs[random.below(6)]))
    };
    let mut roots = Vec::new();
    for position in 0..7 {
        let [var, other] = [(); 2].map(|()| vars[random.below(6)]);
        let [left, right, test] = [var, var, other].map(|var| atom(&mut store, random, var));
        match if position < splits { random.below(3) } else { 3 } {
            0 => roots.push(store.circuit.ite(test, left, right)),
            1 => roots.push(store.circuit.or([left, right])),
            2 => roots.extend([store.circuit.or([!test, left]), store.circuit.or([test, right])]),
            _ => roots.push(left),
        }
    }
    (store, roots)
}

fn solution(store: &mut Store, roots: &[Wire]) -> Option<Assignment> {
    let (cnf, mut pool) = (store.new_cnf(roots), store.pool.fork());
    solve(&store[cnf], &mut pool, &Budget::unlimited()).unwrap()
}

#[test]
fn each_lifted_bound_follows_from_the_conjuncts() {
    let (budget, mut random) = (Budget::unlimited(), Random::new(1));
    let (mut refuted, mut on_variables, mut on_sums) = (0, 0, 0);
    for round in 0..1_000 {
        let (mut store, roots) = sparse_problem(&mut random, 4);
        let mut problem = Problem::new(&store.circuit, &roots);
        let before = problem.roots.clone();
        Rewriter::new(&mut problem, &mut store, &budget).lift_bounds().unwrap();
        for &new in problem.roots.iter().filter(|root| !before.contains(root)) {
            assert!(solution(&mut store, &[&before[..], &[!new]].concat()).is_none(), "{round}");
            match store.circuit.atom_of(new).map(|atom| store.pool.vars(atom.poly).len()) {
                None => refuted += 1,
                Some(1) => on_variables += 1,
                Some(_) => on_sums += 1,
            }
        }
    }
    assert!(
        refuted > 30 && on_variables > 300 && on_sums > 5,
        "{refuted} {on_variables} {on_sums}"
    );
}

#[test]
fn resolution_keeps_the_answer_and_the_way_back_to_a_model() {
    let (budget, mut random, mut answers) = (Budget::unlimited(), Random::new(2), [0, 0]);
    for round in 0..1_000 {
        let (mut store, roots) = sparse_problem(&mut random, 0);
        let mut problem = Problem::new(&store.circuit, &roots);
        Rewriter::new(&mut problem, &mut store, &budget).resolve_links(1).unwrap();
        let found = solution(&mut store, &problem.roots);
        assert_eq!(found.is_some(), solution(&mut store, &roots).is_some(), "round {round}");
        answers[usize::from(found.is_some())] += usize::from(problem.steps.len() > 1);
        let Some(mut found) = found else { continue };
        problem.extend(&mut found, &store, &budget).unwrap();
        for atom in roots.iter().filter_map(|&root| store.circuit.atom_of(root)) {
            let sign = algebraic::sign_at(&store.pool[atom.poly], &found.point, &budget).unwrap();
            assert!(atom.signs.contains(sign), "round {round}");
        }
    }
    assert!(answers[0] > 100 && answers[1] > 100, "{answers:?}");
}
