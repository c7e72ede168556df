#include "backends/uppaal/queries.h"

#include "backends/uppaal/names.h"
#include "backends/uppaal/uppaal.h"
#include "ir/walk.h"
#include "support/diag.h"

#include <string.h>

// What UPPAAL's checks of a query depend on.
typedef struct Traits {
    const Variable *binary_channel;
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

static void survey_declarations(Traits *traits, const DeclList *declarations) {
    FOR_EACH (const Decl *, declaration, *declarations) {
        traits->priorities |= declaration->kind == DECL_CHANNEL_PRIORITY;
        if (declaration->kind == DECL_VARIABLE && !traits->binary_channel &&
            has_binary_channel(declaration->variable->type))
            traits->binary_channel = declaration->variable;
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

static void note_deadlock(Expr **slot, void *found) {
    *(bool *)found |= ((*slot)->effects & EFFECT_DEADLOCK) != 0;
}

static bool reads_deadlock(Query *query) {
    bool found = false;
    walk_query(query, note_deadlock, &found);
    return found;
}

static const char *symbolic_obstacle(const Query *query) {
    if (query->assumes_nonzeno)
        return "UPPAAL cannot leave out Zeno paths";
    if (query->within)
        return "UPPAAL has no 'within'";
    FOR_EACH (const Expr *, value, query->values)
        if (value->type->kind == TYPE_DOUBLE)
            return "UPPAAL finds the bounds only of a clock or an integer";
    return NULL;
}

static const char *statistical_obstacle(const Query *query) {
    for (size_t index = 0; index < COUNT_OF(query->paths); index++) {
        const RunBound *bound = &query->paths[index].bound;
        if (bound->limit && !type_is_integer(bound->limit->type))
            return "UPPAAL needs a whole number as the bound of a run";
        if (bound->runs > 0 && (query->kind == QUERY_HYPOTHESIS || query->kind == QUERY_COMPARISON))
            return "UPPAAL takes no number of runs for a test";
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
        diag_note(context, traits->binary_channel->span, "'%s' is a binary channel",
                  traits->binary_channel->name);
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
    bool statistics_seen = false;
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
        if ((traits.priorities || traits.timed_receivers) && reads_deadlock(query))
            diag_report(context, WARNING_UPPAAL_REFUSES, query->span,
                        "UPPAAL will refuse query '%s': it allows no 'deadlock' in a model with %s",
                        query->name,
                        traits.priorities ? "priorities" : "a clock guard on a broadcast receiver");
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
    Printer printer = uppaal_printer(model, out);
    QueryList queries = uppaal_select_queries(model);
    print_time_factor(&printer);
    FOR_EACH (const Query *, query, queries)
        print_query(&printer, query);
    return !diag_failed(model->context);
}
