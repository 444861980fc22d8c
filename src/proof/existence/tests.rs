use super::*;
use crate::Problem;
use crate::numeric::linear::{Preconditioned, is_positive_definite};
use crate::numeric::testing::cases;
use crate::numeric::{Enclosure, Iv, Matrix, Real};
use crate::problem::{Relation, Tape};
use inari::Interval;
use proptest::prelude::*;

fn tape<E: Real>(problem: &Problem) -> Tape<E> {
    let constraints = problem.constraints.iter().map(|constraint| constraint.node);
    problem.tape(&problem.objective.into_iter().chain(constraints).collect::<Vec<_>>(), 53)
}

fn around<E: Enclosure>(centre: &[f64], radius: f64) -> Vec<E> {
    centre.iter().map(|x| E::new(x - radius, x + radius)).collect()
}

/// The bounds in `text` must be doubles.
fn minimizer(text: &str, centre: &[f64], radius: f64) -> Option<Vec<Iv>> {
    fn run<E: Enclosure + Real>(problem: &Problem, region: &[E]) -> Option<Vec<E>> {
        let kinds: Vec<_> =
            problem.constraints.iter().map(|c| c.relation == Relation::Equal).collect();
        let mut walls = Vec::new();
        for (variable, side) in problem.outer_box::<E>().into_iter().enumerate() {
            let is_fixed = side.lo() == side.hi();
            let ends = [(side.lo(), -1.0), (side.hi(), 1.0)].into_iter().skip(is_fixed.into());
            walls.extend(ends.filter(|end| end.0.is_finite()).map(|(end, sign)| Wall {
                variable,
                bound: E::point(end),
                sign,
                is_fixed,
            }));
        }
        only_minimizer(&tape(problem), &kinds, walls, region, 8)
    }
    let problem = Problem::parse(text).unwrap();
    let fast = run::<Iv>(&problem, &around(centre, radius));
    assert_eq!(fast.is_some(), run::<Interval>(&problem, &around(centre, radius)).is_some());
    fast
}

#[test]
fn a_zero_is_enclosed_and_the_reference_arithmetic_agrees() {
    let text = "variables x,y,z; minimize sqrt(z); constraints x^2+y^2+z=4; exp(x-y)=1; end";
    let problem = Problem::parse(text).unwrap();
    let (fast, reference) = (tape::<Iv>(&problem), tape::<Interval>(&problem));
    let (equations, start) = (&fast.roots[1..], around(&[1.4, 1.42, 0.0], 0.0));
    let (sides, unknowns) = enclose_solution(&fast, equations, &start, &[true; 3]).unwrap();
    assert_eq!(unknowns, [0, 1]);
    assert!(sides[..2].iter().all(|x| x.contains(2f64.sqrt()) && x.width() < 1e-13));
    let mut sides: Vec<Interval> = sides.into_iter().map(Iv::cast).collect();
    assert!(holds_solution(&reference, equations, &sides, &unknowns));
    for wrong in [&[0][..], &[0, 0], &[0, 7], &[0, 1, 2]] {
        assert!(!holds_solution(&reference, equations, &sides, wrong));
    }
    sides[2] = Enclosure::new(0.0, 1e-9);
    assert!(!holds_solution(&reference, equations, &sides, &unknowns));
    assert!(enclose_solution(&fast, equations, &start, &[true, false, false]).is_none());
}

#[test]
fn near_misses_jumps_and_double_roots_are_not_proved() {
    for equation in ["x^2+1e-40", "x^2", "x+1e-30*(2*floor(x)+1)", "x+0*ln(x)", "x+1e-30+0*sqrt(x)"]
    {
        let text = format!("variables x; minimize x; constraints {equation}=0; end");
        let tape = tape::<Iv>(&Problem::parse(&text).unwrap());
        let found = enclose_solution(&tape, &tape.roots[1..], &[Iv::point(1e-12)], &[true]);
        assert!(found.is_none(), "{equation}");
        assert!(!holds_solution(&tape, &tape.roots[1..], &[Iv::symmetric(1e-9)], &[0]));
    }
}

