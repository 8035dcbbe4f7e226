//! The descent on one cost.

use super::critical::Critical;
use super::polyhedron::{self, Polyhedron};
use crate::algebraic::{End, Real, simplest_between};
use crate::budget::{Budget, Limited};
use crate::number::{Rat, Signs};
use crate::qe::{self, Cells, Memory};
use crate::refine::Oracle;
use crate::search::{Config, Engine, Outcome, Query, Search};
use crate::term::{Builder, Evaluator, Model, Op, TermId, Terms};

const FIRST_CELL_WORK: u64 = 500_000;
/// What leaps that find nothing may take: this much, and a third of the descent's work.
const FIRST_LEAP_WORK: u64 = 500_000;
/// What the search for a better model gets, before the one among critical points takes turns with it.
const FIRST_PLAIN_WORK: u64 = 2_000_000;

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub config: &'a Config,
    pub oracle: &'a dyn Oracle,
    pub budget: &'a Budget,
    /// Is told of each change to the standing of the cost in hand.
    pub observe: &'a dyn Fn(&Standing),
    /// Is shown each search that has ended, for its statistics.
    pub retire: &'a dyn Fn(&Search),
}

/// What is known of the infimum of one cost.
#[derive(Clone, Default)]
pub struct Standing {
    /// Among the costs.
    pub position: usize,
    /// No model has a cost at or below it.
    pub floor: Option<Real>,
    /// The cost of the best model.
    pub reached: Option<Real>,
    /// The lower end of the costs, once that is proved.
    pub end: Option<End>,
}

/// A model, with the quantifier-free formulas by which it satisfies quantified ones.
pub type Witnessed = (Model, Vec<TermId>);

/// A model of the formulas, or else whether there is certainly none.
pub fn satisfy(
    terms: &mut Terms,
    formulas: &[TermId],
    setting: Setting,
) -> Limited<Result<Witnessed, bool>> {
    let Setting { config, oracle, budget, .. } = setting;
    let is_for_elimination = formulas.iter().any(|&formula| terms.is_quantified(formula))
        && !formulas.iter().any(|&formula| terms.is_extended(formula));
    let (outcome, evidence) = if is_for_elimination {
        let decision = qe::decide(terms, &mut Memory::default(), formulas, config, budget)?;
        (decision.outcome, decision.evidence)
    } else {
        let query = Query { scopes: &[formulas.to_vec()], assumptions: &[] };
        let mut search = Search::default();
        let outcome = search.check_with(Some(oracle), terms, query, config, budget);
        (setting.retire)(&search);
        (outcome?, Vec::new())
    };
    Ok(match outcome {
        Outcome::Sat(model) => Ok((model, evidence)),
        Outcome::Unsat(_) => Err(true),
        Outcome::Incomplete => Err(false),
    })
}

/// How far the cost can be followed down from a model.
enum Terrain<'a> {
    /// Through a polyhedron only.
    Flat(&'a mut Terms),
    /// Through a cylindrical cell as well.
    Curved(Box<Cells<'a>>),
}

impl Terrain<'_> {
    fn terms(&mut self) -> &mut Terms {
        match self {
            Terrain::Flat(terms) => terms,
            Terrain::Curved(cells) => cells.terms(),
        }
    }
}

/// The search for a better model among the critical points alone.
struct CriticalSearch {
    /// One scope, of the formulas and the conditions.
    scopes: [Vec<TermId>; 1],
    objective: TermId,
    /// Until the better models are known to be bounded: what must be refuted of them.
    is_far: Option<TermId>,
    search: Search,
}

pub struct Descent<'a> {
    terrain: Terrain<'a>,
    /// One scope, of all that a model must satisfy.
    scopes: [Vec<TermId>; 1],
    cost: TermId,
    search: Search,
    critical: Option<CriticalSearch>,
    model: &'a mut Model,
    standing: &'a mut Standing,
    setting: Setting<'a>,
    cell_work: u64,
    /// Whether the last polyhedron held every model.
    is_settled: bool,
    /// Leaps stay above this: there is no model down there, or looking for one took too long.
    barrier: Option<Real>,
    stride: Rat,
    start: u64,
    wasted: u64,
}

impl Drop for Descent<'_> {
    /// A limit may end it anywhere.
    fn drop(&mut self) {
        (self.setting.retire)(&self.search);
        self.critical.iter().for_each(|critical| (self.setting.retire)(&critical.search));
    }
}

