// The data-flow items are the sides of clocks: 2c is the lower bound of clock c, and 2c + 1 is its
// upper bound. The weight of a use is the constant.
#include "ir/analysis/lu_bounds.h"

#include "ir/eval/estimate.h"
#include "ir/limits.h"
#include "support/base/rational.h"

#include <assert.h>

enum {
    MOST_LISTED_BOUNDS = 256,
    // A constraint counts in every location if the clocks that it may denote, times the processes
    // of its automaton, are more than this.
    MOST_LOCATED_USES = 1 << 17,
    LIMIT_DIAGONALS = 1000000,
    LIMIT_DIAGONAL_TRIES = 20000000,
};

typedef struct Diagonals {
    DiagonalList list;
    Map positions;
    size_t tries;
} Diagonals;

// What stays the same for all processes and queries.
typedef struct LuContext {
    const System *system;
    FlowGraphs flow_graphs;
    const Values *values;
    Access *access;
    LuOptions options;
    Arena *arena; // for the result
} LuContext;

typedef struct BoundWalk {
    const LuContext *analysis;
    Arena *arena; // for the lists of uses
    Diagonals *diagonals;
    FlowUses uses, kills;
    size_t at; // the location of a use, or the flow edge of a kill
    bool has_rates, has_stopwatches;
    size_t family_size;     // how many processes run this automaton; 0 in a query
    int32_t *everywhere;    // by item: the constant that counts in every location, or LU_NO_BOUND
    FlowUses *located_uses; // by process, in a query only; its `uses` then hold everywhere
    Map known_bounds;       // the lists that are in the result already
} BoundWalk;

static int32_t clamped(int64_t value, int32_t least) {
    return value < least                  ? least
           : value > LIMIT_CLOCK_CONSTANT ? LIMIT_CLOCK_CONSTANT
                                          : (int32_t)value;
}

static bool are_too_many(const Diagonals *diagonals) {
    return diagonals->list.count > LIMIT_DIAGONALS || diagonals->tries > LIMIT_DIAGONAL_TRIES;
}

static void add_diagonal(BoundWalk *walk, Diagonal diagonal) {
    Arena *arena = walk->analysis->arena;
    walk->diagonals->tries++;
    const int key[] = {diagonal.clock, diagonal.minus, diagonal.low, diagonal.high};
    if (map_get_bytes(&walk->diagonals->positions, key, sizeof key))
        return;
    map_put_bytes(arena, &walk->diagonals->positions, key, sizeof key, walk);
    VEC_PUSH(arena, walk->diagonals->list, diagonal);
}

static void note_bound(BoundWalk *walk, const ClockTest *test, IntRange clocks, int side,
                       int32_t constant) {
    bool located = walk->located_uses && test->process;
    FlowUses *uses = located ? &walk->located_uses[test->process->index] : &walk->uses;
    size_t at = located ? test->location : walk->at;
    if ((clocks.max - clocks.min) * (int64_t)walk->family_size <= MOST_LOCATED_USES) {
        for (int64_t clock = clocks.min; clock <= clocks.max; clock++)
            VEC_PUSH(walk->arena, *uses, (Use){(int32_t)(2 * clock + side), at, constant});
        return;
    }
    for (int64_t item = 2 * clocks.min + side; item <= 2 * clocks.max + side; item += 2)
        if (constant > walk->everywhere[item])
            walk->everywhere[item] = constant;
}

static void note_lu_bounds(BoundWalk *walk, const ClockTest *test, IntRange clocks, bool below,
                           bool above, int32_t constant) {
    bool both = walk->analysis->options.joins_sides;
    if (below || both)
        note_bound(walk, test, clocks, 0, constant);
    if (above || both)
        note_bound(walk, test, clocks, 1, constant);
}

static int32_t largest_assignment(const BoundWalk *walk, IntRange clocks) {
    // Through copies, what is assigned to one clock may reach any other.
    if (values_clock_copies(walk->analysis->values).count > 0)
        clocks = (IntRange){0, (int64_t)walk->analysis->system->clocks.count - 1};
    int32_t largest = 0;
    for (int64_t clock = clocks.min; clock <= clocks.max; clock++) {
        int32_t value = values_largest_assignment(walk->analysis->values, (int32_t)clock);
        largest = value > largest ? value : largest;
    }
    return largest;
}

