// Semantic analysis, which resolves names, checks types and builds the IR in one walk over the
// syntax tree. This header is private to the front end, and joins the files of this folder.
//
// A function that meets an error reports it and goes on. It then returns an expression or type of
// kind TYPE_ERROR. This error type propagates silently, so that one mistake gives one message.
// A parameter named `what` is the noun that a message uses, such as "a guard" or "location".
#ifndef DTAC_FRONTEND_SEMA_ANALYZER_H
#define DTAC_FRONTEND_SEMA_ANALYZER_H

#include "frontend/frontend.h"
#include "frontend/syntax/parse.h"
#include "support/diag.h"

typedef struct Symbol Symbol;

typedef struct NameEntry {
    Name name;
    Span span;
    void *value;
    size_t index;                 // in the order declared
    const Definition *definition; // NULL unless it is indexed
} NameEntry;

// A flat namespace for names of one kind, such as an automaton's locations.
typedef struct NameTable {
    Map by_name;
    VEC(NameEntry *) entries;
} NameTable;

// An automaton, modes block, net or plant, with the names that can be reached through it.
typedef struct Template {
    Automaton *automaton;
    const AstNode *node;
    bool follows_uppaal;
    const char *only_statistical; // as in the Analyzer, once it is in the system line
    Map copies;                   // by the kinds of the channels that it is given
    bool parameters_unknown;      // after a syntax error in them
    NameTable members;            // Symbol: parameters and declarations
    NameTable locations;          // Location; the modes of a modes block
    NameTable labels;             // Edge
    NameTable actions;            // Action
    NameTable places, transitions, configurations;
    VEC(struct LabelUse) label_uses; // each `has(LABEL)`, which may come before its label
} Template;

typedef enum SymbolKind {
    SYMBOL_INVALID, // its declaration had an error
    SYMBOL_VARIABLE,
    SYMBOL_TYPE,
    SYMBOL_FUNCTION,
    SYMBOL_BUILTIN,
    SYMBOL_AUTOMATON,
    SYMBOL_INSTANCE,
    SYMBOL_CHART, // a sequence chart, or an instance of one
} SymbolKind;

// A type with the qualifiers that a variable of it gets.
typedef struct QualifiedType {
    const Type *type;
    bool is_const, is_meta;
} QualifiedType;

// An entry of the scoped symbol table. Its kind says which of the later members are set.
struct Symbol {
    Name name;
    Span span;
    SymbolKind kind;
    size_t level;           // how many scopes were open
    Symbol *shadowed;       // the outer symbol of the same name, or NULL
    Definition *definition; // NULL unless it is indexed

    Variable *variable;
    QualifiedType type;
    Function *function;
    Builtin builtin;
    Template *template; // of an automaton, or the one under an instance
    Instance *instance;
    SystemEntry *entry; // if the system line names it
};

// The initialiser that -D gives to a constant.
typedef struct Override {
    AstNode *value;
    bool used;
} Override;

// The nesting depth of an array or struct, and the number of types in it.
typedef struct TypeSize {
    size_t depth, parts;
} TypeSize;

typedef struct Analyzer {
    Context *context;
    Arena *arena;
    Model *model;
    Syntax *syntax;
    const ReadOptions *options;

    Map symbols;           // the innermost symbol of each name
    VEC(Symbol *) visible; // the scope stack, outermost first
    VEC(Symbol *) indexed_symbols;
    size_t level;
    size_t failures; // errors, including the follow-on errors that were not reported

    NameTable overrides; // Override, from -D
    Map type_sizes;
    Map field_names; // by a struct's array of fields: a NameTable
    Map files_read;
    size_t import_depth;
    Notation notation;   // of the file being analysed
    bool follows_uppaal; // it is UPPAAL's, or has said `pragma uppaal;`
    size_t nodes_reanalyzed;
    const ExprList *channel_arguments; // of the automaton that is being read again, or NULL
    const AstNode *system;             // the system line, which is analysed last
    VEC(AstNode *) queries;            // likewise
    VEC(AstNode *) annotations;        // likewise

    // Why only statistical queries can be answered on this model, or NULL.
    const char *only_statistical;
    Map strings; // by text: the first literal that has it

    // Where the expression being analysed stands; each may be NULL.
    Template *template;
    Function *function;
    Query *query;
    const Template *net;             // whose places and configurations are names
    const NameTable *rule_variables; // Location
} Analyzer;

// model.c
// After an error the model is partial, as frontend.h describes.
Model *analyze_model(Syntax *syntax, const Source *source, const ReadOptions *options);
void analyze_file(Analyzer *analyzer, const Source *source);

// imports.c
void analyze_import(Analyzer *analyzer, const AstNode *node);
// Marks the file as read. Returns false if it was read before.
bool import_mark_read(Analyzer *analyzer, const char *path);

