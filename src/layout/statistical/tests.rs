use super::*;
use crate::backend::entropy::lanes::PLAIN_ONLY;
use crate::base::fault::Budget;
use crate::base::wire::checksum;
use crate::options::{Form, Recipe};

/// Records with a counter, a walk, a date, a name that follows from a key, and some odd values.
fn records(count: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut height = 50;
    let record = |id: usize| {
        height += rng.i64(-9..10);
        let key = rng.usize(..300);
        let name = ["Ada", "Grace Brewster", "Niklaus", "Edsger Wybe", "", "Barbara"][key % 6];
        let odd = ["1e9", "007", "-0", "2023-02-30", "99999999999999999999"][rng.usize(..5)];
        let note = if id.is_multiple_of(7) {
            format!("<p>it was <b>{name}</b> again, at {odd}<br></p>")
        } else {
            String::new()
        };
        let day = if id % 31 == 30 { odd.into() } else { format!("2024-{:02}-{:02}", id / 28 % 12 + 1, id % 28 + 1) };
        format!("\n <r id='n{id}' key='{key}'><h>{}</h><d>{day}</d><n>{name}</n>{note}</r>", height as f64 / 4.0)
    };
    format!("<all>{}</all>", (0..count).map(record).collect::<String>()).into_bytes()
}

fn packed(text: &[u8], level: u8) -> pack::Outcome {
    pack(text, &Recipe::new(level, None, Form::default())).unwrap().unwrap()
}

#[test]
fn text_comes_back_within_the_declared_memory() {
    let deep = ["<a>".repeat(700), "</a>".repeat(900)].concat();
    let varied: String = (0..900).map(|n| format!("<n{} a='{n}'/>", n * n % 301)).collect();
    for text in [&records(400)[..], b"x", b"<a/>", deep.as_bytes(), varied.as_bytes()] {
        for level in 11..=14 {
            let pack::Outcome { payload, memory, .. } = packed(text, level);
            assert_eq!(unpack(&payload, text.len(), &Budget::new(memory)).as_deref(), Ok(text));
            let too_little = unpack(&payload, text.len(), &Budget::new(memory - 1));
            assert_eq!(too_little, Err(Fault::Corrupt("a block needs more memory than its header declares")));
        }
    }
}

#[test]
fn the_plain_mixer_gives_the_same_bytes() {
    let text = records(300);
    for level in 12..=14 {
        let [vector, plain] = [false, true].map(|plain| {
            PLAIN_ONLY.set(plain);
            packed(&text, level).payload
        });
        assert_eq!(vector, plain);
    }
}

#[test]
fn neighbours_and_steps_make_dependent_fields_cheap() {
    let text = records(3000);
    let pack::Outcome { payload, memory, .. } = packed(&text, 12);
    let shares = shares(&payload, text.len(), &Budget::new(memory)).unwrap();
    assert_eq!(shares.iter().map(|share| share.original).sum::<u64>(), text.len() as u64);
    assert_eq!(shares.iter().map(|share| share.packed).sum::<u64>(), payload.len() as u64);
    let share = |name: &str| shares.iter().find(|share| share.name == name.as_bytes()).expect(name);
    assert_eq!([share("r/@id").codec, share("h").codec], ["steps"; 2]);
    // Without its key, a name would take 970 bytes.
    assert!(share("r/@id").packed < 50 && share("n").packed < 500, "{shares:?}");
}

#[test]
fn zero_bytes_and_binary_data_are_left_to_the_containers() {
    let recipe = Recipe::new(12, None, Form::default());
    assert!(pack(b"<a>\0</a>", &recipe).unwrap().is_none());
    assert!(pack(format!("<a>{}</a>", "QUJD".repeat(99)).as_bytes(), &recipe).unwrap().is_none());
}

#[test]
fn damage_under_a_good_checksum_is_a_fault_or_stays_in_bounds() {
    let text = records(60);
    let pack::Outcome { payload, memory, .. } = packed(&text, 11);
    let forged =
        |body: &[u8]| unpack(&[&checksum(body).to_le_bytes(), body].concat(), text.len(), &Budget::new(memory));
    let body = &payload[4..];
    for at in 0..body.len() {
        let mut flipped = body.to_vec();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&flipped, &body[..at]] {
            match forged(damaged) {
                Ok(bytes) => assert!(bytes.len() <= text.len()),
                Err(fault) => assert!(matches!(fault, Fault::Corrupt(_)), "{fault:?}"),
            }
        }
    }
    let unchecked = unpack(&payload[..payload.len() - 1], text.len(), &Budget::new(memory));
    assert_eq!(unchecked, Err(Fault::Corrupt("a block's payload fails its checksum")));
}
