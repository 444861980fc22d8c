//! The steps of a table's certification, in order.

use super::advice::Adviser;
use super::inquiry::{Inquiry, Level, Question};
use super::prover::{Answer, ROUNDING};
use super::setup::Setup;
use super::{least, repair};
use crate::integrators::accuracy::{exponent, wrong_nodes};
use crate::integrators::certify::run::{self as composition, DISTANCE_DIGITS, SPARE_DIGITS};
use crate::integrators::certify::{Assessment, Certification, NextOrder, Outcome, Structure};
use crate::integrators::diagnosis::Targets;
use crate::integrators::survey::Survey;
use crate::integrators::table::{Entries, Sheet, Table};
use crate::numeric::{DecimalInterval, Precise, Real, Rigorous};
use crate::proof::method::certificate::{Claim, Header};
use crate::proof::method::finding::{Evidence, Fact, Finding};
use crate::proof::method::goal::{Goal, MOST_GRADE};
use crate::proof::method::measures::Measures;
use crate::proof::method::stability::Stability;
use crate::proof::method::subject::{Exact, length};
use crate::proof::method::table::Family;
use crate::runtime::Clock;
use crate::search::driver::Journal;
use crate::{Error, Result};
use serde_json::json;

/// Digits are called less accurate than they look if the method is further than 2 to this power of units away.
const MISLEADING: f64 = 2.0 * ROUNDING;

pub fn table(settings: &Certification, table: &Table) -> Result<Assessment> {
    let question = question(settings, table)?;
    let clock = settings.budget.start()?;
    if let Some(list) = table.as_list() {
        let (mut assessment, exact) = composition::method(settings, &list)?;
        clock
            .deadline()
            .apply(|| add_to_composition(settings, table, &question, &mut assessment, exact))?;
        return Ok(assessment);
    }
    if !settings.global && (clock.checkpoint.is_some() || clock.resume.is_some()) {
        return Err(Error::invalid("only the global search has checkpoints"));
    }
    let setup = Setup::new(settings, table.entries()?)?;
    check_fit(settings, &question, &setup)?;
    let run = Run { settings, table, setup: &setup, question: &question, clock: &clock };
    let (mut assessment, inquiry, claim) = clock.deadline().apply(|| run.assess());
    let exact = inquiry.main.answer.as_ref().and_then(Answer::exact).filter(|_| settings.global);
    if let Some(exact) = exact {
        least::add(
            settings,
            &setup.subject,
            &question.goal_to(inquiry.main.order),
            exact,
            &clock,
            &mut assessment,
        )?;
    } else if let Some(path) = &settings.certificate {
        if claim.findings.is_empty() {
            assessment.warnings.push("no certificate was written".to_owned());
        } else {
            let journal =
                Journal::open(path, &json!(Header::new(&setup.subject)), None, 0, &clock.cluster);
            clock.cluster.agree(journal)?.finish(&json!(claim), &clock.cluster)?;
        }
    }
    Ok(assessment)
}

fn question(settings: &Certification, table: &Table) -> Result<Question> {
    let family = table.family();
    let order = if settings.generalized.is_empty() {
        Vec::from_iter(settings.order)
    } else {
        settings.generalized.clone()
    };
    let is_rkn = settings
        .structure
        .map_or(table.stated.is_rkn && order.len() < 2, |own| own == Structure::Rkn);
    let fault = match () {
        () if family != Family::Splitting && order.len() > 1 => {
            "only a splitting has a generalized order"
        }
        () if is_rkn && order.len() > 1 => {
            "a generalized order is about any two operators, and not about y'' = f(y)"
        }
        () if settings.structure == Some(Structure::Rkn)
            && !matches!(family, Family::Splitting | Family::Nystrom) =>
        {
            "only a splitting has the structure rkn"
        }
        () if !family.is_tableau() && settings.embedded.is_some() => {
            "only a tableau has an embedded order"
        }
        () if !order.is_sorted_by(|a, b| a >= b) => {
            "the numbers of a generalized order must not increase"
        }
        () => {
            return Ok(Question {
                order,
                embedded: settings.embedded,
                is_rkn: is_rkn && family == Family::Splitting,
            });
        }
    };
    Err(Error::invalid(fault))
}

