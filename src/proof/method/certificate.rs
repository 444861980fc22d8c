//! Certificates about a method of any family, and their checker. They have no records: the checker proves
//! each finding again from its few choices.

use super::finding::{Fact, Finding};
use super::measures::Measures;
use super::subject::Subject;
use super::table::{Family, Method};
use crate::numeric::decimal;
use crate::proof::failure::{Failure, ensure};
use crate::proof::order::statement::MAX_DIGITS;
use crate::proof::session::{Proved, Session};
use serde::{Deserialize, Serialize};

pub const KIND: &str = "method";
/// The most entries that the checked sentence repeats.
const MOST_SHOWN: usize = 6;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    kind: String,
    family: Family,
    /// Such as `a 2 1 = 1/5`. A complex value is two fractions.
    entries: Vec<String>,
    has_own_nodes: bool,
    /// An exact fraction.
    radius: String,
    digits: usize,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub findings: Vec<Finding>,
    /// The place of the finding whose method is measured.
    pub measured: Option<usize>,
}

impl Header {
    pub fn new(subject: &Subject) -> Self {
        let Subject { method, radius, digits } = subject;
        Self {
            kind: KIND.to_owned(),
            family: method.family,
            entries: method.to_lines(),
            has_own_nodes: method.has_own_nodes,
            radius: radius.to_string(),
            digits: *digits,
        }
    }

    fn subject(&self) -> Option<Subject> {
        let method = Method::from_lines(self.family, &self.entries, self.has_own_nodes)?;
        let is_small = self.radius.len() <= 8 * decimal::MAX_DIGITS && self.digits <= MAX_DIGITS;
        Some(Subject {
            method,
            radius: is_small.then(|| self.radius.parse().ok())??,
            digits: self.digits,
        })
    }
}

/// What the claim is about, so that a reader can tell that it is the one they were promised.
fn describe(method: &Method) -> String {
    let parts = method.values.chunks(1 + usize::from(method.is_complex()));
    let entry = |(place, parts): (_, &[rug::Rational])| match parts {
        [re, im] => format!("{place} = {:?}{:+?}i", re.to_f64(), im.to_f64()),
        _ => format!("{place} = {:?}", parts[0].to_f64()),
    };
    let shown: Vec<String> = method.places.iter().zip(parts).take(MOST_SHOWN).map(entry).collect();
    let more = if method.places.len() > MOST_SHOWN { ", ..." } else { "" };
    format!("For the header's entries, about ({}{more}):", shown.join(", "))
}

pub fn check(session: &Session<'_>) -> Result<Proved, Failure> {
    let (header, claim): (Header, Claim) = session.certificate.statement()?;
    let subject = header.subject().ok_or("the header's entries, radius or digits are malformed")?;
    ensure(!session.certificate.has_records(), "there are records, but the claim needs none")?;
    ensure(!claim.findings.is_empty(), "nothing is claimed")?;
    let mut lines = vec![describe(&subject.method)];
    for (place, finding) in claim.findings.iter().enumerate() {
        session.advance_to(0)?;
        let unproved = || format!("finding {} about {} is not proved", place + 1, finding.goal);
        let fact = finding.prove(&subject).ok_or_else(unproved)?;
        lines.push(finding.sentence(&subject, &fact));
        if claim.measured == Some(place) {
            ensure(!matches!(fact, Fact::Refuted(_)), "a refutation has no method to measure")?;
            let exact = if let Fact::Exists(exact) = &fact { Some(exact) } else { None };
            let whose = if exact.is_some() { "Its" } else { "The given numbers'" };
            let measures = Measures::new(&subject, &finding.goal, exact);
            let order = finding.goal.next().top_grade();
            let scope = match subject.method.family {
                Family::RungeKutta if subject.method.has_own_nodes => {
                    " on problems that do not depend on the time"
                }
                _ => "",
            };
            lines.extend(measures.named().iter().map(
                |(name, x)| match name.starts_with("principal") {
                    true => format!(
                        "  {whose} {name}, from the conditions of order {order}{scope}, lies in {x}."
                    ),
                    false => format!("  {whose} {name} lies in {x}."),
                },
            ));
        }
    }
    Ok(Proved { claim: lines.join("\n"), warnings: Vec::new() })
}