#[test]
fn minimizers_are_isolated_under_each_kind_of_constraint() {
    let half = -(0.5f64.sqrt());
    let problems: [(&str, [f64; 2]); 9] = [
        ("x,y; minimize (1-x)^2+100*(y-x^2)^2;", [1.0, 1.0]),
        ("x in [1,2],y; minimize -x^2+9*x+(y-x)^2;", [1.0, 1.0]),
        ("x in [1,2],y in [0,1]; minimize x-y;", [1.0, 1.0]),
        ("x in [0,1],y; minimize x^2+(y-1)^2;", [0.0, 1.0]),
        ("x in [1,1],y; minimize -(x-1)^2+(y-x)^2;", [1.0, 1.0]),
        ("x,y; minimize x+y; constraints x^2+y^2=1; end", [half, half]),
        ("x,y; minimize x+y; constraints x^2+y^2<=1; x<=5; end", [half, half]),
        ("x,y; minimize x^2-y^2; constraints y=x/2; end", [0.0, 0.0]),
        ("x,y; minimize (x-1)^2+(y-1)^2; constraints x+y<=2.000001; end", [1.0, 1.0]),
    ];
    for (text, point) in problems {
        let found = minimizer(&format!("variables {text}"), &point.map(|x| x + 3e-6), 1e-5);
        let near = |(side, x): (&Iv, f64)| (*side - Iv::point(x)).mag() < 1e-12;
        assert!(found.expect(text).iter().zip(point).all(near), "{text}");
    }
}

#[test]
fn saddles_twins_kinks_and_cusps_are_not_called_unique() {
    for text in [
        "x,y; minimize x^2-y^2;",
        "x,y; minimize (x^2-1e-12)^2+y^2;",
        "x,y; minimize (abs(x)-1e-6)^2+y^2;",
        "x,y; minimize (x-y)^2;",
        "x in [-1,0],y; minimize x+y^2;",
        "x,y; minimize y+x^2; constraints y=-2*x^2; end",
        "x,y; minimize y+x^2; constraints y>=-2*x^2; end",
        "x,y; minimize x^2+y^2; constraints x^2=1e-12; end",
        "x,y; minimize x^2+y^2; constraints x^2>=1e-12; end",
        "x,y; minimize x; constraints y^2=x^3; end",
        "x,y; minimize 1e-7*x-x^2+y^2; constraints x>=0; end",
    ] {
        assert!(minimizer(&format!("variables {text}"), &[0.0, 0.0], 1e-5).is_none(), "{text}");
    }
}

#[test]
fn nearly_dependent_equalities_need_the_centred_form() {
    let proofs = |objective: &str, second: &str| {
        let first = "z - exp(x + y) + 1";
        let text = format!(
            "variables x,y,z; minimize {objective}; constraints {first} = 0; \
             {first} + 0.01*({second}) = 0; end"
        );
        let (tape, region) =
            (tape::<Iv>(&Problem::parse(&text).unwrap()), [Iv::symmetric(1e-4); 3]);
        let mut system = super::tapes::OnTape::new(&tape, &tape.roots);
        let plain = at_most_one_minimizer(&mut system, &[true; 2], &region);
        [plain, at_most_one_minimizer_centred(&mut system, &[true; 2], &region)]
            .map(|p| p.is_some())
    };
    assert_eq!(proofs("y + x^2", "y - x^2"), [false, true]);
    // A maximum, a pair of minimizers, and a curve that crosses itself.
    assert_eq!(proofs("y + x^2", "y + 2*x^2"), [false; 2]);
    assert_eq!(proofs("y + 1000*(x^2 - 1e-9)^2", "y"), [false; 2]);
    assert_eq!(proofs("x^2 + y^2", "(x - 1e-5)*(y - 2e-5)"), [false; 2]);
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn a_solve_holds_the_solution_of_every_member(
        entries in proptest::array::uniform9(-9..9i32),
        shifts in proptest::array::uniform9(-1..=1i32),
        x in proptest::array::uniform3(-9..9i32),
    ) {
        // Small dyadic numbers, so that the member and its right side are exact.
        let member = |i: usize, j: usize| f64::from(entries[3 * i + j]) + f64::from(shifts[3 * i + j]) / 8.0;
        let matrix = Matrix::from_fn(3, 3, |i, j| Iv::point(entries[3 * i + j].into()) + Iv::symmetric(0.125));
        let right: Vec<Iv> =
            (0..3).map(|i| Iv::point((0..3).map(|j| member(i, j) * f64::from(x[j])).sum())).collect();
        if let Some(found) = Preconditioned::new(&matrix).and_then(|square| square.solve(&right)) {
            prop_assert!(found.iter().zip(x).all(|(side, x)| side.contains(x.into())));
        }
    }

    #[test]
    fn positive_definiteness_agrees_with_the_minors([a, b, c, d, e, f] in proptest::array::uniform6(-3..6i32)) {
        let entries = [a, b, c, b, d, e, c, e, f].map(|entry| Iv::point(entry.into()));
        let determinant = a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c);
        let expected = a > 0 && a * d > b * b && determinant > 0;
        prop_assert_eq!(is_positive_definite(&Matrix::new(3, 3, entries.to_vec())), expected);
    }
}
