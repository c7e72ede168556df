// The .xml file. UPPAAL's reader depends on the order in which elements are written here.
#include "backends/uppaal/adapt.h"
#include "backends/uppaal/layout.h"
#include "backends/uppaal/names.h"
#include "backends/uppaal/obstacles.h"
#include "backends/uppaal/queries.h"
#include "backends/uppaal/uppaal.h"
#include "support/base/utf8.h"
#include "support/diag.h"
#include "support/libxml.h"

#include <string.h>

typedef struct Writer {
    Libxml library;
    xmlTextWriterPtr xml;
    Printer printer;
    Buffer text; // what the printer has written since the last element
    size_t next_id;
    Map kept_ids; // TemplateNode, by `_ID`
    bool failed;
} Writer;

static void check(Writer *writer, int result) {
    writer->failed |= result < 0;
}

static void begin(Writer *writer, const char *tag) {
    check(writer, writer->library.xmlTextWriterStartElement(writer->xml, BAD_CAST tag));
}

static void end(Writer *writer) {
    check(writer, writer->library.xmlTextWriterEndElement(writer->xml));
}

// Nothing for a NULL value.
static void attribute(Writer *writer, const char *name, const char *value) {
    if (value)
        check(writer, writer->library.xmlTextWriterWriteAttribute(writer->xml, BAD_CAST name,
                                                                  BAD_CAST value));
}

static void position(Writer *writer, Point at) {
    check(writer,
          writer->library.xmlTextWriterWriteFormatAttribute(writer->xml, BAD_CAST "x", "%d", at.x));
    check(writer,
          writer->library.xmlTextWriterWriteFormatAttribute(writer->xml, BAD_CAST "y", "%d", at.y));
}

// XML cannot hold every character, even escaped.
static const char *writable(Writer *writer, const char *text) {
    Buffer clean = {0};
    for (const char *stop = text + strlen(text); text < stop;) {
        uint32_t character = 0;
        size_t length = utf8_decode(text, (size_t)(stop - text), &character);
        if (length == 0 || character == 0xFFFE || character == 0xFFFF ||
            (character < ' ' && character != '\n' && character != '\t'))
            buffer_puts(&clean, "\xEF\xBF\xBD");
        else
            buffer_append(&clean, text, length);
        text += length > 0 ? length : 1;
    }
    return buffer_finish(&clean, writer->printer.model->arena);
}

static void content(Writer *writer, const char *text) {
    if (*text)
        check(writer, writer->library.xmlTextWriterWriteString(writer->xml,
                                                               BAD_CAST writable(writer, text)));
}

static void element(Writer *writer, const char *tag, const char *text) {
    begin(writer, tag);
    content(writer, text);
    end(writer);
}

static void printed_element(Writer *writer, const char *tag) {
    Buffer *text = &writer->text;
    while (text->length > 0 && text->data[text->length - 1] == '\n')
        buffer_truncate(text, text->length - 1);
    element(writer, tag, buffer_text(text));
    buffer_truncate(text, 0);
}

static void reference(Writer *writer, const char *tag, const TemplateNode *node) {
    begin(writer, tag);
    attribute(writer, "ref", node->id);
    end(writer);
}

static void write_labels(Writer *writer, const DrawnLabelList *labels) {
    FOR_EACH (DrawnLabel, label, *labels) {
        begin(writer, label.kind ? "label" : "name");
        attribute(writer, "kind", label.kind);
        position(writer, label.at);
        attribute(writer, "color", label.color);
        content(writer, label.text);
        end(writer);
    }
}

static void write_test_code(Writer *writer, const char *kind, const char *code) {
    if (!code)
        return;
    begin(writer, "label");
    attribute(writer, "kind", kind);
    content(writer, code);
    end(writer);
}

static bool has_name(const TemplateNode *node) {
    return node->labels.count > 0 && !node->labels.items[0].kind;
}

