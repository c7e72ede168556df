#include "driver/jobs/run_file.h"

#include "frontend/text.h"
#include "support/diag.h"
#include "support/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

// The project's JSON writer has two of Jansson's names, so this file must not include it.
#include <jansson.h>

// clang-format off
#define JANSSON_FUNCTIONS(X)                                                                       \
    X(json_loadb) X(json_delete) X(json_object_get) X(json_object_iter) X(json_object_iter_next)   \
    X(json_object_iter_key) X(json_object_iter_value) X(json_array_size) X(json_array_get)         \
    X(json_string_value) X(json_integer_value)
// clang-format on

typedef struct RunReader {
#define X(name) __typeof__(name) *name;
    JANSSON_FUNCTIONS(X)
#undef X
    Context *context;
    const Source *source;
    bool failed;
} RunReader;

// A value, and the way to it from the top of the file.
typedef struct Node {
    json_t *value; // NULL if it is absent
    const struct Node *parent;
    const char *key; // NULL in an array
    size_t index;
} Node;

static bool load_jansson(RunReader *reader) {
    void *library = library_open(DTAC_JANSSON_SONAME, DTAC_JANSSON_PATH);
    bool found = library != NULL;
#define X(name) found = found && library_find(library, #name, (void *)&reader->name);
    JANSSON_FUNCTIONS(X)
#undef X
    if (!found)
        diag_refuse(reader->context, (Span){0},
                    "a stored run needs Jansson (%s), which cannot be loaded: %s",
                    DTAC_JANSSON_SONAME, dlerror());
    return found;
}

// ---- Positions. Jansson keeps none, but it tells where each value that it reads ends.

static size_t skip_between(const RunReader *reader, size_t offset) {
    return offset + strspn(reader->source->text + offset, " \t\r\n,:");
}

// Moves past the value at `offset`, and returns whether it is the string `key`.
static bool skip_value(const RunReader *reader, size_t *offset, const char *key) {
    json_error_t end;
    json_t *value =
        reader->json_loadb(reader->source->text + *offset, reader->source->length - *offset,
                           JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &end);
    bool is_key = key && json_is_string(value) && !strcmp(reader->json_string_value(value), key);
    *offset = value ? skip_between(reader, *offset + (size_t)end.position) : reader->source->length;
    reader->json_delete(value);
    return is_key;
}

static size_t offset_of(const RunReader *reader, const Node *node) {
    if (!node->parent)
        return skip_between(reader, 0);
    size_t offset = offset_of(reader, node->parent), length = reader->source->length;
    if (!node->value || offset == length)
        return offset;
    offset = skip_between(reader, offset + 1);
    for (size_t i = 0; !node->key && i < node->index; i++)
        skip_value(reader, &offset, NULL);
    while (node->key && offset < length && !skip_value(reader, &offset, node->key))
        skip_value(reader, &offset, NULL);
    return offset;
}

static Span span_at(const RunReader *reader, size_t offset) {
    uint32_t begin = reader->source->base + (uint32_t)offset;
    return (Span){begin, begin + (offset < reader->source->length)};
}

static void put_way(Buffer *text, const Node *node) {
    if (!node->parent)
        return;
    put_way(text, node->parent);
    if (node->key)
        buffer_printf(text, "%s%s", text->length ? "." : "", node->key);
    else
        buffer_printf(text, "[%zu]", node->index);
}

// Only the first mistake is reported.
static void reject(RunReader *reader, const Node *node, const char *wanted) {
    if (reader->failed)
        return;
    Buffer way = {0};
    put_way(&way, node);
    diag_error(reader->context, span_at(reader, offset_of(reader, node)), "%s %s %s",
               buffer_text(&way), node->value ? "must be" : "is missing; it must be", wanted);
    buffer_free(&way);
    reader->failed = true;
}

// ---- Values. After a mistake, each of these gives an empty one.

