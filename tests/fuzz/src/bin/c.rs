#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| xwrt_fuzz::c::run(data));
