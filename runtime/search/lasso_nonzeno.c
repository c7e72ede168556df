#include "runtime/search/lasso_nonzeno.h"

#include <assert.h>

// A set of clocks, in which several may share a bit. A bit that is bounded and not assigned still
// stands for a clock that is.
typedef uint64_t ClockMask;
enum { TICK_BIT = 63 };

// What an arc does, or what some arc of a set does.
typedef struct ArcFacts {
    ClockMask assigned;
    ClockMask bounded; // from above, by the guard or during the delay after it
    ClockMask lifted;  // the guard needs it to exceed every assigned value by at least 1
    bool delays;       // some time may pass after it
    // A further delay, however short, may spoil it. In the simplest case it has a zero check, `x <=
    // 0`.
    bool is_tight;
} ArcFacts;

typedef struct ComponentArc {
    StateNode *target;
    uint32_t transition, piece;
    ArcFacts facts;
} ComponentArc;

// A node whose component is not complete.
typedef struct OpenNode {
    StateNode *node;
    size_t number;    // its mark, less 1, from before it was finished
    size_t first_arc; // its arcs end where those of the next open node start
    size_t arcs_left; // to follow
} OpenNode;

// The open nodes from `first` up to the next of these are strongly connected.
typedef struct PartialComponent {
    size_t first;
    ArcFacts entering, inside;
} PartialComponent;

typedef struct ComponentSearch {
    bool ticks;
    LIST(OpenNode) open;
    LIST(ComponentArc) arcs;
    LIST(PartialComponent) components;
    LIST(size_t) call_stack; // positions in `open`
    LIST(uint32_t) places;   // by a node's number: its position in `open`, counted from 1; or 0
} ComponentSearch;

// A node's mark is LASSO_FINISHED, or else its number plus 1. The two searches share the nodes.
typedef struct NonzenoSearch {
    LassoSearch *lasso;
    ComponentSearch plain, ticking, *expanding;
    LIST(StateNode *) starts;
    uint32_t node_count;
    ClockMask *bits;     // by clock
    ClockMask exclusive; // the bits that have just one clock
} NonzenoSearch;

static void arc_facts_join(ArcFacts *facts, ArcFacts other) {
    facts->assigned |= other.assigned;
    facts->bounded |= other.bounded;
    facts->lifted |= other.lifted;
    facts->delays |= other.delays;
    facts->is_tight |= other.is_tight;
}

static int32_t nonzeno_first_in_block(const ScalarSet *set, const SymmetricBlock *block,
                                      int32_t clock) {
    if (block->kind != SYMMETRIC_CLOCKS || clock < block->first)
        return clock;
    int32_t own = (clock - block->first) / block->stride, least = own;
    bool is_placed = false;
    for (int32_t i = 0; i < set->size; i++) {
        is_placed |= block->places[i] == own;
        if (block->places[i] != SYMMETRIC_NOWHERE && block->places[i] < least)
            least = block->places[i];
    }
    return is_placed ? clock - (own - least) * block->stride : clock;
}

// A representative renames clocks along an arc, so the clocks of an orbit share a bit.
static int32_t nonzeno_first_of_orbit(const CompiledModel *model, int32_t clock) {
    for (int32_t before = -1; before != clock;) {
        before = clock;
        for (int32_t i = 0; i < model->scalar_set_count; i++) {
            const ScalarSet *set = &model->scalar_sets[i];
            for (int32_t k = 0; k < set->block_count; k++)
                clock = nonzeno_first_in_block(set, &set->blocks[k], clock);
        }
    }
    return clock;
}

static void nonzeno_choose_bits(NonzenoSearch *search) {
    const Network *network = search->lasso->here.generator.network;
    search->bits = BLOCK_OF(ClockMask, network->spare_clock + 1);
    ClockMask used = 0, shared = 0;
    for (int32_t clock = 1; clock < network->spare_clock; clock++) {
        int32_t first =
            search->lasso->symmetric ? nonzeno_first_of_orbit(network->model, clock) : clock;
        search->bits[clock] = (ClockMask)1 << first % TICK_BIT;
        shared |= used & search->bits[clock];
        used |= search->bits[clock];
    }
    search->exclusive = used & ~shared;
}

