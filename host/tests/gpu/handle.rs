//! A device that stays open across counts.

use crate::{KERNELS, generated, settings, try_run};
use bbc::{
    Cancel, Cancelled, Counter, Device,
    gpu::{Error, Gpu},
};
use std::thread;

#[test]
fn threads_count_on_one_open_device_at_once() {
    let gpu = Gpu::open(
        Device::Emulator,
        settings(|s| s.emulator_multiprocessors = Some(2)),
    );
    assert_eq!(gpu.info().unwrap().multiprocessors, 2);
    thread::scope(|scope| {
        for (algorithm, left) in KERNELS.into_iter().zip(50..) {
            let counter = Counter::new().on(&gpu).algorithm(algorithm);
            scope.spawn(move || {
                let graph = generated(left, 80, 900, 1.0);
                let [first, second] = [(); 2].map(|()| try_run(&counter, &graph).unwrap());
                assert_eq!(first.0, bbc::count(&graph));
                assert_eq!((first.0, first.1.profile), (second.0, second.1.profile));
            });
        }
    });
}

#[test]
fn a_count_takes_the_settings_of_the_device_unless_it_has_its_own() {
    let graph = generated(50, 60, 900, 0.5);
    let gpu = Gpu::open(Device::Emulator, settings(|s| s.memory_limit = Some(10)));
    let counter = Counter::new().on(&gpu);
    assert!(matches!(
        try_run(&counter, &graph),
        Err(Error::OutOfMemory(_))
    ));
    let (counts, _) = try_run(&counter.gpu(settings(|_| {})), &graph).unwrap();
    assert_eq!(counts, bbc::count(&graph));
}

#[test]
fn a_cancelled_count_leaves_no_memory_behind() {
    // The device has room for one count, and not for what several would leak.
    let graph = generated(300, 400, 8000, 1.0);
    let small =
        settings(|s| (s.emulator_memory_bytes, s.launch_wedges) = (Some(120_000), Some(1000)));
    let gpu = Gpu::open(Device::Emulator, small);
    for algorithm in KERNELS {
        let counter = Counter::new().on(&gpu).algorithm(algorithm);
        for _ in 0..4 {
            let cancel = Cancel::new();
            let count = |progress: bbc::Progress| counter.clone().progress(progress).count(&graph);
            assert_eq!(
                cancel.run(&|_| cancel.cancel(), count).err(),
                Some(Cancelled)
            );
        }
        assert_eq!(try_run(&counter, &graph).unwrap().0, bbc::count(&graph));
    }
}

#[test]
fn a_device_that_does_not_open_says_why_at_its_first_use() {
    let cpu = Gpu::open(Device::Cpu, settings(|_| {}));
    assert!(matches!(cpu.info(), Err(Error::BadSetting { .. })));
    let absent = Gpu::open(Device::Cuda(u32::MAX), settings(|_| {}));
    assert!(absent.info().unwrap_err().is_unavailable());
}
