//! Each module imports only from the layers before its own. Test code may import anything.

use std::fs;
use std::path::Path;

#[rustfmt::skip]
const LAYERS: &[&str] = &[
    "base", "source", "pull", "diagnostic", "eo", "procedural", "filter", "report", "export",
    "workspace", "server", "cli", "api", "fuzzing", "main",
];

#[rustfmt::skip]
const EO_STAGES: &[&str] = &[
    "name", "data", "runtime", "budget", "syntax", "outline", "lower", "semantics", "link", "calls",
    "load", "eval", "inherit", "fragile", "structure", "rules", "expression", "debug", "navigation",
];

/// Only `workspace` and the layers after it may name these.
const FRONT_ENDS: &[&str] = &["eo", "procedural"];

/// A path from the crate's root.
type ItemPath = Vec<String>;

/// Each file below `folder` that is not a test: its module and its text.
fn modules(folder: &Path, parent: &[String]) -> Vec<(ItemPath, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.to_vec();
        match name {
            "tests" | "lib" => continue,
            "mod" => {}
            _ => module.push(name.to_owned()),
        }
        if path.is_dir() {
            found.extend(modules(&path, &module));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push((module, fs::read_to_string(&path).unwrap()));
        }
    }
    found
}

fn source_modules() -> Vec<(ItemPath, String)> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[])
}

/// Every path in `text`, outside comments and the test module at its end.
fn paths(text: &str) -> Vec<ItemPath> {
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n");
    let (mut found, mut rest) = (Vec::new(), code.as_str());
    while let Some(start) = rest.find(is_in_name) {
        rest = read_path(&rest[start..], Vec::new(), &mut found);
    }
    found
}

/// Reads the rest of `path` from `text`, with `a::{b, c}` as two paths. Returns what follows it.
fn read_path<'t>(text: &'t str, mut path: ItemPath, found: &mut Vec<ItemPath>) -> &'t str {
    if let Some(mut list) = text.strip_prefix('{') {
        while !list.is_empty() {
            let rest = read_path(list.trim_start(), path.clone(), found);
            list = rest.trim_start_matches(|c| c != ',' && c != '}').trim_start_matches(',');
            if let Some(after) = list.trim_start().strip_prefix('}') {
                return after;
            }
        }
        return list;
    }
    let (name, rest) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
    path.push(name.to_owned());
    match rest.strip_prefix("::") {
        Some(rest) => read_path(rest, path, found),
        None => {
            found.push(path);
            rest
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Where a path that starts with `crate` or `super` leads from `module`.
fn resolve(module: &[String], path: &[String]) -> Option<ItemPath> {
    let levels = path.iter().take_while(|part| *part == "super").count();
    match path {
        [root, rest @ ..] if root == "crate" => Some(rest.to_vec()),
        _ if levels > 0 => Some([&module[..module.len() - levels], &path[levels..]].concat()),
        _ => None,
    }
}

fn may_import(module: &[String], target: &[String]) -> bool {
    let rank = |order: &[&str], name: &str| order.iter().position(|it| *it == name);
    let is_in_order =
        |order, from, to| rank(order, from).zip(rank(order, to)).is_some_and(|(a, b)| b <= a);
    match (module, target) {
        ([from, stage, ..], [to, other, ..]) if from == "eo" && to == "eo" => {
            is_in_order(EO_STAGES, stage, other)
        }
        ([from, ..], [to, ..]) if from != to && FRONT_ENDS.contains(&to.as_str()) => {
            is_in_order(LAYERS, from, "workspace")
        }
        ([from, ..], [to, ..]) => is_in_order(LAYERS, from, to),
        _ => true,
    }
}

fn violations(module: &[String], text: &str) -> Vec<String> {
    (paths(text).iter())
        .filter_map(|path| resolve(module, path))
        .filter(|target| !may_import(module, target))
        .map(|target| format!("{} imports {}", module.join("::"), target.join("::")))
        .collect()
}

#[test]
fn imports_follow_the_order_of_the_layers() {
    let modules = source_modules();
    let found: Vec<_> =
        modules.iter().flat_map(|(module, text)| violations(module, text)).collect();
    assert!(found.is_empty(), "against LAYERS or EO_STAGES:\n{}", found.join("\n"));
}

#[test]
fn every_module_has_a_place_in_the_order() {
    for (module, _) in source_modules() {
        assert!(LAYERS.contains(&module[0].as_str()), "add {module:?} to LAYERS");
        if let [layer, stage, ..] = &module[..] {
            assert!(
                layer != "eo" || EO_STAGES.contains(&stage.as_str()),
                "add {stage} to EO_STAGES"
            );
        }
    }
}

#[test]
fn no_stage_after_lowering_reads_a_syntax_tree() {
    for (module, text) in source_modules().into_iter().filter(|it| it.0[0] == "eo") {
        let may_read =
            module.get(1).is_none_or(|it| ["syntax", "outline", "lower"].contains(&&**it));
        let mut imports = paths(&text).into_iter().filter_map(|path| resolve(&module, &path));
        assert!(
            may_read || !imports.any(|it| it.starts_with(&["eo".into(), "syntax".into()])),
            "{module:?}"
        );
    }
}

#[test]
fn no_format_names_a_rule() {
    let is_variant = |name: &str| name.starts_with(char::is_uppercase) && name != "ALL";
    let names_a_rule =
        |path: &ItemPath| path.windows(2).any(|it| it[0] == "Rule" && is_variant(&it[1]));
    for (module, text) in source_modules() {
        if ["report", "export"].contains(&module[0].as_str()) {
            assert_eq!(paths(&text).into_iter().find(names_a_rule), None, "in {module:?}");
        }
    }
}

#[test]
fn an_import_against_the_order_is_seen_in_any_spelling() {
    let count = |module: &str, text| {
        violations(&module.split("::").map(str::to_owned).collect::<Vec<_>>(), text).len()
    };
    assert_eq!(count("source::file", "use crate::diagnostic::Rule;"), 1);
    assert_eq!(count("source::file", "use crate::{base::id, cli::{self, main}, Rule};"), 3);
    assert_eq!(count("source::file", "fn f(x: super::super::report::Place) {}"), 1);
    assert_eq!(count("eo::eval", "use super::{inherit::Table, calls::Program};"), 1);
    assert_eq!(count("eo::eval::machine", "fn f() { g(crate::eo::inherit::search()) }"), 1);
    assert_eq!(count("procedural", "use crate::eo;"), 1);
    assert_eq!(count("report::json", "use crate::procedural::kirpitch;"), 1);
    assert_eq!(count("workspace", "use crate::{eo, procedural};"), 0);
    assert_eq!(count("base::id", "/// [`crate::cli`]\nmod tests {\nuse crate::cli;\n}"), 0);
}
