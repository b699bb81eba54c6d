//! The places where this machine can count.

#[cfg(feature = "cuda")]
use crate::gpu::{self, DeviceInfo};
use crate::{Algorithm, CountError, Device, Vectors};

/// The CPU, a CUDA device or the emulator, or the lack of any CUDA device.
#[derive(Debug)]
#[non_exhaustive]
pub struct ListedDevice {
    /// What a [`Device`] is parsed from.
    pub name: String,
    /// The algorithms that it runs. There are none if it has a problem.
    pub algorithms: Vec<Algorithm>,
    /// Why it cannot be used, if it cannot.
    pub problem: Option<CountError>,
    /// What its driver says about it, if it has one.
    #[cfg(feature = "cuda")]
    pub gpu: Option<DeviceInfo>,
    hardware: Option<String>,
}

/// The CPU, each CUDA device and the emulator. If no CUDA device is found, an entry called `cuda`
/// says why.
pub fn devices() -> Vec<ListedDevice> {
    let vectors = Vectors::ALL.iter().filter(|vectors| vectors.is_supported());
    let vectors = Vec::from_iter(vectors.map(Vectors::to_string)).join(", ");
    let threads = counted(rayon::current_num_threads(), "thread");
    let mut listed = vec![ListedDevice {
        hardware: Some(format!("{threads}; {vectors}")),
        ..ListedDevice::new(Device::Cpu, None)
    }];
    let no_cuda = |problem| ListedDevice {
        name: "cuda".into(),
        ..ListedDevice::new(Device::Cuda(0), Some(problem))
    };
    #[cfg(not(feature = "cuda"))]
    listed.push(no_cuda(CountError::BuiltWithoutCuda));
    #[cfg(feature = "cuda")]
    {
        match gpu::devices() {
            Ok(found) => listed.extend(found.into_iter().map(ListedDevice::of_gpu)),
            Err(error) => listed.push(no_cuda(error.into())),
        }
        listed.push(ListedDevice::of_gpu(gpu::emulator()));
    }
    listed
}

impl ListedDevice {
    fn new(device: Device, problem: Option<CountError>) -> Self {
        let runs = |algorithm: &Algorithm| {
            problem.is_none() && algorithm.is_gpu() == (device != Device::Cpu)
        };
        Self {
            name: device.to_string(),
            algorithms: Algorithm::ALL.iter().copied().filter(runs).collect(),
            problem,
            #[cfg(feature = "cuda")]
            gpu: None,
            hardware: None,
        }
    }

    #[cfg(feature = "cuda")]
    fn of_gpu(info: DeviceInfo) -> Self {
        let (major, minor) = info.compute_capability;
        let mut listed = Self::new(info.device, info.error.clone().map(CountError::from));
        listed.hardware = Some(format!(
            "{}, sm_{major}{minor}, {}, {:.1} GiB",
            info.name,
            counted(info.multiprocessors as usize, "multiprocessor"),
            info.memory_bytes as f64 / f64::from(1 << 30),
        ));
        listed.gpu = Some(info);
        listed
    }

    /// What it is, and why it cannot be used if it cannot. `spelling` writes another device that
    /// is offered as a remedy, in the way that a program's users would choose it.
    #[cfg_attr(not(feature = "cuda"), expect(unused_variables))]
    pub fn description(&self, spelling: &dyn Fn(Device) -> String) -> String {
        let problem = self.problem.as_ref().map(|problem| match problem {
            #[cfg(feature = "cuda")]
            CountError::Gpu(error) => error.worded(spelling),
            _ => problem.to_string(),
        });
        Vec::from_iter(self.hardware.clone().into_iter().chain(problem)).join("; ")
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
