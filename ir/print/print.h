// The pretty-printer. It writes the IR as text for messages and for --dump-ir, and the .dta and
// UPPAAL back ends build their output from its pieces. It adds the parentheses that the structure
// of an expression needs.
#ifndef DTAC_IR_PRINT_PRINT_H
#define DTAC_IR_PRINT_PRINT_H

#include "ir/print/names.h"

// These give text in the model's arena, in the user's names. A NULL expression is `true`.
const char *expr_text(Model *model, const Expr *expr);
const char *expr_list_text(Model *model, const ExprList *list);
const char *type_text(Model *model, const Type *type);
// `a -> b when .. do ..`, without label, comments or semicolon.
const char *edge_text(Model *model, const Edge *edge);
// What follows the `at` of a rule.
const char *rule_locations_text(Model *model, const Rule *rule);
// An expression's text with line breaks after commas and logical operators, so that its lines
// stay near `width` characters.
const char *expr_text_wrapped(Arena *arena, const char *text, size_t width);

// Prints a model at any stage as stable, .dta-like text.
void print_model(Buffer *out, Model *model);

typedef enum Dialect {
    DIALECT_PLAIN,  // everything the IR holds, for people
    DIALECT_DTA,    // a lowered model that the front end reads back
    DIALECT_UPPAAL, // only what UPPAAL's grammar has
} Dialect;

// Only `model` and `out` must be set.
typedef struct Printer {
    Model *model;
    Buffer *out;
    Dialect dialect;
    Names *names; // NULL leaves every name as it is
    int indent;   // in levels
    bool in_query;
    bool returns_dummy; // in a void function that is written as one that returns true
} Printer;

// Sets the printer's `names` so that, in its dialect, no name is reserved or hides another.
void printer_choose_names(Printer *printer, const NameRules *rules);

// These print part of a line.
void print_text(Printer *printer, const char *text);
void print_real(Printer *printer, double value);
void print_expr(Printer *printer, const Expr *expr);
// Adds parentheses unless the expression binds at least as tightly as `precedence`.
void print_operand(Printer *printer, const Expr *expr, int precedence);
void print_expr_list(Printer *printer, const ExprList *list);
// Prints `[a,b]`, or nothing if it is not given.
void print_interval(Printer *printer, Interval interval);
void print_type(Printer *printer, const Type *type);
void print_parameters(Printer *printer, const VariableList *parameters);
// `i : T, j : U`. This declares them, in a scope that the caller opens and closes.
void print_selects(Printer *printer, const VariableList *selects);
void print_sync(Printer *printer, const Edge *edge);
// What follows `lasts`: `4` or `[3,5]`.
void print_action_length(Printer *printer, const Action *action);
void print_rate(Printer *printer, const Location *location);
void print_formula(Printer *printer, const Query *query);
void print_edge(Printer *printer, const Edge *edge);

// Lines. A line opens with the comments before a construct and closes with those after it.
void print_indent(Printer *printer);
void print_open_line(Printer *printer, Comments comments);
void print_close_line(Printer *printer, Comments comments);
// Prints the text as `//` lines, and nothing for NULL.
void print_comment(Printer *printer, const char *text);
// In .dta, prints each line of the text as a comment that begins with `word`. Nothing for NULL.
void print_directive(Printer *printer, const char *word, const char *text);
// Prints an empty line, unless one is there already or a block has just opened.
void print_gap(Printer *printer);

// Prints the body with its braces, in the scope that the caller has opened.
void print_function_body(Printer *printer, const Function *function);
// Prints the declaration without its semicolon.
void print_variable(Printer *printer, const Variable *variable);
// Whether `print_variable` will print an assignment after the declaration.
bool printer_defers_initializer(const Printer *printer, const Variable *variable);
void print_typedef(Printer *printer, const Typedef *type_name);
void print_declarations(Printer *printer, const DeclList *declarations);

// Prints a comment that states the factor, if time is scaled.
void print_time_factor(Printer *printer);
// What stands before the automata: the opening comment, the time factor and most declarations.
void print_global_section(Printer *printer);
// What stands after them: instantiations, late declarations and the system line.
void print_system_section(Printer *printer);
// Prints both sections, the automata and the queries.
void print_whole_model(Printer *printer);

// Why no formula over the lowered model can stand for the query, or NULL if one can.
const char *query_unwritable_reason(const Query *query);
// Warns if the model has a game and silent steps, which no written model can tell from others.
void query_warn_of_changed_game(const Model *model);
// The query's `expect` number in the unit of the model's own clocks.
double query_scaled_expectation(const Model *model, const Query *query);
// Returns that number as it stands after `expect`, with its relation.
const char *query_expectation_text(const Model *model, const Query *query);

#endif
