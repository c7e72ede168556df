// libFuzzer's entry, which is compiled once for each target with its FUZZ_FUNCTION and FUZZ_HEADER.
// The test suites link all the targets together, and call them by name.
#include <stddef.h>
#include <stdint.h>

#ifdef FUZZ_FUNCTION
#include FUZZ_HEADER

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FUZZ_FUNCTION(data, size);
    return 0;
}
#endif
