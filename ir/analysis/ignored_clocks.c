#include "ir/analysis/ignored_clocks.h"

#include "ir/walk.h"

// The hybrid clocks of one variable, or its plain ones.
typedef struct ClockGroup {
    bool tested;
    bool irregular;                     // it has a rate, or is set to more than an integer
    bool binds_ignored, binds_followed; // of a reference: what is among its arguments
} ClockGroup;

// A reference parameter and one of its arguments, with the type of a clock that they share.
typedef struct ClockLink {
    const Variable *parameter, *argument;
    const Type *parameter_clock, *argument_clock;
} ClockLink;

struct IgnoredClocks {
    Arena *arena;
    ClockGroup *groups; // two for each variable id
    VEC(ClockLink) links;
    VEC(const Expr *) copies; // each `y = x` in which both sides lie in a variable
};

static ClockGroup *group_of(const IgnoredClocks *ignored, const Variable *variable,
                            const Type *clock) {
    return &ignored->groups[2 * (size_t)variable->id + clock->hybrid];
}

bool ignored_clocks_has(const IgnoredClocks *ignored, const Variable *variable, const Type *clock) {
    const ClockGroup *group = group_of(ignored, variable, clock);
    return !group->tested && !group->binds_followed &&
           (clock->hybrid || group->irregular || group->binds_ignored);
}

static bool note_tested(const Expr *expr, void *data) {
    const Variable *root = expr_root_variable(expr);
    if (!root || !type_contains(expr->type, TYPE_CLOCK))
        return true;
    bool single = expr->type->kind == TYPE_CLOCK;
    group_of(data, root, single ? expr->type : &type_clock)->tested = true;
    group_of(data, root, single ? expr->type : &type_hybrid_clock)->tested = true;
    return false;
}

static void note_test_of(IgnoredClocks *ignored, const Expr *clock) {
    const Variable *root = clock ? expr_root_variable(clock) : NULL;
    if (!root || root->is_reference || !clock->type->hybrid)
        expr_visit(clock, note_tested, ignored);
}

// Zones test no clock inside a function, an update or a rate: that code is dropped or refused.
static bool note_tests(const Expr *expr, void *data) {
    ClockAtom atom;
    if (clock_atom_read(expr, &atom)) {
        note_test_of(data, atom.clock);
        note_test_of(data, atom.minus);
    }
    return expr->kind != EXPR_RATE && (expr->effects & EFFECT_READS_CLOCK);
}

static bool note_measured(const Expr *expr, void *data) {
    if (expr->type->kind != TYPE_CLOCK)
        return true;
    note_test_of(data, expr);
    return false;
}

static void link_parts(IgnoredClocks *ignored, ClockLink link) {
    const Type *parameter = link.parameter_clock = type_base(link.parameter_clock);
    const Type *argument = link.argument_clock = type_base(link.argument_clock);
    if (parameter->kind == TYPE_CLOCK && argument->kind == TYPE_CLOCK)
        VEC_PUSH(ignored->arena, ignored->links, link);
    for (size_t i = 0; i < parameter->fields.count && i < argument->fields.count; i++)
        link_parts(ignored,
                   (ClockLink){link.parameter, link.argument, parameter->fields.items[i].type,
                               argument->fields.items[i].type});
}

static void link_arguments(IgnoredClocks *ignored, const VariableList *parameters,
                           Expr *const *arguments) {
    FOR_EACH (const Variable *, parameter, *parameters) {
        const Expr *argument = arguments[parameter_index];
        const Variable *root = expr_root_variable(argument);
        if (!parameter->is_reference || !type_contains(parameter->type, TYPE_CLOCK))
            continue;
        if (root) {
            link_parts(ignored, (ClockLink){parameter, root, parameter->type, argument->type});
            continue;
        }
        // It is not known which clock it is, so nothing is dropped.
        expr_visit(argument, note_tested, ignored);
        group_of(ignored, parameter, &type_clock)->binds_followed = true;
        group_of(ignored, parameter, &type_hybrid_clock)->binds_followed = true;
    }
}