impl<'a> Descent<'a> {
    /// Improves on `best`, a model of the formulas with its evidence, and keeps the standing up to
    /// date. That has no end afterwards if the search is incomplete on the problem.
    pub fn run(
        terms: &'a mut Terms,
        formulas: &[TermId],
        cost: TermId,
        (model, evidence): (&'a mut Model, &mut Vec<TermId>),
        standing: &'a mut Standing,
        setting: Setting<'a>,
    ) -> Limited<()> {
        let budget = setting.budget;
        let all = [formulas, &[cost]].concat();
        let is_extended = all.iter().any(|&term| terms.is_extended(term));
        let is_linear = polyhedron::is_linear(terms, &all);
        let search = if is_linear { Search::persistent() } else { Search::default() };
        let critical = (!is_linear).then(|| Critical::of(terms, formulas, cost)).flatten();
        let critical = critical.map(|Critical { conditions, is_far }| CriticalSearch {
            scopes: [[formulas, &conditions].concat()],
            objective: cost,
            is_far: Some(is_far),
            search: Search::persistent(),
        });
        let (terrain, scope, cost) = if is_extended || is_linear {
            let scope = [formulas, &bounds_of_choices(terms, &all)].concat();
            evidence.clear();
            (Terrain::Flat(terms), scope, cost)
        } else {
            let Some(cells) = Cells::new(terms, formulas, cost, budget)? else { return Ok(()) };
            let (scope, cost) = (cells.formulas().to_vec(), cells.cost());
            (Terrain::Curved(Box::new(cells)), scope, cost)
        };
        let mut descent = Descent {
            terrain,
            scopes: [scope],
            cost,
            search,
            critical,
            model,
            standing,
            setting,
            cell_work: FIRST_CELL_WORK,
            is_settled: false,
            barrier: None,
            stride: Rat::ONE,
            start: budget.spent(),
            wasted: 0,
        };
        if let Terrain::Curved(_) = descent.terrain {
            // The cells have variables of their own, to which the model gives no values.
            let Outcome::Sat(model) = descent.check(&[])? else { return Ok(()) };
            *descent.model = model;
            evidence.clone_from(&descent.scopes[0]);
        }
        descent.standing.end = descent.descend()?;
        Ok(())
    }

    fn descend(&mut self) -> Limited<Option<End>> {
        loop {
            let end = self.lower_end()?;
            let (bound, signs) = match &end {
                End::Infinite => return Ok(Some(end)),
                _ if self.is_settled => return Ok(Some(end)),
                End::Open(bound) => (bound, Signs::LE),
                End::Closed(bound) => (bound, Signs::LT),
            };
            log::debug!("the cost goes down to {}", bound.to_f64());
            if self.leap(bound)? {
                continue;
            }
            match self.improve(signs, bound)? {
                Outcome::Sat(model) => *self.model = model,
                Outcome::Unsat(_) => return Ok(Some(end)),
                Outcome::Incomplete => return Ok(None),
            }
        }
    }

    /// Of an interval of costs that are all taken. It is closed only at the cost of the model,
    /// which may have been improved on the way.
    fn lower_end(&mut self) -> Limited<End> {
        let budget = self.setting.budget;
        self.note_cost()?;
        let terms = &*self.terrain.terms();
        let mut end = None;
        if let Some(polyhedron) =
            Polyhedron::around(self.model, terms, &self.scopes[0], self.cost, budget)?
        {
            let (lowest, model) = polyhedron.lowest(self.model, budget)?;
            let is_model = model.satisfies(terms, &self.scopes[0], budget)?;
            assert!(is_model, "every point of the polyhedron satisfies the formulas");
            *self.model = model;
            self.note_cost()?;
            self.is_settled = polyhedron.is_whole();
            if polyhedron.is_exact() || matches!(lowest, End::Infinite) {
                return Ok(lowest);
            }
            end = Some(lowest);
        }
        if let Terrain::Curved(cells) = &mut self.terrain {
            // Where the cell costs too much, a leap may yet land on a simple optimum.
            match budget.slice(self.cell_work, || cells.lower_end(self.model))? {
                Some(end) => return Ok(end),
                None => self.cell_work = self.cell_work.saturating_add(self.cell_work / 2),
            }
        }
        Ok(end.unwrap_or_else(|| End::Closed(self.standing.reached.clone().expect("it was noted"))))
    }

    fn note_cost(&mut self) -> Limited<()> {
        let mut evaluator = Evaluator::new(self.model, self.terrain.terms(), self.setting.budget);
        self.standing.reached = Some(evaluator.value_of(self.cost)?);
        (self.setting.observe)(self.standing);
        Ok(())
    }

    /// Looks for a model well below the bound, which saves walking through all that lies between.
    fn leap(&mut self, bound: &Real) -> Limited<bool> {
        let budget = self.setting.budget;
        let before = budget.spent();
        let work = (FIRST_LEAP_WORK + (before - self.start) / 3).saturating_sub(self.wasted);
        if work < FIRST_LEAP_WORK / 4 {
            return Ok(false);
        }
        if self.barrier.as_ref().map_or(Ok(false), |it| Ok(it.compare(bound, budget)?.is_ge()))? {
            self.barrier.clone_from(&self.standing.floor);
        }
        self.stride *= &Rat::from(2);
        let far = Real::from(match &self.barrier {
            Some(barrier) if barrier.compare(bound, budget)?.is_ge() => return Ok(false),
            Some(barrier) => middle(barrier, bound, budget)?,
            None => simplest_between(None, Some(bound), budget)? - &self.stride,
        });
        match budget.slice(work, || self.reach(Signs::LE, &far))? {
            Some(Outcome::Sat(model)) => {
                *self.model = model;
                return Ok(true);
            }
            Some(Outcome::Unsat(_)) => {
                self.standing.floor = Some(far.clone());
                (self.setting.observe)(self.standing);
            }
            Some(Outcome::Incomplete) | None => {}
        }
        self.barrier = Some(far);
        self.wasted += budget.spent() - before;
        Ok(false)
    }

    /// As [`Descent::reach`], but with turns for the critical points.
    fn improve(&mut self, signs: Signs, bound: &Real) -> Limited<Outcome> {
        let (budget, mut work) = (self.setting.budget, FIRST_PLAIN_WORK);
        while self.critical.is_some() {
            if let Some(outcome) = budget.slice(work, || self.reach(signs, bound))? {
                return Ok(outcome);
            }
            let critical =
                budget.slice(work.saturating_mul(2), || self.reach_critical(signs, bound))?;
            if let Some(outcome) = critical.flatten() {
                return Ok(outcome);
            }
            work = work.saturating_mul(4);
        }
        self.reach(signs, bound)
    }

    /// `None`, and no further try, if the critical points cannot settle the matter.
    fn reach_critical(&mut self, signs: Signs, bound: &Real) -> Limited<Option<Outcome>> {
        let Setting { config, budget, .. } = self.setting;
        let critical = self.critical.as_mut().expect("the caller checks");
        let terms = self.terrain.terms();
        let bound = terms.real(bound, budget)?;
        if let Some(is_far) = critical.is_far {
            let is_better = Builder(terms).relate(signs, self.cost, bound);
            let query = Query { scopes: &self.scopes, assumptions: &[is_better, is_far] };
            let Outcome::Unsat(_) = self.search.check(terms, query, config, budget)? else {
                self.critical = None;
                return Ok(None);
            };
            critical.is_far = None;
        }
        // The conditions are many cases of equations, which is what substitution does best.
        let engine = if config.engine == Engine::Auto { Engine::Dpllt } else { config.engine };
        let config = &Config { engine, ..config.clone() };
        let is_better = Builder(terms).relate(signs, critical.objective, bound);
        let query = Query { scopes: &critical.scopes, assumptions: &[is_better] };
        Ok(match critical.search.check(terms, query, config, budget)? {
            Outcome::Sat(mut model) => {
                let cost = Evaluator::new(&model, terms, budget).value_of(critical.objective)?;
                model.reals.insert(self.cost, cost);
                let formulas = [&[is_better], &self.scopes[0][..]].concat();
                assert!(model.satisfies(terms, &formulas, budget)?, "the search returns models");
                Some(Outcome::Sat(model))
            }
            Outcome::Incomplete => {
                self.critical = None;
                None
            }
            refuted => Some(refuted),
        })
    }

    fn reach(&mut self, signs: Signs, bound: &Real) -> Limited<Outcome> {
        let terms = self.terrain.terms();
        let bound = terms.real(bound, self.setting.budget)?;
        let goal = Builder(terms).relate(signs, self.cost, bound);
        self.check(&[goal])
    }

    fn check(&mut self, assumptions: &[TermId]) -> Limited<Outcome> {
        let Setting { config, oracle, budget, .. } = self.setting;
        let (terms, query) = (self.terrain.terms(), Query { scopes: &self.scopes, assumptions });
        let outcome = self.search.check_with(Some(oracle), terms, query, config, budget)?;
        if let Outcome::Sat(model) = &outcome {
            // It may be handed out after a stop, when there is no work left to check it with.
            let is_model =
                model.satisfies(terms, &[assumptions, &self.scopes[0]].concat(), budget)?;
            assert!(is_model, "the search returns models");
        }
        Ok(outcome)
    }
}

/// A choice between two numbers lies between them. The engines that last from step to step get
/// the formulas as they are, and would otherwise try each combination of soft assertions.
fn bounds_of_choices(terms: &mut Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut bounds = Vec::new();
    for term in terms.walk(roots, |_| false, |term| terms[term].op != Op::Exists) {
        if let (Op::Ite, &[_, then, otherwise]) = (&terms[term].op, &terms[term].children[..])
            && let (Some(first), Some(second)) = (terms.as_number(then), terms.as_number(otherwise))
        {
            let [low, high] = if first < second { [then, otherwise] } else { [otherwise, then] };
            bounds.push(Builder(terms).chain(Signs::LE, &[low, term, high]));
        }
    }
    bounds
}

/// A simple rational near the middle.
fn middle(low: &Real, high: &Real, budget: &Budget) -> Limited<Rat> {
    let third = (high.to_f64() - low.to_f64()) / 3.0;
    let inner = [low.to_f64() + third, high.to_f64() - third].map(Rat::from_f64);
    if let [Some(from), Some(to)] = inner
        && from < to
        && Real::from(from.clone()).compare(low, budget)?.is_gt()
        && Real::from(to.clone()).compare(high, budget)?.is_lt()
    {
        return Ok(Rat::simplest_between(&from, &to));
    }
    simplest_between(Some(low), Some(high), budget)
}
