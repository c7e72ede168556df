// Turns C source into loaded code, either from the cache or by running $CC.
#ifndef DTAC_DRIVER_JOBS_COMPILER_H
#define DTAC_DRIVER_JOBS_COMPILER_H

#include "support/base/buffer.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>

// Set the first four members and zero the rest. It shares nothing, so it may run on any thread.
typedef struct Compilation {
    Buffer source;
    bool optimize;
    const atomic_int *cancelled; // may be NULL
    // Of the processes that share this open file, one compiles a source while the others wait to
    // find it in the cache. It may be NULL.
    FILE *locks;

    void *handle;         // for dlsym, once it is loaded
    const char *failure;  // or else why not, as a clause
    const char *messages; // and what the compiler wrote; may be NULL
    const char *advice;   // may be NULL
    Arena arena;
} Compilation;

// The code must not be loaded yet. Each returns whether it is loaded afterwards.
bool compilation_from_cache(Compilation *compilation);
bool compilation_run(Compilation *compilation);
// Unloads the code, and frees the source too.
void compilation_free(Compilation *compilation);

#endif
