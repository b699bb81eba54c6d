//! Everything that differs between the two compilers.
//!
//! All 32 lanes of a warp must call a shuffle or a ballot together.

pub use implementation::*;

/// rustc's NVPTX backend.
#[cfg(feature = "llvm")]
mod implementation {
    use core::arch::{asm, global_asm};

    // Intrinsics, because LLVM copies inline assembly into the arms of a divergent branch.
    extern "C" {
        #[link_name = "llvm.nvvm.shfl.sync.idx.i32"]
        fn shuffle_index(lanes: u32, value: u32, source: u32, last_lane: u32) -> u32;
        #[link_name = "llvm.nvvm.shfl.sync.bfly.i32"]
        fn shuffle_butterfly(lanes: u32, value: u32, flip: u32, last_lane: u32) -> u32;
        #[link_name = "llvm.nvvm.shfl.sync.up.i32"]
        fn shuffle_lower(lanes: u32, value: u32, distance: u32, first_lane: u32) -> u32;
        #[link_name = "llvm.nvvm.vote.ballot.sync"]
        fn vote_ballot(lanes: u32, vote: bool) -> u32;
    }

    // Rust has no way to put a static in shared memory on this backend.
    global_asm!(".extern .shared .align 16 .b8 block_memory[];");

    /// Where the block's dynamic memory starts in the shared state space.
    #[inline(always)]
    pub fn shared_start() -> u32 {
        let start;
        // SAFETY: the instruction only takes the address of the array declared above.
        unsafe {
            asm!("mov.u32 {}, block_memory;", out(reg32) start, options(pure, nomem, nostack))
        };
        start
    }

    /// The `value` of lane `source`.
    #[inline(always)]
    pub unsafe fn shuffle(value: u32, source: u32) -> u32 {
        shuffle_index(!0, value, source, 31)
    }

    /// The `value` of the lane whose number is this one's XOR `flip`.
    #[inline(always)]
    pub unsafe fn shuffle_xor(value: u32, flip: u32) -> u32 {
        shuffle_butterfly(!0, value, flip, 31)
    }

    /// The `value` of the lane `distance` before this one, or its own if there is none.
    #[inline(always)]
    pub unsafe fn shuffle_up(value: u32, distance: u32) -> u32 {
        shuffle_lower(!0, value, distance, 0)
    }

    /// A bit for each lane's `vote`.
    #[inline(always)]
    pub unsafe fn ballot(vote: bool) -> u32 {
        vote_ballot(!0, vote)
    }
}

/// rustc_codegen_nvvm, whose libNVVM has other intrinsics than LLVM.
#[cfg(not(feature = "llvm"))]
mod implementation {
    use core::arch::asm;

    /// cuda_std's `dynamic_shared_mem` declares 16 static bytes, so the array is declared here.
    #[inline(always)]
    #[allow(clippy::pointers_in_nomem_asm_block)] // The pointer is never followed.
    pub fn shared_start() -> u32 {
        extern "C" {
            // The type gives the array its alignment.
            #[cfg_attr(feature = "nvvm", nvvm_internal(addrspace(3)))]
            #[allow(improper_ctypes)]
            static block_memory: [u128; 0];
        }
        let start;
        // SAFETY: the instruction only takes the array's address, which is a shared one already.
        // The second operand keeps the compiler from dropping the declaration.
        unsafe {
            asm!(
                "mov.u32 {}, block_memory; // {}",
                out(reg32) start,
                in(reg64) core::ptr::addr_of!(block_memory),
                options(pure, nomem, nostack),
            )
        };
        start
    }

    #[inline(always)]
    pub unsafe fn shuffle(value: u32, source: u32) -> u32 {
        let result;
        asm!("shfl.sync.idx.b32 {}, {}, {}, 31, -1;", out(reg32) result, in(reg32) value, in(reg32) source);
        result
    }

    #[inline(always)]
    pub unsafe fn shuffle_xor(value: u32, flip: u32) -> u32 {
        let result;
        asm!("shfl.sync.bfly.b32 {}, {}, {}, 31, -1;", out(reg32) result, in(reg32) value, in(reg32) flip);
        result
    }

    #[inline(always)]
    pub unsafe fn shuffle_up(value: u32, distance: u32) -> u32 {
        let result;
        asm!("shfl.sync.up.b32 {}, {}, {}, 0, -1;", out(reg32) result, in(reg32) value, in(reg32) distance);
        result
    }

    #[inline(always)]
    pub unsafe fn ballot(vote: bool) -> u32 {
        let votes;
        asm!(
            "{{ .reg .pred p; setp.ne.u32 p, {1}, 0; vote.sync.ballot.b32 {0}, p, -1; }}",
            out(reg32) votes,
            in(reg32) u32::from(vote),
        );
        votes
    }
}
