//! The cheap filter ahead of substitution: it follows the SAT trail with the linear relaxation,
//! reports its conflicts and implications, and tightens it with lemmas about products.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::intervals::linear_root;
use super::linearise::{self, Disjunction, Products};
use super::relaxation::{Form, Relaxation, Solution};
use crate::budget::{Budget, Limited};
use crate::formula::{Atom, Reduced};
use crate::linear::{Column, Delta, Side, Simplex};
use crate::number::{Rat, Sign, Signs};
use crate::poly::{Monomial, Poly, Pool, Var};
use crate::sat::{Keep, Sat, Subject};
use crate::store::{BoolVar, Lemma, Lit, Reason};

/// A variable gets lemmas in advance for at most this many of its values.
const MOST_VALUES: usize = 8;

struct Entry {
    /// With exactly one sign.
    atom: Atom,
    form: Form,
    /// For the false and the true literal, whether some clause has it. Nothing rests on the
    /// others, so they are kept from the simplex.
    wanted: [bool; 2],
    /// Where on the trail it was last read.
    position: usize,
}

#[derive(Default)]
pub struct Filter {
    relaxation: Relaxation<Lit>,
    products: Products,
    /// By Boolean variable.
    entries: Vec<Option<Entry>>,
    vars: FxHashMap<Atom, BoolVar>,
    /// By column, the atoms that bound it.
    siblings: Vec<Vec<BoolVar>>,
    /// The simplex's mark before each literal of the trail that has been read.
    marks: Vec<usize>,
    /// Wanted equations `variable = constant` whose lemmas are still to be added.
    new_values: Vec<Lit>,
    value_counts: FxHashMap<Column, usize>,
    pub lemmas: u64,
}

impl Filter {
    /// The literal that asserts the atom.
    pub fn lit(&mut self, sat: &mut Sat, pool: &Pool, atom: Atom) -> Lit {
        let (atom, positive) = atom.basic_form();
        let var = *self.vars.entry(atom).or_insert_with(|| {
            let (var, form) = (sat.new_var(), self.relaxation.form(&pool[atom.poly]));
            sat.describe(var, || Subject::Sign(pool.get(atom.poly), atom.signs));
            self.siblings.resize_with(self.siblings.len().max(form.column.index() + 1), Vec::new);
            self.siblings[form.column.index()].push(var);
            self.entries.resize_with(var.index(), || None);
            self.entries.push(Some(Entry { atom, form, wanted: [false; 2], position: usize::MAX }));
            var
        });
        var.lit(positive)
    }

    pub fn atom_of(&self, lit: Lit) -> Option<Atom> {
        self.entry(lit).map(|entry| if lit.is_positive() { entry.atom } else { !entry.atom })
    }

    /// Notes that an input clause has the literal.
    pub fn want_input(&mut self, sat: &mut Sat, pool: &Pool, lit: Lit) {
        let is_value =
            |atom: Atom| atom.signs == Signs::EQ && linear_root(pool, atom.poly).is_some();
        if self.want(sat, pool, lit) && self.atom_of(lit).is_some_and(is_value) {
            self.new_values.push(lit);
        }
    }

    /// Adds what is worth knowing in advance: squares are not negative, and a product is linear
    /// once a factor has one of the values that the input compares it with.
    pub fn prepare(&mut self, sat: &mut Sat, pool: &mut Pool, budget: &Budget) -> Limited<()> {
        while let Some(square) = self.products.split_next(&mut self.relaxation, budget)? {
            let lits = self.clause(sat, pool, vec![(Poly::term(square, 1.into()), Signs::GE)]);
            sat.add_lemma(Lemma { lits, reason: Reason::Product }, Keep::Always);
        }
        while let Some(lit) = self.new_values.pop() {
            let Entry { atom, form, .. } = self.entry(lit).expect("a value is an atom");
            let (value, column) = (pool.get(atom.poly), form.column);
            let count = self.value_counts.entry(column).or_default();
            *count += 1;
            let cofactors = if *count <= MOST_VALUES {
                self.products.cofactors(column, &self.relaxation)
            } else {
                Vec::new()
            };
            for cofactor in cofactors {
                let mut lits = self.clause(
                    sat,
                    pool,
                    vec![(value.times_term(&cofactor, &1.into()), Signs::EQ)],
                );
                lits.push(!lit);
                sat.add_lemma(Lemma { lits, reason: Reason::Product }, Keep::Always);
            }
            budget.spend(50)?;
        }
        Ok(())
    }

