// An UPPAAL document: declarations, templates, the system section and queries.
#include "frontend/uppaal/xml_model.h"

#include "support/diag.h"

#include <string.h>

AstNode *xml_parse(Syntax *syntax, const XmlElement *element, Phrase phrase) {
    if (!element)
        return node_leaf(&syntax->context->arena, NODE_LIST, NOWHERE, NULL);
    if (element->children.count > 0)
        diag_error(syntax->context, element->children.items[0]->span,
                   "<%s> holds only text, in which '<' is written '&lt;'", element->name);
    return syntax_parse(syntax, &element->text, NOTATION_XML, phrase);
}

const char *xml_trimmed(Context *context, const XmlElement *element) {
    Name text = element ? fragment_trimmed(context, &element->text) : "";
    return *text ? text : NULL;
}

// What follows the name in the list, or 0 if it is not there.
static char mark_in_list(const char *list, const char *name) {
    size_t length = strlen(name);
    for (const char *found = list; (found = strstr(found + 1, name)) != NULL;)
        if (found[-1] == ' ' && (found[length] == ' ' || found[length] == '*'))
            return found[length];
    return 0;
}

void xml_warn_of_ignored(Context *context, const XmlElement *element, const char *known) {
    FOR_EACH (const XmlElement *, child, element->children) {
        char mark = mark_in_list(known, child->name);
        if (!mark || (mark == ' ' && xml_child(element, child->name) != child))
            diag_report(context, WARNING_IGNORED_CONSTRUCT, child->span,
                        "%s<%s> in <%s> is ignored", mark ? "a second " : "", child->name,
                        element->name);
    }
}

static void add_options(Context *context, const XmlElement *owner, SettingList *options) {
    FOR_EACH (const XmlElement *, element, owner->children) {
        if (!xml_is(element, "option"))
            continue;
        const char *key = xml_attribute(element, "key"), *value = xml_attribute(element, "value");
        value = value ? value : "";
        if (!key || !*key || strpbrk(key, " \t\r\n") || strpbrk(value, "\r\n"))
            diag_report(
                context, WARNING_IGNORED_CONSTRUCT, element->span,
                "this option is ignored: it needs a key of one word and a value of one line");
        else
            VEC_PUSH(&context->arena, *options,
                     (Setting){name_of(context, key), name_of(context, value), element->span});
    }
}

static void add_queries(Syntax *syntax, const XmlElement *queries, AstNode *tree) {
    Context *context = syntax->context;
    Arena *arena = &context->arena;
    add_options(context, queries, &syntax->options);
    xml_warn_of_ignored(context, queries, " query* option* ");
    FOR_EACH (const XmlElement *, element, queries->children) {
        xml_warn_of_ignored(context, element,
                            " formula comment* expect option* resource* result* ");
        const XmlElement *formula = xml_child(element, "formula");
        if (!formula)
            continue;
        Span span = fragment_span(&formula->text, 0, formula->text.length);
        AstNode *query = node_leaf(arena, NODE_UNREAD, span, NULL);
        node_notes(arena, query)->fragment = formula->text;
        query->notes->comments.before = xml_trimmed(context, xml_child(element, "comment"));
        add_options(context, element, &query->notes->options);
        const XmlElement *expect = xml_child(element, "expect");
        query->notes->expected = uppaal_expectation_in_element(xml_attribute(expect, "outcome"),
                                                               xml_attribute(expect, "value"));
        node_append(arena, tree, query);
    }
}

static void add_declarations(Syntax *syntax, const XmlElement *element, unsigned flags,
                             AstNode *tree) {
    const AstNode *list = xml_parse(syntax, element, PHRASE_FILE);
    FOR_EACH (AstNode *, item, *list) {
        item->flags |= flags;
        node_append(&syntax->context->arena, tree, item);
    }
}

static void read_document(Syntax *syntax, const XmlElement *root, AstNode *tree) {
    Context *context = syntax->context;
    xml_warn_of_ignored(context, root,
                        " imports* declaration* template* lsc* instantiation* system* queries* ");
    FOR_EACH (const XmlElement *, element, root->children)
        if (xml_is(element, "declaration"))
            add_declarations(syntax, element, 0, tree);
    FOR_EACH (const XmlElement *, element, root->children) {
        AstNode *automaton = xml_is(element, "template") ? xml_template(syntax, element) : NULL;
        if (automaton)
            node_append(&context->arena, tree, automaton);
        Name chart =
            xml_is(element, "lsc") ? xml_trimmed(context, xml_child(element, "name")) : NULL;
        if (chart)
            node_append(&context->arena, tree,
                        node_leaf(&context->arena, NODE_CHART, element->span, chart));
    }
    FOR_EACH (const XmlElement *, element, root->children) {
        if (xml_is(element, "instantiation") || xml_is(element, "system"))
            add_declarations(syntax, element, FLAG_SYSTEM_SECTION, tree);
        else if (xml_is(element, "queries"))
            add_queries(syntax, element, tree);
    }
}

const XmlElement *xml_read_model(Context *context, Arena *arena, const Source *source) {
    const XmlElement *root = xml_read(context, arena, source);
    if (!root || xml_is(root, "nta") || xml_is(root, "project"))
        return root;
    diag_error(context, root->span, "this is not an UPPAAL model: it has <%s>, not <nta>",
               root->name);
    return NULL;
}

AstNode *uppaal_read_xml(Syntax *syntax, const Source *source) {
    Context *context = syntax->context;
    AstNode *tree = node_leaf(&context->arena, NODE_LIST, (Span){source->base, source->base}, NULL);
    Arena elements = {0};
    const XmlElement *root = xml_read_model(context, &elements, source);
    if (root)
        read_document(syntax, root, tree);
    else
        syntax->abandoned = true;
    arena_free(&elements);
    return tree;
}
