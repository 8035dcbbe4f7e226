//! Solves one query from scratch: preprocesses it, splits it into independent parts, and gives the
//! procedures of each part's schedule turns of growing length.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::schedule::{Method, Schedule, Shape, schedule};
use super::{Answer, Config, Procedure, Statistics};
use crate::budget::{Budget, Limited, Limits, Stop};
use crate::poly::{Pool, Var};
use crate::preprocess::{self, Assignment, Circuit, Elimination, Problem, Translator, Wire};
use crate::term::{Model, TermId, Terms};

/// A first turn, per unit of weight.
const FIRST_SLICE: u64 = 25_000;
/// What simplification may take: this much, and this much more for each gate.
const SIMPLIFY_WORK: (u64, u64) = (10_000_000, 1_000);
/// Solving on a thread of our own needs the stack that the main thread would have.
const THREAD_STACK: usize = 64 << 20;

/// The circuit and the polynomials that problems refer to.
#[derive(Clone, Default)]
struct Store {
    circuit: Circuit,
    pool: Pool,
}

impl Store {
    /// The variables under the roots, and the shape of their conjunction.
    fn survey(&self, roots: &[Wire]) -> (Vec<Var>, Shape) {
        let (mut vars, mut shape) = (Vec::new(), Shape::default());
        for wire in self.circuit.support(roots) {
            match self.circuit.atom_of(wire) {
                Some(atom) => {
                    vars.extend_from_slice(self.pool.vars(atom.poly));
                    shape.degree = shape.degree.max(self.pool.total_degree(atom.poly));
                    shape.longest = shape.longest.max(self.pool[atom.poly].terms().len());
                }
                None => shape.gates += 1,
            }
        }
        vars.sort_unstable();
        vars.dedup();
        shape.vars = vars.len();
        (vars, shape)
    }

    fn simplify(
        &mut self,
        problem: &mut Problem,
        elimination: Elimination,
        budget: &Budget,
    ) -> Limited<()> {
        let work = SIMPLIFY_WORK.0 + SIMPLIFY_WORK.1 * self.circuit.size() as u64;
        budget
            .slice(work, || {
                problem.simplify(&mut self.circuit, &mut self.pool, elimination, budget)
            })
            .map(drop)
    }
}

pub struct Portfolio {
    store: Store,
    problem: Problem,
    unknowns: Vec<(TermId, Var)>,
    /// The parts that are not yet known to be satisfiable.
    parts: Vec<Part>,
    solution: Assignment,
    has_given_up: bool,
    threads: usize,
    statistics: Statistics,
}

struct Part {
    vars: Vec<Var>,
    team: Team,
}

/// Procedures that take turns on one problem.
struct Team {
    problem: Problem,
    /// The problem after eager elimination, once a procedure has needed it.
    eliminated: Option<Problem>,
    runners: Vec<Runner>,
    slice: u64,
    /// The work of preprocessing, as a measure of what it takes to start a procedure.
    setup: u64,
    seed: u64,
}

struct Runner {
    method: Method,
    weight: u64,
    procedure: Option<Box<dyn Procedure>>,
}

impl Portfolio {
    pub fn new(
        terms: &Terms,
        assertions: &[TermId],
        config: &Config,
        budget: &Budget,
    ) -> Limited<Self> {
        let (mut store, before) = (Store::default(), budget.spent());
        let translation = Translator::default().translate(
            terms,
            assertions,
            &mut store.circuit,
            &mut store.pool,
            budget,
        )?;
        let mut problem = Problem::new(&store.circuit, &translation.wires);
        store.simplify(&mut problem, Elimination::Aliases, budget)?;
        let Store { circuit, pool } = &store;
        let setup_per_root = (budget.spent() - before) / problem.roots().len().max(1) as u64;
        let parts =
            preprocess::components(circuit, pool, problem.roots()).into_iter().map(|roots| {
                let (vars, shape) = store.survey(&roots);
                log::debug!("a part of {shape:?}");
                let (schedule, setup) =
                    (schedule(config.engine, shape), setup_per_root * roots.len() as u64);
                Part {
                    vars,
                    team: Team::new(Problem::new(circuit, &roots), schedule, setup, config.seed),
                }
            });
        Ok(Self {
            parts: parts.collect(),
            store,
            problem,
            unknowns: translation.unknowns,
            solution: Assignment::default(),
            has_given_up: false,
            threads: config.threads,
            statistics: Statistics::default(),
        })
    }

    /// Gives every procedure one turn.
    pub fn round(&mut self, budget: &Budget) -> Limited<Option<Answer>> {
        let mut index = 0;
        while let Some(Part { vars, team }) = self.parts.get_mut(index) {
            // Most problems fall in the first rounds, sooner than threads could start.
            let answer =
                if self.threads > 1 && team.runners.len() > 1 && team.slice > 2 * FIRST_SLICE {
                    Some(team.race(&self.store, self.threads, &mut self.statistics, budget)?)
                } else {
                    team.round(&mut self.store, &mut self.statistics, budget)?
                };
            match answer {
                None => {
                    index += 1;
                    continue;
                }
                Some(Answer::Unsat) => return Ok(Some(Answer::Unsat)),
                Some(Answer::GaveUp) => self.has_given_up = true,
                Some(Answer::Sat(Assignment { point, inputs })) => {
                    self.solution.inputs.extend(inputs);
                    for (var, value) in vars.iter().filter_map(|&var| Some((var, point.get(var)?)))
                    {
                        self.solution.point.set(var, value.clone());
                    }
                }
            }
            self.parts.remove(index).team.report(&mut self.statistics);
        }
        Ok(match (self.parts.is_empty(), self.has_given_up) {
            (false, _) => None,
            (true, true) => Some(Answer::GaveUp),
            (true, false) => Some(Answer::Sat(std::mem::take(&mut self.solution))),
        })
    }

