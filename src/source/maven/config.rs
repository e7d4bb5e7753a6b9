//! `.mvn/maven.config`: the flags that every Maven command of a project gets.

use rustc_hash::FxHashMap;

pub const CONFIG: &str = ".mvn/maven.config";

#[derive(Default)]
pub struct Config {
    /// These win over those of any pom.
    pub properties: FxHashMap<String, String>,
    /// Whether each profile that it names is turned on.
    pub profiles: FxHashMap<String, bool>,
}

impl Config {
    pub fn parse(text: &str) -> Self {
        let mut config = Self::default();
        let mut words =
            text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
        while let Some(word) = words.next() {
            let mut operand = |[short, long]: [&str; 2]| match word
                .strip_prefix(short)
                .or(word.strip_prefix(long))?
            {
                "" => words.next(),
                joined => Some(joined.trim_start_matches('=')),
            };
            if let Some(definition) = operand(["-D", "--define"]) {
                let (name, value) = definition.split_once('=').unwrap_or((definition, "true"));
                config.properties.insert(name.to_owned(), value.trim_matches('"').to_owned());
            } else if let Some(list) = operand(["-P", "--activate-profiles"]) {
                let choice = |id: &str| {
                    (
                        id.trim_start_matches(['!', '-', '+', '?']).to_owned(),
                        !id.starts_with(['!', '-']),
                    )
                };
                config.profiles.extend(list.split(',').map(choice));
            }
        }
        config
    }
}
