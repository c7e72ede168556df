// The certifier, which checks the evidence for one query and believes none of it (Wimmer and von
// Mutius, "Verified certification of reachability checking for timed automata", 2020; Wimmer,
// Herbreteau and van de Pol, "Certifying emptiness of timed Büchi automata", 2020).
// docs/certificates.md says what each kind of evidence proves, and why.
//
// It rests on the IR and its evaluator alone. Keep it small, and apart from what it checks.
#ifndef DTAC_ENGINES_CERTIFY_CERTIFY_H
#define DTAC_ENGINES_CERTIFY_CERTIFY_H

#include "engines/certify/certificate.h"
#include "engines/certify/semantics.h"
#include "report/result.h"

typedef struct CertifyRequest {
    const System *system; // of a model at STAGE_CORE
    const Query *query;
    const StoredEvidence *evidence; // NULL if the certificate has none for the query
    unsigned threads;
    Budget budget;
    // Is called often, on the caller's thread, with the states of one pass. It may be NULL.
    void (*progress)(void *data, size_t checked, size_t count);
    void *data;
} CertifyRequest;

// Returns NULL, or a clause that says why no evidence for the query can be checked.
const char *certify_refusal(const System *system, const Query *query);
// If the evidence holds, this sets the result's verdict and values to what it proves. Otherwise the
// result is unknown, with the reason. `counts.stored` is the number of states in the evidence.
ProofStatus certify_query(const CertifyRequest *request, CheckResult *result);

#endif
