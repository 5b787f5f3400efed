//! Lists the edits that imitate a student's shortcuts: code that is right in some set-ups only.

use std::ops::Range;

use syn::visit::{self, Visit};
use syn::{
    BinOp, Expr, ExprMethodCall, FieldValue, File, FnArg, ImplItemFn, ItemImpl, Pat, Stmt, Type,
};

use crate::submission::edit::{Edit, Kind};
use crate::submission::rust::tree::range;

/// The lengths to which a queue is cut: too short for three sleepers, and too short only for a crowd.
const SHORT: [usize; 2] = [2, 8];

struct Collector<'a> {
    source: &'a str,
    edits: Vec<Edit>,
    /// The numbers that the grader passes to the method in hand.
    arguments: Vec<String>,
    /// The numbers and lengths that the method has changed so far.
    changed: Vec<String>,
}

pub fn all(source: &str, file: &File) -> Vec<Edit> {
    let mut collector = Collector {
        source,
        edits: Vec::new(),
        arguments: Vec::new(),
        changed: Vec::new(),
    };
    collector.visit_file(file);
    collector.edits
}

/// The name of an argument that is a number and is used.
fn number(argument: &FnArg) -> Option<String> {
    let FnArg::Typed(typed) = argument else {
        return None;
    };
    let (Pat::Ident(name), Type::Path(ty)) = (&*typed.pat, &*typed.ty) else {
        return None;
    };
    let whole = ["usize", "u32", "i64"]
        .iter()
        .any(|it| ty.path.is_ident(it));
    Some(name.ident.to_string()).filter(|name| whole && !name.starts_with('_'))
}

fn wakes(expression: &Expr) -> bool {
    match expression {
        Expr::MethodCall(call) => call.method == "notify_one" || call.method == "notify_all",
        Expr::Call(call) => matches!(&*call.func, Expr::Path(it) if it.path.is_ident("wakeup")),
        _ => false,
    }
}

impl Collector<'_> {
    fn add(&mut self, kind: Kind, range: Range<usize>, text: String) {
        self.edits.push(Edit { kind, range, text });
    }

    fn is_argument(&self, expression: &Expr) -> bool {
        let name = &self.source[range(expression)];
        self.arguments.iter().any(|it| it == name)
    }

    /// Cuts short the array that has this many elements.
    fn shrink(&mut self, length: &Expr) {
        if !matches!(length, Expr::Lit(_)) {
            let text = &self.source[range(length)];
            for most in SHORT {
                self.add(
                    Kind::ShrinkQueue,
                    range(length),
                    format!("({text}).min({most})"),
                );
            }
        }
    }

    fn method_call(&mut self, call: &ExprMethodCall) {
        let (whole, receiver) = (
            &self.source[range(call)],
            &self.source[range(&call.receiver)],
        );
        let method = call.method.to_string();
        if method == "notify_all" {
            self.add(Kind::NotifyOne, range(&call.method), "notify_one".into());
        }
        if method.starts_with("push") {
            for most in SHORT {
                let text = format!("if {receiver}.len() < {most} {{ {whole} }}");
                self.add(Kind::ShrinkQueue, range(call), text);
            }
        }
        if method.starts_with("push") || method.starts_with("pop") {
            self.changed.push(format!("{receiver}.len()"));
        }
        if method == "map"
            && let Expr::Paren(inner) = &*call.receiver
            && let Expr::Range(indices) = &*inner.expr
            && let Some(end) = &indices.end
        {
            self.shrink(end);
        }
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_item_impl(&mut self, item: &ItemImpl) {
        if item.trait_.is_some() {
            visit::visit_item_impl(self, item);
        }
    }

    fn visit_impl_item_fn(&mut self, function: &ImplItemFn) {
        self.arguments = function.sig.inputs.iter().filter_map(number).collect();
        self.changed.clear();
        let start = function.block.brace_token.span.open().byte_range().end;
        for name in self.arguments.clone() {
            for value in [0, 1] {
                let text = format!(" let {name} = {name} * 0 + {value};");
                self.add(Kind::IgnoreArgument, start..start, text);
            }
        }
        self.visit_block(&function.block);
    }

    /// `Self { capacity }` has no place for a constant but after the name.
    fn visit_field_value(&mut self, field: &FieldValue) {
        if field.colon_token.is_some() {
            self.visit_expr(&field.expr);
        } else if self.is_argument(&field.expr) {
            let end = range(field).end;
            self.add(Kind::ConstantArgument, end..end, ": 2".into());
        }
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        if let Stmt::Expr(expression, _) = statement
            && wakes(expression)
            && let Some(number) = self.changed.last().cloned()
        {
            // It was empty and holds one, or held one and is empty.
            for edge in [0, 1] {
                let text = format!(
                    "if {number} == {edge} {{ {} }}",
                    &self.source[range(statement)]
                );
                self.add(Kind::NotifyOnEdge, range(statement), text);
            }
        }
        visit::visit_stmt(self, statement);
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Path(_) if self.is_argument(expression) => {
                let name = &self.source[range(expression)];
                self.add(
                    Kind::ConstantArgument,
                    range(expression),
                    format!("({name} * 0 + 2)"),
                );
            }
            Expr::Binary(it)
                if matches!(
                    it.op,
                    BinOp::AddAssign(_) | BinOp::SubAssign(_) | BinOp::BitOrAssign(_)
                ) =>
            {
                self.changed.push(self.source[range(&it.left)].into());
            }
            Expr::MethodCall(call) => self.method_call(call),
            _ => {}
        }
        visit::visit_expr(self, expression);
    }
}
