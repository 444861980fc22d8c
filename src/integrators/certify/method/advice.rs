//! What may be wrong with a table, in words. None of it is proved unless it says so.

use super::inquiry::{Inquiry, Level, Question};
use super::prover::Prover;
use super::setup::Setup;
use crate::integrators::certify::{Certification, Suspect};
use crate::integrators::coefficients::Listing;
use crate::integrators::diagnosis::{self, Mend, Targets};
use crate::integrators::survey::Survey;
use crate::integrators::table::{Entries, Table};
use crate::proof::method::goal::Goal;
use crate::proof::method::table::{Family, Place, Row};

pub struct Adviser<'a> {
    pub settings: &'a Certification,
    pub table: &'a Table,
    pub setup: &'a Setup,
    pub question: &'a Question,
}

impl Adviser<'_> {
    /// The highest order of other numbers, if it seems to be above `floor`.
    fn higher(
        &self,
        entries: Entries,
        goal_to: impl Fn(usize) -> Goal + Copy,
        floor: usize,
    ) -> Option<Level> {
        let setup = Setup::new(self.settings, entries).ok()?;
        let prover: Prover<'_> = setup.prover();
        let reach =
            Survey::new(&setup.subject, goal_to).reach(setup.subject.radius.to_f64().log2());
        (reach > floor)
            .then(|| prover.level_of(goal_to, None))
            .filter(|level| level.reached() > floor)
    }

    fn has(level: &Level) -> String {
        format!("{} order {}", if level.is_proved() { "has" } else { "seems to have" }, level.order)
    }

    /// Other readings of the same digits that give a higher order than the one that is `reached`.
    pub fn other_readings(&self, reached: usize) -> Vec<String> {
        let (typed, goal_to) = (&self.setup.typed, |grade| self.question.goal_to(grade));
        let mut advice = Vec::new();
        let mut changed = |change: &dyn Fn(Place) -> Place,
                           goal_to: &dyn Fn(usize) -> Goal,
                           words: (&str, &str)| {
            let mut entries = typed.clone();
            entries.method.places.iter_mut().for_each(|place| *place = change(*place));
            let level = self.higher(entries, goal_to, reached);
            advice
                .extend(level.map(|level| format!("{} {}{}", words.0, Self::has(&level), words.1)));
        };
        match typed.method.family {
            Family::Splitting => {
                let exchanged = |place| {
                    if let Place::Flow(operator, k) = place {
                        Place::Flow(operator.other(), k)
                    } else {
                        place
                    }
                };
                if self.higher(typed.clone(), Goal::Rkn, reached).is_none() {
                    changed(
                        &exchanged,
                        &Goal::Rkn,
                        ("with drift and kick exchanged, the method", " on y'' = f(y)"),
                    );
                }
            }
            Family::RungeKutta | Family::Nystrom => {
                let transposed = |place| {
                    if let Place::Matrix(i, j) = place { Place::Matrix(j, i) } else { place }
                };
                changed(&transposed, &goal_to, ("with its matrix transposed, the tableau", ""));
            }
            _ => {}
        }
        if let Some(entries) = self.table.as_adjoint_steps().and_then(|table| table.entries().ok())
            && let Some(level) = self.higher(entries, Goal::Order, reached.max(2))
        {
            advice.push(format!("read as the steps of a method and its adjoint, the list {}: give --family splitting", Self::has(&level)));
        }
        if reached < 2 && self.table.as_list().is_none() {
            advice.extend(self.other_listings(reached));
        }
        advice
    }

    fn other_listings(&self, reached: usize) -> Vec<String> {
        let advice = |&listing: &Listing| {
            let entries = self.table.clone().listed(listing).entries().ok()?;
            // Any list has order 2 with a middle that is made to fit.
            let level = self.higher(
                entries,
                |grade| self.question.goal_to(grade),
                if listing.lacks_middle() { 2 } else { reached },
            )?;
            Some((
                level.order,
                format!(
                    "read as {}, the list {}: give {}",
                    listing.description(),
                    Self::has(&level),
                    listing.flag()
                ),
            ))
        };
        let found: Vec<(usize, String)> = Listing::ALL.iter().filter_map(advice).collect();
        let best = found.iter().map(|own| own.0).max();
        found.into_iter().filter(|own| Some(own.0) == best).map(|own| own.1).collect()
    }

    /// What the two rows of weights suggest about each other.
    pub fn about_embedded(&self, inquiry: &Inquiry) -> Option<String> {
        let (embedded, main) = (
            inquiry.embedded.as_ref()?.reached(),
            inquiry.lower.as_ref().unwrap_or(&inquiry.main).reached(),
        );
        if embedded > main && main > 0 {
            return Some(format!(
                "the embedded method has the higher order, {embedded}: b and bhat may be exchanged"
            ));
        }
        let mut entries = self.setup.typed.clone();
        entries.method = entries.method.filled(|place| matches!(place, Place::Weight(..)));
        entries.digits.resize(entries.method.values.len(), None);
        let tableau = entries.method.tableau(&entries.method.values);
        for (place, value) in entries.method.places.iter().zip(&mut entries.method.values) {
            if let Place::Weight(row @ Row { is_embedded: true, .. }, i) = *place {
                *value = tableau.row(Row { is_embedded: false, ..row })[i].clone() - &*value;
            }
        }
        let level = (embedded == 0).then(|| self.higher(entries, Goal::Embedded, 0))??;
        Some(format!(
            "bhat seems to hold the error weights b - bhat: read so, the embedded method {}",
            Self::has(&level)
        ))
    }

    /// The entries of the likeliest mends, and a sentence about the first.
    pub fn suspects(&self, targets: &Targets) -> (Vec<Suspect>, Option<String>) {
        let Setup { typed, accuracy, subject, .. } = self.setup;
        let (mut suspects, mut sentence) = (Vec::new(), None);
        for (group, mend) in diagnosis::mends(
            typed,
            accuracy,
            subject,
            &|grade| self.question.goal_to(grade),
            targets,
        )
        .iter()
        .enumerate()
        {
            let Some((level, embedded)) = self.orders_of(mend, targets) else { continue };
            let is_proved = level.is_proved() && embedded.as_ref().is_none_or(Level::is_proved);
            let order = if self.question.order.len() > 1 {
                self.question.order[self.question.order.len() - 1]
            } else {
                level.order
            };
            let own = mend.changes.iter().map(|change| Suspect {
                entry: change.place.to_string(),
                typed: change.typed.clone(),
                should_be: change.decimal.clone(),
                fraction: change.fraction.clone(),
                group,
                order,
                embedded_order: embedded.as_ref().map(Level::reached),
                is_proved,
            });
            suspects.extend(own);
            sentence = sentence.or_else(|| {
                let changes = mend.changes.iter().map(|own| {
                    format!(
                        "{} = {} for {}",
                        own.place,
                        own.fraction.as_ref().unwrap_or(&own.decimal),
                        own.typed
                    )
                });
                let second = embedded.map_or(String::new(), |own| {
                    format!(" and, row by row, embedded order {}", own.reached())
                });
                let (start, verb) = if is_proved {
                    ("", "is proved to have")
                } else {
                    ("a suggestion: ", "seems to have")
                };
                let goal = self.question.goal_to(level.order);
                Some(format!(
                    "{start}with {}, the table {verb} {goal}{second}",
                    changes.collect::<Vec<_>>().join(", and ")
                ))
            });
        }
        (suspects, sentence)
    }

    fn orders_of(&self, mend: &Mend, targets: &Targets) -> Option<(Level, Option<Level>)> {
        let setup = Setup::new(self.settings, mend.entries.clone()).ok()?;
        let asked = self.question.order.first().copied().filter(|_| self.question.order.len() > 1);
        let level = setup.prover().level_of(|grade| self.question.goal_to(grade), asked);
        let has_embedded = Goal::Embedded(1).fits(&setup.subject.method);
        let embedded = has_embedded.then(|| setup.prover().level_of(Goal::Embedded, None));
        let best = embedded.iter().chain([&level]).map(Level::reached).max()?;
        (!level.is_refuted() && best >= targets.main.unwrap_or(0)).then_some((level, embedded))
    }
}
