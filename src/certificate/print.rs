//! The text of a certificate. Each name is defined just before the first step that needs it.

use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nodes::{Node, Nodes};
use super::source::Source;
use super::steps::{Gap, Proof, Rule, StepId, Summand};
use super::vocabulary::{Phrase, Vocabulary};
use crate::boxes::{Cut, Tree};
use crate::budget::{Budget, Limited};
use crate::number::{Rat, Signs};
use crate::poly::{Normal, Poly, PolyId, Var};
use crate::preprocess::{Sum, VarOrigin};
use crate::refine::Line;
use crate::store::{BoolVar, Cell, Extent, Gate, Level, Lit, Root};
use crate::term::{Elementary, Op, Sort, TermId, Terms};

const VERSION: u32 = 1;
/// What may be spent to see whether a root is rational, which makes checking cheaper.
const RATIONAL_TEST_WORK: u64 = 20_000;

pub fn header(claim: &str) -> String {
    format!("(vsmt-certificate {VERSION}\n{claim}\n")
}

pub fn certificate(
    mut proof: Proof,
    last: StepId,
    claim: &str,
    source: &mut Source,
    terms: &Terms,
    vocabulary: &Vocabulary,
    budget: &Budget,
) -> String {
    let used = proof.used_by(last);
    let mut printer = Printer {
        text: header(claim),
        nodes: std::mem::take(&mut proof.nodes),
        source,
        terms,
        vocabulary,
        budget,
        numbers: FxHashMap::default(),
        counts: [0; 3],
        missing: Vec::new(),
        factors: FxHashMap::default(),
    };
    for (index, &id) in used.iter().enumerate() {
        let (clause, rule) = proof.step(id);
        let number = |hint: &StepId| used.binary_search(hint).expect("a hint is used") + 1;
        if let Rule::Cell(cell, _) = rule {
            cell.factorisations.iter().for_each(|(poly, factors)| printer.factorise(poly, factors));
        }
        printer.line(|printer| {
            let lits = joined(clause.iter().map(|&lit| printer.lit(lit)));
            format!("({} ({lits}) {})", index + 1, printer.rule(rule, number))
        });
    }
    printer.text + ")\n"
}

/// What has a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Var(Var),
    Poly(PolyId),
    Formula(BoolVar),
    /// An application, or a part of one, with whether it is a formula.
    Term(TermId, bool),
}

impl Item {
    /// Its place among the counts, the letter of its name, and the keyword of its definition.
    fn kind(self) -> (usize, char, &'static str) {
        match self {
            Item::Var(_) | Item::Term(_, false) => (0, 'x', "real"),
            Item::Poly(_) => (1, 'p', "poly"),
            Item::Formula(_) | Item::Term(_, true) => (2, 'b', "bool"),
        }
    }
}

struct Printer<'a, 's, 'e> {
    text: String,
    nodes: Nodes,
    source: &'s mut Source<'e>,
    terms: &'a Terms,
    vocabulary: &'a Vocabulary<'a>,
    budget: &'a Budget,
    numbers: FxHashMap<Item, usize>,
    counts: [usize; 3],
    /// What the line that is being drafted names, but has no definition yet.
    missing: Vec<Item>,
    /// As last declared.
    factors: FxHashMap<PolyId, Vec<(PolyId, u32)>>,
}

