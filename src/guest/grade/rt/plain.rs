//! The value in an `UnsafeCell`, which the model treats as it does a `Shared`.
//!
//! ```text
//! unsafe { *self.count.get() += 1 };
//! self.held.store(false, Release);
//! ```
//!
//! `get` reads the value into a copy, which lasts until the call returns, and gives a pointer to that. What
//! goes through the pointer is not seen. So before each later step, a copy that has changed is written back,
//! which is a step too. No other thread can tell that from a write at the moment when it was made.
//!
//! A cell with atomics or primitives in it is only a wrapper, and so is one that no walk has found.

use super::super::abi::{Kind, Request, SOURCE_NAME, Stop};
use super::entry::is_cell_access;
use super::holder::Holder;
use super::nodes::{self, Candidate, Form};
use super::tokens::exchange;
use super::{Names, Protected, Shape, Site, Step, Writer, connected, modelled, scrub, stop};

struct Copy {
    holder: *const Holder,
    value: *mut u8,
    /// What the value was saved as when it was last read or written.
    saved: Box<[u8]>,
    site: Site,
    next: *mut Copy,
}

/// Where the thread keeps its newest [`Copy`].
fn newest() -> *mut *mut Copy {
    // SAFETY: the host's pointer is always valid.
    unsafe { (&raw mut (*connected().current).copies).cast() }
}

fn copies<'a>() -> impl Iterator<Item = &'a mut Copy> {
    // SAFETY: one modelled thread runs at a time, and each link is null or a box of its own.
    unsafe { std::iter::successors((*newest()).as_mut(), |copy| copy.next.as_mut()) }
}

fn exchanged<'a>(len: u64) -> &'a [u8] {
    // SAFETY: callers are done with it before the next step.
    unsafe { &exchange()[..len as usize] }
}

impl Copy {
    fn holder<'a>(&self) -> &'a Holder {
        // SAFETY: the host never gives back the memory of an object that threads share.
        unsafe { &*self.holder }
    }

    /// Leaves the value in the exchange buffer, and returns its length there if it has changed.
    #[inline(never)]
    fn save(&mut self) -> Option<u64> {
        // SAFETY: it is a copy of the contents.
        let len = unsafe { self.holder().encode(self.value, self.site) };
        (*self.saved != *exchanged(len)).then(|| {
            self.saved = exchanged(len).into();
            len
        })
    }
}

/// `UnsafeCell::get`.
pub fn access<T: ?Sized>(cell: &Protected<T>, site: Site) -> *mut T {
    if !modelled() {
        return cell.as_ptr();
    }
    nodes::refuse_null_at(&cell.holder, site);
    match cell.holder.has_codec() {
        true => cell.typed(read(&cell.holder, site)),
        false => cell.as_ptr(),
    }
}

fn read(holder: &Holder, site: Site) -> *mut u8 {
    if site.file() != SOURCE_NAME || !is_cell_access(site.line()) {
        let message = "The grader cannot follow a pointer into an `UnsafeCell` that is kept for later. \
                       Write `*cell.get()` at each place where the value is used.";
        stop(Stop::Unsupported, message, site);
    }
    let len = Step::at(site, Kind::Get, holder.object()).take().value;
    let value = refresh(holder, len, site);
    scrub();
    value
}

/// Brings the thread's copy up to date with the exchange buffer. References may lead to it, so it never moves.
#[inline(never)]
fn refresh(holder: &Holder, len: u64, site: Site) -> *mut u8 {
    let Some(copy) = copies().find(|it| std::ptr::eq(it.holder, holder)) else {
        let copy = Box::leak(Box::new(Copy {
            holder,
            value: holder.copy(site),
            saved: Box::default(),
            site,
            // SAFETY: one modelled thread runs at a time.
            next: unsafe { *newest() },
        }));
        copy.save();
        // SAFETY: as above.
        unsafe { *newest() = copy };
        return copy.value;
    };
    copy.site = site;
    if !super::panicking() && *copy.saved != *exchanged(len) {
        let fresh = holder.copy(site);
        // SAFETY: both are copies of the contents, and the old one is not used again.
        unsafe {
            std::ptr::swap_nonoverlapping(fresh, copy.value, holder.size);
            holder.free(fresh);
        }
        copy.save();
    }
    copy.value
}

/// Takes a step for each copy that has changed. Whatever the next request brings is left in the buffer.
#[inline(never)]
pub(super) fn write_back(next: Option<&Request>) {
    if !modelled() || copies().next().is_none() || super::panicking() {
        return;
    }
    let brings = |it: &&Request| {
        Kind::from_code(it.kind).is_some_and(|it| it.leaves_contents() || it == Kind::Create)
    };
    let brought = Vec::from(exchanged(next.filter(brings).map_or(0, |it| it.a)));
    for copy in copies() {
        if let Some(len) = copy.save() {
            scrub();
            let step = Step::at(copy.site, Kind::Set, copy.holder().object());
            step.operands(len, 0).send();
        }
    }
    // SAFETY: no step is taken meanwhile.
    unsafe { exchange()[..brought.len()].copy_from_slice(&brought) };
    drop(brought);
    scrub();
}

#[track_caller]
pub fn refuse_if_shared<T: ?Sized>(cell: &Protected<T>, method: &str) {
    if cell.holder.has_codec() {
        nodes::refuse_plain_access(method);
    }
}

pub fn name<T: Shape>(cell: &Protected<T>, names: &mut Names) {
    // SAFETY: no other thread runs during the walk.
    let value = unsafe { &*cell.as_ptr() };
    let contents = Candidate::with_form(value, Some(Form::new(T::name, T::save)));
    if cell.holder.has_codec() || (names.is_preparing() && contents.is_plain()) {
        cell.name(names);
    } else {
        value.name(names);
    }
}

/// Writes the `Owner` that a cell is in, as a part of a node.
pub fn save<T: Shape, Owner>(cell: &Protected<T>, writer: &mut Writer) {
    let before = std::mem::take(&mut writer.found);
    // SAFETY: no other thread has this node yet.
    unsafe { &*cell.as_ptr() }.save(writer);
    let inside = std::mem::replace(&mut writer.found, before);
    writer.object::<Owner>(0);
    writer.found.plain |= inside.objects && inside.plain;
}
