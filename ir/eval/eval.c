// The evaluator's public calls, and its stack.
#include "ir/eval/internal.h"
#include "ir/limits.h"
#include "support/diag.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_CELLS = 1024 };

struct StackChunk {
    struct StackChunk *next;
    size_t size;
    int32_t cells[];
};

Evaluator evaluator_new(Model *model, const System *system) {
    return (Evaluator){
        .model = model, .system = system, .stack = checked_array(1, sizeof(EvalStack))};
}

void evaluator_free(Evaluator *evaluator) {
    if (evaluator->stack)
        arena_free(&evaluator->stack->arena);
    free(evaluator->stack);
    evaluator->stack = NULL;
}

void eval_raise_fault(Evaluator *evaluator, Span span, const char *format, ...) {
    assert(evaluator->stack->on_fault);
    Fault *fault = &evaluator->fault;
    if (!fault->raised) {
        *fault = (Fault){.raised = true, .span = span};
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(fault->message, sizeof fault->message, format, arguments);
        va_end(arguments);
    }
    longjmp(*evaluator->stack->on_fault, 1);
}

void eval_raise_unsupported(Evaluator *evaluator, Span span, const char *what) {
    assert(evaluator->stack->on_fault);
    Fault *fault = &evaluator->fault;
    *fault = (Fault){.raised = true, .unsupported = true, .span = span};
    (void)snprintf(fault->message, sizeof fault->message, "%s cannot be evaluated here", what);
    longjmp(*evaluator->stack->on_fault, 1);
}

bool eval_charge(Evaluator *evaluator, int64_t work, Span span) {
    enum { WORK_PER_TICK = 1000 };
    Budget *budget = evaluator->budget;
    Fault *fault = &evaluator->fault;
    if (budget && !fault->raised &&
        (work > WORK_PER_TICK ? budget_poll(budget) : budget_tick(budget))) {
        *fault = (Fault){.raised = true, .unsupported = true, .span = span};
        (void)snprintf(fault->message, sizeof fault->message, "%s", budget->reason);
    }
    return !fault->raised;
}

void eval_count_steps(Evaluator *evaluator, int64_t count, Span span) {
    enum { FREE_STEPS = 1000 };
    if (evaluator->budget && !eval_charge(evaluator, count, span))
        longjmp(*evaluator->stack->on_fault, 1);
    int most = evaluator->system && !evaluator->compile_steps ? LIMIT_EVALUATION_STEPS
                                                              : LIMIT_CONSTANT_STEPS;
    evaluator->stack->steps += count;
    if (evaluator->stack->steps > most) {
        // Each pass would try an endless constant again, within every expression around it.
        if (evaluator->compile_steps)
            *evaluator->compile_steps += LIMIT_CONSTANT_STEPS_IN_ALL / 2;
        eval_raise_fault(evaluator, span, "this has not ended after %d steps", most);
    }
    if (!evaluator->compile_steps || evaluator->stack->steps <= FREE_STEPS)
        return;
    *evaluator->compile_steps += count;
    if (*evaluator->compile_steps > LIMIT_CONSTANT_STEPS_IN_ALL)
        eval_raise_fault(evaluator, span,
                         "constants and initialisers take more than %d steps in all",
                         LIMIT_CONSTANT_STEPS_IN_ALL);
}

int32_t *eval_stack_push(Evaluator *evaluator, int32_t cells) {
    assert(cells >= 0);
    EvalStack *stack = evaluator->stack;
    StackMark *top = &stack->top;
    size_t wanted = (size_t)cells;
    while (!top->chunk || top->used + wanted > top->chunk->size) {
        struct StackChunk **next = top->chunk ? &top->chunk->next : &stack->first;
        if (!*next) {
            size_t size = wanted > CHUNK_CELLS ? wanted : CHUNK_CELLS;
            *next = arena_alloc(&stack->arena, sizeof **next + size * sizeof(int32_t));
            (*next)->size = size;
        }
        *top = (StackMark){*next, 0};
    }
    top->used += wanted;
    return top->chunk->cells + top->used - wanted;
}

