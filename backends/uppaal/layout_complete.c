// Adds to a drawing. Each new node, label and bend goes to the nearest place where it covers
// nothing, and below the whole drawing if there is none nearby.
#include "backends/uppaal/layout.h"

#include <math.h>
#include <stdlib.h>

enum {
    SEARCH_STEP = LINE_HEIGHT, // also the grid of UPPAAL's editor
    SEARCH_RINGS = 24,
    NODE_CLEARANCE = 3 * LINE_HEIGHT,
    LOOP_HEIGHT = 2 * LINE_HEIGHT,
    MOST_NODES_NEARBY = 64, // more new nodes than this are set in rows
    // Tests for overlap, for one template. Unlike a time limit it gives the same file on every run.
    SEARCH_BUDGET = 40 * 1000 * 1000,
};

typedef struct DrawnBox {
    int32_t left, top, right, bottom;
} DrawnBox;

typedef struct DrawnLine {
    Point from, to;
} DrawnLine;

typedef struct Canvas {
    Arena *arena;
    const UppaalTemplate *template;
    VEC(DrawnBox) boxes;
    VEC(DrawnLine) lines;
    int32_t bottom; // of all that is drawn
    int64_t budget;
} Canvas;

// What needs a place: a box relative to the point that is looked for. If it is a bend, lines lead
// to that point from two nodes.
typedef struct SpaceRequest {
    DrawnBox box;
    const TemplateEdge *bent;
} SpaceRequest;

static DrawnBox box_around(Point centre, int32_t reach) {
    return (DrawnBox){centre.x - reach, centre.y - reach, centre.x + reach, centre.y + reach};
}

static bool boxes_overlap(DrawnBox first, DrawnBox second) {
    return first.left < second.right && second.left < first.right && first.top < second.bottom &&
           second.top < first.bottom;
}

// They meet unless an axis or the line itself separates them.
static bool line_meets_box(DrawnLine line, DrawnBox box) {
    double across = (double)line.to.x - line.from.x, down = (double)line.to.y - line.from.y;
    double width = (double)box.right - box.left, height = (double)box.bottom - box.top;
    double x = ((double)line.from.x + line.to.x) - ((double)box.left + box.right);
    double y = ((double)line.from.y + line.to.y) - ((double)box.top + box.bottom);
    return fabs(x) < width + fabs(across) && fabs(y) < height + fabs(down) &&
           fabs(x * down - y * across) <= width * fabs(down) + height * fabs(across);
}

static void add_box(Canvas *canvas, DrawnBox box) {
    VEC_PUSH(canvas->arena, canvas->boxes, box);
    canvas->bottom = box.bottom > canvas->bottom ? box.bottom : canvas->bottom;
}

static void add_placed_labels(Canvas *canvas, const DrawnLabelList *labels) {
    FOR_EACH (DrawnLabel, label, *labels) {
        LayoutSize size = layout_labels_size(&(DrawnLabelList){.items = &label, .count = 1});
        if (label.at.known)
            add_box(canvas, (DrawnBox){label.at.x, label.at.y, label.at.x + size.width,
                                       label.at.y + size.height});
    }
}

static void add_lines(Canvas *canvas, const TemplateEdge *transition) {
    Point from = transition->source->at;
    FOR_EACH (Point, nail, transition->nails) {
        add_box(canvas, box_around(nail, 2));
        VEC_PUSH(canvas->arena, canvas->lines, (DrawnLine){from, nail});
        from = nail;
    }
    VEC_PUSH(canvas->arena, canvas->lines, (DrawnLine){from, transition->target->at});
}

static void survey_drawing(Canvas *canvas) {
    canvas->boxes.count = canvas->lines.count = 0;
    FOR_EACH (const TemplateNode *, node, canvas->template->nodes) {
        if (node->at.known)
            add_box(canvas, box_around(node->at, NODE_RADIUS));
        add_placed_labels(canvas, &node->labels);
    }
    FOR_EACH (const TemplateEdge *, transition, canvas->template->transitions) {
        if (transition->is_drawn && transition->source->at.known && transition->target->at.known)
            add_lines(canvas, transition);
        add_placed_labels(canvas, &transition->labels);
    }
}

static bool crosses_other_node(Canvas *canvas, const TemplateEdge *transition, DrawnLine line) {
    canvas->budget -= (int64_t)canvas->template->nodes.count;
    FOR_EACH (const TemplateNode *, node, canvas->template->nodes)
        if (node != transition->source && node != transition->target &&
            line_meets_box(line, box_around(node->at, NODE_RADIUS)))
            return true;
    return false;
}

