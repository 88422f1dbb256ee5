//! The binomial coefficients and primes that the families are built from.

pub fn binomial(n: usize, k: usize) -> f64 {
    let mut product = 1.0;
    for i in 0..k.min(n - k) {
        product = product * (n - i) as f64 / (i + 1) as f64;
    }
    product
}

/// The first prime that is at least `least`.
pub fn prime_from(least: usize) -> usize {
    let is_prime = |&p: &usize| (2..=p.isqrt()).all(|divisor| p % divisor != 0);
    (least.max(2)..).find(is_prime).expect("the primes do not end")
}