// Returns a number that divides every value of `expr`, or 0 if the value is always 0.
static int64_t known_factor(Model *model, const Expr *expr) {
    if (estimate_may_wrap(model, expr))
        return 1;
    if (expr->kind == EXPR_INTEGER)
        return common_divisor(expr->integer, 0);
    if (expr->kind == EXPR_VARIABLE && expr->variable->value && type_is_integer(expr->type))
        return common_divisor(expr->variable->value[0], 0);
    if (expr->kind == EXPR_UNARY && expr->op == OP_NEGATE)
        return known_factor(model, expr->operands[0]);
    if (expr->kind == EXPR_CONDITIONAL)
        return common_divisor(known_factor(model, expr->operands[1]),
                              known_factor(model, expr->operands[2]));
    if (expr->kind != EXPR_BINARY ||
        (expr->op != OP_MUL && expr->op != OP_ADD && expr->op != OP_SUB))
        return 1;
    int64_t left = known_factor(model, expr->operands[0]),
            right = known_factor(model, expr->operands[1]);
    if (expr->op != OP_MUL)
        return common_divisor(left, right);
    return left * right > INT32_MAX ? left : left * right;
}

// Zones are split at every value that is listed, so `(n + 1) * 100` lists only hundreds.
static void note_bounds(BoundWalk *walk, Diagonal all, int64_t factor) {
    if (factor < 2 || ((int64_t)all.high - all.low) / factor > MOST_LISTED_BOUNDS) {
        add_diagonal(walk, all);
        return;
    }
    for (int64_t bound = all.low / factor * factor; bound <= all.high; bound += factor)
        if (bound >= all.low)
            add_diagonal(walk, (Diagonal){all.clock, all.minus, (int)bound, (int)bound});
}

static void note_diagonal(BoundWalk *walk, const ClockTest *test) {
    if (are_too_many(walk->diagonals))
        return;
    int32_t low = clamped(test->bound.min, -LIMIT_CLOCK_CONSTANT);
    int32_t high = clamped(test->bound.max, -LIMIT_CLOCK_CONSTANT);
    int32_t first = largest_assignment(walk, test->clock),
            second = largest_assignment(walk, test->minus);
    int32_t constant = (-low > high ? -low : high) + (first > second ? first : second);
    note_lu_bounds(walk, test, test->clock, true, true, constant);
    note_lu_bounds(walk, test, test->minus, true, true, constant);
    int64_t factor = known_factor(walk->analysis->system->model, test->bound_expr);
    for (int64_t clock = test->clock.min; clock <= test->clock.max; clock++)
        for (int64_t minus = test->minus.min;
             minus <= test->minus.max && !are_too_many(walk->diagonals); minus++)
            if (minus != clock)
                note_bounds(walk, (Diagonal){(int)clock, (int)minus, low, high}, factor);
}

static void note_test(void *data, const ClockTest *test) {
    if (test->minus.max > 0)
        note_diagonal(data, test);
    else
        note_lu_bounds(data, test, test->clock, test->from_below, test->from_above,
                       clamped(test->bound.max, 0));
}

static void note_reset(void *data, IntRange clocks, IntRange value, bool sure) {
    (void)value;
    BoundWalk *walk = data;
    for (int32_t side = 0; sure && side < 2; side++)
        VEC_PUSH(walk->arena, walk->kills, (Use){(int32_t)(2 * clocks.min) + side, walk->at, 0});
}

static void note_rate(void *data, const Expr *rate, IntRange clocks, IntRange value) {
    (void)clocks;
    BoundWalk *walk = data;
    walk->has_rates = true;
    walk->has_stopwatches |= int_range_has(value, 0) &&
                             !ignored_target(walk->analysis->options.ignored, rate->operands[0]);
}

static void find_kills(BoundWalk *walk, const Process *process) {
    AccessEvents events = {.assign = note_reset, .data = walk};
    walk->kills = (FlowUses){0};
    FOR_EACH (FlowEdge, flow_edge, walk->analysis->flow_graphs[process->index]->flow_edges) {
        walk->at = flow_edge_index;
        access_updates(walk->analysis->access, process, &flow_edge.updates, &events);
    }
}

