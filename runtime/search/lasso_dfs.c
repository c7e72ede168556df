#include "runtime/search/lasso_dfs.h"

#include "runtime/search/evidence.h"

#include <assert.h>

// The other values of a node's mark in the depth-first search.
enum { LASSO_UNSEEN = LASSO_FINISHED + 1, LASSO_ON_STACK };

enum { MOST_FALSE_PATHS = 20, WORK_PER_ARC = 2000 };

LassoSearch *lasso_new(const Abstraction *abstraction, const CompiledQuery *query, bool symmetric,
                       PassedList *passed, size_t thread) {
    assert(thread < passed->handle_count);
    Monitor *monitor = passed->monitor;
    LassoSearch *lasso = BLOCK_OF(LassoSearch, 1);
    ModelFunction *predicate =
        query->kind == COMPILED_LEADS_TO ? query->consequence : query->predicate;
    Truth wanted = query->kind == COMPILED_POSSIBLY_ALWAYS ? TRUTH_YES : TRUTH_NO;
    lasso->is_discrete = query_is_discrete(query);
    restricted_delay_init(&lasso->here, abstraction, monitor, &lasso->tally, predicate, wanted);
    restricted_delay_init(&lasso->there, abstraction, monitor, &lasso->tally, predicate, wanted);
    lasso->symmetric = symmetric;
    if (symmetric)
        symmetry_init(&lasso->symmetry, abstraction, abstraction->kernels);
    lasso->handle = passed_handle(passed, thread, &lasso->tally);
    lasso->finished = passed;
    return lasso;
}

static void lasso_finding_free(LassoFinding *finding) {
    free(finding->root.premise.items);
    free(finding->record.constraints.items);
    free(finding->record.moves.items);
}

void lasso_free(LassoSearch *lasso) {
    if (lasso->frees)
        lasso->frees(lasso->data);
    restricted_delay_free(&lasso->here);
    restricted_delay_free(&lasso->there);
    transition_list_free(&lasso->transitions);
    symmetry_free(&lasso->symmetry);
    lasso_finding_free(&lasso->path);
    lasso_finding_free(&lasso->fault);
    free(lasso->root.premise.items);
    free(lasso->tasks.items);
    free(lasso);
}

void lasso_root_copy(LassoRoot *copy, const LassoRoot *root) {
    DbmConstraintList premise = copy->premise;
    premise.count = 0;
    constraints_append(&premise, root->premise.items, root->premise.count);
    *copy = *root;
    copy->premise = premise;
}

bool lasso_note(LassoSearch *lasso, PathEnd end, const StateNode *node) {
    LassoFinding *finding = end == PATH_FAULTS ? &lasso->fault : &lasso->path;
    if (finding->seen || monitor_halted(lasso->handle->passed->monitor))
        return false;
    *finding = (LassoFinding){.seen = true, .end = end, .node = node};
    lasso_root_copy(&finding->root, &lasso->root);
    if (end == PATH_FAULTS ? lasso->stops_at_fault : !lasso->confirms)
        monitor_halt(lasso->handle->passed->monitor, HALT_FINISHED);
    return true;
}

static bool lasso_note_fault(LassoSearch *lasso, const StateNode *node, const FaultRecord *record) {
    if (!record->raised || !lasso_note(lasso, PATH_FAULTS, node))
        return false;
    FaultRecord *copy = &lasso->fault.record;
    copy->fault = record->fault;
    constraints_append(&copy->constraints, record->constraints.items, record->constraints.count);
    for (size_t i = 0; i < record->moves.count; i++)
        LIST_ADD(copy->moves, record->moves.items[i]);
    return true;
}

static void lasso_add_piece(LassoSearch *lasso, NodeOrigin origin) {
    const SuccessorGenerator *generator = &lasso->there.generator;
    if (lasso->symmetric)
        symmetry_normalise(&lasso->symmetry, generator);
    const uint64_t *key = lasso->symmetric ? lasso->symmetry.key : generator->key;
    const Zone *zone = lasso->symmetric ? &lasso->symmetry.zone : generator->piece;
    if (passed_subsumes(lasso->finished, key, zone, LASSO_FINISHED))
        return;
    bool is_new;
    Interned *discrete = passed_key(lasso->handle, key);
    StateNode *node = passed_add_distinct(lasso->handle, discrete, passed_zone(lasso->handle, zone),
                                          origin, &is_new);
    // For p --> q the outer search counts the discrete states.
    if (lasso->root.premise_node)
        lasso->tally.discrete = 0;
    if (lasso->meets) {
        lasso->met_zone = zone;
        if (node && !monitor_halted(generator->monitor))
            lasso->meets(lasso->data, node, is_new, origin);
        return;
    }
    if (is_new)
        node->mark = LASSO_UNSEEN;
    if (node && node->mark == LASSO_UNSEEN) {
        LIST_ADD(lasso->tasks, (LassoTask){.node = node, .origin = origin});
    } else if (node && node->mark == LASSO_ON_STACK &&
               lasso_note(lasso, PATH_LOOPS, origin.parent)) {
        lasso->path.last = origin;
        lasso->path.loop_node = node;
    }
}

