//! Problems: their readers, the expression graph, and its evaluation in any arithmetic.

mod builder;
mod calculus;
pub mod centered;
mod constants;
mod derivative;
mod enclose;
mod equations;
mod form;
mod graph;
mod linear;
mod minibex;
mod models;
mod nl;
mod normal;
mod powers;
mod reduce;
mod tape;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub use builder::{Builder, Expr};
pub(crate) use calculus::{Derivatives, curvature, slope};

pub(crate) use equations::Equations;
pub(crate) use form::{Aim, Form, Rewriting, normal_form};
pub(crate) use graph::{Graph, Id, Node, Span, exact_power, exact_root, is_small};
pub(crate) use linear::{Echelon, Linear};
pub(crate) use models::{Evaluator, Plan, Plans, Recipe};
pub(crate) use tape::{Op, Slot, Tape, Weight};

use crate::numeric::width::Width;
use crate::numeric::{Enclosure, Iv, Real, Regularity};
use crate::taylor::{Allowance, Space, TaylorModel};
use crate::{Error, Interval, Result, text};
use std::path::Path;

/// Variables with their bounds, an objective, and constraints.
///
/// Read one from Minibex text or an AMPL `.nl` file, or write it in Rust with a [`Builder`].
///
/// ```
/// let problem = taylorbound::Problem::parse("variables x in [0,1]; minimize 1 + x^5 - x^4;")?;
/// assert_eq!(problem.variable_names().collect::<Vec<_>>(), ["x"]);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Problem {
    pub(crate) graph: Graph,
    pub(crate) variables: Vec<Variable>,
    pub(crate) objective: Option<Id>,
    pub(crate) constraints: Vec<Constraint>,
    /// The Minibex text that this was read from, if it was.
    source: Option<String>,
    warnings: Vec<String>,
    is_maximization: bool,
    /// A guess at each variable, or nothing at all.
    pub(crate) start: Vec<Option<f64>>,
    /// Whether a side of an equality is an interval constant with an idle operation on it, as in `c^1`.
    /// Checkpoints of version 1 took that for a range.
    pub(crate) was_once_misread: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub name: String,
    pub bounds: Span,
    pub integer: bool,
}

/// `node` stands in `relation` to zero.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Constraint {
    pub node: Id,
    pub relation: Relation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    AtMost,
    Below,
}

impl Problem {
    /// Reads Minibex text, which `docs/problems.md` describes, or the text of an `.nl` file.
    pub fn parse(text: &str) -> Result<Self> {
        text::check_size(text.len())?;
        Self::of_bytes(text.as_bytes(), None)
    }

    fn of_bytes(bytes: &[u8], path: Option<&Path>) -> Result<Self> {
        if nl::is_nl(bytes) {
            return nl::read(bytes, path);
        }
        let text = text::decode(bytes);
        let problem = minibex::read_problem(&text)?;
        Ok(Self { source: Some(text), ..problem })
    }

