// UPPAAL's `progress { [GUARD :] MEASURE; ... }`. The measures only guide the search, so one that
// cannot be read is left out, with no message.
#include "frontend/sema/analyzer.h"

#include <string.h>

// Returns NULL unless the text is one discrete expression that changes nothing and reads no clock.
static Expr *progress_read(Analyzer *analyzer, const char *text, size_t length, Span span) {
    enum { UNFIT = EFFECT_READS_CLOCK | EFFECT_WRITES_STATE | EFFECT_RANDOM | EFFECT_DEADLOCK };
    DiagSpeculation trial = diag_begin_speculation(analyzer->context);
    size_t failures = analyzer->failures, before = sema_error_count(analyzer);
    Syntax syntax = {.context = analyzer->context};
    Fragment fragment = {arena_format(analyzer->arena, "%.*s", (int)length, text), (uint32_t)length,
                         span.begin, NULL};
    const AstNode *list = syntax_parse(&syntax, &fragment, NOTATION_XML, PHRASE_EXPRESSIONS);
    analyzer->query = &(Query){.kind = QUERY_SUP};
    Expr *expr = list->count == 1 && !(list->flags & FLAG_DAMAGED)
                     ? analyze_expression(analyzer, list->items[0])
                     : NULL;
    analyzer->query = NULL;
    bool fits = expr && sema_error_count(analyzer) == before && type_is_discrete(expr->type) &&
                !(expr->effects & UNFIT);
    diag_end_speculation(analyzer->context, &trial);
    analyzer->failures = failures;
    return fits ? expr : NULL;
}

// A measure counts as 0 while its guard is false.
static Expr *progress_read_item(Analyzer *analyzer, const char *text, size_t length, Span span) {
    Expr *measure = progress_read(analyzer, text, length, span);
    size_t colon = strcspn(text, ":");
    if (measure || colon >= length)
        return measure;
    Expr *guard = progress_read(analyzer, text, colon, span);
    measure = guard ? progress_read(analyzer, text + colon + 1, length - colon - 1, span) : NULL;
    Model *model = analyzer->model;
    return measure ? expr_conditional(model, guard, measure, expr_integer(model, 0, span)) : NULL;
}

static void blank_comments(char *text) {
    while ((text = strchr(text, '/')) != NULL) {
        const char *close = text[1] == '*' ? strstr(text + 2, "*/") : NULL;
        size_t length = close            ? (size_t)(close - text) + 2
                        : text[1] == '/' ? strcspn(text, "\n")
                                         : 0;
        memset(text, ' ', length);
        text++;
    }
}

void analyze_progress(Analyzer *analyzer, const AstNode *annotation) {
    if (strncmp(annotation->text, "progress", strlen("progress")) != 0)
        return;
    char *text = arena_copy(analyzer->arena, annotation->text, strlen(annotation->text) + 1);
    blank_comments(text);
    for (text += strcspn(text, "{"); *text == '{' || *text == ';';) {
        size_t length = strcspn(++text, ";}");
        Expr *measure = progress_read_item(analyzer, text, length, annotation->span);
        if (measure)
            VEC_PUSH(analyzer->arena, analyzer->model->progress, measure);
        text += length;
    }
}
