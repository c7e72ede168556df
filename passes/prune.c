#include "passes/core.h"

#include "ir/modes.h"
#include "ir/net.h"
#include "ir/special_functions.h"
#include "ir/walk.h"
#include "support/diag.h"

// The variables, typedefs, functions, instances, automata and types that something uses.
typedef struct Uses {
    Arena arena;
    Map used;
    Map emptiness;     // for each of them that needs an empty range: that range
    const Type *empty; // an empty range that something noted needs, since this was last cleared
} Uses;

static bool note_expr(const Expr *expr, void *data);

static bool note(Uses *uses, const void *thing) {
    if (thing && !uses->empty)
        uses->empty = map_get(&uses->emptiness, thing);
    bool first = thing && !map_get(&uses->used, thing);
    if (first)
        map_put(&uses->arena, &uses->used, thing, thing);
    return first;
}

static void note_type(Uses *uses, const Type *type) {
    if (!note(uses, type))
        return;
    const Type *outer = uses->empty;
    uses->empty = type_is_empty(type) ? type : NULL;
    note(uses, type->alias);
    expr_visit(type->low, note_expr, uses);
    expr_visit(type->high, note_expr, uses);
    expr_visit(type->size, note_expr, uses);
    note_type(uses, type->index);
    note_type(uses, type->element);
    FOR_EACH (Field, field, type->fields)
        note_type(uses, field.type);
    if (uses->empty)
        map_put(&uses->arena, &uses->emptiness, type, uses->empty);
    else
        uses->empty = outer;
}

static bool note_expr(const Expr *expr, void *data) {
    if (expr->kind == EXPR_VARIABLE)
        note(data, expr->variable);
    else if (expr->kind == EXPR_CALL)
        note(data, expr->function);
    else if (expr->kind == EXPR_QUANTIFIER)
        note_type(data, expr->variable->type);
    return true;
}

static void note_slot(Expr **slot, void *uses) {
    expr_visit(*slot, note_expr, uses);
}

static void note_types_of(Uses *uses, const VariableList *variables) {
    FOR_EACH (const Variable *, variable, *variables)
        note_type(uses, variable->type);
}

static void note_local_types(Uses *uses, const Stmt *statement) {
    if (!statement)
        return;
    if (statement->variable)
        note_type(uses, statement->variable->type);
    if (statement->type_name)
        note_type(uses, statement->type_name->definition);
    note_local_types(uses, statement->body);
    note_local_types(uses, statement->otherwise);
    FOR_EACH (const Stmt *, inner, statement->statements)
        note_local_types(uses, inner);
}

static void note_declaration(Uses *uses, Decl *decl) {
    walk_declaration(decl, note_slot, uses);
    if (decl->kind == DECL_VARIABLE) {
        note_type(uses, decl->variable->type);
    } else if (decl->kind == DECL_TYPEDEF) {
        note_type(uses, decl->type_name->definition);
    } else if (decl->kind == DECL_FUNCTION) {
        note_type(uses, decl->function->result);
        note_types_of(uses, &decl->function->parameters);
        note_local_types(uses, decl->function->body);
    } else if (decl->kind == DECL_INSTANCE) {
        note_types_of(uses, &decl->instance->parameters);
    }
}

static void note_select_types(Uses *uses, const Edge *edge) {
    note_types_of(uses, &edge->selects);
    FOR_EACH (const Branch *, branch, edge->branches)
        note_types_of(uses, &branch->selects);
}

static void note_automaton(Uses *uses, Automaton *automaton) {
    walk_automaton(automaton, note_slot, uses);
    note_types_of(uses, &automaton->parameters);
    FOR_EACH (Decl *, decl, automaton->declarations)
        note_declaration(uses, decl);
    FOR_EACH (const Edge *, edge, automaton->edges)
        note_select_types(uses, edge);
    FOR_EACH (const Rule *, rule, automaton->rules) {
        note_select_types(uses, rule->loop);
        FOR_EACH (RuleItem, item, rule->items)
            note_select_types(uses, item.edge);
    }
    if (automaton->modes)
        FOR_EACH (const Edge *, edge, automaton->modes->edges)
            note_select_types(uses, edge);
    if (automaton->net)
        FOR_EACH (NetRule, rule, automaton->net->rules)
            expr_visit(rule.guard, note_expr, uses);
}

static void note_instance(Uses *uses, const Instance *instance) {
    for (; instance; instance = instance->base) {
        note(uses, instance);
        note(uses, instance->automaton);
    }
}

static const void *decl_subject(const Decl *decl) {
    const void *subjects[] = {decl->variable, decl->type_name, decl->function, decl->instance};
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        if (subjects[i])
            return subjects[i];
    return NULL;
}

static bool is_needed(const Uses *uses, const Decl *decl) {
    if (decl_subject(decl) && map_get(&uses->used, decl_subject(decl)))
        return true;
    return !decl->imported || decl->kind == DECL_CHANNEL_PRIORITY ||
           function_is_special(decl->function);
}