fn check_fit(settings: &Certification, question: &Question, setup: &Setup) -> Result<()> {
    let method = &setup.subject.method;
    let is_splitting = method.family == Family::Splitting && !method.is_complex();
    if question
        .order
        .iter()
        .chain(&question.embedded)
        .any(|order| !(1..=MOST_GRADE).contains(order))
    {
        Err(Error::invalid(format!("an order must be from 1 to {MOST_GRADE}")))
    } else if question.embedded.is_some_and(|order| !Goal::Embedded(order).fits(method)) {
        Err(Error::invalid("the tableau has no embedded weights `bhat`"))
    } else if settings.local || (settings.global && !is_splitting) {
        Err(Error::invalid(
            "a local least norm is proved only for real compositions, and a global one also for real splittings",
        ))
    } else if settings.global {
        least::check_size(&setup.subject)
    } else {
        Ok(())
    }
}

/// A real composition has its own proofs. This adds what every family has.
fn add_to_composition(
    settings: &Certification,
    table: &Table,
    question: &Question,
    assessment: &mut Assessment,
    exact: Option<Vec<Precise>>,
) -> Result<()> {
    let mut entries = table.entries()?;
    if assessment.stages < entries.method.places.len() {
        let steps = entries.scalars().into_iter().filter(|step| step.re != 0);
        entries = Entries::new(
            Family::Composition,
            entries.method.places.iter().copied().zip(steps).collect(),
        );
    }
    let Ok(setup) = Setup::new(settings, entries) else { return Ok(()) };
    let (order, mut survey) =
        (assessment.order.unwrap_or(1), Survey::new(&setup.subject, Goal::Order));
    survey.grade(order);
    assessment.residual =
        survey.residual_to(order).map(|own| DecimalInterval::new(&own, DISTANCE_DIGITS));
    let exact = exact.map(|values| Exact {
        values,
        distance: Precise::point(0.0),
        is_given: false,
        least_stage_order: 0,
    });
    if let Some(exact) = &exact {
        assessment.measures = Some(Measures::new(&setup.subject, &Goal::Order(order), Some(exact)));
        assessment.repaired = Some(repaired(settings, &setup, &Goal::Order(order), exact));
    }
    let adviser = Adviser { settings, table, setup: &setup, question };
    let reached = if exact.is_some() {
        order
    } else {
        survey.reach(setup.prover().unit + ROUNDING).min(order)
    };
    if assessment.status == Outcome::Refuted || reached <= 2 {
        assessment.warnings.extend(adviser.other_readings(reached));
    }
    let main = settings.order.or(table.stated.order.first().copied()).or(exact
        .as_ref()
        .map(|_| order)
        .filter(|_| survey.offset_to(order) > setup.prover().unit + MISLEADING));
    add_suspects(&adviser, &Targets { main, embedded: None }, assessment);
    Ok(())
}

fn add_suspects(adviser: &Adviser<'_>, targets: &Targets, assessment: &mut Assessment) {
    let (suspects, sentence) = adviser.suspects(targets);
    assessment.suspects = suspects;
    assessment.warnings.extend(sentence);
}

fn repaired(settings: &Certification, setup: &Setup, goal: &Goal, exact: &Exact) -> Sheet {
    let is_fraction: Vec<bool> = setup.entries.digits.iter().map(Option::is_none).collect();
    repair::sheet(&setup.subject, goal, &exact.values, &is_fraction, settings.digits)
}

/// Whether a splitting's higher order on problems of a special form gives it this order on all. On `y'' = f(y)` the
/// first condition to fall away is of length 4, and a palindrome needs none of even length.
fn implies(special: &Finding, main: &Level) -> bool {
    let is_palindrome = matches!(special.by, Evidence::Shape(shape) if shape.is_palindrome);
    let is_exact = special.by == Evidence::Evaluation
        && main.answer.as_ref().is_some_and(|own| own.finding.by == Evidence::Evaluation);
    !matches!(special.goal, Goal::Rkn(_))
        || is_exact
        || main.order <= 3 + usize::from(is_palindrome)
}

struct Run<'a> {
    settings: &'a Certification,
    table: &'a Table,
    setup: &'a Setup,
    question: &'a Question,
    clock: &'a Clock,
}

