// Whole-number twins of the constant doubles that bound clocks.
#include "backends/uppaal/adapt.h"

#include "ir/eval/eval.h"
#include "ir/walk.h"

// What scaling wrote: `fint(round(storage * factor))`, where the storage is a part of a constant.
typedef struct ScaledUse {
    Expr *rounded;
    Expr *root;    // an EXPR_VARIABLE or EXPR_MEMBER
    ExprList path; // the indexes and fields from the root outwards
} ScaledUse;

typedef struct TwinMaker {
    Model *model;
    Map twins;   // Variable, by the original, the factor and the fields of the path
    Map clamped; // the uses of a twin around which scaling has spelled out the range
} TwinMaker;

static bool read_scaled_use(Model *model, Expr *expr, ScaledUse *use) {
    if (expr->kind != EXPR_BUILTIN || expr->builtin != BUILTIN_fint || !expr->computes_time)
        return false;
    ExprList inwards = {0};
    *use = (ScaledUse){expr, expr->operands[0]->operands[0]->operands[0], {0}};
    for (; use->root->kind == EXPR_INDEX || use->root->kind == EXPR_FIELD;
         use->root = use->root->operands[0])
        VEC_PUSH(model->arena, inwards, use->root);
    for (size_t i = inwards.count; i-- > 0;)
        VEC_PUSH(model->arena, use->path, inwards.items[i]);
    return use->root->kind == EXPR_VARIABLE || use->root->kind == EXPR_MEMBER;
}

static Expr *scaled_number(Model *model, const ScaledUse *use, Expr *value) {
    Expr *round = use->rounded->operands[0], *factor = round->operands[0]->operands[1];
    Expr *product = expr_binary(model, OP_MUL, value, factor);
    Expr *whole = expr_with_operands(model, use->rounded,
                                     (Expr *[]){expr_with_operands(model, round, &product)});
    int32_t number = 0;
    return eval_try_constant(model, whole, &number) ? expr_integer(model, number, value->span)
                                                    : NULL;
}

// Returns the twin's part of a value from that step of the path on, or NULL unless it is constant.
static Expr *twin_value(Model *model, const ScaledUse *use, size_t step, const Type *type,
                        Expr *value) {
    if (!value || step == use->path.count)
        return value ? scaled_number(model, use, value) : NULL;
    while (value && value->kind == EXPR_VARIABLE && value->variable->is_const)
        value = value->variable->initializer;
    if (!value || value->kind != EXPR_LIST)
        return NULL;
    const Expr *access = use->path.items[step];
    if (access->kind == EXPR_FIELD)
        return twin_value(model, use, step + 1, type, value->operands[access->integer]);
    Expr **parts = ARENA_ARRAY(model->arena, Expr *, value->count);
    for (size_t i = 0; i < value->count; i++) {
        parts[i] = twin_value(model, use, step + 1, type->element, value->operands[i]);
        if (!parts[i])
            return NULL;
    }
    return expr_make(model, (Expr){.kind = EXPR_LIST,
                                   .span = value->span,
                                   .type = type,
                                   .count = value->count,
                                   .operands = parts});
}

static const Type *twin_type(Model *model, const ScaledUse *use) {
    const Type *type = &type_int32;
    for (size_t i = use->path.count; i-- > 0;) {
        const Type *array = use->path.items[i]->operands[0]->type;
        if (array->kind == TYPE_ARRAY)
            type = array->size ? type_array_sized(model, type, array->size)
                               : type_array_indexed(model, type, array->index, use->root->span);
    }
    return type;
}

static Variable *new_twin(Model *model, const Automaton *owner, const ScaledUse *use) {
    const Variable *original = use->root->variable;
    Name name =
        model_fresh_name(model, owner, arena_format(model->arena, "%s_scaled", original->name));
    Variable *twin =
        variable_new(model, name, twin_type(model, use), original->scope, original->span);
    twin->is_const = twin->generated = true;
    return twin;
}

static Variable *declare_twin(Model *model, const Automaton *owner, DeclList *list,
                              const ScaledUse *use) {
    const Variable *original = use->root->variable;
    size_t position = 0;
    while (position < list->count && list->items[position]->variable != original)
        position++;
    Expr *value = position < list->count
                      ? twin_value(model, use, 0, twin_type(model, use), original->initializer)
                      : NULL;
    if (!value)
        return NULL;
    Variable *twin = new_twin(model, owner, use);
    twin->initializer = value;
    Decl *declaration = decl_add_variable(model, list, twin);
    declaration->in_system_section = list->items[position]->in_system_section;
    for (size_t i = list->count - 1; i > position + 1; i--)
        list->items[i] = list->items[i - 1];
    list->items[position + 1] = declaration;
    return variable_evaluate_constant(model, twin) ? twin : NULL;
}

