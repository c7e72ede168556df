// The stochastic semantics, through `dtac check`. Every `expect` is a closed form, which must lie
// in an interval that misses once in a million.
#include "tests/common/testing.h"

#include <stdlib.h>

static void check_model(Scratch *scratch, const char *text) {
    scratch_write(scratch, "m.dta", text);
    assert_exit(0, scratch, "dtac check m.dta -w --epsilon 0.01 --alpha 0.000001");
}

static void delays_have_their_distributions(void **state) {
    check_model(
        *state,
        "automaton Late { clock x; initial location a rate 1 : 2; location b; a -> b when x >= 3; }"
        "automaton Window { clock x; initial location a invariant x <= 10; location b; a -> b when "
        "x > 2 && x < 6; }"
        "automaton Gap { clock x; initial location a invariant x <= 5; location b, c; a -> b when "
        "x <= 1; a -> c when x >= 4; }"
        "automaton Due { clock x; initial location a; location b; a -> b when x >= 1 deadline x >= "
        "5; }"
        "automaton Work { action cut lasts 2.5; initial urgent location a; location b, c; a -> b "
        "start cut; b -> c after cut eager; }"
        "automaton Mend { initial location a rate 1; location b; rule fix at a { forbid e; add e: "
        "a -> b; } }"
        "system Late, Window, Gap, Due, Work, Mend;"
        "query: Pr[<=5] (<> Late.b) expect 0.632121; query: Pr[<=3] (<> Window.b) expect 0.25;"
        "query: Pr[<=5] (<> Gap.b) expect 0.2; query: Pr[<=2] ([] Due.a) expect 0.75;"
        "query: Pr[<=2.5] (<> Work.c) expect 1; query: Pr[<=2.4] (<> Work.c) expect 0;"
        "query: Pr[<=9] (<> Work.running(cut) && Due.b) expect 0.375;"
        "query: Pr[<=1] (<> Mend.b) expect 0.264241; query: Pr[<=9] (Window.a U Due.b) expect "
        "0.71875;"
        "query: Pr[<=9] (<> Due.a && Due.x == 2) expect 0.75; query: Pr[<=2] (<> Due.x > 2) expect "
        "0;");
}

static void choices_are_uniform_or_weighted(void **state) {
    check_model(
        *state,
        "int first, picked, w = 1, got;"
        "automaton Tie(const int[1,4] me) { clock x; initial location a invariant x <= 1; location "
        "b;"
        "  a -> b when x == 1 do first = first ? first : me; }"
        "automaton Pick { initial urgent location a; location b; a -> b select i : int[1,4] when i "
        "!= 2 do picked = i; a -> b do picked = 1; }"
        "automaton Coin { initial committed location a; location b, c; a -> { w: b do got = w; 3: "
        "c; } do w = 50; }"
        "automaton Blocked { initial urgent location a; location b invariant w == 0; location c; a "
        "-> b do w = 7; a -> c; }"
        "system Tie, Pick, Coin, Blocked;"
        "query: Pr[<=1] (<> first == 3) expect 0.25; query: Pr[<=1] (<> picked == 1) expect 0.5;"
        "query: Pr[#<=1] (<> got == 50) expect 0.25; query: Pr[#<=1] (<> Pick.b) expect 0;"
        "query: Pr[<=1] (<> Blocked.c && w == 50) expect 1;");
}

static void partners_and_shared_data_are_noticed(void **state) {
    check_model(
        *state,
        "broadcast chan shout; chan hand; urgent chan hurry; int v, limit = 10, speed = 1; clock "
        "shared;"
        "automaton S { clock x; initial location a invariant x <= 4; location b; a -> b sync "
        "shout! do v = 1; }"
        "automaton R { clock x; initial location a; location b; a -> b when x > 3 sync shout? do v "
        "= v * 5; }"
        "automaton Giver { clock x; initial location a invariant x <= 8; location b; a -> b sync "
        "hand!; }"
        "automaton Taker { clock x; initial location a; location b; a -> b when x >= 6 sync hand?; "
        "}"
        "automaton Eager { initial location a; location b; a -> b sync hurry!; }"
        "automaton Waker { initial location a; location b; a -> b when v > 0 sync hurry?; }"
        "automaton Changer { clock x; initial location a invariant x <= 1; location b; a -> b when "
        "x == 1 do limit = 3, speed = 4, shared = 5; }"
        "automaton Bounded { clock x; initial location a invariant x <= limit; location b; a -> b; "
        "}"
        "automaton Paced { initial location a rate speed : 10; location b; a -> b; }"
        "automaton Sharer { initial location a invariant shared <= 7; location b; a -> b when "
        "shared >= 6; }"
        "system S, R, Giver, Taker, Eager, Waker, Changer, Bounded, Paced, Sharer;"
        "query: Pr[<=9] (<> v == 5) expect 0.25; query: Pr[<=6.5] (<> Taker.b) expect 0.25;"
        "query: Pr[<=1] (<> Eager.b) expect 0.25; query: Pr[<=2] (<> Bounded.b) expect 0.55;"
        "query: Pr[<=2] ([] Paced.a) expect 0.606531; query: Pr[<=2.5] (<> Sharer.b) expect 0.5;");
}

