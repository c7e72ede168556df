#include "backends/uppaal/queries.h"

#include "backends/uppaal/adapt.h"
#include "backends/uppaal/methods.h"
#include "backends/uppaal/names.h"
#include "backends/uppaal/sorts.h"
#include "backends/uppaal/uppaal.h"
#include "ir/walk.h"
#include "support/diag.h"

#include <string.h>

// What UPPAAL's checks of a query depend on.
typedef struct Traits {
    Name binary_channel; // a variable, parameter or type
    Span binary_channel_span;
    const Edge *lowered_deadline;
    bool priorities;
    bool timed_receivers; // of a broadcast
} Traits;

static bool has_binary_channel(const Type *type) {
    type = type_base(type);
    FOR_EACH (Field, field, type->fields)
        if (has_binary_channel(field.type))
            return true;
    return type->kind == TYPE_CHANNEL && !type->broadcast;
}

// UPPAAL counts every mention of the type, even where no such channel exists.
static void survey_type(Traits *traits, const Type *type, Name name, Span span) {
    if (!traits->binary_channel && has_binary_channel(type)) {
        traits->binary_channel = name;
        traits->binary_channel_span = span;
    }
}

static void survey_parameters(Traits *traits, const VariableList *parameters) {
    FOR_EACH (const Variable *, parameter, *parameters)
        survey_type(traits, parameter->type, parameter->name, parameter->span);
}

static void survey_declarations(Traits *traits, const DeclList *declarations) {
    FOR_EACH (const Decl *, declaration, *declarations) {
        const Variable *variable = declaration->variable;
        const Typedef *type_name = declaration->type_name;
        traits->priorities |= declaration->kind == DECL_CHANNEL_PRIORITY;
        if (declaration->kind == DECL_VARIABLE)
            survey_type(traits, variable->type, variable->name, variable->span);
        else if (declaration->kind == DECL_TYPEDEF)
            survey_type(traits, type_name->definition, type_name->name, type_name->span);
        else if (declaration->kind == DECL_FUNCTION)
            survey_parameters(traits, &declaration->function->parameters);
        else if (declaration->kind == DECL_INSTANCE)
            survey_parameters(traits, &declaration->instance->parameters);
    }
}

// Returns whether the edge comes from lowering a deadline: it leads to a copy of a location, or
// sends on a generated urgent channel.
static bool stands_for_deadline(const Edge *edge) {
    const Variable *channel = edge->channel ? expr_root_variable(edge->channel) : NULL;
    return (edge->silent && edge->target && edge->target->stands_for) ||
           (channel && channel->generated);
}

static Traits survey(const Model *model) {
    Traits traits = {0};
    survey_declarations(&traits, &model->declarations);
    FOR_EACH (const SystemEntry *, entry, model->system)
        traits.priorities |= entry->priority > 0;
    FOR_EACH (const Automaton *, automaton, model->automata) {
        survey_declarations(&traits, &automaton->declarations);
        survey_parameters(&traits, &automaton->parameters);
        FOR_EACH (const Edge *, edge, automaton->edges) {
            if (!traits.lowered_deadline && stands_for_deadline(edge))
                traits.lowered_deadline = edge;
            traits.timed_receivers |= edge->sync == SYNC_RECEIVE &&
                                      edge->channel->type->broadcast &&
                                      expr_reads_clock(edge->guard);
        }
    }
    return traits;
}

// What the expressions of one query have.
typedef struct FormulaTraits {
    bool deadlock, doubles;
    const char *refused; // as in UppaalTyping
} FormulaTraits;

static void survey_formula_part(Expr **slot, void *data) {
    FormulaTraits *traits = data;
    UppaalTyping typing = uppaal_typing(*slot);
    traits->deadlock |= ((*slot)->effects & EFFECT_DEADLOCK) != 0;
    traits->doubles |= typing.uses_doubles || typing.uses_hybrid;
    traits->refused = traits->refused ? traits->refused : typing.what;
}

// Returns what UPPAAL does not allow in a query that its grammar has, or NULL.
static const char *refused_part(const Traits *model, Query *query) {
    FormulaTraits traits = {0};
    walk_query(query, survey_formula_part, &traits);
    if (traits.refused)
        return traits.refused;
    if (traits.deadlock && model->priorities)
        return "'deadlock' in a model with priorities";
    if (traits.deadlock && model->timed_receivers)
        return "'deadlock' in a model with a clock guard on a broadcast receiver";
    if (traits.deadlock && query->kind != QUERY_POSSIBLY && query->kind != QUERY_INVARIANTLY)
        return "'deadlock' but under 'E<>' and 'A[]'";
    return traits.doubles && query_is_symbolic(query) ? "double or hybrid clock in a symbolic query"
                                                      : NULL;
}