// Returns NULL unless the use reads a parameter of the automaton, and every instance gives that a
// constant.
static Variable *add_twin_parameter(Model *model, Automaton *automaton, const ScaledUse *use) {
    size_t position = 0;
    while (position < automaton->parameters.count &&
           automaton->parameters.items[position] != use->root->variable)
        position++;
    if (position == automaton->parameters.count || use->path.count > 0)
        return NULL;
    VEC(Instance *) instances = {0};
    FOR_EACH (const Decl *, declaration, model->declarations) {
        Instance *instance = declaration->instance;
        if (!instance || instance->base || instance->automaton != automaton)
            continue;
        if (!scaled_number(model, use, instance->arguments.items[position]))
            return NULL;
        VEC_PUSH(model->arena, instances, instance);
    }
    FOR_EACH (Instance *, instance, instances) {
        Expr *argument = scaled_number(model, use, instance->arguments.items[position]);
        VEC_PUSH(model->arena, instance->arguments, argument);
    }
    Variable *twin = new_twin(model, automaton, use);
    VEC_PUSH(model->arena, automaton->parameters, twin);
    return twin;
}

static Variable *make_twin(Model *model, const ScaledUse *use) {
    Variable *twin = declare_twin(model, NULL, &model->declarations, use);
    FOR_EACH (Automaton *, automaton, model->automata) {
        twin = twin ? twin : declare_twin(model, automaton, &automaton->declarations, use);
        twin = twin ? twin : add_twin_parameter(model, automaton, use);
    }
    return twin;
}

static Variable *twin_for(TwinMaker *maker, const ScaledUse *use) {
    Buffer key = {0};
    buffer_printf(&key, "%u %g", use->root->variable->id,
                  use->rounded->operands[0]->operands[0]->operands[1]->real);
    FOR_EACH (const Expr *, access, use->path)
        buffer_printf(&key, " %d", access->kind == EXPR_FIELD ? access->integer : -1);
    Variable *twin = map_get_bytes(&maker->twins, key.data, key.length);
    twin = twin ? twin : make_twin(maker->model, use);
    map_put_bytes(maker->model->arena, &maker->twins, key.data, key.length, twin);
    buffer_free(&key);
    return twin;
}

static Expr *use_twin(Model *model, Expr *expr, void *data) {
    TwinMaker *maker = data;
    if (expr->op == OP_MIN && expr->operands[0]->op == OP_MAX) {
        Expr *inner = expr->operands[0]->operands[0];
        bool is_clamp = map_get(&maker->clamped, inner) != NULL;
        map_put(model->arena, &maker->clamped, inner, NULL);
        return is_clamp ? inner : expr;
    }
    ScaledUse use;
    Variable *twin = read_scaled_use(model, expr, &use) ? twin_for(maker, &use) : NULL;
    if (!twin)
        return expr;
    Expr *result = use.root->kind == EXPR_MEMBER ? expr_member(model, use.root->operands[0], twin)
                                                 : expr_variable(model, twin, expr->span);
    FOR_EACH (const Expr *, access, use.path)
        if (access->kind == EXPR_INDEX)
            result = expr_index(model, result, access->operands[1]);
    if (expr->effects & ~(unsigned)EFFECT_READS_PARAMETER)
        map_put(model->arena, &maker->clamped, result, expr);
    return result;
}

static Expr *note_twin(Model *model, Expr *expr, void *uses) {
    ScaledUse use;
    if (read_scaled_use(model, expr, &use))
        VEC_PUSH(model->arena, *(ExprList *)uses, expr);
    return expr;
}

// The twins are declared first, since a walk must not change the lists that it is in.
void uppaal_add_scaled_twins(Model *model) {
    TwinMaker maker = {.model = model};
    ExprList uses = {0};
    walk_model(model, walk_rewrite_slot, &(Rewriter){model, note_twin, &uses});
    FOR_EACH (Expr *, expr, uses)
        use_twin(model, expr, &maker);
    if (uses.count > 0)
        walk_model(model, walk_rewrite_slot, &(Rewriter){model, use_twin, &maker});
}
