//! Gives the file's own variables, fields, helpers, constants and types other names.
//!
//! It goes by syntax, and so leaves alone a name that may also be the library's.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use rand::Rng;
use rand::seq::SliceRandom;
use syn::visit::{self, Visit};
use syn::{ImplItem, Item};

/// Names that mean something to the grader when they are the library's. Each file gets the first few,
/// which change how values under a mutex are followed.
const VALUES: &str = "capacity leak ptr addr as_ptr ptr_eq into_raw from_raw into_inner strong_count \
                      raw main spawn scope exit abort env fs todo u8 u16 i32 name save";
const ALWAYS: usize = 3;
const TYPES: &str = "HashMap HashSet Arc Weak Box Drop Instant Sender UnsafeCell AtomicThing LEAK";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Renaming {
    /// To the names of things that the grader treats in a way of their own.
    Treacherous,
    /// To names that say nothing.
    Plain,
}

impl fmt::Display for Renaming {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Treacherous => "treacherous-names",
            Self::Plain => "plain-names",
        })
    }
}

impl Renaming {
    pub const ALL: [Self; 2] = [Self::Treacherous, Self::Plain];

    /// None if the file has no names of its own.
    pub fn apply(self, source: &str, random: &mut impl Rng) -> syn::Result<Option<String>> {
        let mut declared = Declared::default();
        declared.visit_file(&syn::parse_file(source)?);
        let mut tokens = Vec::new();
        flatten(source.parse()?, &mut tokens);
        let file = File { tokens, declared };

        let mut own = file.own_names();
        own.shuffle(random);
        let mut names = BTreeMap::new();
        for (is_type, list) in [(false, VALUES), (true, TYPES)] {
            let olds = own
                .iter()
                .filter(|it| it.starts_with(char::is_uppercase) == is_type);
            names.extend(olds.copied().zip(self.names(list, &file, random)));
        }
        let mut text = source.to_owned();
        for (at, token) in file.tokens.iter().enumerate().rev() {
            if let Some(new) = names.get(&*token.text).filter(|_| file.is_own(at)) {
                text.replace_range(token.range.clone(), new);
            } else if token.text.starts_with('"') && token.is_in_macro {
                text.replace_range(token.range.clone(), &in_format(&token.text, &names));
            }
        }
        Ok((!names.is_empty()).then_some(text))
    }

    /// New names without end, none of which is in the file.
    fn names(self, list: &str, file: &File, random: &mut impl Rng) -> impl Iterator<Item = String> {
        let mut words = Vec::from_iter(list.split(' ').map(String::from));
        words[ALWAYS..].shuffle(random);
        let stem = match (self, list.starts_with(char::is_uppercase)) {
            (Self::Treacherous, true) => "AtomicPtr",
            (Self::Treacherous, false) => "next_ptr_",
            (Self::Plain, true) => "Thing",
            (Self::Plain, false) => "thing",
        };
        words.retain(|_| self == Self::Treacherous);
        let numbered = (0..).map(move |number| format!("{stem}{number}"));
        let is_new = |word: &String| file.tokens.iter().all(|it| it.text != *word);
        words.into_iter().chain(numbered).filter(is_new)
    }
}

/// Renames the variables in `{name}` and `{name:?}`.
fn in_format(literal: &str, names: &BTreeMap<&str, String>) -> String {
    let rename = |(index, piece): (usize, &str)| {
        let (name, rest) = piece.split_at(piece.find(['}', ':']).unwrap_or(0));
        match names.get(name).filter(|_| index > 0) {
            Some(new) => format!("{new}{rest}"),
            None => piece.into(),
        }
    };
    Vec::from_iter(literal.split('{').enumerate().map(rename)).join("{")
}

struct Token {
    text: String,
    range: std::ops::Range<usize>,
    is_in_macro: bool,
}

