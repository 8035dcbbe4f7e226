//! Objectives, and their optima.

use std::cell::RefCell;
use std::sync::PoisonError;

use super::error::{Error, Result, stopped};
use super::nested::Nested;
use super::{Answer, Finding, Reason, Solver, Sort, Term, Value};
use crate::algebraic::{End, Real};
use crate::budget::{Budget, Limited, Limits};
use crate::number::Rat;
use crate::optimise::{Conclusion, Priority, Progress, Setting, Standing};
use crate::search::Search;
use crate::term::{Builder, Model, Op, TermId};

/// What stating the bounds may take, even after a check has been stopped.
const BOUNDS_WORK: u64 = 20_000_000;

/// The best that an objective can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// The model has this value, and no model has a better one.
    Attained(Value),
    /// Models come as close to this value as one likes, but all are worse.
    Approached(Value),
    /// There is no bound.
    Unbounded,
}

/// What is proved of an optimum: it lies between these values, or at one of them. `None` is no bound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// For an objective that is maximised, a model attains it.
    pub lower: Option<Value>,
    /// For an objective that is minimised, a model attains it.
    pub upper: Option<Value>,
}

/// An objective, or the penalty of one soft assertion.
pub struct Objective {
    pub depth: usize,
    pub term: TermId,
    maximises: bool,
    group: Option<String>,
}

/// The Pareto optima that earlier checks have found.
#[derive(Default)]
pub struct Front {
    /// The formulas and the costs of those checks.
    problem: Vec<Term>,
    points: Vec<Vec<Real>>,
}

/// Optimising.
impl Solver {
    /// Adds an objective to the innermost scope: each check seeks the least value of the term.
    /// [`Options::priority`](super::Options::priority) says what is done with several.
    pub fn minimize(&mut self, term: &Term) -> Result<()> {
        self.add_objective(term, false)
    }

    /// Like [`Solver::minimize`], for the greatest value.
    pub fn maximize(&mut self, term: &Term) -> Result<()> {
        self.add_objective(term, true)
    }

    fn add_objective(&mut self, term: &Term, maximises: bool) -> Result<()> {
        let term = self.heap.id_of_sort(term, 0, Sort::Real)?;
        self.objectives.push(Objective { depth: self.depth(), term, maximises, group: None });
        self.end_finding();
        Ok(())
    }

    /// Adds a wish to the innermost scope: a model that breaks the formula pays `weight`, a number.
    ///
    /// The sum that the wishes of one group pay is an objective to be minimised. It stands among
    /// the others where the first of them was added.
    pub fn assert_soft(&mut self, formula: &Term, weight: &Term, group: &str) -> Result<()> {
        let formula = self.heap.id_of_sort(formula, 0, Sort::Bool)?;
        let weight = self.heap.id_of_sort(weight, 1, Sort::Real)?;
        let mut build = Builder(&mut self.heap.terms);
        let zero = build.number(Rat::ZERO);
        let term = build.make(Op::Ite, &[formula, zero, weight]);
        let group = Some(group.to_owned());
        self.objectives.push(Objective { depth: self.depth(), term, maximises: false, group });
        self.end_finding();
        Ok(())
    }

    /// After a check that was `sat`: the optimum of each objective, in the order of their adding.
    ///
    /// ```
    /// use vsmt::Operator::{Less, Multiply};
    /// use vsmt::{Answer, Optimum, Solver, Sort};
    ///
    /// let mut solver = Solver::new();
    /// let (x, two) = (solver.constant("x", Sort::Real), solver.integer(2));
    /// let square = solver.apply(Multiply, [&x, &x])?;
    /// let is_small = solver.apply(Less, [&square, &two])?;
    /// solver.assert(&is_small)?;
    /// solver.maximize(&x)?;
    /// assert_eq!(solver.check()?, Answer::Sat);
    /// let [Optimum::Approached(bound)] = solver.optima()? else { unreachable!() };
    /// assert_eq!(format!("{bound:.3}"), "1.414?");
    /// # Ok::<(), vsmt::Error>(())
    /// ```
    pub fn optima(&self) -> Result<&[Optimum]> {
        match &self.finding {
            Finding::Model { optima, .. } => Ok(optima),
            _ => Err(Error::NoModel),
        }
    }

