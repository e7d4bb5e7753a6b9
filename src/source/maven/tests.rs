use std::fs;

use super::declare_releases;
use crate::source::{Language, Role, SourceFile};

fn plugins(version: &str) -> String {
    format!(
        "<plugins><plugin><artifactId>other</artifactId><version>3.1</version></plugin>\
         <plugin><artifactId>eo-maven-plugin</artifactId>{version}</plugin></plugins>"
    )
}

fn build(version: &str) -> String {
    format!("<build>{}</build>", plugins(&format!("<version>{version}</version>")))
}

fn property(name: &str, value: &str) -> String {
    format!("<properties><{name}>{value}</{name}></properties>")
}

/// The release of `module/src/a.eo` among poms with these contents, and any doubt about it.
fn declared(poms: &[(&str, &str)]) -> String {
    let root = tempfile::tempdir().unwrap();
    fs::create_dir_all(root.path().join("module/src")).unwrap();
    for (path, content) in poms {
        let wrapped =
            format!("<project xmlns='http://maven.apache.org/POM/4.0.0'>{content}</project>");
        let is_whole = content.contains("<project") || !path.ends_with(".xml");
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, if is_whole { content } else { &*wrapped }).unwrap();
    }
    let path = root.path().join("module/src/a.eo");
    let mut files = [SourceFile::new(path, Ok(String::new()), Language::Eo, Role::Checked)];
    let doubt = declare_releases(&mut files).doubts.pop();
    let release = files[0].release.map_or("none".to_owned(), |release| release.to_string());
    doubt.map_or(release.clone(), |doubt| format!("{release}: {}", doubt.cause))
}

fn in_module(parent: &str, child: &str) -> String {
    declared(&[("pom.xml", parent), ("module/pom.xml", child)])
}

#[test]
fn the_nearest_pom_decides() {
    assert_eq!(declared(&[("pom.xml", &build(" 0.29.5 <!-- old -->"))]), "0.29.5");
    assert_eq!(in_module(&build("0.29.5"), &build("0.49.0")), "0.49.0");
    assert_eq!(in_module(&build("0.29.5"), ""), "none");
}

#[test]
fn a_child_inherits_the_plugin_and_overrides_properties() {
    let parent = build("0.${minor}.1") + &property("minor", "${old}") + &property("old", "29");
    assert_eq!(in_module(&parent, "<parent/>"), "0.29.1");
    assert_eq!(in_module(&parent, &("<parent/>".to_owned() + &property("old", "33"))), "0.33.1");
    let child = "<parent><version>0.40.0</version></parent>";
    assert_eq!(in_module(&build("${project.version}"), child), "0.40.0");
}

#[test]
fn a_parent_is_found_by_its_path_and_known_by_its_name() {
    let base = build("0.29.0") + "<artifactId>base</artifactId>";
    let child = |parent: &str| format!("<parent>{parent}</parent>");
    assert_eq!(in_module(&base, &child("<artifactId>base</artifactId>")), "0.29.0");
    assert_eq!(in_module(&base, &child("<artifactId>remote</artifactId>")), "none");
    assert_eq!(in_module(&base, &child("<relativePath/>")), "none");
    let beside = child("<relativePath>../base.xml</relativePath>");
    assert_eq!(declared(&[("base.xml", &base), ("module/pom.xml", &beside)]), "0.29.0");
    assert_eq!(in_module(&base, &child("<relativePath>pom.xml</relativePath>")), "none");
}

#[test]
fn plugin_management_and_profiles_give_a_version_that_is_left_out() {
    let managed = plugins("<version>0.30.0</version>");
    let managed = format!("<build><pluginManagement>{managed}</pluginManagement></build>");
    assert_eq!(in_module(&managed, &format!("<parent/><build>{}</build>", plugins(""))), "0.30.0");
    assert_eq!(in_module(&build("0.31.0"), &format!("<parent/>{managed}")), "0.31.0");
    let active = "<activation><activeByDefault>true</activeByDefault></activation>";
    let profile = [active, &build("${eo}"), &property("eo", "0.32.0")].concat();
    let project = format!("<profiles><profile>{profile}</profile></profiles>");
    assert_eq!(in_module("", &(project + &property("eo", "0.1.0"))), "0.32.0");
}

