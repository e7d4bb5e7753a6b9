//! Where results and remarks go.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Error;
use crate::base::printable::printable;
use crate::source::{Identity, Language};

/// Standard output, or the file that a flag names.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    StandardOutput,
    File(&'a Path),
}

impl<'a> Destination<'a> {
    pub fn new(path: Option<&'a Path>) -> Self {
        // Opening `/dev/stdout` anew would lose the shell's place in a redirected log.
        let is_file = |path: &&Path| !matches!(path.to_str(), Some("-" | "/dev/stdout"));
        path.filter(is_file).map_or(Self::StandardOutput, Self::File)
    }

    pub fn is_terminal(self) -> bool {
        matches!(self, Self::StandardOutput) && io::stdout().is_terminal()
    }

    pub fn write(self, render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let Self::File(path) = self else { return print(render) };
        write_file(path, render).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::NotFound => "its folder does not exist".to_owned(),
                // The full text would name the temporary file.
                ErrorKind::PermissionDenied => "permission is denied".to_owned(),
                _ => error.to_string(),
            };
            Error::Write { path: path.to_owned(), cause }
        })
    }
}

/// Refuses the `outputs` if one of them would replace a source file, an input or another output.
pub fn refuse_clashes<'a>(
    outputs: &[&Path],
    inputs: impl Iterator<Item = &'a Path> + Clone,
) -> Result<(), Error> {
    let mut targets = Vec::new();
    for &path in outputs.iter().filter(|path| path.as_os_str() != "-" && !is_stream(path)) {
        let target = target_of(path);
        if let Some(identity) = Identity::of(path) {
            let is_input = |input| Identity::of(input).as_ref() == Some(&identity);
            if has_source_extension(&target) || inputs.clone().any(is_input) {
                return Err(Error::OverwritesInput(path.to_owned()));
            }
        }
        if targets.contains(&target) {
            return Err(Error::SharedOutput(path.to_owned()));
        }
        targets.push(target);
    }
    Ok(())
}

/// The format that the extension of `path` names.
pub fn format_of<F: ValueEnum>(path: &Path) -> Option<F> {
    F::from_str(path.extension()?.to_str()?, true).ok()
}

/// What to say if `path` is `written` in one format, and its extension has `named` another.
pub fn hint_at_format<F: ValueEnum>(path: &Path, written: F, named: F) -> Option<String> {
    let [written, named] = [written.to_possible_value()?, named.to_possible_value()?];
    let (path, written, named) = (path.display(), written.get_name(), named.get_name());
    (written != named).then(|| {
        format!("hint: \"{path}\" is written as {written}. For {named}, use --format {named}.")
    })
}

/// Writes to standard output.
pub fn print(render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    write_stream(io::stdout().lock(), render).map_err(Error::StandardOutput)
}

/// Writes one line to standard error. If that fails, there is nowhere left to say so.
pub fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&line.to_string())).as_bytes());
}

/// A reader that leaves early, as `head` does, is no error.
fn write_stream(
    stream: impl Write,
    render: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, stream);
    match render(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Writes beside the file and then renames, so that a failure leaves the old file whole.
fn write_file(
    path: &Path,
    render: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if is_stream(path) {
        return write_stream(File::options().append(true).open(path)?, render);
    }
    let target = target_of(path);
    let old = fs::metadata(&target).ok().map(|metadata| metadata.permissions());
    if old.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    // Created as any file is, because tempfile's own would be private to the user.
    let folder = target.parent().unwrap_or(Path::new("."));
    let temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(permissions) = old {
        temporary.as_file().set_permissions(permissions)?;
    }
    write_stream(temporary.as_file(), render)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target)?;
    Ok(())
}

/// Whether the path leads to something that must not be replaced, such as `/dev/stdout` or a pipe.
fn is_stream(path: &Path) -> bool {
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    is_descriptor || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

/// The file that a write to `path` changes, past any links.
fn target_of(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

fn has_source_extension(path: &Path) -> bool {
    Language::ALL.iter().any(|language| language.may_be_in(path))
}

#[cfg(test)]
mod tests {
    use std::{fs, io};

    #[test]
    fn a_failed_write_leaves_only_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.txt");
        fs::write(&path, "old").unwrap();
        let result = super::write_file(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(result.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
