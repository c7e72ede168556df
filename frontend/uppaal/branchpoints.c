#include "frontend/uppaal/uppaal.h"

#include "support/diag.h"

// One step cannot synchronise twice, so this branch leads to a new committed location, and an edge
// from there does the rest. Returns that location's name.
static AstNode *add_detour(Context *context, AstNode *members, const AstNode *edge,
                           AstNode *clauses) {
    Arena *arena = &context->arena;
    Span span = node_find(clauses, NODE_SYNC)->span;
    diag_report(context, WARNING_SYNCHRONIZING_BRANCH, span,
                "both this branch and an edge into its branch point synchronise; the branch is "
                "read as a second step, from a committed location");
    AstNode *name =
        node_leaf(arena, NODE_NAME, span,
                  name_format(context, "%s_branch_%zu", edge->items[1]->text, members->count));
    AstNode *location = NODE_OF(arena, NODE_LOCATIONS, span, NODE_OF(arena, NODE_LIST, span, name),
                                node_leaf(arena, NODE_LIST, span, NULL));
    location->flags = FLAG_COMMITTED | FLAG_ANONYMOUS;
    node_append(arena, members, location);
    node_append(arena, members,
                NODE_OF(arena, NODE_EDGE, edge->span, NULL, name, edge->items[2], clauses));
    return name;
}

static void add_branch(Context *context, const Map *points, AstNode *members, const AstNode *edge,
                       bool follows_sync) {
    AstNode *branches = map_get(points, edge->items[1]->text);
    Arena *arena = &context->arena;
    if (map_get(points, edge->items[2]->text)) {
        diag_refuse(context, edge->span, "an edge between two branch points is not supported");
        branches->flags |= FLAG_DAMAGED;
        return;
    }
    AstNode *weight = NULL, *clauses = node_leaf(arena, NODE_LIST, edge->span, NULL);
    FOR_EACH (AstNode *, clause, *edge->items[3]) {
        if (clause->kind == NODE_WEIGHT)
            weight = clause->items[0];
        else if (clause->kind != NODE_UNCONTROLLABLE) // as every branch is
            node_append(arena, clauses, clause);
    }
    AstNode *target = edge->items[2];
    bool needs_detour =
        follows_sync && node_find(clauses, NODE_SYNC) && !node_find(clauses, NODE_GUARD);
    if (needs_detour) {
        AstNode *mark = node_find(edge->items[3], NODE_UNCONTROLLABLE);
        if (mark)
            node_append(arena, clauses, mark);
        target = add_detour(context, members, edge, clauses);
        clauses = node_leaf(arena, NODE_LIST, edge->span, NULL);
    }
    AstNode *branch = NODE_OF(arena, NODE_BRANCH, edge->span, weight, target, clauses);
    branch->notes = edge->notes;
    branch->flags = needs_detour ? FLAG_COMMITTED : 0;
    node_append(arena, branches, branch);
}

// False if the edge leads nowhere.
static bool enter_point(Context *context, AstNode *edge, AstNode *branches) {
    if (branches->count == 0 && !(branches->flags & FLAG_DAMAGED))
        diag_error(context, branches->span, "no edge leaves this branch point");
    edge->items[2] = branches;
    if (edge->notes && edge->notes->drawing)
        edge->notes->drawing->at = node_drawing(branches).at;
    return branches->count > 0;
}

void uppaal_fold_branchpoints(Context *context, AstNode *automaton) {
    Arena *arena = &context->arena;
    AstNode *members = automaton->items[2];
    Map points = {0}; // by name: the list of its branches
    FOR_EACH (const AstNode *, member, *members) {
        for (size_t i = 0; member->kind == NODE_BRANCHPOINTS && i < member->count; i++) {
            AstNode *branches = node_leaf(arena, NODE_LIST, member->items[i]->span, NULL);
            branches->flags = FLAG_OWN_SCOPE;
            branches->notes = member->notes;
            map_put(arena, &points, member->items[i]->text, branches);
        }
    }
    Map entered_with_sync = {0}; // by name
    FOR_EACH (AstNode *, member, *members)
        if (member->kind == NODE_EDGE && node_find(member->items[3], NODE_SYNC))
            map_put(arena, &entered_with_sync, member->items[2]->text, member);
    FOR_EACH (AstNode *, member, *members)
        if (member->kind == NODE_EDGE && map_get(&points, member->items[1]->text))
            add_branch(context, &points, members, member,
                       map_get(&entered_with_sync, member->items[1]->text) != NULL);
    size_t kept = 0;
    FOR_EACH (AstNode *, member, *members) {
        if (member->kind == NODE_EDGE) {
            AstNode *branches = map_get(&points, member->items[2]->text);
            if (map_get(&points, member->items[1]->text) ||
                (branches && !enter_point(context, member, branches)))
                continue;
        }
        members->items[kept++] = member;
    }
    members->count = kept;
}
