//! The expression graph: exact constants, and one node for each distinct sub-expression.

use crate::numeric::{Binary, Enclosure, Function, Iv};
use rug::ops::Pow;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

/// A node's place in its graph. Operands come before the nodes that use them.
pub type Id = u32;
/// A rational number's place in its graph.
pub type NumberId = u32;

/// The largest size of a whole exponent.
pub const MAX_POWER: i32 = 1_000_000_000;
/// Exact arithmetic on constants stops at numbers of this many bits; larger ones stay as nodes.
const MAX_FOLDED_BITS: u64 = 8192;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Number(NumberId),
    Pi,
    /// A fixed but unknown number in an interval. No two are the same number.
    Parameter(u32),
    Variable(u32),
    /// Terms as (weight, node). A term of weight zero still has to be defined.
    Sum(Box<[(NumberId, Id)]>),
    Mul(Id, Id),
    Div(Id, Id),
    Power(Id, i32),
    Unary(Function, Id),
    Binary(Binary, Id, Id),
}

impl Node {
    pub fn operands(&self) -> impl Iterator<Item = Id> + '_ {
        let (terms, pair): (&[(NumberId, Id)], _) = match *self {
            Self::Sum(ref terms) => (terms, [None, None]),
            Self::Mul(a, b) | Self::Div(a, b) | Self::Binary(_, a, b) => (&[], [Some(a), Some(b)]),
            Self::Power(a, _) | Self::Unary(_, a) => (&[], [Some(a), None]),
            Self::Number(_) | Self::Pi | Self::Parameter(_) | Self::Variable(_) => (&[], [None; 2]),
        };
        terms.iter().map(|term| term.1).chain(pair.into_iter().flatten())
    }

    /// Whether this one operation is defined for all operands.
    pub fn is_total(&self) -> bool {
        match *self {
            Self::Div(..) | Self::Power(_, ..0) | Self::Binary(Binary::Pow | Binary::Atan2, ..) => {
                false
            }
            Self::Unary(function, _) => function.is_total(),
            _ => true,
        }
    }

    /// The same operation on other operands.
    pub fn with_operands(&self, mut new: impl FnMut(Id) -> Id) -> Self {
        match *self {
            Self::Sum(ref terms) => Self::Sum(terms.iter().map(|&(w, id)| (w, new(id))).collect()),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Div(a, b) => Self::Div(new(a), new(b)),
            Self::Binary(function, a, b) => Self::Binary(function, new(a), new(b)),
            Self::Power(a, exponent) => Self::Power(new(a), exponent),
            Self::Unary(function, a) => Self::Unary(function, new(a)),
            Self::Number(_) | Self::Pi | Self::Parameter(_) | Self::Variable(_) => self.clone(),
        }
    }
}

/// The ends of an interval, as constant nodes. A missing end is infinite.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub lower: Option<Id>,
    pub upper: Option<Id>,
    /// Holds the whole interval.
    pub outer: Iv,
    /// A number at least the lower end, and one at most the upper end.
    pub inner: (f64, f64),
}

impl Span {
    /// Whether its two ends are proved to be the same number.
    pub fn is_point(&self) -> bool {
        (self.lower.is_some() && self.lower == self.upper) || self.outer.lo() == self.outer.hi()
    }
}

#[derive(Debug, Clone)]
pub struct Graph {
    nodes: Vec<Node>,
    /// For each node, whether a variable is under it.
    varies: Vec<bool>,
    index: FxHashMap<Node, Id>,
    numbers: Vec<Rational>,
    number_index: FxHashMap<Rational, NumberId>,
    parameters: Vec<Span>,
}

pub const ONE: NumberId = 0;
pub const MINUS_ONE: NumberId = 1;

pub fn size_in_bits(number: &Rational) -> u64 {
    u64::from(number.numer().significant_bits()) + u64::from(number.denom().significant_bits())
}

/// Whether exact arithmetic on `number` is cheap.
pub fn is_small(number: &Rational) -> bool {
    size_in_bits(number) <= MAX_FOLDED_BITS
}

/// `base^exponent`, if that is defined and cheap.
pub fn exact_power(base: &Rational, exponent: i32) -> Option<Rational> {
    let bits = size_in_bits(base) * u64::from(exponent.unsigned_abs());
    let cheap = bits <= MAX_FOLDED_BITS || *base.as_abs() == 1;
    (cheap && (exponent >= 0 || *base != 0)).then(|| base.pow(exponent).into())
}