static bool is_free(Canvas *canvas, const SpaceRequest *request, Point at) {
    DrawnBox own = request->box;
    own = (DrawnBox){at.x + own.left, at.y + own.top, at.x + own.right, at.y + own.bottom};
    canvas->budget -= (int64_t)(canvas->boxes.count + canvas->lines.count);
    FOR_EACH (DrawnBox, box, canvas->boxes)
        if (boxes_overlap(own, box))
            return false;
    FOR_EACH (DrawnLine, line, canvas->lines)
        if (line_meets_box(line, own))
            return false;
    const TemplateEdge *bent = request->bent;
    return !bent || !(crosses_other_node(canvas, bent, (DrawnLine){bent->source->at, at}) ||
                      crosses_other_node(canvas, bent, (DrawnLine){at, bent->target->at}));
}

// Looks in ever larger squares around `wanted`, and takes the nearest place on the first that has
// one. The point is unknown if none has.
static Point search_around(Canvas *canvas, const SpaceRequest *request, Point wanted) {
    Point best = {0};
    int32_t least = INT32_MAX;
    for (int32_t ring = 0; ring <= SEARCH_RINGS && !best.known && canvas->budget > 0; ring++) {
        for (int32_t y = -ring; y <= ring; y++) {
            for (int32_t x = ring; x >= -ring; x -= abs(y) == ring ? 1 : 2 * ring) {
                Point at = {true, wanted.x + x * SEARCH_STEP, wanted.y + y * SEARCH_STEP};
                if (x * x + y * y < least && is_free(canvas, request, at)) {
                    best = at;
                    least = x * x + y * y;
                }
            }
        }
    }
    return best;
}

static Point find_space(Canvas *canvas, SpaceRequest request, Point wanted) {
    Point at = search_around(canvas, &request, wanted);
    if (!at.known && request.bent)
        at = search_around(canvas, &(SpaceRequest){request.box, NULL}, wanted);
    return at.known ? at : (Point){true, wanted.x, canvas->bottom + LABEL_MARGIN - request.box.top};
}

static DrawnLabelList unplaced_labels(Arena *arena, const DrawnLabelList *labels) {
    DrawnLabelList unplaced = {0};
    FOR_EACH (DrawnLabel, label, *labels)
        if (!label.at.known)
            VEC_PUSH(arena, unplaced, label);
    return unplaced;
}

static void stack_unplaced_labels(Canvas *canvas, DrawnLabelList *labels, int32_t left,
                                  int32_t top) {
    for (size_t i = 0; i < labels->count; i++) {
        DrawnLabelList one = {.items = &labels->items[i], .count = 1};
        if (one.items->at.known)
            continue;
        layout_place_labels(&one, left, top);
        add_placed_labels(canvas, &one);
        top += layout_labels_size(&one).height;
    }
}

static void place_labels_near(Canvas *canvas, DrawnLabelList *labels, Point centre) {
    DrawnLabelList unplaced = unplaced_labels(canvas->arena, labels);
    if (unplaced.count == 0)
        return;
    LayoutSize size = layout_labels_size(&unplaced);
    DrawnBox box = {-size.width / 2, -size.height / 2, size.width - size.width / 2,
                    size.height - size.height / 2};
    Point at = find_space(canvas, (SpaceRequest){box, NULL}, centre);
    stack_unplaced_labels(canvas, labels, at.x + box.left, at.y + box.top);
}

// Returns the centre of the neighbours that have a place, which is unknown if there are none.
static Point centre_of_neighbours(const UppaalTemplate *template, const TemplateNode *node) {
    int64_t x = 0, y = 0, count = 0;
    FOR_EACH (const TemplateEdge *, transition, template->transitions) {
        Point other = transition->source == node ? transition->target->at : transition->source->at;
        if ((transition->source == node || transition->target == node) && other.known) {
            x += other.x;
            y += other.y;
            count++;
        }
    }
    return count > 0 ? (Point){true, (int32_t)(x / count), (int32_t)(y / count)} : (Point){0};
}

// Each round places the nodes next to those that have a place.
static void place_nodes_near_neighbours(Canvas *canvas) {
    SpaceRequest request = {box_around((Point){0}, NODE_CLEARANCE), NULL};
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (TemplateNode *, node, canvas->template->nodes) {
            Point wanted =
                node->at.known ? (Point){0} : centre_of_neighbours(canvas->template, node);
            if (!wanted.known)
                continue;
            node->at = find_space(canvas, request, wanted);
            add_box(canvas, box_around(node->at, NODE_RADIUS + LINE_HEIGHT));
            changed = true;
        }
    }
}

