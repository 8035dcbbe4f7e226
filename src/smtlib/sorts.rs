//! Sorts, and the aliases that `define-sort` makes.

use super::expr::Expr;
use super::fault::Result;
use super::hints;
use super::symbols::Table;
use crate::Sort;

/// No sort here has parts, so an alias stands for a sort or for one of its own parameters.
#[derive(Clone, Copy)]
pub enum Target {
    Sort(Sort),
    Parameter(usize),
    /// From `declare-sort`.
    Uninterpreted,
}

#[derive(Clone, Copy)]
pub struct Alias {
    pub arity: usize,
    pub target: Target,
}

const BUILT_IN: [(&[u8], Sort); 2] = [(b"Real", Sort::Real), (b"Bool", Sort::Bool)];

pub fn built_in(name: &[u8]) -> Option<Sort> {
    BUILT_IN.iter().find(|known| known.0 == name).map(|known| known.1)
}

pub fn read(aliases: &mut Table<Alias>, expr: Expr) -> Result<Sort> {
    match resolve(aliases, expr, &[])? {
        Target::Sort(sort) => Ok(sort),
        _ => Err(expr.fault(format!("the uninterpreted sort {} is not supported", expr.excerpt()))),
    }
}

pub fn resolve(aliases: &mut Table<Alias>, mut expr: Expr, parameters: &[&[u8]]) -> Result<Target> {
    loop {
        let mut arguments = expr.items();
        let mut head = arguments.next().unwrap_or(expr);
        if head.text() == b"_" {
            head = arguments.next().unwrap_or(head);
        }
        let name = head.name().ok_or_else(|| expr.expected("a sort"))?;
        let plain = |target| Alias { arity: 0, target };
        let parameter = parameters.iter().position(|known| *known == name).map(Target::Parameter);
        let known = parameter.or(built_in(name).map(Target::Sort)).map(plain);
        let Some(alias) = known.or_else(|| aliases.get(name).copied()) else {
            let known = BUILT_IN.iter().map(|known| known.0).chain(aliases.names());
            return Err(head.fault(hints::unknown("sort", name, known)));
        };
        if arguments.clone().count() != alias.arity {
            return Err(expr.fault(format!("{} takes {} sorts", head.excerpt(), alias.arity)));
        }
        match alias.target {
            Target::Parameter(position) if parameter.is_none() => {
                expr = arguments.nth(position).expect("the arity is right");
            }
            target => return Ok(target),
        }
    }
}
