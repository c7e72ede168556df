// The declarations of variables, types, functions and instances.
#include "ir/print/parts.h"

#include "support/source.h"

#include <string.h>

// UPPAAL allows no side effect in an initialiser.
bool printer_defers_initializer(const Printer *printer, const Variable *variable) {
    return printer->dialect == DIALECT_UPPAAL && variable->initializer &&
           expr_writes(variable->initializer);
}

static const char *element_text(Printer *printer, const char *array, const Type *index,
                                int32_t position) {
    Buffer text = {0};
    Printer aside = *printer;
    aside.out = &text;
    buffer_printf(&text, "%s[", array);
    if (index->dependent) {
        print_operand(&aside, index->low, op_precedence(OP_ADD));
        print_text(&aside, " + ");
    }
    buffer_printf(&text, "%d]", index->dependent ? position : index->min + position);
    return buffer_finish(&text, printer->model->arena);
}

// One assignment for each part of a list. `target` is the text of what is assigned.
static void print_deferred(Printer *printer, const char *target, const Type *type,
                           const Expr *value) {
    if (value->kind != EXPR_LIST) {
        buffer_printf(printer->out, ";\n");
        print_indent(printer);
        buffer_printf(printer->out, "%s = ", target);
        print_expr(printer, value);
        return;
    }
    Arena *arena = printer->model->arena;
    for (size_t position = 0; position < value->count; position++) {
        bool is_array = type->kind == TYPE_ARRAY;
        const char *part =
            is_array ? element_text(printer, target, type->index, (int32_t)position)
                     : arena_format(arena, "%s.%s", target,
                                    names_label(printer->names, type->fields.items[position].name));
        print_deferred(printer, part, is_array ? type->element : type->fields.items[position].type,
                       value->operands[position]);
    }
}

// UPPAAL does not say where a variable starts whose range lacks zero, so it is told.
static const Expr *initializer_of(const Printer *printer, const Variable *variable) {
    const Type *type = variable->type;
    const Expr *written =
        printer_defers_initializer(printer, variable) ? NULL : variable->initializer;
    if (written || printer->dialect != DIALECT_UPPAAL || type->dependent ||
        !type_starts_off_zero(type) || type_contains(type, TYPE_CLOCK) ||
        type_contains(type, TYPE_CHANNEL) || type_contains(type, TYPE_SCALAR))
        return written;
    return expr_default_value(printer->model, type, (Span){0});
}

static void print_declarator(Printer *printer, const Variable *variable) {
    print_text(printer, variable->is_reference ? "&" : "");
    print_text(printer, names_declare(printer->names, variable, variable->name, ROLE_VALUE));
    print_dimensions(printer, variable->type);
}

static void print_initialized_declarator(Printer *printer, const Variable *variable) {
    print_declarator(printer, variable);
    const Expr *initializer = initializer_of(printer, variable);
    if (initializer) {
        print_text(printer, " = ");
        print_expr(printer, initializer);
    }
}

void print_variable(Printer *printer, const Variable *variable) {
    bool deferred = printer_defers_initializer(printer, variable);
    print_qualified_type(printer, variable->type,
                         (variable->is_const || variable->written_const) && !deferred,
                         variable->is_meta);
    print_initialized_declarator(printer, variable);
    if (deferred)
        print_deferred(printer, names_member(printer->names, variable, variable->name),
                       variable->type, variable->initializer);
}

void print_next_variable(Printer *printer, const Variable *variable) {
    print_text(printer, ", ");
    print_initialized_declarator(printer, variable);
}

void print_parameters(Printer *printer, const VariableList *parameters) {
    FOR_EACH (const Variable *, parameter, *parameters) {
        print_text(printer, parameter_index > 0 ? ", " : "");
        print_qualified_type(printer, parameter->type, parameter->is_const, parameter->is_meta);
        print_declarator(printer, parameter);
    }
}

void print_selects(Printer *printer, const VariableList *selects) {
    FOR_EACH (const Variable *, select, *selects) {
        buffer_printf(printer->out, "%s%s : ", select_index > 0 ? ", " : "",
                      names_declare(printer->names, select, select->name, ROLE_VALUE));
        if (printer->dialect == DIALECT_UPPAAL && select->type->kind == TYPE_BOOL)
            print_text(printer, "int[0,1]"); // UPPAAL ranges only over integers and scalars
        else
            print_type(printer, select->type);
    }
}

void print_typedef(Printer *printer, const Typedef *type_name) {
    print_text(printer, "typedef ");
    print_qualified_type(printer, type_name->definition, type_name->is_const, type_name->is_meta);
    print_text(printer, names_declare(printer->names, type_name, type_name->name, ROLE_TYPE));
    print_dimensions(printer, type_name->definition);
}

void print_next_typedef(Printer *printer, const Typedef *type_name) {
    print_text(printer, ", ");
    print_text(printer, names_declare(printer->names, type_name, type_name->name, ROLE_TYPE));
    print_dimensions(printer, type_name->definition);
}

// UPPAAL takes any reference that is not const for a change, and so refuses the call in a guard.
static void print_function_parameters(Printer *printer, const Function *function) {
    FOR_EACH (const Variable *, parameter, function->parameters) {
        bool only_read = printer->dialect == DIALECT_UPPAAL && parameter->is_reference &&
                         !function->writes_parameter[parameter_index] &&
                         !type_contains(parameter->type, TYPE_CLOCK) &&
                         !type_contains(parameter->type, TYPE_CHANNEL);
        print_text(printer, parameter_index > 0 ? ", " : "");
        print_qualified_type(printer, parameter->type, parameter->is_const || only_read,
                             parameter->is_meta && !only_read);
        print_declarator(printer, parameter);
    }
}

