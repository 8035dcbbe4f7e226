//! From input terms to quantified formulas over polynomials.
//!
//! A real `ite`, a quotient and an algebraic constant each get a variable. It is bound, with its
//! definition, around each comparison that uses it, so it may depend on any variable in scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::quantified::Quantified::{self, Block, Free, Junction};
use super::workspace::{Workspace, as_junction};
use crate::budget::{Limited, Stop};
use crate::formula::Formula;
use crate::number::{Rat, Signs};
use crate::poly::Var;
use crate::preprocess::Sum;
use crate::term::{Op, Sort, TermId};

/// Operations on formulas recurse on the alternations of connectives and quantifiers.
const DEEPEST: usize = 200;
/// Formulas are trees, so shared terms count once for each use.
const MOST_ATOMS: usize = 4_000_000;
const HIGHEST_DEGREE: u64 = 1 << 16;

/// How terms are read.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// Formulas, quotients and choices without a bound variable are left to the search.
    pub keeps_ground: bool,
    /// A division by zero is 0 if it has a bound variable. Otherwise it is whatever makes the
    /// comparison around it true.
    pub zero_quotients: bool,
}

pub struct Translation {
    pub formula: Quantified,
    /// If not, some quotient has a bound variable and the formula depends on the [`Reading`].
    pub is_exact: bool,
}

#[derive(Clone)]
struct Part {
    formula: Quantified,
    atoms: usize,
    depth: usize,
}

#[derive(Clone)]
struct Expression {
    sum: Sum,
    /// The defined variables that it needs, in ascending order.
    defined: Vec<Var>,
}

struct Translator<'a, 'b> {
    space: &'a mut Workspace<'b>,
    reading: Reading,
    /// The terms with a bound variable.
    open: FxHashSet<TermId>,
    /// Each formula negated, and as it is.
    formulas: FxHashMap<TermId, [Part; 2]>,
    expressions: FxHashMap<TermId, Expression>,
    definitions: FxHashMap<Var, Part>,
    is_exact: bool,
}

impl Workspace<'_> {
    /// The `unknowns` stay free, but a quotient with one of them counts as having a bound variable.
    pub fn translate(
        &mut self,
        root: TermId,
        unknowns: &[TermId],
        reading: Reading,
    ) -> Limited<Translation> {
        let translator = Translator::run(self, root, unknowns, reading)?;
        let (whole, is_exact) = (translator.part(root, true), translator.is_exact);
        self.budget.spend(10 * whole.atoms as u64)?;
        Ok(Translation { formula: self.arrange(&whole.formula)?, is_exact })
    }

    /// An equivalent formula where `care` holds. `None` if its truth may depend on the value of a
    /// division by zero with a bound variable, which no polynomial can say.
    pub fn translate_exactly(
        &mut self,
        root: TermId,
        unknowns: &[TermId],
        care: &Formula,
    ) -> Limited<Option<Quantified>> {
        let Translation { formula, is_exact } =
            self.translate(root, unknowns, Reading::default())?;
        if is_exact {
            return Ok(Some(formula));
        }
        let negation = self.terms.make(Op::Not, &[root]);
        let negation = self.translate(negation, unknowns, Reading::default())?.formula;
        let (may_hold, may_fail) = (self.eliminate(&formula)?, self.eliminate(&negation)?);
        let both = [&may_hold, &may_fail, care].map(|it| self.term(it));
        Ok(self.satisfy(&both)?.is_none().then_some(Free(may_hold)))
    }

    /// A quantifier-free real term, multiplied out.
    pub fn expand(&mut self, root: TermId) -> Limited<TermId> {
        let reading = Reading { keeps_ground: true, ..Reading::default() };
        let sum = Translator::run(self, root, &[], reading)?.expressions[&root].sum.clone();
        let (poly, scale) = sum.split(self.budget)?;
        Ok(self.polynomial(&poly, &scale))
    }

    /// The quotients that have no bound variable.
    pub fn ground_quotients(&self, formulas: &[TermId]) -> Vec<TermId> {
        let mut all = self.terms.reachable(formulas, |_| false);
        let open = self.terms.open_terms(&all, &[]);
        all.retain(|term| self.terms[*term].op == Op::Div && !open.contains(term));
        all
    }
}

