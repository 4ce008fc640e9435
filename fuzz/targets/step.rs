#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| batten_fuzz::cad(bytes, batten_io::Format::Step));
