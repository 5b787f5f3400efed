//! All code that depends on the processor: switching stacks, and redirecting a signal's return.
//!
//! A suspended stack holds the whole state of its thread, callee-saved registers included, and every
//! other register is zero after a switch. So nothing of the host's reaches the student's frames, and
//! equal stacks are equal states. Coroutine crates promise neither, which is why this is not one.

use std::arch::naked_asm;

#[cfg(target_arch = "x86_64")]
mod target {
    use super::naked_asm;

    /// A new stack: six registers, the entry point, and a null return address.
    pub const FRAME_WORDS: usize = 8;
    pub const ENTRY_WORD: usize = 6;
    /// How far below a 16-byte boundary the stack pointer is when a function is entered.
    pub const ENTRY_OFFSET: usize = 8;

    /// Suspends the running stack, storing its pointer in `save`, and resumes the one at `to`.
    ///
    /// # Safety
    /// `to` must come from `switch`, or point to a frame laid out as above.
    #[unsafe(naked)]
    pub unsafe extern "C" fn switch(save: *mut usize, to: usize) {
        naked_asm!(
            "push rbp; push rbx; push r12; push r13; push r14; push r15",
            "mov [rdi], rsp",
            "mov rsp, rsi",
            "pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
            ".irp r, eax, ecx, edx, esi, edi, r8d, r9d, r10d, r11d",
            "xor \\r, \\r",
            ".endr",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
            "xorps xmm\\n, xmm\\n",
            ".endr",
            "ret",
        )
    }
}

#[cfg(target_arch = "aarch64")]
mod target {
    use super::naked_asm;

    /// A new stack: x19 to x29, the entry point in the place of x30, and d8 to d15.
    pub const FRAME_WORDS: usize = 20;
    pub const ENTRY_WORD: usize = 11;
    pub const ENTRY_OFFSET: usize = 0;

    /// Suspends the running stack, storing its pointer in `save`, and resumes the one at `to`.
    ///
    /// # Safety
    /// `to` must come from `switch`, or point to a frame laid out as above.
    #[unsafe(naked)]
    pub unsafe extern "C" fn switch(save: *mut usize, to: usize) {
        naked_asm!(
            "sub sp, sp, #160",
            "stp x19, x20, [sp, #0]",
            "stp x21, x22, [sp, #16]",
            "stp x23, x24, [sp, #32]",
            "stp x25, x26, [sp, #48]",
            "stp x27, x28, [sp, #64]",
            "stp x29, x30, [sp, #80]",
            "stp d8, d9, [sp, #96]",
            "stp d10, d11, [sp, #112]",
            "stp d12, d13, [sp, #128]",
            "stp d14, d15, [sp, #144]",
            "mov x2, sp",
            "str x2, [x0]",
            "mov sp, x1",
            "ldp x19, x20, [sp, #0]",
            "ldp x21, x22, [sp, #16]",
            "ldp x23, x24, [sp, #32]",
            "ldp x25, x26, [sp, #48]",
            "ldp x27, x28, [sp, #64]",
            "ldp x29, x30, [sp, #80]",
            "ldp d8, d9, [sp, #96]",
            "ldp d10, d11, [sp, #112]",
            "ldp d12, d13, [sp, #128]",
            "ldp d14, d15, [sp, #144]",
            "add sp, sp, #160",
            // x18 belongs to the platform.
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17",
            "mov x\\n, xzr",
            ".endr",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31",
            "movi v\\n\\().16b, #0",
            ".endr",
            "ret",
        )
    }
}

pub use target::{ENTRY_OFFSET, ENTRY_WORD, FRAME_WORDS, switch};

/// Where the interrupted program counter and stack pointer are kept.
///
/// # Safety
/// `context` must be the third argument of a running signal handler.
pub unsafe fn registers(context: *mut libc::ucontext_t) -> (*mut usize, *mut usize) {
    // SAFETY: the caller passes a valid context, and both registers are a word wide.
    unsafe {
        #[cfg(target_os = "linux")]
        let machine = &raw mut (*context).uc_mcontext;
        #[cfg(target_os = "macos")]
        let machine = &raw mut (*(*context).uc_mcontext).__ss;

        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        let (pc, sp) = (
            &raw mut (*machine).gregs[libc::REG_RIP as usize],
            &raw mut (*machine).gregs[libc::REG_RSP as usize],
        );
        #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
        let (pc, sp) = (&raw mut (*machine).pc, &raw mut (*machine).sp);
        #[cfg(all(target_os = "macos", target_arch = "x86_64"))]
        let (pc, sp) = (&raw mut (*machine).__rip, &raw mut (*machine).__rsp);
        #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
        let (pc, sp) = (&raw mut (*machine).__pc, &raw mut (*machine).__sp);
        (pc.cast(), sp.cast())
    }
}
