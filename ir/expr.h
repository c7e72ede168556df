// Typed expressions. They are immutable and may be shared: build them with the constructors
// here, which work out type, effects and depth, and change them with `expr_rewrite`.
// Constructors expect well-typed operands; checking the user's input is the front end's job.
#ifndef DTAC_IR_EXPR_H
#define DTAC_IR_EXPR_H

#include "ir/operator.h"
#include "ir/type.h"

typedef struct Variable Variable;
typedef struct Function Function;
typedef struct Location Location;
typedef struct Edge Edge;
typedef struct Action Action;
typedef struct SystemEntry SystemEntry;

typedef VEC(Expr *) ExprList;

// Each comment lists the members that the kind uses and then, after a semicolon, its operands.
typedef enum ExprKind {
    EXPR_INTEGER,     // integer; of type bool for `true` and `false`
    EXPR_REAL,        // real, and name: its spelling, or NULL
    EXPR_STRING,      // name, and integer: equal for equal texts, and 0 for the empty one
    EXPR_VARIABLE,    // variable
    EXPR_INDEX,       // array, index
    EXPR_FIELD,       // integer: the field's position; struct
    EXPR_UNARY,       // op; operand. Includes ++ and --
    EXPR_BINARY,      // op; left, right
    EXPR_ASSIGN,      // op: OP_ASSIGN, or OP_ADD for += and so on; target, value
    EXPR_CONDITIONAL, // condition, then, else
    EXPR_CALL,        // function; arguments
    EXPR_BUILTIN,     // builtin; arguments
    EXPR_QUANTIFIER,  // op: OP_FORALL, OP_EXISTS or OP_SUM, and variable; body
    EXPR_LIST,        // an initialiser in braces; every element or field, in order
    EXPR_RATE,        // x' == e, in an invariant; clock, rate

    // Only in queries.
    EXPR_PROCESS,     // entry; a value for each of its free parameters
    EXPR_AT,          // location; process
    EXPR_MEMBER,      // variable, a parameter or declaration of the automaton; process
    EXPR_MEMBER_CALL, // function; process, arguments
    EXPR_DEADLOCK,

    // Only in queries, and replaced by the pass that lowers their construct.
    EXPR_CONFIGURATION, // P.cfg; process
    EXPR_HAS_EDGE,      // edge, with its siblings, and name: its label; process, but none inside
                        // its own automaton, where it may also stand
    EXPR_RUNNING,       // action; process
    EXPR_NAMED,         // name: a member of a modes block, net or plant; process

    // Only in CTL queries, and the first also in MITL.
    EXPR_TEMPORAL, // op: OP_EX .. OP_RELEASE, and interval; one operand, or two for U and R
    EXPR_MAXIMAL,  // maximal(): no operand; maximal(P.a): action; process
    EXPR_NET_ATOM, // name: a place or configuration (bool), or age(place) (integer)
} ExprKind;

// What evaluating an expression may touch, through the functions it calls too.
typedef enum Effect {
    EFFECT_READS_STATE = 1 << 0,     // a variable or location of the state
    EFFECT_READS_CLOCK = 1 << 1,     // names a clock; so a bool with this is a clock constraint
    EFFECT_READS_PARAMETER = 1 << 2, // differs by process: a parameter, or a constant made of one
    EFFECT_READS_LOCAL = 1 << 3,     // a function's or bound variable declared outside it
    EFFECT_READS_CHANNEL = 1 << 4,
    EFFECT_WRITES_STATE = 1 << 5, // a variable of the state, or a clock
    EFFECT_WRITES_LOCAL = 1 << 6,
    EFFECT_RANDOM = 1 << 7,
    EFFECT_DEADLOCK = 1 << 8,
} Effect;

enum { INTERVAL_OPEN = -1 };
typedef struct Interval {
    bool given;
    int32_t from, to; // `to` may be INTERVAL_OPEN
} Interval;

struct Expr {
    ExprKind kind;
    Op op;
    Span span;
    const Type *type;
    unsigned effects; // a set of Effect
    uint32_t depth;   // 1 for a leaf
    // Arithmetic that the compiler made for a clock's bound or value. If it overflows, a limit is
    // passed and the answer is unknown: the user's own expression had no fault.
    bool computes_time;
    // Integer arithmetic, ++ and += included, whose result is taken modulo 2^32, as in UPPAAL.
    // Without this, overflow is a fault.
    bool wraps;
    union {
        int32_t integer;
        double real;
        Variable *variable;
        Function *function;
        Builtin builtin;
        SystemEntry *entry;
        Location *location;
        Edge *edge;
        Action *action;
        Interval interval;
    };
    Name name;
    size_t count;
    Expr **operands;
};

