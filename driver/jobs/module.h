// Compiles a checker's generated functions and loads them into this process.
//
// Code that would take long to optimise is first compiled without optimisation. If the check then
// lasts as long as optimising would, that is done on another thread, and the running search changes
// over.
#ifndef DTAC_DRIVER_JOBS_MODULE_H
#define DTAC_DRIVER_JOBS_MODULE_H

#include "backends/checker/checker.h"
#include "driver/jobs/compiler.h"

#include <pthread.h>

// A zeroed Module holds nothing. Once loaded it must not be moved.
typedef struct Module {
    Compilation unoptimized, optimized;
    const int *numbers; // the unit's, if they are data
    size_t entry_count;
    double optimize_after; // seconds before the optimised code is compiled
    bool has_optimizer;    // the thread has been started
    pthread_t optimizer;
    atomic_int finished; // tells that thread to stop
} Module;

// Binds the checker to its code. Returns NULL, or the compilation that failed. `interrupted` may be
// NULL.
const Compilation *module_load(Module *module, const Checker *checker,
                               const atomic_int *interrupted);
// The same, with `locks` as in a Compilation. If the checker's numbers are data, a process must
// load only one module at a time, since those with the same code would share their numbers.
const Compilation *module_load_in_turn(Module *module, const Checker *checker,
                                       const atomic_int *interrupted, FILE *locks);
// No search may be running on the module's code.
void module_free(Module *module);

// Reports why the compilation failed, as a refusal.
void module_explain_failure(Context *context, const Compilation *failed);

#endif
