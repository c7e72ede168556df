// The coordinates and colours of an UPPAAL file.
#include "frontend/uppaal/xml_model.h"

#include <stdlib.h>

static bool read_coordinate(const XmlElement *element, const char *name, int32_t *value) {
    enum { FURTHEST = 10000000 };
    const char *text = xml_attribute(element, name);
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : 0;
    if (!text || end == text || number < -FURTHEST || number > FURTHEST)
        return false;
    *value = (int32_t)number;
    return true;
}

Point xml_point(const XmlElement *element) {
    Point point = {.known = true};
    bool known = read_coordinate(element, "x", &point.x) && read_coordinate(element, "y", &point.y);
    return known ? point : (Point){0};
}

static Name attribute_of(Context *context, const XmlElement *element, const char *name) {
    const char *value = xml_attribute(element, name);
    return value ? name_of(context, value) : NULL;
}

static DrawnLabelList read_drawn_labels(Context *context, const XmlElement *owner) {
    DrawnLabelList labels = {0};
    FOR_EACH (const XmlElement *, child, owner->children) {
        Name kind = xml_is(child, "label") ? attribute_of(context, child, "kind") : NULL;
        const char *text = xml_trimmed(context, child);
        if (text && (kind || xml_is(child, "name")))
            VEC_PUSH(
                &context->arena, labels,
                (DrawnLabel){kind, text, xml_point(child), attribute_of(context, child, "color")});
    }
    return labels;
}

static void add_drawn_node(Context *context, const XmlElement *element, DrawnTemplate *template,
                           Map *by_id) {
    Name id = attribute_of(context, element, "id");
    if (!id)
        return;
    DrawnNode *node = ARENA_NEW(&context->arena, DrawnNode);
    *node = (DrawnNode){.id = id,
                        .name = xml_trimmed(context, xml_child(element, "name")),
                        .is_branch_point = xml_is(element, "branchpoint"),
                        .at = xml_point(element),
                        .color = attribute_of(context, element, "color"),
                        .labels = read_drawn_labels(context, element)};
    VEC_PUSH(&context->arena, template->nodes, node);
    map_put(&context->arena, by_id, id, node);
}

static void add_drawn_transition(Context *context, const XmlElement *element,
                                 DrawnTemplate *template, const Map *by_id) {
    Name source = attribute_of(context, xml_child(element, "source"), "ref");
    Name target = attribute_of(context, xml_child(element, "target"), "ref");
    if (!source || !target || !map_get(by_id, source) || !map_get(by_id, target))
        return;
    DrawnTransition *transition = ARENA_NEW(&context->arena, DrawnTransition);
    *transition = (DrawnTransition){.source = map_get(by_id, source),
                                    .target = map_get(by_id, target),
                                    .color = attribute_of(context, element, "color"),
                                    .labels = read_drawn_labels(context, element)};
    FOR_EACH (const XmlElement *, child, element->children)
        if (xml_is(child, "nail") && xml_point(child).known)
            VEC_PUSH(&context->arena, transition->nails, xml_point(child));
    VEC_PUSH(&context->arena, template->transitions, transition);
}

static DrawnTemplate *read_drawn_template(Context *context, const XmlElement *element) {
    DrawnTemplate *template = ARENA_NEW(&context->arena, DrawnTemplate);
    template->name = xml_trimmed(context, xml_child(element, "name"));
    Map by_id = {0};
    FOR_EACH (const XmlElement *, child, element->children)
        if (xml_is(child, "location") || xml_is(child, "branchpoint"))
            add_drawn_node(context, child, template, &by_id);
    FOR_EACH (const XmlElement *, child, element->children)
        if (xml_is(child, "transition"))
            add_drawn_transition(context, child, template, &by_id);
    return template;
}

const DrawnFile *uppaal_read_drawing(Context *context, const Source *source) {
    Arena elements = {0};
    const XmlElement *root = xml_read_model(context, &elements, source);
    DrawnFile *file = root ? ARENA_NEW(&context->arena, DrawnFile) : NULL;
    for (size_t i = 0; root && i < root->children.count; i++)
        if (xml_is(root->children.items[i], "template"))
            VEC_PUSH(&context->arena, file->templates,
                     read_drawn_template(context, root->children.items[i]));
    arena_free(&elements);
    return file;
}
