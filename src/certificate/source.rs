//! The evidence of one search, as clauses over the nodes of a proof.

use rustc_hash::FxHashMap;

use super::nodes::{Node, Nodes};
use super::steps::{Clauses, Gap, Origin, Rule, Task};
use super::sums;
use crate::cad::RootAtom;
use crate::formula::Atom;
use crate::poly::Pool;
use crate::sat::{Event, Subject};
use crate::search::{Evidence, Ground};
use crate::store::{BoolVar, FALSE, Gate, Lit, Reason, Summand, TRUE, Wire};

pub struct Source<'a> {
    pub evidence: &'a mut Evidence,
    /// For the gates of its circuit that have been met.
    lits: FxHashMap<BoolVar, Lit>,
}

impl<'a> Source<'a> {
    pub fn new(evidence: &'a mut Evidence) -> Self {
        Source { evidence, lits: FxHashMap::from_iter([(TRUE.var(), TRUE)]) }
    }

    /// The literal for a wire of its circuit.
    pub fn lit(&mut self, wire: Wire, nodes: &mut Nodes) -> Lit {
        let mut pending = vec![wire.var()];
        while let Some(&var) = pending.last() {
            if self.lits.contains_key(&var) {
                pending.pop();
                continue;
            }
            let (gate, waiting) = (&self.evidence.circuit[var], pending.len());
            let inputs = gate.inputs().iter().map(|input| input.var());
            pending.extend(inputs.filter(|input| !self.lits.contains_key(input)));
            if pending.len() > waiting {
                continue;
            }
            let lit = |input: Wire| self.lits[&input.var()].signed(input.is_positive());
            let gate = match gate {
                &Gate::Input(term) => Gate::Input(term),
                &Gate::Atom(atom) => Gate::Atom(Atom {
                    poly: nodes.pool.import(&self.evidence.pool, atom.poly),
                    ..atom
                }),
                Gate::And(inputs) => {
                    let mut inputs: Box<[Lit]> = inputs.iter().copied().map(lit).collect();
                    inputs.sort_unstable();
                    Gate::And(inputs)
                }
                Gate::Ite(inputs) => Gate::Ite(inputs.map(lit)),
            };
            self.lits.insert(var, nodes.intern(Node::Gate(gate)));
        }
        self.lits[&wire.var()].signed(wire.is_positive())
    }

    /// A gate with exactly these inputs, which a circuit might simplify.
    pub fn conjunction(&mut self, wires: &[Wire], nodes: &mut Nodes) -> Lit {
        let mut inputs: Box<[Lit]> = wires.iter().map(|&wire| self.lit(wire, nodes)).collect();
        inputs.sort_unstable();
        nodes.intern(Node::Gate(Gate::And(inputs)))
    }

    /// The premises, what preprocessing made of them, and the log. If the search took the negation
    /// of a clause as given, that is the `context`, which then weakens each claim.
    pub fn clauses(&mut self, context: &[Lit], nodes: &mut Nodes) -> Clauses {
        let mut clauses = Clauses::new();
        self.add_premises(nodes, &mut clauses);
        for inference in self.evidence.history.clone() {
            self.add_inference(&inference, nodes, &mut clauses);
        }
        self.add_log(nodes, &mut clauses);
        for (clause, _) in clauses.iter_mut().filter(|it| matches!(it.1, Origin::Claim)) {
            clause.extend(context);
        }
        clauses
    }

    fn add_premises(&mut self, nodes: &mut Nodes, clauses: &mut Clauses) {
        for premise in self.evidence.premises.clone() {
            let (wires, rule) = match premise.ground {
                Ground::Given => (self.evidence.circuit.conjuncts(&[premise.wire]), Rule::Assume),
                Ground::Quotients(vars) => (vec![premise.wire], Rule::Quotients(vars)),
                Ground::Applications(terms) => (vec![premise.wire], Rule::Applications(terms)),
                Ground::Monotonicity(terms) => (vec![premise.wire], Rule::Monotone(terms)),
                Ground::Theory(rule, terms) => (vec![premise.wire], Rule::Theory(rule, terms)),
                Ground::Line(line) => (vec![premise.wire], Rule::Line(line)),
                Ground::Elimination => (vec![premise.wire], Rule::Trust(Gap::Elimination)),
                Ground::Table => (vec![premise.wire], Rule::Trust(Gap::Table)),
                Ground::Extension => (vec![premise.wire], Rule::Trust(Gap::Extension)),
            };
            for wire in wires {
                clauses.push((vec![self.lit(wire, nodes)], Origin::Rule(rule.clone())));
            }
        }
    }

    fn add_log(&mut self, nodes: &mut Nodes, clauses: &mut Clauses) {
        // A guard that was assumed is true, and any other is false. That keeps each derivation.
        let mut meanings: FxHashMap<BoolVar, Lit> = FxHashMap::default();
        let log = std::mem::take(&mut self.evidence.log);
        for event in &log {
            let translate =
                |lit: &Lit| meanings.get(&lit.var()).unwrap_or(&FALSE).signed(lit.is_positive());
            let (lits, origin) = match event {
                Event::Meaning(var, subject) => {
                    meanings.insert(*var, self.meaning(subject, nodes));
                    continue;
                }
                Event::Derived(lits) => (lits, Origin::Claim),
                Event::Lemma(lemma) => {
                    (&lemma.lits, origin(&lemma.reason, translate, &mut nodes.pool))
                }
            };
            clauses.push((lits.iter().map(translate).collect(), origin));
        }
        self.evidence.log = log;
    }

    fn meaning(&mut self, subject: &Subject, nodes: &mut Nodes) -> Lit {
        match subject {
            Subject::Loaded(var) => self.lit(self.evidence.wires[var.index()], nodes),
            &Subject::Sign(ref poly, signs) => {
                let poly = nodes.pool.adopt(poly);
                nodes.atom(Atom { poly, signs })
            }
            &Subject::Root { ref poly, var, index, signs } => {
                let poly = nodes.pool.adopt(poly);
                nodes.intern(Node::Root(RootAtom { poly, var, index, signs }))
            }
        }
    }
}

fn origin(reason: &Reason, translate: impl Fn(&Lit) -> Lit, pool: &mut Pool) -> Origin {
    match reason {
        Reason::Trichotomy => Origin::Trichotomy,
        Reason::Farkas => Origin::Task(Task::Farkas),
        Reason::Branch => Origin::Rule(Rule::Assume),
        Reason::Product => Origin::Task(Task::Product),
        Reason::Sum(summands) => {
            let summands = summands.iter().map(|Summand { weight, powers }| {
                let powers =
                    Vec::from_iter(powers.iter().map(|(poly, exponent)| (poly, *exponent)));
                sums::summand(pool, weight.clone(), &powers)
            });
            Origin::Rule(Rule::Sum(summands.collect()))
        }
        Reason::Intervals => Origin::Task(Task::Intervals),
        Reason::Tree => Origin::Task(Task::Search),
        Reason::Substitution(var) => Origin::Rule(Rule::Substitute(*var)),
        Reason::Univariate(var) => Origin::Rule(Rule::Univariate(*var)),
        Reason::Cell(cell) => {
            let cell = cell.clone().expect("a search that keeps a log describes its cells");
            let lits = cell.pieces.iter().map(|piece| translate(&piece.lit)).collect();
            Origin::Rule(Rule::Cell(cell, lits))
        }
    }
}
