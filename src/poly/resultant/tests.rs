use super::*;
use crate::poly::tests::Shape;
use crate::random::Random;

/// Which method a call takes depends on its size, so each is also tried on the same inputs.
#[test]
fn the_three_methods_agree() {
    let (mut random, budget, var) = (Random::new(8), Budget::unlimited(), Var(0));
    for round in 0..120 {
        let shape = Shape {
            stride: 1,
            vars: 1 + round % 3,
            degree: 7 - 2 * (round as usize % 3),
            ..Shape::random(&mut random)
        };
        let mut pair = [shape.poly(&mut random), shape.poly(&mut random)];
        pair.sort_by_key(|poly| poly.degree(var));
        let [low, high] = &pair;
        if low.degree(var) > 0 {
            let (upper, lower) = (high.coefficients(var), low.coefficients(var));
            let on_grid = Grid::new([high, low], var).unwrap().resultant(&budget);
            assert_eq!(bezout::resultant(&upper, &lower, &budget), on_grid);
            assert_eq!(subresultant::resultant(&upper, &lower, &budget), on_grid);
        }
    }
}
