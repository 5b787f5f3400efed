//! The value in a mutex, or in any other object that has contents.
//!
//! On real threads the holder uses it in place. In the model the value belongs to the host: locking
//! decodes a private copy, and unlocking encodes that copy and drops it.

use std::any::type_name;
use std::cell::{Cell, UnsafeCell};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::panic::Location;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::super::abi::{Kind, Object, Type};
use super::refusal::{holder, refuse, unreached};
use super::tokens::exchange;
use super::{Names, Reader, Shape, Site, Step, Writer, identity, nodes, object, scrub};

static DISCARDING: AtomicBool = AtomicBool::new(false);

/// Whether what is being dropped is only a copy, whose original lives on in the host.
pub fn is_discarding() -> bool {
    DISCARDING.load(Relaxed)
}

pub(super) fn discard<T>(copy: T) {
    DISCARDING.store(true, Relaxed);
    drop(copy);
    DISCARDING.store(false, Relaxed);
}

/// Writes a value to the exchange buffer, and returns its length there.
pub(super) fn encode(ty: Type, site: Site, save: impl FnOnce(&mut Writer)) -> u64 {
    // SAFETY: saving takes no step.
    let mut writer = Writer::new(unsafe { exchange() });
    save(&mut writer);
    match writer.finish() {
        Ok(bytes) => bytes.len() as u64,
        Err(_) if super::panicking() => 0,
        Err(refusal) => refuse(refusal, holder(ty), site),
    }
}

/// Reads a value from the exchange buffer.
pub(super) fn decode<T>(load: impl FnOnce(&mut Reader) -> T) -> T {
    // SAFETY: loading takes no step.
    identity::loading(|| load(&mut Reader::new(unsafe { exchange() })))
}

/// How to copy a value. The walk after `new` finds it out, so that `lock` needs no bound on `T`.
struct Codec<T> {
    save: fn(&T, &mut Writer),
    load: fn(&mut Reader) -> T,
}

pub struct Protected<T> {
    ty: Type,
    codec: Cell<Option<*const Codec<T>>>,
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only through `Contents`, which its owner hands out as a lock would, and
// the codec is set only while no other thread runs.
unsafe impl<T: Send> Sync for Protected<T> {}
// SAFETY: the codec is a constant.
unsafe impl<T: Send> Send for Protected<T> {}

impl<T> Protected<T> {
    const EMPTY: bool = size_of::<T>() == 0;

    pub const fn new(ty: Type, value: T) -> Self {
        Self {
            ty,
            codec: Cell::new(None),
            value: UnsafeCell::new(value),
        }
    }

    #[track_caller]
    pub fn get_mut(&mut self) -> &mut T {
        nodes::refuse_plain_access("get_mut");
        self.value.get_mut()
    }

    #[track_caller]
    pub fn into_inner(self) -> T {
        nodes::refuse_plain_access("into_inner");
        self.value.into_inner()
    }

    /// The value itself, for a real thread. In the model that is still the value that it was made with.
    ///
    /// # Safety
    /// The caller must hold the lock for as long as the result lives.
    pub unsafe fn in_place(&self, site: Site) -> Contents<'_, T> {
        self.contents(self.value.get(), site, Ending::InPlace)
    }

    /// Takes a step that is given the contents, such as `Lock`. None if it fails.
    pub fn acquire(&self, kind: Kind, site: Site) -> Option<Contents<'_, T>> {
        self.acquire_with(kind, 0, site)
    }

    pub(super) fn acquire_with(
        &self,
        kind: Kind,
        operand: u64,
        site: Site,
    ) -> Option<Contents<'_, T>> {
        let step = Step::at(site, kind, self.checked(site)).operands(operand, 0);
        if step.take().failed != 0 {
            return None;
        }
        let value = self.copy(site);
        scrub();
        let ending = match kind {
            Kind::Lock | Kind::TryLock => Ending::Unlock,
            Kind::ReadLock | Kind::TryReadLock => Ending::ReadUnlock,
            _ => Ending::Discard,
        };
        Some(self.contents(value, site, ending))
    }

    /// Takes a `Set` step.
    pub fn set(&self, value: T, site: Site) {
        let step = Step::at(site, Kind::Set, self.checked(site));
        let copy = match Self::EMPTY {
            true => self.value.get(),
            false => Box::into_raw(Box::new(value)),
        };
        self.contents(copy, site, Ending::Discard).release_by(step);
    }

    fn contents(&self, value: *mut T, site: Site, ending: Ending) -> Contents<'_, T> {
        Contents {
            home: self,
            value,
            site,
            ending,
            borrow: PhantomData,
        }
    }

    fn codec(&self) -> Option<&Codec<T>> {
        // SAFETY: it is a constant.
        self.codec.get().map(|codec| unsafe { &*codec })
    }

    /// The object, if its contents can be copied.
    fn checked(&self, site: Site) -> Object {
        nodes::refuse_null_at(self, site);
        if !Self::EMPTY && self.codec().is_none() {
            unreached(holder(self.ty), type_name::<T>(), site);
        }
        self.object()
    }

    pub(super) fn object(&self) -> Object {
        Object {
            save: self.codec().map(|_| Self::save_initial as _),
            ..object(self, self.ty, 0)
        }
    }

    unsafe extern "C" fn save_initial(address: usize) -> usize {
        // SAFETY: the host passes the address that came with this function.
        let this = unsafe { &*(address as *const Self) };
        this.encode(this.value.get(), Location::caller()) as usize
    }

    fn encode(&self, value: *const T, site: Site) -> u64 {
        // SAFETY: it is a thread's own copy, or the first value, which no modelled thread changes.
        let value = unsafe { &*value };
        (self.codec()).map_or(0, |codec| {
            encode(self.ty, site, |writer| (codec.save)(value, writer))
        })
    }

    #[inline(never)]
    fn copy(&self, site: Site) -> *mut T {
        let Some(codec) = self.codec() else {
            return self.value.get();
        };
        if super::panicking() {
            // The host then answers at once, and leaves the buffer as it was.
            self.encode(self.value.get(), site);
        }
        decode(|reader| Box::into_raw(Box::new((codec.load)(reader))))
    }
}

