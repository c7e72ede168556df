// Most changes to single bytes end in a syntax error. These keep the syntax more often, and so
// reach the type rules, the passes and the back ends.
#include "support/base/buffer.h"
#include "support/base/vec.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

enum { MOST_TRIES = 12 };

typedef struct Mutation {
    const uint8_t *data;
    size_t size;
    unsigned seed;
} Mutation;

typedef struct Piece {
    size_t begin, end;
} Piece;

// In a pattern `@` is the old text and `$` some operand.
// clang-format off
static const char *const operands[] = {
    "$", "$", "$", "$", "0", "1", "2", "-1", "0.5", "0.001", "32768", "1000000000", "2147483647",
    "1e30", "true", "false", "deadlock", "-@", "!@", "(@ + $)", "(@ - $)", "(@ * $)", "(@ / $)",
    "(@ || $)", "(@ && $)", "(@ < $)", "(@ == $)", "($ ? @ : $)", "($ < $ ? $ : @)", "(@ = $)",
    "@++", "@[$]", "@($)", "@'", "fabs(@)", "fint(@)", "abs(@)", "random(@)", "@, $ = $",
    "@ && $ <= $", "@ || $ > $", "@ && $ - $ < $", "(sum (i : int[0,1]) @ * i)",
    "(forall (i : int[0,1]) @ > i)", "(exists (i : int[0,$]) @ == i)",
    "\"text\"", "(@ == \"\")", "(@ * 65536 * 65536)", "(@ << 31)", "(-2147483647 - 1)",
    "random_normal(@, 1)", "(<>[0,2] @)", "([][1,$] @)", "(@ U[0,3] $)", "(@ R[1,1] $)", "(X @)",
    "(forall (i : int[1,0]) @)",
};
static const char *const operators[] = {
    "<", "<=", "==", "!=", ">=", ">", "&&", "||", " imply ", " xor ", "+", "-", "*", "/", "%", "**",
    "<<", ">>", "<?", ">?", "&", "|", "=", "+=", "*=",
};
// What may follow the other clauses of an edge or a location, or another item.
static const char *const endings[] = {
    " eager;", " delayable;", " deadline $ >= $;", " when $ < $;", " when $ != $;", " do $ = $;",
    " select i : int[0,1];", " select b : bool;", " sync $!;", " sync $?;", " on go;", " rate 2;",
    " invariant $ <= $;", " invariant $' == $;", " expect true;", " expect 2.5;", "[2];", " = $;",
    "; // note\n", "; /* note */", "; query: E<> $ > $;", "; query: sup: $;", "; query: $ --> $;",
    "; query: Pr[<=5](<> $ > $);", "; query: E[<=5; 2](max: $);", "; query: simulate[<=1]{$};",
    "; query on regions: AG $ > $;", "; chan priority default < $;", "; after_update { $ = $ }",
    "; int f(int &r) { if ($) r = $; return $; }", "; typedef scalar[2] set; set member;",
    " within $;", " within 2.5;", " assume nonzeno;", " expect <= $;", " expect > -1;",
    "; query: $ --> $ within 3;", "; query: A<> $ assume nonzeno;", "; query: Pr (<>[0,2] $);",
    "; query: bounds: $;", "; query: control: A[] $;", "; query on zones: AF[0,4] $;",
    "; progress { $; $ : $; }", "; pragma uppaal;", "; double drawn = random($);",
    "; string text = \"a\";", "; int none[0];", ";\n// @testcode f($);\n",
    ";\n// @testcode-enter f();\n", ";\n// @option --epsilon 0.1\n",
    ";\n// @model-option --seed $\n", "; /** TEST_PREFIX $ */", "; /* EXPECT: F, 2s */",
};
static const char *const words[] = {
    "int", "int[1,2]", "bool", "double", "clock", "chan", "void", "string", "scalar[2]", "const @",
    "meta @", "urgent @", "broadcast @", "committed @", "hybrid @", "typedef @", "&@", "@[2]",
    "@[int[1,2]]", "struct { @ a; @ b[2]; }", "`@`", "int[1,0]", "@[0]",
};
// clang-format on

static size_t below(Mutation *mutation, size_t count) {
    return (size_t)rand_r(&mutation->seed) % count;
}

#define ANY_OF(mutation, array) (array)[below((mutation), COUNT_OF(array))]

static bool in_word(uint8_t byte) {
    return isalnum(byte) || byte == '_';
}

static bool in_operand(uint8_t byte) {
    return in_word(byte) || byte == '.' || byte == '[' || byte == ']';
}

static bool in_operator(uint8_t byte) {
    return byte && strchr("<>=!&|+*/%", byte);
}

static bool in_line(uint8_t byte) {
    return byte != '\n';
}

static bool is_semicolon(uint8_t byte) {
    return byte == ';';
}

static bool is_xml(const Mutation *mutation) {
    return mutation->data[0] == '<';
}

static bool is_markup(const Mutation *mutation, size_t position) {
    if (!is_xml(mutation) || position >= mutation->size)
        return false;
    if (mutation->data[position] == '>' || (position > 0 && mutation->data[position - 1] == '&'))
        return true;
    while (mutation->data[position] != '<' && mutation->data[position] != '>')
        position--;
    return mutation->data[position] == '<';
}

