#include "backends/uppaal/layout.h"

#include <math.h>
#include <stdlib.h>

enum {
    CHARACTER_WIDTH = 8,
    FAN_REACH = 60,
    GRID_GAP = 40,
    // Graphviz takes much more than linear time. These keep it near a second for a whole model,
    // and, unlike a time limit, give the same file on every run.
    GRAPHVIZ_TEMPLATE_BUDGET = 220, // nodes, and transitions other than loops
    GRAPHVIZ_MODEL_BUDGET = 1500,
};

static LayoutSize text_size(const char *text) {
    LayoutSize size = {0, LINE_HEIGHT};
    int32_t width = 0;
    for (; *text; text++) {
        width = *text == '\n' ? 0 : width + CHARACTER_WIDTH;
        size.height += *text == '\n' ? LINE_HEIGHT : 0;
        size.width = width > size.width ? width : size.width;
    }
    return size;
}

static int32_t larger(int32_t first, int32_t second) {
    return first > second ? first : second;
}

static Point point_at(int64_t x, int64_t y) {
    return (Point){true, (int32_t)x, (int32_t)y};
}

LayoutSize layout_labels_size(const DrawnLabelList *labels) {
    LayoutSize total = {0, 0};
    FOR_EACH (DrawnLabel, label, *labels) {
        LayoutSize size = text_size(label.text);
        total = (LayoutSize){larger(total.width, size.width), total.height + size.height};
    }
    return total;
}

void layout_place_labels(DrawnLabelList *labels, int32_t left, int32_t top) {
    int64_t y = top;
    for (size_t position = 0; position < labels->count; position++) {
        DrawnLabel *label = &labels->items[position];
        if (!label->at.known)
            label->at = point_at(left, y);
        y += text_size(label->text).height;
    }
}

LayoutFigure *layout_make_figures(Arena *arena, const UppaalTemplate *template, bool loops_only) {
    LayoutFigure *figures = ARENA_ARRAY(arena, LayoutFigure, template->nodes.count);
    FOR_EACH (TemplateNode *, node, template->nodes)
        figures[node_index].node = node;
    FOR_EACH (TemplateEdge *, transition, template->transitions)
        if (!loops_only || transition->source == transition->target)
            VEC_PUSH(arena, figures[transition->source->index].fan, transition);
    return figures;
}

static int32_t fan_row_height(const TemplateEdge *transition) {
    return larger(layout_labels_size(&transition->labels).height, LINE_HEIGHT) + 2 * LABEL_MARGIN;
}

static LayoutSize fan_size(const LayoutFigure *figure) {
    LayoutSize size = {0, 0};
    FOR_EACH (const TemplateEdge *, transition, figure->fan) {
        int32_t width = FAN_REACH + LABEL_MARGIN + layout_labels_size(&transition->labels).width;
        size = (LayoutSize){larger(size.width, width), size.height + fan_row_height(transition)};
    }
    return size;
}

LayoutSize layout_figure_size(const LayoutFigure *figure) {
    LayoutSize own = layout_labels_size(&figure->node->labels);
    LayoutSize fan = fan_size(figure);
    return (LayoutSize){2 * larger(NODE_RADIUS + own.width, fan.width),
                        larger(2 * NODE_RADIUS, larger(own.height, fan.height))};
}

static void place_node_labels(TemplateNode *node) {
    LayoutSize own = layout_labels_size(&node->labels);
    Point corner = point_at((int64_t)node->at.x - NODE_RADIUS - own.width,
                            (int64_t)node->at.y - own.height / 2);
    layout_place_labels(&node->labels, corner.x, corner.y);
}

void layout_place_figure(Arena *arena, const LayoutFigure *figure, int32_t x, int32_t y) {
    figure->node->at = point_at(x, y);
    place_node_labels(figure->node);
    int32_t top = y - fan_size(figure).height / 2;
    FOR_EACH (TemplateEdge *, transition, figure->fan) {
        int32_t bottom = top + fan_row_height(transition);
        VEC_PUSH(arena, transition->nails, point_at(x + FAN_REACH, top + LABEL_MARGIN));
        if (transition->source == transition->target)
            VEC_PUSH(arena, transition->nails, point_at(x + FAN_REACH, bottom - LABEL_MARGIN));
        layout_place_labels(&transition->labels, x + FAN_REACH + LABEL_MARGIN, top + LABEL_MARGIN);
        top = bottom;
    }
}

void layout_place_in_rows(Arena *arena, const UppaalTemplate *template, int32_t top) {
    const LayoutFigure *figures = layout_make_figures(arena, template, false);
    VEC(const LayoutFigure *) unplaced = {0};
    FOR_EACH (const TemplateNode *, node, template->nodes)
        if (!node->at.known)
            VEC_PUSH(arena, unplaced, &figures[node_index]);
    size_t columns = (size_t)sqrt((double)unplaced.count / 2) + 1;
    for (size_t first = 0; first < unplaced.count; first += columns) {
        size_t end = first + columns < unplaced.count ? first + columns : unplaced.count;
        int32_t height = 0;
        for (size_t position = first; position < end; position++)
            height = larger(height, layout_figure_size(unplaced.items[position]).height);
        int32_t left = 0;
        for (size_t position = first; position < end; position++) {
            const LayoutFigure *figure = unplaced.items[position];
            int32_t x = left + NODE_RADIUS + layout_labels_size(&figure->node->labels).width;
            layout_place_figure(arena, figure, x, top + height / 2);
            left = x + larger(NODE_RADIUS, fan_size(figure).width) + GRID_GAP;
        }
        top += height + GRID_GAP;
    }
}

static bool is_drawn(const UppaalTemplate *template) {
    FOR_EACH (const TemplateNode *, node, template->nodes)
        if (node->at.known)
            return true;
    return false;
}

static size_t graphviz_cost(const UppaalTemplate *template) {
    size_t cost = template->nodes.count;
    FOR_EACH (const TemplateEdge *, transition, template->transitions)
        cost += transition->source != transition->target;
    return cost;
}

void layout_templates(Context *context, const TemplateList *templates) {
    Arena *arena = &context->arena;
    TemplateList for_graphviz = {0};
    size_t budget = GRAPHVIZ_MODEL_BUDGET;
    FOR_EACH (UppaalTemplate *, template, *templates) {
        size_t cost = graphviz_cost(template);
        if (is_drawn(template)) {
            layout_complete_drawing(arena, template);
        } else if (cost > 1 && cost <= GRAPHVIZ_TEMPLATE_BUDGET && cost <= budget) {
            budget -= cost;
            VEC_PUSH(arena, for_graphviz, template);
        } else {
            layout_place_in_rows(arena, template, 0);
        }
    }
    if (for_graphviz.count > 0 && !layout_with_graphviz(context, &for_graphviz))
        FOR_EACH (const UppaalTemplate *, template, for_graphviz)
            layout_place_in_rows(arena, template, 0);
}
