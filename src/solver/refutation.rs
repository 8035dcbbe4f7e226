//! What stands behind an `unsat`: its certificate, and its replay by another SAT solver.

use super::error::{Error, Result, stopped};
use super::nested::{Nested, is_for_elimination};
use super::{Finding, Optimum, Solver};
use crate::budget::{Budget, Limits};
use crate::certificate;
use crate::search::{Config, Core, Evidence, Outcome, Query, Search};
use crate::term::TermId;

/// A certificate may take this much work, and this many times that of the check on top.
const CERTIFICATE_WORK: (u64, u64) = (2_000_000_000, 20);
/// The same for a second search, which takes no step that lacks a rule.
pub(super) const PLAIN_SEARCH_WORK: (u64, u64) = (100_000_000, 2);

/// Certificates and lemmas.
impl Solver {
    /// The certificate of the last check, which `vsmt-check` verifies against a script of the same
    /// problem. `check` says which check of that script it was, counting from 1. Constants are
    /// matched by name.
    ///
    /// The check must have been made under [`Options::produce_certificates`], and have been `unsat`
    /// or found optima. For each of those, a further search proves that no model is better. The limits of the
    /// options hold anew. A lemma that cannot be proved within them, and what comes from
    /// eliminating quantifiers, become steps that the checker reports as unverified.
    ///
    /// ```
    /// use vsmt::{Answer, Operator, Solver, Sort};
    ///
    /// let mut solver = Solver::new();
    /// solver.options_mut().produce_certificates = true;
    /// let (x, zero) = (solver.constant("x", Sort::Real), solver.integer(0));
    /// let square = solver.apply(Operator::Multiply, [&x, &x])?;
    /// let is_negative = solver.apply(Operator::Less, [&square, &zero])?;
    /// solver.assert(&is_negative)?;
    /// assert_eq!(solver.check()?, Answer::Unsat);
    ///
    /// let script = "(declare-const x Real) (assert (< (* x x) 0)) (check-sat)";
    /// let verdict = vsmt_check::check(script, &solver.certificate(1)?, &Default::default());
    /// assert_eq!(verdict.to_string(), "valid: check 1 of 1 is unsat");
    /// # Ok::<(), vsmt::Error>(())
    /// ```
    ///
    /// [`Options::produce_certificates`]: super::Options::produce_certificates
    pub fn certificate(&mut self, check: usize) -> Result<String> {
        let work = self.refutation_work().unwrap_or(0);
        let limits = self.options.budget().limits().clone();
        let most = CERTIFICATE_WORK.0.saturating_add(work.saturating_mul(CERTIFICATE_WORK.1));
        let budget = Budget::new(Limits { work: limits.work.or(Some(most)), ..limits });
        if let Finding::Model { optima, assumptions, .. } = &self.finding
            && optima.iter().any(|optimum| *optimum != Optimum::Unbounded)
            && self.options.produce_certificates
        {
            let (optima, assumptions) = (optima.clone(), assumptions.clone());
            return Ok(self.certificates_of_optima(check, &optima, &assumptions, &budget));
        }
        self.refutation_work().ok_or(Error::NoCertificate)?;
        let claim = &format!("(check {check})");
        if let Some(evidence) = self.refute_plainly(work, &budget) {
            self.grounds = Grounds::Evidence(evidence);
        }
        match &mut self.grounds {
            Grounds::Evidence(evidence) => {
                let name_of = |term| self.heap.name_of(term);
                Ok(certificate::write(evidence, claim, &self.heap.terms, &name_of, &budget))
            }
            Grounds::BeyondTheFormat => Ok(certificate::without_proof(claim)),
            Grounds::NotKept => Err(Error::NoCertificate),
        }
    }

    /// Where the last check took that much work and eliminated a quantifier or a table, for which
    /// there is no rule: another refutation, if one is soon found.
    fn refute_plainly(&mut self, work: u64, budget: &Budget) -> Option<Box<Evidence>> {
        let has_shortcuts = match &self.grounds {
            Grounds::Evidence(evidence) => evidence.has_shortcuts(),
            Grounds::BeyondTheFormat => true,
            Grounds::NotKept => false,
        };
        let (true, Finding::Core { core, .. }) = (has_shortcuts, &self.finding) else {
            return None;
        };
        let most = PLAIN_SEARCH_WORK.0.saturating_add(work.saturating_mul(PLAIN_SEARCH_WORK.1));
        self.refute_by_rules(self.formulas(core), most, budget)
    }

    /// A refutation that takes no step without a rule, if that much work finds one.
    pub(super) fn refute_by_rules(
        &mut self,
        formulas: Vec<TermId>,
        most: u64,
        budget: &Budget,
    ) -> Option<Box<Evidence>> {
        let query = Query { scopes: &[formulas], assumptions: &[] };
        let oracle = Nested::without_elimination();
        let config = Config { avoids_tables: true, ..self.options.config() };
        let terms = &mut self.heap.terms;
        let search = || Search::default().check_with(Some(&oracle), terms, query, &config, budget);
        match budget.slice(most, search) {
            Ok(Some(Outcome::Unsat(core))) => core.evidence,
            _ => None,
        }
    }

    /// After an `unsat` under [`Options::check_unsat`]: the arithmetic lemmas that it rests on, as
    /// an SMT-LIB script in which every check must be `unsat`, for another solver to audit.
    ///
    /// [`Options::check_unsat`]: super::Options::check_unsat
    pub fn lemmas(&self) -> Option<&str> {
        self.refutation_work().and(self.lemmas.as_deref())
    }

    /// Under [`Options::check_unsat`](super::Options::check_unsat), has the refutation replayed,
    /// and returns its lemmas.
    pub(super) fn audit(&self, core: &mut Core, budget: &Budget) -> Result<Option<String>> {
        if !self.options.check_unsat {
            return Ok(None);
        }
        let evidence = core.evidence.as_mut().expect("an audited search keeps its evidence");
        // The replay is not part of the search, so it is not charged to it.
        let budget = Budget::new(Limits { work: None, ..budget.limits().clone() });
        let lemmas = certificate::audit(evidence, &budget).map_err(stopped)?;
        lemmas
            .map(Some)
            .map_err(|cause| Error::Internal(format!("the refutation failed its check: {cause}")))
    }

    pub(super) fn grounds_of(&self, core: &mut Core, formulas: &[TermId]) -> Grounds {
        let is_covered = !is_for_elimination(&self.heap.terms, formulas);
        match core.evidence.take() {
            _ if !self.options.produce_certificates => Grounds::NotKept,
            Some(evidence) if is_covered => Grounds::Evidence(evidence),
            _ => Grounds::BeyondTheFormat,
        }
    }
}

/// What the certificate of the last `unsat` can be made from.
pub(super) enum Grounds {
    NotKept,
    Evidence(Box<Evidence>),
    BeyondTheFormat,
}