static Node member(const RunReader *reader, const Node *object, const char *key) {
    return (Node){reader->json_object_get(object->value, key), object, key, 0};
}

static Node element(const RunReader *reader, const Node *array, size_t index) {
    return (Node){reader->json_array_get(array->value, index), array, NULL, index};
}

static bool is_given(const Node *node) {
    return node->value && !json_is_null(node->value);
}

static bool has_type(RunReader *reader, const Node *node, json_type type, const char *wanted) {
    if (!node->value || json_typeof(node->value) != type)
        reject(reader, node, wanted);
    return !reader->failed;
}

static size_t list_size(RunReader *reader, const Node *node) {
    return has_type(reader, node, JSON_ARRAY, "a list") ? reader->json_array_size(node->value) : 0;
}

// Control characters must not reach the terminal with a name.
static Name clean_name(RunReader *reader, const Node *node, const char *text) {
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' && *at != '\t' && *at != '\n')
            reject(reader, node, "free of control characters");
    return name_of(reader->context, text);
}

static Name read_text(RunReader *reader, Node node) {
    return has_type(reader, &node, JSON_STRING, "a string")
               ? clean_name(reader, &node, reader->json_string_value(node.value))
               : "";
}

static Name read_optional_text(RunReader *reader, Node node) {
    return is_given(&node) ? read_text(reader, node) : NULL;
}

static uint32_t read_optional_count(RunReader *reader, Node node, size_t most) {
    if (!is_given(&node))
        return 0;
    json_int_t count = json_is_integer(node.value) ? reader->json_integer_value(node.value) : -1;
    if (count < 0 || (uint64_t)count > most)
        reject(reader, &node,
               arena_format(&reader->context->arena, "a whole number from 0 to %zu", most));
    return reader->failed ? 0 : (uint32_t)count;
}

static TraceValueList read_values(RunReader *reader, Node node) {
    TraceValueList values = {0};
    if (!is_given(&node) || !has_type(reader, &node, JSON_OBJECT, "an object"))
        return values;
    for (void *at = reader->json_object_iter(node.value); at;
         at = reader->json_object_iter_next(node.value, at)) {
        Name name = clean_name(reader, &node, reader->json_object_iter_key(at));
        Node value = {reader->json_object_iter_value(at), &node, name, 0};
        TraceValue read = {name, read_text(reader, value)};
        VEC_PUSH(&reader->context->arena, values, read);
    }
    return values;
}

// ---- The parts of a run

// Reads `i = 1, j = 0`.
static void read_selects(RunReader *reader, Node node, TraceEdge *edge) {
    edge->select = read_optional_text(reader, node);
    for (const char *at = edge->select; at && *at && !reader->failed; at += strspn(at, ", ")) {
        size_t length = strcspn(at, " =,");
        const char *sign = at + length + strspn(at + length, " ");
        char *end = NULL;
        long long value = *sign == '=' ? strtoll(sign + 1, &end, 10) : 0;
        if (!length || !end || end == sign + 1 || value < INT32_MIN || value > INT32_MAX) {
            reject(reader, &node, "like \"i = 1, j = 0\"");
            return;
        }
        TraceSelect select = {name_intern(reader->context, at, length), (int32_t)value};
        VEC_PUSH(&reader->context->arena, edge->selected, select);
        at = end;
    }
}

static TraceEdge read_edge(RunReader *reader, Node node) {
    TraceEdge edge = {0};
    has_type(reader, &node, JSON_OBJECT, "an object");
    edge.process = read_text(reader, member(reader, &node, "process"));
    edge.from = read_text(reader, member(reader, &node, "from"));
    edge.to = read_text(reader, member(reader, &node, "to"));
    const struct {
        const char *key, **text;
    } clauses[] = {{"event", &edge.event}, {"sync", &edge.sync},   {"start", &edge.start},
                   {"rule", &edge.rule},   {"match", &edge.match}, {"label", &edge.label}};
    for (size_t i = 0; i < COUNT_OF(clauses); i++)
        *clauses[i].text = read_optional_text(reader, member(reader, &node, clauses[i].key));
    edge.line = read_optional_count(reader, member(reader, &node, "line"), UINT32_MAX);
    edge.branch = read_optional_count(reader, member(reader, &node, "branch"), UINT32_MAX);
    read_selects(reader, member(reader, &node, "select"), &edge);
    return edge;
}

