//! Finds the wiring, with a trial's chips.
//!
//! Every wiring that the layout can serve is a candidate. One output is lit at a time, chosen to
//! tell many candidates apart, and those that would have lit something else are dropped.

use super::{
    Answer, Question, bands,
    candidate::Candidate,
    colors::Colors,
    proof,
    tester::Tester,
    trial::{Probe, Trial, lighting},
};
use anyhow::Result;
use itertools::Itertools;

/// How many candidates a probe is rated on.
const SAMPLE: usize = 128;

#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// The wiring, as `KEY=VALUE`.
    Found(Vec<String>),
    /// No probe lit one LED alone, so a chip is likely wrong.
    NoSingleLed,
    /// Single LEDs lit, in places that fit no wiring. A wrong row chip can do that too.
    NoFit,
    /// One probe lit a single LED and another several, which no choice of chips explains.
    Contradiction,
}

/// When the [`bands::rare`] orders become candidates.
#[derive(Clone, Copy, PartialEq)]
pub enum RareOrders {
    /// Once no usual order fits. Scripts hold the answers to the probes that the usual ones lead to.
    Last,
    /// From the start, which takes fewer questions for them.
    AtOnce,
}

pub fn find(tester: &mut Tester, trial: &Trial, rare: RareOrders) -> Result<Outcome> {
    let mut search = Search {
        tester,
        trial,
        answers: Vec::new(),
    };
    Ok(match search.run(rare)? {
        Some(settings) => Outcome::Found(settings),
        None if !search.has_seen_an_led() => Outcome::NoSingleLed,
        None if matches!(search.answers.last(), Some((_, Answer::Several))) => {
            Outcome::Contradiction
        }
        None => Outcome::NoFit,
    })
}

struct Search<'a, 'b> {
    tester: &'a mut Tester<'b>,
    trial: &'a Trial,
    answers: Vec<(Probe, Answer)>,
}

fn is_an_led(answer: Answer) -> bool {
    matches!(answer, Answer::Color(_) | Answer::Place(..))
}

impl Search<'_, '_> {
    fn run(&mut self, rare: RareOrders) -> Result<Option<Vec<String>>> {
        let mut shapes = self.trial.shapes.clone();
        let colors = Colors::all(&shapes);
        let probes = Colors::probes(&colors);
        let Some(colors) = self.narrow(colors, &probes, Question::Color, Colors::lit_by)? else {
            return Ok(None);
        };

        shapes.retain(|shape| shape.sharing == colors.sharing);
        let probes = Candidate::probes(&shapes);
        let mut rounds = [bands::usual, bands::rare].map(|orders| Candidate::all(&shapes, orders));
        if rare == RareOrders::AtOnce {
            let [first, second] = &mut rounds;
            first.append(second);
        }
        let first_place = self.answers.len();
        let mut refused: Option<Candidate> = None;
        for mut candidates in rounds {
            let answers = &self.answers[first_place..];
            let differ = |a: &Candidate, b: &Candidate| {
                (probes.iter()).any(|&probe| a.lit_by(probe) != b.lit_by(probe))
            };
            candidates.retain(|one| {
                (answers.iter()).all(|&(probe, answer)| one.lit_by(probe) == answer)
                    && refused.as_ref().is_none_or(|refused| differ(one, refused))
            });
            let Some(found) =
                self.narrow(candidates, &probes, Question::Place, Candidate::lit_by)?
            else {
                continue;
            };
            let settings = found.settings(&colors);
            if self.confirm(&settings)? {
                return Ok(Some(settings));
            }
            refused = Some(found);
        }
        Ok(None)
    }

    fn has_seen_an_led(&self) -> bool {
        self.answers.iter().any(|&(_, answer)| is_an_led(answer))
    }

    /// Asks until no probe tells the remaining candidates apart, and gives the first of them.
    fn narrow<C>(
        &mut self,
        mut candidates: Vec<C>,
        probes: &[Probe],
        question: Question,
        lit_by: impl Fn(&C, Probe) -> Answer,
    ) -> Result<Option<C>> {
        while let Some(probe) = most_telling(&candidates, probes, &lit_by) {
            // Every panel has row 0.
            let outputs = &self.trial.outputs;
            self.tester
                .show(outputs, &lighting(outputs, [(probe, 0)]))?;
            let fits = |answer| candidates.iter().any(|one| lit_by(one, probe) == answer);
            let mut answer = self.tester.ask(question)?;
            // Until an LED has been seen, a wrong chip is likelier than a slip.
            if !fits(answer) && (is_an_led(answer) || self.has_seen_an_led()) {
                answer = self.tester.ask_again(question)?;
            }
            self.answers.push((probe, answer));
            candidates.retain(|one| lit_by(one, probe) == answer);
        }
        Ok(candidates.into_iter().next())
    }

    /// Whether the panel shows [`proof`] when it is driven with this wiring.
    fn confirm(&mut self, settings: &[String]) -> Result<bool> {
        let display = self.trial.draft.alone().rewired(settings).load()?;
        let mut picture = proof(display.map.width, display.map.height);
        if self.trial.colors < 3 {
            for pixel in picture.rgb.as_chunks_mut::<3>().0 {
                *pixel = [pixel[0] | pixel[1] | pixel[2]; 3];
            }
        }
        self.tester.show(&display, &picture)?;
        Ok(self.tester.ask(Question::Picture)? == Answer::Yes)
    }
}

/// The earliest of the probes with the most different answers. `None` if all agree on every probe.
fn most_telling<C>(
    candidates: &[C],
    probes: &[Probe],
    lit_by: impl Fn(&C, Probe) -> Answer,
) -> Option<Probe> {
    let first = candidates.first()?;
    let divides = |&probe: &Probe| {
        let answer = lit_by(first, probe);
        (candidates.iter()).any(|other| lit_by(other, probe) != answer)
    };
    // An odd step, since candidates come in runs whose lengths are powers of two.
    let sample = candidates.iter().step_by((candidates.len() / SAMPLE) | 1);
    let answers = |&probe: &Probe| {
        let answers = sample.clone().map(|one| lit_by(one, probe));
        answers.unique().count()
    };
    probes
        .iter()
        .copied()
        .rev()
        .filter(divides)
        .max_by_key(answers)
}
