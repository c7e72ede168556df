#include "driver/jobs/sweep_grid.h"

#include "support/diag.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// A number of this many digits is exact as a double too.
enum { MOST_DIGITS = 15 };
static const int64_t TOO_MANY_UNITS = 1000000000000000;

typedef struct DecimalNumber {
    int64_t units;
    int decimals;
} DecimalNumber;

static const char *after_blanks(const char *text) {
    return text + strspn(text, " \t");
}

// Reads a number such as -2.50, with the blanks around it.
static bool read_decimal(const char **text, DecimalNumber *number) {
    const char *at = after_blanks(*text);
    bool negative = *at == '-', in_fraction = false;
    at += negative;
    *number = (DecimalNumber){0};
    if (!isdigit((unsigned char)*at))
        return false;
    for (; isdigit((unsigned char)*at); at++) {
        number->units = number->units * 10 + (*at - '0');
        number->decimals += in_fraction;
        if (number->units >= TOO_MANY_UNITS || number->decimals > MOST_DIGITS)
            return false;
        if (!in_fraction && at[1] == '.' && isdigit((unsigned char)at[2])) {
            in_fraction = true;
            at++;
        }
    }
    number->units = negative ? -number->units : number->units;
    *text = after_blanks(at);
    return true;
}

static bool widen(DecimalNumber *number, int decimals) {
    for (; number->decimals < decimals && llabs(number->units) < TOO_MANY_UNITS; number->decimals++)
        number->units *= 10;
    return llabs(number->units) < TOO_MANY_UNITS;
}

static bool read_word(const char **text, const char *word) {
    bool found = strncmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

// Returns what is wrong with the range, or NULL.
static const char *read_range(const char *text, SweepItem *item) {
    static const char malformed[] =
        "is not like 1..20, 1..20:5 or 0.1..0.9, with at most 15 digits";
    DecimalNumber first, last, step = {0};
    if (!read_decimal(&text, &first) || !read_word(&text, "..") || !read_decimal(&text, &last))
        return malformed;
    bool has_step = read_word(&text, ":");
    if ((has_step && !read_decimal(&text, &step)) || *text)
        return malformed;
    int decimals = first.decimals > last.decimals ? first.decimals : last.decimals;
    decimals = step.decimals > decimals ? step.decimals : decimals;
    if (!widen(&first, decimals) || !widen(&last, decimals) || !widen(&step, decimals))
        return malformed;
    step.units = has_step ? step.units : 1;
    if (step.units <= 0)
        return "needs a positive step";
    if (first.units > last.units)
        return "is empty; the smaller end comes first";
    *item = (SweepItem){NULL, first.units, step.units, decimals,
                        (uint64_t)((last.units - first.units) / step.units) + 1};
    return NULL;
}

// A comma in brackets, as in `{1, 2}`, belongs to the value.
static size_t item_length(const char *text) {
    size_t length = 0;
    for (int depth = 0; text[length] && (depth > 0 || text[length] != ','); length++)
        depth += (strchr("([{", text[length]) != NULL) - (strchr(")]}", text[length]) != NULL);
    return length;
}

static uint64_t saturating_sum(uint64_t first, uint64_t second) {
    return first > UINT64_MAX - second ? UINT64_MAX : first + second;
}

static bool read_axis(SweepAxis *axis, Context *context, const char *define) {
    size_t name_length = strcspn(define, "=");
    if (name_length == 0 || !define[name_length]) {
        diag_error(context, (Span){0}, "-D takes NAME=VALUES, such as N=1..5, not '%s'", define);
        return false;
    }
    *axis = (SweepAxis){.name = arena_string(&context->arena, define, name_length)};
    for (const char *at = define + name_length; *at;) {
        at = after_blanks(at + 1);
        size_t length = item_length(at), kept = length;
        while (kept > 0 && isblank((unsigned char)at[kept - 1]))
            kept--;
        const char *text = arena_string(&context->arena, at, kept);
        SweepItem item = {.text = text, .count = 1};
        const char *problem = strstr(text, "..") ? read_range(text, &item) : NULL;
        if (problem)
            diag_error(context, (Span){0}, "the range '%s' of %s %s", text, axis->name, problem);
        else if (!kept)
            diag_error(context, (Span){0}, "a value is missing in '-D %s'", define);
        if (problem || !kept)
            return false;
        VEC_PUSH(&context->arena, axis->items, item);
        axis->count = saturating_sum(axis->count, item.count);
        axis->is_swept |= !item.text || axis->count > 1;
        at += length;
    }
    return true;
}

bool sweep_grid_read(SweepGrid *grid, Context *context, const TextList *defines) {
    *grid = (SweepGrid){.count = 1};
    FOR_EACH (const char *, define, *defines) {
        SweepAxis axis;
        if (!read_axis(&axis, context, define))
            return false;
        size_t place = 0;
        while (place < grid->axes.count && strcmp(grid->axes.items[place].name, axis.name) != 0)
            place++;
        if (place == grid->axes.count)
            VEC_PUSH(&context->arena, grid->axes, axis);
        grid->axes.items[place] = axis;
    }
    bool any_swept = false;
    FOR_EACH (SweepAxis, axis, grid->axes)
        any_swept |= axis.is_swept;
    for (size_t i = grid->axes.count; i-- > 0;) {
        SweepAxis *axis = &grid->axes.items[i];
        axis->is_swept |= !any_swept;
        axis->stride = grid->count;
        if (__builtin_mul_overflow(axis->stride, axis->count, &grid->count))
            grid->count = UINT64_MAX;
    }
    return true;
}

const char *sweep_axis_value(Arena *arena, const SweepAxis *axis, uint64_t point) {
    uint64_t position = point / axis->stride % axis->count;
    const SweepItem *item = axis->items.items;
    for (; position >= item->count; item++)
        position -= item->count;
    if (item->text)
        return item->text;
    int64_t units = item->first + (int64_t)position * item->step;
    if (item->decimals == 0)
        return arena_format(arena, "%" PRId64, units);
    const char *digits = arena_format(arena, "%0*lld", item->decimals + 1, llabs(units));
    int whole = (int)strlen(digits) - item->decimals;
    return arena_format(arena, "%s%.*s.%s", units < 0 ? "-" : "", whole, digits, digits + whole);
}

TextList sweep_grid_defines(Arena *arena, const SweepGrid *grid, uint64_t point) {
    TextList defines = {0};
    FOR_EACH (SweepAxis, axis, grid->axes) {
        const char *value = sweep_axis_value(arena, &axis, point);
        VEC_PUSH(arena, defines, arena_format(arena, "%s=%s", axis.name, value));
    }
    return defines;
}

const char *sweep_grid_label(Arena *arena, const SweepGrid *grid, uint64_t point) {
    Buffer label = {0};
    FOR_EACH (SweepAxis, axis, grid->axes)
        if (axis.is_swept)
            buffer_printf(&label, "%s%s=%s", label.length ? ", " : "", axis.name,
                          sweep_axis_value(arena, &axis, point));
    return buffer_finish(&label, arena);
}

bool sweep_value_is_number(const char *value, double *number) {
    char *end;
    *number = strtod(value, &end);
    return end != value && !*end && !value[strspn(value, "0123456789.eE+-")] && isfinite(*number);
}
