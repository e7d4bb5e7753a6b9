//! Nesting has a limit, and chains have none.

use super::{analyze, run, sources};
use crate::base::limits::{MAX_NESTING, too_deep};
use crate::diagnostic::Options;
use crate::procedural;
use crate::source::Language::{self, AtomC, Kirpitch, Toyl, X};
use crate::workspace::syntax_tree;

/// Repeats each part of `template` that stands between `<<` and `>>`.
fn repeated(template: &str, times: usize) -> String {
    let parts = template.split("<<").flat_map(|part| part.split(">>")).enumerate();
    parts.map(|(index, part)| part.repeat(if index % 2 == 1 { times } else { 1 })).collect()
}

#[track_caller]
fn is_clean(language: Language, template: &str, times: usize) {
    let text = repeated(template, times);
    let findings = analyze(language, &text).findings;
    assert!(findings.is_empty(), "{template}: {}", findings[0].message);
    let sources = sources(language, &text);
    assert!(syntax_tree(&sources[0]).is_ok(), "{template}");
    if language == Kirpitch {
        assert_eq!(run(&sources, 2).unwrap().unwrap(), 1, "{template}");
    }
}

#[test]
fn nesting_is_refused_past_the_limit() {
    for (language, template) in [
        (Toyl, "<<(>>1<<)>>;"),
        (Toyl, "<<if (true) then {>> <<}>>"),
        (Toyl, "<<fun f() {>> <<}>>"),
        (Toyl, "<<if (true) then >>1<< else 2>>;"),
        (AtomC, "int v[1]; void f() { <<v[>>0<<]>>; }"),
        (AtomC, "void f() { <<while (1) >>; }"),
        (Kirpitch, "f(x) { return x } main() { return <<f(>>1<<)>> }"),
        (Kirpitch, "main() { <<if (1) >>return 1 }"),
        (X, "int n = <<{ if (true) return 1 + int >>{ return 1; }<< else return 2; }>>"),
        (X, "int n = <<if (true) >>1<< else 2>>;"),
        (X, "int n = <<int(>>1<<)>>;"),
        (X, "int n = <<(int () >>1<<)()>>;"),
        (AtomC, "void f() { <<for (;;) >>; }"),
    ] {
        is_clean(language, template, MAX_NESTING - 1);
        let findings = analyze(language, &repeated(template, MAX_NESTING + 1)).findings;
        assert_eq!(findings[0].message, too_deep(), "{template}");
    }
}

/// Runs on a stack that a pass would overflow if it took a frame for each link of a chain.
#[test]
fn chains_do_not_use_the_call_stack() {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(256 << 10).build().unwrap();
    for (language, template) in [
        (Toyl, "1<< - 2 * 3>>;"),
        (Toyl, "<<if (true) then 1 else 2 + >>3;"),
        (AtomC, "void f(int n) { <<n = >><<(int) >><<-!>>1; }"),
        (AtomC, "struct S { struct S all[1]; }; void f(struct S s) { s<<.all[0]>>; }"),
        (AtomC, "void f() { <<if (1) return; else >>; }"),
        (Kirpitch, "main() { var x return <<x *= >><<++ -- >>x++<< - +>> || 1 }"),
        (Kirpitch, "main() { <<if (0) return 0 else >>return 1<< && 1>> }"),
        (AtomC, "int v[1<< + 1>>];"),
        (X, "int n; <<n = >>1"),
        (X, "int n = <<if (true) 1 else >>2;"),
        (X, "real r = <<->>1<< + int { return 1; }>>;"),
    ] {
        let sources = sources(language, &repeated(template, 5_000));
        pool.install(|| {
            let findings = procedural::analyze(&sources, &Options::default()).findings;
            assert!(findings.is_empty(), "{template}: {}", findings[0].message);
            let tree = procedural::syntax_tree(&sources[0]).unwrap();
            assert!(tree.len() < 100 * sources[0].text.len(), "{template}");
        });
    }
}

#[test]
fn a_long_cycle_of_modules_and_calls_is_one_loop() {
    const COUNT: usize = 5_000;
    let module = |n| {
        let next = (n + 1) % COUNT;
        format!("//- m{n}/it.ksc\nimport \"../m{next}/it\" f{n}() {{ f{next}() }}\n")
    };
    let modules: String = (0..COUNT).map(module).collect();
    let findings = analyze(Kirpitch, &format!("import \"m0/it\"\n{modules}")).findings;
    assert_eq!(findings.iter().map(|finding| finding.chain.len()).collect::<Vec<_>>(), [COUNT]);
}
