// Models whose plain export UPPAAL would refuse, or would not check symbolically.
#ifndef DTAC_TESTS_BACKENDS_EXPORT_REFUSALS_H
#define DTAC_TESTS_BACKENDS_EXPORT_REFUSALS_H

#include "tests/common/testing.h"

typedef struct RefusalCase {
    const char *globals, *members; // beside those that every case has
    const char *query;
    // Exactly one is set: a part of the warning, or a part of the XML, which then gets no warning.
    const char *warning, *written;
} RefusalCase;

extern const RefusalCase refusal_cases[];
extern const size_t refusal_case_count;

// Writes the case as m.dta.
void refusal_case_write(Scratch *scratch, const RefusalCase *refusal);

#endif
