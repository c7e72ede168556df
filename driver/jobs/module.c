#include "driver/jobs/module.h"

#include "support/diag.h"

#include <assert.h>
#include <dlfcn.h>
#include <string.h>
#include <time.h>

// This is the rough speed of an optimising compiler. Code that takes less than about a second is
// optimised at once.
enum { BYTES_OPTIMIZED_PER_SECOND = 100000, LARGEST_SMALL_CODE = 90000 };
enum { POLL_NANOSECONDS = 5000000 };

// Returns false if the code needs numbers and has no place for them.
static bool give_numbers(const Module *module, const Compilation *loaded) {
    const int **numbers = module->numbers ? dlsym(loaded->handle, UNIT_NUMBERS) : NULL;
    if (numbers)
        *numbers = module->numbers;
    return numbers || !module->numbers;
}

static void *optimize_later(void *data) {
    Module *module = data;
    for (long polls = (long)(module->optimize_after * 1e9 / POLL_NANOSECONDS);
         polls > 0 && !atomic_load(&module->finished); polls--)
        (void)nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    module->optimized.cancelled = &module->finished;
    if (atomic_load(&module->finished) || !compilation_run(&module->optimized) ||
        !give_numbers(module, &module->optimized))
        return NULL;
    ModelCode *const *better = dlsym(module->optimized.handle, CHECKER_ENTRIES);
    ModelCode **targets = dlsym(module->unoptimized.handle, CHECKER_TARGETS);
    for (size_t i = 0; better && targets && i < module->entry_count; i++)
        __atomic_store_n(&targets[i], better[i], __ATOMIC_RELEASE);
    return NULL;
}

const Compilation *module_load(Module *module, const Checker *checker,
                               const atomic_int *interrupted) {
    return module_load_in_turn(module, checker, interrupted, NULL);
}

const Compilation *module_load_in_turn(Module *module, const Checker *checker,
                                       const atomic_int *interrupted, FILE *locks) {
    size_t bytes = checker->unit.function_bytes;
    *module = (Module){.unoptimized = {.cancelled = interrupted, .locks = locks},
                       .optimized = {.optimize = true, .cancelled = interrupted, .locks = locks},
                       .numbers = checker->unit.numbers,
                       .entry_count = checker->unit.entries.count,
                       .optimize_after = (double)bytes / BYTES_OPTIMIZED_PER_SECOND};
    checker_write_module(checker, false, &module->optimized.source);
    Compilation *first = &module->optimized;
    if (!compilation_from_cache(first) && bytes > LARGEST_SMALL_CODE) {
        first = &module->unoptimized;
        checker_write_module(checker, true, &first->source);
        compilation_from_cache(first);
    }
    if (!first->handle && !compilation_run(first))
        return first;
    ModelCode *const *entries = dlsym(first->handle, CHECKER_ENTRIES);
    if (!entries || !give_numbers(module, first)) {
        first->failure = "the compiled model exports no functions; see to the flags in $CC";
        first->messages = first->advice = NULL;
        return first;
    }
    checker_bind(checker, entries);
    module->has_optimizer = first == &module->unoptimized &&
                            pthread_create(&module->optimizer, NULL, optimize_later, module) == 0;
    return NULL;
}

void module_free(Module *module) {
    atomic_store(&module->finished, 1);
    if (module->has_optimizer)
        (void)pthread_join(module->optimizer, NULL);
    module->has_optimizer = false;
    compilation_free(&module->unoptimized);
    compilation_free(&module->optimized);
}

void module_explain_failure(Context *context, const Compilation *failed) {
    assert(failed->failure);
    diag_refuse(context, (Span){0}, "%s", failed->failure);
    size_t length = failed->messages ? strlen(failed->messages) : 0;
    if (length)
        diag_note(context, (Span){0}, "%.*s", (int)length - (failed->messages[length - 1] == '\n'),
                  failed->messages);
    if (failed->advice)
        diag_note(context, (Span){0}, "%s", failed->advice);
}
