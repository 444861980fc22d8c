//! Problems written in Rust, with ordinary operators.

use super::graph::{Graph, Id, Node};
use super::powers;
use super::{Constraint, Problem, Relation, Variable, minibex};
use crate::numeric::{Binary, Function, decimal};
use crate::{Error, Result};
use rug::Rational;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// Collects the variables and constraints of a [`Problem`].
///
/// Operators cannot return errors, so the first fault, such as a NaN or reversed bounds, is kept
/// and returned when the problem is built. An `f64` stands for its exact binary value: use
/// [`Builder::decimal`] for one tenth.
///
/// ```
/// let builder = taylorbound::Builder::new();
/// let (x, y) = (builder.variable("x", -2.0, 2.0), builder.variable("y", -2.0, 2.0));
/// (x * x + y * y).constrain_at_most(1.0);
/// let problem = builder.objective(x + builder.decimal("0.1") * y.exp())?;
/// assert!(problem.is_constrained());
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Builder {
    problem: RefCell<Problem>,
    names: RefCell<FxHashSet<String>>,
    fault: RefCell<Option<String>>,
}

/// An expression in the variables of one [`Builder`]. Equal sub-expressions are shared.
///
/// Functions have the names that they have on `f64`. Outside its domain a function is undefined,
/// and such points are left out of a problem.
///
/// ```
/// let builder = taylorbound::Builder::new();
/// let x = builder.variable("x", 0.0, 1.0);
/// let slope = (1.0 + x.powi(5) - x.powi(4)).derivative(x);
/// assert!(builder.objective(slope).is_ok());
/// ```
#[derive(Clone, Copy)]
pub struct Expr<'a> {
    builder: &'a Builder,
    id: Id,
}

impl std::fmt::Debug for Expr<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Expr({})", self.id)
    }
}

mod sealed {
    /// An [`Expr`](super::Expr) or an `f64`.
    pub trait Operand<'a> {
        fn into_expr(self, builder: &'a super::Builder) -> super::Expr<'a>;
    }
}
use sealed::Operand;

impl<'a> Operand<'a> for Expr<'a> {
    fn into_expr(self, builder: &'a Builder) -> Expr<'a> {
        match std::ptr::eq(self.builder, builder) {
            true => self,
            false => builder.make(|_| Err("an expression is from another builder".to_owned())),
        }
    }
}

impl<'a> Operand<'a> for f64 {
    fn into_expr(self, builder: &'a Builder) -> Expr<'a> {
        builder.constant(self)
    }
}

impl Builder {
    /// A builder with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    fn make(&self, node: impl FnOnce(&mut Graph) -> Result<Id, String>) -> Expr<'_> {
        let graph = &mut self.problem.borrow_mut().graph;
        let id = node(graph).unwrap_or_else(|fault| {
            self.fault.borrow_mut().get_or_insert(fault);
            graph.number(0)
        });
        Expr { builder: self, id }
    }