// Describes the arc that the lasso search has just made. A stopwatch may stay below a bound for
// ever, so with stopwatches no clock counts as bounded.
static ArcFacts nonzeno_arc_facts(const NonzenoSearch *search, NodeOrigin origin) {
    const LassoSearch *lasso = search->lasso;
    const SuccessorGenerator *fired = &lasso->here.generator;
    const CompiledModel *model = fired->network->model;
    const Zone *segment = &lasso->met_segment->zone;
    ZoneBound tight = bound_make(model->largest_assignment, false);
    ArcFacts facts = {.delays = lasso->there.evaluator.delay_condition.may_delay,
                      .is_tight = model->has_stopwatches || model->copy_count > 0 ||
                                  fired->abstraction->differences.count > 0 ||
                                  lasso->met_segment->before != NO_SEGMENT};
    if (origin.transition & LASSO_TICK)
        facts.assigned = facts.lifted = (ClockMask)1 << TICK_BIT;
    for (size_t i = 0; i < fired->assignments.count; i++)
        facts.assigned |= search->bits[fired->assignments.items[i].clock];
    Slice guard = fired->fired.constraints;
    for (uint32_t i = 0; i < guard.count; i++) {
        DbmConstraint constraint = lasso->transitions.constraints.items[guard.first + i];
        if (constraint.minus == 0 && !model->has_stopwatches)
            facts.bounded |= search->bits[constraint.clock];
        facts.is_tight |=
            constraint.clock != 0 && (constraint.minus != 0 || constraint.bound <= tight);
        // A copy may give a clock any value without time passing.
        if (constraint.clock == 0 && model->copy_count == 0 &&
            -bound_constant(constraint.bound) > model->largest_assignment)
            facts.lifted |= search->bits[constraint.minus] & search->exclusive;
    }
    const ActiveClock *clocks = lasso->there.generator.source_clocks.clocks;
    for (int32_t i = 1; !model->has_stopwatches && i < segment->size; i++) {
        ZoneBound upper = zone_get(segment, i, 0);
        facts.bounded |= upper == UNBOUNDED ? 0 : search->bits[clocks[i].clock];
        facts.delays &= upper > AT_MOST_ZERO;
        facts.is_tight |= upper <= tight;
    }
    return facts;
}

static void nonzeno_meet(void *data, StateNode *node, bool is_new, NodeOrigin origin) {
    NonzenoSearch *search = data;
    if (is_new)
        node->mark = ++search->node_count;
    if (!origin.parent)
        LIST_ADD(search->starts, node);
    else
        LIST_ADD(search->expanding->arcs, (ComponentArc){node, origin.transition, origin.piece,
                                                         nonzeno_arc_facts(search, origin)});
}

// Returns the node's position in `open`, counted from 1, or 0 if it is not open.
static size_t component_place(const ComponentSearch *search, const StateNode *node) {
    return node->mark != LASSO_FINISHED && node->mark <= search->places.count
               ? search->places.items[node->mark - 1]
               : 0;
}

static size_t component_arcs_end(const ComponentSearch *search, size_t position) {
    return position + 1 < search->open.count ? search->open.items[position + 1].first_arc
                                             : search->arcs.count;
}

// ---- The lasso

// An arc is wanted if it has one of the facts, or if it leads to `target`.
typedef struct WantedArc {
    ClockMask assigned, lifted;
    bool delays;
    const StateNode *target;
} WantedArc;

// A path within the last partial component, from its first node on.
typedef struct LoopWalk {
    const ComponentSearch *search;
    PassedHandle *handle;
    size_t first, at; // positions in `open`
    NodeOrigin last;  // of its last arc, if it has one
    ArcFacts facts;
    bool avoids_tight_arcs;
} LoopWalk;

static void loop_walk_take(LoopWalk *walk, const ComponentArc *arc) {
    const StateNode *source = walk->last.parent ? passed_add_waypoint(walk->handle, walk->last)
                                                : walk->search->open.items[walk->first].node;
    walk->last = (NodeOrigin){source, arc->transition, arc->piece};
    walk->at = component_place(walk->search, arc->target) - 1;
    arc_facts_join(&walk->facts, arc->facts);
}

typedef struct NonzenoVisit {
    const ComponentArc *arc; // that led there; NULL at the start
    size_t position, before; // in `open`, and the visit that it came from
} NonzenoVisit;

// Extends the walk by a shortest path that ends with a wanted arc. Returns false if there is none.
static bool loop_walk_extend(LoopWalk *walk, WantedArc wanted) {
    const ComponentSearch *search = walk->search;
    bool *seen = BLOCK_OF(bool, search->open.count);
    LIST(NonzenoVisit) visits = {0};
    LIST_ADD(visits, (NonzenoVisit){.position = walk->at});
    bool found = false;
    for (size_t next = 0; !found && next < visits.count; next++) {
        size_t position = visits.items[next].position;
        for (size_t i = component_arcs_end(search, position);
             !found && i-- > search->open.items[position].first_arc;) {
            const ComponentArc *arc = &search->arcs.items[i];
            size_t place = component_place(search, arc->target);
            if (place <= walk->first || (walk->avoids_tight_arcs && arc->facts.is_tight))
                continue;
            found = (arc->facts.assigned & wanted.assigned) ||
                    (arc->facts.lifted & wanted.lifted) || (arc->facts.delays && wanted.delays) ||
                    arc->target == wanted.target;
            if (found || !seen[place - 1])
                LIST_ADD(visits, (NonzenoVisit){arc, place - 1, next});
            seen[place - 1] = true;
        }
    }
    LIST(size_t) backwards = {0};
    for (size_t visit = visits.count - 1; found && visit > 0; visit = visits.items[visit].before)
        LIST_ADD(backwards, visit);
    while (backwards.count > 0)
        loop_walk_take(walk, visits.items[backwards.items[--backwards.count]].arc);
    free(backwards.items);
    free(visits.items);
    free(seen);
    return found;
}

