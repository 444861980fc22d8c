//! The orders that a method can have.

use super::table::{Family, Method, Row};
use serde::{Deserialize, Serialize};

pub const MOST_GRADE: usize = 40;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    Order(usize),
    /// That of a tableau's embedded method.
    Embedded(usize),
    /// Both at once.
    Pair(usize, usize),
    /// That of a splitting on `y'' = f(y)`.
    Rkn(usize),
    /// For a splitting of `A + B` with a small `B`, the order of the terms with one `B`, with two, and so
    /// on. The last is that of all the rest.
    Generalized(Vec<usize>),
}

impl Goal {
    /// Whether a method of this kind can have it.
    pub fn fits(&self, method: &Method) -> bool {
        let has_embedded = method.has_row(Row::B_HAT) || method.has_row(Row::BP_HAT);
        self.top_grade() <= MOST_GRADE
            && match self {
                Self::Order(order) => *order > 0,
                Self::Embedded(order) => has_embedded && *order > 0,
                Self::Pair(order, embedded) => has_embedded && *order.min(embedded) > 0,
                Self::Rkn(order) => method.family == Family::Splitting && *order > 0,
                Self::Generalized(orders) => {
                    let falls = orders.is_sorted_by(|a, b| a >= b);
                    method.family == Family::Splitting && falls && orders.last() > Some(&0)
                }
            }
    }

    /// The highest power of the step size that it speaks of.
    pub fn top_grade(&self) -> usize {
        match self {
            Self::Order(order) | Self::Embedded(order) | Self::Rkn(order) => *order,
            Self::Pair(order, embedded) => *order.max(embedded),
            Self::Generalized(orders) => orders.first().copied().unwrap_or(0),
        }
    }

    /// The order that comes next for the main method, on all the problems that this one is about.
    pub fn next(&self) -> Self {
        match self {
            Self::Order(order) | Self::Pair(order, _) => Self::Order(order + 1),
            Self::Embedded(order) => Self::Embedded(order + 1),
            Self::Rkn(order) => Self::Rkn(order + 1),
            Self::Generalized(orders) => Self::Order(orders.last().map_or(1, |order| order + 1)),
        }
    }

    /// The rows of a tableau that it speaks of, each with its order.
    pub fn rows(&self, method: &Method) -> Vec<(Row, usize)> {
        let (order, embedded) = match *self {
            Self::Embedded(embedded) => (0, embedded),
            Self::Pair(order, embedded) => (order, embedded),
            _ => (self.top_grade(), 0),
        };
        let mut rows: Vec<(Row, usize)> = Vec::new();
        for (is_embedded, order) in [(false, order), (true, embedded)] {
            for row in method.rows(is_embedded).into_iter().filter(|_| order > 0) {
                match rows.iter_mut().find(|known| known.0 == row) {
                    Some(shared) => shared.1 = shared.1.max(order),
                    None => rows.push((row, order)),
                }
            }
        }
        rows
    }
}

impl std::fmt::Display for Goal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Order(order) => write!(f, "order {order}"),
            Self::Embedded(order) => write!(f, "embedded order {order}"),
            Self::Pair(order, embedded) => write!(f, "order {order} and embedded order {embedded}"),
            Self::Rkn(order) => {
                write!(f, "order {order} on y'' = f(y), where a drifts and b kicks")
            }
            Self::Generalized(orders) => {
                let orders: Vec<String> = orders.iter().map(usize::to_string).collect();
                write!(f, "generalized order ({}), where B is small", orders.join(","))
            }
        }
    }
}
