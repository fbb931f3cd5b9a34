use crate::prelude::*;
use chainlight_gateware::link::Replier;

fn replier() -> Bench<Replier> {
    let mut b = bench!(Replier::default());
    pulse!(b.reset);
    b
}

/// Sends one reply to a taker that is ready at random.
fn send(b: &mut Bench<Replier>, reply: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut wire = Vec::new();
    b.until(|b| b.ready.val());
    for (index, byte) in reply.iter().enumerate() {
        b.data.next = byte.to_bits();
        b.last.next = index == reply.len() - 1;
        pulse!(b.put);
        b.data.next = rng.u8(..).to_bits();
        b.last.next = rng.bool();
        while !b.ready.val() {
            b.out_ready.next = rng.bool();
            if b.out_valid.val() && b.out_ready.next {
                wire.push(b.out_data.val().to_u8());
            }
            b.tick();
        }
    }
    wire
}

fn framed(reply: &[u8]) -> Vec<u8> {
    let escaped = with_crc(reply).into_iter().flat_map(|byte| match byte {
        END | ESC => vec![ESC, byte ^ ESC_FLIP],
        _ => vec![byte],
    });
    escaped.chain([END]).collect()
}

#[test]
fn escapes_data_and_crc_and_ends_each_reply() {
    traced(|| {
        let (mut b, mut rng) = (replier(), Rng::with_seed(1));
        let mut escaped_crcs = 0;
        for byte in 0..=255 {
            let reply = [END, ESC, ESC ^ ESC_FLIP, byte];
            assert_eq!(send(&mut b, &reply, &mut rng), framed(&reply));
            escaped_crcs += usize::from(with_crc(&reply)[4..].contains(&END));
        }
        assert!(escaped_crcs > 0);
    });
}

#[test]
fn reset_abandons_a_reply() {
    traced(|| {
        let mut b = replier();
        b.until(|b| b.ready.val());
        pulse!(b.put);
        b.until(|b| b.out_valid.val());
        pulse!(b.reset);
        b.stays(20, |b| !b.out_valid.val());
        assert_eq!(
            send(&mut b, &[1, 2], &mut Rng::with_seed(2)),
            framed(&[1, 2])
        );
    });
}