impl<'a, 'b> Translator<'a, 'b> {
    fn run(
        space: &'a mut Workspace<'b>,
        root: TermId,
        unknowns: &[TermId],
        reading: Reading,
    ) -> Limited<Self> {
        let all = space.terms.reachable(&[root], |_| false);
        space.budget.spend(10 * all.len() as u64)?;
        let open = space.terms.open_terms(&all, unknowns);
        let (formulas, expressions, definitions) = Default::default();
        let mut own =
            Self { space, reading, open, formulas, expressions, definitions, is_exact: true };
        // The last term that needs each, after which its translation is freed.
        let mut last_use = FxHashMap::from_iter([(root, root)]);
        for &term in all.iter().rev() {
            if last_use.contains_key(&term) && !own.is_opaque(term) {
                for &child in &own.space.terms[term].children {
                    last_use.entry(child).or_insert(term);
                }
            }
        }
        for term in all.into_iter().filter(|term| last_use.contains_key(term)) {
            if own.space.terms.sort(term) == Sort::Bool {
                let both = [own.formula(term, false)?, own.formula(term, true)?];
                own.formulas.insert(term, both);
            } else {
                let expression = own.expression(term)?;
                own.expressions.insert(term, expression);
            }
            for child in &own.space.terms[term].children {
                if last_use.get(child) == Some(&term) {
                    own.formulas.remove(child);
                    own.expressions.remove(child);
                }
            }
        }
        Ok(own)
    }

    fn is_opaque(&self, term: TermId) -> bool {
        match self.space.terms[term].op {
            Op::Variable(..) => true,
            Op::Truth(_) | Op::Number(_) | Op::Add | Op::Mul | Op::Pow(_) => false,
            _ => self.reading.keeps_ground && !self.open.contains(&term),
        }
    }

    fn part(&self, term: TermId, positive: bool) -> Part {
        self.formulas[&term][usize::from(positive)].clone()
    }

    fn formula(&mut self, term: TermId, positive: bool) -> Limited<Part> {
        let polar = |signs: Signs| if positive { signs } else { !signs };
        if self.is_opaque(term) {
            let var = self.space.var_of(term);
            return self.sign(Sum::var(var), polar(Signs::GT));
        }
        let node = self.space.terms[term].clone();
        let child = |position: usize, positive| self.part(node.children[position], positive);
        match node.op {
            Op::Truth(truth) => self.join(truth == positive, Vec::new()),
            Op::Not => Ok(child(0, !positive)),
            Op::And | Op::Or => {
                let parts = node.children.iter().map(|&part| self.part(part, positive));
                self.join((node.op == Op::And) == positive, parts.collect())
            }
            Op::Iff => self.choice(node.children[0], child(1, positive), child(1, !positive)),
            Op::Ite => self.choice(node.children[0], child(1, positive), child(2, positive)),
            Op::Exists => {
                let (&body, bound) = node.children.split_last().expect("there is a body");
                let vars = bound.iter().map(|&variable| self.space.var_of(variable)).collect();
                self.join(true, vec![bind(positive, vars, self.part(body, positive))])
            }
            Op::Compare(signs) => {
                let (sums, defined) = self.operands(&node.children)?;
                let atom = self.sign(sums[0].clone().minus(sums[1].clone()), polar(signs))?;
                if defined.is_empty() {
                    return Ok(atom);
                }
                let definitions = defined.iter().map(|var| self.definitions[var].clone());
                let body = self.join(true, definitions.chain([atom]).collect())?;
                Ok(bind(true, defined, body))
            }
            _ => unreachable!("the term is of sort Bool"),
        }
    }

    fn choice(&self, condition: TermId, then: Part, otherwise: Part) -> Limited<Part> {
        let then = self.join(true, vec![self.part(condition, true), then])?;
        let otherwise = self.join(true, vec![self.part(condition, false), otherwise])?;
        self.join(false, vec![then, otherwise])
    }

    fn join(&self, conjunctive: bool, parts: Vec<Part>) -> Limited<Part> {
        let (mut atoms, mut depth) = (0, 0);
        for part in &parts {
            let kind = match &part.formula {
                Free(formula) => as_junction(formula).map(|(kind, parts)| (kind, parts.len())),
                Junction { conjunctive, .. } => Some((*conjunctive, part.atoms)),
                Block { .. } => None,
            };
            let merged = kind.filter(|kind| kind.0 == conjunctive);
            self.space.budget.spend(10 + merged.map_or(0, |kind| kind.1 as u64))?;
            atoms += part.atoms;
            depth = depth.max(part.depth + usize::from(merged.is_none() && parts.len() > 1));
        }
        if atoms > MOST_ATOMS || depth > DEEPEST {
            return Err(Stop::Memory);
        }
        let formula = Quantified::junction(conjunctive, parts.into_iter().map(|part| part.formula));
        Ok(Part { formula, atoms, depth })
    }

