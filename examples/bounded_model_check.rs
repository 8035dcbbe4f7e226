//! Unrolls the logistic map `x' = 4x(1 - x)` step by step, and asks in a scope of its own whether
//! the new state can be bad.

use vsmt::Operator::{Equal, Greater, LessEqual, Multiply, Subtract};
use vsmt::{Answer, Error, Solver, Sort};

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (one, four) = (solver.integer(1), solver.integer(4));
    let (low, high, bad) =
        (solver.decimal("0.01")?, solver.decimal("0.02")?, solver.decimal("0.7")?);

    let mut states = vec![solver.constant("x0", Sort::Real)];
    let start = solver.apply(LessEqual, [&low, &states[0], &high])?;
    solver.assert(&start)?;

    for step in 1..=5 {
        let (last, next) = (&states[step - 1], solver.constant(&format!("x{step}"), Sort::Real));
        let room = solver.apply(Subtract, [&one, last])?;
        let image = solver.apply(Multiply, [&four, last, &room])?;
        let transition = solver.apply(Equal, [&next, &image])?;
        solver.assert(&transition)?;

        solver.push(1)?;
        let is_bad = solver.apply(Greater, [&next, &bad])?;
        solver.assert(&is_bad)?;
        states.push(next);
        let answer = solver.check()?;
        println!("step {step}: {answer}");
        if answer == Answer::Sat {
            for state in &states {
                println!("  {state:?} = {}", solver.value(state)?);
            }
            break;
        }
        solver.pop(1)?;
    }
    Ok(())
}
