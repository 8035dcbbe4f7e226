//! Properties of elimination, answers and optima on random formulas, through the library.

use vsmt::Operator::{self, *};
use vsmt::{Answer, BigInt, BigRational, Error, Optimum, Solver, Sort, Term, Value, Witness};

use crate::support::Random;

struct Maker {
    solver: Solver,
    random: Random,
    /// Two real parameters and a Boolean one.
    parameters: Vec<Term>,
}

/// A case that reaches the limit on work shows nothing. Few may.
fn for_seeds(count: u64, case: impl Fn(&mut Maker) -> Result<(), Error>) {
    let stopped = (1..=count).filter(|seed| {
        let mut solver = Solver::new();
        solver.options_mut().work_limit = Some(5_000_000);
        let names = [("a", Sort::Real), ("b", Sort::Real), ("p", Sort::Bool)];
        let parameters = names.map(|(name, sort)| solver.constant(name, sort)).to_vec();
        let random = Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        println!("seed {seed}");
        match case(&mut Maker { solver, random, parameters }) {
            Err(Error::Stopped(_)) => true,
            result => result.map(|()| false).unwrap(),
        }
    });
    assert!(5 * (stopped.count() as u64) < count);
}

impl Maker {
    fn apply<const N: usize>(&mut self, operator: Operator, arguments: [&Term; N]) -> Term {
        self.solver.apply(operator, arguments).unwrap()
    }

    fn pick(&mut self, scope: &[Term], sort: Sort) -> Term {
        let fitting: Vec<&Term> = scope.iter().filter(|it| it.sort() == sort).collect();
        self.random.pick(&fitting).clone()
    }

    fn small_number(&mut self) -> Term {
        self.solver
            .decimal(self.random.pick(&["0", "0", "1", "-1", "2", "-2", "0.5", "3"]))
            .unwrap()
    }

    fn polynomial(&mut self, scope: &[Term], degree: usize) -> Term {
        let mut sum = self.small_number();
        for _ in 0..=self.random.below(2) {
            let mut product = self.solver.integer(self.random.pick(&[1, 1, -1, 2, -3]));
            for _ in 0..=self.random.below(degree) {
                let factor = self.pick(scope, Sort::Real);
                product = self.apply(Multiply, [&product, &factor]);
            }
            if self.random.below(12) == 0 {
                product = self.apply(Abs, [&product]);
            }
            sum = self.apply(Add, [&sum, &product]);
        }
        sum
    }

    fn formula(&mut self, scope: &[Term], degree: usize, depth: usize) -> Term {
        if depth == 0 && self.random.below(10) == 0 {
            return self.pick(scope, Sort::Bool);
        } else if depth == 0 {
            let (left, right) = (self.polynomial(scope, degree), self.pick(scope, Sort::Real));
            let relation =
                self.random.pick(&[Less, LessEqual, Equal, Greater, GreaterEqual, Distinct]);
            return self.apply(relation, [&left, &right]);
        }
        let [left, right] =
            [depth - 1, self.random.below(depth)].map(|it| self.formula(scope, degree, it));
        let connective = self.random.pick(&[And, And, And, Or, Implies, Xor]);
        self.apply(connective, [&left, &right])
    }

    /// Linear, with quantifiers beside and inside one another.
    fn nested(&mut self, scope: &[Term], depth: usize) -> Result<Term, Error> {
        if depth == 0 {
            return Ok(self.formula(scope, 1, 0));
        }
        let bound = [self.solver.constant("x", Sort::Real)];
        let scope = [scope, &bound, &bound].concat();
        let other = self.random.below(depth);
        let [left, right] = [self.nested(&scope, depth - 1)?, self.nested(&scope, other)?];
        let (exists, is_xor) = (self.random.below(2) == 0, self.random.below(5) == 0);
        let connective = if exists { And } else { Or };
        let body = self.apply(if is_xor { Xor } else { connective }, [&left, &right]);
        if exists { self.solver.exists(&bound, &body) } else { self.solver.forall(&bound, &body) }
    }

    /// One or two new constants, and the scope with them.
    fn unknowns(&mut self) -> (Vec<Term>, Vec<Term>) {
        let mut unknowns = vec![self.solver.constant("x", Sort::Real)];
        if let Some(sort) =
            self.random.pick(&[None, Some(Sort::Real), Some(Sort::Real), Some(Sort::Bool)])
        {
            unknowns.push(self.solver.constant("y", sort));
        }
        let scope = [&self.parameters[..], &unknowns, &unknowns].concat();
        (unknowns, scope)
    }

