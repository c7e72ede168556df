#include "tests/fuzz/fuzz_arguments.h"

#include "driver/cli/options.h"
#include "driver/jobs/sweep_grid.h"
#include "driver/verifyta/options.h"
#include "support/diag.h"
#include "tests/fuzz/finding.h"

#include <math.h>
#include <string.h>

enum { MOST_ARGUMENTS = 64 };

static bool conclude(Context *context, bool accepted) {
    require(accepted == !diag_failed(context), "the answer and the messages disagree");
    require(accepted || *diag_text(context), "a refusal has no message");
    context_free(context);
    return accepted;
}

static void check_ranges(Arena *arena, SweepAxis axis) {
    axis.stride = 1;
    uint64_t first = 0;
    FOR_EACH (SweepItem, item, axis.items) {
        const uint64_t places[] = {0, item.count / 2, item.count - 1};
        double before = -INFINITY, value;
        for (size_t i = 0; !item.text && i < COUNT_OF(places); i++) {
            if (i > 0 && places[i] == places[i - 1])
                continue;
            require(
                sweep_value_is_number(sweep_axis_value(arena, &axis, first + places[i]), &value) &&
                    value > before,
                "the values of a range are not ascending numbers");
            before = value;
        }
        first += item.count;
    }
}

static bool read_sweep(Context *context, const TextList *defines) {
    SweepGrid grid;
    if (!sweep_grid_read(&grid, context, defines))
        return false;
    Arena *arena = &context->arena;
    FOR_EACH (SweepAxis, axis, grid.axes)
        check_ranges(arena, axis);
    require(grid.count > 0, "a sweep has no point");
    require(sweep_grid_defines(arena, &grid, grid.count - 1).count == grid.axes.count,
            "a point lacks a constant");
    sweep_grid_label(arena, &grid, grid.count / 2);
    return true;
}

static bool read_as_dtac(int count, char *const *arguments) {
    Context context = {0};
    Options options;
    return conclude(&context, options_read(&options, &context, count, arguments) &&
                                  read_sweep(&context, &options.read.defines));
}

static bool read_as_verifyta(int count, char *const *arguments) {
    Context context = {0};
    VerifytaOptions options;
    return conclude(&context, verifyta_options_read(&options, &context, count - 1, arguments + 1));
}

// Each argument has a block of its own, so that the sanitizer sees a read past its end.
bool fuzz_arguments(const uint8_t *data, size_t size) {
    char *arguments[MOST_ARGUMENTS + 1] = {"dtac"};
    int count = 1;
    for (size_t begin = 0, end = 0; begin < size && count < MOST_ARGUMENTS; begin = ++end) {
        while (end < size && data[end] != '\n')
            end++;
        arguments[count++] = memcpy(checked_array(end - begin + 1, 1), data + begin, end - begin);
    }
    bool by_dtac = read_as_dtac(count, arguments), by_verifyta = read_as_verifyta(count, arguments);
    while (--count > 0)
        free(arguments[count]);
    return by_dtac || by_verifyta;
}
