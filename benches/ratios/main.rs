//! Speed and memory as ratios, each taken side by side in one run: `cargo bench`.
//! `cargo bench -- server` takes only the language server's.

mod programs;
mod server;

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

const FILES: usize = 13_000;
const MIB: f64 = (1 << 20) as f64;

/// The text of each file of a repository.
type Classes = fn(usize) -> String;

const FAMILIES_OF_4: Classes = |index| programs::class(index, (index % 4 > 0).then(|| index - 1));
const ONE_FAMILY: Classes = |index| programs::class(index, index.checked_sub(1).map(|it| it / 8));

fn main() -> io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    println!("{:<52}{:>12}{:>12}{:>8}{:>8}", "", "odin", "against", "ratio", "target");
    if !env::args().any(|argument| argument == "server") {
        commands(folder)?;
    }
    language_server(&folder.join("server"))
}

fn commands(folder: &Path) -> io::Result<()> {
    let (families, one) = (folder.join("families"), folder.join("one"));
    // The system keeps one peak for all children, so these go from small to large.
    let families_size = repository("in families of 4", &families, FAMILIES_OF_4, [2.0, 5.0])?;
    repository("that all link", &folder.join("linked"), programs::linked_class, [4.0, 8.0])?;
    let one_size = repository("in one family", &one, ONE_FAMILY, [3.0, 8.0])?;
    fragile_base("in families of 4", &families);
    fragile_base("in one family", &one);
    fragile_base("if a tenth assert", &asserting_classes(&folder.join("asserting"))?);
    page("families", &families, families_size)?;
    page("one family", &one, one_size)?;
    if let Some(runtime) = runtime() {
        compare("the EO runtime, against ripgrep", [analyze(&runtime), ripgrep(&runtime)], 9, 20.0);
    }
    let small = write(folder.join("small.eo"), &programs::small_loop())?;
    compare("one small file, against ripgrep", [analyze(&small), ripgrep(&small)], 40, 1.5);
    for (name, extension, shape) in programs::SHAPES {
        let large = write(folder.join("large").with_extension(extension), &shape(100_000))?;
        let small = write(folder.join("small").with_extension(extension), &shape(10_000))?;
        compare(
            &format!("{name}: 100,000 against 10,000"),
            [analyze(&large), analyze(&small)],
            5,
            15.0,
        );
    }
    import_chain(&folder.join("chain"))?;
    let ours = write(folder.join("fib.ksc"), programs::FIBONACCI_KIRPITCH)?;
    let theirs = write(folder.join("fib.py"), programs::FIBONACCI_PYTHON)?;
    let runs =
        [command(env!("CARGO_BIN_EXE_odin"), &["run"], &ours), command("python3", &[], &theirs)];
    compare("KIRPITCH fib(32), against CPython", runs, 5, 0.5);
    Ok(())
}

/// Nearly every object of EO's runtime is evaluated, so it is the costliest real code.
fn runtime() -> Option<PathBuf> {
    let folder = env::var_os("EO_RUNTIME").map(PathBuf::from);
    if folder.is_none() {
        println!("the EO runtime: skipped, set EO_RUNTIME to its eo-runtime/src/main/eo");
    }
    folder
}

fn import_chain(folder: &Path) -> io::Result<()> {
    let chain = |length: usize| {
        let folder = folder.join(length.to_string());
        write(folder.join("m0.ksc"), "f0() { }")?;
        for index in 1..length {
            let text = format!("import \"m{0}\"; f{index}() {{ f{0}(); }}", index - 1);
            write(folder.join(format!("m{index}.ksc")), &text)?;
        }
        let arguments = ["analyze", "--format", "json", "--lang", "kirpitch"];
        io::Result::Ok(command(env!("CARGO_BIN_EXE_odin"), &arguments, &folder))
    };
    let runs = [chain(10_000)?, chain(1_000)?];
    compare("KIRPITCH import chain: 10,000 against 1,000", runs, 5, 15.0);
    Ok(())
}

fn language_server(folder: &Path) -> io::Result<()> {
    if let Some(runtime) = runtime() {
        server::keystroke("the EO runtime: a keystroke, against analyze", &runtime)?;
    }
    for (name, count, classes) in [
        ("10 files", 10, FAMILIES_OF_4),
        ("1000 files", 1_000, FAMILIES_OF_4),
        ("13000 files", FILES, FAMILIES_OF_4),
        ("13000 in one family", FILES, ONE_FAMILY),
    ] {
        let folder = folder.join(name);
        write_classes(&folder, count, classes)?;
        server::latency(name, &folder)?;
        // A thousand edits of a larger one take minutes.
        if count < FILES {
            server::memory(name, &folder)?;
        }
    }
    Ok(())
}

