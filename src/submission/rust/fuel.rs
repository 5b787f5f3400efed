//! Adds the calls to a `problem.rs` by which [an endless loop is ended](crate::guest::rt::fuel).
//!
//! No line moves.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Signature, Token};

/// The closures keep a `#[track_caller]` function from passing on its caller's line.
const BURN: &str = "(|| ::grade::rt::fuel::burn())();";
const DESCEND: &str = "(|| ::grade::rt::fuel::descend())();";

/// None if the text does not parse.
pub fn add(text: &str) -> Option<String> {
    let mut finder = Finder::default();
    finder.visit_file(&syn::parse_file(text).ok()?);
    finder.insertions.sort_by_key(|&(at, _)| at);
    let mut text = text.to_owned();
    for (at, code) in finder.insertions.iter().rev() {
        text.insert_str(*at, code);
    }
    Some(text)
}

#[derive(Default)]
struct Finder {
    insertions: Vec<(usize, String)>,
    /// Code that the compiler runs can call nothing of the kind.
    in_constant: bool,
}

impl Finder {
    fn open(&mut self, block: &Block, code: &str) {
        if !self.in_constant {
            let at = block.brace_token.span.open().byte_range().end;
            self.insertions.push((at, code.into()));
        }
    }

    fn within(&mut self, in_constant: bool, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.in_constant, in_constant);
        visit(self);
        self.in_constant = outer;
    }

    fn function(&mut self, signature: &Signature, body: &Block) {
        self.within(signature.constness.is_some(), |finder| {
            finder.open(body, DESCEND);
            finder.visit_block(body);
        });
    }

    /// Visits whatever in a macro's input is a list of expressions, or a block.
    fn tokens(&mut self, tokens: TokenStream) {
        if let Ok(list) = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone()) {
            return list.iter().for_each(|it| self.visit_expr(it));
        }
        for token in tokens {
            let TokenTree::Group(group) = &token else {
                continue;
            };
            match syn::parse2::<Block>(token.clone().into()) {
                Ok(block) if group.delimiter() == Delimiter::Brace => self.visit_block(&block),
                _ => self.tokens(group.stream()),
            }
        }
    }
}

impl Visit<'_> for Finder {
    fn visit_item(&mut self, item: &syn::Item) {
        let is_constant = matches!(item, syn::Item::Const(_) | syn::Item::Static(_));
        self.within(is_constant, |finder| visit::visit_item(finder, item));
    }

    fn visit_impl_item_const(&mut self, item: &syn::ImplItemConst) {
        self.within(true, |finder| finder.visit_expr(&item.expr));
    }

    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        self.function(&item.sig, &item.block);
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.function(&item.sig, &item.block);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.tokens(call.tokens.clone());
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Loop(it) => self.open(&it.body, BURN),
            Expr::While(it) => self.open(&it.body, BURN),
            Expr::ForLoop(it) => self.open(&it.body, BURN),
            Expr::Const(it) => return self.within(true, |finder| finder.visit_block(&it.block)),
            Expr::Closure(it) => {
                let body = it.body.span().byte_range();
                self.insertions.push((body.start, format!("{{ {DESCEND} ")));
                self.within(false, |finder| finder.visit_expr(&it.body));
                return self.insertions.push((body.end, " }".into()));
            }
            _ => {}
        }
        visit::visit_expr(self, expression);
    }
}
