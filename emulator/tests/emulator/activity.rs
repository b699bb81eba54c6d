//! Coverage, the busiest warp, and stopping a kernel that never ends.

use crate::gpu::*;
use bbc_emulator::{Activity, Config, FaultKind, KernelCoverage, take_activity};
use std::time::Duration;

/// Launches the kernel `test` of `ptx` once for each shape.
fn activity(ptx: &str, shapes: &[Shape]) -> Activity {
    let gpu = Gpu::new();
    let kernel = gpu.function(gpu.load(ptx), "test");
    for &shape in shapes {
        gpu.launch(kernel, shape, &[0, 0]).unwrap();
    }
    take_activity()
}

fn missed<'p>(ptx: &'p str, kernel: &KernelCoverage) -> Vec<&'p str> {
    let text = |line| ptx.lines().nth(line as usize - 1).unwrap().trim();
    kernel.lines_missed().map(text).collect()
}

#[test]
fn coverage_names_the_instructions_that_no_thread_executed() {
    let body = "setp.lt.u32 %p0, %t, 40; setp.eq.u32 %p1, %b, 1;
        @%p1 mov.u32 %r0, 1;
        @%p1 bra done;
        @%p0 bra done;
        mov.u32 %r0, 2;
        done:";
    let ptx = module(".entry idle() { ret; }", body);
    let mut all = activity(&ptx, &[shape(1, 40)]);
    let [idle, test] = all.coverage.kernels() else {
        panic!("{all:?}")
    };
    assert_eq!((idle.name(), idle.instructions()), ("idle", 1));
    assert_eq!(idle.lines_run().count(), 0);
    assert_eq!(test.instructions() as u64, FRAME_INSTRUCTIONS + 6);
    assert_eq!(
        missed(&ptx, test),
        ["@%p1 mov.u32 %r0, 1;", "mov.u32 %r0, 2;"]
    );

    all += activity(&ptx, &[shape(2, 1)]);
    assert_eq!(
        missed(&ptx, &all.coverage.kernels()[1]),
        ["mov.u32 %r0, 2;"]
    );
    all += activity(&ptx, &[shape(1, 41)]);
    assert_eq!(all.coverage.kernels()[1].lines_missed().count(), 0);
    assert_eq!(all.profile.launches, 3);
}

#[test]
fn the_busiest_warp_of_each_launch_is_summed() {
    // Warp number w of the grid goes round w + 1 times.
    let body = "shr.u32 %r0, %g, 5;
        again: setp.ne.u32 %p0, %r0, 0; sub.u32 %r0, %r0, 1; @%p0 bra again;";
    let ptx = module("", body);
    let longest = |shapes: &[Shape]| activity(&ptx, shapes).longest_warp_instructions;
    let of_warps = |warps: u64| FRAME_INSTRUCTIONS + 1 + 3 * warps;
    // More blocks than the device holds, so that a seat is used again.
    assert_eq!(longest(&[shape(200, 64)]), of_warps(400));
    assert_eq!(
        longest(&[shape(1, 32), shape(3, 32)]),
        of_warps(1) + of_warps(3)
    );
}

#[test]
fn an_endless_kernel_is_stopped_in_its_loop() {
    for body in [
        "setp.ne.u32 %p0, %g, 70; @%p0 bra done;\n again: bra again; // here\n done: bar.sync 0;",
        "again: bar.sync 0; bra again; // here\n",
    ] {
        for (instruction_limit, time) in [(Some(50_000), None), (None, Some(Duration::ZERO))] {
            let gpu = Gpu::with(Config {
                instruction_limit,
                ..Config::default()
            });
            bbc_emulator::limit_launch_time(time);
            let kernel = gpu.function(gpu.load(&module("", body)), "test");
            let fault = gpu.launch(kernel, shape(2, 64), &[0, 0]).unwrap_err();
            assert_eq!(
                (fault.kind(), fault.kernel()),
                (FaultKind::Timeout, Some("test"))
            );
            assert!(fault.to_string().ends_with("// here"), "{fault}");
        }
    }
}
