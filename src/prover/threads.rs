//! Loops that use the pool's threads only if the task allows more than one.

use rayon::prelude::*;

pub fn map_on_threads<T: Send, U: Send>(
    threads: usize,
    items: Vec<T>,
    map: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if threads > 1 && items.len() > 1 {
        let most_in_a_job = items.len().div_ceil(64 * threads);
        items.into_par_iter().with_max_len(most_in_a_job).map(map).collect()
    } else {
        items.into_iter().map(map).collect()
    }
}

pub fn for_each_on_threads<T: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) + Send + Sync,
) {
    if threads > 1 {
        map_on_threads(threads, items.into_iter().collect(), work);
    } else {
        items.into_iter().for_each(work);
    }
}
