//! Which of two ways to bound a box is taken: the linear relaxation, or the tactics of slopes and Taylor models.
//!
//! Now and then both get the same box, and the one that has been coming nearer to rejecting it leads.

use super::lane::Lane;
use super::relaxed::RelaxedTests;
use super::tactic::{Tactic, Tools};
use crate::search::backoff::Backoff;
use crate::search::driver::Round;
use crate::search::subject::Subject;

/// With this many variables and any constraint, the relaxation is the favourite. It is with whole numbers too.
const MANY_VARIABLES: usize = 10;
/// With no more than this many, models of a high order are cheap and always win. So they do with the many, if
/// there is no constraint.
const FEW_VARIABLES: usize = 3;
/// Otherwise it waits for this many boxes, which many searches do not need.
const FIRST_BOXES: u32 = 256;
/// The rivals must leave less than this share of the favourite's gap to win.
const HANDICAP: f64 = 0.7;
/// The same for the relaxation where it is not the favourite, without constraints and with. A box then costs it more.
const OUTSIDER_HANDICAPS: [f64; 2] = [0.1, 0.4];
/// The weight of each contest in the standing.
const MEMORY: f64 = 0.2;
/// A side leads once its standing is this far from even.
const LEAD: f64 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Turn {
    Relaxation,
    Rivals,
    /// With the bound that the relaxation promises.
    Both(f64),
}

pub struct Contest<'a> {
    subject: &'a Subject<'a>,
    /// It is made when it is first needed, and there may be none.
    relaxed: Option<Option<RelaxedTests<'a>>>,
    rivals: Vec<Box<dyn Tactic + 'a>>,
    is_favourite: bool,
    /// The share of recent contests that the relaxation has won.
    standing: f64,
    wait: u32,
    /// When a contest is due, while the rivals lead and while the relaxation does.
    contests: [Backoff; 2],
    turns: Vec<Turn>,
}

impl<'a> Contest<'a> {
    pub fn new(subject: &'a Subject<'a>, rivals: Vec<Box<dyn Tactic + 'a>>) -> Self {
        let variables = subject.task.bounds.len();
        let is_favourite = (subject.is_constrained() && variables >= MANY_VARIABLES)
            || subject.task.integer.contains(&true);
        let is_hopeless =
            variables <= if subject.is_constrained() { FEW_VARIABLES } else { MANY_VARIABLES };
        Self {
            subject,
            relaxed: (is_hopeless && !is_favourite).then_some(None),
            rivals,
            is_favourite,
            standing: f64::from(is_favourite),
            wait: if is_favourite { 0 } else { FIRST_BOXES },
            // Only the rivals can finish the boxes around a minimizer, so they are never away for long.
            contests: [Backoff::new(2.0, 20_000.0), Backoff::new(1.6, 200.0)],
            turns: Vec::new(),
        }
    }

    /// A smaller gap saves more boxes, the more variables there are.
    fn outsider_handicap(&self) -> f64 {
        let variables = self.subject.task.bounds.len().max(MANY_VARIABLES);
        OUTSIDER_HANDICAPS[usize::from(self.subject.is_constrained())]
            .powf(MANY_VARIABLES as f64 / variables as f64)
    }

    fn leads(&self) -> bool {
        self.standing > 0.5
    }

    fn begin(&mut self, lane: &mut Lane, tools: &mut Tools<'_>, round: &mut Round<'_>) -> Turn {
        self.wait = self.wait.saturating_sub(1);
        if self.wait > 0 || !lane.is_open(round) {
            return Turn::Rivals;
        }
        let leads = self.leads();
        let is_due =
            (self.standing - 0.5).abs() < LEAD || self.contests[usize::from(leads)].is_due();
        if !leads && !is_due {
            return Turn::Rivals;
        }
        match self.relaxed.get_or_insert_with(|| RelaxedTests::new(self.subject)) {
            None => Turn::Rivals,
            Some(relaxed) if is_due => {
                self.contests[usize::from(leads)].record(false);
                Turn::Both(relaxed.promise(lane, round))
            }
            Some(relaxed) => {
                relaxed.run_on(lane, tools, round);
                if lane.split.is_some() || lane.has_shrunk_much() {
                    lane.spare();
                } else if !lane.is_rejected() {
                    super::intervals::refresh(lane, tools, round);
                }
                Turn::Relaxation
            }
        }
    }

    fn judge(&mut self, promise: f64, lane: &Lane, round: &Round<'_>) {
        let theirs = if lane.is_rejected() { f64::INFINITY } else { lane.cell.lower };
        let goal = round.threshold();
        let (own, mut theirs) = ((goal - promise).max(0.0), (goal - theirs).max(0.0));
        if lane.has_shrunk_much() {
            theirs /= 2.0;
        }
        let wins = if self.is_favourite {
            theirs >= HANDICAP * own
        } else {
            own < self.outsider_handicap() * theirs
        };
        let has_led = self.leads();
        self.standing += MEMORY * (f64::from(wins) - self.standing);
        if wins != has_led {
            self.contests[usize::from(has_led)].record(true);
        }
    }
}

impl Tactic for Contest<'_> {
    fn run(&mut self, lanes: &mut [Lane], tools: &mut Tools<'_>, round: &mut Round<'_>) {
        self.turns.clear();

        for lane in lanes.iter_mut() {
            let turn = self.begin(lane, tools, round);

            self.turns.push(turn);
        }
        self.rivals.iter_mut().for_each(|rival| rival.run(lanes, tools, round));
        for (place, lane) in lanes.iter_mut().enumerate() {
            let Turn::Both(promise) = self.turns[place] else { continue };
            self.judge(promise, lane, round);
            let is_wanted = !lane.has_shrunk_much() && (self.leads() || promise > lane.cell.lower);
            if let Some(Some(relaxed)) = self.relaxed.as_mut().filter(|_| is_wanted) {
                relaxed.run_on(lane, tools, round);
                lane.split = lane.split.filter(|_| self.standing > 0.5);
            }
        }
    }
}
