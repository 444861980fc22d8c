//! The least norm of a splitting, by the general search.

use crate::integrators::certify::run::SPARE_DIGITS;
use crate::integrators::certify::{Assessment, Certification, GlobalMinimum, Outcome};
use crate::numeric::{DecimalInterval, Enclosure, Function, Iv, Norm, Precise, Real};
use crate::proof::method::goal::Goal;
use crate::proof::method::least::{MOST_FLOWS, Splittings};
use crate::proof::method::shape::Shape;
use crate::proof::method::subject::{Exact, Subject};
use crate::proof::method::table::Operator;
use crate::proof::order::conditions::Layout;
use crate::proof::order::equations;
use crate::proof::order::wording::{brief, norm_name, norm_of_size};
use crate::runtime::Clock;
use crate::{Error, Minimizer, Problem, Progress, Result, Status};

const TOLERANCE: f64 = 1e-9;
/// The given method counts as the best one if their sizes are this near.
const SAME_SIZE: f64 = 1e-8;

pub fn check_size(subject: &Subject) -> Result<()> {
    match subject.method.places.len() {
        2..=MOST_FLOWS => Ok(()),
        _ => Err(Error::TooLarge(format!("a global proof takes from 2 to {MOST_FLOWS} flows"))),
    }
}

/// Searches all splittings like the `given` one, without starting from it, and records what is proved.
pub fn add(
    settings: &Certification,
    subject: &Subject,
    goal: &Goal,
    given: &Exact,
    clock: &Clock,
    assessment: &mut Assessment,
) -> Result<()> {
    let (method, norm) = (&subject.method, settings.norm);
    let starts_with_b = method.operators()[0] == Operator::B;
    let mirrored = given.values.iter().zip(given.values.iter().rev());
    let is_palindrome = Shape { is_palindrome: true, is_strang: false }.is_near(subject)
        && mirrored.into_iter().all(|(x, y)| (x - y).may_be_zero());
    let family = Splittings {
        goal: goal.clone(),
        flows: method.places.len(),
        is_palindrome,
        starts_with_b,
        norm,
    };
    let text = family.problem().ok_or_else(|| {
        Error::invalid("a global proof needs a flow of its own for each condition")
    })?;
    let mut search = Minimizer::new()
        .abs_tol(TOLERANCE)
        .rel_tol(0.0)
        .budget(clock.remainder_of(&settings.budget))
        .about(family.clone());
    if let Some(path) = &settings.certificate {
        search = search.certificate(path);
    }
    if let Some(observer) = settings.progress.clone() {
        search = search.progress(move |now| {
            let size = Iv::new(now.lower.max(0.0), now.upper);
            let shown = if norm == Norm::One { size } else { size.apply(Function::Sqrt) };
            observer(&Progress { lower: shown.lo(), upper: shown.hi(), ..*now });
        });
    }
    let minimum = search.minimize(&Problem::parse(&text)?)?;
    let own = equations::size(norm, Layout::General, &given.values);
    let is_input = own.to_interval().hi() <= minimum.optimum.sup() + SAME_SIZE
        && own.to_interval().hi() >= minimum.optimum.inf();
    let is_larger = own.to_interval().lo() > minimum.optimum.sup() + SAME_SIZE;
    // Several methods may have the least norm, and the search need not have come upon the given one.
    let (best, upper) = match minimum.best_point.as_ref().filter(|_| !is_input) {
        Some(sides) => {
            let unknowns: Vec<Precise> =
                sides.iter().map(|&side| Precise::from_interval(side, 53)).collect();
            (family.shape().values(method, &unknowns), minimum.optimum.sup())
        }
        None => (given.values.clone(), own.to_interval().hi()),
    };
    let size =
        Precise::somewhere_in(minimum.optimum.inf().max(0.0), upper.max(minimum.optimum.sup()), 53);
    let status = match minimum.status {
        Status::Proved => Outcome::Proved,
        Status::Limit => Outcome::Limit,
        _ => Outcome::Undecided,
    };
    let unique =
        status == Outcome::Proved && matches!(&minimum.optimizers[..], [only] if only.unique);
    let (name, least) = (norm_name(norm), brief(&norm_of_size(norm, size)));
    let mut lines = Vec::new();
    if is_larger {
        lines.push(format!(
            "The given method is not the least: its {name} lies in {}.",
            brief(&norm_of_size(norm, own))
        ));
    }
    lines.push(std::mem::take(&mut assessment.claim));
    let description = family.description().replace("squared ", "");
    lines.push(format!(
        "T{} lies in {least}{}.",
        &description[1..],
        if unique { ", and exactly one has it" } else { "" }
    ));
    assessment.claim = lines.join("\n");
    if status != Outcome::Proved {
        assessment.status = status;
        assessment.warnings.extend(minimum.reason());
    }
    assessment.global = Some(GlobalMinimum {
        status,
        least_norm: least,
        coefficients: best
            .iter()
            .map(|x| DecimalInterval::new(x, f64::DIGITS as usize + SPARE_DIGITS))
            .collect(),
        is_input,
        unique,
        boxes: minimum.boxes,
    });
    Ok(())
}
