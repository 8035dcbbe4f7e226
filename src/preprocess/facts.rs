//! Constant and bound propagation: what the top-level conjuncts say simplifies everything else.

use rustc_hash::FxHashMap;

use super::{Pass, Rewriter, image};
use crate::budget::Limited;
use crate::formula::{Atom, Reduced};
use crate::number::{Edge, Range, Signs};
use crate::poly::{Poly, PolyId, Var};
use crate::store::{FALSE, Gate, TRUE, Wire};
use crate::theory::Ranges;

impl Rewriter<'_> {
    pub(super) fn apply_facts(&mut self) -> Limited<()> {
        let ranges = self.ranges();
        if ranges.0.values().any(Range::is_empty) {
            self.record_rewrite(Pass::Facts, FxHashMap::default());
            self.set_roots(vec![FALSE]);
            return Ok(());
        }
        let mut roots = self.bounds_of(&ranges);
        let mut asserted: FxHashMap<PolyId, Signs> = FxHashMap::default();
        for atom in self.problem.roots.iter().filter_map(|&root| self.store.circuit.atom_of(root)) {
            let signs = asserted.entry(atom.poly).or_insert(Signs::ANY);
            *signs = *signs & atom.signs;
        }
        let mut images = FxHashMap::default();
        for (gate, atom) in self.atoms()? {
            // A linear polynomial takes any value if one of its variables does.
            let pool = &self.store.pool;
            let is_free = pool.total_degree(atom.poly) == 1
                && pool.vars(atom.poly).iter().any(|var| !ranges.0.contains_key(var));
            let mut possible = match is_free {
                true => Signs::ANY,
                false => ranges.of_poly(&pool[atom.poly], self.budget)?.signs(),
            };
            if let Some(&signs) = asserted.get(&atom.poly) {
                roots.push(self.atom_within(Atom { signs, ..atom }, possible));
                possible = possible & signs;
            }
            if possible != Signs::ANY {
                images.insert(gate, self.atom_within(atom, possible));
            }
        }
        // Inside other gates a conjunct is true. It stays a conjunct, so nothing is lost.
        let compound: Vec<Wire> = self
            .problem
            .roots
            .iter()
            .copied()
            .filter(|&root| self.store.circuit.atom_of(root).is_none())
            .collect();
        let mut steps = Vec::new();
        for &root in &compound {
            if images.insert(root.var(), TRUE.signed(root.is_positive())).is_some() {
                roots.push(FALSE);
            }
        }
        self.rewire(&mut images)?;
        let mut rewired = Vec::new();
        for root in compound {
            match self.store.circuit[root.var()] {
                Gate::Input(_) => steps.extend(self.input_of(root)),
                _ => {
                    let gate = self.store.circuit.rewire(root.var(), |input| image(&images, input));
                    rewired.push((root.var(), gate));
                    roots.push(gate.signed(root.is_positive()));
                }
            }
        }
        // A certificate must derive what a conjunct has become, and knows that it is true.
        images.extend(rewired);
        self.problem.steps.extend(steps);
        self.record_rewrite(Pass::Facts, images);
        self.set_roots(roots);
        Ok(())
    }

    /// The ranges that the top-level bounds on single variables give.
    pub(super) fn ranges(&self) -> Ranges {
        Ranges::of_bounds(
            &self.store.pool,
            self.problem.roots.iter().filter_map(|&root| self.store.circuit.atom_of(root)),
        )
    }

    /// The fewest atoms that state the ranges.
    fn bounds_of(&mut self, ranges: &Ranges) -> Vec<Wire> {
        let mut vars: Vec<Var> = ranges.0.keys().copied().collect();
        vars.sort_unstable();
        let mut bounds = Vec::new();
        for var in vars {
            bounds.extend(self.range_wires(&Poly::var(var), &ranges.0[&var]));
        }
        bounds
    }

    /// Two wires that put the polynomial in the range.
    pub(super) fn range_wires(&mut self, poly: &Poly, Range { low, high }: &Range) -> [Wire; 2] {
        let sides = [(low, Signs::GT), (high, Signs::LT)].map(|(edge, signs)| {
            let Some(Edge { value, strict }) = edge else { return TRUE };
            let signs = if *strict { signs } else { signs | Signs::EQ };
            let excess = &poly.scaled(&value.denominator()) - &Poly::constant(value.numerator());
            self.store.circuit.atom(Reduced::new(&mut self.store.pool, excess, signs))
        });
        // Two bounds on one polynomial merge into an equation.
        if low == high { [self.store.circuit.and(sides), TRUE] } else { sides }
    }

    /// The atom, given that its polynomial has one of the `possible` signs.
    fn atom_within(&mut self, atom: Atom, possible: Signs) -> Wire {
        match atom.signs & possible {
            Signs::NONE => FALSE,
            signs if signs == possible => TRUE,
            Signs::EQ => self.store.circuit.atom(Reduced::Atom(Atom { signs: Signs::EQ, ..atom })),
            _ => self.store.circuit.atom(Reduced::Atom(atom)),
        }
    }
}