// The pieces of all the segments of `there` are numbered together.
typedef struct PieceCursor {
    int32_t segment;
    uint32_t number;
} PieceCursor;

#define BEFORE_FIRST_PIECE ((PieceCursor){NO_SEGMENT, UINT32_MAX})

static bool lasso_next_piece(RestrictedDelay *there, PieceCursor *cursor) {
    SuccessorGenerator *generator = &there->generator;
    cursor->number++;
    if (cursor->segment != NO_SEGMENT && successor_next_piece(generator))
        return true;
    if ((size_t)++cursor->segment >= there->segment_count)
        return false;
    successor_stand(generator, &there->segments.items[cursor->segment].zone, 0);
    return successor_first_piece(generator, &generator->target);
}

// Adds the delay successors of the state that `there` has loaded.
static void lasso_arrive(LassoSearch *lasso, NodeOrigin origin) {
    RestrictedDelay *there = &lasso->there;
    restricted_delay_partition(there);
    if (lasso_note_fault(lasso, origin.parent, &there->fault)) {
        lasso->fault.last = origin;
        lasso->fault.in_predicate = true;
    }
    restricted_delay_find_segments(there);
    for (PieceCursor cursor = BEFORE_FIRST_PIECE; lasso_next_piece(there, &cursor);) {
        origin.piece = cursor.number;
        lasso->met_segment = &there->segments.items[cursor.segment];
        lasso_add_piece(lasso, origin);
    }
}

static bool lasso_is_outside(const LassoSearch *lasso, PredicateEvaluator *evaluator) {
    if (!lasso->is_discrete)
        return false;
    Truth truth = predicate_evaluate(evaluator, lasso->here.predicate);
    return truth != lasso->here.wanted && truth != TRUTH_FAULTY;
}

// Returns whether a finished node subsumes the target, before any delay. That is sound only if the
// node holds all delays of the target too. A node that is one of several segments or pieces may
// have siblings on the stack.
static bool lasso_has_finished(const LassoSearch *lasso, const SuccessorGenerator *generator) {
    return lasso->is_discrete && !generator->abstraction->delays_leave_pieces &&
           passed_subsumes(lasso->finished, generator->key, &generator->target, LASSO_FINISHED);
}

// Leaves the target's valuations in which the spare clock is at least 1, and resets that clock.
// Returns false if there are none.
static bool lasso_tick(SuccessorGenerator *generator) {
    int32_t position = generator->target_clocks.positions[generator->network->spare_clock];
    if (!zone_constrain(&generator->target, (DbmConstraint){0, position, bound_make(-1, false)}))
        return false;
    zone_release(&generator->target, position);
    return zone_constrain(&generator->target, (DbmConstraint){position, 0, AT_MOST_ZERO});
}

// A run on which time diverges either assigns clocks for ever, or comes to a state in which it
// could wait for ever. That fails only with stopwatches.
static bool lasso_may_tick(const LassoSearch *lasso) {
    const SuccessorGenerator *generator = &lasso->here.generator;
    return lasso->ticks &&
           (generator->assignments.count > 0 || generator->network->model->has_stopwatches);
}

static void lasso_expand_page(LassoSearch *lasso, const StateNode *node) {
    SuccessorGenerator *generator = &lasso->here.generator;
    // The transitions are pushed in reverse, so that the first is searched first.
    for (size_t i = lasso->transitions.all.count; successor_may_go_on(generator) && i-- > 0;) {
        if (!successor_fire(generator, &lasso->transitions, i) ||
            !successor_delay(generator, false) || lasso_is_outside(lasso, &lasso->here.evaluator) ||
            (lasso->admits && !lasso->admits(lasso->data, generator->key)) ||
            lasso_has_finished(lasso, generator))
            continue;
        uint32_t transition = (uint32_t)(lasso->transitions.first_number + i);
        successor_load_zone(&lasso->there.generator, generator->key, &generator->target);
        lasso_arrive(lasso, (NodeOrigin){node, transition, 0});
        if (!lasso_may_tick(lasso) || !lasso_tick(generator))
            continue;
        successor_load_zone(&lasso->there.generator, generator->key, &generator->target);
        lasso_arrive(lasso, (NodeOrigin){node, transition | LASSO_TICK, 0});
    }
}

