#include "driver/cli/coverage_views.h"

#include "report/junit.h"
#include "support/base/escape.h"
#include "support/source.h"

#include <inttypes.h>
#include <string.h>

static const struct {
    const char *noun, *key, *never, *counted;
} kinds[] = {
    [PART_LOCATION] = {"location", "locations", "is never reached", "locations reached"},
    [PART_EDGE] = {"edge", "edges", "never fires", "edges fired"},
    [PART_RULE] = {"rule", "rules", "never fires", "rules fired"},
    [PART_PREMISE] = {"query", "vacuous", "holds only because its premise never does",
                      "premises held"},
};

static bool has_finished(const CoverageView *view) {
    return view->coverage->search.verdict == VERDICT_SATISFIED;
}

static bool is_complete(const CoverageView *view) {
    return has_finished(view) && !model_coverage_count(view->coverage, PART_KINDS, PART_UNDECIDED);
}

static void put_subject(Buffer *text, const CoveragePart *part) {
    buffer_puts(text, kinds[part->kind].noun);
    if (part->name)
        buffer_printf(text, part->from ? " %s:" : " %s", part->name);
    if (part->from)
        buffer_printf(text, " %s -> %s", part->from, part->to);
    if (part->event)
        buffer_printf(text, part->from ? " on %s" : " %s", part->event);
    if (part->automaton)
        buffer_printf(text, " of %s", part->automaton);
}

static void put_finding(Buffer *text, const CoveragePart *part) {
    put_subject(text, part);
    buffer_printf(text, " %s",
                  part->status == PART_UNCOVERED ? kinds[part->kind].never : "is undecided");
    if (part->remark)
        buffer_printf(text, " (%s)", part->remark);
}

static void put_place(Buffer *text, const CoverageView *view, const CoveragePart *part) {
    Position position = source_position(view->context, part->span);
    escape_line(text, position.source ? position.source->path : view->model_path);
    if (position.source)
        buffer_printf(text, ":%u", position.line);
}

static void put_totals(Buffer *text, const CoverageView *view) {
    const char *between = "";
    for (PartKind kind = 0; kind < PART_KINDS; kind++) {
        size_t covered = model_coverage_count(view->coverage, kind, PART_COVERED);
        size_t all = covered + model_coverage_count(view->coverage, kind, PART_UNCOVERED) +
                     model_coverage_count(view->coverage, kind, PART_UNDECIDED);
        if (all == 0)
            continue;
        buffer_printf(text, "%s%zu of %zu %s", between, covered, all, kinds[kind].counted);
        between = ", ";
    }
}

static void put_obstacle(Buffer *text, const CoverageView *view) {
    const CheckResult *search = &view->coverage->search;
    buffer_puts(text, "the search did not finish, so nothing is called unreachable: ");
    if (search->verdict == VERDICT_ERROR && search->fault.path) {
        escape_line(text, search->fault.path);
        buffer_printf(text, ":%u: ", search->fault.line);
    }
    buffer_puts(text, search->reason);
}

static void end_line(Buffer *text) {
    if (text->length > 0 && text->data[text->length - 1] != '\n')
        buffer_putc(text, '\n');
}

void coverage_put_text(Buffer *text, const CoverageView *view, const ReportOptions *options) {
    bool color = report_uses_color(options, stdout);
    const CheckResult *search = &view->coverage->search;
    FOR_EACH (CoveragePart, part, view->coverage->parts.list) {
        if (part.status == PART_COVERED || !has_finished(view))
            continue;
        buffer_puts(text, color ? "\033[1m" : "");
        put_place(text, view, &part);
        buffer_puts(text, color ? ":\033[0m " : ": ");
        put_finding(text, &part);
        end_line(text);
    }
    if (!has_finished(view))
        put_obstacle(text, view);
    end_line(text);
    if (options->quiet)
        return;
    put_totals(text, view);
    end_line(text);
    if (options->stats)
        buffer_printf(text, "%" PRIu64 " states stored, %" PRIu64 " explored, %.3f s\n",
                      search->counts.stored, search->counts.explored, search->counts.seconds);
    FOR_EACH (const char *, path, view->tests) {
        buffer_puts(text, "test written to ");
        escape_line(text, path);
        end_line(text);
    }
}

static void put_part(JsonWriter *json, const CoverageView *view, const CoveragePart *part) {
    Position position = source_position(view->context, part->span);
    json_open_object(json, NULL);
    json_string(json, "automaton", part->automaton);
    if (part->kind == PART_EDGE) {
        json_string(json, "from", part->from);
        json_string(json, "to", part->to);
    }
    json_optional_string(json, part->kind == PART_EDGE ? "label" : "name", part->name);
    json_optional_string(json, "event", part->event);
    json_count(json, "line", position.line);
    if (position.source && position.source != view->context->sources.items[0])
        json_string(json, "file", position.source->path);
    json_optional_string(json, "note", part->remark);
    json_close(json);
}

static void put_lists(JsonWriter *json, const CoverageView *view, PartStatus status, int indent) {
    for (PartKind kind = 0; kind < PART_KINDS; kind++) {
        json_break(json, indent);
        json_open_array(json, kinds[kind].key);
        FOR_EACH (CoveragePart, part, view->coverage->parts.list) {
            if (part.kind != kind || part.status != status)
                continue;
            if (kind == PART_PREMISE) {
                json_string(json, NULL, part.name);
            } else {
                json_break(json, indent + 2);
                put_part(json, view, &part);
            }
        }
        json_close(json);
    }
}