    /// After a check that was `sat`: makes the model one that is best for the objective at this
    /// position. Only under [`Priority::Box`] do they differ.
    pub fn select_model(&mut self, objective: usize) -> Result<()> {
        match &mut self.finding {
            Finding::Model { model, optima, own_models, .. } if objective < optima.len() => {
                own_models.get(objective).inspect(|own| model.clone_from(own));
                Ok(())
            }
            Finding::Model { .. } => {
                Err(Error::Unsupported("the model of an objective that does not exist"))
            }
            _ => Err(Error::NoModel),
        }
    }

    /// After a check that was `sat` or `unknown`: bounds on the optimum of each objective.
    ///
    /// If a limit stopped the check after it had found a model, [`Solver::value`] reads the best one.
    pub fn bounds(&self) -> Result<&[Bounds]> {
        self.bounds.as_deref().ok_or(Error::NoModel)
    }

    /// The terms of each objective, with whether their sum is maximised.
    pub(super) fn goals(&self) -> Vec<(Vec<TermId>, bool)> {
        let mut goals: Vec<(Vec<TermId>, bool)> = Vec::new();
        let mut positions = rustc_hash::FxHashMap::default();
        for objective in &self.objectives {
            let position = match &objective.group {
                Some(group) => *positions.entry(group).or_insert(goals.len()),
                None => goals.len(),
            };
            if position == goals.len() {
                goals.push((Vec::new(), objective.maximises));
            }
            goals[position].0.push(objective.term);
        }
        goals
    }

    /// Makes a checked model the finding, or under objectives an optimal one.
    pub(super) fn accept(
        &mut self,
        model: Model,
        assumptions: Vec<TermId>,
        budget: &Budget,
    ) -> Result<Answer> {
        if self.objectives.is_empty() {
            self.bounds = Some(Vec::new());
            self.finding =
                Finding::Model { model, assumptions, optima: Vec::new(), own_models: Vec::new() };
            return Ok(Answer::Sat);
        }
        let formulas = self.formulas(&assumptions);
        let (sums, maximises): (Vec<Vec<TermId>>, Vec<bool>) = self.goals().into_iter().unzip();
        let mut build = Builder(&mut self.heap.terms);
        let cost = |(summands, &maximises): (&Vec<TermId>, &bool)| {
            let sum = build.make(Op::Add, summands);
            if maximises { build.negate(sum) } else { sum }
        };
        let costs: Vec<TermId> = sums.iter().zip(&maximises).map(cost).collect();
        // The descent needs exact values.
        if !self.heap.terms.elementary_terms(&[&formulas[..], &costs].concat()).is_empty() {
            self.finding = Finding::Candidate { model, assumptions };
            return Ok(Answer::Unknown(Reason::Incomplete));
        }
        let mut progress = Progress::new(model, costs.len());
        let conclusion = self.optimise(&mut progress, &formulas, &costs, &maximises, budget);

        let Progress { model, evidence, others, standings } = progress;
        let standings = || standings.iter().zip(maximises.iter().copied());
        let answer = match conclusion {
            Ok(Conclusion::FrontExhausted) => return Ok(Answer::Unsat),
            Ok(Conclusion::Optimal) => {
                self.confirm(&model, &formulas, evidence, budget).and_then(|()| {
                    for (model, evidence) in &others {
                        self.confirm(model, &formulas, evidence.clone(), budget)?;
                    }
                    let optima = standings()
                        .map(|(standing, maximises)| optimum(standing, maximises, budget));
                    optima.collect::<Limited<Vec<Optimum>>>().map_err(stopped)
                })
            }
            Ok(Conclusion::Incomplete) => Err(Error::Stopped(Reason::Incomplete)),
            Err(stop) => Err(stopped(stop)),
        };
        self.bounds =
            Some(standings().map(|(standing, maximises)| bounds(standing, maximises)).collect());
        match answer {
            Ok(optima) => {
                let first = (!others.is_empty()).then(|| model.clone());
                let own_models =
                    first.into_iter().chain(others.into_iter().map(|it| it.0)).collect();
                self.finding = Finding::Model { model, assumptions, optima, own_models };
                Ok(Answer::Sat)
            }
            Err(Error::Stopped(reason)) => {
                self.finding = Finding::Candidate { model, assumptions };
                Ok(Answer::Unknown(reason))
            }
            Err(error) => Err(error),
        }
    }

