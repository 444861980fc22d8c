//! Sets up the search of a problem, runs it, and ends its certificate.

use super::cascade::Cascade;
use super::conclusion;
use super::driver::{self, Goal, Saved, Setup};
use super::minimizer::Minimizer;
use super::minimum::Minimum;
use super::result::Reporter;
use super::status::Progress;
use super::subject::{Subject, Survey};
use crate::problem::{Aim, Form, Plans, Problem, Rewriting};
use crate::proof::Cell;
use crate::proof::minimum::curves::list_cuts;
use crate::proof::minimum::{Header, Purpose, Slack, Task};
use crate::runtime::{Clock, deadline};
use crate::taylor::Allowance;
use crate::taylor::bounders::{Bounder, DEFAULT_ORDER};
use crate::{Error, Result};
use serde_json::json;

fn misfit() -> Error {
    Error::invalid("the checkpoint does not fit this problem")
}

impl Minimizer {
    /// Encloses the least value of the objective, and the points that have it.
    pub fn minimize(&self, problem: &Problem) -> Result<Minimum> {
        self.run(problem, Aim::Minimize)
    }

    /// Encloses the greatest value of the objective, and the points that have it.
    pub fn maximize(&self, problem: &Problem) -> Result<Minimum> {
        self.run(problem, Aim::Maximize)
    }

    /// Does whichever of the two the problem's file asks for.
    pub fn optimize(&self, problem: &Problem) -> Result<Minimum> {
        if problem.is_maximization() { self.maximize(problem) } else { self.minimize(problem) }
    }

    pub(super) fn run(&self, given: &Problem, aim: Aim) -> Result<Minimum> {
        let clock = self.budget.start()?;
        self.check_settings()?;
        let paths = [&self.certificate, &clock.checkpoint, &clock.resume];
        let is_stored = paths.iter().any(|path| path.is_some()) || clock.cluster.size() > 1;
        let text = if is_stored { given.to_minibex() } else { String::new() };
        // The checker reads the text, so the search must work on the graph that the text gives.
        let reread =
            (is_stored && !given.is_from_text()).then(|| given.reread(&text)).transpose()?;
        let header = Header {
            kind: if aim == Aim::Solve { Header::KIND_OF_SYSTEM } else { Header::KIND }.to_owned(),
            problem: text.lines().map(str::to_owned).collect(),
            maximize: aim == Aim::Maximize,
            slack: self.slack.equalities.max(self.slack.inequalities),
            inequality_slack: self.slack.inequalities,
            rewriting: match self.bounder {
                Bounder::Interval | Bounder::Centered => Rewriting::AsTyped,
                Bounder::Auto if self.slack != Slack::NONE => Rewriting::Separated,
                Bounder::Auto => Rewriting::Reduced,
                _ => Rewriting::Normal,
            },
            tables: Vec::new(),
            about: self.about.clone(),
        };
        clock.deadline().apply(|| self.search(reread.as_ref().unwrap_or(given), header, &clock))
    }

    fn search(&self, problem: &Problem, mut header: Header, clock: &Clock) -> Result<Minimum> {
        let aim = header.aim();
        let saved = load(problem, &mut header, clock)?;
        let identity = json!(header).to_string();
        if let Some(saved) = &saved {
            header.tables = serde_json::from_str(&saved.context).map_err(|_| misfit())?;
        }
        let form = Form::new(problem, aim, header.rewriting)?;
        let subjects = self.subjects(problem, &form, &mut header)?;
        let start = match saved {
            Some(saved) => check_fit(saved, &subjects)?,
            None => {
                let roots =
                    subjects.iter().filter_map(|subject| subject.task.root(subject.part)).collect();
                Saved::new(json!(header.tables).to_string(), vec![None; subjects.len()], roots)
            }
        };

        let goal = match aim {
            Aim::Solve => Goal::exhaustive(self.max_boxes),
            _ => self.goal(subjects.iter().map(|subject| &subject.units[..])),
        };
        let observer = |now: &Progress| self.show(now, aim == Aim::Maximize);
        let setup = Setup {
            goal: goal.clone(),
            identity: &identity,
            start,
            certificate: self.certificate.as_deref().map(|path| (path, json!(header))),
            progress: Some(&observer),
            trace: self.trace,
        };
        let mut finished = driver::run(setup, clock, || Cascade::new(&subjects))?;

        let mut parts = Vec::new();
        for (result, subject) in finished.parts.iter().zip(&subjects) {
            let nearness = self.nearness(&subject.units);
            parts.push(conclusion::claim_part(
                result,
                subject,
                &nearness,
                finished.stop.is_some(),
                &clock.cluster,
            )?);
        }
        let claim = conclusion::claim(parts, aim, self.digits);
        if let Some(journal) = finished.journal.take() {
            journal.finish(&json!(conclusion::with_room(claim.clone(), aim)), &clock.cluster)?;
        }
        Reporter { problem, form: &form, subjects: &subjects, aim, claim: &claim }
            .minimum(&goal, finished, clock)
    }

