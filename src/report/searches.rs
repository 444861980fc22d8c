//! The tables and plots of searches: their course, and what became of their boxes.

use super::plot::{Axis, Plot};
use super::style::{BLACK, Pen, fill};
use super::table::{Datum, Field, Table, field, grouped};
use super::{Figure, Report};
use crate::search::driver::MOST_FATES;
use crate::{Interval, Minimum, Problem, Progress, Roots, Test};

/// The most rows in the table of optimizers, and the most that a plot draws a ring around.
const MOST_SIDES: usize = 400;
const MOST_RINGS: usize = 50;

/// A search, as the legend calls it.
pub type Labelled<'a> = (String, Pen, &'a Minimum);

pub fn outcome_fields(minimum: &Minimum) -> [Field; 4] {
    [
        field("status", "Status", minimum.status.name()),
        field("optimum", "Enclosure", Datum::Enclosure(minimum.optimum)),
        field("boxes", "Boxes", minimum.boxes),
        field("max_queue", "Longest queue", minimum.max_queue),
    ]
}

/// How many boxes each test rejected, in a row for each search. Each row starts with its `labels`.
pub fn rejections(name: &str, searches: &[(Vec<Field>, &Minimum)]) -> Table {
    let mut table = Table::new(name, "Boxes that each test rejected");
    let count = |minimum: &Minimum, test: Test| {
        minimum.rejections.iter().find(|count| count.0 == test).map_or(0, |count| count.1)
    };
    let is_used = |&&test: &&Test| searches.iter().any(|search| count(search.1, test) > 0);
    for (labels, minimum) in searches {
        let column = |&test: &Test| field(test.name(), test.name(), count(minimum, test));
        table.push(labels.iter().cloned().chain(Test::ALL.iter().filter(is_used).map(column)));
    }
    table
}

