#include "ir/special_functions.h"

#include "ir/eval/eval.h"
#include "ir/walk.h"
#include "support/diag.h"

#include <string.h>

typedef enum Event { ON_CONSTRUCT, ON_BEGIN, ON_END, ON_DESTRUCT, NO_EVENT } Event;

static const char *const event_names[] = {"__ON_CONSTRUCT__", "__ON_BEGIN__", "__ON_END__",
                                          "__ON_DESTRUCT__"};

typedef struct Call {
    Function *function;
    const Process *process; // NULL for a global function
} Call;
typedef VEC(Call) CallList;

typedef struct Runner {
    System *system;
    Arena arena;
    CallList calls[NO_EVENT]; // the global one, then those of the processes in order
    Map visited;              // functions
    bool mentions_meta;
} Runner;

static Event event_of(const Function *function) {
    for (Event event = ON_CONSTRUCT; function && event < NO_EVENT; event++)
        if (strcmp(function->name, event_names[event]) == 0)
            return event;
    return NO_EVENT;
}

bool function_is_special(const Function *function) {
    return event_of(function) != NO_EVENT;
}

static bool refuse(const Runner *runner, const Function *function, const char *reason) {
    diag_refuse(runner->system->model->context, function->span, "'%s' is not supported here: %s",
                function->name, reason);
    return false;
}

static bool collect(Runner *runner, const DeclList *declarations, const Process *process) {
    FOR_EACH (const Decl *, decl, *declarations) {
        Function *function = decl->function;
        Event event = event_of(function);
        if (event == NO_EVENT)
            continue;
        if (function->parameters.count > 0 || function->result->kind != TYPE_VOID)
            return refuse(runner, function, "it must be 'void' and have no parameters");
        if (runner->system->first_drawn && (event == ON_CONSTRUCT || event == ON_BEGIN))
            return refuse(runner, function, "an initial value is random");
        VEC_PUSH(&runner->arena, runner->calls[event], (Call){function, process});
    }
    return true;
}

static bool run_call(const Runner *runner, Call call, int32_t *cells, int64_t *steps) {
    Model *model = runner->system->model;
    Function *function = call.function;
    Expr *expr =
        expr_make(model, (Expr){.kind = EXPR_CALL, .span = function->span, .function = function});
    Evaluator evaluator = evaluator_new(model, runner->system);
    evaluator.process = call.process;
    evaluator.cells = cells;
    evaluator.compile_steps = steps;
    eval_updates(&evaluator, &(ExprList){&expr, 1, 1});
    Fault fault = evaluator.fault;
    evaluator_free(&evaluator);
    if (fault.raised && fault.unsupported) {
        refuse(runner, function, "it uses a clock or a random number");
        diag_note(model->context, fault.span, "%s", fault.message);
    } else if (fault.raised) {
        diag_error(model->context, fault.span, "%s", fault.message);
        diag_note(model->context, function->span, "while running '%s'%s%s", function->name,
                  call.process ? " of " : "", call.process ? call.process->name : "");
    }
    return !fault.raised;
}

// Makes the calls in order, but beginning at the position `first` and going round.
static bool run_calls(const Runner *runner, const CallList *calls, size_t first, int32_t *cells) {
    int64_t steps = 0;
    for (size_t i = 0; i < calls->count; i++)
        if (!run_call(runner, calls->items[(first + i) % calls->count], cells, &steps))
            return false;
    return true;
}

static int32_t *copy_of_initial(Runner *runner) {
    const System *system = runner->system;
    int32_t *cells = ARENA_ARRAY(&runner->arena, int32_t, system->initial.count + 1);
    FOR_EACH (int32_t, value, system->initial)
        cells[value_index] = value;
    return cells;
}

static bool differs_from_initial(const System *system, const int32_t *cells) {
    FOR_EACH (int32_t, value, system->initial)
        if (cells[value_index] != value)
            return true;
    return false;
}

// UPPAAL's manual leaves open whether the global function comes before or after the processes'.
static bool run_event(Runner *runner, Event event) {
    System *system = runner->system;
    const CallList *calls = &runner->calls[event];
    bool has_two_orders = calls->count > 1 && !calls->items[0].process;
    int32_t *global_last = has_two_orders ? copy_of_initial(runner) : NULL;
    if (!run_calls(runner, calls, 0, system->initial.items) ||
        (has_two_orders && !run_calls(runner, calls, 1, global_last)))
        return false;
    return !has_two_orders || !differs_from_initial(system, global_last) ||
           refuse(runner, calls->items[0].function,
                  "the result depends on whether it runs before or after those of the processes");
}

static bool find_meta(const Expr *expr, void *data);

static void search_function(Runner *runner, const Function *function) {
    if (map_get(&runner->visited, function))
        return;
    map_put(&runner->arena, &runner->visited, function, function);
    walk_statement(function->body, walk_inspect_slot, &(Inspector){find_meta, runner});
}

static bool find_meta(const Expr *expr, void *data) {
    Runner *runner = data;
    if (expr->kind == EXPR_CALL)
        search_function(runner, expr->function);
    runner->mentions_meta |= expr->kind == EXPR_VARIABLE && expr->variable->is_meta;
    return true;
}

// Only a meta variable outlives a query in UPPAAL. Here each query starts afresh.
static bool queries_start_alike(Runner *runner, int32_t *constructed) {
    static const char reason[] =
        "through a meta variable it may affect the next query; check one query at a time with -q";
    const System *system = runner->system;
    FOR_EACH (Call, call, runner->calls[ON_END]) {
        if (call.function->effects & EFFECT_WRITES_STATE)
            search_function(runner, call.function);
        if (runner->mentions_meta)
            return refuse(runner, call.function, reason);
    }
    FOR_EACH (Leaf, leaf, system->cells)
        if (leaf.variable->is_meta)
            constructed[leaf_index] = system->initial.items[leaf_index];
    const CallList *begin = &runner->calls[ON_BEGIN];
    return run_calls(runner, begin, 0, constructed) &&
           (!differs_from_initial(system, constructed) ||
            refuse(runner, begin->items[0].function, reason));
}

static bool run_all(Runner *runner) {
    const System *system = runner->system;
    bool fine = collect(runner, &system->model->declarations, NULL);
    for (size_t i = 0; fine && i < system->process_count; i++)
        fine =
            collect(runner, &system->processes[i].automaton->declarations, &system->processes[i]);
    if (!fine || !run_event(runner, ON_CONSTRUCT))
        return false;
    if (runner->calls[ON_BEGIN].count + runner->calls[ON_END].count == 0)
        return true;
    int32_t *constructed = copy_of_initial(runner);
    return run_event(runner, ON_BEGIN) &&
           (system->model->queries.count < 2 || queries_start_alike(runner, constructed));
}

bool special_functions_run(System *system) {
    Runner runner = {.system = system};
    bool fine = run_all(&runner);
    arena_free(&runner.arena);
    return fine;
}