static void print_function(Printer *printer, const Function *function) {
    // UPPAAL's `?:` cannot choose between calls that give no value.
    printer->returns_dummy =
        printer->dialect == DIALECT_UPPAAL && names_is_needed(printer->names, function);
    print_qualified_type(printer, printer->returns_dummy ? &type_bool : function->result, false,
                         false);
    print_text(printer, names_declare(printer->names, function, function->name, ROLE_VALUE));
    names_enter_scope(printer->names);
    print_text(printer, "(");
    print_function_parameters(printer, function);
    print_text(printer, ") ");
    print_function_body(printer, function);
    names_leave_scope(printer->names);
}

static void print_instance(Printer *printer, const Instance *instance) {
    Names *names = printer->names;
    print_text(printer, names_declare(names, instance, instance->name, ROLE_VALUE));
    names_enter_scope(names);
    if (instance->parameters.count > 0) {
        print_text(printer, "(");
        print_parameters(printer, &instance->parameters);
        print_text(printer, ")");
    }
    buffer_printf(printer->out, " = %s(",
                  instance->base
                      ? names_use(names, instance->base, instance->base->name)
                      : names_use(names, instance->automaton, instance->automaton->name));
    print_expr_list(printer, &instance->arguments);
    print_text(printer, ")");
    names_leave_scope(names);
}

static void print_channel_priority(Printer *printer, const ChannelRankList *ranks) {
    print_text(printer, "chan priority ");
    FOR_EACH (ChannelRank, rank, *ranks) {
        if (rank_index > 0)
            print_text(printer, rank.level > ranks->items[rank_index - 1].level ? " < " : ", ");
        if (rank.channel)
            print_expr(printer, rank.channel);
        else
            print_text(printer, "default");
    }
}

// Reads only the text between them, where `source_position` would count a long line's columns.
static bool start_on_one_line(const Context *context, Span first, Span second) {
    if (first.end == 0 || first.begin >= second.begin)
        return false;
    FOR_EACH (const Source *, source, context->sources)
        if (source->base <= first.begin && second.begin < source->base + source->length)
            return !memchr(source->text + (first.begin - source->base), '\n',
                           second.begin - first.begin);
    return false;
}

// Whether the user declared both in one line, as `clock x, y;`.
static bool continues_line(const Printer *printer, const Decl *previous, const Decl *next) {
    if (previous->kind == DECL_TYPEDEF && next->kind == DECL_TYPEDEF)
        return type_shares_unnamed_set(previous->type_name->definition,
                                       next->type_name->definition);
    if (previous->kind != DECL_VARIABLE || next->kind != DECL_VARIABLE)
        return false;
    const Variable *first = previous->variable;
    const Variable *second = next->variable;
    const Type *base = type_written_base(first->type);
    if (base != type_written_base(second->type) || first->is_const != second->is_const ||
        first->written_const != second->written_const || first->is_meta != second->is_meta)
        return false;
    if (type_shares_unnamed_set(first->type, second->type))
        return true;
    if (previous->comments.after || next->comments.before || first->generated || second->generated)
        return false;
    return start_on_one_line(printer->model->context, first->span, second->span);
}

// Prints the line that begins at `position`, and returns the position after it.
static size_t print_declaration_line(Printer *printer, const DeclList *list, size_t position) {
    const Decl *first = list->items[position];
    size_t end = position + 1;
    while (end < list->count && continues_line(printer, list->items[end - 1], list->items[end]))
        end++;
    Comments comments = {first->comments.before, list->items[end - 1]->comments.after};
    print_open_line(printer, comments);
    if (first->kind == DECL_VARIABLE)
        print_variable(printer, first->variable);
    else if (first->kind == DECL_TYPEDEF)
        print_typedef(printer, first->type_name);
    else if (first->kind == DECL_FUNCTION)
        print_function(printer, first->function);
    else if (first->kind == DECL_INSTANCE)
        print_instance(printer, first->instance);
    else
        print_channel_priority(printer, &first->ranks);
    while (++position < end) {
        if (first->kind == DECL_TYPEDEF)
            print_next_typedef(printer, list->items[position]->type_name);
        else
            print_next_variable(printer, list->items[position]->variable);
    }
    print_text(printer, first->kind == DECL_FUNCTION ? "" : ";");
    print_close_line(printer, comments);
    return end;
}

void print_declarations(Printer *printer, const DeclList *declarations) {
    bool wants_gap = false;
    for (size_t position = 0; position < declarations->count;) {
        const Decl *next = declarations->items[position];
        bool stands_apart = next->kind == DECL_FUNCTION || next->kind == DECL_COMMENT;
        if (wants_gap || stands_apart || next->comments.before ||
            (next->comments.after && strchr(next->comments.after, '\n')))
            print_gap(printer);
        if (next->kind == DECL_COMMENT) {
            print_comment(printer, next->comments.before);
            print_comment(printer, next->comments.after);
            position++;
        } else {
            position = print_declaration_line(printer, declarations, position);
        }
        wants_gap = stands_apart;
    }
}
