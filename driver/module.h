// A checker's functions as machine code: taken from the cache or compiled by $CC, and loaded.
#ifndef DTAC_DRIVER_MODULE_H
#define DTAC_DRIVER_MODULE_H

#include "backends/checker/checker.h"

typedef enum Effort {
    EFFORT_QUICK, // the best code that is cached, or else what compiles fastest
    EFFORT_BEST,
} Effort;

// A zeroed Module holds nothing.
typedef struct Module {
    void *handle;
    Effort effort;          // of the code that is loaded
    double compile_seconds; // a guess at what the best code takes to compile
    const char *failure;    // after a load that failed: why, as a clause
    const char *messages;   // and what the compiler wrote
} Module;

// Binds the checker to the code. On failure whatever was loaded before stays. `interrupted` may be
// NULL.
bool module_load(Module *module, const Checker *checker, Effort effort,
                 const atomic_int *interrupted);
// Records why the last load failed, as a refusal.
void module_explain_failure(const Module *module, Context *context);
void module_free(Module *module);

#endif
