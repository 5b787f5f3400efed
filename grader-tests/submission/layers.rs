//! The files of `src/submission/` import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use syn::UseTree;
use syn::visit::{self, Visit};

use crate::support;

/// The path of a module from the root of the crate.
type Module = Vec<String>;

/// The paths that a file imports or spells out, and the modules that it declares.
#[derive(Default)]
struct Paths {
    named: Vec<Vec<String>>,
    children: Vec<String>,
}

impl Paths {
    fn add(&mut self, tree: &UseTree, before: &[String]) {
        let with = |segment: &syn::Ident| [before, &[segment.to_string()]].concat();
        match tree {
            UseTree::Path(it) => self.add(&it.tree, &with(&it.ident)),
            UseTree::Name(it) => self.named.push(with(&it.ident)),
            UseTree::Rename(it) => self.named.push(with(&it.ident)),
            UseTree::Glob(_) => self.named.push(before.into()),
            UseTree::Group(it) => it.items.iter().for_each(|it| self.add(it, before)),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add(&item.tree, &[]);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|it| it.ident.to_string());
        self.named.push(segments.collect());
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    /// What a module within the file names is the file itself, as a rule.
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if module.content.is_none() {
            self.children.push(module.ident.to_string());
        }
    }
}

/// Adds a module and those below it, each with the whole paths that it names.
fn read(module: &Module, all: &mut BTreeMap<Module, Vec<Module>>) {
    let file = support::repository(&format!("src/{}.rs", module.join("/")));
    let mut paths = Paths::default();
    paths.visit_file(&syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap());
    let whole = |path: &Vec<String>| {
        let up = path.iter().take_while(|it| *it == "super").count();
        match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            "self" => [module, &path[1..]].concat(),
            _ => [&module[..module.len() - up], &path[up..]].concat(),
        }
    };
    all.insert(module.clone(), paths.named.iter().map(whole).collect());
    for child in paths.children {
        read(&[module.clone(), vec![child]].concat(), all);
    }
}

#[test]
fn no_file_is_in_a_circle_of_imports() {
    let mut all = BTreeMap::new();
    read(&vec!["submission".into()], &mut all);
    let file_of = |path: &Module| all.keys().rfind(|module| path.starts_with(module));
    let mut left = BTreeMap::new();
    for (module, paths) in &all {
        let others = paths.iter().filter_map(file_of).filter(|it| *it != module);
        left.insert(module, BTreeSet::from_iter(others));
    }
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > all.len());
    // A file that imports none of those that are left is in no circle.
    while let Some((&free, _)) =
        (left.iter()).find(|it| it.1.iter().all(|it| !left.contains_key(it)))
    {
        left.remove(free);
    }
    let left = Vec::from_iter(left.keys().map(|it| it.join("::")));
    assert!(
        left.is_empty(),
        "these are in a circle, or import one: {left:?}"
    );
}