// The general constructor: copies `shape` and its `count` operands, and works out effects, depth
// and, where `shape.type` is NULL, the type. LIST, NAMED and NET_ATOM need their type given.
//
// A comparison that can be written `x ~ e` or `x - y ~ e`, with no clock in e, is built in that
// form (`3 < x` becomes `x > 3`), so that `clock_atom_read` finds every such constraint.
Expr *expr_make(Model *model, Expr shape);
// Copies the node with other operands, of which there must be equally many.
Expr *expr_with_operands(Model *model, const Expr *expr, Expr **operands);

Expr *expr_integer(Model *model, int32_t value, Span span);
Expr *expr_bool(Model *model, bool value, Span span);
Expr *expr_real(Model *model, double value, Span span);
Expr *expr_variable(Model *model, Variable *variable, Span span);
// These take their span from their operands.
Expr *expr_unary(Model *model, Op op, Expr *operand);
Expr *expr_binary(Model *model, Op op, Expr *left, Expr *right);
Expr *expr_assign(Model *model, Expr *target, Expr *value);
Expr *expr_index(Model *model, Expr *array, Expr *index);
Expr *expr_conditional(Model *model, Expr *condition, Expr *then, Expr *otherwise);
Expr *expr_at(Model *model, Expr *process, Location *location);
Expr *expr_member(Model *model, Expr *process, Variable *variable);
// What a variable without an initialiser starts at. The type must not be dependent.
Expr *expr_default_value(Model *model, const Type *type, Span span);

// Returns a copy with `computes_time` set.
Expr *expr_as_time(Model *model, const Expr *arithmetic);

// These connectives fold literals. As in a guard, NULL stands for true, both as an operand and as
// the result of `expr_and`. `expr_not` negates the operator of an integer or clock comparison.
Expr *expr_and(Model *model, Expr *left, Expr *right);
Expr *expr_or(Model *model, Expr *left, Expr *right);
Expr *expr_not(Model *model, Expr *operand);
// A balanced && or || of many operands, so that depth stays small. Never NULL.
Expr *expr_all(Model *model, const ExprList *operands);
Expr *expr_any(Model *model, const ExprList *operands);
bool expr_is_true(const Expr *expr); // NULL, or a literal other than 0
bool expr_is_false(const Expr *expr);
// Appends the operands of nested &&, left to right; nothing for NULL.
void expr_conjuncts(Model *model, Expr *expr, ExprList *conjuncts);

// Whether its value is the same in every state and process, so that `eval_constant` gives it.
bool expr_is_constant(const Expr *expr);
// These four accept NULL. The last three do not look into called functions.
bool expr_reads_clock(const Expr *expr);
bool expr_has_rate(const Expr *expr);
bool expr_has_temporal(const Expr *expr);
bool expr_mentions(const Expr *expr, const Variable *variable);
// Whether evaluating it may change a variable, even a local one.
bool expr_writes(const Expr *expr);
// Whether its own operator is an assignment, `++` or `--`.
bool expr_is_assignment(const Expr *expr);
// Whether it names a variable, or an element or field of one.
bool expr_names_storage(const Expr *expr);
// Whether it is `y = x`, which gives one clock the value of another.
bool expr_copies_clock(const Expr *expr);
// The variable that an assignable expression lies in (`a` in `a[i].f`), or NULL.
Variable *expr_root_variable(const Expr *expr);
// Whether both are the same tree over the same variables. Spans are ignored, and NULL equals NULL.
bool expr_equal(const Expr *first, const Expr *second);

// Calls `visit` on each node, parents first; its result says whether to go into the operands.
// Neither walk enters a called function or a type, and both accept NULL.
typedef bool ExprVisitor(const Expr *expr, void *data);
void expr_visit(const Expr *expr, ExprVisitor *visit, void *data);
// Rebuilds bottom-up: `replace` gets each node with its operands done, and returns it or another.
typedef Expr *ExprReplacer(Model *model, Expr *expr, void *data);
Expr *expr_rewrite(Model *model, Expr *expr, ExprReplacer *replace, void *data);
// `expr` with `replacement` wherever it names the variable.
Expr *expr_substitute(Model *model, Expr *expr, const Variable *variable, Expr *replacement);
// Returns `exists (select) body`, over a bound variable of its own.
Expr *expr_exists(Model *model, const Variable *select, Expr *body);
// `expr` as a query reads it for `process`, an EXPR_PROCESS: `cfg == 1` becomes `P.cfg == 1`.
Expr *expr_for_process(Model *model, Expr *expr, Expr *process);

// An atomic clock constraint `clock - minus ~ bound`, where ~ is one of the six comparisons.
typedef struct ClockAtom {
    Expr *clock;
    Expr *minus; // NULL unless it is a difference
    Op op;
    Expr *bound; // has no clock; a double only until time is scaled, or if it cannot be
} ClockAtom;

// Returns false for any other expression, such as `2 * x < y`, which only a statistical query can
// evaluate.
bool clock_atom_read(const Expr *expr, ClockAtom *atom);
Expr *clock_atom_make(Model *model, ClockAtom atom);

#endif