    /// A subject for each part. The header has the tables of a checkpoint, or else gets the new ones.
    fn subjects<'a>(
        &self,
        problem: &Problem,
        form: &'a Form,
        header: &mut Header,
    ) -> Result<Vec<Subject<'a>>> {
        let (aim, slack, tables) = (header.aim(), header.slacks(), &mut header.tables);
        let order = match self.bounder {
            Bounder::Interval | Bounder::Centered => None,
            Bounder::Auto => self.taylor_order,
            _ => self.taylor_order.or(Some(DEFAULT_ORDER)),
        };
        let purpose =
            if self.certificate.is_some() { Purpose::Certificate } else { Purpose::Plain };
        let mut subjects = Vec::new();
        for part in 0..form.parts.len() {
            let task = Task::new(problem, form, part, slack);
            let survey = Survey::new(&task, self.bounder);
            if tables.len() == part {
                tables.push(survey.tables);
            }
            let cuts = list_cuts(&task.tape, &tables[part]).ok_or_else(misfit)?;
            let task = task.with_tables(&cuts).ok_or_else(misfit)?;
            let plans = Plans::default();
            // An order that is asked for and too large is an error, and not a search without models.
            if let Some(Err(error)) =
                order.map(|order| plans.get(&task.tape, order, Allowance::FULL.until_deadline()))
                && !deadline::has_passed()
            {
                return Err(error);
            }
            subjects.push(Subject {
                task,
                form,
                part,
                units: survey.units,
                plans,
                bounder: self.bounder,
                order,
                purpose,
                aim,
                start: form.parts[part]
                    .variables
                    .iter()
                    .filter_map(|&i| problem.start.get(i as usize).copied())
                    .collect(),
                ray: Default::default(),
            });
        }
        Ok(subjects)
    }
}

/// The checkpoint to resume, if there is one. A search that was begun with an earlier rewriting keeps it.
fn load(problem: &Problem, header: &mut Header, clock: &Clock) -> Result<Option<Saved>> {
    let earlier = Header { rewriting: Rewriting::Separated, ..header.clone() };
    let mut identities = vec![json!(header).to_string()];
    identities.extend((header.rewriting == Rewriting::Reduced).then(|| json!(earlier).to_string()));
    let Some((place, saved)) = Saved::load_one_of(clock, &identities)? else { return Ok(None) };
    if saved.is_of_first_version && problem.was_once_misread {
        return Err(Error::invalid(
            "the release that wrote this checkpoint took an interval constant in an equality for a range, \
             so its boxes prove nothing: start the search again",
        ));
    }
    if place > 0 {
        *header = earlier;
    }
    Ok(Some(saved))
}

fn check_fit(saved: Saved, subjects: &[Subject<'_>]) -> Result<Saved> {
    let fits = |cell: &Cell| {
        subjects
            .get(cell.part as usize)
            .is_some_and(|subject| subject.units.len() == cell.sides.len())
    };
    if saved.witnesses.len() == subjects.len() && saved.cells.iter().all(fits) {
        Ok(saved)
    } else {
        Err(misfit())
    }
}
