//! Damped least squares (Levenberg and Marquardt) on the violations, from a random point.
//!
//! Inequalities are asked to hold with a margin, which leaves room for rounding. Where the margin
//! cannot be had, it shrinks.

use super::landscape::{Goal, Landscape, power};
use crate::budget::{Budget, Limited};
use crate::random::Random;
use crate::store::Cnf;

const MARGINS: [f64; 5] = [1e-1, 1e-2, 1e-3, 1e-5, 1e-8];
const STEPS_PER_MARGIN: usize = 60;
const CONJUGATE_STEPS: usize = 30;
/// A sum of squared residuals that counts as zero.
const SOLVED: f64 = 1e-22;

/// A residual, and its partial derivatives by coordinate; a coordinate may repeat.
type Row = (f64, Vec<(usize, f64)>);

/// A point that nearly satisfies the clauses, and the literals by which it does.
pub fn descend(
    cnf: &Cnf,
    landscape: &Landscape,
    random: &mut Random,
    budget: &Budget,
) -> Limited<Option<(Vec<f64>, Vec<Goal>)>> {
    let spread = [0.5, 1.0, 1.0, 4.0][random.below(4)];
    let start = |&(low, high): &(f64, f64)| match (low.is_finite(), high.is_finite()) {
        (true, true) => low + (high - low) * random.unit(),
        (true, false) => low + spread * random.unit(),
        (false, true) => high - spread * random.unit(),
        (false, false) => spread * (2.0 * random.unit() - 1.0),
    };
    let mut point: Vec<f64> = landscape.bounds.iter().map(start).collect();
    let mut goals = Vec::new();
    for margin in MARGINS {
        let cost;
        (goals, cost) = minimise(cnf, landscape, &mut point, margin, budget)?;
        if cost <= SOLVED {
            break;
        }
        // The margin alone cannot explain a cost this high: this is a local minimum.
        if !cost.is_finite() || cost > 2.0 * margin * margin * goals.len() as f64 {
            return Ok(None);
        }
    }
    Ok(Some((point, goals)))
}

fn minimise(
    cnf: &Cnf,
    landscape: &Landscape,
    point: &mut Vec<f64>,
    margin: f64,
    budget: &Budget,
) -> Limited<(Vec<Goal>, f64)> {
    let assess = |point: &[f64]| {
        let square = |goal: Goal| goal.residual(landscape.value(goal, point), margin).powi(2);
        budget.spend(landscape.size)?;
        let goals = landscape.goals(cnf, square);
        let cost: f64 = goals.iter().map(|&goal| square(goal)).sum();
        Ok((goals, cost))
    };
    let (mut goals, mut cost) = assess(point)?;
    let (mut damping, mut stalls) = (1e-1, 0);
    for _ in 0..STEPS_PER_MARGIN {
        if cost <= SOLVED || stalls > 5 {
            break;
        }
        budget.spend(2 * landscape.size)?;
        let rows: Vec<Row> =
            goals.iter().filter_map(|&goal| row(landscape, goal, point, margin)).collect();
        let step = damped_step(&rows, point.len(), damping, budget)?;
        let moved: Vec<f64> = point.iter().zip(step).map(|(value, step)| value + step).collect();
        let (new_goals, new_cost) = assess(&moved)?;
        stalls = if new_cost < 0.99 * cost { 0 } else { stalls + 1 };
        if new_cost < cost {
            (*point, goals, cost, damping) = (moved, new_goals, new_cost, damping / 4.0);
        } else {
            damping *= 8.0;
        }
    }
    Ok((goals, cost))
}

pub fn row(landscape: &Landscape, goal: Goal, point: &[f64], margin: f64) -> Option<Row> {
    let residual = goal.residual(landscape.value(goal, point), margin);
    if residual == 0.0 && goal.signs != crate::number::Signs::EQ {
        return None;
    }
    let mut slopes = Vec::new();
    for (factor, powers) in landscape.function(goal) {
        for &(coordinate, exponent) in powers {
            let lowered = powers.iter().map(|&(other, exponent)| {
                power(point[other as usize], exponent - u32::from(other == coordinate))
            });
            slopes.push((
                coordinate as usize,
                factor * f64::from(exponent) * lowered.product::<f64>(),
            ));
        }
    }
    slopes.sort_by_key(|slope| slope.0);
    slopes.dedup_by(|next, kept| {
        if next.0 == kept.0 {
            kept.1 += next.1;
        }
        next.0 == kept.0
    });
    Some((residual, slopes))
}

/// Solves `(JᵀJ + damping) step = -Jᵀ residuals` by conjugate gradients.
fn damped_step(rows: &[Row], dimension: usize, damping: f64, budget: &Budget) -> Limited<Vec<f64>> {
    let dot = |left: &[f64], right: &[f64]| {
        left.iter().zip(right).map(|(left, right)| left * right).sum::<f64>()
    };
    let transposed = |weight: &dyn Fn(&Row) -> f64| {
        let mut sum = vec![0.0; dimension];
        for row in rows {
            let weight = weight(row);
            row.1.iter().for_each(|&(coordinate, slope)| sum[coordinate] += weight * slope);
        }
        sum
    };
    let work =
        (rows.iter().map(|row| 2 + row.1.len()).sum::<usize>() + 2 * dimension) as u64 / 5 + 10;
    let mut rest = transposed(&|row| -row.0);
    let (mut step, mut direction, mut norm) =
        (vec![0.0; dimension], rest.clone(), dot(&rest, &rest));
    let enough = norm * 1e-6;
    for _ in 0..CONJUGATE_STEPS {
        if norm <= enough {
            break;
        }
        budget.spend(work)?;
        let mut image = transposed(&|row| {
            row.1.iter().map(|&(coordinate, slope)| slope * direction[coordinate]).sum()
        });
        image
            .iter_mut()
            .zip(&direction)
            .for_each(|(image, direction)| *image += damping * direction);
        let length = norm / dot(&direction, &image);
        step.iter_mut().zip(&direction).for_each(|(step, direction)| *step += length * direction);
        rest.iter_mut().zip(&image).for_each(|(rest, image)| *rest -= length * image);
        let last_norm = std::mem::replace(&mut norm, dot(&rest, &rest));
        direction
            .iter_mut()
            .zip(&rest)
            .for_each(|(direction, rest)| *direction = rest + norm / last_norm * *direction);
    }
    Ok(step)
}
