// `within` and `assume nonzeno`, read on the region graph with a timer by plain fixed points. Time
// diverges from the greatest set of states from which one more unit can pass into that set.
#ifndef DTAC_TESTS_DIFFERENTIAL_REQUIREMENT_ORACLE_H
#define DTAC_TESTS_DIFFERENTIAL_REQUIREMENT_ORACLE_H

#include "tests/differential/oracle.h"

typedef struct RequirementAnswer {
    bool holds;
    bool holds_with_zeno; // if Zeno paths count, whatever the query assumes
    bool only_overruns;   // it fails, but would hold without `within`
    bool overrun_is_zeno; // it holds, because only Zeno paths go on from where time has run out
} RequirementAnswer;

// Gives the region graph its timer. Returns false if that makes it too large.
bool requirement_oracle_prepare(Oracle *oracle);
// The query is `E[]`, `A<>` or `-->`.
RequirementAnswer requirement_oracle_answer(Oracle *oracle, const Query *query);

#endif
