use std::fs;

use tempfile::TempDir;

use super::{BaselineMode, Error, Progress, Settings, Workspace};

const CLEAN: &str = "[] > a\n  1 > @\n";
const CYCLE: &str = "[] > a\n  a > @\n";
const NOTHING: [&str; 0] = [];

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn open(folder: &TempDir) -> Workspace {
    Workspace::new(vec![folder.path().into()], &Settings::find(folder.path()).unwrap())
}

/// Each finding as `FILE RULE`.
fn findings(workspace: &Workspace) -> Vec<String> {
    let outcome = workspace.run(&Progress::default()).unwrap();
    let findings = outcome.analysis.findings.iter().map(|finding| {
        let file = outcome.sources[finding.location.file].path.file_name().unwrap();
        format!("{} {}", file.display(), finding.rule.name())
    });
    findings.collect()
}

#[test]
fn each_run_sees_the_disk_as_it_is_now() {
    let folder = folder_with(&[("a.eo", CLEAN)]);
    let workspace = open(&folder);
    assert_eq!(findings(&workspace), NOTHING);
    fs::write(folder.path().join("a.eo"), CYCLE).unwrap();
    assert_eq!(findings(&workspace), ["a.eo decoration-cycle"]);
    fs::remove_file(folder.path().join("a.eo")).unwrap();
    assert!(matches!(workspace.run(&Progress::default()), Err(Error::NoSources { .. })));
}

#[test]
fn unsaved_text_shows_and_clears_findings_in_other_files() {
    let folder = folder_with(&[("a.eo", CLEAN), ("lib/b.eo", "[] > b\n  a > @\n")]);
    let mut workspace = open(&folder);
    workspace.unsaved.insert(folder.path().join("lib/../a.eo"), "[] > c\r\n  1 > @\r\n".into());
    assert_eq!(findings(&workspace), ["b.eo undefined-decoratee"]);
    workspace.unsaved.clear();
    assert_eq!(findings(&workspace), NOTHING);
}

#[test]
fn a_file_that_was_never_saved_counts_where_a_saved_one_would() {
    let folder = folder_with(&[("odin.toml", "exclude = 'made/'")]);
    let mut workspace = open(&folder);
    for path in ["src/new.eo", "made/excluded.eo", "notes.txt"] {
        workspace.unsaved.insert(folder.path().join(path), CYCLE.into());
    }
    workspace.unsaved.insert(folder.path().with_file_name("outside.eo"), CYCLE.into());
    assert_eq!(findings(&workspace), ["new.eo decoration-cycle"]);
    workspace.paths.push(folder.path().join("src/new.eo"));
    assert_eq!(findings(&workspace), ["new.eo decoration-cycle"]);
}

#[test]
fn a_file_named_alone_imports_unsaved_text() {
    let folder = folder_with(&[("b.eo", "[] > b\n  a > @\n")]);
    let mut workspace = Workspace::new(vec![folder.path().join("b.eo")], &Settings::default());
    assert_eq!(findings(&workspace), ["b.eo undefined-decoratee"]);
    workspace.unsaved.insert(folder.path().join("a.eo"), CLEAN.into());
    assert_eq!(findings(&workspace), NOTHING);
}

#[test]
fn settings_hold_away_from_the_working_folder() {
    let folder = folder_with(&[
        ("odin.toml", "library = 'vendor'\nignore = 'undefined-decoratee'"),
        ("vendor/a.eo", CYCLE),
        ("src/b.eo", "[] > b\n  nobody > @\n"),
    ]);
    let settings = Settings::find(&folder.path().join("src")).unwrap();
    assert_eq!(findings(&Workspace::new(vec![folder.path().into()], &settings)), NOTHING);
}

#[test]
fn a_recorded_baseline_hides_its_findings_in_later_runs() {
    let folder = folder_with(&[("odin.toml", "baseline = 'known.json'"), ("a.eo", CYCLE)]);
    let known = folder.path().join("known.json");
    let reading = open(&folder);
    let recording =
        Workspace { baseline: Some(BaselineMode::Record(known.clone())), ..open(&folder) };
    let recorded = recording.run(&Progress::default()).unwrap().recorded.unwrap();
    assert!(matches!(reading.run(&Progress::default()), Err(Error::Baseline { .. })));

    recorded.write(&mut fs::File::create(known).unwrap()).unwrap();
    let outcome = reading.run(&Progress::default()).unwrap();
    assert_eq!((outcome.baselined, outcome.analysis.findings.len()), (1, 0));
}
