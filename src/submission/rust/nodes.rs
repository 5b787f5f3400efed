//! What the student's file must be given so that calls can share the objects that they make.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::{self, Visit};
use syn::{Item, Type};

use super::names::Names;

/// The types that lead to a node.
const HANDLES: [&str; 8] = [
    "Arc",
    "AtomicPtr",
    "NonNull",
    "Sender",
    "SyncSender",
    "Receiver",
    "OnceLock",
    "LazyLock",
];

/// Statements that declare the types of nodes which an item names. With `unsafe`, any struct may be one.
pub fn declarations(item: &Item, names: &Names, has_unsafe: bool) -> TokenStream {
    let mut handles = Handles {
        names,
        types: Vec::new(),
    };
    match item {
        Item::Struct(it) if it.generics.params.is_empty() => {
            let name = &it.ident;
            handles.types.extend(has_unsafe.then(|| quote!(*mut #name)));
            handles.visit_fields(&it.fields);
        }
        Item::Enum(it) if it.generics.params.is_empty() => handles.visit_item_enum(it),
        Item::Type(it) if it.generics.params.is_empty() => handles.visit_type(&it.ty),
        Item::Static(it) => handles.visit_type(&it.ty),
        _ => {}
    }
    let types = handles.types;
    quote!(#(__rt::Field::<#types>::declare();)*)
}

struct Handles<'a> {
    names: &'a Names,
    types: Vec<TokenStream>,
}

impl Visit<'_> for Handles<'_> {
    fn visit_field(&mut self, field: &syn::Field) {
        if !field.attrs.iter().any(|it| it.path().is_ident("cfg")) {
            self.visit_type(&field.ty);
        }
    }

    fn visit_type(&mut self, ty: &Type) {
        let is_handle = match ty {
            Type::Ptr(_) => true,
            Type::Path(it) => (it.path.segments.last()).is_some_and(|last| {
                let name = last.ident.to_string();
                HANDLES.contains(&self.names.library_type(&name).unwrap_or(&name))
            }),
            // What these name may have lifetimes that mean nothing elsewhere.
            Type::BareFn(_) | Type::TraitObject(_) => return,
            _ => false,
        };
        self.types.extend(is_handle.then(|| quote!(#ty)));
        visit::visit_type(self, ty);
    }
}

/// Where the file names `into_raw`, `from_raw` or `leak` of `Box`. See the stand-in's `boxes`.
pub fn box_functions(names: &Names) -> Vec<Range<usize>> {
    let tokens = &names.tokens;
    let functions = names
        .mentions("Box")
        .filter_map(|at| tokens.next_segment(at));
    let raw =
        functions.filter(|&at| matches!(tokens.near(at, 0), "into_raw" | "from_raw" | "leak"));
    raw.map(|at| tokens.all[at].span.byte_range()).collect()
}
