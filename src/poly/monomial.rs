//! Variables and their power products.

use std::fmt;

use smallvec::SmallVec;

/// A result of a higher total degree is refused, so that exponents cannot overflow.
pub const MAX_DEGREE: u32 = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Powers with positive exponents, highest variable first, so that the derived order is the
/// lexicographic monomial order.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(SmallVec<[(Var, u32); 3]>);

impl Clone for Monomial {
    /// A copy of the memory, where the derived one would push power after power.
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Monomial {
    pub fn one() -> Self {
        Self::default()
    }

    pub fn power(var: Var, exponent: u32) -> Self {
        Self::from_powers([(var, exponent)])
    }

    /// The variables must be distinct and descending.
    pub fn from_powers(powers: impl IntoIterator<Item = (Var, u32)>) -> Self {
        let monomial = Self(powers.into_iter().filter(|&(_, exponent)| exponent > 0).collect());
        debug_assert!(monomial.0.is_sorted_by(|left, right| left.0 > right.0));
        monomial
    }

    pub fn powers(&self) -> &[(Var, u32)] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self, var: Var) -> u32 {
        const SHORT: usize = 8;
        if self.0.len() <= SHORT {
            return self.0.iter().find(|power| power.0 == var).map_or(0, |power| power.1);
        }
        self.0.binary_search_by(|power| var.cmp(&power.0)).map_or(0, |place| self.0[place].1)
    }

    pub fn total_degree(&self) -> u32 {
        self.0.iter().fold(0, |sum, power| sum.saturating_add(power.1))
    }

    pub fn without(&self, var: Var) -> Self {
        Self(self.0.iter().copied().filter(|power| power.0 != var).collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return if self.is_one() { other } else { self }.clone();
        }
        let mut product = SmallVec::new();
        let mut rest = other.0.iter().copied().peekable();
        for &(var, exponent) in &self.0 {
            while let Some(power) = rest.next_if(|power| power.0 > var) {
                product.push(power);
            }
            let more = rest.next_if(|power| power.0 == var).map_or(0, |power| power.1);
            product.push((var, exponent + more));
        }
        product.extend(rest);
        Self(product)
    }

    pub fn divides(&self, other: &Self) -> bool {
        self.0.iter().all(|&(var, exponent)| other.degree(var) >= exponent)
    }

    /// `None` unless `divisor` divides.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        divisor.divides(self).then(|| self.combine(divisor, |own, other| own - other))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        self.combine(other, u32::min)
    }

    /// The powers of those variables that occur in `other`.
    pub fn restricted_to(&self, other: &Self) -> Self {
        self.combine(other, |own, other| if other > 0 { own } else { 0 })
    }

    /// Becomes the least common multiple.
    pub fn raise_to(&mut self, other: &Self) {
        let mut place = 0;
        for &(var, exponent) in &other.0 {
            place += self.0[place..].iter().take_while(|power| power.0 > var).count();
            match self.0.get_mut(place) {
                Some(power) if power.0 == var => power.1 = power.1.max(exponent),
                _ => self.0.insert(place, (var, exponent)),
            }
        }
    }

    /// Gives each variable of `self` a new exponent, from its exponents here and in `other`.
    fn combine(&self, other: &Self, exponent: impl Fn(u32, u32) -> u32) -> Self {
        Self::from_powers(self.0.iter().map(|&(var, own)| (var, exponent(own, other.degree(var)))))
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "x{}", self.0)
    }
}
