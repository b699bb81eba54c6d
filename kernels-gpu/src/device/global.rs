//! Access to arrays in global memory, with addresses computed in 64 bits.
//!
//! Neither compiler can tell that an address inside a parameter struct is global, so these name
//! the state space themselves. Each requires that `index` is inside the array.

use crate::{Anchor, Global, Link, ListBounds};
use core::{arch::asm, ops::Range};

impl Global<Anchor> {
    /// Loads four words at once, from an array that the kernel never writes.
    #[inline(always)]
    pub(crate) unsafe fn read(self, index: u32) -> Anchor {
        let mut words = [0u32; 4];
        asm!(
            "ld.global.nc.v4.u32 {{{}, {}, {}, {}}}, [{}];",
            out(reg32) words[0],
            out(reg32) words[1],
            out(reg32) words[2],
            out(reg32) words[3],
            in(reg64) self.skip(index).address,
            options(pure, readonly, nostack),
        );
        core::mem::transmute(words)
    }
}

impl Global<Link> {
    #[inline(always)]
    pub(crate) fn words(self) -> Global<u32> {
        Global::at(self.address)
    }

    /// Loads through the read-only cache, so the kernel must never write this array.
    #[inline(always)]
    pub(crate) unsafe fn read(self, index: u32) -> Link {
        Link(self.words().read(index))
    }

    /// The first index `within` an ascending list whose link is not before `vertex`.
    #[inline(always)]
    pub(crate) unsafe fn search(self, mut within: Range<u32>, vertex: u32) -> u32 {
        while within.start < within.end {
            let middle = within.start + (within.end - within.start) / 2;
            if self.read(middle).is_before(vertex) {
                within.start = middle + 1;
            } else {
                within.end = middle;
            }
        }
        within.start
    }
}

impl Global<ListBounds> {
    /// Loads through the read-only cache, so the kernel must never write this array.
    #[inline(always)]
    pub(crate) unsafe fn read(self, index: u32) -> Range<u32> {
        let (start, stop);
        asm!(
            "ld.global.nc.v2.u32 {{{}, {}}}, [{}];",
            out(reg32) start,
            out(reg32) stop,
            in(reg64) self.skip(index).address,
            options(pure, readonly, nostack),
        );
        start..stop
    }

    #[inline(always)]
    pub(crate) unsafe fn store(self, index: u32, bounds: ListBounds) {
        asm!(
            "st.global.v2.u32 [{}], {{{}, {}}};",
            in(reg64) self.skip(index).address,
            in(reg32) bounds.start,
            in(reg32) bounds.stop,
        );
    }

    /// Atomically makes a list one entry longer, and returns the index of that entry.
    #[inline(always)]
    pub(crate) unsafe fn lengthen(self, index: u32) -> u32 {
        let fields = Global::<u32>::at(self.skip(index).address);
        fields.skip(1u32).increment()
    }
}

impl Global<u32> {
    /// Loads through the read-only cache, so the kernel must never write this array.
    #[inline(always)]
    pub(crate) unsafe fn read(self, index: u32) -> u32 {
        let word;
        asm!(
            "ld.global.nc.u32 {}, [{}];",
            out(reg32) word,
            in(reg64) self.skip(index).address,
            options(pure, readonly, nostack),
        );
        word
    }

    /// As [`read`](Self::read), in a hot loop over a part of an array. LLVM would add the part's
    /// offset anew for every item.
    #[inline(always)]
    pub(crate) unsafe fn read_in_part(self, index: u32) -> u32 {
        let item;
        asm!(
            "mad.wide.u32 {}, {}, 4, {};",
            out(reg64) item,
            in(reg32) index,
            in(reg64) self.address,
            options(pure, nomem, nostack),
        );
        Self::at(item).read(0)
    }

    #[inline(always)]
    pub(crate) unsafe fn load(self, index: u32) -> u32 {
        let word;
        asm!("ld.global.u32 {}, [{}];", out(reg32) word, in(reg64) self.skip(index).address);
        word
    }

    #[inline(always)]
    pub(crate) unsafe fn store(self, index: u32, word: u32) {
        asm!("st.global.u32 [{}], {};", in(reg64) self.skip(index).address, in(reg32) word);
    }

    /// Adds 1 to the first item atomically, and returns its old value.
    #[inline(always)]
    pub(crate) unsafe fn increment(self) -> u32 {
        let old;
        asm!("atom.global.add.u32 {}, [{}], 1;", out(reg32) old, in(reg64) self.address);
        old
    }

    /// Sets `bits` in an item atomically.
    #[inline(always)]
    pub(crate) unsafe fn set_bits(self, index: u32, bits: u32) {
        asm!("red.global.or.b32 [{}], {};", in(reg64) self.skip(index).address, in(reg32) bits);
    }
}

impl Global<u64> {
    /// Loads an item and leaves zero in its place. No other thread may use it meanwhile.
    #[inline(always)]
    pub(crate) unsafe fn take(self, index: u32) -> u64 {
        let old;
        asm!(
            "ld.global.u64 {old}, [{address}];",
            "st.global.u64 [{address}], 0;",
            old = out(reg64) old,
            address = in(reg64) self.skip(index).address,
        );
        old
    }

    /// Adds atomically, and returns the old value.
    #[inline(always)]
    pub(crate) unsafe fn add(self, index: u32, amount: u64) -> u64 {
        let old;
        asm!(
            "atom.global.add.u64 {}, [{}], {};",
            out(reg64) old,
            in(reg64) self.skip(index).address,
            in(reg64) amount,
        );
        old
    }
}
