//! The sentences that say what is proved. Each number in them is rounded to the safe side.

use super::conditions::Layout;
use super::equations::size;
use super::global::Least;
use super::nearby::NearbySolution;
use super::reasons::at_most;
use super::statement::{Existence, Local, Statement};
use crate::numeric::decimal::format_float;
use crate::numeric::{DecimalInterval, Function, Norm, Precise, Real};
use rug::Float;
use rug::float::Round;

const NORM_DIGITS: usize = 13;

pub fn norm_of_size(norm: Norm, size: Precise) -> Precise {
    if norm == Norm::One { size } else { size.apply(Function::Abs).apply(Function::Sqrt) }
}

pub fn norm_of(norm: Norm, layout: Layout, unknowns: &[Precise]) -> Precise {
    norm_of_size(norm, size(norm, layout, unknowns))
}

pub fn norm_name(norm: Norm) -> &'static str {
    if norm == Norm::One { "1-norm" } else { "2-norm" }
}

pub fn brief(x: &Precise) -> DecimalInterval {
    DecimalInterval::new(x, NORM_DIGITS)
}

/// The radius, rounded down unless it is exact.
pub fn radius(statement: &Statement) -> String {
    let nearest = format_float(&Float::with_val(200, &statement.radius), 17, Round::Nearest);
    match crate::numeric::decimal::parse(&nearest) {
        Ok(value) if value <= statement.radius => nearest,
        _ => format_float(Precise::rational(&statement.radius, 200).lo(), 17, Round::Down),
    }
}

/// `order` is `None` for a system.
pub fn existence(statement: &Statement, order: Option<usize>, existence: &Existence) -> String {
    let (stages, radius) = (statement.values.len(), radius(statement));
    match (existence, order) {
        (Existence::Proved(layout, solution), Some(order)) => format!(
            "A {}{stages}-stage method within {} of each given coefficient has order {order}.",
            if *layout == Layout::General { "" } else { "palindromic " },
            at_most(&solution.distance),
        ),
        (Existence::Proved(_, solution), None) => format!(
            "The equations have an exact solution within {} of each given value.",
            at_most(&solution.distance),
        ),
        (Existence::Refuted(reason), Some(order)) => format!(
            "No {stages}-stage method within {radius} of each given coefficient has order {order}: \
             throughout that box, {reason}."
        ),
        (Existence::Refuted(reason), None) => format!(
            "The equations have no solution within {radius} of each given value: throughout that \
             box, {reason}."
        ),
        (Existence::Undecided(reason), _) => format!("Nothing is proved: {reason}."),
    }
}

/// What is known of the order after the one that is proved.
pub fn next_order(statement: &Statement, next: usize, outcome: &Existence) -> String {
    match outcome {
        Existence::Proved(..) => format!("Order {next} is proved too."),
        Existence::Refuted(reason) => format!(
            "Order {next} is refuted: for every list of {} stages within {} of the given one, {reason}.",
            statement.values.len(),
            radius(statement)
        ),
        Existence::Undecided(reason) => {
            format!("Order {next} is undecided, neither proved nor refuted: {reason}.")
        }
    }
}

/// For a best method that is not the given one. `is_larger` is whether the solution next to
/// the given numbers is proved larger.
pub fn comparison(
    statement: &Statement,
    given: &NearbySolution,
    least: &Least,
    is_larger: bool,
) -> String {
    let (layout, name) = (Layout::Palindrome(statement.values.len()), norm_name(statement.norm));
    let [own, best] =
        [&given.unknowns, &least.best].map(|unknowns| norm_of(statement.norm, layout, unknowns));
    if is_larger {
        format!(
            "The given method is not the least: its {name} lies in {}, and that of another in {}.",
            brief(&own),
            brief(&best)
        )
    } else {
        format!(
            "The best method that was found is not the given one, but their {name}s differ by at most {}.",
            at_most(&(&own - &best).apply(Function::Abs))
        )
    }
}

pub fn global(statement: &Statement, order: usize, least: &Least) -> String {
    let (stages, name) = (statement.values.len(), norm_name(statement.norm));
    let distance = at_most(&statement.distance_to(Layout::Palindrome(stages), &least.best));
    let range = brief(&norm_of_size(statement.norm, least.size.clone()));
    let own = brief(&norm_of(statement.norm, Layout::Palindrome(stages), &least.best));
    let all = format!("Among all real palindromic {stages}-stage methods of order {order}");
    let rearranged = if order <= 4 && stages > 3 { ", up to the order of its stages" } else { "" };
    let bounds = format!(
        "{all}, the least {name} lies in {range}. The best one found is within {distance} of the \
         given numbers and has a {name} in {own}"
    );
    match least.spread.map(|spread| at_most(&Precise::point(spread))) {
        _ if least.is_unique => format!(
            "{all}, exactly one has the least {name}{rearranged}. It is within {distance} of the \
             given numbers, and its {name} lies in {own}."
        ),
        Some(spread) => {
            format!(
                "{bounds}, and each method of least {name} is within {spread} of it{rearranged}."
            )
        }
        None => bounds + ".",
    }
}

pub fn local(statement: &Statement, order: Option<usize>, layout: Layout, local: &Local) -> String {
    let stages = statement.values.len();
    let set = match (order, layout) {
        (None, _) => "the solutions".to_owned(),
        (Some(order), Layout::General) => format!("the {stages}-stage methods of order {order}"),
        (Some(order), _) => format!("the palindromic {stages}-stage methods of order {order}"),
    };
    format!(
        "Among {set}, one within {} of the given numbers is a strict local minimizer of the {}, \
         with a value in {}, and no other local minimizer is within {:e} of it.",
        at_most(&local.distance),
        norm_name(statement.norm),
        brief(&norm_of(statement.norm, layout, &local.minimizer.point)),
        local.minimizer.radius,
    )
}
