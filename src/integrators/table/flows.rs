//! Splittings from two lists, from half a palindrome, and from the steps of a method and its adjoint.

use super::arrays::{Arrays, Vector};
use super::entries::Entries;
use crate::integrators::coefficients::Listing;
use crate::integrators::source::{self, Complaint, Scalar};
use crate::proof::method::definition::Definition;
use crate::proof::method::goal::Goal;
use crate::proof::method::table::Operator;
use crate::proof::order::OrderConditions;

type Flow = (Operator, Scalar);

/// The starts of names for the drifts and for the kicks.
const DRIFTS: [&str; 7] = ["drift", "pos", "a", "c", "q", "x", "\u{3B1}"];
const KICKS: [&str; 8] = ["kick", "vel", "mom", "b", "d", "p", "v", "\u{3B2}"];
/// Two ways to take lists in turn differ by this order, if they do at all.
const TELLING_ORDER: usize = 5;
const ROUGHLY: f64 = 1e-4;

/// `whole` less `times` times the sum.
fn rest<'a>(whole: (i32, i32), times: i32, parts: impl Iterator<Item = &'a Scalar>) -> Scalar {
    let mut rest = Scalar::exactly(whole);
    for part in parts {
        rest.re -= part.re.clone() * times;
        rest.im -= part.im.clone() * times;
        rest.digits = rest.digits.or(part.digits);
    }
    rest
}

pub fn whole_list(steps: &[Scalar], listing: Listing) -> Vec<Scalar> {
    listing.complete(steps.to_vec(), |start| vec![rest((1, 1), 2, start.iter())])
}

/// Tables leave out the flows that the two sums decide: the middle one, and often the one before it.
fn whole_flows(flows: &[Flow], listing: Listing) -> Vec<Flow> {
    listing.complete(flows.to_vec(), |start| {
        let Some(&(last, _)) = start.last() else { return Vec::new() };
        let times =
            |operator| start.iter().filter(move |flow| flow.0 == operator).map(|flow| &flow.1);
        let middle = |operator| (operator, rest((1, 1), 2, times(operator)));
        match middle(last).1.re.to_f64().abs() < ROUGHLY {
            true => vec![middle(last.other())],
            false => vec![(last.other(), rest((1, 2), 1, times(last.other()))), middle(last)],
        }
    })
}

pub fn of_adjoint_steps(steps: &[Scalar]) -> Entries {
    let turns = [[Operator::A, Operator::B], [Operator::B, Operator::A]].into_iter().cycle();
    let flows =
        turns.zip(steps).flat_map(|(pair, step)| pair.map(|operator| (operator, step.clone())));
    Entries::of_flows(flows)
}

/// How many grades seem to hold, in general and on `y'' = f(y)` together.
fn rough_order(entries: &Entries) -> usize {
    let x: Vec<f64> = entries.method.values.iter().map(|value| value.to_f64()).collect();
    let holds = |goal: &Goal, grade: usize| {
        let definition = Definition::new(&entries.method, goal, grade).filter(|_| !x.is_empty());
        definition.is_some_and(|own| own.values(&x).iter().all(|residual| residual.abs() < ROUGHLY))
    };
    let order = |goal: Goal| (1..=TELLING_ORDER).take_while(|&grade| holds(&goal, grade)).count();
    order(Goal::Order(TELLING_ORDER)) + order(Goal::Rkn(TELLING_ORDER))
}

/// Of the ways in which the flows may follow each other, the first with the highest order.
pub fn likeliest(orders: &[Vec<Flow>], listing: Listing) -> Entries {
    let mut all: Vec<Entries> =
        orders.iter().map(|flows| Entries::of_flows(whole_flows(flows, listing))).collect();
    if all.len() == 1 {
        return all.swap_remove(0);
    }
    let place = (0..all.len()).rev().max_by_key(|&place| rough_order(&all[place])).unwrap_or(0);
    let mut best = all.swap_remove(place);
    let first = best.method.places.first().map(ToString::to_string).unwrap_or_default();
    best.warnings.push(format!(
        "the two lists are equally long, and are taken in turn from `{first}`, since the other way gives no higher order"
    ));
    best
}