static bool note_settings(const Expr *expr, void *data) {
    IgnoredClocks *ignored = data;
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL)
        link_arguments(ignored, &expr->function->parameters,
                       expr->operands + (expr->kind == EXPR_MEMBER_CALL));
    if (expr->kind != EXPR_RATE && expr->kind != EXPR_ASSIGN)
        return true;
    const Expr *target = expr->operands[0];
    const Variable *root = expr_root_variable(target);
    if (root && expr_copies_clock(expr) && expr_root_variable(expr->operands[1]))
        VEC_PUSH(ignored->arena, ignored->copies, expr);
    else if (root && target->type->kind == TYPE_CLOCK)
        group_of(ignored, root, target->type)->irregular |=
            expr->kind == EXPR_RATE || !type_is_discrete(expr->operands[1]->type);
    return true;
}

static void survey_model(IgnoredClocks *ignored, Model *model) {
    walk_model(model, walk_inspect_slot, &(Inspector){note_settings, ignored});
    FOR_EACH (const Decl *, decl, model->declarations) {
        const Instance *instance = decl->kind == DECL_INSTANCE ? decl->instance : NULL;
        if (instance)
            link_arguments(ignored,
                           instance->base ? &instance->base->parameters
                                          : &instance->automaton->parameters,
                           instance->arguments.items);
    }
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (const Location *, location, automaton->locations)
            expr_visit(location->invariant, note_tests, ignored);
        FOR_EACH (const Edge *, edge, automaton->edges)
            expr_visit(edge->guard, note_tests, ignored);
    }
}

// Returns whether that changed it.
static bool raise_flag(bool *flag, bool value) {
    bool changed = value && !*flag;
    *flag |= value;
    return changed;
}

static bool spread_to_arguments(IgnoredClocks *ignored) {
    bool changed = false;
    FOR_EACH (ClockLink, link, ignored->links) {
        const ClockGroup *parameter = group_of(ignored, link.parameter, link.parameter_clock);
        ClockGroup *argument = group_of(ignored, link.argument, link.argument_clock);
        changed |= raise_flag(&argument->tested, parameter->tested);
        changed |= raise_flag(&argument->irregular, parameter->irregular);
    }
    return changed;
}

// A clock that is copied to a tested one is tested. A copy of an irregular clock is irregular.
static bool spread_over_copies(IgnoredClocks *ignored) {
    bool changed = false;
    FOR_EACH (const Expr *, copy, ignored->copies) {
        const Expr *to = copy->operands[0], *from = copy->operands[1];
        ClockGroup *target = group_of(ignored, expr_root_variable(to), to->type);
        ClockGroup *source = group_of(ignored, expr_root_variable(from), from->type);
        changed |= raise_flag(&source->tested, target->tested && !from->type->hybrid);
        changed |= raise_flag(&target->irregular, source->irregular || from->type->hybrid);
    }
    return changed;
}

static bool spread_to_parameters(IgnoredClocks *ignored) {
    bool changed = false;
    FOR_EACH (ClockLink, link, ignored->links) {
        ClockGroup *parameter = group_of(ignored, link.parameter, link.parameter_clock);
        ClockGroup argument = *group_of(ignored, link.argument, link.argument_clock);
        if (!link.argument->is_reference) {
            argument.binds_ignored =
                ignored_clocks_has(ignored, link.argument, link.argument_clock);
            argument.binds_followed = !argument.binds_ignored;
        }
        changed |= raise_flag(&parameter->binds_ignored, argument.binds_ignored);
        changed |= raise_flag(&parameter->binds_followed, argument.binds_followed);
    }
    return changed;
}

const IgnoredClocks *ignored_clocks_find(Model *model, const QueryList *queries) {
    IgnoredClocks *ignored = ARENA_NEW(model->arena, IgnoredClocks);
    ignored->arena = model->arena;
    ignored->groups = ARENA_ARRAY(model->arena, ClockGroup, 2 * (size_t)model->variable_count);
    survey_model(ignored, model);
    FOR_EACH (Query *, query, *queries) {
        walk_query(query, walk_inspect_slot, &(Inspector){note_tests, ignored});
        FOR_EACH (const Expr *, value, query->values)
            expr_visit(value, note_measured, ignored);
    }
    while (spread_to_arguments(ignored) || spread_over_copies(ignored))
        continue;
    while (spread_to_parameters(ignored))
        continue;
    return ignored;
}
