//! How much memory Linux will still give this process: what the machine has free, within the limits of the process's
//! control group and of every group above it.

use std::path::{Path, PathBuf};

/// Bytes that are left under each kind of limit.
struct Headroom {
    memory: u64,
    swap: u64,
    /// Version 1 of control groups limits the sum of the two, and not swap alone.
    memory_and_swap: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// `root` is the file system's root. `None` on other systems.
pub(super) fn free_bytes(root: &Path) -> Option<u64> {
    let machine = read(&root.join("proc/meminfo"));
    let mut left = Headroom {
        memory: 1024 * field(&machine, "MemAvailable:")?,
        swap: 1024 * field(&machine, "SwapFree:").unwrap_or(0),
        memory_and_swap: u64::MAX,
    };
    for (generation, folder) in group_folders(root, Version::One).iter().enumerate() {
        left.limit_by_version_1(folder, generation == 0);
    }
    for folder in group_folders(root, Version::Two) {
        left.limit_by_version_2(&folder);
    }
    Some(left.memory.saturating_add(left.swap).min(left.memory_and_swap))
}

// Cached files count towards a group's use but are given up on demand, so only anonymous and shared memory is
// subtracted.
impl Headroom {
    fn limit_by_version_1(&mut self, folder: &Path, is_own_group: bool) {
        let statistics = read(&folder.join("memory.stat"));
        let used = sum_of(&statistics, ["total_rss", "total_shmem"]);
        // The hierarchical limits are those of groups above, which a container cannot see.
        let least = |file: &str, name: &str| number_in(folder, file).into_iter().chain(field(&statistics, name)).min();
        if let Some(limit) = least("memory.limit_in_bytes", "hierarchical_memory_limit") {
            self.memory = self.memory.min(limit.saturating_sub(used));
        }
        if let Some(limit) = least("memory.memsw.limit_in_bytes", "hierarchical_memsw_limit") {
            let used = used + sum_of(&statistics, ["total_swap"]);
            self.memory_and_swap = self.memory_and_swap.min(limit.saturating_sub(used));
        }
        if is_own_group && number_in(folder, "memory.swappiness") == Some(0) {
            self.swap = 0;
        }
    }

    fn limit_by_version_2(&mut self, folder: &Path) {
        if let Some(limit) = number_in(folder, "memory.max") {
            let used = sum_of(&read(&folder.join("memory.stat")), ["anon", "shmem"]);
            self.memory = self.memory.min(limit.saturating_sub(used));
        }
        if let Some(limit) = number_in(folder, "memory.swap.max") {
            self.swap = self.swap.min(limit.saturating_sub(number_in(folder, "memory.swap.current").unwrap_or(0)));
        }
    }
}

/// The folders of this process's memory group and of the groups above it, as far up as they are mounted.
fn group_folders(root: &Path, version: Version) -> Vec<PathBuf> {
    let groups = read(&root.join("proc/self/cgroup"));
    let own_group = groups.lines().find_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let is_wanted = if version == Version::One { lists_memory(controllers) } else { controllers.is_empty() };
        is_wanted.then_some(Path::new(path))
    });
    let mounts = read(&root.join("proc/self/mountinfo"));
    let usual_mount_point = if version == Version::One { "/sys/fs/cgroup/memory" } else { "/sys/fs/cgroup" };
    let (mounted_group, mount_point) =
        mounts.lines().find_map(|line| mount_of(line, version)).unwrap_or(("/", usual_mount_point));
    let below_mount = own_group.and_then(|group| group.strip_prefix(mounted_group).ok()).unwrap_or(Path::new(""));
    let top = root.join(mount_point.trim_start_matches('/'));
    below_mount.ancestors().map(|group| top.join(group)).filter(|folder| folder.is_dir()).collect()
}

