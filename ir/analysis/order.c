#include "ir/analysis/order.h"

#include "ir/analysis/access.h"

#include <assert.h>

// ---- Loops

// Two uses of a variable in a loop's body commute if they have the same kind and detail, unless the
// kind is USE_OTHER.
typedef enum UseKind {
    USE_OTHER,
    USE_OWN_ELEMENT, // `a[i]`, with `detail` the position of that index
    USE_COUNT,       // `n++` or `n += 2` as a statement, with `detail` the sign
    USE_CONSTANT,    // `found = true` as a statement, with `detail` the value
} UseKind;

typedef struct ScalarUse {
    const Variable *variable;
    UseKind kind;
    int64_t detail;
    bool writes;
} ScalarUse;

typedef struct LoopBody {
    Arena *arena;
    const Variable *counter;
    VEC(ScalarUse) uses;
    Map declared;
    const Expr *returned;
    bool returns, calls_read_state, opaque;
} LoopBody;

static bool note_uses(const Expr *expr, void *data);

static void note_path(LoopBody *body, const Expr *path, ScalarUse use) {
    int64_t outer = 0, depth = 0;
    for (; path->kind == EXPR_INDEX || path->kind == EXPR_FIELD;
         path = path->operands[0], depth++) {
        const Expr *index = path->kind == EXPR_INDEX ? path->operands[1] : NULL;
        if (index && index->kind == EXPR_VARIABLE && index->variable == body->counter) {
            use.kind = USE_OWN_ELEMENT;
            outer = depth;
        }
        expr_visit(index, note_uses, body);
    }
    body->opaque |= path->kind != EXPR_VARIABLE;
    use.variable = path->variable;
    use.detail = use.kind == USE_OWN_ELEMENT ? depth - outer : use.detail;
    if (path->kind == EXPR_VARIABLE && !map_get(&body->declared, use.variable))
        VEC_PUSH(body->arena, body->uses, use);
}

static bool note_uses(const Expr *expr, void *data) {
    LoopBody *body = data;
    if (expr->kind == EXPR_ASSIGN || (expr->kind == EXPR_UNARY && op_is_step(expr->op))) {
        note_path(body, expr->operands[0], (ScalarUse){.writes = true});
        expr_visit(expr->count > 1 ? expr->operands[1] : NULL, note_uses, body);
        return false;
    }
    if (expr->kind == EXPR_VARIABLE || expr->kind == EXPR_INDEX || expr->kind == EXPR_FIELD) {
        note_path(body, expr, (ScalarUse){0});
        return false;
    }
    if (expr->kind == EXPR_CALL) {
        body->opaque |= expr_writes(expr);
        body->calls_read_state |= (expr->function->effects & EFFECT_READS_STATE) != 0;
    }
    return true;
}

static void note_expression_statement(LoopBody *body, const Expr *expr) {
    const Expr *value = expr->kind == EXPR_ASSIGN ? expr->operands[1] : NULL;
    bool literal = value && value->kind == EXPR_INTEGER;
    bool up = expr->op == OP_PRE_INCREMENT || expr->op == OP_POST_INCREMENT;
    if (expr->kind == EXPR_UNARY && op_is_step(expr->op))
        note_path(body, expr->operands[0], (ScalarUse){NULL, USE_COUNT, up, true});
    else if (literal && (expr->op == OP_ADD || expr->op == OP_SUB) && expr->type->kind == TYPE_INT)
        note_path(body, expr->operands[0],
                  (ScalarUse){NULL, USE_COUNT, (expr->op == OP_ADD) == (value->integer > 0), true});
    else if (literal && expr->op == OP_ASSIGN)
        note_path(body, expr->operands[0], (ScalarUse){NULL, USE_CONSTANT, value->integer, true});
    else
        expr_visit(expr, note_uses, body);
}

static void note_statement(LoopBody *body, const Stmt *statement) {
    if (!statement)
        return;
    if (statement->variable) {
        map_put(body->arena, &body->declared, statement->variable, statement->variable);
        expr_visit(statement->variable->initializer, note_uses, body);
    }
    if (statement->kind == STMT_RETURN) {
        body->opaque |= (statement->expr && statement->expr->kind != EXPR_INTEGER) ||
                        (body->returns && !expr_equal(body->returned, statement->expr));
        body->returns = true;
        body->returned = statement->expr;
    }
    if (statement->kind == STMT_EXPR)
        note_expression_statement(body, statement->expr);
    else
        expr_visit(statement->expr, note_uses, body);
    FOR_EACH (const Expr *, expr, statement->setup)
        expr_visit(expr, note_uses, body);
    FOR_EACH (const Expr *, expr, statement->step)
        expr_visit(expr, note_uses, body);
    FOR_EACH (const Stmt *, inner, statement->statements)
        note_statement(body, inner);
    note_statement(body, statement->body);
    note_statement(body, statement->otherwise);
}

