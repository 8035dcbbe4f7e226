//! The public API, where a script cannot reach.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use vsmt::Operator::{Add, Equal, Greater, Multiply};
use vsmt::{Answer, BigInt, BigRational, Error, Reason, Solver, Sort, Term, Value};

fn count(solver: &Solver, name: &str) -> u64 {
    solver.statistics().into_iter().find(|count| count.0 == name).unwrap().1
}

#[test]
fn the_types_can_cross_threads() {
    fn movable<T: Send>() {}
    fn shareable<T: Send + Sync>() {}
    movable::<(Solver, vsmt::smtlib::Session)>();
    shareable::<(Term, Value, Error, vsmt::Options)>();
}

#[test]
fn misuse_is_a_typed_error() {
    let (mut solver, mut other) = (Solver::new(), Solver::new());
    let (x, foreign) = (solver.constant("x", Sort::Real), other.constant("x", Sort::Real));
    let one = solver.integer(1);
    assert_eq!(solver.apply(Add, [&x, &foreign]), Err(Error::ForeignTerm));
    assert_eq!(solver.assert(&other.boolean(true)), Err(Error::ForeignTerm));
    assert!(matches!(solver.assert(&x), Err(Error::Sort { found: Sort::Real, .. })));
    assert_eq!(solver.substitute(&x, [(&one, &x)]), Err(Error::NotAConstant));
    assert_eq!(solver.decimal("1e3"), Err(Error::NotADecimal));
    assert_eq!(solver.root(&[], 0), Err(Error::NoSuchRoot));
    assert_eq!(solver.pop(1), Err(Error::Pop { requested: 1, open: 0 }));
    assert_eq!(solver.value(&x), Err(Error::NoModel));
    assert_eq!(solver.unsat_core(), Err(Error::NoCore));
    assert_eq!(solver.check(), Ok(Answer::Sat));
}

#[test]
fn an_algebraic_value_describes_itself() -> Result<(), Error> {
    let mut solver = Solver::new();
    // (x - 1)^2 (x^2 - 2)
    let coefficients = [-2, 4, -1, -2, 1].map(BigInt::from);
    let (rational, irrational) = (solver.root(&coefficients, 1)?, solver.root(&coefficients, 0)?);
    solver.check()?;
    assert_eq!(solver.value(&rational)?, Value::Rational(BigRational::from(BigInt::from(1))));
    let value = solver.value(&irrational)?;
    assert!((value.to_f64().unwrap() + std::f64::consts::SQRT_2).abs() < 1e-14);
    let Value::Algebraic(root) = value else { panic!("{value:?} is irrational") };
    assert_eq!((root.coefficients(), root.index()), (&[-2, 0, 1].map(BigInt::from)[..], 0));
    let (low, high) = root.interval();
    assert_eq!(solver.root_between(root.coefficients(), low, high)?, irrational);
    Ok(())
}

#[test]
fn a_check_stops_while_the_flag_is_set() -> Result<(), Error> {
    let (mut solver, cancel) = (Solver::new(), Arc::new(AtomicBool::new(true)));
    solver.options_mut().cancel = Some(cancel.clone());
    assert_eq!(solver.check()?, Answer::Unknown(Reason::Cancelled));
    cancel.store(false, Ordering::Relaxed);
    assert_eq!(solver.check()?, Answer::Sat);
    Ok(())
}

#[test]
fn popped_terms_are_freed_and_held_ones_stay_valid() -> Result<(), Error> {
    let mut solver = Solver::new();
    let (mut held, mut most) = (Vec::new(), 0);
    for round in 0..400 {
        solver.push(1)?;
        let (x, bound) = (solver.constant("x", Sort::Real), solver.integer(round));
        let mut litter = x.clone();
        for _ in 0..200 {
            litter = solver.apply(Multiply, [&litter, &x])?;
        }
        let above = solver.apply(Greater, [&x, &bound])?;
        solver.assert(&above)?;
        assert_eq!(solver.check()?, Answer::Sat);
        solver.pop(1)?;
        if round % 50 == 0 {
            let pinned = solver.apply(Equal, [&x, &bound])?;
            if round % 100 == 0 { solver.assert(&pinned) } else { solver.assert_tracked(&pinned) }?;
            held.push((round, x, above));
        }
        most = most.max(count(&solver, "terms"));
    }
    assert!(most < 20_000, "{most} terms");
    assert_eq!(count(&solver, "checks"), 400);
    for (round, x, above) in held {
        assert_eq!(solver.check()?, Answer::Sat);
        assert_eq!((x.name(), solver.value(&x)?.to_string()), (Some("x"), round.to_string()));
        let bound = solver.integer(round);
        assert_eq!(solver.apply(Greater, [&x, &bound])?, above);
        assert_eq!(solver.check_assuming(&[above])?, Answer::Unsat);
    }
    Ok(())
}