// The walk must be back where it started.
static void loop_walk_note(const LoopWalk *walk, LassoSearch *lasso) {
    assert(walk->at == walk->first);
    if (!lasso_note(lasso, PATH_LOOPS, walk->last.parent))
        return;
    lasso->path.last = walk->last;
    lasso->path.loop_node = walk->search->open.items[walk->first].node;
    lasso_review_path(lasso);
}

// The component from `first` on both assigns and lifts the clocks. This notes a cycle that does.
static void nonzeno_note_lifting_loop(LassoSearch *lasso, const ComponentSearch *search,
                                      size_t first, ClockMask clocks) {
    LoopWalk walk = {search, lasso->handle, first, first, .last = {0}};
    loop_walk_extend(&walk, (WantedArc){.lifted = clocks});
    clocks &= walk.facts.lifted;
    if (!(walk.facts.assigned & clocks))
        loop_walk_extend(&walk, (WantedArc){.assigned = clocks});
    if (walk.at != first)
        loop_walk_extend(&walk, (WantedArc){.target = search->open.items[first].node});
    loop_walk_note(&walk, lasso);
}

// Looks greedily for a cycle that allows a delay, assigns each clock that it bounds, and has no
// tight arc. A Zeno run along it in the end keeps those clocks less than 1/2 above their assigned
// values, so each round can be slowed down by a fixed amount. Under symmetry any finding is checked
// again.
static void nonzeno_seek_slack_loop(NonzenoSearch *nonzeno, size_t first) {
    LassoSearch *lasso = nonzeno->lasso;
    const StateNode *start = nonzeno->plain.open.items[first].node;
    LoopWalk walk = {&nonzeno->plain, lasso->handle, first, first, .avoids_tight_arcs = true};
    WantedArc wanted = {.delays = true};
    while (successor_may_go_on(&lasso->here.generator) && loop_walk_extend(&walk, wanted)) {
        ClockMask blocking = walk.facts.bounded & ~walk.facts.assigned;
        if (!blocking && walk.at == first) {
            if (lasso->symmetric || !(walk.facts.bounded & ~nonzeno->exclusive))
                loop_walk_note(&walk, lasso);
            return;
        }
        wanted = (WantedArc){.assigned = blocking, .target = blocking ? NULL : start};
    }
}

// ---- Components

static void nonzeno_search_components(NonzenoSearch *nonzeno, ComponentSearch *search,
                                      StateNode *start);

static void nonzeno_open(NonzenoSearch *nonzeno, ComponentSearch *search, StateNode *node,
                         ArcFacts entering) {
    LassoSearch *lasso = nonzeno->lasso;
    if (node->mark == LASSO_FINISHED || !lasso_load(lasso, node) || lasso_is_subsumed(lasso))
        return;
    lasso->tally.explored++;
    size_t position = search->open.count, first_arc = search->arcs.count;
    nonzeno->expanding = search;
    lasso->ticks = search->ticks;
    if (lasso_notes_end(lasso, node)) {
        lasso_review_path(lasso);
        lasso_load(lasso, node); // writing the path has loaded others
    }
    lasso_expand_all(lasso, node);
    while (search->places.count < node->mark)
        LIST_ADD(search->places, 0);
    search->places.items[node->mark - 1] = (uint32_t)position + 1;
    LIST_ADD(search->open,
             (OpenNode){node, node->mark - 1, first_arc, search->arcs.count - first_arc});
    LIST_ADD(search->components, (PartialComponent){.first = position, .entering = entering});
    LIST_ADD(search->call_stack, position);
}

// Time may diverge in the component from `first` on, and its facts alone do not tell.
static void nonzeno_decide(NonzenoSearch *nonzeno, size_t first) {
    StateNode *node = nonzeno->plain.open.items[first].node;
    if (node->mark == LASSO_FINISHED)
        return;
    nonzeno_seek_slack_loop(nonzeno, first);
    if (!monitor_halted(nonzeno->lasso->here.generator.monitor))
        nonzeno_search_components(nonzeno, &nonzeno->ticking, node);
}

