//! The order conditions of a tableau, from their definition.
//!
//! A tree is a root with a multiset of *branches*. A branch is a leaf, which stands for the time or for
//! `y'`, or another tree `u`. The stage vector `F(t)` is the entrywise product of `c` for each leaf and
//! `A F(u)` for each `u`. For the exact flow, `A` integrates once, or in a Nystrom tableau twice, so that
//! `F(t)` is `c^(size - 1) / density`. A row of weights must integrate that from 0 to 1, once or twice.

use super::table::Tableau;
use crate::numeric::Number;
use rustc_hash::FxHashMap;

/// Trees of order 16 fit, and their densities fit in 64 bits.
const MOST_TREES: usize = 400_000;
const MOST_SIZE: usize = 18;

pub type TreeId = usize;
type BranchId = usize;

#[derive(Debug)]
pub struct Tree {
    pub size: usize,
    /// The tree without its last branch, and that branch. Branches are in ascending order.
    split: Option<(TreeId, BranchId)>,
    density: u64,
    /// The number of its automorphisms.
    pub symmetry: u64,
    /// How many branches equal the last.
    repeats: u64,
}

#[derive(Debug)]
struct Branch {
    size: usize,
    /// `None` for the leaf.
    tree: Option<TreeId>,
}

/// All trees up to a size, in the order of their sizes.
#[derive(Debug)]
pub struct Forest {
    pub trees: Vec<Tree>,
    branches: Vec<Branch>,
}

/// `size (size + 1) ...`, with `depth` factors. It divides `c^(size - 1)` when that is integrated.
pub fn rising(size: usize, depth: usize) -> u64 {
    (size..size + depth).map(|factor| factor as u64).product()
}

/// `1 / divisor`, where the divisor has no prime factor above 20.
pub fn reciprocal<R: Number>(like: &R, mut divisor: u64) -> R {
    let mut quotient = like.constant(1.0);
    for factor in 2..=20u32 {
        while divisor > u64::from(u32::MAX) && divisor.is_multiple_of(u64::from(factor)) {
            (quotient, divisor) = (quotient.over(factor), divisor / u64::from(factor));
        }
    }
    quotient.over(divisor as u32)
}

impl Forest {
    /// `depth` is how often the matrix integrates. `None` if there would be too many trees.
    pub fn new(top_size: usize, depth: usize, has_leaf: bool) -> Option<Self> {
        (top_size <= MOST_SIZE).then_some(())?;
        let root = Tree { size: 1, split: None, density: 1, symmetry: 1, repeats: 0 };
        let leaf = has_leaf.then_some(Branch { size: 1, tree: None });
        let mut forest = Self { trees: vec![root], branches: Vec::from_iter(leaf) };
        for size in 2..=top_size {
            for tree in forest.of_size(size.saturating_sub(depth)) {
                forest.branches.push(Branch { size: size - 1, tree: Some(tree) });
            }
            for last in 0..forest.branches.len() {
                let own = forest.branches[last].tree.map(|tree| &forest.trees[tree]);
                let density = own.map_or(1, |own| own.density * rising(own.size, depth));
                let symmetry = own.map_or(1, |own| own.symmetry);
                // Trees of one size are in the order of their last branches.
                for rest in forest.of_size(size - forest.branches[last].size) {
                    let tree = &forest.trees[rest];
                    let repeats = match tree.split {
                        Some((_, before)) if before > last => break,
                        Some((_, before)) if before == last => tree.repeats + 1,
                        _ => 1,
                    };
                    let (density, symmetry) =
                        (tree.density * density, tree.symmetry * symmetry * repeats);
                    let split = Some((rest, last));
                    forest.trees.push(Tree { size, split, density, symmetry, repeats });
                }
                (forest.trees.len() <= MOST_TREES).then_some(())?;
            }
        }
        Some(forest)
    }

    pub fn of_size(&self, size: usize) -> std::ops::Range<TreeId> {
        let below = |size: usize| self.trees.partition_point(|tree| tree.size < size);
        below(size)..below(size + 1)
    }

    /// From the least up.
    fn branches_of(&self, mut tree: TreeId) -> Vec<BranchId> {
        let mut all = Vec::new();
        while let Some((rest, last)) = self.trees[tree].split {
            all.push(last);
            tree = rest;
        }
        all.reverse();
        all
    }

    /// Each branch as a tree, or `None` for a leaf.
    pub fn children(&self, tree: TreeId) -> Vec<Option<TreeId>> {
        self.branches_of(tree).into_iter().map(|branch| self.branches[branch].tree).collect()
    }

