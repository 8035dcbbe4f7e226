//! The operators of SMT-LIB, and how each is expressed in the few that terms are made of.

use std::fmt;

use smallvec::SmallVec;

use super::error::{Error, Result, at_most};
use crate::number::{Rat, Signs};
use crate::term::{Op, Sort, TermId, Terms};

const MAX_EXPONENT: usize = 100_000;
/// `distinct` becomes one disequation for each pair.
const MAX_DISTINCT: usize = 1_000;
/// Arithmetic on numbers is done at once up to this size, beyond which it needs a budget.
const FOLDED_BITS: usize = 1 << 13;

/// What [`Solver::apply`](super::Solver::apply) can apply. Each has the meaning of the SMT-LIB
/// symbol that it displays as, and takes as many arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `not`
    Not,
    /// `and`, of any number of arguments.
    And,
    /// `or`, of any number of arguments.
    Or,
    /// `xor`
    Xor,
    /// `=>`, which associates to the right.
    Implies,
    /// `ite`: a condition, and two branches of one sort.
    Ite,
    /// `=`, on either sort.
    Equal,
    /// `distinct`, on either sort.
    Distinct,
    /// `<`. Like the other comparisons, it chains.
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
    /// `+`
    Add,
    /// `-`, which negates a single argument.
    Subtract,
    /// `*`
    Multiply,
    /// `/`. Where the divisor is zero, the result is some function of the dividend.
    Divide,
    /// `abs`
    Abs,
    /// `^`, with a constant whole exponent. `x^0` is 1 for every `x`, and `x^-n` is `1 / x^n`.
    Power,
}
use Operator::*;

impl Operator {
    /// The least number of arguments, and whether there may be more.
    fn arity(self) -> (usize, bool) {
        match self {
            Not | Abs => (1, false),
            Power => (2, false),
            Ite => (3, false),
            And | Or => (0, true),
            Add | Subtract | Multiply => (1, true),
            _ => (2, true),
        }
    }

    pub(super) fn describe_arity(self) -> String {
        let (least, more) = self.arity();
        let (prefix, plural) =
            (if more { "at least " } else { "" }, if least == 1 { "" } else { "s" });
        format!("{prefix}{least} argument{plural}")
    }

    fn check(self, terms: &Terms, arguments: &[TermId]) -> Result<()> {
        let (least, more) = self.arity();
        if arguments.len() < least || (arguments.len() > least && !more) {
            return Err(Error::Arity { operator: self, found: arguments.len() });
        }
        for (position, &argument) in arguments.iter().enumerate() {
            let expected = match self {
                Not | And | Or | Xor | Implies => Sort::Bool,
                Ite if position == 0 => Sort::Bool,
                Ite => terms.sort(arguments[1]),
                Equal | Distinct => terms.sort(arguments[0]),
                _ => Sort::Real,
            };
            let found = terms.sort(argument);
            if found != expected {
                return Err(Error::Sort { position, expected, found });
            }
        }
        Ok(())
    }

    pub(super) fn apply(self, terms: &mut Terms, arguments: &[TermId]) -> Result<TermId> {
        self.check(terms, arguments)?;
        let mut build = Builder(terms);
        let Some((&first, rest)) = arguments.split_first() else {
            return Ok(terms.make(Op::Truth(self == And), &[]));
        };
        Ok(match self {
            Not => build.not(first),
            And => build.make(Op::And, arguments),
            Or => build.make(Op::Or, arguments),
            Xor => rest.iter().fold(first, |left, &right| build.relate(Signs::NE, left, right)),
            Implies => {
                let mut clause = Ids::from_slice(arguments);
                clause[..rest.len()].iter_mut().for_each(|premise| *premise = build.not(*premise));
                build.make(Op::Or, &clause)
            }
            Ite => build.make(Op::Ite, arguments),
            Equal => build.chain(Signs::EQ, arguments),
            Distinct => build.distinct(arguments)?,
            Less => build.chain(Signs::LT, arguments),
            LessEqual => build.chain(Signs::LE, arguments),
            Greater => build.chain(Signs::GT, arguments),
            GreaterEqual => build.chain(Signs::GE, arguments),
            Add => build.make(Op::Add, arguments),
            Subtract if rest.is_empty() => build.negate(first),
            Subtract => {
                let mut summands = Ids::from_slice(arguments);
                summands[1..].iter_mut().for_each(|summand| *summand = build.negate(*summand));
                build.make(Op::Add, &summands)
            }
            Multiply => build.make(Op::Mul, arguments),
            Divide => rest.iter().fold(first, |top, &bottom| build.make(Op::Div, &[top, bottom])),
            Abs => build.abs(first),
            Power => build.power(first, rest[0])?,
        })
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Not => "not",
            And => "and",
            Or => "or",
            Xor => "xor",
            Implies => "=>",
            Ite => "ite",
            Equal => "=",
            Distinct => "distinct",
            Less => "<",
            LessEqual => "<=",
            Greater => ">",
            GreaterEqual => ">=",
            Add => "+",
            Subtract => "-",
            Multiply => "*",
            Divide => "/",
            Abs => "abs",
            Power => "^",
        })
    }
}

