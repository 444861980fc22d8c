//! Tables and plots of searches, as text, as one HTML page, or as CSV and SVG files.
//!
//! ```
//! use taylorbound::{Minimizer, Problem, report::Report};
//! let problem = Problem::from_expression("x*sin(x)", &["x=[0,20]"])?;
//! let minimum = Minimizer::new().trace(true).minimize(&problem)?;
//! let page = Report::of_minimum("x sin x", &problem, &minimum).to_html();
//! assert!(page.contains("<svg") && page.contains("-17.30"));
//! # Ok::<(), taylorbound::Error>(())
//! ```

pub(crate) mod atoms;
mod axis;
mod canvas;
mod comparison;
mod html;
mod method;
pub(crate) mod overestimation;
pub(crate) mod plot;
pub(crate) mod searches;
pub(crate) mod stopwatch;
pub(crate) mod style;
pub(crate) mod table;
#[cfg(test)]
mod tests;

pub use comparison::{Comparison, Trial};

use table::Table;

/// A picture, and what to say under it.
#[derive(Debug, Clone)]
pub(crate) struct Figure {
    /// The name of its file, without the extension.
    pub name: String,
    pub caption: String,
    pub svg: String,
}

#[derive(Debug, Clone)]
pub(crate) enum Section {
    Heading(String),
    Paragraph(String),
    Table(Table),
    Figure(Figure),
}

/// Text, tables and plots, in order.
///
/// ```
/// use taylorbound::{Minimizer, Problem, report::Report};
/// let problem = Problem::from_expression("x^2 - x", &["x=[0,1]"])?;
/// let minimum = Minimizer::new().trace(true).minimize(&problem)?;
/// let report = Report::of_minimum("A parabola", &problem, &minimum);
/// assert!(report.to_text().contains("proved"));
/// assert!(report.files().iter().any(|(name, _)| name == "boxes.svg"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Report {
    title: String,
    blocks: Vec<Section>,
}

impl Report {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new() }
    }

    pub(crate) fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Section::Paragraph(text.into()));
    }

    pub(crate) fn add_table(&mut self, table: Table) {
        self.blocks.push(Section::Table(table));
    }

    pub(crate) fn add_figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        self.blocks.extend(figures.into_iter().map(Section::Figure));
    }

    /// Adds another report as a section of this one.
    pub(crate) fn append(&mut self, section: Self) {
        self.blocks.push(Section::Heading(section.title));
        self.blocks.extend(section.blocks);
    }

    /// The text and the tables, as Markdown that also reads well in a terminal.
    pub fn to_text(&self) -> String {
        let text = |block: &Section| match block {
            Section::Heading(heading) => Some(format!("## {heading}\n")),
            Section::Paragraph(text) => Some(wrapped(text)),
            Section::Table(table) => Some(format!("{}:\n\n{}", table.title, table.to_markdown())),
            Section::Figure(_) => None,
        };
        let title = format!("# {}\n", self.title);
        [title]
            .into_iter()
            .chain(self.blocks.iter().filter_map(text))
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// One page that needs no other file, no script and no network.
    pub fn to_html(&self) -> String {
        html::page(&self.title, &self.blocks)
    }

    /// The name and the contents of a file for each plot (SVG), and of two for each table (CSV and
    /// Markdown). The names never come from a problem.
    pub fn files(&self) -> Vec<(String, String)> {
        let files = |block: &Section| match block {
            Section::Figure(figure) => vec![(format!("{}.svg", figure.name), figure.svg.clone())],
            Section::Table(table) => vec![
                (format!("{}.csv", table.name), table.to_csv()),
                (format!("{}.md", table.name), table.to_markdown()),
            ],
            _ => Vec::new(),
        };
        self.blocks.iter().flat_map(files).collect()
    }

    /// The rows of all the tables, as the text of a JSON array. Each is an object with the name of
    /// its `table` and a field for each column.
    pub fn rows_json(&self) -> String {
        let rows = |block: &Section| match block {
            Section::Table(table) => table.to_json(),
            _ => Vec::new(),
        };
        serde_json::Value::from_iter(self.blocks.iter().flat_map(rows)).to_string()
    }
}

fn wrapped(text: &str) -> String {
    let (mut out, mut column) = (String::new(), 0);
    for word in text.split_whitespace() {
        let length = word.chars().count();
        if column > 0 {
            let fits = column + length < 100;
            out.push(if fits { ' ' } else { '\n' });
            column = if fits { column + 1 } else { 0 };
        }
        out.push_str(word);
        column += length;
    }
    out + "\n"
}

/// `text` with a space for each character that XML forbids or a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