static TraceStep read_step(RunReader *reader, Node node) {
    TraceStep step = {0};
    has_type(reader, &node, JSON_OBJECT, "an object");
    Node delay = member(reader, &node, "delay"), edges = member(reader, &node, "edges");
    if (!json_is_string(delay.value) ||
        !rational_parse(reader->json_string_value(delay.value), &step.delay) ||
        !rational_fits(step.delay))
        reject(reader, &delay, "a string such as \"3\", \"2.5\" or \"1/3\"");
    for (size_t i = 0; i < list_size(reader, &edges); i++) {
        TraceEdge edge = read_edge(reader, element(reader, &edges, i));
        VEC_PUSH(&reader->context->arena, step.edges, edge);
    }
    step.rule = read_optional_text(reader, member(reader, &node, "rule"));
    if (step.edges.count == 1 && !step.edges.items[0].rule)
        step.edges.items[0].rule = step.rule;
    step.changes = read_values(reader, member(reader, &node, "changes"));
    return step;
}

static void check_format(RunReader *reader, Node node) {
    uint32_t format = read_optional_count(reader, node, UINT32_MAX);
    if (format <= TRACE_FORMAT)
        return;
    diag_error(reader->context, span_at(reader, offset_of(reader, &node)),
               "this run has format %u, and needs a later dtac; this one reads up to format %d",
               format, TRACE_FORMAT);
    reader->failed = true;
}

static const char *read_seed(RunReader *reader, Node node) {
    const char *seed = read_optional_text(reader, node);
    errno = 0;
    if (seed && (!*seed || seed[strspn(seed, "0123456789")] ||
                 (strtoull(seed, NULL, 10) == UINT64_MAX && errno)))
        reject(reader, &node, "a whole number in a string");
    return seed;
}

static Trace read_trace(RunReader *reader, Node node) {
    Trace trace = {.present = true};
    has_type(reader, &node, JSON_OBJECT, "an object");
    check_format(reader, member(reader, &node, "format"));
    Node steps = member(reader, &node, "steps"), loop = member(reader, &node, "loop");
    for (size_t i = 0; i < list_size(reader, &steps); i++) {
        TraceStep step = read_step(reader, element(reader, &steps, i));
        VEC_PUSH(&reader->context->arena, trace.steps, step);
    }
    trace.loops = is_given(&loop);
    trace.loop = read_optional_count(reader, loop, trace.steps.count);
    trace.locations = read_values(reader, member(reader, &node, "start"));
    // A run `on each P` ends as it does only while P is frozen, which a replay knows nothing of.
    Node entry = member(reader, &node, "entry");
    if (!is_given(&entry)) {
        trace.ending = read_optional_text(reader, member(reader, &node, "end"));
    } else if (has_type(reader, &entry, JSON_OBJECT, "an object")) {
        trace.entry.process = read_text(reader, member(reader, &entry, "process"));
        trace.entry.step =
            read_optional_count(reader, member(reader, &entry, "step"), trace.steps.count);
    }
    trace.seed = read_seed(reader, member(reader, &node, "seed"));
    return trace;
}

