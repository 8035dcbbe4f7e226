//! Interned polynomials: equal up to a constant factor means equal ids.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Poly, Var};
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
    total_degree: u32,
}

#[derive(Clone, Default)]
pub struct Pool {
    entries: Vec<Entry>,
    ids: FxHashMap<Arc<Poly>, PolyId>,
}

impl Pool {
    pub fn intern(&mut self, poly: Poly) -> Normal {
        let sign = poly.leading_sign();
        if poly.is_constant() {
            return Normal::Constant(sign);
        }
        let poly = if sign == Sign::Negative { -poly } else { poly }.primitive();
        if let Some(&id) = self.ids.get(&poly) {
            return Normal::Multiple(sign, id);
        }
        let id = PolyId(self.entries.len() as u32);
        let (vars, total_degree, poly) = (poly.vars().into(), poly.total_degree(), Arc::new(poly));
        self.ids.insert(poly.clone(), id);
        self.entries.push(Entry { poly, vars, total_degree });
        Normal::Multiple(sign, id)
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
        self[id].degree(var)
    }
}

impl Index<PolyId> for Pool {
    type Output = Poly;
    fn index(&self, id: PolyId) -> &Poly {
        &self.entries[id.index()].poly
    }
}
