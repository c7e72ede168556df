// An automaton as UPPAAL's editor shows it: nodes and transitions, with the text and the place of
// every label.
#ifndef DTAC_BACKENDS_UPPAAL_TEMPLATE_H
#define DTAC_BACKENDS_UPPAAL_TEMPLATE_H

#include "ir/drawn_file.h"
#include "ir/print/print.h"

// A transition that chooses a value for its branches is written once per value.
enum { LIMIT_SELECTS_BEFORE_BRANCH = 4096 };

typedef struct TemplateNode {
    const Location *location; // NULL for a branch point
    size_t index;
    Point at;
    DrawnLabelList labels;
    const char *color;
    const char *id; // the writer sets it, and keeps one that is set already if that is free
} TemplateNode;

typedef struct TemplateEdge {
    TemplateNode *source, *target;
    DrawnLabelList labels;
    PointList nails;
    const char *color;
    const char *test_code; // may be NULL; the editor does not draw it
    bool uncontrollable;
    bool is_drawn; // its nails are the user's, even if there are none
} TemplateEdge;
typedef VEC(TemplateEdge *) TemplateEdgeList;

// Leaves the transition and its labels without a place.
static inline void template_forget_drawing(TemplateEdge *transition) {
    transition->is_drawn = false;
    transition->nails = (PointList){0};
    for (size_t i = 0; i < transition->labels.count; i++)
        transition->labels.items[i].at = (Point){0};
}

typedef struct UppaalTemplate {
    const Automaton *automaton;
    VEC(TemplateNode *) nodes; // the locations in their order, then the branch points
    TemplateEdgeList transitions;
} UppaalTemplate;
typedef VEC(UppaalTemplate *) TemplateList;

// Builds the template with the coordinates that `earlier` has for it, or else with those that the
// model came with. `earlier` may be NULL. Returns NULL after a refusal.
UppaalTemplate *uppaal_template_build(const Printer *printer, const Automaton *automaton,
                                      const DrawnFile *earlier);

#endif