    /// Equations for the parameters, with small values so that coefficients often vanish.
    fn point(&mut self) -> Vec<Term> {
        let truth = self.solver.boolean(self.random.below(2) == 0);
        let values = [self.small_number(), self.small_number(), truth];
        let pairs = self.parameters.clone().into_iter().zip(values);
        pairs.map(|(parameter, value)| self.apply(Equal, [&parameter, &value])).collect()
    }

    fn is_sat(&mut self, point: &[Term], formula: &Term) -> Result<bool, Error> {
        match self.solver.check_assuming(&[point, std::slice::from_ref(formula)].concat())? {
            Answer::Unknown(reason) => Err(Error::Stopped(reason)),
            answer => Ok(answer == Answer::Sat),
        }
    }

    fn number(&mut self, value: &Value) -> Term {
        match value {
            Value::Rational(number) => self.solver.rational(number),
            Value::Algebraic(root) => self.solver.root(root.coefficients(), root.index()).unwrap(),
            _ => panic!("{value} is not a number"),
        }
    }

    /// A formula that gives `unknown` the value, with `small` for a little and its inverse for far.
    fn has_value(&mut self, unknown: &Term, witness: &Witness, small: &Term) -> Term {
        let [zero, one] = [0, 1].map(|it| self.solver.integer(it));
        match witness {
            Witness::Term(term) => self.apply(Equal, [unknown, term]),
            Witness::FarAbove | Witness::FarBelow => {
                let product = self.apply(Multiply, [unknown, small]);
                let sign = self.solver.integer(if *witness == Witness::FarAbove { 1 } else { -1 });
                self.apply(Equal, [&product, &sign])
            }
            Witness::JustAbove(base) | Witness::JustBelow(base) => {
                let back = if matches!(witness, Witness::JustAbove(_)) { Subtract } else { Add };
                let shifted = self.apply(back, [unknown, small]);
                self.has_value(&shifted, base, small)
            }
            Witness::Surd { addend, subtracts, radicand, divisor } => {
                let top = self.apply(Multiply, [unknown, divisor]);
                let root = self.apply(Subtract, [&top, addend]);
                let square = self.apply(Multiply, [&root, &root]);
                let side =
                    self.apply(if *subtracts { LessEqual } else { GreaterEqual }, [&root, &zero]);
                let (fits, exists) = (
                    self.apply(Equal, [&square, radicand]),
                    self.apply(Distinct, [divisor, &zero]),
                );
                self.apply(And, [&side, &fits, &exists])
            }
            Witness::Root { coefficients, index } => {
                let mut chain =
                    Vec::from_iter((0..=*index).map(|_| self.solver.constant("r", Sort::Real)));
                chain.push(unknown.clone());
                let mut vanishing = Vec::new();
                for root in &chain {
                    let value = coefficients.iter().rfold(zero.clone(), |sum, coefficient| {
                        let product = self.apply(Multiply, [&sum, root]);
                        self.apply(Add, [&product, coefficient])
                    });
                    vanishing.push(self.apply(Equal, [&value, &zero]));
                }
                // There are `index` lower roots, and not one more.
                let [one_more, enough] = [0, 1].map(|first| {
                    let above = self.apply(Add, [unknown, &one]);
                    let ascending =
                        self.solver.apply(Less, chain[first..].iter().chain([&above])).unwrap();
                    let all = self
                        .solver
                        .apply(And, vanishing[first..].iter().chain([&ascending]))
                        .unwrap();
                    self.solver.exists(&chain[first..=*index], &all).unwrap()
                });
                let no_more = self.apply(Not, [&one_more]);
                self.apply(And, [&enough, &no_more])
            }
            _ => panic!("{witness:?}"),
        }
    }
}

#[test]
fn a_result_agrees_with_checks_on_instances() {
    for_seeds(80, |maker| {
        let (unknowns, scope) = maker.unknowns();
        let matrix = maker.formula(&scope, 2, 2);
        let is_one_block = maker.random.below(2) == 0;
        let inner = if is_one_block { Solver::exists } else { Solver::forall };
        let formula = inner(&mut maker.solver, &unknowns[1..], &matrix)?;
        let formula = maker.solver.exists(&unknowns[..1], &formula)?;
        let result = maker.solver.eliminate(&formula, &[])?;
        let negation = maker.apply(Not, [&formula]);
        for _ in 0..5 {
            let point = maker.point();
            let truth = maker.is_sat(&point, &result)?;
            assert_eq!(maker.is_sat(&point, if is_one_block { &matrix } else { &formula })?, truth);
            assert_eq!(maker.is_sat(&point, &negation)?, !truth);
        }
        if maker.is_sat(&[], &formula)? {
            assert_eq!(maker.solver.value(&result)?, Value::Bool(true));
        } else {
            assert!(!maker.is_sat(&[], &result)?);
        }
        Ok(())
    });
}

