//! A `Mutex` or a `Condvar` of `std` that is used as in pthreads.

use syn::visit::{self, Visit};
use syn::{Expr, ExprMethodCall, Pat, Stmt};

use super::slip::Slip;
use crate::submission::rust::tree::{one_line, unwrapped};

const NO_SUCH_METHOD: &[&str] = &["E0599"];
const MOVED: &[&str] = &["E0382"];
const WRONG_ARGUMENTS: &[&str] = &["E0061", "E0308"];
/// It cannot be sent to another thread, or needs a lifetime.
const KEPT: &[&str] = &["E0277", "E0106"];

/// What to use for a lock that one call takes and another gives back.
pub const ACROSS_CALLS: &str = "A guard of `std` unlocks its mutex when it goes out of scope, so it \
    cannot hold it from one call to the next. For that, `grade::sync` has a `Mutex` with `lock()` and \
    `unlock()`, and a `Semaphore`, where the exercise allows them.";

pub struct Finder<'a> {
    text: &'a str,
    /// The guards of the function so far: the name of each, and its mutex.
    guards: Vec<(String, String)>,
    /// The fields that are a `Condvar`.
    conditions: Vec<String>,
    pub slips: Vec<Slip>,
}

impl<'a> Finder<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            guards: Vec::new(),
            conditions: Vec::new(),
            slips: Vec::new(),
        }
    }

    fn is_condition(&self, receiver: &str) -> bool {
        let field = receiver
            .split('[')
            .next()
            .and_then(|it| it.rsplit('.').next());
        self.conditions.iter().any(|it| Some(it.as_str()) == field)
    }

    fn slip(&self, call: &ExprMethodCall) -> Option<(&'static [&'static str], String)> {
        let receiver = one_line(self.text, &call.receiver);
        let method = call.method.to_string();
        Some(match method.as_str() {
            "unlock" | "release" => {
                let is_it = |it: &&(String, String)| it.0 == receiver || it.1 == receiver;
                let advice = match self.guards.iter().rfind(is_it) {
                    Some((guard, _)) => format!(
                        "This mutex is unlocked by dropping its guard. Write `drop({guard});`, or \
                         nothing at the end of the guard's block, where that happens by itself."
                    ),
                    None if method == "unlock" => ACROSS_CALLS.into(),
                    None => return None,
                };
                (NO_SUCH_METHOD, advice)
            }
            "signal" | "notify" | "broadcast" | "signal_all" if self.is_condition(&receiver) => {
                let whom = if matches!(&*method, "signal" | "notify") {
                    "one"
                } else {
                    "all"
                };
                let advice = format!(
                    "A `Condvar` has another name for that. Write `{receiver}.notify_{whom}();`"
                );
                (NO_SUCH_METHOD, advice)
            }
            "wait"
                if self.is_condition(&receiver)
                    && !matches!(call.args.first(), Some(Expr::Path(_) | Expr::MethodCall(_))) =>
            {
                (
                    WRONG_ARGUMENTS,
                    keep_guard(&receiver, &self.guards.last()?.0),
                )
            }
            _ => return None,
        })
    }
}

fn keep_guard(condition: &str, guard: &str) -> String {
    format!(
        "`wait` takes the guard, unlocks the mutex while it sleeps, and returns a new guard, which you \
         have to keep. Write `{guard} = {condition}.wait({guard}).unwrap();`, and declare `{guard}` with `let mut`."
    )
}

impl Visit<'_> for Finder<'_> {
    fn visit_field(&mut self, field: &syn::Field) {
        let ty = one_line(self.text, &field.ty);
        if ty.contains("MutexGuard") {
            self.slips.push(Slip::new(field, KEPT, ACROSS_CALLS.into()));
        } else if ty.contains("Condvar") {
            self.conditions
                .extend(field.ident.as_ref().map(ToString::to_string));
        }
    }

    fn visit_signature(&mut self, _: &syn::Signature) {
        self.guards.clear();
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        let (value, name) = match statement {
            Stmt::Expr(expr, _) => (Some(expr), None),
            Stmt::Local(local) => (local.init.as_ref().map(|it| &*it.expr), Some(&local.pat)),
            _ => (None, None),
        };
        if let Some(Expr::MethodCall(call)) = value.map(unwrapped) {
            let receiver = one_line(self.text, &call.receiver);
            match (name, call.args.first()) {
                (Some(Pat::Ident(guard)), None) if call.method == "lock" => {
                    self.guards.push((guard.ident.to_string(), receiver));
                }
                // With `let`, the new guard ends with the loop's body.
                (_, Some(Expr::Path(guard))) if call.method == "wait" => {
                    let advice = keep_guard(&receiver, &one_line(self.text, guard));
                    self.slips.push(Slip::new(call, MOVED, advice));
                }
                _ => {}
            }
        }
        visit::visit_stmt(self, statement);
    }

    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        if let Some((codes, advice)) = self.slip(call) {
            self.slips.push(Slip::new(call, codes, advice));
        }
        visit::visit_expr_method_call(self, call);
    }
}
