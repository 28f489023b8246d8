//! Seeded pairs of versions, one for each way in which feeds and dumps change.

// Each test binary uses only some of these.
#![allow(dead_code)]

use fastrand::Rng;

pub type Pair = (Vec<u8>, Vec<u8>);

fn name(rng: &mut Rng) -> String {
    const SYLLABLES: [&str; 16] =
        ["ka", "lo", "mir", "ten", "su", "va", "dor", "el", "pi", "ran", "os", "be", "ny", "qua", "zu", "ith"];
    (0..rng.u32(3..7)).map(|_| SYLLABLES[rng.usize(..16)]).collect()
}

fn words(rng: &mut Rng, count: usize) -> String {
    (0..count).map(|_| name(rng)).collect::<Vec<_>>().join(" ")
}

/// One line of about 130 bytes, which depends on the number alone.
pub fn record(number: u64) -> String {
    let rng = &mut Rng::with_seed(number);
    let (name, note, kind) = (name(rng), words(rng, 4), ["ship", "firm", "fund"][rng.usize(..3)]);
    format!("<entry name=\"{name}\" kind=\"{kind}\"><note>{note}</note><price>{}.50</price></entry>\n", rng.u32(..900))
}

pub fn document(records: impl IntoIterator<Item = String>) -> Vec<u8> {
    format!("<list>\n{}</list>\n", records.into_iter().collect::<String>()).into_bytes()
}

/// A sorted list that gains one record in a hundred, and loses as many.
pub fn sorted(count: u64) -> Pair {
    let list = |left_out: u64| {
        let mut records: Vec<_> = (0..count).filter(|number| number % 100 != left_out).map(record).collect();
        records.sort();
        document(records)
    };
    (list(1), list(2))
}

/// Every record gets a new time, and most a new line number.
pub fn stamped(count: u64) -> Pair {
    let version = |day: u64| {
        document((0..count).map(|number| {
            let (second, line) = (number / 40 % 60, 3 * number + day * (number / 200));
            let fields = format!("<entry seen=\"2024-02-{day:02}T04:10:{second:02}Z\" line=\"{line}\"");
            record(number).replace("<entry", &fields)
        }))
    };
    (version(9), version(10))
}

/// Half of the readings drift, and each record has a time of its own.
pub fn readings(count: u64) -> Pair {
    let version = |day: u64| {
        let mut rng = Rng::with_seed(day);
        document((0..count).map(|id| {
            let (level, tick) =
                (Rng::with_seed(id).u64(..5000) + rng.u64(..2) * rng.u64(..9), day.pow(9) + 3 * id + rng.u64(..3));
            let (time, state) = (rng.u32(..60), ["dry", "wet", "dry", "dry"][rng.usize(..4)]);
            format!("<g id='{id}' level='{level}' tick='{tick}' at='2024010{day}1200{time:02}.5' state='{state}'/>\n")
        }))
    };
    (version(5), version(6))
}

/// Both times of each record move by the same amount.
pub fn delayed(count: u64) -> Pair {
    let version = |most: u64| {
        document((0..count).map(|id| {
            let rng = &mut Rng::with_seed(id);
            let (start, len, delay) = (rng.u64(..90_000), rng.u64(..90_000), rng.u64(..999) % most);
            record(id).replace("<entry", &format!("<entry from=\"{}\" to=\"{}\"", start + delay, start + len + delay))
        }))
    };
    (version(1), version(999))
}

/// A guide of seven days that slides by one. Most programmes are repeats.
pub fn guide(channels: u64) -> Pair {
    let day = |channel: u64, day: u64| {
        let rng = &mut Rng::with_seed(channel << 8 | day);
        let mut start = 0;
        let programme = |_| {
            let show = &mut Rng::with_seed(if rng.u32(..4) == 0 { rng.u64(..) } else { channel << 8 | rng.u64(..20) });
            let times = [start, start + 15 * show.u64(1..6)];
            start = times[1];
            let [start, stop] =
                times.map(|minute| format!("202403{day:02}{:02}{:02}00 +0100", minute / 60, minute % 60));
            let (title, text) = (words(show, 2), words(show, 12));
            format!(
                "<show start=\"{start}\" stop=\"{stop}\" on=\"{channel}\">\n <title>{title}</title><desc>{text}</desc>\n</show>\n"
            )
        };
        (0..16).map(programme).collect::<String>()
    };
    let week =
        |first: u64| document((0..channels).flat_map(|channel| (first..first + 7).map(move |n| day(channel, n))));
    (week(1), week(2))
}

/// The same records in runs of `run`, which have been shuffled.
pub fn moved(count: u64, run: usize) -> Pair {
    let records: Vec<_> = (0..count).map(record).collect();
    let mut runs: Vec<_> = records.chunks(run).map(<[_]>::concat).collect();
    Rng::with_seed(1).shuffle(&mut runs);
    (document(records), document(runs))
}

/// The same document from another writer: other spacing, and an attribute more.
pub fn respelt(count: u64) -> Pair {
    let old = || (0..count).map(record);
    (document(old()), document(old().map(|line| line.replace("<note>", "\r\n <note lang=\"en\" >"))))
}

/// The second half of the records stays, and as many are new.
pub fn grown(count: u64) -> Pair {
    (document((0..count).map(record)), document((count / 2..count / 2 * 3).map(record)))
}

/// A tar file in which every member has a new time, and a few have changed.
pub fn tarred(members: u64) -> Pair {
    let version = |day: u64| {
        let mut builder = tar::Builder::new(Vec::new());
        for member in 0..members {
            let (bytes, mut header) = (
                document((0..5 + u64::from(member % 50 == day)).map(|n| record(8 * member + n))),
                tar::Header::new_ustar(),
            );
            header.set_size(bytes.len() as u64);
            header.set_mtime(1_700_000_000 + 86_400 * day);
            builder.append_data(&mut header, format!("docs/{member}.xml"), &bytes[..]).unwrap();
        }
        builder.into_inner().unwrap()
    };
    (version(1), version(2))
}
