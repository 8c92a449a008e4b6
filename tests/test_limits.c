/* The limits of containers and batch jobs, on made-up trees of /proc and /sys. */
#include "support.h"

#include "base/cpus.h"
#include "base/job_limits.h"

#include <libgen.h>
#include <omp.h>
#include <string.h>

static rl_path root;

static void begin_tree(const char *name) {
    root = scratch(name);
    unsetenv("SLURM_CPUS_ON_NODE");
    unsetenv("SLURM_MEM_PER_CPU");
    unsetenv("SLURM_MEM_PER_NODE");
}

static void put(const char *name, const char *text) {
    const rl_path path = rl_path_format("%s/%s", root.text, name);
    rl_path folder = path;
    OK(rl_folder_make(dirname(folder.text)));
    FILE *file = fopen(path.text, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

TEST(the_least_limit_above_a_group_holds_in_v2) {
    begin_tree("v2");
    CHECK(isinf(rl_job_memory_limit(root.text)) && isinf(rl_job_cpu_limit(root.text)));
    put("proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n");
    put("proc/self/mountinfo", "25 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                               "30 25 0:26 / /groups rw,nosuid shared:9 - cgroup2 cgroup2 rw\n");
    put("groups/slurm/job_7/step_0/task_0/memory.max", "max\n");
    put("groups/slurm/job_7/step_0/task_0/cpu.max", "max 100000\n");
    CHECK(isinf(rl_job_memory_limit(root.text)) && isinf(rl_job_cpu_limit(root.text)));
    put("groups/slurm/job_7/step_0/memory.max", "9000000000\n");
    put("groups/slurm/job_7/memory.max", "8000000000\n");
    put("groups/slurm/job_8/memory.max", "1000\n");
    put("groups/slurm/cpu.max", "125000 50000\n");
    NEAR(rl_job_memory_limit(root.text), 8e9, 0);
    NEAR(rl_job_cpu_limit(root.text), 2.5, 0);
}

TEST(a_container_has_its_own_group_at_the_mount_point_in_v1) {
    begin_tree("v1");
    put("proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/docker/ab/inner\n"
                            "4:memory:/docker/ab/inner\n1:name=systemd:/other\n0::/\n");
    put("proc/self/mountinfo",
        "31 30 0:27 /docker/ab /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
        "32 30 0:28 /docker/ab /sys/fs/cgroup/memory ro master:3 - cgroup cgroup rw,memory\n"
        "33 30 0:28 /docker/a /neighbour ro - cgroup cgroup rw,memory\n");
    put("neighbour/memory.limit_in_bytes", "1000\n");
    put("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "2000000000\n");
    put("sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu,cpuacct/inner/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    NEAR(rl_job_memory_limit(root.text), 2e9, 0);
    NEAR(rl_job_cpu_limit(root.text), 3, 0);
}

TEST(the_usual_folder_is_read_without_a_list_of_mounts) {
    begin_tree("sandbox");
    put("sys/fs/cgroup/memory.max", "500000000\n");
    NEAR(rl_job_memory_limit(root.text), 5e8, 0);
    put("proc/self/cgroup", "0::/../outside\n");
    put("sys/fs/outside/memory.max", "1000\n");
    NEAR(rl_job_memory_limit(root.text), 5e8, 0);
}

TEST(slurm_states_its_limits_in_the_environment) {
    begin_tree("slurm");
    setenv("SLURM_CPUS_ON_NODE", "6", 1);
    setenv("SLURM_MEM_PER_CPU", "100", 1);
    NEAR(rl_job_cpu_limit(root.text), 6, 0);
    NEAR(rl_job_memory_limit(root.text), 600 << 20, 0);
    setenv("SLURM_MEM_PER_NODE", "0", 1); /* all of the node's */
    CHECK(isinf(rl_job_memory_limit(root.text)));
    setenv("SLURM_MEM_PER_NODE", "200", 1);
    NEAR(rl_memory_limit(), 200 << 20, 0);
}

/* For a rank that shares the CPUs first <= cpu < end with so many users in all. */
static rl_cpu_share share_of(int first, int end, int users, int ranks) {
    rl_cpu_use use = {.ranks = ranks};
    for (int cpu = first; cpu < end; cpu++)
        use.users[cpu] = users;
    return rl_cpu_share_of(root.text, &use);
}

#define SHARE_IS(share, c, t) CHECK((share).cores == (c) && (share).cpus == (t))

/* Twelve cores of two threads, numbered in pairs or one half after the other. */
static void put_cores(bool in_pairs) {
    for (int cpu = 0; cpu < 24; cpu++)
        put(rl_path_format("sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu).text,
            in_pairs ? rl_path_format("%d-%d\n", cpu / 2 * 2, cpu / 2 * 2 + 1).text
                     : rl_path_format("%d,%d\n", cpu % 12, cpu % 12 + 12).text);
}

TEST(ranks_share_cores_and_quotas) {
    begin_tree("cores");
    SHARE_IS(share_of(0, 24, 1, 1), 24, 24);
    put_cores(false);
    SHARE_IS(share_of(0, 24, 1, 1), 12, 24);
    SHARE_IS(share_of(12, 18, 1, 1), 6, 6);
    put_cores(true);
    SHARE_IS(share_of(12, 18, 1, 4), 3, 6);
    SHARE_IS(share_of(0, 12, 3, 3), 2, 4);
    SHARE_IS(share_of(0, 2, 5, 5), 1, 1);
    put("sys/fs/cgroup/cpu.max", "420000 100000\n");
    SHARE_IS(share_of(0, 24, 1, 1), 4, 4);
    SHARE_IS(share_of(0, 12, 1, 2), 2, 2);
    put("sys/fs/cgroup/cpu.max", "10000 100000\n");
    SHARE_IS(share_of(0, 24, 1, 1), 1, 1);
}

TEST(hardware_threads_are_used_only_when_asked_for) {
    const rl_cpu_share share = {.cores = 4, .cpus = 8};
    rl_notes notes = {0};
    unsetenv("OMP_NUM_THREADS");
    omp_set_num_threads(8);
    CHECK(rl_threads_set(share, &notes) == 4 && notes.count == 0);
    setenv("OMP_NUM_THREADS", "8", 1);
    omp_set_num_threads(8);
    CHECK(rl_threads_set(share, &notes) == 8 && notes.count == 0);
    setenv("OMP_NUM_THREADS", "9", 1);
    omp_set_num_threads(9);
    CHECK(rl_threads_set(share, &notes) == 8 && strstr(notes.text[0], "asks for 9"));
}

TESTS(T(the_least_limit_above_a_group_holds_in_v2),
      T(a_container_has_its_own_group_at_the_mount_point_in_v1),
      T(the_usual_folder_is_read_without_a_list_of_mounts),
      T(slurm_states_its_limits_in_the_environment), T(ranks_share_cores_and_quotas),
      T(hardware_threads_are_used_only_when_asked_for))
