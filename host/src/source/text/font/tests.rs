use super::{samples::*, *};

fn bitmap(font: Font) -> Arc<dyn BitmapFace> {
    match font.face {
        Face::Bitmap(face) => face,
        Face::Scalable(_) => panic!("it is not a bitmap font"),
    }
}

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    Font::parse(bytes.into()).err().unwrap().to_string()
}

#[test]
fn every_built_in_font_has_its_size_and_ink_for_europes_letters() {
    for name in Font::names() {
        let face = bitmap(Font::built_in(name).unwrap());
        let letter = face.glyph('A', 1).unwrap();
        assert!(name.starts_with(&format!("{}x{}", letter.advance, face.line(1).height)));
        let lowest = letter.ink.iter().rposition(|&ink| ink > 0).unwrap() as i32 / letter.width;
        assert_eq!(letter.top + lowest, -1, "{name} stands on the baseline");
        for character in "?~äßçñøłőřğ€ЖяΩλ".chars() {
            let glyph = face.glyph(character, 1);
            assert!(
                glyph.is_some_and(|glyph| glyph.ink.contains(&255)),
                "{character} in {name}"
            );
        }
        assert_eq!(face.glyph('語', 1), None);
    }
}

#[test]
fn a_larger_size_never_gives_a_smaller_built_in_font() {
    let face = bitmap(Font::default());
    let cells: Vec<_> = (6..=100)
        .map(|size| (size, face.glyph('A', size).unwrap()))
        .collect();
    assert!(
        cells
            .iter()
            .all(|(size, cell)| (size * 2 / 3..=*size).contains(&cell.height))
    );
    assert!(cells.is_sorted_by(|(_, a), (_, b)| a.width <= b.width && a.height <= b.height));
}

#[test]
fn a_bdf_font_from_windows_has_the_same_glyphs() {
    let saved = Font::parse(format!("\u{feff}{}", BDF.replace('\n', " \r\n\r\n")).into()).unwrap();
    assert_eq!(
        bitmap(saved).glyph('語', 4).unwrap(),
        bitmap(bdf()).glyph('語', 4).unwrap()
    );
}

#[test]
fn codes_of_another_character_set_are_not_taken_for_unicode() {
    let face = bitmap(parse(BDF.replace("ISO10646", "KOI8")));
    assert!(face.glyph('L', 4).is_some() && face.glyph('é', 4).is_none());
}

#[test]
fn a_bad_font_is_refused_with_its_cause() {
    for (bytes, cause) in [
        (BDF.replace("C0", "G0"), "line 15: `G0` is not a row"),
        (
            BDF.replace("a0c0", "a0"),
            "line 37: `a0` is not a row of 10",
        ),
        (
            BDF.replace("BBX 2 3", "BBX 2 4"),
            "line 16: the glyph does not have the 4 rows",
        ),
        (
            BDF.replace("BBX 2 3", "BBX 2 99999"),
            "line 11: BBX needs 4",
        ),
        (
            BDF.replace("BBX 2 3", "BBX -2 3"),
            "line 11: BBX has a negative size",
        ),
        (
            BDF.replace("ENDFONT\n", ""),
            "line 38: the file ends before ENDFONT",
        ),
        ("wOF2....".into(), "web font"),
        ("<html>".into(), "not a BDF, TrueType or OpenType font"),
        (String::new(), "not a BDF"),
    ] {
        let message = refusal(bytes);
        assert!(message.contains(cause), "{message}");
    }
    assert!(refusal(&true_type_bytes()[..200]).contains("cut short"));
    let message = Font::open(Path::new("Arial")).err().unwrap().to_string();
    assert!(
        message.contains("Arial") && message.contains("6x13-bold"),
        "{message}"
    );
}

#[test]
fn a_spoilt_font_is_refused_or_draws_whole_glyphs() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut drawn = 0;
    let draw = |face, character| match face {
        Face::Bitmap(face) => face.glyph(character, 16),
        Face::Scalable(face) => {
            let id = face.font.charmap().map_unicode(character)?;
            let (em, phase) = (16.0, [0.25, 0.0]);
            face.draw(id, Placement { em, phase }, [255; 3])
        }
    };
    for (clean, character) in [(BDF.into(), 'L'), (true_type_bytes(), 'I')] {
        for _ in 0..2000 {
            let mut bytes: Vec<u8> = clean.clone();
            bytes[random.usize(..clean.len())] = random.u8(..);
            if let Some(glyph) = Font::parse(bytes)
                .ok()
                .and_then(|font| draw(font.face, character))
            {
                assert_eq!(glyph.ink.len() as i32, glyph.width * glyph.height);
                drawn += 1;
            }
        }
    }
    assert!((1000..3900).contains(&drawn), "{drawn}");
}
