#include "engines/certify/semantics.h"

#include "ir/eval/estimate.h"

enum { NO_CHANNEL = -1 };

void proof_model_init(ProofModel *model, Arena *arena, const System *system) {
    size_t count = system->process_count, variables = system->model->variable_count;
    *model = (ProofModel){.system = system,
                          .width = count + system->cells.count,
                          .edges = ARENA_ARRAY(arena, EdgeList *, count),
                          .is_tested = ARENA_ARRAY(arena, atomic_bool, variables),
                          .is_irregular = ARENA_ARRAY(arena, atomic_bool, variables)};
    model->initial = ARENA_ARRAY(arena, int32_t, model->width);
    for (size_t i = 0; i < count; i++) {
        const Automaton *automaton = system->processes[i].automaton;
        model->initial[i] = (int32_t)automaton->initial->index;
        model->edges[i] = i > 0 && automaton == system->processes[i - 1].automaton
                              ? model->edges[i - 1]
                              : automaton_edges_by_source(arena, automaton);
    }
    FOR_EACH (int32_t, value, system->initial)
        model->initial[count + value_index] = value;
    FOR_EACH (Leaf, channel, system->channels)
        model->has_urgent_channels |= channel.type && channel.type->urgent;
    FOR_EACH (Leaf, clock, system->clocks)
        if (clock.variable && clock.variable->initializer &&
            type_base(clock.variable->type)->kind == TYPE_CLOCK)
            model->is_irregular[clock.variable->id] = true;
}

void explorer_stop(Explorer *explorer, ProofStatus status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&explorer->reason, format, arguments);
    va_end(arguments);
    explorer->status = status;
    longjmp(explorer->stop, 1);
}

// A flag is written only once, so that the threads keep sharing its cache line.
static void raise_flag(atomic_bool *flag) {
    if (!atomic_load_explicit(flag, memory_order_relaxed))
        *flag = true;
}

static void mark_clock(const Explorer *explorer, atomic_bool *flags, int32_t clock) {
    if (clock != 0)
        raise_flag(&flags[explorer->model->system->clocks.items[clock].variable->id]);
}

void explorer_note(Explorer *explorer, DbmAtom atom, bool both_sides) {
    mark_clock(explorer, explorer->model->is_tested, atom.clock);
    mark_clock(explorer, explorer->model->is_tested, atom.minus);
    if (!explorer->lu || atom.clock == atom.minus)
        return;
    if (atom.clock != 0 && atom.minus != 0)
        raise_flag(&explorer->model->has_diagonals);
    bool is_upper = atom.clock != 0;
    DbmBound bound = is_upper ? atom.bound : 1 - atom.bound;
    // Whatever the clock's value, it has x >= 0 and not x < 0.
    for (int side = 0; bound > 0 && side < 2; side++) {
        _Atomic int64_t *held = &explorer->lu[2 * (is_upper ? atom.clock : atom.minus) + side];
        if (side == is_upper || both_sides || explorer->counts_both_sides)
            for (int64_t old = *held; old < bound / 2;)
                old = atomic_compare_exchange_weak(held, &old, bound / 2) ? bound : old;
    }
}

// In a guard or invariant the test is recorded, and the evaluation goes on as if it were true.
static bool hook_test(void *data, int32_t clock, int32_t minus, Op op, int32_t constant) {
    Explorer *explorer = data;
    DbmAtom atoms[2];
    size_t count = 0;
    if (op != OP_GE && op != OP_GT)
        atoms[count++] = (DbmAtom){clock, minus, (op != OP_LT) + 2 * (int64_t)constant};
    if (op != OP_LE && op != OP_LT)
        atoms[count++] = (DbmAtom){minus, clock, (op != OP_GT) - 2 * (int64_t)constant};
    if (explorer->splitting)
        return explorer_decide(explorer, (Conjunction){atoms, count}) != (op == OP_NE);
    if (!explorer->expects_test || op == OP_NE)
        explorer->evaluator.fault =
            (Fault){true, true, .message = "a clock is tested where no zone can follow"};
    for (size_t i = 0; explorer->expects_test && i < count; i++)
        LIST_ADD(explorer->atoms, atoms[i]);
    explorer->expects_test = false;
    return true;
}