    /// The reciprocal of what weights that integrate `depth` times must give.
    pub fn target(&self, tree: TreeId, depth: usize) -> u64 {
        self.trees[tree].density * rising(self.trees[tree].size, depth)
    }

    /// The stage vector as a formula, such as `c^2*A(c)`. Where there are no leaves, `c` is `A(1)`.
    pub fn formula(&self, tree: TreeId) -> String {
        let has_leaf = self.branches.first().is_some_and(|first| first.tree.is_none());
        let factor = |equal: &[Option<TreeId>]| {
            let base = match equal[0] {
                Some(inner) if inner > 0 || has_leaf => format!("A({})", self.formula(inner)),
                _ => "c".to_owned(),
            };
            if equal.len() == 1 { base } else { format!("{base}^{}", equal.len()) }
        };
        let factors: Vec<String> =
            self.children(tree).chunk_by(|a, b| a == b).map(factor).collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join("*") }
    }

    /// `weights . F(t)`, less its exact value, for each of the trees.
    ///
    /// As `u . (A F) = (u A) . F`, the weights go down into any branch that is more than half of the
    /// tree. Then only small branches need vectors, and trees that start alike share the work.
    pub fn residuals<R: Number>(
        &self,
        tableau: &Tableau<R>,
        (weights, depth): (&[R], usize),
        trees: &[TreeId],
    ) -> Vec<R> {
        let mut paths: Vec<(Vec<Move>, usize)> =
            trees.iter().enumerate().map(|(place, &tree)| (self.path(tree), place)).collect();
        paths.sort_unstable();
        let mut vectors = BranchVectors { forest: self, tableau, known: FxHashMap::default() };
        let mut residuals = vec![weights[0].clone(); trees.len()];
        let mut targets: FxHashMap<u64, R> = FxHashMap::default();
        let mut stack: Vec<(Move, Vec<R>)> = Vec::new();
        for (path, place) in paths {
            let (last, moves) = path.split_last().map_or((None, &[][..]), |(a, b)| (Some(*a), b));
            stack.truncate(
                stack.iter().zip(moves).take_while(|(done, next)| done.0 == **next).count(),
            );
            for &next in &moves[stack.len()..] {
                let left = stack.last().map_or(weights, |top| &top.1);
                let moved = match next {
                    Move::Times(branch) => entrywise(left, vectors.of(branch)),
                    Move::Descend => tableau.apply(left, true),
                };
                stack.push((next, moved));
            }
            let left = stack.last().map_or(weights, |top| &top.1);
            let target = self.target(trees[place], depth);
            let mut sum =
                targets.entry(target).or_insert_with(|| -reciprocal(&weights[0], target)).clone();
            match last {
                Some(Move::Times(branch)) => {
                    left.iter().zip(vectors.of(branch)).for_each(|(a, b)| sum.accumulate(a, b));
                }
                _ => left.iter().for_each(|entry| sum = sum.plus(entry)),
            }
            residuals[place] = sum;
        }
        residuals
    }

    /// It is empty, or ends with a product.
    fn path(&self, mut tree: TreeId) -> Vec<Move> {
        let (mut path, whole) = (Vec::new(), self.trees[tree].size);
        loop {
            let branches = self.branches_of(tree);
            path.extend(branches.iter().map(|&branch| Move::Times(branch)));
            let last = branches.last().map(|&last| &self.branches[last]);
            match last {
                Some(&Branch { size, tree: Some(inner) }) if 2 * size > whole && inner > 0 => {
                    path.pop();
                    path.push(Move::Descend);
                    tree = inner;
                }
                _ => return path,
            }
        }
    }
}

/// What is done to the vector on the left.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Times(BranchId),
    Descend,
}

pub fn entrywise<R: Number>(a: &[R], b: &[R]) -> Vec<R> {
    a.iter().zip(b).map(|(a, b)| a.times(b)).collect()
}

struct BranchVectors<'a, R> {
    forest: &'a Forest,
    tableau: &'a Tableau<R>,
    known: FxHashMap<BranchId, Vec<R>>,
}

impl<R: Number> BranchVectors<'_, R> {
    fn of(&mut self, branch: BranchId) -> &[R] {
        let Self { forest, tableau, .. } = *self;
        let Some(tree) = forest.branches[branch].tree else { return &tableau.nodes };
        if !self.known.contains_key(&branch) {
            let mut stage_vector = vec![tableau.nodes[0].constant(1.0); tableau.nodes.len()];
            for inner in forest.branches_of(tree) {
                stage_vector = entrywise(&stage_vector, self.of(inner));
            }
            self.known.insert(branch, tableau.apply(&stage_vector, false));
        }
        &self.known[&branch]
    }
}
