// The abstract syntax tree. A .dta file, an .xta file and an UPPAAL XML file all become one. It is
// homogeneous: one node type has a kind and a list of children, and lives in an arena.
#ifndef DTAC_FRONTEND_SYNTAX_AST_H
#define DTAC_FRONTEND_SYNTAX_AST_H

#include "frontend/limits.h"
#include "ir/automaton.h"
#include "ir/query.h"

#define NOWHERE ((Span){0, 0})

// Each kind is listed with its children. Code tests ranges of kinds, so their order matters.
// `x?` may be NULL, `x...` is any number of children, and `[x]` is
// one NODE_LIST of them.
typedef enum NodeKind {
    NODE_LIST,

    // Expressions. The first four have their spelling in `text`.
    NODE_NAME,
    NODE_INTEGER,
    NODE_REAL,
    NODE_STRING,
    NODE_TRUE,
    NODE_FALSE,
    NODE_UNARY,       // op; operand. OP_ADD is the unary plus
    NODE_BINARY,      // op; left, right
    NODE_ASSIGN,      // op; target, value
    NODE_CONDITIONAL, // condition, then, else
    NODE_INDEX,       // array, index
    NODE_DOT,         // owner, name
    NODE_CALL,        // callee, [argument]
    NODE_PRIME,       // clock
    NODE_QUANTIFIER,  // op; binding, body
    NODE_BINDING,     // name, type or value
    NODE_BRACES,      // initialiser...; one with a field's name is a binding
    NODE_INTERVAL,    // from, to

    // Formulas.
    NODE_BOX,         // quantifier's name?, operand
    NODE_DIAMOND,     // likewise
    NODE_LEADS_TO,    // left, right
    NODE_EXTREME,     // name, predicate?, [value]
    NODE_CONTROL,     // goal, [argument]?: only `control_t*` has that list
    NODE_PROBABILITY, // run bound, path; or no run bound, and a formula of MITL
    NODE_EXPECTED,    // run bound, name, value
    NODE_SIMULATE,    // run bound, [value], wanted runs?, predicate?
    NODE_RUN_BOUND,   // FLAG_STEPS or FLAG_CLOCK; limit or comparison, runs?
    NODE_TEMPORAL,    // name, interval?, operand
    NODE_UNTIL,       // FLAG_WEAK for `W`; quantifier?, interval?, left, right
    NODE_MITL,        // the operator as a name, interval?, operand...

    // Types, with their qualifiers as flags. A type can also be a NODE_NAME.
    NODE_TYPE_VOID,
    NODE_TYPE_BOOL,
    NODE_TYPE_CLOCK,
    NODE_TYPE_CHANNEL,
    NODE_TYPE_INT,    // low?, high?
    NODE_TYPE_SCALAR, // size
    NODE_TYPE_STRUCT, // variables...

    // Statements. Declarations of variables and types are statements too.
    NODE_BLOCK,     // statement...
    NODE_EVALUATE,  // expression
    NODE_IF,        // condition, then, else?
    NODE_WHILE,     // condition, body
    NODE_DO,        // condition, body
    NODE_FOR,       // [setup], condition?, [step], body
    NODE_FOR_RANGE, // binding, body
    NODE_RETURN,    // value?
    NODE_ASSERT,    // condition

    // Declarations.
    NODE_VARIABLES,  // type, [declarator]
    NODE_TYPEDEF,    // type, [declarator]
    NODE_DECLARATOR, // name, [size]?, initialiser?
    NODE_PARAMETER,  // FLAG_REFERENCE; type, declarator
    NODE_FUNCTION,   // name, [parameter], block, type
    NODE_INSTANCE,   // name, [parameter], base's name, [argument]
    NODE_PRIORITIES, // channel or NODE_DEFAULT...; FLAG_HIGHER on one that follows a `<`
    NODE_DEFAULT,
    NODE_SYSTEM,        // name...; FLAG_HIGHER likewise
    NODE_BEFORE_UPDATE, // expression...
    NODE_AFTER_UPDATE,  // expression...
    NODE_ANNOTATION,    // text
    NODE_CHART,         // text: the name of an UPPAAL sequence chart
    NODE_COMMENT,
    NODE_PRAGMA,
    NODE_IMPORT, // string, or the names of the library and the module
    NODE_QUERY,  // [word of its heading], formula, expectation?
    // text; formula, name of the strategy that it makes?, name after `under`?, time after
    // `within`?, name after `assume`?
    NODE_FORMULA,
    NODE_EXPECTED_BOUND, // op; value
    NODE_UNREAD,         // notes->fragment: a formula of an UPPAAL file, parsed when it is analysed

    // Automata. `sources` is a name, a list of several, or an empty list for `*`.
    NODE_AUTOMATON,    // name, [parameter], [member]
    NODE_LOCATIONS,    // flags; [name], [clause]
    NODE_MARK,         // flags for locations declared elsewhere; name...
    NODE_BRANCHPOINTS, // name...
    NODE_EDGE,         // label?, sources, target or [branch], [clause]
    NODE_BRANCH,       // weight?, target, [clause]
    NODE_ACTIONS,      // binding...: each with a duration or an interval
    NODE_RULE,         // name, [variable], sources, [clause], [item]
    NODE_REMOVE,       // [label] or edge; in a net, a connection
    NODE_KEEP,
    NODE_FORBID,
    NODE_ADD,

    // Clauses.
    NODE_INVARIANT, // conjunct...
    NODE_RATE,      // rate, divisor?
    NODE_SELECT,    // binding...
    NODE_ON,        // name
    NODE_GUARD,     // conjunct...
    NODE_SYNC,      // FLAG_SEND or not; channel
    NODE_UPDATE,    // expression...
    NODE_WEIGHT,    // expression
    NODE_START,     // action, clock?
    NODE_AFTER,     // name...
    NODE_CANCEL,    // name...
    NODE_FIRST,
    NODE_UNCONTROLLABLE,
    NODE_DEADLINE, // FLAG_EAGER, FLAG_DELAYABLE or a condition
    NODE_COST,     // expression
    NODE_TIME,     // expression, machine?, setup?
    NODE_TOOL,     // name
    NODE_NEEDS,    // direction...: a name whose text has the sign

    // Scenarios.
    NODE_MODES,     // name, [parameter], [member]
    NODE_MODE,      // flags; [name], [clause]
    NODE_SCENARIO,  // name, from, to?, [event]
    NODE_FORBIDDEN, // likewise
    NODE_EVENT,     // name, [clause]

    // Nets.
    NODE_NET,           // name, [member]
    NODE_MODULE,        // name, [member]
    NODE_PLACES,        // name...; FLAG_MARKED on each that is
    NODE_TRANSITION,    // FLAG_ANY; name, [input], [name]
    NODE_INPUT,         // name, interval?
    NODE_SIGNAL,        // from, to: `event`
    NODE_CONDITION,     // from, to
    NODE_ARC,           // from, to, interval?
    NODE_RETIME,        // from, to, interval
    NODE_CONFIGURATION, // name
    NODE_NET_RULE,      // name, from, to, condition?, [item]

    // Plants.
    NODE_PLANT,     // name, [member]
    NODE_TOOLS,     // tool...: a binding with its cost or NULL; in a machine, a name
    NODE_MACHINE,   // name, cost?, [member]
    NODE_SETUP,     // name, [direction]
    NODE_CHANGE,    // from?, to?, [clause]; FLAG_OF_TOOL for `change tool`
    NODE_TRANSFER,  // from?, to?, [clause]
    NODE_PART,      // name, [operation]
    NODE_OPERATION, // name, [clause]
} NodeKind;

