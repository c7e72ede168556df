// Coordinates in UPPAAL XML: kept where given, and otherwise such that nothing covers anything.
#include "tests/common/testing.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

// A little under what UPPAAL's editor needs.
enum { CHARACTER_WIDTH = 7, LINE_HEIGHT = 15, LOCATION_RADIUS = 12 };

typedef struct Box {
    long left, top, right, bottom;
} Box;
typedef VEC(Box) BoxList;

static long coordinate(const xmlNode *node, const char *name) {
    xmlChar *text = xmlGetProp(node, BAD_CAST name);
    assert_non_null(text);
    long value = strtol((const char *)text, NULL, 10);
    xmlFree(text);
    return value;
}

static bool is_element(const xmlNode *node, const char *name) {
    return node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

static Box text_box(const xmlNode *node) {
    Box box = {coordinate(node, "x"), coordinate(node, "y"), 0, 0};
    box.right = box.left;
    box.bottom = box.top;
    for (const char *line = (const char *)node->children->content; line;) {
        size_t length = strcspn(line, "\n");
        long right = box.left + (long)length * CHARACTER_WIDTH;
        box.right = right > box.right ? right : box.right;
        box.bottom += LINE_HEIGHT;
        line = line[length] ? line + length + 1 : NULL;
    }
    return box;
}

static void collect_boxes(Arena *arena, const xmlNode *parent, BoxList *boxes) {
    for (const xmlNode *node = parent->children; node; node = node->next) {
        if (is_element(node, "location") || is_element(node, "branchpoint")) {
            long x = coordinate(node, "x");
            long y = coordinate(node, "y");
            VEC_PUSH(arena, *boxes,
                     (Box){x - LOCATION_RADIUS, y - LOCATION_RADIUS, x + LOCATION_RADIUS,
                           y + LOCATION_RADIUS});
        }
        if (is_element(node, "label") ||
            (is_element(node, "name") && is_element(parent, "location")))
            VEC_PUSH(arena, *boxes, text_box(node));
        collect_boxes(arena, node, boxes);
    }
}

// For a file with one template.
static void assert_nothing_overlaps(const char *xml, size_t fewest_boxes) {
    xmlDoc *document = xmlReadMemory(xml, (int)strlen(xml), NULL, NULL, XML_PARSE_NONET);
    assert_non_null(document);
    Arena arena = {0};
    BoxList boxes = {0};
    collect_boxes(&arena, xmlDocGetRootElement(document), &boxes);
    assert_true(boxes.count >= fewest_boxes);
    FOR_EACH (Box, first, boxes)
        FOR_EACH (Box, second, boxes)
            if (first_index < second_index && first.left < second.right &&
                second.left < first.right && first.top < second.bottom && second.top < first.bottom)
                fail_msg("what is at %ld,%ld covers what is at %ld,%ld", first.left, first.top,
                         second.left, second.top);
    arena_free(&arena);
    xmlFreeDoc(document);
}

static void write_random_model(Scratch *scratch, Random *random, int locations) {
    static const char *const clauses[] = {
        "when x > 1", "sync signal!",
        "select i : int[0,3] when x <= 2 && counter < i do counter = i",
        "when counter > 1 && counter < 5 && x >= 2 && x <= 3 && counter != 4 do x = 0, counter = "
        "0"};
    Buffer text = {0};
    buffer_puts(&text, "broadcast chan signal; int counter; automaton P { clock x; initial ");
    for (int index = 0; index < locations; index++)
        buffer_printf(&text, "location place_%d invariant x <= %d;\n", index, 9 + index);
    for (int index = 0; index < 2 * locations; index++)
        buffer_printf(&text,
                      index % 7 ? "place_%d -> place_%d %s;\n"
                                : "place_%d -> { 1: place_%d; 2: place_0; } %s;\n",
                      index / 2, random_between(random, 0, locations - 1),
                      clauses[random_between(random, 0, COUNT_OF(clauses) - 1)]);
    buffer_puts(&text, "} system P;");
    scratch_write(scratch, "m.dta", buffer_text(&text));
    buffer_free(&text);
}

static void test_nothing_overlaps_with_or_without_graphviz(void **state) {
    Random random = random_start();
    for (int round = random_rounds(8); round > 0; round--) {
        int locations = random_between(&random, 1, 12);
        write_random_model(*state, &random, locations);
        assert_exit(0, *state, "dtac build -w m.dta -t uppaal | tee with.xml");
        assert_nothing_overlaps(scratch_output(*state), 5 * (size_t)locations);
        assert_exit(0, *state,
                    "program=$(command -v dtac); PATH=/nowhere \"$program\" build -w m.dta -t "
                    "uppaal | tee without.xml");
        assert_nothing_overlaps(scratch_output(*state), 5 * (size_t)locations);
        assert_exit(1, *state, "cmp with.xml without.xml");
    }
}

static void test_a_large_automaton_does_not_wait_for_graphviz(void **state) {
    Random random = random_start();
    write_random_model(*state, &random, 300);
    scratch_write(*state, "dot", "#!/bin/sh\ntouch called\n");
    assert_exit(
        0, *state,
        "chmod +x dot && PATH=$PWD:$PATH dtac build -w m.dta -t uppaal && test ! -e called");
    assert_nothing_overlaps(scratch_output(*state), 1500);
}

static void test_given_coordinates_are_kept(void **state) {
    static const char *const parts[] = {
        "x=\"-40\" y=\"17\" color=\"#ff0000\"", "<name x=\"-50\" y=\"-20\">a</name>",
        "<label kind=\"guard\" x=\"33\" y=\"44\">", "<nail x=\"5\" y=\"66\"/>"};
    Arena arena = {0};
    scratch_write(
        *state, "m.xml",
        arena_format(
            &arena,
            "<nta><declaration>int n;</declaration><template><name>P</name>"
            "<location id=\"a\" %s>%s</location><location id=\"b\"/><init ref=\"a\"/>"
            "<transition><source ref=\"a\"/><target ref=\"b\"/>%sn == 0</label>%s</transition>"
            "</template><system>system P;</system></nta>",
            parts[0], parts[1], parts[2], parts[3]));
    arena_free(&arena);
    assert_exit(0, *state, "dtac build m.xml -t uppaal");
    for (size_t index = 0; index < COUNT_OF(parts); index++)
        assert_contains(scratch_output(*state), parts[index]);
    assert_nothing_overlaps(scratch_output(*state), 4);
}

static void test_the_copies_of_a_drawn_edge_step_aside(void **state) {
    scratch_write(*state, "m.xml",
                  "<nta><declaration>clock x;</declaration><template><name>P</name>"
                  "<location id='a' x='0' y='0'/><init ref='a'/><transition><source ref='a'/>"
                  "<target ref='a'/><label kind='guard' x='90' y='0'>x != 1 and x != 2</label>"
                  "</transition></template><system>system P;</system></nta>");
    assert_exit(0, *state, "dtac build m.xml -t uppaal");
    assert_nothing_overlaps(scratch_output(*state), 4);
}

static void test_a_failure_of_graphviz_gets_a_warning(void **state) {
    scratch_write(*state, "m.dta", "automaton P { initial location a; location b; } system P;");
    scratch_write(*state, "dot", "#!/bin/sh\nexit 1\n");
    assert_exit(0, *state, "chmod +x dot && PATH=$PWD:$PATH dtac build m.dta -t uppaal");
    assert_contains(scratch_errors(*state), "set in a grid");
    assert_nothing_overlaps(scratch_output(*state), 4);
}

// The new model has the old one's lines, more locations, and more edges, some of them parallel.
static void test_an_earlier_drawing_is_kept_and_nothing_new_overlaps(void **state) {
    Random random = random_start();
    for (int round = random_rounds(5); round > 0; round--) {
        int locations = random_between(&random, 1, 9);
        write_random_model(*state, &random, locations);
        assert_exit(0, *state,
                    "dtac build -w -O0 m.dta -o old.xml && cp old.xml m.xml && "
                    "dtac build -w -O0 m.dta --layout m.xml -o m.xml && cmp old.xml m.xml && "
                    "sed -i 's/} system/location far; location near invariant x <= 1; location "
                    "alone; near -> near do x = 0;"
                    "place_0 -> near when x > 7; near -> place_0; near -> far; place_0 -> near;"
                    "place_0 -> place_0 when x > 8; alone -> alone; &/' m.dta && "
                    "dtac build -w -O0 m.dta --layout m.xml -o m.xml && "
                    "places() { grep -E '<(location|branchpoint|name|label|nail) ' $1 | sed 's/ "
                    "id=\"[^\"]*\"//' | sort; } && "
                    "test -z \"$(comm -23 <(places old.xml) <(places m.xml))\" && cat m.xml");
        assert_nothing_overlaps(scratch_output(*state), 5 * (size_t)locations + 8);
    }
}

static const char DRAWN[] =
    "<nta><declaration>int n;</declaration><template><name>P</name>"
    "<location id='id7' x='10' y='20' color='#00ff00'/>"
    "<location id='id0' x='300' y='20'><name x='290' y='-20' "
    "color='#123456'>b</name></location><init ref='id7'/>"
    "<transition color='#0000ff'><source ref='id7'/><target ref='id0'/>"
    "<label kind='guard' x='100' y='-90'>n == 1</label><label kind='assignment' x='100' y='-70'>n "
    ":= 2</label><nail x='150' y='-50'/></transition>"
    "<transition><source ref='id7'/><target ref='id0'/>"
    "<label kind='guard' x='100' y='110'>n > 2 and n &lt; 5</label><nail x='150' "
    "y='100'/></transition>"
    "</template><system>system P;</system></nta>";

static void test_edited_and_reordered_edges_find_their_drawing(void **state) {
    static const char *const parts[] = {
        "<location id=\"id7\" x=\"10\" y=\"20\" color=\"#00ff00\"/>",
        "<name x=\"290\" y=\"-20\" color=\"#123456\">b<",
        "<transition color=\"#0000ff\">",
        "x=\"100\" y=\"-90\">n == 0<",
        "x=\"100\" y=\"110\">n &gt; 2 &amp;&amp; n &lt; 5<",
        "n = 2</label>\n\t\t\t<nail x=\"150\" y=\"-50\"/>"};
    scratch_write(*state, "old.xml", DRAWN);
    scratch_write(*state, "m.dta",
                  "int n; automaton P { location b; initial location _id7;\n"
                  "_id7 -> b when n > 2 && n < 5; _id7 -> b when n == 0 do n = 2; } system P;");
    assert_exit(0, *state, "dtac build m.dta --layout old.xml -t uppaal");
    for (size_t index = 0; index < COUNT_OF(parts); index++)
        assert_contains(scratch_output(*state), parts[index]);
}

static void test_the_earlier_file_is_an_input_unless_it_is_the_output(void **state) {
    scratch_write(*state, "old.xml", DRAWN);
    scratch_write(*state, "m.dta", "automaton P { initial location b; } system P;");
    assert_exit(0, *state, "dtac build m.dta --layout old.xml -o m.xml -MD && cat m.d");
    assert_string_equal(scratch_output(*state), "m.xml: m.dta \\\n old.xml\n");
    for (int time = 0; time < 2; time++) {
        assert_exit(0, *state, "dtac build m.dta --layout ./own.xml -o own.xml -MD && cat own.d");
        assert_string_equal(scratch_output(*state), "own.xml: m.dta\n");
    }
    assert_exit(2, *state, "dtac build m.dta --layout missing.xml -o m.xml");
    assert_exit(2, *state, "dtac build m.dta --layout old.xml -o m.xml -MD -MF old.xml");
    assert_exit(2, *state,
                "echo '<nta>' > own.xml && dtac build m.dta --layout own.xml -o own.xml");
    assert_exit(0, *state, "grep -q id7 old.xml && cat own.xml");
    assert_string_equal(scratch_output(*state), "<nta>\n");
    assert_exit(0, *state, "dtac build m.dta --layout old.xml -o m.q");
    assert_contains(scratch_errors(*state), "no output is that");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(test_nothing_overlaps_with_or_without_graphviz),
        SCRATCH_TEST(test_a_large_automaton_does_not_wait_for_graphviz),
        SCRATCH_TEST(test_given_coordinates_are_kept),
        SCRATCH_TEST(test_the_copies_of_a_drawn_edge_step_aside),
        SCRATCH_TEST(test_a_failure_of_graphviz_gets_a_warning),
        SCRATCH_TEST(test_an_earlier_drawing_is_kept_and_nothing_new_overlaps),
        SCRATCH_TEST(test_edited_and_reordered_edges_find_their_drawing),
        SCRATCH_TEST(test_the_earlier_file_is_an_input_unless_it_is_the_output),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
