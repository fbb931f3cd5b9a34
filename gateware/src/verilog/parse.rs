//! Splits a module of rust-hdl 0.46 into its parts. Anything that it does not know is a panic, so
//! no line can be lost.

use super::{tidy, translate::RawModule};

/// A port or a signal, such as `output reg [7:0] row`.
#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    /// Its keywords, such as `input wire` or `reg`.
    pub kind: String,
    pub width: usize,
    pub name: String,
}

impl Declaration {
    fn parse(line: &str) -> Self {
        let mut words: Vec<_> = line.trim_end_matches(';').split_whitespace().collect();
        let name = words.pop().expect("a declaration has a name").into();
        let width = words
            .pop_if(|word| word.starts_with('['))
            .map_or(1, |range| {
                let top_bit = range.trim_start_matches('[').trim_end_matches(":0]");
                top_bit.parse::<usize>().expect("a range ends at bit 0") + 1
            });
        Self {
            kind: words.join(" "),
            width,
            name,
        }
    }

    /// Its range, or nothing for a single bit.
    pub fn range(&self) -> String {
        match self.width {
            1 => String::new(),
            width => format!("[{}:0]", width - 1),
        }
    }
}

/// One instance of another module.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Instance {
    pub name: String,
    /// Each of the form `.port(signal)`.
    pub connections: Vec<String>,
}

/// A module, without its name or the names of the modules that it uses.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub ports: Vec<Declaration>,
    /// The name and the value of each `localparam`.
    pub constants: Vec<(String, String)>,
    /// The signals that meet the ports of instances. Each is named `instance$port`.
    pub links: Vec<Declaration>,
    pub locals: Vec<Declaration>,
    pub instances: Vec<Instance>,
    /// Its `always` blocks and the like, tidied and indented.
    pub body: String,
}

impl Module {
    pub fn parse(raw: &RawModule) -> Self {
        let mut module = Self::default();
        let (mut section, mut states, mut body) = ("", Vec::new(), Vec::new());
        let lines = raw
            .text
            .lines()
            .take_while(|line| !line.starts_with("endmodule"));
        for line in lines.filter(|line| !line.trim().is_empty()) {
            let text = line.trim();
            if let Some(title) = text.strip_prefix("// ")
                && !section.starts_with("Update code")
            {
                section = title;
                continue;
            }
            match section {
                _ if line.starts_with("module ") => {}
                "Module arguments" => module.ports.push(Declaration::parse(text)),
                "Constant declarations" => module.constants.push(constant(text)),
                "Enums" => states.push(constant(text)),
                "Stub signals" => module.links.push(Declaration::parse(text)),
                "Local signals" => module.locals.push(Declaration::parse(text)),
                "Sub module instances" => module.add_instance_line(text),
                "Update code" | "Update code (custom)" | "Update code (wrapper)" => body.push(line),
                _ => panic!("rust-hdl wrote `{text}` under `{section}`"),
            }
        }
        module.body = match section {
            "Update code (wrapper)" => tidy::wrapper(&body),
            _ => tidy::kernel(&body),
        };
        // rust-hdl also declares the states in the register that holds them, and gives that a
        // 64-bit initial value. Without both it is a register like any other of its width.
        if states.iter().any(|(name, _)| module.body.contains(name)) {
            module.constants.extend(states);
        } else if let Some(q) = module.ports.iter().find(|port| port.name == "q") {
            module.body = (module.body).replace("q = 64'h0;", &format!("q = {}'h0;", q.width));
        }
        module
    }

    fn add_instance_line(&mut self, text: &str) {
        if let Some((_, name)) = text.strip_suffix('(').and_then(|text| text.split_once(' ')) {
            self.instances.push(Instance {
                name: name.into(),
                connections: Vec::new(),
            });
        } else if text != ");" {
            let instance = self.instances.last_mut().expect("a port has an instance");
            instance.connections.push(text.trim_end_matches(',').into());
        }
    }
}

fn constant(line: &str) -> (String, String) {
    let definition = line.trim_start_matches("localparam").trim_end_matches(';');
    let (name, value) = definition.split_once('=').expect("a constant has a value");
    (name.trim().into(), tidy::sized_decimal(value.trim()))
}
