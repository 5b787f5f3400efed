//! What is left of a file without its comments, its layout and the names that it chose.
//!
//! Names that come from elsewhere, such as `swap` or `SeqCst`, stay. So two files have one shape only
//! if they are the same code.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::visit::{self, Visit};

/// The parser recurses, so a file that the grader has not accepted is parsed only if it is this small.
const MOST_TOKENS: usize = 4000;
const MOST_BRACKETS: usize = 128;

/// None for text that is not made of Rust's tokens, or that has none.
pub fn shape(source: &str, was_accepted: bool) -> Option<Vec<String>> {
    let stream: TokenStream = source.parse().ok()?;
    let tokens = flatten(stream.clone()).filter(|it| !it.is_empty())?;
    let mut declared = Declared::default();
    if (was_accepted || tokens.len() <= MOST_TOKENS)
        && let Ok(file) = syn::parse2::<syn::File>(stream)
    {
        declared.visit_file(&file);
    }
    Some(rename(&tokens, &declared))
}

/// The tokens without documentation and trailing commas. None if they nest too deeply.
fn flatten(stream: TokenStream) -> Option<Vec<String>> {
    let mut tokens: Vec<String> = Vec::new();
    let mut open = vec![(stream.into_iter(), "")];
    while let Some((rest, closing)) = open.last_mut() {
        match rest.next() {
            Some(TokenTree::Group(group)) if is_documentation(&group, &tokens) => {
                tokens.pop_if(|it| it == "!");
                tokens.pop();
            }
            Some(TokenTree::Group(group)) => {
                let (opening, closing) = match group.delimiter() {
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                };
                tokens.push(opening.into());
                open.push((group.stream().into_iter(), closing));
                if open.len() > MOST_BRACKETS {
                    return None;
                }
            }
            Some(token) => tokens.push(token.to_string()),
            None => {
                tokens.pop_if(|it| it == ",");
                tokens.extend((!closing.is_empty()).then(|| (*closing).to_owned()));
                open.pop();
            }
        }
    }
    Some(tokens)
}

fn is_documentation(group: &proc_macro2::Group, before: &[String]) -> bool {
    let follows_a_hash = before.iter().rev().take(2).any(|it| it == "#");
    let first = group.stream().into_iter().next();
    follows_a_hash
        && group.delimiter() == Delimiter::Bracket
        && matches!(first, Some(TokenTree::Ident(word)) if word == "doc")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Local,
    Field,
    Item,
}

/// Numbers the file's own names by first use. Each function numbers its locals afresh.
fn rename(tokens: &[String], declared: &Declared) -> Vec<String> {
    let mut numbers: HashMap<Kind, HashMap<&str, usize>> = HashMap::new();
    let text = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", String::as_str);
    let mut renamed = Vec::with_capacity(tokens.len());
    for (at, token) in tokens.iter().enumerate() {
        if token == "fn" {
            numbers.remove(&Kind::Local);
        }
        let before = [at.checked_sub(2), at.checked_sub(1)].map(text);
        let after = [Some(at + 1), Some(at + 2)].map(text);
        let kinds: &[Kind] = match (before, after) {
            ([_, "fn"] | [":", ":"], _) | (_, [":", ":"]) => &[Kind::Item],
            ([".", "."], _) => &[Kind::Local, Kind::Item],
            ([_, "."], ["(", _]) => &[Kind::Item],
            ([_, "."], _) => &[Kind::Field],
            ([_, "{" | "," | "pub"], [":", _]) => &[Kind::Field, Kind::Local, Kind::Item],
            _ => &[Kind::Local, Kind::Item],
        };
        let is_declared = |kind: &&Kind| declared.0.contains(&(**kind, token.clone()));
        renamed.push(match kinds.iter().find(is_declared) {
            Some(&kind) => {
                let known = numbers.entry(kind).or_default();
                let next = known.len();
                format!("{kind:?} {}", known.entry(token).or_insert(next))
            }
            None => token.clone(),
        });
    }
    renamed
}

/// The names that a file declares.
#[derive(Default)]
struct Declared(HashSet<(Kind, String)>);

impl Declared {
    fn add(&mut self, kind: Kind, name: &syn::Ident) {
        self.0.insert((kind, name.to_string()));
    }
}

impl Visit<'_> for Declared {
    fn visit_item(&mut self, item: &syn::Item) {
        use syn::Item::*;
        match item {
            Const(it) => self.add(Kind::Item, &it.ident),
            Enum(it) => self.add(Kind::Item, &it.ident),
            Fn(it) => self.add(Kind::Item, &it.sig.ident),
            Mod(it) => self.add(Kind::Item, &it.ident),
            Static(it) => self.add(Kind::Item, &it.ident),
            Struct(it) => self.add(Kind::Item, &it.ident),
            Trait(it) => self.add(Kind::Item, &it.ident),
            Type(it) => self.add(Kind::Item, &it.ident),
            // The methods of a trait are named by the trait.
            Impl(block) if block.trait_.is_none() => {
                for member in &block.items {
                    match member {
                        syn::ImplItem::Fn(it) => self.add(Kind::Item, &it.sig.ident),
                        syn::ImplItem::Const(it) => self.add(Kind::Item, &it.ident),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_variant(&mut self, variant: &syn::Variant) {
        self.add(Kind::Item, &variant.ident);
        visit::visit_variant(self, variant);
    }

    fn visit_type_param(&mut self, parameter: &syn::TypeParam) {
        self.add(Kind::Item, &parameter.ident);
    }

    fn visit_field(&mut self, field: &syn::Field) {
        if let Some(name) = &field.ident {
            self.add(Kind::Field, name);
        }
    }

    fn visit_label(&mut self, label: &syn::Label) {
        self.add(Kind::Local, &label.name.ident);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        // `None` parses as a binding too.
        if !pattern.ident.to_string().starts_with(char::is_uppercase) {
            self.add(Kind::Local, &pattern.ident);
        }
        visit::visit_pat_ident(self, pattern);
    }
}

#[cfg(test)]
mod tests {
    use super::shape;

    const LOCK: &str = "struct S { held: AtomicBool }
        impl Lock for S {
            fn enter(&self, me: usize) { let swap = me; while self.held.swap(true, SeqCst) {} }
            fn exit(&self, me: usize) { self.held.store(false, SeqCst); }
        }";

    #[test]
    fn comments_layout_and_chosen_names_leave_the_shape_alone() {
        let disguised = "//! Mine.\n/// A lock.\nstruct T {\n busy: AtomicBool, // in use\n}
            impl Lock for T {
                fn enter(&self, i: usize) { let j = i; while self.busy.swap(true, SeqCst,) {} }
                fn exit(&self, held: usize) { /* free */ self.busy.store(false, SeqCst); }
            }";
        assert!(shape(LOCK, true).is_some());
        assert_eq!(shape(LOCK, true), shape(disguised, true));
    }

    #[test]
    fn any_change_of_the_code_changes_the_shape() {
        for (old, new) in [
            ("SeqCst", "Relaxed"),
            (".swap(", ".fetch_or("),
            ("true", "false"),
            ("AtomicBool", "AtomicU8"),
            ("= me", "= swap"),
        ] {
            assert_ne!(shape(LOCK, true), shape(&LOCK.replace(old, new), true));
        }
    }
}