// names.c
void scope_open(Analyzer *analyzer);
void scope_close(Analyzer *analyzer);
// Declares a SYMBOL_INVALID, for the caller to fill in. A duplicate is reported and stays
// invisible.
Symbol *symbol_declare(Analyzer *analyzer, Name name, Span span);
// Returns the innermost symbol of that name, or NULL.
Symbol *symbol_find(const Analyzer *analyzer, Name name);
// Returns "a type", "an automaton" and so on.
const char *symbol_description(const Symbol *symbol);
void sema_report_undeclared(Analyzer *analyzer, const AstNode *name, bool as_type);
// Counts a failure. Returns false if text that error recovery skipped may have declared the name.
bool sema_should_report_unknown(Analyzer *analyzer, Name unknown);
void sema_report_duplicate(Analyzer *analyzer, const AstNode *name, const char *what, Span earlier);

// These report a duplicate or an unknown name, and then return NULL. A name that is declared as
// DEFINITION_UNKNOWN is left out of the cross-reference index.
NameEntry *name_table_declare(Analyzer *analyzer, NameTable *table, const AstNode *name,
                              DefinitionKind kind, void *value);
NameEntry *name_table_require(Analyzer *analyzer, const NameTable *table, const AstNode *name,
                              const char *what);
// Returns the entry, or NULL.
NameEntry *name_table_find(const NameTable *table, Name name);
// Offers each name of the table as a spelling suggestion.
void name_table_offer(const Analyzer *analyzer, const NameTable *table, Suggestion *suggestion);

// Returns a count that rises with every error, reported or not. Compare it before and after a step.
size_t sema_error_count(const Analyzer *analyzer);

// references.c
// These look a name up as the `find` functions do, and record the use in the index.
Symbol *symbol_resolve(const Analyzer *analyzer, const AstNode *name);
NameEntry *name_table_resolve(const Analyzer *analyzer, const NameTable *table,
                              const AstNode *name);
// Completes the index once the analysis is over.
void references_finish(Analyzer *analyzer);

// predeclared.c
void predeclared_declare(Analyzer *analyzer);

// types.c
QualifiedType analyze_type(Analyzer *analyzer, const AstNode *node);
// Returns the base type with the array dimensions of the declarator.
const Type *analyze_declarator(Analyzer *analyzer, const Type *base, const AstNode *declarator);
// Returns the type that a typedef names.
const Type *type_named(Analyzer *analyzer, const Typedef *alias);
// Declares the variable of a select, quantifier or loop in the current scope. Returns NULL after
// an error.
Variable *analyze_binding(Analyzer *analyzer, const AstNode *binding);
// Returns the field of a struct type, or NULL after an error.
const NameEntry *sema_require_field(Analyzer *analyzer, const Type *type, const AstNode *name);
// Returns "a clock", "an array" and so on.
const char *type_description(const Type *type);
bool type_is_number(const Type *type);
// Returns whether it contains a clock or channel, so that its values cannot be copied or compared.
bool type_has_identity(const Type *type);

// conversions.c
bool type_is_assignable(const Type *target, const Type *value);
// Returns whether `value` can be stored in `target`, and reports it if not.
bool sema_check_assignable(Analyzer *analyzer, const Type *target, const Expr *value,
                           const char *what);
// Returns whether it is a modifiable lvalue, and reports it if not.
bool sema_check_modifiable(Analyzer *analyzer, const Expr *target);
void sema_report_inexact_reference(Analyzer *analyzer, const Variable *parameter,
                                   const Expr *argument);
// Analyses the arguments of a call or an instantiation and appends them to `arguments`. Returns
// whether they suit the parameters.
bool analyze_arguments(Analyzer *analyzer, const AstNode *callee, const VariableList *parameters,
                       const AstNode *list, ExprList *arguments);

// expression.c
// What may stand among the operands of &&, ||, ! and the quantifiers, besides plain conditions.
typedef enum Logic { LOGIC_PLAIN, LOGIC_INVARIANT, LOGIC_CTL, LOGIC_MITL } Logic;

Expr *analyze_expression(Analyzer *analyzer, const AstNode *node);
Expr *analyze_condition(Analyzer *analyzer, const AstNode *node, Logic logic);
Expr *analyze_number(Analyzer *analyzer, const AstNode *node);
// Analyses an expression that is evaluated for its side effect.
Expr *analyze_effect(Analyzer *analyzer, const AstNode *node);
ExprList analyze_effects(Analyzer *analyzer, const AstNode *list);
// Returns the conjunction of a clause's children, which must be pure, or NULL if there are none.
Expr *analyze_conjuncts(Analyzer *analyzer, const AstNode *clause, Logic logic, const char *what);
// Evaluates a constant integer expression. Returns false after an error.
bool analyze_constant(Analyzer *analyzer, const AstNode *node, const char *what, int32_t *value);
// Analyses `[from,to]`, where `to` may be `inf`. For NULL the interval is not `given`.
Interval analyze_interval(Analyzer *analyzer, const AstNode *node);

