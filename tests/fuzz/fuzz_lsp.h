// A libFuzzer target: any bytes as the input of a language server that has one model open.
#ifndef DTAC_TESTS_FUZZ_FUZZ_LSP_H
#define DTAC_TESTS_FUZZ_FUZZ_LSP_H

#include <stddef.h>
#include <stdint.h>

// The bytes are given as they are, and then each of their lines as the body of a message. Returns
// the number of responses that are no error. It aborts if the output is not all messages in JSON,
// or if the way in which the input is cut into pieces changes the messages that are read.
size_t fuzz_lsp(const uint8_t *data, size_t size);

#endif
