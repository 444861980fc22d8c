//! A list of numbers from the assignments in a piece of source code.

use super::TypedEntry;
use crate::integrators::source::{Binding, Complaint, Program, Value};

fn entry(value: &Value, name: Option<String>, binding: &Binding) -> Result<TypedEntry, Complaint> {
    let fault = |cause: &str| {
        Err((binding.offset, format!("`{}` {cause}", name.as_ref().unwrap_or(&binding.name))))
    };
    match value {
        Value::Scalar(scalar) if scalar.im == 0 => {
            let [number, _] = scalar.parts();
            Ok(TypedEntry { number, names: Vec::from_iter(name) })
        }
        Value::Scalar(_) => fault("is complex"),
        Value::List(_) => fault("is a table, and not one list"),
        Value::Hole => fault("has a place with no value"),
    }
}

/// The one list that nothing else is made of, or else the numbers with an index in their names.
pub fn entries(program: &Program) -> Result<Vec<TypedEntry>, Complaint> {
    let is_count = |binding: &Binding| {
        let whole = binding.value.as_ref().ok().and_then(|value| value.as_scalar()?.as_whole());
        whole.is_some() && !binding.name.ends_with(char::is_numeric)
    };
    let is_list =
        |binding: &&Binding| binding.value.as_ref().is_ok_and(|value| value.as_list().is_some());
    let lists: Vec<&Binding> = program.bindings.iter().filter(is_list).collect();
    // What went into another value is only a helper, unless it is a stage by its name.
    let is_wanted = |binding: &&Binding| match lists[..] {
        [] => {
            binding.name.ends_with(char::is_numeric)
                || binding.value.is_err()
                || !(binding.is_used || is_count(binding))
        }
        [only] if only.name == binding.name => true,
        _ => !(binding.is_used || is_count(binding)),
    };
    let wanted: Vec<&Binding> = program.bindings.iter().filter(is_wanted).collect();
    if let Some(fault) = wanted.iter().find_map(|binding| binding.value.as_ref().err()) {
        return Err(fault.clone());
    }
    let mut entries = Vec::new();
    for binding in &wanted {
        match binding.value.as_ref().map_err(Complaint::clone)? {
            Value::List(_) if wanted.len() > 1 => {
                return Err((
                    binding.offset,
                    format!(
                        "`{}` is not the only list or value: give one list of stages",
                        binding.name
                    ),
                ));
            }
            Value::List(items) => {
                entries =
                    items.iter().map(|item| entry(item, None, binding)).collect::<Result<_, _>>()?
            }
            value => entries.push(entry(value, Some(binding.name.clone()), binding)?),
        }
    }
    if entries.is_empty() { Err((0, "there are no numbers".to_owned())) } else { Ok(entries) }
}
