//! The steps of a certification, in order.

use super::Certification;
use super::assessment::{Assessment, GlobalMinimum, LocalMinimum, NextOrder, Outcome};
use super::descent::NormDescent;
use super::global::unfinished;
use super::typed_digits::{agreement, default_radius, rounding_error};
use crate::integrators::coefficients::{Coefficients, Listing, TypedNumber};
use crate::numeric::{DecimalInterval, Enclosure, Function, Iv, Norm, Precise, Real, Rigorous};
use crate::proof::Cell;
use crate::proof::order::certificate::{Certified, Claim, Header};
use crate::proof::order::claims::Claims;
use crate::proof::order::conditions::{Layout, MAX_ORDER};
use crate::proof::order::equations::{
    AnyPrecision, OrderEquations, UserEquations, all_stages, multiplicities,
};
use crate::proof::order::global::Family;
use crate::proof::order::nearby::NearbySolution;
use crate::proof::order::statement::{Existence, MAX_DIGITS, Statement, variable_names};
use crate::proof::order::wording;
use crate::runtime::Clock;
use crate::search::driver::{Journal, StoredCell};
use crate::{Error, Problem, Progress, Result, Stop};
use serde_json::{Value, json};

/// Outward rounding moves each end by up to one unit, so a few more digits are printed than asked.
pub const SPARE_DIGITS: usize = 2;
pub const DISTANCE_DIGITS: usize = 4;

/// Also returns the stages of the method that is proved.
pub fn method(
    settings: &Certification,
    typed: &Coefficients,
) -> Result<(Assessment, Option<Vec<Precise>>)> {
    let typed_stages = typed.stages()?;
    let typed_count = typed_stages.len();
    let mut run = Certifier::new(settings, without_zeros(typed_stages.clone()))?;
    let (mut order, mut existence) = run.order_of_method()?;
    // A proof holds with the zeros put back, but a refutation has not let them vary.
    if run.numbers.len() < typed_count && matches!(existence, Existence::Refuted(_)) {
        run = Certifier { clock: run.clock, ..Certifier::new(settings, typed_stages)? };
        (order, existence) = run.order_of_method()?;
    }
    let (mut assessment, mut claims) = run.assessment(Some(order), &existence);
    match typed_count - run.numbers.len() {
        0 => {}
        1 => assessment.warnings.push("a stage of zero does nothing, and is left out".to_owned()),
        zeros => {
            assessment.warnings.push(format!("{zeros} stages of zero do nothing, and are left out"))
        }
    }
    let proved = match existence {
        Existence::Proved(..) => Some(order),
        _ if order <= 2 => None,
        _ => match run.highest_order(order - 1)? {
            (lower, Existence::Proved(..)) => Some(lower),
            _ => None,
        },
    };
    if let Some(lower) = proved.filter(|&lower| lower < order) {
        assessment.warnings.push(format!("the highest order that is proved is {lower}"));
    }
    assessment.warnings.extend_from_slice(&typed.warnings);
    if assessment.status == Outcome::Refuted {
        assessment.warnings.extend(other_listings(settings, typed, proved, &run.clock));
    }
    if settings.order.is_none() {
        assessment.order = proved;
        if let Some(stated) = typed.stated_order.filter(|&stated| Some(stated) > proved) {
            assessment
                .warnings
                .push(format!("the file states order {stated}, which is not proved"));
        }
        if run.clock.expired() {
            assessment.status = Outcome::Limit;
        }
    }
    if let Some(stated) =
        typed.stated_stages.filter(|&stated| stated != assessment.stages && stated != typed_count)
    {
        assessment
            .warnings
            .push(format!("the file states {stated} stages but has {}", assessment.stages));
    }
    let is_decided = run.is_decided(&assessment)?;
    let header = json!(Header::new(&run.statement, Certified::Order(order)));
    let (mut claim, mut journal, mut exact) = (Claim::default(), None, None);
    assessment.family = Some(crate::proof::method::table::Family::Composition);
    if let Existence::Proved(layout, solution) = &existence {
        exact = Some(all_stages(*layout, &solution.unknowns));
        let next = run.statement.has_next_order(order, &run.clock)?;
        let (status, reason) = run.outcome(&next);
        assessment.next_order = Some(NextOrder { order: order + 1, status, reason });
        claims.add_next_order(&run.statement, order + 1, &next);
        let mut equations = OrderEquations::new(order, *layout, &run.clock)?;
        if settings.local {
            let local = run.add_local(
                &mut assessment,
                &mut claims,
                &mut equations,
                *layout,
                &solution.unknowns,
            );
            claim.local = local.map(|(start, _)| start);
        }
        if settings.global && is_decided {
            (claim.global, journal) =
                run.add_global(&mut assessment, &mut claims, order, solution, &header)?;
        }
    }
    Ok((run.finish(assessment, &claims, is_decided, (&header, claim, journal))?, exact))
}

