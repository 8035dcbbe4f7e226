//! The certificate's variables and formulas in the normal form of the problem.

use std::collections::HashMap;

use num_rational::BigRational;

use crate::algebra::Poly;
use crate::definitions::{
    Application, Argument, Definitions, Formula, Multiple, Unnamed, Variable,
};
use crate::fault::{Result, invalid};
use crate::literal::{Lit, Subject};
use crate::problem::{Facts, Problem, Sum, Value};

pub struct Images<'a, 'p> {
    pub problem: &'p mut Problem<'a>,
    facts: Facts,
    /// How many of the problem's axioms the facts have.
    axioms: usize,
    variables: Vec<Sum>,
    /// A formula that only a lemma mentions is never needed, and one about a root has no image.
    formulas: HashMap<usize, Lit>,
}

impl<'a, 'p> Images<'a, 'p> {
    pub fn new(problem: &'p mut Problem<'a>, cases: &[Lit]) -> Self {
        let (facts, axioms) = (problem.facts(cases), problem.formulas.axioms.len());
        Images { problem, facts, axioms, variables: Vec::new(), formulas: HashMap::new() }
    }

    /// Whether an image is known to hold in every model of the check.
    pub fn is_fact(&mut self, image: Lit) -> bool {
        let formulas = &self.problem.formulas;
        self.facts.extend(&formulas.axioms[self.axioms..], formulas);
        self.axioms = formulas.axioms.len();
        self.facts.imply(image, formulas)
    }

    /// Takes in the variable that was defined last.
    pub fn add_variable(&mut self, definitions: &Definitions) -> Result<()> {
        let image = match &definitions.variables[self.variables.len()] {
            Variable::Constant(name) => self.problem.value_of(*name)?.sum()?,
            Variable::Abbreviation(value) => self.multiple(value, definitions)?,
            Variable::Ite(condition, then, otherwise) => {
                let condition = self.lit(*condition, definitions)?;
                let then = self.multiple(then, definitions)?;
                let otherwise = self.multiple(otherwise, definitions)?;
                self.problem.formulas.choice(condition, then, otherwise)
            }
            Variable::Quotient(dividend, divisor) => {
                let dividend = self.multiple(dividend, definitions)?;
                let divisor = self.multiple(divisor, definitions)?;
                self.problem.formulas.quotient(dividend, divisor)?
            }
            Variable::Application(application) => {
                self.application(application, definitions)?.sum()?
            }
            Variable::Elementary(function, arguments) => {
                let arguments = self.numbers(arguments, definitions)?;
                self.problem.formulas.elementary(*function, &Vec::from_iter(&arguments))?
            }
            Variable::Unnamed(unnamed) => self.unnamed(unnamed, definitions)?.sum()?,
            Variable::Least { .. } => self.problem.formulas.least(self.variables.len()).sum()?,
        };
        self.variables.push(image);
        Ok(())
    }

    pub fn argument(&mut self, argument: &Argument, definitions: &Definitions) -> Result<Value> {
        Ok(match argument {
            Argument::Number(value) => Sum::constant(value.clone()).into(),
            Argument::Variable(var) => self.variables[*var].clone().into(),
            Argument::Formula(lit) => Value::Bool(self.lit(*lit, definitions)?),
        })
    }

    pub fn values(
        &mut self,
        arguments: &[Argument],
        definitions: &Definitions,
    ) -> Result<Vec<Value>> {
        arguments.iter().map(|it| self.argument(it, definitions)).collect()
    }

    pub fn numbers(
        &mut self,
        arguments: &[Argument],
        definitions: &Definitions,
    ) -> Result<Vec<Sum>> {
        arguments.iter().map(|it| self.argument(it, definitions)?.sum()).collect()
    }

    fn application(
        &mut self,
        application: &Application,
        definitions: &Definitions,
    ) -> Result<Value> {
        let arguments = self.values(&application.arguments, definitions)?;
        self.problem.apply(application.function, application.is_built_in, arguments)
    }