    /// A real variable. Either bound may be infinite, and the name must be a plain identifier.
    pub fn variable(&self, name: &str, lower: f64, upper: f64) -> Expr<'_> {
        self.declare(name, lower, upper, false)
    }

    /// A variable that takes only whole values.
    pub fn integer(&self, name: &str, lower: f64, upper: f64) -> Expr<'_> {
        self.declare(name, lower, upper, true)
    }

    fn declare(&self, name: &str, lower: f64, upper: f64, integer: bool) -> Expr<'_> {
        let lower = (lower != f64::NEG_INFINITY).then(|| self.constant(lower).id);
        let upper = (upper != f64::INFINITY).then(|| self.constant(upper).id);
        let declared = (|| {
            minibex::check_name(name)?;
            if !self.names.borrow_mut().insert(name.to_owned()) {
                return Err("it is declared twice".to_owned());
            }
            let mut problem = self.problem.borrow_mut();
            minibex::check_variable_count(problem.variables.len() + 1)?;
            let bounds = problem.graph.span_between(lower, upper)?;
            problem.variables.push(Variable { name: name.to_owned(), bounds, integer });
            Ok(problem.variables.len() as u32 - 1)
        })();
        self.make(|graph| match declared {
            Ok(index) => Ok(graph.insert(Node::Variable(index))),
            Err(cause) => Err(format!("variable {name:?}: {cause}")),
        })
    }

    /// Exactly `value`, which must be finite.
    pub fn constant(&self, value: f64) -> Expr<'_> {
        self.make(|graph| match Rational::from_f64(value) {
            Some(number) => Ok(graph.number(number)),
            None => Err(format!("{value} is not a real number")),
        })
    }

    /// The real number that a decimal literal spells.
    pub fn decimal(&self, text: &str) -> Expr<'_> {
        self.make(|graph| Ok(graph.number(decimal::parse(text)?)))
    }

    /// The number pi.
    pub fn pi(&self) -> Expr<'_> {
        self.make(|graph| Ok(graph.insert(Node::Pi)))
    }

    /// The sum of any number of terms.
    pub fn sum<'a>(&'a self, terms: impl IntoIterator<Item = Expr<'a>>) -> Expr<'a> {
        let sum = terms.into_iter().reduce(|sum, term| sum + term);
        sum.map_or_else(|| self.constant(0.0), |sum| sum.into_expr(self))
    }

    /// The problem with this objective and the constraints so far.
    pub fn objective<'a>(&'a self, objective: Expr<'a>) -> Result<Problem> {
        let objective = Some(objective.into_expr(self).id);
        self.finish(objective)
    }

    /// The constraints so far, with no objective.
    pub fn system(&self) -> Result<Problem> {
        self.finish(None)
    }

    fn finish(&self, objective: Option<Id>) -> Result<Problem> {
        if let Some(fault) = &*self.fault.borrow() {
            return Err(Error::invalid(fault));
        }
        powers::checked(Problem { objective, ..self.problem.borrow().clone() })
    }
}

macro_rules! functions {
    ($($method:ident $function:ident $doc:literal;)*) => {$(
        #[doc = $doc]
        #[must_use]
        pub fn $method(self) -> Self {
            self.builder.make(|graph| Ok(graph.unary(Function::$function, self.id)))
        }
    )*};
}

impl<'a> Expr<'a> {
    functions! {
        sqrt Sqrt "The square root, on `[0, inf)`.";
        exp Exp "The exponential.";
        ln Ln "The natural logarithm, on `(0, inf)`.";
        sin Sin "The sine.";
        cos Cos "The cosine.";
        tan Tan "The tangent, away from the odd multiples of `pi/2`.";
        asin Asin "The arcsine, on `[-1, 1]`.";
        acos Acos "The arccosine, on `[-1, 1]`.";
        atan Atan "The arctangent.";
        sinh Sinh "The hyperbolic sine.";
        cosh Cosh "The hyperbolic cosine.";
        tanh Tanh "The hyperbolic tangent.";
        asinh Asinh "The inverse hyperbolic sine.";
        acosh Acosh "The inverse hyperbolic cosine, on `[1, inf)`.";
        atanh Atanh "The inverse hyperbolic tangent, on `(-1, 1)`.";
        abs Abs "The absolute value.";
        sign Sign "The sign: -1, 0 or 1.";
        floor Floor "The greatest whole number that is not above.";
        ceil Ceil "The least whole number that is not below.";
        cbrt Cbrt "The cube root, of either sign.";
        exp_m1 Expm1 "`exp(x) - 1`, without the cancellation near zero.";
        expm1 Expm1 "[`Self::exp_m1`], by its name in C.";
        ln_1p Log1p "`ln(1 + x)`, on `(-1, inf)`, without the rounding near zero.";
        log1p Log1p "[`Self::ln_1p`], by its name in C.";
        log2 Log2 "The logarithm to base 2, on `(0, inf)`.";
        log10 Log10 "The logarithm to base 10, on `(0, inf)`.";
        erf Erf "The error function.";
        erfc Erfc "`1 - erf(x)`, without the cancellation far out.";
    }

