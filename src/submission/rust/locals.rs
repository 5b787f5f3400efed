//! Where a name is that of a local variable, and so hides any function that has it too.

use std::collections::BTreeMap;
use std::ops::Range;

use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Expr, Pat, Stmt};

use super::tree::range;

#[derive(Default)]
pub struct Locals {
    /// For each name, the bytes in which it is a variable's.
    scopes: BTreeMap<String, Vec<Range<usize>>>,
    /// The items within blocks, which do not see the variables around them.
    inner_items: Vec<Range<usize>>,
}

impl Locals {
    pub fn of(file: &syn::File) -> Self {
        let mut locals = Self::default();
        locals.visit_file(file);
        locals
    }

    /// It may miss a variable, such as one that a macro declares.
    pub fn has(&self, name: &str, offset: usize) -> bool {
        let is_cut_off = |scope: &Range<usize>| {
            let mut items = self.inner_items.iter();
            items.any(|item| item.contains(&offset) && scope.start <= item.start)
        };
        let mut scopes = self.scopes.get(name).into_iter().flatten();
        scopes.any(|scope| scope.contains(&offset) && !is_cut_off(scope))
    }

    fn bind(&mut self, pattern: &Pat, scope: Range<usize>) {
        struct Variables<'a>(Vec<&'a syn::Ident>);

        impl<'a> Visit<'a> for Variables<'a> {
            fn visit_pat_ident(&mut self, variable: &'a syn::PatIdent) {
                self.0.push(&variable.ident);
                visit::visit_pat_ident(self, variable);
            }
        }

        let mut variables = Variables(Vec::new());
        variables.visit_pat(pattern);
        for name in variables.0 {
            let scopes = self.scopes.entry(name.unraw().to_string()).or_default();
            scopes.extend([name.span().byte_range(), scope.clone()]);
        }
    }

    fn bind_inputs(&mut self, signature: &syn::Signature, body: &syn::Block) {
        for input in &signature.inputs {
            if let syn::FnArg::Typed(input) = input {
                self.bind(&input.pat, bytes(body));
            }
        }
    }

    fn bind_condition(&mut self, condition: &Expr, body: &syn::Block) {
        if let Expr::Let(test) = condition {
            self.bind(&test.pat, bytes(body));
        }
    }
}

fn bytes(block: &syn::Block) -> Range<usize> {
    block.brace_token.span.join().byte_range()
}

impl Visit<'_> for Locals {
    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.bind_inputs(&function.sig, &function.block);
        visit::visit_item_fn(self, function);
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        self.bind_inputs(&method.sig, &method.block);
        visit::visit_impl_item_fn(self, method);
    }

    fn visit_block(&mut self, block: &syn::Block) {
        for statement in &block.stmts {
            match statement {
                Stmt::Local(it) => {
                    let start = it.semi_token.span.byte_range().end;
                    self.bind(&it.pat, start..bytes(block).end);
                }
                Stmt::Item(item) => self.inner_items.push(range(item)),
                _ => {}
            }
        }
        visit::visit_block(self, block);
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.bind(&arm.pat, range(arm));
        visit::visit_arm(self, arm);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Closure(it) => (it.inputs.iter()).for_each(|pat| self.bind(pat, range(&it.body))),
            Expr::ForLoop(it) => self.bind(&it.pat, bytes(&it.body)),
            Expr::If(it) => self.bind_condition(&it.cond, &it.then_branch),
            Expr::While(it) => self.bind_condition(&it.cond, &it.body),
            _ => {}
        }
        visit::visit_expr(self, expr);
    }
}
