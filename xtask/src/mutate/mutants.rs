//! Small faults to put into PTX. Each replaces one line by one line, so line numbers stay true.

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    Barrier,
    Atomic,
    Comparison,
}

#[derive(Debug)]
pub struct Mutant {
    pub kind: Kind,
    pub kernel: String,
    /// Counted from 1.
    pub line: usize,
    pub original: String,
    /// What was done to the instruction, in words.
    pub change: &'static str,
    replacement: String,
}

impl Mutant {
    /// Every mutant of `ptx`, which has an instruction to a line as compilers write it.
    pub fn all(ptx: &str) -> Vec<Self> {
        let (mut kernel, mut mutants) = ("", Vec::new());
        for (line, text) in (1..).zip(ptx.lines()) {
            let code = text.split("//").next().unwrap_or_default();
            if let Some((_, signature)) = code.split_once(".entry ") {
                kernel = signature.split('(').next().unwrap_or_default().trim();
            }
            // Inline assembly may put several statements on a line, within braces.
            for statement in code.split_inclusive(';') {
                let statement = statement.trim_start_matches(['{', '}', ' ', '\t']);
                let Some(instruction) = Instruction::parse(statement) else {
                    continue;
                };
                for (kind, change, faulty) in instruction.faults() {
                    mutants.push(Self {
                        kind,
                        kernel: kernel.into(),
                        line,
                        original: statement.split_whitespace().collect::<Vec<_>>().join(" "),
                        change,
                        replacement: code.replacen(statement, &faulty, 1),
                    });
                }
            }
        }
        mutants
    }

    pub fn applied_to(&self, ptx: &str) -> String {
        let mut lines: Vec<_> = ptx.lines().collect();
        lines[self.line - 1] = &self.replacement;
        lines.join("\n")
    }
}

struct Instruction<'a> {
    /// Such as `@%p1`, or empty.
    guard: &'a str,
    /// The opcode's parts, such as `atom`, `shared`, `add` and `u32`.
    words: Vec<&'a str>,
    operands: Vec<&'a str>,
}

impl<'a> Instruction<'a> {
    fn parse(statement: &'a str) -> Option<Self> {
        let statement = statement.strip_suffix(';')?;
        let (guard, rest) = if statement.starts_with('@') {
            statement.split_once(char::is_whitespace)?
        } else {
            ("", statement)
        };
        let (opcode, operands) = rest.trim().split_once(char::is_whitespace)?;
        Some(Self {
            guard,
            words: opcode.split('.').collect(),
            operands: operands.split(',').map(str::trim).collect(),
        })
    }

    /// Each fault's kind, description and PTX.
    fn faults(&self) -> Vec<(Kind, &'static str, String)> {
        let of_kind = |kind, faults: Vec<_>| {
            Vec::from_iter(faults.into_iter().map(|(change, ptx)| (kind, change, ptx)))
        };
        match self.words[0] {
            "bar" | "barrier" => vec![(Kind::Barrier, "removed", String::new())],
            "atom" | "red" => of_kind(Kind::Atomic, self.broken_atomics().unwrap_or_default()),
            "setp" => of_kind(Kind::Comparison, Vec::from_iter(self.shifted_comparison())),
            _ => Vec::new(),
        }
    }

    /// One that only contention shows, and one that only a checked value shows.
    fn broken_atomics(&self) -> Option<Vec<(&'static str, String)>> {
        const OPERATIONS: [&str; 10] = [
            "add", "and", "or", "xor", "min", "max", "inc", "dec", "exch", "cas",
        ];
        let among = |names: &[&str]| self.words.iter().copied().find(|word| names.contains(word));
        let (operation, ty, guard) = (among(&OPERATIONS)?, *self.words.last()?, self.guard);
        let space = among(&["global", "shared"]).map_or(String::new(), |space| format!(".{space}"));
        let bits = format!("b{}", &ty[1..]);
        let (result, address, values) = match self.operands[..] {
            [address, ref values @ ..] if self.words[0] == "red" => ("%old", address, values),
            [result, address, ref values @ ..] => (result, address, values),
            _ => return None,
        };
        let (first, last) = (values.first()?, values.last()?);
        let combine = match operation {
            "exch" => format!("mov.{bits} %new, {first};"),
            "cas" => {
                format!("setp.eq.{bits} %hit, %old, {first}; selp.{bits} %new, {last}, %old, %hit;")
            }
            "inc" => format!("add.{ty} %new, %old, 1;"),
            "dec" => format!("sub.{ty} %new, %old, 1;"),
            _ => format!("{operation}.{ty} %new, %old, {first};"),
        };
        let scoped = |body: String| {
            let deliver = format!("{guard} mov.{bits} {result}, %old;");
            format!("{{ .reg .{bits} %old, %new; .reg .pred %hit; {body} {deliver} }}")
        };
        let split = format!(
            "{guard} ld{space}.{bits} %old, {address}; {combine} {guard} st{space}.{bits} {address}, %new;"
        );
        let (change, wrong) = match operation {
            "exch" => ("writes nothing", format!("or.{bits} %old, {address}, 0")),
            _ => ("overwrites", format!("exch.{bits} %old, {address}, {last}")),
        };
        Some(vec![
            ("split into a load and a store", scoped(split)),
            (change, scoped(format!("{guard} atom{space}.{wrong};"))),
        ])
    }

