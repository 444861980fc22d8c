//! The arguments that name a problem, and those of its search.

use std::path::PathBuf;
use taylorbound::{Bounder, Minimizer, Problem, Result};

#[derive(clap::Args)]
pub struct ProblemArgs {
    /// A Minibex file or an AMPL .nl file, or - for standard input
    #[arg(value_name = "PROBLEM", required_unless_present = "expression", conflicts_with_all = ["expression", "variables"])]
    file: Option<PathBuf>,
    /// The objective, in place of a file
    #[arg(short, long = "expr", value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    /// A variable of the expression, such as 'x=[0,1]'
    #[arg(long = "var", value_name = "NAME=[A,B]")]
    variables: Vec<String>,
    /// One more constraint, such as 'x*y >= 1'
    #[arg(long = "constraint", value_name = "C", allow_hyphen_values = true)]
    constraints: Vec<String>,
}

impl ProblemArgs {
    pub fn load(&self) -> Result<Problem> {
        let problem = match &self.file {
            Some(path) => Problem::read(path)?,
            None => Problem::from_expression(
                self.expression.as_deref().unwrap_or_default(),
                &self.variables,
            )?,
        };
        if self.constraints.is_empty() {
            Ok(problem)
        } else {
            problem.with_constraints(&self.constraints)
        }
    }

    /// What to call the problem in a title.
    pub fn title(&self) -> String {
        let file = self.file.as_ref().and_then(|path| path.file_name());
        file.map(|name| name.to_string_lossy().into_owned())
            .or(self.expression.clone())
            .unwrap_or_default()
    }
}

pub fn bounder_parser() -> impl clap::builder::TypedValueParser<Value = Bounder> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(Bounder::ALL.iter().map(|bounder| bounder.name()))
        .try_map(|name| name.parse::<Bounder>())
}

/// What `minimize` and `compare` ask of a search.
#[derive(Clone, clap::Args)]
pub struct GoalArgs {
    /// Find the maximum. An .nl file states its own direction
    #[arg(long)]
    pub maximize: bool,
    /// The order of the Taylor models [default: auto adapts it; the other bounders use 5]
    #[arg(long, value_name = "N")]
    taylor_order: Option<usize>,
    /// Done when upper - lower <= max(abs-tol, rel-tol * |upper|)
    #[arg(long, value_name = "T", default_value = "1e-8", allow_hyphen_values = true)]
    abs_tol: f64,
    /// See --abs-tol
    #[arg(long, value_name = "T", default_value = "1e-8", allow_hyphen_values = true)]
    rel_tol: f64,
    /// Stop after this many boxes
    #[arg(long, value_name = "N")]
    pub max_boxes: Option<u64>,
    /// Go on splitting until the boxes around the optimizers are this narrow; inf stops as soon as
    /// the optimum is proved
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    optimizer_width: Option<f64>,
    /// Solve the problem in which each equality may be off by EPS
    #[arg(long, value_name = "EPS", allow_hyphen_values = true)]
    pub relax_equalities: Option<f64>,
    /// The same for each equality and each inequality. Bounds and integers are never relaxed
    #[arg(
        long,
        value_name = "EPS",
        allow_hyphen_values = true,
        conflicts_with = "relax_equalities"
    )]
    pub relax_constraints: Option<f64>,
}

impl GoalArgs {
    /// The same, in the direction that the problem's file states.
    pub fn for_problem(&self, problem: &Problem) -> Self {
        Self { maximize: self.maximize || problem.is_maximization(), ..self.clone() }
    }

    /// What is relaxed, and by how much.
    pub fn relaxation(&self) -> Option<(&'static str, f64)> {
        let each = [("equality", self.relax_equalities), ("constraint", self.relax_constraints)];
        each.into_iter().find_map(|(what, slack)| Some((what, slack.filter(|&slack| slack > 0.0)?)))
    }
    pub fn minimizer(&self) -> Minimizer {
        let mut minimizer = Minimizer::new()
            .abs_tol(self.abs_tol)
            .rel_tol(self.rel_tol)
            .max_boxes(self.max_boxes.unwrap_or(u64::MAX))
            .relax_equalities(self.relax_equalities.unwrap_or(0.0))
            .relax_constraints(self.relax_constraints.unwrap_or(0.0));
        if let Some(order) = self.taylor_order {
            minimizer = minimizer.taylor_order(order);
        }
        if let Some(width) = self.optimizer_width {
            minimizer = minimizer.optimizer_width(width);
        }
        minimizer
    }
}
