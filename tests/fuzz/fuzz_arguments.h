// A fuzz target: any bytes as a command line, with one argument on each line. No command is run.
#ifndef DTAC_TESTS_FUZZ_FUZZ_ARGUMENTS_H
#define DTAC_TESTS_FUZZ_FUZZ_ARGUMENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The arguments are read as those of verifyta and as those of dtac, whose -D are then read as the
// ranges of a sweep. It aborts at a refusal without a message, and at a range whose values are not
// ascending numbers. Returns whether either program accepts them.
bool fuzz_arguments(const uint8_t *data, size_t size);

#endif
