// A whole model in the syntax of .dta.
#include "ir/net.h"
#include "ir/print/parts.h"

#include <ctype.h>
#include <string.h>

// The position from which the user wrote every declaration after the last automaton.
static size_t first_late_declaration(const Model *model) {
    size_t position = model->declarations.count;
    const Automaton *last =
        model->automata.count ? model->automata.items[model->automata.count - 1] : NULL;
    for (; last && !last->imported && position > 0; position--) {
        const Decl *declaration = model->declarations.items[position - 1];
        if (declaration->imported || declaration->span.begin <= last->span.begin ||
            (declaration->kind == DECL_VARIABLE && declaration->variable->generated))
            break;
    }
    return position;
}

static void print_section_declarations(Printer *printer, bool after_automata) {
    size_t first_late = first_late_declaration(printer->model);
    DeclList section = {0};
    FOR_EACH (Decl *, declaration, printer->model->declarations) {
        bool late = declaration->in_system_section || declaration->kind == DECL_INSTANCE ||
                    declaration_index >= first_late;
        if (late == after_automata)
            VEC_PUSH(printer->model->arena, section, declaration);
    }
    print_declarations(printer, &section);
}

static void print_hook(Printer *printer, const char *keyword, const ExprList *updates) {
    if (updates->count == 0)
        return;
    print_gap(printer);
    buffer_printf(printer->out, "%s { ", keyword);
    print_expr_list(printer, updates);
    print_text(printer, " }\n");
}

static void print_renamings(Printer *printer) {
    RenamingList changed = names_changed(printer->names);
    if (changed.count == 0)
        return;
    print_comment(printer, "Renamed, since the name is reserved or taken here:");
    FOR_EACH (Renaming, renaming, changed)
        print_comment(printer, arena_format(printer->model->arena, "  %s is now %s", renaming.from,
                                            renaming.to));
    print_gap(printer);
}

void print_time_factor(Printer *printer) {
    int32_t factor = printer->model->time_scale;
    if (factor <= 1)
        return;
    buffer_printf(
        printer->out,
        "// Time is scaled by a factor of %d: %d units here are one of the source model.\n\n",
        factor, factor);
}

void print_global_section(Printer *printer) {
    print_comment(printer, printer->model->comments.before);
    print_gap(printer);
    print_time_factor(printer);
    print_renamings(printer);
    print_section_declarations(printer, false);
}

static void print_system_line(Printer *printer) {
    const Model *model = printer->model;
    print_open_line(printer, model->system_comments);
    print_text(printer, "system ");
    FOR_EACH (const SystemEntry *, entry, model->system) {
        if (entry_index > 0)
            print_text(printer, entry->priority > model->system.items[entry_index - 1]->priority
                                    ? " < "
                                    : ", ");
        const void *entity = entry->instance ? (const void *)entry->instance : entry->automaton;
        print_text(printer, names_use(printer->names, entity, entry->name));
    }
    print_text(printer, ";");
    print_close_line(printer, model->system_comments);
}

static bool has_word(const char *text, const char *word) {
    for (const char *found = text; (found = strstr(found, word)) != NULL; found++) {
        unsigned char before = found > text ? (unsigned char)found[-1] : ' ';
        unsigned char after = (unsigned char)found[strlen(word)];
        if (!isalnum(before) && before != '_' && !isalnum(after) && after != '_')
            return true;
    }
    return false;
}

// They are kept as text, whose names and times may no longer be the model's.
static bool annotations_are_stale(const Printer *printer) {
    const Model *model = printer->model;
    RenamingList changed = names_changed(printer->names);
    FOR_EACH (Renaming, renaming, changed)
        if (has_word(model->annotations, renaming.from))
            return true;
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (ClockRange, range, automaton->clock_ranges)
            if (has_word(model->annotations, range.original->name))
                return true;
    return model->time_scale > 1;
}

static void print_options(Printer *printer, const char *word, const SettingList *options) {
    FOR_EACH (Setting, option, *options)
        print_directive(printer, word,
                        arena_format(printer->model->arena, "%s %s", option.key, option.value));
}

