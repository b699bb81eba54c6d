//! State spaces, the checks on each access, and the counters of memory traffic.

use crate::gpu::*;
use bbc_emulator::FaultKind::{self, Misaligned, OutOfBounds, UninitialisedRead};

#[test]
fn a_fault_names_its_cause_kernel_thread_and_line() {
    let ptx = module("", "\n\tld.global.u32 \t%r0, [%own+4];\n");
    let fault = try_run(0, shape(2, 40), &ptx).unwrap_err();
    let line = ptx.lines().position(|line| line.contains("+4]")).unwrap() + 1;
    let expected = format!(
        "out-of-bounds access: 4-byte read at offset 320 of the 320-byte global allocation
  in kernel test, block (1, 0, 0), thread (39, 0, 0)
  at PTX line {line}: ld.global.u32 %r0, [%own+4];"
    );
    assert_eq!((fault.to_string(), fault.line() as usize), (expected, line));
}

#[test]
fn each_bad_access_faults() {
    let declarations = ".const .u32 fixed = 1; .extern .shared .align 4 .b8 dynamic[];";
    let cases: &[(FaultKind, &str)] = &[
        (OutOfBounds, "st.global.u32 [%out+-4], 1"),
        (OutOfBounds, "ld.global.u64 %d0, [%out]"),
        (OutOfBounds, "ld.u32 %r0, [0]"),
        (OutOfBounds, "atom.global.add.u32 %r0, [%fresh+256], 1"),
        (OutOfBounds, "st.shared.u32 [%s+256], 1"),
        (OutOfBounds, "st.shared.u32 [dynamic], 1"),
        (OutOfBounds, "st.shared.u32 [%out], 1"),
        (
            OutOfBounds,
            "cvta.shared.u64 %d0, tile; st.global.u32 [%d0], 1",
        ),
        (
            OutOfBounds,
            ".local .u32 a[2], b; st.local.u32 [b], 1; st.local.u32 [a+8], 1",
        ),
        (
            OutOfBounds,
            ".local .u32 a; cvta.local.u64 %d0, a; red.add.u32 [%d0], 1",
        ),
        (OutOfBounds, "ld.param.u64 %d0, [out+8]"),
        (OutOfBounds, "cvta.const.u64 %d0, fixed; st.u32 [%d0], 2"),
        (Misaligned, "st.global.u32 [%fresh+2], 1"),
        (Misaligned, "st.shared.v4.u32 [%s+8], {1, 2, 3, 4}"),
        (UninitialisedRead, "ld.global.u32 %r0, [%fresh]"),
        (UninitialisedRead, "red.global.add.u32 [%fresh], 1"),
        (
            UninitialisedRead,
            "st.global.u16 [%fresh], 1; ld.global.u32 %r0, [%fresh]",
        ),
        (UninitialisedRead, "ld.shared.u32 %r0, [%s]"),
        (UninitialisedRead, ".local .u32 a; ld.local.u32 %r0, [a]"),
        (FaultKind::Trap, "trap"),
        (FaultKind::UnknownInstruction, "frobnicate.b32 %r0, %r1"),
        (FaultKind::UnknownInstruction, "add.rz.f32 %r0, %r1, %r2"),
        (FaultKind::UnknownInstruction, "mov.u64 %d0, %clock64"),
    ];
    for &(kind, code) in cases {
        assert_module_faults(
            kind,
            shape(1, 1),
            &module(declarations, &format!("{code}; // here")),
        );
    }
}

#[test]
fn instructions_that_no_thread_executes_do_not_fault() {
    let body = "setp.gt.u32 %p0, %t, 99; @%p0 frobnicate; @%p0 ld.u32 %r0, [0]; @%p0 trap;
        st.global.u32 [%own], 1;";
    assert_eq!(run(shape(1, 32), body), [1; 32]);
}

#[test]
fn a_block_does_not_inherit_the_shared_memory_of_the_one_before() {
    // Only the last of all the blocks to arrive reads, so it sits where another has written.
    let body = "atom.global.add.u32 %r0, [%out], 1; setp.eq.u32 %p0, %r0, 199;
        @!%p0 st.shared.u32 [%s], 1;
        @%p0 ld.shared.u32 %r0, [%s]; // here";
    assert_faults(UninitialisedRead, shape(200, 1), body);
}

#[test]
fn a_freed_allocation_stays_out_of_bounds() {
    let gpu = Gpu::new();
    let kernel = gpu.function(gpu.load(&module("", "st.global.u32 [%out], 1;")), "test");
    let freed = gpu.allocate(4);
    must!(cuMemFree_v2(freed));
    let fault = gpu
        .launch(kernel, shape(1, 1), &[freed, gpu.allocate(4)])
        .unwrap_err();
    assert!(
        fault.to_string().contains("in no live global allocation"),
        "{fault}"
    );
}

#[test]
fn fresh_memory_reaches_the_host_as_poison() {
    let gpu = Gpu::new();
    let address = gpu.allocate(8);
    must!(cuMemsetD8_v2(address + 2, 1u8, 3usize));
    assert_eq!(
        gpu.download::<u8>(address, 8),
        [0xdb, 0xdb, 1, 1, 1, 0xdb, 0xdb, 0xdb]
    );
}

