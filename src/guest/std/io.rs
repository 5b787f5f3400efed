//! Standard output and error, which both go to the host.

use std::fmt;
pub use std::io::*;
use std::marker::PhantomData;

hide!(stdin pipe);

#[derive(Debug)]
pub struct Stdout(());

/// It excludes nobody: printing is no way to synchronize.
#[derive(Debug)]
pub struct StdoutLock<'a>(PhantomData<&'a ()>);

#[derive(Debug)]
pub struct Stderr(());

#[derive(Debug)]
pub struct StderrLock<'a>(PhantomData<&'a ()>);

pub fn stdout() -> Stdout {
    Stdout(())
}

pub fn stderr() -> Stderr {
    Stderr(())
}

impl Stdout {
    pub fn lock(&self) -> StdoutLock<'static> {
        StdoutLock(PhantomData)
    }
}

impl Stderr {
    pub fn lock(&self) -> StderrLock<'static> {
        StderrLock(PhantomData)
    }
}

macro_rules! writers {
    ($($ty:ty),*) => {$(
        impl Write for $ty {
            fn write(&mut self, bytes: &[u8]) -> Result<usize> {
                grade::rt::print_text(&String::from_utf8_lossy(bytes));
                Ok(bytes.len())
            }

            fn write_fmt(&mut self, text: fmt::Arguments) -> Result<()> {
                grade::rt::print(text);
                Ok(())
            }

            fn flush(&mut self) -> Result<()> {
                Ok(())
            }
        }
    )*};
}

writers!(Stdout, &Stdout, StdoutLock<'_>);
writers!(Stderr, &Stderr, StderrLock<'_>);
