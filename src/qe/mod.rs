//! Quantifiers: their elimination, satisfiability with them, answers, and optimisation.
//!
//! Terms come in and go out. In between, all work is on formulas over polynomials, in a
//! [`Workspace`] that lasts for one call.

mod answers;
mod blocks;
mod cylinders;
mod decide;
mod game;
mod optimise;
mod points;
mod quantified;
mod schedule;
mod shorten;
mod solution;
mod table;
mod translate;
mod workspace;

pub use answers::{Place, Spot, answers};
pub use decide::{Decision, decide, truth};
pub use optimise::minimise;

use crate::budget::{Budget, Limited};
use crate::formula::Formula;
use crate::term::{Model, Op, TermId, Terms};
use blocks::Licence;
use workspace::Workspace;

/// Where a result has to be right.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    Everywhere,
    /// Wherever some polynomials in the parameters are not zero.
    Generic,
    /// On some set that has the values of these variables in the model.
    Local(&'a [TermId], &'a Model),
}

/// A short quantifier-free formula that is equivalent wherever the assumptions hold, and the
/// further assumptions that the scope has allowed. `None` if a division by zero with a bound
/// variable matters.
pub fn eliminate(
    terms: &mut Terms,
    formula: TermId,
    assumptions: &[TermId],
    scope: Scope,
    budget: &Budget,
) -> Limited<Option<(TermId, Vec<TermId>)>> {
    let space = &mut Workspace::new(terms, budget);
    space.declare(&[assumptions, &[formula]].concat());
    let care = space.terms.make(Op::And, assumptions);
    let Some(care) = space.translate_exactly(care, &[], &Formula::True)? else { return Ok(None) };
    let care = space.eliminate(&care)?;
    let Some(problem) = space.translate_exactly(formula, &[], &care)? else { return Ok(None) };
    let licence = match scope {
        Scope::Everywhere => Licence::Nothing,
        Scope::Generic => Licence::Generic(problem.free_vars(&space.pool)),
        Scope::Local(constants, model) => {
            let vars: Vec<_> = constants.iter().map(|&constant| space.var_of(constant)).collect();
            Licence::Local(space.point(model, &vars)?)
        }
    };
    let result = space.eliminate_shortly(&problem, &care, &licence)?;
    let assumed = result.assumed.iter().map(|&atom| space.term(&atom.into())).collect();
    Ok(Some((space.term(&result.formula), assumed)))
}

/// A quantifier-free real term, multiplied out.
pub fn expand(terms: &mut Terms, term: TermId, budget: &Budget) -> Limited<TermId> {
    Workspace::new(terms, budget).expand(term)
}

#[cfg(test)]
mod tests;