static Point middle_of(const TemplateEdge *transition) {
    if (transition->nails.count > 0)
        return transition->nails.items[transition->nails.count / 2];
    Point from = transition->source->at, to = transition->target->at;
    return (Point){true, from.x + (to.x - from.x) / 2, from.y + (to.y - from.y) / 2};
}

// The transition passes by the left side of its labels.
static void bend_transition(Canvas *canvas, TemplateEdge *transition) {
    bool is_loop = transition->source == transition->target;
    LayoutSize size = layout_labels_size(&transition->labels);
    int32_t reach = (size.height > LOOP_HEIGHT ? size.height : LOOP_HEIGHT) / 2 + 1;
    SpaceRequest request = {{-LINE_HEIGHT, -reach, LINE_HEIGHT + size.width, reach}, transition};
    Point wanted = middle_of(transition);
    wanted.x += is_loop ? NODE_CLEARANCE : 0;
    Point at = find_space(canvas, request, wanted);
    if (is_loop)
        VEC_PUSH(canvas->arena, transition->nails, (Point){true, at.x, at.y - LOOP_HEIGHT / 2});
    VEC_PUSH(canvas->arena, transition->nails,
             (Point){true, at.x, at.y + (is_loop ? LOOP_HEIGHT / 2 : 0)});
    stack_unplaced_labels(canvas, &transition->labels, at.x + LABEL_MARGIN, at.y - size.height / 2);
}

// Returns whether no straight line joins the transition's nodes yet, and records that one does.
static bool claim_straight_line(Arena *arena, Map *joined, const TemplateEdge *transition) {
    size_t source = transition->source->index, target = transition->target->index;
    size_t ends[] = {source < target ? source : target, source < target ? target : source};
    if (source == target || map_get_bytes(joined, ends, sizeof ends))
        return false;
    map_put_bytes(arena, joined, ends, sizeof ends, transition);
    return true;
}

static void route_new_transitions(Canvas *canvas) {
    Map joined = {0};
    TemplateEdgeList to_bend = {0};
    FOR_EACH (const TemplateEdge *, transition, canvas->template->transitions)
        if (transition->is_drawn && transition->nails.count == 0)
            claim_straight_line(canvas->arena, &joined, transition);
    FOR_EACH (TemplateEdge *, transition, canvas->template->transitions) {
        DrawnLine straight = {transition->source->at, transition->target->at};
        if (transition->is_drawn)
            continue;
        if ((canvas->budget <= 0 || !crosses_other_node(canvas, transition, straight)) &&
            claim_straight_line(canvas->arena, &joined, transition))
            add_lines(canvas, transition);
        else
            VEC_PUSH(canvas->arena, to_bend, transition);
    }
    FOR_EACH (TemplateEdge *, transition, to_bend) {
        bend_transition(canvas, transition);
        add_lines(canvas, transition);
    }
}

// Whether the user drew nothing of it. A file may have coordinates for its nodes alone.
static bool lacks_drawing(const TemplateEdge *transition) {
    bool has_place = transition->nails.count > 0;
    FOR_EACH (DrawnLabel, label, transition->labels)
        has_place |= label.at.known;
    return !has_place && (!transition->source->at.known || !transition->target->at.known ||
                          transition->source == transition->target);
}

void layout_complete_drawing(Arena *arena, const UppaalTemplate *template) {
    Canvas canvas = {
        .arena = arena, .template = template, .bottom = INT32_MIN, .budget = SEARCH_BUDGET};
    size_t new_nodes = 0;
    FOR_EACH (const TemplateNode *, node, template->nodes)
        new_nodes += !node->at.known;
    FOR_EACH (TemplateEdge *, transition, template->transitions)
        if (lacks_drawing(transition))
            template_forget_drawing(transition);
    survey_drawing(&canvas);
    if (new_nodes <= MOST_NODES_NEARBY)
        place_nodes_near_neighbours(&canvas);
    FOR_EACH (TemplateEdge *, transition, template->transitions)
        transition->is_drawn |= !transition->source->at.known; // the rows will draw it
    layout_place_in_rows(arena, template, canvas.bottom + NODE_CLEARANCE);
    survey_drawing(&canvas);
    route_new_transitions(&canvas);
    FOR_EACH (TemplateNode *, node, template->nodes)
        place_labels_near(&canvas, &node->labels, node->at);
    FOR_EACH (TemplateEdge *, transition, template->transitions)
        place_labels_near(&canvas, &transition->labels, middle_of(transition));
}
