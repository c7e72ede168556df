// A certificate as it is read from its file, whose format docs/certificates.md gives. Reading only
// makes sure that each number which refers to a table of the file is within that table. Nothing
// else that the file says may be believed.
#ifndef DTAC_ENGINES_CERTIFY_CERTIFICATE_H
#define DTAC_ENGINES_CERTIFY_CERTIFICATE_H

#include "engines/certify/dbm.h"

#define CERTIFICATE_MAGIC "dtaccert"
enum { CERTIFICATE_VERSION = 1 };

typedef struct StoredNumbers {
    const int32_t *items;
    size_t count;
} StoredNumbers;

typedef struct StoredState {
    uint32_t record, zone;
    StoredNumbers hints; // the permutations to try on its successors; none without symmetry
} StoredState;

// A location or a cell, stored as its distance from `least`.
typedef struct StoredField {
    int32_t least;
    unsigned bits;
} StoredField;

// A set of symbolic states. Each pairs a record, which is a packed discrete state, with a zone.
typedef struct StoredSet {
    size_t clock_count, field_count, record_bytes;
    size_t record_count, zone_count, permutation_count, state_count;
    const StoredField *fields;
    const uint8_t *records;
    const Conjunction *zones;
    const StoredNumbers *permutations;
    const StoredState *states;
    StoredNumbers start_hints; // for the initial state
} StoredSet;

typedef enum RunClaim {
    CLAIM_REACHES, // a state that the query seeks, or a value
    CLAIM_FAULTS,
    CLAIM_ENDS, // in a deadlock or an endless delay
    CLAIM_LOOPS,
    CLAIM_COUNT
} RunClaim;

typedef struct StoredRunEvidence {
    RunClaim claim;
    size_t value;         // the position of the value of a sup or inf that it reaches
    size_t premise, loop; // so many steps come before the premise of a --> holds, and the loop
    size_t step_count;
    // For each move of a step: its process, edge and branch, and the values of its selects.
    const StoredNumbers *steps;
} StoredRunEvidence;

typedef struct StoredEvidence {
    const char *name, *formula;
    const char *excuse;                  // why there is no evidence, or else empty
    const StoredSet *invariant, *ranked; // each may be NULL
    size_t run_count;
    const StoredRunEvidence *runs;
} StoredEvidence;

typedef struct Certificate {
    // How the model was lowered. Every choice is a sound one.
    bool optimize;
    unsigned unfold;
    size_t query_count;
    const StoredEvidence *queries;
} Certificate;

// Returns NULL, or a clause that says why the bytes are no certificate. The result lives in the
// arena and points into the bytes. It takes memory in proportion to their number.
const char *certificate_read(Certificate *certificate, Arena *arena, const void *bytes,
                             size_t length);

// These convert between a record and the values of its fields. The first returns false if a value
// does not fit its field.
bool stored_record_pack(const StoredSet *set, const int32_t *values, uint8_t *record);
void stored_record_unpack(const StoredSet *set, size_t record, int32_t *values);

#endif
