//! The memory that the system gives this process. Only Linux tells; elsewhere these files are absent.

use std::fs::read_to_string;
use std::path::Path;

/// The number that follows `label` in a file. A word such as `unlimited` gives `None`.
fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    read_to_string(file).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// The lower of `ulimit -v` and `ulimit -d`.
pub(super) fn address_space() -> Option<u64> {
    ["Max address space", "Max data size"].iter().filter_map(|label| number_after("/proc/self/limits", label)).min()
}

/// The machine's memory, or the limit of this process's control group if that is lower.
pub(super) fn memory() -> Option<u64> {
    let installed = number_after("/proc/meminfo", "MemTotal:").map(|kib| kib << 10);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    installed.into_iter().chain(group_limit(&groups, Path::new("/sys/fs/cgroup"))).min()
}

/// The lowest limit on the groups that `groups` lists and on their parents, in either cgroup version.
fn group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => (mount.to_owned(), "memory.max", group),
            ("memory", group) => (mount.join("memory"), "memory.limit_in_bytes", group),
            _ => return None,
        };
        Path::new(group).ancestors().filter_map(|group| number_after(root.join(group).join(file), "")).min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn the_lowest_limit_above_a_group_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [("a/memory.max", "5000\n"), ("a/b/memory.max", "max\n"), ("memory/memory.limit_in_bytes", "70\n")];
        for (file, limit) in files {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(group_limit("0::/a/b\n", mount.path()), Some(5000));
        assert_eq!(group_limit("5:cpu:/a\n4:memory:/gone\n", mount.path()), Some(70));
        assert_eq!(group_limit("0::/\n", mount.path()), None);
    }
}
