//! Interned polynomials: equal up to a constant factor means equal ids.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::resultant::discriminant;
use super::{Monomial, Poly, Var, factoring, resultant};
use crate::budget::{Budget, Limited};
use crate::number::Sign;

/// A nonconstant primitive polynomial with a positive leading coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PolyId(u32);

impl PolyId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A polynomial up to a positive constant factor, which is all that its sign depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Normal {
    Constant(Sign),
    /// The sign is never zero.
    Multiple(Sign, PolyId),
}

#[derive(Clone)]
struct Entry {
    poly: Arc<Poly>,
    vars: Arc<[Var]>,
    degrees: Monomial,
    total_degree: u32,
    factors: Option<Factors>,
    square_free_factors: Option<Factors>,
}

/// Polynomials with multiplicities, ascending by id.
type Factors = Arc<[(PolyId, u32)]>;

#[derive(Clone, Default)]
pub struct Pool {
    entries: Vec<Entry>,
    ids: FxHashMap<Arc<Poly>, PolyId>,
    size: usize,
    coefficients: FxHashMap<(PolyId, Var), Arc<[Normal]>>,
    discriminants: FxHashMap<(PolyId, Var), Normal>,
    resultants: FxHashMap<(PolyId, PolyId, Var), Normal>,
}

impl Pool {
    pub fn intern(&mut self, poly: Poly) -> Normal {
        let sign = poly.leading_sign();
        if poly.is_constant() {
            return Normal::Constant(sign);
        }
        Normal::Multiple(sign, self.intern_normalized(poly.normalized()))
    }

    fn intern_normalized(&mut self, poly: impl Into<Arc<Poly>>) -> PolyId {
        *self.ids.entry(poly.into()).or_insert_with_key(|poly| {
            let degrees = poly.degrees();
            self.size += poly.terms().len() * (6 + poly.coefficient_words() as usize) + 32;
            self.entries.push(Entry {
                poly: poly.clone(),
                vars: degrees.powers().iter().rev().map(|power| power.0).collect(),
                degrees,
                total_degree: poly.total_degree(),
                factors: None,
                square_free_factors: None,
            });
            PolyId(self.entries.len() as u32 - 1)
        })
    }

    /// The id here of a polynomial of another pool.
    pub fn import(&mut self, other: &Pool, id: PolyId) -> PolyId {
        let own = self.intern_normalized(other.get(id));
        if other.entries[id.index()].factors.as_deref() == Some(&[(id, 1)]) {
            self.mark_irreducible(own);
        }
        own
    }

    fn mark_irreducible(&mut self, id: PolyId) {
        let entry = &mut self.entries[id.index()];
        entry.square_free_factors = Some(entry.factors.insert([(id, 1)].into()).clone());
    }

    /// Roughly the machine words that the polynomials take.
    pub fn size(&self) -> usize {
        self.size
    }

    /// A handle that lets the caller go on to change the pool.
    pub fn get(&self, id: PolyId) -> Arc<Poly> {
        self.entries[id.index()].poly.clone()
    }

    /// In ascending order.
    pub fn vars(&self, id: PolyId) -> &Arc<[Var]> {
        &self.entries[id.index()].vars
    }

    pub fn total_degree(&self, id: PolyId) -> u32 {
        self.entries[id.index()].total_degree
    }

    pub fn degree(&self, id: PolyId, var: Var) -> u32 {
        self.entries[id.index()].degrees.degree(var)
    }

    /// The coefficients of `var^0, var^1, ...` up to the degree.
    pub fn coefficients(&mut self, id: PolyId, var: Var) -> Arc<[Normal]> {
        if let Some(known) = self.coefficients.get(&(id, var)) {
            return known.clone();
        }
        let polys = self[id].coefficients(var);
        let normals: Arc<[Normal]> = polys.into_iter().map(|poly| self.intern(poly)).collect();
        self.coefficients.insert((id, var), normals.clone());
        normals
    }

    /// The irreducible factors. The product of their powers is the polynomial.
    pub fn factors(&mut self, id: PolyId, budget: &Budget) -> Limited<Factors> {
        if let Some(known) = &self.entries[id.index()].factors {
            return Ok(known.clone());
        }
        let factors = factoring::irreducible(&self[id], budget)?;
        let factors = self.intern_factors(factors);
        factors.iter().for_each(|&(factor, _)| self.mark_irreducible(factor));
        Ok(self.entries[id.index()].factors.insert(factors).clone())
    }

    /// Pairwise coprime square-free factors, among them each variable that divides the polynomial.
    /// The product of their powers is the polynomial.
    pub fn square_free_factors(&mut self, id: PolyId, budget: &Budget) -> Limited<Factors> {
        if let Some(known) = &self.entries[id.index()].square_free_factors {
            return Ok(known.clone());
        }
        let factors = factoring::square_free(&self[id], budget)?;
        let factors = self.intern_factors(factors);
        for &(factor, _) in factors.iter() {
            let known = &mut self.entries[factor.index()].square_free_factors;
            known.get_or_insert_with(|| [(factor, 1)].into());
        }
        Ok(self.entries[id.index()].square_free_factors.insert(factors).clone())
    }

    fn intern_factors(&mut self, factors: Vec<(Poly, u32)>) -> Factors {
        let intern = |(factor, multiplicity)| (self.intern_normalized(factor), multiplicity);
        let mut factors: Vec<_> = factors.into_iter().map(intern).collect();
        factors.sort_unstable();
        factors.into()
    }

    /// Up to its sign, since the order of the two is ignored.
    pub fn resultant(
        &mut self,
        left: PolyId,
        right: PolyId,
        var: Var,
        budget: &Budget,
    ) -> Limited<Normal> {
        let key = (left.min(right), left.max(right), var);
        if let Some(&known) = self.resultants.get(&key) {
            return Ok(known);
        }
        let normal = self.intern(resultant(&self[key.0], &self[key.1], var, budget)?);
        self.resultants.insert(key, normal);
        Ok(normal)
    }

    /// A positive constant below degree two.
    pub fn discriminant(&mut self, id: PolyId, var: Var, budget: &Budget) -> Limited<Normal> {
        if let Some(&known) = self.discriminants.get(&(id, var)) {
            return Ok(known);
        }
        let normal = self.intern(discriminant(&self[id], var, budget)?);
        self.discriminants.insert((id, var), normal);
        Ok(normal)
    }
}

impl Index<PolyId> for Pool {
    type Output = Poly;
    fn index(&self, id: PolyId) -> &Poly {
        &self.entries[id.index()].poly
    }
}