static void wide_and_indirect_changes_are_noticed(void **state) {
    check_model(
        *state,
        "int wide[100], at = 70, ticks, guarded[40]; clock c[2], many[20];\n"
        "after_update { ticks++ }\n"
        "bool late(clock &which) { return which >= 4; }\n"
        "void restart() { for (i : int[0,19]) many[i] = 0; }\n"
        "automaton Writer { clock x; initial location a invariant x <= 1; location b;"
        "  a -> b when x == 1 do wide[at] = 1, c[1] = 3, restart(); }\n"
        "automaton Reader { initial location a rate 1; location b; a -> b when wide[at] == 1; }\n"
        "automaton Caller { initial location a rate 1; location b; a -> b when late(c[1]); }\n"
        "automaton Last { initial location a invariant many[19] <= 4; location b; a -> b when "
        "many[19] >= 2; }\n"
        "automaton Counter { initial location a rate 1; location b; a -> b when ticks > 0; }\n"
        "automaton Breaker { clock x; initial location a invariant x <= 9; location b, c;"
        "  a -> b when x >= 5 do guarded[at - 40] = 1, x = 0; a -> c when x >= 5; }\n"
        "automaton Keeper { initial location a invariant guarded[30] == 0; }\n"
        "system Writer, Reader, Caller, Last, Counter, Breaker, Keeper;"
        "query: Pr[<=2] (<> Reader.b) expect 0.632121; query: Pr[<=3] (<> Caller.b) expect "
        "0.632121;"
        "query: Pr[<=4] (<> Last.b) expect 0.5; query: Pr[<=2] (<> Counter.b) expect 0.632121;"
        "query: Pr[<=6] (<> Breaker.c && Breaker.x >= 5 && guarded[30] == 0) expect 0.25;");
}

// Locations 32 apart share a bit in the dependency index.
static void far_locations_are_woken(void **state) {
    assert_exit(0, *state,
                "{ echo 'int go; automaton Chain { initial urgent location l0; location l40 rate "
                "1; location end; l40 -> end when go == 1;';"
                "  for i in $(seq 39); do echo \"urgent location l$i; l$((i - 1)) -> l$i;\"; done;"
                "  echo 'l39 -> l40; } automaton Bell { clock x; initial location a invariant x <= "
                "1; location b; a -> b when x == 1 do go = 1; }"
                "  system Chain, Bell; query: Pr[<=2] (<> Chain.end) expect 0.632121;'; } > m.dta;"
                "dtac check m.dta -w --epsilon 0.01 --alpha 0.000001");
}

static void stuck_receivers_and_guarded_faults_go_on(void **state) {
    check_model(
        *state,
        "broadcast chan tell; int table[2], far = 5;\n"
        "automaton Waiter { clock x; initial location a invariant x <= 2; location b; a -> b sync "
        "tell?; }\n"
        "automaton Teller { initial location a rate 1 : 2; location b; a -> b sync tell!; }\n"
        "automaton Safe { clock x; initial location a invariant x <= 4; location b, c;"
        "  a -> b when x > 7 && table[far] == 0; a -> c; }\n"
        "system Waiter, Teller, Safe;"
        "query: Pr[<=1.9] (<> Waiter.b) expect 0.613259; query: Pr[<=3] (<> Waiter.b) expect 1;"
        "query: Pr[<=1] (<> Safe.c) expect 0.25;");
}

static void periods_from_a_random_start_stay_in_step(void **state) {
    check_model(*state, "broadcast chan go; automaton Start { clock x; initial location a "
                        "invariant x <= 1; location b; a -> b sync go!; }"
                        "automaton Tick(const int[1,2] me) { clock x; initial location a; location "
                        "b invariant x <= 2 * me - 1;"
                        "  a -> b sync go? do x = 0; b -> b when x == 2 * me - 1 do x = 0; }"
                        "system Start, Tick;"
                        "query: Pr[<=3000; 300] ([] Tick(2).b && Tick(2).x == 0 imply Tick(1).x == "
                        "0 || Tick(1).x == 1) expect 1;");
}

