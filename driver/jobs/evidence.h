// Collects the evidence of a check's zone searches, in the IR's terms, and makes a certificate of
// it. None of this is trusted: a mistake here only makes the certifier refuse.
#ifndef DTAC_DRIVER_JOBS_EVIDENCE_H
#define DTAC_DRIVER_JOBS_EVIDENCE_H

#include "backends/checker/checker.h"
#include "passes/passes.h"
#include "report/result.h"
#include "runtime/model/evidence.h"

typedef struct EvidenceCollector EvidenceCollector;

// The checker must outlive the collector.
EvidenceCollector *evidence_collector_new(const Checker *checker);
void evidence_collector_free(EvidenceCollector *collector);
const EvidenceSink *evidence_collector_sink(const EvidenceCollector *collector);
// Enters the program's query at that position into the certificate, once it has its result. If a
// verdict has no evidence, the result gets a note that says why.
void evidence_collector_conclude(EvidenceCollector *collector, int position, CheckResult *result);
// Appends the certificate of the queries so far, for a model that was lowered with those options.
void evidence_collector_write(const EvidenceCollector *collector, const PassOptions *passes,
                              Buffer *out);

#endif
