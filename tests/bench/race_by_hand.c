// What one would write by hand to estimate `Pr[<=50] (<> winner == 2)` on the race in
// simulation.py: a random stream per run, a delay per process, and the events in their order.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t next_bits(uint64_t *state) {
    uint64_t bits = *state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

static double uniform(uint64_t *state) {
    return (double)((next_bits(state) >> 11) + 1) * 0x1p-53;
}

static bool second_runner_wins(uint64_t run) {
    uint64_t state = next_bits(&run);
    double due[3];
    due[0] = -log(uniform(&state));
    due[1] = -log(uniform(&state)) / 3;
    due[2] = 10 * uniform(&state);
    int winner = 0;
    while (winner != 2) {
        int first = due[1] < due[0];
        first = due[2] < due[first] ? 2 : first;
        if (due[first] > 50)
            return false;
        due[first] = INFINITY;
        if (first < 2 && winner == 0)
            winner = first + 1;
    }
    return true;
}

int main(int count, char **arguments) {
    uint64_t runs = count > 1 ? strtoull(arguments[1], NULL, 10) : 1, hits = 0;
    for (uint64_t run = 0; run < runs; run++)
        hits += second_runner_wins(run);
    printf("%f\n", (double)hits / (double)runs);
    return 0;
}
