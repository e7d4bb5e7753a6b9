//! The little that Odin needs from one `pom.xml`.

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use crate::source::Span;

const PLUGIN: &str = "eo-maven-plugin";

/// Far more than any real pom has. It bounds the memory that a stray huge file takes.
const MAX_NODES: u32 = 1_000_000;

#[derive(Default)]
pub struct Pom {
    pub artifact: Option<String>,
    pub parent: Option<Parent>,
    /// Those it defines, and the versions that Maven offers as `project.*`.
    pub properties: FxHashMap<String, String>,
    /// The `hash` or the `tag` that it gives the plugin. It may name properties.
    pub revision: Option<String>,
    /// The version that each [`Section`] gives the plugin, in their order.
    versions: [Option<Version>; Section::ALL.len()],
}

pub struct Parent {
    pub artifact: Option<String>,
    /// A file or a folder. Empty if the parent is not on disk.
    pub relative_path: String,
}

pub struct Version {
    /// It may name properties.
    pub text: String,
    pub span: Span,
}

/// Where a pom may give a plugin's version.
#[derive(Clone, Copy)]
pub enum Section {
    Plugins,
    PluginManagement,
    /// Any profile, since which are active depends on the build's command line.
    Profiles,
}

impl Section {
    /// Each wins over the next, even from a parent.
    pub const ALL: [Self; 3] = [Self::Plugins, Self::PluginManagement, Self::Profiles];

    fn path(self) -> &'static str {
        match self {
            Self::Plugins => "build/plugins/plugin",
            Self::PluginManagement => "build/pluginManagement/plugins/plugin",
            Self::Profiles => "profiles/profile/build/plugins/plugin",
        }
    }
}

impl Pom {
    pub fn parse(text: &str) -> Result<Self, roxmltree::Error> {
        let options =
            ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options)?;
        let project = document.root_element();
        let parent = elements(project, "parent").first().map(|&parent| Parent {
            artifact: value(parent, "artifactId"),
            relative_path: value(parent, "relativePath").unwrap_or_else(|| "..".to_owned()),
        });
        Ok(Self {
            artifact: value(project, "artifactId"),
            parent,
            properties: properties(project),
            revision: revision(project),
            versions: Section::ALL.map(|section| plugin_version(project, section)),
        })
    }

    pub fn version(&self, section: Section) -> Option<&Version> {
        self.versions[section as usize].as_ref()
    }
}

fn plugins<'d, 't>(project: Node<'d, 't>, section: Section) -> impl Iterator<Item = Node<'d, 't>> {
    let all = elements(project, section.path()).into_iter();
    all.filter(|&plugin| value(plugin, "artifactId").as_deref() == Some(PLUGIN))
}

fn revision(project: Node) -> Option<String> {
    let settings = (Section::ALL.into_iter().flat_map(|section| plugins(project, section)))
        .flat_map(|it| {
            ["executions/execution/configuration", "configuration"].map(|path| elements(it, path))
        });
    settings.flatten().find_map(|it| value(it, "hash").or_else(|| value(it, "tag")))
}

fn plugin_version(project: Node, section: Section) -> Option<Version> {
    let version =
        plugins(project, section).flat_map(|plugin| elements(plugin, "version")).next()?;
    let range = version.range();
    Some(Version { text: text_of(version), span: Span::new(range.start, range.end) })
}

fn properties(project: Node) -> FxHashMap<String, String> {
    let mut profiles = elements(project, "profiles/profile");
    profiles.retain(|&it| value(it, "activation/activeByDefault").as_deref() == Some("true"));
    // The last definition holds, so a profile's wins over the project's.
    let defined = ([project].into_iter().chain(profiles))
        .flat_map(|holder| elements(holder, "properties"))
        .flat_map(|list| list.children().filter(Node::is_element))
        .map(|property| (property.tag_name().name().to_owned(), text_of(property)));
    let inherited = value(project, "parent/version");
    let own = value(project, "version").or(inherited.clone());
    let built_in = [("project.version", own), ("project.parent.version", inherited)];
    let built_in = built_in.into_iter().filter_map(|(name, text)| Some((name.to_owned(), text?)));
    defined.chain(built_in).collect()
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
