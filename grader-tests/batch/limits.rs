//! What is refused, for one student only.

use dijkstra_grade::batch::find::limits::*;

use super::*;

/// What becomes of a student who hands in this zip. The next student must be unaffected.
#[track_caller]
fn fate_of(zip: &[u8]) -> String {
    let folder = class_of(&[("a.zip", zip), ("b/peterson.rs", ANSWER)]);
    let choices = choices(&folder.path().join("class"));
    assert_eq!(choices[1], "b: peterson.rs");
    choices[0].clone()
}

fn refused(what: &str) -> String {
    format!("a: The submission was refused, because it has more than {what}.")
}

#[test]
fn a_file_is_read_up_to_the_limit_and_no_further() {
    let spaces = vec![b' '; FILE_BYTES as usize + 1];
    assert_eq!(
        fate_of(&zip_of(&[("peterson.rs", &spaces[1..])])),
        "a: a.zip/peterson.rs"
    );
    assert_eq!(
        fate_of(&zip_of(&[("peterson.rs", &spaces)])),
        "a: a.zip/peterson.rs is over the limit of 1 MiB."
    );
}

#[test]
fn a_zip_that_understates_a_size_gains_nothing() {
    let size = 2 * FILE_BYTES as u32;
    let mut zip = zip_of(&[("peterson.rs", &vec![b' '; size as usize])]);
    while let Some(at) = zip.windows(4).position(|bytes| bytes == size.to_le_bytes()) {
        zip[at..at + 4].copy_from_slice(&9_u32.to_le_bytes());
    }
    let fate = fate_of(&zip);
    assert!(
        fate.contains("over the limit") || fate.contains("cannot be read"),
        "{fate}"
    );
}

#[test]
fn too_many_sources_or_entries_are_refused() {
    let many = |count: usize, bytes: &[u8]| {
        let names = Vec::from_iter((0..count).map(|number| format!("{number}.rs")));
        fate_of(&zip_of(&Vec::from_iter(
            names.iter().map(|name| (&**name, bytes)),
        )))
    };
    assert_eq!(
        many(17, &vec![b' '; MIB as usize]),
        refused("16 MiB of source files")
    );
    assert_eq!(many(ENTRIES + 1, b""), refused("5000 files and folders"));
}

#[test]
fn deep_folders_and_zips_within_zips_are_refused() {
    let deep = |levels: usize| {
        fate_of(&zip_of(&[(
            &format!("{}peterson.rs", "d/".repeat(levels)),
            ANSWER,
        )]))
    };
    assert!(deep(FOLDER_DEPTH).ends_with("d/peterson.rs"));
    assert_eq!(deep(FOLDER_DEPTH + 1), refused("16 levels of folders"));

    let nested = |levels| {
        (1..levels).fold(zip_of(&[("peterson.rs", ANSWER)]), |zip, _| {
            zip_of(&[("z.zip", &zip)])
        })
    };
    assert_eq!(
        fate_of(&nested(ARCHIVE_DEPTH)),
        "a: a.zip/z.zip/z.zip/peterson.rs"
    );
    assert_eq!(
        fate_of(&nested(ARCHIVE_DEPTH + 1)),
        refused("3 levels of zips")
    );
}

#[test]
fn a_huge_zip_is_refused_unread() {
    let folder = class_of(&[("b/peterson.rs", ANSWER)]);
    let class = folder.path().join("class");
    fs::File::create(class.join("a.zip"))
        .unwrap()
        .set_len(ARCHIVE_BYTES + 1)
        .unwrap();
    assert_eq!(
        choices(&class),
        [&*refused("200 MiB of zips"), "b: peterson.rs"]
    );
}

#[test]
fn a_zip_that_is_damaged_or_all_index_is_reported() {
    assert!(fate_of(b"PK\x03\x04 cut short").starts_with("a: nothing a.zip was not opened"));
    let names = Vec::from_iter((0..200).map(|number| format!("{number:050000}")));
    let fate = fate_of(&zip_of(&Vec::from_iter(
        names.iter().map(|name| (&**name, &b""[..])),
    )));
    assert!(fate.contains("table of contents is too large"), "{fate}");
}

#[test]
fn a_link_in_a_zip_is_not_followed() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.add_symlink(
        "peterson.rs",
        "../b/peterson.rs",
        SimpleFileOptions::default(),
    )
    .unwrap();
    let fate = fate_of(&zip.finish().unwrap().into_inner());
    assert_eq!(
        fate,
        "a: nothing a.zip/peterson.rs was not opened: it is a link or a special file."
    );
}

#[cfg(unix)]
#[test]
fn links_and_pipes_on_disk_are_not_opened() {
    use std::os::unix::fs::symlink;
    let folder = class_of(&[
        ("a/x", b""),
        ("b/x", b""),
        ("d/x", b""),
        ("z/peterson.rs", ANSWER),
    ]);
    let class = folder.path().join("class");
    symlink("../z/peterson.rs", class.join("a/peterson.rs")).unwrap();
    symlink("../z", class.join("b/src")).unwrap();
    symlink("z", class.join("c")).unwrap();
    assert!(
        Command::new("mkfifo")
            .arg(class.join("d/peterson.rs"))
            .status()
            .unwrap()
            .success()
    );
    let unopened = [
        ("a", "peterson.rs"),
        ("b", "src"),
        ("c", "c"),
        ("d", "peterson.rs"),
    ]
    .map(|(who, what)| {
        format!("{who}: nothing {what} was not opened: it is a link or a special file.")
    });
    assert_eq!(choices(&class)[..4], unopened);
}
