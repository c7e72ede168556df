// Configurations as the values of `cfg`.
#include "passes/unfold/encoding.h"

// Consecutive configurations that have an edge.
typedef struct Run {
    uint32_t first, last;
} Run;
typedef VEC(Run) RunList;

typedef struct Numbering {
    Grounding *grounding;
    Model *model;
    Span span;
    uint32_t count;
    Expr *variable;
    Expr **tests, **assignments; // by configuration, shared by all edges
    Expr *truth[2];
} Numbering;

static Expr *compare(const Numbering *numbering, Op op, uint32_t number) {
    return expr_binary(numbering->model, op, numbering->variable,
                       expr_integer(numbering->model, (int32_t)number, numbering->span));
}

static RunList *runs_by_bit(Arena *arena, const Space *space) {
    RunList *runs = ARENA_ARRAY(arena, RunList, space->edges.count);
    FOR_EACH (const Configuration *, configuration, space->configurations)
        for (size_t bit = space_next_present(space, configuration, 0); bit < space->edges.count;
             bit = space_next_present(space, configuration, bit + 1)) {
            uint32_t number = configuration->number;
            RunList *list = &runs[bit];
            if (list->count > 0 && list->items[list->count - 1].last + 1 == number)
                list->items[list->count - 1].last = number;
            else
                VEC_PUSH(arena, *list, (Run){number, number});
        }
    return runs;
}

static Expr *presence_by_tests(const Numbering *numbering, const RunList *runs) {
    Model *model = numbering->model;
    ExprList tests = {0};
    FOR_EACH (Run, run, *runs) {
        if (run.last - run.first < 2) {
            for (uint32_t number = run.first; number <= run.last; number++)
                VEC_PUSH(numbering->grounding->arena, tests, numbering->tests[number]);
            continue;
        }
        Expr *low = run.first > 0 ? compare(numbering, OP_GE, run.first) : NULL;
        Expr *high = run.last + 1 < numbering->count ? compare(numbering, OP_LE, run.last) : NULL;
        VEC_PUSH(numbering->grounding->arena, tests, expr_and(model, low, high));
    }
    return expr_any(model, &tests);
}

static Expr *presence_by_table(const Numbering *numbering, const GroundEdge *edge,
                               const RunList *runs) {
    Model *model = numbering->model;
    Grounding *grounding = numbering->grounding;
    Expr **cells = ARENA_ARRAY(grounding->arena, Expr *, numbering->count);
    for (uint32_t number = 0; number < numbering->count; number++)
        cells[number] = numbering->truth[false];
    FOR_EACH (Run, run, *runs)
        for (uint32_t number = run.first; number <= run.last; number++)
            cells[number] = numbering->truth[true];

    Span span = numbering->span;
    const Type *type =
        type_array_sized(model, &type_bool, expr_integer(model, (int32_t)numbering->count, span));
    const char *name = arena_format(grounding->arena, "%s_%s", grounding->automaton->name,
                                    presence_name(grounding, edge));
    Variable *table = model_add_global(model, name, type, span);
    table->is_const = true;
    table->initializer = expr_make(model, (Expr){.kind = EXPR_LIST,
                                                 .span = span,
                                                 .type = type,
                                                 .count = numbering->count,
                                                 .operands = cells});
    variable_evaluate_constant(model, table);
    return expr_index(model, expr_variable(model, table, span), numbering->variable);
}

// A long disjunction is slow to evaluate, so it becomes a table unless that is much longer still.
static Expr *presence_of(const Numbering *numbering, const GroundEdge *edge, const RunList *runs) {
    enum { RUNS_SPELLED_OUT = 32, CELLS_PER_RUN = 64 };
    if (runs->count > RUNS_SPELLED_OUT && numbering->count <= CELLS_PER_RUN * runs->count)
        return presence_by_table(numbering, edge, runs);
    return presence_by_tests(numbering, runs);
}

static Numbering numbering_new(Grounding *grounding, Variable *variable, uint32_t count) {
    Model *model = grounding->model;
    Span span = variable->span;
    Numbering numbering = {.grounding = grounding,
                           .model = model,
                           .span = span,
                           .count = count,
                           .variable = expr_variable(model, variable, span),
                           .tests = ARENA_ARRAY(grounding->arena, Expr *, count),
                           .assignments = ARENA_ARRAY(grounding->arena, Expr *, count),
                           .truth = {expr_bool(model, false, span), expr_bool(model, true, span)}};
    for (uint32_t number = 0; number < count; number++) {
        numbering.tests[number] = compare(&numbering, OP_EQ, number);
        numbering.assignments[number] =
            expr_assign(model, numbering.variable, expr_integer(model, (int32_t)number, span));
    }
    return numbering;
}

Encoding encode_by_number(Grounding *grounding, const Space *space) {
    Model *model = grounding->model;
    Automaton *automaton = grounding->automaton;
    uint32_t count = (uint32_t)space->configurations.count;
    Encoding encoding = {
        .configuration = automaton_add_variable(
            model, automaton, "cfg", type_range_of(model, 0, (int32_t)count - 1), automaton->span),
        .presence = ARENA_ARRAY(grounding->arena, Expr *, grounding->edges.count)};
    Numbering numbering = numbering_new(grounding, encoding.configuration, count);

    const RunList *runs = runs_by_bit(grounding->arena, space);
    FOR_EACH (const GroundEdge *, edge, space->edges)
        encoding.presence[edge->id] = presence_of(&numbering, edge, &runs[edge->bit]);

    FOR_EACH (const Configuration *, source, space->configurations)
        for (size_t i = source->first; i < source->end; i++) {
            Application application = space->applications.items[i];
            if (application.repeated)
                continue;
            Edge *step =
                encoding_add_step(grounding, &encoding, space->matches.items[application.match],
                                  numbering.tests[source->number]);
            VEC_PUSH(model->arena, step->updates, numbering.assignments[application.target]);
        }
    return encoding;
}
