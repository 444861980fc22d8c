//! Taylor models of a tape on several boxes at once.
//!
//! Each step's model has only the monomials that can occur in it. Shapes and tables are made once
//! and shared by the threads, and evaluation allocates nothing.

use super::recipe::{Instruction, Recipe};
use crate::Result;
use crate::numeric::width::{MAX_LANES, Width};
use crate::numeric::{Enclosure, Iv};
use crate::problem::Tape;
use crate::taylor::{
    Allowance, Batch, Chains, KernelSpace, ProductTable, Shape, check_order, dense_count, steps_for,
};
use rustc_hash::FxHashMap;
use std::sync::Mutex;
use std::sync::PoisonError;
use std::sync::{Arc, OnceLock};

#[derive(Debug, Clone)]
enum Addressing {
    None,
    /// For each term of a sum, the places of its coefficients.
    Places(Vec<Vec<u32>>),
    Table(Arc<ProductTable>),
}

#[derive(Debug)]
pub struct Plan {
    pub order: usize,
    recipe: Recipe<Iv>,
    steps: Vec<(Arc<Shape>, Addressing)>,
    /// A shape that holds every root's, and the places in it of each root's coefficients.
    pub joint: (Arc<Shape>, Vec<Vec<u32>>),
    chains: Vec<OnceLock<Chains>>,
    /// The vector operations in one evaluation.
    pub size: usize,
}

fn joined(shapes: &[&Arc<Shape>]) -> (Arc<Shape>, Vec<Vec<u32>>) {
    let union = match shapes {
        [first, rest @ ..] if rest.iter().all(|other| Arc::ptr_eq(first, other)) => {
            Arc::clone(first)
        }
        _ => Arc::new(Shape::union(shapes.iter().map(|shape| shape.as_ref()))),
    };
    let places = shapes.iter().map(|shape| shape.places_in(&union)).collect();
    (union, places)
}

/// The shape of a series in `argument` with `powers` powers, and the table of a Horner step.
fn expansion(
    argument: &Shape,
    powers: usize,
    order: usize,
    allowance: &mut Allowance,
) -> Result<(Arc<Shape>, Addressing)> {
    // Refuse at once what could only be refused after a long time.
    allowance.require(dense_count(argument.count_up_to(1) - 1, powers), 0)?;
    let constant = Shape::linear([]);
    let Some(fewer) = powers.checked_sub(1) else {
        let table = ProductTable::horner([argument, &constant, &constant], 0, allowance)?;
        return Ok((Arc::new(constant), Addressing::Table(Arc::new(table))));
    };
    let inner = constant.times(argument, fewer, order, *allowance)?;
    let shape = inner.times(argument, 1, order, *allowance)?;
    let table = ProductTable::horner([argument, &inner, &shape], order, allowance)?;
    Ok((Arc::new(shape), Addressing::Table(Arc::new(table))))
}

impl Plan {
    /// Fails if the shapes and tables would take more than `allowance`.
    pub fn new(tape: &Tape<Iv>, order: usize, mut allowance: Allowance) -> Result<Self> {
        check_order(order)?;
        let (recipe, before) = (Recipe::new(tape), allowance);
        let mut steps: Vec<(Arc<Shape>, Addressing)> = Vec::with_capacity(recipe.steps.len());
        let (mut expansions, mut size) = (FxHashMap::default(), 0);
        for (step, _) in &recipe.steps {
            let shape_of = |step: usize| &steps[step].0;
            let planned = match *step {
                Instruction::Variable(variable) if order > 0 => {
                    (Arc::new(Shape::linear([variable])), Addressing::None)
                }
                Instruction::Variable(_) | Instruction::Opaque(_) => {
                    (Arc::new(Shape::linear([])), Addressing::None)
                }
                Instruction::Sum(_, ref terms) => {
                    let shapes: Vec<_> = terms.iter().map(|term| shape_of(term.1)).collect();
                    allowance.spend(0, shapes.iter().map(|shape| shape.len()).sum())?;
                    let (union, places) = joined(&shapes);
                    (union, Addressing::Places(places))
                }
                Instruction::Product(a, b) => {
                    let (a, b) = (shape_of(a), shape_of(b));
                    let shape = a.times(b, 1, order, allowance)?;
                    let table = ProductTable::product([a, b, &shape], order, &mut allowance)?;
                    (Arc::new(shape), Addressing::Table(Arc::new(table)))
                }
                Instruction::Function(function, a) => {
                    let key = (Arc::as_ptr(shape_of(a)), steps_for(&function, order));
                    match expansions.get(&key) {
                        Some(shared) => Clone::clone(shared),
                        None => {
                            let planned = expansion(shape_of(a), key.1, order, &mut allowance)?;
                            expansions.entry(key).or_insert(planned).clone()
                        }
                    }
                }
            };
            allowance.spend(planned.0.len(), 0)?;
            size += if let Addressing::Table(table) = &planned.1 { table.size() } else { 0 };
            steps.push(planned);
        }
        let joint = joined(&recipe.roots.iter().map(|&root| &steps[root].0).collect::<Vec<_>>());
        let chains = (0..tape.variables).map(|_| OnceLock::new()).collect();
        size += 3 * (before.coefficients - allowance.coefficients);
        Ok(Self { order, recipe, steps, joint, chains, size })
    }

