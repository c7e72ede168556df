// Function summaries (Sharir and Pnueli, "Two approaches to interprocedural data flow analysis",
// 1981). A function's body is walked once for each context, and its events are kept. A later call
// in that context only replays them.
#include "ir/analysis/access_internal.h"

#include "ir/walk.h"

enum {
    // A function is analysed for all arguments at once if its size times its calls exceeds this.
    MOST_EXACT_WORK = 2000000,
    LARGEST_SMALL_FUNCTION = 1000,
    MOST_KEPT_EVENTS = 1 << 20,
};

// ---- What the text says about a function

typedef struct Measurer {
    Access *access;
    FunctionFacts *facts;
} Measurer;

static size_t saturated(size_t size) {
    return size > MOST_EXACT_WORK ? MOST_EXACT_WORK + 1 : size;
}

static bool measure(const Expr *expr, void *data) {
    const Measurer *measurer = data;
    FunctionFacts *facts = measurer->facts;
    facts->size++;
    facts->has_own_values |= expr->kind == EXPR_CONDITIONAL;
    facts->size_by_arguments++;
    facts->depends_on_process |=
        expr->kind == EXPR_VARIABLE &&
        (expr->variable->scope == SCOPE_AUTOMATON || expr->variable->scope == SCOPE_PARAMETER);
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL) {
        const FunctionFacts *callee = access_function_facts(measurer->access, expr->function);
        facts->depends_on_process |= callee->depends_on_process;
        facts->size = saturated(facts->size + callee->size);
        if (expr->function->parameters.count)
            facts->size_by_arguments =
                saturated(facts->size_by_arguments + callee->size_by_arguments);
    }
    return true;
}

static FunctionFacts *facts_entry(Access *access, const Function *function) {
    FunctionFacts *facts = map_get(&access->functions, function);
    if (!facts) {
        facts = ARENA_NEW(&access->arena, FunctionFacts);
        map_put(&access->arena, &access->functions, function, facts);
    }
    return facts;
}

const FunctionFacts *access_function_facts(Access *access, const Function *function) {
    FunctionFacts *facts = facts_entry(access, function);
    if (!facts->size) {
        facts->size = 1;
        facts->has_own_values = function->body->statements.count != 1 ||
                                function->body->statements.items[0]->kind != STMT_RETURN;
        facts->depends_on_process = function->effects & EFFECT_READS_PARAMETER;
        walk_statement(function->body, walk_inspect_slot,
                       &(Inspector){measure, &(Measurer){access, facts}});
    }
    return facts;
}

typedef struct CallCounter {
    Access *access;
    size_t copies; // of the code that is visited
} CallCounter;

static bool count_call(const Expr *expr, void *data) {
    const CallCounter *counter = data;
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL)
        facts_entry(counter->access, expr->function)->calls += counter->copies;
    return true;
}

// The first copy of everything is counted with the whole model, and further processes after that.
static void count_calls(Access *access) {
    const System *system = access->system;
    CallCounter counter = {access, 1};
    Inspector inspector = {count_call, &counter};
    walk_model(system->model, walk_inspect_slot, &inspector);
    for (size_t first = 0, end = 0; first < system->process_count; first = end) {
        const Automaton *automaton = system->processes[first].automaton;
        while (end < system->process_count && system->processes[end].automaton == automaton)
            end++;
        counter.copies = end - first - 1;
        if (counter.copies)
            walk_automaton((Automaton *)automaton, walk_inspect_slot, &inspector);
    }
    access->has_counted_calls = true;
}

size_t access_count_calls(Access *access, const Function *function) {
    if (!access->has_counted_calls)
        count_calls(access);
    return access_function_facts(access, function)->calls;
}

// This depends on the text alone, so that processes which are symmetric get symmetric results.
bool access_ignores_arguments(Access *access, const Function *function) {
    if (!function->parameters.count)
        return false;
    size_t calls = access_count_calls(access, function);
    return calls > 1 &&
           access_function_facts(access, function)->size_by_arguments > MOST_EXACT_WORK / calls;
}

// ---- Recording and replaying

typedef enum EventKind {
    EVENT_READ,
    EVENT_WRITE,
    EVENT_TEST,
    EVENT_ASSIGN,
    EVENT_COPY,
    EVENT_RATE,
    EVENT_CLOCK,
    EVENT_LOCATION,
    EVENT_CALL,
} EventKind;

typedef struct Event {
    EventKind kind;
    bool sure;
    union {
        CellSpan span;
        IntRange numbers; // of clocks or processes
    };
    IntRange value;
    union {
        const ClockTest *test;
        const Expr *rate;
        CallSummary *callee;
    };
} Event;

struct CallSummary {
    VEC(Event) events;
    IntRange result;
    size_t generation;
    size_t epoch; // in which its events were last reported
};

static void replay(Access *access, CallSummary *summary);

