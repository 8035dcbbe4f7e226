//! Multiplication and exact division of sparse polynomials.
//!
//! Where they fit, monomials are packed into one word, so that multiplying them is an addition,
//! and coefficients are summed in machine integers.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use dashu_int::ops::DivRem;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Limited, Stop};
use crate::number::{Int, int};

/// A product of a higher total degree is refused, so that exponents cannot overflow.
const MAX_DEGREE: u32 = 1 << 24;
/// Up to this many products of terms, sorting them is cheaper than packing.
const FEW_PRODUCTS: usize = 24;
/// The most slots of an array that has one for every possible monomial.
const MAX_SLOTS: u64 = 1 << 20;

/// A way to write monomials as keys that keep their order.
trait Encoding {
    type Key: Clone + Ord + Hash;
    /// The work of one multiplication and look-up.
    const WORK: u64;
    fn encode(&self, monomial: &Monomial) -> Self::Key;
    fn decode(&self, key: Self::Key) -> Monomial;
    fn times(left: &Self::Key, right: &Self::Key) -> Self::Key;
}

struct Unpacked;

impl Encoding for Unpacked {
    type Key = Monomial;
    const WORK: u64 = 12;

    fn encode(&self, monomial: &Monomial) -> Monomial {
        monomial.clone()
    }

    fn decode(&self, key: Monomial) -> Monomial {
        key
    }

    fn times(left: &Monomial, right: &Monomial) -> Monomial {
        left.times(right)
    }
}

/// Exponents as the digits of a number in a mixed radix.
struct Packing {
    /// Each variable with the weight of its digit, descending.
    weights: SmallVec<[(Var, u64); 8]>,
    /// One more than the largest key.
    slots: u64,
}

impl Packing {
    /// For monomials of at most these degrees; `None` if a word is too short.
    fn new(degrees: &Monomial) -> Option<Self> {
        let mut packing = Self { weights: SmallVec::new(), slots: 1 };
        for &(var, degree) in degrees.powers().iter().rev() {
            packing.weights.push((var, packing.slots));
            packing.slots = packing.slots.checked_mul(u64::from(degree) + 1)?;
        }
        packing.weights.reverse();
        Some(packing)
    }
}

impl Encoding for Packing {
    type Key = u64;
    const WORK: u64 = 1;

    fn encode(&self, monomial: &Monomial) -> u64 {
        let mut weights = self.weights.iter();
        let digits = monomial.powers().iter().map(|&(var, exponent)| {
            weights
                .find(|weight| weight.0 == var)
                .map_or(0, |weight| weight.1 * u64::from(exponent))
        });
        digits.sum()
    }

    fn decode(&self, mut key: u64) -> Monomial {
        Monomial::from_powers(self.weights.iter().map(|&(var, weight)| {
            let exponent = if key < weight { 0 } else { key / weight };
            key -= exponent * weight;
            (var, exponent as u32)
        }))
    }

    fn times(left: &u64, right: &u64) -> u64 {
        left + right
    }
}

/// A sum of products of coefficients.
trait Sum: Clone + Default + PartialEq + Into<Int> {
    type Factor<'a>: Copy;
    fn factor(coefficient: &Int) -> Self::Factor<'_>;
    fn add_product(&mut self, left: Self::Factor<'_>, right: Self::Factor<'_>);
}

impl Sum for i128 {
    type Factor<'a> = i64;

    fn factor(coefficient: &Int) -> i64 {
        coefficient.try_into().expect("the caller has measured the coefficients")
    }

    fn add_product(&mut self, left: i64, right: i64) {
        *self += i128::from(left) * i128::from(right);
    }
}

impl Sum for Int {
    type Factor<'a> = &'a Int;

    fn factor(coefficient: &Int) -> &Int {
        coefficient
    }

    fn add_product(&mut self, left: &Int, right: &Int) {
        *self += left * right;
    }
}

/// The operands of a product, with what one pair of their terms costs.
struct Product<'a> {
    short: &'a Poly,
    long: &'a Poly,
    pair_work: u64,
    term_bytes: usize,
    budget: &'a Budget,
}

