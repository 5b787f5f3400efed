//! Finds the imports of what the stand-in for `std` lacks.
//!
//! They are left out of the text that is compiled. So one that is unused is harmless, and any use of it is
//! an error that `rejection` explains.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use syn::UseTree;
use syn::visit::Visit;

use super::names::{LIBRARY, MAX_ALIASES, Names};
use super::refused;
use super::tree::range;

/// A branch of a `use` tree, from one segment to its end. Replacing it with `{}` leaves valid code.
pub struct Import {
    pub range: Range<usize>,
    /// The name of what is lacking.
    pub lacks: &'static str,
    /// The names that it brings into scope. A glob is `*`.
    pub names: Vec<String>,
}

/// A name that an import gives, and the path that it stands for.
type Binding = (String, Vec<String>);

pub fn lacking(file: &syn::File, names: &Names) -> Vec<Import> {
    let mut all = All::default();
    all.visit_file(file);
    let (globs, named): (Vec<_>, _) = all.bindings.into_iter().partition(|it| it.0 == "*");
    let is_alias = |(name, path): &Binding| path.first() != Some(name);
    let mut finder = Finder {
        names,
        aliases: named.into_iter().filter(is_alias).collect(),
        globs: BTreeSet::new(),
        found: Vec::new(),
    };
    let modules = globs.iter().filter_map(|it| finder.resolve(&it.1));
    finder.globs = modules.filter(|it| refused::has_lacking(it)).collect();
    for tree in all.trees {
        finder.search(tree, &[]);
    }
    finder.found
}

#[derive(Default)]
struct All<'a> {
    trees: Vec<&'a UseTree>,
    bindings: Vec<Binding>,
}

impl<'a> Visit<'a> for All<'a> {
    fn visit_item_use(&mut self, item: &'a syn::ItemUse) {
        self.trees.push(&item.tree);
        self.bindings.extend(bindings(&item.tree, &[]));
    }

    fn visit_item_extern_crate(&mut self, item: &syn::ItemExternCrate) {
        let binding = |(_, name): &(_, syn::Ident)| (name.to_string(), joined(&[], &item.ident));
        self.bindings.extend(item.rename.as_ref().map(binding));
    }
}

fn joined(path: &[String], segment: &syn::Ident) -> Vec<String> {
    let is_relative = ["self", "super", "crate"].iter().any(|it| segment == it);
    let segment = (!is_relative).then(|| segment.to_string());
    path.iter().cloned().chain(segment).collect()
}

fn bindings(tree: &UseTree, before: &[String]) -> Vec<Binding> {
    match tree {
        UseTree::Path(it) => bindings(&it.tree, &joined(before, &it.ident)),
        UseTree::Name(it) => {
            let path = joined(before, &it.ident);
            Vec::from_iter(path.last().cloned().map(|name| (name, path.clone())))
        }
        UseTree::Rename(it) => vec![(it.rename.to_string(), joined(before, &it.ident))],
        UseTree::Glob(_) => vec![("*".into(), before.into())],
        UseTree::Group(it) => (it.items.iter())
            .flat_map(|tree| bindings(tree, before))
            .collect(),
    }
}

struct Finder<'a> {
    names: &'a Names,
    aliases: BTreeMap<String, Vec<String>>,
    /// The modules with something lacking of which the file imports everything.
    globs: BTreeSet<String>,
    found: Vec<Import>,
}

impl Finder<'_> {
    fn search(&mut self, tree: &UseTree, before: &[String]) {
        let path = match tree {
            UseTree::Path(syn::UsePath { ident, .. })
            | UseTree::Name(syn::UseName { ident })
            | UseTree::Rename(syn::UseRename { ident, .. }) => joined(before, ident),
            UseTree::Group(it) => return it.items.iter().for_each(|it| self.search(it, before)),
            UseTree::Glob(_) => return,
        };
        if let Some(lacks) = self.lacks(&path) {
            self.found.push(Import {
                range: range(tree),
                lacks,
                names: bindings(tree, before).into_iter().map(|it| it.0).collect(),
            });
        } else if let UseTree::Path(it) = tree {
            self.search(&it.tree, &path);
        }
    }

    fn lacks(&self, path: &[String]) -> Option<&'static str> {
        if let Some(whole) = self.resolve(path) {
            return refused::lacking(&whole);
        }
        // Its first segment may come from a glob.
        path.first().filter(|it| !self.names.declares(it))?;
        let mut modules = self.globs.iter();
        modules.find_map(|module| refused::lacking(&format!("{module}::{}", path.join("::"))))
    }

    /// The whole path, if this one leads through any aliases to `std` or `grade`.
    fn resolve(&self, path: &[String]) -> Option<String> {
        let mut path = path.to_vec();
        for _ in 0..MAX_ALIASES {
            let first = path.first().filter(|it| !self.names.declares(it))?;
            if LIBRARY.contains(&first.as_str()) {
                path[0] = "std".into();
            }
            if path[0] == "std" || path[0] == "grade" {
                return Some(path.join("::"));
            }
            let meaning = self.aliases.get(&path[0])?;
            path.splice(..1, meaning.clone());
        }
        None
    }
}