static void keep_ids(Writer *writer, const UppaalTemplate *template) {
    Context *context = writer->printer.model->context;
    FOR_EACH (TemplateNode *, node, template->nodes) {
        Name implied = node->id ? name_format(context, "_%s", node->id) : NULL;
        if (implied && *node->id && !map_get(&writer->kept_ids, implied))
            map_put(&context->arena, &writer->kept_ids, implied, node);
        else
            node->id = NULL;
    }
}

// UPPAAL calls a node without a name `_ID`, which a named location may be called already.
static void assign_ids(Writer *writer, const UppaalTemplate *template) {
    Context *context = writer->printer.model->context;
    Map named = {0};
    FOR_EACH (const TemplateNode *, node, template->nodes)
        if (has_name(node))
            map_put(&context->arena, &named, name_of(context, node->labels.items[0].text), node);
    FOR_EACH (TemplateNode *, node, template->nodes) {
        Name implied = NULL;
        if (node->id)
            continue;
        do
            implied = name_format(context, "_id%zu", writer->next_id++);
        while (map_get(&writer->kept_ids, implied) ||
               (!has_name(node) && map_get(&named, implied)));
        node->id = implied + 1;
    }
}

static void write_node(Writer *writer, const TemplateNode *node) {
    const Location *location = node->location;
    begin(writer, location ? "location" : "branchpoint");
    attribute(writer, "id", node->id);
    position(writer, node->at);
    attribute(writer, "color", node->color);
    write_labels(writer, &node->labels);
    write_test_code(writer, "testcodeEnter", location ? location->test_enter : NULL);
    write_test_code(writer, "testcodeExit", location ? location->test_exit : NULL);
    if (location && location->urgency != URGENCY_NONE)
        element(writer, location->urgency == URGENCY_URGENT ? "urgent" : "committed", "");
    end(writer);
}

static void write_transition(Writer *writer, const TemplateEdge *transition) {
    begin(writer, "transition");
    attribute(writer, "controllable", transition->uncontrollable ? "false" : NULL);
    attribute(writer, "color", transition->color);
    reference(writer, "source", transition->source);
    reference(writer, "target", transition->target);
    write_labels(writer, &transition->labels);
    write_test_code(writer, "testcode", transition->test_code);
    FOR_EACH (Point, nail, transition->nails) {
        begin(writer, "nail");
        position(writer, nail);
        end(writer);
    }
    end(writer);
}

static void write_template(Writer *writer, const UppaalTemplate *template) {
    const Automaton *automaton = template->automaton;
    Printer *printer = &writer->printer;
    begin(writer, "template");
    element(writer, "name", names_member(printer->names, automaton, automaton->name));
    if (automaton->parameters.count > 0) {
        print_parameters(printer, &automaton->parameters);
        printed_element(writer, "parameter");
    }
    print_comment(printer, automaton->comments.before);
    print_comment(printer, automaton->comments.after);
    print_gap(printer);
    print_declarations(printer, &automaton->declarations);
    if (writer->text.length > 0)
        printed_element(writer, "declaration");
    assign_ids(writer, template);
    FOR_EACH (const TemplateNode *, node, template->nodes)
        write_node(writer, node);
    reference(writer, "init", template->nodes.items[automaton->initial->index]);
    FOR_EACH (const TemplateEdge *, transition, template->transitions)
        write_transition(writer, transition);
    end(writer);
}

static void write_expectation(Writer *writer, const Query *query) {
    Model *model = writer->printer.model;
    bool is_number = query->expectation == EXPECT_NUMBER;
    const char *truth = query->expectation == EXPECT_FALSE ? "false" : "true";
    begin(writer, "expect");
    attribute(writer, "outcome", query->expectation == EXPECT_FALSE ? "failure" : "success");
    attribute(writer, "type",
              !is_number                         ? "symbolic"
              : query->kind == QUERY_PROBABILITY ? "probability"
                                                 : "value");
    attribute(writer, "value",
              is_number
                  ? arena_format(model->arena, "%.15g", query_scaled_expectation(model, query))
                  : truth);
    // UPPAAL's reader skips a self-closed element here.
    check(writer, writer->library.xmlTextWriterWriteRaw(writer->xml, BAD_CAST ""));
    end(writer);
}

