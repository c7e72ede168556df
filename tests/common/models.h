// Reading a model from text, for tests of the IR and the passes.
#ifndef DTAC_TESTS_COMMON_MODELS_H
#define DTAC_TESTS_COMMON_MODELS_H

#include "passes/passes.h"
#include "tests/common/testing.h"

// As cmocka fixtures these put a Context in the test's state, and free it.
int context_setup(void **state);
int context_teardown(void **state);
#define CONTEXT_TEST(test) cmocka_unit_test_setup_teardown(test, context_setup, context_teardown)

// Reads .dta text and lowers it as under -O0. Fails the test on an error.
Model *lowered_model(Context *context, Stage stage, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
