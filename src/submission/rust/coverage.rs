//! Tests that each stable item of `std::sync` and `std::thread` is offered or refused by name.
//!
//! The items come from the documentation of the toolchain, so a newer one shows what the stand-in has yet
//! to learn. Each becomes a line of code, and is missing if that has an error against the stand-in alone.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use quote::{ToTokens, quote};

use super::guest::{self, StandIn, Variant, rlib};
use super::needs::COUNTING;
use super::refused;
use super::rustc::{Outcome, Rustc};
use super::toolchain::Toolchain;
use crate::guest::abi::SOURCE_NAME;
use crate::submission::cache::Cache;

/// Traits that say how a type is made, and that code does not ask for.
const INTERNAL: [&str; 2] = ["Drop", "StructuralPartialEq"];

/// One thing that code can use.
struct Probe {
    /// The item, and then the method or the trait.
    names: Vec<String>,
    code: String,
}

/// The text from the first `start` to the `end` that follows it.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// Code that was shown as HTML, with the whole path for each name that is a link.
fn source(html: &str) -> String {
    let mut text = String::new();
    for (tag, after) in format!("<>{html}")
        .split('<')
        .filter_map(|it| it.split_once('>'))
    {
        let title = between(tag, "title=\"", "\"").and_then(|it| it.split_once(' '));
        match title {
            Some(("struct" | "enum" | "trait", path)) => text += path,
            _ => text += &format!(" {after}"),
        }
    }
    let text = text.replace("&lt;", "<").replace("&gt;", ">");
    let text = text.replace("&amp;", "&").replace("impl<'a, ", "impl<");
    text.replace("'_", "'static").replace("'a", "'static")
}

fn is_stable(html: &str) -> bool {
    html.contains("class=\"since\"")
}

/// The path and the page of each stable item in a module of `std` or below it.
fn stable_items(docs: &Path, module: &str) -> Vec<(String, String)> {
    let index = fs::read_to_string(docs.join("all.html"))
        .expect("this test reads the documentation: run `rustup component add rust-docs`");
    let links = index.split("href=\"").filter_map(|it| it.split_once('"'));
    let item = |link: &str| {
        let (folder, file) = link.rsplit_once('/')?;
        let page = fs::read_to_string(docs.join(link)).ok()?;
        let path = format!("{folder}/{}", file.split('.').nth(1)?).replace('/', "::");
        let heading = between(&page, "sub-heading", "item-decl")?;
        is_stable(heading).then_some((format!("std::{path}"), page))
    };
    let own = links.filter(|(link, _)| link.starts_with(&format!("{module}/")));
    own.filter_map(|(link, _)| item(link)).collect()
}

