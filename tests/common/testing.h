// What the suites share: cmocka, seeded random numbers, and running commands in a scratch folder.
#ifndef DTAC_TESTS_COMMON_TESTING_H
#define DTAC_TESTS_COMMON_TESTING_H

#include "support/context.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_contains(text, part) check_contains((text), (part), true, __FILE__, __LINE__)
#define assert_lacks(text, part) check_contains((text), (part), false, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, bool wanted, const char *file, int line);

typedef struct Random {
    uint64_t state;
} Random;

// Seeded from $DTAC_SEED or else a fixed value, which it prints.
Random random_start(void);
// Uniform in [low, high].
int random_between(Random *random, int low, int high);
// How many rounds a random test makes: $DTAC_ROUNDS, or else `usual`.
int random_rounds(int usual);

// An empty temporary folder in which commands run, with the built dtac first on PATH and $ROOT
// set to the source tree.
typedef struct Scratch {
    char path[256];
    Buffer output, errors; // of the last command
} Scratch;

// As cmocka fixtures these put a Scratch in the test's state, and remove it.
int scratch_setup(void **state);
int scratch_teardown(void **state);
#define SCRATCH_TEST(test) cmocka_unit_test_setup_teardown(test, scratch_setup, scratch_teardown)

void scratch_write(Scratch *scratch, const char *name, const char *text);
// Runs a bash command there and returns its exit code.
int scratch_run(Scratch *scratch, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *scratch_output(const Scratch *scratch);
const char *scratch_errors(const Scratch *scratch);

// Fails, showing all that the command wrote, unless it exits with `code`.
#define assert_exit(code, scratch, ...)                                                            \
    check_exit((scratch), scratch_run((scratch), __VA_ARGS__), (code), __FILE__, __LINE__)
void check_exit(const Scratch *scratch, int code, int wanted, const char *file, int line);

#endif
