//! The table of commands. A handler checks all of its input before it changes anything.

use super::expr::{Expr, Items};
use super::fault::{Fault, Result};
use super::state::State;
use super::{answers, elimination, hints, meta, objectives, queries, statements};

pub enum Reply {
    Success,
    Unsupported,
    Text(String),
    Exit,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Part of the problem: after an error in it, later answers would be to another problem.
    Statement,
    /// Asks for the answer that the script is there for, which may take long.
    Check,
    /// Asks about the last answer or about a formula, which may take long. The script can do without it.
    Query,
    /// About the session. The script can do without it.
    Meta,
}
use Kind::{Check, Meta, Query, Statement};

pub struct Entry {
    name: &'static str,
    arguments: &'static str,
    pub kind: Kind,
    handler: fn(&mut State, Call) -> Result<Reply>,
}

const fn entry(
    name: &'static str,
    arguments: &'static str,
    kind: Kind,
    handler: fn(&mut State, Call) -> Result<Reply>,
) -> Entry {
    Entry { name, arguments, kind, handler }
}

#[rustfmt::skip]
const COMMANDS: &[Entry] = &[
    entry("assert", " TERM", Statement, statements::assert),
    entry("declare-fun", " NAME () SORT", Statement, statements::declare_fun),
    entry("declare-const", " NAME SORT", Statement, statements::declare_const),
    entry("define-fun", " NAME ((NAME SORT) ...) SORT TERM", Statement, statements::define_fun),
    entry("define-const", " NAME SORT TERM", Statement, statements::define_const),
    entry("define-sort", " NAME (NAME ...) SORT", Statement, statements::define_sort),
    entry("declare-sort", " NAME ARITY", Statement, statements::declare_sort),
    entry("push", " COUNT", Statement, statements::push),
    entry("pop", " COUNT", Statement, statements::pop),
    entry("reset-assertions", "", Statement, statements::reset_assertions),
    entry("reset", "", Statement, statements::reset),
    entry("set-info", " :KEYWORD VALUE", Statement, meta::set_info),
    entry("check-sat", "", Check, queries::check_sat),
    entry("check-sat-assuming", " (TERM ...)", Check, queries::check_sat_assuming),
    entry("check-sat-using", " TACTIC", Check, queries::check_sat_using),
    entry("get-model", "", Query, queries::get_model),
    entry("get-value", " (TERM ...)", Query, queries::get_value),
    entry("get-assignment", "", Query, queries::get_assignment),
    entry("get-unsat-core", "", Query, queries::get_unsat_core),
    entry("get-unsat-assumptions", "", Query, queries::get_unsat_assumptions),
    entry("minimize", " TERM", Statement, objectives::minimize),
    entry("maximize", " TERM", Statement, objectives::maximize),
    entry("get-objectives", "", Query, objectives::get_objectives),
    entry("get-qe", " TERM :KEYWORD ...", Query, elimination::get_qe),
    entry("get-qe-answers", " (exists ((NAME SORT) ...) TERM)", Query, answers::get_qe_answers),
    entry("simplify", " TERM :KEYWORD ...", Query, elimination::simplify),
    entry("apply", " TACTIC", Query, elimination::apply),
    entry("get-assertions", "", Meta, queries::get_assertions),
    entry("set-logic", " NAME", Meta, meta::set_logic),
    entry("set-option", " :KEYWORD VALUE", Meta, meta::set_option),
    entry("get-option", " :KEYWORD", Meta, meta::get_option),
    entry("get-info", " :KEYWORD", Meta, meta::get_info),
    entry("echo", " STRING", Meta, meta::echo),
    entry("exit", "", Meta, |_, call| call.arguments().map(|[]| Reply::Exit)),
    entry("get-proof", "", Meta, unsupported),
    // Any use of what these would declare is an error, so going on without them is sound.
    entry("declare-datatype", "", Meta, unsupported),
    entry("declare-datatypes", "", Meta, unsupported),
    entry("declare-sort-parameter", "", Meta, unsupported),
    // A recursive definition is an assertion, and may be false.
    entry("define-fun-rec", "", Statement, recursive),
    entry("define-funs-rec", "", Statement, recursive),
];

fn unsupported(_: &mut State, _: Call) -> Result<Reply> {
    Ok(Reply::Unsupported)
}

fn recursive(_: &mut State, call: Call) -> Result<Reply> {
    Err(call.expr.fault("recursive definitions are not supported"))
}

pub fn find(name: &[u8]) -> Option<&'static Entry> {
    COMMANDS.iter().find(|entry| entry.name.as_bytes() == name)
}

/// A command whose name is known.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub entry: &'static Entry,
    pub expr: Expr<'a>,
}

impl<'a> Call<'a> {
    pub fn of(expr: Expr<'a>) -> Result<Self> {
        let Some(head) = expr.items().next().filter(|head| !head.is_list()) else {
            let is_plain = expr.text().iter().all(|byte| byte.is_ascii_graphic() || *byte == b' ');
            let stray = hints::stray_character(expr.text()).filter(|_| !is_plain);
            let expected = || expr.expected("a command in parentheses, such as (check-sat)");
            return Err(stray.map_or_else(expected, |hint| expr.fault(hint)));
        };
        let Some(entry) = find(head.text()) else {
            let known = COMMANDS.iter().map(|entry| entry.name.as_bytes());
            return Err(head.fault(hints::unknown("command", head.text(), known)));
        };
        Ok(Call { entry, expr })
    }

    pub fn run(self, state: &mut State) -> Result<Reply> {
        (self.entry.handler)(state, self)
    }

    pub fn rest(self) -> Items<'a> {
        let mut items = self.expr.items();
        items.next();
        items
    }

    pub fn arguments<const N: usize>(self) -> Result<[Expr<'a>; N]> {
        self.rest().exactly().ok_or_else(|| self.misuse())
    }

    /// The last argument, if it is there, of a command that has `required` others.
    pub fn optional(self, required: usize) -> Result<Option<Expr<'a>>> {
        match self.rest().count().checked_sub(required) {
            Some(0 | 1) => Ok(self.rest().nth(required)),
            _ => Err(self.misuse()),
        }
    }

    pub fn misuse(self) -> Fault {
        self.expr.expected(&format!("({}{})", self.entry.name, self.entry.arguments))
    }
}
