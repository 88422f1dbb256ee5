//! Wolfe's algorithm for the point of a polytope that is nearest to the origin.
//!
//! A corral is a few vertices whose affine hull comes nearest to the origin within their convex
//! hull. The caller offers the vertex that is least along the present point, and the corral drops
//! vertices until it is a corral again. Rounding can end this early, but whatever point it stops at
//! is a true mean of vertices.

use clustercert_checker::Weight;

use super::tuning::MOST_CORRAL_COORDINATES;

/// Of `Corral::exact_point`. It keeps all that a float knows of a share near 1, and its product with
/// a coordinate of up to 2^61 fits in 128 bits.
pub const DENOMINATOR: i128 = 1 << 52;

/// A pivot is the difference of two numbers near the vertex's lifted square. Below this part of that
/// square it may be rounding error alone, so the vertex counts as affinely dependent on the others.
const LEAST_RELATIVE_PIVOT: f64 = 1e-14;

pub struct Corral {
    vertices: Vec<Vec<Weight>>,
    /// Positive, with a sum of 1.
    shares: Vec<f64>,
    /// Added to every inner product, which turns affine independence into linear independence.
    lift: f64,
    /// The rows of the lower Cholesky factor of the lifted inner products.
    factor: Vec<Vec<f64>>,
}

/// The first share to reach 0 on the way to a target.
struct VanishingShare {
    index: usize,
    /// How much of the way is behind it then.
    fraction: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn integer_dot(a: &[Weight], b: &[Weight]) -> f64 {
    a.iter().zip(b).map(|(&x, &y)| x as f64 * y as f64).sum()
}

impl Corral {
    pub fn new(vertex: Vec<Weight>) -> Self {
        let square = integer_dot(&vertex, &vertex);
        let lift = square.max(1.0);
        let factor = vec![vec![(square + lift).sqrt()]];
        Self { vertices: vec![vertex], shares: vec![1.0], lift, factor }
    }

    pub fn point(&self) -> Vec<f64> {
        let mut point = vec![0.0; self.vertices[0].len()];
        for (vertex, share) in self.vertices.iter().zip(&self.shares) {
            for (sum, &coordinate) in point.iter_mut().zip(vertex) {
                *sum += share * coordinate as f64;
            }
        }
        point
    }

    /// `DENOMINATOR` times a mean of the vertices that is very near `point`.
    ///
    /// The first vertex takes what rounding the others' shares leaves, so that the sum is exact.
    pub fn exact_point(&self) -> Vec<i128> {
        let mut point = vec![0; self.vertices[0].len()];
        let mut unassigned = DENOMINATOR;
        for (i, vertex) in self.vertices.iter().enumerate().rev() {
            let rounded = (self.shares[i] * DENOMINATOR as f64) as i128;
            let share = if i == 0 { unassigned } else { rounded.clamp(0, unassigned) };
            unassigned -= share;
            for (sum, &coordinate) in point.iter_mut().zip(vertex) {
                *sum += share * i128::from(coordinate);
            }
        }
        point
    }

    /// Moves the point nearer to the origin with the help of `vertex`, and says whether it could.
    pub fn admit(&mut self, vertex: Vec<Weight>) -> bool {
        let square = integer_dot(&vertex, &vertex) + self.lift;
        let products = self.vertices.iter().map(|other| integer_dot(other, &vertex) + self.lift);
        let mut row = self.forward_substitution(products);
        let pivot = square - dot(&row, &row);
        let is_dependent = pivot <= LEAST_RELATIVE_PIVOT * square;
        let is_full = self.vertices.len() * vertex.len() > MOST_CORRAL_COORDINATES;
        if is_dependent || is_full {
            return false;
        }
        let before = self.point();
        row.push(pivot.sqrt());
        self.factor.push(row);
        self.vertices.push(vertex);
        self.shares.push(0.0);
        self.run_minor_cycles();
        let after = self.point();
        dot(&after, &after) < dot(&before, &before)
    }

    /// Walks towards the affine hull's nearest point. Where the walk would leave the convex hull, it
    /// drops a vertex and aims again.
    fn run_minor_cycles(&mut self) {
        loop {
            let target = self.affine_minimum();
            let Some(vanishing) = self.first_to_vanish(&target) else {
                self.shares = target;
                return;
            };
            for (share, aim) in self.shares.iter_mut().zip(target) {
                let moved = *share + vanishing.fraction * (aim - *share);
                // Rounding may take a share just below 0.
                *share = moved.max(0.0);
            }
            self.remove_vertex(vanishing.index);
        }
    }

    fn first_to_vanish(&self, target: &[f64]) -> Option<VanishingShare> {
        let vanishing = (0..target.len()).filter(|&index| target[index] <= 0.0).map(|index| {
            // The least positive fall avoids 0 / 0 for a share that is 0 and stays so.
            let fall = (self.shares[index] - target[index]).max(f64::MIN_POSITIVE);
            VanishingShare { index, fraction: self.shares[index] / fall }
        });
        vanishing.min_by(|a, b| a.fraction.total_cmp(&b.fraction))
    }

    /// Solves the triangular system of the factor.
    fn forward_substitution(&self, right_side: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut solution = Vec::with_capacity(self.factor.len() + 1);
        for (row, value) in self.factor.iter().zip(right_side) {
            let diagonal = row[solution.len()];
            solution.push((value - dot(row, &solution)) / diagonal);
        }
        solution
    }

    /// The shares, of any sign, of the affine hull's nearest point. That point has the same inner
    /// product with every vertex, so we solve for products of 1 and scale the shares to a sum of 1.
    fn affine_minimum(&self) -> Vec<f64> {
        let mut shares = self.forward_substitution(std::iter::repeat(1.0));
        // Back substitution, with the transposed factor.
        for (i, row) in self.factor.iter().enumerate().rev() {
            shares[i] /= row[i];
            let known = shares[i];
            for (share, entry) in shares[..i].iter_mut().zip(row) {
                *share -= known * entry;
            }
        }
        let sum: f64 = shares.iter().sum();
        shares.into_iter().map(|share| share / sum).collect()
    }

    /// Each later row of the factor is left one entry too long, which a Givens rotation makes 0.
    fn remove_vertex(&mut self, index: usize) {
        self.vertices.remove(index);
        self.shares.remove(index);
        self.factor.remove(index);
        for i in index..self.factor.len() {
            let diagonal = self.factor[i][i];
            let beyond = self.factor[i][i + 1];
            let length = (diagonal * diagonal + beyond * beyond).sqrt();
            let cos = diagonal / length;
            let sin = beyond / length;
            for row in &mut self.factor[i..] {
                let left = row[i];
                let right = row[i + 1];
                row[i] = cos * left + sin * right;
                row[i + 1] = cos * right - sin * left;
            }
            self.factor[i].pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_point_of_a_triangle_lies_on_its_near_side() {
        let mut corral = Corral::new(vec![0, 4]);
        assert!(corral.admit(vec![6, 0]));
        assert!(corral.admit(vec![-4, 2]));
        assert_eq!(corral.vertices, [[6, 0], [-4, 2]]);
        let point = corral.point();
        let exact = corral.exact_point();
        for (i, expected) in [3.0 / 13.0, 15.0 / 13.0].into_iter().enumerate() {
            assert!((point[i] - expected).abs() < 1e-12);
            assert!((point[i] - exact[i] as f64 / DENOMINATOR as f64).abs() < 1e-12);
        }
        assert!(!corral.admit(vec![6, 0]));
    }
}
