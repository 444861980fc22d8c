//! What the names in a list say about the order of its numbers.

use super::{TypedEntry, TypedNumber};
use crate::numeric::decimal::abridged;
use crate::{Error, Result};
use rustc_hash::FxHashMap;

/// `("g", 12)` for `g12`, `g_12`, `g[12]` or `g` with subscript digits.
fn split_index(name: &str) -> Option<(&str, usize)> {
    let digit = |c: char| c.to_digit(10).or((c as u32).checked_sub(0x2080).filter(|&d| d < 10));
    let name = name.trim_end_matches([']', ')', '}']);
    let stem = name.trim_end_matches(|c| digit(c).is_some());
    let digits: String =
        name[stem.len()..].chars().filter_map(|c| char::from_digit(digit(c)?, 10)).collect();
    Some((stem.trim_end_matches(['[', '(', '{', '_']), digits.parse().ok()?))
}

/// The numbers as one sequence. Indices put each number in its place, as in a table of two columns.
/// Stages that count down keep the order of the file; the coordinates of a point do not.
pub(super) fn by_index(entries: &[TypedEntry], is_point: bool) -> Result<Vec<TypedNumber>> {
    let in_file_order = || entries.iter().map(|entry| entry.number.clone()).collect();
    let is_plain =
        |entry: &TypedEntry| matches!(&entry.names[..], [one] if split_index(one).is_none());
    if is_point && entries.len() > 1 && entries.iter().all(is_plain) {
        let name = abridged(&entries[0].names[0]);
        return Err(Error::invalid(format!("`{name}` is not a variable of the system")));
    }
    if entries.iter().all(|entry| entry.names.is_empty()) || entries.iter().all(is_plain) {
        return Ok(in_file_order());
    }
    let (mut places, mut family) = (Vec::new(), None);
    for (position, entry) in (1..).zip(entries) {
        if entry.names.is_empty() {
            return Err(Error::invalid(format!("number {position} has no name, but others have")));
        }
        for name in &entry.names {
            match split_index(name) {
                Some((stem, index)) if *family.get_or_insert(stem) == stem => {
                    places.push((index, &entry.number));
                }
                _ => {
                    return Err(Error::invalid(format!(
                        "`{}` does not belong with the other names: give one list of stages",
                        abridged(name)
                    )));
                }
            }
        }
    }
    if places.iter().all(|place| place.0 > 1) {
        return Err(Error::invalid("index 1 has no value"));
    }
    let counts_down = places.windows(2).all(|p| p[0].0.wrapping_sub(1) == p[1].0);
    if counts_down && places.len() == entries.len() && !is_point {
        return Ok(in_file_order());
    }
    places.sort_by_key(|place| place.0);
    match places.windows(2).find(|pair| pair[1].0 - pair[0].0 != 1) {
        Some([(a, _), (b, _)]) if a == b => {
            Err(Error::invalid(format!("index {a} is given twice")))
        }
        Some([(a, _), _]) => Err(Error::invalid(format!("index {} has no value", a + 1))),
        _ => Ok(places.into_iter().map(|place| place.1.clone()).collect()),
    }
}

/// The value of each variable, if the list uses any of their names.
pub(super) fn by_name(
    entries: &[TypedEntry],
    variables: &[&str],
) -> Result<Option<Vec<TypedNumber>>> {
    let named = || entries.iter().flat_map(|e| e.names.iter().map(move |name| (&name[..], e)));
    let values: FxHashMap<&str, &TypedEntry> = named().collect();
    if !variables.iter().any(|variable| values.contains_key(variable)) {
        return Ok(None);
    }
    let value = |variable: &&str| match values.get(variable) {
        Some(entry) => Ok(entry.number.clone()),
        None => Err(Error::invalid(format!("the point has no value for `{variable}`"))),
    };
    let point = variables.iter().map(value).collect::<Result<Vec<_>>>()?;
    if named().count() != point.len() || entries.iter().any(|entry| entry.names.is_empty()) {
        return Err(Error::invalid("the point must name each variable once, and nothing else"));
    }
    Ok(Some(point))
}