static void hook_set(void *data, int32_t clock, int32_t value) {
    LIST_ADD(((Explorer *)data)->resets, (DbmReset){clock, 0, value});
}

static void hook_copy(void *data, int32_t clock, int32_t source) {
    Explorer *explorer = data;
    mark_clock(explorer, explorer->model->is_tested, source);
    if (clock != source)
        LIST_ADD(explorer->resets, (DbmReset){clock, source, 0});
}

static void hook_forget(void *data, int32_t clock) {
    mark_clock(data, ((Explorer *)data)->model->is_irregular, clock);
}

static void hook_rate(void *data, int32_t clock, double rate) {
    if (rate != 1)
        hook_forget(data, clock);
}

void explorer_init(Explorer *explorer, ProofModel *model, Budget budget) {
    const System *system = model->system;
    *explorer = (Explorer){model, .own_model = *system->model, .own_system = *system,
                           .budget = budget, .counts_both_sides = system->has_priorities};
    explorer->pool = (DbmPool){.budget = &explorer->budget, .stop = &explorer->stop};
    explorer->spare_pool = explorer->pool;
    explorer->own_model.arena = &explorer->pool.arena;
    explorer->own_system.model = &explorer->own_model;
    explorer->evaluator = evaluator_new(&explorer->own_model, &explorer->own_system);
    Evaluator *evaluator = &explorer->evaluator;
    evaluator->clocks = (ClockHooks){.test = hook_test,
                                     .set = hook_set,
                                     .rate = hook_rate,
                                     .data = explorer,
                                     .forget = hook_forget,
                                     .copy = hook_copy};
    evaluator->partial = evaluator->omits_doubles = true;
    evaluator->budget = &explorer->budget;
}

void explorer_free(Explorer *explorer) {
    evaluator_free(&explorer->evaluator);
    arena_free(&explorer->pool.arena);
    arena_free(&explorer->spare_pool.arena);
    buffer_free(&explorer->reason);
    free(explorer->atoms.items);
    free(explorer->resets.items);
}

static void *copy_of(Explorer *explorer, const void *data, size_t bytes) {
    return bytes ? memcpy(dbm_pool_take(&explorer->pool, bytes), data, bytes) : NULL;
}

// Only updates write to the cells, and those are given a copy.
Evaluator *explorer_evaluator(Explorer *explorer, const int32_t *state, const Process *process) {
    explorer->evaluator.process = process;
    explorer->evaluator.locations = state;
    explorer->evaluator.cells = (int32_t *)state + explorer->model->system->process_count;
    return &explorer->evaluator;
}

const char *explorer_take_fault(Explorer *explorer) {
    Fault *fault = &explorer->evaluator.fault;
    if (!fault->raised)
        return NULL;
    if (fault->unsupported)
        explorer_stop(explorer, PROOF_MISSING, "%s", fault->message);
    fault->raised = false;
    return copy_of(explorer, fault->message, strlen(fault->message) + 1);
}

// Appends to `atoms` the constraints under which a convex guard or invariant holds, or under which
// it faults. Returns false if it does not hold.
static bool conjoin(Explorer *explorer, const Expr *expr) {
    Evaluator *evaluator = &explorer->evaluator;
    ClockAtom atom;
    if (!expr_reads_clock(expr) || expr->kind == EXPR_RATE || clock_atom_read(expr, &atom)) {
        explorer->expects_test = expr_reads_clock(expr) && expr->kind != EXPR_RATE;
        bool holds = eval_bool(evaluator, expr);
        explorer->expects_test = false;
        return holds && !evaluator->fault.raised;
    }
    if (expr->kind == EXPR_QUANTIFIER && expr->op == OP_FORALL) {
        int32_t min, max;
        eval_range(evaluator, expr->variable->type, &min, &max);
        bool holds = true;
        for (int64_t value = min; holds && value <= max; value++) {
            eval_bind(evaluator, expr->variable, (int32_t)value);
            holds = eval_charge(evaluator, 1, expr->span) && conjoin(explorer, expr->operands[0]);
        }
        return holds;
    }
    Op op = expr->kind == EXPR_BINARY ? expr->op : OP_NONE;
    Expr *const *operands = expr->operands;
    if (op == OP_AND)
        return conjoin(explorer, operands[0]) && conjoin(explorer, operands[1]);
    if ((op == OP_OR || op == OP_IMPLY) && !expr_reads_clock(operands[0]))
        return (conjoin(explorer, operands[0]) == (op == OP_OR) ||
                conjoin(explorer, operands[1])) &&
               !evaluator->fault.raised;
    if (op != OP_OR || expr_reads_clock(operands[1]))
        explorer_stop(explorer, PROOF_MISSING, "a guard or invariant is not convex");
    bool is_waived = conjoin(explorer, operands[1]);
    size_t count = explorer->atoms.count;
    bool holds = conjoin(explorer, operands[0]);
    if (!is_waived || evaluator->fault.raised)
        return holds;
    explorer->atoms.count = count;
    return true;
}

