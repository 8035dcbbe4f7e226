//! The commands that eliminate quantifiers and simplify.

use rustc_hash::FxHashSet;

use super::commands::{Call, Reply};
use super::expr::Expr;
use super::fault::{At, Result};
use super::notation::{Binding, Notation};
use super::print;
use super::state::State;
use crate::{Answer, Error, Form, Operator, Solution, Solver, Sort, Term, Witness};

/// z3's tactics for which an equivalent goal without quantifiers is a right result.
const TACTICS: &str = "qe qe2 qe_rec qe-light simplify ctx-simplify ctx-solver-simplify skip";

#[derive(Default)]
struct Request {
    assumptions: Vec<Term>,
    generic: bool,
    point: Option<Vec<(Term, Term)>>,
}

/// The attributes after the first argument. `simplify` skips those that tune z3's rewriter.
fn request(state: &mut State, call: Call, eliminates: bool) -> Result<Request> {
    let (mut attributes, mut request) = (call.rest().skip(1).peekable(), Request::default());
    while let Some(keyword) = attributes.next() {
        let value = attributes.next_if(|value| !value.text().starts_with(b":"));
        let is_first_scope = !request.generic && request.point.is_none();
        match (&*keyword.keyword()?, value) {
            (":assuming", Some(list)) => {
                for item in list.list("a list of assumptions")? {
                    request.assumptions.push(state.reader().term_of_sort(item, Sort::Bool)?);
                }
            }
            (":generic", None) if eliminates && is_first_scope => request.generic = true,
            (":local", Some(list)) if eliminates && is_first_scope => {
                let point = request.point.insert(Vec::new());
                for item in list.list("a list of (NAME NUMBER)")? {
                    let [name, value] = item.exactly("(NAME NUMBER)")?;
                    let mut real = |expr| state.reader().term_of_sort(expr, Sort::Real);
                    point.push((real(name)?, real(value)?));
                }
            }
            (name, _) if !eliminates && ![":assuming", ":generic", ":local"].contains(&name) => {}
            _ if eliminates => {
                return Err(keyword.expected(
                    ":assuming (TERM ...), or one of :generic and :local ((NAME NUMBER) ...)",
                ));
            }
            _ => return Err(keyword.expected(":assuming (TERM ...)")),
        }
    }
    Ok(request)
}

/// A limit makes the reply `unknown`, as it does for a check.
fn reply(
    state: &mut State,
    place: Expr,
    compute: impl FnOnce(&mut Solver, Notation) -> std::result::Result<String, Error>,
) -> Result<Reply> {
    state.answer = None;
    match compute(&mut state.solver, state.settings.notation) {
        Err(Error::Stopped(reason)) => {
            Ok(Reply::Text(state.answer.insert(Answer::Unknown(reason)).to_string()))
        }
        result => result.at(place).map(Reply::Text),
    }
}

pub fn get_qe(state: &mut State, call: Call) -> Result<Reply> {
    let expr = call.rest().next().ok_or_else(|| call.misuse())?;
    let formula = state.reader().term_of_sort(expr, Sort::Bool)?;
    let Request { assumptions, generic, point } = request(state, call, true)?;
    reply(state, call.expr, |solver, notation| {
        let result = match point {
            Some(point) => solver.eliminate_local(&formula, &assumptions, &point)?,
            None if generic => solver.eliminate_generic(&formula, &assumptions)?,
            None => {
                let result = solver.eliminate(&formula, &assumptions)?;
                return notation.print(solver, &result);
            }
        };
        let assumed = solver.apply(Operator::And, &result.assumed)?;
        let (assumed, formula) =
            (notation.print(solver, &assumed)?, notation.print(solver, &result.formula)?);
        Ok(match notation {
            Notation::Smtlib => format!("(:assumed {assumed} :result {formula})"),
            Notation::Infix => format!("assuming {assumed}: {formula}"),
        })
    })
}

pub fn simplify(state: &mut State, call: Call) -> Result<Reply> {
    let term = state.reader().term(call.rest().next().ok_or_else(|| call.misuse())?)?;
    let Request { assumptions, .. } = request(state, call, false)?;
    reply(state, call.expr, |solver, notation| {
        let result = solver.simplify(&term, &assumptions)?;
        notation.print(solver, &result)
    })
}

pub fn apply(state: &mut State, call: Call) -> Result<Reply> {
    let mut tactics = vec![call.rest().next().ok_or_else(|| call.misuse())?];
    while let Some(tactic) = tactics.pop() {
        let mut items = tactic.items();
        match items.next().map(Expr::text) {
            Some(b"then" | b"and-then" | b"or-else" | b"repeat") => tactics.extend(items),
            Some(b"using-params" | b"with" | b"!") => tactics.extend(items.next()),
            _ if TACTICS.split(' ').any(|name| name.as_bytes() == tactic.text()) => {}
            _ => return Ok(Reply::Unsupported),
        }
    }
    let assertions: Vec<Term> = state.assertions.iter().map(|it| it.term.clone()).collect();
    reply(state, call.expr, |solver, notation| {
        let whole = solver.apply(Operator::And, &assertions)?;
        let result = solver.eliminate(&whole, &[])?;
        let mut goal = "(goals\n(goal\n".to_owned();
        for part in match solver.form(&result)? {
            Form::Application(Operator::And, parts) => parts,
            _ => Vec::from_iter((result != solver.boolean(true)).then_some(result)),
        } {
            goal += &format!("  {}\n", notation.print(solver, &part)?);
        }
        Ok(goal + "  :precision precise :depth 1)\n)")
    })
}