impl Product<'_> {
    fn by_sorting(&self) -> Limited<Poly> {
        let pairs = self.short.terms().len() * self.long.terms().len();
        self.budget.reserve(pairs * self.term_bytes)?;
        self.budget.spend(pairs as u64 * (4 + self.pair_work))?;
        if let [(monomial, factor)] = self.short.terms() {
            return Ok(self.long.times_term(monomial, factor));
        }
        let mut terms = Vec::with_capacity(pairs);
        for (monomial, factor) in self.short.terms() {
            let row = self.long.terms().iter();
            terms.extend(row.map(|term| (term.0.times(monomial), &term.1 * factor)));
        }
        Ok(Poly::from_terms(terms))
    }

    fn by_encoding<S: Sum>(&self) -> Limited<Poly> {
        let degrees = self.short.degrees().times(&self.long.degrees());
        let pairs = self.short.terms().len() as u64 * self.long.terms().len() as u64;
        match Packing::new(&degrees) {
            Some(packing) if packing.slots <= MAX_SLOTS.min(8 * pairs) => {
                self.in_array::<S>(&packing)
            }
            Some(packing) => self.in_table::<S, _>(&packing),
            None => self.in_table::<S, _>(&Unpacked),
        }
    }

    fn in_array<S: Sum>(&self, packing: &Packing) -> Limited<Poly> {
        self.budget.reserve(packing.slots as usize * self.term_bytes)?;
        self.budget.spend(packing.slots / 8)?;
        let mut sums = vec![S::default(); packing.slots as usize];
        let row = encoded::<S, _>(self.long, packing);
        for (key, factor) in encoded::<S, _>(self.short, packing) {
            self.budget.spend(row.len() as u64 * (1 + 4 * self.pair_work) / 4)?;
            let sums = &mut sums[key as usize..];
            row.iter().for_each(|&(key, other)| sums[key as usize].add_product(factor, other));
        }
        let sums = sums.into_iter().enumerate().rev();
        self.decoded(sums.map(|(key, sum)| (key as u64, sum)), packing)
    }

    fn in_table<S: Sum, E: Encoding>(&self, encoding: &E) -> Limited<Poly> {
        let row = encoded::<S, _>(self.long, encoding);
        let mut sums = FxHashMap::<E::Key, S>::default();
        for (key, factor) in encoded::<S, _>(self.short, encoding) {
            self.budget.spend(row.len() as u64 * (E::WORK + self.pair_work))?;
            if sums.capacity() < sums.len() + row.len() {
                self.budget.reserve(2 * (sums.len() + row.len()) * self.term_bytes)?;
                sums.reserve(2 * row.len());
            }
            for (other_key, other) in &row {
                sums.entry(E::times(&key, other_key)).or_default().add_product(factor, *other);
            }
        }
        self.budget.spend(sums.len() as u64 * 3 * E::WORK)?;
        let mut sums: Vec<_> = sums.into_iter().collect();
        sums.sort_unstable_by(|left, right| right.0.cmp(&left.0));
        self.decoded(sums.into_iter(), encoding)
    }

    fn decoded<S: Sum, E: Encoding>(
        &self,
        sums: impl Iterator<Item = (E::Key, S)>,
        encoding: &E,
    ) -> Limited<Poly> {
        let mut terms = Vec::with_capacity(self.short.terms().len() + self.long.terms().len());
        for (key, sum) in sums.filter(|entry| entry.1 != S::default()) {
            self.budget.spend(6)?;
            terms.push((encoding.decode(key), sum.into()));
        }
        Ok(Poly::from_sorted(terms))
    }
}

fn encoded<'a, S: Sum, E: Encoding>(poly: &'a Poly, encoding: &E) -> Vec<(E::Key, S::Factor<'a>)> {
    poly.terms().iter().map(|term| (encoding.encode(&term.0), S::factor(&term.1))).collect()
}

