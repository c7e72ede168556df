#include "support/diag.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 64, EDIT_COST = 4, CASE_COST = 1 };

static size_t least(size_t first, size_t second) {
    return first < second ? first : second;
}

static size_t substitution_cost(char first, char second) {
    if (first == second)
        return 0;
    return tolower((unsigned char)first) == tolower((unsigned char)second) ? CASE_COST : EDIT_COST;
}

// Optimal string alignment: insertions, deletions, substitutions and swaps of neighbours.
static size_t edit_cost(const char *typed, size_t rows, const char *name, size_t columns) {
    size_t cost[3][LONGEST_NAME + 1] = {{0}};
    for (size_t j = 0; j <= columns; j++)
        cost[0][j] = j * EDIT_COST;
    for (size_t i = 1; i <= rows; i++) {
        size_t *row = cost[i % 3];
        const size_t *above = cost[(i - 1) % 3], *two_above = cost[(i + 1) % 3];
        row[0] = i * EDIT_COST;
        for (size_t j = 1; j <= columns; j++) {
            row[j] = least(least(above[j], row[j - 1]) + EDIT_COST,
                           above[j - 1] + substitution_cost(typed[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                row[j] = least(row[j], two_above[j - 2] + EDIT_COST);
        }
    }
    return cost[rows % 3][columns];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    size_t typed = strlen(suggestion->typed), offered = strlen(candidate);
    size_t longer = typed > offered ? typed : offered;
    size_t edits = (longer + 1) / 3;
    if (longer > LONGEST_NAME || longer - least(typed, offered) > edits)
        return;
    size_t cost = edit_cost(suggestion->typed, typed, candidate, offered);
    if (cost == 0 || cost > edits * EDIT_COST + CASE_COST)
        return;
    if (!suggestion->best || cost < suggestion->distance) {
        suggestion->best = candidate;
        suggestion->distance = cost;
    }
}
