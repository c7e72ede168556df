// Coordinates for UPPAAL's editor, in its pixels, with y growing downwards.
#ifndef DTAC_BACKENDS_UPPAAL_LAYOUT_H
#define DTAC_BACKENDS_UPPAAL_LAYOUT_H

#include "backends/uppaal/template.h"

// Gives every node and label a place, keeping those that are known.
void layout_templates(Context *context, const TemplateList *templates);

// The rest is shared by the grid layout, the Graphviz layout and the completion of a drawing.

enum {
    LABEL_MARGIN = 8,
    LINE_HEIGHT = 17,
    NODE_RADIUS = 20, // with some room around it
};

typedef struct LayoutSize {
    int32_t width, height;
} LayoutSize;

// Returns the size of the labels when they are stacked.
LayoutSize layout_labels_size(const DrawnLabelList *labels);
// Stacks the labels that have no position yet, downwards from a corner.
void layout_place_labels(DrawnLabelList *labels, int32_t left, int32_t top);

// A node with its own labels on its left and, on its right, a fan: transitions that leave it and
// pass by their stacked labels.
typedef struct LayoutFigure {
    TemplateNode *node;
    TemplateEdgeList fan;
} LayoutFigure;

// Returns one figure for each node. Its fan holds either the self-loops or all outgoing
// transitions.
LayoutFigure *layout_make_figures(Arena *arena, const UppaalTemplate *template, bool loops_only);
// Returns the size of a box that holds the figure and has the node at its centre.
LayoutSize layout_figure_size(const LayoutFigure *figure);
void layout_place_figure(Arena *arena, const LayoutFigure *figure, int32_t x, int32_t y);

// Places the nodes that have no place yet, with the transitions that leave them, in rows from `top`
// down. No two labels overlap.
void layout_place_in_rows(Arena *arena, const UppaalTemplate *template, int32_t top);
// Keeps the user's drawing, and puts what it lacks into the nearest free space.
void layout_complete_drawing(Arena *arena, const UppaalTemplate *template);

// Returns false, and places nothing, if Graphviz is missing or fails. A failure also gives a
// warning.
bool layout_with_graphviz(Context *context, const TemplateList *templates);

#endif
