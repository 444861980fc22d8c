//! The coefficients of an integrator, and what each of them is.

use crate::numeric::{Number, decimal};
use rug::Rational;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fmt;

pub const MOST_STAGES: usize = 200;
pub const MOST_FLOWS: usize = 5_000;

/// A kind of integrator.
///
/// ```
/// use taylorbound::integrator::{Family, Table};
/// assert_eq!(Table::parse("a 2 1 1/2 \n b 2 1")?.family(), Family::RungeKutta);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// Steps of one symmetric method of order 2.
    Composition,
    /// Flows of two operators in turn.
    Splitting,
    /// A Butcher tableau.
    #[serde(rename = "rk")]
    RungeKutta,
    /// A Runge-Kutta-Nystrom tableau, for `y'' = f(y)`.
    #[serde(rename = "rkn")]
    Nystrom,
}

impl Family {
    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Composition => "composition",
            Self::Splitting => "splitting",
            Self::RungeKutta => "rk",
            Self::Nystrom => "rkn",
        }
    }

    pub(crate) fn is_tableau(self) -> bool {
        matches!(self, Self::RungeKutta | Self::Nystrom)
    }

    /// How many times the matrix of a tableau integrates.
    pub(crate) fn depth(self) -> usize {
        if self == Self::RungeKutta { 1 } else { 2 }
    }
}

/// For `y'' = f(y)`, `A` drifts and `B` kicks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    A,
    B,
}

impl Operator {
    pub fn other(self) -> Self {
        if self == Self::A { Self::B } else { Self::A }
    }
}

/// A row of weights. A Nystrom tableau has one for `y`, and one for its derivative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    pub is_derivative: bool,
    pub is_embedded: bool,
}

impl Row {
    pub const B: Self = Self { is_derivative: false, is_embedded: false };
    pub const B_HAT: Self = Self { is_derivative: false, is_embedded: true };
    pub const BP: Self = Self { is_derivative: true, is_embedded: false };
    pub const BP_HAT: Self = Self { is_derivative: true, is_embedded: true };
    pub const ALL: [Self; 4] = [Self::B, Self::B_HAT, Self::BP, Self::BP_HAT];

    pub fn name(self) -> &'static str {
        [["b", "bhat"], ["bp", "bphat"]][usize::from(self.is_derivative)]
            [usize::from(self.is_embedded)]
    }

    /// How many times it integrates.
    pub fn depth(self, family: Family) -> usize {
        if self.is_derivative { 1 } else { family.depth() }
    }
}

/// Indices count from 0 here, and from 1 in text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Node(usize),
    Matrix(usize, usize),
    Weight(Row, usize),
    /// With its place among the flows of that operator.
    Flow(Operator, usize),
    Step(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Node(i) => write!(f, "c {}", i + 1),
            Self::Matrix(i, j) => write!(f, "a {} {}", i + 1, j + 1),
            Self::Weight(row, i) => write!(f, "{} {}", row.name(), i + 1),
            Self::Flow(Operator::A, k) => write!(f, "a {}", k + 1),
            Self::Flow(Operator::B, k) => write!(f, "b {}", k + 1),
            Self::Step(k) => write!(f, "g {}", k + 1),
        }
    }
}

impl Place {
    /// From a name and indices, as it is displayed.
    pub fn parse(family: Family, words: &[&str]) -> Option<Self> {
        let (&name, indices) = words.split_first()?;
        let index = |word: &&str| word.parse::<usize>().ok()?.checked_sub(1);
        let indices: Vec<usize> = indices.iter().map(index).collect::<Option<_>>()?;
        let row = Row::ALL.into_iter().find(|row| row.name() == name);
        Some(match (family, name, &indices[..]) {
            (Family::Composition, "g", &[k]) => Self::Step(k),
            (Family::Splitting, "a", &[k]) => Self::Flow(Operator::A, k),
            (Family::Splitting, "b", &[k]) => Self::Flow(Operator::B, k),
            _ if !family.is_tableau() => return None,
            (_, "c", &[i]) => Self::Node(i),
            (_, "a", &[i, j]) => Self::Matrix(i, j),
            (_, _, &[i]) => {
                Self::Weight(row.filter(|row| !row.is_derivative || family == Family::Nystrom)?, i)
            }
            _ => return None,
        })
    }

