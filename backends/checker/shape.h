// The shape of generated C is its text without its integer constants. Pieces of code that have one
// shape can be written once, with a table for the constants in which they differ.
#ifndef DTAC_BACKENDS_CHECKER_SHAPE_H
#define DTAC_BACKENDS_CHECKER_SHAPE_H

#include "support/base/buffer.h"
#include "support/base/vec.h"

typedef VEC(int) IntList;

typedef struct Shape {
    const char *text; // with a mark in place of each constant
    IntList constants;
} Shape;
typedef VEC(Shape) ShapeList;

// The code must hold no string and no comment. Constants that C needs at compile time stay.
Shape shape_of(Arena *arena, const char *code);

typedef struct SharedText {
    const char *text;
    IntList columns; // for each item of a row, its position among a shape's constants
} SharedText;

// Returns code that stands for each of the shapes, whose texts may differ only in the names
// that they declare. It reads the
// constants that differ from `table[row]` on, with those two as C names.
SharedText shape_share(Arena *arena, ShapeList shapes, const char *table, const char *row);
// Appends the row that makes the shared text stand for this shape.
void shape_append_row(Arena *arena, IntList *rows, const SharedText *shared, Shape shape);
// Returns code that reads all its numbers from `table[row]` on, and appends them to `rows`. A
// double takes two items.
const char *shape_without_numbers(Arena *arena, const char *code, const char *table,
                                  const char *row, IntList *rows);
// Defines the table, which must not be empty, as a C array.
void shape_put_table(Buffer *out, const char *table, IntList rows);

#endif
