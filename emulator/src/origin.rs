//! The source line behind a line of PTX, from the compiler's `.loc` and `.file` directives.

/// Where line `line` of `ptx` came from, in words, if the PTX says.
///
/// A `.loc` names only the innermost inlined function, which for a memory access is a small helper.
/// So the last line before it that came from the kernel's own file is named as well.
pub fn describe(ptx: &str, line: u32) -> Option<String> {
    let mut places = Vec::new();
    for text in ptx.lines().take(line as usize) {
        if text.contains(".entry ") {
            places.clear();
        }
        places.extend(place(text));
    }
    let kernel_file = places.first()?.0;
    let innermost = *places.last()?;
    let in_kernel = *places.iter().rfind(|place| place.0 == kernel_file)?;
    let named = |(file, line)| Some(format!("{}:{line}", file_name(ptx, file)?));
    if innermost == in_kernel {
        named(innermost)
    } else {
        let caller = named(in_kernel)?;
        Some(format!("{}, inlined near {caller}", named(innermost)?))
    }
}

/// The numbers of the file and the line in `.loc 3 120 9`. Line 0 stands for no line.
fn place(text: &str) -> Option<(u32, u32)> {
    let mut numbers = text.trim_start().strip_prefix(".loc")?.split_whitespace();
    let file = numbers.next()?.parse().ok()?;
    let line = numbers.next()?.parse().ok()?;
    (line > 0).then_some((file, line))
}

/// The name in `.file 3 "name"`.
fn file_name(ptx: &str, file: u32) -> Option<&str> {
    ptx.lines().find_map(|text| {
        let (number, rest) = text.trim_start().strip_prefix(".file")?.split_once('"')?;
        let (name, _) = rest.split_once('"')?;
        (number.trim().parse() == Ok(file)).then_some(name)
    })
}

#[cfg(test)]
mod tests {
    use super::describe;

    const PTX: &str = r#".visible .entry first()
.loc 1 10 0
add.u32 %r1, %r1, 1;
.loc 1 12 5
.loc 2 93 9
.loc 1 0 9
ld.global.u32 %r1, [%rd1];
.visible .entry second()
.local .b32 word;
.file 1 "src/kernel.rs"
.file 2 "src/some helper.rs"
"#;

    #[test]
    fn a_line_is_traced_to_its_helper_and_its_kernel() {
        assert_eq!(describe(PTX, 3).unwrap(), "src/kernel.rs:10");
        assert_eq!(
            describe(PTX, 7).unwrap(),
            "src/some helper.rs:93, inlined near src/kernel.rs:12"
        );
        assert_eq!(describe(PTX, 9), None);
    }
}
