//! Terms as text, for programs or for people.

use super::print;
use super::settings::Settings;
use crate::Operator::{self, Add, And, Distinct, Divide, Ite, Multiply, Not, Or, Power};
use crate::{BigRational, Error, Form, Solver, Term, Value};

/// A shared term is written once for each use.
const MOST_BYTES: usize = 1 << 24;

/// How terms are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Standard SMT-LIB: `(and (> a 0) (<= (* b b) (* 4 a c)))`.
    Smtlib,
    /// For people: `a > 0 and b^2 <= 4*a*c`.
    Infix,
}

/// How tightly an infix term holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Junction,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
enum Piece {
    Text(String),
    /// In parentheses if it holds together less tightly than this.
    Term(Term, Binding),
}

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

impl Notation {
    /// Writes a quantifier-free term on one line of at most 16 MiB.
    pub fn print(self, solver: &mut Solver, term: &Term) -> Result<String, Error> {
        self.operand(solver, term, Binding::Junction)
    }

    pub(super) fn operand(
        self,
        solver: &mut Solver,
        term: &Term,
        least: Binding,
    ) -> Result<String, Error> {
        let (mut pending, mut line) = (vec![Piece::Term(term.clone(), least)], String::new());
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => line += &text,
                Piece::Term(term, least) => {
                    let (pieces, binding) = self.pieces(solver, &term)?;
                    if binding < least {
                        line.push('(');
                        pending.push(text(")"));
                    }
                    pending.extend(pieces.into_iter().rev());
                }
            }
            if line.len() + pending.len() > MOST_BYTES {
                return Err(Error::TooLarge {
                    what: "the length of a printed term",
                    limit: MOST_BYTES,
                });
            }
        }
        Ok(line)
    }

    fn pieces(self, solver: &mut Solver, term: &Term) -> Result<(Vec<Piece>, Binding), Error> {
        let (written, binding) = match (solver.form(term)?, self) {
            (Form::Constant, _) => {
                (print::symbol(term.name().unwrap_or_default().as_bytes()), Binding::Atom)
            }
            (Form::Value(Value::Rational(number)), _) => self.number(&number),
            (Form::Value(value), _) => (print::value(&value, &Settings::default()), Binding::Atom),
            (Form::Application(operator, arguments), Notation::Smtlib) => {
                return Ok((prefix(solver, operator, arguments)?, Binding::Atom));
            }
            (Form::Application(operator, arguments), Notation::Infix) => {
                return infix(solver, operator, arguments);
            }
            (Form::Exists(..), _) => return Err(Error::Unsupported("printing a quantifier")),
        };
        Ok((vec![text(written)], binding))
    }

    fn number(self, number: &BigRational) -> (String, Binding) {
        match self {
            Notation::Smtlib => (print::rational(number).replace(".0", ""), Binding::Atom),
            Notation::Infix if number.is_integer() && !is_negative(number) => {
                (number.to_string(), Binding::Atom)
            }
            Notation::Infix => (number.to_string(), Binding::Product),
        }
    }
}

fn is_negative(number: &BigRational) -> bool {
    *number < BigRational::default()
}

/// The standard has no powers, so they are written out.
fn prefix(
    solver: &mut Solver,
    mut operator: Operator,
    mut arguments: Vec<Term>,
) -> Result<Vec<Piece>, Error> {
    if operator == Power {
        (operator, arguments) = (Multiply, vec![solver.apply(Power, &arguments)?]);
    }
    if operator == Multiply {
        if solver.as_rational(&arguments[0])? == Some(BigRational::from_integer((-1).into()))
            && arguments.len() > 1
        {
            let rest = solver.apply(Multiply, &arguments[1..])?;
            return Ok(vec![text("(- "), Piece::Term(rest, Binding::Junction), text(")")]);
        }
        for factor in std::mem::take(&mut arguments) {
            match solver.form(&factor)? {
                Form::Application(Power, parts) => {
                    let count = solver
                        .as_rational(&parts[1])?
                        .and_then(|it| it.to_integer().try_into().ok());
                    arguments.extend(std::iter::repeat_n(parts[0].clone(), count.unwrap_or(1)));
                }
                _ => arguments.push(factor),
            }
        }
    }
    let arguments =
        arguments.into_iter().flat_map(|it| [text(" "), Piece::Term(it, Binding::Junction)]);
    Ok([text(format!("({operator}"))].into_iter().chain(arguments).chain([text(")")]).collect())
}

fn infix(
    solver: &mut Solver,
    operator: Operator,
    arguments: Vec<Term>,
) -> Result<(Vec<Piece>, Binding), Error> {
    let joined = |arguments: &[Term], gap: &str, least| {
        let pieces = arguments.iter().flat_map(|it| [text(gap), Piece::Term(it.clone(), least)]);
        pieces.skip(1).collect::<Vec<Piece>>()
    };
    Ok(match operator {
        And | Or => {
            (joined(&arguments, &format!(" {operator} "), Binding::Comparison), Binding::Junction)
        }
        Not => (
            [vec![text("not ")], joined(&arguments, "", Binding::Atom)].concat(),
            Binding::Comparison,
        ),
        Ite => (
            [vec![text("ite(")], joined(&arguments, ", ", Binding::Junction), vec![text(")")]]
                .concat(),
            Binding::Atom,
        ),
        Add => {
            let mut pieces = joined(&arguments[..1], "", Binding::Sum);
            for summand in &arguments[1..] {
                let opposite = without_minus(solver, summand)?;
                pieces.push(text(if opposite.is_some() { " - " } else { " + " }));
                pieces.push(Piece::Term(
                    opposite.unwrap_or_else(|| summand.clone()),
                    Binding::Product,
                ));
            }
            (pieces, Binding::Sum)
        }
        Multiply
            if solver.as_rational(&arguments[0])?
                == Some(BigRational::from_integer((-1).into())) =>
        {
            (
                [vec![text("-")], joined(&arguments[1..], "*", Binding::Power)].concat(),
                Binding::Product,
            )
        }
        Multiply | Divide => {
            let gap = operator.to_string();
            let (first, rest) = (
                joined(&arguments[..1], "", Binding::Product),
                joined(&arguments[1..], &gap, Binding::Power),
            );
            ([first, vec![text(gap)], rest].concat(), Binding::Product)
        }
        Power => (joined(&arguments, "^", Binding::Atom), Binding::Power),
        Distinct => (joined(&arguments, " != ", Binding::Sum), Binding::Comparison),
        _ => (joined(&arguments, &format!(" {operator} "), Binding::Sum), Binding::Comparison),
    })
}

/// The opposite of a negative number, or of a product that begins with one.
fn without_minus(solver: &mut Solver, term: &Term) -> Result<Option<Term>, Error> {
    let mut factors = match solver.form(term)? {
        Form::Application(Multiply, factors) => factors,
        _ => vec![term.clone()],
    };
    let Some(number) = solver.as_rational(&factors[0])?.filter(is_negative) else {
        return Ok(None);
    };
    factors[0] = solver.rational(&-number);
    let is_needless = factors.len() > 1 && factors[0] == solver.integer(1);
    solver.apply(Multiply, &factors[usize::from(is_needless)..]).map(Some)
}