static void rates_are_exact_or_integrated(void **state) {
    check_model(
        *state,
        "clock cost; double drawn;"
        "automaton Job { clock x; initial location a invariant x <= 2 && cost' == 3; location b "
        "invariant cost' == 0.5;"
        "  a -> b when x >= 1 do drawn = random_normal(7, 2); }"
        "system Job;"
        "query: E[<=4; 40000] (max: cost) expect 5.75; query: Pr[cost<=4.5] (<> Job.b) expect 0.5;"
        "query: Pr[<=9] (<> drawn > 9) expect 0.158655; query: E[<=1; 5] (min: 2 - cost) expect "
        "-1;");
    check_model(*state, "clock s, c = 1.0, grown = 1.0;"
                        "automaton Flow { initial location a invariant s' == c && c' == -s && "
                        "grown' == grown; } system Flow;"
                        "query: Pr[<=3; 3] ([] fabs(s * s + c * c - 1) < 0.00001) expect 1;"
                        "query: Pr[<=1; 99] (<> grown > 2.718281) expect 1;"
                        "query: Pr[<=1; 99] (<> grown > 2.718283) expect 0;");
}

static void fast_flows_get_shorter_steps(void **state) {
    check_model(*state, "clock level; automaton Flow { initial location a invariant level' == 2000 "
                        "* (5 - level); } system Flow;"
                        "query: Pr[<=20; 30] ([] level <= 5.01) expect 1; query: Pr[<=20; 30] (<> "
                        "level > 4.99) expect 1;");
}

static void a_clock_may_be_a_negative_quantity(void **state) {
    check_model(*state, "clock v, height = 10.0;"
                        "automaton Ball { initial urgent location held; location falling invariant "
                        "v' == -2 && height' == v;"
                        "  held -> falling do v = -1.5; } system Ball;"
                        "query: E[<=2; 2] (min: fint(height * 1000 + 0.5)) expect 3000;");
}

static const char COIN[] =
    "automaton P { clock x; initial location a invariant x <= 10; location b; a -> b; } system P;";

static void tests_decide_or_say_they_cannot(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", COIN);
    assert_exit(1, scratch,
                "dtac check m.dta --alpha 0.0001 --json -q 'Pr[<=3] (<> P.b) >= 0.25' -q 'Pr[<=3] "
                "(<> P.b) >= 0.35'"
                " -q 'Pr[<=3] ([] P.a) <= 0.75' -q 'Pr[<=3] (<> P.b) >= Pr[<=2] (<> P.b)' -q "
                "'Pr[<=2] (<> P.b) >= Pr[<=3] (<> P.b)'"
                " -q 'Pr[<=5] (<> P.b) >= Pr[<=5] ([] P.a)' -q 'Pr[<=3; 5] (<> P.b) >= 0.3' -q "
                "'Pr[<=9] (<> P.b) >= 1.0'"
                " | grep -o '\"result\": *\"[a-z]*' | cut -d'\"' -f4 | xargs");
    assert_string_equal(
        scratch_output(scratch),
        "satisfied violated satisfied satisfied violated unknown unknown violated\n");
}

static void intervals_cover_as_often_as_they_claim(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", COIN);
    assert_exit(0, scratch,
                "echo 'query: Pr[<=1] (<> P.b) expect 0.1; query: Pr[<=5] (<> P.b) expect 0.5;"
                "query: Pr[<=9.9] (<> P.b) expect 0.99;' >> m.dta;"
                "for seed in $(seq 40); do dtac check m.dta --json --alpha 0.2 --seed $((seed + "
                "%d)); done | grep -o '\"ok\": true' | wc -l",
                (int)(random_start().state % 1000000));
    assert_in_range(strtol(scratch_output(scratch), NULL, 10), 96, 120);
}

static void results_depend_on_the_seed_alone(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", COIN);
    assert_exit(
        0, scratch,
        "echo 'query: E[<=4; 99999] (max: P.a * P.x); query: Pr[<=5] (<> P.b);' >> m.dta;"
        "figures() { \"$@\" --epsilon 0.004 --json | grep -o '\"interval\": *[^]]*' | xargs; };"
        "dtac build m.dta -o m.c && cc -w m.c -lm -pthread -o checker &&"
        "{ figures dtac check m.dta -j 1; figures dtac check m.dta -j 5; figures ./checker; "
        "figures ./checker --seed 2; } | uniq -c | awk '{print $1}'");
    assert_string_equal(scratch_output(scratch), "3\n1\n");
}

