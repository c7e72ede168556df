#include "driver/jobs/xtr/parse.h"

#include "support/diag.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct XtrParser {
    Context *context;
    const Source *source;
    size_t at;
    bool failed;
} XtrParser;

static char peek(XtrParser *parser, const char *blanks) {
    parser->at += strspn(parser->source->text + parser->at, blanks);
    return parser->source->text[parser->at];
}

static char next_mark(XtrParser *parser) {
    return peek(parser, " \t\r\n");
}

static Span span_of(const XtrParser *parser, size_t begin, size_t end) {
    return (Span){parser->source->base + (uint32_t)begin, parser->source->base + (uint32_t)end};
}

static void fail(XtrParser *parser, Span span, const char *cause, const char *what) {
    if (!parser->failed)
        diag_report(parser->context, ERROR_SYNTAX, span, "this trace is damaged: %s%s", cause,
                    what);
    parser->failed = true;
}

static void expect_dot(XtrParser *parser, const char *after) {
    size_t before = parser->at;
    char mark = next_mark(parser);
    if (mark == '.')
        parser->at++;
    else if (parser->at == parser->source->length)
        fail(parser, span_of(parser, before, before), "the file ends before the '.' after ", after);
    else
        fail(parser, span_of(parser, parser->at, parser->at + 1), "expected the '.' after ", after);
}

static bool read_number(XtrParser *parser, const char *blanks, XtrNumbers *numbers) {
    size_t before = parser->at;
    char first = peek(parser, blanks), *end = NULL;
    const char *text = parser->source->text + parser->at;
    if (parser->failed || !isdigit((unsigned char)text[first == '-'])) {
        parser->at = before;
        return false;
    }
    XtrNumber number = {.value = strtoll(text, &end, 10)};
    number.span = span_of(parser, parser->at, parser->at + (size_t)(end - text));
    parser->at += (size_t)(end - text);
    if (number.value > UINT32_MAX || number.value < -(int64_t)UINT32_MAX)
        fail(parser, number.span, "this number is too large", "");
    VEC_PUSH(&parser->context->arena, numbers->list, number);
    numbers->span = span_join(numbers->span, number.span);
    return true;
}

static XtrNumbers read_up_to_dot(XtrParser *parser, const char *what) {
    XtrNumbers numbers = {0};
    while (read_number(parser, " \t\r\n", &numbers))
        continue;
    expect_dot(parser, what);
    if (!numbers.list.count && !parser->failed)
        numbers.span = span_of(parser, parser->at - 1, parser->at);
    return numbers;
}

static XtrState read_state(XtrParser *parser) {
    XtrState state = {.locations = read_up_to_dot(parser, "the locations of a state")};
    for (;;) {
        XtrNumbers bound = read_up_to_dot(parser, "the bounds of a zone");
        if (parser->failed || !bound.list.count)
            break;
        if (bound.list.count != 3)
            fail(parser, bound.span, "a bound is two clocks and a number", "");
        VEC_PUSH(&parser->context->arena, state.bounds, bound);
    }
    state.values = read_up_to_dot(parser, "the values of a state");
    return state;
}

static void read_step(XtrParser *parser, XtrState *state) {
    for (XtrNumbers move = {0}; read_number(parser, " \t\r\n", &move); move = (XtrNumbers){0}) {
        if (!read_number(parser, " \t\r\n", &move)) {
            fail(parser, move.span, "a move is a process and then a transition", "");
            return;
        }
        while (read_number(parser, " \t", &move))
            continue;
        if (peek(parser, " \t") == ';')
            parser->at++;
        else
            move.list.items[1].value--;
        VEC_PUSH(&parser->context->arena, state->moves, move);
    }
    expect_dot(parser, "the moves of a step");
    if (!state->moves.count && !parser->failed)
        fail(parser, span_of(parser, parser->at - 1, parser->at), "this step has no move", "");
}

XtrStateList xtr_parse(Context *context, const Source *source) {
    XtrParser parser = {context, .source = source};
    XtrStateList states = {0};
    if (!isdigit((unsigned char)next_mark(&parser))) {
        diag_report(context, ERROR_SYNTAX, span_of(&parser, parser.at, parser.at),
                    "this is not an .xtr trace: %s",
                    parser.at == source->length ? "the file is empty"
                                                : "it does not begin with a location's number");
        return states;
    }
    do {
        XtrState state = read_state(&parser);
        if (states.count)
            read_step(&parser, &state);
        VEC_PUSH(&context->arena, states, state);
    } while (!parser.failed && isdigit((unsigned char)next_mark(&parser)));
    expect_dot(&parser, "the last step");
    next_mark(&parser);
    if (parser.at < source->length)
        fail(&parser, span_of(&parser, parser.at, parser.at + 1), "text follows its end", "");
    return parser.failed ? (XtrStateList){0} : states;
}
