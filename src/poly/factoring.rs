//! Square-free decomposition and factoring of multivariate polynomials over the integers.
//!
//! A polynomial is declared irreducible only when it has no content and an irreducible univariate
//! image of full degree. By Hilbert's irreducibility theorem most points show that at once, so a
//! failed lifting needs no recombination, only another point.

use smallvec::SmallVec;

use super::gcd::{gcd, gcd_of_all};
use super::image::{axis_images, image_work};
use super::lifting::lift;
use super::modular::Field;
use super::trace::traced;
use super::{Monomial, Poly, UPoly, Var};
use crate::budget::{Budget, Limited};
use crate::number::{Int, Rat};
use crate::random::Random;

/// Nonconstant normalised polynomials with multiplicities.
type Factors = Vec<(Poly, u32)>;

/// What one step has found out about a polynomial.
enum Step {
    Whole,
    /// Pairwise coprime factors: some that are final, and some that need another step.
    Split {
        done: Factors,
        open: Factors,
    },
}

/// The irreducible factors of a normalised polynomial.
pub fn irreducible(poly: &Poly, budget: &Budget) -> Limited<Factors> {
    traced("kernel::factor", &[poly], || decompose(poly, factoring_step, budget))
}

/// Pairwise coprime square-free factors of a normalised polynomial.
pub fn square_free(poly: &Poly, budget: &Budget) -> Limited<Factors> {
    traced("kernel::square-free", &[poly], || decompose(poly, square_free_step, budget))
}

fn decompose(
    poly: &Poly,
    step: fn(&Poly, &Budget) -> Limited<Step>,
    budget: &Budget,
) -> Limited<Factors> {
    let monomial = poly.monomial_content();
    let mut factors: Factors =
        monomial.powers().iter().map(|power| (Poly::var(power.0), power.1)).collect();
    let mut pending = vec![(poly.over(&monomial).into_owned(), 1)];
    while let Some((part, multiplicity)) = pending.pop() {
        budget.spend(10 + 2 * image_work(&part))?;
        let times = |(factor, inner): (Poly, u32)| (factor, inner * multiplicity);
        match part.total_degree() {
            0 => {}
            1 => factors.push((part, multiplicity)),
            _ => match step(&part, budget)? {
                Step::Whole => factors.push((part, multiplicity)),
                Step::Split { done, open } => {
                    factors.extend(done.into_iter().map(times));
                    pending.extend(open.into_iter().map(times));
                }
            },
        }
    }
    Ok(factors)
}

fn univariate_step(var: Var, factors: Vec<(UPoly, u32)>) -> Step {
    let done =
        factors.into_iter().map(|(factor, multiplicity)| (factor.to_poly(var), multiplicity));
    Step::Split { done: done.collect(), open: Vec::new() }
}

/// Splits off the factors that lack `var`, if there are any.
fn content_step(poly: &Poly, var: Var, budget: &Budget) -> Limited<Option<Step>> {
    // No variable divides it, so one coefficient of a single term settles the matter.
    let mut lens = SmallVec::<[usize; 16]>::from_elem(0, poly.degree(var) as usize + 1);
    poly.terms().iter().for_each(|term| lens[term.0.degree(var) as usize] += 1);
    if lens.contains(&1) {
        return Ok(None);
    }
    let content = gcd_of_all(poly.coefficients(var), budget)?;
    if content.is_constant() {
        return Ok(None);
    }
    let open = vec![(poly.quotient(&content, budget)?, 1), (content, 1)];
    Ok(Some(Step::Split { done: Vec::new(), open }))
}

fn square_free_step(poly: &Poly, budget: &Budget) -> Limited<Step> {
    let degrees = poly.degrees();
    if let [(var, _)] = *degrees.powers() {
        return Ok(univariate_step(var, UPoly::from_poly(poly).yun(budget)?));
    }
    let repeated =
        Monomial::from_powers(degrees.powers().iter().copied().filter(|power| power.1 > 1));
    if repeated.is_one() {
        return Ok(Step::Whole);
    }
    for field in Field::large() {
        let Some(images) = axis_images(poly, &repeated, field, budget)? else { continue };
        // A repeated factor shows in the image along each of its variables.
        for (&(var, _), image) in repeated.powers().iter().zip(images) {
            if !field.is_square_free(&image, budget)? {
                if let Some(step) = content_step(poly, var, budget)? {
                    return Ok(step);
                }
                return Ok(Step::Split { done: yun(poly, var, budget)?, open: Vec::new() });
            }
        }
        break;
    }
    Ok(Step::Whole)
}

/// Yun's square-free decomposition (1976) of a polynomial without content in `var`.
fn yun(poly: &Poly, var: Var, budget: &Budget) -> Limited<Factors> {
    let (mut rest, mut slope) = (poly.clone(), poly.derivative(var));
    let mut factors = Vec::new();
    let mut multiplicity = 0;
    while !rest.is_constant() {
        let factor = gcd(&rest, &slope, budget)?;
        if !factor.is_constant() {
            rest = rest.quotient(&factor, budget)?;
            slope = slope.quotient(&factor, budget)?;
            factors.extend((multiplicity > 0).then_some((factor, multiplicity)));
        }
        slope = &slope - &rest.derivative(var);
        multiplicity += 1;
    }
    Ok(factors)
}

fn factoring_step(poly: &Poly, budget: &Budget) -> Limited<Step> {
    let degrees = poly.degrees();
    let &(main, degree) =
        degrees.powers().iter().min_by_key(|power| power.1).expect("it is not constant");
    if degrees.powers().len() == 1 {
        return Ok(univariate_step(main, UPoly::from_poly(poly).zassenhaus(budget)?));
    }
    if let Some(step) = content_step(poly, main, budget)? {
        return Ok(step);
    }
    if degree == 1 {
        return Ok(Step::Whole);
    }
    for attempt in 0u64.. {
        let reach = 16 << attempt.min(40);
        let point = |var: Var| {
            let mut random = Random::new(attempt << 32 | u64::from(var.0));
            Int::from(random.between(2, reach) * if random.chance(0.5) { 1 } else { -1 })
        };
        let value = |var| (var != main).then(|| Rat::from(point(var)));
        let image = UPoly::from_poly(&poly.evaluate_partially(value, budget)?);
        if image.degree() < degree as usize {
            continue;
        }
        let mut images = image.zassenhaus(budget)?;
        if images.iter().any(|image| image.1 > 1) {
            let open = yun(poly, main, budget)?;
            if open.iter().any(|part| part.1 > 1) {
                return Ok(Step::Split { done: Vec::new(), open });
            }
            continue;
        }
        if images.len() == 1 {
            return Ok(Step::Whole);
        }
        images.sort_by_key(|image| image.0.degree());
        let (mut done, mut rest) = (Vec::new(), poly.clone());
        for (image, _) in &images[..images.len() - 1] {
            // The primes may be as unlucky as the point.
            let fields = Field::large().skip(attempt as usize);
            let Some((factor, cofactor)) = lift(&rest, main, point, image, fields, budget)? else {
                break;
            };
            done.push((factor, 1));
            rest = cofactor;
            // There is nothing to lift once the other variables are gone.
            if rest.vars().len() == 1 {
                break;
            }
        }
        if !done.is_empty() {
            return Ok(Step::Split { done, open: vec![(rest, 1)] });
        }
    }
    unreachable!("attempts never run out")
}
