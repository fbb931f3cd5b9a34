use super::*;
use crate::{correction::Correction, display::Display, table::MAX_ROWS};

const CLEAN: &str = "lane,position,x,y,color\n0,3,1,0,r\n1,17,2,4,b\n";

fn read(text: &str) -> Vec<Map> {
    Map::from_csv(text, 16).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn a_printed_map_reads_back() {
    let map = Display::demo().map;
    assert_eq!(read(&String::from_iter(Map::csv_lines([&map]))), [map]);
}

#[test]
fn a_colour_is_its_letter_or_its_name_in_any_case() {
    for (color, spellings) in [
        (Color::Red, "r R red Red"),
        (Color::Green, "g green GREEN"),
        (Color::Blue, "b blue"),
        (Color::Single, "w white Single"),
    ] {
        for text in spellings.split(' ') {
            assert_eq!(text.parse(), Ok(color), "{text}");
        }
    }
    for text in ["", "bl", "rgb", "amber"] {
        assert_eq!(text.parse::<Color>(), Err(ParseColorError), "{text}");
    }
}

#[test]
fn boards_share_the_canvas_and_have_whole_chips() {
    let maps = read("board,lane,position,x,y\n1,0,16,9,0\n0,1,2,0,4\n0,0,2,0,4\n");
    let sizes = |map: &Map| [map.width, map.height, map.lanes, map.rows, map.positions];
    assert_eq!(
        maps.iter().map(sizes).collect::<Vec<_>>(),
        [[10, 5, 2, 1, 16], [10, 5, 1, 1, 32]]
    );
    let led = Some(Led {
        x: 0,
        y: 4,
        color: Color::Single,
    });
    assert_eq!(maps[0].leds[3..7], [None, led, led, None]);
}

#[test]
fn a_spreadsheets_habits_change_nothing() {
    for text in [
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",,\r\n,,,,\r\n\r\n"),
        CLEAN.to_uppercase(),
        format!(
            "\u{feff}sep=,\n\"The 5\" sign, x, y\n\n{CLEAN}# end\n#0,9,9,9,r\n#OLD\nlane,position,x,y,color"
        ),
        "Y;note;X;Colour;lane;position\n0;\"a;\n\"\"b\"\"\";1,0;Red;\"0\";3.00\n4;;2;blue;1;17"
            .into(),
    ] {
        assert_eq!(read(&text), read(CLEAN), "{text}");
    }
}

#[test]
fn quotes_comments_and_blank_lines_hide_no_led() {
    let header = "lane,position,x,y,color,note";
    let long = "a, ".repeat(100);
    for body in [
        "0, \"3\" ,1,0,r, \"a, b\nc\"\n1,17,2,4,b",
        "0,3,1,0,r,5\" sign\n1,17,2,4,b,7\" sign",
        "0,3,1,0,r\n  \n\n# a,\"b\n1,17,2,4,b\n  ",
        "0,3,1,0,r,\"a\n# b\"\n1,17,2,4,\"b\"",
        "0,3,1,0,r,#1\n1,17,2,4,b,",
        &format!("0,3,1,0,r,\"{long}\"\n1,17,2,4,b"),
    ] {
        assert_eq!(read(&format!("{header}\n{body}")), read(CLEAN), "{body}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let far: String = (0..9)
        .map(|board| format!("{board},15,31,4095,0,0\n"))
        .collect();
    for (text, start) in [
        (
            format!("{CLEAN}\n0,3,5,5,g"),
            "line 5: lane 0, row 0, position 3 already has the LED of line 2",
        ),
        (
            format!("{CLEAN}32,0,0,0,r"),
            "line 4: lane is `32`; write a whole number from 0 to 31",
        ),
        (format!("{CLEAN}0,0,-1,0,r"), "line 4: x is `-1`"),
        (format!("{CLEAN}0,0,1.5,0,r"), "line 4: x is `1.5`"),
        (
            format!("{CLEAN}0,1.000,0,0,r"),
            "line 4: position is `1.000`; that may mark decimals or thousands",
        ),
        (
            format!("{CLEAN}#DIV/0!,0,0,0,r"),
            "line 4: lane is `#DIV/0!`",
        ),
        (format!("{CLEAN}#N/A,0,0,0,r"), "line 4: lane is `#N/A`"),
        (format!("{CLEAN}0,0,\"1\"2,0,r"), "line 4: x is `1 2`"),
        (
            format!("{CLEAN}{}", ",".repeat(2 << 20)),
            "line 4: it is longer than 1 MiB",
        ),
        (
            format!("{CLEAN}0,0,0,0,\"r\n\"\n \n\n# note\n0,1,-1,0,r"),
            "line 9: x is `-1`",
        ),
        (
            format!("{CLEAN}0,0,0,0, \"r\"\""),
            "line 4: a quote is never closed",
        ),
        (format!("{CLEAN}0,0,0,0"), "line 4: color is empty"),
        (
            format!("{CLEAN}0,0,\"0,0,r\n"),
            "line 4: a quote is never closed",
        ),
        (
            format!("{CLEAN}0,0,60000,60000,r"),
            "line 4: this makes the canvas 60001x60001",
        ),
        (
            format!("board,lane,row,position,x,y\n{far}"),
            "line 6: this makes 10485760 outputs",
        ),
        (
            "board,lane,position,x,y\n1,0,0,0,0".into(),
            "line 2: board is 1, and board 0 has no LED",
        ),
        (
            "Sign\nlane;x;y\n".into(),
            "line 2: the header has no column `position`",
        ),
        (
            "lane,position,x,y,X\n".into(),
            "line 1: the header has two columns `x`",
        ),
        ("lane,position,x,y\n".into(), "line 1: no LED follows"),
        (
            format!("lane,position,x,y\n{}", "?\n".repeat(MAX_ROWS + 1)),
            "line 2000002: the limit is 2000000 lines",
        ),
    ] {
        let message = Map::from_csv(&text, 16).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_decimal_comma_is_read_or_named_and_never_cut_off() {
    let led = Led {
        x: 1,
        y: 0,
        color: Color::Red,
    };
    let factor = |text| Correction::from_csv(text, 2, 1).map(|read| read.factor(led));
    for text in [
        "x;y;factor\n1;0;0,5",
        "x,y,factor\n1,0,\"0,5\"",
        "x\ty\tfactor\n1\t0\t50 %",
    ] {
        assert_eq!(factor(text), Ok(0.5));
    }
    let message = factor("x,y,factor\n1,0,0,5").unwrap_err().to_string();
    assert!(
        message.starts_with("line 2") && message.contains("decimal comma"),
        "{message}"
    );
}
