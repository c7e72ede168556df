// A <template>: its locations and transitions, with their labels and how they are drawn.
#include "frontend/uppaal/xml_model.h"

#include "support/diag.h"

#include <ctype.h>
#include <stddef.h>
#include <string.h>

typedef struct TemplateReader {
    Syntax *syntax;
    Context *context;
    Arena *arena;
    AstNode *members;
    Map name_by_id; // of locations and branch points
    Map taken;      // names that an anonymous location must avoid
} TemplateReader;

typedef struct LabelKind {
    const char *name;
    Phrase phrase;
    NodeKind clause;
    size_t position; // in a Drawing
} LabelKind;

static const LabelKind label_kinds[] = {
    {"invariant", PHRASE_EXPRESSIONS, NODE_INVARIANT, offsetof(Drawing, invariant)},
    {"exponentialrate", PHRASE_RATE, NODE_RATE, offsetof(Drawing, rate)},
    {"select", PHRASE_SELECT, NODE_SELECT, offsetof(Drawing, select)},
    {"guard", PHRASE_EXPRESSIONS, NODE_GUARD, offsetof(Drawing, guard)},
    {"synchronisation", PHRASE_SYNC, NODE_SYNC, offsetof(Drawing, sync)},
    {"assignment", PHRASE_EXPRESSIONS, NODE_UPDATE, offsetof(Drawing, update)},
    {"probability", PHRASE_EXPRESSIONS, NODE_WEIGHT, offsetof(Drawing, weight)},
};

static NodeNotes *add_drawing(TemplateReader *reader, AstNode *node, const XmlElement *element) {
    NodeNotes *notes = node_notes(reader->arena, node);
    const char *color = xml_attribute(element, "color");
    notes->drawing = ARENA_NEW(reader->arena, Drawing);
    notes->drawing->at = xml_point(element);
    notes->drawing->color = color ? name_of(reader->context, color) : NULL;
    return notes;
}

static void warn_of_unknown_label(TemplateReader *reader, const XmlElement *label,
                                  const char *name) {
    diag_report(reader->context, WARNING_IGNORED_CONSTRUCT, label->span,
                "a label of the kind '%s' is ignored", name);
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(label_kinds); i++)
        suggestion_offer(&suggestion, label_kinds[i].name);
    diag_suggest(reader->context, &suggestion);
}

// Returns where a label of that kind keeps its test code, or NULL if its owner has no such label.
static const char **test_code_slot(const XmlElement *label, const char *kind, NodeNotes *notes) {
    if (!xml_is(label->parent, "location"))
        return strcmp(kind, "testcode") == 0 ? &notes->test_code : NULL;
    if (strcmp(kind, "testcodeEnter") == 0)
        return &notes->test_enter;
    return strcmp(kind, "testcodeExit") == 0 ? &notes->test_exit : NULL;
}

static void read_label(TemplateReader *reader, const XmlElement *label, NodeNotes *notes,
                       AstNode *clauses) {
    const char *name = xml_attribute(label, "kind");
    if (name && strcmp(name, "comments") == 0) {
        notes->comments.before = xml_trimmed(reader->context, label);
        notes->drawing->comment = xml_point(label);
        return;
    }
    const char **test_code = name ? test_code_slot(label, name, notes) : NULL;
    if (test_code) {
        if (xml_trimmed(reader->context, label))
            *test_code = comment_join(reader->arena, *test_code, label->text.text);
        return;
    }
    const LabelKind *kind = NULL;
    for (size_t i = 0; name && i < COUNT_OF(label_kinds); i++)
        if (strcmp(name, label_kinds[i].name) == 0)
            kind = &label_kinds[i];
    if (!kind) {
        warn_of_unknown_label(reader, label, name ? name : "");
        return;
    }
    Point at = xml_point(label);
    memcpy((char *)notes->drawing + kind->position, &at, sizeof at);
    AstNode *list = xml_parse(reader->syntax, label, kind->phrase);
    notes->comments.after =
        comment_join(reader->arena, notes->comments.after, node_comments(list).before);
    if (list->count == 0)
        return;
    if (kind->clause == NODE_WEIGHT && list->count > 1)
        diag_error(reader->context, list->items[1]->span, "a branch has only one weight");
    list->kind = kind->clause;
    node_append(reader->arena, clauses,
                kind->clause == NODE_RATE || kind->clause == NODE_SYNC ? list->items[0] : list);
}

