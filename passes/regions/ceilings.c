// Finds the maximal constant (the ceiling) of each clock (Alur and Dill, 1994), and the clock
// differences that the model and its queries read.
//
// The LU analysis computes similar bounds for the zone engine. The two deliberately
// share no code: the tests compare the engines, so each analysis checks the other.
#include "passes/regions/region.h"

#include "ir/action.h"
#include "ir/limits.h"
#include "ir/walk.h"

enum { LIMIT_DIFFERENCES = 1000 };

// One of `clocks` is given the value of one of `sources`.
typedef struct Copy {
    IntRange clocks, sources;
} Copy;

typedef struct Survey {
    RegionSpace *space;
    Arena *arena;
    Evaluator evaluator;
    uint32_t *assigned; // by clock: the most it is set to
    VEC(Copy) copies;
    Map differences;
    Map surveyed; // each function, and the last process that it was looked at for
    const char *problem;
} Survey;

static int64_t clamp(int64_t value, int32_t min, int32_t max) {
    return value < min ? min : value > max ? max : value;
}

static IntRange range_within(Survey *survey, const Expr *expr, int32_t min, int32_t max) {
    IntRange range = estimate_range(&survey->evaluator, expr);
    survey->evaluator.fault = (Fault){0};
    return (IntRange){clamp(range.min, min, max), clamp(range.max, min, max)};
}

static IntRange clocks_of(Survey *survey, const Expr *expr) {
    return range_within(survey, expr, 1, (int32_t)survey->space->clock_count - 1);
}

static IntRange values_of(Survey *survey, const Expr *expr) {
    return range_within(survey, expr, -LIMIT_CLOCK_CONSTANT, LIMIT_CLOCK_CONSTANT);
}

static void raise_to(uint32_t *by_clock, IntRange clocks, int64_t value) {
    for (int32_t clock = (int32_t)clocks.min; clock <= clocks.max; clock++)
        if (value > by_clock[clock])
            by_clock[clock] = (uint32_t)value;
}

static void add_difference(Survey *survey, Difference difference) {
    if (difference.bounds.min != difference.bounds.max)
        difference.op = OP_NONE;
    const int64_t key[] = {difference.clock, difference.minus, difference.op, difference.bounds.min,
                           difference.bounds.max};
    if (difference.clock == difference.minus ||
        map_get_bytes(&survey->differences, key, sizeof key))
        return;
    map_put_bytes(survey->arena, &survey->differences, key, sizeof key, survey);
    VEC_PUSH(survey->arena, survey->space->differences, difference);
    if (survey->space->differences.count > LIMIT_DIFFERENCES)
        survey->problem = "regions can record at most 1000 clock differences";
}

static void survey_atom(Survey *survey, ClockAtom atom) {
    if (atom.bound->type->kind == TYPE_DOUBLE) {
        survey->problem = "regions cannot compare a clock with a double";
        return;
    }
    IntRange clocks = clocks_of(survey, atom.clock), bounds = values_of(survey, atom.bound);
    if (!atom.minus) {
        raise_to(survey->space->ceilings, clocks, bounds.max);
        return;
    }
    IntRange others = clocks_of(survey, atom.minus);
    for (int32_t clock = (int32_t)clocks.min; clock <= clocks.max; clock++)
        for (int32_t minus = (int32_t)others.min; minus <= others.max && !survey->problem; minus++)
            add_difference(survey, (Difference){clock, minus, atom.op, bounds});
}

static bool survey_expr(const Expr *expr, void *data);

static void survey_function(Survey *survey, Function *function) {
    const void *process = survey->evaluator.process;
    const void *context = process ? process : survey;
    if (map_get(&survey->surveyed, function) == context)
        return;
    map_put(survey->arena, &survey->surveyed, function, context);
    walk_statement(function->body, walk_inspect_slot, &(Inspector){survey_expr, survey});
}

static bool survey_expr(const Expr *expr, void *data) {
    Survey *survey = data;
    ClockAtom atom;
    if (expr->kind == EXPR_BINARY && clock_atom_read(expr, &atom))
        survey_atom(survey, atom);
    else if (expr_copies_clock(expr))
        VEC_PUSH(
            survey->arena, survey->copies,
            (Copy){clocks_of(survey, expr->operands[0]), clocks_of(survey, expr->operands[1])});
    else if (expr->kind == EXPR_ASSIGN && expr->operands[0]->type->kind == TYPE_CLOCK &&
             expr->operands[1]->type->kind != TYPE_DOUBLE)
        raise_to(survey->assigned, clocks_of(survey, expr->operands[0]),
                 values_of(survey, expr->operands[1]).max);
    else if (expr->kind == EXPR_CALL)
        survey_function(survey, expr->function);
    return true;
}

