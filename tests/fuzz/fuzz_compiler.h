// A libFuzzer target: any bytes through the readers, the passes and the back ends.
#ifndef DTAC_TESTS_FUZZ_FUZZ_COMPILER_H
#define DTAC_TESTS_FUZZ_FUZZ_COMPILER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The input is XML if it starts with `<`, .xta if it has the word `trans`, and otherwise .dta.
// What follows a form feed is a query file, which is saved in the current folder, or, if it is
// one line, a formula as given with -q. The input's length picks the options of the passes.
// XML is also read as `--layout` reads it, for its own model or, if it has none, for a fixed one.
//
// It aborts at an internal error, at a refusal without a message, and at XML, .q or .dta output
// that cannot be read back and lowered again. If $DTAC_FUZZ_CC names a C compiler it also aborts at
// a module that does not compile, and likewise $DTAC_FUZZ_PROGRAM_CC at a stand-alone checker.
// Returns whether the input is a system that can be lowered.
bool fuzz_compiler(const uint8_t *data, size_t size);

#endif
