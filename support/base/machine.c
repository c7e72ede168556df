#include "support/base/machine.h"

#include "support/base/buffer.h"
#include "support/base/thread.h"

#include <dirent.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// The rest of a limit on address space goes to code, stacks and the allocator's reserves.
#define ADDRESS_SPACE_SHARE 0.6

static FILE *open_in_folder(const char *folder, const char *name) {
    Buffer path = {0};
    buffer_printf(&path, "%s/%s", folder, name);
    FILE *file = fopen(buffer_text(&path), "r");
    buffer_free(&path);
    return file;
}

// The file's first or second number. It is infinite if it is missing, `max` or -1.
static double group_setting(const char *folder, const char *name, int position) {
    FILE *file = open_in_folder(folder, name);
    char line[64], *rest = line;
    double number = 0;
    if (file && fgets(line, sizeof line, file))
        for (int i = 0; i <= position; i++)
            number = strtod(rest, &rest);
    if (file)
        fclose(file);
    return number > 0 ? number : INFINITY;
}

typedef double GroupLimit(const char *folder, bool unified);

static double group_cores(const char *folder, bool unified) {
    double quota = group_setting(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    if (isinf(quota))
        return quota;
    return quota / (unified ? group_setting(folder, "cpu.max", 1)
                            : group_setting(folder, "cpu.cfs_period_us", 0));
}

static double group_memory(const char *folder, bool unified) {
    if (!unified)
        return group_setting(folder, "memory.limit_in_bytes", 0);
    // Past `memory.high` a process is not killed, but slowed almost to a halt.
    return fmin(group_setting(folder, "memory.max", 0), group_setting(folder, "memory.high", 0));
}

// A container may see only the top of its path, so missing folders are passed over.
static double least_on_path(const char *root, const char *mount, char *path, GroupLimit *limit) {
    double least = INFINITY;
    if (strcmp(path, "/") == 0)
        *path = '\0';
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        *end = '\0';
        Buffer folder = {0};
        buffer_printf(&folder, "%s/sys/fs/cgroup/%s%s", root, mount, path);
        least = fmin(least, limit(buffer_text(&folder), !*mount));
        buffer_free(&folder);
    }
    return least;
}

static bool lists_controller(char *list, const char *controller) {
    char *rest = NULL;
    for (char *name = strtok_r(list, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
        if (strcmp(name, controller) == 0)
            return true;
    return false;
}

// Each line is NUMBER:CONTROLLERS:PATH, with no controllers in the second layout.
static double least_of_groups(const char *root, const char *controller, GroupLimit *limit) {
    FILE *groups = open_in_folder(root, "proc/self/cgroup");
    double least = INFINITY;
    char line[4096];
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *list = strchr(line, ':'), *path = list ? strchr(++list, ':') : NULL;
        if (!path)
            continue;
        *path++ = '\0';
        const char *mount = *list ? controller : "";
        if (!*list || lists_controller(list, controller))
            least = fmin(least, least_on_path(root, mount, path, limit));
    }
    if (groups)
        fclose(groups);
    return least;
}

double control_group_cores(const char *root) {
    return least_of_groups(root, "cpu", group_cores);
}

double control_group_memory(const char *root) {
    return least_of_groups(root, "memory", group_memory);
}

static long cores_pinned_to(void) {
    size_t count = thread_allowed_cores();
    return count ? (long)count : sysconf(_SC_NPROCESSORS_ONLN);
}

unsigned machine_cores(void) {
    return (unsigned)fmax(fmin((double)cores_pinned_to(), ceil(control_group_cores(""))), 1);
}

uint64_t machine_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    double bytes = pages > 0 && page_size > 0 ? (double)pages * (double)page_size : INFINITY;
    bytes = fmin(bytes, control_group_memory(""));
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)space.rlim_cur * ADDRESS_SPACE_SHARE);
    return bytes < 1e18 ? (uint64_t)bytes : 0;
}

// The text is empty if the file cannot be read. This allocates nothing.
static void read_process_file(const char *path, char *text, size_t size) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = descriptor < 0 ? 0 : read(descriptor, text, size - 1);
    text[length < 0 ? 0 : length] = '\0';
    if (descriptor >= 0)
        (void)close(descriptor);
}

static uint64_t resident_memory_of(const char *process) {
    char path[64], pages[128];
    (void)snprintf(path, sizeof path, "/proc/%.20s/statm", process);
    read_process_file(path, pages, sizeof pages);
    return strtoull(pages + strcspn(pages, " "), NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE);
}

uint64_t machine_resident_memory(void) {
    return resident_memory_of("self");
}

// Linux lists the children of each thread separately.
static uint64_t resident_memory_below(const char *process) {
    char path[96], children[512];
    (void)snprintf(path, sizeof path, "/proc/%.20s/task", process);
    DIR *threads = opendir(path);
    if (!threads)
        return 0;
    uint64_t bytes = 0;
    for (const struct dirent *thread; (thread = readdir(threads));) {
        (void)snprintf(path, sizeof path, "/proc/%.20s/task/%.20s/children", process,
                       thread->d_name);
        read_process_file(path, children, sizeof children);
        char *rest = NULL;
        for (char *child = strtok_r(children, " ", &rest); child;
             child = strtok_r(NULL, " ", &rest))
            bytes += resident_memory_of(child) + resident_memory_below(child);
    }
    (void)closedir(threads);
    return bytes;
}

uint64_t machine_resident_memory_of_children(void) {
    return resident_memory_below("self");
}

uint64_t machine_resident_memory_of(long process) {
    char name[24];
    (void)snprintf(name, sizeof name, "%ld", process);
    return resident_memory_of(name) + resident_memory_below(name);
}
