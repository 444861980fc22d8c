//! A method as a file that reads back, and as arrays in source code.

use super::stated::FORMAT_LINE;
use crate::proof::method::goal::Goal;
use crate::proof::method::table::{Family, Operator, Place, Row};

/// A language to write arrays in.
///
/// ```
/// use taylorbound::integrator::Language;
/// assert_eq!(Language::Python.list("g", &["0.5".to_owned()]), "G = [\n    0.5,\n]");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Constants of `f64`. A complex number is a pair.
    Rust,
    /// Constants of `double`, or of `double complex`.
    C,
    /// Lists.
    Python,
    /// Vectors and a matrix.
    Julia,
}

/// A number in decimal or as a fraction, with an imaginary part or none.
pub type Parts = Vec<String>;

/// The coefficients of a method, to the digits that were asked for.
///
/// ```
/// use taylorbound::integrator::{Certification, Language, Table};
/// let gauss = "a 1 1 .25 \n a 1 2 -0.038675134594813 \n a 2 1 0.538675134594813 \n a 2 2 .25 \n b 1 .5 \n b 2 .5";
/// let repaired = Certification::new().digits(30).table(&Table::parse(gauss)?)?.repaired.unwrap();
/// assert!(repaired.to_file().contains("a 2 1 0.538675134594812882254574390251\n"));
/// assert!(repaired.to_array(Language::Julia).contains("const b = [\n    0.5,"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Sheet {
    pub(crate) family: Family,
    pub(crate) comments: Vec<String>,
    pub(crate) entries: Vec<(Place, Parts)>,
}

fn double(text: &str) -> f64 {
    let fraction = text.contains('/').then(|| text.parse::<rug::Rational>().ok()).flatten();
    fraction
        .map_or_else(|| text.parse().unwrap_or(f64::NAN), |x| rug::Float::with_val(53, x).to_f64())
}

impl Language {
    /// The shortest text of the nearest double is a valid literal in all four.
    fn literal(self, parts: &[String]) -> String {
        match (parts.iter().map(|part| double(part)).collect::<Vec<_>>().as_slice(), self) {
            ([re, im], Self::Rust) => format!("({re:?}, {im:?})"),
            ([re, im], Self::C) => format!("{re:?}{im:+?}*I"),
            ([re, im], Self::Python) => format!("{re:?}{im:+?}j"),
            ([re, im], Self::Julia) => format!("{re:?}{im:+?}im"),
            (parts, _) => format!("{:?}", parts.first().unwrap_or(&0.0)),
        }
    }

    /// Declares a list of the doubles that are nearest to these decimals.
    pub fn list(self, name: &str, values: &[String]) -> String {
        self.declare(name, &[values.iter().map(|value| vec![value.clone()]).collect()], false)
    }

    fn declare(self, name: &str, rows: &[Vec<Parts>], is_matrix: bool) -> String {
        let line = |row: &Vec<Parts>| {
            let cells: Vec<String> = row.iter().map(|parts| self.literal(parts)).collect();
            match self {
                _ if !is_matrix => cells.iter().map(|cell| format!("    {cell},\n")).collect(),
                Self::Julia => format!("    {}\n", cells.join(" ")),
                Self::C => format!("    {{{}}},\n", cells.join(", ")),
                Self::Rust | Self::Python => format!("    [{}],\n", cells.join(", ")),
            }
        };
        let (body, length): (String, _) = (rows.iter().map(line).collect(), rows[0].len());
        let is_complex = rows[0].iter().any(|parts| parts.len() > 1);
        let (capitals, dimensions) = (name.to_uppercase(), 1 + usize::from(is_matrix));
        match self {
            Self::Rust => {
                let cell = if is_complex { "(f64, f64)" } else { "f64" };
                let kind = (0..dimensions)
                    .fold(cell.to_owned(), |inner, _| format!("[{inner}; {length}]"));
                format!("const {capitals}: {kind} = [\n{body}];")
            }
            Self::C => {
                let (kind, size) =
                    (if is_complex { "double complex" } else { "double" }, format!("[{length}]"));
                format!("static const {kind} {name}{} = {{\n{body}}};", size.repeat(dimensions))
            }
            Self::Python => format!("{capitals} = [\n{body}]"),
            Self::Julia => format!("const {name} = [\n{body}]"),
        }
    }

