#include "backends/uppaal/template.h"

#include "backends/uppaal/earlier.h"
#include "ir/action.h"
#include "ir/synchronizing_branches.h"
#include "support/diag.h"

#include <assert.h>
#include <string.h>

enum { LABEL_WIDTH = 44 }; // characters

typedef struct Builder {
    Printer printer;
    Buffer text; // what the printer has written since the last label
    Arena *arena;
    UppaalTemplate *result;
    Map branch_points;       // by place and content
    EarlierDrawing *earlier; // may be NULL
} Builder;

// Moves the printed text, if there is any, into a label.
static void take_label(Builder *builder, DrawnLabelList *labels, const char *kind, Point at) {
    if (builder->text.length == 0)
        return;
    const char *text = buffer_text(&builder->text);
    text = kind && strcmp(kind, "comments") == 0
               ? arena_string(builder->arena, text, builder->text.length)
               : expr_text_wrapped(builder->arena, text, LABEL_WIDTH);
    VEC_PUSH(builder->arena, *labels, (DrawnLabel){kind, text, at, NULL});
    buffer_truncate(&builder->text, 0);
}

static void add_expr_label(Builder *builder, DrawnLabelList *labels, const char *kind,
                           const Expr *expr, Point at) {
    if (expr)
        print_expr(&builder->printer, expr);
    take_label(builder, labels, kind, at);
}

static void add_remark(Builder *builder, const char *prefix, const char *text) {
    if (text)
        buffer_printf(&builder->text, "%s%s%s", builder->text.length > 0 ? "\n" : "", prefix, text);
}

static void add_comments(Builder *builder, DrawnLabelList *labels, Comments comments, Point at) {
    add_remark(builder, "", comments.before);
    add_remark(builder, "", comments.after);
    take_label(builder, labels, "comments", at);
}

static TemplateNode *add_node(Builder *builder, const Location *location, Point at) {
    TemplateNode *node = ARENA_NEW(builder->arena, TemplateNode);
    *node = (TemplateNode){.location = location, .index = builder->result->nodes.count, .at = at};
    VEC_PUSH(builder->arena, builder->result->nodes, node);
    return node;
}

static void add_location(Builder *builder, const Location *location) {
    Printer *printer = &builder->printer;
    const Drawing *drawing = &location->drawing;
    TemplateNode *node = add_node(builder, location, drawing->at);
    node->color = drawing->color;
    const char *name = names_member(printer->names, location, location->name);
    const DrawnNode *before =
        builder->earlier ? earlier_find_location(builder->earlier, node, name) : NULL;
    bool is_anonymous = location->anonymous || (before && !before->name);
    // The id keeps the made-up name the same in every export.
    node->id = is_anonymous && *name == '_' ? name + 1 : NULL;
    if (!is_anonymous || names_is_needed(printer->names, location))
        print_text(printer, name);
    take_label(builder, &node->labels, NULL, drawing->name);
    add_expr_label(builder, &node->labels, "invariant", location->invariant, drawing->invariant);
    if (location->rate || location->rate_divisor)
        print_rate(printer, location);
    take_label(builder, &node->labels, "exponentialrate", drawing->rate);
    add_comments(builder, &node->labels, location->comments, drawing->comment);
}

static TemplateEdge *new_transition(Builder *builder, const Drawing *drawing) {
    TemplateEdge *transition = ARENA_NEW(builder->arena, TemplateEdge);
    transition->color = drawing->color;
    transition->is_drawn = true;
    FOR_EACH (Point, nail, drawing->nails)
        VEC_PUSH(builder->arena, transition->nails, nail);
    return transition;
}

static TemplateEdge *branch_transition(Builder *builder, const Branch *branch) {
    const Drawing *drawing = &branch->drawing;
    TemplateEdge *transition = new_transition(builder, drawing);
    transition->target = builder->result->nodes.items[branch->target->index];
    transition->test_code = branch->test_code;
    print_selects(&builder->printer, &branch->selects);
    take_label(builder, &transition->labels, "select", drawing->select);
    if (branch->sync != SYNC_NONE)
        print_sync(&builder->printer, branch->part);
    take_label(builder, &transition->labels, "synchronisation", drawing->sync);
    print_expr_list(&builder->printer, &branch->updates);
    take_label(builder, &transition->labels, "assignment", drawing->update);
    add_expr_label(builder, &transition->labels, "probability", branch->weight, drawing->weight);
    return transition;
}

// Edges that met at one branch point in an UPPAAL file meet there again.
static TemplateNode *add_branch_point(Builder *builder, const Edge *edge) {
    TemplateEdgeList branches = {0};
    Buffer key = {0};
    Point at =
        builder->earlier ? earlier_find_branch_point(builder->earlier, edge) : edge->drawing.at;
    buffer_printf(&key, "%d %d", at.x, at.y);
    FOR_EACH (const Branch *, branch, edge->branches) {
        TemplateEdge *transition = branch_transition(builder, branch);
        VEC_PUSH(builder->arena, branches, transition);
        buffer_printf(&key, ";%zu %s", branch->target->index,
                      branch->test_code ? branch->test_code : "");
        FOR_EACH (DrawnLabel, label, transition->labels)
            buffer_printf(&key, " %s %s", label.kind, label.text);
    }
    TemplateNode *node = map_get_bytes(&builder->branch_points, key.data, key.length);
    if (!node || !at.known) {
        node = add_node(builder, NULL, at);
        map_put_bytes(builder->arena, &builder->branch_points, key.data, key.length, node);
        FOR_EACH (TemplateEdge *, transition, branches) {
            transition->source = node;
            VEC_PUSH(builder->arena, builder->result->transitions, transition);
        }
    }
    buffer_free(&key);
    return node;
}