#[test]
fn a_version_that_names_no_release_declares_none() {
    assert_eq!(in_module("", &build("0.35.2-SNAPSHOT")), "0.35.2");
    for version in ["1.0-SNAPSHOT", "0.0.0", "@project.version@"] {
        assert_eq!(in_module("", &build(version)), "none", "{version}");
    }
    assert_eq!(in_module("", &build("[0.30,)")), "none: \"[0.30,)\" names no single release");
}

/// A project for 0.50.0 with a profile for 0.40.0.
fn with_profile(activation: &str, config: &str) -> String {
    let profile = format!("<id>old</id><activation>{activation}</activation>{}", build("0.40.0"));
    let pom = format!("{}<profiles><profile>{profile}</profile></profiles>", build("0.50.0"));
    declared(&[("module/pom.xml", &pom), (".mvn/maven.config", config)])
}

#[test]
fn a_profile_wins_if_maven_would_turn_it_on() {
    let by_default = "<activeByDefault>true</activeByDefault>";
    let legacy = "<property><name>eo</name><value>legacy</value></property>";
    for (activation, config, release) in [
        ("", "", "0.50.0"),
        ("", "-B -P other,old", "0.40.0"),
        (by_default, "", "0.40.0"),
        (by_default, "-P!old", "0.50.0"),
        ("<file><exists>${basedir}/src</exists></file>", "", "0.40.0"),
        ("<file><missing>src</missing></file>", "", "0.50.0"),
        (legacy, "", "0.50.0"),
        (legacy, "--define\neo=legacy", "0.40.0"),
        ("<property><name>!ci</name></property>", "", "0.40.0"),
    ] {
        assert_eq!(with_profile(activation, config), release, "{activation} {config}");
    }
}

#[test]
fn a_profile_that_only_the_build_can_decide_is_named() {
    assert!(
        with_profile("<jdk>17</jdk>", "")
            .starts_with("0.50.0: the profile \"old\" asks for 0.40.0")
    );
    let only = format!("<profiles><profile><id>eo</id>{}</profile></profiles>", build("0.40.0"));
    assert!(in_module("", &only).starts_with("0.40.0: only the profile \"eo\""));
}

#[test]
fn maven_config_wins_over_a_property() {
    let pom = build("${eo}") + &property("eo", "0.50.0");
    assert_eq!(declared(&[("pom.xml", &pom), (".mvn/maven.config", "-Deo=0.40.0\n")]), "0.40.0");
}

#[test]
fn a_parent_of_another_version_is_passed_over() {
    let parent = build("0.29.0") + "<version>2</version>";
    assert_eq!(in_module(&parent, "<parent><version>1</version></parent>"), "none");
    let child =
        "<parent><version>0.40.0</version></parent>".to_owned() + &build("${parent.version}");
    assert_eq!(in_module(&parent, &child), "0.40.0");
}

#[test]
fn a_pom_beside_the_sources_may_claim_them() {
    let pom = |folder: &str| {
        let settings = format!(
            "<configuration><sourcesDir>${{basedir}}/{folder}</sourcesDir></configuration>"
        );
        format!("<build>{}</build>", plugins(&format!("<version>0.40.0</version>{settings}")))
    };
    assert_eq!(declared(&[("build/pom.xml", &pom("../module"))]), "0.40.0");
    assert_eq!(declared(&[("build/pom.xml", &pom("."))]), "none");
}

#[test]
fn what_maven_forgives_is_read() {
    let content = build("0.40.0");
    let pom = format!(
        "\n<?xml version='1.0'?><project xsi:a='b'><name>&oslash;</name>{content}</project>"
    );
    assert_eq!(declared(&[("pom.xml", &pom)]), "0.40.0");
}

#[test]
fn a_fault_names_its_cause() {
    assert!(in_module("", "<build>").contains("not valid XML"));
    assert!(in_module("<build>", "<parent/>").contains("not valid XML"));
    assert!(in_module("", &"<a>".repeat(200_000)).contains("not valid XML"));
    assert!(in_module("", &build("${eo}")).contains("defines the property \"eo\""));
    for value in ["${eo}", "${eo}${eo}"] {
        assert!(in_module("", &(build("${eo}") + &property("eo", value))).contains("without end"));
    }
}