/// The ways to take two lists in turn.
pub fn in_turn(lists: [&[Flow]; 2]) -> Result<Vec<Vec<Flow>>, String> {
    let starting = |[first, second]: [&[Flow]; 2]| {
        let pairs = first.iter().enumerate().flat_map(|(k, flow)| [Some(flow), second.get(k)]);
        (second.len()..=second.len() + 1)
            .contains(&first.len())
            .then(|| pairs.flatten().cloned().collect())
    };
    let orders: Vec<Vec<Flow>> =
        [lists, [lists[1], lists[0]]].into_iter().filter_map(starting).collect();
    let [first, second] = lists.map(<[Flow]>::len);
    match orders.is_empty() {
        true => Err(format!("lists of {first} and {second} flows cannot be taken in turn")),
        false => Ok(orders),
    }
}

/// A flat matrix and its weights are two lists too, but the first does not sum to 1.
pub fn are_two_lists(arrays: &Arrays) -> bool {
    let lists = arrays.results();
    let [first, second] = lists[..] else { return false };
    let is_near = (first.cells.len()).abs_diff(second.cells.len()) <= 1;
    let may_be_flat =
        first.cells.len() == 3 && second.cells.len() == 3 && (second.sum() - 1.0).abs() < ROUGHLY;
    arrays.matrices.is_empty()
        && is_near
        && !(may_be_flat && first.name == "A" && second.name == "b")
}

pub fn of_two_lists(
    arrays: &Arrays,
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Flow>>, Complaint> {
    let lists = arrays.results();
    let ([first, second], true) = (&lists[..], arrays.matrices.is_empty()) else {
        return Err((
            0,
            "a splitting needs two lists and nothing else, or one list of adjoint steps".to_owned(),
        ));
    };
    let role = |list: &Vector| {
        let name = list.name.to_lowercase();
        let length = |starts: &[&str]| {
            starts.iter().filter(|start| name.starts_with(**start)).map(|start| start.len()).max()
        };
        length(&DRIFTS).cmp(&length(&KICKS))
    };
    let operators = if role(first) < role(second) {
        [Operator::B, Operator::A]
    } else {
        [Operator::A, Operator::B]
    };
    let (a, b) = if operators[0] == Operator::A { (first, second) } else { (second, first) };
    if !(a.name.eq_ignore_ascii_case("a") && b.name.eq_ignore_ascii_case("b")) {
        warnings.push(format!(
            "`{}` is read as a, the drifts, and `{}` as b, the kicks",
            a.name, b.name
        ));
    }
    let flows = |list: &Vector, operator| -> Result<Vec<Flow>, Complaint> {
        let cells = list.cells.iter().skip_while(|cell| cell.is_none());
        let flow = |cell: &Option<Scalar>| Some((operator, cell.clone()?));
        cells
            .map(flow)
            .collect::<Option<_>>()
            .ok_or((list.offset, format!("`{}` has a place with no value", list.name)))
    };
    let lists = [flows(first, operators[0])?, flows(second, operators[1])?];
    in_turn([&lists[0], &lists[1]]).map_err(|cause| (first.offset, cause))
}

/// A bare list with complex numbers in it. One that is only imaginary may belong to the number before it.
pub fn complex_list(text: &str) -> Option<Vec<Scalar>> {
    let mut value = &source::cells(text).ok()?;
    while let Some([only @ source::Value::List(_)]) = value.as_list() {
        value = only;
    }
    let steps: Vec<Scalar> =
        value.as_list()?.iter().map(|cell| cell.as_scalar().cloned()).collect::<Option<_>>()?;
    let is_complex = steps.iter().any(|step| step.im != 0);
    (is_complex && steps.iter().all(|step| step.re != 0)).then_some(steps)
}
