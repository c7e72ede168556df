#include "ir/walk.h"

#include "ir/modes.h"

static void walk_slot(Expr **slot, SlotVisitor *visit, void *data) {
    if (*slot)
        visit(slot, data);
}

static void walk_list(ExprList *list, SlotVisitor *visit, void *data) {
    for (size_t i = 0; i < list->count; i++)
        visit(&list->items[i], data);
}

void walk_statement(Stmt *statement, SlotVisitor *visit, void *data) {
    if (!statement)
        return;
    if (statement->kind == STMT_VARIABLE)
        walk_slot(&statement->variable->initializer, visit, data);
    walk_list(&statement->setup, visit, data);
    walk_slot(&statement->expr, visit, data);
    walk_list(&statement->step, visit, data);
    walk_statement(statement->body, visit, data);
    walk_statement(statement->otherwise, visit, data);
    FOR_EACH (Stmt *, inner, statement->statements)
        walk_statement(inner, visit, data);
}

void walk_declaration(Decl *decl, SlotVisitor *visit, void *data) {
    if (decl->kind == DECL_VARIABLE)
        walk_slot(&decl->variable->initializer, visit, data);
    else if (decl->kind == DECL_FUNCTION)
        walk_statement(decl->function->body, visit, data);
    else if (decl->kind == DECL_INSTANCE)
        walk_list(&decl->instance->arguments, visit, data);
    for (size_t i = 0; i < decl->ranks.count; i++)
        walk_slot(&decl->ranks.items[i].channel, visit, data);
}

void walk_declarations(DeclList *declarations, SlotVisitor *visit, void *data) {
    FOR_EACH (Decl *, decl, *declarations)
        walk_declaration(decl, visit, data);
}

void walk_location(Location *location, SlotVisitor *visit, void *data) {
    walk_slot(&location->invariant, visit, data);
    walk_slot(&location->rate, visit, data);
    walk_slot(&location->rate_divisor, visit, data);
}

void walk_edge(Edge *edge, SlotVisitor *visit, void *data) {
    walk_slot(&edge->guard, visit, data);
    walk_slot(&edge->channel, visit, data);
    walk_slot(&edge->deadline_when, visit, data);
    walk_list(&edge->updates, visit, data);
    FOR_EACH (Branch *, branch, edge->branches) {
        walk_slot(&branch->weight, visit, data);
        walk_list(&branch->updates, visit, data);
    }
}

void walk_automaton(Automaton *automaton, SlotVisitor *visit, void *data) {
    walk_declarations(&automaton->declarations, visit, data);
    FOR_EACH (Action *, action, automaton->actions) {
        walk_slot(&action->duration, visit, data);
        walk_slot(&action->longest, visit, data);
    }
    FOR_EACH (Location *, location, automaton->locations)
        walk_location(location, visit, data);
    FOR_EACH (Edge *, edge, automaton->edges)
        walk_edge(edge, visit, data);
    FOR_EACH (Rule *, rule, automaton->rules) {
        walk_edge(rule->loop, visit, data);
        FOR_EACH (RuleItem, item, rule->items)
            if (!item.by_label)
                walk_edge(item.edge, visit, data);
    }
    if (automaton->modes)
        walk_modes(automaton->modes, visit, data);
}

void walk_query(Query *query, SlotVisitor *visit, void *data) {
    walk_slot(&query->predicate, visit, data);
    walk_slot(&query->consequence, visit, data);
    walk_slot(&query->within, visit, data);
    walk_list(&query->values, visit, data);
    for (size_t i = 0; i < COUNT_OF(query->paths); i++) {
        PathFormula *path = &query->paths[i];
        walk_slot(&path->bound.clock, visit, data);
        walk_slot(&path->bound.limit, visit, data);
        walk_slot(&path->holding, visit, data);
        walk_slot(&path->goal, visit, data);
    }
}

void walk_model(Model *model, SlotVisitor *visit, void *data) {
    walk_declarations(&model->declarations, visit, data);
    FOR_EACH (Automaton *, automaton, model->automata)
        walk_automaton(automaton, visit, data);
    walk_list(&model->before_update, visit, data);
    walk_list(&model->after_update, visit, data);
    FOR_EACH (Query *, query, model->queries)
        walk_query(query, visit, data);
}

void walk_rewrite_slot(Expr **slot, void *rewriter) {
    const Rewriter *how = rewriter;
    *slot = expr_rewrite(how->model, *slot, how->replace, how->data);
}

void walk_inspect_slot(Expr **slot, void *inspector) {
    const Inspector *how = inspector;
    expr_visit(*slot, how->visit, how->data);
}

void walk_rewrite_queries(Model *model, ExprReplacer *replace, void *data) {
    FOR_EACH (Query *, query, model->queries)
        walk_query(query, walk_rewrite_slot, &(Rewriter){model, replace, data});
}
