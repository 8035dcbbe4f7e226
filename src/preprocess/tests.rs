use varisat::ExtendFormula;

use super::*;
use crate::cad::{self, Outcome};
use crate::term::samples::Sampler;
use crate::term::{Op, Sort, Terms};

/// The plainest of solvers: varisat proposes truth values, and coverings judge them.
fn solve(cnf: &Cnf, pool: &mut Pool, budget: &Budget) -> Limited<Option<Assignment>> {
    let convert = |lit: &Wire| varisat::Lit::from_index(lit.var().index(), lit.is_positive());
    let mut solver = varisat::Solver::new();
    for clause in &cnf.clauses {
        solver.add_clause(&Vec::from_iter(clause.disjuncts().iter().map(convert)));
    }
    while solver.solve().unwrap() {
        let (mut lits, mut atoms, mut inputs) = (Vec::new(), Vec::new(), FxHashMap::default());
        for lit in solver.model().unwrap() {
            if let Meaning::Input(term) = cnf.meanings[lit.index()] {
                inputs.insert(term, lit.is_positive());
            } else if let Some(atom) =
                cnf.atom_of(BoolVar(lit.index() as u32).lit(lit.is_positive()))
            {
                lits.push(lit);
                atoms.push(atom);
            }
        }
        match cad::solve(pool, &atoms, budget)? {
            Outcome::Sat(point) => return Ok(Some(Assignment { point, inputs })),
            Outcome::Conflict(core) => {
                solver.add_clause(&Vec::from_iter(core.iter().map(|&at| !lits[at])))
            }
        }
    }
    Ok(None)
}

/// Whether the formulas have a model after `simplify`, unless that is costly to tell. The model
/// must satisfy them as they were.
fn is_satisfiable(
    sampler: &Sampler,
    formulas: &[TermId],
    simplify: impl FnOnce(&mut Problem, &mut Circuit, &mut Pool),
) -> Option<bool> {
    let (mut circuit, mut pool, budget) =
        (Circuit::default(), Pool::default(), Budget::unlimited());
    let translation = Translator::default()
        .translate(&sampler.terms, formulas, &mut circuit, &mut pool, &budget)
        .unwrap();
    let mut problem = Problem::new(&circuit, &translation.wires);
    simplify(&mut problem, &mut circuit, &mut pool);
    let solved = budget.slice(500_000, || solve(&problem.cnf(&circuit), &mut pool, &budget));
    let Some(mut assignment) = solved.unwrap()? else { return Some(false) };
    problem.extend(&mut assignment, &pool, &budget).unwrap();
    let model = model_of(&sampler.terms, translation.unknowns, assignment, &budget).unwrap();
    assert!(sampler.holds(&model, formulas));
    Some(true)
}

fn simplifying(
    elimination: Elimination,
    work: u64,
) -> impl FnOnce(&mut Problem, &mut Circuit, &mut Pool) {
    move |problem, circuit, pool| {
        let budget = Budget::unlimited();
        budget.slice(work, || problem.simplify(circuit, pool, elimination, &budget)).unwrap();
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
        let Some(expected) = is_satisfiable(&sampler, &formulas, |_, _, _| {}) else { continue };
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

#[test]
fn components_hold_every_conjunct_and_share_no_variable() {
    let mut split = 0;
    for seed in 0..500 {
        let mut sampler = Sampler::new(seed);
        let formulas = sampler.formulas(3);
        let (mut circuit, mut pool) = (Circuit::default(), Pool::default());
        let translation = Translator::default()
            .translate(&sampler.terms, &formulas, &mut circuit, &mut pool, &Budget::unlimited())
            .unwrap();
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

#[test]
fn a_stopped_translation_forgets_no_earlier_quotient() {
    let mut terms = Terms::default();
    let zero = terms.make(Op::Number(Rat::ZERO), &[]);
    let quotients = [(); 3].map(|()| {
        let dividend = terms.variable(Sort::Real);
        terms.make(Op::Div, &[dividend, zero])
    });
    let atoms = quotients.map(|it| terms.make(Op::Compare(crate::number::Signs::EQ), &[it, zero]));
    let last_wires = |work: u64| {
        let (mut circuit, mut pool, budget) =
            (Circuit::default(), Pool::default(), Budget::unlimited());
        let mut translator = Translator::default();
        let mut translate = |roots: &[TermId]| {
            translator.translate(&terms, roots, &mut circuit, &mut pool, &budget)
        };
        translate(&atoms[..2]).unwrap();
        budget.slice(work, || translate(&atoms[..1])).unwrap();
        translate(&atoms[2..]).unwrap().wires.len()
    };
    let expected = last_wires(u64::MAX);
    (0..400).for_each(|work| assert_eq!(last_wires(work), expected, "{work}"));
}