static void prune_automata(Uses *uses, Model *model) {
    FOR_EACH (const SystemEntry *, entry, model->system) {
        note(uses, entry->automaton);
        note_instance(uses, entry->instance);
    }
    FOR_EACH (const Decl *, decl, model->declarations)
        if (!decl->imported)
            note_instance(uses, decl->instance);
    size_t kept = 0;
    FOR_EACH (Automaton *, automaton, model->automata) {
        // Nets and plants are asked about without a system line.
        if (automaton->imported && !automaton->net && !automaton->plant &&
            !map_get(&uses->used, automaton))
            continue;
        note_automaton(uses, automaton);
        model->automata.items[kept++] = automaton;
    }
    model->automata.count = kept;
}

// A declaration uses only earlier ones, so one pass backwards finds all that are needed.
static void prune_declarations(Uses *uses, DeclList *declarations) {
    for (size_t i = declarations->count; i-- > 0;)
        if (is_needed(uses, declarations->items[i]))
            note_declaration(uses, declarations->items[i]);
    size_t kept = 0;
    FOR_EACH (Decl *, decl, *declarations)
        if (is_needed(uses, decl))
            declarations->items[kept++] = decl;
    declarations->count = kept;
}

void pass_prune(Model *model, const PassOptions *options) {
    (void)options;
    Uses uses = {0};
    FOR_EACH (Query *, query, model->queries)
        walk_query(query, note_slot, &uses);
    FOR_EACH (const Expr *, update, model->before_update)
        expr_visit(update, note_expr, &uses);
    FOR_EACH (const Expr *, update, model->after_update)
        expr_visit(update, note_expr, &uses);
    prune_automata(&uses, model);
    prune_declarations(&uses, &model->declarations);
    arena_free(&uses.arena);
}

// Ends the survey of one thing. Returns the empty range that it needs, or NULL.
static const Type *take_empty(Uses *uses, const void *thing) {
    const Type *empty = uses->empty;
    if (empty && thing)
        map_put(&uses->arena, &uses->emptiness, thing, empty);
    uses->empty = NULL;
    return empty;
}

static void reject_empty(Model *model, const Type *empty, Span span, const char *user) {
    if (!empty)
        return;
    diag_error(model->context, empty->low->span, "this range or array is empty");
    diag_note(model->context, span, "%s needs it", user);
}

static void warn_of_empty(Model *model, Span span, Name name) {
    diag_report(model->context, WARNING_IGNORED_CONSTRUCT, span,
                "'%s' needs an empty range or array and is not used, so it is left out", name);
}

// Instances come last, since they use automata.
static void find_emptiness(Uses *uses, Model *model) {
    FOR_EACH (Decl *, decl, model->declarations) {
        if (decl->kind != DECL_INSTANCE)
            note_declaration(uses, decl);
        const Type *empty = take_empty(uses, decl_subject(decl));
        if (decl->kind == DECL_CHANNEL_PRIORITY || function_is_special(decl->function))
            reject_empty(model, empty, decl->span, "this declaration");
    }
    FOR_EACH (Automaton *, automaton, model->automata) {
        note_automaton(uses, automaton);
        const Type *empty = take_empty(uses, automaton);
        if (automaton->net || automaton->plant)
            reject_empty(model, empty, automaton->span, "this declaration");
    }
    FOR_EACH (Decl *, decl, model->declarations)
        if (decl->kind == DECL_INSTANCE) {
            note_declaration(uses, decl);
            note_instance(uses, decl->instance);
            take_empty(uses, decl->instance);
        }
}

static void check_system_is_not_empty(Uses *uses, Model *model) {
    FOR_EACH (const SystemEntry *, entry, model->system) {
        note(uses, entry->automaton);
        note(uses, entry->instance);
        reject_empty(model, take_empty(uses, NULL), entry->span, "this process");
    }
    const ExprList *hooks[] = {&model->before_update, &model->after_update};
    for (size_t i = 0; i < COUNT_OF(hooks); i++)
        FOR_EACH (const Expr *, update, *hooks[i]) {
            expr_visit(update, note_expr, uses);
            reject_empty(model, take_empty(uses, NULL), update->span, "this update");
        }
    FOR_EACH (Query *, query, model->queries) {
        walk_query(query, note_slot, uses);
        if (take_empty(uses, NULL))
            *query = (Query){.name = query->name,
                             .span = query->span,
                             .text = query->text,
                             .reason = "it needs an empty range or array"};
    }
}

static void drop_what_needs_emptiness(const Uses *uses, Model *model) {
    size_t kept = 0;
    FOR_EACH (Decl *, decl, model->declarations) {
        if (!decl_subject(decl) || !map_get(&uses->emptiness, decl_subject(decl)))
            model->declarations.items[kept++] = decl;
        else if (!decl->imported)
            warn_of_empty(model, decl->span, decl_name(decl));
    }
    model->declarations.count = kept;
    kept = 0;
    FOR_EACH (Automaton *, automaton, model->automata) {
        if (!map_get(&uses->emptiness, automaton))
            model->automata.items[kept++] = automaton;
        else if (!automaton->imported)
            warn_of_empty(model, automaton->span, automaton->name);
    }
    model->automata.count = kept;
}

void prune_empty_ranges(Model *model) {
    Uses uses = {0};
    find_emptiness(&uses, model);
    check_system_is_not_empty(&uses, model);
    if (!diag_failed(model->context))
        drop_what_needs_emptiness(&uses, model);
    arena_free(&uses.arena);
}