static void lasso_shuffle_tasks(LassoSearch *lasso, size_t first) {
    LassoTask *tasks = lasso->tasks.items + first;
    for (size_t left = lasso->tasks.count - first; left > 1; left--) {
        size_t other = hash_pair(lasso->expansions, lasso->shuffle_seed << 32 | left) % left;
        LassoTask last = tasks[left - 1];
        tasks[left - 1] = tasks[other];
        tasks[other] = last;
    }
}

// Pushes the successors from transition `first` on. Further pages are left to a task beneath them.
// That has to list the earlier pages again, so it takes as many transitions as all before it.
static void lasso_expand(LassoSearch *lasso, StateNode *node, size_t first) {
    SuccessorGenerator *generator = &lasso->here.generator;
    TransitionList *list = &lasso->transitions;
    if (!successor_list_at(generator, list, first))
        return;
    size_t rest = lasso->tasks.count;
    bool has_rest = list->has_more;
    if (has_rest)
        LIST_ADD(lasso->tasks, (LassoTask){.node = node, .resumes = true});
    do
        lasso_expand_page(lasso, node);
    while (list->first_number + list->all.count < 2 * first &&
           successor_list_more(generator, list));
    if (lasso->shuffle_seed)
        lasso_shuffle_tasks(lasso, rest + has_rest);
    if (has_rest)
        lasso->tasks.items[rest].origin.transition =
            (uint32_t)(list->first_number + list->all.count);
    lasso_note_fault(lasso, node, &generator->fault);
    generator->fault.raised = false;
}

bool lasso_load(LassoSearch *lasso, const StateNode *node) {
    SuccessorGenerator *generator = &lasso->here.generator;
    const Interned *zone = node_zone(node);
    if (!zone)
        return false;
    successor_load(generator, passed_read_key(lasso->handle, node->discrete), zone->words);
    successor_stand(generator, &generator->source, 0);
    return true;
}

bool lasso_is_subsumed(const LassoSearch *lasso) {
    const SuccessorGenerator *generator = &lasso->here.generator;
    return passed_subsumes(lasso->handle->passed, generator->key, &generator->target,
                           LASSO_FINISHED);
}

void lasso_finish(LassoSearch *lasso, StateNode *node) {
    // It must have its number before another thread can rely on it.
    if (lasso->evidence)
        evidence_add_source(lasso->handle->passed->monitor->options->evidence, lasso->evidence,
                            &lasso->here.generator);
    node->mark = LASSO_FINISHED;
    passed_add_to_antichain(lasso->handle, node, &lasso->here.generator.target);
}

bool lasso_notes_end(LassoSearch *lasso, const StateNode *node) {
    RestrictedDelay *here = &lasso->here;
    restricted_delay_partition(here);
    PathEnd end;
    if (!restricted_delay_finds_end(here, &end) || !lasso_note(lasso, end, node))
        return false;
    splitter_append_constraints(&here->evaluator.splitter, &lasso->path.record.constraints);
    return true;
}

static void lasso_run_task(LassoSearch *lasso, LassoTask task) {
    StateNode *node = task.node;
    if ((!task.leaves && !task.resumes && node->mark != LASSO_UNSEEN) || !lasso_load(lasso, node))
        return;
    if (task.resumes) {
        lasso_expand(lasso, node, task.origin.transition);
        return;
    }
    if (task.leaves) {
        lasso_finish(lasso, node);
        return;
    }
    if (lasso_is_subsumed(lasso))
        return;
    lasso->expansions++;
    node->mark = LASSO_ON_STACK;
    node->origin = task.origin;
    lasso->tally.explored++;
    LIST_ADD(lasso->tasks, (LassoTask){.node = node, .leaves = true});
    lasso_notes_end(lasso, node);
    if (!monitor_halted(lasso->here.generator.monitor))
        lasso_expand(lasso, node, 0);
}

void lasso_expand_all(LassoSearch *lasso, const StateNode *node) {
    assert(lasso->meets);
    SuccessorGenerator *generator = &lasso->here.generator;
    if (monitor_halted(generator->monitor))
        return;
    successor_list_first(generator, &lasso->transitions);
    do
        lasso_expand_page(lasso, node);
    while (successor_may_go_on(generator) && successor_list_more(generator, &lasso->transitions));
    lasso_note_fault(lasso, node, &generator->fault);
    generator->fault.raised = false;
}

