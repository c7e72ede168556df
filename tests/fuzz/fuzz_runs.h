// A fuzz target: any bytes as a stored run or as a simulator script, for a fixed model.
#ifndef DTAC_TESTS_FUZZ_FUZZ_RUNS_H
#define DTAC_TESTS_FUZZ_FUZZ_RUNS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// What starts with `{` is JSON, which `dtac replay` and then `dtac simulate` read. What starts with
// `#` is a script for `dtac simulate`, and the rest goes to `fuzz_xtr`. It writes files in the
// current folder and removes them. A script that would save or load another file than run.json,
// run.xtr, run.txt or run.svg is passed over.
//
// It aborts at an internal error and at a failure without a message. Returns whether the runs are
// possible, or whether the simulator took every line of the script.
bool fuzz_runs(const uint8_t *data, size_t size);

#endif