static void faults_name_the_process_and_location(void **state) {
    static const char *const cases[][2] = {
        {"initial location here; location b; here -> b;", "rate"},
        {"clock x; initial location here invariant x <= 1; location b; here -> b when x > 1;",
         "time-lock"},
        {"initial urgent location here; here -> here;", "Zeno"},
        {"int w; initial urgent location here; location b; here -> { w: b; 0: b; };", "weights"},
        {"int r = -1; initial location here rate r; here -> here;", "negative"},
        {"int r; initial location here invariant r > 0;", "first state"},
        {"clock x; double d; initial location here invariant x' == exp(1000 + d);", "not finite"},
    };
    Scratch *scratch = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_exit(1, scratch,
                    "echo \"automaton P { %s } system P;\" > m.dta; dtac check m.dta -w -q "
                    "'Pr[<=5] ([] true)'",
                    cases[i][0]);
        assert_contains(scratch_errors(scratch), "m.dta:1:");
        assert_contains(scratch_errors(scratch), "P in 'here'");
        assert_contains(scratch_errors(scratch), cases[i][1]);
    }
}

static void the_first_faulty_run_is_told_on_any_threads(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta",
                  "automaton P { int[0,1] n; initial location a rate 1; location b; a -> { 999: b; "
                  "1: b do n = n + 2; }; } system P;");
    assert_exit(0, scratch,
                "for j in 1 4; do ! dtac check m.dta -w -j $j -q 'Pr[<=9; 99999] ([] true)' > out "
                "2>&1 && grep 'in run' out; done | uniq -c | awk '{print $1}'");
    assert_string_equal(scratch_output(scratch), "2\n");
}

static void simulations_keep_the_runs_that_reach_a_goal(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", COIN);
    assert_exit(1, scratch,
                "dtac check m.dta --plot s.csv -q 'simulate [<=2; 500] {P.b} : 3 : P.b' -q "
                "'simulate [<=2; 9] {P.b} : 1 : P.x > 2' -q 'Pr[<=1] (<> P.b)'");
    assert_contains(scratch_output(scratch), "3 of them reached the goal");
    assert_contains(scratch_output(scratch), "0 of them reached the goal");
    assert_contains(scratch_output(scratch), "left out of the plot");
    assert_exit(0, scratch, "awk -F, '$4 == 1 && $3 < 2 { print $2 }' s.csv | xargs");
    assert_string_equal(scratch_output(scratch), "1 2 3\n");
}

// The only step is at 3.
static void simulations_end_at_their_goal(void **state) {
    static const char *const cases[][2] = {
        {"[#<=5] {age} : age >= 8", "1,0,0 1,0,3 1,1,3 1,1,8\n"},
        {"[<=20] {age} : age > 8", "1,0,0 1,8,8\n"},
        {"[<=20] {age} : Fuse.spent", "1,0,0 1,3,3\n"},
        {"[<=20] {age} : Fuse.lit", "1,0,0\n"},
        {"[age<=20] {age} : age == 2", "1,0,0 1,2,2\n"},
        {"[burnt<=5] {age} : age >= 8", "1,0,0 1,3,3 1,3,8\n"},
        {"[burnt<=5] {age > 8 ? age : 0}", "1,0,0 1,3,0 1,3,8\n"},
        {"[#<=1] {age}", "1,0,0 1,0,3 1,1,3\n"},
    };
    Scratch *scratch = *state;
    scratch_write(
        scratch, "m.dta",
        "clock age, burnt; automaton Fuse { initial location lit invariant burnt <= 3;"
        "  location spent invariant burnt' == 0; lit -> spent when burnt >= 3; } system Fuse;");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_exit(
            0, scratch,
            "dtac check m.dta -q 'simulate %s' --plot s.csv --quiet && tail -n +2 s.csv | xargs",
            cases[i][0]);
        assert_string_equal(scratch_output(scratch), cases[i][1]);
    }
    scratch_write(scratch, "m.dta",
                  "clock age, angle, speed = 1.0; automaton Pendulum {"
                  "  initial location free invariant angle' == speed && speed' == -angle; } system "
                  "Pendulum;");
    assert_exit(0, scratch,
                "dtac check m.dta --timeout 60 -q 'simulate [angle<=3] {speed} : age >= 7'");
    assert_contains(scratch_output(scratch), "ends at 0.7539"); // cos 7
}