bool lasso_ends_or_expands(LassoSearch *lasso, const StateNode *node, PathEnd *end) {
    RestrictedDelay *here = &lasso->here;
    lasso_load(lasso, node);
    restricted_delay_partition(here);
    if (restricted_delay_finds_end(here, end)) {
        splitter_append_constraints(&here->evaluator.splitter, &lasso->path.record.constraints);
        return true;
    }
    lasso_expand_all(lasso, node);
    return false;
}

void lasso_review_path(LassoSearch *lasso) {
    if (!lasso->confirms)
        return;
    if (!lasso->confirms(lasso->confirmer)) {
        lasso_finding_free(&lasso->path);
        lasso->path = (LassoFinding){0};
        lasso->false_paths++;
    }
    if (lasso->path.seen || lasso->false_paths == MOST_FALSE_PATHS)
        monitor_halt(lasso->handle->passed->monitor, HALT_FINISHED);
}

// Makes the target of `generator`, with the spare clock added, the target of `there`.
static const SuccessorGenerator *lasso_add_spare_clock(LassoSearch *lasso,
                                                       const SuccessorGenerator *generator) {
    SuccessorGenerator *there = &lasso->there.generator;
    successor_load_target(there, generator);
    if (lasso->spare == SPARE_CLOCK_TICKS)
        zone_release(&there->source, there->source_clocks.positions[there->network->spare_clock]);
    successor_stand(there, &there->source, 0);
    return there;
}

// Searches from the root, which `there` has loaded.
static void lasso_run(LassoSearch *lasso) {
    lasso_arrive(lasso, (NodeOrigin){0});
    if (lasso->runs)
        lasso->runs(lasso->data);
    int64_t last_call = tally_work_done(&lasso->tally);
    while (lasso->tasks.count > 0 && successor_may_go_on(&lasso->here.generator)) {
        if (lasso->calls_help && tally_work_done(&lasso->tally) - last_call >= lasso->patience) {
            last_call = tally_work_done(&lasso->tally);
            lasso->calls_help(lasso->team, lasso);
        }
        lasso_run_task(lasso, lasso->tasks.items[--lasso->tasks.count]);
        if (lasso->path.seen)
            lasso_review_path(lasso);
    }
}

static void lasso_load_root(LassoSearch *lasso, const LassoRoot *root) {
    successor_load(&lasso->there.generator, passed_read_key(lasso->handle, root->key),
                   root->zone->words);
}

void lasso_search_root(LassoSearch *lasso) {
    lasso_load_root(lasso, &lasso->root);
    lasso_run(lasso);
}

void lasso_search_from(LassoSearch *lasso, const SuccessorGenerator *generator) {
    if (lasso->spare != SPARE_CLOCK_UNUSED)
        generator = lasso_add_spare_clock(lasso, generator);
    if (lasso_has_finished(lasso, generator))
        return;
    successor_load_zone(&lasso->there.generator, generator->key, &generator->target);
    if (lasso_is_outside(lasso, &lasso->there.evaluator))
        return;
    lasso->root.key = passed_key(lasso->handle, generator->key);
    lasso->root.zone = passed_zone(lasso->handle, &generator->target);
    if (lasso->root.key && lasso->root.zone)
        lasso_run(lasso);
}

void lasso_use_monitor(LassoSearch *lasso, Monitor *monitor) {
    RestrictedDelay *both[] = {&lasso->here, &lasso->there};
    for (size_t i = 0; i < sizeof both / sizeof(RestrictedDelay *); i++)
        both[i]->generator.monitor = both[i]->generator.piece_splitter.monitor =
            both[i]->evaluator.splitter.monitor = monitor;
}

// The zones after a tick are narrower, and a path leaves out the constraints that they imply. So it
// needs its ticks. The first is always possible, since the spare clock has every value until then.
static void lasso_write_tick(LassoSearch *lasso, PathWriter *writer) {
    SuccessorGenerator *generator = &lasso->here.generator;
    int32_t spare = generator->network->spare_clock;
    if (lasso->has_written_tick)
        path_require_after(writer, &(DbmConstraint){0, spare, bound_make(-1, false)}, 1);
    lasso->has_written_tick = true;
    LIST_ADD(generator->assignments, (ClockAssignment){spare, 0, 0});
}