    fn sign(&mut self, sum: Sum, signs: Signs) -> Limited<Part> {
        let atom = Formula::sign(&mut self.space.pool, sum.into_poly(self.space.budget)?, signs);
        Ok(Part { formula: Free(atom), atoms: 1, depth: 0 })
    }

    fn operands(&self, children: &[TermId]) -> Limited<(Vec<Sum>, Vec<Var>)> {
        let (mut sums, mut defined) = (Vec::new(), Vec::new());
        for operand in children.iter().filter_map(|child| self.expressions.get(child)) {
            self.space.budget.spend(5 * (operand.sum.size() + operand.defined.len()) as u64)?;
            sums.push(operand.sum.clone());
            defined.extend(&operand.defined);
        }
        defined.sort_unstable();
        defined.dedup();
        Ok((sums, defined))
    }

    fn expression(&mut self, term: TermId) -> Limited<Expression> {
        if self.is_opaque(term) {
            return Ok(Expression { sum: Sum::var(self.space.var_of(term)), defined: Vec::new() });
        }
        let node = self.space.terms[term].clone();
        let (sums, mut defined) = self.operands(&node.children)?;
        let sum = match node.op {
            Op::Number(value) => Sum::constant(value),
            Op::Add => sums.into_iter().fold(Sum::constant(Rat::ZERO), Sum::plus),
            Op::Mul => self.product(sums.into_iter())?,
            Op::Pow(exponent) => self.product((0..exponent).map(|_| sums[0].clone()))?,
            _ => {
                let var = self.space.fresh_var();
                let definition = self.definition(term, Sum::var(var), &sums)?;
                self.definitions.insert(var, definition);
                defined.push(var);
                Sum::var(var)
            }
        };
        Ok(Expression { sum: sum.collected(self.space.budget)?, defined })
    }

    fn product(&self, mut factors: impl Iterator<Item = Sum>) -> Limited<Sum> {
        factors.try_fold(Sum::constant(Rat::ONE), |product, factor| {
            if u64::from(product.degree()) + u64::from(factor.degree()) > HIGHEST_DEGREE {
                return Err(Stop::Memory);
            }
            product.times(factor, self.space.budget)
        })
    }

    /// Says that `value` is the term, whose real children are `sums`.
    fn definition(&mut self, term: TermId, value: Sum, sums: &[Sum]) -> Limited<Part> {
        let (node, budget) = (self.space.terms[term].clone(), self.space.budget);
        let over = |other: &Sum| value.clone().minus(other.clone());
        match node.op {
            Op::Ite => {
                let then = self.sign(over(&sums[0]), Signs::EQ)?;
                let otherwise = self.sign(over(&sums[1]), Signs::EQ)?;
                self.choice(node.children[0], then, otherwise)
            }
            Op::Div => {
                let excess = value.clone().times(sums[1].clone(), budget)?.minus(sums[0].clone());
                let plain =
                    vec![self.sign(sums[1].clone(), Signs::NE)?, self.sign(excess, Signs::EQ)?];
                let mut by_zero = vec![self.sign(sums[1].clone(), Signs::EQ)?];
                if !self.open.contains(&term) {
                    let itself = Sum::var(self.space.var_of(term));
                    by_zero.push(self.sign(over(&itself), Signs::EQ)?);
                } else if self.reading.zero_quotients {
                    by_zero.push(self.sign(value, Signs::EQ)?);
                }
                self.is_exact &= !self.open.contains(&term);
                self.join(false, vec![self.join(true, plain)?, self.join(true, by_zero)?])
            }
            Op::Root => {
                let mut poly = Sum::constant(Rat::ZERO);
                for coefficient in sums[2..].iter().rev() {
                    poly = poly.times(value.clone(), budget)?.plus(coefficient.clone());
                }
                let parts = vec![
                    self.sign(poly, Signs::EQ)?,
                    self.sign(over(&sums[0]), Signs::GT)?,
                    self.sign(over(&sums[1]), Signs::LT)?,
                ];
                self.join(true, parts)
            }
            _ => unreachable!("the term is of sort Real"),
        }
    }
}

/// A quantifier directly inside one of its kind joins it, so that a long chain stays shallow.
fn bind(exists: bool, mut vars: Vec<Var>, part: Part) -> Part {
    match part.formula {
        Block { exists: inner, vars: more, body } if inner == exists => {
            vars.extend(more);
            Part { formula: Block { exists, vars, body }, ..part }
        }
        other => {
            let formula = Block { exists, vars, body: other.into() };
            Part { formula, atoms: part.atoms, depth: part.depth + 1 }
        }
    }
}
