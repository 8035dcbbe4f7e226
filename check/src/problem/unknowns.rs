//! The terms that are no polynomials in others. Each becomes an unknown, with axioms for what its
//! operator means. Whatever values the other unknowns have, some value of it satisfies those.

use num_rational::BigRational;
use num_traits::{Euclid, Zero};

use super::formulas::{Formula, Formulas, TRUE, Unknown};
use super::sorts::Sort;
use super::sum::Sum;
use super::value::{Function, Value};
use crate::algebra::Signs;
use crate::fault::{Result, require};
use crate::literal::Lit;

impl Formulas {
    /// A declared constant is a function of no arguments.
    pub fn application(&mut self, function: Function, range: Sort, arguments: Vec<Value>) -> Value {
        let arguments = arguments.into_iter().map(Value::reduced).collect();
        match range {
            Sort::Bool => Value::Bool(self.formula(Formula::Application(function, arguments))),
            _ => self.unknown(Unknown::Application(function, arguments), range).into(),
        }
    }

    /// A real of which the problem knows nothing.
    pub fn least(&mut self, number: usize) -> Value {
        self.application(Function::Least(number), Sort::Real, Vec::new())
    }

    /// An application to arguments that must have the sorts of the domain.
    pub fn call(
        &mut self,
        function: Function,
        domain: &[Sort],
        range: Sort,
        arguments: Vec<Value>,
    ) -> Result<Value> {
        self.expect_sorts(&arguments, domain)?;
        Ok(self.application(function, range, arguments))
    }

    /// A function that has been applied before, at other arguments that fit it.
    pub(super) fn reapply(
        &mut self,
        function: Function,
        range: Sort,
        arguments: Vec<Value>,
    ) -> Result<Value> {
        let operand = |position: usize| arguments[position].clone().sum();
        Ok(Value::from(match function {
            Function::Quotient => self.quotient(operand(0)?, operand(1)?)?,
            Function::Floor => self.floor(operand(0)?),
            Function::Div | Function::Mod => self.euclid(function, operand(0)?, operand(1)?)?,
            Function::Power => self.power(operand(0)?, operand(1)?)?,
            Function::Elementary(function) => {
                let operands: Vec<Sum> =
                    (0..arguments.len()).map(operand).collect::<Result<_>>()?;
                self.elementary(function, &Vec::from_iter(&operands))?
            }
            _ => return Ok(self.application(function, range, arguments)),
        }))
    }

    /// The function and the arguments, if the value is an application.
    pub fn parts(&self, value: &Value) -> Option<(Function, Vec<Value>)> {
        match value {
            Value::Bool(lit) => match self.definition(*lit)? {
                (Formula::Application(function, arguments), true) => {
                    Some((*function, arguments.clone()))
                }
                _ => None,
            },
            Value::Number(sum) | Value::Real(sum) => match &self.unknowns[sum.as_var()?].0 {
                Unknown::Application(function, arguments) => Some((*function, arguments.clone())),
                Unknown::Ite(..) => None,
            },
        }
    }

    /// Only an unknown by itself is of a compound sort. Arithmetic on a code gives a real.
    pub fn sort_of(&self, value: &Value) -> Sort {
        match value {
            Value::Bool(_) => Sort::Bool,
            Value::Real(_) => Sort::Real,
            Value::Number(sum) => self.sort_of_sum(sum),
        }
    }

    fn sort_of_sum(&self, sum: &Sum) -> Sort {
        match sum.as_var() {
            Some(var) => self.unknowns[var].1,
            None if self.is_whole(sum) => Sort::Int,
            None => Sort::Real,
        }
    }

    /// That of an unknown by itself, which is found without a look at a long sum.
    pub fn sort_of_unknown(&self, value: &Value) -> Option<Sort> {
        let Value::Number(sum) = value else { return None };
        Some(self.unknowns[sum.as_var()?].1)
    }

    /// An integer may stand for a real, and what is plainly whole for an integer.
    pub fn expect_sorts(&self, values: &[Value], sorts: &[Sort]) -> Result<()> {
        require(values.len() == sorts.len(), "a call has the wrong number of arguments")?;
        let fits = |(value, &sort): (&Value, &Sort)| match sort {
            Sort::Real => self.sort_of(value).is_number(),
            Sort::Int => self.sort_of(&value.clone().reduced()) == sort,
            _ => self.sort_of(value) == sort,
        };
        require(values.iter().zip(sorts).all(fits), "a term has the wrong sort")
    }