    /// For re-expanding a polynomial of the joint shape.
    pub fn chains(&self, variable: usize) -> &Chains {
        self.chains[variable].get_or_init(|| Chains::new(&self.joint.0, variable as u32))
    }
}

/// One thread's storage for a plan.
#[derive(Debug)]
pub struct Evaluator {
    pub plan: Arc<Plan>,
    pub work: KernelSpace,
    models: Vec<Batch>,
}

impl Evaluator {
    pub fn new(plan: Arc<Plan>, width: Width) -> Self {
        let models = plan.steps.iter().map(|(shape, _)| Batch::new(shape.clone(), width)).collect();
        Self { plan, work: KernelSpace::new(0), models }
    }

    /// Computes the models on `boxes` boxes, no more than the lanes. `values(lane)` must enclose
    /// the tape's slots on that lane's box, which is the first of them.
    pub fn evaluate<'a>(&mut self, boxes: usize, values: impl Fn(usize) -> &'a [Iv]) {
        let (Plan { recipe, steps, .. }, work) = (&*self.plan, &mut self.work);
        work.active = boxes;
        let mut known = [Iv::zero(); MAX_LANES];
        for (index, ((step, _), (_, addressing))) in recipe.steps.iter().zip(steps).enumerate() {
            let (earlier, rest) = self.models.split_at_mut(index);
            let model = &mut rest[0];
            for (lane, known) in known.iter_mut().enumerate().take(boxes) {
                *known = recipe.known(index, values(lane), |step| earlier[step].known[lane]);
            }
            match (step, addressing) {
                (&Instruction::Variable(variable), _) => {
                    (0..boxes).for_each(|lane| model.set_variable(lane, variable, known[lane]));
                }
                (Instruction::Sum(offset, terms), Addressing::Places(places)) => {
                    let terms =
                        terms.iter().zip(places).map(|(&(w, a), p)| (w, &earlier[a], &p[..]));
                    model.set_sum(*offset, terms, &known, work);
                }
                (&Instruction::Product(a, b), Addressing::Table(table)) => {
                    model.set_product(&**table, [&earlier[a], &earlier[b]], &known, work);
                }
                (&Instruction::Function(function, a), Addressing::Table(table)) => {
                    model.set_function(&**table, function, &earlier[a], &known, work);
                }
                _ => (0..boxes).for_each(|lane| model.set_constant(lane, known[lane])),
            }
        }
    }

    /// The models of one of the tape's roots.
    pub fn root(&self, root: usize) -> &Batch {
        &self.models[self.plan.recipe.roots[root]]
    }
}

/// A search uses fewer orders. A forged certificate must not fill the memory with more.
const MOST_PLANS: usize = 8;

/// The plans of one tape, which threads share. Each is made when it is first wanted.
#[derive(Debug, Default)]
pub struct Plans(Mutex<FxHashMap<usize, Arc<Plan>>>);

impl Plans {
    /// The plan of `order`. `allowance` limits the making of a new one, and changes nothing in it.
    pub fn get(&self, tape: &Tape<Iv>, order: usize, allowance: Allowance) -> Result<Arc<Plan>> {
        let mut made = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = made.get(&order) {
            return Ok(plan.clone());
        }
        let plan = Arc::new(Plan::new(tape, order, allowance)?);
        if made.len() >= MOST_PLANS {
            made.clear();
        }
        made.insert(order, plan.clone());
        Ok(plan)
    }
}
