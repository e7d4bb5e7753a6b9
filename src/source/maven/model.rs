//! What Maven makes of a pom with its parents and its profiles.

use std::path::PathBuf;
use std::sync::Arc;

use super::config::Config;
use super::pom::{Build, Condition, Plugin, Profile};
use super::{MAX_STEPS, PomDoubt, PomFile, Taken};
use crate::source::{Release, Span};

/// What a project's poms say about the EO plugin.
#[derive(Clone, Default)]
pub struct Declared {
    pub release: Option<Release>,
    /// Of the standard library.
    pub revision: Option<Arc<str>>,
    /// The plugin's `sourcesDir`.
    pub sources: Option<PathBuf>,
    pub doubt: Option<Arc<PomDoubt>>,
}

/// What the first pom of `line` builds with. The others are its ancestors.
pub fn declared(line: &[Arc<PomFile>], config: &Config) -> Declared {
    let usual = Model::new(line, config, None).declared();
    let profiles = line.iter().flat_map(|file| file.pom.profiles.iter().map(move |it| (file, it)));
    for (file, profile) in profiles.filter(|it| !config.profiles.contains_key(&it.1.id)) {
        let is_open = Model::holds(profile, &line[0], config).is_none();
        if !is_open && usual.release.is_some() {
            continue;
        }
        let with_it = Model::new(line, config, Some(profile)).declared();
        let Some(other) = with_it.release.filter(|&it| Some(it) != usual.release) else { continue };
        let (id, span) =
            (&profile.id, profile.build.plugin.as_ref().map_or(Span::default(), |it| it.span));
        let (cause, declared) = match usual.release {
            Some(_) => (
                format!(
                    "the profile \"{id}\" asks for {other}, and only the build knows whether it is active"
                ),
                usual,
            ),
            None => {
                (format!("only the profile \"{id}\" names it, which may not be active"), with_it)
            }
        };
        let taken = declared.release.map_or(Taken::Guess, Taken::Release);
        return Declared { doubt: Some(file.doubt(span, cause, taken)), ..declared };
    }
    usual
}

struct Model<'a> {
    project: &'a PomFile,
    config: &'a Config,
    /// Each wins over the next.
    builds: Vec<(&'a PomFile, &'a Build)>,
}

impl<'a> Model<'a> {
    /// `assumed` counts as active.
    fn new(line: &'a [Arc<PomFile>], config: &'a Config, assumed: Option<&Profile>) -> Self {
        let mut builds = Vec::new();
        for file in line.iter().map(Arc::as_ref) {
            let choice = |profile: &Profile| config.profiles.get(&profile.id).copied();
            let is_active = |profile: &&Profile| {
                assumed.is_some_and(|it| std::ptr::eq(it, *profile))
                    || choice(profile)
                        .unwrap_or_else(|| Self::holds(profile, &line[0], config) == Some(true))
            };
            let mut active: Vec<_> = file.pom.profiles.iter().filter(is_active).collect();
            // Any other profile of a pom turns its default ones off.
            if active.is_empty() {
                active.extend(
                    file.pom
                        .profiles
                        .iter()
                        .filter(|it| it.is_active_by_default && choice(it).is_none()),
                );
            }
            builds.extend(
                active
                    .into_iter()
                    .rev()
                    .map(|it| &it.build)
                    .chain([&file.pom.build])
                    .map(|it| (file, it)),
            );
        }
        Self { project: &line[0], config, builds }
    }

    /// Whether the conditions of `profile` turn it on. `None` if only the build knows.
    fn holds(profile: &Profile, project: &PomFile, config: &Config) -> Option<bool> {
        let holds = |condition: &Condition| match condition {
            Condition::File { path, exists } => {
                let path = path.replace("${project.basedir}", ".").replace("${basedir}", ".");
                (!path.contains("${")).then(|| project.folder().join(path).exists() == *exists)
            }
            Condition::Property { name, .. }
                if name.trim_start_matches('!').starts_with("env.") =>
            {
                None
            }
            Condition::Property { name, value: None } => Some(
                config.properties.contains_key(name.trim_start_matches('!'))
                    != name.starts_with('!'),
            ),
            Condition::Property { name, value: Some(value) } => {
                let is_it = config
                    .properties
                    .get(name)
                    .is_some_and(|it| it == value.trim_start_matches('!'));
                Some(is_it != value.starts_with('!'))
            }
            Condition::Unknown => None,
        };
        let outcomes: Vec<_> = profile.conditions.iter().map(holds).collect();
        if outcomes.is_empty() || outcomes.contains(&Some(false)) {
            return Some(false);
        }
        outcomes.into_iter().try_fold(true, |_, outcome| outcome)
    }