    /// Moves the boundary of a comparison by one.
    fn shifted_comparison(&self) -> Option<(&'static str, String)> {
        const NEIGHBOURS: [[&str; 2]; 4] = [["lt", "le"], ["gt", "ge"], ["lo", "ls"], ["hi", "hs"]];
        let (mut words, mut operands) = (self.words.clone(), self.operands.clone());
        let text = |words: &[&str], operands: &[&str]| {
            format!(
                "{} {} {};",
                self.guard,
                words.join("."),
                operands.join(", ")
            )
        };
        let relation = words.get_mut(1)?;
        if let Some(&[strict, loose]) = NEIGHBOURS.iter().find(|pair| pair.contains(relation)) {
            let change;
            (change, *relation) = if *relation == strict {
                ("true when equal", loose)
            } else {
                ("false when equal", strict)
            };
            return Some((change, text(&words, &operands)));
        }
        let width = words.last()?.strip_prefix(['b', 'u', 's'])?;
        let bound = std::mem::replace(operands.get_mut(2)?, "%next");
        let shifted = text(&words, &operands);
        let ptx = format!("{{ .reg .b{width} %next; add.u{width} %next, {bound}, 1; {shifted} }}");
        Some(("against one more", ptx))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mutants of a kernel with one `line`, each as the text that replaces it.
    fn mutated(line: &str) -> Vec<String> {
        let ptx = format!(".visible .entry k(\n{line}\nret;");
        let text = |mutant: &Mutant| {
            assert_eq!((&*mutant.kernel, mutant.line), ("k", 2));
            let whole = mutant.applied_to(&ptx);
            let [_, line, "ret;"] = whole.lines().collect::<Vec<_>>()[..] else {
                panic!("{whole}")
            };
            line.split_whitespace().collect::<Vec<_>>().join(" ")
        };
        Mutant::all(&ptx).iter().map(text).collect()
    }

    #[test]
    fn barriers_go_and_comparisons_shift() {
        assert_eq!(mutated("\tbar.sync \t0;"), [""]);
        assert_eq!(mutated("bar.warp.sync -1; ret;"), ["ret;"]);
        assert_eq!(
            mutated("setp.lt.u32 %p1, %r1, 8;"),
            ["setp.le.u32 %p1, %r1, 8;"]
        );
        assert_eq!(
            mutated("{ setp.ge.s64 p, a, b; }"),
            ["{ setp.gt.s64 p, a, b; }"]
        );
        assert_eq!(
            mutated("setp.ne.b32 %p1, %r1, 0;"),
            ["{ .reg .b32 %next; add.u32 %next, 0, 1; setp.ne.b32 %p1, %r1, %next; }"]
        );
        assert!(mutated("add.u32 %r1, %r1, 1; // bar.sync 0;").is_empty());
    }

    #[test]
    fn an_atomic_is_split_and_overwrites() {
        let bodies = [
            "@p ld.shared.b32 %old, [a]; add.u32 %new, %old, 1; @p st.shared.b32 [a], %new;",
            "@p atom.shared.exch.b32 %old, [a], 1;",
        ];
        let whole = |body| {
            format!("{{ .reg .b32 %old, %new; .reg .pred %hit; {body} @p mov.b32 r, %old; }}")
        };
        assert_eq!(
            mutated("@p atom.shared.add.u32 r, [a], 1;"),
            bodies.map(whole)
        );
    }

    #[test]
    fn no_barrier_atomic_or_comparison_of_the_kernels_is_left_out() {
        let mutants = Mutant::all(bbc_kernels::PTX);
        for (line, text) in (1..).zip(bbc_kernels::PTX.lines()) {
            let starts = |word: &str| {
                ["bar.", "atom.", "red.", "setp."]
                    .iter()
                    .any(|name| word.starts_with(name))
            };
            let is_mutated = mutants.iter().any(|mutant| mutant.line == line);
            assert_eq!(text.split_whitespace().any(starts), is_mutated, "{text}");
        }
    }
}
