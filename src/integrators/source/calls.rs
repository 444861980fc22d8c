//! The functions whose values are known.

use super::value::{Scalar, Value};

/// These give their one argument back, once types and kinds are left out.
const CONVERSIONS: &str = "convert parse map big bigfloat bigint float float32 float64 float128 double longdouble dble real \
    t t2 from from_f64 of oftype value value_type static_cast sun_rconst rconst petscrealconstant mpf mpq decimal \
    rationalize sympify s array asarray matrix vector svector smatrix sa tensor tuple list vec collect copy f64 fraction rational";

/// The most cells that `zeros` makes.
const MOST_CELLS: usize = 1 << 20;

/// Words that stand for a type, where a value could be.
const TYPES: &str = "t t2 float float32 float64 float128 double long bigfloat rational complex f32 f64 real wp dp qp rk kind \
    dtype value value_type sunrealtype realtype object complex128 complexf64 const as";

pub fn is_type(name: &str) -> bool {
    TYPES.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
}

pub fn converts(name: &str) -> bool {
    CONVERSIONS.split_whitespace().any(|known| known.eq_ignore_ascii_case(name))
}

fn fraction(top: i32, bottom: i32) -> Value {
    Value::Scalar(Scalar::exactly((top, bottom)))
}

/// The value of a call, from those of its arguments that are numbers or lists.
pub fn call(name: &str, arguments: &[Value]) -> Result<Value, String> {
    let imaginary_unit = Value::Scalar(Scalar { im: 1.into(), ..Scalar::default() });
    match (name.to_ascii_lowercase().as_str(), arguments) {
        ("sqrt" | "dsqrt" | "sqrtl" | "sunrsqrt" | "petscsqrtreal", [x]) => {
            x.combine('^', &fraction(1, 2))
        }
        ("cbrt" | "cbrtl", [x]) => x.combine('^', &fraction(1, 3)),
        ("pow" | "powl" | "power", [x, y]) => x.combine('^', y),
        ("fraction" | "rational" | "mpq", [top, bottom]) => top.combine('/', bottom),
        ("complex" | "cmplx" | "dcmplx" | "mpc", [re, im]) => {
            re.combine('+', &im.combine('*', &imaginary_unit)?)
        }
        ("conj" | "conjugate" | "conjg", [Value::Scalar(x)]) => {
            Ok(Value::Scalar(Scalar { im: -x.im.clone(), ..x.clone() }))
        }
        ("one", []) => Ok(fraction(1, 1)),
        ("zero", []) => Ok(fraction(0, 1)),
        ("sum", [Value::List(items)]) => {
            items.iter().try_fold(fraction(0, 1), |sum, item| sum.combine('+', item))
        }
        ("reverse" | "reversed" | "flip" | "fliplr", [Value::List(items)])
            if items.iter().all(|item| item.as_list().is_none()) =>
        {
            Ok(Value::List(items.iter().rev().cloned().collect()))
        }
        ("zeros", [Value::List(sizes)]) => zeros(sizes),
        ("zeros", sizes) => zeros(sizes),
        ("svector" | "vector" | "tuple", [_, _, ..]) => Ok(Value::List(arguments.to_vec())),
        ("real" | "dble", [only]) if !only.is_real() => Err("give the real part itself".to_owned()),
        (_, [only]) if converts(name) => Ok(only.clone()),
        _ => Err(format!("the value of `{name}(...)` is not known: give the digits")),
    }
}

/// Places that are zero unless something is assigned to them. A size of 1 is a row's or a column's.
fn zeros(sizes: &[Value]) -> Result<Value, String> {
    let size = |value: &Value| usize::try_from(value.as_scalar()?.as_whole()?).ok();
    let sizes: Vec<usize> =
        sizes.iter().map(size).collect::<Option<_>>().ok_or("a size must be a whole number")?;
    if sizes
        .iter()
        .try_fold(1usize, |cells, &size| cells.checked_mul(size.max(1)))
        .is_none_or(|cells| cells > MOST_CELLS)
    {
        return Err(format!("an array may have at most {MOST_CELLS} cells"));
    }
    let lengths = sizes.iter().rev().filter(|&&length| length != 1);
    Ok(lengths.fold(Value::Hole, |inner, &length| Value::List(vec![inner; length])))
}
