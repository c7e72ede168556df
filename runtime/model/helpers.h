// The functions that generated code calls. This header is pasted after model.h and, like that,
// includes no system header.
#ifndef DTAC_RUNTIME_MODEL_HELPERS_H
#define DTAC_RUNTIME_MODEL_HELPERS_H

#include "runtime/model/model.h"

// Records the first fault. Returns 0, so that the faulting function can return with it.
__attribute__((cold, noinline, unused)) static int model_fault(ModelFrame *frame, int site,
                                                               long long value, int low, int high) {
    if (!frame->fault.site) {
        frame->fault.site = site;
        frame->fault.value = value;
        frame->fault.low = low;
        frame->fault.high = high;
    }
    return 0;
}

// Returns whether a value that is outside the range of the cell is to be clamped. The cell may also
// be a local.
__attribute__((cold, noinline, unused)) static _Bool model_clamps(const ModelFrame *frame,
                                                                  const int *cell) {
    const CompiledModel *model = frame->model;
    __UINTPTR_TYPE__ number =
        ((__UINTPTR_TYPE__)cell - (__UINTPTR_TYPE__)frame->cells) / sizeof *cell;
    return model->clamped_cells && number < (unsigned)model->cell_count &&
           model->clamped_cells[number];
}

__attribute__((unused)) static inline int model_clamp(long long value, int low, int high) {
    return value < low ? low : value > high ? high : (int)value;
}

// Is called once `steps` has passed `next_poll`. Returns whether the call has taken more than
// `limit` steps, or the engine wants it to stop.
__attribute__((cold, noinline, unused)) static _Bool model_must_stop(ModelFrame *frame, int limit) {
    long long left = limit - (frame->steps - frame->steps_before_call);
    if (left < 0 || (frame->may_go_on && !frame->may_go_on(frame->watcher)))
        return 1;
    frame->next_poll = frame->steps + (left < MODEL_STEPS_PER_POLL ? left : MODEL_STEPS_PER_POLL);
    return 0;
}

// The exponent must not be negative. A result beyond 32 bits is only known to be beyond them.
__attribute__((unused)) static inline long long model_power(long long base, int exponent) {
    if (base >= -1 && base <= 1)
        return exponent == 0 ? 1 : exponent % 2 ? base : base * base;
    long long power = 1;
    for (; exponent > 0 && power >= -2147483648LL && power <= 2147483647LL; exponent--)
        power *= base;
    return power;
}

// The power modulo 2^32. The exponent must not be negative.
__attribute__((unused)) static inline unsigned model_wrapped_power(int base, int exponent) {
    unsigned power = 1;
    for (unsigned square = (unsigned)base; exponent > 0; exponent /= 2, square *= square)
        power *= exponent % 2 ? square : 1;
    return power;
}

__attribute__((unused)) static inline void model_copy(int *to, const int *from, int count) {
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

__attribute__((unused)) static inline double model_load_real(const int *cells) {
    double value;
    __builtin_memcpy(&value, cells, sizeof value);
    return value;
}

// Hides a value from the C compiler, which would else compute a function such as `sin` of a
// constant by itself, and might round it otherwise than the library does.
__attribute__((unused)) static inline double model_opaque(double value) {
    unsigned long long bits;
    __builtin_memcpy(&bits, &value, sizeof bits);
    __asm__("" : "+r"(bits));
    __builtin_memcpy(&value, &bits, sizeof value);
    return value;
}

__attribute__((unused)) static inline double model_square(double value) {
    return value * value;
}

__attribute__((unused)) static inline void model_store_real(int *cells, double value) {
    __builtin_memcpy(cells, &value, sizeof value);
}

#endif