/// Returns their size in bytes.
fn write_classes(folder: &Path, count: usize, classes: Classes) -> io::Result<usize> {
    let mut size = 0;
    for index in 0..count {
        let class = classes(index);
        size += class.len();
        write(folder.join(format!("module{}/{index}.eo", index / 40)), &class)?;
    }
    Ok(size)
}

/// Returns its size in mebibytes.
fn repository(
    name: &str,
    folder: &Path,
    classes: Classes,
    [time, memory]: [f64; 2],
) -> io::Result<f64> {
    let size = write_classes(folder, FILES, classes)? as f64 / MIB;
    assert!(analyze(folder).status()?.success(), "the generated classes should be clean");
    if let Some(peak) = peak_mebibytes_of_children() {
        row(&format!("{FILES} files {name}: memory, against size"), [peak, size], "MiB", memory);
    }
    compare(
        &format!("{FILES} files {name}, against ripgrep"),
        [analyze(folder), ripgrep(folder)],
        9,
        time,
    );
    Ok(size)
}

/// Families of 4. In every tenth, each class redefines a method with an assertion.
fn asserting_classes(folder: &Path) -> io::Result<PathBuf> {
    for index in 0..FILES {
        let check = if index % 40 < 4 { "assert (value.geq 0)" } else { "TRUE" };
        let class = FAMILIES_OF_4(index).replace("TRUE", check);
        write(folder.join(format!("module{}/{index}.eo", index / 40)), &class)?;
    }
    Ok(folder.to_owned())
}

/// What the rules that are off by default add, on a repository that is already written.
fn fragile_base(name: &str, folder: &Path) {
    let flags = ["analyze", "--format", "json", "--extend-select", "fragile-base"];
    let runs = [command(env!("CARGO_BIN_EXE_odin"), &flags, folder), analyze(folder)];
    compare(&format!("fragile-base {name}, against none"), runs, 9, 2.0);
}

/// The HTML page of a repository that is already written.
fn page(name: &str, folder: &Path, source_size: f64) -> io::Result<()> {
    let html = || command(env!("CARGO_BIN_EXE_odin"), &["analyze", "--format", "html"], folder);
    compare(&format!("page of the {name}, against JSON"), [html(), analyze(folder)], 9, 3.0);
    let size = html().stdout(Stdio::piped()).output()?.stdout.len() as f64 / MIB;
    row(&format!("page of the {name}: size, against source"), [size, source_size], "MiB", 1.0);
    Ok(())
}

#[cfg(target_os = "linux")]
fn peak_mebibytes_of_children() -> Option<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    Some(getrusage(UsageWho::RUSAGE_CHILDREN).ok()?.max_rss() as f64 / 1024.0)
}

#[cfg(not(target_os = "linux"))]
fn peak_mebibytes_of_children() -> Option<f64> {
    None
}

fn write(path: PathBuf, text: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(path.parent().unwrap_or(&path))?;
    fs::write(&path, text)?;
    Ok(path)
}

fn command(program: impl AsRef<OsStr>, arguments: &[&str], path: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).arg(path).stdout(Stdio::null());
    command
}

fn analyze(path: &Path) -> Command {
    command(env!("CARGO_BIN_EXE_odin"), &["analyze", "--format", "json"], path)
}

/// It reads the same bytes and does next to nothing with them, so it stands for the limit.
fn ripgrep(path: &Path) -> Command {
    command("rg", &["--count", ">"], path)
}

/// Prints each command's best time, the commands taking turns.
fn compare(what: &str, mut commands: [Command; 2], rounds: usize, target: f64) {
    let mut best = [Duration::MAX; 2];
    for _ in 0..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let start = Instant::now();
            let Ok(status) = command.status() else {
                return println!(
                    "{what}: skipped, {} is not installed",
                    command.get_program().display()
                );
            };
            *best = start.elapsed().min(*best);
            assert!(matches!(status.code(), Some(0 | 1)), "{command:?} ended with {status}");
        }
    }
    row(what, best.map(milliseconds), "ms", target);
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

fn row(what: &str, [ours, theirs]: [f64; 2], unit: &str, target: f64) {
    println!(
        "{what:<52}{ours:>8.1} {unit:<3}{theirs:>8.1} {unit:<3}{:>8.2}{target:>8}",
        ours / theirs
    );
}
