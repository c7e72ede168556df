// Test cases from the test code of an UPPAAL model: the prefix, then the code of each location and
// edge along a run, and the postfix. In that code `$(name)` stands for a value.
#ifndef DTAC_DRIVER_JOBS_TEST_CODE_H
#define DTAC_DRIVER_JOBS_TEST_CODE_H

#include "ir/semantics/concrete.h"

typedef VEC(DelayedStep) DelayedSteps;

bool model_has_test_code(const Model *model);

// Returns the name of the file for that test, which has no folder in it.
const char *test_code_file_name(const Model *model, size_t number);

// Appends the test case of a run. A name without a value is left as written, with a warning.
// Returns false after a refusal, if the run cannot be computed exactly.
bool test_code_write(const System *system, const DelayedSteps *steps, Buffer *out);

#endif