// Pairs the lower and the upper bound of each clock. The uses must be sorted by item.
static ClockBoundsList lu_bounds_of(Arena *arena, const FlowUses *uses) {
    ClockBoundsList lu_bounds = {0};
    FOR_EACH (Use, use, *uses) {
        if (!lu_bounds.count || lu_bounds.items[lu_bounds.count - 1].clock != use.item / 2)
            VEC_PUSH(arena, lu_bounds,
                     (ClockBounds){use.item / 2, false, LU_NO_BOUND, LU_NO_BOUND});
        ClockBounds *bounds = &lu_bounds.items[lu_bounds.count - 1];
        *(use.item % 2 ? &bounds->upper : &bounds->lower) = use.weight;
    }
    return lu_bounds;
}

typedef struct ChannelKinds {
    const System *system;
    bool may_broadcast;
} ChannelKinds;

static void note_channel(void *data, IntRange channels) {
    ChannelKinds *kinds = data;
    kinds->may_broadcast |= kinds->system->channels.items[channels.min].type->broadcast;
}

// A process stays out of a broadcast if its guard is false, so the guard's negation counts too.
static Polarity guard_polarity(const LuContext *analysis, const Process *process,
                               const Edge *edge) {
    ChannelKinds kinds = {analysis->system, false};
    if (edge->sync == SYNC_RECEIVE)
        access_channel(analysis->access, process, edge->channel,
                       &(AccessEvents){.channel = note_channel, .data = &kinds});
    return kinds.may_broadcast ? POLARITY_EITHER : POLARITY_HOLDS;
}

static void find_guard_uses(BoundWalk *walk, const Process *process) {
    const LuContext *analysis = walk->analysis;
    AccessEvents events = {.test = note_test, .rate = note_rate, .data = walk};
    walk->uses = (FlowUses){0};
    FOR_EACH (const Location *, location, process->automaton->locations) {
        walk->at = location_index;
        access_condition(analysis->access, process, location->invariant, POLARITY_HOLDS, &events);
    }
    FOR_EACH (const Edge *, edge, process->automaton->edges) {
        walk->at = edge->source->index;
        if (edge->guard && (edge->guard->effects & EFFECT_READS_CLOCK))
            access_condition(analysis->access, process, edge->guard,
                             guard_polarity(analysis, process, edge), &events);
    }
}

// A state takes the maximum over all processes, so it is enough that one of them has these.
static void add_uses_everywhere(BoundWalk *walk, const Process *process) {
    for (size_t item = 0; item < 2 * walk->analysis->system->clocks.count; item++)
        for (size_t at = 0;
             walk->everywhere[item] != LU_NO_BOUND && at < process->automaton->locations.count;
             at++)
            VEC_PUSH(walk->arena, walk->uses, (Use){(int32_t)item, at, walk->everywhere[item]});
}

// Returns them by location.
static ClockBoundsList *find_process_bounds(BoundWalk *walk, const Process *process) {
    const LuContext *analysis = walk->analysis;
    walk->family_size = analysis->flow_graphs[process->index]->process_count;
    find_guard_uses(walk, process);
    if (process->index + 1 == analysis->system->process_count)
        add_uses_everywhere(walk, process);
    find_kills(walk, process);
    FlowUses *found = flow_graph_uses(walk->arena, analysis->flow_graphs[process->index],
                                      &walk->uses, &walk->kills);
    ClockBoundsList *result =
        ARENA_ARRAY(analysis->arena, ClockBoundsList, process->automaton->locations.count);
    for (size_t location = 0; location < process->automaton->locations.count; location++) {
        ClockBoundsList lu_bounds = lu_bounds_of(walk->arena, &found[location]);
        for (size_t i = 0; i < lu_bounds.count; i++) {
            ClockBounds *bounds = &lu_bounds.items[i];
            bounds->own = analysis->system->clocks.items[bounds->clock].process == process;
            bounds->clock -= bounds->own ? process->first_clock : 0;
        }
        result[location] =
            (ClockBoundsList){analysis_intern(analysis->arena, &walk->known_bounds, lu_bounds.items,
                                              lu_bounds.count * sizeof(ClockBounds)),
                              lu_bounds.count, lu_bounds.count};
    }
    return result;
}