static void deliver(Access *access, const Event *event) {
    const AccessEvents *client = access->client;
    switch (event->kind) {
    case EVENT_READ:
        client->read(client->data, event->span);
        break;
    case EVENT_WRITE:
        client->write(client->data, event->span, event->value, event->sure);
        break;
    case EVENT_TEST:
        client->test(client->data, event->test);
        break;
    case EVENT_ASSIGN:
        client->assign(client->data, event->numbers, event->value, event->sure);
        break;
    case EVENT_COPY:
        client->copy(client->data, event->numbers, event->value);
        break;
    case EVENT_RATE:
        client->rate(client->data, event->rate, event->numbers, event->value);
        break;
    case EVENT_CLOCK:
        client->clock(client->data, event->numbers);
        break;
    case EVENT_LOCATION:
        client->location(client->data, event->numbers);
        break;
    case EVENT_CALL:
        access->call_count++;
        replay(access, event->callee);
        break;
    }
}

static void replay(Access *access, CallSummary *summary) {
    if (summary->epoch == access->epoch)
        return;
    summary->epoch = access->epoch;
    for (size_t i = 0; i < summary->events.count; i++)
        deliver(access, &summary->events.items[i]);
}

static void keep(Access *access, Event event) {
    VEC_PUSH(&access->summary_arena, access->recording->events, event);
    access->kept_events++;
}

static void record(Access *access, Event event) {
    keep(access, event);
    deliver(access, &event);
}

static void record_read(void *access, CellSpan span) {
    record(access, (Event){EVENT_READ, .span = span});
}

static void record_write(void *access, CellSpan span, IntRange value, bool sure) {
    record(access, (Event){EVENT_WRITE, sure, .span = span, .value = value});
}

static void record_test(void *data, const ClockTest *test) {
    Access *access = data;
    record(access,
           (Event){EVENT_TEST, .test = arena_copy(&access->summary_arena, test, sizeof *test)});
}

static void record_assign(void *access, IntRange clocks, IntRange value, bool sure) {
    record(access, (Event){EVENT_ASSIGN, sure, .numbers = clocks, .value = value});
}

static void record_copy(void *access, IntRange clocks, IntRange sources) {
    record(access, (Event){EVENT_COPY, .numbers = clocks, .value = sources});
}

static void record_rate(void *access, const Expr *rate, IntRange clocks, IntRange value) {
    record(access, (Event){EVENT_RATE, .numbers = clocks, .value = value, .rate = rate});
}

static void record_clock(void *access, IntRange clocks) {
    record(access, (Event){EVENT_CLOCK, .numbers = clocks});
}

static void record_location(void *access, IntRange processes) {
    record(access, (Event){EVENT_LOCATION, .numbers = processes});
}

// Only the events that the client wants are kept.
static AccessEvents recorder_for(Access *access) {
    const AccessEvents *client = access->client;
    return (AccessEvents){.read = client->read ? record_read : NULL,
                          .write = client->write ? record_write : NULL,
                          .test = client->test ? record_test : NULL,
                          .assign = client->assign ? record_assign : NULL,
                          .copy = client->copy ? record_copy : NULL,
                          .rate = client->rate ? record_rate : NULL,
                          .clock = client->clock ? record_clock : NULL,
                          .location = client->location ? record_location : NULL,
                          .data = access};
}

static CallSummary *summarize(Access *access, const Function *function,
                              const AccessEvents *recorder) {
    CallSummary *summary = ARENA_NEW(&access->summary_arena, CallSummary),
                *caller = access->recording;
    const AccessEvents *events = access->events;
    *summary = (CallSummary){.generation = access->generation, .epoch = access->epoch};
    access->kept_events += 4; // for the summary and its key
    access->recording = summary;
    access->events = recorder;
    summary->result = access_walk_body(access, function);
    access->events = events;
    access->recording = caller;
    return summary;
}

IntRange access_summarized_call(Access *access, const Function *function, Buffer *context) {
    const FunctionFacts *facts = access_function_facts(access, function);
    const AccessEvents recorder = recorder_for(access);
    const uintptr_t rest[] = {
        (uintptr_t)function,
        facts->depends_on_process ? (uintptr_t)access->process : access->process != NULL,
        (uintptr_t)access->only_process, access->only_location, access->unrolled};
    const bool flags[] = {access->unsure,  !recorder.read,     !recorder.write,
                          !recorder.test,  !recorder.assign,   !recorder.rate,
                          !recorder.clock, !recorder.location, !recorder.copy};
    buffer_append(context, rest, sizeof rest);
    buffer_append(context, flags, sizeof flags);
    CallSummary *summary = map_get_bytes(&access->summaries, context->data, context->length);
    if (summary &&
        (summary->generation == access->generation || facts->size > LARGEST_SMALL_FUNCTION)) {
        replay(access, summary);
    } else {
        summary = summarize(access, function, &recorder);
        map_put_bytes(&access->summary_arena, &access->summaries, context->data, context->length,
                      summary);
    }
    if (access->recording)
        keep(access, (Event){EVENT_CALL, .callee = summary});
    return summary->result;
}

size_t access_new_epoch(Access *access) {
    return ++access->epoch_count;
}

void access_refresh_small(Access *access) {
    access->generation++;
}

void access_forget(Access *access) {
    arena_free(&access->summary_arena);
    access->summaries = (Map){0};
    access->kept_events = 0;
}

void access_limit_summaries(Access *access) {
    if (access->kept_events > MOST_KEPT_EVENTS)
        access_forget(access);
}
