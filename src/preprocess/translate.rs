//! From input terms to a circuit over polynomial atoms, and from a solution back to a model.
//!
//! A real `ite`, a quotient, an algebraic constant, and a subterm too large to multiply out each
//! get a variable of their own and a definition.

use rustc_hash::FxHashMap;

use super::Assignment;
use super::circuit::{Circuit, TRUE, Wire};
use super::sum::Sum;
use crate::algebraic::Real;
use crate::budget::{Budget, Limited};
use crate::formula::Reduced;
use crate::number::{Rat, Sign, Signs};
use crate::poly::{Pool, Var};
use crate::term::{Model, Op, Sort, TermId, Terms, Value};

/// A product that would have more terms than this is not multiplied out.
const LARGEST_PRODUCT: usize = 50_000;
/// Nor is one of a higher degree.
const HIGHEST_DEGREE: u32 = 1 << 12;
/// A shared subterm with more terms than this is not copied to each of its uses.
const LARGEST_COPY: usize = 5_000;

#[derive(Clone)]
enum Translated {
    Bool(Wire),
    Real(Sum),
}

#[derive(Clone, PartialEq)]
struct Quotient {
    var: Var,
    dividend: Sum,
    by_zero: Wire,
}

#[derive(Clone, Default)]
pub struct Translator {
    vars: FxHashMap<TermId, Var>,
    var_count: u32,
    quotients: Vec<Quotient>,
}

/// The circuit of some terms. It holds exactly when they do, given the definitions.
#[derive(Clone, Default)]
pub struct Translation {
    /// One for each term, and then the definitions.
    pub wires: Vec<Wire>,
    /// The real constants and quotients, to which a model gives values.
    pub unknowns: Vec<(TermId, Var)>,
}

/// The state of one call of [`Translator::translate`].
struct Pass<'a> {
    translator: &'a mut Translator,
    circuit: &'a mut Circuit,
    pool: &'a mut Pool,
    budget: &'a Budget,
    /// With the number of uses left: the last one takes the value and need not copy it.
    done: FxHashMap<TermId, (Option<Translated>, u32)>,
    result: Translation,
}

impl Translator {
    /// The terms must be free of quantifiers.
    pub fn translate(
        &mut self,
        terms: &Terms,
        roots: &[TermId],
        circuit: &mut Circuit,
        pool: &mut Pool,
        budget: &Budget,
    ) -> Limited<Translation> {
        let order = terms.reachable(roots, |_| false);
        let mut done: FxHashMap<_, _> = order.iter().map(|&term| (term, (None, 0))).collect();
        for &used in order.iter().flat_map(|&term| &terms[term].children).chain(roots) {
            done.entry(used).or_default().1 += 1;
        }
        let mut pass =
            Pass { translator: self, circuit, pool, budget, done, result: Translation::default() };
        for term in order {
            budget.spend(12)?;
            let value = match terms.sort(term) {
                Sort::Bool => Translated::Bool(pass.formula(term, terms)?),
                Sort::Real => Translated::Real(pass.real(term, terms)?),
            };
            pass.done.entry(term).or_default().0 = Some(value);
        }
        let wires: Vec<Wire> = roots.iter().map(|&root| pass.wire(root)).collect();
        pass.result.wires.splice(..0, wires);
        Ok(pass.result)
    }

    fn fresh_var(&mut self) -> Var {
        self.var_count += 1;
        Var(self.var_count - 1)
    }

    fn var_of(&mut self, term: TermId) -> Var {
        self.vars.get(&term).copied().unwrap_or_else(|| {
            let var = self.fresh_var();
            self.vars.insert(term, var);
            var
        })
    }
}

