//! From bytes to every report, in all five languages.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| odin::fuzzing::exercise(bytes));