impl<T: Shape> Protected<T> {
    const CODEC: *const Codec<T> = &Codec {
        save: T::save,
        load: T::load,
    };

    /// One that needs no walk to find it.
    pub const fn shaped(ty: Type, value: T) -> Self {
        Self {
            ty,
            codec: Cell::new(Some(Self::CODEC)),
            value: UnsafeCell::new(value),
        }
    }

    pub fn name(&self, names: &mut Names) {
        if names.is_preparing() && !Self::EMPTY && self.codec().is_none() {
            self.codec.set(Some(Self::CODEC));
        }
        names.object(self.object());
        // SAFETY: no other thread runs during the walk.
        unsafe { &*self.value.get() }.name(names);
    }

    /// Writes the `Owner` that this is in, as a part of a node.
    pub fn save<Owner>(&self, writer: &mut Writer) {
        writer.object::<Owner>(0);
        let found = writer.found;
        // SAFETY: no other thread has this node yet.
        unsafe { &*self.value.get() }.save(writer);
        writer.found = found;
    }
}

/// What dropping [`Contents`] does. A whole word, since padding would carry stray bytes into the
/// thread's state.
#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
enum Ending {
    InPlace,
    Unlock,
    ReadUnlock,
    Discard,
}

/// Access to the value, for the thread that holds the lock. In the model, dropping it unlocks.
pub struct Contents<'a, T> {
    home: &'a Protected<T>,
    value: *mut T,
    /// Where it was locked. A destructor cannot learn where it runs.
    site: Site,
    ending: Ending,
    borrow: PhantomData<&'a mut T>,
}

// SAFETY: a shared reference gives access to `&T` and nothing else.
unsafe impl<T: Sync> Sync for Contents<'_, T> {}

impl<'a, T> Contents<'a, T> {
    pub fn is_modelled(&self) -> bool {
        self.ending != Ending::InPlace
    }

    /// Takes a step that leaves the copy in its object, such as `CondWait`. Returns that object, and
    /// whether the step timed out.
    pub fn release_by(self, step: Step) -> (&'a Protected<T>, bool) {
        let mut this = ManuallyDrop::new(self);
        let len = this.hand_back();
        scrub();
        let step = step.operands(len, 0).other(this.home.object().address);
        (this.home, step.take().failed != 0)
    }

    /// As [`Self::release_by`], for a step that cannot time out.
    pub fn release_with(self, kind: Kind, object: Object, site: Site) -> &'a Protected<T> {
        self.release_by(Step::at(site, kind, object)).0
    }

    /// Moves the copy to the exchange buffer, and returns its length there.
    #[inline(never)]
    fn hand_back(&mut self) -> u64 {
        let len = self.home.encode(self.value, self.site);
        let value = std::mem::replace(&mut self.value, std::ptr::null_mut());
        if self.home.codec().is_some() {
            // SAFETY: this is a box of the thread's own, and both callers are done with `self`.
            discard(unsafe { Box::from_raw(value) });
        }
        len
    }
}

impl<T> Drop for Contents<'_, T> {
    fn drop(&mut self) {
        if !self.is_modelled() {
            return;
        }
        let len = self.hand_back();
        scrub();
        let (kind, len) = match self.ending {
            Ending::Unlock => (Kind::Unlock, len),
            Ending::ReadUnlock => (Kind::ReadUnlock, 0),
            _ => return,
        };
        Step::at(self.site, kind, self.home.object())
            .operands(len, 0)
            .take();
    }
}

impl<T> Deref for Contents<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this is a private copy, or the lock is held.
        unsafe { &*self.value }
    }
}

impl<T> DerefMut for Contents<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as for `deref`.
        unsafe { &mut *self.value }
    }
}
