//! Turns each lock with known verdicts into a module that any of the tools can run.
//!
//! `std` becomes the including module's `tool`, and each loop of the entry code yields before it goes
//! round again, as both tools ask of a spin loop. Nothing else changes.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprLoop, ExprWhile, ImplItemFn, parse_quote};

const CASES: &str = "../grader-tests/cases/criteria";

struct AddYields;

impl VisitMut for AddYields {
    fn visit_impl_item_fn_mut(&mut self, function: &mut ImplItemFn) {
        if function.sig.ident == "enter" {
            visit_mut::visit_impl_item_fn_mut(self, function);
        }
    }

    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        visit_mut::visit_expr_mut(self, expression);
        if let Expr::While(ExprWhile { body, .. }) | Expr::Loop(ExprLoop { body, .. }) = expression
        {
            body.stmts.push(parse_quote!(super::tool::yield_now();));
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={CASES}");
    let (mut modules, mut arms) = (String::new(), String::new());
    for entry in fs::read_dir(CASES)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix(".rs") else {
            continue;
        };
        let text = fs::read_to_string(Path::new(CASES).join(&file))?
            .replace("grade::Lock", "crate::workload::Lock")
            .replace("std::sync::atomic", "super::tool")
            .replace("std::hint::spin_loop", "super::tool::yield_now")
            .replace("std::thread::yield_now", "super::tool::yield_now");
        let mut syntax = syn::parse_file(&text)?;
        AddYields.visit_file_mut(&mut syntax);
        modules += &format!("mod {name} {{ {} }}\n", syntax.to_token_stream());
        arms += &format!("{file:?} => crate::workload::run::<{name}::Solution, tool::Threads>,\n");
    }
    let code = format!(
        "{modules}\npub fn case(file: &str) -> Option<fn(&[usize])> {{\n\
         Some(match file {{\n{arms}_ => return None }})\n}}\n"
    );
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("cases.rs"),
        code,
    )?)
}
