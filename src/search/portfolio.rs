//! Solves one query from scratch: preprocesses it, splits it into independent parts, and gives the
//! procedures of each part's schedule turns of growing length.

use rustc_hash::FxHashMap;

use super::evidence::{Evidence, Premise};
use super::procedure::{Answer, Statistics};
use super::query::{Config, Core, Engine, Outcome, Query};
use super::runner::{self, End, Runner};
use super::schedule::{Form, Shape, schedule};
use crate::budget::{Budget, Limited, Stop};
use crate::poly::Var;
use crate::preprocess::{self, Assignment, Elimination, Problem, Translator};
use crate::sat::Refutation;
use crate::store::{CnfId, Store, Wire};
use crate::term::{TermId, Terms};

/// Most problems fall in this many rounds, sooner than threads could start.
const ROUNDS_ON_ONE_THREAD: u32 = 2;
/// The rounds that a part still gets once all its complete methods have met something too large.
const ROUNDS_OF_GRACE: u32 = 8;
/// What simplification may take: this much, and this much more for each gate.
const SIMPLIFY_WORK: (u64, u64) = (10_000_000, 1_000);
const SYMMETRY_WORK: u64 = 5_000_000;

pub struct Portfolio {
    store: Store,
    problem: Problem,
    unknowns: Vec<(TermId, Var)>,
    assumptions: Vec<TermId>,
    /// If the store keeps evidence: where the problem came from.
    source: Option<(Translator, Vec<Premise>)>,
    parts: Vec<Part>,
    /// Those of the parts that are still open, part by part.
    runners: Vec<Runner>,
    rounds: u32,
    /// The values that the satisfied parts have found.
    solution: Assignment,
    config: Config,
    statistics: Statistics,
}

/// Conjuncts that share no variable with the others.
struct Part {
    vars: Vec<Var>,
    /// The plain one, and each other once a procedure has needed it.
    variants: FxHashMap<Form, Variant>,
    is_satisfied: bool,
    met_too_large: bool,
    last_round: u32,
}

/// A problem that has a solution exactly if its part has.
struct Variant {
    problem: Problem,
    cnf: CnfId,
}

impl Portfolio {
    pub fn new(terms: &Terms, query: Query, config: &Config, budget: &Budget) -> Limited<Self> {
        let before = budget.spent();
        let formulas: Vec<TermId> =
            query.scopes.iter().flatten().chain(query.assumptions).copied().collect();
        let mut store = Store::keeping_evidence(config.keeps_evidence());
        let mut translator = Translator::new(config.avoids_tables);
        let translation = translator.translate(terms, &formulas, &mut store, budget)?;
        let premises = Premise::all(&formulas, &translation, &store);
        let source = store.keeps_evidence().then_some((translator, premises));
        let mut problem = Problem::new(&store.circuit, &translation.wires);
        simplify(&mut problem, &mut store, Elimination::Aliases, budget)?;
        Ok(Self {
            unknowns: translation.unknowns,
            assumptions: query.assumptions.to_vec(),
            source,
            ..Self::of_problem(store, problem, budget.spent() - before, config)
        })
    }

    /// The work of preprocessing is a measure of what it takes to start a procedure.
    fn of_problem(mut store: Store, problem: Problem, work: u64, config: &Config) -> Self {
        let setup_per_root = work / problem.roots().len().max(1) as u64;

        let mut parts = Vec::new();
        let mut runners = Vec::new();
        for roots in preprocess::components(&store.circuit, &store.pool, problem.roots()) {
            let (shape, vars) = Shape::of(&store, &roots);
            log::debug!("a part of {shape:?}");
            let setup = setup_per_root * roots.len() as u64;
            for (method, weight) in schedule(config.engine, shape) {
                // An audit could only take a symmetry's word, where the rest give it lemmas.
                if !(config.audit && method.form == Form::Ordered) {
                    runners.push(Runner::new(method, weight, parts.len(), shape, setup));
                }
            }
            let problem = Problem::new(&store.circuit, &roots);
            let plain = Variant { cnf: store.new_cnf(problem.roots()), problem };
            parts.push(Part {
                vars,
                variants: FxHashMap::from_iter([(Form::Plain, plain)]),
                is_satisfied: false,
                met_too_large: false,
                last_round: u32::MAX,
            });
        }
        Self {
            store,
            problem,
            unknowns: Vec::new(),
            assumptions: Vec::new(),
            source: None,
            parts,
            runners,
            rounds: 0,
            solution: Assignment::default(),
            config: config.clone(),
            statistics: Statistics::default(),
        }
    }

