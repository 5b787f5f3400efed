//! What the class page lists for a second look.

use super::*;

/// The part of the page from a heading to the next.
fn section(page: &str, heading: &str) -> String {
    let (_, rest) = page.split_once(heading).unwrap();
    rest.split("<h2>").next().unwrap().into()
}

#[test]
fn the_page_lists_zeroes_without_a_verdict_and_files_with_the_same_code() {
    let original = String::from_utf8(correct()).unwrap();
    let disguised = format!("// Mine.\n{original}")
        .replace("flag", "wants")
        .replace("other", "j")
        .replace("    ", "\t");
    let starter = fs::read(crate::support::repository("exercises/peterson/starter.rs")).unwrap();
    let folder = class_of(&[
        ("a/peterson.rs", original.as_bytes()),
        ("b/peterson.rs", disguised.as_bytes()),
        ("c/peterson.rs", &unsafe_lock()),
        (
            "d/peterson.rs",
            original.replace("false", "flase").as_bytes(),
        ),
        (
            "e/peterson.rs",
            (original.replace("false", "unsafe { std::mem::transmute(0u8) }")).as_bytes(),
        ),
        ("f/peterson.rs", &starter),
        ("g/peterson.rs", &starter),
    ]);
    let root = folder.path();
    grade(root, "batch class --out out", 0);
    let page = text(root, "out/index.html");
    let listed = |heading: &str| {
        let section = section(&page, heading);
        String::from_iter(('a'..='g').filter(|it| section.contains(&format!("<bdi>{it}</bdi>"))))
    };
    assert_eq!(listed("Files with the same code"), "ab");
    assert_eq!(listed("Zeroes for code"), "defg");
    assert_says(
        &section(&page, "Zeroes for code"),
        &["does not compile", "flase", "unsafe"],
    );
}