    /// Catches up with the trail, and hands `sat` whatever follows.
    pub fn propagate(&mut self, sat: &mut Sat, budget: &Budget) -> Limited<()> {
        if let Some(undone) = sat.take_undone() {
            self.rewind(undone.trail);
        }
        let end = sat.trail().len();
        while let Some(&lit) = sat.trail()[..end].get(self.marks.len()) {
            let position = self.marks.len();
            self.marks.push(self.relaxation.simplex.mark());
            let Some(Some(entry)) = self.entries.get_mut(lit.var().index()) else { continue };
            entry.position = position;
            if !entry.wanted[usize::from(lit.is_positive())] {
                continue;
            }
            let signs = if lit.is_positive() { entry.atom.signs } else { !entry.atom.signs };
            let (column, mut work) = (entry.form.column, 12);
            match self.relaxation.assert(&entry.form, signs, lit, &mut work) {
                Ok(true) => self.imply_siblings(sat, column, &mut work),
                Ok(false) => {}
                Err(other) => {
                    sat.add_lemma(farkas([lit, other]), Keep::WhileUseful);
                    self.rewind(position);
                    return Ok(());
                }
            }
            budget.spend(work)?;
        }
        if sat.is_settled()
            && let Some(conflict) = self.relaxation.simplex.check(budget)?
        {
            sat.add_lemma(farkas(conflict), Keep::WhileUseful);
        }
        Ok(())
    }

    /// The variable's literal that the simplex already satisfies, if it stands for an atom.
    pub fn satisfied_lit(&self, var: BoolVar) -> Option<Lit> {
        let entry = self.entry(var.lit(true))?;
        Some(var.lit(entry.atom.signs.contains(self.relaxation.sign(&entry.form))))
    }

    /// After a propagation without news: the solution of the relaxation.
    pub fn candidate(&self, budget: &Budget) -> Limited<Candidate<'_>> {
        budget.spend(2 * self.entries.len() as u64)?;
        let solution = self.relaxation.solution();
        let mut errors = FxHashMap::default();
        for (monomial, column) in
            self.relaxation.monomials.iter().filter(|entry| entry.0.total_degree() > 1)
        {
            let mut product = Rat::ONE;
            for &(var, exponent) in monomial.powers() {
                let value = self.value(&solution, var);
                budget.spend(8 + (value.work() + product.work()) * u64::from(exponent))?;
                product *= &value.pow(exponent);
            }
            if product != solution[*column] {
                errors.insert(*column, product - &solution[*column]);
            }
        }
        Ok(Candidate { filter: self, solution, errors })
    }

    pub fn add_lemmas(&mut self, sat: &mut Sat, pool: &mut Pool, lemmas: Vec<Disjunction>) {
        for lemma in lemmas {
            let lits = self.clause(sat, pool, lemma);
            sat.add_lemma(Lemma { lits, reason: Reason::Product }, Keep::WhileUseful);
            self.lemmas += 1;
        }
    }

    /// A lemma that the simplex is to heed, for good. None of the atoms is a disequation.
    pub fn add_lemma(&mut self, sat: &mut Sat, pool: &Pool, atoms: &[Atom], reason: Reason) {
        let lits: Vec<Lit> = atoms.iter().map(|&atom| self.lit(sat, pool, atom)).collect();
        lits.iter().for_each(|&lit| _ = self.want(sat, pool, lit));
        sat.add_lemma(Lemma { lits, reason }, Keep::Always);
    }

    pub fn simplex(&self) -> &Simplex<Lit> {
        &self.relaxation.simplex
    }

    fn entry(&self, lit: Lit) -> Option<&Entry> {
        self.entries.get(lit.var().index())?.as_ref()
    }

    fn value(&self, solution: &Solution, var: Var) -> Rat {
        self.relaxation
            .find(&Monomial::power(var, 1))
            .map_or(Rat::ZERO, |column| solution[column].clone())
    }

    fn clause(&mut self, sat: &mut Sat, pool: &mut Pool, lemma: Disjunction) -> Vec<Lit> {
        let mut lits = Vec::new();
        for (poly, signs) in lemma {
            let Reduced::Atom(atom) = Reduced::new(pool, poly, signs) else {
                unreachable!("a lemma has no constant literal")
            };
            let cases: &[Signs] =
                if atom.signs == Signs::NE { &[Signs::LT, Signs::GT] } else { &[atom.signs] };
            for &signs in cases {
                let lit = self.lit(sat, pool, Atom { signs, ..atom });
                self.want(sat, pool, lit);
                lits.push(lit);
            }
        }
        lits
    }

    /// Whether the literal is an atom's, and was not wanted before.
    fn want(&mut self, sat: &mut Sat, pool: &Pool, lit: Lit) -> bool {
        let Some(Some(entry)) = self.entries.get_mut(lit.var().index()) else { return false };
        if std::mem::replace(&mut entry.wanted[usize::from(lit.is_positive())], true) {
            return false;
        }
        let (atom, position) = (entry.atom, entry.position);
        if sat.value(lit) == Some(true) {
            self.rewind(position);
        }
        // The simplex takes no disequation, so the search must pick a side.
        if atom.signs == Signs::EQ && !lit.is_positive() {
            let sides =
                [Signs::LT, Signs::GT].map(|signs| self.lit(sat, pool, Atom { signs, ..atom }));
            sides.iter().for_each(|&side| _ = self.want(sat, pool, side));
            let lits = vec![!lit, sides[0], sides[1]];
            sat.add_lemma(Lemma { lits, reason: Reason::Trichotomy }, Keep::Always);
        }
        true
    }

    fn rewind(&mut self, position: usize) {
        if let Some(&mark) = self.marks.get(position) {
            self.relaxation.simplex.retract_to(mark);
            self.marks.truncate(position);
        }
    }

    /// Implies each unassigned atom of the column that its bounds settle.
    fn imply_siblings(&self, sat: &mut Sat, column: Column, work: &mut u64) {
        let bounds = Side::BOTH.map(|side| self.relaxation.simplex.bound(column, side));
        *work += self.siblings[column.index()].len() as u64;
        for &var in &self.siblings[column.index()] {
            let Some(entry) =
                self.entry(var.lit(true)).filter(|_| sat.value(var.lit(true)).is_none())
            else {
                continue;
            };
            let threshold = Delta::from(entry.form.threshold.clone());
            let (mut possible, mut because) = (Signs::ANY, SmallVec::<[Lit; 2]>::new());
            for (bound, inside) in bounds.iter().zip([Sign::Positive, Sign::Negative]) {
                let Some(bound) = bound else { continue };
                let sign = Sign::from(bound.limit.cmp(&threshold));
                if sign != -inside {
                    let alone = Signs::from(inside) | sign.into();
                    if alone & entry.atom.signs == Signs::NONE || alone == entry.atom.signs {
                        because.clear();
                    }
                    possible = if because.is_empty() { alone } else { possible & alone };
                    because.push(bound.tag);
                }
                if possible & entry.atom.signs == Signs::NONE || possible == entry.atom.signs {
                    sat.imply(var.lit(possible == entry.atom.signs), &because, Reason::Farkas);
                    break;
                }
            }
        }
    }
}

