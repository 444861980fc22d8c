//! What a certification returns.

use crate::integrators::table::Sheet;
use crate::numeric::DecimalInterval;
use crate::proof::method::measures::Measures;
use crate::proof::method::stability::Stability;
use crate::proof::method::table::Family;
use serde::Serialize;

/// How a question ended.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients, Outcome};
/// let halves = Coefficients::parse("1/2 1/2")?;
/// assert_eq!(Certification::new().order(2).method(&halves)?.status, Outcome::Proved);
/// assert_eq!(Certification::new().order(4).method(&halves)?.status, Outcome::Refuted);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// The claim is true.
    Proved,
    /// The claim is false.
    Refuted,
    /// Neither could be proved.
    Undecided,
    /// The budget ran out first.
    Limit,
}

/// What is proved about some typed numbers. It serializes as the JSON of `taylorbound certify`.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients};
/// let typed = Coefficients::parse("1.35120719 -1.70241438")?.mirrored();
/// let assessment = Certification::new().method(&typed)?;
/// assert_eq!((assessment.order, assessment.stages), (Some(4), 3));
/// assert!(assessment.claim.contains("has order 4"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// [`Outcome::Proved`] only if every part that was asked for is proved.
    pub status: Outcome,
    /// The kind of method. A system has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<Family>,
    /// The order that was asked about, or else the highest that is proved. A system has none. If the status
    /// is [`Outcome::Undecided`], it can be one that the numbers have to within their `residual`.
    pub order: Option<usize>,
    /// The same for a tableau's embedded method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub embedded_order: Option<usize>,
    /// A splitting's proved order on `y'' = f(y)`, if that was asked about or is higher.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rkn_order: Option<usize>,
    /// Its proved generalized order, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub generalized_order: Option<Vec<usize>>,
    /// What is known of the order after `order`, if that is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_order: Option<NextOrder>,
    /// How many numbers there are, without any zeros that were left out.
    pub stages: usize,
    /// Together they hold an exact solution. Empty if none is proved near the typed numbers.
    pub coefficients: Vec<DecimalInterval>,
    /// For a complex method, `coefficients` has the real parts, and this the rest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub imaginary_parts: Vec<DecimalInterval>,
    /// The name of each coefficient, such as `a 6 3`, unless they are the real stages of a composition.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub entries: Vec<String>,
    /// That solution, rounded to the digits that were asked for.
    #[serde(skip)]
    pub repaired: Option<Sheet>,
    /// The largest residual of the typed numbers in a condition up to `order`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub residual: Option<DecimalInterval>,
    /// Those of that solution, or of the typed numbers if their order is undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measures: Option<Measures>,
    /// For drawing.
    #[serde(skip)]
    pub(crate) stability: Option<Stability<f64>>,
    /// The entries that may be mistyped, with the likeliest first.
    pub suspects: Vec<Suspect>,
    /// The greatest difference between a typed number and that solution.
    pub distance: Option<DecimalInterval>,
    /// That solution's 1-norm.
    pub norm1: Option<DecimalInterval>,
    /// That solution's 2-norm.
    pub norm2: Option<DecimalInterval>,
    /// About how many typed significant digits agree with it. This is an estimate, not a claim.
    pub right_digits: Option<usize>,
    /// What the user should know about the input.
    pub warnings: Vec<String>,
    /// The condition that fails and by how much, or why nothing was decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The answer to [`Certification::local`](super::Certification::local).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub local: Option<LocalMinimum>,
    /// The answer to [`Certification::global`](super::Certification::global).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub global: Option<GlobalMinimum>,
    /// All that is proved, in plain words, with one claim to a line.
    pub claim: String,
}

