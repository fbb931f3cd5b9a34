//! One gain rule, such as `0.5`, `red=12mA` or `lane2.chip0=0.4`.

use super::GainError;
use crate::{map::Color, spelling::shortened};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Amount {
    Factor(f64),
    Milliamps(f64),
}

/// It applies to the units that have all that it names.
#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    pub color: Option<Color>,
    pub lane: Option<usize>,
    pub chip: Option<usize>,
    pub amount: Amount,
}

impl Rule {
    pub fn parse(text: &str) -> Result<Self, GainError> {
        let syntax = || GainError::Syntax(shortened(text));
        let lower = text.to_ascii_lowercase();
        let (targets, amount) = lower.rsplit_once('=').unwrap_or(("all", &lower));
        let number = |text: &str| {
            text.parse()
                .ok()
                .filter(|n: &f64| n.is_finite())
                .ok_or_else(syntax)
        };
        let mut rule = Self {
            color: None,
            lane: None,
            chip: None,
            amount: match amount.strip_suffix("ma") {
                Some(milliamps) => Amount::Milliamps(number(milliamps)?),
                None => Amount::Factor(number(amount)?),
            },
        };
        for target in targets.split('.') {
            let index = |name| target.strip_prefix(name)?.parse().ok();
            match (target.parse(), index("lane"), index("chip")) {
                _ if target == "all" => {}
                (Ok(color), ..) if color != Color::Single => rule.color = Some(color),
                (_, Some(lane), _) => rule.lane = Some(lane),
                (_, _, Some(chip)) => rule.chip = Some(chip),
                _ => return Err(syntax()),
            }
        }
        Ok(rule)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_may_name_red_green_or_blue_and_not_white() {
        let color = |text| Rule::parse(text).map(|rule| rule.color);
        assert_eq!(color("R=0.5"), Ok(Some(Color::Red)));
        assert_eq!(color("lane1.blue=9mA"), Ok(Some(Color::Blue)));
        assert_eq!(color("all=0.5"), Ok(None));
        assert_eq!(color("w=0.5"), Err(GainError::Syntax("w=0.5".into())));
    }
}