static bool is_shared(const Variable *variable) {
    return variable->is_reference || (!variable->is_const && variable->scope != SCOPE_LOCAL &&
                                      variable->scope != SCOPE_BOUND);
}

static bool conflicts(const ScalarUse *write, const ScalarUse *other) {
    const Variable *first = write->variable, *second = other->variable;
    if (first == second)
        return write->kind == USE_OTHER || write->kind != other->kind ||
               write->detail != other->detail;
    return (first->is_reference && is_shared(second)) || (second->is_reference && is_shared(first));
}

bool order_is_irrelevant_in_loop(Arena *arena, const Stmt *loop, bool may_fault) {
    LoopBody body = {arena, .counter = loop->variable};
    note_statement(&body, loop->body);
    if (body.opaque || (body.returns && may_fault))
        return false;
    FOR_EACH (ScalarUse, write, body.uses) {
        if (!write.writes)
            continue;
        if (body.returns || (body.calls_read_state && is_shared(write.variable)))
            return false;
        FOR_EACH (ScalarUse, other, body.uses)
            if (conflicts(&write, &other))
                return false;
    }
    return true;
}

// ---- Broadcasts

// The receivers that read or write one cell or clock, and the values that they write.
typedef struct Accessors {
    const Process *writer, *reader; // the last of each
    bool many_writers, many_readers;
    IntRange values;
} Accessors;

typedef struct Receivers {
    const Process *process;
    Accessors *cells, *clocks;
    const System *system;
    bool broadcast;
} Receivers;

static void note_writer(Receivers *receivers, Accessors *accessors, IntRange value) {
    accessors->values = accessors->writer ? int_range_join(accessors->values, value) : value;
    accessors->many_writers |= accessors->writer && accessors->writer != receivers->process;
    accessors->writer = receivers->process;
}

static void note_reader(const Receivers *receivers, Accessors *accessors) {
    accessors->many_readers |= accessors->reader && accessors->reader != receivers->process;
    accessors->reader = receivers->process;
}

static void note_receiver_read(void *data, CellSpan span) {
    Receivers *receivers = data;
    FOR_EACH_CELL(cell, span) {
        note_reader(receivers, &receivers->cells[cell]);
    }
}

static void note_receiver_write(void *data, CellSpan span, IntRange value, bool sure) {
    (void)sure;
    Receivers *receivers = data;
    FOR_EACH_CELL(cell, span)
    note_writer(receivers, &receivers->cells[cell], value);
}

static void note_receiver_clocks(void *data, IntRange clocks, IntRange value, bool sure) {
    (void)sure;
    Receivers *receivers = data;
    for (int64_t clock = clocks.min; clock <= clocks.max; clock++)
        note_writer(receivers, &receivers->clocks[clock], value);
}

static void note_receiver_copy(void *data, IntRange clocks, IntRange sources) {
    Receivers *receivers = data;
    note_receiver_clocks(data, clocks, INT_RANGE_INT32, false);
    for (int64_t source = sources.min; source <= sources.max; source++)
        note_reader(receivers, &receivers->clocks[source]);
}

static void note_channel(void *data, IntRange channels) {
    Receivers *receivers = data;
    receivers->broadcast |= receivers->system->channels.items[channels.min].type->broadcast;
}

static bool accesses_commute(const Accessors *all, size_t count) {
    for (const Accessors *accessors = all; accessors < all + count; accessors++) {
        if (accessors->many_writers &&
            (accessors->reader || accessors->values.min != accessors->values.max))
            return false;
        if (accessors->writer && accessors->reader &&
            (accessors->many_readers || accessors->reader != accessors->writer))
            return false;
    }
    return true;
}

bool order_is_irrelevant_in_broadcast(const System *system, const FlowGraph *flow_graph,
                                      size_t first, size_t count) {
    Arena arena = {0};
    Receivers receivers = {NULL, ARENA_ARRAY(&arena, Accessors, system->cells.count),
                           ARENA_ARRAY(&arena, Accessors, system->clocks.count), system, false};
    AccessEvents events = {note_receiver_read, note_receiver_write, .assign = note_receiver_clocks,
                           .copy = note_receiver_copy, .data = &receivers};
    Access *access = access_new(system, NULL);
    for (size_t i = first; i < first + count; i++) {
        receivers.process = &system->processes[i];
        assert(receivers.process->automaton == flow_graph->automaton);
        FOR_EACH (FlowEdge, flow_edge, flow_graph->flow_edges) {
            receivers.broadcast = false;
            if (flow_edge.edge->sync == SYNC_RECEIVE)
                access_channel(access, receivers.process, flow_edge.edge->channel,
                               &(AccessEvents){.channel = note_channel, .data = &receivers});
            if (receivers.broadcast)
                access_updates(access, receivers.process, &flow_edge.updates, &events);
        }
    }
    bool commute = accesses_commute(receivers.cells, system->cells.count) &&
                   accesses_commute(receivers.clocks, system->clocks.count);
    access_free(access);
    arena_free(&arena);
    return commute;
}