    /// Gives every procedure one turn; on several threads, as many as it takes for one to end.
    pub fn round(&mut self, budget: &Budget) -> Limited<Option<Outcome>> {
        let is_race = self.config.threads > 1
            && self.runners.len() > 1
            && self.rounds >= ROUNDS_ON_ONE_THREAD;
        self.rounds += 1;
        if is_race {
            self.race(budget)?;
        }
        let mut index = 0;
        while let Some(runner) = self.runners.get(index) {
            if !is_race && runner.end.is_none() {
                if !runner.sits_out() {
                    self.start(index, budget)?;
                }
                if self.runners[index].end.is_none() {
                    self.runners[index].take_turn(&self.store, budget)?;
                }
            }
            let runner = &mut self.runners[index];
            let part = runner.part;
            match runner.end.take() {
                None if runner.round <= self.parts[part].last_round => index += 1,
                None | Some(End::Answer(Answer::GaveUp)) => self.retire(index),
                Some(End::TooLarge) => self.retire_too_large(index),
                Some(End::Answer(Answer::Unsat(mut refutation))) => {
                    log::info!("decided by {}", runner.method.name);
                    let evidence = self.evidence(index, &mut refutation);
                    let core = Core::new(refutation, self.assumptions.clone(), evidence);
                    return Ok(Some(Outcome::Unsat(core)));
                }
                Some(End::Answer(Answer::Sat(assignment))) => {
                    log::info!("decided by {}", runner.method.name);
                    self.accept(index, assignment, budget)?;
                    index = self.runners.partition_point(|runner| runner.part < part);
                    while self.runners.get(index).is_some_and(|runner| runner.part == part) {
                        self.retire(index);
                    }
                }
            }
        }
        if self.runners.is_empty() { self.conclude(budget).map(Some) } else { Ok(None) }
    }

    pub fn run(&mut self, budget: &Budget) -> Limited<Outcome> {
        loop {
            if let Some(outcome) = self.round(budget)? {
                return Ok(outcome);
            }
        }
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.merge(&self.statistics);
        self.runners.iter().for_each(|runner| runner.report(statistics));
    }

    fn evidence(&mut self, index: usize, refutation: &mut Refutation) -> Option<Evidence> {
        let runner = &self.runners[index];
        let variant = &self.parts[runner.part].variants[&runner.method.form];
        let evidence = Evidence::of(refutation, &self.store, variant.cnf)?;
        let history = [&self.problem.history()[..], variant.problem.history()].concat();
        let (translator, premises) = self.source.take().unwrap_or_default();
        Some(evidence.derived_by(&translator, premises, history))
    }

    /// Threads only read the store, so whatever a runner needs in it is made beforehand.
    fn race(&mut self, budget: &Budget) -> Limited<()> {
        for index in 0..self.runners.len() {
            self.start(index, budget)?;
        }
        if self.runners.iter().any(|runner| runner.end.is_some()) {
            return Ok(());
        }
        let last_rounds = self.runners.iter().map(|runner| self.parts[runner.part].last_round);
        let last_round = last_rounds.fold(u32::MAX, u32::min);
        runner::race(&mut self.runners, last_round, &self.store, self.config.threads, budget)
    }

    /// Starts the runner, or ends one that would only repeat its plain twin.
    fn start(&mut self, index: usize, budget: &Budget) -> Limited<()> {
        let runner = &mut self.runners[index];
        if runner.is_started() {
            return Ok(());
        }
        let (variants, form) = (&mut self.parts[runner.part].variants, runner.method.form);
        if !variants.contains_key(&form) {
            variants.insert(form, variants[&Form::Plain].in_form(form, &mut self.store, budget)?);
        }
        let cnf = variants[&form].cnf;
        if form != Form::Plain && cnf == variants[&Form::Plain].cnf {
            runner.end = Some(End::Answer(Answer::GaveUp));
        } else {
            runner.start(&mut self.store, cnf, self.config.seed);
        }
        Ok(())
    }