    pub fn last_index(self) -> usize {
        match self {
            Self::Matrix(i, j) => i.max(j),
            Self::Node(i) | Self::Weight(_, i) | Self::Flow(_, i) | Self::Step(i) => i,
        }
    }
}

/// Exact coefficients. What has no place is zero. Flows and steps are in the order of time.
#[derive(Debug, Clone, PartialEq)]
pub struct Method {
    pub family: Family,
    pub places: Vec<Place>,
    /// One for each place, or its real and imaginary parts in turn.
    pub values: Vec<Rational>,
    /// Whether the conditions of a Runge-Kutta tableau tell `c` from the sums of the rows.
    pub has_own_nodes: bool,
}

/// A tableau in any arithmetic.
pub struct Tableau<R> {
    pub matrix: Vec<(usize, usize, R)>,
    pub nodes: Vec<R>,
    /// In the order of [`Row::ALL`].
    pub weights: [Vec<R>; 4],
}

impl<R: Number> Tableau<R> {
    pub fn row(&self, row: Row) -> &[R] {
        &self.weights[Row::ALL.iter().position(|&own| own == row).unwrap_or(0)]
    }

    /// The matrix times a vector, or if `is_left`, the vector times the matrix.
    pub fn apply(&self, vector: &[R], is_left: bool) -> Vec<R> {
        let mut product = vec![self.nodes[0].constant(0.0); self.nodes.len()];
        for (i, j, entry) in &self.matrix {
            let (to, from) = if is_left { (*j, *i) } else { (*i, *j) };
            product[to].accumulate(entry, &vector[from]);
        }
        product
    }
}

impl Method {
    /// Refuses what the rest of this module does not expect.
    pub fn check(&self) -> Result<(), String> {
        let most = if self.family.is_tableau() { MOST_STAGES } else { MOST_FLOWS };
        let parts = if self.is_complex() { 2 } else { 1 };
        let mut seen = BTreeSet::new();
        if self.places.is_empty() || self.values.len() != parts * self.places.len() {
            Err("there are no coefficients, or only some are complex".to_owned())
        } else if self.is_complex() && self.family.is_tableau() {
            Err("only splittings and compositions may be complex".to_owned())
        } else if self.places.iter().any(|place| place.last_index() >= most) {
            Err(format!("a method of this family may have at most {most} stages"))
        } else if let Some(twice) = self.places.iter().find(|&&place| !seen.insert(place)) {
            Err(format!("`{twice}` is given twice"))
        } else {
            Ok(())
        }
    }

    /// Each entry as its place and its exact value.
    pub fn to_lines(&self) -> Vec<String> {
        let parts = self.values.chunks(self.values.len() / self.places.len());
        let line = |(place, parts): (&Place, &[Rational])| {
            let parts: Vec<String> = parts.iter().map(Rational::to_string).collect();
            format!("{place} = {}", parts.join(" "))
        };
        self.places.iter().zip(parts).map(line).collect()
    }

    pub fn from_lines(family: Family, lines: &[String], has_own_nodes: bool) -> Option<Self> {
        let (mut places, mut values) = (Vec::new(), Vec::new());
        let mut counts = BTreeSet::new();
        for line in lines {
            let (place, parts) =
                line.split_once(" = ").filter(|_| line.len() <= 16 * decimal::MAX_DIGITS)?;
            places.push(Place::parse(family, &place.split(' ').collect::<Vec<_>>())?);
            counts.insert(parts.split(' ').count());
            for part in parts.split(' ') {
                values.push(part.parse().ok()?);
            }
        }
        let method = Self { family, places, values, has_own_nodes };
        let takes_turns = method.operators().windows(2).all(|two| two[0] != two[1]);
        let has_meaning = takes_turns
            && method.is_numbered_in_time()
            && (!has_own_nodes || family == Family::RungeKutta);
        (counts.len() == 1 && method.check().is_ok() && has_meaning).then_some(method)
    }

    /// The conditions take flows and steps as they are listed, and a reader takes them by their indices.
    fn is_numbered_in_time(&self) -> bool {
        let mut counts = [0; 2];
        self.places.iter().all(|place| {
            let (kind, index) = match *place {
                Place::Step(k) | Place::Flow(Operator::A, k) => (0, k),
                Place::Flow(Operator::B, k) => (1, k),
                _ => return true,
            };
            counts[kind] += 1;
            counts[kind] == index + 1
        })
    }