static void print_model_settings(Printer *printer) {
    const Model *model = printer->model;
    if (model->options.count > 0 && printer->dialect == DIALECT_DTA)
        print_gap(printer);
    print_options(printer, DIRECTIVE_MODEL_OPTION, &model->options);
    FOR_EACH (Setting, block, model->test_blocks) {
        print_gap(printer);
        buffer_printf(printer->out, "/** %s%s*/\n", block.key, block.value);
    }
}

void print_system_section(Printer *printer) {
    const Model *model = printer->model;
    print_section_declarations(printer, true);
    print_hook(printer, "before_update", &model->before_update);
    print_hook(printer, "after_update", &model->after_update);
    if (model->system.count == 0)
        return;
    print_gap(printer);
    print_system_line(printer);
    print_model_settings(printer);
    if (!model->annotations)
        return;
    print_gap(printer);
    if (annotations_are_stale(printer))
        print_comment(printer, model->annotations);
    else
        buffer_printf(printer->out, "%s\n", model->annotations);
}

static void print_expectation(Printer *printer, const Query *query) {
    if (query->expectation == EXPECT_NUMBER)
        buffer_printf(printer->out, " expect %s", query_expectation_text(printer->model, query));
    else if (query->expectation != EXPECT_NOTHING)
        print_text(printer, query->expectation == EXPECT_TRUE ? " expect true" : " expect false");
}

static void print_subject(Printer *printer, const Query *query) {
    if (query->process) {
        print_text(printer, " on each ");
        print_expr(printer, query->process);
        return;
    }
    if (query->subject == SUBJECT_REGIONS || query->subject == SUBJECT_ZONES)
        print_text(printer, query->subject == SUBJECT_ZONES ? " on zones" : " on regions");
    else if (query->subject != SUBJECT_SYSTEM)
        buffer_printf(printer->out, " on %s%s",
                      query->subject == SUBJECT_EACH_CONFIGURATION ? "each " : "",
                      query->net->name);
    if (query->subject == SUBJECT_CONFIGURATION)
        buffer_printf(printer->out, ".%s", query->configuration);
}

static void print_query(Printer *printer, const Query *query) {
    if (query->comments.before)
        print_gap(printer);
    print_options(printer, DIRECTIVE_OPTION, &query->options);
    print_open_line(printer, query->comments);
    print_text(printer, "query");
    if (query->named && printer->dialect != DIALECT_UPPAAL)
        buffer_printf(printer->out, " %s", names_label(printer->names, query->name));
    print_subject(printer, query);
    print_text(printer, ": ");
    print_formula(printer, query);
    print_expectation(printer, query);
    print_text(printer, ";");
    print_close_line(printer, query->comments);
}

static void add_paragraph(Buffer *text, const char *paragraph) {
    if (paragraph)
        buffer_printf(text, "%s%s", text->length > 0 ? "\n\n" : "", paragraph);
}

// Those that cannot be written join the comment that ends the file.
static void print_queries(Printer *printer) {
    const Model *model = printer->model;
    Buffer closing = {0};
    bool any_printed = false;
    FOR_EACH (const Query *, query, model->queries) {
        if (printer->dialect == DIALECT_PLAIN ? query->reason : query_unwritable_reason(query)) {
            add_paragraph(&closing, arena_format(model->arena, "Left out: %s", query->text));
            if (query->comments.before)
                buffer_printf(&closing, "\n%s", query->comments.before);
            if (query->comments.after)
                buffer_printf(&closing, "\n%s", query->comments.after);
            continue;
        }
        if (!any_printed)
            print_gap(printer);
        any_printed = true;
        print_query(printer, query);
    }
    add_paragraph(&closing, model->comments.after);
    if (closing.length > 0) {
        print_gap(printer);
        print_comment(printer, buffer_text(&closing));
    }
    buffer_free(&closing);
}

void print_whole_model(Printer *printer) {
    const Model *model = printer->model;
    print_global_section(printer);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        print_gap(printer);
        print_automaton(printer, automaton);
    }
    print_gap(printer);
    print_system_section(printer);
    print_queries(printer);
}

void print_model(Buffer *out, Model *model) {
    print_whole_model(&(Printer){.model = model, .out = out});
}

void printer_choose_names(Printer *printer, const NameRules *rules) {
    Buffer discarded = {0};
    printer->names = names_new(printer->model, rules);
    Printer survey = *printer;
    survey.out = &discarded;
    print_whole_model(&survey);
    buffer_free(&discarded);
    names_settle(printer->names);
}