    fn unnamed(&mut self, unnamed: &Unnamed, definitions: &Definitions) -> Result<Value> {
        match unnamed {
            Unnamed::Any { sort, number } => {
                let sort = self.problem.sort(*sort)?;
                Ok(self.problem.formulas.variable(*number, sort))
            }
            Unnamed::Witness { formula, count, place } => {
                let formula = self.argument(formula, definitions)?.formula()?;
                Ok(self.problem.formulas.witnesses(formula, *count)?.swap_remove(*place))
            }
            Unnamed::Difference([left, right]) => {
                let arrays =
                    [self.argument(left, definitions)?, self.argument(right, definitions)?];
                self.problem.formulas.difference(arrays)
            }
        }
    }

    pub fn multiple(&self, multiple: &Multiple, definitions: &Definitions) -> Result<Sum> {
        let factor = Sum::constant(multiple.factor.clone());
        let Some(poly) = multiple.poly else { return Ok(factor) };
        let poly = Sum::of(Poly::clone(&definitions.polys[poly]));
        poly.substituted(|var| Ok(self.variables[var].clone()))?.times(&factor)
    }

    /// The image of the disjunction.
    pub fn clause(&mut self, lits: &[Lit], definitions: &Definitions) -> Result<Lit> {
        let images = lits.iter().map(|&lit| self.lit(lit, definitions));
        let images = images.collect::<Result<Vec<Lit>>>()?;
        Ok(self.problem.formulas.or(images))
    }

    fn lit(&mut self, lit: Lit, definitions: &Definitions) -> Result<Lit> {
        match lit.subject {
            Subject::Poly(poly) => {
                let factor = BigRational::from_integer(1.into());
                let sum = self.multiple(&Multiple { factor, poly: Some(poly) }, definitions)?;
                Ok(self.problem.formulas.atom(sum, lit.signs))
            }
            Subject::Formula(number) => {
                let image = self.formula(number, definitions)?;
                Ok(if lit == Lit::formula(number) { image } else { !image })
            }
        }
    }

    /// Inputs come before their gate, so the calls through `lit` find their answers at once.
    fn formula(&mut self, wanted: usize, definitions: &Definitions) -> Result<Lit> {
        let mut pending = vec![(wanted, false)];
        while let Some((number, has_inputs)) = pending.pop() {
            if self.formulas.contains_key(&number) {
                continue;
            }
            let formula = &definitions.formulas[number];
            if !has_inputs {
                pending.push((number, true));
                pending.extend(inputs(formula).into_iter().filter_map(
                    |input| match input.subject {
                        Subject::Formula(input) => Some((input, false)),
                        Subject::Poly(_) => None,
                    },
                ));
                continue;
            }
            let inputs = inputs(formula).into_iter().map(|input| self.lit(input, definitions));
            let inputs = inputs.collect::<Result<Vec<Lit>>>()?;
            let image = match formula {
                Formula::Constant(name) => self.problem.value_of(*name)?.formula()?,
                Formula::And(_) => self.problem.formulas.and(inputs),
                Formula::Ite(_) => self.problem.formulas.ite(inputs[0], inputs[1], inputs[2]),
                Formula::Application(application) => {
                    self.application(application, definitions)?.formula()?
                }
                Formula::Exists(_, variables) => {
                    let variables = self.values(variables, definitions)?;
                    self.problem.formulas.exists(&variables, inputs[0])?
                }
                Formula::Unnamed(unnamed) => self.unnamed(unnamed, definitions)?.formula()?,
                Formula::Root(_) => return invalid("the problem says nothing about roots"),
            };
            self.formulas.insert(number, image);
        }
        Ok(self.formulas[&wanted])
    }
}

fn inputs(formula: &Formula) -> Vec<Lit> {
    let as_formula = |argument: &Argument| match argument {
        Argument::Formula(lit) => Some(*lit),
        _ => None,
    };
    match formula {
        Formula::And(inputs) => inputs.clone(),
        Formula::Ite(inputs) => inputs.to_vec(),
        Formula::Application(it) => it.arguments.iter().filter_map(as_formula).collect(),
        Formula::Exists(body, variables) => {
            [*body].into_iter().chain(variables.iter().filter_map(as_formula)).collect()
        }
        Formula::Unnamed(Unnamed::Witness { formula, .. }) => Vec::from_iter(as_formula(formula)),
        Formula::Unnamed(Unnamed::Difference(it)) => it.iter().filter_map(as_formula).collect(),
        Formula::Unnamed(Unnamed::Any { .. }) | Formula::Constant(_) | Formula::Root(_) => {
            Vec::new()
        }
    }
}
