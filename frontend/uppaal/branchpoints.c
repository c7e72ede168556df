#include "frontend/uppaal/uppaal.h"

#include "support/diag.h"

static void add_branch(Context *context, const Map *points, Node *edge, Node *branches) {
    Arena *arena = &context->arena;
    if (map_get(points, edge->items[2]->text)) {
        diag_refuse(context, edge->span, "an edge between two branch points is not supported");
        branches->flags |= FLAG_DAMAGED;
        return;
    }
    Node *weight = NULL, *clauses = node_leaf(arena, NODE_LIST, edge->span, NULL);
    FOR_EACH (Node *, clause, *edge->items[3]) {
        if (clause->kind == NODE_WEIGHT)
            weight = clause->items[0];
        else
            node_append(arena, clauses, clause);
    }
    Node *branch = NODE_OF(arena, NODE_BRANCH, edge->span, weight, edge->items[2], clauses);
    branch->notes = edge->notes;
    node_append(arena, branches, branch);
}

// False if the edge leads nowhere.
static bool enter_point(Context *context, Node *edge, Node *branches) {
    if (branches->count == 0 && !(branches->flags & FLAG_DAMAGED))
        diag_error(context, branches->span, "no edge leaves this branch point");
    edge->items[2] = branches;
    if (edge->notes && edge->notes->drawing)
        edge->notes->drawing->at = node_drawing(branches).at;
    return branches->count > 0;
}

void uppaal_fold_branchpoints(Context *context, Node *automaton) {
    Arena *arena = &context->arena;
    Node *members = automaton->items[2];
    Map points = {0}; // by name: the list of its branches
    FOR_EACH (const Node *, member, *members) {
        for (size_t i = 0; member->kind == NODE_BRANCHPOINTS && i < member->count; i++) {
            Node *branches = node_leaf(arena, NODE_LIST, member->items[i]->span, NULL);
            branches->flags = FLAG_OWN_SCOPE;
            branches->notes = member->notes;
            map_put(arena, &points, member->items[i]->text, branches);
        }
    }
    FOR_EACH (Node *, member, *members)
        if (member->kind == NODE_EDGE && map_get(&points, member->items[1]->text))
            add_branch(context, &points, member, map_get(&points, member->items[1]->text));
    size_t kept = 0;
    FOR_EACH (Node *, member, *members) {
        if (member->kind == NODE_EDGE) {
            Node *branches = map_get(&points, member->items[2]->text);
            if (map_get(&points, member->items[1]->text) ||
                (branches && !enter_point(context, member, branches)))
                continue;
        }
        members->items[kept++] = member;
    }
    members->count = kept;
}