/// The probes for one `impl` block of a page.
fn of_block(item: &str, block: &str) -> Vec<Probe> {
    let header = between(block, "<h3 class=\"code-header\">", "</h3>").expect("a block has one");
    // The headers of these two have an unstable parameter, so only their functions are tried.
    let header = match item {
        "Arc" | "Weak" if header.contains(" for ") => return Vec::new(),
        "Arc" | "Weak" => &format!("impl std::sync::{item}&lt;u8&gt;"),
        _ => header,
    };
    let mut parsed: syn::ItemImpl =
        syn::parse_str(&format!("{} {{}}", source(header))).expect(header);
    for parameter in parsed.generics.type_params_mut() {
        parameter.bounds.push(syn::parse_quote!('static));
    }
    let (ty, generics, bounds) = (
        &parsed.self_ty,
        &parsed.generics,
        &parsed.generics.where_clause,
    );
    let probe = |name: &str, body| Probe {
        names: vec![item.into(), name.into()],
        code: quote!(const _: () = { fn probe #generics() #bounds { #body } };).to_string(),
    };
    if let Some((negation, path, _)) = &parsed.trait_ {
        let name = path.segments.last().unwrap().ident.to_string();
        if negation.is_some() || INTERNAL.contains(&&*name) {
            return Vec::new();
        }
        let types = Vec::from_iter(generics.type_params().map(|it| &it.ident));
        let needs = quote!(fn needs #generics() where #ty: #path {} needs::<#(#types),*>());
        return vec![probe(&path.to_token_stream().to_string(), needs)];
    }
    let methods = block.split("<section id=\"method.").skip(1);
    let stable = methods.filter(|it| it.split("</section>").next().is_some_and(is_stable));
    let names = stable.filter_map(|it| it.split(['"', '-']).next());
    let of_method = |name| {
        let method = quote::format_ident!("{name}");
        probe(name, quote!(let _ = <#ty>::#method;))
    };
    names.map(of_method).collect()
}

fn probes(docs: &Path) -> Vec<Probe> {
    let mut probes = Vec::new();
    for (path, page) in [stable_items(docs, "sync"), stable_items(docs, "thread")].concat() {
        let name = path.rsplit("::").next().unwrap();
        probes.push(Probe {
            names: vec![name.into()],
            code: format!("const _: () = {{ use {path}; }};"),
        });
        let own = page
            .split("id=\"synthetic-implementations\"")
            .next()
            .unwrap();
        let blocks = own.split("<section id=\"impl-").skip(1);
        probes.extend(blocks.flat_map(|block| of_block(name, block)));
    }
    probes
}

/// The indices of the probes that the compiler has errors for.
fn errors(probes: &[Probe], library: Option<&Path>, cache: &Cache) -> BTreeSet<usize> {
    let (toolchain, folder) = (Toolchain::find(cache).unwrap(), cache.scratch().unwrap());
    let lines = Vec::from_iter(probes.iter().map(|it| it.code.as_str()));
    fs::write(folder.path().join(SOURCE_NAME), lines.join("\n")).unwrap();
    let mut rustc = Rustc::new(&toolchain, folder.path());
    rustc.args([
        SOURCE_NAME,
        "--crate-type=lib",
        "--emit=metadata",
        "--cap-lints=allow",
    ]);
    if let Some(library) = library {
        rustc.search(library);
        rustc.dependency("std", &rlib(library, "grade_std"));
    }
    let Outcome::Rejected(errors) = rustc.run().unwrap() else {
        return BTreeSet::new();
    };
    // A generic method cannot be named without its arguments, which says nothing against it.
    let errors = errors
        .iter()
        .filter(|it| !matches!(it.code(), "E0282" | "E0283" | "E0284"));
    errors
        .map(|it| it.line_in(SOURCE_NAME).expect(&it.message) as usize - 1)
        .collect()
}

/// Takes out the probes that do not compile, in rounds: some errors keep the compiler from looking further.
fn take_failing(probes: &mut Vec<Probe>, library: Option<&Path>, cache: &Cache) -> Vec<Probe> {
    let mut failing = Vec::new();
    loop {
        let errors = errors(probes, library, cache);
        if errors.is_empty() {
            return failing;
        }
        failing.extend(errors.into_iter().rev().map(|index| probes.remove(index)));
    }
}

#[test]
fn each_stable_item_of_sync_and_thread_is_offered_or_refused_by_name() {
    let cache = Cache::open().unwrap();
    let toolchain = Toolchain::find(&cache).unwrap();
    let variant = Variant::Submission(StandIn::default());
    let stand_in = guest::prepare(&toolchain, &cache, variant).unwrap();
    let mut probes = probes(&toolchain.sysroot.join("share/doc/rust/html/std"));
    // These are for other systems, or have unstable parts.
    let unusable = take_failing(&mut probes, None, &cache);
    assert!(unusable.len() < probes.len() / 10, "the pages were misread");

    let missing = take_failing(&mut probes, Some(&stand_in), &cache);
    for known in [
        &["spawn"][..],
        &["Once", "call_once_force"],
        &["Arc", "make_mut"],
    ] {
        assert!(missing.iter().any(|it| it.names == known), "{known:?}");
    }
    let is_refused = |it: &Probe| {
        it.names
            .iter()
            .any(|it| it != "id" && refused::explain(it).is_some())
    };
    let gets_real_arc = |it: &Probe| it.names[0] == "Arc" && COUNTING.contains(&&*it.names[1]);
    let unexplained = missing
        .iter()
        .filter(|it| !is_refused(it) && !gets_real_arc(it));
    let unexplained = Vec::from_iter(unexplained.map(|it| &it.code));
    assert!(unexplained.is_empty(), "{unexplained:#?}");
}
