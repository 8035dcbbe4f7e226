//! Running sums of products of coefficients. Up to a few dozen words, allocating a number for each
//! product would cost more than computing it.

use dashu_int::{DoubleWord, Sign, UBig, Word};

use crate::number::Int;

/// A growing list of sums.
pub trait Sums {
    type Factor<'a>: Copy;
    fn factor(coefficient: &Int, negated: bool) -> Self::Factor<'_>;
    fn push_zero(&mut self);
    fn add_product(&mut self, slot: usize, left: Self::Factor<'_>, right: Self::Factor<'_>);
    fn take(&mut self, slot: usize) -> Int;
}

impl Sums for Vec<i128> {
    type Factor<'a> = i64;

    fn factor(coefficient: &Int, negated: bool) -> i64 {
        let value: i64 = coefficient.try_into().expect("the caller has measured the coefficients");
        if negated { -value } else { value }
    }

    fn push_zero(&mut self) {
        self.push(0);
    }

    #[inline]
    fn add_product(&mut self, slot: usize, left: i64, right: i64) {
        self[slot] += i128::from(left) * i128::from(right);
    }

    fn take(&mut self, slot: usize) -> Int {
        self[slot].into()
    }
}

/// For each sum, its positive and its negative products, added up in a fixed number of words.
pub struct FixedWidth {
    width: usize,
    words: Vec<Word>,
}

impl FixedWidth {
    /// For sums of magnitudes of at most this many bits.
    pub fn new(bits: usize) -> Self {
        Self { width: bits / Word::BITS as usize + 2, words: Vec::new() }
    }
}

impl Sums for FixedWidth {
    /// Whether it is negative, and its magnitude.
    type Factor<'a> = (bool, &'a [Word]);

    fn factor(coefficient: &Int, negated: bool) -> (bool, &[Word]) {
        let (sign, words) = coefficient.as_sign_words();
        ((sign == Sign::Negative) != negated, words)
    }

    fn push_zero(&mut self) {
        self.words.resize(self.words.len() + 2 * self.width, 0);
    }

    #[inline]
    fn add_product(&mut self, slot: usize, left: (bool, &[Word]), right: (bool, &[Word])) {
        let half = 2 * slot + usize::from(left.0 != right.0);
        let sum = &mut self.words[half * self.width..][..self.width];
        let mut overflow = 0;
        for (shift, &digit) in left.1.iter().enumerate() {
            let mut carry = 0;
            for (word, &other) in sum[shift..].iter_mut().zip(right.1) {
                let product = DoubleWord::from(digit) * DoubleWord::from(other);
                carry = add_to_word(word, product + carry);
            }
            overflow = add_to_word(&mut sum[shift + right.1.len()], carry + overflow);
        }
        for word in &mut sum[left.1.len() + right.1.len()..] {
            if overflow == 0 {
                break;
            }
            overflow = add_to_word(word, overflow);
        }
    }

    fn take(&mut self, slot: usize) -> Int {
        let (positive, negative) = self.words[2 * slot * self.width..].split_at(self.width);
        Int::from(UBig::from_words(positive)) - UBig::from_words(&negative[..self.width])
    }
}

/// Returns the carry.
#[inline(always)]
fn add_to_word(word: &mut Word, addend: DoubleWord) -> DoubleWord {
    let sum = DoubleWord::from(*word) + addend;
    *word = sum as Word;
    sum >> Word::BITS
}

impl Sums for Vec<Int> {
    /// Whether it is negated, and its value before that.
    type Factor<'a> = (bool, &'a Int);

    fn factor(coefficient: &Int, negated: bool) -> (bool, &Int) {
        (negated, coefficient)
    }

    fn push_zero(&mut self) {
        self.push(Int::ZERO);
    }

    fn add_product(&mut self, slot: usize, left: (bool, &Int), right: (bool, &Int)) {
        let product = left.1 * right.1;
        self[slot] += if left.0 == right.0 { product } else { -product };
    }

    fn take(&mut self, slot: usize) -> Int {
        std::mem::take(&mut self[slot])
    }
}
