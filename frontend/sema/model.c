// A whole model: its files' declarations in order, then the system line, then the queries.
#include "frontend/sema/analyzer.h"

#include "frontend/text.h"
#include "frontend/uppaal/uppaal.h"
#include "support/base/save.h"

#include <string.h>

static void add_hooks(Analyzer *analyzer, const AstNode *node, ExprList *hooks) {
    ExprList updates = analyze_effects(analyzer, node);
    FOR_EACH (Expr *, update, updates)
        VEC_PUSH(analyzer->arena, *hooks, update);
}

// What only the model's own file has a say in.
static void note_main_item(Analyzer *analyzer, AstNode *node) {
    Model *model = analyzer->model;
    if (node->kind == NODE_ANNOTATION) {
        model->annotations = comment_join(analyzer->arena, model->annotations, node->text);
        VEC_PUSH(analyzer->arena, analyzer->annotations, node);
    } else if (node->kind != NODE_SYSTEM) {
        VEC_PUSH(analyzer->arena, analyzer->queries, node);
    } else if (analyzer->system) {
        diag_error(analyzer->context, node->span, "a model has only one 'system' line");
        diag_note(analyzer->context, analyzer->system->span, "the first is here");
    } else {
        analyzer->system = node;
    }
}

static void analyze_item(Analyzer *analyzer, AstNode *node) {
    Model *model = analyzer->model;
    switch (node->kind) {
    case NODE_AUTOMATON:
        analyze_automaton(analyzer, node);
        break;
    case NODE_MODES:
        analyze_modes(analyzer, node);
        break;
    case NODE_NET:
        analyze_net(analyzer, node);
        break;
    case NODE_PLANT:
        analyze_plant(analyzer, node);
        break;
    case NODE_CHART:
        analyze_chart(analyzer, node);
        break;
    case NODE_INSTANCE:
        analyze_instance(analyzer, node);
        break;
    case NODE_PRIORITIES:
        analyze_priorities(analyzer, node);
        break;
    case NODE_BEFORE_UPDATE:
        add_hooks(analyzer, node, &model->before_update);
        break;
    case NODE_AFTER_UPDATE:
        add_hooks(analyzer, node, &model->after_update);
        break;
    case NODE_PRAGMA:
        analyzer->follows_uppaal = true;
        break;
    case NODE_IMPORT:
        analyze_import(analyzer, node);
        break;
    default:
        if (sema_is_declaration(node))
            analyze_declaration(analyzer, node, SCOPE_GLOBAL, &model->declarations);
        else if (analyzer->import_depth == 0)
            note_main_item(analyzer, node);
    }
}

static Notation notation_of(const Source *source) {
    // No .dta file starts with `<`, so XML is known also on standard input.
    if (path_has_extension(source->path, ".xml") ||
        source->text[strspn(source->text, " \t\n")] == '<')
        return NOTATION_XML;
    bool is_xta =
        path_has_extension(source->path, ".xta") || path_has_extension(source->path, ".ta");
    return is_xta ? NOTATION_XTA : NOTATION_DTA;
}

// UPPAAL 3 passes everything but constants by reference.
static void pass_by_reference(const AstNode *parameters) {
    FOR_EACH (AstNode *, parameter, *parameters)
        if (!(parameter->items[0]->flags & FLAG_CONST))
            parameter->flags |= FLAG_REFERENCE;
}

static AstNode *read_tree(Syntax *syntax, const Source *source, Notation notation) {
    syntax->is_version_3 = false;
    Fragment whole = fragment_of_source(source);
    AstNode *tree = notation == NOTATION_XML ? uppaal_read_xml(syntax, source)
                                             : syntax_parse(syntax, &whole, notation, PHRASE_FILE);
    FOR_EACH (AstNode *, item, *tree) {
        if (item->kind != NODE_AUTOMATON || notation == NOTATION_DTA)
            continue;
        uppaal_fold_branchpoints(syntax->context, item);
        if (syntax->is_version_3)
            pass_by_reference(item->items[1]);
    }
    return tree;
}