pub fn get_qe_answers(state: &mut State, call: Call) -> Result<Reply> {
    let [expr] = call.arguments()?;
    let (mut body, mut unknowns) = (state.reader().term_of_sort(expr, Sort::Bool)?, Vec::new());
    while let Form::Exists(constants, inner) = state.solver.form(&body).at(expr)? {
        unknowns.extend(constants);
        body = inner;
    }
    if unknowns.is_empty() {
        return Err(expr.expected("(exists ((NAME SORT) ...) TERM)"));
    }
    reply(state, expr, |solver, notation| {
        let body = rename_apart(solver, &mut unknowns, &body)?;
        let rows = solver.solve_for(&unknowns, &body)?;
        let rows = rows.iter().map(|solution| row(solver, notation, solution));
        Ok(print::column(rows.collect::<std::result::Result<Vec<_>, _>>()?))
    })
}

/// Gives an unknown a new name if another constant of the body has the same.
fn rename_apart(
    solver: &mut Solver,
    unknowns: &mut [Term],
    body: &Term,
) -> std::result::Result<Term, Error> {
    let mut seen: FxHashSet<Term> = unknowns.iter().cloned().collect();
    let (mut pending, mut taken) = (vec![body.clone()], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if seen.insert(term.clone()) {
            match solver.form(&term)? {
                Form::Application(_, arguments) => pending.extend(arguments),
                Form::Exists(bound, body) => {
                    seen.extend(bound);
                    pending.push(body);
                }
                _ => taken.extend(term.name().map(str::to_owned)),
            }
        }
    }
    let before = unknowns.to_vec();
    for unknown in unknowns.iter_mut() {
        let mut name = unknown.name().unwrap_or_default().to_owned();
        while !taken.insert(name.clone()) {
            name.push('!');
        }
        *unknown = solver.constant(&name, unknown.sort());
    }
    solver.substitute(body, before.iter().zip(&*unknowns))
}

fn row(
    solver: &mut Solver,
    notation: Notation,
    solution: &Solution,
) -> std::result::Result<String, Error> {
    let (condition, mut values) = (notation.print(solver, &solution.condition)?, Vec::new());
    for (unknown, value) in &solution.values {
        let (name, value) = (notation.print(solver, unknown)?, witness(solver, notation, value)?);
        values.push(if notation == Notation::Infix {
            format!("{name} = {value}")
        } else {
            format!("({name} {value})")
        });
    }
    Ok(match notation {
        Notation::Smtlib => format!("({condition} {})", print::list(values)),
        Notation::Infix => format!("if {condition}: {}", values.join(", ")),
    })
}

fn witness(
    solver: &mut Solver,
    notation: Notation,
    value: &Witness,
) -> std::result::Result<String, Error> {
    let (is_infix, zero) = (notation == Notation::Infix, Witness::Term(solver.integer(0)));
    let binary = |left: String, operator: &str, right: String| {
        if is_infix {
            format!("{left} {operator} {right}")
        } else {
            format!("({operator} {left} {right})")
        }
    };
    let negated = |text: &str| if is_infix { format!("-{text}") } else { format!("(- {text})") };
    Ok(match value {
        Witness::Term(term) => notation.print(solver, term)?,
        Witness::FarAbove => "oo".to_owned(),
        Witness::FarBelow => negated("oo"),
        Witness::JustAbove(base) if **base == zero => "epsilon".to_owned(),
        Witness::JustBelow(base) if **base == zero => negated("epsilon"),
        Witness::JustAbove(base) => binary(witness(solver, notation, base)?, "+", "epsilon".into()),
        Witness::JustBelow(base) => binary(witness(solver, notation, base)?, "-", "epsilon".into()),
        Witness::Surd { addend, subtracts, radicand, divisor } => {
            let radicand = notation.print(solver, radicand)?;
            let root =
                if is_infix { format!("sqrt({radicand})") } else { format!("(sqrt {radicand})") };
            let is_alone = *addend == solver.integer(0);
            let top = match (is_alone, subtracts) {
                (true, true) => negated(&root),
                (true, false) => root,
                _ => binary(
                    notation.print(solver, addend)?,
                    if *subtracts { "-" } else { "+" },
                    root,
                ),
            };
            match notation.operand(solver, divisor, Binding::Power)? {
                one if one == "1" => top,
                divisor if !is_infix => format!("(/ {top} {divisor})"),
                divisor if is_alone => format!("{top}/{divisor}"),
                divisor => format!("({top})/{divisor}"),
            }
        }
        Witness::Root { coefficients, index } => {
            let written = coefficients.iter().map(|it| notation.print(solver, it));
            let written = written.collect::<std::result::Result<Vec<_>, _>>()?;
            if is_infix {
                format!("root([{}], {index})", written.join(", "))
            } else {
                format!("(root-of-with-ordering (coeffs {}) {index})", written.join(" "))
            }
        }
    })
}