/// The lemma against bounds that cannot all hold.
fn farkas(conflict: impl IntoIterator<Item = Lit>) -> Lemma {
    Lemma { lits: conflict.into_iter().map(|lit| !lit).collect(), reason: Reason::Farkas }
}

/// A solution of the relaxation, which may give a product another value than its factors do.
pub struct Candidate<'a> {
    filter: &'a Filter,
    solution: Solution,
    /// For each such column, what it lacks.
    errors: FxHashMap<Column, Rat>,
}

impl Candidate<'_> {
    pub fn value(&self, var: Var) -> Rat {
        self.filter.value(&self.solution, var)
    }

    /// Whether the values of the variables really satisfy a literal that is asserted.
    pub fn satisfies(&self, lit: Lit) -> bool {
        let Some((entry, atom)) = self.filter.entry(lit).zip(self.filter.atom_of(lit)) else {
            return true;
        };
        let parts = self.parts(entry);
        if !parts.iter().any(|part| self.errors.contains_key(&part.0)) {
            return true;
        }
        let value = parts.iter().fold(Rat::ZERO, |sum, (column, factor)| {
            sum + factor * (&self.solution[*column] + self.errors.get(column).unwrap_or(&Rat::ZERO))
        });
        atom.signs.contains(value.cmp(&entry.form.threshold).into())
    }

    /// The literal's atom, a disequation narrowed to the side that the relaxation has taken.
    pub fn convex_atom(&self, lit: Lit) -> Option<Atom> {
        let (entry, atom) = self.filter.entry(lit).zip(self.filter.atom_of(lit))?;
        let signs = if atom.signs == Signs::NE {
            self.filter.relaxation.sign(&entry.form).into()
        } else {
            atom.signs
        };
        Some(Atom { signs, ..atom })
    }

    /// Lemmas that rule this candidate out, for the sake of the literals that it breaks.
    pub fn refine(&self, broken: &[Lit], budget: &Budget) -> Limited<Vec<Disjunction>> {
        let entries = broken.iter().filter_map(|&lit| self.filter.entry(lit));
        let suspects =
            entries.flat_map(|entry| self.parts(entry).into_owned()).map(|part| part.0).collect();
        linearise::refine(
            &self.filter.products,
            &self.filter.relaxation,
            &self.solution,
            suspects,
            budget,
        )
    }

    fn parts(&self, entry: &Entry) -> std::borrow::Cow<'_, [(Column, Rat)]> {
        match self.filter.relaxation.simplex.definition(entry.form.column) {
            [] => vec![(entry.form.column, Rat::ONE)].into(),
            parts => parts.into(),
        }
    }
}