    fn declared(&self) -> Declared {
        let setting = |get: fn(&Plugin) -> &Option<String>, properties: &[&str]| {
            let configured = self.plugins().find_map(|(_, it)| get(it).as_deref());
            let text =
                configured.or_else(|| properties.iter().find_map(|name| self.property(name)))?;
            self.expand(text).ok().filter(|it| !it.is_empty())
        };
        let (release, doubt) = self.release().map_or_else(|it| (None, Some(it)), |it| (it, None));
        Declared {
            release,
            revision: setting(|it| &it.revision, &["eo.hash", "eo.tag"]).map(Arc::from),
            sources: setting(|it| &it.sources, &["eo.sourcesDir"])
                .map(|it| self.project.folder().join(it)),
            doubt,
        }
    }

    /// One in `plugins` wins over one in `pluginManagement`, even from a parent.
    fn plugins(&self) -> impl Iterator<Item = (&'a PomFile, &'a Plugin)> {
        let used = self.builds.iter().filter_map(|&(file, it)| Some((file, it.plugin.as_ref()?)));
        used.chain(self.builds.iter().filter_map(|&(file, it)| Some((file, it.managed.as_ref()?))))
    }

    fn release(&self) -> Result<Option<Release>, Arc<PomDoubt>> {
        let with_version = self.plugins().find(|(_, it)| it.version.is_some());
        let Some((file, plugin)) = with_version.or_else(|| self.plugins().next()) else {
            return Ok(None);
        };
        let doubt = |cause, taken| file.doubt(plugin.span, cause, taken);
        let version = plugin.version.as_ref().ok_or_else(|| {
            doubt("no pom on disk gives the plugin a version".into(), Taken::Guess)
        })?;
        let text = self.expand(version).map_err(|cause| doubt(cause, Taken::Nothing))?;
        // EO's own repository builds with `1.0-SNAPSHOT` at every tag, and templates say `0.0.0`.
        if text == "1.0-SNAPSHOT" || text == "0.0.0" || text.starts_with('@') {
            return Ok(None);
        }
        let release = text.split('-').next().and_then(|number| number.parse().ok());
        release
            .map(Some)
            .ok_or_else(|| doubt(format!("\"{text}\" names no single release"), Taken::Guess))
    }

    fn property(&self, name: &str) -> Option<&'a str> {
        let (pom, defined) =
            (&self.project.pom, || self.builds.iter().find_map(|it| it.1.properties.get(name)));
        let of_project = match name.trim_start_matches("project.").trim_start_matches("pom.") {
            "basedir" => return Some("."),
            "version" => pom.version.as_ref(),
            "parent.version" => pom.parent.as_ref().and_then(|it| it.version.as_ref()),
            _ => None,
        };
        let prefixed = of_project.filter(|_| name.starts_with("project."));
        prefixed
            .or(self.config.properties.get(name))
            .or_else(defined)
            .or(of_project)
            .map(String::as_str)
    }

    /// Replaces each `${name}` in `written`.
    fn expand(&self, written: &str) -> Result<String, String> {
        const LONGEST: usize = 1000;
        let mut text = written.to_owned();
        for _ in 0..MAX_STEPS {
            let Some((before, rest)) = text.split_once("${") else { return Ok(text) };
            let Some((name, after)) = rest.split_once('}') else { return Ok(text) };
            let value = self
                .property(name)
                .ok_or_else(|| format!("no pom on disk defines the property \"{name}\""))?;
            text = [before, value, after].concat();
            if text.len() > LONGEST {
                break;
            }
        }
        Err(format!("the properties in \"{written}\" expand without end"))
    }
}
