//! The questions of `identify` in words, on stderr, and their answers from stdin.

use crate::{
    cli::interrupt,
    diag::identify::{Answer, Question, STRIPE_PITCH},
    output::console::note,
};
use anyhow::{Result, bail, ensure};
use chainlight_spec::map::Color;
use std::{
    io::{self, BufRead, Write},
    sync::mpsc::{Receiver, RecvTimeoutError, sync_channel},
    thread,
    time::Duration,
};

/// The time between checks for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub struct Keyboard {
    /// Read on a thread, since neither Ctrl-C nor the board's keep-alive can wait for a line.
    lines: Receiver<Vec<u8>>,
    size: (usize, usize),
    has_colors: bool,
    pub questions: usize,
}

impl Keyboard {
    pub fn new(size: (usize, usize)) -> Self {
        let (typed, lines) = sync_channel(0);
        thread::spawn(move || {
            let mut lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| typed.send(line))
        });
        Self {
            lines,
            size,
            has_colors: true,
            questions: 0,
        }
    }

    /// Asks until a line makes sense, and calls `idle` while it waits.
    pub fn ask(
        &mut self,
        question: Question,
        again: bool,
        mut idle: impl FnMut() -> Result<()>,
    ) -> Result<Answer> {
        self.questions += 1;
        if again {
            note(
                "That answer fits no usual wiring that is still possible. Check the panel, and answer again.",
            );
        }
        let (words, form) = self.wording(question);
        note(format_args!("{}. {words}", self.questions));
        loop {
            // A closed stderr is no reason to stop.
            let _ = write!(io::stderr(), "[{form}] > ");
            let line = self.line(&mut idle).inspect_err(|_| note(""))?;
            if let Some(answer) = parse(question, &line, self.size) {
                self.has_colors &= question != Question::HasColors || answer == Answer::Yes;
                return Ok(answer);
            }
            note("Type one of the answers in brackets, or stop with Ctrl-C.");
        }
    }

    fn line(&self, mut idle: impl FnMut() -> Result<()>) -> Result<String> {
        loop {
            let line = self.lines.recv_timeout(POLL_INTERVAL);
            ensure!(!interrupt::CTRL_C.now(), "stopped; nothing was written");
            match line {
                Ok(line) => return Ok(String::from_utf8_lossy(&line).into()),
                Err(RecvTimeoutError::Timeout) => idle()?,
                Err(RecvTimeoutError::Disconnected) => {
                    bail!(
                        "the answers ended early (stdin was closed), and nothing was written; run this in a terminal"
                    )
                }
            }
        }
    }

    /// The question, and the forms of its answer.
    fn wording(&self, question: Question) -> (String, String) {
        let (width, height) = self.size;
        let [red, green, blue] =
            ["red ", "green ", "blue "].map(|name| if self.has_colors { name } else { "" });
        match question {
            Question::HasColors => (
                "Is it a full-colour panel? Say no if it has only one colour, and two if it has two.".into(),
                "yes, no, two".into(),
            ),
            Question::Color => (
                "One LED should be lit. What colour is it?".into(),
                "red, green, blue, none, several".into(),
            ),
            Question::Place => (
                "Which pixel is lit? Give its column from the left, then its line from the top. The top left is 1 1.".into(),
                format!("1 1 to {width} {height}, none, several"),
            ),
            Question::Picture => (
                format!(
                    "Do you see exactly this: a {red}line along the top, a {green}line down the left edge, \
                     and unbroken {blue}diagonals, {STRIPE_PITCH} columns apart, that slope down to the right?"
                ),
                "yes, no".into(),
            ),
            Question::Columns => (
                "Some LEDs of one column should be lit. How many columns have light?".into(),
                "one, none, several".into(),
            ),
            Question::ThreeLeds => (
                "Are exactly three LEDs lit, steadily?".into(),
                "yes, no".into(),
            ),
            Question::PowerCycle => (
                "The drivers keep their start-up words until they lose power. Switch the panel off for \
                 five seconds, and leave the board on. Is the panel on again? Say no if you cannot switch it."
                    .into(),
                "yes, no".into(),
            ),
        }
    }
}

/// Parses an answer. A word may be abbreviated.
fn parse(question: Question, line: &str, (width, height): (usize, usize)) -> Option<Answer> {
    let line = line.trim().to_lowercase();
    let words: &[_] = match question {
        Question::HasColors => &[
            ("yes", Answer::Yes),
            ("no", Answer::No),
            ("two", Answer::Two),
        ],
        Question::Picture | Question::ThreeLeds | Question::PowerCycle => {
            &[("yes", Answer::Yes), ("no", Answer::No)]
        }
        Question::Columns => &[
            ("one", Answer::One),
            ("none", Answer::Dark),
            ("several", Answer::Several),
        ],
        Question::Color => &[
            ("red", Answer::Color(Color::Red)),
            ("green", Answer::Color(Color::Green)),
            ("blue", Answer::Color(Color::Blue)),
            ("none", Answer::Dark),
            ("several", Answer::Several),
        ],
        Question::Place => &[("none", Answer::Dark), ("several", Answer::Several)],
    };
    if let Some(&(_, answer)) = words
        .iter()
        .find(|(word, _)| !line.is_empty() && word.starts_with(&line))
    {
        return Some(answer);
    }
    if question == Question::Columns {
        let count: usize = line.parse().ok()?;
        return Some([Answer::Dark, Answer::One, Answer::Several][count.min(2)]);
    }
    let numbers = line
        .split([' ', '\t', ',', ';'])
        .filter(|word| !word.is_empty());
    let numbers: Option<Vec<usize>> = numbers
        .map(|word| word.parse::<usize>().ok()?.checked_sub(1))
        .collect();
    match (question, &numbers?[..]) {
        (Question::Place, &[x, y]) if x < width && y < height => Some(Answer::Place(x, y)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_are_read_as_people_type_them() {
        for (question, line, answer) in [
            (Question::Picture, " Y\r", Some(Answer::Yes)),
            (Question::Picture, "", None),
            (Question::Color, "Gr", Some(Answer::Color(Color::Green))),
            (Question::Color, "1 1", None),
            (Question::Place, "32, 1", Some(Answer::Place(31, 0))),
            (Question::Place, "no", Some(Answer::Dark)),
            (Question::Place, "0 1", None),
            (Question::Place, "1 17", None),
            (Question::Place, "5", None),
            (Question::Columns, "1", Some(Answer::One)),
            (Question::Columns, "n", Some(Answer::Dark)),
            (Question::Columns, "3", Some(Answer::Several)),
            (Question::Columns, "yes", None),
        ] {
            assert_eq!(parse(question, line, (32, 16)), answer, "{line}");
        }
    }
}