    /// Reads a Minibex file in any common encoding, or an AMPL `.nl` file with the names in any `.col` and `.row`
    /// files beside it. The path `-` means standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let beside = Some(path).filter(|&path| path != Path::new("-"));
        Self::of_bytes(&text::read_bytes(path)?, beside)
            .map_err(|error| error.in_source(text::source_name(path)))
    }

    /// An objective over variables that are each declared like `x=[0,1]`.
    ///
    /// ```
    /// let problem = taylorbound::Problem::from_expression("x*y", &["x=[0,1]", "y=[-pi,oo]"])?;
    /// assert_eq!(problem.domain()[1].sup(), f64::INFINITY);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn from_expression(objective: &str, variables: &[impl AsRef<str>]) -> Result<Self> {
        let variables: Vec<&str> = variables.iter().map(AsRef::as_ref).collect();
        minibex::read_expression(Some(objective), &variables)
    }

    /// A system for [`Solver`](crate::Solver). Each of the `equations` is a constraint, or an
    /// expression that is to be zero.
    ///
    /// ```
    /// let system = taylorbound::Problem::from_equations(&["x^2 + y^2 = 1", "x - y"], &["x", "y"])?;
    /// assert!(system.to_minibex().contains("x - y = 0"));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn from_equations(
        equations: &[impl AsRef<str>],
        variables: &[impl AsRef<str>],
    ) -> Result<Self> {
        let variables: Vec<&str> = variables.iter().map(AsRef::as_ref).collect();
        let equations: Vec<&str> = equations.iter().map(AsRef::as_ref).collect();
        minibex::add_constraints(&minibex::read_expression(None, &variables)?, &equations, true)
    }

    /// The problem with more constraints, each written as in a Minibex file.
    ///
    /// ```
    /// let problem = taylorbound::Problem::from_expression("x + y", &["x=0..1", "y=0..1"])?;
    /// assert!(problem.with_constraints(&["1/4 <= x*y <= 1"])?.is_constrained());
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn with_constraints(&self, constraints: &[impl AsRef<str>]) -> Result<Self> {
        let constraints: Vec<&str> = constraints.iter().map(AsRef::as_ref).collect();
        Ok(minibex::add_constraints(self, &constraints, false)?.with_notes_of(self))
    }

    /// Whether its file says that the objective is to be maximized, as only an `.nl` file can.
    pub fn is_maximization(&self) -> bool {
        self.is_maximization
    }

    /// The problem that its Minibex text gives, whose nodes may be in another order.
    pub(crate) fn reread(&self, text: &str) -> Result<Self> {
        Ok(Self::parse(text)?.with_notes_of(self))
    }

    /// Takes over what the Minibex text of `original` could not say.
    fn with_notes_of(mut self, original: &Self) -> Self {
        self.variables
            .iter_mut()
            .zip(&original.variables)
            .for_each(|(own, other)| own.name.clone_from(&other.name));
        if !original.is_from_text() {
            self.warnings.clone_from(&original.warnings);
        }
        Self { is_maximization: original.is_maximization, start: original.start.clone(), ..self }
    }

    /// The names of the variables, in the order that every box and point uses.
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The bounds of the variables, rounded outward.
    pub fn domain(&self) -> Vec<Interval> {
        self.outer_box()
    }

    /// Whether the problem has constraints or integer variables, beside its bounds.
    pub fn is_constrained(&self) -> bool {
        !self.constraints.is_empty() || self.variables.iter().any(|variable| variable.integer)
    }

    /// Where the problem may not be the one that was meant.
    ///
    /// ```
    /// let problem = taylorbound::Problem::parse("variables x, y in [0,1]; minimize x + y;")?;
    /// assert!(problem.warnings()[0].contains("`x` has no bounds"));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The problem as Minibex text, which [`Problem::parse`] reads as the same problem. It has no
    /// direction, and a name such as `x[1]` becomes `x_1`.
    pub fn to_minibex(&self) -> String {
        self.source.clone().unwrap_or_else(|| minibex::write(self))
    }

    /// The Taylor model of the objective on the whole domain, which must be bounded.
    ///
    /// ```
    /// let problem = taylorbound::Problem::from_expression("exp(x)", &["x=[-1,1]"])?;
    /// let model = problem.taylor_model(3)?;
    /// assert_eq!(model.coefficient(&[2]), 0.5);
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn taylor_model(&self, order: usize) -> Result<TaylorModel> {
        let space = Space::new(&self.domain(), order)?;
        let (tape, mut values) = (self.tape::<Iv>(&[self.required_objective()?], 53), Vec::new());
        let Some(regularity) = tape.enclose(&self.outer_box(), &mut values) else {
            return Ok(space.constant(Interval::EMPTY));
        };
        let plan = Plan::new(&tape, order, Allowance::FULL)?;
        let mut evaluator = Evaluator::new(plan.into(), Width::ONE);
        evaluator.evaluate(1, |_| &values);
        let defined = regularity > Regularity::Unknown;
        Ok(TaylorModel::from_sparse(space, evaluator.root(0), 0, defined))
    }

    pub(crate) fn is_from_text(&self) -> bool {
        self.source.is_some()
    }

    /// The text on one line, without its comments.
    pub(crate) fn summary(&self) -> String {
        minibex::on_one_line(&self.to_minibex())
    }

    pub(crate) fn outer_box<E: Enclosure>(&self) -> Vec<E> {
        self.variables.iter().map(|variable| variable.bounds.outer.cast()).collect()
    }

    /// The objective, if there is one, and then the constraints.
    fn roots(&self) -> Vec<Id> {
        let constraints = self.constraints.iter().map(|constraint| constraint.node);
        self.objective.into_iter().chain(constraints).collect()
    }

    pub(crate) fn required_objective(&self) -> Result<Id> {
        self.objective
            .ok_or_else(|| Error::invalid("the problem has no objective: add a `minimize` block"))
    }

    /// Compiles nodes as typed, over all the variables.
    pub(crate) fn tape<T: Real>(&self, roots: &[Id], bits: u32) -> Tape<T> {
        let variables: Vec<u32> = (0..self.variables.len() as u32).collect();
        Tape::compile(&self.graph, roots, &variables, bits)
    }
}
