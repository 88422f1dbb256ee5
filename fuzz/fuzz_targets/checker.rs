#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(verified) = clustercert_checker::check(bytes, 1) {
        assert!(verified.cost.is_none_or(|cost| verified.lower_bound <= cost), "{}", verified.summary());
    }
});
