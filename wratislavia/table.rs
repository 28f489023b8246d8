//! Markdown tables that also line up in a terminal.

#[derive(Debug)]
pub struct Table {
    rows: Vec<Vec<String>>,
    /// The leading columns that hold text. The rest are figures, and are set flush right.
    text_columns: usize,
}

impl Table {
    pub fn new(text: &[&str], figures: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let header = text.iter().map(|&title| title.to_owned()).chain(figures.into_iter().map(Into::into));
        Self { rows: vec![header.collect()], text_columns: text.len() }
    }

    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.rows.push(std::iter::once(name.replace('|', "\\|")).chain(cells).collect());
    }

    pub fn print(&self) {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let line = |cell: &dyn Fn(usize, usize) -> String| {
            let cells: Vec<String> = widths.iter().enumerate().map(|(column, &width)| cell(column, width)).collect();
            println!("| {} |", cells.join(" | "));
        };
        let is_text = |column| column < self.text_columns;
        for (number, row) in self.rows.iter().enumerate() {
            line(&|at, width| {
                if is_text(at) { format!("{:<width$}", row[at]) } else { format!("{:>width$}", row[at]) }
            });
            if number == 0 {
                line(&|at, width| format!("{:->width$}", if is_text(at) { "" } else { ":" }));
            }
        }
        println!();
    }
}