/// The other ways to read the list that give a higher order. Any list has order 2 with a middle stage
/// that is made to fit.
fn other_listings(
    settings: &Certification,
    typed: &Coefficients,
    proved: Option<usize>,
    clock: &Clock,
) -> Vec<String> {
    let settings = Certification { within: settings.within.clone(), ..Certification::new() };
    let advice = |&listing: &Listing| {
        let stages = typed
            .clone()
            .listed(listing)
            .stages()
            .ok()
            .filter(|_| listing != typed.listing && !clock.expired())?;
        let run = Certifier { clock: clock.clone(), ..Certifier::new(&settings, stages).ok()? };
        let (order, Existence::Proved(..)) = run.highest_order(MAX_ORDER).ok()? else {
            return None;
        };
        let (is_fitted, flag) = (listing.lacks_middle(), listing.flag());
        let text =
            format!("read as {}, the list has order {order}: give {flag}", listing.description());
        (Some(order) > proved && (order > 2 || !is_fitted)).then_some((order, text))
    };
    let found: Vec<(usize, String)> = Listing::ALL.iter().filter_map(advice).collect();
    let best = found.iter().map(|each| each.0).max();
    found.into_iter().filter(|each| Some(each.0) == best).map(|each| each.1).collect()
}

/// A stage of zero is the identity, but one that is out of place hides a palindrome. The zeros of a
/// palindrome stay, since a claim about its norm is about methods of its length.
fn without_zeros(mut stages: Vec<TypedNumber>) -> Vec<TypedNumber> {
    let zeros = || stages.iter().map(|stage| stage.value == 0);
    if !zeros().eq(zeros().rev()) {
        stages.retain(|stage| stage.value != 0);
    }
    stages
}

pub fn solution(
    settings: &Certification,
    system: &Problem,
    point: &Coefficients,
) -> Result<Assessment> {
    if settings.order.is_some() || settings.global {
        return Err(Error::invalid(
            "only a method has an order or a global proof: use `minimize` for a system's least norm",
        ));
    }
    let names = variable_names(system)?;
    let run = Certifier::new(settings, point.point(&names)?)?;
    let mut equations = UserEquations::new(system, run.statement.bits(), &run.clock)?;
    let existence = run.statement.solves(&mut equations, system.constraints.len());
    let (mut assessment, mut claims) = run.assessment(None, &existence);
    assessment.warnings.extend_from_slice(system.warnings());
    let (is_decided, mut claim) = (run.is_decided(&assessment)?, Claim::default());
    if let Existence::Proved(layout, solution) = &existence {
        let mut points = vec![solution.unknowns.clone()];
        if settings.local
            && let Some((start, minimizer)) = run.add_local(
                &mut assessment,
                &mut claims,
                &mut equations,
                *layout,
                &solution.unknowns,
            )
        {
            claim.local = Some(start);
            points.push(minimizer);
        }
        assessment.warnings.extend(claims.add_bounds(system, &points));
    }
    let lines = system.to_minibex().lines().map(str::to_owned).collect();
    let header = json!(Header::new(&run.statement, Certified::System(lines)));
    run.finish(assessment, &claims, is_decided, (&header, claim, None))
}

struct Certifier<'a> {
    settings: &'a Certification,
    numbers: Vec<TypedNumber>,
    statement: Statement,
    clock: Clock,
}

impl<'a> Certifier<'a> {
    fn new(settings: &'a Certification, numbers: Vec<TypedNumber>) -> Result<Self> {
        let digits = settings.checked_digits()?;
        let radius = settings.radius()?.unwrap_or_else(|| default_radius(&numbers));
        let typed = numbers.iter().filter_map(|number| Some(number.digits?.significant));
        let statement = Statement {
            values: numbers.iter().map(|number| number.value.clone()).collect(),
            radius,
            norm: settings.norm,
            digits: typed.fold(digits, usize::max).min(MAX_DIGITS),
        };
        let clock = settings.budget.start()?;
        if !settings.global && (clock.checkpoint.is_some() || clock.resume.is_some()) {
            return Err(Error::invalid("only the global search has checkpoints"));
        }
        Ok(Self { settings, numbers, statement, clock })
    }

