//! The questions that are asked about a table, and their answers.

use super::prover::{Answer, Prover, ROUNDING};
use crate::integrators::survey::Survey;
use crate::numeric::Precise;
use crate::proof::method::goal::Goal;
use crate::proof::method::table::Family;

/// No error term of a method is as small as 2 to this power, however many digits the other numbers have.
const BEYOND_CHANCE: f64 = -60.0;

/// What the user wants to know. Whatever is left out is found.
#[derive(Debug, Clone, Default)]
pub struct Question {
    /// One order, or a generalized one.
    pub order: Vec<usize>,
    pub embedded: Option<usize>,
    pub is_rkn: bool,
}

/// An order, and what is proved about it.
#[derive(Debug, Clone)]
pub struct Level {
    pub order: usize,
    /// `None` if the time ran out, or the conditions are too many.
    pub answer: Option<Answer>,
}

impl Level {
    pub fn is_proved(&self) -> bool {
        self.answer.as_ref().is_some_and(|answer| answer.exact().is_some())
    }

    pub fn is_refuted(&self) -> bool {
        matches!(
            self.answer,
            Some(Answer { fact: crate::proof::method::finding::Fact::Refuted(_), .. })
        )
    }

    /// The order that the numbers have, which is 0 if even the first is refuted.
    pub fn reached(&self) -> usize {
        self.order - usize::from(self.is_refuted())
    }
}

pub struct Inquiry {
    pub main: Level,
    pub residual: Option<Precise>,
    pub next: Option<Level>,
    /// If the main order is refuted, the highest below it.
    pub lower: Option<Level>,
    /// Its answer is the main one's if one tableau has both orders.
    pub embedded: Option<Level>,
    /// For a splitting, orders that are higher on `y'' = f(y)` and for a small `B`.
    pub special: Vec<Answer>,
}

impl Question {
    pub fn goal_to(&self, grade: usize) -> Goal {
        match self.order[..] {
            [_, _, ..] => {
                Goal::Generalized(self.order.iter().map(|&order| order.min(grade)).collect())
            }
            _ if self.is_rkn => Goal::Rkn(grade),
            _ => Goal::Order(grade),
        }
    }
}

impl Prover<'_> {
    /// The order that is asked about, or else the highest.
    pub fn level(
        &self,
        survey: &mut Survey<'_>,
        asked: Option<usize>,
        mut exists: impl FnMut(usize, f64) -> Option<Answer>,
    ) -> Level {
        match asked.is_none().then(|| self.highest(survey, &mut exists)).flatten() {
            Some((order, answer)) => Level { order, answer: Some(answer) },
            None => {
                let order = asked.unwrap_or(1);
                Level { order, answer: self.decide(survey, order, exists) }
            }
        }
    }

    /// The same for a kind of order that is proved by itself.
    pub fn level_of(&self, goal_to: impl Fn(usize) -> Goal + Copy, asked: Option<usize>) -> Level {
        let mut survey = Survey::new(self.subject, goal_to);
        self.level(&mut survey, asked, |grade, offset| self.exists(&goal_to(grade), offset))
    }

    pub fn inquire(&self, question: &Question) -> Inquiry {
        let mut survey = Survey::new(self.subject, |grade| question.goal_to(grade));
        let mut second = Survey::new(self.subject, Goal::Embedded);
        let has_embedded = Goal::Embedded(1).fits(&self.subject.method);
        let near = self.subject.radius.to_f64().log2();
        let likely = question.embedded.unwrap_or_else(|| {
            second.reach(near.min(BEYOND_CHANCE.max(self.unit + 3.0 * ROUNDING)))
        });
        let is_pair = has_embedded && likely > 0 && second.reach(near) >= likely;
        let asked = question.order.first().copied();
        let main = self.level(&mut survey, asked, |grade, offset| {
            let pair = is_pair.then(|| {
                self.exists(&Goal::Pair(grade, likely), offset.max(second.offset_to(likely)))
            });
            pair.flatten().or_else(|| self.exists(&question.goal_to(grade), offset))
        });
        let is_joint =
            main.answer.as_ref().is_some_and(|own| matches!(own.finding.goal, Goal::Pair(..)));
        let embedded = has_embedded.then(|| {
            self.level(&mut second, question.embedded, |grade, offset| {
                match is_joint && grade == likely {
                    true => main.answer.clone(),
                    false => self.exists(&Goal::Embedded(grade), offset),
                }
            })
        });
        let is_plain = question.order.len() < 2;
        let next = main.answer.as_ref().filter(|_| is_plain && !main.is_refuted()).map(|answer| {
            Level { order: main.order + 1, answer: self.next(&mut survey, main.order + 1, answer) }
        });
        let lower = (main.is_refuted() && main.order > 1 && is_plain).then(|| {
            self.level(&mut survey, None, |grade, offset| {
                self.exists(&question.goal_to(grade), offset)
            })
        });
        let is_splitting = self.subject.method.family == Family::Splitting;
        let reached = lower.as_ref().unwrap_or(&main).reached();
        let is_open = is_splitting && is_plain && (asked.is_none() || main.is_refuted());
        let special = if is_open { self.special_orders(question, reached) } else { Vec::new() };
        // A refuted order may be far above the one that fails, and have very many conditions.
        if main.order <= reached + 8 {
            survey.grade(main.order);
        }
        Inquiry { residual: survey.residual_to(main.order), main, next, lower, embedded, special }
    }

    /// What a splitting of this order gains on problems of a special form.
    fn special_orders(&self, question: &Question, order: usize) -> Vec<Answer> {
        let rounding = self.subject.radius.to_f64().log2();
        let mut answers = Vec::new();
        if !question.is_rkn && Survey::new(self.subject, Goal::Rkn).reach(rounding) > order {
            let level = self.level_of(Goal::Rkn, None);
            answers.extend(level.answer.filter(|own| own.exact().is_some() && level.order > order));
        }
        let order = if question.is_rkn {
            Survey::new(self.subject, Goal::Order).reach(rounding)
        } else {
            order
        };
        let with_b = |count: usize| {
            let goal_to = move |grade: usize| {
                Goal::Generalized([vec![grade; count], vec![order.min(grade)]].concat())
            };
            let mut survey = Survey::new(self.subject, goal_to);
            let reach = survey.reach(rounding);
            (reach > order).then(|| (reach, survey.offset_to(reach)))
        };
        let (mut orders, offsets): (Vec<usize>, Vec<f64>) = (1..=order).map_while(with_b).unzip();
        // One that is higher on `y'' = f(y)` gains this way too, and that says nothing new.
        if !orders.is_empty() && answers.is_empty() && !question.is_rkn {
            orders.push(order);
            answers.extend(self.exists(
                &Goal::Generalized(orders),
                offsets.into_iter().fold(f64::NEG_INFINITY, f64::max),
            ));
        }
        answers
    }
}
