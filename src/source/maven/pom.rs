//! The little that Odin needs from one `pom.xml`.

use roxmltree::{Document, Error, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use crate::source::Span;

const PLUGIN: &str = "eo-maven-plugin";

/// Far more than any real pom has. It bounds the memory that a stray huge file takes.
const MAX_NODES: u32 = 1_000_000;
const MAX_REPAIRS: usize = 32;

pub struct Pom {
    pub artifact: Option<String>,
    /// Its own, or else its parent's.
    pub version: Option<String>,
    pub parent: Option<Parent>,
    pub build: Build,
    pub profiles: Vec<Profile>,
}

pub struct Parent {
    pub artifact: Option<String>,
    pub version: Option<String>,
    /// A file or a folder. Empty if the parent is not on disk.
    pub relative_path: String,
}

/// What a project or one of its profiles says.
pub struct Build {
    pub properties: FxHashMap<String, String>,
    pub plugin: Option<Plugin>,
    /// The one in `pluginManagement`.
    pub managed: Option<Plugin>,
}

/// Each text may name properties.
pub struct Plugin {
    pub version: Option<String>,
    /// Of its version, or else of its name.
    pub span: Span,
    /// Its `hash` or its `tag`.
    pub revision: Option<String>,
    pub sources: Option<String>,
}

pub struct Profile {
    pub id: String,
    pub is_active_by_default: bool,
    /// All must hold.
    pub conditions: Vec<Condition>,
    pub build: Build,
}

pub enum Condition {
    File {
        path: String,
        exists: bool,
    },
    /// A `!` in front of the name or the value negates it.
    Property {
        name: String,
        value: Option<String>,
    },
    /// The JDK, the system, or anything else that only the build knows.
    Unknown,
}

impl Pom {
    /// Maven's parser forgives more than XML does. Each repair keeps all offsets.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut text = text.to_owned();
        for _ in 0..MAX_REPAIRS {
            let error = match Self::of_xml(&text) {
                Ok(pom) => return Ok(pom),
                Err(error) => error,
            };
            let (old, new) = match &error {
                Error::UnexpectedDeclaration(_) => ("<?xml".to_owned(), "<?___".to_owned()),
                Error::UnknownNamespace(prefix, _) => (format!("{prefix}:"), format!("{prefix}_")),
                Error::UnknownEntityReference(name, _) => {
                    (format!("&{name};"), format!("_{name};"))
                }
                _ => return Err(error),
            };
            text = text.replace(&old, &new);
        }
        Self::of_xml(&text)
    }

    fn of_xml(text: &str) -> Result<Self, Error> {
        let options =
            ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options)?;
        let project = document.root_element();
        let parent = elements(project, "parent").first().map(|&parent| Parent {
            artifact: value(parent, "artifactId"),
            version: value(parent, "version"),
            relative_path: value(parent, "relativePath").unwrap_or_else(|| "..".to_owned()),
        });
        Ok(Self {
            artifact: value(project, "artifactId"),
            version: value(project, "version").or_else(|| value(project, "parent/version")),
            parent,
            build: build(project),
            profiles: elements(project, "profiles/profile").into_iter().map(profile).collect(),
        })
    }
}

fn build(holder: Node) -> Build {
    let properties = elements(holder, "properties")
        .into_iter()
        .flat_map(|list| list.children().filter(Node::is_element));
    Build {
        properties: properties.map(|it| (it.tag_name().name().to_owned(), text_of(it))).collect(),
        plugin: plugin(holder, "build/plugins/plugin"),
        managed: plugin(holder, "build/pluginManagement/plugins/plugin"),
    }
}

fn plugin(holder: Node, path: &str) -> Option<Plugin> {
    let mut all = elements(holder, path).into_iter();
    let plugin = all.find(|&it| value(it, "artifactId").as_deref() == Some(PLUGIN))?;
    let settings = ["executions/execution/configuration", "configuration"]
        .map(|it| elements(plugin, it))
        .concat();
    let range = ["version", "artifactId"].iter().find_map(|it| elements(plugin, it).pop())?.range();
    Some(Plugin {
        version: value(plugin, "version"),
        span: Span::new(range.start, range.end),
        revision: settings.iter().find_map(|&it| value(it, "hash").or_else(|| value(it, "tag"))),
        sources: settings.iter().find_map(|&it| value(it, "sourcesDir")),
    })
}

fn profile(profile: Node) -> Profile {
    let condition = |node: Node| match node.tag_name().name() {
        "activeByDefault" => None,
        "file" if let Some(path) = value(node, "exists") => {
            Some(Condition::File { path, exists: true })
        }
        "file" if let Some(path) = value(node, "missing") => {
            Some(Condition::File { path, exists: false })
        }
        "property" if let Some(name) = value(node, "name") => {
            Some(Condition::Property { name, value: value(node, "value") })
        }
        _ => Some(Condition::Unknown),
    };
    let activation = elements(profile, "activation").into_iter().flat_map(|it| it.children());
    Profile {
        id: value(profile, "id").unwrap_or_else(|| "default".to_owned()),
        is_active_by_default: value(profile, "activation/activeByDefault").as_deref()
            == Some("true"),
        conditions: activation.filter(Node::is_element).filter_map(condition).collect(),
        build: build(profile),
    }
}

/// The elements at `path` below `node`, in whatever namespace.
fn elements<'d, 't>(node: Node<'d, 't>, path: &str) -> Vec<Node<'d, 't>> {
    path.split('/').fold(vec![node], |nodes, name| {
        let children = nodes.iter().flat_map(Node::children);
        children.filter(|child| child.tag_name().name() == name).collect()
    })
}

fn value(node: Node, path: &str) -> Option<String> {
    elements(node, path).first().copied().map(text_of)
}

fn text_of(element: Node) -> String {
    let parts = element.children().filter(Node::is_text).filter_map(|part| part.text());
    parts.collect::<String>().trim().to_owned()
}