    /// The value, as one that the script gives this sort.
    pub fn coerce(&self, value: Value, sort: Sort) -> Result<Value> {
        self.expect_sorts(std::slice::from_ref(&value), &[sort])?;
        Ok(if sort == Sort::Real { value.written_as_real() } else { value.reduced() })
    }

    pub fn choice(&mut self, condition: Lit, then: Sum, otherwise: Sum) -> Sum {
        if condition.subject == TRUE.subject {
            return if condition == TRUE { then } else { otherwise };
        }
        let (then, otherwise) = (then.reduced(), otherwise.reduced());
        let sort = Some(self.sort_of_sum(&then)).filter(|&it| it == self.sort_of_sum(&otherwise));
        let unknown = Unknown::Ite(condition, then.clone(), otherwise.clone());
        let value = self.unknown(unknown, sort.unwrap_or(Sort::Real));
        let [then, otherwise] =
            [then, otherwise].map(|it| self.atom(value.clone().minus(it), Signs::EQ));
        let axiom = self.ite(condition, then, otherwise);
        self.axioms.push(axiom);
        value
    }

    pub fn quotient(&mut self, dividend: Sum, divisor: Sum) -> Result<Sum> {
        if let Some(divisor) = divisor.as_constant().filter(|divisor| !divisor.is_zero()) {
            return dividend.times(&Sum::constant(divisor.recip()));
        }
        let value = self.built_in(Function::Quotient, &[&dividend, &divisor]);
        self.axiom([(value.times(&divisor)?.minus(dividend), Signs::EQ), (divisor, Signs::EQ)]);
        Ok(value)
    }

    pub fn floor(&mut self, real: Sum) -> Sum {
        let real = real.reduced();
        if let Some(value) = real.as_constant() {
            return Sum::constant(value.floor());
        }
        if self.is_whole(&real) {
            return real;
        }
        let value = self.built_in(Function::Floor, &[&real]);
        let fraction = real.minus(value.clone());
        self.axiom([(fraction.clone(), Signs::GE)]);
        self.axiom([(fraction.minus(Sum::integer(1)), Signs::LT)]);
        value
    }

    /// `div` or `mod`. The remainder is not negative, and is less than the divisor's magnitude.
    pub fn euclid(&mut self, function: Function, dividend: Sum, divisor: Sum) -> Result<Sum> {
        let (dividend, divisor) = (dividend.reduced(), divisor.reduced());
        require(self.is_whole(&dividend) && self.is_whole(&divisor), "div and mod take integers")?;
        if let (Some(top), Some(bottom)) = (dividend.as_constant(), divisor.as_constant())
            && !bottom.is_zero()
        {
            let (quotient, rest) = top.numer().div_rem_euclid(bottom.numer());
            let value = if function == Function::Div { quotient } else { rest };
            return Ok(Sum::constant(BigRational::from(value)));
        }
        let quotient = self.built_in(Function::Div, &[&dividend, &divisor]);
        let rest = dividend.clone().minus(divisor.times(&quotient)?);
        self.bound_remainder(&rest, &divisor);
        if function == Function::Div {
            return Ok(quotient);
        }
        let value = self.built_in(Function::Mod, &[&dividend, &divisor]);
        self.bound_remainder(&value, &divisor);
        self.axiom([(divisor, Signs::EQ), (value.clone().minus(rest), Signs::EQ)]);
        Ok(value)
    }

    fn bound_remainder(&mut self, rest: &Sum, divisor: &Sum) {
        let (rest, divisor) = (|| rest.clone(), || divisor.clone());
        self.axiom([(divisor(), Signs::EQ), (rest(), Signs::GE)]);
        self.axiom([(divisor(), Signs::LE), (rest().minus(divisor()), Signs::LT)]);
        self.axiom([(divisor(), Signs::GE), (rest().plus(divisor()), Signs::LT)]);
    }

    pub(super) fn built_in(&mut self, function: Function, operands: &[&Sum]) -> Sum {
        let arguments = operands.iter().map(|&it| it.clone().reduced().into()).collect();
        let is_whole = matches!(function, Function::Floor | Function::Div | Function::Mod);
        let sort = if is_whole { Sort::Int } else { Sort::Real };
        self.unknown(Unknown::Application(function, arguments), sort)
    }

    /// One of the sums has one of the signs beside it.
    pub(super) fn axiom<const N: usize>(&mut self, cases: [(Sum, Signs); N]) {
        let cases = cases.map(|(sum, signs)| self.atom(sum, signs));
        let axiom = self.or(cases);
        self.axioms.push(axiom);
    }
}
