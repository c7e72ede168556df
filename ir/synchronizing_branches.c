#include "ir/synchronizing_branches.h"

#include <assert.h>

EdgeList edge_split_by_branch(Model *model, const Edge *edge) {
    EdgeList parts = {0};
    bool synchronizes = false;
    FOR_EACH (const Branch *, branch, edge->branches)
        synchronizes |= branch->sync != SYNC_NONE;
    assert(!synchronizes || edge->sync == SYNC_NONE);
    for (size_t i = 0; synchronizes && i < edge->branches.count; i++) {
        Edge whole = *edge;
        whole.branches = (BranchList){&edge->branches.items[i], 1, 1};
        Edge *part = edge_copy(model, &whole);
        Branch *branch = part->branches.items[0];
        part->is_part = true;
        part->part_count = edge->branches.count;
        part->branch_selects = branch->selects;
        part->sync = branch->sync;
        part->channel = branch->channel;
        part->comments = i ? (Comments){0} : edge->comments;
        FOR_EACH (Variable *, select, branch->selects)
            VEC_PUSH(model->arena, part->selects, select);
        branch->selects = (VariableList){0};
        branch->sync = SYNC_NONE;
        branch->channel = NULL;
        VEC_PUSH(model->arena, parts, part);
    }
    return parts;
}

bool edge_parts_belong_together(const Edge *one, const Edge *other) {
    return one->is_part && other->is_part && one->source == other->source &&
           one->span.begin == other->span.begin &&
           (one->guard && other->guard ? expr_equal(one->guard, other->guard)
                                       : one->guard == other->guard);
}

static bool have_same_updates(const Edge *one, const Edge *other) {
    bool same = one->updates.count == other->updates.count;
    for (size_t i = 0; same && i < one->updates.count; i++)
        same = expr_equal(one->updates.items[i], other->updates.items[i]);
    return same;
}

static bool has_select(const VariableList *selects, const Variable *select) {
    FOR_EACH (const Variable *, own, *selects)
        if (own == select)
            return true;
    return false;
}

static Branch *branch_of_part(Arena *arena, const Edge *whole, const Edge *part,
                              bool takes_updates) {
    Branch *branch = arena_copy(arena, part->branches.items[0], sizeof *branch);
    branch->part = part;
    branch->sync = part->sync;
    branch->channel = part->channel;
    FOR_EACH (Variable *, select, part->selects)
        if (!has_select(&whole->selects, select))
            VEC_PUSH(arena, branch->selects, select);
    if (takes_updates) {
        branch->updates = part->updates;
        VEC_UNSHARE(arena, branch->updates);
        FOR_EACH (Expr *, update, part->branches.items[0]->updates)
            VEC_PUSH(arena, branch->updates, update);
    }
    return branch;
}

// A pass may have left the parts with different selects and updates, which then go to the branches.
static Edge *join_parts(Model *model, const EdgeList *parts) {
    Edge *whole = edge_copy(model, parts->items[0]);
    bool updates_differ = false;
    FOR_EACH (const Edge *, part, *parts)
        updates_differ |= !have_same_updates(whole, part);
    whole->selects.count = whole->branches.count = 0;
    FOR_EACH (Variable *, select, parts->items[0]->selects) {
        bool is_shared = !has_select(&whole->branch_selects, select);
        FOR_EACH (const Edge *, part, *parts)
            is_shared &= has_select(&part->selects, select);
        if (is_shared)
            VEC_PUSH(model->arena, whole->selects, select);
    }
    whole->branch_selects = (VariableList){0};
    whole->updates.count = updates_differ ? 0 : whole->updates.count;
    whole->is_part = false;
    whole->sync = SYNC_NONE;
    whole->channel = NULL;
    FOR_EACH (const Edge *, part, *parts)
        VEC_PUSH(model->arena, whole->branches,
                 branch_of_part(model->arena, whole, part, updates_differ));
    return whole;
}

EdgeList automaton_joined_edges(Model *model, const Automaton *automaton) {
    const EdgeList *edges = &automaton->edges;
    EdgeList joined = {0};
    Map used = {0};
    FOR_EACH (Edge *, edge, *edges) {
        if (map_get(&used, edge))
            continue;
        EdgeList parts = {0};
        for (size_t i = edge_index; edge->is_part && i < edges->count; i++)
            if (edge_parts_belong_together(edge, edges->items[i])) {
                VEC_PUSH(model->arena, parts, edges->items[i]);
                map_put(model->arena, &used, edges->items[i], edge);
            }
        VEC_PUSH(model->arena, joined, parts.count ? join_parts(model, &parts) : edge);
    }
    return joined;
}

// As edges of their own, branches would be chosen by the controller, or by a sender without regard
// to their weights.
const char *edge_parts_obstacle(const Model *model, const Query *query) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges) {
            if (edge->is_part && !edge->uncontrollable && query_is_game(query))
                return "games are not supported where a branch of a controllable edge synchronises";
            if (edge->is_part && edge->sync == SYNC_RECEIVE && query_is_statistical(query))
                return "statistical queries are not supported where a branch receives on a channel";
        }
    return NULL;
}