pub type Ids = SmallVec<[TermId; 8]>;

/// Makes terms of well-sorted children, and folds arithmetic on numbers.
pub struct Builder<'a>(pub &'a mut Terms);

impl Builder<'_> {
    pub fn number(&mut self, value: Rat) -> TermId {
        self.0.make(Op::Number(value), &[])
    }

    pub fn make(&mut self, op: Op, children: &[TermId]) -> TermId {
        if let Some(value) = self.fold(&op, children) {
            return self.number(value);
        }
        match (&op, children) {
            (Op::And | Op::Or | Op::Add | Op::Mul | Op::Pow(1), &[only]) => return only,
            (Op::Not, &[only]) if self.0[only].op == Op::Not => return self.0[only].children[0],
            (Op::Div, &[top, bottom]) => {
                if let Some(divisor) = self.0.as_number(bottom).filter(|value| !value.is_zero()) {
                    let factor = self.number(divisor.inverse());
                    return self.make(Op::Mul, &[factor, top]);
                }
            }
            _ => {}
        }
        self.0.make(op, children)
    }

    fn fold(&self, op: &Op, children: &[TermId]) -> Option<Rat> {
        let mut bits = 0;
        for &child in children {
            bits += self.0.as_number(child)?.bits();
        }
        let mut numbers = children.iter().filter_map(|&child| self.0.as_number(child));
        match *op {
            _ if bits > FOLDED_BITS => None,
            Op::Add => Some(numbers.fold(Rat::ZERO, |sum, number| sum + number)),
            Op::Mul => Some(numbers.fold(Rat::ONE, |product, number| product * number)),
            Op::Pow(exponent) if bits * exponent as usize <= FOLDED_BITS => {
                Some(numbers.next()?.pow(exponent))
            }
            _ => None,
        }
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        self.make(Op::Not, &[term])
    }

    fn negate(&mut self, term: TermId) -> TermId {
        if let Some(value) = self.0.as_number(term) {
            return self.number(-value);
        }
        let factor = self.number(Rat::from(-1));
        self.make(Op::Mul, &[factor, term])
    }

    /// Booleans are related by `EQ` and `NE` only.
    fn relate(&mut self, signs: Signs, left: TermId, right: TermId) -> TermId {
        if self.0.sort(left) == Sort::Real {
            return self.0.make(Op::Compare(signs), &[left, right]);
        }
        let equivalence = self.0.make(Op::Iff, &[left, right]);
        if signs == Signs::EQ { equivalence } else { self.not(equivalence) }
    }

    fn chain(&mut self, signs: Signs, terms: &[TermId]) -> TermId {
        let links: Ids =
            terms.windows(2).map(|pair| self.relate(signs, pair[0], pair[1])).collect();
        self.make(Op::And, &links)
    }

    fn distinct(&mut self, terms: &[TermId]) -> Result<TermId> {
        at_most("the number of arguments of distinct", terms.len(), MAX_DISTINCT)?;
        let mut pairs = Ids::new();
        for (position, &right) in terms.iter().enumerate() {
            pairs.extend(terms[..position].iter().map(|&left| self.relate(Signs::NE, left, right)));
        }
        Ok(self.make(Op::And, &pairs))
    }

    fn abs(&mut self, term: TermId) -> TermId {
        if let Some(value) = self.0.as_number(term) {
            return self.number(value.abs());
        }
        let zero = self.number(Rat::ZERO);
        let children = [self.relate(Signs::LT, term, zero), self.negate(term), term];
        self.make(Op::Ite, &children)
    }

    fn power(&mut self, base: TermId, exponent: TermId) -> Result<TermId> {
        let exponent =
            self.0.as_number(exponent).filter(|value| value.is_integer()).ok_or(Error::Exponent)?;
        let is_negative = *exponent < Rat::ZERO;
        let size = usize::try_from(exponent.abs().numerator()).unwrap_or(usize::MAX);
        at_most("an exponent", size, MAX_EXPONENT)?;
        let one = self.number(Rat::ONE);
        let power = if size == 0 { one } else { self.make(Op::Pow(size as u32), &[base]) };
        Ok(if is_negative { self.make(Op::Div, &[one, power]) } else { power })
    }
}
