//! The tree that the parser builds. It borrows its names from the source.

use std::collections::HashMap;

pub struct Module<'a> {
    pub version: Located<(u32, u32)>,
    /// 75 for `sm_75`.
    pub target: Located<u32>,
    pub variables: Vec<Variable<'a>>,
    pub functions: Vec<Function<'a>>,
}

pub struct Located<T> {
    pub value: T,
    pub line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Register,
    Parameter,
    Local,
    Shared,
    Global,
    Constant,
    Generic,
}

impl Space {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "reg" => Self::Register,
            "param" | "param::entry" | "param::func" => Self::Parameter,
            "local" => Self::Local,
            "shared" | "shared::cta" => Self::Shared,
            "global" => Self::Global,
            "const" => Self::Constant,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Predicate,
    Bits,
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    pub class: Class,
    pub bytes: u8,
}

impl Type {
    pub const B32: Self = Self {
        class: Class::Bits,
        bytes: 4,
    };
    pub const B64: Self = Self {
        class: Class::Bits,
        bytes: 8,
    };
    pub const F32: Self = Self {
        class: Class::Float,
        bytes: 4,
    };
    pub const F64: Self = Self {
        class: Class::Float,
        bytes: 8,
    };

    pub fn named(name: &str) -> Option<Self> {
        let (class, bits) = match name.split_at_checked(1)? {
            ("p", "red") => (Class::Predicate, "8"),
            ("b", bits) => (Class::Bits, bits),
            ("u", bits) => (Class::Unsigned, bits),
            ("s", bits) => (Class::Signed, bits),
            ("f", bits) if bits != "8" => (Class::Float, bits),
            _ => return None,
        };
        let power = ["8", "16", "32", "64"]
            .iter()
            .position(|&known| known == bits)?;
        Some(Self {
            class,
            bytes: 1 << power,
        })
    }

    pub fn is_signed(self) -> bool {
        self.class == Class::Signed
    }

    pub fn is_float(self) -> bool {
        self.class == Class::Float
    }

    pub fn is_predicate(self) -> bool {
        self.class == Class::Predicate
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    Integer(u64),
    Single(u32),
    Double(u64),
}

impl Literal {
    /// The bits that the literal has where a value of type `ty` is wanted.
    pub fn bits(self, ty: Type) -> u64 {
        match (self, ty) {
            (Self::Double(bits), Type::F32) => (f64::from_bits(bits) as f32).to_bits().into(),
            (Self::Single(bits), Type::F64) => f64::from(f32::from_bits(bits)).to_bits(),
            (Self::Single(bits), _) => bits.into(),
            (Self::Integer(bits) | Self::Double(bits), _) => bits,
        }
    }
}

pub struct Variable<'a> {
    pub name: &'a str,
    pub line: u32,
    pub space: Space,
    pub ty: Type,
    pub align: u64,
    /// Zero for an array of no stated length, as dynamic shared memory is declared.
    pub bytes: u64,
    /// `%r<5>` declares `%r0` to `%r4`.
    pub numbered: Option<u64>,
    pub initial: Vec<Initial<'a>>,
}

impl Variable<'_> {
    pub fn declares(&self, name: &str) -> bool {
        match self.numbered {
            None => self.name == name,
            Some(count) => (name.strip_prefix(self.name))
                .and_then(|digits| digits.parse::<u64>().ok())
                .is_some_and(|number| number < count),
        }
    }
}

/// One element of a variable's initial value.
pub enum Initial<'a> {
    Literal(Literal),
    /// The bits of a symbol's address that `mask` selects, shifted down.
    Address {
        symbol: &'a str,
        offset: u64,
        generic: bool,
        mask: u64,
    },
}

pub struct Function<'a> {
    pub name: &'a str,
    pub line: u32,
    pub is_kernel: bool,
    pub results: Vec<Variable<'a>>,
    pub parameters: Vec<Variable<'a>>,
    pub max_threads: Option<[u32; 3]>,
    pub required_threads: Option<[u32; 3]>,
    /// None for a prototype.
    pub body: Option<Body<'a>>,
}

pub struct Body<'a> {
    /// The outermost comes first.
    pub scopes: Vec<Scope<'a>>,
    pub instructions: Vec<Instruction<'a>>,
    pub last_line: u32,
}

impl<'a> Body<'a> {
    /// The scope `innermost` and those around it, with their indices.
    pub fn enclosing(&self, innermost: usize) -> impl Iterator<Item = (usize, &Scope<'a>)> {
        std::iter::successors(Some(innermost), |&index| self.scopes[index].parent)
            .map(|index| (index, &self.scopes[index]))
    }
}

#[derive(Default)]
pub struct Scope<'a> {
    pub parent: Option<usize>,
    pub variables: Vec<Variable<'a>>,
    /// The index of the instruction that each label stands before.
    pub labels: HashMap<&'a str, usize>,
    pub branch_tables: HashMap<&'a str, Vec<&'a str>>,
}

pub struct Instruction<'a> {
    pub line: u32,
    pub scope: usize,
    pub guard: Option<Operand<'a>>,
    /// With its modifiers, as in `ld.global.u32`.
    pub opcode: &'a str,
    pub operands: Vec<Operand<'a>>,
}

#[derive(Debug)]
pub enum Operand<'a> {
    Name(&'a str),
    /// `name+offset`
    Displaced(&'a str, u64),
    /// `!p`
    Not(&'a str),
    /// `d|p`
    Pair(Box<[Operand<'a>; 2]>),
    Literal(Literal),
    /// `[base+offset]`
    Address(Option<&'a str>, u64),
    /// `{a, b}`
    Vector(Vec<Operand<'a>>),
    /// `(a, b)`
    List(Vec<Operand<'a>>),
}

/// What is wrong with a module, and where.
#[derive(Debug)]
pub struct Invalid {
    pub line: u32,
    pub message: String,
}

impl Invalid {
    pub fn at(line: u32, message: impl Into<String>) -> Self {
        Self {
            line,
            message: message.into(),
        }
    }
}