static Conjunction keep_atoms(Explorer *explorer, bool both_sides) {
    size_t count = explorer->atoms.count;
    for (size_t i = 0; i < count; i++)
        explorer_note(explorer, explorer->atoms.items[i], both_sides);
    return (Conjunction){copy_of(explorer, explorer->atoms.items, count * sizeof(DbmAtom)), count};
}

static const Location *location_of(const int32_t *state, const Process *process) {
    return process->automaton->locations.items[state[process->index]];
}

// Leaves the constraints in `atoms`. Returns whether the invariants hold or fault under them.
static bool read_invariants(Explorer *explorer, const int32_t *state, const char **fault) {
    const System *system = explorer->model->system;
    bool holds = true;
    explorer->atoms.count = 0;
    for (size_t i = 0; i < system->process_count && (holds || explorer->is_symmetric); i++) {
        const Expr *invariant = location_of(state, &system->processes[i])->invariant;
        if (invariant) {
            explorer_evaluator(explorer, state, &system->processes[i]);
            holds &= conjoin(explorer, invariant);
        }
    }
    *fault = explorer_take_fault(explorer);
    if (*fault && explorer->is_symmetric)
        explorer->atoms.count = 0;
    return holds || *fault;
}

static const Variable *select_of(const Edge *edge, size_t branch, size_t position) {
    return position < edge->selects.count
               ? edge->selects.items[position]
               : edge->branches.items[branch]->selects.items[position - edge->selects.count];
}

static bool is_broadcast(const Explorer *explorer, int32_t channel) {
    return channel != NO_CHANNEL &&
           explorer->model->system->channels.items[channel].type->broadcast;
}

// Lists the edge for each value of the selects from `position` on. Returns the list's new end.
static const OfferedEdge **enable(Explorer *explorer, const OfferedEdge **end, OfferedEdge *move,
                                  int32_t *selected, size_t position) {
    Evaluator *evaluator = &explorer->evaluator;
    const Edge *edge = move->edge;
    if (position < move->select_count) {
        const Variable *select = select_of(edge, move->branch, position);
        int32_t min, max;
        eval_range(evaluator, select->type, &min, &max);
        for (int64_t value = min; value <= max; value++) {
            eval_charge(evaluator, 1, edge->span);
            eval_bind(evaluator, select, selected[position] = (int32_t)value);
            end = enable(explorer, end, move, selected, position + 1);
        }
        return end;
    }
    explorer->atoms.count = 0;
    bool holds = conjoin(explorer, edge->guard);
    int32_t channel = holds && edge->channel ? eval_int(evaluator, edge->channel) : NO_CHANNEL;
    move->fault = explorer_take_fault(explorer);
    if (!holds && !move->fault)
        return end;
    move->channel = move->fault ? NO_CHANNEL : channel;
    move->guard =
        keep_atoms(explorer, edge->sync == SYNC_RECEIVE && is_broadcast(explorer, move->channel));
    move->selected = copy_of(explorer, selected, move->select_count * sizeof *selected);
    OfferedEdge *listed = copy_of(explorer, move, sizeof *move);
    *end = listed;
    return &listed->next;
}

