#include "backends/uppaal/earlier.h"

#include <ctype.h>
#include <string.h>

// How much an equal label of each kind says that two transitions between the same nodes are one.
static const struct {
    const char *kind;
    int weight;
} evidence[] = {{"synchronisation", 4}, {"guard", 2},  {"assignment", 2},
                {"comments", 2},        {"select", 1}, {"probability", 1}};
enum { ALL_EVIDENCE = 12 };

typedef struct LabelKeys {
    Name of_kind[COUNT_OF(evidence)];
} LabelKeys;

typedef struct Candidate {
    const DrawnTransition *transition;
    LabelKeys keys;
    bool is_taken;
} Candidate;
typedef VEC(Candidate *) CandidateList;

struct EarlierDrawing {
    Context *context;
    UppaalTemplate *template;
    Map by_name;  // DrawnNode; a location without a name is `_ID`, as the reader calls it
    Map by_place; // the DrawnNode of a branch point
    Map by_ends;  // CandidateList; with NULL as the target, all that leave the source
    Map matches;  // DrawnNode, by TemplateNode
    Map uses;     // the last Edge that entered a branch point, by its Candidate
};

static const DrawnLabel *label_of_kind(const DrawnLabelList *labels, const char *kind) {
    for (size_t i = 0; i < labels->count; i++) {
        const char *own = labels->items[i].kind;
        if (own == kind || (own && kind && strcmp(own, kind) == 0))
            return &labels->items[i];
    }
    return NULL;
}

// Drops what the printer may spell differently: blanks, brackets and the logical operators.
static Name label_key(Context *context, const char *text) {
    Buffer key = {0};
    while (*text) {
        size_t length = 0;
        while (isalnum((unsigned char)text[length]) || text[length] == '_')
            length++;
        bool is_logic =
            (length == 2 && strncmp(text, "or", 2) == 0) ||
            (length == 3 && (strncmp(text, "and", 3) == 0 || strncmp(text, "not", 3) == 0));
        if (!is_logic)
            buffer_append(&key, text, length + (length == 0 && strchr("<>?+-*/", *text)));
        text += length > 0 ? length : 1;
    }
    Name name = name_of(context, buffer_text(&key));
    buffer_free(&key);
    return name;
}

static LabelKeys label_keys(Context *context, const DrawnLabelList *labels) {
    LabelKeys keys;
    for (size_t i = 0; i < COUNT_OF(evidence); i++) {
        const DrawnLabel *label = label_of_kind(labels, evidence[i].kind);
        keys.of_kind[i] = label_key(context, label ? label->text : "");
    }
    return keys;
}

static int likeness(const LabelKeys *first, const LabelKeys *second) {
    int sum = 0;
    for (size_t i = 0; i < COUNT_OF(evidence); i++)
        sum += first->of_kind[i] == second->of_kind[i] ? evidence[i].weight : 0;
    return sum;
}

static CandidateList *candidates(EarlierDrawing *earlier, const DrawnNode *source,
                                 const DrawnNode *target) {
    Arena *arena = &earlier->context->arena;
    const DrawnNode *ends[] = {source, target};
    CandidateList *list = map_get_bytes(&earlier->by_ends, ends, sizeof ends);
    if (!list) {
        list = ARENA_NEW(arena, CandidateList);
        map_put_bytes(arena, &earlier->by_ends, ends, sizeof ends, list);
    }
    return list;
}

static void index_drawing(EarlierDrawing *earlier, const DrawnTemplate *drawn) {
    Context *context = earlier->context;
    Arena *arena = &context->arena;
    FOR_EACH (DrawnNode *, node, drawn->nodes) {
        Name name = node->name ? node->name : name_format(context, "_%s", node->id);
        int32_t place[] = {node->at.x, node->at.y};
        if (node->is_branch_point)
            map_put_bytes(arena, &earlier->by_place, place, sizeof place, node);
        else if (node->name || !map_get(&earlier->by_name, name))
            map_put(arena, &earlier->by_name, name, node);
    }
    FOR_EACH (const DrawnTransition *, transition, drawn->transitions) {
        Candidate *candidate = ARENA_NEW(arena, Candidate);
        *candidate = (Candidate){transition, label_keys(context, &transition->labels), false};
        CandidateList *between = candidates(earlier, transition->source, transition->target);
        CandidateList *leaving = candidates(earlier, transition->source, NULL);
        VEC_PUSH(arena, *between, candidate);
        VEC_PUSH(arena, *leaving, candidate);
    }
}

EarlierDrawing *earlier_find_template(const Printer *printer, const DrawnFile *file,
                                      UppaalTemplate *template) {
    Context *context = printer->model->context;
    const Automaton *automaton = template->automaton;
    Name name = name_of(context, names_member(printer->names, automaton, automaton->name));
    for (size_t i = 0; file && i < file->templates.count; i++) {
        if (file->templates.items[i]->name != name)
            continue;
        EarlierDrawing *earlier = ARENA_NEW(&context->arena, EarlierDrawing);
        *earlier = (EarlierDrawing){.context = context, .template = template};
        index_drawing(earlier, file->templates.items[i]);
        return earlier;
    }
    return NULL;
}

