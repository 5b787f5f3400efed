//! The macros that differ from the real ones: printing goes to the host, and reading is refused.

#[macro_export]
macro_rules! print {
    ($($text:tt)*) => { $crate::glue::print($crate::format_args!($($text)*)) };
}

#[macro_export]
macro_rules! println {
    () => { $crate::print!("\n") };
    ($($text:tt)*) => { $crate::glue::print_line($crate::format_args!($($text)*)) };
}

#[macro_export]
macro_rules! eprint {
    ($($text:tt)*) => { $crate::print!($($text)*) };
}

#[macro_export]
macro_rules! eprintln {
    ($($text:tt)*) => { $crate::println!($($text)*) };
}

#[macro_export]
macro_rules! dbg {
    () => { $crate::println!("[line {}]", $crate::line!()) };
    ($value:expr $(,)?) => {
        match $value {
            value => {
                let (line, text) = ($crate::line!(), $crate::stringify!($value));
                $crate::println!("[line {}] {} = {:#?}", line, text, &value);
                value
            }
        }
    };
    ($($value:expr),+ $(,)?) => { ($($crate::dbg!($value),)+) };
}

/// The grader knows this message, and then does not show the file to the real macros either.
#[cfg(not(unchecked))]
#[macro_export]
macro_rules! refused {
    ($($anything:tt)*) => {
        $crate::compile_error! { "this macro is refused by the grader" }
    };
}
