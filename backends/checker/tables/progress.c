#include "backends/checker/tables/progress.h"

#include "backends/checker/tables/schemas.h"

typedef struct MeasureSurvey {
    const System *system;
    bool is_stale;
} MeasureSurvey;

static bool has_cells(const System *system, const Variable *variable) {
    FOR_EACH (Leaf, cell, system->cells)
        if (cell.variable == variable)
            return true;
    return false;
}

static bool declares(const DeclList *declarations, const Expr *use) {
    bool is_call = use->kind == EXPR_CALL || use->kind == EXPR_MEMBER_CALL;
    FOR_EACH (const Decl *, decl, *declarations)
        if (is_call ? decl->kind == DECL_FUNCTION && decl->function == use->function
                    : decl->kind == DECL_VARIABLE && decl->variable == use->variable)
            return true;
    return false;
}

static bool is_current(const System *system, const Expr *expr) {
    const Model *model = system->model;
    switch (expr->kind) {
    case EXPR_VARIABLE:
        return expr->variable->scope == SCOPE_BOUND || declares(&model->declarations, expr);
    case EXPR_CALL:
        return declares(&model->declarations, expr);
    case EXPR_PROCESS:
        return expr->entry->index < model->system.count &&
               model->system.items[expr->entry->index] == expr->entry;
    case EXPR_MEMBER:
    case EXPR_MEMBER_CALL:
        return expr->operands[0]->kind == EXPR_PROCESS &&
               (declares(&expr->operands[0]->entry->automaton->declarations, expr) ||
                (expr->kind == EXPR_MEMBER && has_cells(system, expr->variable)));
    default:
        return expr->kind < EXPR_DEADLOCK;
    }
}

static bool survey_measure(const Expr *expr, void *data) {
    MeasureSurvey *survey = data;
    survey->is_stale |= !is_current(survey->system, expr);
    return !survey->is_stale;
}

void progress_compile(Unit *unit, Generator *generator, CompiledModel *model) {
    const ExprList *measures = &generator->model->progress;
    VEC(Routine *) routines = {0};
    FOR_EACH (const Expr *, measure, *measures) {
        MeasureSurvey survey = {generator->system, false};
        expr_visit(measure, survey_measure, &survey);
        if (survey.is_stale)
            continue;
        Emitter emitter = emitter_begin(generator, NULL);
        Routine *routine = emitter_finish(&emitter, emit_int(&emitter, measure).text);
        if (!emitter.refusal)
            VEC_PUSH(generator->arena, routines, routine);
    }
    if (routines.count == 0)
        return;
    CompiledValue *values = UNIT_TABLE(unit, CompiledValue, routines.count);
    FOR_EACH (Routine *, routine, routines)
        unit_bind(unit, &values[routine_index].integer, routine);
    model->progress = values;
    model->progress_count = (int)routines.count;
}
