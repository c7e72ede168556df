// A libFuzzer target: any bytes as an .xtr trace of one fixed model.
#ifndef DTAC_TESTS_FUZZ_FUZZ_XTR_H
#define DTAC_TESTS_FUZZ_FUZZ_XTR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Returns whether the bytes are a run that is possible. It aborts at a refusal that is not one
// error with a place, and at a possible run that is no longer so once it is written and read again.
bool fuzz_xtr(const uint8_t *data, size_t size);

#endif
