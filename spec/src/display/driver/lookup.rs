//! Finds the chip that `driver.chip`, `driver.vdd` and `driver.package` name, or says why there is none.

use crate::{
    chip::{
        CHIPS, Chip, Package,
        marking::{Marking, Part, names_package},
    },
    display::{
        DisplayError, Problem, RowChip, error::either, keys, kinds::unknown_word,
        settings::Settings,
    },
    spelling::shortened,
};

pub fn chip_and_package(
    settings: &Settings,
) -> Result<(&'static Chip, Option<&'static Package>), DisplayError> {
    let text = settings.require(&keys::CHIP)?;
    let marking = Marking::new(&text);
    let Part::Listed { name, suffix } = marking.part() else {
        return Err(settings.error_at(&[keys::CHIP.name], refusal(&text, &marking)));
    };
    let variants = || CHIPS.iter().filter(|chip| chip.name == name);
    let vdd = settings.get(&keys::VDD)?.unwrap_or(5.0);
    let Some(chip) = variants().find(|chip| chip.vdd == vdd) else {
        let supplies = either(variants().map(|chip| chip.vdd));
        let text = format!("the {name} has no rated timing at {vdd} V; use {supplies}");
        return settings.conflict(&[keys::VDD.name, keys::CHIP.name], &text);
    };
    let printed = (chip.packages.iter()).find(|package| names_package(suffix, package.name));
    Ok((chip, named_package(settings, chip)?.or(printed)))
}

fn refusal(text: &str, marking: &Marking) -> Problem {
    let printed = shortened(text).to_uppercase();
    let (found, wanted) = match marking.part() {
        Part::Pwm => (
            format!("the {printed}, a driver with its own PWM,"),
            "a shift-register driver. This one takes grey-scale values and a grey-scale clock, and \
             cannot show bit planes, so chainlight cannot drive a panel that has it"
                .to_owned(),
        ),
        Part::Relative { of } => {
            let outputs = CHIPS.iter().find(|chip| chip.name == of);
            let outputs = outputs.map_or(0, |chip| chip.outputs);
            (
                format!("the {printed}, whose timing chainlight does not know,"),
                format!(
                    "{of:?} as a stand-in, a close relative that also has {outputs} outputs, or \
                     \"generic\" for more careful timing"
                ),
            )
        }
        _ if RowChip::marked(marking).is_some() => (
            format!("the {printed}, which switches rows,"),
            "it in `panel.row_select`. The LED drivers are the most numerous chips on a panel"
                .to_owned(),
        ),
        _ => {
            let mut names: Vec<_> = CHIPS.iter().map(|chip| chip.name).collect();
            names.dedup();
            return Problem::UnknownMarking {
                marking: shortened(text),
                choices: either(names),
            };
        }
    };
    Problem::BadValue { found, wanted }
}

fn named_package(
    settings: &Settings,
    chip: &Chip,
) -> Result<Option<&'static Package>, DisplayError> {
    let Some(name) = settings.get(&keys::PACKAGE)? else {
        return Ok(None);
    };
    let known = || chip.packages.iter();
    let problem = match known().find(|package| package.name.eq_ignore_ascii_case(&name)) {
        None if known().all(|package| package.name.is_empty()) => Problem::BadValue {
            found: format!(
                "a package for the {}, of which only one is known,",
                chip.name
            ),
            wanted: "no `driver.package`".into(),
        },
        None => unknown_word(&name, known().map(|package| package.name), None),
        found => return Ok(found),
    };
    Err(settings.error_at(&[keys::PACKAGE.name], problem))
}
