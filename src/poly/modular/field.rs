//! Prime fields with Montgomery multiplication.

use crate::number::Int;
use crate::random::Random;

/// Every prime of [`Field::large`] exceeds two to this power.
pub const PRIME_BITS: usize = 61;

/// Finding a prime costs more than a small gcd, so the compiler finds the first ones.
static LARGE: [Field; 24] = {
    let mut fields = [Field::new((1 << 62) - 1).next_below(); 24];
    let mut index = 1;
    while index < fields.len() {
        fields[index] = fields[index - 1].next_below();
        index += 1;
    }
    fields
};

/// The integers modulo an odd prime below `2^62`. The element `a` is the word `a * 2^64 mod p`,
/// so zero is `0` but one is [`Field::one`].
#[derive(Clone, Copy)]
pub struct Field {
    prime: u64,
    /// Of the prime, modulo `2^64`.
    prime_inverse: u64,
    one: u64,
    /// The element `2^64`.
    radix: u64,
}

impl Field {
    const fn new(prime: u64) -> Self {
        let mut prime_inverse = prime;
        while prime.wrapping_mul(prime_inverse) != 1 {
            let error = 2u64.wrapping_sub(prime.wrapping_mul(prime_inverse));
            prime_inverse = prime_inverse.wrapping_mul(error);
        }
        let one = prime.wrapping_neg() % prime;
        let radix = (one as u128 * one as u128 % prime as u128) as u64;
        Self { prime, prime_inverse, one, radix }
    }

    /// The fields of the primes below `2^62`, descending.
    pub fn large() -> impl Iterator<Item = Field> {
        let mut last = LARGE[0];
        (0..).map(move |index| {
            last = LARGE.get(index).copied().unwrap_or_else(|| last.next_below());
            last
        })
    }

    /// The fields of the primes from `least` on, which must be more than one.
    pub fn small(least: usize) -> impl Iterator<Item = Field> {
        let is_prime =
            |&odd: &u64| (3..=odd.isqrt()).step_by(2).all(|divisor| !odd.is_multiple_of(divisor));
        (least as u64 | 1..).step_by(2).filter(is_prime).map(Field::new)
    }

    const fn next_below(self) -> Self {
        let mut odd = self.prime;
        loop {
            odd -= 2;
            let sieved = odd.is_multiple_of(3) || odd.is_multiple_of(5) || odd.is_multiple_of(7);
            if !sieved && Self::new(odd).passes_miller_rabin() {
                return Self::new(odd);
            }
        }
    }

    /// Sinclair's bases leave no pseudoprime below `2^64`.
    const fn passes_miller_rabin(self) -> bool {
        const BASES: [u64; 7] = [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022];
        let twos = (self.prime - 1).trailing_zeros();
        let minus_one = self.prime - self.one;
        let mut index = 0;
        while index < BASES.len() {
            let mut power = self.pow(self.word(BASES[index]), (self.prime - 1) >> twos);
            let mut passed = power == self.one;
            let mut squarings = 0;
            while squarings < twos {
                passed |= power == minus_one;
                power = self.mul(power, power);
                squarings += 1;
            }
            if !passed {
                return false;
            }
            index += 1;
        }
        true
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    pub fn one(self) -> u64 {
        self.one
    }

    /// The element that a natural number stands for.
    pub const fn word(self, value: u64) -> u64 {
        self.mul(value, self.radix)
    }

    pub fn int(self, value: &Int) -> u64 {
        let (sign, words) = value.as_sign_words();
        let base = if dashu_int::Word::BITS == 64 { self.radix } else { self.word(1 << 32) };
        let mut digits = words.iter().rev().map(|&word| self.reduce_digit(word.into()));
        let top = digits.next().unwrap_or(0);
        let magnitude = digits.fold(top, |sum, digit| self.add(self.mul(sum, base), digit));
        if sign == dashu_int::Sign::Negative { self.neg(magnitude) } else { magnitude }
    }

    fn reduce_digit(self, digit: u128) -> u64 {
        self.reduce(digit * u128::from(self.radix))
    }

    /// The integer of least magnitude that stands for the element.
    pub fn signed(self, element: u64) -> i64 {
        let value = self.reduce(element.into());
        if value > self.prime / 2 { value as i64 - self.prime as i64 } else { value as i64 }
    }

    /// Never zero.
    pub fn random(self, random: &mut Random) -> u64 {
        1 + ((u128::from(random.word()) * u128::from(self.prime - 1)) >> 64) as u64
    }

    /// Divides by `2^64`. The high word must be below the prime.
    #[inline(always)]
    const fn reduce(self, wide: u128) -> u64 {
        let multiple = (wide as u64).wrapping_mul(self.prime_inverse) as u128 * self.prime as u128;
        self.sub((wide >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline(always)]
    pub const fn add(self, left: u64, right: u64) -> u64 {
        self.sub(left + right, self.prime)
    }

    #[inline(always)]
    pub const fn sub(self, left: u64, right: u64) -> u64 {
        // A mask, because a branch here is mispredicted half of the time.
        let difference = left.wrapping_sub(right);
        difference.wrapping_add(self.prime & ((difference as i64) >> 63) as u64)
    }

    #[inline(always)]
    pub fn neg(self, element: u64) -> u64 {
        self.sub(0, element)
    }

    #[inline(always)]
    pub const fn mul(self, left: u64, right: u64) -> u64 {
        self.reduce(left as u128 * right as u128)
    }

    /// `a * b + c * d`, with one reduction.
    #[inline(always)]
    pub fn mul_add_mul(self, a: u64, b: u64, c: u64, d: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b) + u128::from(c) * u128::from(d))
    }

    /// The sum of the products, with one reduction.
    #[inline]
    pub fn dot<'a>(self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        if self.prime < 1 << 16 {
            // Nothing can overflow, and the narrow factors let the compiler use vector instructions.
            let products =
                pairs.map(|(&left, &right)| u64::from(left as u32) * u64::from(right as u32));
            return self.reduce(products.sum::<u64>().into());
        }
        self.reduce(pairs.fold(0, |sum: u128, (&left, &right)| {
            let sum = sum + u128::from(left) * u128::from(right);
            u128::from(self.sub((sum >> 64) as u64, self.prime)) << 64 | u128::from(sum as u64)
        }))
    }

    pub const fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = if exponent & 1 == 1 { base } else { self.one };
        while exponent > 1 {
            exponent >>= 1;
            base = self.mul(base, base);
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// Zero for zero.
    pub fn inverse(self, element: u64) -> u64 {
        if element == self.one {
            return element;
        }
        let (mut large, mut small) = (self.prime, self.reduce(element.into()));
        let (mut previous, mut current) = (0i64, 1i64);
        while small != 0 {
            (previous, current) = (current, previous - (large / small) as i64 * current);
            (large, small) = (small, large % small);
        }
        self.word(previous.rem_euclid(self.prime as i64) as u64)
    }

    /// Inverts all elements at the cost of one inversion. None may be zero.
    pub fn invert_all(self, elements: &mut [u64]) {
        let mut prefixes = Vec::with_capacity(elements.len());
        let mut running = self.one;
        for &element in &*elements {
            prefixes.push(running);
            running = self.mul(running, element);
        }
        running = self.inverse(running);
        for (element, prefix) in elements.iter_mut().zip(prefixes).rev() {
            (*element, running) = (self.mul(running, prefix), self.mul(running, *element));
        }
    }
}