    pub fn is_complex(&self) -> bool {
        self.values.len() > self.places.len()
    }

    /// For a splitting, half the flows.
    pub fn stages(&self) -> usize {
        match self.family {
            Family::Composition => self.places.len(),
            Family::Splitting => self.places.len() / 2,
            _ => self.places.iter().map(|place| place.last_index() + 1).max().unwrap_or(0),
        }
    }

    pub fn operators(&self) -> Vec<Operator> {
        let operator = |place: &Place| match place {
            Place::Flow(operator, _) => Some(*operator),
            _ => None,
        };
        self.places.iter().filter_map(operator).collect()
    }

    pub fn has_nodes(&self) -> bool {
        self.family == Family::Nystrom || self.places.iter().any(|at| matches!(at, Place::Node(_)))
    }

    pub fn has_row(&self, row: Row) -> bool {
        self.places.iter().any(|place| matches!(place, Place::Weight(own, _) if *own == row))
    }

    /// The rows of the method or of its embedded one, which may share one of a Nystrom tableau's.
    pub fn rows(&self, is_embedded: bool) -> Vec<Row> {
        let row = |is_derivative| {
            let own = Row { is_derivative, is_embedded };
            if self.has_row(own) { own } else { Row { is_derivative, is_embedded: false } }
        };
        if self.family == Family::RungeKutta {
            vec![row(false)]
        } else {
            vec![row(true), row(false)]
        }
    }

    /// The stages on which these rows depend.
    pub fn used_stages(&self, rows: &[Row]) -> Vec<bool> {
        let mut used = vec![false; self.stages()];
        loop {
            let before = used.clone();
            for (place, _) in self.places.iter().zip(&self.values).filter(|entry| *entry.1 != 0) {
                match *place {
                    Place::Weight(row, i) if rows.contains(&row) => used[i] = true,
                    Place::Matrix(i, j) if used[i] => used[j] = true,
                    _ => {}
                }
            }
            if used == before {
                return used;
            }
        }
    }

    /// The tableau whose entries are `x`. Where no `c` is given, it has the sums of the rows.
    pub fn tableau<R: Number>(&self, x: &[R]) -> Tableau<R> {
        let zeros = vec![x[0].constant(0.0); self.stages()];
        let weights = Row::ALL.map(|_| zeros.clone());
        let mut tableau = Tableau { matrix: Vec::new(), nodes: zeros, weights };
        for (place, value) in self.places.iter().zip(x) {
            match *place {
                Place::Node(i) => tableau.nodes[i] = value.clone(),
                Place::Matrix(i, j) => tableau.matrix.push((i, j, value.clone())),
                Place::Weight(row, i) => {
                    let own = Row::ALL.iter().zip(&mut tableau.weights).find(|own| *own.0 == row);
                    own.into_iter().for_each(|(_, weights)| weights[i] = value.clone());
                }
                Place::Flow(..) | Place::Step(_) => {}
            }
        }
        if !self.has_nodes() {
            tableau.nodes = tableau.apply(&vec![x[0].constant(1.0); self.stages()], false);
        }
        tableau
    }

    /// The same method, with a place for each zero that `is_wanted`, in the matrix and the given rows.
    pub fn filled(&self, is_wanted: impl Fn(Place) -> bool) -> Self {
        let mut filled = self.clone();
        let stages = if self.family.is_tableau() { self.stages() } else { 0 };
        let known: BTreeSet<Place> = self.places.iter().copied().collect();
        let (rows, has_nodes) =
            (Row::ALL.into_iter().filter(|&row| self.has_row(row)), self.has_nodes());
        let rows: Vec<Row> =
            rows.chain(self.rows(false)).collect::<BTreeSet<_>>().into_iter().collect();
        for i in 0..stages {
            let matrix = (0..stages).map(|j| Place::Matrix(i, j));
            let weights = rows.iter().map(|&row| Place::Weight(row, i));
            for place in matrix.chain(weights).chain(has_nodes.then_some(Place::Node(i))) {
                if !known.contains(&place) && is_wanted(place) {
                    filled.places.push(place);
                    filled.values.push(Rational::new());
                }
            }
        }
        filled
    }
}