static void lu_bounds_and_priorities_give_unknown(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", COIN);
    assert_exit(3, scratch,
                "dtac check m.dta -q 'Pr[<=5] (<> P.b)' --epsilon 0.000001 --timeout 0.2");
    assert_contains(scratch_output(scratch), "time limit");
    assert_exit(3, scratch,
                "sed -i 's/system P/automaton Q { initial location s; } system P < Q/' m.dta; dtac "
                "check m.dta -q 'Pr[<=5] (<> P.b)'");
    assert_contains(scratch_output(scratch), "priorities");
    scratch_write(scratch, "wide.dta",
                  "const int N = 3; automaton W(const int n) { initial location a rate 1;"
                  "  a -> a select i : int[0,n], j : int[0,n]; } P = W(N); Q = W(2); system P, Q;"
                  "query: Pr[<=1] (<> P.a);");
    assert_exit(0, scratch, "dtac check wide.dta");
    assert_exit(3, scratch, "dtac check wide.dta -D N=30000");
    assert_contains(scratch_output(scratch), "choices of selects");
}

static void plots_hold_the_curves(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", COIN);
    assert_exit(0, scratch,
                "dtac check m.dta -q 'Pr[<=8] (<> P.b)' --alpha 0.000001 --plot p.csv --quiet &&"
                "awk -F, 'NR > 1 && $3 <= $1 / 10 && $1 / 10 <= $4' p.csv | wc -l");
    assert_string_equal(scratch_output(scratch), "201\n");
    scratch_write(scratch, "saw.dta",
                  "automaton P { clock x; initial location a invariant x <= 1.5; a -> a when x == "
                  "1.5 do x = 0; } system P;");
    assert_exit(0, scratch,
                "dtac check saw.dta -q 'simulate [<=2] {P.x}' --plot s.csv --quiet && tail -n +2 "
                "s.csv | xargs");
    assert_string_equal(scratch_output(scratch), "1,0,0 1,1.5,1.5 1,1.5,0 1,2,0.5\n");
    assert_exit(0, scratch,
                "dtac sweep \"$ROOT/examples/cfma.dta\" -D STATIC=1..2 --only collision --quiet"
                " --plot c.svg && grep -c '<circle' c.svg");
    assert_string_equal(scratch_output(scratch), "2\n");
}

// The second invariant is not convex, so its window is found by probing.
static void no_step_is_taken_at_a_strict_bound_of_another_process(void **state) {
    static const char *const invariants[] = {"x < 2", "x < 2 || never"};
    for (size_t i = 0; i < COUNT_OF(invariants); i++) {
        assert_exit(0, *state,
                    "echo 'const int G = 0; bool never; broadcast chan go; clock x;"
                    " automaton P { initial location a invariant %s; location b; a -> b sync go?; }"
                    " automaton Q { initial location a invariant x <= 9; location b;"
                    "   a -> b when G ? x > 1 : x == 2 sync go!; } system P, Q;' > m.dta",
                    invariants[i]);
        assert_exit(1, *state, "dtac check m.dta -q 'Pr[<=5](<> Q.b)'");
        assert_contains(scratch_output(*state), "time-lock");
        assert_exit(0, *state,
                    "dtac check m.dta -D G=1 -q 'Pr[<=5](<> Q.b) >= 0.9' -q 'Pr[<=5](<> P.a && x "
                    ">= 2) <= 0.1'");
        assert_exit(0, *state, "dtac check m.dta -q 'Pr[<=2](<> x >= 2) <= 0.1'");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(no_step_is_taken_at_a_strict_bound_of_another_process),
        SCRATCH_TEST(delays_have_their_distributions),
        SCRATCH_TEST(choices_are_uniform_or_weighted),
        SCRATCH_TEST(partners_and_shared_data_are_noticed),
        SCRATCH_TEST(wide_and_indirect_changes_are_noticed),
        SCRATCH_TEST(far_locations_are_woken),
        SCRATCH_TEST(stuck_receivers_and_guarded_faults_go_on),
        SCRATCH_TEST(periods_from_a_random_start_stay_in_step),
        SCRATCH_TEST(rates_are_exact_or_integrated),
        SCRATCH_TEST(a_clock_may_be_a_negative_quantity),
        SCRATCH_TEST(fast_flows_get_shorter_steps),
        SCRATCH_TEST(tests_decide_or_say_they_cannot),
        SCRATCH_TEST(intervals_cover_as_often_as_they_claim),
        SCRATCH_TEST(results_depend_on_the_seed_alone),
        SCRATCH_TEST(faults_name_the_process_and_location),
        SCRATCH_TEST(the_first_faulty_run_is_told_on_any_threads),
        SCRATCH_TEST(simulations_keep_the_runs_that_reach_a_goal),
        SCRATCH_TEST(simulations_end_at_their_goal),
        SCRATCH_TEST(lu_bounds_and_priorities_give_unknown),
        SCRATCH_TEST(plots_hold_the_curves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