    fn comment(self, text: &str) -> String {
        format!("{} {text}", if matches!(self, Self::Rust | Self::C) { "//" } else { "#" })
    }
}

impl Sheet {
    /// Its comments say what order it has.
    pub(crate) fn new(family: Family, goal: &Goal, entries: Vec<(Place, Parts)>) -> Self {
        let structure = if matches!(goal, Goal::Rkn(_)) { " rkn" } else { "" };
        let mut comments = vec![format!("family: {}{structure}", family.name())];
        match goal {
            Goal::Generalized(orders) => comments.push(format!(
                "order: ({})",
                orders.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
            )),
            Goal::Pair(order, embedded) => {
                comments.extend([format!("order: {order}"), format!("embedded: {embedded}")])
            }
            _ => comments.push(format!("order: {}", goal.top_grade())),
        }
        Self { family, comments, entries }
    }

    /// The plain form, which [`Table`](super::Table) reads.
    pub fn to_file(&self) -> String {
        let is_list =
            self.family == Family::Composition && self.entries.iter().all(|own| own.1.len() == 1);
        let format = if is_list { "taylorbound coefficients, format 1" } else { FORMAT_LINE };
        // A line break inside a comment would turn the rest of it into a coefficient.
        let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        let comments = [format].into_iter().chain(self.comments.iter().map(String::as_str));
        let line = |(place, parts): &(Place, Parts)| {
            let value = match &parts[..] {
                // `1/2i` could be read in two ways.
                [re, im] if im.contains('/') => format!("{re}+({im})*1i"),
                [re, im] => format!("{re}{}{im}i", if im.starts_with('-') { "" } else { "+" }),
                _ => parts.concat(),
            };
            match place {
                Place::Step(_) if is_list => format!("{value}\n"),
                Place::Step(_) | Place::Flow(..) => {
                    format!("{} {value}\n", &place.to_string()[..1])
                }
                _ => format!("{place} {value}\n"),
            }
        };
        let comments = comments.map(|comment| format!("# {}\n", comment.replace(is_break, " ")));
        comments.chain(self.entries.iter().map(line)).collect()
    }

    /// The nearest doubles, as arrays.
    pub fn to_array(&self, language: Language) -> String {
        let list = |is_wanted: &dyn Fn(Place) -> bool| -> Vec<Parts> {
            self.entries.iter().filter(|own| is_wanted(own.0)).map(|own| own.1.clone()).collect()
        };
        let arrays = match (self.family, self.entries.first()) {
            (Family::Splitting, Some((first, _))) => {
                let of = |operator: Operator| {
                    list(&|place| matches!(place, Place::Flow(own, _) if own == operator))
                };
                vec![
                    language.comment(&format!(
                        "The flows take turns, starting with {}.",
                        &first.to_string()[..1]
                    )),
                    language.declare("a", &[of(Operator::A)], false),
                    language.declare("b", &[of(Operator::B)], false),
                ]
            }
            (Family::RungeKutta | Family::Nystrom, _) => self.tableau(language),
            _ => vec![language.declare("coefficients", &[list(&|_| true)], false)],
        };
        arrays.join("\n")
    }

    fn tableau(&self, language: Language) -> Vec<String> {
        let stages = self.entries.iter().map(|own| own.0.last_index() + 1).max().unwrap_or(0);
        let known: std::collections::BTreeMap<Place, &Parts> =
            self.entries.iter().map(|own| (own.0, &own.1)).collect();
        let row = |place: &dyn Fn(usize) -> Place| -> Vec<Parts> {
            (0..stages)
                .map(|i| known.get(&place(i)).map_or_else(Vec::new, |&parts| parts.clone()))
                .collect()
        };
        let matrix: Vec<_> = (0..stages).map(|i| row(&|j| Place::Matrix(i, j))).collect();
        let weights = Row::ALL.map(|own| (own.name(), row(&|i| Place::Weight(own, i))));
        let lists = [("c", row(&Place::Node))].into_iter().chain(weights);
        let lists = lists.filter(|own| own.1.iter().any(|parts| !parts.is_empty()));
        let lists = lists.map(|(name, cells)| language.declare(name, &[cells], false));
        [language.declare("A", &matrix, true)].into_iter().chain(lists).collect()
    }
}
