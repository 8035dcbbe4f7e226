//! The multivariate gcd. One image per variable bounds its degrees, which settles most calls;
//! the rest go to sparse modular interpolation.

use super::deflation::Strides;
use super::image::{Plane, Planes, axis_images, line, random_point};
use super::modular::{Dense, Field, Nodes};
use super::trace::traced;
use super::zippel::{Candidate, Terms, Unknown, interpolate};
use super::{Monomial, Poly, UPoly, Var};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};

/// The gcd over the rationals: primitive, with a positive leading coefficient.
pub fn gcd(left: &Poly, right: &Poly, budget: &Budget) -> Limited<Poly> {
    traced("kernel::gcd", &[left, right], || sparse_gcd(left, right, budget))
}

fn sparse_gcd(left: &Poly, right: &Poly, budget: &Budget) -> Limited<Poly> {
    budget.spend(8 + 4 * (left.terms().len() + right.terms().len()) as u64)?;
    if left.is_zero() || right.is_zero() || left == right {
        return Ok(if left.is_zero() { right } else { left }.clone().normalized());
    }
    let (left_monomial, right_monomial) = (left.monomial_content(), right.monomial_content());
    let common = left_monomial.gcd(&right_monomial);
    if left.terms().len() == 1 || right.terms().len() == 1 {
        return Ok(Poly::term(common, Int::ONE));
    }
    let rest =
        gcd_without_monomials(&left.over(&left_monomial), &right.over(&right_monomial), budget)?;
    Ok(if common.is_one() { rest } else { rest.times_term(&common, &Int::ONE) })
}

/// The normalised gcd of all the polynomials.
pub fn gcd_of_all(mut polys: Vec<Poly>, budget: &Budget) -> Limited<Poly> {
    polys.retain(|poly| !poly.is_zero());
    polys.sort_by_key(|poly| poly.terms().len());
    let mut common = Poly::zero();
    for poly in &polys {
        common = sparse_gcd(&common, poly, budget)?;
        if common.is_constant() {
            break;
        }
    }
    Ok(common)
}

/// The normalised polynomial without its factors that lack `var`.
pub fn primitive_part(poly: Poly, var: Var, budget: &Budget) -> Limited<Poly> {
    let content = gcd_of_all(poly.coefficients(var), budget)?;
    Ok(if content.is_constant() { poly } else { poly.quotient(&content, budget)? }.normalized())
}

fn gcd_without_monomials(left: &Poly, right: &Poly, budget: &Budget) -> Limited<Poly> {
    let (left_degrees, right_degrees) = (left.degrees(), right.degrees());
    if let ([(var, _)], [(other, _)]) = (left_degrees.powers(), right_degrees.powers())
        && var == other
    {
        return Ok(UPoly::from_poly(left)
            .modular_gcd(&UPoly::from_poly(right), budget)?
            .to_poly(*var));
    }
    let bounds = degree_bounds((left, &left_degrees), (right, &right_degrees), budget)?;
    if bounds.is_one() {
        return Ok(Poly::constant(1));
    }
    for (divisor, degrees, other) in [(left, &left_degrees, right), (right, &right_degrees, left)] {
        if *degrees == bounds {
            let divisor = divisor.clone().normalized();
            if other.div_exact(&divisor, budget)?.is_some() {
                return Ok(divisor);
            }
        }
    }
    if left_degrees.powers().len().max(right_degrees.powers().len()) > bounds.powers().len() {
        let mut parts = left.parts_in(&bounds);
        parts.extend(right.parts_in(&bounds));
        return gcd_of_all(parts, budget);
    }
    match Strides::of(left, right) {
        Some(strides) => strides.inflate(&gcd_without_monomials(
            &strides.deflate(left),
            &strides.deflate(right),
            budget,
        )?),
        None => by_interpolation(left, right, &bounds, budget),
    }
}

/// A monomial that the degrees of the gcd do not exceed, and almost surely equal.
fn degree_bounds(
    left: (&Poly, &Monomial),
    right: (&Poly, &Monomial),
    budget: &Budget,
) -> Limited<Monomial> {
    let left_shared = left.1.restricted_to(right.1);
    let right_shared = right.1.restricted_to(left.1);
    if left_shared.is_one() {
        return Ok(left_shared);
    }
    for field in Field::large() {
        if let Some(left_images) = axis_images(left.0, &left_shared, field, budget)?
            && let Some(right_images) = axis_images(right.0, &right_shared, field, budget)?
        {
            let mut bounds = Vec::new();
            for (power, (left, right)) in
                left_shared.powers().iter().zip(left_images.into_iter().zip(right_images))
            {
                bounds.push((power.0, field.gcd(left, right, budget)?.len() as u32 - 1));
            }
            return Ok(Monomial::from_powers(bounds));
        }
    }
    unreachable!("primes never run out")
}

