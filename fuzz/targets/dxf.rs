#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| batten_fuzz::parse(bytes, Some(batten_io::Format::Dxf)));
