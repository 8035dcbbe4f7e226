use num_bigint::BigInt;
use num_rational::BigRational;

use super::*;
use crate::random::Random;

/// Clusters around the powers of two at which the representation changes.
fn integer(random: &mut Random) -> BigInt {
    let shift = [0, 0, 3, 31, 62, 63, 64, 127, 200][random.below(9)];
    (BigInt::from(random.between(-2, 2)) << shift) + random.between(-6, 6)
}

fn rational(random: &mut Random) -> BigRational {
    let bottom = integer(random);
    BigRational::new(integer(random), if bottom == BigInt::ZERO { 1.into() } else { bottom })
}

#[test]
fn rationals_agree_with_num_rational() {
    let mut random = Random::new(1);
    for _ in 0..5_000 {
        let (p, q) = (rational(&mut random), rational(&mut random));
        let (a, b) = (Rat::from(&p), Rat::from(&q));
        assert_eq!(BigRational::from(&a), p);
        assert_eq!(&a + &b, Rat::from(&(&p + &q)));
        assert_eq!(&a - &b, Rat::from(&(&p - &q)));
        assert_eq!(&a * &b, Rat::from(&(&p * &q)));
        assert_eq!(a.pow(5), Rat::from(&p.pow(5)));
        assert_eq!(a.cmp(&b), p.cmp(&q));
        assert_eq!(int::to_bigint(&a.floor()), p.floor().to_integer());
        assert_eq!(int::to_bigint(&a.ceil()), p.ceil().to_integer());
        if !b.is_zero() {
            assert_eq!(&a / &b, Rat::from(&(&p / &q)));
            assert_eq!(b.inverse(), Rat::from(&q.recip()));
        }
    }
}

#[test]
fn integers_agree_with_num_bigint() {
    let mut random = Random::new(2);
    for _ in 0..5_000 {
        let (p, q) = (integer(&mut random), integer(&mut random));
        let (a, b) = (int::from_bigint(&p), int::from_bigint(&q));
        assert_eq!(int::to_bigint(&(&a * &b - &a)), &p * &q - &p);
        assert_eq!(int::bits(&a) as u64, p.bits());
        let (mut x, mut y) = (p.magnitude().clone(), q.magnitude().clone());
        while y.bits() > 0 {
            (x, y) = (y.clone(), x % y);
        }
        assert_eq!(int::to_bigint(&int::gcd(&a, &b)), x.into());
    }
}

#[test]
fn the_simplest_rational_is_the_first_by_denominator() {
    let mut random = Random::new(3);
    for _ in 0..1_000 {
        let low = Rat::ratio(random.between(-20, 20), random.between(1, 9));
        let high = &low + Rat::ratio(random.between(1, 9), random.between(1, 20));
        let first = (1..)
            .flat_map(|q| (0..30 * q).flat_map(move |p| [Rat::ratio(p, q), Rat::ratio(-p, q)]))
            .find(|value| low < *value && *value < high);
        assert_eq!(Some(Rat::simplest_between(&low, &high)), first);
    }
}
