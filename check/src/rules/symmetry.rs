//! Without loss of generality: variables that a symmetry exchanges may be taken in order.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Proof, Step};
use crate::algebra::{Monomial, Poly, Signs, Var};
use crate::definitions::{Definitions, Formula, Variable};
use crate::fault::{Result, invalid, require};
use crate::literal::{Lit, Subject};
use crate::sexpr::Expr;
use crate::table::Table;

/// If a formula holds, it holds of the least arrangement of some variables, and there the first
/// variable that a symmetry of the formula moves is no greater than its image.
///
/// `x + y > 1` is the same with `x` and `y` exchanged. If `(u, v)` is the lesser of `(x, y)` and
/// `(y, x)`, then `symmetry (u v) (1 0)` gives `u + v > 1` and `u <= v`.
pub fn symmetry(proof: &mut Proof, mut step: Step) -> Result<()> {
    let definitions = &proof.definitions;
    let least = step.arguments.one()?.list()?.map(|name| definitions.var(name));
    let least = least.collect::<Result<Vec<Var>>>()?;
    let (formula, vars) = arrangement(definitions, &least)?;
    let renaming = |images: &[Var]| vars.iter().copied().zip(images.iter().copied()).collect();

    let mut shapes = Shapes { definitions, table: Table::default() };
    let original = shapes.conjuncts(formula, &Renaming::new())?;
    let mut known = shapes.conjuncts(formula, &renaming(&least))?;
    for list in step.arguments {
        let places = permutation(list, vars.len())?;
        let images: Vec<Var> = places.iter().map(|&place| vars[place]).collect();
        let is_symmetry = shapes.conjuncts(formula, &renaming(&images))? == original;
        require(is_symmetry, "a permutation changes the formula")?;
        if let Some(first) = (0..places.len()).find(|&place| places[place] != place) {
            let excess = Poly::var(least[first]).minus(&Poly::var(least[places[first]]));
            known.insert(shapes.atom(excess, !Signs::GT));
        }
    }
    let conclusion = match *step.clause {
        [denial, conclusion] | [conclusion, denial] if denial == !formula => conclusion,
        _ => return invalid("the clause does not say that the formula implies another"),
    };
    let claimed = shapes.conjuncts(conclusion, &Renaming::new())?;
    require(claimed.is_subset(&known), "a conjunct is neither the formula's nor an order")
}

/// The formula and the variables of which these are the whole least arrangement, place by place.
fn arrangement<'d>(definitions: &'d Definitions, least: &[Var]) -> Result<(Lit, &'d [Var])> {
    let mut common = None;
    for (position, &var) in least.iter().enumerate() {
        let Variable::Least { formula, place, vars } = &definitions.variables[var] else {
            return invalid("a variable is not defined by `least`");
        };
        let is_same = *common.get_or_insert((*formula, &vars[..])) == (*formula, &vars[..]);
        let fits = is_same && *place == position && vars.len() == least.len();
        require(fits, "the variables are not one arrangement")?;
    }
    common.map_or_else(|| invalid("there is no variable"), Ok)
}

fn permutation(list: Expr, count: usize) -> Result<Vec<usize>> {
    let places = list.list()?.map(|place| place.count()).collect::<Result<Vec<usize>>>()?;
    let mut sorted = places.clone();
    sorted.sort_unstable();
    require(sorted.into_iter().eq(0..count), "a list is no permutation of the places")?;
    Ok(places)
}

/// The variables that it lacks stay.
type Renaming = HashMap<Var, Var>;

/// The number of a shape, and the signs that it has.
type Signed = (usize, Signs);

/// A formula up to the order of its conjuncts.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Poly(Poly),
    And(BTreeSet<Signed>),
    Ite([Signed; 3]),
    /// Any other formula, by its number. It keeps its value when the variables are rearranged.
    Fixed(usize),
}

struct Shapes<'d, 'a> {
    definitions: &'d Definitions<'a>,
    table: Table<Shape>,
}

impl Shapes<'_, '_> {
    /// Those of the literal, with the variables of its polynomials renamed.
    fn conjuncts(&mut self, lit: Lit, renaming: &Renaming) -> Result<BTreeSet<Signed>> {
        let mut gates: BTreeMap<usize, usize> = BTreeMap::new();
        for number in self.formulas_under(lit) {
            let definitions = self.definitions;
            let mut input = |lit: &Lit| self.lit(*lit, renaming, &gates);
            let shape = match &definitions.formulas[number] {
                Formula::And(inputs) => {
                    Shape::And(inputs.iter().map(input).collect::<Result<_>>()?)
                }
                Formula::Ite([condition, then, otherwise]) => {
                    Shape::Ite([input(condition)?, input(then)?, input(otherwise)?])
                }
                _ => Shape::Fixed(number),
            };
            gates.insert(number, self.table.intern(shape));
        }
        let (shape, signs) = self.lit(lit, renaming, &gates)?;
        Ok(match &*self.table[shape] {
            Shape::And(inputs) if signs == Signs::GT => inputs.clone(),
            _ => BTreeSet::from([(shape, signs)]),
        })
    }

    /// They ascend, so inputs come before their gate.
    fn formulas_under(&self, lit: Lit) -> BTreeSet<usize> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![lit]);
        while let Some(lit) = pending.pop() {
            let Subject::Formula(number) = lit.subject else { continue };
            match &self.definitions.formulas[number] {
                _ if !seen.insert(number) => {}
                Formula::And(inputs) => pending.extend(inputs),
                Formula::Ite(inputs) => pending.extend(inputs),
                _ => {}
            }
        }
        seen
    }

    fn lit(
        &mut self,
        lit: Lit,
        renaming: &Renaming,
        gates: &BTreeMap<usize, usize>,
    ) -> Result<Signed> {
        let poly = match lit.subject {
            Subject::Formula(number) => return Ok((gates[&number], lit.signs)),
            Subject::Poly(poly) => &self.definitions.polys[poly],
        };
        let image =
            |&(var, exponent): &(Var, usize)| (*renaming.get(&var).unwrap_or(&var), exponent);
        let mut renamed = Poly::default();
        for (monomial, coefficient) in poly.terms() {
            let monomial = Monomial::new(monomial.powers().iter().map(image).collect())?;
            renamed.add_term(monomial, coefficient.clone());
        }
        Ok(self.atom(renamed, lit.signs))
    }

    fn atom(&mut self, poly: Poly, signs: Signs) -> Signed {
        let (content, normal) = poly.normalized();
        (self.table.intern(Shape::Poly(normal)), signs * content.sign().into())
    }
}