impl Run<'_> {
    /// The status, and the reason unless it is proved.
    fn outcome(&self, level: &Level) -> (Outcome, Option<String>) {
        let (status, reason) = match level.answer.as_ref().map(|answer| &answer.fact) {
            Some(Fact::Exists(_)) => return (Outcome::Proved, None),
            Some(Fact::Refuted(reason)) => (Outcome::Refuted, reason.as_str()),
            _ if self.clock.expired() => (Outcome::Limit, "the budget ran out"),
            Some(Fact::Residual(_)) => (
                Outcome::Undecided,
                "no independent equations were found that imply the conditions and have a solution within the radius",
            ),
            None => (
                Outcome::Undecided,
                "no condition was refuted, and they are too many or too dependent to prove",
            ),
        };
        (status, Some(reason.to_owned()))
    }

    fn assess(&self) -> (Assessment, Inquiry, Claim) {
        let (Self { setup, question, .. }, subject) = (self, &self.setup.subject);
        let inquiry = setup.prover().inquire(question);
        let (mut status, mut reason) = self.outcome(&inquiry.main);
        if let Some(embedded) = inquiry
            .embedded
            .as_ref()
            .filter(|_| question.embedded.is_some() && status == Outcome::Proved)
        {
            (status, reason) = self.outcome(embedded);
        }
        let has_no_order = question.order.is_empty()
            && (inquiry.main.is_refuted() || inquiry.main.answer.is_none());
        let order =
            question.order.last().copied().or((!has_no_order).then_some(inquiry.main.order));
        let mut assessment = Assessment::new(status, order, subject.method.stages());
        assessment.reason = reason;
        assessment.family = Some(subject.method.family);
        assessment.embedded_order =
            inquiry.embedded.as_ref().map(|level| question.embedded.unwrap_or(level.reached()));
        assessment.residual =
            inquiry.residual.as_ref().map(|own| DecimalInterval::new(own, DISTANCE_DIGITS));
        assessment.next_order = inquiry.next.as_ref().map(|next| {
            let (status, reason) = self.outcome(next);
            NextOrder { order: next.order, status, reason }
        });
        let mut answers: Vec<&Answer> = inquiry.main.answer.iter().collect();
        let levels = [&inquiry.next, &inquiry.lower, &inquiry.embedded].into_iter().flatten();
        for answer in levels.filter_map(|level| level.answer.as_ref()).chain(&inquiry.special) {
            answers.extend(
                answers.iter().all(|known| known.finding != answer.finding).then_some(answer),
            );
        }
        for answer in answers.iter().filter(|answer| answer.exact().is_some()) {
            match &answer.finding.goal {
                Goal::Rkn(order) => assessment.rkn_order = Some(*order),
                Goal::Generalized(orders) => assessment.generalized_order = Some(orders.clone()),
                _ => {}
            }
        }
        // The method with the most properties is the one to keep.
        let is_answered = !inquiry.main.is_refuted() && inquiry.main.answer.is_some();
        let special = inquiry.special.first().filter(|own| implies(&own.finding, &inquiry.main));
        let kept = special.or(inquiry.main.answer.as_ref()).filter(|_| is_answered);
        if let Some(kept) = kept {
            self.add_method(kept, &mut assessment);
        }
        let lines: Vec<String> =
            answers.iter().map(|answer| answer.finding.sentence(subject, &answer.fact)).collect();
        assessment.claim = match &assessment.reason {
            Some(reason) if lines.is_empty() => format!("Nothing is proved: {reason}."),
            _ => lines.join("\n"),
        };
        self.advise(&inquiry, &mut assessment);
        let measured =
            kept.and_then(|kept| answers.iter().position(|own| own.finding == kept.finding));
        let claim = Claim {
            findings: answers.iter().map(|answer| answer.finding.clone()).collect(),
            measured,
        };
        (assessment, inquiry, claim)
    }

    fn add_method(&self, answer: &Answer, assessment: &mut Assessment) {
        let (subject, goal) = (&self.setup.subject, &answer.finding.goal);
        let measures = Measures::new(subject, goal, answer.exact());
        if measures.real_stability_interval.is_some() {
            let function = Stability::new(&subject.method.tableau(&subject.given()));
            let nearest =
                |terms: &[Precise]| terms.iter().map(|term| term.mid().to_f64()).collect();
            assessment.stability = Some(Stability {
                numerator: nearest(&function.numerator),
                denominator: nearest(&function.denominator),
            });
        }
        assessment.measures = Some(measures);
        let Some(exact) = answer.exact() else { return };
        let shown = |x: &Precise| DecimalInterval::new(x, self.settings.digits + SPARE_DIGITS);
        let parts = 1 + usize::from(subject.method.is_complex());
        assessment.entries = subject.method.places.iter().map(ToString::to_string).collect();
        assessment.coefficients = exact.values.iter().step_by(parts).map(shown).collect();
        assessment.imaginary_parts =
            exact.values.chunks(parts).filter_map(|own| own.get(1)).map(shown).collect();
        assessment.distance = Some(DecimalInterval::new(&exact.distance, DISTANCE_DIGITS));
        if !subject.method.family.is_tableau() {
            let sizes = subject.moduli(&exact.values);
            assessment.norm1 =
                Some(shown(&sizes.iter().fold(Precise::point(0.0), |sum, x| &sum + x)));
            assessment.norm2 = Some(shown(&length(sizes.into_iter())));
        }
        assessment.repaired = Some(repaired(self.settings, self.setup, goal, exact));
        if !exact.is_given {
            let decimals = |size: f64| (-size * std::f64::consts::LOG10_2).max(0.0) as usize;
            let (unit, distance) = (self.setup.prover().unit, exponent(&exact.distance));
            assessment.right_digits = Some(decimals(distance.max(unit) - 0.1));
        }
    }

    fn advise(&self, inquiry: &Inquiry, assessment: &mut Assessment) {
        let Self { settings, table, setup, question, .. } = *self;
        let (adviser, warnings) =
            (Adviser { settings, table, setup, question }, &mut assessment.warnings);
        warnings.extend(table.warnings.iter().chain(&setup.typed.warnings).cloned());
        if setup.typed.has_zero_flow() {
            warnings.push("flows of zero are left out, and neighbouring flows of one operator are taken as one".to_owned());
        }
        let nodes = wrong_nodes(&setup.subject, &setup.subject.radius);
        if let Some(first) = nodes.first() {
            let more = if nodes.len() > 1 {
                format!(", and nor are {} more", nodes.len() - 1)
            } else {
                String::new()
            };
            warnings.push(format!("c {} is not the sum of its row{more}, which shows only where f depends on the time", first + 1));
        }
        let reached = inquiry.lower.as_ref().unwrap_or(&inquiry.main).reached();
        if let Some(lower) = inquiry.lower.as_ref().filter(|lower| lower.is_proved()) {
            warnings.push(format!("the highest order that is proved is {}", lower.order));
        }
        for answer in inquiry.special.iter().filter(|_| inquiry.main.is_refuted()) {
            let flag = if matches!(answer.finding.goal, Goal::Rkn(_)) {
                ": give --structure rkn"
            } else {
                ""
            };
            warnings.push(format!("the method has {}{flag}", answer.finding.goal));
        }
        let best = inquiry
            .special
            .iter()
            .map(|own| own.finding.goal.top_grade())
            .fold(reached, usize::max);
        let stated = table
            .stated
            .order
            .first()
            .copied()
            .filter(|&stated| stated > best && question.order.is_empty());
        warnings.extend(
            stated.map(|stated| format!("the file states order {stated}, which is not proved")),
        );
        warnings.extend(self.about_pair(inquiry));
        let misread = adviser.other_readings(reached);
        let is_explained =
            !misread.is_empty() || (inquiry.main.is_refuted() && best >= inquiry.main.order);
        warnings.extend(misread.into_iter().chain(adviser.about_embedded(inquiry)));

        let unit = setup.prover().unit;
        let is_misleading = |exact: &&Exact| {
            !exact.is_given
                && exponent(&exact.distance) > unit + MISLEADING
                && setup.accuracy.unit != 0
        };
        let far = inquiry.main.answer.iter().filter_map(Answer::exact).find(is_misleading);
        if let Some(right) = assessment.right_digits.filter(|_| far.is_some()) {
            let typed = (-unit * std::f64::consts::LOG10_2).round();
            warnings.push(format!("the numbers look right to {typed} decimals, but only about {right} agree with the method that is proved"));
        }
        let is_inexact =
            inquiry.main.answer.iter().filter_map(Answer::exact).any(|exact| !exact.is_given);
        let main = question.order.first().copied().or(stated).or(is_inexact.then_some(reached));
        if !is_explained {
            add_suspects(
                &adviser,
                &Targets { main, embedded: question.embedded.or(table.stated.embedded) },
                assessment,
            );
        }
    }

    fn about_pair(&self, inquiry: &Inquiry) -> Option<String> {
        let (embedded, main) = (inquiry.embedded.as_ref()?, inquiry.main.answer.as_ref()?);
        let is_given = |answer: &Answer| answer.exact().is_some_and(|exact| exact.is_given);
        match &embedded.answer {
            _ if embedded.reached() == 0 => Some("the embedded weights have no order at all".to_owned()),
            _ if self.table.stated.embedded > Some(embedded.reached()) && self.question.embedded.is_none() => {
                Some(format!("the file states a higher embedded order than {}", embedded.reached()))
            }
            Some(own) if own.exact().is_some() => (own.finding != main.finding && main.exact().is_some() && !(is_given(own) && is_given(main))).then(|| {
                "b and bhat are each proved with a nearby matrix of its own, and not with one for both; bhat is kept as it was typed".to_owned()
            }),
            _ if embedded.is_refuted() => None,
            _ => Some(format!("the embedded order {} is not proved", embedded.order)),
        }
    }
}
