//! `file:` URIs and paths. The rules of Windows are plain text functions, so every system tests them.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` for a URI that names no file on this system.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (host, path) = split(uri)?;
    if cfg!(windows) {
        return Some(windows_path(host, &String::from_utf8(path).ok()?).into());
    }
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path);
    #[cfg(not(unix))]
    let path = String::from_utf8(path).ok()?;
    host.is_empty().then(|| path.into())
}

/// What an open document is known by, however its URI is escaped. One that is no file, such as
/// `untitled:1`, gets a relative path that no folder holds.
pub fn to_key(uri: &Uri) -> PathBuf {
    to_path(uri.as_ref()).unwrap_or_else(|| uri.as_ref().into())
}

pub fn of_path(path: &Path) -> Uri {
    let mut plain = PathBuf::new();
    for component in path.components() {
        if component != Component::ParentDir || !plain.pop() {
            plain.push(component);
        }
    }
    if cfg!(windows) {
        return windows_uri(&plain.to_string_lossy()).into();
    }
    format!("file://{}", escape(plain.as_os_str().as_encoded_bytes())).into()
}

/// The host, which is empty for this machine, and the unescaped path. Java writes `file:/path`.
fn split(uri: &str) -> Option<(&str, Vec<u8>)> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    Some((if host == "localhost" { "" } else { host }, percent_decode_str(path).collect()))
}

/// Editors differ in the case of the drive letter, so it is made a capital.
fn windows_path(host: &str, path: &str) -> String {
    let path = match path.as_bytes() {
        _ if !host.is_empty() => format!("//{host}{path}"),
        [b'/', drive @ (b'a'..=b'z' | b'A'..=b'Z'), b':', ..] => {
            format!("{}{}", drive.to_ascii_uppercase() as char, &path[2..])
        }
        _ => path.to_owned(),
    };
    path.replace('/', r"\")
}

fn windows_uri(path: &str) -> String {
    let path = path.replace('\\', "/");
    // A canonical path starts with `\\?\`.
    let local = path.strip_prefix("//?/").unwrap_or(&path);
    match path.strip_prefix("//?/UNC/").or(local.strip_prefix("//")) {
        Some(shared) => format!("file://{}", escape(shared.as_bytes())),
        None => format!("file:///{}", escape(local.as_bytes()).replacen("%3A", ":", 1)),
    }
}

fn escape(path: &[u8]) -> String {
    percent_encode(path, ESCAPED).to_string()
}

#[cfg(test)]
mod tests {
    use super::{split, windows_path, windows_uri};

    #[test]
    #[cfg(unix)]
    fn every_spelling_of_a_uri_gives_one_path() {
        for uri in ["file:///a%20b/%D1%8F.eo", "FILE:/a b/я.eo", "file://localhost/a%20b/%d1%8f.eo"]
        {
            assert_eq!(super::to_path(uri), Some("/a b/я.eo".into()));
        }
        assert_eq!(super::to_path("untitled:Untitled-1"), None);
        let uri = super::of_path("/x/../a b/100%#я.eo".as_ref());
        assert_eq!(uri.as_ref(), "file:///a%20b/100%25%23%D1%8F.eo");
    }

    #[test]
    fn windows_has_drives_and_shares() {
        let path = |uri| {
            let (host, path) = split(uri).unwrap();
            windows_path(host, str::from_utf8(&path).unwrap())
        };
        assert_eq!(path("file:///c%3A/My%20EO/a.eo"), r"C:\My EO\a.eo");
        assert_eq!(path("file:/C:/a.eo"), r"C:\a.eo");
        assert_eq!(path("file://host/share/a.eo"), r"\\host\share\a.eo");
        for path in [r"C:\My EO\a.eo", r"\\?\C:\My EO\a.eo"] {
            assert_eq!(windows_uri(path), "file:///C:/My%20EO/a.eo");
        }
        for path in [r"\\host\share\a.eo", r"\\?\UNC\host\share\a.eo"] {
            assert_eq!(windows_uri(path), "file://host/share/a.eo");
        }
    }
}
