//! The names that are built in, in the spellings of other languages too.

use crate::numeric::Function;

/// What other languages put before a function or a constant.
const PREFIXES: [&str; 17] = [
    "scipy.special.",
    "sp.special.",
    "special.",
    "numpy.",
    "np.",
    "jnp.",
    "math.",
    "mpmath.",
    "mp.",
    "sympy.",
    "sp.",
    "torch.",
    "tf.",
    "base.",
    "std::numbers::",
    "std::",
    "f64::",
];

const ALIASES: [(&str, &str); 28] = [
    ("log", "ln"),
    ("ln_1p", "log1p"),
    ("exp_m1", "expm1"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("arctan2", "atan2"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("arsinh", "asinh"),
    ("arcosh", "acosh"),
    ("artanh", "atanh"),
    ("fabs", "abs"),
    ("absolute", "abs"),
    ("sgn", "sign"),
    ("ceiling", "ceil"),
    ("fmin", "min"),
    ("fmax", "max"),
    ("minimum", "min"),
    ("maximum", "max"),
    ("power", "pow"),
    ("square", "sqr"),
    ("cosec", "csc"),
    ("\u{3C0}", "pi"),
    ("m_pi", "pi"),
    ("m_e", "e"),
    ("infinity", "oo"),
];

/// The names that no variable written in Rust may have. Later built-in names are not among them, so
/// that programs which use them keep working.
const RESERVED: &str = "sqrt exp ln log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh abs \
    sign floor ceil pi oo sum min max atan2 pow sqr diff inf sup integer";

/// The length of the prefix that `text` starts with, if a name follows it.
pub fn prefix_length(text: &str) -> usize {
    let has = |prefix: &&&str| {
        text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
            && text[prefix.len()..].starts_with(|next: char| next.is_ascii_alphabetic())
    };
    PREFIXES.iter().find(has).map_or(0, |prefix| prefix.len())
}

/// The name by which the reader knows `word`.
pub fn canonical(word: &str) -> String {
    // By itself, a capital `E` is likelier a variable that was not declared.
    if word == "E" {
        return word.to_owned();
    }
    let name = word[prefix_length(word)..].to_ascii_lowercase();
    let known = |name: &str| {
        let alias = ALIASES.iter().find(|alias| alias.0 == name).map(|alias| alias.1);
        let is_function = function(name).is_some() || ["pow", "hypot", "atan2"].contains(&name);
        alias.or(is_function.then_some(name)).map(str::to_owned)
    };
    // C has `expf` and `expl`.
    known(&name).or_else(|| known(name.strip_suffix(['f', 'l'])?)).unwrap_or(name)
}

pub fn function(canonical: &str) -> Option<Function> {
    Function::NAMES.iter().find(|(_, known)| *known == canonical).map(|found| found.0)
}

/// The function whose reciprocal this names.
pub fn reciprocal(canonical: &str) -> Option<Function> {
    match canonical {
        "sec" => Some(Function::Cos),
        "csc" => Some(Function::Sin),
        "sech" => Some(Function::Cosh),
        "csch" => Some(Function::Sinh),
        "coth" => Some(Function::Tanh),
        _ => None,
    }
}

pub fn is_reserved(name: &str) -> bool {
    RESERVED.split_whitespace().any(|reserved| reserved == name)
}

pub fn is_infinity(word: &str) -> bool {
    matches!(canonical(word).as_str(), "oo" | "inf")
}
