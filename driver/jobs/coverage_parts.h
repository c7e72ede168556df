// The parts of the user's model that coverage speaks of, and the lowered edges that cover each.
#ifndef DTAC_DRIVER_JOBS_COVERAGE_PARTS_H
#define DTAC_DRIVER_JOBS_COVERAGE_PARTS_H

#include "ir/model.h"

typedef enum PartKind { PART_LOCATION, PART_EDGE, PART_RULE, PART_PREMISE, PART_KINDS } PartKind;
typedef enum PartStatus { PART_UNDECIDED, PART_COVERED, PART_UNCOVERED } PartStatus;

typedef struct CoveragePart {
    PartKind kind;
    PartStatus status;
    Span span;
    Name automaton; // NULL for a premise
    Name name;      // of a location, a rule or a query; an edge's label, or NULL
    // Of an edge. A net's transition has only an event.
    Name from, to, event;
    const char *remark;        // may be NULL
    VEC(const char *) classes; // of its shapes in the automaton's diagram

    bool is_initial;
    VEC(uint32_t) targets; // it is covered if one of these is taken
} CoveragePart;

// A target is a number for a rule, or for an edge or a branch between real locations. They count
// from 1.
typedef struct CoverageParts {
    VEC(CoveragePart) list;
    Map targets;
} CoverageParts;

// Lists the locations, edges and rules of a model at STAGE_AUTOMATA, and numbers its edges. What
// lies in `library_folder`, which may be NULL, is left out but for the edges that trigger it.
CoverageParts coverage_parts_find(Model *model, const char *library_folder);

// Returns the target of an edge's branch at any later stage, or 0 if no part needs it.
uint32_t coverage_parts_target(const CoverageParts *parts, const Automaton *automaton,
                               const Edge *edge, size_t branch);

#endif