static const OfferedEdge *list_enabled(Explorer *explorer, const DiscretePlace *place,
                                       bool receiving) {
    const System *system = explorer->model->system;
    const OfferedEdge *first = NULL, **end = &first;
    for (size_t i = 0; i < system->process_count; i++) {
        explorer_evaluator(explorer, place->state, &system->processes[i]);
        FOR_EACH (const Edge *, edge, explorer->model->edges[i][place->state[i]]) {
            if ((edge->sync == SYNC_RECEIVE) != receiving ||
                (place->is_committed && edge_acts_alone(edge) &&
                 edge->source->urgency != URGENCY_COMMITTED))
                continue;
            for (size_t branch = 0; branch < edge_target_count(edge); branch++) {
                size_t count = edge->selects.count +
                               (edge->target ? 0 : edge->branches.items[branch]->selects.count);
                OfferedEdge move = {&system->processes[i], edge, branch, .select_count = count};
                end = enable(explorer, end, &move,
                             dbm_pool_take(&explorer->pool, count * sizeof(int32_t)), 0);
            }
        }
    }
    return first;
}

static void find_edges(Explorer *explorer, DiscretePlace *place) {
    if (place->has_edges)
        return;
    place->has_edges = true;
    place->active = list_enabled(explorer, place, false);
    bool has_sender = false;
    EACH_LISTED (OfferedEdge, move, place->active)
        has_sender |= move->channel != NO_CHANNEL;
    place->receiving = has_sender ? list_enabled(explorer, place, true) : NULL;
}

// Returns the first of the receivers from `receiver` on that can join the sender.
static const OfferedEdge *find_partner(const OfferedEdge *sender, const OfferedEdge *receiver) {
    while (receiver &&
           (receiver->channel != sender->channel || receiver->process == sender->process))
        receiver = receiver->next;
    return receiver;
}

static bool has_urgent_synchronisation(Explorer *explorer, DiscretePlace *place) {
    find_edges(explorer, place);
    EACH_LISTED (OfferedEdge, sender, place->active) {
        if (sender->channel == NO_CHANNEL ||
            !explorer->model->system->channels.items[sender->channel].type->urgent)
            continue;
        const OfferedEdge *partner = find_partner(sender, place->receiving);
        bool is_alone = is_broadcast(explorer, sender->channel);
        if (sender->guard.count > 0 || (!is_alone && partner && partner->guard.count > 0))
            explorer_stop(explorer, PROOF_MISSING, "an edge on an urgent channel tests a clock");
        if (is_alone || partner)
            return true;
    }
    return false;
}

DiscretePlace *explorer_enter(Explorer *explorer, const int32_t *state) {
    static const DbmAtom never = {0, 0, 0};
    const System *system = explorer->model->system;
    DiscretePlace *place = DBM_POOL_NEW(&explorer->pool, DiscretePlace, state, .may_delay = true);
    bool holds = read_invariants(explorer, state, &place->fault) && !place->fault;
    place->invariant = holds ? keep_atoms(explorer, false) : (Conjunction){&never, 1};
    for (size_t i = 0; i < system->process_count; i++) {
        Urgency urgency = location_of(state, &system->processes[i])->urgency;
        place->is_committed |= urgency == URGENCY_COMMITTED;
        place->may_delay &= urgency == URGENCY_NONE;
    }
    if (place->may_delay && explorer->model->has_urgent_channels)
        place->may_delay = !has_urgent_synchronisation(explorer, place);
    return place;
}

const Dbm *explorer_wait(Explorer *explorer, DiscretePlace *place, const Dbm *zone) {
    DbmPool *pool = &explorer->pool;
    if (zone == place->future)
        return zone;
    zone = dbm_and(pool, zone, place->invariant);
    if (place->may_delay)
        zone = dbm_and(pool, dbm_delay(pool, zone, false), place->invariant);
    return place->future = zone;
}

