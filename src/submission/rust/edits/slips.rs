//! Lists the edits to a file that imitate a student's slips.

use std::ops::Range;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Block, Expr, Lit, Stmt, UnOp};

use crate::submission::edit::{Edit, Kind};
use crate::submission::rust::tree::range;

struct Collector<'a> {
    source: &'a str,
    edits: Vec<Edit>,
}

pub fn all(source: &str, file: &syn::File) -> Vec<Edit> {
    let mut collector = Collector {
        source,
        edits: Vec::new(),
    };
    collector.visit_file(file);
    collector.edits
}

impl<'a> Collector<'a> {
    fn text(&self, node: &impl Spanned) -> &'a str {
        &self.source[range(node)]
    }

    fn add(&mut self, kind: Kind, range: Range<usize>, text: impl Into<String>) {
        let text = text.into();
        self.edits.push(Edit { kind, range, text });
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_block(&mut self, block: &Block) {
        for statement in &block.stmts {
            if matches!(statement, Stmt::Expr(..)) {
                self.add(Kind::DropStatement, range(statement), "");
            }
        }
        for (first, second) in block.stmts.iter().zip(block.stmts.iter().skip(1)) {
            let swapped = format!("{}\n{}", self.text(second), self.text(first));
            self.add(
                Kind::SwapStatements,
                range(first).start..range(second).end,
                swapped,
            );
        }
        visit::visit_block(self, block);
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Binary(binary) => {
                for other in flipped(binary.op) {
                    self.add(Kind::FlipCondition, range(&binary.op), *other);
                }
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => {
                self.add(Kind::FlipCondition, range(&unary.op), "");
            }
            Expr::Lit(literal) => match &literal.lit {
                Lit::Bool(it) => self.add(Kind::FlipCondition, range(it), (!it.value).to_string()),
                Lit::Int(it) => self.add(Kind::ShiftIndex, range(it), format!("({it} + 1)")),
                _ => {}
            },
            Expr::Index(it) => {
                let (array, index) = (self.text(&it.expr), self.text(&it.index));
                let shifted = format!("(({index}) + 1) % {array}.len()");
                self.add(Kind::ShiftIndex, range(&it.index), shifted);
            }
            Expr::Path(path) => {
                let name = self.text(path).rsplit("::").next();
                if let Some("SeqCst" | "AcqRel" | "Acquire" | "Release") = name {
                    let relaxed = "std::sync::atomic::Ordering::Relaxed";
                    self.add(Kind::WeakenOrdering, range(path), relaxed);
                }
            }
            Expr::While(it) => self.add(Kind::WhileToIf, range(&it.while_token), "if"),
            _ => {}
        }
        visit::visit_expr(self, expression);
    }
}

fn flipped(operator: BinOp) -> &'static [&'static str] {
    match operator {
        BinOp::Eq(_) => &["!="],
        BinOp::Ne(_) => &["=="],
        BinOp::Lt(_) => &["<=", ">="],
        BinOp::Le(_) => &["<", ">"],
        BinOp::Gt(_) => &[">=", "<="],
        BinOp::Ge(_) => &[">", "<"],
        BinOp::And(_) => &["||"],
        BinOp::Or(_) => &["&&"],
        _ => &[],
    }
}