/// Both have just the variables of `bounds`, and at least two.
fn by_interpolation(
    left: &Poly,
    right: &Poly,
    bounds: &Monomial,
    budget: &Budget,
) -> Limited<Poly> {
    let cost = |&&(var, degree): &&(Var, u32)| {
        (left.leading_len(var).min(right.leading_len(var)), std::cmp::Reverse(degree))
    };
    budget.spend((bounds.powers().len() * (left.terms().len() + right.terms().len())) as u64)?;
    let main = bounds.powers().iter().min_by_key(cost).expect("there are variables").0;
    let others: Vec<Var> = bounds.without(main).powers().iter().map(|power| power.0).collect();
    let (left_leading, right_leading) =
        (left.leading_coefficient(main), right.leading_coefficient(main));
    let scale = int::gcd(&left_leading.content(), &right_leading.content());
    let leading = sparse_gcd(&left_leading, &right_leading, budget)?.scaled(&scale);
    let unknown = ScaledGcd { left, right, bounds: bounds.times(&leading.degrees()), leading };
    let mut candidate = Candidate::default();
    for field in Field::large() {
        let Some(image) = unknown.image(field, main, &others, budget)? else { continue };
        let Some(scaled) = candidate.add(field, main, image, budget)? else { continue };
        // No image has a lower degree than the gcd, so a common divisor lacks only the content.
        let divisor = primitive_part(scaled, main, budget)?;
        if let Some(left_rest) = left.div_exact(&divisor, budget)?
            && let Some(right_rest) = right.div_exact(&divisor, budget)?
        {
            if divisor.degrees() == *bounds {
                return Ok(divisor);
            }
            let parts = [left_rest.coefficients(main), right_rest.coefficients(main)].concat();
            return divisor.mul(&gcd_of_all(parts, budget)?, budget);
        }
    }
    unreachable!("primes never run out")
}

/// The multiple of the gcd whose leading coefficient in the main variable is `leading`.
struct ScaledGcd<'a> {
    left: &'a Poly,
    right: &'a Poly,
    leading: Poly,
    bounds: Monomial,
}

impl ScaledGcd<'_> {
    fn image(
        &self,
        field: Field,
        main: Var,
        others: &[Var],
        budget: &Budget,
    ) -> Limited<Option<Terms>> {
        let anchor = random_point(field, 2);
        let mut planes = Vec::new();
        for input in self.inputs() {
            let fixed = |var| Some(anchor(var));
            planes.push(
                Planes::new(input, (main, others[0]), field, fixed, anchor, budget)?
                    .advance(budget)?,
            );
        }
        let Some(line) = scaled_line(field, &planes, anchor(others[0]), budget)? else {
            return Ok(None);
        };
        interpolate(self, field, (main, others), anchor, line, budget)
    }
}

fn scaled_line(field: Field, inputs: &[Plane], at: u64, budget: &Budget) -> Limited<Option<Dense>> {
    let entries: usize = inputs.iter().map(|plane| plane.len() * plane[0].len()).sum();
    budget.spend(40 + entries as u64 / 3)?;
    let leading = field.evaluate(&inputs[2][0], at);
    let (left, right) = (line(field, &inputs[0], at), line(field, &inputs[1], at));
    if left.len() < inputs[0].len() || right.len() < inputs[1].len() {
        return Ok(None);
    }
    Ok(Some(field.with_leading(field.gcd(left, right, budget)?, leading)))
}

impl Unknown for ScaledGcd<'_> {
    fn inputs(&self) -> Vec<&Poly> {
        vec![self.left, self.right, &self.leading]
    }

    fn plane(
        &self,
        field: Field,
        inputs: Vec<Plane>,
        second: Var,
        (at, first): (u64, Dense),
        budget: &Budget,
    ) -> Limited<Option<Plane>> {
        let columns = inputs[0][0].len().min(inputs[1][0].len());
        let nodes = Nodes::new(field, at, columns.min(self.bounds.degree(second) as usize + 1));
        let mut plane: Plane = first.into_iter().map(|entry| vec![entry]).collect();
        for &point in &nodes.points[1..] {
            let line = scaled_line(field, &inputs, point, budget)?;
            let Some(line) = line.filter(|line| line.len() == plane.len()) else { return Ok(None) };
            plane.iter_mut().zip(line).for_each(|(row, entry)| row.push(entry));
        }
        plane.iter_mut().try_for_each(|row| nodes.interpolate(row, budget))?;
        Ok(Some(plane))
    }
}
