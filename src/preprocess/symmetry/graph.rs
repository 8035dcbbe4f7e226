//! A conjunction as a graph whose vertices have colours, which every symmetry keeps.
//!
//! The vertices are the variables, the gates, and the terms of the atoms. Refinement mixes the
//! colours of its neighbours into each, until that tells no more vertices apart (Weisfeiler and Leman).

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::budget::{Budget, Limited};
use crate::number::{Signs, int};
use crate::poly::Var;
use crate::random::Random;
use crate::store::{BoolVar, Gate, Store, Wire};

/// By vertex.
pub type Colours = Vec<u64>;

struct Edge {
    /// A gate and its input, an atom and its term, or a term and its variable.
    whole: usize,
    part: usize,
    label: u64,
}

pub struct Graph {
    /// The first vertices, in ascending order.
    pub vars: Vec<Var>,
    labels: Colours,
    edges: Vec<Edge>,
}

fn hash(value: impl Hash) -> u64 {
    // Colours are added up, so their bits must be mixed better than a table needs.
    Random::new(FxBuildHasher.hash_one(value)).word()
}

impl Graph {
    /// `vars` and `gates` are those under the roots, in ascending order.
    pub fn new(
        vars: Vec<Var>,
        gates: &[BoolVar],
        roots: &[Wire],
        store: &Store,
        budget: &Budget,
    ) -> Limited<Graph> {
        // An integer stays in its place, since the variables that take over are reals.
        let labels = vars.iter().map(|&var| hash((!store.is_real(var)).then_some(var))).collect();
        let mut graph = Graph { vars, labels, edges: Vec::new() };
        let mut vertices: FxHashMap<BoolVar, usize> = FxHashMap::default();
        for &gate in gates {
            let whole = graph.add_gate(&store.circuit[gate], &vertices, store, budget)?;
            vertices.insert(gate, whole);
        }
        let conjunction = graph.add_vertex("roots");
        for root in roots {
            graph.add_edge(conjunction, vertices[&root.var()], root.is_positive());
        }
        Ok(graph)
    }

    pub fn first_colours(&self, budget: &Budget) -> Limited<Colours> {
        self.refine(self.labels.clone(), budget)
    }

    /// The colours that the symmetries keep which fix the variable at this place.
    pub fn singling_out(
        &self,
        colours: &Colours,
        place: usize,
        budget: &Budget,
    ) -> Limited<Colours> {
        let mut colours = colours.clone();
        colours[place] = hash(colours[place]);
        self.refine(colours, budget)
    }

    /// The places of the variables of this colour.
    pub fn alike(&self, colours: &Colours, colour: u64) -> impl Iterator<Item = usize> {
        (0..self.vars.len()).filter(move |&place| colours[place] == colour)
    }

    /// For each variable, one that has `after` the colour that it has `before`: itself if possible.
    pub fn matching(&self, before: &Colours, after: &Colours) -> Option<Vec<usize>> {
        let mut images: Vec<usize> = (0..self.vars.len()).collect();
        let changed = Vec::from_iter((0..images.len()).filter(|&it| before[it] != after[it]));
        let [mut sources, mut targets] = [changed.clone(), changed];
        sources.sort_by_key(|&place| before[place]);
        targets.sort_by_key(|&place| after[place]);
        for (source, target) in sources.into_iter().zip(targets) {
            images[source] = (before[source] == after[target]).then_some(target)?;
        }
        Some(images)
    }

    fn refine(&self, mut colours: Colours, budget: &Budget) -> Limited<Colours> {
        let mut count = 0;
        loop {
            budget.spend((self.edges.len() + 2 * colours.len()) as u64)?;
            let distinct = FxHashSet::from_iter(&colours).len();
            if distinct <= count {
                return Ok(colours);
            }
            count = distinct;
            let mut next: Colours = colours.iter().map(hash).collect();
            for &Edge { whole, part, label } in &self.edges {
                next[whole] = next[whole].wrapping_add(hash((label, colours[part])));
                next[part] = next[part].wrapping_add(hash((!label, colours[whole])));
            }
            colours = next;
        }
    }

    fn add_gate(
        &mut self,
        gate: &Gate,
        vertices: &FxHashMap<BoolVar, usize>,
        store: &Store,
        budget: &Budget,
    ) -> Limited<usize> {
        let whole = match gate {
            Gate::Input(term) => self.add_vertex(("input", term)),
            Gate::Atom(atom) => self.add_vertex(("atom", atom.signs == Signs::EQ)),
            Gate::And(_) => self.add_vertex("and"),
            Gate::Ite(_) => self.add_vertex("ite"),
        };
        for (position, input) in gate.inputs().iter().enumerate() {
            let role = matches!(gate, Gate::Ite(_)).then_some(position);
            self.add_edge(whole, vertices[&input.var()], (role, input.is_positive()));
        }
        let Gate::Atom(atom) = gate else { return Ok(whole) };
        for (monomial, coefficient) in store.pool[atom.poly].terms() {
            budget.spend(10)?;
            // A renaming may change the sign of the normal form, and the relation with it.
            let signs = atom.signs.times(int::sign(coefficient));
            let term = self.add_vertex((int::abs(coefficient), signs));
            self.add_edge(whole, term, ());
            for (var, exponent) in monomial.powers() {
                let place = self.vars.binary_search(var).expect("each variable has a vertex");
                self.add_edge(term, place, exponent);
            }
        }
        Ok(whole)
    }

    fn add_vertex(&mut self, label: impl Hash) -> usize {
        self.labels.push(hash(label));
        self.labels.len() - 1
    }

    fn add_edge(&mut self, whole: usize, part: usize, label: impl Hash) {
        self.edges.push(Edge { whole, part, label: hash(label) });
    }
}
