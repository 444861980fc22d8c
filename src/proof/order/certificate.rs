//! Certificates of `certify`, and their checker. `docs/certify.md` describes the format.
//!
//! The checker proves each part again from the stated starting points, words what it has proved, and
//! accepts only if that is the stated claim.

use super::claims::Claims;
use super::conditions::Layout;
use super::equations::{AnyPrecision, OrderEquations, UserEquations};
use super::global::Family;
use super::statement::{Existence, MAX_DIGITS, Statement, variable_names};
use crate::Problem;
use crate::numeric::decimal::{self, abridged};
use crate::numeric::{Norm, Precise};
use crate::proof::cell::Cell;
use crate::proof::cover::{self, Job, Kind, Replay};
use crate::proof::failure::{Failure, Fault, ensure};
use crate::proof::format::words::Words;
use crate::proof::least_norm::Reduction;
use crate::proof::least_norm::examine::{Examination, manner};
use crate::proof::least_norm::shrink::Manner;
use crate::proof::session::{Proved, Session};
use crate::runtime::{Clock, Cluster};
use rug::Rational;
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, PoisonError};

/// The `kind` in the header.
pub const KIND: &str = "certify";
/// The most values that the checked sentence repeats.
const MOST_SHOWN: usize = 8;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    kind: String,
    subject: Certified,
    /// Exact fractions, like `radius`.
    values: Vec<String>,
    radius: String,
    norm: Norm,
    digits: usize,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Certified {
    Order(usize),
    /// Lines of Minibex.
    System(Vec<String>),
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub sentence: String,
    /// The unknowns next to the local minimizer.
    pub local: Option<Vec<f64>>,
    /// The unknowns next to the method that bounds the least norm from above.
    pub global: Option<Vec<f64>>,
}

impl Header {
    pub fn new(statement: &Statement, subject: Certified) -> Self {
        let values = statement.values.iter().map(Rational::to_string).collect();
        let Statement { norm, digits, .. } = *statement;
        Self {
            kind: KIND.to_owned(),
            subject,
            values,
            radius: statement.radius.to_string(),
            norm,
            digits,
        }
    }

    /// What the claim is about, so that a reader can tell that it is the one they were promised.
    fn describe(&self, statement: &Statement) -> String {
        let shown =
            statement.values.iter().take(MOST_SHOWN).map(|value| format!("{:?}", value.to_f64()));
        let more = if statement.values.len() > MOST_SHOWN { ", ..." } else { "" };
        let values = format!(
            "For the header's values, about ({}{more})",
            shown.collect::<Vec<_>>().join(", ")
        );
        let Certified::System(lines) = &self.subject else { return values };
        match Problem::parse(&lines.join("\n")).map(|system| system.summary()) {
            Ok(text) if text.len() <= 300 => format!("{values}, and the system `{text}`"),
            _ => format!("{values}, and its system"),
        }
    }

    fn statement(&self) -> Result<Statement, Fault> {
        let fraction = |text: &String| {
            let value =
                (text.len() <= 8 * decimal::MAX_DIGITS).then(|| text.parse().ok()).flatten();
            value.ok_or_else(|| format!("`{}` is not a fraction", abridged(text)))
        };
        let values: Vec<Rational> = self.values.iter().map(fraction).collect::<Result<_, _>>()?;
        let radius = fraction(&self.radius)?;
        if values.is_empty() || radius <= 0 || self.digits > MAX_DIGITS {
            return Err("the header's values, radius or digits are out of range".to_owned());
        }
        Ok(Statement { values, radius, norm: self.norm, digits: self.digits })
    }
}

fn malformed(error: crate::Error) -> Failure {
    format!("the header is malformed: {error}").into()
}

pub fn check(session: &Session<'_>) -> Result<Proved, Failure> {
    let (certificate, clock) = (&session.certificate, session.clock);
    let (header, claim): (Header, Claim) = certificate.statement()?;
    let statement = header.statement()?;
    let mut warnings = Vec::new();
    let claims = match &header.subject {
        Certified::Order(order) => about_a_method(session, &statement, *order, &claim)?,
        Certified::System(lines) => {
            about_a_system(&statement, &lines.join("\n"), &claim, clock, &mut warnings)?
        }
    };
    if claim.global.is_none() && certificate.has_records() {
        return Err("there are records, but the claim needs none".to_owned().into());
    }
    if claims.stated() != claim.sentence {
        return Err(
            format!("the claim is not what is proved, which is: {}", claims.stated()).into()
        );
    }
    Ok(Proved { claim: format!("{}:\n{}", header.describe(&statement), claims.lines()), warnings })
}