// Counts a failure and returns an expression of the error type.
Expr *sema_error_expr(Analyzer *analyzer, Span span);
// Reports an ERROR_TYPE and returns an expression of the error type.
Expr *sema_reject(Analyzer *analyzer, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool sema_is_error(const Expr *expr);
// Makes an expression of `shape` and the operands, or returns the first operand that is an error.
Expr *sema_build(Analyzer *analyzer, Expr shape, size_t count, Expr **operands);
// These return their argument, or report it and return an error. A pure expression writes nothing.
Expr *sema_require_integer(Analyzer *analyzer, Expr *expr, const char *what);
Expr *sema_require_pure(Analyzer *analyzer, Expr *expr, const char *what);
// A fixed expression reads only constants and parameters.
Expr *sema_require_fixed(Analyzer *analyzer, Expr *expr, const char *what);
// Returns whether it is a truth value that depends on clocks or on `deadlock`.
bool sema_is_constraint(const Expr *expr);

// operators.c
Expr *analyze_unary(Analyzer *analyzer, const AstNode *node, Logic logic);
Expr *analyze_binary(Analyzer *analyzer, const AstNode *node, Logic logic);
Expr *analyze_assignment(Analyzer *analyzer, const AstNode *node);
Expr *analyze_conditional(Analyzer *analyzer, const AstNode *node, Logic logic);
Expr *analyze_quantifier(Analyzer *analyzer, const AstNode *node, Logic logic);

// choices.c
// Counts the tree against a limit on what is analysed more than once. Returns false past it.
bool sema_may_reanalyze(Analyzer *analyzer, const AstNode *node);
// Returns the `c ? a : b` that an element, field or variable is taken from, or NULL.
const AstNode *choice_in_lvalue(const AstNode *place);
// Analyses an assignment, ++ or -- whose target has a choice.
Expr *analyze_change_of_choice(Analyzer *analyzer, const AstNode *node);
// Analyses a call whose reference argument at `position` has a choice.
Expr *analyze_call_with_choice(Analyzer *analyzer, const AstNode *call, size_t position);
// Returns the edge that is left if the condition of the choice in its channel has that value.
const AstNode *choice_specialize_edge(Analyzer *analyzer, const AstNode *edge, bool value);

// channel_kinds.c
// Returns whether both are channels, and UPPAAL would pass the one as the other.
bool channel_kind_fits(const Type *parameter, const Type *argument);
// Returns the base's template, or a copy whose channel parameters are of the arguments' kinds.
Template *template_for_channels(Analyzer *analyzer, const Symbol *base, const ExprList *arguments);

// calls.c
Expr *analyze_call(Analyzer *analyzer, const AstNode *node);

// members.c
// Returns the automaton or instance in `P` or `P(1)`, or NULL if it is something else.
Symbol *symbol_of_process(const Analyzer *analyzer, const AstNode *node);
// Analyses `P` or `P(1)`, for which `symbol_of_process` has found a symbol.
Expr *analyze_process(Analyzer *analyzer, const AstNode *node);
// Analyses `P.name`, or with `arguments` `P.name(arguments)`.
Expr *analyze_member(Analyzer *analyzer, const AstNode *dot, const AstNode *arguments, Span span);
Expr *analyze_maximal(Analyzer *analyzer, const AstNode *call);

// each_process.c
// Analyses a subject that names a process and no net. Returns false after an error.
bool analyze_process_subject(Analyzer *analyzer, const AstNode *subject, bool each, Query *query);
// Reports an error unless `on each P` takes the kind of formula that the query has.
void sema_check_kind_on_each(Analyzer *analyzer, Span formula, const Query *query);

// initializer.c
Expr *analyze_initializer(Analyzer *analyzer, const Type *type, const AstNode *node);

// declaration.c
// Analyses a declaration of variables, types or a function, or a comment.
void analyze_declaration(Analyzer *analyzer, const AstNode *node, Scope scope, DeclList *list);
bool sema_is_declaration(const AstNode *node);
Decl *sema_add_declaration(Analyzer *analyzer, DeclList *list, DeclKind kind, const AstNode *node);
// Declares the parameters in the current scope.
VariableList analyze_parameters(Analyzer *analyzer, const AstNode *list, Scope scope);

// overrides.c
void overrides_parse(Analyzer *analyzer);
// Returns the initialiser that -D gives, or else the declarator's own, which may be NULL.
const AstNode *overrides_initializer(Analyzer *analyzer, const Variable *variable,
                                     const AstNode *declarator);
void overrides_report_unused(Analyzer *analyzer);

// statement.c
// Analyses the body of `analyzer->function`, in the scope of its parameters.
Stmt *analyze_body(Analyzer *analyzer, const AstNode *block);

// automaton.c
// Declares the name, and opens a scope with the parameters and declarations of an automaton or
// modes block.
Template *template_open(Analyzer *analyzer, const AstNode *node);
void template_close(Analyzer *analyzer);
Template *template_declare(Analyzer *analyzer, const AstNode *name, Comments comments);
// Leaves only statistical queries answerable, if what is being analysed is part of the system.
void sema_restrict_to_statistics(Analyzer *analyzer, const char *reason);
// Reports a location, mode or action that has the name of a declaration.
void template_check_not_member(Analyzer *analyzer, const AstNode *name);
Template *analyze_automaton(Analyzer *analyzer, const AstNode *node);

// edge.c
// The clauses of a list, by kind. One that is repeated, or not among `allowed`, is reported.
typedef struct Clauses {
    const AstNode *of[NODE_NEEDS - NODE_INVARIANT + 1];
} Clauses;
#define CLAUSE(kind) (1U << ((kind)-NODE_INVARIANT))
// The clauses that both an edge and a rule may have.
#define STEP_CLAUSES                                                                               \
    (CLAUSE(NODE_SELECT) | CLAUSE(NODE_GUARD) | CLAUSE(NODE_SYNC) | CLAUSE(NODE_UPDATE) |          \
     CLAUSE(NODE_START) | CLAUSE(NODE_AFTER) | CLAUSE(NODE_CANCEL) | CLAUSE(NODE_DEADLINE) |       \
     CLAUSE(NODE_UNCONTROLLABLE))
Clauses clauses_collect(Analyzer *analyzer, const AstNode *list, unsigned allowed,
                        const char *owner);
// Gives the location or mode the rate that the clauses have, if any.
void analyze_location_rate(Analyzer *analyzer, const Clauses *clauses, Location *location);
const AstNode *clauses_get(const Clauses *clauses, NodeKind kind);
Location *template_resolve_location(Analyzer *analyzer, const AstNode *name);
// Resolves `a`, `a, b` or `*`. The list is never empty, and holds NULL for an unknown name.
LocationList template_resolve_sources(Analyzer *analyzer, const AstNode *sources);
// Returns an edge of `analyzer->template` that is in no list yet. Its siblings follow it.
Edge *analyze_edge(Analyzer *analyzer, const AstNode *node);
// Declares the selects in a new scope, which the caller closes.
void analyze_rule_clauses(Analyzer *analyzer, const Clauses *clauses, Edge *loop);

// invariant.c
Expr *analyze_invariant(Analyzer *analyzer, const AstNode *clause);

// rule.c
// Analyses all the rules among an automaton's members.
void analyze_rules(Analyzer *analyzer, const AstNode *members);
// Analyses `has(LABEL)` inside an automaton. `analyze_rules` finds the edge later.
Expr *analyze_own_has(Analyzer *analyzer, const AstNode *call);

// system.c
// Returns the parameters of an automaton or instance.
const VariableList *symbol_parameters(const Symbol *symbol);
void analyze_chart(Analyzer *analyzer, const AstNode *node);
void analyze_instance(Analyzer *analyzer, const AstNode *node);
void analyze_priorities(Analyzer *analyzer, const AstNode *node);
void analyze_system(Analyzer *analyzer, const AstNode *node);

// query.c
// Analyses the queries in `analyzer->queries`.
void analyze_queries(Analyzer *analyzer);

// progress.c
// Appends the measures of a NODE_ANNOTATION that is a `progress` block to the model's.
void analyze_progress(Analyzer *analyzer, const AstNode *annotation);

// formula.c
void analyze_formula(Analyzer *analyzer, const AstNode *node, Query *query);
// Analyses a NODE_TEMPORAL or NODE_UNTIL.
Expr *analyze_mitl(Analyzer *analyzer, const AstNode *node, Logic logic);
Expr *analyze_temporal(Analyzer *analyzer, const AstNode *node, Logic logic);

// modes.c, net.c, plant.c
void analyze_modes(Analyzer *analyzer, const AstNode *node);
// Appends a query for each forbidden scenario of a block that has a process. `names` has the
// queries' names.
void analyze_forbidden_scenarios(Analyzer *analyzer, NameTable *names);
void analyze_net(Analyzer *analyzer, const AstNode *node);
// Returns a place or configuration of `analyzer->net`, or NULL if the name is neither.
Expr *analyze_net_atom(Analyzer *analyzer, const AstNode *name);
Expr *analyze_age(Analyzer *analyzer, const AstNode *call);
// Reports a condition on a net that reads the system's variables.
Expr *sema_require_net_only(Analyzer *analyzer, Expr *expr);
void analyze_plant(Analyzer *analyzer, const AstNode *node);

#endif