static StoredRunList read_runs(RunReader *reader, const Node *top) {
    Context *context = reader->context;
    const char *path = reader->source->path;
    StoredRunList runs = {0};
    Node queries = member(reader, top, "queries");
    if (member(reader, top, "steps").value || member(reader, top, "format").value) {
        StoredRun run = {path, .trace = read_trace(reader, *top)};
        VEC_PUSH(&context->arena, runs, run);
        return runs;
    }
    for (size_t i = 0; queries.value && i < list_size(reader, &queries); i++) {
        Node query = element(reader, &queries, i), trace = member(reader, &query, "trace");
        if (!is_given(&trace))
            continue;
        Name name = read_text(reader, member(reader, &query, "name"));
        StoredRun run = {name_format(context, "%s (%s)", path, name),
                         .trace = read_trace(reader, trace)};
        VEC_PUSH(&context->arena, runs, run);
    }
    if (!runs.count && !reader->failed) {
        diag_error(context, span_at(reader, offset_of(reader, top)), "this is not a run: %s",
                   queries.value ? "no query has a trace" : "it has no \"steps\"");
        diag_note(context, (Span){0}, "'dtac check MODEL --trace-out run.json' writes one");
    }
    return runs;
}

static void report_damage(const RunReader *reader, const json_error_t *error) {
    const Source *source = reader->source;
    size_t start = skip_between(reader, 0), end = (size_t)error->position;
    bool is_json = source->text[start] == '{' || source->text[start] == '[';
    if (is_json) {
        diag_error(reader->context, span_at(reader, end - (end > 0)), "this run is damaged: %s",
                   error->text);
        return;
    }
    diag_error(reader->context, span_at(reader, start), "this is not a run: %s",
               start == source->length ? "the file is empty" : "it is not JSON");
    diag_note(reader->context, (Span){0},
              "a run can be opened only if it was written to a name that ends in .json or .xtr");
}

StoredRunList run_file_read(Context *context, const char *path) {
    StoredRunList runs = {0};
    RunReader reader = {.context = context,
                        .source = text_read(context, &(FileOverlay){0}, path, (Span){0})};
    if (!reader.source || !load_jansson(&reader))
        return runs;
    json_error_t error;
    json_t *top = reader.json_loadb(reader.source->text, reader.source->length,
                                    JSON_REJECT_DUPLICATES, &error);
    if (top)
        runs = read_runs(&reader, &(Node){.value = top});
    else
        report_damage(&reader, &error);
    reader.json_delete(top);
    return reader.failed ? (StoredRunList){0} : runs;
}

void run_limit_to_timed_steps(const StoredRun *run, FittedRun *fitted, Arena *arena) {
    bool fails = fitted->verdict != FIT_POSSIBLE;
    if (run->timing == FIT_POSSIBLE || fitted->starts_elsewhere ||
        (fails && fitted->steps.count < run->timed_steps))
        return;
    const char *at_once = fails && fitted->steps.count == run->timed_steps ? fitted->why : NULL;
    fitted->verdict = run->timing;
    fitted->notes.count = 0;
    fitted->steps.count = run->timed_steps;
    fitted->starts_elsewhere = run->misses_zone && !run->timed_steps;
    if (run->timing == FIT_UNKNOWN)
        fitted->why = arena_format(arena, "%s", run->why);
    else if (run->misses_zone)
        fitted->why = "no delays bring the clocks into the zone that the trace has there";
    else
        fitted->why = arena_format(arena, "no delays within the trace's zones allow it%s%s",
                                   at_once ? "; without a wait, " : "", at_once ? at_once : "");
    // The state belongs to the step that leads to it.
    if (fitted->steps.count && (run->misses_zone || run->timed_steps == run->trace.steps.count))
        fitted->steps.count--;
}

void run_report_foreign(Context *context, const StoredRun *run, const char *model_path) {
    const char *process = run->trace.locations.count ? run->trace.locations.items[0].name : NULL;
    FOR_EACH (TraceStep, step, run->trace.steps)
        if (!process && step.edges.count)
            process = step.edges.items[0].process;
    diag_error(
        context, (Span){0},
        "'%s' is a run of another model: '%s' has no process %s, nor any other that it names",
        run->name, model_path, process);
}