// A longest run of such bytes, from a random place on.
static Piece pick_anywhere(Mutation *mutation, bool (*belongs)(uint8_t)) {
    size_t begin = below(mutation, mutation->size);
    while (begin < mutation->size && !belongs(mutation->data[begin]))
        begin++;
    Piece piece = {begin, begin};
    while (piece.begin > 0 && belongs(mutation->data[piece.begin - 1]))
        piece.begin--;
    while (piece.end < mutation->size && belongs(mutation->data[piece.end]))
        piece.end++;
    return piece;
}

static Piece pick(Mutation *mutation, bool (*belongs)(uint8_t)) {
    Piece piece = pick_anywhere(mutation, belongs);
    for (int tries = 0; tries < MOST_TRIES && is_markup(mutation, piece.begin); tries++)
        piece = pick_anywhere(mutation, belongs);
    return piece;
}

// An operator stands before or after it, and not the arrow of an edge.
static bool is_in_expression(const Mutation *mutation, Piece piece) {
    const uint8_t *data = mutation->data;
    size_t before = piece.begin - (piece.begin > 0 && data[piece.begin - 1] == ' ');
    size_t after = piece.end + (piece.end < mutation->size && data[piece.end] == ' ');
    return (before > 1 && in_operator(data[before - 1]) && data[before - 2] != '-') ||
           (after < mutation->size && in_operator(data[after]));
}

static Piece pick_operand(Mutation *mutation) {
    Piece piece = pick(mutation, in_operand);
    for (int tries = 0; tries < MOST_TRIES && !is_in_expression(mutation, piece); tries++)
        piece = pick(mutation, in_operand);
    return piece;
}

static void put(const Mutation *mutation, Piece piece, Buffer *out) {
    buffer_append(out, mutation->data + piece.begin, piece.end - piece.begin);
}

// Returns `old`.
static Piece put_pattern(Mutation *mutation, const char *pattern, Piece old, Buffer *out) {
    for (; *pattern; pattern++) {
        if (*pattern == '@' || *pattern == '$')
            put(mutation, *pattern == '@' ? old : pick_operand(mutation), out);
        else if (is_xml(mutation) && (*pattern == '<' || *pattern == '&'))
            buffer_puts(out, *pattern == '<' ? "&lt;" : "&amp;");
        else
            buffer_putc(out, *pattern);
    }
    return old;
}

// Gives a word another spelling wherever it stands, such as one that a back end reserves.
static Piece rename_word(Mutation *mutation, Buffer *out) {
    static const char *const names[] = {"state", "X",    "E",     "A",   "U",      "abs", "sum",
                                        "on",    "rule", "query", "inf", "double", "a$",  "cfg",
                                        "x",     "i",    "hurry", "EF",  "xor",    "Pr",  "_id0"};
    const char *name = ANY_OF(mutation, names);
    Piece word = pick(mutation, in_word);
    size_t length = word.end - word.begin;
    for (Piece next = {0, 0}; next.end < mutation->size; next.begin = next.end) {
        bool is_word = in_word(mutation->data[next.end++]);
        while (is_word && next.end < mutation->size && in_word(mutation->data[next.end]))
            next.end++;
        if (next.end - next.begin == length &&
            memcmp(mutation->data + next.begin, mutation->data + word.begin, length) == 0)
            buffer_puts(out, name);
        else
            put(mutation, next, out);
    }
    return (Piece){0, mutation->size};
}

// Writes the new text, and returns what it replaces.
static Piece mutate(Mutation *mutation, Buffer *out) {
    switch (below(mutation, 14)) {
    case 0:
        put(mutation, pick(mutation, in_word), out);
        return pick(mutation, in_word);
    case 1:
        return put_pattern(mutation, ANY_OF(mutation, words), pick(mutation, in_word), out);
    case 2:
    case 3:
        return put_pattern(mutation, ANY_OF(mutation, operators), pick(mutation, in_operator), out);
    case 4:
    case 5:
        return put_pattern(mutation, ANY_OF(mutation, endings), pick(mutation, is_semicolon), out);
    case 6:
        put(mutation, pick_anywhere(mutation, in_line), out);
        return put_pattern(mutation, "\n@", pick_anywhere(mutation, in_line), out);
    case 7:
        return pick_anywhere(mutation, in_line);
    case 8:
        return rename_word(mutation, out);
    default:
        return put_pattern(mutation, ANY_OF(mutation, operands), pick_operand(mutation), out);
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed) {
    Mutation mutation = {data, size, seed};
    if (size == 0 || below(&mutation, 8) == 0)
        return LLVMFuzzerMutate(data, size, most);
    Buffer text = {0};
    Piece old = mutate(&mutation, &text);
    put(&mutation, (Piece){old.end, size}, &text);
    if (old.begin + text.length <= most) {
        memcpy(data + old.begin, buffer_text(&text), text.length);
        size = old.begin + text.length;
    }
    buffer_free(&text);
    return size;
}