void analyze_file(Analyzer *analyzer, const Source *source) {
    Notation outer = analyzer->notation;
    bool outer_follows_uppaal = analyzer->follows_uppaal;
    analyzer->notation = notation_of(source);
    analyzer->follows_uppaal = analyzer->notation != NOTATION_DTA;
    const AstNode *tree = read_tree(analyzer->syntax, source, analyzer->notation);
    if (analyzer->import_depth == 0) {
        analyzer->model->options = analyzer->syntax->options;
        analyzer->model->test_blocks = analyzer->syntax->test_blocks;
    }
    Comments *comments = &analyzer->model->comments;
    FOR_EACH (AstNode *, item, *tree) {
        bool is_own_comment = item->kind == NODE_COMMENT && analyzer->import_depth == 0;
        if (analyzer->syntax->abandoned)
            break;
        if (is_own_comment && item_index == 0)
            comments->before = node_comments(item).before;
        else if (is_own_comment && item_index + 1 == tree->count)
            comments->after = node_comments(item).before;
        else
            analyze_item(analyzer, item);
    }
    analyzer->notation = outer;
    // The queries are read later, in the dialect of the model's own file.
    if (analyzer->import_depth > 0)
        analyzer->follows_uppaal = outer_follows_uppaal;
}

static void add_formula(Analyzer *analyzer, const char *text) {
    const Source *source = text_decode(analyzer->context, "<query>", text, strlen(text));
    if (!source)
        return;
    Fragment whole = fragment_of_source(source);
    const AstNode *list = syntax_parse(analyzer->syntax, &whole, NOTATION_DTA, PHRASE_QUERY);
    if (list->count > 0)
        VEC_PUSH(analyzer->arena, analyzer->queries, list->items[0]);
    else if (!(list->flags & FLAG_DAMAGED))
        diag_error(analyzer->context, NOWHERE, "the formula given with -q is empty");
}

static void replace_queries(Analyzer *analyzer) {
    const ReadOptions *options = analyzer->options;
    if (options->query_path || options->formulas.count > 0)
        analyzer->queries.count = 0;
    const Source *source = options->query_path ? text_read(analyzer->context, &options->overlay,
                                                           options->query_path, NOWHERE)
                                               : NULL;
    if (source) {
        const AstNode *list = uppaal_split_queries(analyzer->context, source);
        if (list->count == 0)
            diag_report(analyzer->context, WARNING_EMPTY_QUERY_FILE, NOWHERE,
                        "'%s' holds no formula", source->path);
        FOR_EACH (AstNode *, query, *list)
            VEC_PUSH(analyzer->arena, analyzer->queries, query);
    }
    FOR_EACH (const char *, text, options->formulas)
        add_formula(analyzer, text);
}

static void report_missing_system(Analyzer *analyzer, const Source *source) {
    uint32_t end = source->length;
    while (end > 0 && source->text[end - 1] == '\n')
        end--;
    diag_error(analyzer->context, (Span){source->base + end, source->base + end},
               end > 0 ? "the model has no 'system' line" : "the file is empty");
    const Model *model = analyzer->model;
    if (model->automata.count > 0)
        diag_note(analyzer->context, NOWHERE, "name the processes that run, as in 'system %s;'",
                  model->automata.items[model->automata.count - 1]->name);
}

// The system line and the queries see every declaration, so they come last.
static void analyze_system_and_queries(Analyzer *analyzer, const Source *source) {
    const Model *model = analyzer->model;
    Syntax *syntax = analyzer->syntax;
    overrides_report_unused(analyzer);
    if (analyzer->system) {
        analyze_system(analyzer, analyzer->system);
    } else if (model->nets.count + model->plants.count == 0 && !syntax->tolerant) {
        // Each query would have an error of its own.
        syntax->abandoned = analyzer->queries.count > 0 || analyzer->options->query_path ||
                            analyzer->options->formulas.count > 0;
        if (!syntax->damaged && (syntax->abandoned || !analyzer->options->for_editor))
            report_missing_system(analyzer, source);
        return;
    }
    replace_queries(analyzer);
    analyze_queries(analyzer);
    // The measures are read from a copy of their text, whose places would mislead an editor.
    if (analyzer->system && !analyzer->options->index)
        FOR_EACH (const AstNode *, annotation, analyzer->annotations)
            analyze_progress(analyzer, annotation);
}

Model *analyze_model(Syntax *syntax, const Source *source, const ReadOptions *options) {
    Context *context = syntax->context;
    Model *model = model_new(context, source->path);
    Analyzer analyzer = {.context = context,
                         .arena = &context->arena,
                         .model = model,
                         .syntax = syntax,
                         .options = options};
    predeclared_declare(&analyzer);
    scope_open(&analyzer);
    overrides_parse(&analyzer);
    if (source->on_disk)
        import_mark_read(&analyzer, source->path);
    analyze_file(&analyzer, source);
    if (!syntax->abandoned)
        analyze_system_and_queries(&analyzer, source);
    references_finish(&analyzer);
    return model;
}