    /// The order that is asked about, or else the highest, and whether the method has it.
    fn order_of_method(&self) -> Result<(usize, Existence)> {
        if self.settings.global && !self.statement.neighbourhood().meets_palindromes() {
            return Err(Error::invalid(
                "a global proof is about palindromes, and the list is not one",
            ));
        }
        match self.settings.order {
            Some(order) => Ok((order, self.statement.has_order(order, &self.clock)?)),
            None => self.highest_order(MAX_ORDER),
        }
    }

    /// The last order up to `limit` that is proved, or order 2 if none is.
    fn highest_order(&self, limit: usize) -> Result<(usize, Existence)> {
        let mut best = (2, self.statement.has_order(2, &self.clock)?);
        while let (order, Existence::Proved(layout, _)) = &best {
            let next = order + if *layout == Layout::General { 1 } else { 2 };
            if next > limit {
                break;
            }
            // A palindrome of an odd order has the next order too, by the same conditions.
            match self.statement.has_next_order(*order, &self.clock)? {
                proved @ Existence::Proved(..) => best = (next, proved),
                _ => break,
            }
        }
        Ok(best)
    }

    fn decimal(&self, x: &Precise) -> DecimalInterval {
        DecimalInterval::new(x, self.settings.digits + SPARE_DIGITS)
    }

    fn stages(&self, layout: Layout, unknowns: &[Precise]) -> Vec<DecimalInterval> {
        all_stages(layout, unknowns).iter().map(|x| self.decimal(x)).collect()
    }

    /// The outcome of a proof that did not succeed.
    fn failure(&self) -> Outcome {
        if self.clock.expired() { Outcome::Limit } else { Outcome::Undecided }
    }

    /// The status, and the reason unless it is proved.
    fn outcome(&self, existence: &Existence) -> (Outcome, Option<String>) {
        match existence {
            Existence::Proved(..) => (Outcome::Proved, None),
            Existence::Refuted(reason) => (Outcome::Refuted, Some(reason.clone())),
            Existence::Undecided(reason) => (self.failure(), Some(reason.clone())),
        }
    }

    fn assessment(&self, order: Option<usize>, existence: &Existence) -> (Assessment, Claims) {
        let existence = &existence.clone().unless_late(&self.clock);
        let (status, reason) = self.outcome(existence);
        let claims = Claims::new(&self.statement, order, existence);
        let mut assessment =
            Assessment { reason, ..Assessment::new(status, order, self.numbers.len()) };
        if self.settings.within.is_none()
            && status != Outcome::Proved
            && self.statement.radius < rounding_error(&self.numbers)
        {
            let advice = "so few digits are typed that rounding can exceed the radius: type more, or give --within";
            assessment.warnings.push(advice.to_owned());
        }
        let Existence::Proved(layout, solution) = existence else { return (assessment, claims) };
        let norm = |norm| Some(self.decimal(&wording::norm_of(norm, *layout, &solution.unknowns)));
        (assessment.norm1, assessment.norm2) = (norm(Norm::One), norm(Norm::Two));
        assessment.coefficients = self.stages(*layout, &solution.unknowns);
        assessment.distance = Some(DecimalInterval::new(&solution.distance, DISTANCE_DIGITS));
        if let Some(digits) = agreement(&self.numbers, &all_stages(*layout, &solution.unknowns)) {
            let (typed, right) = (digits.typed, digits.right);
            assessment.right_digits = Some(right);
            if digits.is_misleading {
                assessment
                    .warnings
                    .push(format!("{typed} digits are typed and about {right} are right"));
            }
        }
        if self.settings.within.is_none() && *solution.distance.lo() > 1e-3 {
            assessment.warnings.push(format!(
                "so few digits are typed that the solution could be up to {} away, and is {} away",
                wording::radius(&self.statement),
                crate::proof::order::reasons::at_most(&solution.distance),
            ));
        }
        (assessment, claims)
    }

    /// Descends from `solution`, and records what is proved there. Returns where the descent ended,
    /// and the minimizer.
    fn add_local(
        &self,
        assessment: &mut Assessment,
        claims: &mut Claims,
        equations: &mut impl AnyPrecision,
        layout: Layout,
        solution: &[Precise],
    ) -> Option<(Vec<f64>, Vec<Precise>)> {
        let (norm, counts) = (self.statement.norm, multiplicities(layout, solution.len()));
        let start = NormDescent { equations, norm, counts }.run(&nearest(solution));
        let Some(local) = self.statement.local(equations, layout, &start) else {
            let status = self.failure();
            let coefficients = Vec::new();
            assessment.local = Some(LocalMinimum {
                status,
                coefficients,
                norm: None,
                distance: None,
                radius: None,
            });
            assessment.status = status;
            assessment.warnings.push("no strict local minimizer could be proved".to_owned());
            return None;
        };
        claims.add_local(&self.statement, assessment.order, layout, &local);
        assessment.local = Some(LocalMinimum {
            status: Outcome::Proved,
            coefficients: self.stages(layout, &local.minimizer.point),
            norm: Some(self.decimal(&wording::norm_of(norm, layout, &local.minimizer.point))),
            distance: Some(DecimalInterval::new(&local.distance, DISTANCE_DIGITS)),
            radius: Some(local.minimizer.radius),
        });
        Some((start, local.minimizer.point))
    }

