// The drawing of an UPPAAL file, without its meaning: what `--layout` takes from an earlier file.
#ifndef DTAC_IR_DRAWN_FILE_H
#define DTAC_IR_DRAWN_FILE_H

#include "ir/automaton.h"

typedef struct DrawnLabel {
    const char *kind; // as XML spells it; NULL for a location's name
    const char *text;
    Point at;          // of its top left corner
    const char *color; // may be NULL
} DrawnLabel;
typedef VEC(DrawnLabel) DrawnLabelList;

typedef struct DrawnNode {
    Name id;
    Name name; // NULL if it has none
    bool is_branch_point;
    Point at;
    const char *color;
    DrawnLabelList labels;
} DrawnNode;

typedef struct DrawnTransition {
    const DrawnNode *source, *target;
    const char *color;
    DrawnLabelList labels;
    PointList nails;
} DrawnTransition;

typedef struct DrawnTemplate {
    Name name;
    VEC(DrawnNode *) nodes;
    VEC(DrawnTransition *) transitions;
} DrawnTemplate;

typedef struct DrawnFile {
    VEC(DrawnTemplate *) templates;
} DrawnFile;

#endif
