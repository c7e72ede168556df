// Random damage to the stored certificate, through its fuzz target without libFuzzer.
#include "support/base/buffer.h"
#include "tests/common/testing.h"
#include "tests/fuzz/fuzz_certificate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void no_damage_stops_the_target_or_proves_a_false_claim(void **state) {
    Scratch *scratch = *state;
    assert_exit(0, scratch, "cat \"$ROOT\"/tests/engines/certify/version-1/mutex.cert");
    const Buffer *whole = &scratch->output;
    int all = fuzz_certificate((const uint8_t *)whole->data, whole->length);
    assert_int_equal(all, 10);
    Random random = random_start();
    int unread = 0, refused = 0, last = (int)whole->length - 1;
    for (int round = random_rounds(150); round > 0; round--) {
        size_t length = round % 8 ? whole->length : (size_t)random_between(&random, 1, last);
        uint8_t *bytes = memcpy(checked_array(length, 1), whole->data, length);
        for (int changes = random_between(&random, 1, 3); changes > 0; changes--)
            bytes[random_between(&random, 0, (int)length - 1)] ^= 1
                                                                  << random_between(&random, 0, 7);
        int certified = fuzz_certificate(bytes, length);
        unread += certified < 0;
        refused += certified >= 0 && certified < all;
        free(bytes);
    }
    printf("%d could not be read, and %d were refused\n", unread, refused);
    assert_true(unread > 0 && refused > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(no_damage_stops_the_target_or_proves_a_false_claim)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