#[test]
fn one_generic_access_reaches_a_different_space_in_each_lane() {
    let body = ".local .u32 mine; cvta.local.u64 %d0, mine;
        cvta.shared.u64 %d1, tile; mad.wide.u32 %d1, %t, 4, %d1;
        rem.u32 %r1, %t, 3; setp.eq.u32 %p0, %r1, 0; setp.eq.u32 %p1, %r1, 1;
        selp.b64 %d2, %d1, %own, %p1; selp.b64 %d2, %d0, %d2, %p0;
        st.u32 [%d2], %t; ld.u32 %r0, [%d2];
        isspacep.local %p2, %d2; @%p2 add.u32 %r0, %r0, 100;
        isspacep.shared %p2, %d2; @%p2 add.u32 %r0, %r0, 200;
        isspacep.global %p2, %d2; @%p2 add.u32 %r0, %r0, 300;
        st.global.u32 [%own], %r0;";
    assert_eq!(
        run(shape(1, 32), body),
        per_thread(32, |t| t + 100 * (t % 3 + 1))
    );
}

#[test]
fn vectors_and_narrow_loads_are_little_endian() {
    let body = "st.shared.v4.u16 [%s], {0x0201, 0x8403, 5, 6};
        ld.shared.v2.u32 {%r0, %r1}, [%s]; ld.shared.s8 %r2, [%s+3]; ld.shared.u8 %r3, [%s+3];
        st.global.v4.u32 [%out], {%r0, %r1, %r2, %r3};";
    let words = run(
        shape(1, 4),
        &format!("setp.ne.u32 %p0, %t, 0; @%p0 ret; {body}"),
    );
    assert_eq!(words, [0x8403_0201, 0x6_0005, 0xffff_ff84, 0x84]);
}

#[test]
fn module_variables_start_with_their_values_and_may_point_at_each_other() {
    let declarations = ".const .u32 primes[4] = {2, 3, 5}; .global .u64 link = generic(primes)+4;";
    let body = "ld.global.u64 %d0, [link]; mad.wide.u32 %d0, %t, 4, %d0; ld.u32 %r0, [%d0];
        st.global.u32 [%own], %r0;";
    assert_eq!(
        run_module(shape(1, 3), &module(declarations, body)).0,
        [3, 5, 0]
    );
}

#[test]
fn sectors_are_counted_once_for_each_warp_access() {
    let sectors = |index: &str| {
        let body = format!(
            "setp.ge.u32 %p0, %t, 32; @%p0 ret;
            {index}; mad.wide.u32 %d0, %r0, 4, %out; ld.global.u32 %r1, [%d0];"
        );
        run_module(shape(1, 512), &module("", &body))
            .1
            .global_sectors
    };
    assert_eq!(sectors("mov.u32 %r0, 9"), 1);
    assert_eq!(sectors("mov.u32 %r0, %t"), 4);
    assert_eq!(sectors("add.u32 %r0, %t, 1"), 5);
    assert_eq!(sectors("mad.lo.s32 %r0, %t, -8, 300"), 32);
    assert_eq!(sectors("rem.u32 %r0, %t, 3; mul.lo.u32 %r0, %r0, 100"), 3);
}

#[test]
fn atomics_are_counted_for_each_thread() {
    let body = "setp.eq.u32 %p0, %t, 0; @%p0 st.shared.u32 [%s], 0; bar.sync 0;
        cvta.shared.u64 %d0, tile; atom.add.u32 %r0, [%d0], 1; red.shared.add.u32 [%s], 1;
        red.global.add.u32 [%out], 2;";
    let (words, profile) = run_module(shape(3, 40), &module("", body));
    assert_eq!(words[0], 240);
    assert_eq!((profile.shared_atomics, profile.global_atomics), (240, 120));
    assert_eq!((profile.global_sectors, profile.launches), (6, 1));
}

#[test]
fn only_a_generic_address_converts_to_its_state_space() {
    for wrong in [
        "mov.u64 %d0, tile; cvta.to.shared.u64 %d0, %d0",
        "cvta.to.shared.u64 %d0, %out",
        "cvta.shared.u64 %d0, tile; cvta.to.shared.u64 %d0, %d0; cvta.to.shared.u64 %d0, %d0",
        ".local .u32 a; mov.u64 %d0, a; cvta.to.local.u64 %d0, %d0",
    ] {
        let body = format!("{wrong}; // here\n");
        assert_faults(FaultKind::WrongAddressSpace, shape(1, 1), &body);
    }
    let sound = "setp.ne.u32 %p0, %t, 0; @%p0 cvta.to.shared.u64 %d0, %out;
        cvta.shared.u64 %d0, tile; cvta.to.shared.u64 %d0, %d0; st.shared.u32 [%d0], 7;
        ld.shared.u32 %r0, [%s]; st.global.u32 [%own], %r0;";
    assert_eq!(run(shape(1, 1), sound), [7]);
}
