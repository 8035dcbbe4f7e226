use super::row::Row;
use super::*;
use crate::random::Random;

const PLAIN: usize = 3;

/// `factors . x + constant > 0`, or `>= 0`.
#[derive(Clone)]
struct Inequality {
    factors: Vec<Rat>,
    constant: Rat,
    strict: bool,
}

impl Inequality {
    fn holds(&self, point: &[Rat]) -> bool {
        let value =
            self.factors.iter().zip(point).fold(self.constant.clone(), |sum, (a, x)| sum + a * x);
        value > Rat::ZERO || (value.is_zero() && !self.strict)
    }
}

fn fourier_motzkin_solves(mut system: Vec<Inequality>) -> bool {
    for x in 0..PLAIN {
        let with = |sign| system.iter().filter(move |row| row.factors[x].sign() == sign);
        let pairs =
            with(Sign::Positive).flat_map(|low| with(Sign::Negative).map(move |high| (low, high)));
        let combined = pairs.map(|(low, high)| {
            let mix = |a: &Rat, b: &Rat| b * &low.factors[x] - a * &high.factors[x];
            Inequality {
                factors: low.factors.iter().zip(&high.factors).map(|(a, b)| mix(a, b)).collect(),
                constant: mix(&low.constant, &high.constant),
                strict: low.strict || high.strict,
            }
        });
        system = combined.chain(with(Sign::Zero).cloned()).collect();
    }
    system.iter().all(|row| row.holds(&[]))
}

#[test]
fn models_hold_and_conflicts_are_refuted_as_bounds_come_and_go() {
    let counts = assert_and_retract(|random| random.between(-2, 2), false);
    assert!(counts.models > 500 && counts.conflicts > 500);
}

#[test]
fn rows_turn_long_and_short_again() {
    let edge = |random: &mut Random| {
        let bits = [0, 0, 15, 16, 30, 31, 32, 61][random.below(8)];
        (random.between(-1, 1) << bits) + random.between(-1, 1)
    };
    let counts = assert_and_retract(edge, false);
    assert!(counts.long_rows > 2_000 && counts.short_rows > 2_000, "{counts:?}");
}

#[test]
fn a_guess_in_floating_point_changes_no_answer() {
    // Floating point cannot tell the huge factors apart, so some of its bases are wrong.
    for huge in [0, 1 << 60] {
        let factor = |random: &mut Random| random.between(-2, 2) + huge * random.between(-1, 1);
        let counts = assert_and_retract(factor, true);
        assert!(counts.guesses > 500 && counts.conflicts > 500, "{counts:?}");
    }
}

#[derive(Debug, Default)]
struct Counts {
    models: u64,
    conflicts: u64,
    guesses: u64,
    short_rows: u64,
    long_rows: u64,
}

/// Checks each model and each conflict of random systems with such factors.
fn assert_and_retract(factor: impl Fn(&mut Random) -> i64, is_impatient: bool) -> Counts {
    let mut counts = Counts::default();
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let mut simplex = Simplex::<usize>::default();
        let plain: Vec<Column> = (0..PLAIN).map(|_| simplex.add_plain(Rat::ZERO)).collect();
        let mut forms: Vec<(Column, Vec<Rat>)> = (0..PLAIN)
            .map(|i| (plain[i], (0..PLAIN).map(|j| Rat::from(i64::from(i == j))).collect()))
            .collect();
        for _ in 0..6 {
            let mut factors: Vec<Rat> = (0..PLAIN).map(|_| factor(&mut random).into()).collect();
            factors[0] = factors[0].abs().max(Rat::ONE);
            let entries =
                plain.iter().copied().zip(factors.clone()).filter(|entry| !entry.1.is_zero());
            forms.push((simplex.add_sum(entries.collect()), factors));
        }
        let mut asserted: Vec<(usize, Inequality)> = Vec::new();
        for _ in 0..60 {
            let (column, factors) = &forms[random.below(forms.len())];
            let (side, strict) = (Side::BOTH[random.below(2)], random.chance(0.5));
            let inward = if side == Side::Lower { Sign::Positive } else { Sign::Negative };
            let (limit, scale) = (Rat::from(random.between(-3, 3)), Rat::from(inward as i64));
            let factors = factors.iter().map(|factor| factor * &scale).collect();
            asserted
                .push((simplex.mark(), Inequality { factors, constant: -&limit * scale, strict }));
            let tag = asserted.len() - 1;
            let limit = Delta::beside(limit, if strict { inward } else { Sign::Zero });
            if is_impatient {
                simplex.effort = Effort::impatient();
            }
            let conflict = match simplex.tighten(*column, side, Bound { limit, tag }, &mut 0) {
                Err(other) => Some(vec![tag, other]),
                Ok(_) => simplex.check(&Budget::unlimited()).unwrap(),
            };
            if let Some(tags) = conflict {
                assert!(!fourier_motzkin_solves(
                    tags.iter().map(|&tag| asserted[tag].1.clone()).collect()
                ));
                let kept = random.below(asserted.len());
                simplex.retract_to(asserted[kept].0);
                asserted.truncate(kept);
                counts.conflicts += 1;
            } else {
                let delta = simplex.infinitesimal();
                let point: Vec<Rat> =
                    plain.iter().map(|&column| simplex.value(column).at(&delta)).collect();
                assert!(asserted.iter().all(|(_, row)| row.holds(&point)), "seed {seed}");
                counts.models += 1;
            }
            for row in forms.iter().filter_map(|form| simplex.tableau.row(form.0)) {
                match row {
                    Row::Short(_) => counts.short_rows += 1,
                    Row::Long(_) => counts.long_rows += 1,
                }
            }
        }
        counts.guesses += simplex.guesses;
    }
    counts
}

