//! The history of preprocessing, as lemmas about atoms and claims about the gates above them.
//!
//! A refutation needs one direction only: each wire that the roots rest on implies its image.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::nodes::{Node, Nodes};
use super::source::Source;
use super::steps::{Clauses, Origin, Rule, Task};
use super::sums;
use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::number::{Range, Sign, Signs};
use crate::poly::{Normal, Poly, PolyId, Var};
use crate::preprocess::{Inference, Pass, VarOrigin, sign_of_product};
use crate::store::{BoolVar, Gate, Lit, Wire};
use crate::theory::{Ranges, linear_root};

/// The roots that bound a single variable.
struct Bounds {
    ranges: Ranges,
    lits: FxHashMap<Var, Vec<Lit>>,
}

impl Bounds {
    fn among(roots: &[Lit], nodes: &Nodes) -> Bounds {
        let mut lits: FxHashMap<Var, Vec<Lit>> = FxHashMap::default();
        for &root in roots {
            if let Some((var, _)) =
                nodes.atom_of(root).and_then(|it| linear_root(&nodes.pool, it.poly))
            {
                lits.entry(var).or_default().push(root);
            }
        }
        let atoms = roots.iter().filter_map(|&root| nodes.atom_of(root));
        Bounds { ranges: Ranges::of_bounds(&nodes.pool, atoms), lits }
    }

    /// Adds the lemma that two bounds contradict each other, if some do.
    fn refute(&self, nodes: &Nodes, clauses: &mut Clauses) {
        if let Some((var, _)) = self.ranges.0.iter().find(|(_, range)| Range::is_empty(range)) {
            let bound = nodes.atom_of(self.lits[var][0]).expect("a bound is an atom");
            let clause = self.lits[var].iter().map(|&lit| !lit).collect();
            clauses.push((clause, Origin::Rule(Rule::Box(bound.poly))));
        }
    }

    /// Adds the lemma on the signs that the bounds leave a polynomial, and returns its conclusion.
    fn confine(&self, poly: PolyId, nodes: &mut Nodes, clauses: &mut Clauses) -> Option<Lit> {
        let signs = self.ranges.of_poly(&nodes.pool[poly], &Budget::unlimited()).ok()?.signs();
        if signs == Signs::ANY || signs == Signs::NONE {
            return None;
        }
        let conclusion = nodes.atom(Atom { poly, signs });
        let bounds = nodes.pool.vars(poly).iter().filter_map(|var| self.lits.get(var)).flatten();
        let clause = bounds.map(|&lit| !lit).chain([conclusion]).collect();
        clauses.push((clause, Origin::Rule(Rule::Box(poly))));
        Some(conclusion)
    }
}

impl Source<'_> {
    pub(super) fn add_inference(
        &mut self,
        inference: &Inference,
        nodes: &mut Nodes,
        clauses: &mut Clauses,
    ) {
        match inference {
            Inference::Rewrite { pass, roots, images } => {
                let lits = self.claim_all(roots, nodes, clauses);
                let rewrite = Rewrite { bounds: Bounds::among(&lits, nodes), pass, images };
                rewrite.add(roots, self, nodes, clauses);
            }
            Inference::Roots(roots) => _ = self.claim_all(roots, nodes, clauses),
            Inference::Cases { paths, conclusion } => {
                for path in paths {
                    let wires = path.iter().map(|&choice| !choice).chain([*conclusion]);
                    claim(wires.map(|wire| self.lit(wire, nodes)).collect(), nodes, clauses);
                }
            }
            Inference::Order(symmetries, ordered) => {
                for (place, &var) in symmetries.least.iter().enumerate() {
                    self.evidence.origins.insert(var, VarOrigin::Least(symmetries.clone(), place));
                }
                self.claim_all(&symmetries.roots, nodes, clauses);
                let [premise, conclusion] =
                    [&symmetries.roots, ordered].map(|wires| self.conjunction(wires, nodes));
                let rule = Rule::Symmetry(symmetries.clone());
                clauses.push((vec![!premise, conclusion], Origin::Rule(rule)));
            }
            Inference::Consequence { roots, given, conclusions } => {
                let mut clause: Vec<Lit> =
                    roots.iter().map(|&root| !self.lit(root, nodes)).collect();
                let is_linear = clause.iter().all(|&lit| nodes.atom_of(lit).is_some());
                clause.extend(given.iter().map(|(poly, signs)| !nodes.sign(poly.clone(), *signs)));
                let task = if is_linear { Task::Farkas } else { Task::PlainSearch };
                for (poly, signs) in conclusions {
                    let conclusion = nodes.sign(poly.clone(), *signs);
                    clauses
                        .push(([&clause[..], &[conclusion]].concat(), Origin::Task(task.clone())));
                }
            }
        }
    }

    fn claim_all(&mut self, wires: &[Wire], nodes: &mut Nodes, clauses: &mut Clauses) -> Vec<Lit> {
        let lits: Vec<Lit> = wires.iter().map(|&wire| self.lit(wire, nodes)).collect();
        lits.iter().for_each(|&lit| claim(vec![lit], nodes, clauses));
        lits
    }
}

struct Rewrite<'a> {
    pass: &'a Pass,
    images: &'a FxHashMap<BoolVar, Wire>,
    bounds: Bounds,
}