/// The real root of this degree, if it is rational.
pub fn exact_root(number: &Rational, degree: u32) -> Option<Rational> {
    let root = |whole: &Integer| {
        let (root, remainder) = whole.clone().root_rem(Integer::new(), degree);
        (remainder == 0).then_some(root)
    };
    if *number < 0 && degree.is_multiple_of(2) {
        return None;
    }
    Some((root(number.numer())?, root(number.denom())?).into())
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            varies: Vec::new(),
            index: FxHashMap::default(),
            numbers: Vec::new(),
            number_index: FxHashMap::default(),
            parameters: Vec::new(),
        };
        graph.weight(1.into());
        graph.weight((-1).into());
        graph
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn varies(&self, id: Id) -> bool {
        self.varies[id as usize]
    }

    pub fn rational(&self, number: NumberId) -> &Rational {
        &self.numbers[number as usize]
    }

    pub fn span(&self, parameter: u32) -> Span {
        self.parameters[parameter as usize]
    }

    pub fn as_number(&self, id: Id) -> Option<&Rational> {
        match *self.node(id) {
            Node::Number(number) => Some(self.rational(number)),
            _ => None,
        }
    }

    /// The nodes that `roots` depend on, with the roots, operands first.
    pub fn below(&self, roots: &[Id]) -> Vec<Id> {
        let mut seen: rustc_hash::FxHashSet<Id> = roots.iter().copied().collect();
        let mut found: Vec<Id> = seen.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.node(id).operands().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The node as given, shared with an equal one if there is one.
    pub fn insert(&mut self, node: Node) -> Id {
        if let Some(&id) = self.index.get(&node) {
            return id;
        }
        let id = self.nodes.len() as Id;
        let varies = matches!(node, Node::Variable(_)) || node.operands().any(|o| self.varies(o));
        self.varies.push(varies);
        self.nodes.push(node.clone());
        self.index.insert(node, id);
        id
    }

    pub fn weight(&mut self, number: Rational) -> NumberId {
        *self.number_index.entry(number).or_insert_with_key(|number| {
            self.numbers.push(number.clone());
            self.numbers.len() as NumberId - 1
        })
    }

    pub fn number(&mut self, number: impl Into<Rational>) -> Id {
        let number = self.weight(number.into());
        self.insert(Node::Number(number))
    }

    pub fn parameter(&mut self, span: Span) -> Id {
        match (span.lower, span.upper) {
            (Some(lower), Some(upper)) if lower == upper => lower,
            _ => {
                self.parameters.push(span);
                self.insert(Node::Parameter(self.parameters.len() as u32 - 1))
            }
        }
    }

    /// The exact result if both operands are numbers and it exists, or else `node`.
    fn fold(
        &mut self,
        (a, b): (Id, Id),
        exact: impl FnOnce(&Rational, &Rational) -> Option<Rational>,
        node: Node,
    ) -> Id {
        let small = |id| self.as_number(id).filter(|number| is_small(number));
        match small(a).zip(small(b)).and_then(|(a, b)| exact(a, b)) {
            Some(number) => self.number(number),
            None => self.insert(node),
        }
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        let terms = [(ONE, a.min(b)), (ONE, a.max(b))];
        self.fold((a, b), |a, b| Some((a + b).into()), Node::Sum(terms.into()))
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        if self.as_number(b).is_some_and(|number| *number == 0) {
            return a;
        }
        self.fold((a, b), |a, b| Some((a - b).into()), Node::Sum([(ONE, a), (MINUS_ONE, b)].into()))
    }

    pub fn neg(&mut self, a: Id) -> Id {
        match self.as_number(a) {
            Some(number) => self.number(-number.clone()),
            None => self.insert(Node::Sum([(MINUS_ONE, a)].into())),
        }
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        self.fold((a, b), |a, b| Some((a * b).into()), Node::Mul(a.min(b), a.max(b)))
    }

    pub fn div(&mut self, a: Id, b: Id) -> Id {
        self.fold((a, b), |a, b| (*b != 0).then(|| (a / b).into()), Node::Div(a, b))
    }

    /// `a^exponent`, for an exponent no larger than [`MAX_POWER`] in size.
    pub fn power(&mut self, a: Id, exponent: i32) -> Id {
        match exponent {
            1 => a,
            _ => self.fold((a, a), |a, _| exact_power(a, exponent), Node::Power(a, exponent)),
        }
    }

    /// `a^b`. An exponent that is proved to be a whole constant allows negative bases. Any other
    /// gives a real power, and [`powers`](super::powers) refuses it if it may yet be whole.
    pub fn pow(&mut self, a: Id, b: Id) -> Result<Id, String> {
        let whole = match self.as_number(b) {
            Some(exponent) => exponent.is_integer().then(|| exponent.to_f64()),
            None => {
                let is_whole = |x: &Iv| x.lo() == x.hi() && x.lo() == x.lo().floor();
                self.constant_value(b).ok().filter(is_whole).map(Iv::lo)
            }
        };
        match whole {
            None => Ok(self.insert(Node::Binary(Binary::Pow, a, b))),
            Some(whole) if whole.abs() <= f64::from(MAX_POWER) => Ok(self.power(a, whole as i32)),
            Some(_) => Err(format!("a whole exponent may be at most {MAX_POWER} in size")),
        }
    }

    pub fn unary(&mut self, function: Function, a: Id) -> Id {
        let exact = |a: &Rational, _: &Rational| match function {
            Function::Abs => Some(a.clone().abs()),
            Function::Sign => Some(a.clone().signum()),
            Function::Floor => Some(a.clone().floor()),
            Function::Ceil => Some(a.clone().ceil()),
            Function::Sqrt => exact_root(a, 2),
            Function::Cbrt => exact_root(a, 3),
            _ => None,
        };
        self.fold((a, a), exact, Node::Unary(function, a))
    }

    pub fn hypot(&mut self, a: Id, b: Id) -> Id {
        let squares = [a, b].map(|side| self.power(side, 2));
        let sum = self.add(squares[0], squares[1]);
        self.unary(Function::Sqrt, sum)
    }

    /// `min`, `max` or `atan2`. Powers go through [`Graph::pow`].
    pub fn binary(&mut self, function: Binary, a: Id, b: Id) -> Id {
        let exact = |a: &Rational, b: &Rational| match function {
            Binary::Min => Some(a.min(b).clone()),
            Binary::Max => Some(a.max(b).clone()),
            Binary::Pow | Binary::Atan2 => None,
        };
        self.fold((a, b), exact, Node::Binary(function, a, b))
    }
}
