// Variables, functions and the lists that declare them. Names are already resolved: an expression
// points to its Variable or Function. Everything lives in the model's arena.
#ifndef DTAC_IR_DECLARATION_H
#define DTAC_IR_DECLARATION_H

#include "ir/expr.h"

typedef struct Instance Instance;

// The user's comments around a construct, without their markers; lines are joined by \n.
typedef struct Comments {
    const char *before, *after;
} Comments;

typedef enum Scope {
    SCOPE_GLOBAL,
    SCOPE_AUTOMATON, // one per process
    SCOPE_PARAMETER, // of an automaton or a partial instantiation
    SCOPE_LOCAL,     // a function's variable or parameter
    SCOPE_BOUND,     // by a select, a quantifier or `for (i : T)`; always const
} Scope;

struct Variable {
    Name name;
    Span span;
    const Type *type;
    Scope scope;
    uint32_t id; // dense and unique in the model
    bool is_const, is_meta, is_reference;
    bool predeclared; // M_PI and the like, which UPPAAL knows too; in no DeclList
    bool generated;   // made by a pass, and kept out of traces and messages
    // Its initialiser is random, or reads a variable of this kind, and so is evaluated as each run
    // starts. It lies in the state and is not `is_const`, even if it was `written_const`.
    bool is_drawn, written_const;
    Expr *initializer; // NULL for the default; the whole value, with nothing left out
    // A constant's cells, where they are the same in every process and call; else NULL.
    const int32_t *value;
};
typedef VEC(Variable *) VariableList;

typedef struct Stmt Stmt;
typedef VEC(Stmt *) StmtList;

typedef enum StmtKind {
    STMT_BLOCK,     // statements; also the empty statement
    STMT_VARIABLE,  // variable
    STMT_TYPEDEF,   // type_name
    STMT_EXPR,      // expr
    STMT_IF,        // expr, body, otherwise (may be NULL)
    STMT_WHILE,     // expr, body
    STMT_DO,        // body, expr
    STMT_FOR,       // setup, expr (may be NULL), step, body
    STMT_FOR_RANGE, // variable, body
    STMT_RETURN,    // expr (may be NULL)
    STMT_ASSERT,    // expr; false is a fault
} StmtKind;

struct Stmt {
    StmtKind kind;
    Span span;
    Comments comments;
    Expr *expr;
    Stmt *body, *otherwise;
    StmtList statements;
    ExprList setup, step;
    Variable *variable;
    Typedef *type_name;
};

// Functions never recurse, and each is declared before its callers.
struct Function {
    Name name;
    Span span;
    const Type *result;
    VariableList parameters;
    Stmt *body; // a block

    // Set by `function_summarize`, which must run before a call is built. A call that only
    // assigns clocks does not have EFFECT_READS_CLOCK.
    unsigned effects;
    bool *writes_parameter; // by position: it may assign through that reference
};

// One entry of `chan priority`.
typedef struct ChannelRank {
    Expr *channel; // a channel or an array of them; NULL for `default`
    int32_t level; // from 0, rising at each `<`
} ChannelRank;
typedef VEC(ChannelRank) ChannelRankList;

typedef enum DeclKind {
    DECL_VARIABLE,
    DECL_TYPEDEF,
    DECL_FUNCTION,
    DECL_INSTANCE,
    DECL_CHANNEL_PRIORITY,
    DECL_COMMENT, // a comment that belongs to no declaration
} DeclKind;

typedef struct Decl {
    DeclKind kind;
    Span span;
    Comments comments;
    bool imported;          // from an imported file, so dropped when nothing uses it
    bool in_system_section; // an UPPAAL file declared it after its templates
    Variable *variable;
    Typedef *type_name;
    Function *function;
    Instance *instance;
    ChannelRankList ranks;
} Decl;
typedef VEC(Decl *) DeclList;

Variable *variable_new(Model *model, Name name, const Type *type, Scope scope, Span span);
// Call once a constant has its initialiser: sets `value` if that is the same everywhere. Reports
// an error and returns false on a fault, such as a value out of range.
bool variable_evaluate_constant(Model *model, Variable *variable);
// Appends a declaration of the variable.
// The assignments that give the variables that are drawn their initial values, in order.
ExprList decls_draws(Model *model, const DeclList *declarations);
Decl *decl_add_variable(Model *model, DeclList *list, Variable *variable);
// Returns the declared name, or NULL for a priority or a comment.
Name decl_name(const Decl *decl);

// Whether the parameter stands for the argument itself. A constant reference to a value that is
// stored in another form gets a copy.
bool parameter_is_bound_in_place(const Variable *parameter, const Expr *argument);
// Whether its syntax alone shows that every path ends in a `return`. It is false for NULL.
bool statement_surely_returns(const Stmt *statement);

// Sets the function's `effects` and `writes_parameter` from its body.
void function_summarize(Model *model, Function *function);

#endif
