//! Independent cases on several threads.

use std::ops::ControlFlow;
use std::sync::Mutex;

/// Hands out `items` in order, until they run out or `work` breaks. Gives the first break's value.
pub fn for_each<T, B: Send>(
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    work: impl Fn(T) -> ControlFlow<B> + Sync,
) -> Option<B> {
    let queue = Mutex::new((items.fuse(), None));
    let lock = || queue.lock().expect("drawing a case does not panic");
    let next = || match &mut *lock() {
        (items, None) => items.next(),
        (_, Some(_)) => None,
    };
    let worker = || {
        while let Some(item) = next() {
            if let ControlFlow::Break(value) = work(item) {
                lock().1.get_or_insert(value);
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no more threads, the ones that started do all the work.
            if std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, worker).is_err() {
                break;
            }
        }
        worker();
    });
    lock().1.take()
}
