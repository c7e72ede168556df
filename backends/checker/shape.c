#include "backends/checker/shape.h"

#include "support/map.h"

#include <assert.h>
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { CONSTANT_MARK = '#', NUMBERS_PER_LINE = 16 };

// The length of the name or number at `text`, which may be 0.
static size_t token_length(const char *text) {
    bool is_number = isdigit((unsigned char)*text);
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' ||
           (is_number && (text[length] == '.' || ((text[length] == '+' || text[length] == '-') &&
                                                  strchr("pe", text[length - 1])))))
        length++;
    return length;
}

// Reads an int such as `4` or `(-4)`, and returns its length or 0.
static size_t read_constant(const char *text, int *value) {
    bool negative = text[0] == '(' && text[1] == '-';
    const char *digits = negative ? text + 2 : text;
    if (!isdigit((unsigned char)*digits))
        return 0;
    char *end;
    long long magnitude = strtoll(digits, &end, 10);
    if (end != digits + token_length(digits) || magnitude > INT_MAX || (negative && *end != ')'))
        return 0;
    *value = (int)(negative ? -magnitude : magnitude);
    return (size_t)(end - text) + negative;
}

// The length of the text at the start of a line that must stay as it is: an array's definition.
static size_t fixed_length(const char *line) {
    size_t length = strcspn(line, "\n");
    const char *brace = memchr(line, '{', length);
    bool defines_array = brace && brace - line > 4 && strncmp(brace - 4, "] = ", 4) == 0;
    return defines_array ? (size_t)(strchr(brace, ';') - line) : 0;
}

Shape shape_of(Arena *arena, const char *code) {
    static const char classify[] = "__builtin_fpclassify(0, 1, 4, 3, 2,";
    Shape shape = {0};
    char *out = arena_alloc(arena, strlen(code) + 1);
    shape.text = out;
    for (const char *at = code; *at;) {
        int value;
        size_t length = at == code || at[-1] == '\n' ? fixed_length(at) : 0;
        if (!length && (length = read_constant(at, &value))) {
            VEC_PUSH(arena, shape.constants, value);
            *out++ = CONSTANT_MARK;
            at += length;
            continue;
        }
        if (*at == '_' && strncmp(at, classify, strlen(classify)) == 0)
            length = strlen(classify);
        length = length ? length : token_length(at);
        for (length += !length; length > 0; length--)
            *out++ = *at++;
    }
    *out = '\0';
    return shape;
}

// Returns the column that holds the constant at `position`, or -1 if all shapes agree on it.
// Constants that are equal within every shape get one column.
static int find_column(Arena *arena, ShapeList shapes, size_t position, Map *known,
                       IntList *columns) {
    int *values = checked_array(shapes.count, sizeof *values);
    bool differs = false;
    FOR_EACH (Shape, shape, shapes) {
        values[shape_index] = shape.constants.items[position];
        differs |= values[shape_index] != values[0];
    }
    int *column = differs ? map_get_bytes(known, values, shapes.count * sizeof *values) : NULL;
    if (differs && !column) {
        column = ARENA_NEW(arena, int);
        *column = (int)columns->count;
        VEC_PUSH(arena, *columns, (int)position);
        map_put_bytes(arena, known, values, shapes.count * sizeof *values, column);
    }
    free(values);
    return column ? *column : -1;
}

SharedText shape_share(Arena *arena, ShapeList shapes, const char *table, const char *row) {
    assert(shapes.count > 0);
    SharedText shared = {0};
    Buffer text = {0};
    Map known = {0};
    size_t position = 0;
    for (const char *at = shapes.items[0].text; *at; at++) {
        if (*at != CONSTANT_MARK) {
            buffer_putc(&text, *at);
            continue;
        }
        int value = shapes.items[0].constants.items[position];
        int column = find_column(arena, shapes, position++, &known, &shared.columns);
        if (column >= 0)
            buffer_printf(&text, "%s[%s + %d]", table, row, column);
        else
            buffer_printf(&text, value < 0 ? "(%d)" : "%d", value);
    }
    shared.text = buffer_finish(&text, arena);
    return shared;
}

void shape_append_row(Arena *arena, IntList *rows, const SharedText *shared, Shape shape) {
    FOR_EACH (int, position, shared->columns)
        VEC_PUSH(arena, *rows, shape.constants.items[position]);
}

// Reads a double such as `0x1p+2` or `(-0x1p+2)`, and returns its length or 0.
static size_t read_real(const char *text, double *value) {
    bool negative = strncmp(text, "(-0x", 4) == 0;
    if (!negative && strncmp(text, "0x", 2) != 0)
        return 0;
    char *end;
    *value = strtod(text + negative, &end);
    bool is_real = memchr(text, 'p', (size_t)(end - text)) && (!negative || *end == ')');
    return is_real ? (size_t)(end - text) + negative : 0;
}

const char *shape_without_numbers(Arena *arena, const char *code, const char *table,
                                  const char *row, IntList *rows) {
    Shape shape = shape_of(arena, code);
    size_t first = rows->count, used = 0;
    Buffer text = {0};
    for (const char *at = shape.text; *at;) {
        double real;
        size_t length = read_real(at, &real);
        if (length) {
            int cells[2];
            memcpy(cells, &real, sizeof cells);
            buffer_printf(&text, "model_load_real(%s + %s + %zu)", table, row, rows->count - first);
            VEC_PUSH(arena, *rows, cells[0]);
            VEC_PUSH(arena, *rows, cells[1]);
        } else if (*at == CONSTANT_MARK && used < shape.constants.count) {
            buffer_printf(&text, "%s[%s + %zu]", table, row, rows->count - first);
            VEC_PUSH(arena, *rows, shape.constants.items[used++]);
        } else {
            length = token_length(at);
            buffer_append(&text, at, length ? length : 1);
        }
        at += length ? length : 1;
    }
    return buffer_finish(&text, arena);
}

void shape_put_table(Buffer *out, const char *table, IntList rows) {
    assert(rows.count > 0);
    buffer_printf(out, "static const int %s[] = {", table);
    FOR_EACH (int, value, rows)
        buffer_printf(out, "%s%d,", value_index % NUMBERS_PER_LINE ? " " : "\n    ", value);
    buffer_puts(out, "};\n");
}
