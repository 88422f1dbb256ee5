#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clustercert::any_bytes::as_graph(bytes));