impl Assessment {
    pub(super) fn new(status: Outcome, order: Option<usize>, stages: usize) -> Self {
        Self {
            status,
            family: None,
            order,
            embedded_order: None,
            rkn_order: None,
            generalized_order: None,
            next_order: None,
            stages,
            coefficients: Vec::new(),
            imaginary_parts: Vec::new(),
            entries: Vec::new(),
            repaired: None,
            residual: None,
            measures: None,
            stability: None,
            suspects: Vec::new(),
            distance: None,
            norm1: None,
            norm2: None,
            right_digits: None,
            warnings: Vec::new(),
            reason: None,
            local: None,
            global: None,
            claim: String::new(),
        }
    }
}

/// An entry whose change, together with the others of its group, would give a higher order.
///
/// ```
/// use taylorbound::integrator::{Certification, Table};
/// let heun = Table::parse("a 2 1 1/3 \n a 3 2 2/3 \n b 1 1/4 \n b 3 3/5")?;
/// let first = Certification::new().table(&heun)?.suspects.remove(0);
/// assert_eq!((&*first.entry, &*first.should_be, first.order, first.is_proved), ("b 3", "0.75", 3, true));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// Such as `a 6 3`.
    pub entry: String,
    /// Its value in the table.
    pub typed: String,
    /// Its new value, as a decimal.
    pub should_be: String,
    /// The same, if it is a simple fraction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fraction: Option<String>,
    /// Suspects with the same number are changed together. Other groups are other ways to mend the table.
    pub group: usize,
    /// The order of the mended table.
    pub order: usize,
    /// That of its embedded method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub embedded_order: Option<usize>,
    /// Whether the mended table is proved to have them. Otherwise this is only a suggestion.
    pub is_proved: bool,
}

/// Whether a method has the order after the one that is proved.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients, Outcome};
/// let next = Certification::new().method(&Coefficients::parse("1/2 1/2")?)?.next_order.unwrap();
/// assert_eq!((next.order, next.status), (3, Outcome::Refuted));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NextOrder {
    /// That order.
    pub order: usize,
    /// Only [`Outcome::Refuted`] shows that the method does not have it.
    pub status: Outcome,
    /// The condition that fails, or why nothing was decided.
    pub reason: Option<String>,
}

/// A strict local minimizer of the norm among the solutions, reached by descent from the input.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients};
/// let typed = Coefficients::parse("0.28 0.62546642846767 -0.81093285693534")?.mirrored();
/// let local = Certification::new().local(true).method(&typed)?.local.unwrap();
/// // The descent ends at Suzuki's method, whose first four stages are equal.
/// assert!(local.coefficients[0].lower().starts_with("0.41449077"));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LocalMinimum {
    /// Unless it is [`Outcome::Proved`], the other fields are empty.
    pub status: Outcome,
    /// Together they hold the minimizer.
    pub coefficients: Vec<DecimalInterval>,
    /// Its norm.
    pub norm: Option<DecimalInterval>,
    /// The greatest difference between a typed number and the minimizer.
    pub distance: Option<DecimalInterval>,
    /// No other local minimizer is within this of it in every coefficient.
    pub radius: Option<f64>,
}

/// The least norm of all palindromic methods of one order and number of stages.
///
/// ```
/// use taylorbound::composition::{Certification, Coefficients};
/// let typed = Coefficients::parse("0.28 0.62546642846767 -0.81093285693534")?.mirrored();
/// let global = Certification::new().global(true).method(&typed)?.global.unwrap();
/// assert!(global.least_norm.lower().starts_with("2.315926174"));
/// assert!(global.unique && !global.is_input);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GlobalMinimum {
    /// [`Outcome::Proved`] if the search finished. The other fields are true in any case.
    pub status: Outcome,
    /// Holds the least norm.
    pub least_norm: DecimalInterval,
    /// Together they hold the best method that was found, whose norm is in `least_norm` too.
    pub coefficients: Vec<DecimalInterval>,
    /// Whether that method is the typed one: as near as the order proof had to be, and not visibly
    /// smaller than a nearer solution.
    pub is_input: bool,
    /// Whether it is proved to be the only one of least norm. Up to order 4, where the stages can be
    /// rearranged, those count as one.
    pub unique: bool,
    /// How many boxes the search examined.
    pub boxes: u64,
}
