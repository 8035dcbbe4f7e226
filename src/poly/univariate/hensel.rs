//! Quadratic Hensel lifting of a factorisation from a prime to one of its powers.
//!
//! Each factor is lifted on its own by Newton's iteration, which needs no tree of products.

use super::{product, subtract_multiple, words};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};
use crate::poly::modular::{Dense, Field};

/// Monic polynomials whose product is a multiple of the given one, modulo `modulus`.
pub struct Lifted {
    pub factors: Vec<Vec<Int>>,
    pub modulus: Int,
}

/// Lifts the monic coprime factors of `poly` over `field`, to a modulus of more than `bits` bits.
pub fn lift(
    poly: &[Int],
    field: Field,
    images: &[Dense],
    bits: usize,
    budget: &Budget,
) -> Limited<Lifted> {
    // Sixteen times the logarithm of the prime, rounded down.
    let prime_bits = int::bits(&Int::from(field.prime()).pow(16)) - 1;
    let exponents = std::iter::successors(Some(16 * bits / prime_bits + 1), |&exponent| {
        (exponent > 1).then_some(exponent.div_ceil(2))
    });
    let mut moduli: Vec<Int> = exponents.map(|power| Int::from(field.prime()).pow(power)).collect();
    moduli.reverse();
    let modulus = moduli[moduli.len() - 1].clone();
    let (mut factors, mut rest) = (Vec::new(), poly.to_vec());
    for image in &images[..images.len() - 1] {
        let factor = lift_factor(&rest, field, image, &moduli, budget)?;
        rest = divide(&mut rest, &factor, &modulus, budget)?;
        factors.push(factor);
    }
    // The last and largest factor is what the others leave.
    let leading = &poly[poly.len() - 1];
    let start = Int::from(field.signed(field.inverse(field.int(leading))));
    let inverse = moduli.iter().fold(start, |old, modulus| (2 - leading * &old) * old % modulus);
    rest.iter_mut().for_each(|coefficient| *coefficient = &*coefficient * &inverse % &modulus);
    factors.push(rest);
    Ok(Lifted { factors, modulus })
}

fn lift_factor(
    poly: &[Int],
    field: Field,
    image: &[u64],
    moduli: &[Int],
    budget: &Budget,
) -> Limited<Vec<Int>> {
    let integers = |image: &[u64]| image.iter().map(|&entry| field.signed(entry).into()).collect();
    let cofactor = field.divide(&mut field.image(poly), image, budget)?;
    let inverse = field.inverse_modulo(&cofactor, image, budget)?.expect("the factors are coprime");
    let (mut factor, mut inverse): (Vec<Int>, Vec<Int>) = (integers(image), integers(&inverse));
    for (step, pair) in moduli.windows(2).enumerate() {
        let (old, new) = (&pair[0], &pair[1]);
        let times = |left: &[Int], right: &[Int]| {
            let mut product = product(left, right, budget)?;
            divide(&mut product, &factor, old, budget).map(|_| product)
        };
        let mut error = poly.to_vec();
        let mut cofactor = divide(&mut error, &factor, new, budget)?;
        if step > 0 {
            divide(&mut cofactor, &factor, old, budget)?;
            let mut correction = times(&cofactor, &inverse)?;
            correction.iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
            correction[0] += 2;
            inverse = times(&inverse, &correction)?;
        }
        error.iter_mut().for_each(|entry| *entry /= old);
        let change = times(&error, &inverse)?;
        subtract_multiple(&mut factor, &-old, &change);
    }
    Ok(factor)
}

/// Division by a monic polynomial: returns the quotient, and leaves the remainder in `poly`.
fn divide(
    poly: &mut Vec<Int>,
    divisor: &[Int],
    modulus: &Int,
    budget: &Budget,
) -> Limited<Vec<Int>> {
    let degree = divisor.len() - 1;
    let step = int::product_work(int::words(modulus), words(divisor));
    for position in (0..poly.len()).rev() {
        budget.spend(step * if position >= degree { degree as u64 + 3 } else { 3 })?;
        let (low, high) = poly.split_at_mut(position);
        high[0] %= modulus;
        if position >= degree {
            subtract_multiple(&mut low[position - degree..], &high[0], divisor);
        }
    }
    Ok(poly.split_off(degree.min(poly.len())))
}