static const char *symbolic_obstacle(const Query *query) {
    if (query->assumes_nonzeno)
        return "UPPAAL cannot leave out Zeno paths";
    if (query->within)
        return query->under ? "UPPAAL has no 'within'"
                            : "UPPAAL has no 'within', and no observer can see when a premise on "
                              "clocks becomes true";
    FOR_EACH (const Expr *, value, query->values)
        if (value->type->kind == TYPE_DOUBLE)
            return "UPPAAL finds the bounds only of a clock or an integer";
    const Expr *limit = query->kind == QUERY_CONTROL_TIME ? query->paths[0].bound.limit : NULL;
    if (limit && !type_is_integer(limit->type))
        return "UPPAAL needs a whole number as the limit of a game";
    return NULL;
}

static bool find_negated_mitl(const Expr *expr, void *found) {
    bool is_temporal = expr_has_temporal(expr);
    *(bool *)found |=
        is_temporal && !op_is_mitl(expr->op) && expr->op != OP_AND && expr->op != OP_OR;
    return is_temporal;
}

static const char *statistical_obstacle(const Query *query) {
    bool negates = false;
    expr_visit(query->paths[0].goal, find_negated_mitl, &negates);
    if (negates)
        return "UPPAAL joins formulas of MITL only with '&&' and '||'";
    for (size_t index = 0; index < COUNT_OF(query->paths); index++) {
        const RunBound *bound = &query->paths[index].bound;
        if (bound->limit && !type_is_integer(bound->limit->type))
            return "UPPAAL needs a whole number as the bound of a run";
        if (bound->runs > 0 && (query->kind == QUERY_HYPOTHESIS || query->kind == QUERY_COMPARISON))
            return "UPPAAL takes no number of runs for a test";
        if (query->paths[index].holding &&
            (query->kind == QUERY_HYPOTHESIS || query->kind == QUERY_COMPARISON))
            return "UPPAAL has 'U' only in an estimate, not in a test";
    }
    return NULL;
}

static const char *reason_to_leave_out(const Model *model, const Query *query) {
    if (query->kind == QUERY_UNREADABLE) // it came from UPPAAL, which may well read it
        return model->time_scale > 1 ? "it cannot be read, so its times cannot be scaled" : NULL;
    if (query->kind == QUERY_CTL)
        return query_is_ctl_on_zones(query) ? "UPPAAL has no nested or timed CTL"
                                            : "UPPAAL has no CTL on regions or nets";
    const char *reason = query_unwritable_reason(query);
    if (reason)
        return reason;
    return query_is_statistical(query) ? statistical_obstacle(query) : symbolic_obstacle(query);
}

static void warn_of_statistics(Context *context, const Traits *traits, const Query *query) {
    if (traits->binary_channel) {
        diag_report(context, WARNING_UPPAAL_REFUSES, query->span,
                    "UPPAAL will refuse statistical queries: they need every channel to be a "
                    "broadcast channel");
        diag_note(context, traits->binary_channel_span, "'%s' is a binary channel",
                  traits->binary_channel);
    }
    if (traits->priorities)
        diag_report(context, WARNING_UPPAAL_REFUSES, query->span,
                    "UPPAAL will refuse statistical queries: the model has priorities");
    if (traits->lowered_deadline) {
        diag_report(context, WARNING_UPPAAL_DIFFERS, query->span,
                    "statistics will differ in UPPAAL, which sees deadlines as extra locations, "
                    "edges and channels");
        diag_note(context, traits->lowered_deadline->span, "a deadline is lowered here");
    }
}

QueryList uppaal_select_queries(Model *model) {
    Context *context = model->context;
    Traits traits = survey(model);
    QueryList selected = {0};
    bool statistics_seen = false, symbolic_seen = false, game_seen = false;
    FOR_EACH (Query *, query, model->queries) {
        const char *reason = reason_to_leave_out(model, query);
        if (reason) {
            diag_report(context, WARNING_QUERY_LEFT_OUT, query->span, "query '%s' is left out: %s",
                        query->name, reason);
            continue;
        }
        VEC_PUSH(model->arena, selected, query);
        if (query_is_statistical(query) && !statistics_seen) {
            statistics_seen = true;
            warn_of_statistics(context, &traits, query);
        }
        if (query_is_symbolic(query) && !symbolic_seen) {
            symbolic_seen = true;
            uppaal_warn_of_symbolic(model, query);
        }
        if (query_is_game(query) && !game_seen) {
            game_seen = true;
            uppaal_warn_of_game(model, query);
        }
        const char *refused = refused_part(&traits, query);
        if (refused)
            diag_report(context, WARNING_UPPAAL_REFUSES, query->span,
                        "UPPAAL will refuse query '%s': it allows no %s", query->name, refused);
    }
    query_warn_of_changed_game(model);
    return selected;
}