    pub fn model(
        &self,
        terms: &Terms,
        mut assignment: Assignment,
        budget: &Budget,
    ) -> Limited<Model> {
        self.problem.extend(&mut assignment, &self.store.pool, budget)?;
        preprocess::model_of(terms, self.unknowns.clone(), assignment, budget)
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.merge(&self.statistics);
        self.parts.iter().for_each(|part| part.team.report(statistics));
    }
}

impl Team {
    fn new(problem: Problem, schedule: Schedule, setup: u64, seed: u64) -> Self {
        let runner = |&(method, weight)| Runner { method, weight, procedure: None };
        let runners = schedule.iter().map(runner).collect();
        Self { problem, eliminated: None, runners, slice: FIRST_SLICE + setup / 8, setup, seed }
    }

    fn round(
        &mut self,
        store: &mut Store,
        statistics: &mut Statistics,
        budget: &Budget,
    ) -> Limited<Option<Answer>> {
        let mut index = 0;
        while let Some(Runner { method, weight, procedure }) = self.runners.get_mut(index) {
            let turn = self.slice.saturating_mul(*weight);
            // Or else every procedure would hold a copy of a large problem before any had searched.
            let is_eager = method.elimination == Elimination::Eager;
            if turn < if is_eager { self.setup } else { self.setup / 2 } {
                index += 1;
                continue;
            }
            let before = budget.spent();
            let problem = match (method.elimination, &mut self.eliminated) {
                (Elimination::Aliases, _) => &self.problem,
                (Elimination::Eager, Some(problem)) => problem,
                (Elimination::Eager, empty) => {
                    let mut problem = self.problem.clone();
                    store.simplify(&mut problem, Elimination::Eager, budget)?;
                    empty.insert(problem)
                }
            };
            if is_eager && problem.roots() == self.problem.roots() {
                self.runners.remove(index);
                continue;
            }
            let procedure = procedure.get_or_insert_with(|| {
                method.strategy.start(problem.cnf(&store.circuit), self.seed)
            });
            let answer = budget.slice(turn, || procedure.run(&mut store.pool, budget));
            statistics.add(method.name, budget.spent() - before);
            match answer? {
                None => index += 1,
                Some(Answer::GaveUp) => {
                    procedure.report(statistics);
                    self.runners.remove(index);
                }
                Some(mut answer) => {
                    log::info!("decided by {}", method.name);
                    if let Answer::Sat(assignment) = &mut answer {
                        problem.extend(assignment, &store.pool, budget)?;
                    }
                    return Ok(Some(answer));
                }
            }
        }
        self.slice += self.slice / 2;
        Ok(self.runners.is_empty().then_some(Answer::GaveUp))
    }

    /// Deals the procedures out to threads, and takes the first answer.
    fn race(
        &mut self,
        store: &Store,
        threads: usize,
        statistics: &mut Statistics,
        budget: &Budget,
    ) -> Limited<Answer> {
        let threads = threads.min(self.runners.len());
        let mut teams: Vec<Team> = (0..threads)
            .map(|_| Team {
                problem: self.problem.clone(),
                eliminated: self.eliminated.clone(),
                runners: Vec::new(),
                ..*self
            })
            .collect();
        for (index, runner) in self.runners.drain(..).enumerate() {
            teams[index % threads].runners.push(runner);
        }
        let decided = Arc::new(AtomicBool::new(false));
        let mut limits: Limits = budget.limits().clone();
        limits.work = budget.remaining().map(|work| work / threads as u64);
        limits.cancel.push(decided.clone());
        let run = |team: &mut Team| {
            let (mut store, mut statistics, budget) =
                (store.clone(), Statistics::default(), Budget::new(limits.clone()));
            let answer = loop {
                if let Some(answer) = team.round(&mut store, &mut statistics, &budget).transpose() {
                    break answer;
                }
            };
            if matches!(answer, Ok(Answer::Sat(_) | Answer::Unsat)) {
                decided.store(true, Ordering::Relaxed);
            }
            team.report(&mut statistics);
            (answer, statistics, budget.spent())
        };
        let results: Vec<_> = std::thread::scope(|scope| {
            let spawn = |team| {
                std::thread::Builder::new()
                    .stack_size(THREAD_STACK)
                    .spawn_scoped(scope, || run(team))
            };
            let handles: Vec<_> = teams.iter_mut().map(spawn).collect();
            let join = |handle: std::thread::ScopedJoinHandle<_>| {
                handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            handles
                .into_iter()
                .map(|handle| handle.map_or((Err(Stop::Memory), Statistics::default(), 0), join))
                .collect()
        });
        let (mut outcome, mut spent) = (Ok(Answer::GaveUp), 0);
        for (answer, counts, work) in results {
            statistics.merge(&counts);
            spent += work;
            match (&outcome, &answer) {
                (Ok(Answer::Sat(_) | Answer::Unsat), _) | (_, Ok(Answer::GaveUp)) => {}
                _ => outcome = answer,
            }
        }
        if outcome.is_err() {
            budget.spend(spent + threads as u64)?;
        }
        outcome
    }

    fn report(&self, statistics: &mut Statistics) {
        self.runners
            .iter()
            .filter_map(|runner| runner.procedure.as_ref())
            .for_each(|procedure| procedure.report(statistics));
    }
}
