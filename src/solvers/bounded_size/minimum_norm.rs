//! Wolfe's algorithm for the point of a polytope that is nearest to the origin.
//!
//! A corral is a few vertices whose affine hull comes nearest to the origin within their convex
//! hull. The caller offers the vertex that is least along the present point, and the corral drops
//! vertices until it is a corral again. Rounding can end this early, but whatever point it stops at
//! is a true mean of vertices.

use clustercert_checker::Weight;

/// Of `Corral::exact_point`.
pub const DENOMINATOR: i128 = 1 << 52;

/// The most coordinates that the vertices may have together.
const MOST_COORDINATES: usize = 1 << 25;

pub struct Corral {
    vertices: Vec<Vec<Weight>>,
    /// Positive, with a sum of 1.
    shares: Vec<f64>,
    /// Added to every inner product, which turns affine independence into linear independence.
    lift: f64,
    /// The rows of the lower Cholesky factor of the lifted inner products.
    factor: Vec<Vec<f64>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn whole_dot(a: &[Weight], b: &[Weight]) -> f64 {
    a.iter().zip(b).map(|(&x, &y)| x as f64 * y as f64).sum()
}

impl Corral {
    pub fn new(vertex: Vec<Weight>) -> Self {
        let square = whole_dot(&vertex, &vertex);
        let lift = square.max(1.0);
        Self { vertices: vec![vertex], shares: vec![1.0], lift, factor: vec![vec![(square + lift).sqrt()]] }
    }

    pub fn point(&self) -> Vec<f64> {
        let mut point = vec![0.0; self.vertices[0].len()];
        for (vertex, share) in self.vertices.iter().zip(&self.shares) {
            point.iter_mut().zip(vertex).for_each(|(x, &y)| *x += share * y as f64);
        }
        point
    }

    /// `DENOMINATOR` times a mean of the vertices that is very near `point`.
    pub fn exact_point(&self) -> Vec<i128> {
        let (mut point, mut left) = (vec![0; self.vertices[0].len()], DENOMINATOR);
        for (i, vertex) in self.vertices.iter().enumerate().rev() {
            let share =
                if i == 0 { left } else { ((self.shares[i] * DENOMINATOR as f64) as i128).clamp(0, left) };
            left -= share;
            point.iter_mut().zip(vertex).for_each(|(x, &y)| *x += share * i128::from(y));
        }
        point
    }

    /// Moves the point nearer to the origin with the help of `vertex`, and says whether it could.
    pub fn admit(&mut self, vertex: Vec<Weight>) -> bool {
        let square = whole_dot(&vertex, &vertex) + self.lift;
        let mut row = self.forward(self.vertices.iter().map(|other| whole_dot(other, &vertex) + self.lift));
        let pivot = square - dot(&row, &row);
        if pivot <= 1e-14 * square || self.vertices.len() * vertex.len() > MOST_COORDINATES {
            return false;
        }
        let before = self.point();
        row.push(pivot.sqrt());
        self.factor.push(row);
        self.vertices.push(vertex);
        self.shares.push(0.0);
        loop {
            let target = self.affine_minimum();
            let falling = (0..target.len()).filter(|&i| target[i] <= 0.0);
            let steps =
                falling.map(|i| (self.shares[i] / (self.shares[i] - target[i]).max(f64::MIN_POSITIVE), i));
            let Some((step, spent)) = steps.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                self.shares = target;
                break;
            };
            self.shares
                .iter_mut()
                .zip(target)
                .for_each(|(share, to)| *share = (*share + step * (to - *share)).max(0.0));
            self.dismiss(spent);
        }
        let after = self.point();
        dot(&after, &after) < dot(&before, &before)
    }

    /// Solves the triangular system of the factor.
    fn forward(&self, right: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut solution = Vec::with_capacity(self.factor.len() + 1);
        for (row, value) in self.factor.iter().zip(right) {
            solution.push((value - dot(row, &solution)) / row[solution.len()]);
        }
        solution
    }

    /// The shares, of any sign, of the affine hull's nearest point.
    fn affine_minimum(&self) -> Vec<f64> {
        let mut shares = self.forward(std::iter::repeat(1.0));
        for (i, row) in self.factor.iter().enumerate().rev() {
            shares[i] /= row[i];
            let known = shares[i];
            shares[..i].iter_mut().zip(row).for_each(|(share, entry)| *share -= known * entry);
        }
        let sum: f64 = shares.iter().sum();
        shares.into_iter().map(|share| share / sum).collect()
    }

    /// Drops a vertex, and rotates the factor back to a triangle.
    fn dismiss(&mut self, index: usize) {
        self.vertices.remove(index);
        self.shares.remove(index);
        self.factor.remove(index);
        for i in index..self.factor.len() {
            let (a, b) = (self.factor[i][i], self.factor[i][i + 1]);
            let length = (a * a + b * b).sqrt();
            let (cos, sin) = (a / length, b / length);
            for row in &mut self.factor[i..] {
                (row[i], row[i + 1]) = (cos * row[i] + sin * row[i + 1], cos * row[i + 1] - sin * row[i]);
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
        for ((x, exact), expected) in corral.point().iter().zip(corral.exact_point()).zip([3.0, 15.0]) {
            assert!((x - expected / 13.0).abs() < 1e-12);
            assert!((x - exact as f64 / DENOMINATOR as f64).abs() < 1e-12);
        }
        assert!(!corral.admit(vec![6, 0]));
    }
}
