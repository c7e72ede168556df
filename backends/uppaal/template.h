// An automaton as UPPAAL's editor shows it: nodes and transitions, with the text and the place of
// every label.
#ifndef DTAC_BACKENDS_UPPAAL_TEMPLATE_H
#define DTAC_BACKENDS_UPPAAL_TEMPLATE_H

#include "ir/print/print.h"

// A transition that chooses a value for its branches is written once per value.
enum { LIMIT_SELECTS_BEFORE_BRANCH = 4096 };

typedef struct TemplateLabel {
    const char *kind; // as XML spells it; NULL for a location's name
    const char *text;
    Point at; // of its top left corner
} TemplateLabel;
typedef VEC(TemplateLabel) TemplateLabelList;

typedef struct TemplateNode {
    const Location *location; // NULL for a branch point
    size_t index;
    Point at;
    TemplateLabelList labels;
    const char *id; // set by the writer
} TemplateNode;

typedef struct TemplateEdge {
    TemplateNode *source, *target;
    TemplateLabelList labels;
    PointList nails;
    const char *color;
    const char *test_code; // may be NULL; the editor does not draw it
    bool uncontrollable;
    bool is_copy; // of the transition before it, so its drawing would hide that one
} TemplateEdge;
typedef VEC(TemplateEdge *) TemplateEdgeList;

typedef struct UppaalTemplate {
    const Automaton *automaton;
    VEC(TemplateNode *) nodes; // the locations in their order, then the branch points
    TemplateEdgeList transitions;
} UppaalTemplate;
typedef VEC(UppaalTemplate *) TemplateList;

// Builds the template, with the coordinates that the model came with. Returns NULL after a refusal.
UppaalTemplate *uppaal_template_build(const Printer *printer, const Automaton *automaton);

#endif
