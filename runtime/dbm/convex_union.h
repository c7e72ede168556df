// Decides whether the union of two zones is a zone, that is, whether it equals their convex hull H.
//
// It is not exactly if some valuation of H breaks a bound (i, j) of the one zone A and a bound
// (k, l) of the other zone B. Since H is closed, there is such a valuation if
//
//     A[i][j] < B[i][j]  and  B[k][l] < A[k][l]  and
//     not(A[i][j]) + H[i][l] + not(B[k][l]) + H[k][j] >= (0, <=)
//
// where `not` gives the bound of the negated constraint.
#ifndef DTAC_RUNTIME_DBM_CONVEX_UNION_H
#define DTAC_RUNTIME_DBM_CONVEX_UNION_H

#include "runtime/dbm/zone.h"

// The working memory of one thread. A zeroed one is ready for use.
typedef struct UnionTester {
    NumberList clocks; // those that are not tied alike to an earlier clock in both zones
    LIST(ZoneBound) hull;
    DbmConstraintList outside[2]; // of each zone: the negations of its bounds that H does not have
    int64_t work;                 // of all tests, roughly in nanoseconds; the user may clear this
} UnionTester;

void union_tester_free(UnionTester *tester);

// Returns whether the union of the zone and a stored one of the same size is convex, and larger
// than both. It also returns false for a pair that would take too long to decide.
bool union_is_convex(UnionTester *tester, const Zone *zone, const void *stored);

#endif