impl Pass<'_> {
    fn formula(&mut self, term: TermId, terms: &Terms) -> Limited<Wire> {
        let children = &terms[term].children;
        if let Op::Compare(signs) = terms[term].op {
            let difference = self.sum(children[0]).minus(self.sum(children[1]));
            return self.atom(difference, signs);
        }
        let inputs: Vec<Wire> = children.iter().map(|&child| self.wire(child)).collect();
        Ok(match terms[term].op {
            Op::Truth(truth) => TRUE.signed(truth),
            Op::Variable(..) => self.circuit.input(term),
            Op::Not => !inputs[0],
            Op::And => self.circuit.and(inputs),
            Op::Or => self.circuit.or(inputs),
            Op::Iff => self.circuit.ite(inputs[0], inputs[1], !inputs[1]),
            Op::Ite => self.circuit.ite(inputs[0], inputs[1], inputs[2]),
            ref other => unreachable!("{other:?} is not a quantifier-free formula"),
        })
    }

    fn real(&mut self, term: TermId, terms: &Terms) -> Limited<Sum> {
        let children = &terms[term].children;
        let sum = match &terms[term].op {
            Op::Number(value) => Sum::constant(value.clone()),
            Op::Variable(..) => Sum::var(self.unknown(term)),
            Op::Add => {
                let sum = children.iter().map(|&child| self.sum(child)).reduce(Sum::plus);
                sum.unwrap_or_else(|| Sum::constant(Rat::ZERO))
            }
            Op::Mul => children.iter().try_fold(Sum::constant(Rat::ONE), |product, &child| {
                let factor = self.sum(child);
                self.product(product, factor)
            })?,
            &Op::Pow(exponent) => {
                let base = self.sum(children[0]);
                self.power(base, exponent)?
            }
            Op::Ite => self.choice(term, children)?,
            Op::Div => self.quotient(term, children)?,
            Op::Root => self.root(term, children)?,
            other => unreachable!("{other:?} is not a real term"),
        };
        if self.done[&term].1 == 1 {
            return Ok(sum);
        }
        let sum = sum.collected(self.budget)?;
        self.budget.spend(u64::from(self.done[&term].1) * sum.size().min(LARGEST_COPY) as u64)?;
        if sum.size() > LARGEST_COPY { self.name(sum) } else { Ok(sum) }
    }

    fn product(&mut self, mut left: Sum, mut right: Sum) -> Limited<Sum> {
        let is_constant = |sum: &Sum| sum.size() == 1 && sum.degree() == 0;
        if !is_constant(&left) && !is_constant(&right) {
            (left, right) = (left.collected(self.budget)?, right.collected(self.budget)?);
            if left.size() * right.size() > LARGEST_PRODUCT
                || left.degree() + right.degree() > HIGHEST_DEGREE
            {
                (left, right) = (self.name(left)?, self.name(right)?);
            }
        }
        left.times(right, self.budget)
    }

    fn power(&mut self, base: Sum, exponent: u32) -> Limited<Sum> {
        let mut power = Sum::constant(Rat::ONE);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            if power.size().pow(2) > LARGEST_PRODUCT || 2 * power.degree() > HIGHEST_DEGREE {
                power = self.name(power)?;
            }
            power = self.product(power.clone(), power)?;
            if exponent >> bit & 1 == 1 {
                power = self.product(power, base.clone())?;
            }
        }
        Ok(power)
    }

    fn choice(&mut self, term: TermId, children: &[TermId]) -> Limited<Sum> {
        let (condition, then, otherwise) =
            (self.wire(children[0]), self.sum(children[1]), self.sum(children[2]));
        if condition.var() == TRUE.var() {
            return Ok(if condition == TRUE { then } else { otherwise });
        }
        let value = Sum::var(self.translator.var_of(term));
        let then = self.atom(value.clone().minus(then), Signs::EQ)?;
        let otherwise = self.atom(value.clone().minus(otherwise), Signs::EQ)?;
        self.result.wires.push(self.circuit.ite(condition, then, otherwise));
        Ok(value)
    }

    fn quotient(&mut self, term: TermId, children: &[TermId]) -> Limited<Sum> {
        let (dividend, divisor) =
            (self.sum(children[0]), self.sum(children[1]).collected(self.budget)?);
        if let Some(divisor) = divisor.as_constant().filter(|divisor| !divisor.is_zero()) {
            return dividend.scaled(&divisor.inverse(), self.budget);
        }
        let var = self.unknown(term);
        let by_zero = self.atom(divisor.clone(), Signs::EQ)?;
        let product = self.product(divisor, Sum::var(var))?;
        let exact = self.atom(product.minus(dividend.clone()), Signs::EQ)?;
        self.result.wires.push(self.circuit.or([by_zero, exact]));
        // Division by zero is unspecified, but still a function of the dividend.
        let quotient = Quotient { var, dividend: dividend.clone(), by_zero };
        for other in self.translator.quotients.clone().into_iter().filter(|it| *it != quotient) {
            let differ = self.atom(dividend.clone().minus(other.dividend), Signs::NE)?;
            let agree = self.atom(Sum::var(var).minus(Sum::var(other.var)), Signs::EQ)?;
            self.result.wires.push(self.circuit.or([!by_zero, !other.by_zero, differ, agree]));
        }
        if !self.translator.quotients.contains(&quotient) {
            self.translator.quotients.push(quotient);
        }
        Ok(Sum::var(var))
    }

    fn root(&mut self, term: TermId, children: &[TermId]) -> Limited<Sum> {
        let root = Sum::var(self.translator.var_of(term));
        let mut value = Sum::constant(Rat::ZERO);
        for &coefficient in children[2..].iter().rev() {
            value = value.times(root.clone(), self.budget)?.plus(self.sum(coefficient));
        }
        let [above, below] = [0, 1].map(|end| root.clone().minus(self.sum(children[end])));
        for (sum, signs) in [(value, Signs::EQ), (above, Signs::GT), (below, Signs::LT)] {
            let wire = self.atom(sum, signs)?;
            self.result.wires.push(wire);
        }
        Ok(root)
    }

    fn name(&mut self, sum: Sum) -> Limited<Sum> {
        if sum.size() <= 1 && sum.degree() <= 1 {
            return Ok(sum);
        }
        let name = Sum::var(self.translator.fresh_var());
        let definition = self.atom(name.clone().minus(sum), Signs::EQ)?;
        self.result.wires.push(definition);
        Ok(name)
    }

    fn unknown(&mut self, term: TermId) -> Var {
        let var = self.translator.var_of(term);
        self.result.unknowns.push((term, var));
        var
    }

    fn atom(&mut self, sum: Sum, signs: Signs) -> Limited<Wire> {
        let poly = sum.into_poly(self.budget)?;
        Ok(self.circuit.atom(Reduced::new(self.pool, poly, signs)))
    }

    fn take(&mut self, term: TermId) -> Option<Translated> {
        let (value, uses) = self.done.get_mut(&term)?;
        *uses -= 1;
        if *uses == 0 { value.take() } else { value.clone() }
    }

    fn wire(&mut self, term: TermId) -> Wire {
        let Some(Translated::Bool(wire)) = self.take(term) else {
            unreachable!("terms are well sorted")
        };
        wire
    }

    fn sum(&mut self, term: TermId) -> Sum {
        let Some(Translated::Real(sum)) = self.take(term) else {
            unreachable!("terms are well sorted")
        };
        sum
    }
}

/// The model of the input terms that `assignment` stands for.
pub fn model_of(
    terms: &Terms,
    mut unknowns: Vec<(TermId, Var)>,
    assignment: Assignment,
    budget: &Budget,
) -> Limited<Model> {
    let mut model = Model { bools: assignment.inputs, ..Model::default() };
    // In this order, a quotient comes after all that its operands depend on.
    unknowns.sort_unstable();
    unknowns.dedup();
    for (term, var) in unknowns {
        let value = assignment.point.get(var).cloned().unwrap_or_else(|| Real::from(Rat::ZERO));
        let [dividend, divisor] = terms[term].children[..] else {
            model.reals.insert(term, value);
            continue;
        };
        if let Value::Real(divisor) = model.evaluate(terms, divisor, budget)?
            && divisor.sign(budget)? == Sign::Zero
            && let Value::Real(dividend) = model.evaluate(terms, dividend, budget)?
        {
            model.zero_quotients.push((dividend, value));
        }
    }
    Ok(model)
}
