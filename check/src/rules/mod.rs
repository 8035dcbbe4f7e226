//! One function for each rule. Each shows that a clause cannot be false.

mod boolean;
mod boxes;
mod cell;
mod graphs;
mod input;
mod prune;
mod substitution;
mod sum;
mod symmetry;
mod theories;
mod univariate;

use crate::algebra::KnownFibers;
use crate::definitions::Definitions;
use crate::fault::{Result, unverified};
use crate::images::Images;
use crate::literal::{Hypotheses, Lit};
use crate::sexpr::{Expr, Items};

/// What the steps so far have established.
pub struct Proof<'a, 'p> {
    pub definitions: Definitions<'a>,
    pub images: Images<'a, 'p>,
    /// By step, counting from 0.
    pub clauses: Vec<Vec<Lit>>,
    fibers: KnownFibers,
    projections: cell::Projections,
}

struct Step<'a, 's> {
    clause: &'s [Lit],
    /// The negation of the clause.
    hypotheses: Hypotheses,
    arguments: Items<'a>,
}

impl<'a, 'p> Proof<'a, 'p> {
    pub fn new(images: Images<'a, 'p>) -> Self {
        Proof {
            definitions: Definitions::default(),
            images,
            clauses: Vec::new(),
            fibers: KnownFibers::default(),
            projections: cell::Projections::default(),
        }
    }

    pub fn verify(&mut self, clause: &[Lit], rule: Expr, arguments: Items) -> Result<()> {
        let rule: fn(&mut Proof, Step) -> Result<()> = match rule.text() {
            "assume" => input::assume,
            "congruence" => input::congruence,
            "gate" => boolean::gate,
            "chain" => boolean::chain,
            "sum" => sum::sum,
            "box" => boxes::on_box,
            "univariate" => univariate::univariate,
            "substitute" => substitution::substitute,
            "cell" => cell::cell,
            "symmetry" => symmetry::symmetry,
            "monotone" => graphs::monotone,
            "line" => graphs::line,
            "prune" => prune::prune,
            "read" => theories::read,
            "extensionality" => theories::extensionality,
            "field" => theories::field,
            "constructors" => theories::constructors,
            "clash" => theories::clash,
            "cycle" => theories::cycle,
            "instance" => theories::instance,
            "witness" => theories::witness,
            "trust" => trust,
            _ => return Err(rule.expected("a rule")),
        };
        let hypotheses: Hypotheses = clause.iter().map(|&lit| !lit).collect();
        if hypotheses.is_contradictory() {
            return Ok(());
        }
        rule(self, Step { clause, hypotheses, arguments })
    }
}

/// The solver has no proof of the clause, and says where it came from.
fn trust(_: &mut Proof, step: Step) -> Result<()> {
    let [source] = step.arguments.exactly()?;
    unverified(format!("no proof is given for {source}"))
}
