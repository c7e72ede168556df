// JUnit XML, which CI servers read. A document holds suites, and a suite holds cases.
#ifndef DTAC_REPORT_JUNIT_H
#define DTAC_REPORT_JUNIT_H

#include "report/result.h"
#include "support/base/buffer.h"

typedef struct JunitSuite {
    const char *name;
    size_t tests, failures, errors, skipped;
    bool may_skip; // otherwise `skipped` is not written
    double seconds;
} JunitSuite;

void junit_open(Buffer *text);
void junit_close(Buffer *text);
// `cases` is what the two functions below have written.
void junit_put_suite(Buffer *text, const JunitSuite *suite, const Buffer *cases);

// Appends the case of a query, with its answer and trace.
void junit_put_result(Buffer *text, const char *suite, const CheckResult *result);
// `element` is "failure", "error" or "skipped", or NULL for a case that passed and has no message.
void junit_put_case(Buffer *text, const char *suite, const char *name, const char *element,
                    const char *message);

#endif
