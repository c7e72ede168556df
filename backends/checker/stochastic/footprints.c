// What each process and query may touch, so that a step wakes only those it can affect.
#include "backends/checker/stochastic/parts.h"
#include "ir/estimate.h"
#include "ir/walk.h"

#include <stdlib.h>

typedef VEC(IndexRange) RangeList;

typedef struct Survey {
    Generator *generator;
    Arena scratch;
    RangeList reads, writes, clocks, channels, processes;
    Map entered; // functions
    bool continuous;
    bool in_member_call; // of a process that is not known
} Survey;

static void add_range(Survey *survey, RangeList *list, int64_t first, int64_t end) {
    if (first < end)
        VEC_PUSH(&survey->scratch, *list, (IndexRange){(int)first, (int)end});
}

static void note_read(void *data, CellSpan span) {
    Survey *survey = data;
    add_range(survey, &survey->reads, span.low, (int64_t)span.high + span.cells);
}

static void note_write(void *data, CellSpan span, Extent value, bool sure) {
    (void)value;
    (void)sure;
    Survey *survey = data;
    add_range(survey, &survey->writes, span.low, (int64_t)span.high + span.cells);
}

static void note_channel(void *data, Extent channels) {
    Survey *survey = data;
    add_range(survey, &survey->channels, channels.min, channels.max + 1);
}

static int by_first(const void *left, const void *right) {
    int first = ((const IndexRange *)left)->first, second = ((const IndexRange *)right)->first;
    return (first > second) - (first < second);
}

// Sorted and disjoint.
static const IndexRange *table_ranges(Survey *survey, RangeList *list, int *count) {
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, by_first);
    size_t kept = 0;
    FOR_EACH (IndexRange, range, *list) {
        if (kept == 0 || list->items[kept - 1].end < range.first)
            list->items[kept++] = range;
        else if (list->items[kept - 1].end < range.end)
            list->items[kept - 1].end = range.end;
    }
    list->count = kept;
    *count = (int)kept;
    return UNIT_SHARED(survey->generator->unit, IndexRange, *list);
}

static Footprint table_footprint(Survey *survey, RangeList *cells, RangeList *clocks) {
    Footprint footprint = {0};
    footprint.cells = table_ranges(survey, cells, &footprint.cell_ranges);
    footprint.clocks = table_ranges(survey, clocks, &footprint.clock_ranges);
    return footprint;
}

static void note_process(Survey *survey, const Expr *named) {
    const System *system = survey->generator->system;
    Evaluator *evaluator = &survey->generator->evaluator;
    const Process *only =
        named->effects == EFFECT_READS_PARAMETER ? eval_process(evaluator, named) : NULL;
    evaluator->fault.raised = false;
    size_t first = only ? only->index : system->first_process[named->entry->index], end = first + 1;
    while (!only && end < system->process_count && system->processes[end].entry == named->entry)
        end++;
    add_range(survey, &survey->processes, (int64_t)first, (int64_t)end);
}

// One that a function has by reference was noted where it was handed over.
static void note_clock(Survey *survey, const Expr *clock) {
    const Variable *root = expr_root_variable(clock);
    if (root && root->scope == SCOPE_LOCAL)
        return;
    ValueRange numbers = {1, (int32_t)survey->generator->system->clocks.count - 1};
    if (clock->type->kind == TYPE_CLOCK && !survey->in_member_call)
        numbers = estimate_range(&survey->generator->evaluator, clock);
    add_range(survey, &survey->clocks, numbers.min, (int64_t)numbers.max + 1);
}

static void follow(Survey *survey, const Expr *expr, bool as_number);

static void follow_slot(Expr **slot, void *survey) {
    follow(survey, *slot, true);
}

static void follow_call(Survey *survey, const Expr *call) {
    bool member = call->kind == EXPR_MEMBER_CALL, outer = survey->in_member_call;
    FOR_EACH (const Variable *, parameter, call->function->parameters) {
        const Expr *argument = call->operands[parameter_index + member];
        bool hands_over = type_contains(parameter->type, TYPE_CLOCK);
        if (hands_over)
            note_clock(survey, argument);
        follow(survey, argument, !hands_over);
    }
    if (!(call->function->effects & EFFECT_READS_CLOCK) ||
        map_get(&survey->entered, call->function))
        return;
    map_put(&survey->scratch, &survey->entered, call->function, survey);
    survey->in_member_call |= member;
    walk_statement(call->function->body, follow_slot, survey);
    survey->in_member_call = outer;
}

