//! Cells in aligned columns.

const GAP: &str = "  ";

/// The layout of a table. Columns that are empty in every row are left out.
pub(super) struct Table<const N: usize> {
    titles: [&'static str; N],
    /// How many of the first columns are numbers, and so aligned to the right.
    numbers: usize,
    widths: [usize; N],
}

impl<const N: usize> Table<N> {
    /// No column is padded past `widest`.
    pub fn fitting(titles: [&'static str; N], numbers: usize, rows: &[[String; N]], widest: usize) -> Self {
        let widths = std::array::from_fn(|column| {
            let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            if width == 0 { 0 } else { width.clamp(titles[column].len(), widest) }
        });
        Self { titles, numbers, widths }
    }

    /// How many characters come before a column.
    pub fn start_of(&self, column: usize) -> usize {
        self.widths[..column].iter().filter(|&&width| width > 0).map(|width| width + GAP.len()).sum()
    }

    pub fn head(&self) -> String {
        self.line(&self.titles.map(String::from))
    }

    pub fn line(&self, row: &[String; N]) -> String {
        let cells = row.iter().zip(self.widths).enumerate().filter(|(_, (_, width))| *width > 0);
        let mut line: String = cells
            .map(
                |(column, (cell, width))| {
                    if column < self.numbers { format!("{cell:>width$}{GAP}") } else { format!("{cell:width$}{GAP}") }
                },
            )
            .collect();
        line.truncate(line.trim_end().len());
        line
    }
}
