//! Variable orders for lifting. The variable that is assigned last is projected first.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::poly::{PolyId, Pool, Var};

#[derive(Default)]
struct Usage {
    degree: u32,
    /// The highest total degree of a term that has the variable.
    term_degree: u32,
    terms: usize,
    polys: usize,
}

/// Brown's heuristic: project first what has the lowest degree, then the lowest terms, then the
/// fewest terms.
pub fn brown(pool: &Pool, polys: impl IntoIterator<Item = PolyId>) -> Vec<Var> {
    descending(pool, polys, |usage| (usage.degree, usage.term_degree, usage.terms))
}

/// Assigns first what has the highest degree, then what occurs in the most polynomials.
pub fn by_occurrence(pool: &Pool, polys: impl IntoIterator<Item = PolyId>) -> Vec<Var> {
    descending(pool, polys, |usage| (usage.degree, usage.polys))
}

fn descending<K: Ord>(
    pool: &Pool,
    polys: impl IntoIterator<Item = PolyId>,
    key: impl Fn(&Usage) -> K,
) -> Vec<Var> {
    let mut usages: FxHashMap<Var, Usage> = FxHashMap::default();
    for poly in polys {
        for (monomial, _) in pool[poly].terms() {
            for &(var, exponent) in monomial.powers() {
                let usage = usages.entry(var).or_default();
                usage.degree = usage.degree.max(exponent);
                usage.term_degree = usage.term_degree.max(monomial.total_degree());
                usage.terms += 1;
            }
        }
        pool.vars(poly).iter().for_each(|&var| usages.entry(var).or_default().polys += 1);
    }
    let mut vars: Vec<Var> = usages.keys().copied().collect();
    vars.sort_by_cached_key(|var| (Reverse(key(&usages[var])), *var));
    vars
}