    fn retire(&mut self, index: usize) {
        self.runners.remove(index).report(&mut self.statistics);
    }

    /// The searches for a model never end by themselves, so they cannot be left to run alone.
    fn retire_too_large(&mut self, index: usize) {
        let Runner { part, round, method, .. } = self.runners[index];
        log::debug!("{} met something too large", method.name);
        self.retire(index);
        self.parts[part].met_too_large = true;
        let mut others = self.runners.iter().filter(|runner| runner.part == part);
        if !others.any(|runner| runner.method.strategy.is_complete()) {
            let last_round = &mut self.parts[part].last_round;
            *last_round = (round + ROUNDS_OF_GRACE).min(*last_round);
        }
    }

    /// Takes the runner's solution of its part into the whole.
    fn accept(&mut self, index: usize, mut found: Assignment, budget: &Budget) -> Limited<()> {
        let runner = &self.runners[index];
        let part = &mut self.parts[runner.part];
        let problem = &part.variants[&runner.method.form].problem;
        problem.extend(&mut found, &self.store, budget)?;
        self.solution.inputs.extend(found.inputs);
        for &var in &part.vars {
            if let Some(value) = found.point.get(var) {
                self.solution.point.set(var, value.clone());
            }
        }
        part.is_satisfied = true;
        Ok(())
    }

    /// The outcome once no procedure is left, and none has refuted its part.
    fn conclude(&mut self, budget: &Budget) -> Limited<Outcome> {
        match self.parts.iter().find(|part| !part.is_satisfied) {
            Some(part) if part.met_too_large => Err(Stop::TooLarge),
            Some(_) => Ok(Outcome::Incomplete),
            None => {
                let mut solution = self.solution.clone();
                self.problem.extend(&mut solution, &self.store, budget)?;
                Ok(Outcome::Sat(solution.into_model(&self.unknowns)))
            }
        }
    }
}

impl Variant {
    /// It shares the clause form if nothing changes.
    fn in_form(&self, form: Form, store: &mut Store, budget: &Budget) -> Limited<Variant> {
        let mut problem = self.problem.clone();
        match form {
            Form::Plain => {}
            Form::Eager => simplify(&mut problem, store, Elimination::Eager, budget)?,
            Form::Ordered => problem.break_symmetries(store, SYMMETRY_WORK, budget)?,
        }
        let is_new = problem.roots() != self.problem.roots();
        Ok(Variant { cnf: if is_new { store.new_cnf(problem.roots()) } else { self.cnf }, problem })
    }
}

/// The evidence that the wires contradict each other, from model-constructing search, all of whose
/// lemmas have a rule. `None` if they do not.
pub fn refute(
    mut store: Store,
    wires: &[Wire],
    simplifies: bool,
    budget: &Budget,
) -> Limited<Option<Evidence>> {
    let mut problem = Problem::new(&store.circuit, wires);
    if simplifies {
        simplify(&mut problem, &mut store, Elimination::Aliases, budget)?;
    }
    let config = Config { engine: Engine::Mcsat, ..Config::default() };
    let mut portfolio = Portfolio::of_problem(store, problem, 0, &config);
    portfolio.runners.retain(|runner| match runner.method.form {
        Form::Plain => true,
        Form::Eager => simplifies,
        // Its new variables could be some that the rest of the proof has.
        Form::Ordered => false,
    });
    loop {
        match portfolio.round(budget)? {
            Some(Outcome::Unsat(core)) => return Ok(core.evidence.map(|evidence| *evidence)),
            Some(_) => return Ok(None),
            None => {}
        }
    }
}

/// The problem is left as it stands when the work runs out, or a step is too large.
fn simplify(
    problem: &mut Problem,
    store: &mut Store,
    elimination: Elimination,
    budget: &Budget,
) -> Limited<()> {
    let work = SIMPLIFY_WORK.0 + SIMPLIFY_WORK.1 * store.circuit.size() as u64;
    match budget.slice(work, || problem.simplify(store, elimination, budget)) {
        Ok(_) | Err(Stop::TooLarge) => Ok(()),
        Err(stop) => Err(stop),
    }
}
