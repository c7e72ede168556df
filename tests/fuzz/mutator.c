// Most changes to single bytes end in a syntax error. These keep the syntax more often, and so
// reach the type rules, the passes and the back ends.
#include "support/buffer.h"
#include "support/vec.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

typedef struct Mutation {
    const uint8_t *data;
    size_t size;
    unsigned seed;
} Mutation;

typedef struct Piece {
    size_t begin, end;
} Piece;

static size_t below(Mutation *mutation, size_t count) {
    return (size_t)rand_r(&mutation->seed) % count;
}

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

// A longest run of such bytes, from a random place on.
static Piece pick(Mutation *mutation, bool (*belongs)(uint8_t)) {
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

static void put(const Mutation *mutation, Piece piece, Buffer *out) {
    buffer_append(out, mutation->data + piece.begin, piece.end - piece.begin);
}

// In a pattern `@` is the old text and `$` some operand.
static void put_pattern(Mutation *mutation, const char *pattern, Piece old, Buffer *out) {
    for (; *pattern; pattern++) {
        if (*pattern == '@' || *pattern == '$')
            put(mutation, *pattern == '@' ? old : pick(mutation, in_operand), out);
        else
            buffer_putc(out, *pattern);
    }
}

// Writes the new text, and returns what it replaces.
static Piece mutate(Mutation *mutation, Buffer *out) {
    static const char *const operands[] = {
        "$",
        "$",
        "$",
        "0",
        "-1",
        "0.001",
        "32768",
        "2147483647",
        "1e30",
        "true",
        "-@",
        "!@",
        "(@ + $)",
        "(@ - $)",
        "(@ * $)",
        "(@ || $)",
        "(@ < $)",
        "($ ? @ : $)",
        "(@ = $)",
        "@++",
        "@[$]",
        "@($)",
        "fabs(@)",
        "(sum (i : int[0,1]) @ * i)",
        "(forall (i : int[0,1]) @ > i)",
    };
    static const char *const operators[] = {
        "<", "<=", "==", "!=", ">=", ">",  "&&", "||", " imply ", " xor ",
        "+", "-",  "*",  "/",  "%",  "**", "<<", "<?", "=",       "+=",
    };
    size_t choice = below(mutation, 8);
    Piece old = pick(mutation, choice < 4    ? in_operand
                               : choice == 4 ? in_word
                               : choice == 5 ? in_operator
                                             : in_line);
    if (choice < 4) {
        put_pattern(mutation, operands[below(mutation, COUNT_OF(operands))], old, out);
    } else if (choice == 4) {
        put(mutation, pick(mutation, in_word), out);
    } else if (choice == 5) {
        buffer_puts(out, operators[below(mutation, COUNT_OF(operators))]);
    } else if (choice == 6) {
        put(mutation, pick(mutation, in_line), out);
        put_pattern(mutation, "\n@", old, out);
    }
    return old;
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