/// Lines and names.
impl Printer<'_, '_, '_> {
    /// A line is drafted once to learn what it needs, and again if that had to be defined first.
    fn line(&mut self, draft: impl Fn(&mut Self) -> String) {
        let mut line = draft(self);
        if !self.missing.is_empty() {
            self.define_missing();
            line = draft(self);
        }
        _ = writeln!(self.text, "{line}");
    }

    fn define_missing(&mut self) {
        let mut pending: Vec<Item> = self.missing.drain(..).rev().collect();
        while let Some(&item) = pending.last() {
            if self.numbers.contains_key(&item) {
                pending.pop();
                continue;
            }
            let body = self.definition(item);
            if self.missing.is_empty() {
                let (place, letter, keyword) = item.kind();
                _ = writeln!(self.text, "({keyword} {letter}{} {body})", self.counts[place]);
                self.numbers.insert(item, self.counts[place]);
                self.counts[place] += 1;
            }
            pending.extend(self.missing.drain(..).rev());
        }
    }

    fn name(&mut self, item: Item) -> String {
        let number = self.numbers.get(&item);
        self.missing.extend(number.is_none().then_some(item));
        number.map_or(String::new(), |number| format!("{}{number}", item.kind().1))
    }

    fn lit(&mut self, lit: Lit) -> String {
        if let Some(atom) = self.nodes.atom_of(lit) {
            return format!("{}{:?}", self.name(Item::Poly(atom.poly)), atom.signs);
        }
        let name = match self.nodes[lit.var()] {
            Node::Gate(Gate::Input(term)) => self.name(Item::Term(term, true)),
            _ => self.name(Item::Formula(lit.var())),
        };
        if lit.is_positive() { name } else { format!("-{name}") }
    }

    fn vars(&mut self, vars: &[Var]) -> String {
        joined(vars.iter().map(|&var| self.name(Item::Var(var))))
    }

    fn power(&mut self, item: Item, exponent: u32) -> String {
        if exponent == 1 { self.name(item) } else { format!("{}^{exponent}", self.name(item)) }
    }

    fn powers(&mut self, powers: &[(PolyId, u32)]) -> String {
        joined(powers.iter().map(|&(poly, exponent)| self.power(Item::Poly(poly), exponent)))
    }
}

/// Definitions.
impl Printer<'_, '_, '_> {
    fn definition(&mut self, item: Item) -> String {
        match item {
            Item::Var(var) => self.variable(var),
            Item::Poly(poly) => self.polynomial(poly),
            Item::Formula(var) => self.formula(var),
            Item::Term(term, _) => self.term(term),
        }
    }

    fn variable(&mut self, var: Var) -> String {
        match self.source.evidence.origins.get(&var).cloned() {
            Some(VarOrigin::Term(term)) => self.term(term),
            Some(VarOrigin::Abbreviation(sum)) => format!("= {}", self.multiple(sum)),
            Some(VarOrigin::Choice { condition, then, otherwise }) => {
                let condition = self.source.lit(condition, &mut self.nodes);
                format!(
                    "ite {} {} {}",
                    self.lit(condition),
                    self.multiple(then),
                    self.multiple(otherwise)
                )
            }
            Some(VarOrigin::Quotient { dividend, divisor }) => {
                format!("/ {} {}", self.multiple(dividend), self.multiple(divisor))
            }
            Some(VarOrigin::Least(symmetries, place)) => {
                let formula = self.source.conjunction(&symmetries.roots, &mut self.nodes);
                format!("least {} {place} {}", self.lit(formula), self.vars(&symmetries.vars))
            }
            None => "= 0".into(),
        }
    }

    /// What the assertions do not have may be anything. A pattern is true.
    fn term(&mut self, term: TermId) -> String {
        let terms = self.terms;
        let (op, children) = (&terms[term].op, &terms[term].children);
        if let Some(function) = terms.elementary(term) {
            return self.with_terms(keyword(function), children);
        }
        if let Some(Phrase(before, parts, after)) = self.vocabulary.phrase(term) {
            return self.with_terms(before, &parts) + &after;
        }
        let function = match op {
            Op::Truth(true) | Op::And => "and".into(),
            Op::Truth(false) | Op::Or => "or".into(),
            Op::Not => "not".into(),
            Op::Iff => "=".into(),
            Op::Ite => "ite".into(),
            &Op::Compare(Signs::NE) => "distinct".into(),
            Op::Compare(signs) => format!("{signs:?}"),
            Op::Add => "+".into(),
            Op::Mul => "*".into(),
            Op::Div => "/".into(),
            Op::Pow(exponent) => {
                return format!("apply ^ {} {exponent}", self.argument(children[0]));
            }
            _ if terms.sort(term) == Sort::Bool => return "and".into(),
            _ => return "= 0".into(),
        };
        self.with_terms(format!("apply {function}"), children)
    }

    fn with_terms(&mut self, words: String, terms: &[TermId]) -> String {
        joined([words].into_iter().chain(terms.iter().map(|&term| self.argument(term))))
    }

    fn argument(&mut self, term: TermId) -> String {
        match self.terms.as_number(term) {
            Some(value) => fraction(value),
            None => self.name(Item::Term(term, self.terms.sort(term) == Sort::Bool)),
        }
    }

    fn multiple(&mut self, sum: Sum) -> String {
        let (poly, scale) = sum.split(&Budget::unlimited()).expect("it has been split before");
        let highest = poly.terms().first().map_or(Rat::ZERO, |term| Rat::from(&term.1)) * scale;
        match self.nodes.pool.intern(poly) {
            Normal::Constant(_) => fraction(&highest),
            Normal::Multiple(_, poly) => {
                let factor = highest / Rat::from(&self.nodes.pool[poly].terms()[0].1);
                format!("({} {})", fraction(&factor), self.name(Item::Poly(poly)))
            }
        }
    }

    fn polynomial(&mut self, poly: PolyId) -> String {
        self.nodes.pool.vars(poly).clone().iter().for_each(|&var| _ = self.name(Item::Var(var)));
        let mut text = String::new();
        if self.missing.is_empty() {
            for (monomial, coefficient) in self.nodes.pool[poly].terms() {
                _ = write!(text, "{}{coefficient}", if text.is_empty() { "" } else { " " });
                for &(var, exponent) in monomial.powers() {
                    _ = write!(text, "*x{}", self.numbers[&Item::Var(var)]);
                    if exponent > 1 {
                        _ = write!(text, "^{exponent}");
                    }
                }
            }
        }
        text
    }

    fn formula(&mut self, var: BoolVar) -> String {
        match self.nodes[var].clone() {
            Node::Gate(Gate::Input(_) | Gate::Atom(_)) => unreachable!("it is named otherwise"),
            Node::Gate(gate) => {
                let keyword = if matches!(gate, Gate::And(_)) { "and" } else { "ite" };
                format!("{keyword} {}", joined(gate.inputs().iter().map(|&input| self.lit(input))))
            }
            Node::Root(atom) => {
                let (var, poly) =
                    (self.name(Item::Var(atom.var)), self.name(Item::Poly(atom.poly)));
                format!("root {var} {:?} ({poly} {})", atom.signs, atom.index)
            }
        }
    }

    fn factorise(&mut self, poly: &Arc<Poly>, factors: &[(Arc<Poly>, u32)]) {
        let pool = &mut self.nodes.pool;
        let factors: Vec<_> =
            factors.iter().map(|(factor, power)| (pool.adopt(factor), *power)).collect();
        let poly = pool.adopt(poly);
        if self.factors.get(&poly) != Some(&factors) {
            self.line(|it| {
                format!("(factors {} {})", it.name(Item::Poly(poly)), it.powers(&factors))
            });
            self.factors.insert(poly, factors);
        }
    }
}