static void read_labels(TemplateReader *reader, const XmlElement *element, NodeNotes *notes,
                        AstNode *clauses) {
    FOR_EACH (const XmlElement *, child, element->children) {
        if (xml_is(child, "label"))
            read_label(reader, child, notes, clauses);
        else if (xml_is(child, "nail") && xml_point(child).known)
            VEC_PUSH(reader->arena, notes->drawing->nails, xml_point(child));
    }
}

static bool is_name(const char *text) {
    bool valid = isalpha((unsigned char)*text) || *text == '_';
    for (; *text; text++)
        valid &= isalnum((unsigned char)*text) || strchr("_$#", *text);
    return valid;
}

// The <name> of a template or location; NULL if it has none.
static AstNode *read_name(TemplateReader *reader, const XmlElement *owner) {
    const XmlElement *element = xml_child(owner, "name");
    Name text = xml_trimmed(reader->context, element);
    if (!text)
        return NULL;
    Span span = fragment_span(&element->text, 0, element->text.length);
    if (!is_name(text))
        diag_error(reader->context, span,
                   "'%s' is not a name: that has only ASCII letters, digits and '_'", text);
    return node_leaf(reader->arena, NODE_NAME, span, text);
}

static void take(TemplateReader *reader, Name name) {
    if (name)
        map_put(reader->arena, &reader->taken, name, reader);
}

static AstNode *made_up_name(TemplateReader *reader, const XmlElement *element) {
    const char *id = xml_attribute(element, "id");
    const char *stem = id && is_name(id) ? id : "id";
    Name name = name_format(reader->context, "_%s", stem);
    for (size_t attempt = reader->members->count; map_get(&reader->taken, name); attempt++)
        name = name_format(reader->context, "_%s_%zu", stem, attempt);
    take(reader, name);
    return node_leaf(reader->arena, NODE_NAME, element->span, name);
}

static void take_written_names(TemplateReader *reader, const XmlElement *template,
                               const AstNode *parameters) {
    FOR_EACH (const XmlElement *, child, template->children)
        take(reader, xml_trimmed(reader->context, xml_child(child, "name")));
    FOR_EACH (const AstNode *, parameter, *parameters)
        take(reader, parameter->items[1]->items[0]->text);
    FOR_EACH (const AstNode *, member, *reader->members) {
        if (member->kind == NODE_FUNCTION)
            take(reader, member->items[0]->text);
        if (member->kind == NODE_VARIABLES || member->kind == NODE_TYPEDEF)
            FOR_EACH (const AstNode *, declarator, *member->items[1])
                take(reader, declarator->items[0]->text);
    }
}

static void record_id(TemplateReader *reader, const XmlElement *element, const AstNode *name) {
    const char *id = xml_attribute(element, "id");
    if (!id)
        diag_error(reader->context, element->span, "<%s> needs an 'id'", element->name);
    else if (map_get(&reader->name_by_id, name_of(reader->context, id)))
        diag_error(reader->context, element->span, "the id '%s' is used twice", id);
    else
        map_put(reader->arena, &reader->name_by_id, name_of(reader->context, id), name->text);
}

// The name of what the element refers to; NULL after an error.
static AstNode *follow_reference(TemplateReader *reader, const XmlElement *element) {
    const char *id = xml_attribute(element, "ref");
    Name name = id ? map_get(&reader->name_by_id, name_of(reader->context, id)) : NULL;
    if (name)
        return node_leaf(reader->arena, NODE_NAME, element->span, name);
    diag_error(reader->context, element->span, "no location of this template has the id '%s'",
               id ? id : "");
    reader->members->flags |= FLAG_DAMAGED;
    return NULL;
}

