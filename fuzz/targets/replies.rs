//! No noise upsets the reply decoder or the status parser, or hides the reply that follows it.
#![no_main]

use chainlight_spec::protocol::{CRC_POLYNOMIAL, END, ESC, ESC_FLIP, ReplyDecoder, Status};

fn crc(message: &[u8]) -> u32 {
    let step = |sum: u32, _| (sum >> 1) ^ ((sum & 1) * CRC_POLYNOMIAL);
    let add = |sum, &byte| (0..8).fold(sum ^ u32::from(byte), step);
    !message.iter().fold(u32::MAX, add)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut decoder = ReplyDecoder::default();
    for &byte in bytes.iter().chain(&[END]) {
        decoder.push(byte);
    }

    // A fuzzer does not guess a CRC, so the same bytes come again as a good reply.
    let Some((data, _)) = bytes.split_last_chunk::<2>() else {
        return;
    };
    for &byte in bytes.iter().chain(&crc(bytes).to_le_bytes()) {
        let escaped = [END, ESC].contains(&byte);
        if escaped {
            assert_eq!(decoder.push(ESC), None);
        }
        assert_eq!(decoder.push(byte ^ (u8::from(escaped) * ESC_FLIP)), None);
    }
    let reply = decoder.push(END).expect("a good reply was lost");
    assert_eq!(reply.data, data);
    if let Some(status) = Status::parse(data) {
        let words = status.identity.words().map(u16::to_le_bytes);
        assert!(data.starts_with(words.as_flattened()));
    }
});
