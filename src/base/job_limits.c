#include "base/job_limits.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The limit that one group's folder states. */
typedef double limit_reader(const char *folder);

typedef struct {
    const char *root;
    const char *controller; /* empty for the one hierarchy of v2 */
    limit_reader *read;
} hierarchy;

/* No limit is written as "max", as -1 or as 0. */
static double limit_from(const char *word) {
    const long long value = word ? strtoll(word, NULL, 10) : 0;
    return value > 0 ? (double)value : INFINITY;
}

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    const bool fits = snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path;
    return fits ? fopen(path, "re") : NULL;
}

/* The limit in the first word of a file, or in the second. */
static double limit_in(const char *folder, const char *name, bool second) {
    FILE *file = open_in(folder, name);
    if (!file)
        return INFINITY;
    char line[64];
    const char *word = fgets(line, sizeof line, file);
    fclose(file);
    return limit_from(word && second ? strchr(word, ' ') : word);
}

static double memory_v1(const char *folder) {
    return limit_in(folder, "memory.limit_in_bytes", false);
}

static double memory_v2(const char *folder) {
    return limit_in(folder, "memory.max", false);
}

static double cpus_of(double quota, double period) {
    return isfinite(period) ? quota / period : INFINITY;
}

static double cpus_v1(const char *folder) {
    return cpus_of(limit_in(folder, "cpu.cfs_quota_us", false),
                   limit_in(folder, "cpu.cfs_period_us", false));
}

static double cpus_v2(const char *folder) {
    return cpus_of(limit_in(folder, "cpu.max", false), limit_in(folder, "cpu.max", true));
}

static bool is_listed(const char *name, char *list) {
    while (list)
        if (strcmp(strsep(&list, ",\n"), name) == 0)
            return true;
    return false;
}

/* From lines such as "4:cpu,cpuacct:/slurm/job_7" and "0::/user.slice". Empty if there is none. */
static void find_own_group(const hierarchy *h, char group[PATH_MAX]) {
    FILE *file = open_in(h->root, "proc/self/cgroup");
    group[0] = '\0';
    if (!file)
        return;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        if (rest && is_listed(h->controller, controllers))
            snprintf(group, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    fclose(file);
}

/* Of a group and those above it, up to the mount point. A group outside the namespace of this
 * process is named with "..", and cannot be read. */
static double least_above(const hierarchy *h, const char *mount_point, const char *group) {
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s%s%s/", h->root, mount_point,
                 strncmp(group, "/..", 3) == 0 ? "" : group) >= (int)sizeof folder)
        return INFINITY;
    char *below = folder + strlen(h->root) + strlen(mount_point);
    double least = INFINITY;
    for (char *slash; (slash = strrchr(below, '/'));) {
        *slash = '\0';
        least = fmin(least, h->read(folder));
    }
    return least;
}

/* The line is "ID PARENT DEVICE TOP POINT OPTIONS... - TYPE SOURCE CONTROLLERS", where TOP is the
 * group that appears at the mount point: in a container, often the container's own. */
static double least_in_mount(const hierarchy *h, const char *group, char *line) {
    enum { TOP = 3, POINT, FIELDS };
    char *rest = strstr(line, h->controller[0] ? " - cgroup " : " - cgroup2 ");
    if (!rest || (h->controller[0] && !is_listed(h->controller, strrchr(rest, ' ') + 1)))
        return INFINITY;
    const char *fields[FIELDS];
    for (int f = 0; f < FIELDS; f++)
        if (!(fields[f] = strsep(&line, " ")))
            return INFINITY;
    const size_t top = strcmp(fields[TOP], "/") == 0 ? 0 : strlen(fields[TOP]);
    if (strncmp(group, fields[TOP], top) != 0 || (group[top] && group[top] != '/'))
        return INFINITY;
    return least_above(h, fields[POINT], group + top);
}

/* A sandbox may offer the usual folder without listing it as a mount. */
static double least_in(hierarchy h, const char *usual_mount_point) {
    char group[PATH_MAX];
    find_own_group(&h, group);
    double least = least_above(&h, usual_mount_point, group);
    FILE *mounts = open_in(h.root, "proc/self/mountinfo");
    if (!mounts)
        return least;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, mounts) > 0;)
        least = fmin(least, least_in_mount(&h, group, line));
    free(line);
    fclose(mounts);
    return least;
}

/* Slurm can also enforce its limits without control groups, by polling. */
static double slurm_cpus(void) {
    return limit_from(getenv("SLURM_CPUS_ON_NODE"));
}

static double slurm_memory(void) {
    const double mebibyte = 1 << 20;
    const char *of_node = getenv("SLURM_MEM_PER_NODE");
    if (of_node)
        return mebibyte * limit_from(of_node);
    return mebibyte * limit_from(getenv("SLURM_MEM_PER_CPU")) * slurm_cpus();
}

double rl_job_memory_limit(const char *root) {
    const hierarchy v1 = {.root = root, .controller = "memory", .read = memory_v1},
                    v2 = {.root = root, .controller = "", .read = memory_v2};
    return fmin(slurm_memory(),
                fmin(least_in(v1, "/sys/fs/cgroup/memory"), least_in(v2, "/sys/fs/cgroup")));
}

double rl_job_cpu_limit(const char *root) {
    const hierarchy v1 = {.root = root, .controller = "cpu", .read = cpus_v1},
                    v2 = {.root = root, .controller = "", .read = cpus_v2};
    return fmin(slurm_cpus(),
                fmin(least_in(v1, "/sys/fs/cgroup/cpu"), least_in(v2, "/sys/fs/cgroup")));
}
