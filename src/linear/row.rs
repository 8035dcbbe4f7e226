//! A row of the tableau, in integers over one denominator. A pivot then takes one gcd for each row,
//! where rationals would take several for each entry.

use super::Column;
use super::factor::{self, Factor, SHORT};
use crate::number::{Int, Rat, Sign, int};

pub enum Row {
    /// Every number has a magnitude below [`SHORT`].
    Short(Sum<i64>),
    Long(Sum<Int>),
}

/// `denominator * basic = Σ factor * column`, in lowest terms.
pub struct Sum<F> {
    /// They ascend by column, and no factor is zero.
    entries: Vec<(Column, F)>,
    /// Positive.
    denominator: F,
}

/// What became of a column when another row was put into this one.
pub enum Change {
    Appeared,
    Cancelled,
}

/// Empty room for the entries of the next row.
#[derive(Default)]
pub struct Spare {
    short: Vec<(Column, i64)>,
    long: Vec<(Column, Int)>,
}

impl Row {
    /// The columns must be distinct.
    pub fn new(sum: &[(Column, Rat)]) -> Row {
        let fractions = sum.iter().filter(|entry| !entry.1.is_integer());
        let denominator = fractions.fold(Int::ONE, |all, it| int::lcm(&all, &it.1.denominator()));
        let scale = Rat::from(&denominator);
        let nonzero = sum.iter().filter(|entry| !entry.1.is_zero());
        let mut entries: Vec<_> = nonzero.map(|it| (it.0, (&it.1 * &scale).numerator())).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        let mut row = Row::Long(Sum { entries, denominator });
        row.fit();
        row
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Row::Short(sum) => sum.entries.len(),
            Row::Long(sum) => sum.entries.len(),
        }
    }

    /// The column at this position, and the sign of its factor.
    #[inline]
    pub fn entry(&self, position: usize) -> (Column, Sign) {
        match self {
            Row::Short(sum) => sum.entry(position),
            Row::Long(sum) => sum.entry(position),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (Column, Sign)> {
        (0..self.len()).map(|position| self.entry(position))
    }

    #[inline]
    pub fn find(&self, column: Column) -> Option<usize> {
        match self {
            Row::Short(sum) => sum.entries.binary_search_by_key(&column, |entry| entry.0).ok(),
            Row::Long(sum) => sum.entries.binary_search_by_key(&column, |entry| entry.0).ok(),
        }
    }

    /// How fast the basic column moves with the one at this position.
    #[inline]
    pub fn rate(&self, position: usize) -> Rat {
        match self {
            Row::Short(sum) => sum.entries[position].1.ratio(&sum.denominator),
            Row::Long(sum) => sum.entries[position].1.ratio(&sum.denominator),
        }
    }

    /// The same in floating point, which takes no gcd.
    pub fn rough_rate(&self, position: usize) -> f64 {
        match self {
            Row::Short(sum) => sum.entries[position].1 as f64 / sum.denominator as f64,
            Row::Long(Sum { entries, denominator }) => {
                let scale = -(int::bits(denominator) as isize);
                int::to_float(&entries[position].1, scale) / int::to_float(denominator, scale)
            }
        }
    }

    /// Of these positions, the one whose column moves the basic one fastest.
    pub fn steepest(&self, positions: impl Iterator<Item = usize>) -> Option<usize> {
        match self {
            Row::Short(sum) => positions.max_by_key(|&it| sum.entries[it].1.abs()),
            Row::Long(sum) => positions.max_by_key(|&it| int::abs(&sum.entries[it].1)),
        }
    }

    /// Turns the row of `basic` into that of the column at `position`.
    pub fn solve_for(&mut self, position: usize, basic: Column) {
        match self {
            Row::Short(sum) => sum.solve_for(position, basic),
            Row::Long(sum) => sum.solve_for(position, basic),
        }
    }

    /// Replaces the column at `position` by its row, and returns the work.
    pub fn substitute(
        &mut self,
        position: usize,
        replacement: &Row,
        spare: &mut Spare,
        note: impl FnMut(Column, Change),
    ) -> u64 {
        if let (Row::Short(sum), Row::Long(_)) = (&*self, replacement) {
            *self = Row::Long(sum.lengthened());
        }
        let work = match (&mut *self, replacement) {
            (Row::Short(sum), Row::Short(other)) => {
                sum.substitute(position, other, &mut spare.short, note)
            }
            (Row::Long(sum), Row::Long(other)) => {
                sum.substitute(position, other, &mut spare.long, note)
            }
            (Row::Long(sum), Row::Short(other)) => {
                sum.substitute(position, &other.lengthened(), &mut spare.long, note)
            }
            (Row::Short(_), Row::Long(_)) => unreachable!("the row was made long"),
        };
        self.fit();
        work
    }

    /// Makes it short exactly if its numbers are.
    fn fit(&mut self) {
        let is_short = |value: &i64| value.unsigned_abs() < SHORT;
        match self {
            Row::Short(sum) if !sum.numbers().all(is_short) => *self = Row::Long(sum.lengthened()),
            Row::Long(sum)
                if sum.numbers().all(|it| factor::word(it).is_some_and(|it| is_short(&it))) =>
            {
                *self = Row::Short(sum.converted(|it| factor::word(it).expect("it is short")));
            }
            _ => {}
        }
    }
}

impl Sum<i64> {
    fn lengthened(&self) -> Sum<Int> {
        self.converted(|&value| value.into())
    }
}

impl<F: Factor> Sum<F> {
    #[inline]
    fn entry(&self, position: usize) -> (Column, Sign) {
        let (column, factor) = &self.entries[position];
        (*column, factor.sign())
    }

    fn numbers(&self) -> impl Iterator<Item = &F> {
        [&self.denominator].into_iter().chain(self.entries.iter().map(|entry| &entry.1))
    }

    fn converted<G>(&self, convert: impl Fn(&F) -> G) -> Sum<G> {
        let entries = self.entries.iter().map(|(column, factor)| (*column, convert(factor)));
        Sum { entries: entries.collect(), denominator: convert(&self.denominator) }
    }

    fn solve_for(&mut self, position: usize, basic: Column) {
        let factor = self.entries.remove(position).1;
        let mut own = std::mem::take(&mut self.denominator);
        if factor.sign() == Sign::Positive {
            self.entries.iter_mut().for_each(|entry| entry.1 = -std::mem::take(&mut entry.1));
            self.denominator = factor;
        } else {
            own = -own;
            self.denominator = -factor;
        }
        self.entries.insert(self.entries.partition_point(|entry| entry.0 < basic), (basic, own));
    }

    fn substitute(
        &mut self,
        position: usize,
        replacement: &Sum<F>,
        spare: &mut Vec<(Column, F)>,
        mut note: impl FnMut(Column, Change),
    ) -> u64 {
        let mut weight = self.entries.remove(position).1;
        let mut scale = replacement.denominator.clone();
        if !scale.is_one() {
            let common = weight.gcd(&scale);
            weight = quotient(&weight, &common);
            scale = quotient(&scale, &common);
            self.denominator = self.denominator.times(&scale);
        }
        let each = weight.work().max(self.denominator.work());
        let scaled = |(column, factor): (Column, F)| match scale.is_one() {
            true => (column, factor),
            false => (column, factor.times(&scale)),
        };
        spare.reserve(self.entries.len() + replacement.entries.len());
        let mut rest = self.entries.drain(..).peekable();
        for (column, factor) in &replacement.entries {
            while let Some(entry) = rest.next_if(|entry| entry.0 < *column) {
                spare.push(scaled(entry));
            }
            let Some((_, own)) = rest.next_if(|entry| entry.0 == *column) else {
                note(*column, Change::Appeared);
                spare.push((*column, factor.times(&weight)));
                continue;
            };
            let sum = F::sum_of_products([&own, &scale], [factor, &weight]);
            if sum.sign() == Sign::Zero {
                note(*column, Change::Cancelled);
            } else {
                spare.push((*column, sum));
            }
        }
        spare.extend(rest.map(scaled));
        std::mem::swap(&mut self.entries, spare);

        let length = self.entries.len() as u64;
        if self.denominator.is_one() {
            return 4 + (length + each * replacement.entries.len() as u64) / 2;
        }
        self.reduce();
        8 + each * length
    }

    fn reduce(&mut self) {
        // The first few entries nearly always have the gcd of all, so one pass can divide.
        let sample = self.entries.iter().take(2).map(|entry| &entry.1);
        let mut common = sample.fold(self.denominator.clone(), |common, it| common.gcd(it));
        for position in 0..self.entries.len() {
            if common.is_one() {
                return;
            }
            let (done, rest) = self.entries.split_at_mut(position);
            let factor = &mut rest[0].1;
            *factor = factor.over(&common).unwrap_or_else(|| {
                let smaller = common.gcd(factor);
                let excess = quotient(&common, &smaller);
                done.iter_mut().for_each(|entry| entry.1 = entry.1.times(&excess));
                common = smaller;
                quotient(factor, &common)
            });
        }
        self.denominator = quotient(&self.denominator, &common);
    }
}

fn quotient<F: Factor>(multiple: &F, divisor: &F) -> F {
    multiple.over(divisor).expect("it is a multiple")
}
