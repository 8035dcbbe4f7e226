//! Variables by decaying conflict activity (VSIDS), in a binary heap.

use super::BoolVar;

const DECAY: f64 = 0.95;
const RESCALE_ABOVE: f64 = 1e100;
const ABSENT: u32 = u32::MAX;
/// The position of a variable that never enters the heap.
const BARRED: u32 = u32::MAX - 1;

pub struct Order {
    activities: Vec<f64>,
    increment: f64,
    heap: Vec<BoolVar>,
    positions: Vec<u32>,
}

impl Default for Order {
    fn default() -> Self {
        Self { activities: Vec::new(), increment: 1.0, heap: Vec::new(), positions: Vec::new() }
    }
}

impl Order {
    pub fn add_var(&mut self, var: BoolVar, is_decided: bool) {
        self.activities.push(0.0);
        self.positions.push(if is_decided { ABSENT } else { BARRED });
        self.insert(var);
    }

    pub fn insert(&mut self, var: BoolVar) {
        if self.positions[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(var, self.heap.len() - 1);
        }
    }

    pub fn peek(&self) -> Option<BoolVar> {
        self.heap.first().copied()
    }

    pub fn pop(&mut self) {
        let top = self.heap.swap_remove(0);
        self.positions[top.index()] = ABSENT;
        let Some(var) = self.peek() else { return };
        let mut position = 0;
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right =
                self.heap.get(2 * position + 2).filter(|&&right| self.precedes(right, left));
            let child = 2 * position + 1 + usize::from(right.is_some());
            if !self.precedes(self.heap[child], var) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(var, position);
    }

    pub fn bump(&mut self, var: BoolVar) {
        self.activities[var.index()] += self.increment;
        if self.positions[var.index()] < BARRED {
            self.sift_up(var, self.positions[var.index()] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.activities.iter_mut().for_each(|activity| *activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    /// Ties go to the older variable, which keeps the order of the input.
    fn precedes(&self, left: BoolVar, right: BoolVar) -> bool {
        let (first, second) = (self.activities[left.index()], self.activities[right.index()]);
        first > second || (first == second && left < right)
    }

    fn sift_up(&mut self, var: BoolVar, mut position: usize) {
        while position > 0 && self.precedes(var, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(var, position);
    }

    fn place(&mut self, var: BoolVar, position: usize) {
        self.heap[position] = var;
        self.positions[var.index()] = position as u32;
    }
}