const DrawnNode *earlier_find_location(EarlierDrawing *earlier, const TemplateNode *node,
                                       const char *name) {
    const DrawnNode *found = map_get(&earlier->by_name, name_of(earlier->context, name));
    found = found ? found : map_get(&earlier->by_name, node->location->name);
    if (found)
        map_put(&earlier->context->arena, &earlier->matches, node, found);
    return found;
}

static const DrawnNode *match_of(const EarlierDrawing *earlier, const Location *location) {
    return map_get(&earlier->matches, earlier->template->nodes.items[location->index]);
}

// The best point has most of the edge's targets and fewest others. Among equals, it is the first
// that is reached by a transition which no other edge has used.
Point earlier_find_branch_point(EarlierDrawing *earlier, const Edge *edge) {
    const DrawnNode *source = match_of(earlier, edge->source);
    const Candidate *best = NULL;
    int64_t best_score = INT64_MIN;
    FOR_EACH (const Candidate *, entering, *candidates(earlier, source, NULL)) {
        const DrawnNode *point = entering->transition->target;
        if (!point->is_branch_point)
            continue;
        int64_t shared = 0;
        FOR_EACH (const Branch *, branch, edge->branches) {
            const DrawnNode *target = match_of(earlier, branch->target);
            shared += target && candidates(earlier, point, target)->count > 0;
        }
        int64_t score = 2 * (2 * shared - (int64_t)candidates(earlier, point, NULL)->count) +
                        !map_get(&earlier->uses, entering);
        if (score > best_score) {
            best = entering;
            best_score = score;
        }
    }
    if (!best)
        return (Point){0};
    map_put(&earlier->context->arena, &earlier->uses, best, edge);
    return best->transition->target->at;
}

static void take_labels(DrawnLabelList *labels, const DrawnLabelList *before) {
    for (size_t i = 0; i < labels->count; i++) {
        DrawnLabel *label = &labels->items[i];
        const DrawnLabel *old = before ? label_of_kind(before, label->kind) : NULL;
        label->at = old ? old->at : (Point){0};
        label->color = old ? old->color : NULL;
    }
}

static void apply_to_nodes(EarlierDrawing *earlier) {
    Arena *arena = &earlier->context->arena;
    Map taken = {0};
    FOR_EACH (TemplateNode *, node, earlier->template->nodes) {
        int32_t place[] = {node->at.x, node->at.y};
        const DrawnNode *before = node->location ? map_get(&earlier->matches, node)
                                  : node->at.known
                                      ? map_get_bytes(&earlier->by_place, place, sizeof place)
                                      : NULL;
        before = before && !map_get(&taken, before) ? before : NULL;
        map_put(arena, &earlier->matches, node, before);
        if (before)
            map_put(arena, &taken, before, node);
        node->at = before ? before->at : (Point){0};
        node->color = before ? before->color : node->color;
        take_labels(&node->labels, before && before->at.known ? &before->labels : NULL);
    }
}

static void take_transition(Arena *arena, TemplateEdge *transition, const DrawnTransition *before) {
    transition->is_drawn = true;
    transition->color = before->color;
    take_labels(&transition->labels, &before->labels);
    FOR_EACH (Point, nail, before->nails)
        VEC_PUSH(arena, transition->nails, nail);
}

// Transitions that have not changed choose first, and then those that have changed least.
static void apply_to_transitions(EarlierDrawing *earlier) {
    Arena *arena = &earlier->context->arena;
    const TemplateEdgeList *transitions = &earlier->template->transitions;
    LabelKeys *keys = ARENA_ARRAY(arena, LabelKeys, transitions->count);
    FOR_EACH (TemplateEdge *, transition, *transitions) {
        keys[transition_index] = label_keys(earlier->context, &transition->labels);
        template_forget_drawing(transition);
    }
    for (int wanted = ALL_EVIDENCE; wanted >= 0; wanted--) {
        FOR_EACH (TemplateEdge *, transition, *transitions) {
            const DrawnNode *source = map_get(&earlier->matches, transition->source);
            const DrawnNode *target = map_get(&earlier->matches, transition->target);
            const CandidateList *list = candidates(earlier, source, target);
            for (size_t i = 0; target && !transition->is_drawn && i < list->count; i++) {
                Candidate *candidate = list->items[i];
                if (candidate->is_taken ||
                    likeness(&candidate->keys, &keys[transition_index]) < wanted)
                    continue;
                candidate->is_taken = true;
                take_transition(arena, transition, candidate->transition);
            }
        }
    }
}

void earlier_apply(EarlierDrawing *earlier) {
    apply_to_nodes(earlier);
    apply_to_transitions(earlier);
}
