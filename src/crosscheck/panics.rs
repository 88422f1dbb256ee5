//! Turns a panic of the code under test into a value.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// Set while this thread runs code under test, and then holds the message of its panic.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Shrinking repeats a panic hundreds of times, so these panics are not printed. All others still are.
pub fn catch<T>(code: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let keep = |caught: &RefCell<Option<String>>| {
                caught.borrow_mut().as_mut().map(|message| *message = info.to_string().replace('\n', " "))
            };
            if CAUGHT.try_with(keep).ok().flatten().is_none() {
                usual(info);
            }
        }));
    });
    let outer = CAUGHT.replace(Some("panicked".into()));
    let result = panic::catch_unwind(AssertUnwindSafe(code));
    let message = CAUGHT.replace(outer);
    result.map_err(|_| message.unwrap_or_default())
}