    /// Searches below `solution`, and records what is proved. Returns the start of the best method,
    /// and the certificate so far.
    fn add_global(
        &self,
        assessment: &mut Assessment,
        claims: &mut Claims,
        order: usize,
        solution: &NearbySolution,
        header: &Value,
    ) -> Result<(Option<Vec<f64>>, Option<Journal>)> {
        let (Self { settings, statement, clock, .. }, start) = (self, nearest(&solution.unknowns));
        let family = Family::new(statement, order)?;
        let unproved =
            || Error::invalid("the method is too ill-conditioned to bound a search in doubles");
        let first = family.improve(&start, f64::INFINITY).or_else(|| family.witness(&start));
        let show = |progress: &Progress| {
            let size = Iv::new(progress.lower.max(0.0), progress.upper);
            let norm = if statement.norm == Norm::One { size } else { size.apply(Function::Sqrt) };
            let progress = Progress { lower: norm.lo(), upper: norm.hi(), ..*progress };
            settings.progress.iter().for_each(|observer| observer(&progress));
        };
        let certificate = settings.certificate.as_deref().map(|path| (path, header.clone()));
        let finished =
            family.search(first.ok_or_else(unproved)?, certificate, Some(&show), clock)?;
        let part = finished.parts.first().ok_or_else(unproved)?;
        let start: Vec<f64> = part.witness.iter().flat_map(|w| &w.sides).map(|x| x.lo()).collect();
        let cells: Vec<Cell> = part.cells.iter().map(StoredCell::to_cell).collect();
        let least = family.conclude(&start, &cells, statement.bits(), &clock.cluster)?;
        let least = least.ok_or_else(unproved)?;
        let status = match finished.stop {
            _ if least.is_finished => Outcome::Proved,
            None | Some(Stop::Precision) => Outcome::Undecided,
            Some(_) => Outcome::Limit,
        };
        if status != Outcome::Proved {
            assessment.status = status;
            assessment.warnings.push(unfinished(&family, finished.stop));
        }
        let is_input = claims.add_global(statement, order, solution, &least);
        assessment.global = Some(GlobalMinimum {
            status,
            least_norm: self.decimal(&wording::norm_of_size(statement.norm, least.size)),
            coefficients: self.stages(family.layout(), &least.best),
            is_input,
            unique: least.is_unique,
            boxes: finished.counts.boxes,
        });
        Ok((Some(start), finished.journal))
    }

    /// Whether every rank has proved or refuted the solution in time. They must go on alike.
    fn is_decided(&self, assessment: &Assessment) -> Result<bool> {
        let is_open = !matches!(assessment.status, Outcome::Proved | Outcome::Refuted);
        Ok(self.clock.cluster.greatest(u8::from(is_open).into())? == 0.0)
    }

    /// Ends the certificate, if one is wanted.
    fn finish(
        &self,
        mut assessment: Assessment,
        claims: &Claims,
        is_decided: bool,
        (header, claim, journal): (&Value, Claim, Option<Journal>),
    ) -> Result<Assessment> {
        assessment.claim = claims.lines();
        if self.settings.global && !is_decided && assessment.status == Outcome::Proved {
            assessment.status = Outcome::Limit;
        }
        match (&self.settings.certificate, &self.clock.cluster) {
            (Some(path), cluster) if is_decided => {
                let open = || cluster.agree(Journal::open(path, header, None, 0, cluster));
                let claim = json!(Claim { sentence: claims.stated(), ..claim });
                journal.map_or_else(open, Ok)?.finish(&claim, cluster)?;
            }
            (Some(_), _) => assessment.warnings.push("no certificate was written".to_owned()),
            (None, _) => {}
        }
        Ok(assessment)
    }
}

fn nearest(x: &[Precise]) -> Vec<f64> {
    x.iter().map(|x| if x.may_be_zero() { 0.0 } else { x.mid().to_f64() }).collect()
}