static AstNode *read_location(TemplateReader *reader, const XmlElement *element) {
    Arena *arena = reader->arena;
    xml_warn_of_ignored(reader->context, element, " name label* urgent* committed* ");
    AstNode *written = read_name(reader, element);
    AstNode *name = written ? written : made_up_name(reader, element);
    record_id(reader, element, name);
    AstNode *clauses = node_leaf(arena, NODE_LIST, element->span, NULL);
    AstNode *location = NODE_OF(arena, NODE_LOCATIONS, element->span,
                                NODE_OF(arena, NODE_LIST, name->span, name), clauses);
    location->flags = (written ? 0 : FLAG_ANONYMOUS) |
                      (xml_child(element, "urgent") ? FLAG_URGENT : 0) |
                      (xml_child(element, "committed") ? FLAG_COMMITTED : 0);
    NodeNotes *notes = add_drawing(reader, location, element);
    notes->drawing->name = xml_point(xml_child(element, "name"));
    read_labels(reader, element, notes, clauses);
    return location;
}

static AstNode *read_branchpoint(TemplateReader *reader, const XmlElement *element) {
    xml_warn_of_ignored(reader->context, element, " ");
    AstNode *name = made_up_name(reader, element);
    record_id(reader, element, name);
    AstNode *point = NODE_OF(reader->arena, NODE_BRANCHPOINTS, element->span, name);
    add_drawing(reader, point, element);
    return point;
}

static AstNode *read_initial(TemplateReader *reader, const XmlElement *element) {
    AstNode *name = follow_reference(reader, element);
    if (!name)
        return NULL;
    AstNode *mark = NODE_OF(reader->arena, NODE_MARK, element->span, name);
    mark->flags = FLAG_INITIAL;
    return mark;
}

static AstNode *read_transition(TemplateReader *reader, const XmlElement *element) {
    xml_warn_of_ignored(reader->context, element, " source target label* nail* ");
    const XmlElement *from = xml_child(element, "source"), *to = xml_child(element, "target");
    if (!from || !to) {
        diag_error(reader->context, element->span, "a transition needs a <source> and a <target>");
        return NULL;
    }
    AstNode *source = follow_reference(reader, from), *target = follow_reference(reader, to);
    AstNode *clauses = node_leaf(reader->arena, NODE_LIST, element->span, NULL);
    AstNode *edge = NODE_OF(reader->arena, NODE_EDGE, element->span, NULL, source, target, clauses);
    NodeNotes *notes = add_drawing(reader, edge, element);
    notes->drawing->at = (Point){0};
    read_labels(reader, element, notes, clauses);
    const char *controllable = xml_attribute(element, "controllable");
    if (controllable && strcmp(controllable, "false") == 0)
        node_append(reader->arena, clauses,
                    node_leaf(reader->arena, NODE_UNCONTROLLABLE, element->span, NULL));
    return source && target ? edge : NULL;
}

static void add_members(TemplateReader *reader, const XmlElement *template, const char *tag,
                        AstNode *(*read)(TemplateReader *, const XmlElement *)) {
    FOR_EACH (const XmlElement *, child, template->children) {
        AstNode *member = xml_is(child, tag) ? read(reader, child) : NULL;
        if (member)
            node_append(reader->arena, reader->members, member);
    }
}

AstNode *xml_template(Syntax *syntax, const XmlElement *element) {
    TemplateReader reader = {
        .syntax = syntax, .context = syntax->context, .arena = &syntax->context->arena};
    AstNode *name = read_name(&reader, element);
    if (!name) {
        diag_error(reader.context, element->span, "a template needs a <name>");
        return NULL;
    }
    xml_warn_of_ignored(reader.context, element,
                        " name parameter declaration location* branchpoint* init* transition* ");
    AstNode *parameters = xml_parse(syntax, xml_child(element, "parameter"), PHRASE_PARAMETERS);
    reader.members = xml_parse(syntax, xml_child(element, "declaration"), PHRASE_FILE);
    take_written_names(&reader, element, parameters);
    add_members(&reader, element, "location", read_location);
    add_members(&reader, element, "branchpoint", read_branchpoint);
    add_members(&reader, element, "init", read_initial);
    add_members(&reader, element, "transition", read_transition);
    AstNode *automaton =
        NODE_OF(reader.arena, NODE_AUTOMATON, element->span, name, parameters, reader.members);
    node_notes(reader.arena, automaton)->comments = node_comments(parameters);
    return automaton;
}