// Writes the origin's transition, and loads its target into `there`.
static void lasso_write_move(LassoSearch *lasso, const LassoRoot *root, NodeOrigin origin,
                             PathWriter *writer) {
    SuccessorGenerator *generator = &lasso->here.generator;
    if (!origin.parent) {
        lasso_load_root(lasso, root);
        return;
    }
    TransitionList *list = &lasso->transitions;
    uint32_t transition = origin.transition & ~LASSO_TICK;
    if (!successor_list_at(generator, list, transition) ||
        !successor_fire(generator, list, transition - list->first_number))
        return;
    if (origin.transition & LASSO_TICK)
        lasso_write_tick(lasso, writer);
    path_take_fired(writer, generator);
    if (successor_delay(generator, false) &&
        (!(origin.transition & LASSO_TICK) || lasso_tick(generator)))
        successor_load_zone(&lasso->there.generator, generator->key, &generator->target);
}

// Writes the origin's transition and the delay to its piece, and loads that piece into `here`.
// Returns the index of the first step of the delay.
static size_t lasso_write_arc(LassoSearch *lasso, const LassoRoot *root, NodeOrigin origin,
                              PathWriter *writer) {
    RestrictedDelay *there = &lasso->there;
    lasso_write_move(lasso, root, origin, writer);
    restricted_delay_partition(there);
    restricted_delay_find_segments(there);
    PieceCursor cursor = BEFORE_FIRST_PIECE;
    while (lasso_next_piece(there, &cursor) && cursor.number < origin.piece)
        continue;
    size_t first = writer->steps.count;
    if (!monitor_allows(there->generator.monitor, &lasso->tally, WORK_PER_ARC))
        return first;
    restricted_delay_write(there, cursor.segment, writer);
    path_require_after(writer, there->generator.piece_diagonals.items,
                       there->generator.piece_diagonals.count);
    successor_load_zone(&lasso->here.generator, there->generator.key, there->generator.piece);
    return first;
}

// A loop starts with a delay and ends with a move. Where the predicate reads clocks or zones are
// split, the delay that first led to the loop's node need not be the one that leads there again; so
// the loop is then written to start one move later.
void lasso_write(LassoSearch *lasso, const LassoFinding *finding, PathWriter *writer,
                 SymbolicPath *path) {
    assert(finding->seen && !lasso->symmetric);
    OriginList origins = rebuilder_ancestry(finding->node),
               before = rebuilder_ancestry(finding->loop_node);
    size_t premise = writer->steps.count, loop = 0;
    lasso->has_written_tick = false;
    if (lasso->spare == SPARE_CLOCK_MEASURES)
        path_set_assignments(
            writer, &(ClockAssignment){lasso->here.generator.network->spare_clock, 0, 0}, 1);
    bool has_one_delay =
        lasso->is_discrete && lasso->here.generator.abstraction->differences.count == 0;
    size_t loop_arc = before.count - has_one_delay;
    NodeOrigin closing = finding->last;
    const Monitor *monitor = lasso->here.generator.monitor;
    for (size_t arc = 0; arc < origins.count && !monitor_halted(monitor); arc++) {
        NodeOrigin origin = origins.items[origins.count - 1 - arc];
        size_t first = lasso_write_arc(lasso, &finding->root, origin, writer);
        if (finding->end == PATH_LOOPS && arc == loop_arc) {
            loop = first;
            closing = has_one_delay ? closing : origin;
        }
    }
    if (finding->end == PATH_LOOPS && !has_one_delay && !monitor_halted(monitor)) {
        size_t first = lasso_write_arc(lasso, &finding->root, finding->last, writer);
        loop = loop_arc == origins.count ? first : loop;
    }
    if ((finding->end == PATH_LOOPS || finding->in_predicate) && !monitor_halted(monitor))
        lasso_write_move(lasso, &finding->root, closing, writer);
    if (finding->in_predicate) {
        restricted_delay_partition(&lasso->there);
        path_open_step(writer, &lasso->there.evaluator.delay_condition);
    }
    if (finding->end != PATH_LOOPS && !monitor_halted(monitor))
        path_take_fault(writer, &finding->record);
    if (finding->end == PATH_REACHES && !monitor_halted(monitor)) {
        restricted_delay_partition(&lasso->here);
        path_open_step(writer, &lasso->here.evaluator.delay_condition);
        path_require_after(writer, &finding->past_limit, 1);
    }
    path_finish(writer, finding->end, path);
    path->premise = premise;
    path->loop = loop;
    free(origins.items);
    free(before.items);
}