static void add_edge(Builder *builder, const Edge *edge, const VariableList *selects,
                     bool is_copy) {
    Printer *printer = &builder->printer;
    const Drawing *drawing = &edge->drawing;
    TemplateEdge *transition = new_transition(builder, drawing);
    DrawnLabelList *labels = &transition->labels;
    VEC_PUSH(builder->arena, builder->result->transitions, transition);
    transition->test_code = edge->test_code;
    transition->uncontrollable = edge->uncontrollable;
    transition->source = builder->result->nodes.items[edge->source->index];
    transition->target = edge->target ? builder->result->nodes.items[edge->target->index]
                                      : add_branch_point(builder, edge);
    print_selects(printer, selects);
    take_label(builder, labels, "select", drawing->select);
    add_expr_label(builder, labels, "guard", edge->guard, drawing->guard);
    if (edge->sync != SYNC_NONE)
        print_sync(printer, edge);
    take_label(builder, labels, "synchronisation", drawing->sync);
    print_expr_list(printer, &edge->updates);
    take_label(builder, labels, "assignment", drawing->update);
    add_remark(builder, "rule ", edge->rule ? edge->rule->name : NULL);
    add_remark(builder, "cancel ", start_names(builder->arena, &edge->cancel));
    add_remark(builder, "start ", edge->start.action ? edge->start.action->name : NULL);
    add_remark(builder, "on ", edge->event);
    add_comments(builder, labels, edge->comments, drawing->comment);
    if (is_copy) // it would hide the transition that it was copied from
        template_forget_drawing(transition);
}

static bool branches_read(const Edge *edge, const Variable *variable) {
    bool found = false;
    FOR_EACH (const Branch *, branch, edge->branches) {
        found |= expr_mentions(branch->weight, variable);
        FOR_EACH (const Expr *, update, branch->updates)
            found |= expr_mentions(update, variable);
    }
    return found;
}

// How many ways there are to choose them, or 0 after a refusal.
static int64_t count_choices(Builder *builder, const VariableList *selects) {
    int64_t count = 1;
    FOR_EACH (const Variable *, select, *selects) {
        const Type *type = select->type;
        count *= (int64_t)type->max - type->min + 1;
        if (type->dependent || type->kind == TYPE_SCALAR || count > LIMIT_SELECTS_BEFORE_BRANCH) {
            Context *context = builder->printer.model->context;
            diag_refuse(context, select->span, "UPPAAL's branches cannot read '%s'", select->name);
            diag_note(context, (Span){0},
                      "such an edge is written once per value, which needs constant integer "
                      "ranges of at most %d values in all",
                      LIMIT_SELECTS_BEFORE_BRANCH);
            return 0;
        }
    }
    return count;
}

// In UPPAAL a select does not reach past the branch point, so one that branches read is written
// out value by value.
static bool add_edge_per_choice(Builder *builder, const Edge *edge, bool is_copy) {
    VariableList kept = {0};
    VariableList spelled_out = {0};
    FOR_EACH (Variable *, select, edge->selects) {
        VariableList *list = branches_read(edge, select) ? &spelled_out : &kept;
        VEC_PUSH(builder->arena, *list, select);
    }
    int64_t count = count_choices(builder, &spelled_out);
    for (int64_t choice = 0; choice < count; choice++) {
        int64_t stride = count;
        FOR_EACH (const Variable *, select, spelled_out) {
            int64_t size = (int64_t)select->type->max - select->type->min + 1;
            stride /= size;
            int value = (int)(select->type->min + choice / stride % size);
            names_substitute(builder->printer.names, select,
                             arena_format(builder->arena, value < 0 ? "(%d)" : "%d", value));
        }
        add_edge(builder, edge, &kept, is_copy || choice > 0);
    }
    return count > 0;
}

// Splitting a guard can give each branch a guard of its own.
static void warn_if_branches_stay_apart(Context *context, const Edge *edge) {
    const Edge *part = edge->target ? NULL : edge->branches.items[0]->part;
    if (part && part->part_count != edge->branches.count)
        diag_report(context, WARNING_SYNCHRONIZING_BRANCH, edge->span,
                    "the branches of this edge do not stay at one branch point, so statistical "
                    "queries will not weigh them; move the quantifier out of its guard");
}

UppaalTemplate *uppaal_template_build(const Printer *printer, const Automaton *automaton,
                                      const DrawnFile *earlier) {
    assert(automaton->initial && automaton->rules.count == 0);
    Arena *arena = printer->model->arena;
    Builder builder = {
        .printer = *printer, .arena = arena, .result = ARENA_NEW(arena, UppaalTemplate)};
    builder.printer.out = &builder.text;
    builder.result->automaton = automaton;
    builder.earlier = earlier_find_template(printer, earlier, builder.result);
    FOR_EACH (const Location *, location, automaton->locations)
        add_location(&builder, location);
    bool written = true;
    EdgeList edges = automaton_joined_edges(printer->model, automaton);
    FOR_EACH (const Edge *, edge, edges) {
        bool is_copy = edge_index > 0 && edge->span.end > 0 &&
                       edge->span.begin == edges.items[edge_index - 1]->span.begin;
        warn_if_branches_stay_apart(printer->model->context, edge);
        written = written && add_edge_per_choice(&builder, edge, is_copy);
    }
    buffer_free(&builder.text);
    if (written && builder.earlier)
        earlier_apply(builder.earlier);
    return written ? builder.result : NULL;
}