void coverage_put_json(Buffer *text, const CoverageView *view) {
    const CheckResult *search = &view->coverage->search;
    JsonWriter json = {.out = text};
    json_open_object(&json, NULL);
    json_bool(&json, "complete", is_complete(view));
    json_optional_string(&json, "reason", search->reason);
    if (search->verdict == VERDICT_ERROR && search->fault.path) {
        json_string(&json, "file", search->fault.path);
        json_count(&json, "line", search->fault.line);
    }
    put_lists(&json, view, PART_UNCOVERED, 1);
    json_break(&json, 1);
    if (!is_complete(view)) {
        json_open_object(&json, "undecided");
        put_lists(&json, view, PART_UNDECIDED, 2);
        json_close(&json);
        json_break(&json, 1);
    }
    json_open_object(&json, "covered");
    for (PartKind kind = 0; kind < PART_KINDS; kind++)
        json_count(&json, kind == PART_PREMISE ? "premises" : kinds[kind].key,
                   model_coverage_count(view->coverage, kind, PART_COVERED));
    json_close(&json);
    json_open_array(&json, "tests");
    FOR_EACH (const char *, path, view->tests)
        json_string(&json, NULL, path);
    json_close(&json);
    json_break(&json, 1);
    json_open_object(&json, "stats");
    json_count(&json, "stored", search->counts.stored);
    json_count(&json, "explored", search->counts.explored);
    json_fixed(&json, "seconds", search->counts.seconds, 4);
    json_close(&json);
    json_close(&json);
}

// It frees both buffers. `element` is NULL for a case that passed.
static void put_case(Buffer *text, const CoverageView *view, Buffer *name, const char *element,
                     Buffer *message) {
    junit_put_case(text, view->model_path, buffer_text(name), element, buffer_text(message));
    buffer_free(name);
    buffer_free(message);
}

void coverage_put_junit(Buffer *text, const CoverageView *view) {
    const ModelCoverage *coverage = view->coverage;
    size_t undecided = model_coverage_count(coverage, PART_KINDS, PART_UNDECIDED);
    bool finished = has_finished(view);
    Buffer cases = {0}, name = {0}, message = {0};
    buffer_puts(&name, "search");
    if (!finished)
        put_obstacle(&message, view);
    put_case(&cases, view, &name, finished ? NULL : "error", &message);
    const char *elements[] = {[PART_UNDECIDED] = finished ? "error" : "skipped",
                              [PART_COVERED] = NULL,
                              [PART_UNCOVERED] = "failure"};
    FOR_EACH (CoveragePart, part, coverage->parts.list) {
        put_subject(&name, &part);
        // Only its line tells an edge from another with the same ends.
        if (part.from && !part.name)
            buffer_printf(&name, ", line %u", source_position(view->context, part.span).line);
        put_place(&message, view, &part);
        buffer_puts(&message, ": ");
        put_finding(&message, &part);
        put_case(&cases, view, &name, elements[part.status], &message);
    }
    buffer_printf(&name, "coverage of %s", view->model_path);
    JunitSuite suite = {buffer_text(&name),
                        .tests = coverage->parts.list.count + 1,
                        .failures = model_coverage_count(coverage, PART_KINDS, PART_UNCOVERED),
                        .errors = finished ? undecided : 1,
                        .skipped = finished ? 0 : undecided,
                        .may_skip = true,
                        .seconds = coverage->search.counts.seconds};
    junit_open(text);
    junit_put_suite(text, &suite, &cases);
    junit_close(text);
    buffer_free(&name);
    buffer_free(&cases);
}

// It frees the buffer.
static void put_built_string(JsonWriter *json, const char *key, Buffer *built) {
    json_string(json, key, buffer_text(built));
    buffer_free(built);
}

void coverage_put_page_data(Buffer *text, const CoverageView *view) {
    static const char *const statuses[] = {
        [PART_UNDECIDED] = "undecided", [PART_COVERED] = "covered", [PART_UNCOVERED] = "uncovered"};
    JsonWriter json = {.out = text};
    Buffer built = {0};
    json_open_object(&json, NULL);
    put_totals(&built, view);
    put_built_string(&json, "totals", &built);
    if (!has_finished(view)) {
        put_obstacle(&built, view);
        put_built_string(&json, "obstacle", &built);
    }
    json_open_array(&json, "parts");
    FOR_EACH (CoveragePart, part, view->coverage->parts.list) {
        Position position = source_position(view->context, part.span);
        json_open_object(&json, NULL);
        json_string(&json, "status", statuses[part.status]);
        json_optional_string(&json, "automaton", part.automaton);
        json_open_array(&json, "ids");
        FOR_EACH (const char *, id, part.classes)
            json_string(&json, NULL, id);
        json_close(&json);
        if (part.status != PART_COVERED) {
            put_finding(&built, &part);
            put_built_string(&json, "text", &built);
        }
        if (part.status != PART_COVERED && position.source) {
            json_string(&json, "file", position.source->path);
            json_count(&json, "line", position.line);
        }
        json_close(&json);
    }
    json_close(&json);
    json_close(&json);
}
