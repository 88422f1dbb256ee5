//! Output files.

use std::{fs, io};

use super::{read, spelled};
use crate::io::OutputFile;

#[test]
fn a_failed_write_leaves_what_was_there() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    fs::write(&path, "old").unwrap();
    let file = OutputFile::new(&path, &[]).unwrap();
    let failure =
        file.write_with(|out| out.write_all(&[0; 100_000]).and(Err(io::ErrorKind::StorageFull.into())));
    assert!(failure.unwrap_err().cause.starts_with("cannot be written"));
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".into(), 1));
    file.write(b"new").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
}

#[test]
fn a_name_in_gz_is_gzipped_and_nothing_is_there_before() {
    let folder = tempfile::tempdir().unwrap();
    let file = OutputFile::new(&folder.path().join("out.gz"), &[]).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    file.write(b"a b").unwrap();
    let bytes = fs::read(file.path()).unwrap();
    assert_eq!((bytes[0], spelled(&read(&bytes).unwrap())), (0x1f, "a-b".into()));
}

#[test]
fn bad_places_are_found_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let [input, link, other] = ["in", "link", "other"].map(|name| folder.path().join(name));
    fs::write(&input, "a b").unwrap();
    fs::hard_link(&input, &link).unwrap();
    let cause = |path: &std::path::Path| OutputFile::new(path, &[&input, &other]).unwrap_err().cause;
    assert!(cause(&folder.path().join("missing/out")).starts_with("cannot be written"));
    assert!(cause(folder.path()).starts_with("cannot be written"));
    assert!(cause(&folder.path().join("./in")).starts_with("refusing to overwrite"));
    assert!(cause(&other).starts_with("refusing to overwrite"));
    #[cfg(unix)]
    assert!(cause(&link).starts_with("refusing to overwrite"));
}
