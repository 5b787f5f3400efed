//! The problems, one file each: the student's trait, its driver and its rules.
//!
//! Every module has a `DEFINITION` and a type `Drive<S>` with `Drive::new(Setup)`, a public field
//! `solution`, and an implementation of `Driver`.

use super::problem::Definition;

macro_rules! problems {
    ($($module:ident,)*) => {
        $(pub mod $module;)*
        pub const ALL: &[&Definition] = &[$(&$module::DEFINITION,)*];
    };
}

problems! {
    lock,
}

pub fn find(id: &str) -> Option<&'static Definition> {
    ALL.iter().copied().find(|definition| definition.id == id)
}