// An unreadable query keeps its text, so a comment from inside it is not told twice.
static void append_comment(Arena *arena, Buffer *text, const Query *query, const char *comment) {
    while (comment) {
        size_t length = strcspn(comment, "\n");
        const char *line = arena_string(arena, comment, length);
        if (query->kind != QUERY_UNREADABLE || length == 0 || !strstr(query->text, line))
            buffer_printf(text, "%s%s", text->length > 0 ? "\n" : "", line);
        comment = comment[length] ? comment + length + 1 : NULL;
    }
}

const char *uppaal_query_comment(Model *model, const Query *query) {
    Buffer text = {0};
    if (query->named)
        buffer_printf(&text, COMMENT_QUERY_NAME "%s", query->name);
    append_comment(model->arena, &text, query, query->comments.before);
    append_comment(model->arena, &text, query, query->comments.after);
    return buffer_finish(&text, model->arena);
}

// The length of the comment or line continuation that starts `text`, or 0.
static size_t gap_length(const char *text) {
    if (strncmp(text, "//", 2) == 0) {
        size_t length = strcspn(text, "\n");
        return length + (text[length] != '\0');
    }
    const char *end = strncmp(text, "/*", 2) == 0 ? strstr(text + 2, "*/") : NULL;
    if (end)
        return (size_t)(end - text) + 2;
    size_t blanks = *text == '\\' ? strspn(text + 1, " \t\r") : 0;
    return *text == '\\' && text[1 + blanks] == '\n' ? blanks + 2 : 0;
}

// A .q file has a formula to a line, so nothing in this text may end that line or reach past it.
// An open comment and a last backslash are broken up but kept, so the formula stays unreadable.
static void print_on_one_line(Printer *printer, const char *text) {
    bool quoted = false;
    char last = ' ';
    while (*text) {
        size_t gap = quoted ? 0 : gap_length(text);
        bool is_blank = gap > 0 || (unsigned char)*text <= ' ';
        buffer_append(printer->out, is_blank ? " " : text, 1);
        if (!is_blank) {
            last = *text;
            quoted = last == '"' ? !quoted && strchr(text + 1, '"') : quoted;
            print_text(printer, !quoted && strncmp(text, "/*", 2) == 0 ? " " : "");
        }
        text += gap > 0 ? gap : 1;
    }
    print_text(printer, last == '\\' ? "/**/" : "");
}

// UPPAAL's parser reads `EXPECT:` only in a block comment, up to the next blank, and gives it to
// the formula before.
static void print_expectation(Printer *printer, const Query *query) {
    Model *model = printer->model;
    const char *expected = query->expects_fault ? "ERROR" : NULL;
    if (query->expectation == EXPECT_NUMBER)
        expected = arena_format(model->arena, "%.15g", query_scaled_expectation(model, query));
    else if (query->expectation == EXPECT_TRUE || query->expectation == EXPECT_FALSE)
        expected = query->expectation == EXPECT_TRUE ? "T" : "F";
    if (expected && query->expected_relation == OP_NONE)
        buffer_printf(printer->out, "/* EXPECT:%s " COMMENT_ABOUT_PREVIOUS " */\n", expected);
}

static void print_query(Printer *printer, const Query *query) {
    const char *comment = uppaal_query_comment(printer->model, query);
    print_gap(printer);
    print_comment(printer, *comment ? comment : NULL);
    FOR_EACH (Setting, option, query->options)
        print_comment(printer, arena_format(printer->model->arena, DIRECTIVE_OPTION " %s %s",
                                            option.key, option.value));
    if (query->expected_relation != OP_NONE)
        buffer_printf(printer->out, "// Expected: %s\n",
                      query_expectation_text(printer->model, query));
    if (query->kind == QUERY_UNREADABLE)
        print_on_one_line(printer, query->text);
    else
        print_formula(printer, query);
    print_text(printer, "\n");
    print_expectation(printer, query);
}

bool uppaal_write_queries(Model *model, Buffer *out) {
    uppaal_adapt(model);
    Printer printer = uppaal_printer(model, out);
    QueryList queries = uppaal_select_queries(model);
    print_time_factor(&printer);
    FOR_EACH (const Query *, query, queries)
        print_query(&printer, query);
    return !diag_failed(model->context);
}