EvalBinding *eval_binding_of(Evaluator *evaluator, const Variable *variable) {
    EvalStack *stack = evaluator->stack;
    EvalBinding *binding = map_get(&stack->bindings, variable);
    if (!binding) {
        binding = ARENA_NEW(&stack->arena, EvalBinding);
        map_put(&stack->arena, &stack->bindings, variable, binding);
    }
    return binding;
}

void eval_bind(Evaluator *evaluator, const Variable *variable, int32_t value) {
    assert(type_is_discrete(variable->type));
    EvalBinding *binding = eval_binding_of(evaluator, variable);
    *binding = (EvalBinding){&binding->own, value};
}

// The arguments and results of one public call.
typedef struct Request {
    const Expr *expr;
    const ExprList *list;
    const Type *type;
    const Variable *variable;
    int32_t *cells;
    int32_t integer, max;
    double real;
    const Process *process;
} Request;

// Runs `work`, and catches a fault that it raises. A hook may call the evaluator again, so
// everything is left as it was found.
static void guarded(Evaluator *evaluator, void (*work)(Evaluator *, Request *), Request *request) {
    assert(evaluator->stack && "the evaluator comes from evaluator_new, and is not yet freed");
    assert(!evaluator->reals.draw == !evaluator->reals.read);
    if (evaluator->fault.raised)
        return;
    EvalStack *stack = evaluator->stack;
    const Process *process = evaluator->process;
    jmp_buf here, *outer = stack->on_fault;
    StackMark top = stack->top;
    int64_t steps = stack->steps;
    int depth = stack->depth;
    bool partial = evaluator->partial;
    stack->on_fault = &here;
    stack->steps = 0;
    if (!setjmp(here))
        work(evaluator, request);
    stack->on_fault = outer;
    stack->top = top;
    stack->steps = steps;
    stack->depth = depth;
    evaluator->partial = partial;
    evaluator->process = process;
}

static void do_bool(Evaluator *evaluator, Request *request) {
    request->integer = eval_truth_of(evaluator, request->expr);
}

bool eval_bool(Evaluator *evaluator, const Expr *expr) {
    if (!expr)
        return true;
    Request request = {.expr = expr};
    guarded(evaluator, do_bool, &request);
    return request.integer;
}

static void do_int(Evaluator *evaluator, Request *request) {
    request->integer = eval_integer_of(evaluator, request->expr);
}

int32_t eval_int(Evaluator *evaluator, const Expr *expr) {
    if (expr->kind == EXPR_INTEGER)
        return expr->integer;
    Request request = {.expr = expr};
    guarded(evaluator, do_int, &request);
    return request.integer;
}

static void do_double(Evaluator *evaluator, Request *request) {
    request->real = eval_double_of(evaluator, request->expr);
}

double eval_double(Evaluator *evaluator, const Expr *expr) {
    Request request = {.expr = expr};
    guarded(evaluator, do_double, &request);
    return request.real;
}

static void do_updates(Evaluator *evaluator, Request *request) {
    FOR_EACH (const Expr *, update, *request->list)
        eval_execute(evaluator, update);
}

void eval_updates(Evaluator *evaluator, const ExprList *updates) {
    if (updates->count)
        guarded(evaluator, do_updates, &(Request){.list = updates});
}

static void do_process(Evaluator *evaluator, Request *request) {
    request->process = eval_process_of(evaluator, request->expr);
}

const Process *eval_process(Evaluator *evaluator, const Expr *expr) {
    assert(expr->kind == EXPR_PROCESS);
    Request request = {.expr = expr};
    guarded(evaluator, do_process, &request);
    return request.process;
}

static void do_range(Evaluator *evaluator, Request *request) {
    eval_range_in(evaluator, evaluator->process, request->type, &request->integer, &request->max);
}

void eval_range(Evaluator *evaluator, const Type *type, int32_t *min, int32_t *max) {
    Request request = {.type = type, .integer = type->min, .max = type->max};
    if (type->dependent)
        guarded(evaluator, do_range, &request);
    bool failed = type->dependent && evaluator->fault.raised;
    *min = failed ? 0 : request.integer;
    *max = failed ? 0 : request.max;
}

