//! The `BBC_LIBCUDA_*` environment variables.

use bbc_emulator::Config;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub struct Settings {
    pub config: Config,
    /// Whether allocations succeed past the device's memory, as on Windows and WSL.
    pub overcommits: bool,
    failures: Vec<Failure>,
}

/// `function=code` or `function=code@first`: calls from number `first` on return `code`.
struct Failure {
    function: String,
    code: u32,
    first: u64,
    calls: AtomicU64,
}

impl Settings {
    pub fn read(variable: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let mut settings = Self {
            config: Config::default(),
            overcommits: false,
            failures: Vec::new(),
        };
        type Setter = fn(&mut Settings, &str) -> Option<()>;
        let setters: [(&str, &str, Setter); 8] = [
            ("SEED", "7", |s, text| {
                set(&mut s.config.schedule_seed, text.parse().ok())
            }),
            ("MULTIPROCESSORS", "2", |s, text| {
                set(&mut s.config.multiprocessors, text.parse().ok())
            }),
            ("MEMORY_BYTES", "1048576", |s, text| {
                set(&mut s.config.memory_bytes, text.parse().ok())
            }),
            ("OVERCOMMIT", "1", |s, text| {
                set(
                    &mut s.overcommits,
                    text.parse::<u8>().ok().map(|on| on != 0),
                )
            }),
            ("DRIVER_VERSION", "12040", |s, text| {
                set(&mut s.config.driver_version, text.parse().ok())
            }),
            ("COMPUTE_CAPABILITY", "6.1", |s, text| {
                let (major, minor) = text.split_once('.')?;
                set(
                    &mut s.config.compute_capability,
                    major.parse().ok().zip(minor.parse().ok()),
                )
            }),
            ("INSTRUCTION_LIMIT", "1000", |s, text| {
                set(&mut s.config.instruction_limit, text.parse().ok().map(Some))
            }),
            ("FAIL", "cuInit=100,cuMemAlloc_v2=2@3", |s, text| {
                set(
                    &mut s.failures,
                    text.split(',').map(Failure::parse).collect(),
                )
            }),
        ];
        for (suffix, example, setter) in setters {
            let name = format!("BBC_LIBCUDA_{suffix}");
            if let Some(text) = variable(&name) {
                setter(&mut settings, &text)
                    .ok_or_else(|| format!("{name} is `{text}`, but should be like `{example}`"))?;
            }
        }
        Ok(settings)
    }

    /// Counts a call of `function`, and gives the code with which it is to fail.
    pub fn injected_error(&self, function: &str) -> Option<u32> {
        let failure = self
            .failures
            .iter()
            .find(|failure| failure.function == function)?;
        (failure.calls.fetch_add(1, Relaxed) + 1 >= failure.first).then_some(failure.code)
    }
}

fn set<T>(setting: &mut T, value: Option<T>) -> Option<()> {
    value.map(|value| *setting = value)
}

impl Failure {
    fn parse(text: &str) -> Option<Self> {
        let (function, rest) = text.split_once('=')?;
        let (code, first) = rest.split_once('@').unwrap_or((rest, "1"));
        // A misspelt name would otherwise inject nothing, and let a test pass for no reason.
        bbc_emulator::symbol(function)?;
        let (code, first) = (code.parse().ok()?, first.parse().ok()?);
        Some(Self {
            function: function.into(),
            code,
            first,
            calls: AtomicU64::new(0),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(name: &str, value: &str) -> Result<Settings, String> {
        Settings::read(|asked| (asked == name).then(|| value.into()))
    }

    #[test]
    fn a_call_fails_from_the_given_one_on() {
        let settings = read("BBC_LIBCUDA_FAIL", "cuInit=100,cuMemAlloc_v2=2@3").unwrap();
        assert_eq!(settings.injected_error("cuInit"), Some(100));
        assert_eq!(settings.injected_error("cuMemFree_v2"), None);
        let allocations = [(); 4].map(|()| settings.injected_error("cuMemAlloc_v2"));
        assert_eq!(allocations, [None, None, Some(2), Some(2)]);
    }

    #[test]
    fn a_setting_changes_only_its_own_field() {
        let config = read("BBC_LIBCUDA_COMPUTE_CAPABILITY", "6.1")
            .unwrap()
            .config;
        assert_eq!(
            config,
            Config {
                compute_capability: (6, 1),
                ..Config::default()
            }
        );
    }

    #[test]
    fn a_bad_value_is_named() {
        for (name, value) in [
            ("BBC_LIBCUDA_FAIL", "cuMemAlloc=2"),
            ("BBC_LIBCUDA_SEED", "-1"),
        ] {
            let problem = read(name, value).err().unwrap();
            assert!(
                problem.starts_with(&format!("{name} is `{value}`")),
                "{problem}"
            );
        }
    }
}
