// The parts of the check of one query's evidence. certify.h is the way in.
#ifndef DTAC_ENGINES_CERTIFY_PROOF_H
#define DTAC_ENGINES_CERTIFY_PROOF_H

#include "engines/certify/certify.h"

// The score of a value of sup or inf is the least bound that holds for it or, under inf, for its
// negation. So the answer is the greatest score of any state, or NO_SCORE if none qualifies.
#define NO_SCORE INT64_MIN

typedef struct ProofValue {
    const Expr *integer, *clock, *minus; // an integer, or else two clocks, of which NULL is 0
    DbmBound score;                      // the greatest that a run has reached
} ProofValue;

typedef struct Proof {
    const CertifyRequest *request;
    const Query *query;
    ProofModel model;
    ProofValue *values;
    Arena arena;
} Proof;

// These return only if the evidence holds.

// runs.c. Checks that the run is possible and shows what it claims, and raises its value's score.
void proof_check_run(Proof *proof, Explorer *explorer, const StoredRunEvidence *run);
// sets.c. Checks that no run contradicts the query or exceeds a score.
void proof_check_sets(Proof *proof, Explorer *explorer, const StoredEvidence *evidence);

// The rest is in runs.c.

// Returns what the paths of a liveness query keep to.
PathCondition proof_path_condition(const Query *query);
// Returns the greatest score of the value in a zone, unless the value faults, which sets `fault`.
DbmBound proof_score(const Proof *proof, Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                     const ProofValue *value, const char **fault);

#endif