static void do_cells(Evaluator *evaluator, Request *request) {
    request->integer = eval_cells_in(evaluator, evaluator->process, request->type);
}

int32_t eval_cells(Evaluator *evaluator, const Type *type) {
    Request request = {.type = type, .integer = type->cells};
    if (type->dependent)
        guarded(evaluator, do_cells, &request);
    return request.integer;
}

static void do_initialize(Evaluator *evaluator, Request *request) {
    const Variable *variable = request->variable;
    eval_store_value(evaluator, variable->type, request->cells, request->expr, variable->name);
}

void eval_initialize(Evaluator *evaluator, const Variable *variable, const Expr *initializer,
                     int32_t *target) {
    guarded(evaluator, do_initialize,
            &(Request){.variable = variable, .expr = initializer, .cells = target});
}

static bool lies_in(const int32_t *cell, const int32_t *first, size_t count) {
    return (uintptr_t)cell - (uintptr_t)first < count * sizeof *cell;
}

static void do_address(Evaluator *evaluator, Request *request) {
    const System *system = evaluator->system;
    int32_t *cells = eval_place_of(evaluator, request->expr).cells;
    if (!lies_in(cells, evaluator->cells, system->cells.count) &&
        !lies_in(cells, system->fixed.items, system->fixed.count))
        eval_raise_fault(evaluator, request->expr->span, "a reference needs a variable");
    request->cells = cells;
}

Address eval_address(Evaluator *evaluator, const Expr *expr) {
    assert(evaluator->system);
    const System *system = evaluator->system;
    Request request = {.expr = expr};
    evaluator->stack->by_address = true;
    guarded(evaluator, do_address, &request);
    evaluator->stack->by_address = false;
    if (!request.cells)
        return (Address){0};
    if (lies_in(request.cells, system->fixed.items, system->fixed.count))
        return (Address){false, (int32_t)(request.cells - system->fixed.items)};
    return (Address){true, (int32_t)(request.cells - evaluator->cells)};
}

static bool run_alone(Model *model, void (*work)(Evaluator *, Request *), Request *request,
                      bool report) {
    Evaluator evaluator = evaluator_new(model, NULL);
    evaluator.compile_steps = &model->constant_steps;
    guarded(&evaluator, work, request);
    if (evaluator.fault.raised && report)
        diag_error(model->context, evaluator.fault.span, "%s", evaluator.fault.message);
    evaluator_free(&evaluator);
    return !evaluator.fault.raised;
}

bool eval_constant(Model *model, const Expr *expr, int32_t *value) {
    Request request = {.expr = expr};
    bool ok = run_alone(model, do_int, &request, true);
    *value = request.integer;
    return ok;
}

bool eval_constant_double(Model *model, const Expr *expr, double *value) {
    Request request = {.expr = expr};
    bool ok = run_alone(model, do_double, &request, true);
    *value = request.real;
    return ok;
}

bool eval_try_constant(Model *model, const Expr *expr, int32_t *value) {
    Request request = {.expr = expr};
    if (!expr_is_constant(expr) || !type_is_discrete(expr->type) ||
        !run_alone(model, do_int, &request, false))
        return false;
    *value = request.integer;
    return true;
}

double eval_first_value(Evaluator *evaluator, const Leaf *clock) {
    assert(!clock->variable || clock->type->kind == TYPE_CLOCK);
    const Variable *variable = clock->variable;
    if (!variable || !variable->initializer || variable->is_drawn ||
        type_base(variable->type)->kind != TYPE_CLOCK)
        return 0;
    evaluator->process = clock->process;
    const Expr *value = variable->initializer;
    for (int32_t offset = clock->offset; value->kind == EXPR_LIST;) {
        int32_t size = eval_cells(evaluator, value->type) / (int32_t)value->count;
        if (evaluator->fault.raised)
            return 0;
        value = value->operands[offset / size];
        offset %= size;
    }
    return eval_double(evaluator, value);
}
