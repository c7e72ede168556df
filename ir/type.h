// Types. They are immutable, and keep the expressions they were written with, so that
// `int[0,N]` is written back as it came.
//
// A value is a run of 32-bit cells: one for a bool, integer or scalar, two for a double, and one
// for a clock or channel, which holds its number. Arrays and structs are their parts in order.
#ifndef DTAC_IR_TYPE_H
#define DTAC_IR_TYPE_H

#include "support/context.h"

typedef struct Model Model;
typedef struct Expr Expr;
typedef struct Type Type;

typedef enum TypeKind {
    TYPE_ERROR, // of an expression already reported; never leaves the front end
    TYPE_VOID,
    TYPE_BOOL, // also a clock constraint: see EFFECT_READS_CLOCK
    TYPE_INT,
    TYPE_SCALAR,
    TYPE_DOUBLE, // also arithmetic on clocks, such as `x - y`
    TYPE_CLOCK,
    TYPE_CHANNEL,
    TYPE_ARRAY,
    TYPE_STRUCT,
    TYPE_STRING, // one cell, with the number of its text; only copied and tested for equality
    TYPE_PROCESS,
} TypeKind;

typedef struct Field {
    Name name;
    const Type *type;
} Field;
typedef VEC(Field) FieldList;

typedef struct Typedef {
    Name name;
    Span span;
    const Type *definition;
    bool is_const, is_meta;
    bool predeclared; // int32_t and the like, which UPPAAL knows too; in no DeclList
} Typedef;

struct Type {
    TypeKind kind;
    const Typedef *alias;   // the name it was written by; the other members are the definition's
    Expr *low, *high;       // INT: the written range; NULL for plain `int`
    Expr *size;             // SCALAR; ARRAY written with a size
    const Type *index;      // ARRAY: an INT or SCALAR type, also when written with a size
    const Type *element;    // ARRAY
    const Type *scalar_set; // SCALAR: the same pointer for every alias of one set
    FieldList fields;       // STRUCT
    bool urgent, broadcast; // CHANNEL
    bool hybrid;            // CLOCK

    // A range or size in an automaton may read its parameters. Then the members below mean
    // nothing, and `eval_range` and `eval_cells` give them for one process.
    bool dependent;
    int32_t min, max; // BOOL, INT, SCALAR
    int32_t cells;
};

extern const Type type_error, type_void, type_bool, type_double, type_clock, type_hybrid_clock;
extern const Type type_string, type_process;
extern const Type type_int;   // plain `int`, 16 bits
extern const Type type_int32; // of arithmetic, and of a plain `const int`; also written `int`

// These evaluate their bounds. For a fault, an empty range or more than LIMIT_CELLS they report
// an error and return &type_error. Bounds must read only constants and parameters.
const Type *type_range(Model *model, Expr *low, Expr *high);
const Type *type_range_of(Model *model, int32_t min, int32_t max);
// An INT or SCALAR type with no value. It may stand only in what `prune_empty_ranges` drops.
const Type *type_empty(Model *model, TypeKind kind, Span span);
bool type_is_empty(const Type *type);
const Type *type_scalar(Model *model, Expr *size);
const Type *type_array_sized(Model *model, const Type *element, Expr *size);
const Type *type_array_indexed(Model *model, const Type *element, const Type *index, Span span);
const Type *type_struct(Model *model, FieldList fields, Span span);
const Type *type_channel(Model *model, bool urgent, bool broadcast);
const Type *type_aliased(Model *model, const Typedef *alias);

// Whether it is BOOL or INT.
bool type_is_integer(const Type *type);
// Whether it is BOOL, INT or SCALAR, and so one cell with a range.
bool type_is_discrete(const Type *type);
// Whether it is DOUBLE or CLOCK.
bool type_is_real(const Type *type);
// Whether it is ARRAY or STRUCT.
bool type_is_aggregate(const Type *type);
// The type under all array dimensions.
const Type *type_base(const Type *type);
// Whether it, an element or a field is of that kind.
bool type_contains(const Type *type, TypeKind kind);
// Whether it, an element or a field has a range without 0, and so another default value.
bool type_starts_off_zero(const Type *type);

#endif
