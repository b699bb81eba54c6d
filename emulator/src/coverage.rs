//! Which instructions of each kernel have run.

use std::ops::AddAssign;
use std::sync::Arc;

/// The instructions that ran, for every kernel of the modules from which one was launched.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    kernels: Vec<KernelCoverage>,
}

/// The instructions of one kernel that ran.
///
/// A branch has run once a thread has reached it. Any other instruction with a guard has run once
/// the guard held for a thread. A called function counts once for each place that calls it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KernelCoverage {
    name: Arc<str>,
    /// The PTX line of each instruction.
    lines: Arc<[u32]>,
    ran: Vec<bool>,
}

impl Coverage {
    /// The kernels, in the order of their PTX.
    pub fn kernels(&self) -> &[KernelCoverage] {
        &self.kernels
    }

    pub(crate) fn include(&mut self, kernel: &KernelCoverage) {
        let is_same =
            |known: &&mut KernelCoverage| known.name == kernel.name && known.lines == kernel.lines;
        match self.kernels.iter_mut().find(is_same) {
            Some(known) => {
                (known.ran.iter_mut().zip(&kernel.ran)).for_each(|(all, ran)| *all |= ran)
            }
            None => self.kernels.push(kernel.clone()),
        }
    }
}

impl AddAssign<&Self> for Coverage {
    fn add_assign(&mut self, other: &Self) {
        other.kernels.iter().for_each(|kernel| self.include(kernel));
    }
}

impl KernelCoverage {
    /// Takes each instruction's line, and whether it ran.
    pub(crate) fn new(name: &str, instructions: impl Iterator<Item = (u32, bool)>) -> Self {
        let (lines, ran): (Vec<_>, _) = instructions.unzip();
        Self {
            name: name.into(),
            lines: lines.into(),
            ran,
        }
    }

    /// The kernel's name in the PTX.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many instructions the kernel has.
    pub fn instructions(&self) -> usize {
        self.lines.len()
    }

    /// The PTX line of each instruction that ran, counted from 1.
    pub fn lines_run(&self) -> impl Iterator<Item = u32> {
        self.lines_where(true)
    }

    /// The PTX line of each instruction that never ran.
    pub fn lines_missed(&self) -> impl Iterator<Item = u32> {
        self.lines_where(false)
    }

    fn lines_where(&self, wanted: bool) -> impl Iterator<Item = u32> {
        let instructions = self.lines.iter().zip(&self.ran);
        instructions.filter_map(move |(&line, &ran)| (ran == wanted).then_some(line))
    }
}
