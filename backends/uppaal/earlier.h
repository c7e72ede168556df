// Takes a template's drawing from an earlier file. Templates and locations are matched by name,
// branch points by their neighbours, and transitions by their ends and then by their labels.
#ifndef DTAC_BACKENDS_UPPAAL_EARLIER_H
#define DTAC_BACKENDS_UPPAAL_EARLIER_H

#include "backends/uppaal/template.h"

typedef struct EarlierDrawing EarlierDrawing;

// The template need only have its automaton yet. Returns NULL if the file is NULL or lacks it.
EarlierDrawing *earlier_find_template(const Printer *printer, const DrawnFile *file,
                                      UppaalTemplate *template);
// Call it for each location in turn. `name` is the one in the export. Returns NULL for a new one.
const DrawnNode *earlier_find_location(EarlierDrawing *earlier, const TemplateNode *node,
                                       const char *name);
// Call it after the locations. Returns where the edge's branch point was, if that is known.
Point earlier_find_branch_point(EarlierDrawing *earlier, const Edge *edge);
// Gives the finished template the earlier drawing. What is new is left without a place.
void earlier_apply(EarlierDrawing *earlier);

#endif
