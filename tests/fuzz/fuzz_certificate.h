// A fuzz target: any bytes through the reader of certificates, and what it reads through the
// certifier, against the model of the stored certificate.
#ifndef DTAC_TESTS_FUZZ_FUZZ_CERTIFICATE_H
#define DTAC_TESTS_FUZZ_FUZZ_CERTIFICATE_H

#include <stddef.h>
#include <stdint.h>

// It aborts if a verdict is certified that is not the model's. Returns how many were certified, or
// -1 if the bytes cannot be read.
int fuzz_certificate(const uint8_t *data, size_t size);

#endif