impl Poly {
    pub fn mul(&self, other: &Poly, budget: &Budget) -> Limited<Poly> {
        let in_order = self.terms().len() <= other.terms().len();
        let (short, long) = if in_order { (self, other) } else { (other, self) };
        let (rows, columns) = (short.terms().len(), long.terms().len());
        if rows == 0 {
            return Ok(Poly::zero());
        }
        if short.total_degree() + long.total_degree() > MAX_DEGREE {
            return Err(Stop::Memory);
        }
        let (short_bits, long_bits) = (short.coefficient_bits(), long.coefficient_bits());
        let small = short_bits.max(long_bits) < 64
            && short_bits + long_bits + (rows.ilog2() as usize) < 126;
        let words = |bits: usize| bits.div_ceil(64) as u64;
        let pair_work =
            if small { 0 } else { 2 + int::product_work(words(short_bits), words(long_bits)) };
        let term_bytes = size_of::<(Monomial, Int)>() + (short_bits + long_bits) / 8;
        let product = Product { short, long, pair_work, term_bytes, budget };
        budget.spend(4 + 2 * (rows + columns) as u64)?;
        if rows == 1 || rows.saturating_mul(columns) <= FEW_PRODUCTS {
            product.by_sorting()
        } else if small {
            product.by_encoding::<i128>()
        } else {
            product.by_encoding::<Int>()
        }
    }

    /// `None` unless the quotient has integer coefficients and there is no remainder.
    pub fn div_exact(&self, divisor: &Poly, budget: &Budget) -> Limited<Option<Poly>> {
        budget.spend(4 + 6 * (self.terms().len() + divisor.terms().len()) as u64)?;
        let (Some(last), Some(divisor_last)) = (self.terms().last(), divisor.terms().last()) else {
            return Ok((!divisor.is_zero()).then(Poly::zero));
        };
        if divisor.terms().len() == 1 {
            let step = int::product_work(self.coefficient_words(), divisor.coefficient_words());
            budget.spend(step * self.terms().len() as u64)?;
            let terms = self.terms().iter().map(|term| divide_term(&term.0, &term.1, divisor_last));
            return Ok(terms.collect::<Option<_>>().map(Poly::from_sorted));
        }
        if divide_term(&last.0, &last.1, divisor_last).is_none() {
            return Ok(None);
        }
        let degrees = self.degrees();
        let Some(room) = degrees.over(&divisor.degrees()) else { return Ok(None) };
        match Packing::new(&degrees) {
            Some(packing) => self.long_division(divisor, &room, &packing, budget),
            None => self.long_division(divisor, &room, &Unpacked, budget),
        }
    }

    /// No monomial of an exact quotient exceeds `room`, and that keeps the keys from overflowing.
    fn long_division<E: Encoding>(
        &self,
        divisor: &Poly,
        room: &Monomial,
        encoding: &E,
        budget: &Budget,
    ) -> Limited<Option<Poly>> {
        let row = encoded::<Int, _>(divisor, encoding);
        let entries = self.terms().iter().map(|term| (encoding.encode(&term.0), term.1.clone()));
        let mut rest: FxHashMap<E::Key, Int> = entries.collect();
        let mut keys: BinaryHeap<E::Key> = rest.keys().cloned().collect();
        let (mut quotient, divisor_words) = (Vec::new(), divisor.coefficient_words());
        while let Some(key) = keys.pop() {
            let Some(value) = rest.remove(&key).filter(|value| !value.is_zero()) else { continue };
            let term = divide_term(&encoding.decode(key), &value, &divisor.terms()[0]);
            let Some((monomial, factor)) = term.filter(|term| term.0.divides(room)) else {
                return Ok(None);
            };
            let step = E::WORK + int::product_work(int::words(&factor), divisor_words);
            budget.spend(10 + step * row.len() as u64)?;
            let key = encoding.encode(&monomial);
            for (other_key, other) in &row[1..] {
                match rest.entry(E::times(&key, other_key)) {
                    Entry::Occupied(mut entry) => *entry.get_mut() -= &factor * *other,
                    Entry::Vacant(entry) => {
                        keys.push(entry.key().clone());
                        entry.insert(-(&factor * *other));
                    }
                }
            }
            quotient.push((monomial, factor));
        }
        Ok(Some(Poly::from_sorted(quotient)))
    }

    /// Division by a known divisor.
    pub(super) fn quotient(&self, divisor: &Poly, budget: &Budget) -> Limited<Poly> {
        Ok(self.div_exact(divisor, budget)?.expect("the division is exact"))
    }
}

fn divide_term(monomial: &Monomial, factor: &Int, by: &(Monomial, Int)) -> Option<(Monomial, Int)> {
    let monomial = monomial.over(&by.0)?;
    let (quotient, remainder) = factor.div_rem(&by.1);
    remainder.is_zero().then_some((monomial, quotient))
}
