//! The numbers that a file gives reason to try its counters at. They are only hints: each is tested on
//! the compiled code.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Lit};

use super::diagnostics::words;

pub fn of(file: &syn::File, tokens: TokenStream) -> BTreeSet<u64> {
    let mut constants = Constants::default();
    // A constant may be used above its definition.
    constants.visit_file(file);
    constants.visit_file(file);
    note_literals(tokens, &mut constants.found);
    let mut types = Types::default();
    types.visit_file(file);
    let named = types.in_macros.difference(&types.own).chain(&types.named);
    constants.found.extend(named.filter_map(|it| wrap(it)));
    constants.found
}

/// Finds the literals, also those in macros.
fn note_literals(tokens: TokenStream, found: &mut BTreeSet<u64>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => note_literals(group.stream(), found),
            TokenTree::Literal(literal) => {
                if let Lit::Int(integer) = Lit::new(literal) {
                    found.extend(integer.base10_parse::<u64>());
                    found.extend(wrap(integer.suffix()));
                }
            }
            _ => {}
        }
    }
}

/// Finds the names of types. A variable may be called `u8` too.
#[derive(Default)]
struct Types {
    named: BTreeSet<String>,
    /// Every word in a macro, where a type looks like anything else.
    in_macros: BTreeSet<String>,
    /// The file's variables, fields and functions.
    own: BTreeSet<String>,
}

impl Visit<'_> for Types {
    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        self.named
            .extend(ty.path.get_ident().map(ToString::to_string));
        visit::visit_type_path(self, ty);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let owners = path.segments.iter().rev().skip(1);
        self.named.extend(owners.map(|it| it.ident.to_string()));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let text = call.tokens.to_string();
        self.in_macros.extend(words(&text).map(String::from));
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.own.insert(pattern.ident.to_string());
    }

    fn visit_field(&mut self, field: &syn::Field) {
        self.own
            .extend(field.ident.as_ref().map(ToString::to_string));
        visit::visit_field(self, field);
    }

    fn visit_signature(&mut self, signature: &syn::Signature) {
        self.own.insert(signature.ident.to_string());
        visit::visit_signature(self, signature);
    }
}

/// The first number that is too large for a narrow type.
fn wrap(ty: &str) -> Option<u64> {
    let (sign, bits) = ty.split_at_checked(1)?;
    let bits: u32 = bits
        .parse()
        .ok()
        .filter(|bits| [8, 16, 32].contains(bits))?;
    match sign {
        "u" => Some(1 << bits),
        "i" => Some(1 << (bits - 1)),
        _ => None,
    }
}

/// Works out sums, products and shifts of literals and named constants.
#[derive(Default)]
struct Constants {
    named: BTreeMap<String, u64>,
    found: BTreeSet<u64>,
}

impl Constants {
    fn value(&self, expression: &Expr) -> Option<u64> {
        match expression {
            Expr::Lit(syn::ExprLit {
                lit: Lit::Int(integer),
                ..
            }) => integer.base10_parse().ok(),
            Expr::Path(path) => {
                let name = path.path.segments.last()?.ident.to_string();
                self.named.get(&name).copied()
            }
            Expr::Paren(inner) => self.value(&inner.expr),
            Expr::Cast(cast) => self.value(&cast.expr),
            Expr::MethodCall(call) if call.method == "pow" => {
                let exponent = self.value(call.args.first()?)?.try_into().ok()?;
                self.value(&call.receiver)?.checked_pow(exponent)
            }
            Expr::Binary(binary) => {
                let (right, left) = (self.value(&binary.right)?, self.value(&binary.left)?);
                match binary.op {
                    BinOp::Add(_) => left.checked_add(right),
                    BinOp::Sub(_) => left.checked_sub(right),
                    BinOp::Mul(_) => left.checked_mul(right),
                    BinOp::Div(_) => left.checked_div(right),
                    BinOp::Shl(_) => left.checked_shl(right.try_into().ok()?),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn define(&mut self, name: &syn::Ident, expression: &Expr) {
        if let Some(value) = self.value(expression) {
            self.named.insert(name.to_string(), value);
        }
    }
}

impl Visit<'_> for Constants {
    fn visit_expr(&mut self, expression: &Expr) {
        match self.value(expression) {
            Some(value) => _ = self.found.insert(value),
            None => visit::visit_expr(self, expression),
        }
    }

    fn visit_item_const(&mut self, item: &syn::ItemConst) {
        self.define(&item.ident, &item.expr);
        visit::visit_item_const(self, item);
    }

    fn visit_impl_item_const(&mut self, item: &syn::ImplItemConst) {
        self.define(&item.ident, &item.expr);
        visit::visit_impl_item_const(self, item);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn constants_are_worked_out_and_narrow_types_give_their_wraps() {
        let text = "fn f(n: i16) { assert!(n < 77); g(SECOND * 60) } const SECOND: u64 = 1 << 10;";
        let found = super::of(&syn::parse_file(text).unwrap(), text.parse().unwrap());
        assert_eq!(Vec::from_iter(found), [1, 10, 60, 77, 1024, 32768, 61440]);
    }

    #[test]
    fn a_variable_with_the_name_of_a_type_gives_no_wrap() {
        let text = "fn f(u8: usize) { assert!(u8 < u16::MAX as usize); g(u8, i8::MAX) }";
        let found = super::of(&syn::parse_file(text).unwrap(), text.parse().unwrap());
        assert_eq!(Vec::from_iter(found), [128, 65536]);
    }
}