static void survey_all(Survey *survey, const ExprList *list) {
    FOR_EACH (const Expr *, expr, *list)
        expr_visit(expr, survey_expr, survey);
}

static void survey_start(Survey *survey, Start start) {
    if (!start.action || !start.clock)
        return;
    Expr *clock = expr_variable(survey->evaluator.model, start.clock, start.span);
    raise_to(survey->space->ceilings, clocks_of(survey, clock),
             values_of(survey, action_worst_case(start.action)).max);
}

static void survey_process(Survey *survey, const Process *process) {
    survey->evaluator.process = process;
    FOR_EACH (const Location *, location, process->automaton->locations)
        expr_visit(location->invariant, survey_expr, survey);
    FOR_EACH (const Edge *, edge, process->automaton->edges) {
        expr_visit(edge->guard, survey_expr, survey);
        expr_visit(edge->deadline_when, survey_expr, survey);
        survey_all(survey, &edge->updates);
        FOR_EACH (const Branch *, branch, edge->branches)
            survey_all(survey, &branch->updates);
        survey_start(survey, edge->start);
        if (edge->channel && edge->channel->type->urgent && edge->guard &&
            (edge->guard->effects & EFFECT_READS_CLOCK))
            survey->problem = "an edge on an urgent channel has a clock in its guard";
    }
    survey->evaluator.process = NULL;
}

// After `y = d`, the constraint `x - y ~ c` is `x ~ c + d`, so the ceiling of x must be at least
// |c| + d. The same holds with the clocks exchanged.
static void cover_differences(const Survey *survey) {
    FOR_EACH (Difference, difference, survey->space->differences) {
        IntRange bounds = difference.bounds;
        int64_t reach = bounds.max > -bounds.min ? bounds.max : -bounds.min;
        raise_to(survey->space->ceilings, (IntRange){difference.clock, difference.clock},
                 reach + survey->assigned[difference.minus]);
        raise_to(survey->space->ceilings, (IntRange){difference.minus, difference.minus},
                 reach + survey->assigned[difference.clock]);
    }
}

// After `y = x`, the constraint `y - z ~ c` has the truth that `x - z ~ c` had. The list grows as
// it is read.
static void close_differences(Survey *survey) {
    for (size_t i = 0; i < survey->space->differences.count; i++) {
        Difference known = survey->space->differences.items[i];
        FOR_EACH (Copy, copy, survey->copies)
            for (int32_t source = (int32_t)copy.sources.min;
                 source <= copy.sources.max && !survey->problem; source++) {
                if (int_range_has(copy.clocks, known.clock))
                    add_difference(survey,
                                   (Difference){source, known.minus, known.op, known.bounds});
                if (int_range_has(copy.clocks, known.minus))
                    add_difference(survey,
                                   (Difference){known.clock, source, known.op, known.bounds});
            }
    }
}

// `y = x` needs the ceiling of x to be at least that of y (Bouyer, Dufourd, Fleury and Petit,
// "Updatable timed automata", 2004).
static void cover_copies(const Survey *survey) {
    uint32_t *ceilings = survey->space->ceilings;
    for (bool raised = true; raised;) {
        raised = false;
        FOR_EACH (Copy, copy, survey->copies) {
            uint32_t highest = 0;
            for (int64_t clock = copy.clocks.min; clock <= copy.clocks.max; clock++)
                highest = ceilings[clock] > highest ? ceilings[clock] : highest;
            for (int64_t source = copy.sources.min; source <= copy.sources.max; source++)
                raised |= ceilings[source] < highest;
            raise_to(ceilings, copy.sources, highest);
        }
    }
}

const char *region_space_find(RegionSpace *space, Arena *arena, const System *system,
                              const ExprList *observed) {
    *space = (RegionSpace){.clock_count = system->clocks.count};
    space->ceilings = ARENA_ARRAY(arena, uint32_t, space->clock_count);
    if (space->clock_count == 1)
        return NULL;
    Survey survey = {space, arena, evaluator_new(system->model, system),
                     .assigned = ARENA_ARRAY(arena, uint32_t, space->clock_count)};
    for (size_t i = 0; i < system->process_count; i++)
        survey_process(&survey, &system->processes[i]);
    survey_all(&survey, &system->model->before_update);
    survey_all(&survey, &system->model->after_update);
    survey_all(&survey, observed);
    close_differences(&survey);
    cover_differences(&survey);
    cover_copies(&survey);
    evaluator_free(&survey.evaluator);
    return survey.problem;
}