#[test]
fn a_check_finds_no_difference_between_nested_quantifiers_and_their_result() {
    for_seeds(60, |maker| {
        let formula = maker.nested(&maker.parameters.clone(), 3)?;
        let result = maker.solver.eliminate(&formula, &[])?;
        let [differs, agrees] = [Xor, Equal].map(|it| maker.apply(it, [&formula, &result]));
        let point = maker.point();
        assert!(!maker.is_sat(&[], &differs)? && maker.is_sat(&point, &agrees)?);
        Ok(())
    });
}

#[test]
fn answer_rows_satisfy_the_formula_and_cover_its_solutions() {
    for_seeds(80, |maker| {
        let (unknowns, scope) = maker.unknowns();
        let degree = if unknowns.len() == 1 { 5 } else { 2 };
        let formula = maker.formula(&scope, degree, 1 + unknowns.len() / 2);
        let rows = maker.solver.solve_for(&unknowns, &formula)?;
        for _ in 0..5 {
            let (point, mut is_covered) = (maker.point(), false);
            for row in &rows {
                if !maker.is_sat(&point, &row.condition)? {
                    continue;
                }
                assert_eq!(row.values.len(), unknowns.len());
                let mut values = Vec::new();
                for ((unknown, witness), bits) in row.values.iter().zip([20, 100]) {
                    let small =
                        maker.solver.rational(&BigRational::new(1.into(), BigInt::from(1) << bits));
                    values.push(maker.has_value(unknown, witness, &small));
                }
                let values = maker.solver.apply(And, &values)?;
                assert!(maker.is_sat(&point, &values)?);
                assert_eq!(maker.solver.value(&formula)?, Value::Bool(true));
                is_covered = true;
            }
            assert_eq!(is_covered, maker.is_sat(&point, &formula)?);
        }
        Ok(())
    });
}

#[test]
fn optima_are_tight_bounds() {
    for_seeds(120, |maker| {
        let scope = maker.parameters.clone();
        let formula = maker.formula(&scope, 2, 2);
        let squares = [0, 1].map(|at| maker.apply(Multiply, [&scope[at], &scope[at]]));
        let (norm, radius) =
            (maker.apply(Add, [&squares[0], &squares[1]]), maker.solver.integer(3));
        let relation = maker.random.pick(&[Less, LessEqual, Equal, Greater]);
        let mut region = vec![formula, maker.apply(relation, [&norm, &radius])];
        let objectives =
            [2, 1].map(|degree| (maker.polynomial(&scope, degree), maker.random.below(2) == 0));
        maker.solver.push(1)?;
        for (objective, maximises) in &objectives {
            if *maximises {
                maker.solver.maximize(objective)
            } else {
                maker.solver.minimize(objective)
            }?;
        }
        if !maker.is_sat(&region, &region[0])? {
            return Ok(());
        }
        let optima = maker.solver.optima()?.to_vec();
        let values = [maker.solver.value(&objectives[0].0)?, maker.solver.value(&objectives[1].0)?];
        maker.solver.pop(1)?;
        for (((objective, maximises), optimum), value) in objectives.iter().zip(optima).zip(values)
        {
            let (better, worse) = if *maximises { (Greater, Subtract) } else { (Less, Add) };
            let (Optimum::Attained(bound) | Optimum::Approached(bound)) = &optimum else {
                let far = maker.solver.integer(if *maximises { 1 << 40 } else { -1 << 40 });
                let beyond = maker.apply(better, [objective, &far]);
                assert!(maker.is_sat(&region, &beyond)?);
                continue;
            };
            let (number, little) = (maker.number(bound), maker.solver.decimal("0.000001")?);
            let near = maker.apply(worse, [&number, &little]);
            let [beyond, close] = [&number, &near].map(|it| maker.apply(better, [objective, it]));
            assert!(!maker.is_sat(&region, &beyond)? && maker.is_sat(&region, &close)?);
            let reached = maker.apply(Equal, [objective, &number]);
            let is_attained = matches!(optimum, Optimum::Attained(_));
            assert_eq!(
                (maker.is_sat(&region, &reached)?, value == *bound),
                (is_attained, is_attained)
            );
            region.extend(is_attained.then_some(reached));
        }
        Ok(())
    });
}