    /// The distance from the origin of the point `(self, other)`.
    #[must_use]
    pub fn hypot(self, other: impl Operand<'a>) -> Self {
        self.with(other, |graph, a, b| Ok(graph.hypot(a, b)))
    }

    fn with(
        self,
        other: impl Operand<'a>,
        node: impl FnOnce(&mut Graph, Id, Id) -> Result<Id, String>,
    ) -> Self {
        let other = other.into_expr(self.builder).id;
        self.builder.make(|graph| node(graph, self.id, other))
    }

    /// A whole power. Negative ones are undefined at zero.
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        self.powf(f64::from(exponent))
    }

    /// A power, with an expression or an `f64` as the exponent. Unless that is a whole constant,
    /// the base must be positive, or zero with a positive exponent.
    #[must_use]
    pub fn powf(self, exponent: impl Operand<'a>) -> Self {
        self.with(exponent, Graph::pow)
    }

    /// The lesser of the two.
    #[must_use]
    pub fn min(self, other: impl Operand<'a>) -> Self {
        self.with(other, |graph, a, b| Ok(graph.binary(Binary::Min, a, b)))
    }

    /// The greater of the two.
    #[must_use]
    pub fn max(self, other: impl Operand<'a>) -> Self {
        self.with(other, |graph, a, b| Ok(graph.binary(Binary::Max, a, b)))
    }

    /// The angle of the point `(x, self)`, in `(-pi, pi]`. It is undefined at the origin.
    #[must_use]
    pub fn atan2(self, x: impl Operand<'a>) -> Self {
        self.with(x, |graph, a, b| Ok(graph.binary(Binary::Atan2, a, b)))
    }

    /// The formal derivative by `variable`, by the chain rule. It is the true derivative where each
    /// operation is differentiable. One at its kink counts with the mean of its two slopes, one at
    /// its jump with zero, and one with no finite slope, as `sqrt` at zero, makes it undefined.
    #[must_use]
    pub fn derivative(self, variable: Self) -> Self {
        self.with(variable, |graph, root, variable| match graph.node(variable) {
            Node::Variable(_) => graph.derivative(root, variable),
            _ => Err("a derivative must be taken by a variable".to_owned()),
        })
    }

    fn constrain(self, relation: Relation) {
        self.builder.problem.borrow_mut().constraints.push(Constraint { node: self.id, relation });
    }

    /// Adds the constraint `self = other` to the builder.
    pub fn constrain_equal(self, other: impl Operand<'a>) {
        (self - other).constrain(Relation::Equal);
    }

    /// Adds the constraint `self <= other` to the builder.
    pub fn constrain_at_most(self, other: impl Operand<'a>) {
        (self - other).constrain(Relation::AtMost);
    }

    /// Adds the constraint `self >= other` to the builder.
    pub fn constrain_at_least(self, other: impl Operand<'a>) {
        other.into_expr(self.builder).constrain_at_most(self);
    }
}

impl Neg for Expr<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.builder.make(|graph| Ok(graph.neg(self.id)))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $assignment:ident $assign:ident;)*) => {$(
        impl<'a, T: Operand<'a>> $operator<T> for Expr<'a> {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                self.with(other, |graph, a, b| Ok(graph.$method(a, b)))
            }
        }

        impl<'a> $operator<Expr<'a>> for f64 {
            type Output = Expr<'a>;
            fn $method(self, other: Expr<'a>) -> Expr<'a> {
                other.builder.constant(self).$method(other)
            }
        }

        impl<'a, T: Operand<'a>> $assignment<T> for Expr<'a> {
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign;
    Sub sub SubAssign sub_assign;
    Mul mul MulAssign mul_assign;
    Div div DivAssign div_assign;
}