static void write_options(Writer *writer, const SettingList *options) {
    FOR_EACH (Setting, option, *options) {
        begin(writer, "option");
        attribute(writer, "key", writable(writer, option.key));
        attribute(writer, "value", writable(writer, option.value));
        end(writer);
    }
}

static void write_queries(Writer *writer) {
    Model *model = writer->printer.model;
    QueryList queries = uppaal_select_queries(model);
    if (queries.count + model->options.count == 0)
        return; // UPPAAL's reader fails on an empty element here
    begin(writer, "queries");
    write_options(writer, &model->options);
    if (queries.count == 0) { // and on options that no query follows
        begin(writer, "query");
        element(writer, "formula", "");
        element(writer, "comment", "");
        end(writer);
    }
    FOR_EACH (const Query *, query, queries) {
        begin(writer, "query");
        print_formula(&writer->printer, query);
        printed_element(writer, "formula");
        element(writer, "comment", uppaal_query_comment(model, query));
        write_options(writer, &query->options);
        if (query->expectation != EXPECT_NOTHING && query->expected_relation == OP_NONE)
            write_expectation(writer, query);
        end(writer);
    }
    end(writer);
}

static int append_output(void *buffer, const char *data, int length) {
    buffer_append(buffer, data, (size_t)length);
    return length;
}

static void write_document(Writer *writer, const TemplateList *templates, Buffer *out) {
    writer->xml = writer->library.xmlNewTextWriter(
        writer->library.xmlOutputBufferCreateIO(append_output, NULL, out, NULL));
    check(writer, writer->library.xmlTextWriterStartDocument(writer->xml, NULL, "utf-8", NULL));
    check(writer,
          writer->library.xmlTextWriterWriteDTD(
              writer->xml, BAD_CAST "nta", BAD_CAST "-//Uppaal Team//DTD Flat System 1.6//EN",
              BAD_CAST "http://www.it.uu.se/research/group/darts/uppaal/flat-1_6.dtd", NULL));
    check(writer, writer->library.xmlTextWriterWriteRaw(writer->xml, BAD_CAST "\n"));
    check(writer, writer->library.xmlTextWriterSetIndent(writer->xml, 1));
    check(writer, writer->library.xmlTextWriterSetIndentString(writer->xml, BAD_CAST "\t"));
    begin(writer, "nta");
    print_global_section(&writer->printer);
    printed_element(writer, "declaration");
    FOR_EACH (const UppaalTemplate *, template, *templates)
        write_template(writer, template);
    print_system_section(&writer->printer);
    print_gap(&writer->printer);
    print_comment(&writer->printer, writer->printer.model->comments.after);
    printed_element(writer, "system");
    write_queries(writer);
    check(writer, writer->library.xmlTextWriterEndDocument(writer->xml));
    writer->library.xmlFreeTextWriter(writer->xml);
}

bool uppaal_write_xml(Model *model, Buffer *out) {
    return uppaal_write_xml_like(model, NULL, out);
}

bool uppaal_write_xml_like(Model *model, const DrawnFile *earlier, Buffer *out) {
    if (model->system.count == 0) {
        diag_error(model->context, (Span){0}, "%s has no 'system' line, which UPPAAL needs",
                   model->path);
        return false;
    }
    Writer writer = {0};
    if (!libxml_load(model->context, &writer.library))
        return false;
    uppaal_adapt(model);
    writer.printer = uppaal_printer(model, &writer.text);
    TemplateList templates = {0};
    uppaal_warn_of_obstacles(model);
    uppaal_warn_of_stale_test_code(&writer.printer);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        if (!automaton->initial)
            continue; // a net or plant that is no process
        UppaalTemplate *template = uppaal_template_build(&writer.printer, automaton, earlier);
        if (!template)
            return false;
        keep_ids(&writer, template);
        VEC_PUSH(model->arena, templates, template);
    }
    layout_templates(model->context, &templates);
    write_document(&writer, &templates, out);
    buffer_free(&writer.text);
    if (writer.failed)
        diag_refuse(model->context, (Span){0}, "libxml2 could not write the model");
    return !diag_failed(model->context);
}