typedef enum NodeFlag {
    FLAG_CONST = 1 << 0,
    FLAG_META = 1 << 1,
    FLAG_URGENT = 1 << 2,
    FLAG_BROADCAST = 1 << 3,
    FLAG_HYBRID = 1 << 4,
    FLAG_REFERENCE = 1 << 5,
    FLAG_INITIAL = 1 << 6,
    FLAG_COMMITTED = 1 << 7,
    FLAG_FINAL = 1 << 8,
    FLAG_ANONYMOUS = 1 << 9, // a location whose name is made up
    FLAG_HIGHER = 1 << 10,
    FLAG_SEND = 1 << 11,
    FLAG_EAGER = 1 << 12,
    FLAG_DELAYABLE = 1 << 13,
    FLAG_STEPS = 1 << 14,
    FLAG_CLOCK = 1 << 15,
    FLAG_MARKED = 1 << 16,
    FLAG_ANY = 1 << 17,
    FLAG_OF_TOOL = 1 << 18,
    FLAG_PARENTHESIZED = 1 << 19,
    FLAG_SYSTEM_SECTION = 1 << 20, // a declaration after the templates of an XML file
    FLAG_OWN_SCOPE = 1 << 21,      // a list of branches that do not see their edge's selects
    FLAG_DAMAGED = 1 << 22,        // a list from which a syntax error took an item
    FLAG_WEAK = 1 << 23,
} NodeFlag;