    fn optimise(
        &mut self,
        progress: &mut Progress,
        formulas: &[TermId],
        costs: &[TermId],
        maximises: &[bool],
        budget: &Budget,
    ) -> Limited<Conclusion> {
        let gap = self.options.gap.clone();
        let show = |bounds: Option<[f64; 2]>| {
            gap.iter().for_each(|it| *it.lock().unwrap_or_else(PoisonError::into_inner) = bounds);
        };
        let observe = |standing: &Standing| {
            let low = standing.floor.as_ref().map_or(f64::NEG_INFINITY, Real::to_f64);
            let high = standing.reached.as_ref().map_or(f64::INFINITY, Real::to_f64);
            show(Some(if maximises[standing.position] { [-high, -low] } else { [low, high] }));
        };
        let (config, oracle) = (&self.options.config(), &Nested::new(self.options.check_axioms));
        let statistics = RefCell::new(&mut self.statistics);
        let retire = |search: &Search| statistics.borrow_mut().add(search.statistics());
        let setting = Setting { config, oracle, budget, observe: &observe, retire: &retire };
        let conclusion = match self.options.priority {
            Priority::Box => progress.each_alone(&mut self.heap.terms, formulas, costs, setting),
            Priority::Pareto if costs.len() > 1 => {
                let ids = formulas.iter().chain(costs);
                let problem: Vec<Term> = ids.map(|&id| self.heap.handle(id)).collect();
                if self.front.problem != problem {
                    self.front = Front { problem, points: Vec::new() };
                }
                let (terms, points) = (&mut self.heap.terms, &mut self.front.points);
                progress.next_on_front(terms, formulas, costs, points, setting)
            }
            Priority::Lexicographic | Priority::Pareto => {
                progress.in_order(&mut self.heap.terms, formulas, costs, setting)
            }
        };
        if let Ok(Conclusion::FrontExhausted) = conclusion {
            self.front = Front::default();
        }
        show(None);
        conclusion
    }
}

/// The objective's value at a cost.
fn value(cost: &Real, maximises: bool, budget: &Budget) -> Limited<Value> {
    Value::of(&if maximises { cost.neg() } else { cost.clone() }, budget)
}

fn optimum(standing: &Standing, maximises: bool, budget: &Budget) -> Limited<Optimum> {
    Ok(match standing.end.as_ref().expect("the descent has ended") {
        End::Closed(cost) => Optimum::Attained(value(cost, maximises, budget)?),
        End::Open(cost) => Optimum::Approached(value(cost, maximises, budget)?),
        End::Infinite => Optimum::Unbounded,
    })
}

fn bounds(standing: &Standing, maximises: bool) -> Bounds {
    let budget = Budget::new(Limits { work: Some(BOUNDS_WORK), ..Limits::default() });
    // A bound that costs too much to state is left out, which only weakens the claim.
    let state = |cost: Option<&Real>| value(cost?, maximises, &budget).ok();
    let proved = state(standing.end.as_ref().map_or(standing.floor.as_ref(), End::value));
    let reached = state(standing.reached.as_ref());
    match maximises {
        true => Bounds { lower: reached, upper: proved },
        false => Bounds { lower: proved, upper: reached },
    }
}
