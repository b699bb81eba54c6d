//! The host memory that stands for the device's.

/// What fresh memory and undefined values hold. As a number or an address it stands out.
pub const POISON: u64 = 0xDBDB_DBDB_DBDB_DBDB;

/// The host has no memory left for an allocation or its shadow.
#[derive(Debug)]
pub struct HostMemoryExhausted;

/// Zeroed pages cost nothing until they are touched.
pub fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>, HostMemoryExhausted> {
    bytemuck::allocation::try_zeroed_vec(length).map_err(|()| HostMemoryExhausted)
}
