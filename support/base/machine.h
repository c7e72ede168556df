// What this process may use of the machine.
#ifndef DTAC_SUPPORT_BASE_MACHINE_H
#define DTAC_SUPPORT_BASE_MACHINE_H

#include <stdint.h>

// At least one. Fewer than the machine has if the process is pinned to some, or has a quota.
unsigned machine_cores(void);
// Its physical memory, or less under a control group or `ulimit -v`; 0 if that is not known.
uint64_t machine_memory(void);
// The physical memory that this process holds now; 0 if that is not known.
uint64_t machine_resident_memory(void);
// The same for the programs that it has started, and theirs, in all.
uint64_t machine_resident_memory_of_children(void);
// The same for another process, together with the programs that it has started.
uint64_t machine_resident_memory_of(long process);

// The tightest limits of the process's control groups and those above them, in Linux's first or
// second layout. Each is infinite if there is none. `root` is "", or stands in for `/` in a test.
double control_group_cores(const char *root);
double control_group_memory(const char *root);

#endif