// An arc has led back to the open node at that position.
static void nonzeno_merge(NonzenoSearch *nonzeno, ComponentSearch *search, size_t position,
                          ArcFacts facts) {
    PartialComponent *last = &search->components.items[search->components.count - 1];
    for (; last->first > position; last--, search->components.count--) {
        arc_facts_join(&facts, last->entering);
        arc_facts_join(&facts, last->inside);
    }
    arc_facts_join(&last->inside, facts);
    facts = last->inside;
    if (search->open.items[last->first].node->mark == LASSO_FINISHED)
        return;
    if (facts.assigned & facts.lifted)
        nonzeno_note_lifting_loop(nonzeno->lasso, search, last->first,
                                  facts.assigned & facts.lifted);
    else if (!search->ticks && facts.delays && !(facts.bounded & ~facts.assigned))
        nonzeno_decide(nonzeno, last->first);
}

// A run on which time diverges takes an arc only finitely often if that bounds a clock that the run
// assigns only finitely often. Returns whether the other arcs of the component allow a delay.
static bool component_may_diverge(const ComponentSearch *search, PartialComponent component) {
    ArcFacts left = component.inside;
    while (left.delays && (left.bounded & ~left.assigned)) {
        ClockMask assigned = left.assigned;
        left = (ArcFacts){0};
        for (size_t i = search->open.items[component.first].first_arc; i < search->arcs.count;
             i++) {
            const ComponentArc *arc = &search->arcs.items[i];
            if (!(arc->facts.bounded & ~assigned) && component_place(search, arc->target))
                arc_facts_join(&left, arc->facts);
        }
    }
    return left.delays;
}

static void nonzeno_close_component(NonzenoSearch *nonzeno, ComponentSearch *search) {
    LassoSearch *lasso = nonzeno->lasso;
    PartialComponent component = search->components.items[--search->components.count];
    const OpenNode *first = &search->open.items[component.first];
    if (!search->ticks && component_may_diverge(search, component))
        nonzeno_decide(nonzeno, component.first);
    search->arcs.count = first->first_arc;
    while (search->open.count > component.first && successor_may_go_on(&lasso->here.generator)) {
        OpenNode open = search->open.items[--search->open.count];
        search->places.items[open.number] = 0;
        if (open.node->mark != LASSO_FINISHED && lasso_load(lasso, open.node))
            lasso_finish(lasso, open.node);
    }
}

// Unless the search is halted, no path that counts starts in the node afterwards.
static void nonzeno_search_components(NonzenoSearch *nonzeno, ComponentSearch *search,
                                      StateNode *start) {
    nonzeno_open(nonzeno, search, start, (ArcFacts){0});
    while (search->call_stack.count > 0 && successor_may_go_on(&nonzeno->lasso->here.generator)) {
        size_t position = search->call_stack.items[search->call_stack.count - 1];
        OpenNode *open = &search->open.items[position];
        if (open->arcs_left == 0) {
            search->call_stack.count--;
            if (search->components.items[search->components.count - 1].first == position)
                nonzeno_close_component(nonzeno, search);
            continue;
        }
        ComponentArc arc = search->arcs.items[open->first_arc + --open->arcs_left];
        size_t place = component_place(search, arc.target);
        if (place)
            nonzeno_merge(nonzeno, search, place - 1, arc.facts);
        else
            nonzeno_open(nonzeno, search, arc.target, arc.facts);
    }
}

static void nonzeno_run(void *data) {
    NonzenoSearch *search = data;
    while (search->starts.count > 0 && successor_may_go_on(&search->lasso->here.generator))
        nonzeno_search_components(search, &search->plain,
                                  search->starts.items[--search->starts.count]);
}

static void component_search_free(ComponentSearch *search) {
    free(search->open.items);
    free(search->arcs.items);
    free(search->components.items);
    free(search->call_stack.items);
    free(search->places.items);
}

static void nonzeno_free(void *data) {
    NonzenoSearch *search = data;
    component_search_free(&search->plain);
    component_search_free(&search->ticking);
    free(search->starts.items);
    free(search->bits);
    free(search);
}

void lasso_nonzeno_attach(LassoSearch *lasso) {
    assert(!lasso->meets);
    NonzenoSearch *search = BLOCK_OF(NonzenoSearch, 1);
    search->lasso = lasso;
    search->ticking.ticks = true;
    nonzeno_choose_bits(search);
    lasso->spare = SPARE_CLOCK_TICKS;
    lasso->meets = nonzeno_meet;
    lasso->runs = nonzeno_run;
    lasso->frees = nonzeno_free;
    lasso->data = search;
}