// Runs the updates of the moves on `target`, the first move's first.
static void run_updates(Explorer *explorer, const MoveChain *moves, int32_t *target) {
    if (moves->before)
        run_updates(explorer, moves->before, target);
    const OfferedEdge *move = moves->move;
    Evaluator *evaluator = explorer_evaluator(explorer, target, move->process);
    for (size_t i = 0; i < move->select_count; i++)
        eval_bind(evaluator, select_of(move->edge, move->branch, i), move->selected[i]);
    eval_updates(evaluator, &move->edge->updates);
    if (!move->edge->target)
        eval_updates(evaluator, &move->edge->branches.items[move->branch]->updates);
    target[move->process->index] = (int32_t)edge_target(move->edge, move->branch)->index;
}

// States a constraint on the clocks after the resets over the clocks before them.
static void pull_back(const SymbolicStep *step, DbmAtom *atom) {
    for (size_t i = step->reset_count; i-- > 0;) {
        DbmReset reset = step->resets[i];
        if (atom->clock == reset.clock)
            *atom = (DbmAtom){reset.source, atom->minus, atom->bound - 2 * (int64_t)reset.value};
        if (atom->minus == reset.clock)
            *atom = (DbmAtom){atom->clock, reset.source, atom->bound + 2 * (int64_t)reset.value};
    }
}

static void add_step(Explorer *explorer, const SymbolicStep **steps, SymbolicStep step) {
    step.next = *steps;
    if (step.zone)
        *steps = copy_of(explorer, &step, sizeof step);
}

// The guards of the moves hold in the zone.
static void fire(Explorer *explorer, DiscretePlace *place, const MoveChain *moves,
                 const Dbm *zone) {
    const System *system = explorer->model->system;
    bool is_allowed = !place->is_committed;
    SymbolicStep step = {moves, .zone = zone};
    for (const MoveChain *each = moves; each; each = each->before) {
        is_allowed |= each->move->edge->source->urgency == URGENCY_COMMITTED;
        step.priority = larger_of(step.priority, each->move->process->entry->priority);
    }
    if (!zone || !is_allowed)
        return;
    int32_t channel = moves->move->channel;
    step.priority +=
        ((int64_t)1 << 32) * (channel == NO_CHANNEL ? system->default_priority
                                                    : system->channels.items[channel].priority);
    int32_t *target = copy_of(explorer, place->state, explorer->model->width * sizeof *target);
    explorer->resets.count = explorer->atoms.count = 0;
    eval_updates(explorer_evaluator(explorer, target, NULL), &system->model->before_update);
    run_updates(explorer, moves, target);
    eval_updates(explorer_evaluator(explorer, target, NULL), &system->model->after_update);
    step.target = target;
    step.reset_count = explorer->resets.count;
    step.resets = copy_of(explorer, explorer->resets.items, step.reset_count * sizeof(DbmReset));
    step.fault = explorer_take_fault(explorer);
    if (!step.fault && !read_invariants(explorer, target, &step.fault))
        return;
    for (size_t i = 0; i < explorer->atoms.count; i++) {
        mark_clock(explorer, explorer->model->is_tested, explorer->atoms.items[i].clock);
        mark_clock(explorer, explorer->model->is_tested, explorer->atoms.items[i].minus);
        pull_back(&step, &explorer->atoms.items[i]);
    }
    step.zone = dbm_and(&explorer->pool, zone, keep_atoms(explorer, false));
    add_step(explorer, &place->steps, step);
}

// Each process from that of `receiver` on joins with one of its edges, or stays out where the
// guards of them all are false.
static void broadcast(Explorer *explorer, DiscretePlace *place, const OfferedEdge *sender,
                      const OfferedEdge *receiver, const MoveChain *moves, const Dbm *zone) {
    DbmPool *pool = &explorer->pool;
    if (!receiver || !zone) {
        fire(explorer, place, moves, zone);
        return;
    }
    const OfferedEdge *later = receiver;
    while (later && later->process == receiver->process)
        later = find_partner(sender, later->next);
    const DbmUnion *stays_out = dbm_union_add(pool, NULL, zone);
    for (; receiver != later; receiver = find_partner(sender, receiver->next)) {
        broadcast(explorer, place, sender, later, DBM_POOL_NEW(pool, MoveChain, receiver, moves),
                  dbm_and(pool, zone, receiver->guard));
        stays_out = dbm_union_minus(pool, stays_out, receiver->guard);
    }
    EACH_ZONE (each, stays_out)
        broadcast(explorer, place, sender, later, moves, each->zone);
}

