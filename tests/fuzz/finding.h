// How a fuzz target reports what it has found.
#ifndef DTAC_TESTS_FUZZ_FINDING_H
#define DTAC_TESTS_FUZZ_FINDING_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// Aborts unless `holds`. `what` says what is wrong in that case.
static inline void require(bool holds, const char *what) {
    if (holds)
        return;
    (void)fprintf(stderr, "finding: %s\n", what);
    abort();
}

#endif
