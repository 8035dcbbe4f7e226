//! Cancels a hard check from another thread, and goes on with the same solver.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use vsmt::Operator::{Distinct, Equal, Or};
use vsmt::{Error, Solver, Sort, Term};

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    let holes: Vec<Term> = (0..20).map(|hole| solver.integer(hole)).collect();
    let pigeons: Vec<Term> = (0..21).map(|_| solver.constant("pigeon", Sort::Real)).collect();
    for pigeon in &pigeons {
        let seats = holes.iter().map(|hole| solver.apply(Equal, [pigeon, hole]));
        let seats: Vec<Term> = seats.collect::<Result<_, _>>()?;
        let is_seated = solver.apply(Or, &seats)?;
        solver.assert(&is_seated)?;
    }
    let all_apart = solver.apply(Distinct, &pigeons)?;

    let cancel = Arc::new(AtomicBool::new(false));
    solver.options_mut().cancel = Some(cancel.clone());
    let answer = thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(Duration::from_millis(200));
            cancel.store(true, Ordering::Relaxed);
        });
        solver.check_assuming(&[all_apart])
    })?;
    println!("one pigeon to a hole: {answer:?}");

    cancel.store(false, Ordering::Relaxed);
    println!("any number to a hole: {:?}", solver.check()?);
    Ok(())
}