/// Every row is tight or nearly so at a planted point, which takes many pivots to find.
#[test]
fn dense_problems_are_decided_in_few_pivots() {
    let (mut random, budget) = (Random::new(5), Budget::unlimited());
    for round in 0..6 {
        let mut simplex = Simplex::default();
        let columns: Vec<Column> = (0..20).map(|_| simplex.add_plain(Rat::ZERO)).collect();
        let planted: Vec<i64> = columns.iter().map(|_| random.between(-9, 9)).collect();
        let mut factors = || Vec::from_iter((0..20).map(|_| random.between(-3, 3)));
        let mut rows: Vec<Vec<i64>> = (0..50).map(|_| factors()).collect();
        rows.push((0..20).map(|at| -rows.iter().map(|row| row[at]).sum::<i64>()).collect());
        // The rows add up to zero, so they cannot all stay below their planted values.
        let is_feasible = round % 2 == 0;
        let mut bounded = Vec::new();
        for (tag, row) in rows.iter().enumerate() {
            let entries = columns.iter().zip(row).filter(|entry| *entry.1 != 0);
            let sum = simplex
                .add_sum(entries.map(|(&column, &factor)| (column, factor.into())).collect());
            let value: i64 = row.iter().zip(&planted).map(|(factor, value)| factor * value).sum();
            let limit =
                Delta::from(Rat::from(value) + Rat::ratio(if is_feasible { 1 } else { -1 }, 7));
            simplex.tighten(sum, Side::Upper, Bound { limit: limit.clone(), tag }, &mut 0).unwrap();
            bounded.push((sum, limit));
        }
        assert_eq!(simplex.check(&budget).unwrap().is_none(), is_feasible);
        assert!(simplex.pivots < 500, "{}", simplex.pivots);
        for (sum, limit) in bounded.into_iter().filter(|_| is_feasible) {
            let mut value = Delta::default();
            for (column, factor) in simplex.definition(sum) {
                value.add_multiple(&simplex.value(*column), factor);
            }
            assert!(value <= limit);
        }
    }
}

/// The cost is a positive combination of rows that are tight at a planted point, so by duality that
/// point is the lowest.
#[test]
fn a_dense_program_reaches_its_planted_optimum_through_few_exact_pivots() {
    const SIZE: usize = 40;
    let (mut random, budget) = (Random::new(2), Budget::unlimited());
    let mut simplex = Simplex::<()>::default();
    let columns: Vec<Column> = (0..SIZE).map(|_| simplex.add_plain(Rat::ZERO)).collect();
    let planted: Vec<i64> = columns.iter().map(|_| random.between(-9, 9)).collect();
    let value = |row: &[i64]| row.iter().zip(&planted).map(|(a, x)| a * x).sum::<i64>();
    let entries = |row: &[i64]| {
        let nonzero = columns.iter().zip(row).filter(|entry| *entry.1 != 0);
        Vec::from_iter(nonzero.map(|(&column, &factor)| (column, Rat::from(factor))))
    };
    let bound = |limit: i64| Bound { limit: Rat::from(limit).into(), tag: () };
    let mut costs = [0; SIZE];
    for index in 0..3 * SIZE {
        let row = [(); SIZE].map(|()| random.between(-20, 20));
        let (weight, slack) = if index < SIZE { (random.between(1, 3), 0) } else { (0, 50) };
        costs.iter_mut().zip(row).for_each(|(cost, factor)| *cost += weight * factor);
        let sum = simplex.add_sum(entries(&row));
        simplex.tighten(sum, Side::Lower, bound(value(&row) - slack), &mut 0).unwrap();
    }
    let cost = simplex.add_plain(Rat::ZERO);
    let excess = simplex.add_sum([entries(&costs), vec![(cost, -Rat::ONE)]].concat());
    simplex.tighten(excess, Side::Upper, bound(0), &mut 0).unwrap();
    assert!(simplex.check(&budget).unwrap().is_none());
    assert!(simplex.minimise(cost, &budget).unwrap());
    assert_eq!(simplex.value(cost), Rat::from(value(&costs)).into());
    assert!(simplex.guesses > 0 && simplex.pivots < 4 * SIZE as u64, "{}", simplex.pivots);
}