// Text to parse, and where it lies in a source.
typedef struct Fragment {
    const char *text;
    uint32_t length;
    uint32_t base;           // the span offset of the text
    const uint32_t *offsets; // or of each byte and of the end, where XML escapes lie between them
} Fragment;

// What an UPPAAL file expects of a query. It may state more than the query can give.
typedef struct SavedExpectation {
    Expectation verdict; // never EXPECT_NUMBER
    bool has_number, is_fault;
    double number;
} SavedExpectation;

// These attributes are kept apart, since few nodes have them.
typedef struct NodeNotes {
    Comments comments;
    Drawing *drawing;
    Fragment fragment;
    const char *test_code, *test_enter, *test_exit; // from the labels of an XML file
    SettingList options;                            // of a query in an XML file
    SavedExpectation expected;                      // likewise
} NodeNotes;

typedef struct AstNode AstNode;
struct AstNode {
    NodeKind kind;
    Op op;
    Span span;
    unsigned flags; // a set of NodeFlag
    uint32_t depth; // the height of its subtree, which bounds every recursion over it
    Name text;
    NodeNotes *notes;
    AstNode **items; // the children, laid out so that FOR_EACH and VEC_PUSH take a node
    size_t count, capacity;
};

AstNode *node_new(Arena *arena, NodeKind kind, Span span, size_t count, AstNode *const *children);
#define NODE_OF(arena, kind, span, ...)                                                            \
    node_new((arena), (kind), (span), COUNT_OF(((AstNode *[]){__VA_ARGS__})),                      \
             (AstNode *[]){__VA_ARGS__})
AstNode *node_leaf(Arena *arena, NodeKind kind, Span span, Name text);
// Appends a child and returns `parent`.
AstNode *node_append(Arena *arena, AstNode *parent, AstNode *child);
// Returns the first child of that kind, or NULL. No child may be NULL.
AstNode *node_find(const AstNode *parent, NodeKind kind);
// Returns whether the node is that name. `node` may be NULL.
bool node_is_word(const AstNode *node, const char *word);

// Returns the node's notes, which it creates if there are none.
NodeNotes *node_notes(Arena *arena, AstNode *node);
Comments node_comments(const AstNode *node);
Drawing node_drawing(const AstNode *node);
// Joins two comments with a line break. Either may be NULL.
const char *comment_join(Arena *arena, const char *first, const char *second);

// These take the bytes [begin, end), which must lie in the fragment.
Span fragment_span(const Fragment *fragment, uint32_t begin, uint32_t end);
Fragment fragment_slice(const Fragment *fragment, uint32_t begin, uint32_t end);
// Returns its text without the space around it.
Name fragment_trimmed(Context *context, const Fragment *fragment);

#endif
