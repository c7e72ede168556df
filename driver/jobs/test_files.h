// The files of `dtac coverage --tests`: for each run a stored run, and its test code if the model
// has any. They are numbered from 1.
#ifndef DTAC_DRIVER_JOBS_TEST_FILES_H
#define DTAC_DRIVER_JOBS_TEST_FILES_H

#include "driver/jobs/test_code.h"
#include "report/result.h"
#include "support/base/save.h"

typedef VEC(Output) OutputList;

// Set the first two members, and zero the rest.
typedef struct TestFiles {
    Context *context;
    const char *folder;
    OutputList files; // not yet written
    size_t run_count;
    const Model *with_code; // or NULL
} TestFiles;

// `steps` is the same run on the system. It is NULL if the model has no test code.
void test_files_add(TestFiles *tests, const Trace *run, const System *system,
                    const DelayedSteps *steps);
// Removes the files with higher numbers, which an earlier call has left in the folder.
void test_files_remove_older(const TestFiles *tests);
void test_files_free(TestFiles *tests);

#endif