/// An equation that was solved for a variable, and what makes that possible.
struct Solved {
    poly: PolyId,
    premises: Vec<Lit>,
}

impl Rewrite<'_> {
    fn add(&self, roots: &[Wire], source: &mut Source, nodes: &mut Nodes, clauses: &mut Clauses) {
        self.bounds.refute(nodes, clauses);
        let solved = self.solved(source, nodes, clauses);
        for wire in source.evidence.circuit.support(roots) {
            let Some(image) = self.images.get(&wire.var()) else { continue };
            let lit = source.lit(wire, nodes);
            let mut clause = vec![!lit, source.lit(image.signed(wire.is_positive()), nodes)];
            match (nodes.atom_of(lit), self.pass) {
                (Some(atom), Pass::Facts) => {
                    self.bounds.confine(atom.poly, nodes, clauses);
                    claim(clause, nodes, clauses);
                }
                (Some(atom), Pass::Equations(_)) => {
                    let vars = nodes.pool.vars(atom.poly).iter();
                    let used: Vec<_> =
                        vars.filter_map(|&var| Some((var, solved.get(&var)?))).collect();
                    clause.extend(used.iter().flat_map(|it| &it.1.premises).map(|&lit| !lit));
                    let equations: Rc<[_]> = used.iter().map(|it| (it.0, it.1.poly)).collect();
                    clauses.push((clause, Origin::Task(Task::Equations(atom.poly, equations))));
                }
                (Some(_), Pass::Factors) => {
                    let atom = source.evidence.circuit.atom_of(wire).expect("it is an atom");
                    clauses.push((clause, Origin::Task(Task::Factors(atom))));
                }
                (None, _) | (_, Pass::Unconstrained) => claim(clause, nodes, clauses),
            }
        }
    }

    fn solved(
        &self,
        source: &Source,
        nodes: &mut Nodes,
        clauses: &mut Clauses,
    ) -> FxHashMap<Var, Solved> {
        let Pass::Equations(equations) = self.pass else { return FxHashMap::default() };
        let solve = |&(var, poly): &(Var, PolyId)| {
            let poly = nodes.pool.import(&source.evidence.pool, poly);
            let mut premises = vec![nodes.atom(Atom { poly, signs: Signs::EQ })];
            let coefficient = nodes.pool[poly].leading_coefficient(var);
            if let Normal::Multiple(_, coefficient) = nodes.pool.intern(coefficient) {
                premises.extend(self.bounds.confine(coefficient, nodes, clauses));
            }
            (var, Solved { poly, premises })
        };
        equations.iter().map(solve).collect()
    }
}

/// Unit propagation does not get through an `ite` until its condition has a value.
fn claim(clause: Vec<Lit>, nodes: &Nodes, clauses: &mut Clauses) {
    let condition = clause.iter().find_map(|lit| match nodes[lit.var()] {
        Node::Gate(Gate::Ite([condition, ..])) => Some(condition),
        _ => None,
    });
    if let Some(condition) = condition {
        clauses.push(([&clause[..], &[condition]].concat(), Origin::Claim));
    }
    clauses.push((clause, Origin::Claim));
}

/// Clauses that tie an atom of the source to the formula about its factors, one factor at a time.
pub fn factors(
    atom: Atom,
    source: &mut Source,
    nodes: &mut Nodes,
    budget: &Budget,
) -> Limited<Clauses> {
    const SIGNS: [Signs; 3] = [Signs::LT, Signs::EQ, Signs::GT];
    let factors = source.evidence.pool.factors(atom.poly, budget)?;
    let (mut before, mut clauses) = (Poly::constant(1), Clauses::new());
    for (index, &(factor, exponent)) in factors.iter().enumerate() {
        let factor = source.evidence.pool.get(factor);
        let after = before.mul(&factor.pow(exponent, budget)?, budget)?;
        let [left, right] =
            [&before, &*factor].map(|it| SIGNS.map(|signs| nodes.sign(it.clone(), signs)));
        let product = SIGNS.map(|signs| nodes.sign(after.clone(), signs));
        let summands =
            sums::identity(&mut nodes.pool, &after, &[(&before, 1), (&factor, exponent)]);
        let mut lemma = |clause| clauses.push((clause, Origin::Rule(Rule::Sum(summands.clone()))));
        lemma(vec![!left[1], product[1]]);
        lemma(vec![!right[1], product[1]]);
        lemma(vec![left[1], right[1], !product[1]]);
        let place = |sign: Sign| (sign as isize + 1) as usize;
        for first in [Sign::Negative, Sign::Positive] {
            for second in [Sign::Negative, Sign::Positive] {
                let conclusion = product[place(first * second.pow(exponent))];
                lemma(vec![!left[place(first)], !right[place(second)], conclusion]);
            }
        }
        for position in [0, 2] {
            let wire =
                sign_of_product(&mut source.evidence.circuit, &factors[..=index], SIGNS[position]);
            let formula = source.lit(wire, nodes);
            for implication in [[!product[position], formula], [product[position], !formula]] {
                for first in left {
                    let cases = right.map(|second| [&implication[..], &[!first, !second]].concat());
                    clauses.extend(cases.map(|clause| (clause, Origin::Claim)));
                    clauses.push(([&implication[..], &[!first]].concat(), Origin::Claim));
                }
                clauses.push((implication.into(), Origin::Claim));
            }
        }
        before = after;
    }
    Ok(clauses)
}
