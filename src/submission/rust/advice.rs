//! What to write instead of plain shared state, the commonest mistake of all.

use quote::ToTokens;
use syn::{GenericArgument, PathArguments, Type};

/// The type that threads can share in place of a plain one: `[AtomicBool; 2]` for `[bool; 2]`.
pub fn shared_form(ty: &Type) -> Option<String> {
    match ty {
        Type::Array(array) => {
            let length = array.len.to_token_stream();
            Some(format!("[{}; {length}]", shared_form(&array.elem)?))
        }
        Type::Slice(slice) => Some(format!("[{}]", shared_form(&slice.elem)?)),
        Type::Path(path) => {
            let last = path.path.segments.last()?;
            let name = last.ident.to_string();
            match name.as_str() {
                "bool" | "u8" | "u16" | "u32" | "u64" | "usize" | "i8" | "i16" | "i32" | "i64"
                | "isize" => Some(format!("Atomic{}{}", name[..1].to_uppercase(), &name[1..])),
                "Cell" | "RefCell" | "UnsafeCell" | "Rc" => shared_form(argument(last)?),
                "Vec" | "Box" => Some(format!("{name}<{}>", shared_form(argument(last)?)?)),
                _ => None,
            }
        }
        _ => None,
    }
}

fn argument(segment: &syn::PathSegment) -> Option<&Type> {
    let PathArguments::AngleBracketed(list) = &segment.arguments else {
        return None;
    };
    match list.args.first()? {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    }
}

/// Says what a variable should be, given its [`shared_form`].
pub fn use_instead(name: &str, form: Option<String>) -> String {
    match form {
        Some(form) => format!(
            "Give `{name}` the type `{form}`, from `std::sync::atomic`. Read an atomic with \
             `.load(SeqCst)` and write it with `.store(value, SeqCst)`; neither needs `mut`. If a \
             semaphore or a lock protects it, make it a `grade::Shared`, with `.get()` and `.set(value)`."
        ),
        None => format!(
            "Build `{name}` from atomics such as `AtomicBool` and `AtomicUsize`. If the exercise allows \
             it, put it in a `Mutex`, or in a `grade::Shared` that a semaphore protects."
        ),
    }
}

/// Says the same when it is not known which variable is meant.
pub const USE_ATOMICS: &str = "All threads share one `Solution` through `&self`, so whatever changes \
    must be an atomic, such as `AtomicBool` or `AtomicUsize`. Read it with `.load(SeqCst)` and write \
    it with `.store(value, SeqCst)`.";
