//! The sparse tableau: each basic column as a linear combination of the nonbasic ones.

use super::Column;
use super::row::{Change, Row, Spare};
use crate::number::Rat;

#[derive(Default)]
pub struct Tableau {
    /// By basic column.
    rows: Vec<Option<Row>>,
    /// For a nonbasic column, the basic columns whose rows hold it. Entries that have cancelled
    /// stay until the list is next read, which is cheaper than finding them.
    holders: Vec<Vec<Column>>,
    /// The true lengths of those lists.
    heights: Vec<u32>,
    /// All false, except while a list is tidied.
    is_listed: Vec<bool>,
    spare: Spare,
}

impl Tableau {
    pub fn add_column(&mut self) {
        self.rows.push(None);
        self.holders.push(Vec::new());
        self.heights.push(0);
        self.is_listed.push(false);
    }

    pub fn row(&self, basic: Column) -> Option<&Row> {
        self.rows[basic.index()].as_ref()
    }

    /// How many rows hold the column.
    pub fn height(&self, column: Column) -> u32 {
        self.heights[column.index()]
    }

    pub fn add_row(&mut self, basic: Column, definition: &[(Column, Rat)], work: &mut u64) {
        let mut row = Row::new(definition);
        *work += 3 * definition.len() as u64;
        for &(column, _) in definition {
            if let Some(replacement) = &self.rows[column.index()]
                && let Some(position) = row.find(column)
            {
                *work += row.substitute(position, replacement, &mut self.spare, |_, _| {});
            }
        }
        self.install(basic, row);
    }

    pub fn remove_row(&mut self, basic: Column) -> Row {
        let row = self.rows[basic.index()].take().expect("a basic column has a row");
        row.entries().for_each(|entry| self.heights[entry.0.index()] -= 1);
        row
    }

    /// The basic columns that depend on a nonbasic one, each with its rate.
    pub fn dependents(&mut self, column: Column) -> Vec<(Column, Rat)> {
        let mut dependents = Vec::with_capacity(self.height(column) as usize);
        self.tidy(column, |basic, row, position| dependents.push((basic, row.rate(position))));
        dependents
    }

    /// Exchanges the roles of the basic `leaving` and the nonbasic `entering`.
    pub fn pivot(&mut self, leaving: Column, entering: Column, work: &mut u64) {
        let mut solved = self.remove_row(leaving);
        solved.solve_for(solved.find(entering).expect("the column is in the row"), leaving);
        let Tableau { rows, holders, heights, spare, .. } = self;
        for basic in std::mem::take(&mut holders[entering.index()]) {
            let Some(row) = &mut rows[basic.index()] else { continue };
            let Some(position) = row.find(entering) else { continue };
            *work += row.substitute(position, &solved, spare, |column, change| match change {
                Change::Appeared => {
                    holders[column.index()].push(basic);
                    heights[column.index()] += 1;
                }
                Change::Cancelled => heights[column.index()] -= 1,
            });
        }
        self.heights[entering.index()] = 0;
        self.install(entering, solved);
    }

    fn install(&mut self, basic: Column, row: Row) {
        for (column, _) in row.entries() {
            if self.holders[column.index()].len() > 64 + 8 * self.height(column) as usize {
                self.tidy(column, |_, _, _| {});
            }
            self.holders[column.index()].push(basic);
            self.heights[column.index()] += 1;
        }
        self.rows[basic.index()] = Some(row);
    }

    /// Leaves each holder in the list once, and visits it with the column's position in its row.
    fn tidy(&mut self, column: Column, mut visit: impl FnMut(Column, &Row, usize)) {
        let Tableau { rows, is_listed, .. } = self;
        let holders = &mut self.holders[column.index()];
        holders.retain(|&basic| {
            let row = rows[basic.index()].as_ref().filter(|_| !is_listed[basic.index()]);
            let Some((row, position)) = row.and_then(|it| Some((it, it.find(column)?))) else {
                return false;
            };
            visit(basic, row, position);
            is_listed[basic.index()] = true;
            true
        });
        holders.iter().for_each(|basic| is_listed[basic.index()] = false);
        debug_assert_eq!(holders.len(), self.heights[column.index()] as usize);
    }
}
