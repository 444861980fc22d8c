//! The statement that a certificate of `minimize` makes: its header and its claim.

use super::curves::Table;
use super::exact::Ray;
use super::task::Slack;
use crate::numeric::Iv;
use crate::numeric::rounding::{add_down, add_up};
use crate::problem::{Aim, Rewriting};
use crate::proof::Witness;
use crate::proof::format::as_words;
use crate::proof::method::least::Splittings;
use serde::{Deserialize, Serialize};

/// Which problem is solved.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    pub kind: String,
    /// The lines of its Minibex text.
    pub problem: Vec<String>,
    pub maximize: bool,
    /// How far equalities are relaxed.
    pub slack: f64,
    /// The same for inequalities.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub inequality_slack: f64,
    pub rewriting: Rewriting,
    /// Each part's tables of curves.
    pub tables: Vec<Vec<Table>>,
    /// The methods whose least norm this is, if the problem is theirs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub about: Option<Splittings>,
}

fn is_zero(slack: &f64) -> bool {
    *slack == 0.0
}

impl Header {
    pub const KIND: &str = "minimize";
    pub const KIND_OF_SYSTEM: &str = "solve";

    pub fn slacks(&self) -> Slack {
        Slack { equalities: self.slack, inequalities: self.inequality_slack }
    }

    pub fn aim(&self) -> Aim {
        match self.maximize {
            _ if self.kind == Self::KIND_OF_SYSTEM => Aim::Solve,
            true => Aim::Maximize,
            false => Aim::Minimize,
        }
    }
}

/// A box that holds some of a part's cells.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    #[serde(with = "as_words")]
    pub sides: Vec<Iv>,
    /// A tiny box that holds the region's only local minimizer, if it is proved to have at most one. For
    /// a system, it holds exactly one solution, and the region holds no other.
    #[serde(with = "as_words")]
    pub only: Option<Vec<Iv>>,
}

impl Region {
    /// The least box that is known to hold its minimizers.
    pub fn reported(&self) -> &[Iv] {
        self.only.as_ref().unwrap_or(&self.sides)
    }
}

/// What is proved of one part, as a minimization.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartClaim {
    #[serde(with = "as_words")]
    pub lower: f64,
    #[serde(with = "as_words")]
    pub witness: Option<Witness>,
    /// Together they hold every minimizer.
    pub regions: Vec<Region>,
    /// Along it, the objective falls without end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ray: Option<Ray>,
}

impl PartClaim {
    pub fn upper(&self) -> f64 {
        self.witness.as_ref().map_or(f64::INFINITY, |witness| witness.upper)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// The ends of the problem's optimum as printed, or nothing if it is infeasible.
    pub optimum: Option<[String; 2]>,
    pub parts: Vec<PartClaim>,
    /// How many digits of the optimum the checker is to work out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub digits: Option<usize>,
}

impl Claim {
    /// One part has a ray, and each has a feasible point.
    pub fn is_unbounded(&self) -> bool {
        self.parts.iter().any(|part| part.ray.is_some())
            && self.parts.iter().all(|part| part.witness.is_some())
    }
}

/// The ends of the whole problem's optimum, or `None` if some part has no feasible point.
pub fn total_optimum(parts: &[PartClaim], maximize: bool) -> Option<(f64, f64)> {
    let lower = parts.iter().map(|part| part.lower).fold(0.0, add_down);
    let upper = parts.iter().map(PartClaim::upper).fold(0.0, add_up);
    let feasible = parts.iter().all(|part| part.lower < f64::INFINITY);
    feasible.then_some(if maximize { (-upper, -lower) } else { (lower, upper) })
}