/// A run of punctuation such as `::` or `..` is one token, and an attribute is none.
fn flatten(stream: TokenStream, tokens: &mut Vec<Token>) {
    let mut is_joint = false;
    for tree in stream {
        let last = tokens.last().map_or(String::new(), |it| it.text.clone());
        let mut token = Token {
            text: tree.to_string(),
            range: tree.span().byte_range(),
            is_in_macro: false,
        };
        match &tree {
            TokenTree::Group(_) if last == "#" => {}
            TokenTree::Group(group) => {
                let is_call = group.delimiter() == Delimiter::Parenthesis;
                token.text = if is_call { "(" } else { "{" }.into();
                tokens.push(token);
                let start = tokens.len();
                flatten(group.stream(), tokens);
                (tokens[start..].iter_mut()).for_each(|it| it.is_in_macro |= last == "!");
                tokens.push(Token {
                    text: ")".into(),
                    range: group.span_close().byte_range(),
                    is_in_macro: false,
                });
            }
            _ if is_joint && last == token.text => tokens.last_mut().unwrap().text += &last,
            _ => tokens.push(token),
        }
        is_joint = matches!(tree, TokenTree::Punct(it) if it.spacing() == Spacing::Joint);
    }
}

struct File {
    tokens: Vec<Token>,
    declared: Declared,
}

impl File {
    fn near(&self, at: usize, distance: isize) -> &str {
        let token = at
            .checked_add_signed(distance)
            .and_then(|it| self.tokens.get(it));
        token.map_or("", |it| &it.text)
    }

    fn own_names(&self) -> Vec<&str> {
        let Declared {
            variables,
            fields,
            items,
            fixed,
        } = &self.declared;
        let all = BTreeSet::from_iter(variables.iter().chain(fields).chain(items));
        let is_clear = |name: &&String| {
            let mut mentions = (0..self.tokens.len()).filter(|&at| self.near(at, 0) == **name);
            !fixed.contains(*name) && (!items.contains(*name) || mentions.all(|at| self.is_own(at)))
        };
        all.into_iter()
            .filter(is_clear)
            .map(String::as_str)
            .collect()
    }

    /// Whether a token that is spelled as one of the file's own names certainly is that.
    fn is_own(&self, at: usize) -> bool {
        let near = |distance| self.near(at, distance);
        let is_item = self.declared.items.contains(near(0));
        match (near(-1), near(1)) {
            ("'", _) => false,
            (_, "!") if matches!(near(2), "(" | "{") => false,
            (".", "(" | "::") => is_item && near(-2) == "self" && near(-3) != ".",
            (".", _) => self.declared.fields.contains(near(0)),
            ("::", _) => is_item && (near(-2) == "Self" || self.declared.items.contains(near(-2))),
            ("fn", _) | (_, "::") => is_item,
            _ => true,
        }
    }
}

#[derive(Default)]
struct Declared {
    variables: BTreeSet<String>,
    fields: BTreeSet<String>,
    items: BTreeSet<String>,
    /// The names that an import, a trait or the grader has chosen.
    fixed: BTreeSet<String>,
}

impl Visit<'_> for Declared {
    fn visit_item(&mut self, item: &Item) {
        let name = match item {
            Item::Const(it) => Some(&it.ident),
            Item::Enum(it) => Some(&it.ident),
            Item::Fn(it) => Some(&it.sig.ident),
            Item::Static(it) => Some(&it.ident),
            Item::Struct(it) => Some(&it.ident),
            Item::Type(it) => Some(&it.ident),
            _ => None,
        };
        self.items.extend(name.map(ToString::to_string));
        self.fixed.extend(
            name.filter(|it| *it == "Solution" || *it == "main")
                .map(ToString::to_string),
        );
        visit::visit_item(self, item);
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        for member in &block.items {
            if let ImplItem::Fn(it) = member {
                let name = it.sig.ident.to_string();
                match block.trait_ {
                    Some(_) => self.fixed.insert(name),
                    None => self.items.insert(name),
                };
            }
        }
        visit::visit_item_impl(self, block);
    }

    fn visit_use_name(&mut self, import: &syn::UseName) {
        self.fixed.insert(import.ident.to_string());
    }

    fn visit_field(&mut self, field: &syn::Field) {
        self.fields
            .extend(field.ident.as_ref().map(ToString::to_string));
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        // `None` parses as a binding too.
        let name = pattern.ident.to_string();
        if !name.starts_with(char::is_uppercase) {
            self.variables.insert(name);
        }
        visit::visit_pat_ident(self, pattern);
    }
}
