// Chooses the next step of a TimedRun at random (Kiviriga, Larsen and Nyman, "Randomized
// reachability analysis in UPPAAL", 2021). It first picks a transition that some delay enables, and
// then such a delay, mostly the least or the greatest. Edges are drawn one at a time, so a step
// seldom evaluates all guards.
#ifndef DTAC_RUNTIME_WALKS_STEP_CHOOSER_H
#define DTAC_RUNTIME_WALKS_STEP_CHOOSER_H

#include "runtime/walks/timed_run.h"
#include "support/base/stream.h"

// What the moves of one weight have in common.
typedef enum WeightKey { WEIGHT_BY_EDGE, WEIGHT_BY_MOVE, WEIGHT_BY_PROCESS } WeightKey;

enum { CERTAIN_CHANCE = 256 };

// The preferences that a walk keeps to (swarm testing: Groce, Zhang, Eide, Chen and Regehr, 2012).
// Uniform choices seldom take the same branch many times in a row, which a rare outcome often
// needs. Chances are out of CERTAIN_CHANCE.
typedef struct StepBias {
    uint64_t seed; // of the weights
    WeightKey weight_key;
    unsigned greed;       // the chance that the heaviest edge is tried first
    unsigned late, inner; // the chances of the greatest delay, and of one inside the window
    unsigned steady;      // the chance that the edge decides between the least and the greatest
    // By process, or NULL. One that is frozen starts no step from its initial location, unless time
    // is bounded there or nothing else can happen.
    const bool *frozen;
} StepBias;

typedef struct WeightedEdge {
    const NetworkEdge *edge;
    uint64_t weight;
} WeightedEdge;

// The edges that are yet to be tried.
typedef struct EdgeDraw {
    LIST(WeightedEdge) edges;
    int greedy_draws; // how many more take the heaviest
} EdgeDraw;

// A transition with its delay.
typedef struct TimedChoice {
    EdgeMoveList moves;
    int32_t channel;
    int64_t delay;
} TimedChoice;

// The caller sets the first three members of a zeroed StepChooser.
typedef struct StepChooser {
    TimedRun *run;
    Stream stream;
    StepBias bias;

    bool is_committed;
    EdgeDraw initiators, receivers, rivals;
    TimedChoice choice, rival;
} StepChooser;

void step_chooser_free(StepChooser *chooser);
// Returns a random bias that freezes nothing.
StepBias step_chooser_draw_bias(StepChooser *chooser);
// Takes a step, or returns false if it finds none. That does not prove that there is none.
bool step_chooser_step(StepChooser *chooser);
// Waits for a random time without a step.
void step_chooser_wait(StepChooser *chooser);

#endif
