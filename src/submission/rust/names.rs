//! Whose a name is: the student's, or the library's.
//!
//! `self.capacity` is a field and `let capacity` a variable, whatever `std` calls its methods. Where a
//! name stands, and what the file declares, settle nearly every case. One is left to the compiler:
//! `queue.capacity()` in a file that has a `fn capacity(&self)` of its own.

use std::collections::{BTreeMap, BTreeSet};

use syn::ext::IdentExt;
use syn::visit::{self, Visit};

use super::tokens::Tokens;

/// The crates that the stand-in replaces.
pub const LIBRARY: [&str; 3] = ["std", "core", "alloc"];
/// More aliases of aliases than this are a circle, which the compiler will refuse.
pub const MAX_ALIASES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    Student,
    Library,
    /// It depends on a type.
    Either,
}

pub struct Names {
    pub tokens: Tokens,
    /// The modules, types, traits, variants, constants and aliases that the file declares.
    items: BTreeSet<String>,
    functions: BTreeSet<String>,
    /// The functions that take `self`.
    methods: BTreeSet<String>,
    macros: BTreeSet<String>,
    /// For each name that an import or a `type` gives, the token that it stands for.
    aliases: BTreeMap<String, usize>,
    /// Whether a macro makes a method or a path of one of its arguments.
    splices: bool,
}

impl Names {
    pub fn of(file: &syn::File, tokens: Tokens) -> Self {
        let mut names = Self {
            tokens: Tokens::default(),
            items: BTreeSet::new(),
            functions: BTreeSet::new(),
            methods: BTreeSet::new(),
            macros: BTreeSet::new(),
            aliases: BTreeMap::new(),
            splices: false,
        };
        names.visit_file(file);
        tokens.words().for_each(|(at, _)| names.note(&tokens, at));
        Self { tokens, ..names }
    }

    /// Notes what a word declares. It goes by tokens, so as to see into macros.
    fn note(&mut self, tokens: &Tokens, at: usize) {
        let near = |distance| tokens.near(at, distance);
        let word = near(0).to_owned();
        let is_import = tokens.all[at].within.import.is_some();
        match (near(-2), near(-1)) {
            (_, "fn") => {
                let ahead = tokens.ahead(at).map(|it| tokens.near(it, 0));
                let inputs = ahead.skip_while(|&it| it != "(");
                let mut first = inputs.take_while(|&it| it != ":" && it != ")");
                if first.any(|it| it == "self") {
                    self.methods.insert(word.clone());
                }
                self.functions.insert(word);
            }
            ("macro_rules", "!") => _ = self.macros.insert(word),
            ("::", "$") => self.splices = true,
            (".", "$") => self.splices |= near(1) == "(",
            ("*" | "raw", "const") => {}
            (_, "mod" | "struct" | "enum" | "trait" | "const" | "static") => {
                self.items.insert(word);
            }
            (_, "type") => {
                self.aliases
                    .extend(aliased(tokens, at).map(|it| (word.clone(), it)));
                self.items.insert(word);
            }
            (_, "as") if is_import => {
                self.aliases.insert(word.clone(), at - 2);
                self.items.insert(word);
            }
            _ if is_import && !matches!(near(1), "::" | "as") && is_from_library(tokens, at) => {
                self.aliases.insert(word, at);
            }
            _ => {}
        }
    }

    /// Whether the file has a module or a type of this name.
    pub fn declares(&self, name: &str) -> bool {
        self.items.contains(name) && !self.aliases.contains_key(name)
    }

    pub fn has_macro(&self, name: &str) -> bool {
        self.macros.contains(name)
    }

    /// What the library calls the type that has this name here. None if it is the student's own.
    pub fn library_type<'a>(&'a self, mut name: &'a str) -> Option<&'a str> {
        for _ in 0..MAX_ALIASES {
            let Some(&at) = self.aliases.get(name) else {
                break;
            };
            name = self.tokens.near(at, 0);
            if is_from_library(&self.tokens, at) {
                return Some(name);
            }
        }
        (!self.items.contains(name)).then_some(name)
    }

    /// The tokens that may name a type of the library, under any alias.
    pub fn mentions<'a>(&'a self, ty: &'a str) -> impl Iterator<Item = usize> {
        let is_it = move |&(at, word): &(usize, &str)| match is_from_library(&self.tokens, at) {
            true => word == ty,
            false => self.library_type(word) == Some(ty),
        };
        self.tokens.words().filter(is_it).map(|(at, _)| at)
    }

    /// Whose function or module a word is. Whatever is neither is the student's.
    pub fn owner(&self, at: usize) -> Owner {
        let near = |distance| self.tokens.near(at, distance);
        let (word, within) = (near(0), self.tokens.all[at].within);
        let library_unless = |is_own, owner| if is_own { owner } else { Owner::Library };
        match (near(-1), near(1)) {
            ("as", _) if within.import.is_some() => Owner::Student,
            _ if is_from_library(&self.tokens, at) => Owner::Library,
            _ if within.import.is_some() => {
                let is_own = self.items.contains(word) || self.functions.contains(word);
                library_unless(is_own, Owner::Student)
            }
            (".", "(" | "::") => library_unless(self.methods.contains(word), Owner::Either),
            (_, "::") if near(2) != "<" => {
                library_unless(self.items.contains(word), Owner::Student)
            }
            ("::", _) if self.functions.contains(word) => Owner::Either,
            ("::", _) => {
                let is_own_path = matches!(near(-2), "Self" | "self" | "super" | "crate")
                    || self.items.contains(near(-2));
                library_unless(is_own_path && self.items.contains(word), Owner::Student)
            }
            _ => library_unless(!(self.splices && within.arguments), Owner::Student),
        }
    }
}

/// The declarations that no keyword announces.
impl Visit<'_> for Names {
    fn visit_variant(&mut self, variant: &syn::Variant) {
        self.items.insert(variant.ident.unraw().to_string());
        visit::visit_variant(self, variant);
    }

    fn visit_type_param(&mut self, parameter: &syn::TypeParam) {
        self.items.insert(parameter.ident.unraw().to_string());
    }
}

/// Whether a word is in a path, or an import, that starts with the name of the library.
fn is_from_library(tokens: &Tokens, at: usize) -> bool {
    let is_library = |it| it != at && LIBRARY.contains(&tokens.near(it, 0));
    if let Some(keyword) = tokens.all[at].within.import {
        return is_library(keyword + 1 + usize::from(tokens.near(keyword, 1) == "::"));
    }
    let before = tokens.behind(at).step_by(2).skip(1);
    let mut segments = before.take_while(|&it| tokens.near(it, 1) == "::");
    segments.any(is_library)
}

/// For the name in `type Name<T> = path::Other<T>;`, the index of `Other`.
fn aliased(tokens: &Tokens, name: usize) -> Option<usize> {
    let mut rest = tokens
        .ahead(name)
        .take_while(|&at| tokens.near(at, 0) != ";");
    let mut at = rest.find(|&at| tokens.near(at, 0) == "=")? + 1;
    at += usize::from(tokens.near(at, 0) == "::");
    while tokens.near(at, 1) == "::" {
        at += 2;
    }
    tokens.all.get(at).map(|_| at)
}