/// Rules.
impl Printer<'_, '_, '_> {
    fn rule(&mut self, rule: &Rule, number: impl Fn(&StepId) -> usize) -> String {
        match rule {
            Rule::Assume => "assume".into(),
            Rule::Quotients(vars) => format!("congruence {}", self.vars(vars)),
            Rule::Applications(terms) => self.with_terms("congruence".into(), terms),
            Rule::Monotone(terms) => self.with_terms("monotone".into(), terms),
            Rule::Theory(rule, terms) => self.with_terms(rule.to_string(), terms),
            Rule::Line(line) => self.bounding_line(line),
            Rule::Prune(tree) => self.tree(tree),
            Rule::Symmetry(symmetries) => {
                let lists =
                    symmetries.permutations.iter().map(|it| format!("({})", joined(it.iter())));
                format!("symmetry ({}) {}", self.vars(&symmetries.least), joined(lists))
            }
            Rule::Gate(var) => format!("gate {}", self.name(Item::Formula(*var))),
            Rule::Chain(hints) => format!("chain {}", joined(hints.iter().map(number))),
            Rule::Sum(summands) => {
                format!("sum {}", joined(summands.iter().map(|it| self.summand(it))))
            }
            Rule::Box(poly) => format!("box {}", self.name(Item::Poly(*poly))),
            Rule::Univariate(var) => format!("univariate {}", self.name(Item::Var(*var))),
            Rule::Substitute(var) => format!("substitute {}", self.name(Item::Var(*var))),
            Rule::Cell(cell, lits) => self.cell(cell, lits).unwrap_or("trust arithmetic".into()),
            Rule::Trust(Gap::Arithmetic) => "trust arithmetic".into(),
            Rule::Trust(Gap::Propagation) => "trust propagation".into(),
            Rule::Trust(Gap::Elimination) => "trust elimination".into(),
            Rule::Trust(Gap::Table) => "trust table".into(),
            Rule::Trust(Gap::Extension) => "trust extension".into(),
        }
    }

    fn bounding_line(&mut self, &Line { application, cell, slope, signs, bound }: &Line) -> String {
        let (name, slope, bound) = (self.argument(application), float(slope), float(bound));
        let ranges = cell.iter().take(self.terms[application].children.len());
        let ranges = ranges.map(|range| format!(" ({} {})", float(range.low), float(range.high)));
        format!("line {name} {slope} {signs:?} {bound}{}", String::from_iter(ranges))
    }

    fn tree(&mut self, tree: &Tree) -> String {
        let definitions = joined(tree.definitions.iter().map(|&(variable, term)| {
            format!("({} {})", self.argument(variable), self.argument(term))
        }));
        // Each name in the tree is one in the clause, so the draft can do without it.
        if !self.missing.is_empty() {
            return definitions;
        }
        let nodes = tree.nodes.iter().map(|node| match *node {
            None => "-".into(),
            Some(Cut::Boolean(variable)) => self.argument(variable),
            Some(Cut::Real { variable, at, is_lower_first }) => {
                let side = if is_lower_first { '<' } else { '>' };
                format!("({} {side} {})", self.argument(variable), float(at))
            }
        });
        format!("prune ({definitions}) {}", joined(nodes))
    }

    fn summand(&mut self, Summand { weight, powers }: &Summand) -> String {
        if powers.is_empty() {
            format!("({weight})")
        } else {
            format!("({weight} {})", self.powers(powers))
        }
    }

    fn cell(&mut self, cell: &Cell, lits: &[Lit]) -> Limited<String> {
        let levels =
            cell.levels.iter().map(|level| self.level(level)).collect::<Limited<Vec<_>>>()?;
        let pieces = cell.pieces.iter().zip(lits).map(|(piece, &lit)| match &piece.bounds {
            Some(bounds) => format!("({} {})", self.lit(lit), self.bounds(bounds)),
            None => format!("({})", self.lit(lit)),
        });
        let pieces = joined(pieces);
        Ok(format!("cell ({}) {} ({pieces})", levels.join(" "), self.name(Item::Var(cell.var))))
    }

    fn level(&mut self, Level { var, value, extent }: &Level) -> Limited<String> {
        let (value, extent) = match extent {
            Extent::Section(root) => {
                let normal =
                    self.budget.slice(RATIONAL_TEST_WORK, || value.normalized(self.budget))?;
                let root = self.root(root);
                (
                    normal.as_ref().unwrap_or(value).as_rational().map_or(root.clone(), fraction),
                    root,
                )
            }
            Extent::Sector(bounds) => {
                let value = value.normalized(self.budget)?;
                let value = match value.describe(self.budget)? {
                    Some(it) => {
                        self.root(&Root { poly: it.minimal.to_poly(*var).into(), index: it.index })
                    }
                    None => {
                        fraction(value.as_rational().expect("only a rational has no description"))
                    }
                };
                (value, self.bounds(bounds))
            }
        };
        Ok(format!("({} {value} {extent})", self.name(Item::Var(*var))))
    }

    fn bounds(&mut self, bounds: &[Option<Root>; 2]) -> String {
        joined(bounds.iter().map(|bound| bound.as_ref().map_or("-".into(), |root| self.root(root))))
    }

    fn root(&mut self, Root { poly, index }: &Root) -> String {
        let poly = self.nodes.pool.adopt(poly);
        format!("({} {index})", self.name(Item::Poly(poly)))
    }
}

fn keyword(function: Elementary) -> String {
    match function {
        Elementary::Root(degree) => format!("root {degree}"),
        Elementary::Exp => "exp".into(),
        Elementary::Log => "log".into(),
        Elementary::Sin => "sin".into(),
        Elementary::Cos => "cos".into(),
        Elementary::Atan2 => "atan2".into(),
        Elementary::Pi => "pi".into(),
    }
}

/// Its exact value, or `-` for an infinity.
fn float(value: f64) -> String {
    Rat::from_f64(value).as_ref().map_or("-".into(), fraction)
}

fn fraction(value: &Rat) -> String {
    match value.is_integer() {
        true => value.numerator().to_string(),
        false => format!("{}/{}", value.numerator(), value.denominator()),
    }
}

fn joined(items: impl Iterator<Item = impl std::fmt::Display>) -> String {
    let mut text = String::new();
    for item in items {
        _ = write!(text, "{}{item}", if text.is_empty() { "" } else { " " });
    }
    text
}