/// The group that a line of `mountinfo` mounts and where, if it is the hierarchy that limits memory.
fn mount_of(line: &str, version: Version) -> Option<(&str, &str)> {
    let (mount, file_system) = line.split_once(" - ")?;
    let (mut paths, mut details) = (mount.split(' ').skip(3), file_system.split(' '));
    let (kind, options) = (details.next()?, details.nth(1)?);
    let is_wanted = if version == Version::One { kind == "cgroup" && lists_memory(options) } else { kind == "cgroup2" };
    is_wanted.then_some((paths.next()?, paths.next()?))
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|name| name == "memory")
}

/// Empty if the file is missing.
fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

/// `None` if the file is missing or says `max`.
fn number_in(folder: &Path, file: &str) -> Option<u64> {
    read(&folder.join(file)).trim().parse().ok()
}

/// The number after `name` in lines of names and numbers.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.split_whitespace().next()?.parse().ok())
}

fn sum_of<const N: usize>(text: &str, names: [&str; N]) -> u64 {
    names.iter().filter_map(|name| field(text, name)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNLIMITED: &str = "9223372036854771712";

    /// On a machine with 1,024,000 bytes of memory and 512,000 of swap free, and these further files.
    fn free_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [("proc/meminfo", "MemAvailable:   1000 kB\nSwapFree:  500 kB\n")].iter().chain(files) {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        free_bytes(root.path())
    }

    #[test]
    fn without_groups_the_machine_has_its_memory_and_swap() {
        assert_eq!(free_with(&[]), Some(1_536_000));
        assert_eq!(free_with(&[("proc/meminfo", "")]), None);
    }

    #[test]
    fn a_version_1_limit_on_a_slurm_job_holds_for_its_steps() {
        let job = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/\n4:memory:/slurm/job_7/step_0\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", UNLIMITED),
            ("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "9000\n"),
            (
                "sys/fs/cgroup/memory/slurm/job_7/memory.stat",
                "total_cache 5000\ntotal_rss_huge 1\ntotal_rss 2000\ntotal_swap 100\n",
            ),
            ("sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes", UNLIMITED),
        ];
        let with = |file| free_with(&[&job[..], &[file]].concat());
        assert_eq!(free_with(&job), Some(7000 + 512_000));
        assert_eq!(with(("sys/fs/cgroup/memory/slurm/job_7/memory.memsw.limit_in_bytes", "10000")), Some(7900));
        assert_eq!(with(("sys/fs/cgroup/memory/slurm/job_7/step_0/memory.swappiness", "0\n")), Some(7000));
    }

    #[test]
    fn version_2_takes_the_least_memory_and_the_least_swap_of_all_ancestors() {
        let job = [
            ("proc/self/cgroup", "0::/jobs/7/task\n"),
            ("sys/fs/cgroup/jobs/memory.max", "9000\n"),
            ("sys/fs/cgroup/jobs/memory.stat", "anon_thp 7\nanon 2000\nfile 5000\nshmem 500\n"),
            ("sys/fs/cgroup/jobs/7/memory.max", "8000\n"),
            ("sys/fs/cgroup/jobs/7/memory.swap.current", "100\n"),
            ("sys/fs/cgroup/jobs/7/task/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/7/task/memory.swap.max", "max\n"),
        ];
        let with_swap = |limit| free_with(&[&job[..], &[("sys/fs/cgroup/jobs/7/memory.swap.max", limit)]].concat());
        assert_eq!(["max", "400", "0"].map(with_swap), [6500 + 512_000, 6800, 6500].map(Some));
    }

    #[test]
    fn a_container_finds_its_group_below_the_one_that_is_mounted() {
        let files = [
            ("proc/self/cgroup", "4:hugetlb,memory:/docker/abc/job\n"),
            ("proc/self/mountinfo", "36 32 0:33 /docker/abc /limits rw shared:9 - cgroup cgroup rw,hugetlb,memory\n"),
            ("limits/memory.stat", "hierarchical_memsw_limit 5000\ntotal_rss 1000\n"),
            ("limits/job/memory.memsw.limit_in_bytes", "4500"),
        ];
        assert_eq!(free_with(&files), Some(4000));
        assert_eq!(free_with(&[&files[..], &[("limits/job/memory.memsw.limit_in_bytes", "300")]].concat()), Some(300));
    }
}
