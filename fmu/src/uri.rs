//! The `file:` URI by which a host names an FMU's resources.

use std::path::{Path, PathBuf};

pub(crate) fn from_path(path: &Path) -> String {
    let escape = |&byte: &u8| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    let path: String = path.as_os_str().as_encoded_bytes().iter().map(escape).collect();
    format!("file:///{}", path.trim_start_matches('/'))
}

/// Takes every form that hosts are known to send.
pub(crate) fn to_path(uri: &[u8]) -> Option<PathBuf> {
    let (scheme, rest) = uri.split_at_checked("file:".len())?;
    if !scheme.eq_ignore_ascii_case(b"file:") {
        return None;
    }
    let mut path = decode(rest.strip_prefix(b"//localhost").unwrap_or(rest));
    path.drain(..path.iter().take_while(|&&byte| byte == b'/').count());
    if !(cfg!(windows) && path.get(1) == Some(&b':')) {
        path.insert(0, b'/');
    }
    #[cfg(unix)]
    return Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into());
    #[cfg(not(unix))]
    String::from_utf8(path).ok().map(PathBuf::from)
}

/// A `%` without two hexadecimal digits stands for itself.
fn decode(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some((&first, rest)) = text.split_first() {
        let digit = |at: usize| char::from(*rest.get(at)?).to_digit(16);
        text = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => {
                bytes.push((16 * high + low) as u8);
                &rest[2..]
            }
            _ => {
                bytes.push(first);
                rest
            }
        };
    }
    bytes
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn every_known_form_names_the_folder() {
        for head in ["file:/", "file:///", "file:////", "file://localhost/", "FILE:///"] {
            for tail in ["tmp/a%20b", "tmp/a b/"] {
                assert_eq!(to_path(format!("{head}{tail}").as_bytes()), Some("/tmp/a b".into()));
            }
        }
        assert_eq!(to_path(b"https://localhost/tmp"), None);
    }

    #[test]
    fn a_path_is_decoded_once() {
        let path = Path::new("/tmp/50%20 ü#?/%");
        assert_eq!(to_path(from_path(path).as_bytes()).unwrap(), path);
    }
}