fn about_a_method(
    session: &Session<'_>,
    statement: &Statement,
    order: usize,
    claim: &Claim,
) -> Result<Claims, Failure> {
    let clock = session.clock;
    let existence = statement.has_order(order, clock).map_err(malformed)?;
    let layout =
        if let Existence::Proved(layout, _) = existence { layout } else { Layout::General };
    let mut equations = OrderEquations::new(order, layout, clock).map_err(malformed)?;
    let (mut claims, _) = nearby(statement, Some(order), &existence, &mut equations, claim)?;
    if let Existence::Proved(..) = existence {
        claims.add_next_order(
            statement,
            order + 1,
            &statement.has_next_order(order, clock).map_err(malformed)?,
        );
    }
    let Some(start) = &claim.global else { return Ok(claims) };
    let Existence::Proved(Layout::Palindrome(_), given) = &existence else {
        return Err("only a palindromic method can have a global claim".to_owned().into());
    };
    let family =
        Family { is_of_version1: !session.certificate.has_tree, ..Family::new(statement, order)? };
    let unproved = || "the method that is given is not proved".to_owned();
    let fits = start.len() == statement.values.len().div_ceil(2);
    let upper = fits.then(|| family.witness(start)).flatten().ok_or_else(unproved)?.upper;
    let search =
        Search { family: &family, upper, reference: session.reference, left: Mutex::default() };
    cover::check(session, vec![family.question.root()], &search)?;
    let left = search.left.into_inner().unwrap_or_else(PoisonError::into_inner);
    let least = family.conclude(start, &left, statement.bits(), &Cluster::alone())?;
    claims.add_global(statement, order, given, &least.ok_or_else(unproved)?);
    Ok(claims)
}

fn about_a_system(
    statement: &Statement,
    text: &str,
    claim: &Claim,
    clock: &Clock,
    warnings: &mut Vec<String>,
) -> Result<Claims, Failure> {
    let system = Problem::parse(text).map_err(malformed)?;
    let variables = variable_names(&system).map_err(malformed)?.len();
    if variables != statement.values.len() || claim.global.is_some() {
        return Err("the values or the claim do not fit the system".to_owned().into());
    }
    let mut equations = UserEquations::new(&system, statement.bits(), clock).map_err(malformed)?;
    let existence = statement.solves(&mut equations, system.constraints.len());
    let (mut claims, points) = nearby(statement, None, &existence, &mut equations, claim)?;
    warnings.extend_from_slice(system.warnings());
    warnings.extend(claims.add_bounds(&system, &points));
    Ok(claims)
}

/// The claims about the solution and the local minimizer, and those points.
fn nearby(
    statement: &Statement,
    order: Option<usize>,
    existence: &Existence,
    equations: &mut impl AnyPrecision,
    claim: &Claim,
) -> Result<(Claims, Vec<Vec<Precise>>), Fault> {
    let mut claims = Claims::new(statement, order, existence);
    let unproved = "the local minimizer is not proved";
    let (layout, solution) = match existence {
        Existence::Undecided(_) => return Err(claims.stated()),
        Existence::Refuted(_) if claim.local.is_some() => return Err(unproved.to_owned()),
        Existence::Refuted(_) => return Ok((claims, Vec::new())),
        Existence::Proved(layout, solution) => (*layout, solution),
    };
    let mut points = vec![solution.unknowns.clone()];
    if let Some(start) = &claim.local {
        let fits = start.len() == solution.unknowns.len();
        let local =
            fits.then(|| statement.local(equations, layout, start)).flatten().ok_or(unproved)?;
        claims.add_local(statement, order, layout, &local);
        points.push(local.minimizer.point);
    }
    Ok((claims, points))
}

/// The records of a search for the least norm.
struct Search<'a> {
    family: &'a Family,
    /// At least the size of a proved method.
    upper: f64,
    reference: bool,
    left: Mutex<Vec<Cell>>,
}

impl Kind for Search<'_> {
    fn upper(&self, cell: &Cell) -> Result<f64, Fault> {
        let fits = cell.sides.len() == self.family.question.outer() + 1;
        fits.then_some(self.upper).ok_or_else(|| "the box does not fit the problem".to_owned())
    }

    fn rest(&self, cell: &Cell) -> Result<(), Fault> {
        self.left.lock().unwrap_or_else(PoisonError::into_inner).push(cell.clone());
        Ok(())
    }

    fn replay_text(&self, cell: Cell, words: &mut Words<'_>) -> Result<Vec<Cell>, Fault> {
        let reduction = Reduction::read(words)?;
        ensure(reduction.cutoff >= self.upper, LOW_CUTOFF)?;
        reduction.check(&self.family.question, &cell, Manner::Version1)?;
        Ok(reduction.children(0))
    }

    fn replayer(&self) -> impl Replay {
        self
    }
}

const LOW_CUTOFF: &str = "the cutoff is below the proved upper bound";

impl Search<'_> {
    fn children(&self, job: &mut Job<'_>) -> Result<Vec<Cell>, Fault> {
        let question = &self.family.question;
        let step: Examination =
            postcard::from_bytes(job.body).map_err(|_| "the step is malformed")?;
        job.explain(|_| format!("{step:?}"));
        ensure(step.cutoff >= self.upper && step.cutoff.is_finite(), LOW_CUTOFF)?;
        let reduction = step.reduction(question, step.remains(question, &job.cell));
        if self.reference {
            let manner = match manner(question, &job.cell) {
                Manner::Brief => Manner::Confirmed,
                other => other,
            };
            reduction.check(question, &job.cell, manner)?;
        }
        Ok(reduction.children(0))
    }
}

impl Replay for &Search<'_> {
    fn replay(&mut self, jobs: &mut [Job<'_>]) {
        for job in jobs {
            job.outcome = self.children(job);
        }
    }
}