// Notes the clocks and locations that it reads. With `as_number`, a clock here is read in a way
// that leaves unknown when the result will change.
static void follow(Survey *survey, const Expr *expr, bool as_number) {
    ClockAtom atom;
    if (clock_atom_read(expr, &atom) || expr->kind == EXPR_RATE) {
        follow(survey, expr->operands[0], false);
        follow(survey, expr->operands[1], true);
        return;
    }
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL) {
        follow_call(survey, expr);
        return;
    }
    if (expr->kind == EXPR_AT)
        note_process(survey, expr->operands[0]);
    if (expr->type->kind == TYPE_CLOCK) {
        note_clock(survey, expr);
        survey->continuous |= as_number;
    }
    bool scales = expr->kind == EXPR_BINARY &&
                  (((expr->op == OP_MUL || expr->op == OP_DIV) &&
                    !(expr->operands[1]->effects & EFFECT_READS_CLOCK)) ||
                   (expr->op == OP_MUL && !(expr->operands[0]->effects & EFFECT_READS_CLOCK)));
    bool linear = scales || expr->op == OP_ADD || expr->op == OP_SUB || expr->op == OP_NEGATE ||
                  expr->op == OP_SUM;
    for (size_t i = 0; i < expr->count; i++) {
        bool passes_on = linear || (expr->kind == EXPR_CONDITIONAL && i > 0);
        follow(survey, expr->operands[i], as_number || !passes_on);
    }
}

static void note_condition(Survey *survey, Access *access, const Process *process, const Expr *expr,
                           bool as_number) {
    if (!expr)
        return;
    access_condition(access, process, expr, POLARITY_EITHER,
                     &(AccessEvents){.read = note_read, .data = survey});
    survey->generator->evaluator.process = process;
    follow(survey, expr, as_number);
    survey->continuous |= (expr->effects & EFFECT_RANDOM) != 0;
}

static void note_updates(Survey *survey, Access *access, const Process *process,
                         const ExprList *updates) {
    access_updates(access, process, updates, &(AccessEvents){.write = note_write, .data = survey});
}

static void note_edge(Survey *survey, Access *access, const Process *process, const Edge *edge) {
    note_updates(survey, access, process, &edge->updates);
    FOR_EACH (const Branch *, branch, edge->branches)
        note_updates(survey, access, process, &branch->updates);
    note_condition(survey, access, process, edge->guard, true);
    note_condition(survey, access, process, edge->deadline_when, true);
    if (edge->channel)
        access_channel(access, process, edge->channel,
                       &(AccessEvents){.read = note_read,
                                       .channel = edge->sync == SYNC_RECEIVE ? note_channel : NULL,
                                       .data = survey});
}

void find_process_footprints(Generator *generator, Access *access, const Process *process,
                             RunProcess *compiled) {
    Survey survey = {.generator = generator};
    FOR_EACH (const Location *, location, process->automaton->locations) {
        note_condition(&survey, access, process, location->invariant, true);
        note_condition(&survey, access, process, location->rate, true);
        note_condition(&survey, access, process, location->rate_divisor, true);
    }
    FOR_EACH (const Edge *, edge, process->automaton->edges)
        note_edge(&survey, access, process, edge);
    compiled->reads = table_footprint(&survey, &survey.reads, &survey.clocks);
    compiled->writes = table_footprint(&survey, &survey.writes, &(RangeList){0});
    compiled->channels = table_ranges(&survey, &survey.channels, &compiled->channel_ranges);
    compiled->continuous = survey.continuous;
    arena_free(&survey.scratch);
}

void find_query_footprint(Generator *generator, Access *access, const Query *query,
                          RunQuery *compiled) {
    Survey survey = {.generator = generator};
    note_condition(&survey, access, NULL, query->predicate, true);
    for (size_t i = 0; i < COUNT_OF(query->paths); i++) {
        note_condition(&survey, access, NULL, query->paths[i].holding, true);
        note_condition(&survey, access, NULL, query->paths[i].goal, true);
    }
    // A value that is linear in clocks has its extremes where steps are.
    FOR_EACH (const Expr *, value, query->values)
        note_condition(&survey, access, NULL, value, false);
    compiled->reads = table_footprint(&survey, &survey.reads, &survey.clocks);
    compiled->processes = table_ranges(&survey, &survey.processes, &compiled->process_ranges);
    compiled->continuous = survey.continuous;
    arena_free(&survey.scratch);
}

Footprint find_hook_writes(Generator *generator, Access *access) {
    Survey survey = {.generator = generator};
    note_updates(&survey, access, NULL, &generator->model->before_update);
    note_updates(&survey, access, NULL, &generator->model->after_update);
    Footprint writes = table_footprint(&survey, &survey.writes, &(RangeList){0});
    arena_free(&survey.scratch);
    return writes;
}

static bool note_rate(const Expr *expr, void *found) {
    *(bool *)found |= expr->kind == EXPR_RATE;
    return true;
}

bool sets_rates(const Expr *invariant) {
    bool found = false;
    expr_visit(invariant, note_rate, &found);
    return found;
}
