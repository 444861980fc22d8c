//! What a certificate of `minimize` or `solve` proves, in words.

use super::claim::{Claim, Header};
use super::digits::Digits;
use crate::Problem;
use crate::numeric::DecimalInterval;
use crate::problem::Form;

/// A longer problem is not quoted.
const LONGEST_QUOTED: usize = 300;

fn subject(header: &Header, problem: &Problem) -> String {
    if let Some(methods) = &header.about {
        return format!("the problem of {}", methods.description());
    }
    let text = problem.summary();
    let mut subject = match text.chars().count() <= LONGEST_QUOTED {
        true => format!("the problem `{text}`"),
        false => format!(
            "the problem in the certificate's header ({} variables, {} constraints)",
            problem.variables.len(),
            problem.constraints.len()
        ),
    };
    if header.slack > 0.0 {
        subject += &format!(", with each equality relaxed by {:e}", header.slack);
    }
    if header.inequality_slack > 0.0 {
        subject += &format!(" and each inequality by {:e}", header.inequality_slack);
    }
    subject
}

pub fn of_minimum(
    header: &Header,
    problem: &Problem,
    claim: &Claim,
    digits: Option<&Digits>,
) -> String {
    let subject = subject(header, problem);
    let Some([lower, upper]) = &claim.optimum else {
        return format!(
            "In {subject}, no point meets the constraints and has a defined objective."
        );
    };
    let (extreme, points, side) = if header.maximize {
        ("supremum", "maximizer", "above")
    } else {
        ("infimum", "minimizer", "below")
    };
    if claim.is_unbounded() {
        return format!(
            "In {subject}, the objective is unbounded {side} on the feasible points where it is defined."
        );
    }
    let feasible = if claim.parts.iter().all(|part| part.witness.is_some()) {
        ""
    } else {
        ", if there are any,"
    };
    let enclosure = match digits
        .zip(claim.digits)
        .and_then(|(refined, count)| refined.optimum(header.maximize, count))
    {
        Some(enclosure) => DecimalInterval::to_string(&enclosure),
        None => format!("[{lower}, {upper}]"),
    };
    format!(
        "In {subject}, the {extreme} of the objective over the feasible points where it is defined{feasible} \
         lies in {enclosure}, and every global {points} lies in a cluster that the claim lists."
    )
}

pub fn of_solutions(header: &Header, problem: &Problem, form: &Form, claim: &Claim) -> String {
    let subject = subject(header, problem);
    if claim.optimum.is_none() {
        return format!("In {subject}, no point meets the constraints.");
    }
    let product = |count: &dyn Fn(&super::PartClaim) -> usize| -> rug::Integer {
        claim.parts.iter().map(|part| rug::Integer::from(count(part))).product()
    };
    let unique =
        product(&|part| part.regions.iter().filter(|region| region.only.is_some()).count());
    let is_complete =
        unique == product(&|part| part.regions.len()) && form.leaves_nothing_free(problem);
    let points = if unique == 1 { "point meets" } else { "points meet" };
    if is_complete {
        format!(
            "In {subject}, exactly {unique} {points} the constraints, each in a box that the claim lists."
        )
    } else if unique > 0 {
        format!(
            "In {subject}, at least {unique} {points} the constraints, and all that do are in the boxes that the claim lists."
        )
    } else {
        format!(
            "In {subject}, any point that meets the constraints is in a box that the claim lists. None is proved to."
        )
    }
}