static void add_guard_fault(Explorer *explorer, DiscretePlace *place, const OfferedEdge *move,
                            const Dbm *zone) {
    add_step(explorer, &place->steps,
             (SymbolicStep){DBM_POOL_NEW(&explorer->pool, MoveChain, move, NULL),
                            dbm_and(&explorer->pool, zone, move->guard), move->fault,
                            .is_guard_fault = true});
}

// A receiver's fault counts only if it may be listening to the sender. Returns the parts of the
// zone in which none faults, since only there does a broadcast take place.
static const DbmUnion *add_receiver_faults(Explorer *explorer, DiscretePlace *place,
                                           const OfferedEdge *sender, const Dbm *zone) {
    const DbmUnion *faultless = dbm_union_add(&explorer->pool, NULL, zone);
    EACH_LISTED (OfferedEdge, receiver, place->receiving) {
        if (!receiver->fault || receiver->process == sender->process)
            continue;
        Evaluator *evaluator = explorer_evaluator(explorer, place->state, receiver->process);
        for (size_t i = 0; i < receiver->select_count; i++)
            eval_bind(evaluator, select_of(receiver->edge, receiver->branch, i),
                      receiver->selected[i]);
        if (!int_range_has(estimate_channels_heard(evaluator, receiver->edge->channel),
                           sender->channel))
            continue;
        add_guard_fault(explorer, place, receiver, zone);
        faultless = dbm_union_minus(&explorer->pool, faultless, receiver->guard);
    }
    return faultless;
}

// A step that faults still blocks those of a lower priority.
static const SymbolicStep *apply_priorities(Explorer *explorer, const SymbolicStep *steps) {
    DbmPool *pool = &explorer->pool;
    const SymbolicStep *allowed = NULL;
    EACH_LISTED (SymbolicStep, step, steps) {
        const DbmUnion *zones = dbm_union_add(pool, NULL, step->zone);
        EACH_LISTED (SymbolicStep, other, steps)
            if (zones && other->priority > step->priority && !other->is_guard_fault &&
                !step->is_guard_fault)
                zones = dbm_union_minus(pool, zones, dbm_atoms(pool, other->zone));
        SymbolicStep part = *step;
        EACH_ZONE (each, zones) {
            part.zone = each->zone;
            add_step(explorer, &allowed, part);
        }
    }
    return allowed;
}

const SymbolicStep *explorer_steps(Explorer *explorer, DiscretePlace *place, const Dbm *zone) {
    DbmPool *pool = &explorer->pool;
    if (zone == place->expanded)
        return place->steps;
    find_edges(explorer, place);
    place->expanded = zone;
    place->steps = NULL;
    EACH_LISTED (OfferedEdge, first, place->active) {
        const Dbm *guarded = dbm_and(pool, zone, first->guard);
        if (!guarded)
            continue;
        const MoveChain *moves = DBM_POOL_NEW(pool, MoveChain, first, NULL);
        if (first->fault) {
            add_guard_fault(explorer, place, first, guarded);
        } else if (first->channel == NO_CHANNEL) {
            fire(explorer, place, moves, guarded);
        } else {
            const DbmUnion *faultless = add_receiver_faults(explorer, place, first, guarded);
            const OfferedEdge *partner = find_partner(first, place->receiving);
            if (is_broadcast(explorer, first->channel))
                EACH_ZONE (each, faultless)
                    broadcast(explorer, place, first, partner, moves, each->zone);
            else
                for (; partner; partner = find_partner(first, partner->next))
                    fire(explorer, place, DBM_POOL_NEW(pool, MoveChain, partner, moves),
                         dbm_and(pool, guarded, partner->guard));
        }
    }
    if (explorer->model->system->has_priorities)
        place->steps = apply_priorities(explorer, place->steps);
    return place->steps;
}

const Dbm *explorer_target_zone(Explorer *explorer, const SymbolicStep *step) {
    const Dbm *zone = step->zone;
    for (size_t i = 0; i < step->reset_count; i++)
        zone = dbm_assign(&explorer->pool, zone, step->resets[i]);
    return zone;
}
