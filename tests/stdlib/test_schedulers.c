// The schedulers of std.task against a simulation, tick by tick, of random periodic task sets.
#include "tests/common/testing.h"

enum { TASKS = 3, HYPERPERIOD = 24 };

typedef struct Task {
    int cost, period, deadline;
    int left, age, worst; // of the simulation
} Task;

static int pick_task(const Task *tasks, bool by_deadline) {
    int best = -1;
    for (int id = 0; id < TASKS; id++)
        if (tasks[id].left > 0 &&
            (best < 0 || (by_deadline && tasks[id].deadline - tasks[id].age <
                                             tasks[best].deadline - tasks[best].age)))
            best = id;
    return best;
}

static bool is_schedulable(Task *tasks, bool by_deadline) {
    for (int time = 0; time < HYPERPERIOD; time++) {
        for (Task *task = tasks; task < tasks + TASKS; task++) {
            if (time % task->period == 0) {
                task->left = task->cost;
                task->age = 0;
            }
        }
        int running = pick_task(tasks, by_deadline);
        for (int id = 0; id < TASKS; id++) {
            Task *task = &tasks[id];
            if (task->left == 0)
                continue;
            task->age++;
            task->left -= id == running;
            task->worst = task->age > task->worst ? task->age : task->worst;
            if (task->left > 0 && task->age == task->deadline)
                return false;
        }
    }
    return true;
}

// One model holds the same tasks under one scheduler, with the simulation's answers as queries.
static void write_model(Scratch *scratch, Task *tasks, bool by_deadline) {
    bool schedulable = is_schedulable(tasks, by_deadline);
    Buffer text = {0};
    buffer_printf(&text,
                  "import std.source; import std.task;\n"
                  "std_processor_t cpu; broadcast chan release[3], done[3];\n"
                  "S = %s(cpu, true);\n",
                  by_deadline ? "StdEarliestDeadline" : "StdFixedPriority");
    for (int id = 0; id < TASKS; id++)
        buffer_printf(&text,
                      "C%d = StdPeriodic(%d, 0, release[%d]);\n"
                      "T%d = StdTask(%d, %d, %d, release[%d], done[%d], cpu);\n",
                      id, tasks[id].period, id, id, id, tasks[id].cost, tasks[id].deadline, id, id);
    buffer_printf(&text,
                  "system S, C0, C1, C2, T0, T1, T2;\n"
                  "query: A[] !T0.missed && !T1.missed && !T2.missed expect %s;\n",
                  schedulable ? "true" : "false");
    // Under earliest deadline first, response times depend on how ties are broken.
    if (schedulable && !by_deadline)
        buffer_printf(&text, "query: sup{!T2.idle}: T2.age expect %d;\n", tasks[2].worst);
    scratch_write(scratch, "m.dta", buffer_text(&text));
    buffer_free(&text);
}

static void check_both_schedulers(Scratch *scratch, const Task *given) {
    for (int by_deadline = 0; by_deadline <= 1; by_deadline++) {
        Task tasks[TASKS] = {given[0], given[1], given[2]};
        write_model(scratch, tasks, by_deadline);
        assert_exit(0, scratch, "cat m.dta && dtac check -j 1 m.dta");
    }
}

static void test_a_full_processor_needs_earliest_deadline_first(void **state) {
    const Task full[TASKS] = {{.cost = 1, .period = 4, .deadline = 4},
                              {.cost = 3, .period = 6, .deadline = 6},
                              {.cost = 2, .period = 8, .deadline = 8}};
    assert_false(is_schedulable((Task[]){full[0], full[1], full[2]}, false));
    assert_true(is_schedulable((Task[]){full[0], full[1], full[2]}, true));
    check_both_schedulers(*state, full);
}

static void test_random_task_sets(void **state) {
    static const int periods[] = {4, 6, 8, 12, 24};
    Random random = random_start();
    for (int round = random_rounds(2); round > 0; round--) {
        Task tasks[TASKS] = {{0}};
        for (Task *task = tasks; task < tasks + TASKS; task++) {
            task->period = periods[random_between(&random, 0, COUNT_OF(periods) - 1)];
            task->cost = random_between(&random, 1, task->period / 3 + 1);
            task->deadline = random_between(&random, task->period * 2 / 3, task->period);
        }
        check_both_schedulers(*state, tasks);
    }
}

static void test_without_preemption_a_long_job_blocks(void **state) {
    scratch_write(
        *state, "m.dta",
        "import std.source; import std.task;\n"
        "std_processor_t one, two; broadcast chan early, late, done;\n"
        "Early = StdPeriodic(20, 0, early); Late = StdPeriodic(20, 1, late);\n"
        "Long1 = StdTask(1, 6, 20, early, done, one); Short1 = StdTask(0, 2, 9, late, done, one);\n"
        "Long2 = StdTask(1, 6, 20, early, done, two); Short2 = StdTask(0, 2, 9, late, done, two);\n"
        "S1 = StdFixedPriority(one, false); S2 = StdEarliestDeadline(two, false);\n"
        "system Early, Late, Long1, Short1, Long2, Short2, S1, S2;\n"
        "query: sup{!Short1.idle}: Short1.age expect 7;\n"
        "query: sup{!Short2.idle}: Short2.age expect 7;\n");
    assert_exit(0, *state, "dtac check -j 1 m.dta");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(test_a_full_processor_needs_earliest_deadline_first),
        SCRATCH_TEST(test_random_task_sets),
        SCRATCH_TEST(test_without_preemption_a_long_job_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
