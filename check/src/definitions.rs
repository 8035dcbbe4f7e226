//! What a certificate names: variables, polynomials, formulas and factorisations.
//!
//! Each name is defined once, in terms of earlier ones, so every model of the problem gives all of
//! them a value. The rules about polynomials take the variables as independent.

use std::collections::{HashMap, HashSet};

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::algebra::{Monomial, Poly, Signs, Var};
use crate::fault::{Result, invalid, require};
use crate::literal::{Lit, Subject};
use crate::problem::{Elementary, HIGHEST_ROOT};
use crate::sexpr::{self, Expr, Items};
use crate::table::Table;

/// A number, or a number times a polynomial in normal form.
#[derive(Clone)]
pub struct Multiple {
    pub factor: BigRational,
    pub poly: Option<usize>,
}

pub enum Variable<'a> {
    /// A constant of the problem.
    Constant(Expr<'a>),
    Abbreviation(Multiple),
    Ite(Lit, Multiple, Multiple),
    Quotient(Multiple, Multiple),
    Application(Application<'a>),
    Elementary(Elementary, Vec<Argument>),
    Unnamed(Unnamed<'a>),
    /// Of the rearrangements of the values of `vars` that satisfy `formula`, if any does, the
    /// lexicographically least has this at `place`. Only the formula's polynomials see the change.
    Least {
        formula: Lit,
        place: usize,
        vars: Vec<Var>,
    },
}

/// A value of any sort that the problem has no term for.
pub enum Unnamed<'a> {
    /// Any value of the sort, and the same one wherever it has the same number.
    Any { sort: Expr<'a>, number: usize },
    /// One of the values that make a formula true, if any do, for its first `count` variables.
    Witness { formula: Argument, count: usize, place: usize },
    /// An index at which two arrays differ, if there is one.
    Difference([Argument; 2]),
}

/// Of an operator, or of a function that the problem declares.
pub struct Application<'a> {
    pub function: Expr<'a>,
    /// Whether it is the operator, even if the problem has taken its name.
    pub is_built_in: bool,
    pub arguments: Vec<Argument>,
}

pub enum Argument {
    Number(BigRational),
    Variable(Var),
    Formula(Lit),
}

/// `poly` has finitely many real roots in `var`, more than `index` of them distinct, and `var`
/// minus the one that has `index` below it has one of `signs`.
#[derive(Clone, Copy)]
pub struct RootAtom {
    pub var: Var,
    pub signs: Signs,
    pub poly: usize,
    pub index: usize,
}

pub enum Formula<'a> {
    /// A constant of the problem.
    Constant(Expr<'a>),
    /// In ascending order.
    And(Vec<Lit>),
    Ite([Lit; 3]),
    Root(RootAtom),
    Application(Application<'a>),
    /// The body, and the variables.
    Exists(Lit, Vec<Argument>),
    Unnamed(Unnamed<'a>),
}

#[derive(Default)]
pub struct Definitions<'a> {
    pub variables: Vec<Variable<'a>>,
    pub formulas: Vec<Formula<'a>>,
    /// In normal form: those that are named, and those that the rules compute.
    pub polys: Table<Poly>,
    /// Each named polynomial, as a number times a normal form.
    named: Vec<(BigInt, usize)>,
    factors: HashMap<usize, Vec<usize>>,
}

/// Reading definitions. Each function takes the items after the keyword.
impl<'a> Definitions<'a> {
    pub fn define_variable(&mut self, mut items: Items<'a>) -> Result<()> {
        expect_name(items.one()?, 'x', self.variables.len())?;
        let kind = items.one()?;
        let variable = match kind.text() {
            "constant" => Variable::Constant(items.exactly::<1>()?[0]),
            "=" => Variable::Abbreviation(self.multiple(items.exactly::<1>()?[0])?),
            "ite" => {
                let [condition, then, otherwise] = items.exactly()?;
                Variable::Ite(self.lit(condition)?, self.multiple(then)?, self.multiple(otherwise)?)
            }
            "/" => {
                let [dividend, divisor] = items.exactly()?;
                Variable::Quotient(self.multiple(dividend)?, self.multiple(divisor)?)
            }
            "apply" | "operator" => Variable::Application(self.application(kind, items)?),
            "any" | "witness" | "difference" => Variable::Unnamed(self.unnamed(kind, items)?),
            "least" => {
                let (formula, place) = (self.lit(items.one()?)?, items.one()?.count()?);
                let vars = items.map(|name| self.var(name)).collect::<Result<Vec<Var>>>()?;
                require(place < vars.len(), "there is no variable at that place")?;
                let distinct: HashSet<&Var> = vars.iter().collect();
                require(distinct.len() == vars.len(), "a variable is listed twice")?;
                Variable::Least { formula, place, vars }
            }
            name => {
                let function = match name {
                    "root" => match items.one()?.count()? {
                        degree @ 2..=HIGHEST_ROOT => Some(Elementary::Root(degree as u32)),
                        _ => return invalid("a root has an unsuitable degree"),
                    },
                    _ => Elementary::named(name),
                };
                let function = function.ok_or_else(|| kind.expected("a kind of variable"))?;
                Variable::Elementary(function, self.arguments(items)?)
            }
        };
        self.variables.push(variable);
        Ok(())
    }

    pub fn define_formula(&mut self, mut items: Items<'a>) -> Result<()> {
        expect_name(items.one()?, 'b', self.formulas.len())?;
        let kind = items.one()?;
        let formula = match kind.text() {
            "constant" => Formula::Constant(items.exactly::<1>()?[0]),
            "and" => Formula::And(self.clause(items)?),
            "ite" => {
                let [condition, then, otherwise] = items.exactly()?;
                Formula::Ite([self.lit(condition)?, self.lit(then)?, self.lit(otherwise)?])
            }
            "root" => {
                let [var, relation, root] = items.exactly()?;
                let signs = Signs::parse(relation.text());
                let signs = signs.ok_or_else(|| relation.expected("a relation"))?;
                let (poly, index) = self.root(root)?;
                Formula::Root(RootAtom { var: self.var(var)?, signs, poly, index })
            }
            "apply" | "operator" => Formula::Application(self.application(kind, items)?),
            "exists" => Formula::Exists(self.lit(items.one()?)?, self.arguments(items)?),
            "any" | "witness" | "difference" => Formula::Unnamed(self.unnamed(kind, items)?),
            _ => return Err(kind.expected("a kind of formula")),
        };
        self.formulas.push(formula);
        Ok(())
    }

    fn application(&self, kind: Expr, mut items: Items<'a>) -> Result<Application<'a>> {
        let (function, is_built_in) = (items.one()?, kind.text() == "operator");
        Ok(Application { function, is_built_in, arguments: self.arguments(items)? })
    }

    fn unnamed(&self, kind: Expr, items: Items<'a>) -> Result<Unnamed<'a>> {
        Ok(match kind.text() {
            "any" => {
                let [sort, number] = items.exactly()?;
                Unnamed::Any { sort, number: number.count()? }
            }
            "witness" => {
                let [formula, count, place] = items.exactly()?;
                let (count, place) = (count.count()?, place.count()?);
                require(place < count, "there is no witness at that place")?;
                Unnamed::Witness { formula: self.argument(formula)?, count, place }
            }
            _ => {
                let [left, right] = items.exactly()?;
                Unnamed::Difference([self.argument(left)?, self.argument(right)?])
            }
        })
    }

    pub fn define_poly(&mut self, mut items: Items) -> Result<()> {
        expect_name(items.one()?, 'p', self.named.len())?;
        let mut poly = Poly::default();
        for term in items {
            let mut factors = term.text().split('*');
            let coefficient = sexpr::integer(factors.next().unwrap_or_default())?;
            let powers = factors.map(|factor| power(factor, 'x', self.variables.len()));
            match (coefficient, powers.collect()) {
                (Some(coefficient), Some(powers)) => {
                    poly.add_term(Monomial::new(powers)?, coefficient)
                }
                _ => return Err(term.expected("a term in defined variables")),
            }
        }
        require(poly.as_constant().is_none(), "the polynomial is a constant")?;
        let (content, normal) = poly.normalized();
        self.named.push((content, self.polys.intern(normal)));
        Ok(())
    }

    /// A later factorisation of a polynomial replaces the earlier one.
    pub fn define_factors(&mut self, mut items: Items) -> Result<()> {
        let (poly, mut product, mut factors) =
            (self.poly(items.one()?)?, Poly::constant(1), Vec::new());
        for item in items {
            let power = power(item.text(), 'p', self.named.len());
            let (factor, exponent) =
                power.ok_or_else(|| item.expected("a power of a polynomial"))?;
            let factor = self.named[factor].1;
            product = product.times(&self.polys[factor].pow(exponent)?)?;
            factors.push(factor);
        }
        // By Gauss's lemma, a product of normal forms is a normal form.
        require(product == *self.polys[poly], "the factors have another product")?;
        self.factors.insert(poly, factors);
        Ok(())
    }
}

/// Reading references.
impl Definitions<'_> {
    pub fn var(&self, name: Expr) -> Result<Var> {
        number(name.text(), 'x', self.variables.len())
            .ok_or_else(|| name.expected("a defined variable"))
    }

    /// The number of its normal form.
    pub fn poly(&self, name: Expr) -> Result<usize> {
        let named = number(name.text(), 'p', self.named.len());
        Ok(self.named[named.ok_or_else(|| name.expected("a defined polynomial"))?].1)
    }

    /// `p3` or `p3^2`: the content, the normal form and the exponent.
    pub fn power(&self, item: Expr) -> Result<(&BigInt, usize, usize)> {
        let power = power(item.text(), 'p', self.named.len());
        let (named, exponent) = power.ok_or_else(|| item.expected("a power of a polynomial"))?;
        Ok((&self.named[named].0, self.named[named].1, exponent))
    }

    /// `(p3 0)`: a polynomial and the index of a root.
    pub fn root(&self, list: Expr) -> Result<(usize, usize)> {
        let [poly, index] = list.list()?.exactly()?;
        Ok((self.poly(poly)?, index.count()?))
    }

    /// `b3`, `-b3` or `p3<=`.
    pub fn lit(&self, token: Expr) -> Result<Lit> {
        let text = token.text();
        let formula = |name| Some(Lit::formula(number(name, 'b', self.formulas.len())?));
        let atom = |at| {
            let (content, poly) = &self.named[number(&text[..at], 'p', self.named.len())?];
            let signs = Signs::parse(&text[at..])? * content.sign().into();
            Some(Lit { subject: Subject::Poly(*poly), signs })
        };
        let lit = match (text.strip_prefix('-'), text.find(['<', '=', '!', '>'])) {
            (Some(name), _) => formula(name).map(|lit| !lit),
            (None, Some(at)) => atom(at),
            (None, None) => formula(text),
        };
        lit.ok_or_else(|| token.expected("a literal on something defined"))
    }

    /// In ascending order, and without repetitions.
    pub fn clause(&self, items: Items) -> Result<Vec<Lit>> {
        let mut lits = items.map(|item| self.lit(item)).collect::<Result<Vec<Lit>>>()?;
        lits.sort_unstable();
        lits.dedup();
        Ok(lits)
    }

    /// `x3`, a literal or a fraction.
    pub fn argument(&self, token: Expr) -> Result<Argument> {
        match token.text().trim_start_matches('-').chars().next() {
            Some('x') => self.var(token).map(Argument::Variable),
            Some('b' | 'p') => self.lit(token).map(Argument::Formula),
            _ => token.fraction().map(Argument::Number),
        }
    }

    pub fn arguments(&self, items: Items) -> Result<Vec<Argument>> {
        items.map(|item| self.argument(item)).collect()
    }

    /// `3/4` or `(3/4 p3)`.
    fn multiple(&self, expr: Expr) -> Result<Multiple> {
        if !expr.is_list() {
            return Ok(Multiple { factor: expr.fraction()?, poly: None });
        }
        let [factor, poly] = expr.list()?.exactly()?;
        let (content, poly, exponent) = self.power(poly)?;
        require(exponent == 1, "a multiple has an exponent")?;
        Ok(Multiple { factor: factor.fraction()? * content, poly: Some(poly) })
    }

    /// Polynomials of which it is a product of positive powers.
    pub fn factors(&self, poly: usize) -> Vec<usize> {
        self.factors.get(&poly).cloned().unwrap_or_else(|| vec![poly])
    }
}

/// The number in a name such as `x3`, if it is below `count`.
fn number(name: &str, letter: char, count: usize) -> Option<usize> {
    sexpr::count(name.strip_prefix(letter)?).filter(|&number| number < count)
}

/// The number and the positive exponent in `x3` or `x3^2`.
fn power(text: &str, letter: char, count: usize) -> Option<(usize, usize)> {
    let (name, exponent) = text.split_once('^').unwrap_or((text, "1"));
    Some((number(name, letter, count)?, sexpr::count(exponent).filter(|&it| it > 0)?))
}

fn expect_name(name: Expr, letter: char, number: usize) -> Result<()> {
    let next = format!("{letter}{number}");
    if name.text() == next { Ok(()) } else { Err(name.expected(&next)) }
}