static void add_query_bounds(BoundWalk *walk, QueryBounds *query, const FlowUses *uses,
                             int32_t process, size_t location) {
    ClockBoundsList lu_bounds = lu_bounds_of(walk->arena, uses);
    FOR_EACH (ClockBounds, bounds, lu_bounds)
        VEC_PUSH(walk->analysis->arena, query->bounds,
                 (LocatedBounds){process, (int32_t)location, bounds});
}

static void collect_query_bounds(BoundWalk *walk, QueryBounds *query) {
    const LuContext *analysis = walk->analysis;
    add_query_bounds(walk, query, flow_graph_heaviest_uses(&walk->uses), -1, 0);
    for (size_t i = 0; i < analysis->system->process_count; i++) {
        const Process *process = &analysis->system->processes[i];
        if (!walk->located_uses[i].count)
            continue;
        find_kills(walk, process);
        FlowUses *found = flow_graph_uses(walk->arena, analysis->flow_graphs[i],
                                          &walk->located_uses[i], &walk->kills);
        for (size_t location = 0; location < process->automaton->locations.count; location++)
            add_query_bounds(walk, query, &found[location], (int32_t)i, location);
    }
}

// The truth value that the predicate has in the states sought, if no other matters.
static Polarity query_polarity(const Query *query, bool faultless) {
    if (!faultless || (query->predicate && (query->predicate->effects & EFFECT_DEADLOCK)))
        return POLARITY_EITHER;
    return query->kind == QUERY_POSSIBLY      ? POLARITY_HOLDS
           : query->kind == QUERY_INVARIANTLY ? POLARITY_FAILS
                                              : POLARITY_EITHER;
}

// Returns false if the query has too many diagonals.
static bool find_query_bounds(const LuContext *analysis, const Query *query, bool faultless,
                              QueryBounds *result) {
    Arena arena = {0};
    Diagonals diagonals = {0};
    BoundWalk walk = {analysis, &arena, &diagonals,
                      .located_uses =
                          ARENA_ARRAY(&arena, FlowUses, analysis->system->process_count)};
    AccessEvents events = {.test = note_test, .data = &walk};
    Polarity polarity = query_polarity(query, faultless);
    access_condition(analysis->access, NULL, query->predicate, polarity, &events);
    access_condition(analysis->access, NULL, query->consequence, polarity, &events);
    FOR_EACH (const Expr *, value, query->values)
        if (type_is_discrete(value->type) && expr_reads_clock(value))
            access_condition(analysis->access, NULL, value, POLARITY_EITHER, &events);
    collect_query_bounds(&walk, result);
    result->diagonals = diagonals.list;
    arena_free(&arena);
    return !are_too_many(&diagonals);
}

LuAnalysis lu_bounds_find(Arena *arena, const AnalysisInput *input, const Values *values,
                          LuOptions options) {
    assert(values);
    const System *system = input->system;
    LuContext analysis = {system, input->flow_graphs, values, access_new(system, values), options,
                          arena};
    LuAnalysis result = {.bounds = ARENA_ARRAY(arena, ClockBoundsList *, system->process_count),
                         .queries = ARENA_ARRAY(arena, QueryBounds, input->queries->count)};
    Arena scratch = {0};
    Diagonals diagonals = {0};
    BoundWalk walk = {&analysis, &scratch, &diagonals,
                      .everywhere = ARENA_ARRAY(arena, int32_t, 2 * system->clocks.count)};
    for (size_t item = 0; item < 2 * system->clocks.count; item++)
        walk.everywhere[item] = LU_NO_BOUND;
    for (size_t i = 0; i < system->process_count; i++) {
        result.bounds[i] = find_process_bounds(&walk, &system->processes[i]);
        arena_free(&scratch);
    }
    result.diagonals = diagonals.list;
    result.copies = values_clock_copies(values);
    result.has_rates = walk.has_rates;
    result.has_stopwatches = walk.has_stopwatches;
    result.largest_assignment =
        largest_assignment(&walk, (IntRange){0, (int64_t)system->clocks.count - 1});
    bool within_limit = !are_too_many(&diagonals);
    FOR_EACH (const Query *, query, *input->queries) {
        bool faultless = options.faultless_queries && options.faultless_queries[query_index];
        within_limit = within_limit &&
                       find_query_bounds(&analysis, query, faultless, &result.queries[query_index]);
    }
    if (!within_limit)
        result.refusal =
            "clock differences may compare too many pairs of clocks; the limit is 1000000";
    access_free(analysis.access);
    return result;
}
