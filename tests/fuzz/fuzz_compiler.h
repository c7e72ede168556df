// A libFuzzer target: any bytes through the readers, the passes and the back ends.
#ifndef DTAC_TESTS_FUZZ_FUZZ_COMPILER_H
#define DTAC_TESTS_FUZZ_FUZZ_COMPILER_H

#include <stddef.h>
#include <stdint.h>

// The input is XML if it starts with `<`, .xta if it has the word `trans`, and otherwise .dta.
// What follows a form feed is a query file, which is saved in the current folder.
//
// It aborts at an internal error, at output that cannot be read back and, if $DTAC_FUZZ_CC names a
// C compiler, at generated code that does not compile.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