/// The queue's length and the gap, against the step. File names start with `prefix`.
pub fn course(prefix: &str, subject: &str, searches: &[Labelled<'_>]) -> Vec<Figure> {
    let plot = |title: &str, label: &str, value: fn(&Progress) -> f64| {
        let title = format!("{title}: {subject}");
        let mut plot = Plot::new(title, Axis::log("boxes explored"), Axis::log(label));
        for (label, pen, minimum) in searches {
            plot.curve(
                label,
                *pen,
                minimum.history.iter().map(|now| (now.boxes as f64, value(now))),
            );
        }
        plot
    };
    let queue = plot("Queue", "boxes in the queue", |now| now.queue as f64)
        .finish(format!("{prefix}queue"), "The boxes that are not yet rejected, step by step.");
    let gap = plot("Gap", "upper bound − lower bound", |now| now.upper - now.lower).finish(
        format!("{prefix}gap"),
        "The width of the proved enclosure of the optimum, wherever it is finite and not zero.",
    );
    queue.into_iter().chain(gap).collect()
}

/// An axis over `side`, or where that is unbounded, over the finite `ends` of boxes.
fn axis_over(label: &str, side: Interval, ends: impl Iterator<Item = Interval>) -> Axis {
    let finite = ends.chain([side]).flat_map(|x| [x.inf(), x.sup()]).filter(|x| x.abs() < 1e300);
    let (from, to) = finite.fold((f64::MAX, f64::MIN), |(from, to), x| (x.min(from), x.max(to)));
    if from <= to { Axis::linear(label, from, to) } else { Axis::linear(label, -1.0, 1.0) }
}

/// The boxes of a search in one or two variables that meet `view`, by the test that rejected them.
pub fn boxes(
    name: &str,
    title: &str,
    (variables, view): (&[&str], &[Interval]),
    minimum: &Minimum,
) -> Option<Figure> {
    let is_seen = |sides: &[Interval]| sides.iter().zip(view).all(|(a, b)| !a.disjoint(*b));
    let traced: Vec<_> = minimum.traced.iter().filter(|own| is_seen(&own.sides)).collect();
    let axis = |i: usize| {
        let ends = traced.iter().map(|own| own.sides[i].intersection(view[i]));
        axis_over(variables[i], view[i], ends)
    };
    let mut plot = match variables.len() {
        1 => Plot::new(title, axis(0), Axis::log("width of the box")),
        2 => Plot::new(title, axis(0), axis(1)),
        _ => return None,
    };
    let corners = |sides: &[Interval]| match *sides {
        [x, y] => [(x.inf(), y.inf()), (x.sup(), y.sup())],
        _ => {
            let (x, width) = (sides[0], sides[0].wid().max(f64::EPSILON * sides[0].mag()));
            [(x.inf(), 0.75 * width), (x.sup(), width / 0.75)]
        }
    };
    traced.iter().for_each(|own| plot.paint_box(corners(&own.sides), fill(own.test)));
    for &test in Test::ALL.iter().filter(|&&test| traced.iter().any(|own| own.test == test)) {
        plot.name_fill(test.name(), fill(test));
    }
    let left: Vec<_> = minimum.left_boxes.iter().filter(|sides| is_seen(sides)).collect();
    left.iter().for_each(|sides| plot.paint_box(corners(sides), BLACK));
    if !left.is_empty() {
        plot.name_fill("not rejected", BLACK);
    }
    // A ring shows where boxes are left that are too small to see.
    let is_tiny =
        |sides: &[Interval]| sides.iter().zip(view).all(|(a, b)| a.wid() < 0.02 * b.wid());
    let found = minimum.optimizers.iter().map(|optimizer| &optimizer.sides);
    let found = found.filter(|sides| sides.len() == 2 && is_seen(sides) && is_tiny(sides));
    plot.ring("optimizer", found.take(MOST_RINGS).map(|x| (x[0].mid(), x[1].mid())).collect());

    let mut caption = format!(
        "The colour is the test that rejected the box, or cut that part off it. Boxes explored: \
         {}. Left at the end: {}.",
        grouped(minimum.boxes),
        grouped(minimum.left as u64)
    );
    if minimum.traced.len() >= MOST_FATES || minimum.left > minimum.left_boxes.len() {
        caption +=
            &format!(" Only about the first {} of each are drawn.", grouped(MOST_FATES as u64));
    }
    plot.finish(name, caption)
}

/// What a reader must know to take an enclosure as a theorem.
pub fn caveats(minimum: &Minimum) -> Vec<String> {
    let stop = minimum
        .reason()
        .map(|stop| format!("Stopped early: {stop}. The enclosure is still proved."));
    let is_open = minimum.best_point.is_none() && !minimum.optimum.is_empty();
    let unknown = is_open.then_some("No feasible point is proved: the problem may have none.");
    let undefined = (!minimum.defined_everywhere).then_some(
        "The objective may be undefined in part of the box. The optimum is over the rest.",
    );
    stop.into_iter().chain(unknown.into_iter().chain(undefined).map(str::to_owned)).collect()
}

impl Report {
    /// The report of one search of `problem`. It has plots if the search kept a
    /// [`trace`](crate::Minimizer::trace). The title should say what was asked.
    pub fn of_minimum(title: &str, problem: &Problem, minimum: &Minimum) -> Self {
        let mut report = Self::new(title);
        let mut table = Table::new("optimum", "The optimum");
        table.push(outcome_fields(minimum));
        report.add_table(table);
        caveats(minimum).into_iter().for_each(|caveat| report.say(caveat));
        report.with_search(problem, minimum, "optimizer", "global optimizer")
    }

    /// The report of a search for every solution of a system, likewise.
    pub fn of_roots(title: &str, system: &Problem, roots: &Roots) -> Self {
        let mut report = Self::new(title);
        let mut table = Table::new("outcome", "The outcome");
        table.push([
            field("status", "Status", roots.status.name()),
            field(
                "unique",
                "Solutions that are proved",
                roots.solutions.iter().filter(|root| root.unique).count(),
            ),
            field("open", "Open boxes", roots.solutions.iter().filter(|root| !root.unique).count()),
            field("boxes", "Boxes", roots.boxes),
        ]);
        report.add_table(table);
        if let Some(reason) = roots.reason() {
            report.say(format!("Some boxes are open: {reason}."));
        }
        report.with_search(system, &roots.search, "solution", "solution")
    }

    /// Adds the boxes that are left, each of which may hold a `point`, and the course of the search.
    fn with_search(self, problem: &Problem, minimum: &Minimum, point: &str, sought: &str) -> Self {
        let mut report = self;
        let names: Vec<&str> = problem.variable_names().collect();
        let mut table =
            Table::new(format!("{point}s"), format!("Boxes that together hold every {sought}"));
        let sides = minimum.optimizers.iter().enumerate().flat_map(|(index, optimizer)| {
            names.iter().zip(&optimizer.sides).map(move |side| (index, optimizer.unique, side))
        });
        for (index, unique, (&name, &side)) in sides.take(MOST_SIDES) {
            table.push([
                field("box", "Box", index + 1),
                field("unique", "Unique", if unique { "proved" } else { "not proved" }),
                field("variable", "Variable", name),
                field("side", "Side", Datum::Enclosure(side)),
            ]);
        }
        if minimum.optimizers.len() * names.len() > MOST_SIDES {
            table.title = format!(
                "The first {MOST_SIDES} sides of the {} boxes that hold every {sought}",
                minimum.optimizers.len()
            );
        }
        if !minimum.rejections.is_empty() {
            report.add_table(rejections("rejections", &[(Vec::new(), minimum)]));
        }
        if minimum.optimizers.iter().all(|optimizer| optimizer.sides.len() == names.len())
            && minimum.traced.iter().all(|traced| traced.sides.len() == names.len())
        {
            report.add_figures(boxes("boxes", "Boxes", (&names, &problem.domain()), minimum));
        }
        report.add_figures(course(
            "",
            "the search",
            &[("search".to_owned(), Pen::nth(4), minimum)],
        ));
        if !table.rows.is_empty() {
            report.add_table(table);
        }
        report
    }
}
