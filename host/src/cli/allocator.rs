//! Keeps the allocator within a limit on address space, as `ulimit -v` sets.

/// glibc reserves 64 MiB of address space for each thread that allocates, which counts against such
/// a limit though it is never used. With a limit, all threads share one arena instead.
pub fn fit_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As)
        .current
        .is_some()
    {
        // SAFETY: it only sets a number, and no other thread has started.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
